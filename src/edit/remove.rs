//! Removes entries and items, together with their comments and separators.

use alloc::vec::Vec;
use core::ops::Range;

use super::comment::dangling_comments;
use super::context::{EditContext, TextEdit};
use crate::syntax::{Element, EntryExtent, Family, Kind, Parent};
use crate::text::kind::Shape;

impl EditContext<'_> {
    /// Returns the edits that remove the entries of `parent` at `indices`, which must be sorted.
    pub(super) fn remove(&self, parent: &Parent, indices: &[usize]) -> Vec<TextEdit> {
        // Adjacent entries are removed as one run, unless a comment or the like must stay between
        // them.
        let mut runs = Vec::<(usize, EntryExtent)>::new();
        for (count, &index) in indices.iter().enumerate() {
            let extent = self.own_extent(parent, index);
            match runs.last_mut() {
                Some((_, run))
                    if indices[count - 1] + 1 == index
                        && self.extras_in(run.span.end..extent.span.start).next().is_none() =>
                {
                    *run = EntryExtent { span: run.span.start..extent.span.end, ..extent };
                }
                _ => runs.push((index, extent)),
            }
        }
        let (inner, is_all) = (&parent.node.inner, indices.len() == parent.len());
        let word = self
            .editing
            .empty_words
            .map(|[map, seq]| if parent.node.shape() == Some(Shape::Map) { map } else { seq });
        let Some((_, last_run)) = runs.last() else { return Vec::new() };
        let last = last_run.span.clone();
        let stays_last = self.extras_in(last.end..inner.end).next_back();
        if is_all
            && runs.len() == 1
            && stays_last.is_none()
            && self.extras_in(inner.start..last.start).next().is_none()
        {
            let keeps_line_break = word.is_some() && inner.end == self.text.len();
            return vec![(
                if keeps_line_break { last } else { inner.clone() },
                word.unwrap_or("").into(),
            )];
        }
        let (ends_parent, mut text_edits) =
            (indices.last() == Some(&(parent.len() - 1)), Vec::new());
        for (count, (first, EntryExtent { span, separator })) in (1..).zip(&runs) {
            let is_last = count == runs.len() && ends_parent;
            match word.filter(|_| is_all && is_last && stays_last.is_none()) {
                Some(word) => text_edits.push((span.clone(), word.into())),
                None => {
                    text_edits.push(self.padded(self.with_space(parent, span.clone()), Vec::new()))
                }
            }
            let spare = match *separator {
                Some(at) => Some(at).filter(|&at| at >= span.end),
                None => self.separator_in(self.gap(parent, *first)).filter(|_| is_last),
            };
            text_edits.extend(spare.map(|at| {
                (at..if at < span.end { at + 1 } else { self.skip_blanks(at + 1) }, Vec::new())
            }));
        }
        match (word, stays_last) {
            (Some(word), Some(last)) if is_all => {
                text_edits.push((last.end()..last.end(), [b" ", word.as_bytes()].concat()))
            }
            (Some(_), None) if ends_parent && !is_all => {
                let last_kept = (0..parent.len())
                    .rev()
                    .zip(indices.iter().rev().map(Some).chain([None]))
                    .find(|(index, gone)| Some(index) != *gone);
                let from =
                    last_kept.map_or(inner.start, |(index, _)| self.entry_span(parent, index).end);
                let is_gone = |token: &Element| {
                    runs[runs.partition_point(|(_, run)| run.span.end <= token.start())]
                        .1
                        .span
                        .contains(&token.start())
                };
                let prose = self.tokens_in(from..last.start).rev().filter(|token| !is_gone(token));
                text_edits.extend(
                    prose
                        .take_while(|token| token.kind == Kind::LineComment)
                        .map(|line| (line.span(), self.as_remark(line))),
                );
            }
            _ => {}
        }
        text_edits
    }

    /// Rewrites a line comment as an ignored entry, because Djed allows no line comment after the
    /// last entry.
    pub(super) fn as_remark(&self, line: &Element) -> Vec<u8> {
        dangling_comments(self.format, &self.comment_lines([line])).trim_ascii_end().into()
    }

    /// Extends a span that is being removed over the whitespace that would be left over.
    fn with_space(&self, parent: &Parent, Range { start, end }: Range<usize>) -> Range<usize> {
        let (next, inner) = (self.skip_blanks(end), &parent.node.inner);
        let is_before_comment =
            self.tokens_in(next..next + 1).any(|token| token.kind == Kind::LineComment);
        match (self.starts_line(start), self.next_line(end)) {
            (true, Some(next_line)) => {
                // If the entry is between two blank lines, remove one of them too.
                let start = self.line_start(start);
                let follows_blank = start > 0
                    && self.starts_line(
                        start - 1 - usize::from(self.text[..start].ends_with(b"\r\n")),
                    );
                start..self.next_line(next_line).filter(|_| follows_blank).unwrap_or(next_line)
            }
            (false, None) if is_before_comment && start > inner.start => {
                self.skip_blanks_back(start)..end
            }
            (_, None) if next < inner.end => start..next,
            (false, Some(_)) if start == inner.start && self.family() == Family::Aligned => {
                start..inner.end - self.text[end..inner.end].trim_ascii_start().len()
            }
            (true, None) if self.follows_line_end(start) => start..end,
            (true, None) => self.text[..start].trim_ascii_end().len()..end,
            (false, _) => self.skip_blanks_back(start)..end,
        }
    }
}
