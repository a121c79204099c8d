//! The warnings that several formats share, found in the syntax tree of a well-formed text.

use core::ops::Range;

use super::{Warnings, conflict};
use crate::error::{Error, ErrorKind, RedactableMessage, Warning, WarningKind};
use crate::syntax::{Element, Family, Kind, Parent, Tree};
use crate::text::look_alike::LookAlike;
use crate::text::name::comment_marker;

/// Adds a format's warnings, in any order. Their key paths and line numbers are computed later.
pub(crate) type Lint = fn(&Tree<'_>, &mut Warnings);

pub(crate) fn warning(
    kind: WarningKind,
    span: Range<usize>,
    message: impl Into<RedactableMessage>,
    hint: impl Into<RedactableMessage>,
) -> Warning {
    Warning::new(kind, Error::new(ErrorKind::Custom, message).with_span(span).with_hint(hint))
}

pub(crate) fn is_quoted(tree: &Tree<'_>, token: &Element) -> bool {
    match (tree.editing.family, tree.spelling(token)) {
        (Family::Bracketed, [b'`', b'[' | b']' | b'`', ..]) if tree.editing.is_untyped => false,
        (Family::Bracketed, spelling) if !tree.editing.is_untyped => spelling.contains(&b'`'),
        (Family::Bracketed, spelling) => spelling.starts_with(b"`"),
        (_, spelling) => matches!(spelling, [b'"' | b'\'' | b'`', ..]),
    }
}

/// Returns the warning for the marker of a merge conflict, unless that is in quoted text.
pub(crate) fn conflict_marker(tree: &Tree<'_>, marker: Range<usize>) -> Option<Warning> {
    let token = tree.token_before(marker.start + 1).filter(|token| token.end() > marker.start);
    let message = "this marker of a merge conflict is read as if it were part of the file";
    (token.is_none_or(|token| token.kind == Kind::Unparsed || !is_quoted(tree, token)))
        .then(|| warning(WarningKind::ConflictMarker, marker, message, conflict::HINT))
}

/// Returns the warning for an unquoted token that starts with another format's comment marker, and
/// whether a space follows the marker.
pub(crate) fn foreign_comment(
    tree: &Tree<'_>,
    token: &Element,
    hint: &'static str,
) -> Option<(Warning, bool)> {
    let (marker, is_spaced) = comment_marker(str::from_utf8(tree.spelling(token)).ok()?)?;
    let message = RedactableMessage::without_input(format!(
        "`{marker}` does not start a comment here, so this is read as data"
    ));
    (!is_quoted(tree, token) && tree.line_feeds(token.span()) == 0)
        .then(|| (warning(WarningKind::ForeignComment, token.span(), message, hint), is_spaced))
}

/// Warns about each entry that starts with another format's comment marker. If no space follows the
/// marker, it warns only if some other entry in the collection has no marker.
pub(crate) fn foreign_comments(tree: &Tree<'_>, hint: &'static str, warnings: &mut Warnings) {
    let may_be_marked = |token: &Element| {
        matches!(token.kind, Kind::Key(_) | Kind::Naked)
            && b"#;/-".contains(&tree.text[token.start()])
    };
    if !tree.tokens().any(may_be_marked) {
        return;
    }
    each_collection(tree, &mut |parent| {
        let marked = || {
            let firsts = tree.entries(parent).filter_map(|entry| tree.tokens_in(entry.span).next());
            let firsts = firsts.filter(|first| may_be_marked(first));
            firsts.filter_map(|first| foreign_comment(tree, first, hint))
        };
        let has_plain_entries = marked().count() < parent.len();
        let likely = marked().filter(|&(_, is_spaced)| is_spaced || has_plain_entries);
        warnings.extend(likely.map(|(warning, _)| warning));
    });
}

/// Calls `visit` for the root and for every nested collection that has entries.
pub(crate) fn each_collection(tree: &Tree<'_>, visit: &mut dyn FnMut(&Parent)) {
    let mut todo = vec![tree.root()];
    while let Some(node) = todo.pop() {
        let parent = tree.parent(&node);
        todo.extend(
            tree.entries(&parent).map(|entry| entry.value).filter(|value| value.has_entries),
        );
        visit(&parent);
    }
}

/// Warns about an invisible or look-alike character at the start or end of an unquoted key or
/// value.
pub(crate) fn strange_edges(tree: &Tree<'_>, warnings: &mut Warnings) {
    let is_text =
        |token: &&Element| matches!(token.kind, Kind::Key(_) | Kind::Scalar | Kind::Naked);
    for token in tree.tokens().filter(is_text).filter(|token| !is_quoted(tree, token)) {
        // Characters that the format trims from a key lie outside the key's token.
        let is_trimmed = |at: &usize| {
            !tree.text[*at].is_ascii()
                && tree.token_before(at + 1).is_some_and(|it| it.kind == Kind::OtherTrivia)
        };
        let start = (0..token.start()).rev().take_while(is_trimmed).last().unwrap_or(token.start());
        let end = (token.end()..tree.text.len())
            .take_while(is_trimmed)
            .last()
            .map_or(token.end(), |at| at + 1);
        let Ok(text) = str::from_utf8(&tree.text[start..end]) else { continue };
        let Some((at, look_alike)) = LookAlike::at_edge(text) else { continue };
        let what = if matches!(token.kind, Kind::Key(_)) { "key" } else { "text" };
        let hint = match (look_alike.meant, tree.editing.family) {
            ("\"", Family::Bracketed) => {
                "text needs no quotes here: delete them, unless they are part of it"
            }
            _ => look_alike.hint(),
        };
        let span = start + at..start + at + look_alike.len();
        warnings.push(warning(
            WarningKind::StrangeCharacter,
            span,
            format!("{look_alike} is at the edge of this {what}"),
            hint,
        ));
    }
}
