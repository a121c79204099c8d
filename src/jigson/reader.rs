//! The JIGSon reader: one direct pass while the text means what it says in order, and otherwise the
//! index.
//!
//! The root's mark, if it has no braces, is the offset one past the end. Marks beyond that are the
//! index's.

use alloc::boxed::Box;
use core::ops::Range;

use super::build::build;
use super::index::Index;
use super::token;
use crate::de::{Cursor, Frame, Input, Key, Name, Reader, TextReader, Token, Want};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::text::escape::JSON_SPECIAL;
use crate::text::kind::{Atom, Shape};
use crate::text::scan::table;

pub(crate) struct JigsonReader<'de> {
    cursor: Cursor<'de>,
    /// Where the root's first token is.
    root: usize,
    expansion_limit: usize,
    /// Whether the direct pass has met something that only the index can read.
    needs_index: bool,
    index: Option<Box<Index<'de>>>,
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
        if mark == self.cursor.root_mark() {
            self.cursor.pos = self.root;
            return Ok(Token::Open(Shape::Map, Frame::new(self.root, Frame::END)));
        }
        match token::scalar(&mut self.cursor, want)? {
            Some(token) => Ok(token),
            None if self.cursor.peek() == b'(' => {
                Ok(Token::Open(Shape::Vector, self.cursor.open_next(b')')))
            }
            None => Err(self.give_up(mark)),
        }
    }

    #[inline(never)]
    fn general_advance(&mut self, frame: Frame, is_first: bool) -> Result<bool> {
        match &self.index {
            Some(index) => Ok(index.advance(&mut self.cursor, &frame)),
            None => token::advance(&mut self.cursor, &frame, is_first),
        }
    }

    /// Whether a token that is no sign, separator or closer surely starts at `at`.
    #[inline(always)]
    fn starts_token(&self, at: usize) -> bool {
        const PLAIN: [bool; 256] = table(b'!', b'~', b",;]})=:/#%");
        let Some(&[byte, next]) = self.cursor.bytes.get(at..at + 2) else { return false };
        PLAIN[usize::from(byte)] & !matches!([byte, next], [b'"', b'"'] | [b'-' | b'{', b'-'])
            || byte == b'"' && !self.cursor.has(at, "\"\"\"")
    }
}

impl<'de> TextReader<'de> for JigsonReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        let expansion_limit = options.expansion_limit(input.bytes.len());
        Self {
            cursor: Cursor::new(input, options),
            root: 0,
            expansion_limit,
            needs_index: false,
            index: None,
        }
    }
}

impl<'de> Reader<'de> for JigsonReader<'de> {
    const LAST_WINS: bool = true;

    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn begin(&mut self) -> Result<()> {
        if let Some(index) = &self.index {
            self.cursor.pos = index.root_mark();
            return Ok(());
        }
        self.root = token::trivia(&self.cursor, self.cursor.pos)?;
        if !token::is_lone_value(&mut self.cursor, self.root)? {
            self.cursor.pos = self.cursor.root_mark();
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

    #[inline]
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        match self.cursor.peek() {
            b'[' => Ok(Token::Open(Shape::Vector, self.cursor.open_next(b']'))),
            b'{' => Ok(Token::Open(Shape::Map, self.cursor.open_next(b'}'))),
            b'"' => token::string(&mut self.cursor).map(|text| Token::Atom(Atom::String, text)),
            b'0'..=b'9' | b'-' => match self.quick_number(want) {
                Some(number) => Ok(Token::Number(number)),
                None => self.general_next(want),
            },
            _ => self.general_next(want),
        }
    }

    #[inline(always)]
    fn take_none(&mut self) -> Result<bool> {
        match self.cursor.peek() {
            b'n' if self.quick_word("null") => Ok(true),
            b'n' | 0 => self.take_null(Want::Unit),
            _ => Ok(false),
        }
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        let (byte, is_first) = (self.cursor.peek(), frame.start());
        if byte == frame.closer {
            self.cursor.pos += 1;
            return Ok(false);
        }
        let at = self.cursor.skip_comma(byte, is_first);
        if self.starts_token(at) {
            self.cursor.pos = at;
            Ok(true)
        } else if self.cursor.byte(at) == frame.closer {
            self.cursor.pos = at + 1;
            Ok(false)
        } else {
            self.general_advance(*frame, is_first)
        }
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>> {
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
    fn quick_seq(&mut self) -> Option<Frame> {
        self.cursor.open(b'[', b']')
    }

    #[inline(always)]
    fn quick_map(&mut self) -> Option<Frame> {
        self.cursor.open(b'{', b'}')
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

    fn looks_ahead(&mut self) -> bool {
        self.index.is_none()
    }

    fn recover(&mut self, error: Error) -> Result<()> {
        if !self.needs_index {
            return Err(error);
        }
        self.cursor.pos = self.root;
        let (index, _) = build(&mut self.cursor, self.expansion_limit)?;
        self.index = Some(Box::new(index));
        Ok(())
    }

    fn explain(&mut self, error: Error, mark: usize) -> Error {
        match self.index.as_ref().and_then(|index| index.reference_to(mark)) {
            Some(reference) => error.with_related(reference, "referenced"),
            None => error,
        }
    }

    fn span(&mut self, mark: usize) -> Option<Range<usize>> {
        Some(match &self.index {
            Some(index) => index.span(mark),
            None if mark == self.cursor.root_mark() => {
                self.root..self.cursor.bytes.trim_ascii_end().len().max(self.root)
            }
            None => self.extent(mark),
        })
    }
}
