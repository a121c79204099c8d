//! The syntax error repairs and the warnings that are specific to Djed.

use alloc::vec::Vec;
use core::ops::Range;

use super::EDITING;
use crate::diagnose::lints::{
    foreign_comment, foreign_comments, is_quoted, strange_edges, warning,
};
use crate::diagnose::{DiagnosisRules, Explanation, RepairSearch, Warnings};
use crate::error::{RedactableMessage, WarningKind};
use crate::formats::bracketed::DELIMITERS;
use crate::syntax::{Element, Kind, Tree};
use crate::text::number::parse_float;

pub(super) const DIALECT: DiagnosisRules = DiagnosisRules {
    error_advisor: &super::ERROR_ADVISOR,
    editing: &EDITING,
    comment: None,
    repairs,
};
pub(crate) const CHECK_RULES: &DiagnosisRules = &DIALECT;

/// The most quoted texts to examine, and the most closing backticks to try in each.
const MAX_CANDIDATES: usize = 3;

/// Suggests repairs for quoted text and comment markers. Quoted text closes only at a backtick
/// before a bracket, so it may close too early or run on to a later backtick.
fn repairs(search: &mut RepairSearch<'_>) {
    marked_items(search);
    let (tree, text) = (search.tree, search.text);
    let opener = |span: Range<usize>| Some(span.start + memchr::memchr(b'`', &text[span])?);
    let quoted = || {
        tree.tokens()
            .filter(|token| matches!(token.kind, Kind::Scalar | Kind::Key(_) | Kind::Literal))
    };
    let runaways = quoted().filter(|token| {
        let inside = tree.spelling(token).split(|&byte| byte == b'`').skip(1);
        inside.count() > 2 && tree.line_feeds(token.span()) > 0
    });
    let unparsed = opener(
        search.unparsed_start..search.find(search.error_span.start.max(search.unparsed_start), b""),
    );
    for open in
        runaways.take(MAX_CANDIDATES).filter_map(|token| opener(token.span())).chain(unparsed)
    {
        unclosed(search, open);
    }
    if unparsed.is_some() {
        let latest = quoted().rev().filter_map(|token| opener(token.span())).take(MAX_CANDIDATES);
        unparsed.into_iter().chain(latest).for_each(|open| short_fence(search, open));
    }
}

/// Suggests `;` in place of another format's comment marker before an item. Such a marker is parsed
/// as a key, which a sequence cannot have.
fn marked_items(search: &mut RepairSearch<'_>) {
    let keys = search.tree.tokens().rev().filter(|token| matches!(token.kind, Kind::Key(_)));
    let error_span = search.error_span.start..search.find(search.error_span.start, b"[");
    for key in [search.trim_end(error_span, b"")]
        .into_iter()
        .chain(keys.take(MAX_CANDIDATES).map(Element::span))
    {
        let marker = match &search.text[key.clone()] {
            b"//" => "//",
            b"--" => "--",
            [b'#', rest @ ..] if rest.iter().all(|&byte| byte == b'#') => "#",
            _ => continue,
        };
        let message = RedactableMessage::without_input(format!(
            "`{marker}` starts no comment here, so it is read as a key"
        ));
        let hint = "to switch an item off, start it with `;`".into();
        search.replace(key.clone(), ";", Explanation::Cause(key, message, hint));
    }
}

/// Suggests the missing `]` or closing backtick of the quoted text that opens at `open`.
fn unclosed(search: &mut RepairSearch<'_>, open: usize) {
    let text = search.text;
    let fence = text[..open].iter().rev().take_while(|&&byte| byte == b'\'').count();
    let backticks = memchr::memchr_iter(b'`', &text[open + 1..]).map(|at| open + 2 + at + fence);
    for end in backticks
        .filter(|&end| end <= text.len() && search.tree.next_line(end).is_some())
        .take(1)
        .collect::<Vec<_>>()
    {
        let explanation = Explanation::LikelyCause(
            end..end,
            "a `]` is missing after this quoted text".into(),
            "add `]`".into(),
        );
        search.insert(end, "]", explanation);
    }
    let end = search.trim_end(open..search.find(open, b""), b"]").end;
    let closer = format!("`{}", "'".repeat(fence));
    let hint = "add the backtick that closes it".into();
    search.insert(
        end,
        &closer,
        Explanation::LikelyCause(open..end, "this quoted text is not closed".into(), hint),
    );
}

/// Suggests one more apostrophe at each end of the text that opens at `open`, for each place where it
/// may have been meant to end.
fn short_fence(search: &mut RepairSearch<'_>, open: usize) {
    let text = search.text;
    let fence = text[..open].iter().rev().take_while(|&&byte| byte == b'\'').count();
    let ends = memchr::memchr_iter(b'`', &text[open + 1..]).map(|at| open + 2 + at + fence);
    let is_end = |&end: &usize| {
        text.get(end..)
            .is_some_and(|rest| matches!(rest.trim_ascii_start(), [] | [b'[' | b']', ..]))
    };
    // A backtick that closes a later quoted text is no end of this one. A fence up to there would
    // hide the brackets between them, and with them a mistake of another kind.
    let has_own_opener = |after: usize, end: usize| {
        let between = text.get(after..end - fence - 1).unwrap_or_default();
        let before = memchr::memchr(b'`', between).map(|at| &between[..at]);
        let last = before.and_then(|it| it.iter().rfind(|byte| !b"' \t\r\n".contains(byte)));
        matches!(last, Some(b'[' | b']'))
    };
    let ends = Vec::from_iter(ends.filter(is_end).take(2 * MAX_CANDIDATES + 1));
    let ends = ends.windows(2).filter(|pair| !has_own_opener(pair[0], pair[1]));
    for end in ends.map(|pair| pair[1]).take(MAX_CANDIDATES) {
        let fence = "'".repeat(fence + 1);
        let message =
            "this quoted text closes too soon, at a backtick that stands before a bracket";
        let hint =
            RedactableMessage::without_input(format!("give it a longer fence: {fence}`…`{fence}"));
        let edits = Vec::from([open, end].map(|at| (at..at, "'".into())));
        search.suggest(edits, Explanation::Cause(open..open + 1, message.into(), hint));
    }
}

pub(crate) fn lint(tree: &Tree<'_>, warnings: &mut Warnings) {
    strange_edges(tree, warnings);
    inner_carriage_returns(tree, warnings);
    foreign_comments(
        tree,
        "to switch an entry off, start it with `;`; or put the key in backticks",
        warnings,
    );
    // If a value's last line was meant as a comment, the line above it is parsed as the comment
    // instead.
    for pair in tree.elements().windows(2) {
        if (pair[0].kind, pair[1].kind) == (Kind::LineComment, Kind::Scalar) {
            let hint = "only the last line is the value: move this one up, or put it in backticks";
            warnings.extend(foreign_comment(tree, &pair[1], hint).map(|(warning, _)| warning));
        }
    }
    for boxed in tree.elements().iter().filter(|element| element.kind == Kind::BracketedScalar) {
        let mut tokens = tree.tokens_in(boxed.span());
        let (Some(open), Some(first)) = (tokens.next(), tokens.next()) else { continue };
        let value =
            tokens.find(|token| token.kind == Kind::Scalar).map(|value| tree.spelling(value));
        // A comment is assumed to be intentional if it has a marker, or precedes a number, a
        // keyword or quoted text.
        let is_prose = |text: &[u8]| {
            let is_number =
                str::from_utf8(text).is_ok_and(|text| parse_float(text, false).is_some());
            !is_number
                && !text.contains(&b'`')
                && !matches!(text, b"" | b"true" | b"false" | b"null")
        };
        let is_marked = matches!(tree.spelling(first), [b'#' | b';', ..] | [b'/', b'/', ..]);
        if open.kind == Kind::Open
            && first.kind == Kind::LineComment
            && tree.line_feeds(open.start()..first.start()) == 0
            && !is_marked
            && value.is_some_and(is_prose)
        {
            let message =
                "this line is a comment, since only the last line of unquoted text is the value";
            let hint = "put text that spans lines in backticks";
            warnings.push(warning(WarningKind::WrappedText, first.span(), message, hint));
        }
    }
}

/// Warns about a carriage return inside an unquoted key or line.
fn inner_carriage_returns(tree: &Tree<'_>, warnings: &mut Warnings) {
    for token in tree.tokens() {
        let line = match (token.kind, tree.spelling(token)) {
            (Kind::Key(_) | Kind::Scalar, line) if !is_quoted(tree, token) => line,
            (Kind::Disabled, entry) => entry[..DELIMITERS.find(entry, 0)].trim_ascii_end(),
            _ => continue,
        };
        if let Some(at) = memchr::memchr(b'\r', line).map(|at| token.start() + at) {
            let message =
                "U+000D carriage return does not end a line by itself, so it is part of this text";
            let hint = "end the line with LF, or put the text in backticks";
            warnings.push(warning(WarningKind::StrangeCharacter, at..at + 1, message, hint));
        }
    }
}
