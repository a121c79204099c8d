//! New text, written by the format's own writer and laid out like what is around it.

use alloc::vec::Vec;
use core::ops::Range;

use super::habits::Punctuation;
use super::patch::New;
use super::sheet::{Sheet, Splice};
use crate::error::Result;
use crate::syntax::{Entry, Family, Form, Kind, Parent, is_blank};
use crate::text::escape::to_json;
use crate::value::Map;
use crate::{ReadOptions, Value, WriteOptions};

/// Where new text is to stand.
#[derive(Clone, Default)]
pub(super) struct Setting {
    /// What its further lines start with.
    pub(super) indent: Vec<u8>,
    pub(super) pretty: bool,
    /// Whether it may be a naked string.
    pub(super) ends_line: bool,
}

/// What stands between a map's keys and its values.
pub(super) struct Sign<'a> {
    text: &'a [u8],
    /// If the values are aligned: where the padding is in the sign, and the width of it and the key.
    padding: Option<(Range<usize>, usize)>,
}

/// For reading what has just been written, which has passed the limits already.
static WRITTEN: ReadOptions = ReadOptions::unlimited();

fn entry_of(key: &Value, value: &Value) -> Value {
    Map::from_iter([(key.clone(), value.clone())]).into()
}

impl Sign<'_> {
    /// The sign after a key of that width.
    pub(super) fn after(&self, width: usize) -> Vec<u8> {
        let Some((spaces, column)) = &self.padding else { return self.text.into() };
        let wanted = b" ".repeat(column.saturating_sub(width).max(1));
        [&self.text[..spaces.start], &wanted, &self.text[spaces.end..]].concat()
    }
}

impl<'a> Sheet<'a> {
    fn write(&self, value: &Value, pretty: bool, naked: bool) -> Result<Vec<u8>> {
        let strict = if self.family() == Family::Aligned { self.options.strict } else { !naked };
        let options =
            WriteOptions::new().pretty(pretty).strict(strict).max_depth(self.options.max_depth);
        options.to_vec(self.format, value)
    }

    /// Gives what the serializer wrote for `value` the punctuation of this text.
    fn punctuated(&self, text: Vec<u8>, value: &Value) -> Result<Vec<u8>> {
        let punctuation = self.habits().punctuation;
        if punctuation == Punctuation::default() {
            return Ok(text);
        }
        let (written, mut splices) = (Sheet::new(self.format, &text, &WRITTEN)?, Vec::new());
        punctuation.apply(&written, &written.root(), value, &mut splices);
        Ok(written.spliced(splices))
    }

    /// The first entry of the root.
    pub(super) fn first_entry(&self) -> Entry {
        self.entry(&self.parent(&self.root()), 0)
    }

    /// The text of a value. Where every value has brackets, it is what goes between them.
    pub(super) fn new_text(&self, new: &New, setting: &Setting) -> Result<Vec<u8>> {
        let Some(literal) = &new.literal else { return self.value_text(&new.value, setting) };
        let ends = new.line_starts.iter().copied().chain([literal.len()]);
        let lines = [0]
            .iter()
            .chain(&new.line_starts)
            .zip(ends)
            .map(|(&start, end)| &literal.as_bytes()[start..end]);
        Ok(Vec::from_iter(lines).join(&setting.indent[..]))
    }

    pub(super) fn value_text(&self, value: &Value, setting: &Setting) -> Result<Vec<u8>> {
        if self.family() == Family::Aligned {
            return self.root_text(value, setting);
        }
        let naked =
            self.habits().has_naked_strings && (setting.ends_line || value.as_bytes().is_none());
        let entry = entry_of(&"k".into(), value);
        let mut text = self.punctuated(self.write(&entry, setting.pretty, naked)?, &entry)?;
        if !setting.pretty && self.family() == Family::Braced && self.habits().is_spaced {
            text = Sheet::new(self.format, &text, &WRITTEN)?.tidy()?;
        }
        let written = Sheet::new(self.format, &text, &WRITTEN)?;
        let Entry { value: node, span, .. } = written.first_entry();
        let part = if self.family() == Family::Bracketed { node.inner } else { node.span };
        Ok(self.relaid(&written, part, written.line_indent(span.start).len(), &setting.indent))
    }

    fn root_text(&self, value: &Value, setting: &Setting) -> Result<Vec<u8>> {
        let text = self.punctuated(
            self.write(value, setting.pretty, self.habits().has_naked_strings)?,
            value,
        )?;
        let written = Sheet::new(self.format, &text, &WRITTEN)?;
        let part = if self.editing.is_untyped { written.root().inner } else { written.root().span };
        Ok(self.relaid(&written, part, 0, &setting.indent))
    }

    /// A part of freshly written text, with this document's line breaks and indentation. Its own
    /// lines start with `surplus` blanks too many.
    fn relaid(
        &self,
        written: &Sheet<'_>,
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
                    self.habits()
                        .unit
                        .repeat(blanks.saturating_sub(surplus) / self.editing.unit.len()),
                );
                from += blanks;
            }
        }
        text.extend_from_slice(&written.text[from..part.end]);
        text
    }

    /// The text of a key in `parent`, quoted if the one at `model` is.
    pub(super) fn key_text(
        &self,
        parent: &Parent,
        key: &Value,
        model: Option<usize>,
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
                    && model.map_or(self.habits().punctuation.quotes_keys, |at| {
                        self.text[at] == b'"'
                    }) =>
            {
                Ok(to_json(text).into())
            }
            key => {
                let text = self.write(&entry_of(key, &0.into()), false, false)?;
                Ok(text[Sheet::new(self.format, &text, &WRITTEN)?.first_entry().key_span].into())
            }
        }
    }

    /// What stands between an entry's key and its value or bracket, if that is plain.
    pub(super) fn sign_of(&self, entry: &Entry) -> Option<&'a [u8]> {
        let is_bracketed = self.family() == Family::Bracketed;
        let end = if is_bracketed { entry.value.inner.start - 1 } else { entry.value.span.start };
        let sign = &self.text[entry.key_span.end..end];
        let is_plain = sign.iter().all(|&byte| is_blank(byte) || matches!(byte, b'=' | b':'));
        (entry.has_key && is_plain && (!sign.is_empty() || is_bracketed)).then_some(sign)
    }

    /// The sign that `entries` have, of which the nearest is first.
    pub(super) fn sign_among(&self, entries: &[Entry]) -> Sign<'a> {
        let signs = || entries.iter().filter_map(|entry| Some((entry, self.sign_of(entry)?)));
        let padded = signs().find_map(|(entry, text)| {
            let start = text.windows(2).position(|pair| pair == b"  ")?;
            let spaces = text[start..].iter().take_while(|&&byte| byte == b' ').count();
            Some(Sign {
                text,
                padding: Some((start..start + spaces, entry.key_span.len() + spaces)),
            })
        });
        // Padding is a habit if more entries keep to it than do not.
        let padded = padded.filter(|sign| {
            let keeps = |(entry, text): &(&Entry, &[u8])| {
                sign.after(entry.key_span.len()).len() == text.len()
            };
            2 * signs().filter(keeps).count() > signs().count()
        });
        let signs = || signs().filter(|(_, text)| !text.windows(2).any(|pair| pair == b"  "));
        let plain =
            signs().find(|(entry, _)| entry.value.form == Form::Scalar).or_else(|| signs().next());
        padded.unwrap_or(Sign {
            text: plain.map_or(
                self.habits().punctuation.sign.unwrap_or(self.editing.sign).as_bytes(),
                |(_, text)| text,
            ),
            padding: None,
        })
    }

    /// Puts `new` in place of the root.
    pub(super) fn replace_root(&self, new: &New) -> Result<Splice> {
        let pretty = self.text.is_empty() || self.line(self.text.len()) > 0;
        let text = match &new.literal {
            Some(text) => text.as_bytes().into(),
            // The serializer may leave out the brackets of the root.
            None if self.habits().punctuation.is_json => {
                self.value_text(&new.value, &Setting { pretty, ..Setting::default() })?
            }
            None => self.root_text(&new.value, &Setting { pretty, ..Setting::default() })?,
        };
        let root = self.root();
        Ok(self.padded(
            if self.editing.is_untyped { root.inner } else { self.with_metadata(root.span, new) },
            text,
        ))
    }

    /// A scalar cannot keep the metadata of the collection that it replaces.
    fn with_metadata(&self, span: Range<usize>, new: &New) -> Range<usize> {
        let can_have_it = matches!(
            new.value,
            Value::Symbol(_) | Value::Vector(_) | Value::List(_) | Value::Set(_) | Value::Map(_)
        );
        let metadata = self
            .token_before(span.start)
            .filter(|token| token.kind == Kind::Metadata && !can_have_it);
        metadata.map_or(span.start, |token| token.start())..span.end
    }

    /// Puts `new` in place of an entry's value.
    pub(super) fn replace(&self, parent: &Parent, entry: &Entry, new: &New) -> Result<Splice> {
        let (span, inner, outer) =
            (entry.value.span.clone(), entry.value.inner.clone(), &parent.node.inner);
        let last_token = self.token_before(outer.end).map_or(outer.start, |token| token.end());
        let pretty =
            self.line_feeds(outer.start..last_token) > 0 || self.starts_line(entry.span.start);
        let has_lines = pretty
            && (new.value.as_map().is_some()
                || super::path::length(&new.value).is_some()
                || matches!(new.value, Value::Tagged(_)));
        let setting = Setting {
            indent: match self.family() {
                _ if !has_lines => Vec::new(),
                Family::Aligned => self.indent_to(span.start),
                _ => self.line_indent(entry.span.start).into(),
            },
            pretty,
            ends_line: self.next_line(span.end).is_some()
                && !self.text[span.clone()].starts_with(b"\""),
        };
        let text = self.new_text(new, &setting)?;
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
