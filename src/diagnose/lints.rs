//! The warnings that the tree of a well-formed text tells, as far as formats share them.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::conflict;
use crate::error::{Error, ErrorKind, Warning, WarningKind, Words, quote};
use crate::syntax::{Element, Family, Kind, Parent, Tree};
use crate::text::kind::Shape;
use crate::text::name::comment_marker;
use crate::text::order::sort_by;
use crate::text::seen::{Class, Seen};
use crate::text::strange::Strange;

/// Adds a format's warnings, in any order. Their paths and lines are found later.
pub(crate) type Lint = fn(&Tree<'_>, &mut Vec<Warning>);

pub(crate) fn warning(
    kind: WarningKind,
    span: Range<usize>,
    message: impl Into<Words>,
    hint: impl Into<Words>,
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
        .then(|| warning(WarningKind::ConflictMarker, marker, message, conflict::CURE))
}

/// Returns the warning for an unquoted token that starts with another format's comment marker, and
/// whether a space follows the marker.
pub(crate) fn foreign_comment(
    tree: &Tree<'_>,
    token: &Element,
    hint: &'static str,
) -> Option<(Warning, bool)> {
    let (marker, is_spaced) = comment_marker(str::from_utf8(tree.spelling(token)).ok()?)?;
    let message =
        Words::own(format!("`{marker}` does not start a comment here, so this is read as data"));
    (!is_quoted(tree, token) && tree.line_feeds(token.span()) == 0)
        .then(|| (warning(WarningKind::ForeignComment, token.span(), message, hint), is_spaced))
}

/// Warns about each entry that starts with another format's comment marker. Without a space after the
/// marker, the entry must stand among others that have none.
pub(crate) fn foreign_comments(tree: &Tree<'_>, hint: &'static str, warnings: &mut Vec<Warning>) {
    let may_be_marked = |token: &Element| {
        matches!(token.kind, Kind::Key(_) | Kind::Naked)
            && b"#;/-".contains(&tree.text[token.start()])
    };
    if !tree.tokens().any(may_be_marked) {
        return;
    }
    each_collection(tree, &mut |parent| {
        let firsts = tree.entries(parent).filter_map(|entry| tree.tokens_in(entry.span).next());
        let marked = firsts.filter(|first| may_be_marked(first));
        let marked = Vec::from_iter(marked.filter_map(|first| foreign_comment(tree, first, hint)));
        let has_plain_entries = marked.len() < parent.len();
        let likely = marked.into_iter().filter(|&(_, is_spaced)| is_spaced || has_plain_entries);
        warnings.extend(likely.map(|(warning, _)| warning));
    });
}

fn each_collection(tree: &Tree<'_>, visit: &mut dyn FnMut(&Parent)) {
    let mut todo = vec![tree.root()];
    while let Some(node) = todo.pop() {
        let parent = tree.parent(&node);
        todo.extend(
            tree.entries(&parent).map(|entry| entry.value).filter(|value| value.has_entries),
        );
        visit(&parent);
    }
}

/// Warns of a strange character at an edge of a key, or of text that has no quotes.
pub(crate) fn strange_edges(tree: &Tree<'_>, warnings: &mut Vec<Warning>) {
    let is_text =
        |token: &&Element| matches!(token.kind, Kind::Key(_) | Kind::Scalar | Kind::Naked);
    for token in tree.tokens().filter(is_text).filter(|token| !is_quoted(tree, token)) {
        // What a format trims from a key is no part of its token.
        let is_trimmed = |at: &usize| {
            !tree.text[*at].is_ascii()
                && tree.token_before(at + 1).is_some_and(|it| it.kind == Kind::Mark)
        };
        let start = (0..token.start()).rev().take_while(is_trimmed).last().unwrap_or(token.start());
        let end = (token.end()..tree.text.len())
            .take_while(is_trimmed)
            .last()
            .map_or(token.end(), |at| at + 1);
        let Ok(text) = str::from_utf8(&tree.text[start..end]) else { continue };
        let edges = text.char_indices().filter(|(_, c)| !c.is_ascii_whitespace());
        let mut edges = edges.clone().next().into_iter().chain(edges.clone().next_back());
        let is_odd = |strange: &Strange| strange.len() > 1 && strange.meant != "-";
        let Some((at, strange)) =
            edges.find_map(|(at, c)| Some((at, Strange::of(c).filter(is_odd)?)))
        else {
            continue;
        };
        let what = if matches!(token.kind, Kind::Key(_)) { "key" } else { "text" };
        let cure = match (strange.meant, tree.editing.family) {
            ("\"", Family::Bracketed) => {
                "text needs no quotes here: delete them, unless they are part of it"
            }
            _ => strange.cure(),
        };
        let span = start + at..start + at + strange.len();
        warnings.push(warning(
            WarningKind::StrangeCharacter,
            span,
            format!("{strange} is at the edge of this {what}"),
            cure,
        ));
    }
}

/// Warns of each key that makes an earlier one be lost.
pub(crate) fn repeated_keys(tree: &Tree<'_>, warnings: &mut Vec<Warning>) {
    let mentions = mentions(tree);
    each_collection(tree, &mut |parent| {
        if parent.node.shape() == Some(Shape::Map) {
            repeats_in(tree, parent, &mentions, warnings);
        }
    });
}

/// Each name in a reference, and where that is, in order.
fn mentions<'a>(tree: &Tree<'a>) -> Vec<(&'a [u8], usize)> {
    let references = tree
        .tokens()
        .filter(|token| matches!(token.kind, Kind::Reference | Kind::Splice | Kind::ComputedKey));
    let names = |token: &Element| {
        let (spelling, start) = (tree.spelling(token), token.start());
        spelling.split(|byte| b".@<\"".contains(byte)).map(move |name| (name, start))
    };
    let mut mentions = Vec::from_iter(references.flat_map(names));
    sort_by(&mut mentions, Ord::cmp);
    mentions
}

fn repeats_in(
    tree: &Tree<'_>,
    map: &Parent,
    mentions: &[(&[u8], usize)],
    warnings: &mut Vec<Warning>,
) {
    // A dotted key gives each of its beginnings too, but replaces only the whole.
    let (mut seen, mut keys) = (Seen::default(), Vec::new());
    let base = seen.base();
    for entry in tree.entries(map) {
        let mut path = Vec::new();
        for (span, name) in tree.steps(&entry) {
            let name = name.map_or("", |(_, name)| name);
            path.extend(name.bytes().chain([0xFF]));
            seen.push_copy(Class::Other, &path, keys.len());
            keys.push((
                entry.key_span.start..span.end,
                name,
                span.end == entry.key_span.end,
                entry.span.end,
            ));
        }
    }
    for (first, again) in seen.repeats(base) {
        let ((first, ..), (span, name, is_whole, end)) = (&keys[first], &keys[again]);
        // A value that a reference has taken is not lost, and an entry that is still open may have one.
        let next =
            mentions.get(mentions.partition_point(|&it| it < (name.as_bytes(), first.start)));
        let is_taken = next.is_some_and(|&(other, at)| other == name.as_bytes() && at < *end);
        if !is_whole || is_taken || tree.built_to == Some(*end) {
            continue;
        }
        let name: Cow<'_, str> = quote(name);
        let message = Words::or(
            format!("the key `{name}` is given again, so its earlier value is lost"),
            "a key is given again, so its earlier value is lost".into(),
        );
        let repeated =
            warning(WarningKind::RepeatedKey, span.clone(), message, "remove one of them");
        warnings.push(repeated.map(|report| report.with_related(first.clone(), "first given")));
    }
}
