//! Adding an entry or an item, in the manner of its neighbours.

use alloc::vec::Vec;

use super::dialect::Family;
use super::outline::{Form, Kind, Node};
use super::render::Setting;
use super::sheet::{Sheet, Splice};
use crate::Value;
use crate::error::Result;
use crate::ser::width;

/// What is to be added. An item has no keys.
pub(super) struct Addition<'a> {
    pub(super) keys: Vec<&'a Value>,
    pub(super) value: &'a Value,
}

impl Sheet<'_> {
    /// The text with `new` as the entry at `index` of `parent`.
    pub(super) fn insert(
        &self,
        parent: &Node,
        index: usize,
        new: &Addition<'_>,
    ) -> Result<Vec<u8>> {
        let Some(last) = parent.entries.len().checked_sub(1) else {
            return Ok(self.spliced(vec![self.insert_first(parent, new)?]));
        };
        // The first entry may share its opener's line, unless a comment stands above it.
        let is_commented = self.extent(parent, 0).span.start < parent.entries[0].span.start;
        let sample = &parent.entries[index.max(usize::from(!is_commented)).min(last)];
        let follows_naked = index > 0 && self.is_naked(parent.entries[index - 1].span.end);
        let is_tall = self.dialect.family == Family::Aligned
            && last == 0
            && self.line_feeds(sample.span.clone()) > 0;
        Ok(self.spliced(match self.starts_line(sample.span.start) || follows_naked || is_tall {
            true => self.insert_line(parent, index, self.indent_to(sample.span.start), new)?,
            false => vec![self.insert_inline(parent, index, new)?],
        }))
    }

    fn is_naked(&self, end: usize) -> bool {
        self.piece_before(end).is_some_and(|piece| piece.ends_line)
    }

    fn entry_text(
        &self,
        parent: &Node,
        new: &Addition<'_>,
        mut setting: Setting,
    ) -> Result<Vec<u8>> {
        let mut text = Vec::new();
        if !new.keys.is_empty() {
            let has_keys = parent.entries.iter().any(|entry| !entry.keys.is_empty());
            let neighbours = if has_keys { &parent.entries } else { &self.root.entries };
            text =
                self.key_text(&new.keys, neighbours.iter().rfind(|entry| !entry.keys.is_empty()))?;
            // Alignment is a habit of one map, so the root's counts only for itself.
            let key_width = if has_keys { text.len() } else { usize::MAX };
            text.extend(self.sign_for(key_width, neighbours));
        }
        if self.dialect.family == Family::Aligned {
            setting.indent.resize(setting.indent.len() + width(&text), b' ');
        }
        let value = self.value_text(new.value, &setting)?;
        let brackets: [&[u8]; 2] =
            if self.dialect.family == Family::Bracketed { [b"[", b"]"] } else { [b"", b""] };
        Ok([&text, brackets[0], &value, brackets[1]].concat())
    }

    fn insert_line(
        &self,
        parent: &Node,
        index: usize,
        indent: Vec<u8>,
        new: &Addition<'_>,
    ) -> Result<Vec<Splice>> {
        let near = index.saturating_sub(1);
        let extent = self.extent(parent, near);
        let habit = extent
            .separator
            .or_else(|| self.separators(self.gap(parent, near)).next().filter(|_| near > 0));
        let separator = habit.map(|at| self.text[at]).or(self.dialect.needs_commas.then_some(b','));
        // Beside an item that is a whole collection on one line, a new one is too.
        let model = &parent.entries[near].value;
        let pretty = !new.keys.is_empty()
            || model.entries.is_empty()
            || self.line_feeds(model.span.clone()) > 0
            || self.dialect.family != Family::Braced;
        let is_last = index == parent.entries.len();
        let after = Vec::from_iter(separator.filter(|_| !is_last || extent.separator.is_some()));
        let ends_line =
            after.is_empty() && (index == 0 || self.next_line(extent.span.end).is_some());
        let text =
            self.entry_text(parent, new, Setting { indent: indent.clone(), pretty, ends_line })?;
        let new_line = [self.line_break(), &indent].concat();
        if index == 0 {
            return Ok(vec![(
                extent.span.start..extent.span.start,
                [text, after, new_line].concat(),
            )]);
        }
        let (end, point) = (
            parent.entries[near].span.end,
            extent.span.end.max(extent.separator.map_or(0, |at| at + 1)),
        );
        let before = separator.filter(|_| extent.separator.is_none() && !self.is_naked(end));
        let mut added = [new_line, text, after].concat();
        if !is_last && !self.text[point].is_ascii_whitespace() {
            added.push(b' ');
        }
        Ok(vec![(end..end, Vec::from_iter(before)), (point..point, added)])
    }

    fn insert_inline(&self, parent: &Node, index: usize, new: &Addition<'_>) -> Result<Splice> {
        let text = self.entry_text(
            parent,
            new,
            Setting { indent: Vec::new(), pretty: false, ends_line: false },
        )?;
        let is_plain = |gap: &core::ops::Range<usize>| {
            self.pieces_in(gap.clone()).is_empty()
                && (!gap.is_empty() || self.dialect.family == Family::Bracketed)
        };
        let nearest = (index.max(1)..parent.entries.len()).chain((1..index).rev());
        let is_spaced = self.is_spaced();
        let mut gap = match nearest.map(|index| self.gap(parent, index)).find(is_plain) {
            Some(gap) => &self.text[gap],
            None => match self.dialect.family {
                Family::Braced => &b", "[..1 + usize::from(is_spaced)],
                Family::Bracketed if new.keys.is_empty() || !is_spaced => b"",
                _ => b" ",
            },
        };
        if index < parent.entries.len() {
            let start = self.extent(parent, index).span.start;
            return Ok((start..start, [&text, gap].concat()));
        }
        let last = &parent.entries[index - 1];
        // With only a space after it, a merge would become a key.
        if last.key_span.is_empty()
            && !new.keys.is_empty()
            && !gap.iter().any(|byte| b",;\n".contains(byte))
        {
            gap = b", ";
        }
        let end = self.extent(parent, index - 1).span.end;
        let stays_after = self.piece_before(end).is_some_and(|piece| piece.ends_line)
            || self.separators(last.span.end..end).next().is_some();
        let point = if stays_after { last.span.end } else { end };
        Ok((point..point, [gap, &text].concat()))
    }

    fn insert_first(&self, parent: &Node, new: &Addition<'_>) -> Result<Splice> {
        let is_root = parent.inner.end == self.text.len();
        let outer = self.line_indent(parent.inner.start);
        let indent = match self.dialect.family {
            _ if is_root => Vec::new(),
            Family::Aligned => self.indent_to(parent.inner.start),
            _ => [outer.clone(), self.unit()].concat(),
        };
        let (pieces, line_break) = (self.pieces_in(parent.inner.clone()), self.line_break());
        let has_comments = pieces.iter().any(|piece| piece.kind != Kind::Token);
        let lines = if matches!(self.root.form, Form::Bare(_)) {
            self.text
        } else {
            self.text.trim_ascii_end()
        };
        let pretty = is_root || lines.contains(&b'\n');
        let text = self.entry_text(
            parent,
            new,
            Setting { indent: indent.clone(), pretty, ends_line: pretty && !has_comments },
        )?;
        Ok(match pieces.last().filter(|_| has_comments) {
            Some(keyword) if keyword.kind == Kind::Token => (keyword.span.clone(), text),
            Some(last) => (last.span.end..last.span.end, [line_break, &indent, &text].concat()),
            None if is_root => (parent.inner.clone(), [&text, line_break].concat()),
            None if !pretty || self.dialect.family == Family::Aligned => {
                (parent.inner.clone(), text)
            }
            None => {
                (parent.inner.clone(), [line_break, &indent, &text, line_break, &outer].concat())
            }
        })
    }
}
