//! The [`Writer`] trait, which a format implements to provide its syntax and its layout.
//!
//! For a collection, the emitter calls `open`, then the methods for each item, then `close`. An
//! item is `item` or a key method, then the value, then `end_item`. The text of an item must not
//! depend on its position, because sorting reorders items after they are written.

use alloc::vec::Vec;

use super::output::{Drain, Loss, Output, non_finite_name};

use crate::error::{Error, Result, quote};
use crate::options::NonFinite;
use crate::text::kind::{Atom, Shape};
use crate::text::{number, print};

/// `f32` or `f64`.
pub(crate) trait Float: ryu::Float + Into<f64> {
    /// Appends the shortest representation that parses back to this value, which must be finite.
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

/// The output side of a format. The default methods write scalars as JSON does.
pub(crate) trait Writer: Sized {
    /// Whether the output preserves edn's kinds: tags, keywords, sets and keys of any type.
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

    /// Signals that the next value is the content of a `Some`.
    #[inline]
    fn some(&mut self) {}

    #[inline]
    fn bool(&mut self, value: bool) {
        if value { self.word("true") } else { self.word("false") }
    }

    /// Writes an integer. `big` is `true` if it is an edn big integer, or outside the range of
    /// `i64`.
    #[inline]
    fn integer(&mut self, digits: &str, _big: bool) {
        self.word(digits);
    }

    /// Fast path of [`Self::integer`], as is `u64`. All text formats write these digits the same
    /// way.
    #[inline]
    fn i64(&mut self, value: i64) {
        print::push_i64(&mut self.out().bytes, value);
    }

    #[inline]
    fn u64(&mut self, value: u64) {
        print::push_u64(&mut self.out().bytes, value);
    }

    fn float<F: Float>(&mut self, value: F) -> Result<()>;

    /// Writes a float as ryu prints it, in a format that has no NaN or infinities. `default`
    /// decides what happens to those if the options do not.
    #[inline]
    fn finite_float_or<F: Float>(&mut self, value: F, default: NonFinite) -> Result<()> {
        if !value.into().is_finite() {
            return self.non_finite(value.into(), default);
        }
        value.push_to(&mut self.out().bytes);
        Ok(())
    }

    /// Writes a float as ryu prints it, or as `NaN`, `Infinity` or `-Infinity`.
    #[inline]
    fn float_or_name<F: Float>(&mut self, value: F) {
        match value.into() {
            wide if wide.is_finite() => value.push_to(&mut self.out().bytes),
            wide => self.word(non_finite_name(wide)),
        }
    }

    /// Handles a NaN or an infinity according to the `non_finite` option, or to `default` if that
    /// is not set.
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
                self.out().record_loss(Loss::NonFinite);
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

    /// Writes a byte string and returns `true`, or returns `false` if the format cannot hold it.
    fn bytes(&mut self, _: &[u8]) -> bool {
        false
    }

    /// Writes one of edn's atoms. By default, a decimal is written as its digits, a ratio as the
    /// nearest float, and anything else as a string.
    fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        if !matches!(atom, Atom::Decimal | Atom::Ratio) {
            return self.str(text);
        }
        match number::approximate(text, false).filter(|value| value.is_finite()) {
            Some(_) if atom == Atom::Decimal => self.word(text),
            Some(value) => {
                self.out().record_loss(Loss::Ratio);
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

    /// Returns a canonical encoding of the key or set element that was written as `text`, so that
    /// equal values with different text are detected as duplicates.
    ///
    /// Returns `None` if the value can only be written in one way.
    fn identity(_text: &[u8]) -> Option<Vec<u8>> {
        None
    }

    /// Writes a tag, whose element comes next. Called only if [`Self::HAS_EDN_KINDS`] is `true`.
    fn tag(&mut self, _: &str) {}

    /// Reports the kind of Rust type that the next collection comes from. Text formats ignore it.
    #[inline(always)]
    fn set_origin(&mut self, _: CollectionOrigin) {}

    fn open(&mut self, shape: Shape);

    /// Starts an item of a sequence or, with [`Self::HAS_EDN_KINDS`], a key that is written as a
    /// value.
    fn item(&mut self);

    /// Ends a key that was written as a value.
    fn after_key(&mut self) {}

    /// Starts an entry whose key is known to be a simple name, which needs no quoting or escaping.
    fn simple_key(&mut self, name: &str);

    /// Starts an entry whose key is any string.
    fn key(&mut self, text: &str) -> Result<()>;

    fn end_item(&mut self);

    fn close(&mut self, shape: Shape, empty: bool) -> Result<()>;

    /// Writes one comment line in pretty output, at a position where an item or the root value
    /// could start.
    fn comment(&mut self, _line: &str) {}

    /// Like [`Self::comment`], for a comment that no item follows.
    fn trailing_comment(&mut self, line: &str) {
        self.comment(line);
    }

    /// Returns the column at which the text of a comment would start here, if the format has comments.
    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        None
    }

    /// Writes an empty line where a comment would be allowed. Never called first in a collection.
    #[cfg(feature = "schemars-1")]
    fn blank_line(&mut self) {
        self.out().push(b'\n');
    }

    /// Writes the text of an entry commented out, so that removing the comment markers enables it.
    #[cfg(feature = "schemars-1")]
    fn commented_entry(&mut self, text: &str) {
        text.split('\n').for_each(|line| self.comment(line));
    }

    /// Passes to `drain` the text that later items can no longer change. Called after an item.
    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        let out = self.out();
        out.drain_before(out.len(), drain)
    }

    /// Ends the document.
    #[inline]
    fn finish(&mut self) {}

    /// Returns the bytes written so far, and leaves the buffer empty.
    fn take(&mut self) -> Vec<u8> {
        let bytes = &mut self.out().bytes;
        // Copy a short text, so that a caller who keeps it does not keep the buffer's spare
        // capacity.
        if bytes.len() < 128 { bytes.drain(..).as_slice().to_vec() } else { core::mem::take(bytes) }
    }

    /// Terminates the last line of a finished document, for writing it to a file.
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
    /// The single-entry map that wraps a variant's content.
    Variant,
    /// A map in a `Value`, whose keys already have their edn kinds.
    Value,
}
