//! The steps in which a value is written, whatever the format.
//!
//! A collection is `open`, then for each item `item` or a key, the value and `end_item`, then
//! `close`. A key is `field`, or else `begin_key`, `key` or `compound_key`, and `end_key`.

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
    /// The text that stands for this scalar where keys are text.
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

/// What the next scalar is to be written as.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Form {
    #[default]
    Plain,
    /// It is text that is known to be of this kind.
    Known(Atom),
    /// A `with` module asks for this kind, here and inside sequences and maps.
    Asked(Atom),
    /// Text is a keyword where that is legal, here and inside sequences.
    Keywords,
    /// It is the digits of a JSON number.
    Digits,
}

/// What private newtype names have said about the next value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Marks {
    pub(super) form: Form,
    pub(super) collection: Option<Marker>,
}

/// A collection that is being written. It is small, so that it stays in registers; the emitter keeps
/// all else that must be known of one that is not `FastPath`.
#[derive(Clone, Copy)]
pub(crate) struct CollectionState {
    pub(crate) count: usize,
    pub(super) shape: Shape,
    pub(super) route: Route,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Route {
    Fast,
    Tracked,
    /// It is no collection in the text, but a tag: the one key, and its element.
    Tag,
}

/// The bounds are those that the public serializers have.
pub(crate) type AnySink = dyn Sink + Send + Sync + UnwindSafe + RefUnwindSafe;
pub(crate) type BoxedSink = Box<AnySink>;

/// An [`Emitter`](super::Emitter) of any format. serde's `Serializer` and the converter drive it.
#[allow(private_interfaces, reason = "it is public only to stand in a public `Serializer`'s types")]
pub trait Sink {
    fn scalar(&mut self, scalar: Scalar<'_>) -> Result<()>;

    // Shortcuts of `scalar`.
    fn bool(&mut self, value: bool) -> Result<()>;
    fn u64(&mut self, value: u64) -> Result<()>;
    fn i64(&mut self, value: i64) -> Result<()>;
    fn f64(&mut self, value: f64) -> Result<()>;
    fn str(&mut self, text: &str) -> Result<()>;
    fn name(&mut self, name: &str) -> Result<()>;

    fn none(&mut self) -> Result<()>;

    /// Says whether the next value is that of a struct's field, which `skip_none` may leave out. After
    /// `field` it is.
    fn set_skippable(&mut self, is_skippable: bool);

    /// Says that a struct leaves out a field, by `skip_serializing_if`.
    #[cfg(feature = "schemars-1")]
    fn skip_field(&mut self, name: &str);

    /// Says that the next value is the content of a `Some`.
    fn some(&mut self);

    fn bytes(&mut self, bytes: &[u8]) -> Result<()>;

    /// What is said of the next value. Whoever adds to it puts it back after that value.
    fn marks(&mut self) -> &mut Marks;

    /// Adds what a private newtype name says, and gives the marks as they were.
    fn mark(&mut self, marker: Marker) -> Marks;

    /// Whether an exact number is to give its digits, and not its nearest value.
    fn wants_digits(&self) -> bool;

    /// `may_repeat` is whether two of its keys or elements could be written alike.
    fn open(&mut self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<CollectionState>;

    /// Opens a struct, or the content of a struct variant. It ends with `close_struct`.
    fn open_struct(&mut self, name: &'static str) -> Result<CollectionState>;

    /// Opens what stands around a variant's content, and goes on to that content.
    fn open_variant(&mut self, name: &'static str) -> Result<CollectionState>;

    fn item(&mut self, open: CollectionState);

    fn field(&mut self, open: CollectionState, name: &'static str) -> Result<()>;

    /// Returns an error if `name` is among the `count` fields of the innermost struct.
    fn check_field(&mut self, name: &str, count: usize) -> Result<()>;

    fn close_struct(&mut self, open: CollectionState) -> Result<()>;

    fn begin_key(&mut self, open: CollectionState);

    fn key(&mut self, open: CollectionState, key: Scalar<'_>) -> Result<()>;

    /// Where a key that is no scalar is to be written, as one value.
    fn compound_key(&mut self, open: CollectionState) -> Result<&mut dyn Sink>;

    fn end_key(&mut self, open: CollectionState) -> Result<()>;

    /// Starts to take a key without writing it.
    fn recall_key(&mut self) -> CollectionState;

    /// Ends that key, and returns its text.
    fn recalled_key(&mut self) -> Option<String>;

    fn end_item(&mut self, open: CollectionState) -> Result<()>;

    fn close(&mut self, open: CollectionState) -> Result<()>;

    /// Closes a collection, after the `remarks` that stand below its last item.
    fn close_with_comments(&mut self, open: CollectionState, remarks: &[String]) -> Result<()>;

    /// Writes lines of comment, where an item or the root value could start.
    fn comment(&mut self, lines: &[String]);

    /// After an item, passes on the text that is final.
    fn release(&mut self, drain: Drain<'_>) -> Result<()>;

    /// Says that the root value is whole.
    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    /// Ends the document and takes its text, with its last line ended if `as_file`.
    fn finish(&mut self, as_file: bool) -> Vec<u8>;

    /// Like [`Self::comment`], where no item follows.
    fn remark(&mut self, lines: &[String]);

    fn out(&mut self) -> &mut Output;

    /// Drops what has been written.
    fn restart(&mut self);
}
