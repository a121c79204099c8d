//! Adding entries or items, in the manner of their neighbours.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::patch::New;
use super::render::Setting;
use super::sheet::{Sheet, Splice};
use crate::Value;
use crate::error::Result;
use crate::ser::width;
use crate::syntax::{Entry, Family, Form, Kind, Parent};

/// How many neighbours are looked at for a habit, which keeps many additions linear.
const NEIGHBOURS: usize = 64;

/// What is to be added. An item has no keys, and a dotted key has several.
pub(super) struct Addition {
    pub(super) keys: Vec<Value>,
    pub(super) new: Box<New>,
}

impl Sheet<'_> {
    /// Puts `new` before the entry at `index` of `parent`. One that has no entries takes only one.
    pub(super) fn insert(
        &self,
        root: &Parent,
        parent: &Parent,
        index: usize,
        new: &[Addition],
    ) -> Result<Vec<Splice>> {
        let last_entries = |parent| {
            self.entries(parent)
                .rev()
                .take(NEIGHBOURS)
                .filter(|entry| entry.has_key)
                .collect::<Vec<_>>()
        };
        let mut neighbours = if new[0].keys.is_empty() { Vec::new() } else { last_entries(parent) };
        // Alignment is a habit of one map, so the root's counts only for itself.
        let may_align = !neighbours.is_empty();
        if !may_align && !new[0].keys.is_empty() {
            neighbours = last_entries(root);
        }
        let site = Site { sheet: self, parent, index, neighbours, may_align };
        let Some(last) = parent.len().checked_sub(1) else { return Ok(vec![site.first(&new[0])?]) };
        // The first entry may share its opener's line, unless a comment stands above it.
        let is_commented = self.extent(parent, 0).span.start < self.entry_span(parent, 0).start;
        let sample = self.entry_span(parent, index.max(usize::from(!is_commented)).min(last));
        let follows_naked =
            index > 0 && self.follows_line_end(self.entry_span(parent, index - 1).end);
        let is_tall =
            self.family() == Family::Aligned && last == 0 && self.line_feeds(sample.clone()) > 0;
        match self.starts_line(sample.start) || follows_naked || is_tall {
            true => site.on_lines(self.indent_to(sample.start), new),
            false => Ok(vec![site.inline(new)?]),
        }
    }
}

/// Where additions go.
struct Site<'s, 'a> {
    sheet: &'s Sheet<'a>,
    parent: &'s Parent,
    index: usize,
    /// Entries whose keys and signs are to be followed, the nearest first.
    neighbours: Vec<Entry>,
    may_align: bool,
}

impl Site<'_, '_> {
    fn text(&self, addition: &Addition, mut setting: Setting) -> Result<Vec<u8>> {
        let (sheet, model) =
            (self.sheet, self.neighbours.first().map(|entry| entry.key_span.start));
        let steps = addition.keys.iter().map(|key| sheet.key_text(self.parent, key, model));
        let mut text = steps.collect::<Result<Vec<_>>>()?.join(&b'.');
        if !addition.keys.is_empty() {
            let width = if self.may_align { text.len() } else { usize::MAX };
            text.extend(sheet.sign_among(&self.neighbours).after(width));
        }
        if sheet.family() == Family::Aligned {
            setting.indent.resize(setting.indent.len() + width(&text), b' ');
        }
        let brackets: [&[u8]; 2] =
            if sheet.family() == Family::Bracketed { [b"[", b"]"] } else { [b"", b""] };
        Ok([&text, brackets[0], &sheet.new_text(&addition.new, &setting)?, brackets[1]].concat())
    }

    fn on_lines(&self, indent: Vec<u8>, new: &[Addition]) -> Result<Vec<Splice>> {
        let Self { sheet, parent, index, .. } = *self;
        let near = index.saturating_sub(1);
        let (extent, model) = (sheet.extent(parent, near), sheet.entry(parent, near));
        let habit = extent
            .separator
            .or_else(|| sheet.separator_in(sheet.gap(parent, near)).filter(|_| near > 0));
        let needs_comma = sheet.editing.needs_commas
            || parent.len() == 1 && sheet.habits().punctuation.has_commas;
        let separator = habit.map(|at| sheet.text[at]).or(needs_comma.then_some(b','));
        // Beside an item that is a whole collection on one line, a new one is too.
        let pretty = !new[0].keys.is_empty()
            || !model.value.has_entries
            || sheet.line_feeds(model.value.span.clone()) > 0
            || sheet.family() != Family::Braced;
        let (is_last, new_line, mut lines) =
            (index == parent.len(), sheet.new_line(&indent), Vec::new());
        for (count, addition) in (1..).zip(new) {
            let is_followed = count < new.len();
            let after = separator.filter(|_| is_followed || !is_last || extent.separator.is_some());
            let ends_line = after.is_none()
                && (is_followed || index == 0 || sheet.next_line(extent.span.end).is_some());
            let mut text =
                self.text(addition, Setting { indent: indent.clone(), pretty, ends_line })?;
            text.extend(after);
            lines.push(text);
        }
        let text = lines.join(&new_line[..]);
        if index == 0 {
            return Ok(vec![(extent.span.start..extent.span.start, [text, new_line].concat())]);
        }
        let (end, point) =
            (model.span.end, extent.span.end.max(extent.separator.map_or(0, |at| at + 1)));
        let before =
            separator.filter(|_| extent.separator.is_none() && !sheet.follows_line_end(end));
        let mut added = [new_line, text].concat();
        if !is_last && !sheet.text[point].is_ascii_whitespace() {
            added.push(b' ');
        }
        Ok(vec![(end..end, Vec::from_iter(before)), (point..point, added)])
    }

    fn inline(&self, new: &[Addition]) -> Result<Splice> {
        let Self { sheet, parent, index, .. } = *self;
        let texts = new
            .iter()
            .map(|addition| self.text(addition, Setting::default()))
            .collect::<Result<Vec<_>>>()?;
        let is_plain = |gap: &Range<usize>| {
            sheet.tokens_in(gap.clone()).all(|token| token.kind == Kind::Separator)
                && (!gap.is_empty() || sheet.family() == Family::Bracketed)
        };
        let nearest = (index.max(1)..parent.len()).chain((1..index).rev()).take(NEIGHBOURS);
        let (is_spaced, has_keys) = (sheet.habits().is_spaced, !new[0].keys.is_empty());
        let mut gap = match nearest.map(|index| sheet.gap(parent, index)).find(is_plain) {
            Some(gap) => &sheet.text[gap],
            None => match sheet.family() {
                Family::Braced => &b", "[..1 + usize::from(is_spaced)],
                Family::Bracketed if !has_keys || !is_spaced => b"",
                _ => b" ",
            },
        };
        let text = texts.join(gap);
        if index < parent.len() {
            let start = sheet.extent(parent, index).span.start;
            return Ok((start..start, [&text, gap].concat()));
        }
        let last = sheet.entry(parent, index - 1);
        // With only a space after it, a merge would become a key.
        if last.key_span.is_empty() && has_keys && !gap.iter().any(|byte| b",;\n".contains(byte)) {
            gap = b", ";
        }
        let end = sheet.extent(parent, index - 1).span.end;
        let stays_after =
            sheet.follows_line_end(end) || sheet.separator_in(last.span.end..end).is_some();
        let point = if stays_after { last.span.end } else { end };
        Ok((point..point, [gap, &text].concat()))
    }

    fn first(&self, new: &Addition) -> Result<Splice> {
        let (sheet, inner) = (self.sheet, self.parent.node.inner.clone());
        let is_root = inner.end == sheet.text.len();
        let last_line = match sheet.token_before(sheet.text.len()) {
            Some(token) if !self.is_in_bare_root() => sheet.line(token.end()),
            _ => sheet.line(sheet.text.len()),
        };
        let pretty = is_root || last_line > 0;
        let (has_comments, outer) =
            (sheet.extras_in(inner.clone()).next().is_some(), sheet.line_indent(inner.start));
        let indent = match sheet.family() {
            _ if is_root || !pretty => Vec::new(),
            Family::Aligned => sheet.indent_to(inner.start),
            _ => [outer, sheet.habits().unit].concat(),
        };
        let text = self.text(
            new,
            Setting { indent: indent.clone(), pretty, ends_line: pretty && !has_comments },
        )?;
        let last = sheet
            .tokens_in(inner.clone())
            .rfind(|token| !matches!(token.kind, Kind::Separator | Kind::Mark));
        Ok(match last.filter(|_| has_comments) {
            Some(word) if !word.kind.is_extra() => (word.span(), text),
            Some(last) => (last.end()..last.end(), [sheet.new_line(&indent), text].concat()),
            None if is_root => (inner, [text, sheet.new_line(b"")].concat()),
            None if !pretty || sheet.family() == Family::Aligned => (inner, text),
            None => (inner, [sheet.new_line(&indent), text, sheet.new_line(outer)].concat()),
        })
    }

    fn is_in_bare_root(&self) -> bool {
        self.sheet.elements().first().is_some_and(|root| matches!(root.kind, Kind::Bare(_)))
            || matches!(self.parent.node.form, Form::Bare(_))
    }
}
