//! The JIGSon reader.
//!
//! It first parses the document in a single direct pass. If that meets a reference, a merge, a
//! splice, a dotted key or a named item, the pass fails, [`Grammar::recover`] builds a
//! [`DocumentIndex`], and the document is deserialized again from the index.

use alloc::boxed::Box;
use core::ops::Range;

use super::build::build;
use super::index::DocumentIndex;
use super::token;
use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, KeyToken, Mark, Requested, TextReader,
    Token, walk,
};
use crate::error::{Error, Result};
use crate::options::ReadOptions;

use crate::text::kind::{Atom, Shape};

#[repr(C)]
pub(crate) struct JigsonReader<'de> {
    pub(super) cursor: Cursor<'de>,
    /// The offset of the root's first token.
    root: usize,

    /// Whether the direct pass has met syntax that requires the index.
    needs_index: bool,
    index: Option<Box<DocumentIndex<'de>>>,
}

impl<'de> JigsonReader<'de> {
    /// Aborts the direct pass. The error never reaches the user, because `recover` handles it.
    #[cold]
    fn require_index(&mut self, mark: usize) -> Error {
        (self.needs_index, self.cursor.pos) = (true, mark);
        Error::syntax(mark..mark, "the document needs an index")
    }

    #[inline(never)]
    fn next_slow(&mut self, requested: Requested) -> Result<Token<'de>> {
        let mark = self.cursor.pos;
        if let Some(index) = &self.index {
            return index.next(&mut self.cursor, requested);
        }
        if self.cursor.mark() == Mark::ROOT {
            self.cursor.pos = self.root;
            return Ok(Token::Open(Shape::Map, Frame::new(self.root, Frame::END)));
        }
        match token::scalar(&mut self.cursor, requested)? {
            Some(token) => Ok(token),
            None if self.cursor.peek() == b'(' => {
                Ok(Token::Open(Shape::Vector, self.cursor.open_next(b')')))
            }
            None if matches!(self.cursor.peek(), b'@' | b'<')
                || token::is_named_item(&mut self.cursor) =>
            {
                Err(self.require_index(mark))
            }
            None => Err(token::unexpected(&self.cursor, "a value")),
        }
    }
}

impl<'de> TextReader<'de> for JigsonReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self {
            cursor: Cursor::new(input, options, Self::CAPABILITIES),
            root: 0,
            needs_index: false,
            index: None,
        }
    }
}

impl<'de> Grammar<'de> for JigsonReader<'de> {
    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        Some(&super::ERROR_ADVISOR)
    }

    fn begin(&mut self) -> Result<()> {
        if let Some(index) = &self.index {
            self.cursor.go(index.root_mark());
            return Ok(());
        }
        self.root = token::trivia(&self.cursor, self.cursor.pos)?;
        if !token::is_lone_value(&mut self.cursor, self.root)? {
            self.cursor.go(Mark::ROOT);
        }
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        if self.index.is_some() {
            return Ok(());
        }
        self.cursor.pos = token::trivia(&self.cursor, self.cursor.pos)?;
        self.cursor.expect_end()
    }

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        if let Some(token) = self.try_fast(|it| it.fast_token(requested)) {
            return Ok(token);
        }
        match self.cursor.peek() {
            b'[' => Ok(Token::Open(Shape::Vector, self.cursor.open_next(b']'))),
            b'{' => Ok(Token::Open(Shape::Map, self.cursor.open_next(b'}'))),
            b'"' => token::string(&mut self.cursor).map(|text| Token::Atom(Atom::String, text)),
            _ => self.next_slow(requested),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        if let Some(index) = &self.index {
            return Ok(index.advance(&mut self.cursor, frame));
        }
        match self.try_fast(|it| it.fast_item(frame)) {
            Some(more) => Ok(more),
            None => {
                let is_first = frame.start();
                token::advance(&mut self.cursor, frame, is_first)
            }
        }
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        let mark = self.cursor.pos;
        if let Some(index) = &self.index {
            return Ok(index.key(&mut self.cursor));
        }
        if self.cursor.peek() == b'@' {
            return Err(self.require_index(mark));
        }
        let (text, span) = token::name(&mut self.cursor, "a key")?;
        if self.cursor.peek() == b'.' {
            return Err(self.require_index(mark));
        }
        token::skip_key_separator(&mut self.cursor, frame)?;
        Ok(Some(KeyToken::string(text, span)))
    }

    fn looks_ahead(&mut self) -> bool {
        self.index.is_none()
    }

    fn recover(&mut self, error: Error) -> Result<()> {
        if !self.needs_index {
            return Err(error);
        }
        self.cursor.pos = self.root;
        let (index, _) = build(&mut self.cursor)?;
        self.index = Some(Box::new(index));
        Ok(())
    }

    fn explain(&mut self, error: Error, mark: Mark) -> Error {
        match self.index.as_ref().and_then(|index| index.reference_to(mark)) {
            Some(reference) => error.with_related(reference, "referenced"),
            None => error,
        }
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        Some(match &self.index {
            Some(index) => index.span(mark),
            None if mark == Mark::ROOT => {
                self.root..self.cursor.bytes.trim_ascii_end().len().max(self.root)
            }
            None => walk::extent(self, mark),
        })
    }
}
