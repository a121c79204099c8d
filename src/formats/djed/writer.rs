//! The Djed writer.
//!
//! A string is written in the simplest form that parses back to it: unquoted, in backticks, or as a
//! `[json]` literal.

use alloc::vec::Vec;

use super::line::is_special;
use super::run::is_space;
use crate::error::Result;
use crate::formats::bracketed::DELIMITERS;
use crate::ser::{Float, Output, Writer};
use crate::text::escape::{push_between, push_json};
use crate::text::fence::least_free_fence;
use crate::text::kind::Shape;
use crate::text::name::{comment_marker, looks_like_a_mistake};
use crate::text::scan::{ByteSet, table};

/// The bytes that unquoted text cannot contain, and the first bytes of the non-ASCII characters
/// that it cannot contain. Those also start safe characters.
const MAYBE_UNSAFE: ByteSet<7> = ByteSet::ranges([
    (0, 0x1F),
    (b'[', b'['),
    (b']', b']'),
    (b'`', b'`'),
    (0x7F, 0x7F),
    (0xC2, 0xC2),
    (0xE2, 0xE2),
]);

/// The control characters that editors and version control may change. A value that has one is
/// written as a `[json]` literal with escapes.
const NEEDS_JSON_ESCAPE: ByteSet<2> = ByteSet::ranges([(0, 0x08), (0x0B, 0x1F)]);

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct DjedWriter {
    out: Output,
    /// The offset of the end of the latest commented-out entry.
    commented_end: Option<usize>,
}

/// Returns `true` if the first and last characters of `text` let it go without quotes.
#[inline(always)]
fn has_plain_edges(text: &str) -> bool {
    const SAFE_EDGE: [bool; 256] = table(b'!', b'~', b";$<>");
    let bytes = text.as_bytes();
    let (Some(&first), Some(&last)) = (bytes.first(), bytes.last()) else { return false };
    SAFE_EDGE[usize::from(first)] && SAFE_EDGE[usize::from(last)] || has_other_plain_edges(text)
}

fn has_other_plain_edges(text: &str) -> bool {
    let is_invisible = |c: char| c.is_whitespace() || c == '\u{FEFF}';
    !text.starts_with([';', '$'])
        && !text.starts_with(is_invisible)
        && !text.ends_with(is_invisible)
        && !looks_like_a_mistake(text)
}

#[inline]
fn has_unsafe_character(text: &str) -> bool {
    let mut at = MAYBE_UNSAFE.find_in_short(text.as_bytes(), 0);
    while let Some(c) = text[at..].chars().next() {
        if c.is_ascii() || c.is_control() || matches!(c, '\u{2028}' | '\u{2029}') {
            return true;
        }
        at = MAYBE_UNSAFE.find_in_short(text.as_bytes(), at + 1);
    }
    false
}

impl DjedWriter {
    /// Writes `text`, which starts with a byte of [`MAYBE_UNSAFE`], unless it needs quotes.
    #[inline(never)]
    fn push_if_plain(&mut self, text: &str) -> bool {
        let is_plain = !text.as_bytes()[0].is_ascii() && !has_unsafe_character(text);
        if is_plain {
            self.word(text);
        }
        is_plain
    }

    /// Writes text in backticks, fenced by the fewest apostrophes that keep it from closing early.
    fn quoted(&mut self, text: &[u8]) {
        if !ByteSet::of(b"`").any(text) {
            return push_between(&mut self.out.bytes, b"`", text, b"`");
        }
        let apostrophes = least_free_fence(text, 0, |rest| {
            let count = rest.iter().take_while(|&&byte| byte == b'\'').count();
            matches!(rest[count..].iter().find(|&&byte| !is_space(byte)), Some(b'[' | b']'))
                .then_some(count)
        });
        self.out.repeat(b'\'', apostrophes);
        push_between(&mut self.out.bytes, b"`", text, b"`");
        self.out.repeat(b'\'', apostrophes);
    }

    /// Closes a map whose entries are all commented out.
    ///
    /// Without the word `map` it would be an empty string, but that word cannot follow an entry, so
    /// a comment tells the user to delete it. The comment names the word, because `update` may
    /// replace it.
    #[cold]
    fn close_commented_map(&mut self) {
        self.out.push(b'\n');
        self.trailing_comment("To set any of these, delete the word map.");
        self.out.indent_entry();
        self.word("map\n");
        self.out.close_entries();
    }

    #[inline(never)]
    fn quoted_value(&mut self, text: &str) {
        if !NEEDS_JSON_ESCAPE.any(text.as_bytes()) {
            return self.quoted(text.as_bytes());
        }
        let mut json = Vec::with_capacity(text.len() + 16);
        push_json(&mut json, text);
        self.word("[json]");
        self.quoted(&json);
    }
}

impl Writer for DjedWriter {
    #[inline]
    fn new(out: Output) -> Self {
        Self { out, commented_end: None }
    }

    #[inline(always)]
    fn out(&mut self) -> &mut Output {
        &mut self.out
    }

    #[inline]
    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        self.float_or_name(value);
        Ok(())
    }

    fn str(&mut self, text: &str) -> Result<()> {
        // Below a header, a root string that starts with a comment marker would look like part of
        // the header.
        let is_like_comment = || self.out.depth == 0 && comment_marker(text).is_some();
        let start = self.out.len();
        if has_plain_edges(text) && !is_special(text) && !is_like_comment() {
            // Most text is plain, so it is copied while it is checked.
            let copied = MAYBE_UNSAFE.push_until(&mut self.out.bytes, text.as_bytes(), 0);
            if copied == text.len() || self.push_if_plain(&text[copied..]) {
                return Ok(());
            }
            self.out.truncate(start);
        }
        self.quoted_value(text);
        Ok(())
    }

    #[inline(always)]
    fn open(&mut self, _: Shape) {
        self.out.open_entries();
    }

    #[inline(always)]
    fn item(&mut self) {
        self.out.open_item();
    }

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        self.out.open_entry(name);
    }

    fn key(&mut self, text: &str) -> Result<()> {
        if has_plain_edges(text) && !has_unsafe_character(text) && comment_marker(text).is_none() {
            self.out.open_entry(text);
        } else {
            self.out.indent_entry();
            self.quoted(text.as_bytes());
            self.out.open_value();
        }
        Ok(())
    }

    #[inline(always)]
    fn end_item(&mut self) {
        self.out.close_entry();
    }

    #[inline(always)]
    fn close(&mut self, shape: Shape, empty: bool) -> Result<()> {
        if empty && self.commented_end == Some(self.out.len()) {
            self.close_commented_map();
            return Ok(());
        }
        self.out.close_entries();
        if empty {
            self.word(if shape == Shape::Map { "map" } else { "seq" });
        }
        Ok(())
    }

    fn comment(&mut self, line: &str) {
        if DELIMITERS.any(line.as_bytes()) || looks_like_a_mistake(line) {
            return self.trailing_comment(line);
        }
        if !line.is_empty() {
            self.out.indent_entry();
        }
        push_between(&mut self.out.bytes, b"", line.as_bytes(), b"\n");
    }

    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        Some(self.out.spaces(self.out.depth.saturating_sub(1)) + ";[``]".len())
    }

    #[cfg(feature = "schemars-1")]
    fn commented_entry(&mut self, text: &str) {
        self.out.indent_entry();
        self.out.push(b';');
        // Indenting the lines of multi-line quoted text would change its value. Only such text has
        // a line with an odd number of backticks.
        let is_quoted = text.lines().any(|line| line.matches('`').count() % 2 == 1);
        for (index, line) in text.split('\n').enumerate() {
            if index > 0 && !is_quoted {
                self.out.indent_entry();
            }
            push_between(&mut self.out.bytes, b"", line.as_bytes(), b"\n");
        }
        self.commented_end = Some(self.out.len());
    }

    /// Writes a comment as an ignored entry, `;[text]`, which is valid anywhere.
    fn trailing_comment(&mut self, line: &str) {
        self.out.indent_entry();
        self.word(";[");
        if DELIMITERS.any(line.as_bytes()) {
            self.quoted(line.as_bytes())
        } else {
            self.word(line)
        }
        self.word("]\n");
    }
}
