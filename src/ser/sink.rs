//! The [`Sink`] trait, a format-independent interface for writing a value piece by piece.
//!
//! For a collection, call `open`, then the methods for each item, then `close`. An item is `item`
//! or a key, then the value, then `end_item`. A key is either `field`, or the sequence `begin_key`,
//! `key` or `compound_key`, `end_key`.

use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::output::{Drain, Output, non_finite_name};
use crate::error::Result;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::Num;

#[derive(Clone, Copy)]
pub(crate) enum Scalar<'a> {
    Null,
    Bool(bool),
    Number(Num),
    F32(f32),
    Atom(Atom, &'a str),
    /// The name of a field or a variant: a keyword where that is possible, or else a string.
    Name(&'a str),
}

impl Scalar<'_> {
    /// Returns the text of this scalar as a key in a format whose keys are strings, or `None` for
    /// null.
    pub(crate) fn spelling(self) -> Option<String> {
        Some(match self {
            Self::Null => return None,
            Self::Bool(value) => value.to_string(),
            Self::Number(Num::F64(value)) if !value.is_finite() => non_finite_name(value).into(),
            Self::F32(value) if !value.is_finite() => non_finite_name(value.into()).into(),
            Self::Number(number) => number.to_string(),
            Self::F32(value) => ryu::Buffer::new().format(value).into(),
            Self::Atom(_, text) | Self::Name(text) => text.into(),
        })
    }
}

/// Whether the parts of a collection are the fields of a struct or a tuple, or data. In a map, this decides
/// whether strings become edn keywords.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum KeyRole {
    Fields,
    Data,
}

/// The kind that the next scalar should be written as.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum ScalarHint {
    /// The scalar's own kind.
    #[default]
    Plain,
    /// The scalar is text that is already known to be of this kind.
    Known(Atom),
    /// A `with` module requests this kind, also inside sequences and maps. The text must be
    /// validated.
    Requested(Atom),
    /// Strings become keywords where that is valid, also inside sequences.
    Keywords,
    /// The scalar is a string that holds a JSON number.
    JsonNumber,
}

/// How to write the next value, as set by the crate's private newtype names and by options.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct ValueHints {
    pub(super) scalar: ScalarHint,
    pub(super) collection: Option<Marker>,
}

/// The caller's handle for an open collection.
///
/// It is small enough to stay in registers. If its route is not [`Route::Fast`], the emitter holds
/// the rest of its state.
#[derive(Clone, Copy)]
pub(crate) struct CollectionState {
    pub(crate) count: usize,
    pub(super) shape: Shape,
    pub(super) route: Route,
}

/// Which of the emitter's code paths writes a collection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    /// The emitter keeps no state for it.
    Fast,
    /// It has an entry on the emitter's stack.
    Tracked,
    /// Like `Tracked`, for a single-entry map that is written as an edn tag and its element.
    Tag,
}

/// A sink of any format, with the auto traits that the public serializers must have.
pub(crate) type AnySink = dyn Sink + Send + Sync + UnwindSafe + RefUnwindSafe;
pub(crate) type BoxedSink = Box<AnySink>;

/// The interface of an [`Emitter`](super::Emitter) of any format. It is called by the serde
/// `Serializer` and by the converter.
#[allow(private_interfaces, reason = "it is public only to stand in a public `Serializer`'s types")]
pub trait Sink {
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;

    // Fast paths of `scalar`.
    fn bool(&mut self, value: bool) -> Result<()>;
    fn u64(&mut self, value: u64) -> Result<()>;
    fn i64(&mut self, value: i64) -> Result<()>;
    fn f64(&mut self, value: f64) -> Result<()>;
    fn str(&mut self, text: &str) -> Result<()>;
    fn name(&mut self, name: &str) -> Result<()>;

    fn none(&mut self) -> Result<()>;

    /// Sets whether the next value is a struct field that `skip_none` may omit. `field` sets this
    /// to `true`.
    fn set_skippable(&mut self, is_skippable: bool);

    /// Reports a field that the struct omits because of `skip_serializing_if`.
    #[cfg(feature = "schemars-1")]
    fn skip_field(&mut self, name: &str);

    /// Signals that the next value is the content of a `Some`.
    fn some(&mut self);

    fn bytes(&mut self, bytes: &[u8]) -> Result<()>;

    /// Returns the hints for the next value. A caller that changes them must restore them after
    /// that value.
    fn hints(&mut self) -> &mut ValueHints;

    /// Adds the hint that a private newtype name encodes, and returns the previous hints.
    fn apply_marker(&mut self, marker: Marker) -> ValueHints;

    /// Returns `true` if an exact number should serialize its digits rather than its nearest value.
    fn wants_digits(&self) -> bool;

    /// Opens a sequence, a set or a map. With `may_repeat`, its keys or elements are checked for
    /// duplicates.
    fn open(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<CollectionState>;

    /// Opens a struct, or the content of a struct variant. Close it with `close_struct`.
    fn open_struct(&mut self, name: &'static str) -> Result<CollectionState>;

    /// Opens the wrapper of a variant and writes its name. The content comes next.
    fn open_variant(&mut self, name: &'static str) -> Result<CollectionState>;

    fn item(&mut self, open: CollectionState);

    fn field(&mut self, open: CollectionState, name: &'static str) -> Result<()>;

    /// Returns an error if `name` is among the `count` fields of the innermost struct.
    fn check_field(&mut self, name: &str, count: usize) -> Result<()>;

    fn close_struct(&mut self, open: CollectionState) -> Result<()>;

    fn begin_key(&mut self, open: CollectionState);

    fn key(&mut self, open: CollectionState, key: Scalar<'_>) -> Result<()>;

    /// Returns the sink to which a key that is not a scalar must be written, as a single value.
    fn compound_key(&mut self, open: CollectionState) -> Result<&mut dyn Sink>;

    fn end_key(&mut self, open: CollectionState) -> Result<()>;

    /// Makes the next key be captured as text instead of written. Error paths use this.
    fn begin_key_capture(&mut self) -> CollectionState;

    /// Ends the capture, and returns the key's text if it has any.
    fn end_key_capture(&mut self) -> Option<String>;

    fn end_item(&mut self, open: CollectionState) -> Result<()>;

    fn close(&mut self, open: CollectionState) -> Result<()>;

    /// Writes `comments` below the last item of a collection, and closes it.
    fn close_with_comments(&mut self, open: CollectionState, comments: &[String]) -> Result<()>;

    /// Writes comment lines, at a position where an item or the root value could start.
    fn comment(&mut self, lines: &[String]);

    /// Passes to `drain` the text that can no longer change. Called after an item.
    fn release(&mut self, drain: Drain<'_>) -> Result<()>;

    /// Signals that the root value is complete.
    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    /// Ends the document and returns its text. With `as_file`, the last line is terminated.
    fn finish(&mut self, as_file: bool) -> Vec<u8>;

    /// Like [`Self::comment`], for comments that no item follows.
    fn trailing_comment(&mut self, lines: &[String]);

    fn out(&mut self) -> &mut Output;

    /// Discards the output and all state, to start a new document.
    fn restart(&mut self);
}
