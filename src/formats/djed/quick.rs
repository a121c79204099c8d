//! Shortcuts for the commonest spellings.

use core::ops::Range;

use super::reader::DjedReader;
use crate::de::{Frame, Name, Quick, Traits, any_name};
use crate::text::scan::ByteSet;

impl DjedReader<'_> {
    /// A sequence or a map that is empty, spelt as `word`.
    #[inline(always)]
    fn quick_empty(&mut self, word: &str) -> Option<Frame> {
        let mark = self.cursor.pos;
        self.quick_word(word).then(|| Frame::empty(mark))
    }
}

impl<'de> Quick<'de> for DjedReader<'de> {
    const TRAITS: Traits = Traits { last_wins: true, bracketed: true, ..Traits::NONE };

    #[inline(always)]
    fn quick_none(&mut self) -> Option<bool> {
        if self.quick_word("null") {
            return Some(true);
        }
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, self.cursor.pos);
        let may_be_null = match self.cursor.byte(stop) {
            b'`' => false,
            b']' => matches!(self.cursor.byte(stop - 1), b'l' | ..=b' '),
            b'[' => self.may_be_json(stop + 1),
            _ => true,
        };
        (!may_be_null).then_some(false)
    }

    #[inline(always)]
    fn quick_item(&mut self, frame: &mut Frame) -> Option<bool> {
        self.cursor.quick_bracket(frame)
    }

    #[inline(always)]
    fn quick_entry(&mut self, frame: &mut Frame) -> Option<bool> {
        (frame.closer != b'}').then(|| self.cursor.toward_key(frame))
    }

    #[inline(always)]
    fn quick_end(&mut self, at: usize) -> Option<usize> {
        (self.cursor.byte(at) == b']').then_some(at + 1)
    }

    #[inline(always)]
    fn quick_str(&mut self) -> Option<&'de str> {
        let (cursor, start) = (&self.cursor, self.cursor.pos);
        let (span, closer) = if cursor.peek() == b'`' {
            let end = ByteSet::of(b"`").find(cursor.bytes, start + 1);
            (start + 1..end, end + 1)
        } else {
            let end = ByteSet::ranges([(b'[', b'['), (b']', b']'), (b'`', b'`'), (b'\n', b'\r')])
                .find(cursor.bytes, start);
            (cursor.peek() > b' ' && cursor.byte(end - 1) > b' ').then_some((start..end, end))?
        };
        self.quick_finish((cursor.text.get(span)?, closer))
    }

    #[inline(always)]
    fn quick_seq(&mut self) -> Option<Frame> {
        let at = self.cursor.skip_blank(self.cursor.pos);
        if self.cursor.byte(at) != b'[' {
            return self.quick_empty("seq");
        }
        (!self.may_be_json(at + 1))
            .then(|| Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']'))
    }

    #[inline(always)]
    fn quick_map(&mut self) -> Option<Frame> {
        let at = self.cursor.skip_blank(self.cursor.pos);
        match self.cursor.name_and_bracket(at, any_name) {
            Some(_) => Some(Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']')),
            None => self.quick_empty("map"),
        }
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
}
