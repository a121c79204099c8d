//! Moving items. Each takes its whole text and its own comments along, and the separators and the
//! space between the items stay where they are.

use alloc::vec::Vec;

use super::sheet::{Sheet, Splice};
use crate::syntax::{Extent, Family, Kind, Parent};

impl Sheet<'_> {
    /// Puts the item at `from` in the place of the one at `to`.
    pub(super) fn move_item(&self, parent: &Parent, from: usize, to: usize) -> Splice {
        let (item, own) = (self.entry_span(parent, from), self.own_extent(parent, from));
        let Extent { span: mut place, separator } = self.own_extent(parent, to);
        let is_naked = self.follows_line_end(item.end);
        // A separator cannot follow a naked string, and need not.
        let mut text = self.text[own.span.start..item.end].to_vec();
        text.extend(separator.filter(|at| place.contains(at) && !is_naked).map(|at| self.text[at]));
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
        // A comment is an item's own only if the item has its lines to itself.
        let is_aligned = self.family() == Family::Aligned;
        let opens_line =
            self.starts_line(place.start) || is_aligned && place.start == parent.node.inner.start;
        let new_line = || self.new_line(&self.item_indent(parent, place.start));
        let is_closed_off = !ends_line || self.next_line(place.end).is_some();
        if !is_closed_off {
            text.extend(new_line());
        }
        if has_comments && !opens_line {
            text.splice(..0, new_line());
            place.start = self.skip_blanks_back(place.start);
        }
        if !is_closed_off {
            place.end = self.skip_blanks(place.end);
        }
        let is_spaced = |at: Option<&u8>| at.is_some_and(u8::is_ascii_whitespace);
        if is_spaced(text.first()) || is_spaced(text.last()) {
            (place, text)
        } else {
            self.padded(place, text)
        }
    }

    /// The indentation of a line for the entry that starts at `at`.
    pub(super) fn item_indent(&self, parent: &Parent, at: usize) -> Vec<u8> {
        match self.family() {
            _ if self.starts_line(at) => self.indent_to(at),
            Family::Aligned => self.indent_to(parent.node.inner.start),
            _ => [self.line_indent(at), self.habits().unit].concat(),
        }
    }
}
