//! Repairs for the syntax errors that are specific to JSON.

use super::EDITING;
use crate::diagnose::{DiagnosisRules, Explanation, RepairSearch, Warnings};
use crate::syntax::Tree;

pub(super) const DIALECT: DiagnosisRules = DiagnosisRules {
    error_advisor: &super::ERROR_ADVISOR,
    editing: &EDITING,
    comment: None,
    repairs,
};
pub(crate) const CHECK_RULES: &DiagnosisRules = &DIALECT;

fn repairs(search: &mut RepairSearch<'_>) {
    let at = search.error_span.start;
    let end = search.trim_end(0..at, b"").end;
    match search.byte(at) {
        b',' => search.replace(at..at + 1, "", Explanation::Hint("remove it".into())),
        b'/' if matches!(search.byte(at + 1), b'/' | b'*') => comment(search),
        b'=' => search.replace(at..at + 1, ":", Explanation::Hint("write `:`".into())),
        b'"' | b'[' | b'{' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n' if end < at => {
            search.insert(
                end,
                ",",
                Explanation::Cause(end..end, "a comma is missing".into(), "add `,`".into()),
            );
            search.insert(end, ":", Explanation::Hint("add `:` after the key".into()));
        }
        _ => {}
    }
}

/// Suggests deleting a `//` or `/* */` comment, which DJON allows but JSON does not.
fn comment(search: &mut RepairSearch<'_>) {
    let (at, text) = (search.error_span.start, search.text);
    let end = match search.byte(at + 1) {
        b'*' => memchr::memmem::find(&text[at + 2..], b"*/").map(|length| at + length + 4),
        _ => Some(search.find(at, b"")),
    };
    let Some(end) = end else { return };
    let hint =
        "JSON has no comments: delete it, or read the file as DJON (`--from djon`, `Format::Djon`)";
    let explanation = Explanation::Cause(at..at + 2, "a comment is not JSON".into(), hint.into());
    search.replace(at..end, &"\n".repeat(search.tree.line_feeds(at..end)), explanation);
}

/// Does nothing, since JSON has only the warnings that all formats share.
pub(crate) fn lint(_: &Tree<'_>, _: &mut Warnings) {}
