//! Decides which comments and which separator belong to an entry.
//!
//! ```text
//! // belongs to no entry, because a blank line follows
//!
//! // belongs to `a`
//! a = 1, // belongs to `a`, as does the comma
//!        // belongs to `a`, because it is aligned with the comment above
//! // belongs to `b`
//! b = 2
//! ```

use core::ops::Range;

use super::{Element, Kind, Parent, Tree, ValueForm};
use crate::ser::width;
use crate::text::utf8::after_bom;

/// The span of an entry with its own comments and the separator after it.
pub(crate) struct EntryExtent {
    pub(crate) span: Range<usize>,
    /// The offset of the separator. It is after `span` if it starts the next entry's line.
    pub(crate) separator: Option<usize>,
}

impl Tree<'_> {
    /// Returns the span before the entry at `index`, from the previous entry or the opening
    /// bracket. If `index` is the number of entries, the span ends at the closing bracket.
    pub(crate) fn gap(&self, parent: &Parent, index: usize) -> Range<usize> {
        let inner = &parent.node.inner;
        let start =
            index.checked_sub(1).map_or(inner.start, |before| self.entry_span(parent, before).end);
        start..if index < parent.len() { self.entry_span(parent, index).start } else { inner.end }
    }

    /// Returns the offset of the first separator in `gap`.
    pub(crate) fn separator_in(&self, gap: Range<usize>) -> Option<usize> {
        self.tokens_in(gap).find(|token| token.kind == Kind::Separator).map(Element::start)
    }

    /// Returns the comments, discards, ignored entries and metadata that start in `span`.
    pub(crate) fn extras_in(
        &self,
        span: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &Element> + Clone {
        self.elements_in(span).iter().filter(|element| element.kind.is_extra())
    }

    /// Returns the end of the separators and comments that follow an entry on its line.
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
        // A comment that is followed by the next entry on the same line belongs to that entry.
        if self.skip_blanks(end) >= gap.end && index + 1 < parent.len() { separated } else { end }
    }

    /// Returns the end of a line comment, including the comments before `limit` that are aligned
    /// under it.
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

    /// Returns the extent of the entry at `index`. An entry owns the comments directly above it,
    /// with no blank line in between, and those after it on its line.
    pub(crate) fn extent(&self, parent: &Parent, index: usize) -> EntryExtent {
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
        EntryExtent {
            span: start..self.trailing_end(parent, index),
            separator: self.separator_in(self.gap(parent, index + 1)),
        }
    }

    /// Returns the span of everything before the root, except the comments of the root's first
    /// entry.
    pub(crate) fn header(&self) -> Range<usize> {
        let root = self.root();
        let end = match root.form {
            ValueForm::Bare(_) if root.has_entries => {
                self.extent(&self.parent(&root), 0).span.start
            }
            _ => root.span.start,
        };
        after_bom(self.text)..end
    }
}
