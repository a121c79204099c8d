//! The DJON writer.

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
    /// Where the content of the latest collection to open starts.
    start: usize,
    row: Row,
    /// In a row, where the current item starts and how long the text may get.
    item_start: usize,
    row_limit: usize,
}

/// In pretty text, an array of numbers that fits stays on the line of its opener.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Row {
    #[default]
    None,
    /// The items so far are such a row.
    Open,
    /// The items are a set's, which sorting will move. Each has a line of its own until then.
    AfterSorting,
}

/// Returns `true` if an item that starts with this byte is a number. Any string that starts so is quoted.
fn starts_number(first: Option<u8>) -> bool {
    matches!(first, Some(b'0'..=b'9' | b'-'))
}

/// Returns `true` if every reader takes `text` without quotes for that string.
fn can_be_naked(text: &str) -> bool {
    const CAN_START: [bool; 256] = table(b'!', 255, b"0123456789+-.\"'`{}[]:=,");
    // The brackets and the comma are safe at the end, but would look like syntax.
    const CAN_END: [bool; 256] = table(b'!', 255, b"{}[],");
    /// These are, or start, the control characters and what may look like a comment or a separator.
    const SUSPECT: ByteSet<6> = ByteSet::ranges([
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
    // Some readers take a keyword in any case.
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
        || SUSPECT.any(bytes)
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
fn reads_best_raw(text: &str) -> bool {
    let (bytes, backslash) = (text.as_bytes(), ByteSet::of(b"\\"));
    ByteSet::of(b"\n\\").any(bytes)
        && (ByteSet::of(b"\n").any(bytes)
            || backslash.any(&bytes[backslash.find_in_short(bytes, 0) + 1..]))
        && !has_control(text, ByteSet::ranges([(0, 0x08), (0x0B, 0x1F)]))
}

impl DjonWriter {
    fn raw(&mut self, content: &[u8]) {
        let quote = safe_quote(content);
        self.out.bytes.extend_from_slice(&quote);
        // A reader drops one line feed here.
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
        // Some readers take a line with no indentation for more of a naked string.
        if self.out.spaces(self.out.depth) > 0 && !self.out.options.strict && can_be_naked(text) {
            self.word(text);
        } else if reads_best_raw(text) {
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
            Shape::Map => Row::None,
            Shape::Set if self.out.options.sort_keys => Row::AfterSorting,
            _ => Row::Open,
        };
    }

    #[inline(never)]
    fn begin_pretty_item(&mut self) {
        if self.row != Row::None && self.out.len() == self.start {
            let room = self.out.options.width.saturating_sub(self.out.last_line(0).1 + " ]".len());
            self.row_limit = self.start.saturating_add(room);
        }
        if self.row != Row::Open {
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

    /// Puts the items of a sorted set in a row if they can be one, and returns `true` if so.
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

    /// If a row is open, gives each of its items a line at that depth.
    #[inline(always)]
    fn end_row(&mut self, depth: usize) {
        if core::mem::take(&mut self.row) == Row::Open && self.out.len() > self.start {
            self.break_row(self.out.spaces(depth));
        }
    }

    #[inline(never)]
    fn break_row(&mut self, indent: usize) {
        // Only the current item may have spaces of its own.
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
            Row::Open => self.out.push_str(" ]"),
            Row::AfterSorting if self.join_sorted() => self.out.push_str(" ]"),
            _ => self.out.close_on_new_line(closer),
        }
    }
}

impl Writer for DjonWriter {
    #[inline]
    fn new(out: Output) -> Self {
        Self { out, start: 0, row: Row::None, item_start: 0, row_limit: 0 }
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
        } else if self.row == Row::Open {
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
