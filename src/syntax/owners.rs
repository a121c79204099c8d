//! Which comments and which separator belong to which entry.

use core::ops::Range;

use super::{Element, Form, Kind, Parent, Tree};
use crate::ser::width;
use crate::text::utf8::after_bom;

/// An entry with its own comments and the separator after it.
pub(crate) struct Extent {
    pub(crate) span: Range<usize>,
    /// It is past the span if it leads the next entry's line.
    pub(crate) separator: Option<usize>,
}

impl Tree<'_> {
    /// From the end of the entry before, or the opener, to the entry at `index`, or the closer.
    pub(crate) fn gap(&self, parent: &Parent, index: usize) -> Range<usize> {
        let inner = &parent.node.inner;
        let start =
            index.checked_sub(1).map_or(inner.start, |before| self.entry_span(parent, before).end);
        start..if index < parent.len() { self.entry_span(parent, index).start } else { inner.end }
    }

    /// The offset of the first separator in a gap.
    pub(crate) fn separator_in(&self, gap: Range<usize>) -> Option<usize> {
        self.tokens_in(gap).find(|token| token.kind == Kind::Separator).map(Element::start)
    }

    /// The comments, discards and the like that start in `span`.
    pub(crate) fn extras_in(
        &self,
        span: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &Element> + Clone {
        self.elements_in(span).iter().filter(|element| element.kind.is_extra())
    }

    /// Where the separators and comments that follow an entry on its line end.
    fn trailing_end(&self, parent: &Parent, index: usize) -> usize {
        let gap = self.gap(parent, index + 1);
        let (mut end, mut separated) = (gap.start, gap.start);
        for token in self.tokens_in(gap.clone()) {
            match token.kind {
                _ if token.start() != self.skip_blanks(end) => return end,
                Kind::LineComment => return self.continued(token, gap.end),
                Kind::Separator => separated = token.end(),
                kind if kind.is_comment() => {}
                _ => return end,
            }
            end = token.end();
        }
        // A comment that the next entry follows on its line is that entry's.
        if self.skip_blanks(end) >= gap.end && index + 1 < parent.len() { separated } else { end }
    }

    /// Where a line comment ends, with those before `limit` that are aligned under it.
    fn continued(&self, comment: &Element, limit: usize) -> usize {
        let column =
            |token: &Element| width(&self.text[self.line_start(token.start())..token.start()]);
        let mut end = comment.end();
        for next in self.tokens_in(end..limit) {
            if next.kind != Kind::LineComment
                || self.line_feeds(end..next.start()) != 1
                || column(next) != column(comment)
            {
                break;
            }
            end = next.end();
        }
        end
    }

    /// An entry owns the comments directly above it, with no blank line between, and those after it
    /// on its line.
    pub(crate) fn extent(&self, parent: &Parent, index: usize) -> Extent {
        let inner = &parent.node.inner;
        let floor =
            index.checked_sub(1).map_or(inner.start, |before| self.trailing_end(parent, before));
        let mut start = self.entry_span(parent, index).start;
        for token in self.tokens_in(floor..start).rev() {
            let is_attached = match self.line_feeds(token.end()..start) {
                0 => true,
                1 => self.starts_line(token.start()) || token.start() == inner.start,
                _ => false,
            };
            if !is_attached || !matches!(token.kind, Kind::LineComment | Kind::BlockComment) {
                break;
            }
            start = token.start();
        }
        Extent {
            span: start..self.trailing_end(parent, index),
            separator: self.separator_in(self.gap(parent, index + 1)),
        }
    }

    /// All that stands before the root, but for the comments of its first entry.
    pub(crate) fn header(&self) -> Range<usize> {
        let root = self.root();
        let end = match root.form {
            Form::Bare(_) if root.has_entries => self.extent(&self.parent(&root), 0).span.start,
            _ => root.span.start,
        };
        after_bom(self.text)..end
    }
}
