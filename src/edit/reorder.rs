//! Moves items within a sequence.
//!
//! An item takes its whole text and its comments with it. The separators and the whitespace between
//! items stay where they are.

use alloc::vec::Vec;

use super::context::{EditContext, TextEdit};
use crate::syntax::{EntryExtent, Family, Kind, Parent};

impl EditContext<'_> {
    /// Returns the edit that overwrites the item at `to` with the item at `from`.
    pub(super) fn move_item(&self, parent: &Parent, from: usize, to: usize) -> TextEdit {
        let (item, own) = (self.entry_span(parent, from), self.own_extent(parent, from));
        let EntryExtent { span: mut target, separator } = self.own_extent(parent, to);
        let is_naked = self.follows_line_end(item.end);
        // A separator after a naked string would become part of it, and none is needed there.
        let mut text = self.text[own.span.start..item.end].to_vec();
        text.extend(
            separator.filter(|at| target.contains(at) && !is_naked).map(|at| self.text[at]),
        );
        let is_last = to + 1 == parent.len() && self.editing.empty_words.is_some();
        let (mut has_comments, mut ends_line, mut end) =
            (own.span.start < item.start, is_naked, item.end);
        for token in self.tokens_in(item.end..own.span.end) {
            if token.kind != Kind::Separator {
                text.extend_from_slice(&self.text[end..token.start()]);
                match token.kind.ends_line() && is_last {
                    true => text.extend(self.as_remark(token)),
                    false => text.extend_from_slice(self.spelling(token)),
                }
                (has_comments, ends_line) = (true, true);
            }
            end = token.end();
        }
        // An item with comments needs its own lines, or the comments would belong to another item.
        let is_aligned = self.family() == Family::Aligned;
        let opens_line =
            self.starts_line(target.start) || is_aligned && target.start == parent.node.inner.start;
        let new_line = || self.new_line(&self.item_indent(parent, target.start));
        let is_closed_off = !ends_line || self.next_line(target.end).is_some();
        if !is_closed_off {
            text.extend(new_line());
        }
        if has_comments && !opens_line {
            text.splice(..0, new_line());
            target.start = self.skip_blanks_back(target.start);
        }
        if !is_closed_off {
            target.end = self.skip_blanks(target.end);
        }
        let is_spaced = |at: Option<&u8>| at.is_some_and(u8::is_ascii_whitespace);
        if is_spaced(text.first()) || is_spaced(text.last()) {
            (target, text)
        } else {
            self.padded(target, text)
        }
    }

    /// Returns the indentation to use for a new line at the entry that starts at `at`.
    pub(super) fn item_indent(&self, parent: &Parent, at: usize) -> Vec<u8> {
        match self.family() {
            _ if self.starts_line(at) => self.indent_to(at),
            Family::Aligned => self.indent_to(parent.node.inner.start),
            _ => [self.line_indent(at), self.style().indent_unit].concat(),
        }
    }
}
