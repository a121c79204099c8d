//! The serde `Deserializer` that all formats share.
//!
//! A format supplies a [`Grammar`], which parses its whole syntax, and a [`FastPath`], which parses
//! the most common spellings. [`Core`] implements serde's methods on top of the two.
//!
//! Only the fast paths and the calls to a visitor are generic. Everything else is a method of
//! [`DynCore`], the same deserializer with its reader behind `dyn`, so that it is compiled once and
//! not for each of a user's types.
//!
//! [`pass`] has the entry points and [`deserializer`] has serde's methods, which continue in
//! [`scalar`], [`items`], [`entries`] and [`variant`]. [`mark`] explains how a value is read again,
//! which errors and spans depend on.

mod cursor;
mod decimal;
mod deserializer;
mod duplicate_scan;
mod encoding;
mod entries;
pub(crate) mod error_advisor;
mod fast_path;
mod fields;
mod forced_kind;
mod forward;
mod grammar;
pub(crate) mod identity;
#[cfg(feature = "aero")]
mod imports;
mod items;
mod key;
mod locate;
mod map_errors;
mod mark;
mod marker_protocol;
mod number_literal;
mod pass;
#[cfg(feature = "layers")]
mod random_access;
mod repeat;
mod scalar;
mod span_channel;
mod spanned;
mod token;
mod transparent;
mod variant;
pub(crate) mod walk;
mod warnings;
mod wide_integers;

use alloc::vec::Vec;
use core::panic::AssertUnwindSafe;

pub(crate) use self::cursor::{BLANK, Cursor, Input};
use self::duplicate_scan::Overrides;
pub(crate) use self::encoding::Encoding;
pub(crate) use self::error_advisor::ErrorAdvisor;
pub(crate) use self::fast_path::{AnyName, FastPath, NamePattern};
use self::fields::OrderPredictor;
pub(crate) use self::forward::forward_to_core;
pub(crate) use self::grammar::{Capabilities, Grammar, TextReader};
#[cfg(feature = "aero")]
pub(crate) use self::imports::{Import, Imports};
pub(crate) use self::mark::{Mark, MarkTarget};
pub(crate) use self::marker_protocol::{VariantId, WantsKinds};
pub(crate) use self::number_literal::{Numbers, overflow};
pub(crate) use self::pass::Attempt;
#[cfg(feature = "layers")]
pub(crate) use self::random_access::{EntryKey, visit_shaped};
use self::repeat::Repeat;
pub use self::spanned::Spanned;
pub(crate) use self::token::{Frame, KeyToken, Requested, Text, Token};
pub(crate) use self::transparent::read_under;
#[cfg(feature = "layers")]
pub(crate) use self::variant::{tag_names, variant_of};
pub(crate) use self::walk::GrammarExt;
use self::warnings::PendingWarnings;
pub(crate) use self::wide_integers::WideIntegers;
use crate::error::Error;
use crate::error::place::{Position, PositionCache};
use crate::options::ReadOptions;
use crate::text::kind::Atom;
use crate::text::seen::SeenKeys;

/// A deserializer over the reader `R`. serde's `Deserializer` is implemented for `&mut Core`.
pub(crate) struct Core<'de, R: ?Sized> {
    pub(crate) state: State<'de>,
    pub(crate) reader: R,
}

/// A [`Core`] whose reader is a trait object. Slow paths and error handling are its methods.
pub(crate) type DynCore<'a, 'de> = Core<'de, dyn Grammar<'de> + 'a>;

/// The state of a [`Core`] that does not depend on the format.
#[derive(Default)]
pub(crate) struct State<'de> {
    /// The position at which the input starts in its stream.
    pub(crate) origin: Position,
    options: AssertUnwindSafe<ReadOptions>,
    pub(crate) warnings: AssertUnwindSafe<PendingWarnings>,
    /// The mark of the latest value that was deserialized as an `Option`. A type mismatch there may
    /// get a hint on how to write null.
    optional: Mark,
    /// The keys of the maps, and the elements of the sets, that are open.
    seen: SeenKeys<'de>,
    /// The first repeated key or set element. It is kept because a visitor may swallow its error.
    repeat: Option<Repeat>,
    overrides: Overrides,
    order: OrderPredictor,
    positions: PositionCache,
    /// A buffer for the identity of the latest key or set element, or for the bytes of a string
    /// that is being deserialized as a sequence.
    bytes: Vec<u8>,
    /// The kind that one of edn's `with` modules has forced on the current value.
    pub(crate) forced_kind: Option<Atom>,
    /// This field and the next hold errors. Only an I/O error is not unwind safe, and they never
    /// hold one.
    pub(crate) wide_integers: AssertUnwindSafe<WideIntegers>,
    /// A copy of the latest error that was returned to a visitor. See [`DynCore::restore`].
    latest_error: AssertUnwindSafe<Option<Error>>,
}

impl State<'_> {
    #[inline(always)]
    fn reports_warnings(&self) -> bool {
        self.options.warning_handler.is_some()
    }
}

impl<'de, R: Grammar<'de>> Core<'de, R> {
    #[inline]
    pub(crate) fn new(reader: R, options: ReadOptions) -> Self {
        Self { state: State { options: AssertUnwindSafe(options), ..State::default() }, reader }
    }

    /// Erases the type of the reader, to call code that is compiled only once.
    #[inline(always)]
    pub(crate) fn as_dyn(&mut self) -> &mut DynCore<'_, 'de> {
        self
    }
}
