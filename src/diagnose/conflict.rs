//! Detects the conflict markers that a version control merge leaves in a file.

use alloc::vec::Vec;
use core::ops::Range;

use super::search::{Diagnosis, TextEdits, move_to_cause};
use super::{Explanation, RepairSearch};
use crate::error::{Error, ErrorKind};
use crate::text::order::sort_by;
use crate::text::utf8::after_bom;

pub(super) const HINT: &str = "keep one side of the conflict, and delete the other and the markers";
const MESSAGE: &str = "this is the marker of a merge conflict";

/// Returns the span, without the line break, of the first line from `from` on that is a marker made
/// of seven `sign` bytes.
fn marker(text: &[u8], mut from: usize, sign: u8) -> Option<Range<usize>> {
    loop {
        let start = from + memchr::memchr(sign, &text[from..])?;
        let line = text[start..].split(|&byte| matches!(byte, b'\n' | b'\r')).next()?;
        let starts_line = start == after_bom(text) || start > 0 && text[start - 1] == b'\n';
        from = start + line.len();
        if starts_line && line.starts_with(&[sign; 7]) && matches!(line.get(7), None | Some(b' ')) {
            return Some(start..from);
        }
    }
}

/// Returns the spans of the markers that open and close conflicts, in order.
pub(crate) fn markers(text: &[u8]) -> Vec<Range<usize>> {
    let all = |sign| {
        core::iter::successors(marker(text, 0, sign), move |last| marker(text, last.end, sign))
    };
    let mut markers = Vec::from_iter(all(b'<').chain(all(b'>')));
    sort_by(&mut markers, |a, b| a.start.cmp(&b.start));
    markers
}

/// Returns the first marker in the text, and edits that keep only the first side of each conflict
/// that starts at or before `at`. There are two edits for each conflict.
fn resolve_conflicts(text: &[u8], at: usize) -> Option<(Range<usize>, TextEdits)> {
    let (mut edits, mut from) = (Vec::new(), 0);
    while let Some(first) = marker(text, from, b'<').filter(|first| first.start <= at) {
        let Some(last) = marker(text, first.end, b'>') else {
            edits.extend([(first.clone(), "".into()), (first.end..first.end, "".into())]);
            break;
        };
        let side = &text[..last.end];
        let middle = marker(side, first.end, b'|').or(marker(side, first.end, b'='));
        let rest = middle.map_or(last.start, |middle| middle.start)..last.end;
        let lines = memchr::memchr_iter(b'\n', &text[rest.clone()]).count();
        edits.extend([(first, "".into()), (rest, "\n".repeat(lines))]);
        from = last.end;
    }
    Some((edits.first()?.0.clone(), edits))
}

pub(super) fn suggest(search: &mut RepairSearch<'_>) {
    if let Some((first, edits)) = resolve_conflicts(search.text, search.error_span.start) {
        search.suggest(edits, Explanation::Cause(first, MESSAGE.into(), HINT.into()));
    }
}

/// Moves `error` to a conflict's opening marker if it lies inside the conflict. This handles
/// formats in which the markers parse as data.
pub(super) fn diagnose_well_formed(error: Error, text: &[u8]) -> Diagnosis {
    let at = error.span().filter(|_| error.kind() != ErrorKind::Limit).map(|span| span.start);
    let conflict = at.and_then(|at| {
        let (_, mut edits) = resolve_conflicts(text, at)?;
        let edits = edits.split_off(edits.len() - 2);
        (at < edits[1].0.end).then_some(edits)
    });
    let error = match &conflict {
        Some(edits) => move_to_cause(error, edits[0].0.clone(), MESSAGE.into()).with_hint(HINT),
        None => error,
    };
    Diagnosis { error, repair: conflict, is_doubtful: false }
}
