//! Shortcuts for the commonest spellings.

use core::ops::Range;

use super::reader::JigsonReader;
use crate::de::{Frame, Name, Quick, Traits};
use crate::text::escape::JSON_SPECIAL;
use crate::text::scan::table;

impl JigsonReader<'_> {
    /// Whether a token that is no sign, separator or closer surely starts at `at`.
    #[inline(always)]
    fn starts_token(&self, at: usize) -> bool {
        const PLAIN: [bool; 256] = table(b'!', b'~', b",;]})=:/#%");
        let Some(&[byte, next]) = self.cursor.bytes.get(at..at + 2) else { return false };
        PLAIN[usize::from(byte)] & !matches!([byte, next], [b'"', b'"'] | [b'-' | b'{', b'-'])
            || byte == b'"' && !self.cursor.has(at, "\"\"\"")
    }
}

impl<'de> Quick<'de> for JigsonReader<'de> {
    const TRAITS: Traits = Traits { last_wins: true, ..Traits::NONE };

    #[inline(always)]
    fn quick_none(&mut self) -> Option<bool> {
        match self.cursor.peek() {
            b'n' if self.quick_word("null") => Some(true),
            b'n' | 0 => None,
            _ => Some(false),
        }
    }

    #[inline(always)]
    fn quick_item(&mut self, frame: &mut Frame) -> Option<bool> {
        let byte = self.cursor.peek();
        if byte == frame.closer {
            self.cursor.pos += 1;
            return Some(false);
        }
        let at = self.cursor.skip_comma(byte, !frame.is_started());
        let more = self.starts_token(at);
        (more || self.cursor.byte(at) == frame.closer).then(|| {
            frame.start();
            self.cursor.pos = at + usize::from(!more);
            more
        })
    }

    #[inline(always)]
    fn quick_end(&mut self, at: usize) -> Option<usize> {
        const NO_OPERATOR: [bool; 256] = table(b'!', b'~', b"+-*/%{\"");
        match self.cursor.byte(at) {
            b',' | b']' | b'}' | b'\n' => Some(at),
            b' ' => NO_OPERATOR[usize::from(self.cursor.byte(at + 1))].then_some(at),
            _ => None,
        }
    }

    #[inline(always)]
    fn quick_str(&mut self) -> Option<&'de str> {
        self.cursor.plain_string(JSON_SPECIAL)
    }

    #[inline(always)]
    fn quick_gap(&mut self, frame: &Frame) -> Option<usize> {
        Some(self.cursor.skip_comma(self.cursor.peek(), !frame.is_started()))
    }

    #[inline(always)]
    fn quick_key(&mut self, _: &Frame, at: usize, name: impl Name) -> Option<Range<usize>> {
        let (span, end) = self.cursor.name_or_quoted(at, name)?;
        let value = match self.cursor.byte(end) {
            b' ' if matches!(self.cursor.byte(end + 1), b'=' | b':') => {
                self.cursor.skip_blank(end + 2)
            }
            b'=' | b':' | b' ' => self.cursor.skip_blank(end + 1),
            _ => return None,
        };
        self.cursor.pos = self.starts_token(value).then_some(value)?;
        Some(span)
    }
}
