//! Pretty-printing JIGSon, in each of the four [`Style`]s.
//!
//! The same value in each style:
//!
//! ```text
//! Slip            Light               Treble               Single
//! db = {          db = { a 1 b 2 }    db = { a 1, b 2 }    db.a : 1
//!     a = 1                                                db.b : 2
//!     b = 2
//! }
//! ```
//!
//! Every item is followed immediately by its separator, which includes the next line's indentation,
//! so that sorting can move items unchanged. Closing a collection removes the part of the last
//! separator that is not needed.
//!
//! An array starts on one line, as `[ 1 2 `. If it then gets a collection or a comment, the items
//! so far are moved to lines of their own. This does not happen in `Single`, or inside a collection
//! that is itself on one line.

use alloc::vec::Vec;
use core::num::NonZeroUsize;

use crate::error::Result;
use crate::options::Style;
use crate::ser::{Drain, LOOKAHEAD, Output, line_start, pad};
use crate::text::kind::Shape;

/// A placeholder that follows each element of a set until the set is sorted, because the separators
/// depend on the order. This byte never occurs in UTF-8.
const UNSORTED_END: u8 = 0xFF;

/// What comes between a key and its value in [`Style::Single`].
const SINGLE_KEY_SEPARATOR: &[u8] = b" : ";

#[derive(Default)]
pub(super) struct JigsonLayout {
    /// The open collections, the innermost last.
    open: Vec<JigsonCollection>,
    /// For each open map that is written as dotted keys, the prefix of its keys, such as `a.b.`.
    paths: Vec<Vec<u8>>,
}

/// How a collection is delimited.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    Brackets,
    /// The root map, which has no braces.
    None,
    /// A map in a map in [`Style::Single`]. Its own key is repeated before each of its keys.
    DottedKeys,
}

/// The layout state of an open collection.
#[derive(Clone, Copy)]
struct JigsonCollection {
    is_map: bool,
    /// Whether its items share a line, which only a comment breaks.
    is_inline: bool,
    /// Whether it is an inline array that will switch to one item per line if it gets a collection
    /// or a comment.
    may_break: bool,
    enclosure: Enclosure,
    has_commas: bool,
    is_unsorted_set: bool,
    ends_in_comment: bool,
    /// The indentation level of its lines.
    depth: usize,
    /// The offset of its content, after any opening bracket.
    start: usize,
    /// The offset of the current item.
    item_start: usize,
    /// The offset of the end of the latest item, before its separator. `None` if it has no items
    /// yet.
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

impl JigsonLayout {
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
            JigsonCollection::map(start, out.len(), depth + 1)
        } else {
            out.push_str(if is_map { "{ " } else { "[ " });
            JigsonCollection {
                is_map,
                is_inline: true,
                may_break: !is_map && has_own_line && style != Style::Single,
                has_commas: matches!(style, Style::Treble | Style::Single),
                is_unsorted_set: shape == Shape::Set && out.options.sort_keys,
                ..JigsonCollection::map(start, out.len(), depth)
            }
        };
        self.open.push(this);
    }

    /// Opens the root map, or a map of dotted keys. For the latter, the `a.b : ` that has just been
    /// written is removed from the output and becomes the prefix `a.b.`.
    #[inline(never)]
    fn open_without_braces(&mut self, out: &mut Output) {
        let Some(&parent) = self.open.last() else {
            let root = JigsonCollection::map(out.len(), out.len(), 0);
            return self.open.push(JigsonCollection { enclosure: Enclosure::None, ..root });
        };
        let mut path = out.split_off(parent.item_start);
        path.truncate(path.len().saturating_sub(SINGLE_KEY_SEPARATOR.len()));
        path.push(b'.');
        self.paths.push(path);
        self.open.push(JigsonCollection {
            enclosure: Enclosure::DottedKeys,
            is_inline: parent.is_inline,
            has_commas: parent.has_commas,
            ..JigsonCollection::map(out.len(), out.len(), parent.depth)
        });
    }

    /// Replaces the `=` after the key that has just been written with the style's separator.
    pub(super) fn after_key(&mut self, out: &mut Output) {
        let Some(map) = self.open.last() else { return };
        out.bytes.pop();
        match out.options.style {
            Style::Single => self.insert_path(out),
            _ if map.is_inline => out.push(b' '),
            _ => out.push_str(" = "),
        }
    }

    /// Ends a key in [`Style::Single`], and inserts the dotted prefix before it if there is one.
    #[inline(never)]
    fn insert_path(&self, out: &mut Output) {
        if let (Some(map), Some(path)) = (self.open.last(), self.paths.last())
            && map.enclosure == Enclosure::DottedKeys
        {
            out.insert(map.item_start, path);
        }
        out.bytes.extend_from_slice(SINGLE_KEY_SEPARATOR);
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
            // A comment may have been removed again after it was written, so check the text too.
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
    fn close_without_braces(&mut self, out: &mut Output, this: JigsonCollection) {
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

    /// Passes to `drain` the text that later items can no longer change.
    pub(super) fn release(&mut self, out: &mut Output, drain: Drain<'_>) -> Result<()> {
        let Some(this) = self.open.last_mut() else { return Ok(()) };
        this.may_break &= out.len() - this.start <= LOOKAHEAD;
        let held = this.item_end.filter(|_| !this.may_break).map_or(this.start, NonZeroUsize::get);
        // Keep one more byte, which `separate_negative` inspects.
        out.drain_to(held.saturating_sub(1), drain)
    }
}

impl JigsonCollection {
    /// Returns the state of a map in braces with one entry per line.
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

    /// Writes the separator after the item that has just been written.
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

    /// Replaces each [`UNSORTED_END`] in a sorted set with the real separator.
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
            // `separate` checks whether the item starts with `-`, so skip any comment lines above
            // it.
            let line = item.rsplit(|&byte| byte == b'\n').next().unwrap_or_default();
            let is_scalar = !matches!(item.last(), Some(b']' | b'}'));
            self.item_start = out.len() - if is_scalar { line.trim_ascii_start().len() } else { 0 };
            self.separate(out);
        }
    }

    /// Moves each item to a line of its own, if `may_break` is set.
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

    /// Replaces each space between the items with a line break. The items are all scalars, so any
    /// other space is inside a string.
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

    /// Inserts a comma before the negative number that has just been written, if it follows a
    /// digit. Some parsers would read `1 -2` as a subtraction.
    #[inline]
    fn separate_negative(&self, out: &mut Output) {
        if let (false, Some(end)) = (self.has_commas, self.item_end)
            && out.byte(end.get() - 1).is_some_and(|byte| byte.is_ascii_digit())
        {
            out.insert(end.get(), b",");
        }
    }

    /// Writes an empty map of dotted keys as `a.b : {}`, with any comments inside the braces.
    #[cold]
    fn close_empty_dotted(&self, out: &mut Output, key: &[u8]) {
        let comments = out.split_off(self.start);
        out.bytes.extend_from_slice(key);
        out.bytes.extend_from_slice(SINGLE_KEY_SEPARATOR);
        out.push_str(if comments.is_empty() { "{" } else { "{ " });
        let lines = comments.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii_start);
        for line in lines.filter(|line| !line.is_empty()) {
            out.bytes.extend_from_slice(line);
            new_line(out, self.depth + 1);
        }
        out.push(b'}');
    }
}
