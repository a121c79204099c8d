//! The JSON reader. Each method tries a fast path, and falls back to the functions in [`grammar`].

use core::ops::Range;

use super::grammar;
use super::stream::in_word;
use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, KeyToken, Mark, Requested, TextReader,
    Token, walk,
};
use crate::error::Result;
use crate::options::ReadOptions;

#[repr(C)]
pub(crate) struct JsonReader<'de>(pub(super) Cursor<'de>);

impl<'de> TextReader<'de> for JsonReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self(Cursor::new(input, options, Self::CAPABILITIES))
    }
}

impl<'de> Grammar<'de> for JsonReader<'de> {
    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.0
    }

    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        Some(&super::ERROR_ADVISOR)
    }

    fn begin(&mut self) -> Result<()> {
        self.0.pos = self.0.skip_blank(self.0.pos);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.begin()?;
        self.0.expect_end()
    }

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        if let Some(token) = self.try_fast(|it| it.fast_token(requested)) {
            return Ok(token);
        }
        grammar::next(&mut self.0, requested)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.try_fast(|it| it.fast_item(frame))
            .map_or_else(|| grammar::next_item(&mut self.0, frame), Ok)
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        Some(walk::extent(self, mark))
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        grammar::key(&mut self.0, frame).map(Some)
    }

    /// Rejects input such as `1true`, which would otherwise be parsed as two items.
    fn next_in_stream(&mut self, _: Option<bool>) -> Result<Option<bool>> {
        self.begin()?;
        let start = self.0.pos;
        let end = start + self.0.bytes[start..].iter().take_while(|&&byte| in_word(byte)).count();
        if end > start
            && let Some(stop) = walk::end_of(self, Mark::at(start)).map(Mark::offset)
            && stop < end
        {
            return Err(self.0.expected(stop, "a line break"));
        }
        Ok((!self.0.is_end(start)).then_some(false))
    }
}
