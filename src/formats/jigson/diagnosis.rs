//! The syntax error repairs and the warnings that are specific to JIGSon.

use alloc::string::String;

use super::EDITING;
use crate::diagnose::lints::{each_collection, warning};
use crate::diagnose::{DiagnosisRules, Explanation, RepairSearch, Warnings};
use crate::error::WarningKind;
use crate::syntax::Tree;
use crate::text::escape;

pub(super) const DIALECT: DiagnosisRules = DiagnosisRules {
    error_advisor: &super::ERROR_ADVISOR,
    editing: &EDITING,
    comment: Some("#"),
    repairs,
};
pub(crate) const CHECK_RULES: &DiagnosisRules = &DIALECT;

fn repairs(search: &mut RepairSearch<'_>) {
    triple_quotes(search);
    unspaced_operator(search);
}

/// Suggests a string in place of `"""text"""`, which is a comment. The comment is in the entry that
/// failed, or in the previous entry, which then took the failed text as its value.
fn triple_quotes(search: &mut RepairSearch<'_>) {
    let (text, error_span) = (search.text, search.error_span.start);
    let from = search
        .tree
        .line_start(search.tree.token_before(search.unparsed_start).map_or(0, |last| last.start()));
    let mut quotes = memchr::memmem::find_iter(&text[from..], b"\"\"\"").map(|at| from + at);
    while let Some((open, close)) =
        quotes.next().filter(|&open| open <= error_span && search.has_room()).zip(quotes.next())
    {
        let content = String::from_utf8_lossy(&text[open + 3..close]);
        let string = escape::to_json(&content).replace("\\n", "\n");
        let message = "triple quotes make a comment, not a string";
        let hint = "a string has one `\"` at each end, and may span lines";
        search.replace(
            open..close + 3,
            &string,
            Explanation::Cause(open..close + 3, message.into(), hint.into()),
        );
    }
}

/// Suggests spaces around the operator in `1+2`. With more than one operator, as in a date, the
/// word is assumed to be unquoted text and nothing is suggested.
fn unspaced_operator(search: &mut RepairSearch<'_>) {
    let is_part = |byte: &&u8| byte.is_ascii_digit() || b".+-*/".contains(byte);
    let (before, after) = search.text.split_at(search.error_span.start);
    let start = before.len() - before.iter().rev().take_while(is_part).count();
    let word = &search.text[start..before.len() + after.iter().take_while(is_part).count()];
    let is_comment = |at: usize| word.get(at + 1) == Some(&b'*') || word[..at].ends_with(b"*");
    let follows_number = |at: usize| {
        matches!(search.text[..start + at].trim_ascii_end(), [.., b'0'..=b'9' | b')' | b'/'])
    };
    let mut signs = (0..word.len()).filter(|&at| {
        b"+-/".contains(&word[at]) && follows_number(at) && !(word[at] == b'/' && is_comment(at))
    });
    if let (Some(sign), None) = (signs.next(), signs.next()) {
        let hint = "in a calculation, put a space on each side of the operator; text goes in double quotes";
        let spaced = format!(" {} ", char::from(word[sign]));
        search.replace(start + sign..start + sign + 1, &spaced, Explanation::Hint(hint.into()));
    }
}

/// Warns about an entry whose line starts with `;`, which is a separator and not a comment marker.
/// The separator-first style is exempt: there each entry is aligned with the first, which has no
/// `;`.
pub(crate) fn lint(tree: &Tree<'_>, warnings: &mut Warnings) {
    if !tree.tokens().any(|token| tree.spelling(token) == b";") {
        return;
    }
    let column = |at: usize| at - tree.line_start(at);
    let leading_semicolon = |at: usize| {
        let length = tree.text[..at].iter().rev().take_while(|byte| b"; \t".contains(byte)).count();
        let offset = memchr::memchr(b';', &tree.text[at - length..at])?;
        tree.starts_line(at - length).then_some(at - length + offset)
    };
    each_collection(tree, &mut |parent| {
        let mut starts = tree.entries(parent).map(|entry| entry.span.start).peekable();
        let aligned = starts.peek().copied().filter(|&at| leading_semicolon(at).is_none());
        for start in starts {
            if let Some(at) = leading_semicolon(start)
                && aligned.is_none_or(|first| column(first) != column(start))
            {
                let message = "`;` does not start a comment here, so this line is read as data";
                let hint = "start a comment with `#`, or delete the `;`";
                warnings.push(warning(WarningKind::ForeignComment, at..at + 1, message, hint));
            }
        }
    });
}
