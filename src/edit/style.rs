//! Detects the style of a whole text. New text follows it where its own collection has no entry to
//! copy from.

use alloc::vec::Vec;

use super::context::{EditContext, TextEdit};
use super::path::item;
use crate::Value;
use crate::syntax::{Family, Kind, Tree, ValueForm, ValueView};
use crate::text::escape::to_json;

pub(super) struct TextStyle<'a> {
    pub(super) line_break: &'static [u8],
    /// One level of indentation.
    pub(super) indent_unit: &'a [u8],
    /// Whether there are spaces around signs and separators.
    pub(super) is_spaced: bool,
    pub(super) has_naked_strings: bool,
    pub(super) punctuation: Punctuation,
}

/// How the punctuation of a DJON or JIGSon text differs from what the format's serializer writes.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) struct Punctuation {
    /// Whether the text is JSON, except for comments and trailing commas.
    pub(super) is_json: bool,
    pub(super) quotes_keys: bool,
    /// Whether a map's entries have commas when they are on separate lines.
    pub(super) has_commas: bool,
    pub(super) sign: Option<&'static str>,
}

impl<'a> TextStyle<'a> {
    /// Detects the style of `tree`. `is_root_new` means that the editor has just added the root
    /// `{}`, which must not make the text count as JSON.
    pub(super) fn of(tree: &Tree<'a>, is_root_new: bool) -> Self {
        let line_break = tree.line_break();
        let is_spaced = tree.tokens().any(|token| match token.kind {
            Kind::Separator | Kind::KeyValueSeparator => tree.text.get(token.end()) == Some(&b' '),
            Kind::Open => tree.text[..token.start()].ends_with(b" "),
            _ => false,
        });
        let may_vary =
            tree.editing.family == Family::Braced && !tree.editing.needs_commas && !is_root_new;
        let punctuation =
            if may_vary { Punctuation::of(tree, is_spaced) } else { Punctuation::default() };
        // Some parsers treat the carriage return of CRLF as part of a naked string.
        let has_naked_strings = line_break == b"\n" && tree.has(Kind::Naked);
        Self {
            line_break,
            indent_unit: tree.indent_unit(),
            is_spaced,
            has_naked_strings,
            punctuation,
        }
    }
}

impl Punctuation {
    fn of(tree: &Tree<'_>, is_spaced: bool) -> Self {
        // Each is the number of tokens that follow the convention, minus the number that do not.
        let (mut quotes, mut colons, mut commas) = (0i64, 0i64, 0i64);
        let vote = |is_for: bool| if is_for { 1 } else { -1 };
        let mut is_json = !tree.has_no_value() && !matches!(tree.root().form, ValueForm::Bare(_));
        // The last token that is not a comment, and the offset at which the last value ended.
        let (mut previous, mut value_end) = (Kind::Open, 0);
        for token in tree.tokens() {
            let (kind, spelling) = (token.kind, tree.spelling(token));
            is_json &= match kind {
                Kind::Key(_) => spelling.starts_with(b"\""),
                Kind::KeyValueSeparator => spelling == b":",
                Kind::Separator => spelling == b",",
                Kind::Scalar => !spelling.starts_with(b"'") && !spelling.starts_with(b"`"),
                Kind::LineComment | Kind::BlockComment => spelling.starts_with(b"/"),
                _ => matches!(kind, Kind::Open | Kind::Close | Kind::OtherTrivia),
            };
            match kind {
                Kind::Key(_) => quotes += vote(spelling.starts_with(b"\"")),
                Kind::KeyValueSeparator => colons += vote(spelling == b":"),
                _ if kind.is_extra() || kind == Kind::OtherTrivia => continue,
                _ => {}
            }
            if matches!(
                kind,
                Kind::Key(_) | Kind::Open | Kind::Scalar | Kind::Naked | Kind::Reference
            ) {
                is_json &=
                    matches!(previous, Kind::Open | Kind::KeyValueSeparator | Kind::Separator);
                let follows_entry = matches!(
                    previous,
                    Kind::Separator | Kind::Close | Kind::Scalar | Kind::Naked | Kind::Reference
                );
                // A long array may be wrapped with commas in any style, so only count the commas
                // before keys.
                if matches!(kind, Kind::Key(_))
                    && follows_entry
                    && tree.text[value_end..token.start()].contains(&b'\n')
                {
                    commas += vote(previous == Kind::Separator);
                }
            }
            (previous, value_end) =
                (kind, if kind == Kind::Separator { value_end } else { token.end() });
        }
        let signs = if is_json || colons > 0 { [":", ": "] } else { ["=", " = "] };
        let is_usual = colons == 0 && !is_json || tree.editing.sign.contains(signs[0]);
        let sign = (!is_usual).then_some(signs[usize::from(is_spaced || colons == 0)]);
        Self {
            is_json,
            quotes_keys: is_json || quotes > 0,
            has_commas: is_json || commas > 0,
            sign,
        }
    }

    /// Adds the edits that apply this punctuation to `node`, which is the serializer's output for
    /// `value`.
    pub(super) fn apply(
        self,
        written: &EditContext<'_>,
        node: &ValueView,
        value: &Value,
        text_edits: &mut Vec<TextEdit>,
    ) {
        match value {
            Value::String(text) if self.is_json => {
                return text_edits.push((node.span.clone(), to_json(text).into()));
            }
            _ if !node.has_entries => return,
            _ => {}
        }
        let parent = written.parent(node);
        for (index, entry) in written.entries(&parent).enumerate() {
            let key = written.key(&entry, 0);
            if let Some(Value::String(key)) = &key {
                text_edits.extend(
                    self.quotes_keys.then(|| (entry.key_span.clone(), to_json(key).into())),
                );
                text_edits.extend(
                    self.sign.map(|sign| (entry.key_span.end..entry.value.span.start, sign.into())),
                );
            }
            let inner = key.map_or_else(|| item(value, index), |key| value.get(&key));
            inner
                .into_iter()
                .for_each(|inner| self.apply(written, &entry.value, inner, text_edits));
            let lacks_comma = index + 1 < parent.len()
                && written.separator_in(written.gap(&parent, index + 1)).is_none();
            if self.has_commas && lacks_comma && !written.follows_line_end(entry.span.end) {
                text_edits.push((entry.span.end..entry.span.end, b",".into()));
            }
        }
    }
}
