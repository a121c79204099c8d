//! Strings that have lost a quote, and so run on to the next one.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Search, Slip};
use crate::error::Words;
use crate::syntax::{Element, Family, Kind, Tree};

pub(super) const RUNAWAY: &str = "this string is not closed on its line";

/// How many places on a line are tried for the closing quote.
const PLACES: usize = 10;

fn is_quoted(tree: &Tree<'_>, token: &Element) -> bool {
    tree.editing.family != Family::Bracketed
        && matches!(token.kind, Kind::Scalar | Kind::Key(_))
        && matches!(tree.spelling(token), [first @ (b'"' | b'\'' | b'`'), .., last] if first == last)
}

/// Whether the quote that closes a token looks like one that opens a string: text follows at once, and
/// the token spans lines or has a gap before that quote.
pub(super) fn has_run_away(tree: &Tree<'_>, token: &Element) -> bool {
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

/// Suggests quotes for the strings that may have lost one, and gives the opener of one that surely has.
pub(super) fn suggest(search: &mut Search<'_>) -> Option<Range<usize>> {
    let (tree, text) = (search.tree, search.text);
    if tree.editing.family == Family::Bracketed {
        return None;
    }
    let mut runaways = tree.tokens().filter(|token| has_run_away(tree, token)).map(Element::span);
    let runaway = runaways.next();
    // The string that reading stopped in has no token.
    let related = tree.error.as_ref().and_then(|error| error.related()).map(|opener| opener.start);
    let start = related.filter(|&at| at >= search.rest).unwrap_or_else(|| {
        let skipped = text[search.rest..].iter().take_while(|byte| b", \t\r\n:=".contains(byte));
        search.rest + skipped.count()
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
    let is_sure = |string: &Range<usize>| {
        tree.line_feeds(string.clone()) > 0 && text[string.end].is_ascii_alphanumeric()
    };
    let runaway = runaway.filter(is_sure);
    runaway.map(|string| string.start..string.start + 1)
}

impl Search<'_> {
    fn close_string(&mut self, string: Range<usize>) {
        let (open, text) = (string.start, self.text);
        let quote = match text[open] {
            b'"' => "\"",
            b'\'' => "'",
            _ => "`",
        };
        let end = self.find(open + 1, b"").min(string.end);
        let is_place = |&at: &usize| {
            !text[at - 1].is_ascii_whitespace() && (at == end || b" \t,:=)]}".contains(&text[at]))
        };
        let body = self.trim_end(open..end, b",)]}").end.max(open + 1);
        let places = (body..=end).chain((open + 1..body).rev()).filter(is_place);
        // A quote that follows text at once may be one that closes, and has lost its opener.
        let word = text[..open].iter().rposition(|byte| b" \t\n([{:=,".contains(byte));
        if let Some(at) = word
            .map(|before| before + 1)
            .filter(|&at| at < open && !text[at..open].contains(&text[open]))
        {
            let hint = Words::own(format!("add the `{quote}` that opens it"));
            self.insert(
                at,
                quote,
                Slip::Layout(at..open + 1, "this string has no opening quote".into(), hint),
            );
        }
        for at in places.take(PLACES) {
            let hint = Words::own(format!("add the `{quote}` that closes it"));
            self.insert(at, quote, Slip::Layout(open..at, RUNAWAY.into(), hint));
        }
    }
}
