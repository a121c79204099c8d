//! The one serde `Deserializer`, over a format's [`Grammar`] and its [`FastPath`] shortcuts.
//!
//! Only the shortcuts and the calls of a visitor are generic. All else is a method of [`DynCore`],
//! which is the same deserializer with its format forgotten.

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
pub(crate) use self::token::{Frame, KeyToken, Text, Token, Want};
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
use crate::text::seen::Seen;

pub(crate) struct Core<'de, R: ?Sized> {
    pub(crate) state: State<'de>,
    pub(crate) reader: R,
}

pub(crate) type DynCore<'a, 'de> = Core<'de, dyn Grammar<'de> + 'a>;

/// What the core keeps from value to value.
#[derive(Default)]
pub(crate) struct State<'de> {
    /// Where the input starts in its stream.
    pub(crate) origin: Position,
    options: AssertUnwindSafe<ReadOptions>,
    pub(crate) warnings: AssertUnwindSafe<PendingWarnings>,
    /// The mark of the latest value to be read as an `Option`.
    optional: Mark,
    seen: Seen<'de>,
    /// The first repeated key, remembered because a visitor may swallow its error.
    repeat: Option<Repeat>,
    overrides: Overrides,
    positions: PositionCache,
    /// The identity of the latest key or element, or the string that is being read as a sequence.
    bytes: Vec<u8>,
    /// The kind that a `with` module has asked of the value that is being read.
    pub(crate) forced_kind: Option<Atom>,
    /// These hold errors, but never one of I/O, which is all that could break in unwinding.
    pub(crate) wide_integers: AssertUnwindSafe<WideIntegers>,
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

    #[inline(always)]
    pub(crate) fn as_dyn(&mut self) -> &mut DynCore<'_, 'de> {
        self
    }
}
