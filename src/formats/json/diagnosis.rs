//! The slips that only JSON has.

use super::EDITING;
use crate::diagnose::{Dialect, Search, Slip, Warnings};
use crate::syntax::Tree;

pub(super) const DIALECT: Dialect =
    Dialect { examiner: &super::EXAMINER, editing: &EDITING, comment: None, repairs };
pub(crate) const CHECKED: &Dialect = &DIALECT;

fn repairs(search: &mut Search<'_>) {
    let at = search.fault.start;
    let end = search.trim_end(0..at, b"").end;
    match search.byte(at) {
        b',' => search.replace(at..at + 1, "", Slip::Habit("remove it".into())),
        b'/' if matches!(search.byte(at + 1), b'/' | b'*') => comment(search),
        b'=' => search.replace(at..at + 1, ":", Slip::Habit("write `:`".into())),
        b'"' | b'[' | b'{' | b'-' | b'0'..=b'9' | b't' | b'f' | b'n' if end < at => {
            search.insert(
                end,
                ",",
                Slip::Named(end..end, "a comma is missing".into(), "add `,`".into()),
            );
            search.insert(end, ":", Slip::Habit("add `:` after the key".into()));
        }
        _ => {}
    }
}

/// A comment of the kind that DJON reads.
fn comment(search: &mut Search<'_>) {
    let (at, text) = (search.fault.start, search.text);
    let end = match search.byte(at + 1) {
        b'*' => memchr::memmem::find(&text[at + 2..], b"*/").map(|length| at + length + 4),
        _ => Some(search.find(at, b"")),
    };
    let Some(end) = end else { return };
    let hint =
        "JSON has no comments: delete it, or read the file as DJON (`--from djon`, `Format::Djon`)";
    let slip = Slip::Named(at..at + 2, "a comment is not JSON".into(), hint.into());
    search.replace(at..end, &"\n".repeat(search.tree.line_feeds(at..end)), slip);
}

/// JSON has no warnings but those that formats share.
pub(crate) fn lint(_: &Tree<'_>, _: &mut Warnings) {}
