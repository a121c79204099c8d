//! New text, written by the format's own writer and laid out like what is around it.

use alloc::vec::Vec;
use core::ops::Range;

use super::dialect::Family;
use super::outline::{Entry, Form, Kind, Node};
use super::sheet::{Sheet, Splice, is_blank};
use crate::error::Result;
use crate::text::escape::to_json;
use crate::value::Map;
use crate::{ReadOptions, Value, WriteOptions};

/// Where new text is to stand.
pub(super) struct Setting {
    /// What its further lines start with.
    pub(super) indent: Vec<u8>,
    pub(super) pretty: bool,
    /// Whether it may be a naked string.
    pub(super) ends_line: bool,
}

/// For reading what has just been written, which has passed the limits already.
static WRITTEN: ReadOptions = ReadOptions::unlimited();

fn entry_of(key: &Value, value: &Value) -> Value {
    Map::from_iter([(key.clone(), value.clone())]).into()
}

impl Sheet<'_> {
    fn write(&self, value: &Value, pretty: bool, naked: bool) -> Result<Vec<u8>> {
        let strict =
            if self.dialect.family == Family::Aligned { self.options.strict } else { !naked };
        let options =
            WriteOptions::new().pretty(pretty).strict(strict).max_depth(self.options.max_depth);
        options.to_vec(self.format, value)
    }

    /// Whether the document puts spaces beside its signs and separators.
    pub(super) fn is_spaced(&self) -> bool {
        self.text.windows(2).any(|pair| matches!(pair, [b',' | b':' | b'=', b' '] | [b' ', b'[']))
    }

    fn has_naked_strings(&self) -> bool {
        self.pieces.iter().any(|piece| piece.kind == Kind::Token && piece.ends_line)
    }

    /// The text of a value. In Djed and Jevko it is what goes between the brackets.
    pub(super) fn value_text(&self, value: &Value, setting: &Setting) -> Result<Vec<u8>> {
        if self.dialect.family == Family::Aligned {
            return self.root_text(value, setting);
        }
        let naked = self.has_naked_strings() && (setting.ends_line || value.as_bytes().is_none());
        let mut text = self.write(&entry_of(&"k".into(), value), setting.pretty, naked)?;
        if !setting.pretty && self.dialect.family == Family::Braced && self.is_spaced() {
            text = Sheet::new(self.format, &text, &WRITTEN)?.tidy();
        }
        let written = Sheet::new(self.format, &text, &WRITTEN)?;
        let Entry { value: node, span, .. } = &written.root.entries[0];
        let part = if self.dialect.family == Family::Bracketed { &node.inner } else { &node.span };
        Ok(self.relaid(
            &written,
            part.clone(),
            written.line_indent(span.start).len(),
            &setting.indent,
        ))
    }

    fn root_text(&self, value: &Value, setting: &Setting) -> Result<Vec<u8>> {
        let text = self.write(value, setting.pretty, self.has_naked_strings())?;
        let written = Sheet::new(self.format, &text, &WRITTEN)?;
        let part = if self.dialect.is_untyped { &written.root.inner } else { &written.root.span };
        Ok(self.relaid(&written, part.clone(), 0, &setting.indent))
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
        let (line_break, unit) = (self.line_break(), self.unit());
        let (mut text, mut from) = (Vec::new(), part.start);
        for feed in part.clone().filter(|&at| written.text[at] == b'\n') {
            if written.piece_before(feed + 1).is_some_and(|piece| piece.span.end > feed) {
                continue;
            }
            text.extend([&written.text[from..feed], line_break, indent].concat());
            from = feed + 1;
            if self.dialect.family != Family::Aligned {
                let blanks = written.skip_blanks(from).min(part.end) - from;
                text.extend(unit.repeat(blanks.saturating_sub(surplus) / self.dialect.unit.len()));
                from += blanks;
            }
        }
        text.extend_from_slice(&written.text[from..part.end]);
        text
    }

    /// The text of a key, or of the steps of a dotted one, quoted if its neighbour is.
    pub(super) fn key_text(&self, keys: &[&Value], neighbour: Option<&Entry>) -> Result<Vec<u8>> {
        let is_quoted = self.dialect.family == Family::Braced
            && neighbour.is_some_and(|entry| self.text[entry.key_span.start] == b'"');
        let steps = keys.iter().map(|&key| match key {
            Value::String(text) if is_quoted => Ok(to_json(text).into()),
            _ => {
                let text = self.write(&entry_of(key, &0.into()), false, false)?;
                Ok(text[Sheet::new(self.format, &text, &WRITTEN)?.root.entries[0].key_span.clone()]
                    .into())
            }
        });
        Ok(steps.collect::<Result<Vec<Vec<u8>>>>()?.join(&b'.'))
    }

    /// What stands between an entry's key and its value or bracket, if that is plain.
    fn sign_of(&self, entry: &Entry) -> Option<&[u8]> {
        let end = if self.dialect.family == Family::Bracketed {
            entry.value.inner.start - 1
        } else {
            entry.value.span.start
        };
        let sign = &self.text[entry.key_span.end..end];
        let is_plain = sign.iter().all(|&byte| is_blank(byte) || matches!(byte, b'=' | b':'));
        let separates = !sign.is_empty() || self.dialect.family == Family::Bracketed;
        (!entry.keys.is_empty() && is_plain && separates).then_some(sign)
    }

    /// The sign for a key of that width among `entries`, padded if their values are aligned.
    pub(super) fn sign_for(&self, width: usize, entries: &[Entry]) -> Vec<u8> {
        let signs = || entries.iter().rev().filter_map(|entry| Some((entry, self.sign_of(entry)?)));
        let is_scalar = |(entry, _): &(&Entry, _)| entry.value.form == Form::Scalar;
        let Some((_, sign)) = signs().find(is_scalar).or_else(|| signs().next()) else {
            return self.dialect.sign.into();
        };
        let padding = |sign: &[u8]| sign.windows(2).position(|pair| pair == b"  ");
        let Some((entry, sign, at)) =
            signs().find_map(|(entry, sign)| Some((entry, sign, padding(sign)?)))
        else {
            return sign.into();
        };
        let spaces = sign[at..].iter().take_while(|&&byte| byte == b' ').count();
        let wanted = (entry.key_span.len() + spaces).saturating_sub(width).max(1);
        [&sign[..at], &b" ".repeat(wanted), &sign[at + spaces..]].concat()
    }

    /// Puts `value` in place of the root.
    pub(super) fn replace_root(&self, value: &Value) -> Result<Splice> {
        let setting = Setting {
            indent: Vec::new(),
            pretty: self.text.is_empty() || self.text.contains(&b'\n'),
            ends_line: false,
        };
        let text = self.root_text(value, &setting)?;
        Ok(self.padded(
            if self.dialect.is_untyped { &self.root.inner } else { &self.root.span }.clone(),
            text,
        ))
    }

    /// Puts `value` in place of an entry's.
    pub(super) fn replace(&self, parent: &Node, entry: &Entry, value: &Value) -> Result<Splice> {
        let Node { span, inner, entries, .. } = &entry.value;
        let setting = Setting {
            indent: match self.dialect.family {
                Family::Aligned => self.indent_to(span.start),
                _ => self.line_indent(entry.span.start),
            },
            pretty: self.text[parent.inner.clone()].trim_ascii_end().contains(&b'\n')
                || self.starts_line(entry.span.start),
            ends_line: self.next_line(span.end).is_some()
                && !self.text[span.clone()].starts_with(b"\""),
        };
        let text = self.value_text(value, &setting)?;
        let has_comments =
            self.pieces_in(inner.clone()).iter().any(|piece| piece.kind != Kind::Token);
        Ok(match self.dialect.family {
            Family::Aligned | Family::Braced => self.padded(span.clone(), text),
            _ if self.dialect.is_untyped || !entries.is_empty() => (inner.clone(), text),
            _ if has_comments || text.trim_ascii().len() == text.len() => {
                (span.clone(), text.trim_ascii().into())
            }
            _ => (inner.clone(), text),
        })
    }
}
