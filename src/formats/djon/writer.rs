//! The DJON writer.

use super::number::push_float;
use super::reader::IN_WORD;
use super::string::{safe_quote, swallowed_syntax};
use crate::error::Result;
use crate::options::NonFinite;
use crate::ser::{Drain, Float, Output, Writer};
use crate::text::escape::{push_between, push_json};
use crate::text::kind::Shape;
use crate::text::name::{comment_marker, looks_like_a_mistake};

#[allow(missing_debug_implementations, reason = "users never hold one")]
pub struct DjonWriter {
    out: Output,
    /// Where the content of the open collection starts, unless it holds another.
    flat_from: Option<usize>,
}

/// Whether `text` can stand with no quotes, for every reader. Some take a keyword in any case.
fn can_be_naked(text: &str) -> bool {
    let starts_as =
        |word: &str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    let odd_start =
        |c: char| c.is_ascii_digit() || c.is_whitespace() || "+-.\"'`{}[]:=,\u{FEFF}".contains(c);
    // The last of these are safe, but would look like syntax.
    let odd_end = |c: char| c.is_whitespace() || "{}[],".contains(c);
    !(text.is_empty()
        || text.starts_with(odd_start)
        || text.ends_with(odd_end)
        || text.contains(char::is_control)
        || ["null", "true", "false", "//", "/*"].into_iter().any(starts_as)
        || comment_marker(text).is_some()
        || looks_like_a_mistake(text)
        || swallowed_syntax(text.as_bytes()).is_some())
}

impl DjonWriter {
    fn raw(&mut self, content: &[u8]) {
        let quote = safe_quote(content);
        self.out.bytes.extend_from_slice(&quote);
        // A reader drops one line feed here.
        if matches!(content, [b'\n', ..] | [b'\r', b'\n', ..])
            || self.out.options.pretty && content.contains(&b'\n')
        {
            self.out.push(b'\n');
        }
        push_between(&mut self.out.bytes, &[], content, &quote);
    }

    #[inline(never)]
    fn pretty_str(&mut self, text: &str) {
        let reads_best_raw = text.contains('\n') || text.matches('\\').nth(1).is_some();
        // Some readers take a line with no indentation for more of a naked string.
        if self.out.spaces(self.out.depth) > 0 && !self.out.options.strict && can_be_naked(text) {
            self.word(text);
        } else if reads_best_raw
            && !text.contains(|c: char| c.is_control() && c != '\n' && c != '\t')
        {
            self.raw(text.as_bytes());
        } else {
            push_json(&mut self.out.bytes, text);
        }
    }

    /// Whether the items from `start` on are numbers that fit on the line of their opener.
    fn is_short_row(&self, start: usize) -> bool {
        let words = self.out.since(start).split(u8::is_ascii_whitespace);
        let width = words.filter(|word| !word.is_empty()).try_fold(0, |width, word| {
            let is_number =
                word[0] != b'e' && word.iter().all(|byte| b"0123456789-.e".contains(byte));
            Some(width + 1 + word.len())
                .filter(|&width| is_number && width < self.out.options.width)
        });
        width.is_some_and(|width| self.out.column(start) + width + 2 <= self.out.options.width)
    }

    #[inline(never)]
    fn close_pretty(&mut self, closer: u8) {
        match self.flat_from.take() {
            Some(start) if start == self.out.len() => {}
            Some(start) if self.is_short_row(start) => {
                self.out.join_lines(start, b' ');
                self.out.push(b' ');
            }
            _ => self.out.new_line(self.out.spaces(self.out.depth - 1)),
        }
        self.out.push(closer);
    }
}

impl Writer for DjonWriter {
    #[inline]
    fn new(out: Output) -> Self {
        Self { out, flat_from: None }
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
        self.out.push(if shape == Shape::Map { b'{' } else { b'[' });
        self.flat_from = Some(self.out.len());
    }

    #[inline(always)]
    fn item(&mut self) {
        if self.out.options.pretty {
            self.out.new_line(self.out.spaces(self.out.depth));
        }
    }

    #[inline(always)]
    fn simple_key(&mut self, name: &str) {
        if self.out.options.pretty {
            self.item();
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

    fn release(&mut self, drain: Drain<'_>) -> Result<()> {
        self.flat_from =
            self.flat_from.filter(|&start| self.out.options.pretty && self.is_short_row(start));
        self.out.drain_before(self.flat_from.unwrap_or(self.out.len()), drain)
    }

    #[cfg(feature = "schemars-1")]
    fn comment_column(&mut self) -> Option<usize> {
        Some(self.out.spaces(self.out.depth) + "// ".len())
    }

    fn comment(&mut self, line: &str) {
        if self.out.depth > 0 {
            self.item();
        }
        self.out.push_comment("//", line);
        if self.out.depth == 0 {
            self.out.push(b'\n');
        }
    }
}
