//! What a format must provide to be written: its spellings and its layout.
//!
//! A collection is `open`, then for each item `item` or a key, the value and `end_item`, then
//! `close`. Every item must be written alike, wherever it stands, since sorting moves them.

use alloc::vec::Vec;

use super::output::{Drain, Loss, Output, non_finite_name};

use crate::error::{Error, Result, quote};
use crate::options::NonFinite;
use crate::text::kind::{Atom, Shape};
use crate::text::{number, print};

/// `f32` or `f64`.
pub(crate) trait Float: ryu::Float + Into<f64> {
    /// Appends the shortest digits of a finite value.
    fn push_to(self, out: &mut Vec<u8>);
}

impl Float for f32 {
    #[inline]
    fn push_to(self, out: &mut Vec<u8>) {
        out.extend_from_slice(ryu::Buffer::new().format_finite(self).as_bytes());
    }
}

impl Float for f64 {
    #[inline]
    fn push_to(self, out: &mut Vec<u8>) {
        print::push_f64(out, self);
    }
}

pub(crate) trait Writer: Sized {
    /// Whether values keep edn's kinds: tags, keywords, sets and keys of any type.
    const HAS_EDN_KINDS: bool = false;

    /// Whether `end_item` calls into a separate layout for pretty output.
    const HAS_LAYOUT: bool = false;

    fn new(out: Output) -> Self;

    fn out(&mut self) -> &mut Output;

    #[inline]
    fn null(&mut self) -> Result<()> {
        self.word("null");
        Ok(())
    }

    #[inline]
    fn none(&mut self) -> Result<()> {
        self.null()
    }

    /// Says that the next value is the content of a `Some`.
    #[inline]
    fn some(&mut self) {}

    #[inline]
    fn bool(&mut self, value: bool) {
        if value { self.word("true") } else { self.word("false") }
    }

    /// Writes an integer. It is `big` if it is marked so, or lies outside the range of an `i64`.
    #[inline]
    fn integer(&mut self, digits: &str, _big: bool) {
        self.word(digits);
    }

    /// Shortcuts of `integer`, which every text format spells alike.
    #[inline]
    fn i64(&mut self, value: i64) {
        print::push_i64(&mut self.out().bytes, value);
    }

    #[inline]
    fn u64(&mut self, value: u64) {
        print::push_u64(&mut self.out().bytes, value);
    }

    fn float<F: Float>(&mut self, value: F) -> Result<()>;

    /// Writes a float as ryu prints it, in a format that has no NaN and no infinities.
    #[inline]
    fn float_or<F: Float>(&mut self, value: F, default: NonFinite) -> Result<()> {
        if !value.into().is_finite() {
            return self.non_finite(value.into(), default);
        }
        value.push_to(&mut self.out().bytes);
        Ok(())
    }

    /// Writes a float as ryu prints it, or by JavaScript's name for it.
    #[inline]
    fn float_or_name<F: Float>(&mut self, value: F) {
        match value.into() {
            wide if wide.is_finite() => value.push_to(&mut self.out().bytes),
            wide => self.word(non_finite_name(wide)),
        }
    }

    /// Writes what the options, or else `default`, put in place of a NaN or an infinity.
    #[cold]
    fn non_finite(&mut self, value: f64, default: NonFinite) -> Result<()> {
        let name = non_finite_name(value);
        match self.out().options.non_finite.unwrap_or(default) {
            NonFinite::String => self.str(name),
            NonFinite::Error => {
                Err(Error::unsupported(format!("the format has no way to write {name}"))
                    .with_hint("the option `non_finite` can write it as null or as a string"))
            }
            NonFinite::Null => {
                self.out().lose(Loss::NonFinite);
                self.null()
            }
        }
    }

    fn str(&mut self, text: &str) -> Result<()>;

    /// Writes the name of a unit variant.
    #[inline]
    fn name(&mut self, name: &str) -> Result<()> {
        self.str(name)
    }

    /// Writes a string of bytes, if the format has such a thing.
    fn bytes(&mut self, _: &[u8]) -> bool {
        false
    }

    /// Writes an atom, or the nearest thing to it.
    fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        if !matches!(atom, Atom::Decimal | Atom::Ratio) {
            return self.str(text);
        }
        match number::approximate(text, false).filter(|value| value.is_finite()) {
            Some(_) if atom == Atom::Decimal => self.word(text),
            Some(value) => {
                self.out().lose(Loss::Ratio);
                self.float(value)?;
            }
            None => {
                let message = format!("the number `{}` is too large for this format", quote(text));
                return Err(Error::unsupported(message));
            }
        }
        Ok(())
    }

    /// Writes a scalar that needs no quoting.
    #[inline(always)]
    fn word(&mut self, word: &str) {
        self.out().push_str(word);
    }

    /// Bytes that are equal for equal values, for a key or an element that was written as `text`.
    /// `None` means that no value which is spelt otherwise can equal it.
    fn identity(_text: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// Writes a tag, whose element comes next. Only for a writer with kinds.
    fn tag(&mut self, _: &str) {}

    /// Says what the next collection is in Rust. Text does not depend on that.
    #[inline(always)]
    fn set_origin(&mut self, _: CollectionOrigin) {}

    fn open(&mut self, shape: Shape);

    /// Starts an item of a sequence or, for a writer with kinds, a key that is written as a value.
    fn item(&mut self);

    /// Ends a key that was written as a value.
    fn after_key(&mut self) {}

    /// Starts an entry whose key is a field's name, known to be a simple name.
    fn simple_key(&mut self, name: &str);

    /// Starts an entry whose key is any string.
    fn key(&mut self, text: &str) -> Result<()>;

    fn end_item(&mut self);

    fn close(&mut self, shape: Shape, empty: bool) -> Result<()>;

    /// Writes one line of comment in pretty output, where an item or the root value could start.
    fn comment(&mut self, _line: &str) {}

    /// Like [`Self::comment`], where no item follows.
    fn remark(&mut self, line: &str) {
        self.comment(line);
    }

    /// Returns the column at which the text of a comment would start here, if the format has comments.
    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        None
    }

    /// Writes an empty line where a comment could stand, but not first in a collection.
    #[cfg(feature = "schemars-1")]
    fn blank_line(&mut self) {
        self.out().push(b'\n');
    }

    /// Writes the text of an entry so that it is read as one only once its comment markers are removed.
    #[cfg(feature = "schemars-1")]
    fn commented_entry(&mut self, text: &str) {
        text.split('\n').for_each(|line| self.comment(line));
    }

    /// After an item, passes on the text that nothing which follows can change.
    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        let out = self.out();
        out.drain_before(out.len(), drain)
    }

    /// Ends the document.
    #[inline]
    fn finish(&mut self) {}

    /// Takes what has been written.
    fn take(&mut self) -> Vec<u8> {
        let bytes = &mut self.out().bytes;
        // A short text may be kept for long, and should not hold on to the whole buffer.
        if bytes.len() < 128 { bytes.drain(..).as_slice().to_vec() } else { core::mem::take(bytes) }
    }

    /// Ends a finished document's last line, as a file's should be.
    fn end_line(&mut self) {
        if !self.out().bytes.ends_with(b"\n") {
            self.out().push(b'\n');
        }
    }
}

/// The kind of Rust type that a collection was serialized from.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum CollectionOrigin {
    #[default]
    Unknown,
    /// A sequence, a set or a map.
    Collection,
    /// A tuple or an array.
    Tuple,
    Struct,
    /// A struct with a flattened field, whose keys may be those of a map.
    Flattened,
    /// The map of one entry around a variant's content.
    Variant,
    /// A map of a `Value`, whose keys have their own kinds.
    Value,
}
