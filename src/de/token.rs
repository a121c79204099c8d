//! What a reader hands to the core.

use core::ops::Range;

use crate::text::kind::{Atom, Shape};
use crate::text::number::Num;

/// What the type being read asks for. Where a spelling has several meanings, this picks one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Want {
    Any,
    /// As `Any`, but a number that is not an integer keeps its digits.
    Digits,
    /// The value is being skipped, so a scalar's content may be left out.
    Nothing,
    /// Only whether the value is the format's `None`, which gives [`Token::Null`].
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

#[derive(Clone, Copy)]
pub(crate) enum Text<'de> {
    Input(&'de str),
    /// In the cursor's scratch buffer, until the next read.
    Scratch,
}

/// A whole scalar, or the opening of anything else.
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

pub(crate) enum KeyToken<'de> {
    /// A key that has been read. Its value comes next.
    Text { atom: Atom, text: Text<'de>, span: Range<usize> },
    /// A key that is yet to be read, as any value is.
    Value,
}

impl<'de> KeyToken<'de> {
    #[inline]
    pub(crate) fn string(text: Text<'de>, span: Range<usize>) -> Self {
        Self::Text { atom: Atom::String, text, span }
    }
}

/// The state of an open collection. It lives on the stack of whoever reads the items.
#[derive(Clone, Copy, Default)]
pub(crate) struct Frame {
    pub(crate) open: usize,
    pub(crate) closer: u8,
    pub(crate) closed: bool,
    /// Zero when the collection opens, and then the reader's to use.
    pub(crate) state: usize,
}

impl Frame {
    /// The closer of a collection that runs to the end of the input.
    pub(crate) const END: u8 = 0xFF;
    /// The closer of a map that stands for one keyed entry of a stream.
    pub(crate) const ONE_ENTRY: u8 = 0xFE;

    #[inline(always)]
    pub(crate) fn new(open: usize, closer: u8) -> Self {
        Self { open, closer, closed: false, state: 0 }
    }

    /// Tells whether this is the first call, by the lowest bit of the state.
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

    /// A collection with no items, which has been read whole.
    pub(crate) fn empty(open: usize) -> Self {
        Self { closed: true, ..Self::new(open, Self::END) }
    }
}
