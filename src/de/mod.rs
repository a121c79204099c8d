//! The one serde `Deserializer`, over a format's [`Grammar`] and its [`FastPath`] shortcuts.
//!
//! Only the shortcuts and the calls of a visitor are generic. All else is a method of [`DynCore`],
//! which is the same deserializer with its format forgotten.

mod asked;
mod cursor;
mod decimal;
mod deserializer;
mod encoding;
mod entries;
pub(crate) mod error_advisor;
mod fast_path;
mod fields;
mod forward;
mod grammar;
pub(crate) mod identity;
#[cfg(feature = "aero")]
mod imports;
mod items;
mod key;
mod locate;
mod mark;
mod marked;
mod numeral;
mod pass;
mod repeat;
mod scalar;
#[cfg(feature = "layers")]
mod seek;
mod signal;
mod spanned;
mod survey;
mod token;
mod transparent;
mod variant;
pub(crate) mod walk;
mod watch;
mod wide;

use alloc::vec::Vec;
use core::panic::AssertUnwindSafe;

pub(crate) use self::cursor::{BLANK, Cursor, Input};
pub(crate) use self::encoding::Encoding;
pub(crate) use self::error_advisor::ErrorAdvisor;
pub(crate) use self::fast_path::{AnyName, FastPath, Name};
pub(crate) use self::forward::forward_to_core;
pub(crate) use self::grammar::{Capabilities, Grammar, TextReader};
#[cfg(feature = "aero")]
pub(crate) use self::imports::{Import, Imports};
pub(crate) use self::mark::{Mark, Place};
pub(crate) use self::marked::{Variant, WantsKinds};
pub(crate) use self::numeral::{Numbers, overflow};
pub(crate) use self::pass::Attempt;
use self::repeat::Repeat;
#[cfg(feature = "layers")]
pub(crate) use self::seek::{EntryKey, visit_shaped};
pub use self::spanned::Spanned;
use self::survey::Overrides;
pub(crate) use self::token::{Frame, Key, Text, Token, Want};
pub(crate) use self::transparent::read_under;
#[cfg(feature = "layers")]
pub(crate) use self::variant::{tag_names, variant_of};
pub(crate) use self::walk::GrammarExt;
use self::watch::PendingWarnings;
pub(crate) use self::wide::WideIntegers;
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
    pub(crate) watch: AssertUnwindSafe<PendingWarnings>,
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
    pub(crate) asked: Option<Atom>,
    /// These hold errors, but never one of I/O, which is all that could break in unwinding.
    pub(crate) wide: AssertUnwindSafe<WideIntegers>,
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
