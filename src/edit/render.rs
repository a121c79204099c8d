//! Renders new values and keys as text.
//!
//! A value is serialized with the format's own writer. The output is then parsed, and adjusted to
//! the punctuation, indentation and line endings of the document.

use alloc::vec::Vec;
use core::ops::Range;

use super::context::{EditContext, TextEdit};
use super::patch::NewValue;
use super::style::Punctuation;
use crate::error::Result;
use crate::syntax::{EntryView, Family, Kind, Parent, ValueForm, is_blank};
use crate::text::escape::to_json;
use crate::value::Map;
use crate::{ReadOptions, Value, WriteOptions};

/// The layout that the position of a new value calls for.
#[derive(Clone, Default)]
pub(super) struct Placement {
    /// The indentation of every line after the first.
    pub(super) indent: Vec<u8>,
    pub(super) pretty: bool,
    /// Whether nothing follows the value on its line, so that it may be a naked string.
    pub(super) ends_line: bool,
}

/// The text between the keys and the values of a map, such as `: ` or ` = `.
pub(super) struct SignLayout<'a> {
    text: &'a [u8],
    /// If the values are aligned: the span of the padding in `text`, and the combined width of a
    /// key and its padding.
    padding: Option<(Range<usize>, usize)>,
}

/// The options for parsing the serializer's output, which has already been checked against the
/// limits.
static WRITTEN: ReadOptions = ReadOptions::unlimited();

fn entry_of(key: &Value, value: &Value) -> Value {
    Map::from_iter([(key.clone(), value.clone())]).into()
}

impl SignLayout<'_> {
    /// Returns the sign to write after a key of the given width.
    pub(super) fn after(&self, width: usize) -> Vec<u8> {
        let Some((spaces, column)) = &self.padding else { return self.text.into() };
        let wanted = b" ".repeat(column.saturating_sub(width).max(1));
        [&self.text[..spaces.start], &wanted, &self.text[spaces.end..]].concat()
    }
}

impl<'a> EditContext<'a> {
    fn write(&self, value: &Value, pretty: bool, naked: bool) -> Result<Vec<u8>> {
        let strict = if self.family() == Family::Aligned { self.options.strict } else { !naked };
        let options =
            WriteOptions::new().pretty(pretty).strict(strict).max_depth(self.options.max_depth);
        options.to_vec(self.format, value)
    }

    /// Applies the document's punctuation to `text`, which is the serializer's output for `value`.
    fn punctuated(&self, text: Vec<u8>, value: &Value) -> Result<Vec<u8>> {
        let punctuation = self.style().punctuation;
        if punctuation == Punctuation::default() {
            return Ok(text);
        }
        let (written, mut text_edits) =
            (EditContext::new(self.format, &text, &WRITTEN)?, Vec::new());
        punctuation.apply(&written, &written.root(), value, &mut text_edits);
        Ok(written.with_edits(text_edits))
    }

    /// Returns the first entry of the root.
    pub(super) fn first_entry(&self) -> EntryView {
        self.entry(&self.parent(&self.root()), 0)
    }

    /// Returns the text of a new value. In Djed and Jevko, this excludes the value's brackets.
    pub(super) fn new_text(&self, new: &NewValue, placement: &Placement) -> Result<Vec<u8>> {
        let Some(literal) = &new.literal else { return self.value_text(&new.value, placement) };
        let ends = new.line_starts.iter().copied().chain([literal.len()]);
        let lines = [0]
            .iter()
            .chain(&new.line_starts)
            .zip(ends)
            .map(|(&start, end)| &literal.as_bytes()[start..end]);
        Ok(Vec::from_iter(lines).join(&placement.indent[..]))
    }

    pub(super) fn value_text(&self, value: &Value, placement: &Placement) -> Result<Vec<u8>> {
        if self.family() == Family::Aligned {
            return self.root_text(value, placement);
        }
        let naked =
            self.style().has_naked_strings && (placement.ends_line || value.as_bytes().is_none());
        let entry = entry_of(&"k".into(), value);
        let mut text = self.punctuated(self.write(&entry, placement.pretty, naked)?, &entry)?;
        if !placement.pretty && self.family() == Family::Braced && self.style().is_spaced {
            text = EditContext::new(self.format, &text, &WRITTEN)?.reformatted()?;
        }
        let written = EditContext::new(self.format, &text, &WRITTEN)?;
        let EntryView { value: node, span, .. } = written.first_entry();
        let part = if self.family() == Family::Bracketed { node.inner } else { node.span };
        Ok(self.reindented(
            &written,
            part,
            written.line_indent(span.start).len(),
            &placement.indent,
        ))
    }

    fn root_text(&self, value: &Value, placement: &Placement) -> Result<Vec<u8>> {
        let text = self.punctuated(
            self.write(value, placement.pretty, self.style().has_naked_strings)?,
            value,
        )?;
        let written = EditContext::new(self.format, &text, &WRITTEN)?;
        let part = if self.editing.is_untyped { written.root().inner } else { written.root().span };
        Ok(self.reindented(&written, part, 0, &placement.indent))
    }

    /// Copies `part` of the serializer's output, converting it to the document's line endings and
    /// indentation. Its lines start with `surplus` bytes of indentation to drop.
    fn reindented(
        &self,
        written: &EditContext<'_>,
        part: Range<usize>,
        surplus: usize,
        indent: &[u8],
    ) -> Vec<u8> {
        let (mut text, mut from) = (Vec::new(), part.start);
        for feed in part.clone().filter(|&at| written.text[at] == b'\n' && !written.is_in_token(at))
        {
            text.extend([&written.text[from..feed], &self.new_line(indent)].concat());
            from = feed + 1;
            if self.family() != Family::Aligned {
                let blanks = written.skip_blanks(from).min(part.end) - from;
                text.extend(
                    self.style()
                        .indent_unit
                        .repeat(blanks.saturating_sub(surplus) / self.editing.indent_unit.len()),
                );
                from += blanks;
            }
        }
        text.extend_from_slice(&written.text[from..part.end]);
        text
    }

    /// Returns the text of a key in `parent`. It is quoted if the key at the offset `example` is.
    pub(super) fn key_text(
        &self,
        parent: &Parent,
        key: &Value,
        example: Option<usize>,
    ) -> Result<Vec<u8>> {
        let opener = self
            .token_before(parent.node.inner.start)
            .map_or(&[][..], |token| self.spelling(token));
        let respelt = super::kinds::atom_of(key)
            .filter(|_| matches!(key, Value::Keyword(_) | Value::Symbol(_)))
            .and_then(|atom| {
                Some(Value::of_atom(atom, &(self.editing.name_after)(opener, key.as_str()?)?))
            });
        match respelt.as_ref().unwrap_or(key) {
            Value::String(text)
                if self.family() == Family::Braced
                    && example.map_or(self.style().punctuation.quotes_keys, |at| {
                        self.text[at] == b'"'
                    }) =>
            {
                Ok(to_json(text).into())
            }
            key => {
                let text = self.write(&entry_of(key, &0.into()), false, false)?;
                Ok(text[EditContext::new(self.format, &text, &WRITTEN)?.first_entry().key_span]
                    .into())
            }
        }
    }

    /// Returns the text between an entry's key and its value or bracket, if that is only blanks and
    /// a sign.
    pub(super) fn sign_of(&self, entry: &EntryView) -> Option<&'a [u8]> {
        let is_bracketed = self.family() == Family::Bracketed;
        let end = if is_bracketed { entry.value.inner.start - 1 } else { entry.value.span.start };
        let sign = &self.text[entry.key_span.end..end];
        let is_plain = sign.iter().all(|&byte| is_blank(byte) || matches!(byte, b'=' | b':'));
        (entry.has_key && is_plain && (!sign.is_empty() || is_bracketed)).then_some(sign)
    }

    /// Returns the sign to use next to `entries`, which are ordered nearest first.
    pub(super) fn sign_among(&self, entries: &[EntryView]) -> SignLayout<'a> {
        let signs = || entries.iter().filter_map(|entry| Some((entry, self.sign_of(entry)?)));
        let padded = signs().find_map(|(entry, text)| {
            let start = text.windows(2).position(|pair| pair == b"  ")?;
            let spaces = text[start..].iter().take_while(|&&byte| byte == b' ').count();
            Some(SignLayout {
                text,
                padding: Some((start..start + spaces, entry.key_span.len() + spaces)),
            })
        });
        // Align the new value only if more than half of the entries are aligned.
        let padded = padded.filter(|sign| {
            let keeps = |(entry, text): &(&EntryView, &[u8])| {
                sign.after(entry.key_span.len()).len() == text.len()
            };
            2 * signs().filter(keeps).count() > signs().count()
        });
        let signs = || signs().filter(|(_, text)| !text.windows(2).any(|pair| pair == b"  "));
        let plain = signs()
            .find(|(entry, _)| entry.value.form == ValueForm::Scalar)
            .or_else(|| signs().next());
        padded.unwrap_or(SignLayout {
            text: plain.map_or(
                self.style().punctuation.sign.unwrap_or(self.editing.sign).as_bytes(),
                |(_, text)| text,
            ),
            padding: None,
        })
    }

    /// Returns the edit that replaces the root with `new`.
    pub(super) fn replace_root(&self, new: &NewValue) -> Result<TextEdit> {
        let pretty = self.text.is_empty() || self.line(self.text.len()) > 0;
        let text = match &new.literal {
            Some(text) => text.as_bytes().into(),
            // Serialize it as a nested value, because the serializer may omit the brackets of a
            // root.
            None if self.style().punctuation.is_json => {
                self.value_text(&new.value, &Placement { pretty, ..Placement::default() })?
            }
            None => self.root_text(&new.value, &Placement { pretty, ..Placement::default() })?,
        };
        let root = self.root();
        Ok(self.padded(
            if self.editing.is_untyped { root.inner } else { self.with_metadata(root.span, new) },
            text,
        ))
    }

    /// Extends `span` over the old value's metadata if `new` is a scalar that cannot have metadata.
    fn with_metadata(&self, span: Range<usize>, new: &NewValue) -> Range<usize> {
        let can_have_it = matches!(
            new.value,
            Value::Symbol(_) | Value::Vector(_) | Value::List(_) | Value::Set(_) | Value::Map(_)
        );
        let metadata = self
            .token_before(span.start)
            .filter(|token| token.kind == Kind::Metadata && !can_have_it);
        metadata.map_or(span.start, |token| token.start())..span.end
    }

    /// Returns the edit that replaces the value of `entry` with `new`.
    pub(super) fn replace(
        &self,
        parent: &Parent,
        entry: &EntryView,
        new: &NewValue,
    ) -> Result<TextEdit> {
        let (span, inner, outer) =
            (entry.value.span.clone(), entry.value.inner.clone(), &parent.node.inner);
        let last_token = self.token_before(outer.end).map_or(outer.start, |token| token.end());
        let pretty =
            self.line_feeds(outer.start..last_token) > 0 || self.starts_line(entry.span.start);
        let has_lines = pretty
            && (new.value.as_map().is_some()
                || super::path::length(&new.value).is_some()
                || matches!(new.value, Value::Tagged(_)));
        let placement = Placement {
            indent: match self.family() {
                _ if !has_lines => Vec::new(),
                Family::Aligned => self.indent_to(span.start),
                _ => self.line_indent(entry.span.start).into(),
            },
            pretty,
            ends_line: self.next_line(span.end).is_some()
                && !self.text[span.clone()].starts_with(b"\""),
        };
        let text = self.new_text(new, &placement)?;
        Ok(match self.family() {
            Family::Aligned | Family::Braced => self.padded(self.with_metadata(span, new), text),
            _ if self.editing.is_untyped || entry.value.has_entries => (inner, text),
            _ if self.extras_in(inner.clone()).next().is_some()
                || text.trim_ascii().len() == text.len() =>
            {
                (span, text.trim_ascii().into())
            }
            _ => (inner, text),
        })
    }
}
