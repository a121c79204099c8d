//! The warnings that only DJON has.

use alloc::vec::Vec;

use super::EDITING;
use crate::diagnose::Dialect;
use crate::diagnose::lints::{repeated_keys, strange_edges, warning};
use crate::error::{Warning, WarningKind, Words};
use crate::syntax::{Kind, Tree};
use crate::text::escape;

pub(super) const DIALECT: Dialect = Dialect {
    name: "djon",
    editing: &EDITING,
    null: "null",
    comment: Some("//"),
    sample: "{ port = 80 }",
    repairs: |_| {},
};
pub(crate) const CHECKED: &Dialect = &DIALECT;

pub(crate) fn lint(tree: &Tree<'_>, warnings: &mut Vec<Warning>) {
    repeated_keys(tree, warnings);
    strange_edges(tree, warnings);
    for token in tree.tokens().filter(|token| matches!(token.kind, Kind::Scalar | Kind::Key(_))) {
        let spelling @ [b'"' | b'\'', ..] = tree.spelling(token) else { continue };
        let mut bytes = spelling.iter().enumerate();
        // One warning a string is enough, as its cure is for them all.
        while let Some(((at, _), (_, &letter))) =
            bytes.find(|(_, byte)| **byte == b'\\').zip(bytes.next())
        {
            if letter.is_ascii_alphabetic() && letter != b'u' && escape::control(letter).is_none() {
                let message = Words::or(
                    format!("`\\{}` is no escape, so the backslash is dropped", char::from(letter)),
                    "this is no escape, so the backslash is dropped".into(),
                );
                let hint = "write each backslash as two, or put the text in backticks";
                let span = token.start() + at..token.start() + at + 2;
                warnings.push(warning(WarningKind::DroppedBackslash, span, message, hint));
                break;
            }
        }
    }
}
