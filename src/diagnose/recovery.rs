//! Error recovery: reports several errors by repairing each one and checking the repaired text
//! again.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::DiagnosisRules;
use super::foreign::{PLACEHOLDER, placeholder};
use super::search::{Diagnosis, TextEdits, before_edits, examine};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;

const MAX_ERRORS: usize = 20;

/// Returns the errors of `text` in source order. `check` must return the first error of a text,
/// without diagnosing it.
pub(crate) fn errors(
    dialect: &DiagnosisRules,
    text: &[u8],
    options: &ReadOptions,
    check: &dyn Fn(&[u8]) -> Result<()>,
) -> Vec<Error> {
    let (mut errors, mut repairs) = (Vec::new(), Vec::<TextEdits>::new());
    let mut repaired = Cow::Borrowed(text);
    // The number of errors that do not depend on a doubtful repair, and the lines of the doubtful
    // repairs. The errors after such a repair are kept only if the repairs end in a valid text.
    let (mut certain, mut doubtful) = (MAX_ERRORS, Vec::new());
    while errors.len() < MAX_ERRORS {
        let Err(error) = check(&repaired) else {
            certain = MAX_ERRORS;
            break;
        };
        let original = |span: Range<usize>| {
            let undo = |at| repairs.iter().rev().fold(at, before_edits);
            undo(span.start)..undo(span.end)
        };
        let Diagnosis { error, repair, is_doubtful } = examine(dialect, error, &repaired, options);
        let repair = repair.or_else(|| rename_duplicate(&error));
        let error = if error.path().contains(PLACEHOLDER) { error.without_path() } else { error };
        let error = error.moved(&original).resolve(text);
        let is_consequence = match error.kind() {
            _ if error.is_included() => false,
            ErrorKind::Duplicate => {
                doubtful.iter().any(|line| lines_of(&error, text).contains(line))
            }
            // The target of the reference may have been replaced by an earlier repair.
            ErrorKind::Reference => !errors.is_empty(),
            // Two bracket errors on adjacent lines are probably one error that was misdiagnosed.
            _ => doubtful.iter().any(|line: &usize| {
                error.line().is_some_and(|it| it.abs_diff(*line) <= usize::from(is_doubtful))
            }),
        };
        if is_consequence {
            break;
        }
        if is_doubtful {
            certain = certain.min(errors.len() + 1);
            doubtful.extend(error.line());
        }
        errors.push(error);
        let Some(edits) = repair else { break };
        // Edit in place, so that a large text is copied only once.
        for (span, new) in edits.iter().rev() {
            repaired.to_mut().reserve_exact(new.len());
            repaired.to_mut().splice(span.clone(), new.bytes());
        }
        repairs.push(edits);
    }
    errors.truncate(certain);
    let mut ordered = Vec::<Error>::new();
    for error in errors {
        let position = |error: &Error| (error.is_included(), error.span().map(|span| span.start));
        ordered.insert(
            ordered.partition_point(|earlier| position(earlier) <= position(&error)),
            error,
        );
    }
    ordered
}

/// Returns a repair that replaces a duplicate key or set element with a unique placeholder.
fn rename_duplicate(error: &Error) -> Option<TextEdits> {
    let again =
        error.span().filter(|_| error.kind() == ErrorKind::Duplicate && !error.is_included())?;
    Some(vec![(again.clone(), placeholder(again.start))])
}

/// Returns the line numbers from a duplicate's first occurrence to its second.
fn lines_of(error: &Error, text: &[u8]) -> core::ops::RangeInclusive<usize> {
    let first = error.related().map_or(0, |first| first.start);
    memchr::memchr_iter(b'\n', &text[..first]).count() + 1..=error.line().unwrap_or(0)
}
