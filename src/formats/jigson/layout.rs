//! The four styles of pretty JIGSon.
//!
//! Every item is followed at once by its separator, which includes the next line's indentation, so
//! that sorting can move items as they are. Closing a collection takes back what the last item does not need.
//!
//! An array starts on one line, as `[ 1 2 `. If it turns out to hold a collection or a comment, the
//! items so far are moved to lines of their own.

use alloc::vec::Vec;
use core::num::NonZeroUsize;

use crate::error::Result;
use crate::options::Style;
use crate::ser::{Drain, LOOKAHEAD, Output, line_start, pad};
use crate::text::kind::Shape;

/// Follows each element of a set that is yet to be sorted, whose separators depend on the order. UTF-8 has
/// no such byte.
const UNSORTED_END: u8 = 0xFF;

const SINGLE_SIGN: &[u8] = b" : ";

#[derive(Default)]
pub(super) struct Layout {
    /// The open collections, the innermost last.
    open: Vec<Collection>,
    /// For each open map that is written as dotted keys, what precedes each of its keys, such as `a.b.`.
    paths: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Brackets,
    /// It is the root map.
    None,
    DottedKeys,
}

#[derive(Clone, Copy)]
struct Collection {
    is_map: bool,
    /// Whether its items share a line, which only a comment breaks.
    is_inline: bool,
    /// Whether it is an inline array that gives each item a line, should one be no scalar.
    may_break: bool,
    enclosure: Enclosure,
    has_commas: bool,
    is_unsorted_set: bool,
    ends_in_comment: bool,
    /// How many levels its lines are indented by.
    depth: usize,
    /// Where its text starts, after any opener.
    start: usize,
    /// Where the current item starts.
    item_start: usize,
    /// Where the latest item ends, before its separator.
    item_end: Option<NonZeroUsize>,
}

#[inline(always)]
fn new_line(out: &mut Output, depth: usize) {
    match out.options.indent {
        None => pad(&mut out.bytes, &const { line_start(b'\t') }, 1 + depth),
        Some(spaces) => out.new_line(usize::from(spaces) * depth),
    }
}

/// Removes the last `depth` levels of indentation.
#[inline(always)]
fn unindent(out: &mut Output, depth: usize) {
    let count = out.options.indent.map_or(1, usize::from) * depth;
    out.bytes.truncate(out.bytes.len().saturating_sub(count));
}

impl Layout {
    pub(super) fn open(&mut self, out: &mut Output, shape: Shape) {
        let (is_map, style) = (shape == Shape::Map, out.options.style);
        let (depth, has_own_line) = match self.open.last_mut() {
            None if is_map => return self.open_without_braces(out),
            Some(parent) if is_map && style == Style::Single && parent.is_map => {
                return self.open_without_braces(out);
            }
            None => (0, true),
            Some(parent) => {
                parent.break_lines(out);
                (parent.depth, !parent.is_inline && (parent.is_map || style == Style::Slip))
            }
        };
        let start = out.len() + 1;
        let this = if is_map && has_own_line && style == Style::Slip {
            out.push(b'{');
            new_line(out, depth + 1);
            Collection::map(start, out.len(), depth + 1)
        } else {
            out.push_str(if is_map { "{ " } else { "[ " });
            Collection {
                is_map,
                is_inline: true,
                may_break: !is_map && has_own_line && style != Style::Single,
                has_commas: matches!(style, Style::Treble | Style::Single),
                is_unsorted_set: shape == Shape::Set && out.options.sort_keys,
                ..Collection::map(start, out.len(), depth)
            }
        };
        self.open.push(this);
    }

    #[inline(never)]
    fn open_without_braces(&mut self, out: &mut Output) {
        let Some(&parent) = self.open.last() else {
            let root = Collection::map(out.len(), out.len(), 0);
            return self.open.push(Collection { enclosure: Enclosure::None, ..root });
        };
        let mut path = out.split_off(parent.item_start);
        path.truncate(path.len().saturating_sub(SINGLE_SIGN.len()));
        path.push(b'.');
        self.paths.push(path);
        self.open.push(Collection {
            enclosure: Enclosure::DottedKeys,
            is_inline: parent.is_inline,
            has_commas: parent.has_commas,
            ..Collection::map(out.len(), out.len(), parent.depth)
        });
    }

    /// Replaces the `=` that follows the key which has just been written.
    pub(super) fn after_key(&mut self, out: &mut Output) {
        let Some(map) = self.open.last() else { return };
        out.bytes.pop();
        match out.options.style {
            Style::Single => self.insert_path(out),
            _ if map.is_inline => out.push(b' '),
            _ => out.push_str(" = "),
        }
    }

    #[inline(never)]
    fn insert_path(&self, out: &mut Output) {
        if let (Some(map), Some(path)) = (self.open.last(), self.paths.last())
            && map.enclosure == Enclosure::DottedKeys
        {
            out.insert(map.item_start, path);
        }
        out.bytes.extend_from_slice(SINGLE_SIGN);
    }

    pub(super) fn end_item(&mut self, out: &mut Output) {
        let Some(this) = self.open.last_mut() else { return };
        this.ends_in_comment = false;
        if this.is_unsorted_set { out.push(UNSORTED_END) } else { this.separate(out) }
    }

    pub(super) fn comment(&mut self, out: &mut Output, line: &str) {
        let Some(this) = self.open.last_mut() else {
            out.push_comment("#", line);
            return out.push(b'\n');
        };
        this.break_lines(out);
        out.push_comment("#", line);
        new_line(out, this.depth + usize::from(this.is_inline));
        (this.item_start, this.ends_in_comment) = (out.len(), true);
    }

    #[cfg(feature = "schemars-1")]
    pub(super) fn blank_line(&mut self, out: &mut Output) {
        if self.open.last().is_none_or(|this| !this.is_inline) {
            let depth = self.open.last().map_or(0, |this| this.depth);
            unindent(out, depth);
            new_line(out, depth);
        }
    }

    pub(super) fn close(&mut self, out: &mut Output) {
        let Some(mut this) = self.open.pop() else { return };
        if this.is_unsorted_set {
            this.separate_sorted(out);
        }
        if let (true, Some(end)) = (this.has_commas, this.item_end) {
            out.remove(end.get());
        }
        let closer = if this.is_map { b'}' } else { b']' };
        match this.item_end {
            _ if this.enclosure != Enclosure::Brackets => self.close_without_braces(out, this),
            // Comments that were written may have been taken back, so the text is what counts.
            None if !this.ends_in_comment || out.since(this.start).trim_ascii().is_empty() => {
                out.truncate(this.start);
                out.push(closer);
            }
            _ if this.is_inline => out.push(closer),
            Some(end) if out.options.style == Style::Light && !this.ends_in_comment => {
                out.truncate(end.get());
                out.push_str(" ]");
            }
            _ => {
                unindent(out, 1);
                out.push(closer);
            }
        }
    }

    #[inline(never)]
    fn close_without_braces(&mut self, out: &mut Output, this: Collection) {
        let Some(path) = self.paths.pop() else {
            if out.len() == this.start {
                out.push_str("{}");
            }
            return;
        };
        if this.item_end.is_none() {
            return this.close_empty_dotted(out, &path[..path.len() - 1]);
        }
        // The outer map will write the last separator again.
        if this.is_inline {
            out.bytes.pop_if(|last| *last == b' ');
        } else {
            unindent(out, this.depth);
            out.bytes.pop();
        }
    }

    /// Passes on the text that nothing which follows can change.
    pub(super) fn release(&mut self, out: &mut Output, drain: Drain<'_>) -> Result<()> {
        let Some(this) = self.open.last_mut() else { return Ok(()) };
        this.may_break &= out.len() - this.start <= LOOKAHEAD;
        let held = this.item_end.filter(|_| !this.may_break).map_or(this.start, NonZeroUsize::get);
        // The byte before that decides on a comma.
        out.drain_to(held.saturating_sub(1), drain)
    }
}

impl Collection {
    /// Returns a map in braces with one entry per line.
    #[inline(always)]
    fn map(start: usize, item_start: usize, depth: usize) -> Self {
        Self {
            is_map: true,
            is_inline: false,
            may_break: false,
            enclosure: Enclosure::Brackets,
            has_commas: false,
            is_unsorted_set: false,
            ends_in_comment: false,
            depth,
            start,
            item_start,
            item_end: None,
        }
    }

    /// Ends the item that has just been written.
    #[inline(always)]
    fn separate(&mut self, out: &mut Output) {
        if !self.is_map && out.byte(self.item_start) == Some(b'-') {
            self.separate_negative(out);
        }
        self.item_end = NonZeroUsize::new(out.len());
        if self.has_commas {
            out.push(b',');
        }
        if self.is_inline {
            out.push(b' ')
        } else {
            new_line(out, self.depth)
        }
        self.item_start = out.len();
    }

    /// Gives the elements of a set their separators, once they are sorted.
    #[cold]
    fn separate_sorted(&mut self, out: &mut Output) {
        let text = out.split_off(self.start + 1);
        if !self.is_inline {
            out.bytes.pop();
            new_line(out, self.depth);
        }
        for item in text.split_inclusive(|&byte| byte == UNSORTED_END) {
            let Some(item) = item.strip_suffix(&[UNSORTED_END]) else {
                return out.bytes.extend(item);
            };
            out.bytes.extend(item);
            // Only a scalar's start matters, and that follows any comments.
            let line = item.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            self.item_start = out.len() - line.trim_ascii_start().len();
            self.separate(out);
        }
    }

    /// Gives each item a line of its own, if this is an array that was inline for holding only scalars.
    #[inline(always)]
    fn break_lines(&mut self, out: &mut Output) {
        if self.may_break {
            self.break_lines_now(out);
        }
    }

    #[inline(never)]
    fn break_lines_now(&mut self, out: &mut Output) {
        self.may_break = false;
        (self.is_inline, self.depth) = (false, self.depth + 1);
        if self.is_unsorted_set {
            return;
        }
        if self.item_end.is_none() {
            out.bytes.pop();
            new_line(out, self.depth);
        } else {
            self.break_at_spaces(out);
        }
        self.item_start = out.len();
    }

    #[cold]
    fn break_at_spaces(&mut self, out: &mut Output) {
        let (mut is_quoted, mut is_escaped) = (false, false);
        for byte in out.split_off(self.start) {
            if byte == b' ' && !is_quoted {
                self.item_end = NonZeroUsize::new(out.len() - usize::from(self.has_commas));
                new_line(out, self.depth);
            } else {
                out.push(byte);
                is_quoted ^= byte == b'"' && !is_escaped;
                is_escaped = byte == b'\\' && !is_escaped;
            }
        }
    }

    /// Puts a comma before the negative number that has just been written, if it follows a digit. Some
    /// readers would take `1 -2` for a subtraction.
    #[inline]
    fn separate_negative(&self, out: &mut Output) {
        if let (false, Some(end)) = (self.has_commas, self.item_end)
            && out.byte(end.get() - 1).is_some_and(|byte| byte.is_ascii_digit())
        {
            out.insert(end.get(), b",");
        }
    }

    /// Writes a map that has no key to continue its path as `a.b : {}`, with any comments inside.
    #[cold]
    fn close_empty_dotted(&self, out: &mut Output, key: &[u8]) {
        let comments = out.split_off(self.start);
        out.bytes.extend_from_slice(key);
        out.bytes.extend_from_slice(SINGLE_SIGN);
        out.push_str(if comments.is_empty() { "{" } else { "{ " });
        let lines = comments.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_start);
        for line in lines.filter(|line| !line.is_empty()) {
            out.bytes.extend_from_slice(line);
            new_line(out, self.depth + 1);
        }
        out.push(b'}');
    }
}
