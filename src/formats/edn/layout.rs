//! The layout of pretty edn: short collections on one line, and otherwise one item a line, aligned
//! under the first.
//!
//! A collection is written broken, and joined up when it closes if it turns out to fit.

use alloc::vec::Vec;

use crate::ser::{Output, WIDTH, width};
use crate::text::kind::Shape;

/// Past this column a collection starts on the line below a long key or tag, if it must be broken.
const HANG_AFTER: usize = WIDTH / 2;

#[derive(Default)]
pub(super) struct Layout(Vec<Level>);

struct Level {
    /// Where the first item starts, and the column of every item.
    start: usize,
    indent: usize,
    items: usize,
    /// Whether a comment or a broken collection inside keeps this one from being joined.
    broken: bool,
    ends_in_comment: bool,
    /// If it was moved below its key: where the line break is, and the column that it left.
    hung: Option<(usize, usize)>,
}

impl Layout {
    fn indent(&self) -> usize {
        self.0.last().map_or(0, |level| level.indent)
    }

    pub(super) fn open(&mut self, out: &mut Output, opener: &str) {
        let mut column = out.column(out.len());
        let hangs = column > HANG_AFTER && column > self.indent() + 8 && out.bytes.ends_with(b" ");
        let hung = hangs.then(|| (out.len() - 1, column));
        if hangs {
            out.bytes.pop();
            column = self.indent();
            out.new_line(column);
        }
        out.push_str(opener);
        let (start, indent) = (out.len(), column + opener.len());
        self.0.push(Level { start, indent, items: 0, broken: false, ends_in_comment: false, hung });
    }

    pub(super) fn end_item(&mut self, out: &mut Output) {
        out.new_line(self.indent());
        if let Some(level) = self.0.last_mut() {
            level.items += 1;
            level.ends_in_comment = false;
        }
    }

    pub(super) fn comment(&mut self, out: &mut Output, line: &str) {
        out.push_comment(";;", line);
        out.new_line(self.indent());
        if let Some(level) = self.0.last_mut() {
            (level.broken, level.ends_in_comment) = (true, true);
        }
    }

    pub(super) fn close(&mut self, out: &mut Output, shape: Shape, closer: u8) {
        let Some(level) = self.0.pop() else { return };
        if level.items > 0 && !level.ends_in_comment {
            out.bytes.truncate(out.len() - 1 - level.indent);
        }
        out.push(closer);
        if !level.join(out, shape)
            && let Some(parent) = self.0.last_mut()
        {
            parent.broken = true;
        }
    }
}

impl Level {
    /// Joins the lines if they fit, and tells whether the collection now shares its key's line.
    fn join(&self, out: &mut Output, shape: Shape) -> bool {
        if self.broken {
            return false;
        }
        let text = &out.bytes[self.start..];
        let length = width(text) - self.items.saturating_sub(1) * self.indent;
        match self.hung {
            Some((line_break, column)) if column + 1 + length <= WIDTH || self.items == 0 => {
                out.join_lines(line_break, b' ');
                true
            }
            _ if self.indent + length <= WIDTH || self.items <= 1 => {
                out.join_lines(self.start, b' ');
                self.hung.is_none()
            }
            _ => {
                if shape != Shape::Map
                    && text.iter().all(|byte| b"0123456789+-.e \n)]}".contains(byte))
                {
                    self.fill(out);
                }
                false
            }
        }
    }

    /// Puts as many numbers on each line as fit.
    fn fill(&self, out: &mut Output) {
        let text = out.bytes.split_off(self.start);
        let mut column = self.indent;
        for number in text.split(u8::is_ascii_whitespace).filter(|number| !number.is_empty()) {
            if column > self.indent && column + 1 + number.len() > WIDTH {
                out.new_line(self.indent);
                column = self.indent;
            } else if column > self.indent {
                out.push(b' ');
                column += 1;
            }
            out.bytes.extend_from_slice(number);
            column += number.len();
        }
    }
}
