//! Shortcuts for the commonest spellings.

use core::ops::Range;

use super::grammar;
use super::reader::JsonReader;
use crate::de::{Frame, Name, Quick, Traits};
use crate::text::escape::JSON_SPECIAL;

impl<'de> Quick<'de> for JsonReader<'de> {
    const TRAITS: Traits = Traits { last_wins: true, ..Traits::NONE };

    #[inline(always)]
    fn quick_none(&mut self) -> Option<bool> {
        let is_null = self.0.has(self.0.pos, "null");
        self.0.pos += if is_null { 4 } else { 0 };
        Some(is_null)
    }

    #[inline(always)]
    fn quick_item(&mut self, frame: &mut Frame) -> Option<bool> {
        grammar::advance(&mut self.0, frame)
    }

    #[inline(always)]
    fn quick_end(&mut self, at: usize) -> Option<usize> {
        (!matches!(self.0.byte(at), b'.' | b'e' | b'E')).then_some(at)
    }

    #[inline(always)]
    fn quick_str(&mut self) -> Option<&'de str> {
        self.0.plain_string(JSON_SPECIAL)
    }

    #[inline(always)]
    fn quick_gap(&mut self, frame: &Frame) -> Option<usize> {
        match frame.is_started() {
            true => (self.0.peek() == b',').then(|| self.0.skip_blank(self.0.pos + 1)),
            false => Some(self.0.skip_blank(self.0.pos)),
        }
    }

    #[inline(always)]
    fn quick_key(&mut self, _: &Frame, at: usize, name: impl Name) -> Option<Range<usize>> {
        let start = at + 1;
        let end = name(self.0.bytes, start)
            .filter(|&end| self.0.byte(at) == b'"' && self.0.has(end, "\":"))?;
        self.0.pos = Some(self.0.skip_blank(end + 2)).filter(|&value| !self.0.is_end(value))?;
        Some(start..end)
    }
}
