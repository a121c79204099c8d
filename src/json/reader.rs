//! The JSON reader.

use alloc::boxed::Box;
use core::ops::Range;

use super::grammar;
use super::stream::{JsonFramer, in_word};
use crate::de::{Cursor, Frame, Input, Key, Name, NewFramer, Reader, TextReader, Token, Want};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::text::escape::JSON_SPECIAL;

pub(crate) struct JsonReader<'de>(Cursor<'de>);

impl<'de> TextReader<'de> for JsonReader<'de> {
    const FRAMER: Option<NewFramer> = Some(|| Box::new(JsonFramer::default()));

    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self(Cursor::new(input, options))
    }

    /// `1true` is not two items, though a document could end after its `1`.
    fn next_in_stream(&mut self, _: Option<bool>) -> Result<Option<bool>> {
        self.begin()?;
        let start = self.0.pos;
        let end = start + self.0.bytes[start..].iter().take_while(|&&byte| in_word(byte)).count();
        if end > start
            && let Ok(stop) = self.revisit(start, |reader| reader.skip().map(|()| reader.0.pos))
            && stop < end
        {
            return Err(self.0.expected(stop, "a line break"));
        }
        Ok((!self.0.is_end(start)).then_some(false))
    }
}

impl<'de> Reader<'de> for JsonReader<'de> {
    const LAST_WINS: bool = true;

    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.0
    }

    fn begin(&mut self) -> Result<()> {
        self.0.pos = self.0.skip_blank(self.0.pos);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.begin()?;
        self.0.expect_end()
    }

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        grammar::next(&mut self.0, want)
    }

    #[inline(always)]
    fn take_none(&mut self) -> Result<bool> {
        let is_null = self.0.has(self.0.pos, "null");
        self.0.pos += if is_null { 4 } else { 0 };
        Ok(is_null)
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        grammar::advance(&mut self.0, frame)
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>> {
        grammar::key(&mut self.0, frame).map(Some)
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
    fn quick_seq(&mut self) -> Option<Frame> {
        self.0.open(b'[', b']')
    }

    #[inline(always)]
    fn quick_map(&mut self) -> Option<Frame> {
        self.0.open(b'{', b'}')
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
