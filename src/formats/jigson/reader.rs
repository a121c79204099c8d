//! The JIGSon reader: one direct pass while the text means what it says in order, and otherwise the
//! index.

use alloc::boxed::Box;
use core::ops::Range;

use super::build::build;
use super::index::DocumentIndex;
use super::token;
use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, Key, Mark, TextReader, Token, Want, walk,
};
use crate::error::{Error, Result};
use crate::options::ReadOptions;

use crate::text::kind::{Atom, Shape};

#[repr(C)]
pub(crate) struct JigsonReader<'de> {
    pub(super) cursor: Cursor<'de>,
    /// Where the root's first token is.
    root: usize,

    /// Whether the direct pass has met something that only the index can read.
    needs_index: bool,
    index: Option<Box<DocumentIndex<'de>>>,
}

impl<'de> JigsonReader<'de> {
    /// Ends the direct pass. Nobody sees this error, since the index takes over.
    #[cold]
    fn give_up(&mut self, mark: usize) -> Error {
        (self.needs_index, self.cursor.pos) = (true, mark);
        Error::syntax(mark..mark, "the document needs an index")
    }

    #[inline(never)]
    fn general_next(&mut self, want: Want) -> Result<Token<'de>> {
        let mark = self.cursor.pos;
        if let Some(index) = &self.index {
            return index.next(&mut self.cursor, want);
        }
        if self.cursor.mark() == Mark::ROOT {
            self.cursor.pos = self.root;
            return Ok(Token::Open(Shape::Map, Frame::new(self.root, Frame::END)));
        }
        match token::scalar(&mut self.cursor, want)? {
            Some(token) => Ok(token),
            None if self.cursor.peek() == b'(' => {
                Ok(Token::Open(Shape::Vector, self.cursor.open_next(b')')))
            }
            None if matches!(self.cursor.peek(), b'@' | b'<')
                || token::is_named_item(&mut self.cursor) =>
            {
                Err(self.give_up(mark))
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

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if let Some(token) = self.try_fast(|it| it.fast_token(want)) {
            return Ok(token);
        }
        match self.cursor.peek() {
            b'[' => Ok(Token::Open(Shape::Vector, self.cursor.open_next(b']'))),
            b'{' => Ok(Token::Open(Shape::Map, self.cursor.open_next(b'}'))),
            b'"' => token::string(&mut self.cursor).map(|text| Token::Atom(Atom::String, text)),
            _ => self.general_next(want),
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

    fn key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        let mark = self.cursor.pos;
        if let Some(index) = &self.index {
            return Ok(index.key(&mut self.cursor));
        }
        if self.cursor.peek() == b'@' {
            return Err(self.give_up(mark));
        }
        let (text, span) = token::name(&mut self.cursor, "a key")?;
        if self.cursor.peek() == b'.' {
            return Err(self.give_up(mark));
        }
        token::pass_sign(&mut self.cursor, frame)?;
        Ok(Some(Key::string(text, span)))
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
