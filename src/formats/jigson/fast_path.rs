//! JIGSon's fast paths. Each handles the most common syntax, and returns `None` to fall back to the
//! full parser.

use super::reader::JigsonReader;
use crate::de::{Capabilities, FastPath, Frame, NamePattern, Requested, Text, Token};
use crate::text::escape::JSON_SPECIAL;
use crate::text::scan::table;

impl JigsonReader<'_> {
    /// Returns `true` if a token definitely starts at `at`, and not a comment, a separator, `=`,
    /// `:` or a closing bracket.
    #[inline(always)]
    fn starts_token(&self, at: usize) -> bool {
        const PLAIN: [bool; 256] = table(b'!', b'~', b",;]})=:/#%");
        let Some(&[byte, next, ..]) = self.cursor.ahead(at) else { return false };
        // Three comment openers start with the same byte as a value: `"""`, `--` and `{-`.
        PLAIN[usize::from(byte)]
            && (!matches!(next, b'"' | b'-')
                || !(matches!([byte, next], [b'-' | b'{', b'-']) || self.cursor.has(at, "\"\"\"")))
    }
}

impl<'de> FastPath<'de> for JigsonReader<'de> {
    const CAPABILITIES: Capabilities = Capabilities { last_wins: true, ..Capabilities::NONE };

    #[inline(always)]
    fn fast_none(&mut self) -> Option<bool> {
        match self.cursor.peek() {
            b'n' if self.fast_word("null") => Some(true),
            b'n' | 0 => None,
            _ => Some(false),
        }
    }

    #[inline(always)]
    fn fast_item(&mut self, frame: &mut Frame) -> Option<bool> {
        if self.cursor.peek() == frame.closer {
            self.cursor.pos += 1;
            return Some(false);
        }
        let at = self.cursor.try_skip_comma(frame)?;
        self.cursor.enter_item(frame, at, self.starts_token(at))
    }

    #[inline(always)]
    fn fast_end(&mut self, at: usize) -> Option<usize> {
        const NO_OPERATOR: [bool; 256] = table(b'!', b'~', b"+-*/%{\"");
        match self.cursor.byte(at) {
            b',' | b']' | b'}' | b'\n' => Some(at),
            b' ' => NO_OPERATOR[usize::from(self.cursor.byte(at + 1))].then_some(at),
            _ => None,
        }
    }

    #[inline(always)]
    fn fast_str(&mut self) -> Option<&'de str> {
        self.cursor.plain_string(JSON_SPECIAL)
    }

    #[inline(never)]
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        self.cursor.escaped_string(JSON_SPECIAL)
    }

    #[inline(always)]
    fn fast_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        self.fast_json_token(requested)
    }

    #[inline(always)]
    fn fast_gap(&mut self, frame: &Frame) -> Option<usize> {
        self.cursor.try_skip_comma(frame)
    }

    #[inline(always)]
    fn fast_key(&mut self, _: &Frame, at: usize, name: impl NamePattern<'de>) -> Option<&'de str> {
        let (name, end) = self.cursor.name_or_quoted(at, name)?;
        let value = self.cursor.try_skip_blank(match self.cursor.ahead(end)? {
            [b'=' | b':', ..] => end + 1,
            [b' ', b'=' | b':', ..] => end + 2,
            [b' ', ..] => end + 1,
            _ => return None,
        })?;
        self.cursor.pos = self.starts_token(value).then_some(value)?;
        Some(name)
    }
}
