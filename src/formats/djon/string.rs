//! DJON's three forms of string: naked, quoted with escapes, and raw in backticks.
//!
//! A string is a sequence of bytes. It is returned as text if it is valid UTF-8, and as bytes
//! otherwise.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::reader::DjonReader;
use crate::de::{Text, Token};
use crate::error::Result;
use crate::text::escape;
use crate::text::fence::least_free_fence;
use crate::text::kind::Atom;
use crate::text::name::SIMPLE;
use crate::text::scan::{ByteSet, into_string};

pub(super) const DOUBLE_QUOTED: ByteSet<2> = ByteSet::of(b"\"\\");
const SINGLE_QUOTED: ByteSet<2> = ByteSet::of(b"'\\");
/// The bytes that a long quote has between its two backticks.
const QUOTES: ByteSet<2> = ByteSet::of(b"\"'");

impl<'de> DjonReader<'de> {
    /// Returns the bytes in `span` as a token, which is a string if they are UTF-8.
    pub(super) fn raw_string(&self, span: Range<usize>) -> Token<'de> {
        if let Some(text) = self.cursor.text.get(span.clone()) {
            return Token::string(text);
        }
        let bytes = &self.cursor.bytes[span];
        simdutf8::basic::from_utf8(bytes).map_or(Token::Bytes(Cow::Borrowed(bytes)), Token::string)
    }

    /// Parses a naked string, which runs to the end of its line, without trailing whitespace.
    pub(super) fn naked_string(&mut self) -> Token<'de> {
        let (start, bytes) = (self.cursor.pos, self.cursor.bytes);
        let stop = ByteSet::of(b"\n]}").find(bytes, start);
        let has_closer = matches!(self.cursor.byte(stop), b']' | b'}');
        let mut end = if has_closer { self.cursor.line_end(stop) } else { stop };
        while matches!(bytes[end - 1], b' ' | b'\t' | b'\r') {
            end -= 1;
        }
        if has_closer && let Some(closer) = unopened_closer(&bytes[start..end]) {
            self.swallowed_closer = Some((start..end, closer));
        }
        self.cursor.pos = end;
        self.raw_string(start..end)
    }

    pub(super) fn quoted_string(&mut self) -> Result<Token<'de>> {
        match self.cursor.peek() {
            b'"' => self.json_string().map_or_else(|| self.escapable_string(DOUBLE_QUOTED), Ok),
            b'\'' => self.escapable_string(SINGLE_QUOTED),
            _ => self.backtick_string(),
        }
    }

    /// Fast path for a string in UTF-8 input that has only JSON's escapes.
    fn json_string(&mut self) -> Option<Token<'de>> {
        let is_text = !self.cursor.text.is_empty();
        let text = is_text.then(|| {
            self.cursor.string(DOUBLE_QUOTED, |cursor, at| escape::json(cursor.bytes, at))
        })?;
        text.ok().map(|text| Token::Atom(Atom::String, text))
    }

    fn escapable_string(&mut self, special: ByteSet<2>) -> Result<Token<'de>> {
        let (open, bytes) = (self.cursor.pos, self.cursor.bytes);
        let (mut from, mut at) = (open + 1, special.find(bytes, open + 1));
        if self.cursor.byte(at) == bytes[open] {
            self.cursor.pos = at + 1;
            return Ok(self.raw_string(from..at));
        }
        let mut decoded = Vec::new();
        loop {
            decoded.extend_from_slice(&bytes[from..at]);
            from = match bytes[at..] {
                [b'\\', b'u', ..] => push_unicode(&mut decoded, bytes, at),
                [b'\\', letter, ..] => {
                    decoded.push(escape::control(letter).unwrap_or(letter));
                    at + 2
                }
                [] | [b'\\'] => return Err(self.cursor.unclosed(open..open + 1, "string")),
                _ => break,
            };
            at = special.find(bytes, from);
        }
        self.cursor.pos = at + 1;
        Ok(match into_string(decoded) {
            Ok(text) => {
                self.cursor.scratch = text;
                Token::Atom(Atom::String, Text::Scratch)
            }
            Err(bytes) => Token::Bytes(Cow::Owned(bytes)),
        })
    }

    fn backtick_string(&mut self) -> Result<Token<'de>> {
        let (open, bytes) = (self.cursor.pos, self.cursor.bytes);
        let quote = opening_quote(bytes, open);
        let is_long = quote.len() > 1;
        let Some(end) = self.cursor.find(quote.end, &bytes[quote.clone()]) else {
            return Err(self.cursor.unclosed(quote, if is_long { "long quote" } else { "string" }));
        };
        self.cursor.pos = end + quote.len();
        Ok(self.raw_string(quote.end + usize::from(bytes[quote.end] == b'\n')..end))
    }
}

/// Returns the span of the backtick or the long quote that starts at `open`.
pub(super) fn opening_quote(bytes: &[u8], open: usize) -> Range<usize> {
    let quotes_end = QUOTES.skip(bytes, open + 1);
    let is_long = quotes_end > open + 1 && bytes.get(quotes_end) == Some(&b'`');
    open..if is_long { quotes_end + 1 } else { open + 1 }
}

/// Finds text in a naked string that looks like a comment or a separating comma. Returns its
/// offset, and `"comment"` or `"comma"`.
pub(super) fn swallowed_syntax(text: &[u8]) -> Option<(usize, &'static str)> {
    let starts_entry = |rest: &[u8]| {
        let rest = rest.trim_ascii_start();
        let key = SIMPLE.skip(rest, 0);
        key > 0 && rest[key..].trim_ascii_start().starts_with(b"=") && rest[key] == b' '
    };
    // Every pattern below contains a comma, a space or a tab.
    if !ByteSet::of(b", \t").any(text) {
        return None;
    }
    memchr::memchr3_iter(b'/', b'#', b',', text).find_map(|at| {
        let follows_space = matches!(text[..at], [.., b' ' | b'\t']);
        let is_comment = match text[at..] {
            [b',', ref rest @ ..] => {
                return (rest.is_empty() || starts_entry(rest)).then_some((at, "comma"));
            }
            [b'/', b'/', b' ', ..] => !text[..at].ends_with(b":"),
            [b'/', b'/', ..] | [b'/', b'*', b' ', ..] => follows_space,
            [b'/', b'*', ..] => follows_space && text.ends_with(b"*/"),
            [b'#', b' ', next, ..] => follows_space && !next.is_ascii_digit(),
            _ => false,
        };
        is_comment.then_some((at, "comment"))
    })
}

/// Decodes the `\u` escape at `at`, which has up to four digits, and returns its end. An unpaired
/// surrogate is encoded as three bytes, like any other code in its range.
fn push_unicode(out: &mut Vec<u8>, bytes: &[u8], at: usize) -> usize {
    let digits = bytes[at + 2..].iter().take(4).take_while(|byte| byte.is_ascii_hexdigit()).count();
    let (unit, end) = (escape::hex(bytes, at + 2, digits).unwrap_or(0), at + 2 + digits);
    let whole = char::from_u32(unit).map(|c| (c, end));
    let Some((c, end)) = whole.or_else(|| escape::pair(unit, bytes, end).map(|c| (c, end + 6)))
    else {
        out.extend(
            [0xE0 | unit >> 12, 0x80 | unit >> 6 & 0x3F, 0x80 | unit & 0x3F].map(|byte| byte as u8),
        );
        return end;
    };
    out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes());
    end
}

/// Returns the first closing bracket in `text` that has no opening bracket before it.
fn unopened_closer(text: &[u8]) -> Option<u8> {
    let (mut at, mut depth) = (0, 0usize);
    loop {
        at = ByteSet::of(b"[]{}").find_in_short(text, at);
        match *text.get(at)? {
            b'[' | b'{' => depth += 1,
            closer if depth == 0 => return Some(closer),
            _ => depth -= 1,
        }
        at += 1;
    }
}

/// Returns the shortest quote that can enclose `content` as a raw string.
pub(super) fn safe_quote(content: &[u8]) -> Cow<'static, [u8]> {
    if !ByteSet::of(b"`").any(content)
        && (content.is_empty() || QUOTES.skip(content, 0) < content.len())
    {
        return Cow::Borrowed(b"`");
    }
    // Number the long quotes in order of length: a leading 1 bit, then 0 for each `'` and 1 for
    // each `"`. So `'` is 2, `"` is 3 and `''` is 4.
    let free = least_free_fence(content, 2, |rest| {
        let run = &rest[..QUOTES.skip(rest, 0)];
        let append =
            |number: usize, &quote| number.checked_mul(2)?.checked_add(usize::from(quote == b'"'));
        run.iter()
            .try_fold(1, append)
            .filter(|_| rest.get(run.len()).is_none_or(|&byte| byte == b'`'))
    });
    let quotes = (0..free.ilog2()).rev().map(|bit| b"'\""[free >> bit & 1]);
    [b'`'].into_iter().chain(quotes).chain([b'`']).collect()
}
