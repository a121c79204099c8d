//! Shortcuts for the commonest spellings.

use core::ops::Range;

use super::reader::JevkoReader;
use crate::de::{Frame, Name, Quick, Traits, any_name};
use crate::formats::bracketed::DELIMITERS;

impl<'de> Quick<'de> for JevkoReader<'de> {
    const TRAITS: Traits = Traits { bracketed: true, ..Traits::NONE };

    #[inline(always)]
    fn quick_none(&mut self) -> Option<bool> {
        match self.cursor.peek() {
            b']' => self.quick_word("").then_some(true),
            0 | b'`' => None,
            _ => {
                self.some_mark = self.cursor.mark();
                Some(false)
            }
        }
    }

    #[inline(always)]
    fn quick_item(&mut self, frame: &mut Frame) -> Option<bool> {
        self.cursor.quick_bracket(frame)
    }

    #[inline(always)]
    fn quick_entry(&mut self, frame: &mut Frame) -> Option<bool> {
        let start = self.cursor.pos;
        let more = self.cursor.toward_key(frame);
        // Whitespace before a backtick decides whether that can open fenced text.
        if more && self.cursor.peek() == b'`' {
            self.cursor.pos = start;
        }
        Some(more)
    }

    #[inline(always)]
    fn quick_end(&mut self, at: usize) -> Option<usize> {
        (self.cursor.byte(at) == b']').then_some(at + 1)
    }

    #[inline(always)]
    fn quick_str(&mut self) -> Option<&'de str> {
        let end = DELIMITERS.find(self.cursor.bytes, self.cursor.pos);
        self.quick_finish((self.cursor.text.get(self.cursor.pos..end)?, end))
    }

    #[inline(always)]
    fn quick_seq(&mut self) -> Option<Frame> {
        let at = self.cursor.skip_blank(self.cursor.pos);
        matches!(self.cursor.byte(at), b'[' | b']')
            .then(|| Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']'))
    }

    #[inline(always)]
    fn quick_map(&mut self) -> Option<Frame> {
        let at = self.cursor.skip_blank(self.cursor.pos);
        (self.cursor.byte(at) == b']' || self.cursor.name_and_bracket(at, any_name).is_some())
            .then(|| Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']'))
    }

    #[inline(always)]
    fn quick_gap(&mut self, frame: &Frame) -> Option<usize> {
        self.cursor.key_gap(frame)
    }

    #[inline(always)]
    fn quick_key(&mut self, _: &Frame, at: usize, name: impl Name) -> Option<Range<usize>> {
        let span;
        (span, self.cursor.pos) = self.cursor.name_and_bracket(at, name)?;
        Some(span)
    }

    #[inline(always)]
    fn quick_name(&mut self) -> Option<&'de str> {
        let end = any_name(self.cursor.bytes, self.cursor.pos)?;
        self.quick_finish((self.cursor.text.get(self.cursor.pos..end)?, end))
    }
}
