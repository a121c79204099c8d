//! The warnings that are specific to DJON.

use super::EDITING;
use super::reader::IN_WORD;
use super::string::{opening_quote, swallowed_syntax};
use crate::diagnose::lints::{foreign_comments, strange_edges, warning};
use crate::diagnose::{DiagnosisRules, Warnings};
use crate::error::{RedactableMessage, WarningKind};
use crate::syntax::{Kind, Tree};
use crate::text::escape;

pub(super) const DIALECT: DiagnosisRules = DiagnosisRules {
    error_advisor: &super::ERROR_ADVISOR,
    editing: &EDITING,
    comment: Some("//"),
    repairs: |_| {},
};
pub(crate) const CHECK_RULES: &DiagnosisRules = &DIALECT;

pub(crate) fn lint(tree: &Tree<'_>, warnings: &mut Warnings) {
    strange_edges(tree, warnings);
    foreign_comments(tree, "start a comment with `//`, or put the text in quotes", warnings);
    greedy_strings(tree, warnings);
    swallowed_entries(tree, warnings);
    leading_line_breaks(tree, warnings);
    dropped_backslashes(tree, warnings);
}

/// Warns about a naked string that includes what looks like a comment or other syntax.
fn greedy_strings(tree: &Tree<'_>, warnings: &mut Warnings) {
    for token in tree.tokens().filter(|token| token.kind == Kind::Naked) {
        let Some((at, what)) = swallowed_syntax(tree.spelling(token)) else { continue };
        let message =
            format!("a naked string runs to the end of its line, so this {what} is part of it");
        let hint = "put the string in quotes, to show where it ends";
        warnings.push(warning(
            WarningKind::GreedyString,
            token.start() + at..token.end(),
            message,
            hint,
        ));
    }
}

/// Warns when a key has no value on its line, so that what looks like the next entry becomes its
/// value.
fn swallowed_entries(tree: &Tree<'_>, warnings: &mut Warnings) {
    for token in tree.tokens().filter(|token| token.kind == Kind::Naked) {
        let before = tree
            .starts_line(token.start())
            .then(|| tree.tokens_in(0..token.start()).rfind(|before| !before.kind.is_comment()));
        let Some(sign) =
            before.flatten().filter(|it| matches!(it.kind, Kind::KeyValueSeparator | Kind::Key(_)))
        else {
            continue;
        };
        let text = tree.spelling(token);
        let key = text.iter().take_while(|&&byte| IN_WORD[usize::from(byte)]).count();
        let is_entry = match text[key..].trim_ascii_start() {
            [b'=', ..] => true,
            // Prose and URLs have colons too.
            [b':', b'/', b'/', ..] => false,
            [b':', ..] => tree.spelling(sign) == b":",
            _ => false,
        };
        if is_entry {
            let message = "the key above has no value on its line, so this whole line is its value";
            let hint = "give that key a value, in quotes if it starts with `//`; or put this line in quotes";
            warnings.push(warning(WarningKind::GreedyString, token.span(), message, hint));
        }
    }
}

/// Warns about a raw string that starts with CRLF, which is kept although a leading LF is dropped.
fn leading_line_breaks(tree: &Tree<'_>, warnings: &mut Warnings) {
    for token in tree.tokens().filter(|token| matches!(token.kind, Kind::Scalar | Kind::Key(_))) {
        let [b'`', ..] = tree.spelling(token) else { continue };
        let quote = opening_quote(tree.text, token.start());
        if tree.text[quote.end..].starts_with(b"\r\n") {
            let message =
                "this raw string starts with CRLF, which stays in it although LF would be dropped";
            let hint =
                "save the file with LF line ends, or start the text right after the backtick";
            warnings.push(warning(WarningKind::LeadingLineBreak, quote, message, hint));
        }
    }
}

/// Warns about a backslash before a letter that is not an escape, as in `"C:\data"`.
fn dropped_backslashes(tree: &Tree<'_>, warnings: &mut Warnings) {
    for token in tree.tokens().filter(|token| matches!(token.kind, Kind::Scalar | Kind::Key(_))) {
        let spelling @ [b'"' | b'\'', ..] = tree.spelling(token) else { continue };
        let mut bytes = spelling.iter().enumerate();
        // One warning per string is enough, since the same fix applies to every backslash in it.
        while let Some(((at, _), (_, &letter))) =
            bytes.find(|(_, byte)| **byte == b'\\').zip(bytes.next())
        {
            if letter.is_ascii_alphabetic() && letter != b'u' && escape::control(letter).is_none() {
                let message = RedactableMessage::with_fallback(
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
