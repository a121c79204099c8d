//! DJON's fast paths. Each handles the most common syntax, and returns `None` to fall back to the
//! full parser.

use super::reader::{DjonReader, IN_WORD};
use super::string::DOUBLE_QUOTED;
use crate::de::{Capabilities, FastPath, Frame, NamePattern, Requested, Text, Token};
use crate::text::number::Num;
use crate::text::scan::{ByteSet, table};

impl<'de> DjonReader<'de> {
    /// Parses a string in single backticks, or a naked string that does not start like a keyword or
    /// a number and contains no closing bracket.
    #[inline(never)]
    fn fast_unescaped_string(&mut self) -> Option<&'de str> {
        let start: [u8; 4] = *self.cursor.ahead(self.cursor.pos)?.first_chunk()?;
        let is_plain = match start {
            [b'`', second, ..] if !matches!(second, b'"' | b'\'' | b'`') => {
                let from = self.cursor.pos + 1 + usize::from(second == b'\n');
                let (text, _) = ByteSet::of(b"`").text_until(self.cursor.text, from)?;
                self.cursor.pos = from + text.len() + 1;
                return Some(text);
            }
            [b'/', second, ..] => second.is_ascii_alphabetic(),
            [b'A'..=b'Z' | b'a'..=b'z' | 0x80..=0xFF, ..] => {
                !matches!(&start.map(|byte| byte | 0x20), b"null" | b"true" | b"fals")
            }
            _ => false,
        };
        if !is_plain {
            return None;
        }
        let (text, b'\n') = ByteSet::of(b"\n]}").text_until(self.cursor.text, self.cursor.pos)?
        else {
            return None;
        };
        text.as_bytes().last().filter(|&&last| last > b' ')?;
        self.cursor.pos += text.len();
        Some(text)
    }
}

impl<'de> FastPath<'de> for DjonReader<'de> {
    const CAPABILITIES: Capabilities =
        Capabilities { byte_strings: true, last_wins: true, ..Capabilities::NONE };

    #[inline(always)]
    fn fast_none(&mut self) -> Option<bool> {
        Some(match self.cursor.peek() {
            b'n' => self.fast_word("null"),
            b'N' => self.fast_word("Null") || self.fast_word("NULL"),
            _ => false,
        })
    }

    #[inline(always)]
    fn fast_item(&mut self, frame: &mut Frame) -> Option<bool> {
        const STARTS_ITEM: [bool; 256] = table(b'!', 255, b"]}:=,/");
        if self.cursor.peek() == frame.closer {
            self.cursor.pos += 1;
            return Some(false);
        }
        let at = self.fast_gap(frame)?;
        self.cursor.enter_item(frame, at, STARTS_ITEM[usize::from(self.cursor.byte(at))])
    }

    #[inline(always)]
    fn fast_end(&mut self, at: usize) -> Option<usize> {
        (!IN_WORD[usize::from(self.cursor.byte(at))]).then_some(at)
    }

    #[inline(always)]
    fn fast_str(&mut self) -> Option<&'de str> {
        match self.cursor.peek() {
            b'"' => self.cursor.plain_string(DOUBLE_QUOTED),
            _ => self.fast_unescaped_string(),
        }
    }

    #[inline(never)]
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        self.cursor.escaped_string(DOUBLE_QUOTED)
    }

    #[inline(always)]
    fn fast_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        let Some(token) = self.fast_json_token(requested) else {
            return self.fast_unescaped_string().map(Token::string);
        };
        match token {
            Token::Number(Num::F64(value)) => Some(Token::Number(Num::narrowest(value))),
            token => Some(token),
        }
    }

    #[inline(always)]
    fn fast_gap(&mut self, frame: &Frame) -> Option<usize> {
        let at = self.cursor.try_skip_comma(frame)?;
        (at > self.cursor.pos || !frame.is_started()).then_some(at)
    }

    #[inline(always)]
    fn fast_key(&mut self, _: &Frame, at: usize, name: impl NamePattern<'de>) -> Option<&'de str> {
        let (name, end) = self.cursor.name_or_quoted(at, name)?;
        let value = self.cursor.try_skip_blank(match self.cursor.ahead(end)? {
            [b'=' | b':', ..] => end + 1,
            [b' ', b'=', ..] => end + 2,
            _ => return None,
        })?;
        if let [b'/', b'/' | b'*', ..] = self.cursor.ahead(value)? {
            return None;
        }
        self.cursor.pos = value;
        Some(name)
    }
}
