//! The tokens that a reader returns to the core.

use core::ops::Range;

use crate::text::kind::{Atom, Shape};
use crate::text::number::Num;

/// What the type being deserialized asks for. If the text has several meanings, this selects one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Requested {
    Any,
    /// Like `Any`, but a number that is not an integer keeps its digits.
    Digits,
    /// The value is being skipped, so the content of a scalar may be omitted.
    Nothing,
    /// Only whether the value is the format's `None`, which is returned as [`Token::Null`].
    None,
    Unit,
    Bool,
    Integer,
    F32,
    F64,
    Text,
    Bytes,
    Seq,
    Map,
    /// The name of a variant, or a map of one entry.
    Variant,
}

/// Where a parsed string is stored.
#[derive(Clone, Copy)]
pub(crate) enum Text<'de> {
    Input(&'de str),
    /// In the cursor's scratch buffer, and valid until the next token is parsed.
    Scratch,
}

/// A whole scalar, the opener of a collection, or a tag.
pub(crate) enum Token<'de> {
    Null,
    Bool(bool),
    Number(Num),
    Atom(Atom, Text<'de>),
    /// A string that is not UTF-8.
    Bytes(alloc::borrow::Cow<'de, [u8]>),
    Open(Shape, Frame),
    /// A tag, whose element comes next.
    Tag(Text<'de>),
}

impl<'de> Token<'de> {
    #[inline]
    pub(crate) fn string(text: &'de str) -> Self {
        Self::Atom(Atom::String, Text::Input(text))
    }
}

/// The key of a map entry.
pub(crate) enum KeyToken<'de> {
    /// A text key, which has been parsed. The cursor is at its value.
    Text { atom: Atom, text: Text<'de>, span: Range<usize> },
    /// A key of another type. The cursor is at it, and it is parsed like a value.
    Value,
}

impl<'de> KeyToken<'de> {
    #[inline]
    pub(crate) fn string(text: Text<'de>, span: Range<usize>) -> Self {
        Self::Text { atom: Atom::String, text, span }
    }
}

/// The state of an open collection. It lives on the stack of the function that reads the items.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    /// The offset of the opener.
    pub(crate) open: usize,
    pub(crate) closer: u8,
    /// Whether the closer has been passed.
    pub(crate) closed: bool,
    /// State for the reader's own use. It is zero when the collection opens.
    pub(crate) state: usize,
}

impl Frame {
    /// The closer of a collection that runs to the end of the input.
    pub(crate) const END: u8 = 0xFF;
    /// The closer of a map that represents one keyed entry of a stream.
    pub(crate) const ONE_ENTRY: u8 = 0xFE;

    #[inline(always)]
    pub(crate) fn new(open: usize, closer: u8) -> Self {
        Self { open, closer, closed: false, state: 0 }
    }

    /// Records in the lowest bit of the state that an item has started. Returns `true` for the
    /// first item.
    #[inline(always)]
    pub(crate) fn start(&mut self) -> bool {
        let is_first = !self.is_started();
        self.state |= 1;
        is_first
    }

    #[inline(always)]
    pub(crate) fn is_started(&self) -> bool {
        self.state & 1 != 0
    }

    /// Creates the frame of an empty collection that has already been parsed to its end.
    pub(crate) fn empty(open: usize) -> Self {
        Self { closed: true, ..Self::new(open, Self::END) }
    }
}
