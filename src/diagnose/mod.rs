//! Finds the cause of a syntax error, and warns about text that is valid but probably a mistake.
//!
//! A parser often stops long after the real mistake: a missing `}` is noticed only at the end of
//! the file. The mistake is always at or before the point where parsing stopped, so it lies in the
//! part of the text that has a syntax tree. That tree is used to suggest small repairs, and each is
//! tested by parsing the repaired text (see [`search`]). A hint is therefore known to fix its
//! error, and `check` can continue to the next error (see [`recovery`]).
//!
//! None of this runs when parsing succeeds and no warnings were requested.

mod brackets;
mod condense;
mod conflict;
mod foreign;
mod indentation;
pub(crate) mod lints;
mod recovery;
mod repeats;
mod search;
mod strings;
mod warnings;

pub(crate) use self::conflict::markers as conflict_markers;
pub(crate) use self::recovery::errors;
pub(crate) use self::repeats::repeated_keys;
pub(crate) use self::search::{Explanation, RepairSearch};
pub(crate) use self::warnings::{WarningCounts, Warnings};
use crate::de::ErrorAdvisor;
use crate::error::Error;
use crate::options::ReadOptions;
use crate::syntax::EditingRules;

/// The format-specific information that diagnosis needs.
pub(crate) struct DiagnosisRules {
    pub(crate) error_advisor: &'static ErrorAdvisor,
    pub(crate) editing: &'static EditingRules,
    /// The marker that starts a line comment, if the format has one.
    pub(crate) comment: Option<&'static str>,
    /// Suggests the repairs that only this format has.
    pub(crate) repairs: fn(&mut RepairSearch<'_>),
}

impl DiagnosisRules {
    /// Returns `error` moved to its likely cause, or unchanged if `options` disable or defer
    /// diagnosis.
    pub(crate) fn diagnose(&self, error: Error, text: &[u8], options: &ReadOptions) -> Error {
        if options.diagnoses && !options.defers_diagnosis {
            search::examine(self, error, text, options).error
        } else {
            error
        }
    }
}
