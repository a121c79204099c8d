//! Pretty-printing edn.
//!
//! A collection that fits goes on one line. Any other has one item per line, aligned under the
//! first, except that numbers are wrapped like words in a paragraph.
//!
//! Whether a collection fits may not be known until it closes. Until then, each item is followed by
//! a *bare* line feed, one with no indentation. If the collection fits, these become spaces, and no
//! text has to move. Otherwise the indentation is inserted after each. Indentation is never empty,
//! so the bare line feeds are those that no space follows.
//!
//! For example, with `⏎` for a line feed:
//!
//! ```text
//! before closing    [:a⏎:b⏎:c⏎
//! if it fits        [:a :b :c]
//! otherwise         [:a⏎ :b⏎ :c]
//! ```
//!
//! A collection that opens far to the right and does not fit there *hangs*: it moves to the line
//! below its key or tag.
//!
//! ```text
//! {:a-key-that-reaches-past-the-middle-of-the-line
//!  ["first item" "second item" "third item"]}
//! ```

use alloc::vec::Vec;

use crate::ser::{LOOKAHEAD, Output, new_line, width};
use crate::text::kind::Shape;
use crate::text::scan::ByteSet;

const BLANK: ByteSet<2> = ByteSet::of(b" \n");

/// The bytes that a collection of plain numbers can have after its opening bracket.
const NUMBERS: ByteSet<9> = ByteSet::ranges([
    (b'0', b'9'),
    (b'+', b'+'),
    (b'-', b'.'),
    (b'e', b'e'),
    (b' ', b' '),
    (b'\n', b'\n'),
    (b')', b')'),
    (b']', b']'),
    (b'}', b'}'),
]);

/// The stack of open collections, the innermost last.
#[derive(Default)]
pub(super) struct EdnLayout(Vec<EdnCollection>);

/// The layout state of an open collection.
struct EdnCollection {
    shape: Shape,
    lines: LineState,
    ends_in_comment: bool,
    items: usize,
    /// The offset of the text that may still change. At first, that is just after the opening
    /// bracket.
    start: usize,
    /// The offset of the current item.
    item_start: usize,
    /// The column of each item, if the collection takes several lines.
    indent: usize,
    /// The column of the opening bracket, if the collection will hang unless it fits there. `None`
    /// once it has moved.
    hangs_from: Option<usize>,
}

/// What has been decided about a collection's line breaks.
#[derive(Clone, Copy, PartialEq, Eq)]
enum LineState {
    /// It may fit on one line.
    Undecided,
    /// It is too long for one line, and has only numbers so far, so it will be wrapped.
    Numbers,
    /// It has one item per line, but its line feeds are still bare.
    Unindented,
    /// It has one item per line, and its lines are indented.
    Indented,
}

impl EdnLayout {
    #[cfg(feature = "schemars-1")]
    pub(super) fn indent(&self) -> usize {
        self.0.last().map_or(0, |this| this.indent)
    }

    pub(super) fn open(&mut self, out: &mut Output, shape: Shape, bracket: u8) {
        let parent = self.0.last();
        let (from, outer) = parent.map_or((0, 0), |parent| (parent.start, parent.indent));
        let column = match parent {
            Some(parent) if parent.shape != Shape::Map && parent.item_start == out.len() => outer,
            _ => column(out, from, outer),
        };
        // Hang only past the middle of the line, and if that gains more than 8 columns. The space
        // is the one after the key or tag.
        let hangs =
            column > out.options.width / 2 && column > outer + 8 && out.bytes.ends_with(b" ");
        if shape == Shape::Set {
            out.push(b'#');
        }
        out.push(bracket);
        self.0.push(EdnCollection {
            shape,
            lines: LineState::Undecided,
            items: 0,
            ends_in_comment: false,
            start: out.len(),
            item_start: out.len(),
            indent: if hangs { outer } else { column } + opener_width(shape),
            hangs_from: hangs.then_some(column),
        });
    }

    /// Ends an item with a line feed, which is bare unless the collection is already indented.
    #[inline(always)]
    pub(super) fn end_item(&mut self, out: &mut Output) {
        let Some(this) = self.0.last_mut() else { return };
        (this.items, this.ends_in_comment) = (this.items + 1, false);
        let indent = match this.lines {
            LineState::Indented => this.indent,
            LineState::Undecided if this.indent + out.len() - this.start <= out.options.width => 0,
            _ => return this.end_long_item(out),
        };
        if !out.has_room_for_line(indent) {
            return this.new_line(out);
        }
        this.item_start = out.len() + 1 + indent;
        out.new_line(indent);
    }

    pub(super) fn comment(&mut self, out: &mut Output, line: &str) {
        out.push_comment(";;", line);
        let Some(this) = self.0.last_mut() else { return out.push(b'\n') };
        this.force_multiline();
        this.ends_in_comment = true;
        this.new_line(out);
    }

    #[cfg(feature = "schemars-1")]
    pub(super) fn blank_line(&mut self, out: &mut Output) {
        let Some(this) = self.0.last_mut() else { return out.push(b'\n') };
        out.truncate(out.len() - this.pending_indent());
        this.force_multiline();
        this.new_line(out);
    }

    pub(super) fn close(&mut self, out: &mut Output, closer: u8) {
        let Some(this) = self.0.last() else { return };
        if this.lines != LineState::Undecided || !this.fits(out) {
            return self.close_long(out, closer);
        }
        let (start, items) = (this.start, this.items);
        self.0.pop();
        out.close_over_separator(closer, items == 0);
        if items > 1 {
            out.join_lines(start);
        }
    }

    /// Closes a collection that does not fit where it opened. Its parent then cannot be on one line
    /// either.
    #[inline(never)]
    fn close_long(&mut self, out: &mut Output, closer: u8) {
        let Some(mut this) = self.0.pop() else { return };
        if this.items > 0 && !this.ends_in_comment {
            out.truncate(out.len() - 1 - this.pending_indent());
        }
        out.push(closer);
        match this.lines {
            LineState::Indented => {}
            LineState::Undecided if this.items <= 1 || fits(out, this.start, this.indent) => {
                out.join_lines(this.start);
                this.hang(out);
            }
            LineState::Undecided | LineState::Numbers if this.is_numbers(out) => _ = this.fill(out),
            _ => this.indent_lines(out, out.len()),
        }
        if let Some(parent) = self.0.last_mut() {
            parent.force_multiline();
        }
    }

    /// Lays out the open collections that are already known not to fit, so that their text can be
    /// flushed. Returns the offset of the first text that may still change.
    pub(super) fn lay_out_decided(&mut self, out: &mut Output) -> usize {
        if let Some(this) = self.0.last_mut().filter(|this| this.lines == LineState::Undecided) {
            this.check_length(out);
        }
        let decided = self
            .0
            .iter()
            .rposition(|this| this.lines != LineState::Undecided)
            .map_or(0, |at| at + 1);
        for index in 0..decided {
            let (length, (outer, inner)) = (out.len(), self.0.split_at_mut(index + 1));
            let this = &mut outer[index];
            match this.lines {
                LineState::Indented => {}
                LineState::Numbers if inner.is_empty() && this.is_numbers(out) => {
                    if out.len() - this.start > LOOKAHEAD {
                        this.start = this.fill(out);
                        this.new_line(out);
                    }
                }
                _ => this.indent_lines(out, inner.first().map_or(length, |inner| inner.start - 1)),
            }
            // The inserted indentation has moved the collections inside this one.
            for inner in inner {
                inner.start += out.len() - length;
                inner.item_start += out.len() - length;
            }
        }
        let open = self.0.iter().find(|this| this.lines != LineState::Indented);
        open.map_or(out.len(), |this| this.start)
    }
}

impl EdnCollection {
    fn force_multiline(&mut self) {
        if self.lines != LineState::Indented {
            self.lines = LineState::Unindented;
        }
    }

    /// Returns how many spaces follow the latest item's line feed.
    fn pending_indent(&self) -> usize {
        if self.lines == LineState::Indented { self.indent } else { 0 }
    }

    #[inline(never)]
    fn new_line(&mut self, out: &mut Output) {
        out.new_line(self.pending_indent());
        self.item_start = out.len();
    }

    #[inline(never)]
    fn end_long_item(&mut self, out: &mut Output) {
        if self.lines == LineState::Undecided {
            self.check_length(out);
        }
        if self.lines == LineState::Unindented && out.may_move_items() {
            self.indent_lines(out, self.item_start);
        }
        self.new_line(out);
    }

    /// Decides on several lines if the items so far are too long for one.
    fn check_length(&mut self, out: &Output) {
        if self.items > 1 && !fits(out, self.start, self.indent) {
            self.lines =
                if self.is_numbers(out) { LineState::Numbers } else { LineState::Unindented };
        }
    }

    /// Returns `true` if the collection, which is closing, can stay on the line where it opened.
    /// The closing bracket will replace the last line feed, so the length does not change.
    #[inline]
    fn fits(&self, out: &Output) -> bool {
        match self.hangs_from {
            Some(column) => {
                self.items == 0 || fits(out, self.start, column + opener_width(self.shape))
            }
            None => self.items <= 1 || fits(out, self.start, self.indent),
        }
    }

    /// Moves the collection below its key or tag, if `hangs_from` is set.
    #[inline]
    fn hang(&mut self, out: &mut Output) {
        if self.hangs_from.take().is_some() {
            self.move_below_key(out);
        }
    }

    #[inline(never)]
    fn move_below_key(&mut self, out: &mut Output) {
        let (opener, column) =
            (self.start - opener_width(self.shape), self.indent - opener_width(self.shape));
        out.rewrite(opener - 1..opener, |_, new| new_line(new, column));
        self.start += column;
    }

    /// Indents the bare line feeds before `end`.
    fn indent_lines(&mut self, out: &mut Output, end: usize) {
        let (length, indent, is_at_end) = (end - self.start, self.indent, end == out.len());
        self.hang(out);
        self.lines = LineState::Indented;
        if length == 0 {
            return;
        }
        out.rewrite(self.start..self.start + length, |text, new| {
            let mut at = 0;
            while at < length {
                at = ByteSet::of(b"\n").push_until_padded(new, text, at);
                if at >= length {
                    return new.truncate(new.len() - (at - length));
                }
                at += 1;
                let is_bare = !BLANK.has(text[at]) || is_at_end && at == length;
                new_line(new, if is_bare { indent } else { 0 });
            }
        });
    }

    fn is_numbers(&self, out: &Output) -> bool {
        self.shape != Shape::Map && NUMBERS.skip(out.since(self.start), 0) == out.len() - self.start
    }

    /// Wraps a collection of numbers, with as many on each line as fit. Returns the offset of the
    /// first number on the last line.
    fn fill(&mut self, out: &mut Output) -> usize {
        self.hang(out);
        let (length, room, mut line) = (out.len() - self.start, out.options.width, 0);
        out.rewrite(self.start..out.len(), |text, new| {
            let mut at = 0;
            while at < length {
                let (end, taken) = (BLANK.find(text, at), new.len() - line);
                if taken > 0 && self.indent + taken + 1 + (end - at) > room {
                    new_line(new, self.indent);
                    line = new.len();
                } else if taken > 0 {
                    new.push(b' ');
                }
                at = BLANK.push_until_padded(new, text, at) + 1;
            }
        });
        self.start + line
    }
}

/// Returns the column at the end of the output, inside a collection that starts at offset `start`.
/// A line that is not indented yet is counted as if it had `indent`.
#[inline(never)]
fn column(out: &Output, start: usize, indent: usize) -> usize {
    match out.last_line(start) {
        ([b' ', ..], width) => width,
        (_, width) => indent + width,
    }
}

fn opener_width(shape: Shape) -> usize {
    1 + usize::from(shape == Shape::Set)
}

/// Returns `true` if the text from `start` on fits on a line that starts at `column`. Characters
/// are counted only if the length in bytes is inconclusive.
#[inline]
fn fits(out: &Output, start: usize, column: usize) -> bool {
    let (text, room) = (out.since(start), out.options.width.saturating_sub(column));
    text.len() <= room || text.len() / 4 <= room && width(text) <= room
}
