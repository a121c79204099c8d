//! Finding the slip that made a read fail, and what is valid but not meant.
//!
//! A slip lies at or before the place where reading stopped, and so in the part of the text that has a
//! tree. The tree suggests small repairs, and each is tried by parsing the repaired text. So a hint is
//! known to mend its fault, and `check` can go on to the next. None of this runs in a read that succeeds
//! and asks for no warnings.

mod brackets;
mod condense;
mod conflict;
mod habits;
mod layout;
pub(crate) mod lints;
mod repeats;
mod search;
mod several;
mod strings;
mod warnings;

pub(crate) use self::conflict::markers as conflict_markers;
pub(crate) use self::repeats::repeated_keys;
pub(crate) use self::search::{Search, Slip};
pub(crate) use self::several::errors;
pub(crate) use self::warnings::{Counts, Warnings};
use crate::de::Examiner;
use crate::error::Error;
use crate::options::ReadOptions;
use crate::syntax::Editing;

/// What diagnosis must know of a format.
pub(crate) struct Dialect {
    pub(crate) examiner: &'static Examiner,
    pub(crate) editing: &'static Editing,
    /// How a comment starts, if it has a marker.
    pub(crate) comment: Option<&'static str>,
    /// Suggests the repairs that only this format has.
    pub(crate) repairs: fn(&mut Search<'_>),
}

impl Dialect {
    /// Moves an error to its cause, if the options allow the search.
    pub(crate) fn diagnose(&self, error: Error, text: &[u8], options: &ReadOptions) -> Error {
        if options.diagnoses && !options.defers_diagnosis {
            search::examine(self, error, text, options).error
        } else {
            error
        }
    }
}
