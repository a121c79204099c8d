//! Several errors at once: each fault is repaired, and the repaired text is checked again.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::Dialect;
use super::habits::{STAND_IN, stand_in};
use super::search::{Edits, Finding, before_edits, examine};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;

const MOST: usize = 20;

/// The errors of `text`, in its order. `check` gives the first fault of a text, and does not look for
/// its cause.
pub(crate) fn errors(
    dialect: &Dialect,
    text: &[u8],
    options: &ReadOptions,
    check: &dyn Fn(&[u8]) -> Result<()>,
) -> Vec<Error> {
    let (mut errors, mut repairs) = (Vec::new(), Vec::<Edits>::new());
    let mut repaired = Cow::Borrowed(text);
    // How many errors are sure, and the lines of the doubtful repairs that those after them rest on.
    let (mut sure, mut doubtful) = (MOST, Vec::new());
    while errors.len() < MOST {
        let Err(error) = check(&repaired) else {
            sure = MOST;
            break;
        };
        let original = |span: Range<usize>| {
            let undo = |at| repairs.iter().rev().fold(at, before_edits);
            undo(span.start)..undo(span.end)
        };
        let Finding { error, repair, is_doubtful } = examine(dialect, error, &repaired, options);
        let repair = repair.or_else(|| rename(&error));
        let error = if error.path().contains(STAND_IN) { error.without_path() } else { error };
        let error = error.moved(&original).resolve(text);
        let is_consequence = match error.kind() {
            _ if error.is_included() => false,
            ErrorKind::Duplicate => {
                doubtful.iter().any(|line| lines_of(&error, text).contains(line))
            }
            // What a reference seeks may be what has been replaced.
            ErrorKind::Reference => !errors.is_empty(),
            // Two faults of the nesting that are neighbours are likely one that was not understood.
            _ => doubtful.iter().any(|line: &usize| {
                error.line().is_some_and(|it| it.abs_diff(*line) <= usize::from(is_doubtful))
            }),
        };
        if is_consequence {
            break;
        }
        if is_doubtful {
            sure = sure.min(errors.len() + 1);
            doubtful.extend(error.line());
        }
        errors.push(error);
        let Some(edits) = repair else { break };
        // In place, so that a large text is copied only once.
        for (span, new) in edits.iter().rev() {
            repaired.to_mut().reserve_exact(new.len());
            repaired.to_mut().splice(span.clone(), new.bytes());
        }
        repairs.push(edits);
    }
    errors.truncate(sure);
    let mut ordered = Vec::<Error>::new();
    for error in errors {
        let place = |error: &Error| (error.is_included(), error.span().map(|span| span.start));
        ordered.insert(ordered.partition_point(|earlier| place(earlier) <= place(&error)), error);
    }
    ordered
}

/// The repair of a key or an element that is given again.
fn rename(error: &Error) -> Option<Edits> {
    let again =
        error.span().filter(|_| error.kind() == ErrorKind::Duplicate && !error.is_included())?;
    Some(vec![(again.clone(), stand_in(again.start))])
}

/// The lines from a duplicate's first place to its second.
fn lines_of(error: &Error, text: &[u8]) -> core::ops::RangeInclusive<usize> {
    let first = error.related().map_or(0, |first| first.start);
    memchr::memchr_iter(b'\n', &text[..first]).count() + 1..=error.line().unwrap_or(0)
}
