//! Repairs for runaway strings. A string that is missing a quote runs on to the next quote in the
//! text, which was meant to open another string.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Explanation, RepairSearch};
use crate::error::RedactableMessage;
use crate::syntax::{Element, Family, Kind, Tree};

pub(super) const RUNAWAY: &str = "this string is not closed on its line";

/// The most positions on a line to try for the closing quote.
const MAX_POSITIONS: usize = 10;

fn is_quoted(tree: &Tree<'_>, token: &Element) -> bool {
    tree.editing.family != Family::Bracketed
        && matches!(token.kind, Kind::Scalar | Kind::Key(_))
        && matches!(tree.spelling(token), [first @ (b'"' | b'\'' | b'`'), .., last] if first == last)
}

/// Returns `true` if the closing quote of `token` looks like an opening quote: text follows it
/// directly, and the token spans lines or has whitespace or punctuation before that quote. If a
/// delimiter follows the quote instead, both signs are required.
pub(super) fn is_runaway(tree: &Tree<'_>, token: &Element) -> bool {
    let Some(next) = tree.text.get(token.end()).filter(|_| is_quoted(tree, token)) else {
        return false;
    };
    let is_long = tree.line_feeds(token.span()) > 0;
    let has_gap = b" \t([{:=,".contains(&tree.text[token.end() - 2]);
    match next {
        b'\n' | b'\r' => false,
        b' ' | b'\t' | b',' | b')' | b']' | b'}' | b';' | b':' | b'=' | b'.' => {
            is_long && has_gap && !tree.starts_line(token.end() - 1)
        }
        _ => is_long || has_gap,
    }
}

/// Suggests quotes for the strings that may be missing one. Returns the span of the opening quote
/// of a string that is certainly a runaway.
pub(super) fn suggest(search: &mut RepairSearch<'_>) -> Option<Range<usize>> {
    let (tree, text) = (search.tree, search.text);
    if tree.editing.family == Family::Bracketed {
        return None;
    }
    let mut runaways = tree.tokens().filter(|token| is_runaway(tree, token)).map(Element::span);
    let runaway = runaways.next();
    // The string in which parsing stopped has no token.
    let related = tree.error.as_ref().and_then(|error| error.related()).map(|opener| opener.start);
    let start = related.filter(|&at| at >= search.unparsed_start).unwrap_or_else(|| {
        let skipped =
            text[search.unparsed_start..].iter().take_while(|byte| b", \t\r\n:=".contains(byte));
        search.unparsed_start + skipped.count()
    });
    let open = matches!(search.byte(start), b'"' | b'\'' | b'`').then_some(start..text.len());
    let spans_lines =
        |token: &&Element| is_quoted(tree, token) && tree.line_feeds(token.span()) > 0;
    let long = tree.tokens().rev().filter(spans_lines).take(2).map(Element::span);
    for string in
        Vec::from_iter(runaway.iter().cloned().chain(open).chain(runaways.take(2)).chain(long))
    {
        search.close_string(string);
    }
    let is_certain = |string: &Range<usize>| {
        tree.line_feeds(string.clone()) > 0 && text[string.end].is_ascii_alphanumeric()
    };
    let runaway = runaway.filter(is_certain);
    runaway.map(|string| string.start..string.start + 1)
}

impl RepairSearch<'_> {
    /// Suggests positions on the first line of `string` for its missing quote.
    fn close_string(&mut self, string: Range<usize>) {
        let (open, text) = (string.start, self.text);
        let quote = match text[open] {
            b'"' => "\"",
            b'\'' => "'",
            _ => "`",
        };
        let end = self.find(open + 1, b"").min(string.end);
        let is_position = |&at: &usize| {
            !text[at - 1].is_ascii_whitespace() && (at == end || b" \t,:=)]}".contains(&text[at]))
        };
        let body = self.trim_end(open..end, b",)]}").end.max(open + 1);
        let positions = (body..=end).chain((open + 1..body).rev()).filter(is_position);
        // A quote directly after text may be a closing quote whose opening quote is missing.
        let word = text[..open].iter().rposition(|byte| b" \t\n([{:=,".contains(byte));
        if let Some(at) = word
            .map(|before| before + 1)
            .filter(|&at| at < open && !text[at..open].contains(&text[open]))
        {
            let hint = RedactableMessage::without_input(format!("add the `{quote}` that opens it"));
            self.insert(
                at,
                quote,
                Explanation::LikelyCause(
                    at..open + 1,
                    "this string has no opening quote".into(),
                    hint,
                ),
            );
        }
        for at in positions.take(MAX_POSITIONS) {
            let hint =
                RedactableMessage::without_input(format!("add the `{quote}` that closes it"));
            self.insert(at, quote, Explanation::LikelyCause(open..at, RUNAWAY.into(), hint));
        }
    }
}
