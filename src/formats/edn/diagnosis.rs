//! The syntax error repairs and the warnings that are specific to edn.

use alloc::vec::Vec;
use core::ops::Range;

use super::EDITING;
use crate::diagnose::lints::warning;
use crate::diagnose::{DiagnosisRules, Explanation, RepairSearch, Warnings};
use crate::error::{RedactableMessage, WarningKind, quote};
use crate::syntax::{Element, Kind, Tree};
use crate::text::kind::{Atom, Shape};
use crate::text::look_alike::LookAlike;
use crate::text::name::is_edn_space;

pub(super) const DIALECT: DiagnosisRules = DiagnosisRules {
    error_advisor: &super::ERROR_ADVISOR,
    editing: &EDITING,
    comment: Some(";"),
    repairs,
};
pub(crate) const CHECK_RULES: &DiagnosisRules = &DIALECT;

fn repairs(search: &mut RepairSearch<'_>) {
    strange_names(search);
    signs(search);
    shifted_pairs(search);
    let first = search.tree.tokens().find(|token| !token.kind.is_extra());
    let first = first.map_or(&[][..], |first| search.tree.spelling(first));
    // Do not suggest a stream for map entries that lack their braces or follow an extra `}`.
    let has_keys =
        search.byte(search.unparsed_start) == b':' || matches!(first, [b':', ..] | [.., b':']);
    if search.error_span.start == search.unparsed_start
        && !has_keys
        && !search.options.several_roots
    {
        let mut options = search.options.clone();
        options.several_roots = true;
        if search.parses_with(&options) {
            let hint = "a document is one element; read several as a stream (`--stream`)";
            search.replace(
                search.unparsed_start..search.text.len(),
                "",
                Explanation::Hint(hint.into()),
            );
        }
    }
}

/// Returns the first invisible or look-alike character of `token` and its span, if that is a name.
fn strange_in_name(tree: &Tree<'_>, token: &Element) -> Option<(Range<usize>, LookAlike)> {
    let spelling = tree.spelling(token);
    let is_name = match token.kind {
        Kind::Scalar | Kind::Key(_) => !matches!(spelling, [b'"' | b'\\' | b'#', ..]),
        kind => matches!(kind, Kind::Tag | Kind::Open),
    };
    let name = is_name.then(|| str::from_utf8(spelling).ok())??.split(is_edn_space).next()?;
    let (at, look_alike) = LookAlike::find(name)?;
    Some((token.start() + at..token.start() + at + look_alike.len(), look_alike))
}

/// Suggests replacing look-alike characters in names. A no-break space joins two elements into one,
/// and typographic quotes split a string into several.
fn strange_names(search: &mut RepairSearch<'_>) {
    let tree = search.tree;
    // The key that lacks its value has no token.
    let unparsed = str::from_utf8(
        &search.text[search.unparsed_start..search.error_span.start.max(search.unparsed_start)],
    );
    let last = unparsed.ok().and_then(LookAlike::find);
    let last = last.map(|(at, look_alike)| {
        (search.unparsed_start + at..search.unparsed_start + at + look_alike.len(), look_alike)
    });
    let earlier = tree.tokens().rev().filter_map(|token| strange_in_name(tree, token)).take(4);
    for (span, look_alike) in last.into_iter().chain(earlier) {
        let message = format!("{look_alike} is read as part of a name");
        search.replace_lookalikes(
            span.start,
            Explanation::Cause(span, message.into(), look_alike.hint().into()),
        );
    }
}

/// Suggests removing `:` or `=` between keys and their values.
fn signs(search: &mut RepairSearch<'_>) {
    let hint = || "nothing but space stands between a key and its value: `{:port 80}`".into();
    let (tree, error_span) = (search.tree, search.error_span.clone());
    if search.text[error_span.clone()] == *b":" {
        search.replace(error_span, " ", Explanation::Hint(hint()));
    }
    let signs = tree.tokens().filter(|token| tree.spelling(token) == b"=");
    let edits = Vec::from_iter(signs.map(|sign| (sign.span(), "".into())));
    if let Some((first, _)) = edits.first() {
        let explanation =
            Explanation::Cause(first.clone(), "`=` is read as a symbol".into(), hint());
        search.suggest(edits, explanation);
    }
}

/// Suggests repairs for a map with an odd number of elements. After a missing or extra element,
/// every key is parsed as a value.
fn shifted_pairs(search: &mut RepairSearch<'_>) {
    let tree = search.tree;
    if search.byte(search.error_span.start) != b'}' {
        return;
    }
    // Collect the map's direct elements in reverse, each as its first token and its end offset.
    let (mut elements, mut depth, mut end) = (Vec::<(&Element, usize)>::new(), 0usize, 0);
    for token in tree.tokens().rev().filter(|token| !token.kind.is_extra()) {
        match token.kind {
            Kind::Separator | Kind::OtherTrivia => continue,
            Kind::Open if depth == 0 => break,
            Kind::Open => depth -= 1,
            Kind::Unparsed if token.start() == search.error_span.start => continue,
            Kind::Unparsed => end = search.find(token.start(), b" \t,;}"),
            Kind::Tag if depth == 0 => drop(elements.pop()),
            _ if depth == 0 => end = token.end(),
            _ => {}
        }
        depth += usize::from(token.kind == Kind::Close);
        elements.extend((depth == 0).then_some((token, end)));
    }
    elements.reverse();
    let initial = elements.first().map(|(first, _)| tree.text[first.start()]);
    let looks_like_key = |token: &Element| Some(tree.text[token.start()]) == initial;
    for (index, &(key, end)) in elements.iter().enumerate().step_by(2) {
        let next = elements.get(index + 1).map(|(next, _)| next);
        if !search.has_room()
            || next.is_some_and(|next| !looks_like_key(next) || !tree.starts_line(next.start()))
        {
            continue;
        }
        let before = index.checked_sub(1).map(|before| elements[before].0.start());
        if let Some(start) =
            before.filter(|&start| !looks_like_key(key) && tree.line_feeds(start..end) == 0)
        {
            search.suggest_quotes(start..end);
        }
        search.suggest_missing_value(key.start()..end);
    }
}

pub(crate) fn lint(tree: &Tree<'_>, warnings: &mut Warnings) {
    for (span, look_alike) in tree.tokens().filter_map(|token| strange_in_name(tree, token)) {
        let message = format!("{look_alike} is part of this name");
        let hint = format!("if that is not meant, {}", look_alike.hint());
        warnings.push(warning(
            WarningKind::StrangeCharacter,
            span,
            message,
            RedactableMessage::without_input(hint),
        ));
    }
    // A list that starts with a symbol is probably code, where a name such as `None` may be
    // defined.
    let mut lists = 0..0;
    for element in tree.elements() {
        let spelling = if element.kind.is_token() { tree.spelling(element) } else { b"" };
        let (message, meant) = match (element.kind, spelling) {
            (Kind::Collection(Shape::List), _) if element.start() >= lists.end => {
                let head = tree.tokens_in(element.start() + 1..element.end()).next();
                let is_call = head
                    .is_some_and(|head| head.kind == Kind::Scalar && is_name(tree.spelling(head)));
                lists = if is_call { element.span() } else { lists };
                continue;
            }
            _ if lists.contains(&element.start()) => continue,
            (Kind::Scalar, _) => match edn_spelling(spelling) {
                Some(word) => ("is a symbol, not edn's", word.into()),
                None => continue,
            },
            (Kind::Key(Atom::Symbol | Atom::Keyword), [name @ .., b':']) => {
                let name = str::from_utf8(name).unwrap_or_default().trim_start_matches(':');
                ("has a colon in its name, unlike the keyword", format!(":{}", quote(name)))
            }
            _ => continue,
        };
        let spelling = quote(str::from_utf8(spelling).unwrap_or_default());
        let words = RedactableMessage::with_fallback(
            format!("`{spelling}` {message} `{meant}`"),
            "this is another format's spelling".into(),
        );
        warnings.push(warning(
            WarningKind::ForeignSpelling,
            element.span(),
            words,
            format!("write `{meant}`"),
        ));
    }
}

fn is_name(spelling: &[u8]) -> bool {
    !matches!(
        spelling,
        [b'0'..=b'9' | b'"' | b':' | b'\\' | b'#', ..] | b"nil" | b"true" | b"false"
    ) && edn_spelling(spelling).is_none()
}

/// Returns edn's spelling of another language's null or boolean.
fn edn_spelling(symbol: &[u8]) -> Option<&'static str> {
    match symbol {
        b"null" | b"Null" | b"NULL" | b"None" => Some("nil"),
        b"True" | b"TRUE" => Some("true"),
        b"False" | b"FALSE" => Some("false"),
        _ => None,
    }
}
