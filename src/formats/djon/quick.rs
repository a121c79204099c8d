//! Shortcuts for the commonest spellings.

use core::ops::Range;

use super::reader::{DjonReader, IN_WORD};
use super::string::DOUBLE_QUOTED;
use crate::de::{Frame, Name, Quick, Traits};
use crate::text::scan::{ByteSet, table};

impl<'de> DjonReader<'de> {
    /// Reads a naked string that starts as no keyword or number does, and has no closer in it.
    #[inline]
    fn plain_line(&mut self) -> Option<&'de str> {
        const STARTS: [bool; 256] = table(b'A', b'z', b"[\\]^`nNtTfF");
        let start = self.cursor.pos;
        let end = STARTS[usize::from(self.cursor.peek())]
            .then(|| ByteSet::of(b"\n]}").find(self.cursor.bytes, start))?;
        let is_plain = self.cursor.byte(end) == b'\n' && self.cursor.byte(end - 1) > b' ';
        let text = self.cursor.text.get(start..end).filter(|_| is_plain)?;
        self.cursor.pos = end;
        Some(text)
    }
}

impl<'de> Quick<'de> for DjonReader<'de> {
    const TRAITS: Traits = Traits { byte_strings: true, last_wins: true, ..Traits::NONE };

    #[inline(always)]
    fn quick_none(&mut self) -> Option<bool> {
        Some(match self.cursor.peek() {
            b'n' => self.quick_word("null"),
            b'N' => self.quick_word("Null") || self.quick_word("NULL"),
            _ => false,
        })
    }

    #[inline(always)]
    fn quick_item(&mut self, frame: &mut Frame) -> Option<bool> {
        const STARTS_ITEM: [bool; 256] = table(b'!', 255, b"]}:=,/");
        let (pos, is_first) = (self.cursor.pos, !frame.is_started());
        let byte = self.cursor.peek();
        if byte == frame.closer {
            self.cursor.pos += 1;
            return Some(false);
        }
        let at = self.cursor.skip_comma(byte, is_first);
        let byte = self.cursor.byte(at);
        let more = STARTS_ITEM[usize::from(byte)] && (is_first || at > pos);
        (more || byte == frame.closer).then(|| {
            frame.start();
            self.cursor.pos = at + usize::from(!more);
            more
        })
    }

    #[inline(always)]
    fn quick_end(&mut self, at: usize) -> Option<usize> {
        (!IN_WORD[usize::from(self.cursor.byte(at))]).then_some(at)
    }

    #[inline(always)]
    fn quick_str(&mut self) -> Option<&'de str> {
        self.cursor.plain_string(DOUBLE_QUOTED).or_else(|| self.plain_line())
    }

    #[inline(always)]
    fn quick_gap(&mut self, frame: &Frame) -> Option<usize> {
        let at = self.cursor.skip_comma(self.cursor.peek(), !frame.is_started());
        (at > self.cursor.pos || !frame.is_started()).then_some(at)
    }

    #[inline(always)]
    fn quick_key(&mut self, _: &Frame, at: usize, name: impl Name) -> Option<Range<usize>> {
        let (span, end) = self.cursor.name_or_quoted(at, name)?;
        let value = match self.cursor.byte(end) {
            b'=' | b':' => self.cursor.skip_blank(end + 1),
            _ if self.cursor.has(end, " =") => self.cursor.skip_blank(end + 2),
            _ => return None,
        };
        if matches!(self.cursor.byte(value), 0 | b'/') {
            return None;
        }
        self.cursor.pos = value;
        Some(span)
    }
}
