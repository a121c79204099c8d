//! Skipping what may come between edn elements: whitespace, commas, comments, discards and
//! metadata.

use alloc::vec::Vec;

use super::reader::EdnReader;
use crate::de::{Grammar, GrammarExt, Requested, Token, identity};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Shape};
use crate::text::name::is_edn_space;
use crate::text::scan::{ByteSet, table};

pub(super) const SPACE: ByteSet<5> = ByteSet::of(b" \n,\t\r");
pub(super) const LINE_END: ByteSet<2> = ByteSet::of(b"\n\r");

/// The bytes that definitely start an element or close a collection.
const NO_TRIVIA: [bool; 256] = table(b'!', b'~', b",;#^");

impl EdnReader<'_> {
    /// Skips all trivia, and returns the next byte.
    pub(super) fn trivia(&mut self) -> Result<u8> {
        loop {
            self.cursor.pos = SPACE.skip(self.cursor.bytes, self.cursor.pos);
            let byte = self.cursor.peek();
            if NO_TRIVIA[usize::from(byte)] || !self.skip_one_trivia()? {
                return Ok(byte);
            }
        }
    }

    /// Skips one comment, discard, piece of metadata or whitespace character. Returns `false` if
    /// none is next.
    pub(super) fn skip_one_trivia(&mut self) -> Result<bool> {
        let at = self.cursor.pos;
        match (self.cursor.peek(), self.cursor.byte(at + 1)) {
            (b';', _) => self.cursor.pos = LINE_END.find(self.cursor.bytes, at),
            (b'#', b'_') => self.nested(at, Self::discard)?,
            #[cfg(feature = "aero")]
            (b'^', _) if self.stops_at_refs && self.is_ref_metadata() => return Ok(false),
            (b'^', _) => self.nested(at, |reader| reader.metadata(1))?,
            (b'#', b'^') => self.nested(at, |reader| reader.metadata(2))?,
            _ => match self.cursor.char_at(at).filter(|&c| is_edn_space(c)) {
                Some(c) if self.cursor.strict && !SPACE.has(self.cursor.peek()) => {
                    return Err(
                        self.extension_error(at..at + c.len_utf8(), "this kind of whitespace")
                    );
                }
                Some(c) => self.cursor.pos += c.len_utf8(),
                None => return Ok(false),
            },
        }
        Ok(true)
    }

    #[cfg(feature = "aero")]
    fn is_ref_metadata(&self) -> bool {
        crate::text::name::starts_with_aero_reference(&self.cursor.text[self.cursor.pos..])
    }

    /// Skips `^:ref` as if it were ordinary metadata.
    #[cfg(feature = "aero")]
    pub(super) fn skip_metadata(&mut self) -> Result<()> {
        let (start, stops) = (self.cursor.pos, core::mem::take(&mut self.stops_at_refs));
        let passed = self.trivia().map(drop).inspect_err(|_| self.cursor.pos = start);
        self.stops_at_refs = stops;
        passed
    }

    /// Skips a prefix of `length` bytes and any trivia, and returns an error if no element follows.
    /// `what` names the prefix in the error.
    pub(super) fn skip_prefix(&mut self, length: usize, what: &str) -> Result<()> {
        let prefix = self.cursor.pos..self.cursor.pos + length;
        self.cursor.pos = prefix.end;
        let is_closer = matches!(self.trivia()?, b')' | b']' | b'}');
        let message = || format!("{what} must be followed by an element");
        match self.cursor.is_end(self.cursor.pos) {
            true => Err(self.cursor.ends_early(message()).with_related(prefix, "it stands")),
            false if is_closer => Err(Error::syntax(prefix, message())),
            false => Ok(()),
        }
    }

    fn discard(&mut self) -> Result<()> {
        self.without_handlers(|reader| {
            reader.skip_prefix(2, "`#_`")?;
            identity::element(reader, &mut Vec::new()).map(drop)
        })
    }

    /// Validates and skips metadata whose `^` or `#^` is `marker` bytes long, and moves to the
    /// element that it applies to.
    fn metadata(&mut self, marker: usize) -> Result<()> {
        let start = self.cursor.pos;
        if self.cursor.strict {
            return Err(self.extension_error(start..start + marker, "metadata"));
        }
        self.without_handlers(|reader| {
            reader.skip_prefix(marker, "`^`")?;
            reader.expect_kind(
                "metadata must be a symbol, a keyword, a string or a map",
                |token| {
                    matches!(
                        token,
                        Token::Atom(Atom::Symbol | Atom::Keyword | Atom::String, _)
                            | Token::Open(Shape::Map, _)
                    )
                },
            )?;
            identity::element(reader, &mut Vec::new())?;
            let length = core::mem::replace(&mut reader.cursor.pos, start) - start;
            reader.skip_prefix(length, "metadata")?;
            reader.expect_kind("only a symbol or a collection can have metadata", |token| {
                matches!(token, Token::Atom(Atom::Symbol, _) | Token::Open(..))
            })
        })
    }

    /// Returns an error with the message `rule` unless `allowed` accepts the next token. Does not
    /// consume the token.
    fn expect_kind(&mut self, rule: &'static str, allowed: fn(&Token<'_>) -> bool) -> Result<()> {
        let start = self.cursor.pos;
        let token = self.next(Requested::Any)?;
        let end = core::mem::replace(&mut self.cursor.pos, start);
        if allowed(&token) { Ok(()) } else { Err(Error::syntax(start..end, rule)) }
    }
}
