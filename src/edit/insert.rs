//! Inserts entries and items, copying the indentation, separators and signs of their neighbours.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::context::{EditContext, TextEdit};
use super::patch::NewValue;
use super::render::Placement;
use crate::Value;
use crate::error::Result;
use crate::ser::width;
use crate::syntax::{EntryView, Family, Kind, Parent, ValueForm};

/// The maximum number of neighbours to inspect. The limit keeps many insertions linear in time.
const MAX_NEIGHBOURS: usize = 64;

/// An entry or item to insert. An item has no keys, and an entry with a dotted key has several.
pub(super) struct NewEntry {
    pub(super) keys: Vec<Value>,
    pub(super) new: Box<NewValue>,
}

impl EditContext<'_> {
    /// Returns the edits that insert `new` before the entry at `index` of `parent`. If `parent` is
    /// empty, only the first of `new` is inserted.
    pub(super) fn insert(
        &self,
        root: &Parent,
        parent: &Parent,
        index: usize,
        new: &[NewEntry],
    ) -> Result<Vec<TextEdit>> {
        let last_entries = |parent| {
            self.entries(parent)
                .rev()
                .take(MAX_NEIGHBOURS)
                .filter(|entry| entry.has_key)
                .collect::<Vec<_>>()
        };
        let mut neighbours = if new[0].keys.is_empty() { Vec::new() } else { last_entries(parent) };
        // Values are aligned within one map, so copy the root's sign but not its alignment.
        let may_align = !neighbours.is_empty();
        if !may_align && !new[0].keys.is_empty() {
            neighbours = last_entries(root);
        }
        let insertion = InsertionPoint { context: self, parent, index, neighbours, may_align };
        let Some(last) = parent.len().checked_sub(1) else {
            return Ok(vec![insertion.first(&new[0])?]);
        };
        // The first entry may share the opening bracket's line, so prefer a later one as the
        // sample, unless the first has a comment above it.
        let is_commented = self.extent(parent, 0).span.start < self.entry_span(parent, 0).start;
        let sample = self.entry_span(parent, index.max(usize::from(!is_commented)).min(last));
        let follows_naked =
            index > 0 && self.follows_line_end(self.entry_span(parent, index - 1).end);
        let is_multiline =
            self.family() == Family::Aligned && last == 0 && self.line_feeds(sample.clone()) > 0;
        match self.starts_line(sample.start) || follows_naked || is_multiline {
            true => insertion.on_lines(self.indent_to(sample.start), new),
            false => Ok(vec![insertion.inline(new)?]),
        }
    }
}

/// The position in a collection at which new entries are inserted.
struct InsertionPoint<'s, 'a> {
    context: &'s EditContext<'a>,
    parent: &'s Parent,
    index: usize,
    /// The entries whose key quoting and signs to copy, nearest first.
    neighbours: Vec<EntryView>,
    may_align: bool,
}

impl InsertionPoint<'_, '_> {
    /// Returns the text of one new entry, without a separator.
    fn text(&self, addition: &NewEntry, mut placement: Placement) -> Result<Vec<u8>> {
        let (context, example) =
            (self.context, self.neighbours.first().map(|entry| entry.key_span.start));
        let steps = addition.keys.iter().map(|key| context.key_text(self.parent, key, example));
        let mut text = steps.collect::<Result<Vec<_>>>()?.join(&b'.');
        if !addition.keys.is_empty() {
            let width = if self.may_align { text.len() } else { usize::MAX };
            text.extend(context.sign_among(&self.neighbours).after(width));
        }
        if context.family() == Family::Aligned {
            placement.indent.resize(placement.indent.len() + width(&text), b' ');
        }
        let brackets: [&[u8]; 2] =
            if context.family() == Family::Bracketed { [b"[", b"]"] } else { [b"", b""] };
        Ok([&text, brackets[0], &context.new_text(&addition.new, &placement)?, brackets[1]]
            .concat())
    }

    /// Inserts each new entry on a line of its own.
    fn on_lines(&self, indent: Vec<u8>, new: &[NewEntry]) -> Result<Vec<TextEdit>> {
        let Self { context, parent, index, .. } = *self;
        let near = index.saturating_sub(1);
        let (extent, example) = (context.extent(parent, near), context.entry(parent, near));
        let used_separator = extent
            .separator
            .or_else(|| context.separator_in(context.gap(parent, near)).filter(|_| near > 0));
        let needs_comma = context.editing.needs_commas
            || parent.len() == 1 && context.style().punctuation.has_commas;
        let separator = used_separator.map(|at| context.text[at]).or(needs_comma.then_some(b','));
        // If the neighbouring item is a collection on one line, write the new item on one line too.
        let pretty = !new[0].keys.is_empty()
            || !example.value.has_entries
            || context.line_feeds(example.value.span.clone()) > 0
            || context.family() != Family::Braced;
        let (is_last, new_line, mut lines) =
            (index == parent.len(), context.new_line(&indent), Vec::new());
        for (count, addition) in (1..).zip(new) {
            let is_followed = count < new.len();
            let after = separator.filter(|_| is_followed || !is_last || extent.separator.is_some());
            let ends_line = after.is_none()
                && (is_followed || index == 0 || context.next_line(extent.span.end).is_some());
            let mut text =
                self.text(addition, Placement { indent: indent.clone(), pretty, ends_line })?;
            text.extend(after);
            lines.push(text);
        }
        let text = lines.join(&new_line[..]);
        if index == 0 {
            return Ok(vec![(extent.span.start..extent.span.start, [text, new_line].concat())]);
        }
        let (end, point) =
            (example.span.end, extent.span.end.max(extent.separator.map_or(0, |at| at + 1)));
        let before =
            separator.filter(|_| extent.separator.is_none() && !context.follows_line_end(end));
        let mut added = [new_line, text].concat();
        if !is_last && !context.text[point].is_ascii_whitespace() {
            added.push(b' ');
        }
        Ok(vec![(end..end, Vec::from_iter(before)), (point..point, added)])
    }

    /// Inserts the new entries on the same line as their neighbours.
    fn inline(&self, new: &[NewEntry]) -> Result<TextEdit> {
        let Self { context, parent, index, .. } = *self;
        let texts = new
            .iter()
            .map(|addition| self.text(addition, Placement::default()))
            .collect::<Result<Vec<_>>>()?;
        let is_plain = |gap: &Range<usize>| {
            context.tokens_in(gap.clone()).all(|token| token.kind == Kind::Separator)
                && (!gap.is_empty() || context.family() == Family::Bracketed)
        };
        let nearest = (index.max(1)..parent.len()).chain((1..index).rev()).take(MAX_NEIGHBOURS);
        let (is_spaced, has_keys) = (context.style().is_spaced, !new[0].keys.is_empty());
        let mut gap = match nearest.map(|index| context.gap(parent, index)).find(is_plain) {
            Some(gap) => &context.text[gap],
            None => match context.family() {
                Family::Braced => &b", "[..1 + usize::from(is_spaced)],
                Family::Bracketed if !has_keys || !is_spaced => b"",
                _ => b" ",
            },
        };
        let text = texts.join(gap);
        if index < parent.len() {
            let start = context.extent(parent, index).span.start;
            return Ok((start..start, [&text, gap].concat()));
        }
        let last = context.entry(parent, index - 1);
        // A merge that is followed by only a space would be parsed as a key.
        if last.key_span.is_empty() && has_keys && !gap.iter().any(|byte| b",;\n".contains(byte)) {
            gap = b", ";
        }
        let end = context.extent(parent, index - 1).span.end;
        let stays_after =
            context.follows_line_end(end) || context.separator_in(last.span.end..end).is_some();
        let point = if stays_after { last.span.end } else { end };
        Ok((point..point, [gap, &text].concat()))
    }

    /// Inserts the first entry into an empty collection.
    fn first(&self, new: &NewEntry) -> Result<TextEdit> {
        let (context, inner) = (self.context, self.parent.node.inner.clone());
        let is_root = inner.end == context.text.len();
        let last_line = match context.token_before(context.text.len()) {
            Some(token) if !self.is_in_bare_root() => context.line(token.end()),
            _ => context.line(context.text.len()),
        };
        let pretty = is_root || last_line > 0;
        let (has_comments, outer) =
            (context.extras_in(inner.clone()).next().is_some(), context.line_indent(inner.start));
        let indent = match context.family() {
            _ if is_root || !pretty => Vec::new(),
            Family::Aligned => context.indent_to(inner.start),
            _ => [outer, context.style().indent_unit].concat(),
        };
        let text = self.text(
            new,
            Placement { indent: indent.clone(), pretty, ends_line: pretty && !has_comments },
        )?;
        let last = context
            .tokens_in(inner.clone())
            .rfind(|token| !matches!(token.kind, Kind::Separator | Kind::OtherTrivia));
        Ok(match last.filter(|_| has_comments) {
            Some(word) if !word.kind.is_extra() => (word.span(), text),
            Some(last) => (last.end()..last.end(), [context.new_line(&indent), text].concat()),
            None if is_root => (inner, [text, context.new_line(b"")].concat()),
            None if !pretty || context.family() == Family::Aligned => (inner, text),
            None => (inner, [context.new_line(&indent), text, context.new_line(outer)].concat()),
        })
    }

    fn is_in_bare_root(&self) -> bool {
        self.context.elements().first().is_some_and(|root| matches!(root.kind, Kind::Bare(_)))
            || matches!(self.parent.node.form, ValueForm::Bare(_))
    }
}
