//! The DJON writer.
//!
//! Pretty output has one item per line, except for a *row*: an array of numbers that fits on the
//! line where it opens. Every array starts as a row. When an item is not a number or makes the line
//! too long, the spaces between the items so far become line breaks. With `⏎` for a line feed:
//!
//! ```text
//! after two numbers    [ 1 2
//! if it closes now     [ 1 2 ]
//! if `null` follows    [⏎  1⏎  2⏎  null
//! ```
//!
//! A row contains no collections, so only the innermost collection can be one, and no stack is
//! needed.

use alloc::vec::Vec;

use super::number::push_float;
use super::reader::IN_WORD;
use super::string::{safe_quote, swallowed_syntax};
use crate::error::Result;
use crate::options::NonFinite;
use crate::ser::{Float, Output, Writer, new_line};
use crate::text::escape::{push_between, push_json};
use crate::text::kind::Shape;
use crate::text::name::{comment_marker, looks_like_a_mistake};
use crate::text::scan::{ByteSet, table};

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct DjonWriter {
    out: Output,
    /// The offset just after the latest opening bracket.
    start: usize,
    row: RowState,
    /// In a row, the offset of the current item.
    item_start: usize,
    /// The greatest length of the output at which the row still fits on its line.
    row_limit: usize,
}

/// Whether the innermost collection is being written as a row.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum RowState {
    #[default]
    None,
    /// The items so far form a row.
    Open,
    /// It is a set that may become a row once it is sorted. Until then, each item has its own line.
    AfterSorting,
}

/// Returns `true` if an item that starts with this byte is a number. A string that starts with such
/// a byte is always quoted.
fn starts_number(first: Option<u8>) -> bool {
    matches!(first, Some(b'0'..=b'9' | b'-'))
}

/// Returns `true` if every DJON parser reads `text`, written without quotes, as the same string.
fn can_be_naked(text: &str) -> bool {
    const CAN_START: [bool; 256] = table(b'!', 255, b"0123456789+-.\"'`{}[]:=,");
    // The brackets and the comma are safe at the end, but would look like syntax.
    const CAN_END: [bool; 256] = table(b'!', 255, b"{}[],");
    /// The first bytes of control characters, and of text that may look like a comment or a
    /// separator.
    const MAYBE_UNSAFE: ByteSet<6> = ByteSet::ranges([
        (0, 0x1F),
        (0x7F, 0x7F),
        (0xC2, 0xC2),
        (b'#', b'#'),
        (b',', b','),
        (b'/', b'/'),
    ]);

    let bytes = text.as_bytes();
    let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return false };
    if !(CAN_START[usize::from(first)] && CAN_END[usize::from(last)]) {
        return false;
    }
    // Some parsers accept keywords in any letter case.
    let starts_as =
        |word: &[u8]| bytes.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let is_syntax = match first.to_ascii_lowercase() {
        b'n' => starts_as(b"null"),
        b't' => starts_as(b"true"),
        b'f' => starts_as(b"false"),
        b'/' => starts_as(b"//") || starts_as(b"/*"),
        b'#' | b';' => comment_marker(text).is_some(),
        0x80.. => text.starts_with(|c: char| c.is_whitespace() || c == '\u{FEFF}'),
        _ => false,
    };
    !(is_syntax
        || !last.is_ascii() && text.ends_with(char::is_whitespace)
        || MAYBE_UNSAFE.any(bytes)
            && (has_control(text, ByteSet::ranges([(0, 0x1F)]))
                || swallowed_syntax(bytes).is_some())
        || looks_like_a_mistake(text))
}

/// Returns `true` if `text` has a control character from U+007F on, or one of the `low` ones.
#[inline(always)]
fn has_control<const N: usize>(text: &str, low: ByteSet<N>) -> bool {
    low.any(text.as_bytes())
        || ByteSet::of(&[0x7F, 0xC2]).any(text.as_bytes())
            && text.contains(|c| matches!(c, '\x7F'..='\u{9F}'))
}

/// Returns `true` if `text` has a line feed or several backslashes, and nothing that needs an escape.
fn prefers_raw(text: &str) -> bool {
    let (bytes, backslash) = (text.as_bytes(), ByteSet::of(b"\\"));
    ByteSet::of(b"\n\\").any(bytes)
        && (ByteSet::of(b"\n").any(bytes)
            || backslash.any(&bytes[backslash.find_in_short(bytes, 0) + 1..]))
        && !has_control(text, ByteSet::ranges([(0, 0x08), (0x0B, 0x1F)]))
}

impl DjonWriter {
    /// Writes a raw string, in backticks or a long quote.
    fn raw(&mut self, content: &[u8]) {
        let quote = safe_quote(content);
        self.out.bytes.extend_from_slice(&quote);
        // A parser drops one line feed after the opening quote.
        if matches!(content, [b'\n', ..] | [b'\r', b'\n', ..])
            || self.out.options.pretty && ByteSet::of(b"\n").any(content)
        {
            self.out.push(b'\n');
        }
        push_between(&mut self.out.bytes, &[], content, &quote);
    }

    #[inline(never)]
    fn pretty_str(&mut self, text: &str) {
        self.end_row(self.out.depth);
        // Some parsers treat an unindented line as the continuation of a naked string.
        if self.out.spaces(self.out.depth) > 0 && !self.out.options.strict && can_be_naked(text) {
            self.word(text);
        } else if prefers_raw(text) {
            self.raw(text.as_bytes());
        } else {
            push_json(&mut self.out.bytes, text);
        }
    }

    #[inline(never)]
    fn open_pretty(&mut self, shape: Shape, opener: u8) {
        self.end_row(self.out.depth - 1);
        self.out.push(opener);
        self.start = self.out.len();
        self.row = match shape {
            Shape::Map => RowState::None,
            Shape::Set if self.out.options.sort_keys => RowState::AfterSorting,
            _ => RowState::Open,
        };
    }

    #[inline(never)]
    fn begin_pretty_item(&mut self) {
        if self.row != RowState::None && self.out.len() == self.start {
            let room = self.out.options.width.saturating_sub(self.out.last_line(0).1 + " ]".len());
            self.row_limit = self.start.saturating_add(room);
        }
        if self.row != RowState::Open {
            return self.out.new_item_line();
        }
        self.out.push(b' ');
        self.item_start = self.out.len();
    }

    #[inline(never)]
    fn end_row_item(&mut self) {
        if !starts_number(self.out.byte(self.item_start)) || self.out.len() > self.row_limit {
            self.end_row(self.out.depth);
        }
    }

    /// Joins the items of a sorted set into a row if they are numbers and fit. Returns `true` if it
    /// did.
    #[cold]
    fn join_sorted(&mut self) -> bool {
        let mut row = Vec::new();
        for line in self.out.since(self.start).split(|&byte| byte == b'\n').skip(1) {
            let item = line.trim_ascii_start();
            push_between(&mut row, b" ", item, b"");
            if !starts_number(item.first().copied()) || self.start + row.len() > self.row_limit {
                return false;
            }
        }
        self.out.truncate(self.start);
        self.out.bytes.extend(row);
        true
    }

    /// If a row is open, moves each of its items to its own line, indented for `depth`.
    #[inline(always)]
    fn end_row(&mut self, depth: usize) {
        if core::mem::take(&mut self.row) == RowState::Open && self.out.len() > self.start {
            self.break_row(self.out.spaces(depth));
        }
    }

    #[inline(never)]
    fn break_row(&mut self, indent: usize) {
        // Stop before the current item, which is the only one that may contain spaces.
        let length = self.item_start - self.start;
        self.out.rewrite(self.start..self.item_start, |text, new| {
            let mut at = 0;
            while at < length {
                at = ByteSet::of(b" ").push_until_padded(new, text, at) + 1;
                new_line(new, indent);
            }
        });
    }

    #[inline(never)]
    fn close_pretty(&mut self, closer: u8) {
        match core::mem::take(&mut self.row) {
            _ if self.start == self.out.len() => self.out.push(closer),
            RowState::Open => self.out.push_str(" ]"),
            RowState::AfterSorting if self.join_sorted() => self.out.push_str(" ]"),
            _ => self.out.close_on_new_line(closer),
        }
    }
}

impl Writer for DjonWriter {
    #[inline]
    fn new(out: Output) -> Self {
        Self { out, start: 0, row: RowState::None, item_start: 0, row_limit: 0 }
    }

    #[inline(always)]
    fn out(&mut self) -> &mut Output {
        &mut self.out
    }

    #[inline]
    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        match value.into() {
            wide if wide.is_finite() => push_float(&mut self.out, value),
            f64::INFINITY => self.word("9e999"),
            f64::NEG_INFINITY => self.word("-9e999"),
            nan => return self.non_finite(nan, NonFinite::Null),
        }
        Ok(())
    }

    #[inline]
    fn str(&mut self, text: &str) -> Result<()> {
        if self.out.options.pretty {
            self.pretty_str(text)
        } else {
            push_json(&mut self.out.bytes, text)
        }
        Ok(())
    }

    fn bytes(&mut self, bytes: &[u8]) -> bool {
        let fits = !self.out.text_only || str::from_utf8(bytes).is_ok();
        if fits {
            self.raw(bytes);
        }
        fits
    }

    #[inline]
    fn open(&mut self, shape: Shape) {
        let opener = if shape == Shape::Map { b'{' } else { b'[' };
        if self.out.options.pretty {
            self.open_pretty(shape, opener)
        } else {
            self.out.push(opener)
        }
    }

    #[inline(always)]
    fn item(&mut self) {
        if self.out.options.pretty {
            self.begin_pretty_item();
        }
    }

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        if self.out.options.pretty {
            self.out.new_item_line();
            push_between(&mut self.out.bytes, b"", name.as_bytes(), b" = ");
        } else {
            push_between(&mut self.out.bytes, b"", name.as_bytes(), b"=");
        }
    }

    fn key(&mut self, text: &str) -> Result<()> {
        let fits = |byte: u8| IN_WORD[usize::from(byte)] && !byte.is_ascii_control();
        if !text.is_empty()
            && !text.starts_with(['"', '\'', '`'])
            && text.bytes().all(fits)
            && comment_marker(text).is_none()
            && !looks_like_a_mistake(text)
        {
            self.simple_key(text);
        } else {
            self.item();
            push_json(&mut self.out.bytes, text);
            self.word(if self.out.options.pretty { " = " } else { "=" });
        }
        Ok(())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        if !self.out.options.pretty {
            self.out.push(b',');
        } else if self.row == RowState::Open {
            self.end_row_item();
        }
    }

    #[inline]
    fn close(&mut self, shape: Shape, empty: bool) -> Result<()> {
        let closer = if shape == Shape::Map { b'}' } else { b']' };
        if self.out.options.pretty {
            self.close_pretty(closer)
        } else {
            self.out.close_over_separator(closer, empty)
        }
        Ok(())
    }

    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        Some(self.out.spaces(self.out.depth) + "// ".len())
    }

    fn comment(&mut self, line: &str) {
        self.end_row(self.out.depth);
        if self.out.depth > 0 {
            self.item();
        }
        self.out.push_comment("//", line);
        if self.out.depth == 0 {
            self.out.push(b'\n');
        }
    }
}
