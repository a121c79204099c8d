//! Shortcuts for the commonest spellings.

use core::ops::Range;

use super::reader::EdnReader;
use super::token::STRING_SPECIAL;
use crate::de::{Frame, Name, Quick, Traits, any_name};

impl<'de> Quick<'de> for EdnReader<'de> {
    const TRAITS: Traits = Traits { kinds: true, ..Traits::NONE };

    #[inline(always)]
    fn quick_none(&mut self) -> Option<bool> {
        match self.cursor.peek() {
            b'n' => self.quick_word("nil").then_some(true),
            b'#' | b'^' | 0 if self.handlers.is_some() => None,
            _ => Some(false),
        }
    }

    #[inline(always)]
    fn quick_item(&mut self, frame: &mut Frame) -> Option<bool> {
        if self.cursor.peek() == frame.closer {
            self.cursor.pos += 1;
            return Some(false);
        }
        self.cursor.pos = self
            .plain_value_after(self.cursor.pos)
            .or_else(|| self.is_at_plain_value().then_some(self.cursor.pos))?;
        Some(true)
    }

    #[inline(always)]
    fn quick_end(&mut self, at: usize) -> Option<usize> {
        matches!(self.cursor.byte(at), b' ' | b'\n' | b',' | b']' | b'}' | b')').then_some(at)
    }

    #[inline(always)]
    fn quick_str(&mut self) -> Option<&'de str> {
        self.cursor.plain_string(STRING_SPECIAL)
    }

    #[inline(always)]
    fn quick_gap(&mut self, _: &Frame) -> Option<usize> {
        let at = self.cursor.pos;
        Some(if self.cursor.has(at, " :") { at + 1 } else { self.cursor.skip_blank(at) })
    }

    #[inline(always)]
    fn quick_key(&mut self, frame: &Frame, at: usize, name: impl Name) -> Option<Range<usize>> {
        let start = at + 1;
        if self.cursor.byte(at) != b':' || frame.state != 0 {
            return None;
        }
        let end = name(self.cursor.bytes, start)?;
        self.cursor.pos = self.plain_value_after(end)?;
        Some(start..end)
    }

    #[inline(always)]
    fn quick_name(&mut self) -> Option<&'de str> {
        let start = self.cursor.pos + 1;
        let end = any_name(self.cursor.bytes, start).filter(|_| self.cursor.peek() == b':')?;
        self.quick_finish((self.cursor.text.get(start..end)?, end))
    }
}
