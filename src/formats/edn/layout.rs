//! The layout of pretty edn: short collections on one line, and otherwise one item a line, aligned
//! under the first.
//!
//! A collection is written broken, and joined up when it closes if it turns out to fit.

use alloc::vec::Vec;

use crate::ser::{LOOKAHEAD, Output, width};
use crate::text::kind::Shape;

#[derive(Default)]
pub(super) struct Layout(Vec<Level>);

struct Level {
    shape: Shape,
    /// Where the text that may still change starts, and where the latest item's successor would.
    start: usize,
    end: usize,
    /// The column of every item.
    indent: usize,
    items: usize,
    fate: Fate,
    ends_in_comment: bool,
    /// If it was moved below its key: where the line break is, and the column that it left.
    hung: Option<(usize, usize)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Fate {
    Open,
    /// It is too long to be joined, but so far all numbers, which are filled into lines.
    Filled,
    /// It stays as it is: it is too long, or has a comment or a broken collection inside.
    Broken,
}

impl Layout {
    pub(super) fn indent(&self) -> usize {
        self.0.last().map_or(0, |level| level.indent)
    }

    pub(super) fn open(&mut self, out: &mut Output, shape: Shape, opener: &str) {
        let mut column = out.column(out.len());
        // Past half of the line, a collection that must be broken starts below its key or tag.
        let hangs = column > out.options.width / 2
            && column > self.indent() + 8
            && out.bytes.ends_with(b" ");
        let hung = hangs.then(|| (out.len() - 1, column));
        if hangs {
            out.bytes.pop();
            column = self.indent();
            out.new_line(column);
        }
        out.push_str(opener);
        let (start, indent, fate) = (out.len(), column + opener.len(), Fate::Open);
        let ends_in_comment = false;
        self.0.push(Level {
            shape,
            start,
            end: start,
            indent,
            items: 0,
            fate,
            ends_in_comment,
            hung,
        });
    }

    pub(super) fn end_item(&mut self, out: &mut Output) {
        out.new_line(self.indent());
        if let Some(level) = self.0.last_mut() {
            level.items += 1;
            (level.end, level.ends_in_comment) = (out.len(), false);
        }
    }

    pub(super) fn comment(&mut self, out: &mut Output, line: &str) {
        out.push_comment(";;", line);
        out.new_line(self.indent());
        if let Some(level) = self.0.last_mut() {
            (level.fate, level.ends_in_comment) = (Fate::Broken, true);
        }
    }

    pub(super) fn close(&mut self, out: &mut Output, closer: u8) {
        let Some(level) = self.0.pop() else { return };
        if level.items > 0 && !level.ends_in_comment {
            out.bytes.truncate(out.bytes.len() - 1 - level.indent);
        }
        out.push(closer);
        if !level.join(out)
            && let Some(parent) = self.0.last_mut()
        {
            parent.fate = Fate::Broken;
        }
    }

    /// Decides the fate of what is already too long, and tells where the text that may change starts.
    pub(super) fn settle(&mut self, out: &mut Output) -> usize {
        if let Some(index) = self.0.iter().rposition(|level| level.is_too_long(out)) {
            self.0[..index].iter_mut().for_each(|outer| outer.fate = Fate::Broken);
            self.0[index].settle(out);
        }
        let open = self.0.iter().find(|level| level.fate != Fate::Broken);
        open.map_or(out.len(), |level| level.hung.map_or(level.start, |(at, _)| at))
    }
}

impl Level {
    /// Joins the lines if they fit, and tells whether the collection now shares its key's line.
    fn join(&self, out: &mut Output) -> bool {
        if self.fate == Fate::Open {
            let length = width(out.since(self.start)) - self.items.saturating_sub(1) * self.indent;
            let fits_from = |column| column + length <= out.options.width;
            if let Some((line_break, column)) = self.hung
                && (fits_from(column + 1) || self.items == 0)
            {
                out.join_lines(line_break, b' ');
                return true;
            }
            if fits_from(self.indent) || self.items <= 1 {
                out.join_lines(self.start, b' ');
                return self.hung.is_none();
            }
        }
        if self.is_numbers(out) {
            self.fill(out);
        }
        false
    }

    /// Whether the items so far show that it will not be joined.
    fn is_too_long(&self, out: &Output) -> bool {
        self.fate != Fate::Open || {
            let items = &out.since(self.start)[..self.end - self.start];
            self.items > 1 && width(items) - (self.items - 1) * self.indent > out.options.width
        }
    }

    fn is_numbers(&self, out: &Output) -> bool {
        self.fate != Fate::Broken
            && self.shape != Shape::Map
            && out.since(self.start).iter().all(|byte| b"0123456789+-.e \n)]}".contains(byte))
    }

    /// Gives up on joining. Enough numbers are taken to show that only numbers follow.
    fn settle(&mut self, out: &mut Output) {
        if !self.is_numbers(out) {
            self.fate = Fate::Broken;
        } else if self.fate == Fate::Filled || out.len() - self.start > LOOKAHEAD {
            self.start = self.fill(out);
            (self.fate, self.hung) = (Fate::Filled, None);
            out.new_line(self.indent);
        }
    }

    /// Puts as many numbers on each line as fit, and tells where the first of the last line is.
    fn fill(&self, out: &mut Output) -> usize {
        let text = out.split_off(self.start);
        let mut line = self.start;
        for number in text.split(u8::is_ascii_whitespace).filter(|number| !number.is_empty()) {
            let taken = out.len() - line;
            if taken > 0 && self.indent + taken + 1 + number.len() > out.options.width {
                out.new_line(self.indent);
                line = out.len();
            } else if taken > 0 {
                out.push(b' ');
            }
            out.bytes.extend_from_slice(number);
        }
        line
    }
}
