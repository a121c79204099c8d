//! `[json]` literals, read in place by JSON's own grammar.

use core::ops::Range;

use super::reader::DjedReader;
use super::run::Run;
use crate::de::{Cursor, Frame, Mark, Place, Token, Want};
use crate::error::{Error, Result};
use crate::formats::json::grammar;
use crate::text::scan::ByteSet;

/// The bit of a frame's state that says that it is a literal's outermost collection.
const OUTERMOST: usize = 2;

#[derive(Clone, Default)]
pub(super) struct Literal {
    pub(super) content: Range<usize>,
    /// Where its closing fence ends.
    end: usize,
    /// Where the cursor goes after the literal.
    exit: usize,
}

impl<'de> DjedReader<'de> {
    #[inline(always)]
    pub(super) fn in_literal(&self) -> bool {
        matches!(self.cursor.mark().place(), Place::Literal(_))
    }

    /// Whether the entry whose value starts at `mark` could be `[json]`, at a glance.
    #[inline(always)]
    pub(super) fn may_be_json(&self, mark: usize) -> bool {
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, mark);
        match self.cursor.byte(stop) {
            b']' => matches!(self.cursor.byte(stop - 1), b'n' | ..=b' '),
            byte => byte == b';',
        }
    }

    /// The literal that the value in `frame` is, given the `[` of its first entry.
    pub(super) fn find_literal(&self, frame: &Frame, bracket: usize) -> Result<Option<Literal>> {
        let live =
            |at| Run::live(&self.cursor, at).ok().map(|(_, run)| run).filter(|run| !run.opens);
        let tail = (self.may_be_json(bracket + 1).then(|| live(bracket + 1)).flatten())
            .filter(|word| word.text == "json" && !word.quoted && !self.cursor.is_end(word.bracket))
            .and_then(|word| live(word.bracket + 1));
        let Some(tail) = tail.filter(|tail| tail.quoted) else { return Ok(None) };
        let exit = self.cursor.after_closer(frame, tail.bracket)?;
        Ok(Some(Literal { content: tail.text_span(), end: tail.span.end, exit }))
    }

    /// If the next value is a literal: its span, and that of its JSON text.
    pub(super) fn literal_ahead(&self) -> Option<(Range<usize>, Range<usize>)> {
        let (start, frame) = self.cursor.content_at(self.cursor.mark());
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, start);
        if !(self.cursor.byte(stop) == b';'
            || self.cursor.byte(stop) == b'[' && self.may_be_json(stop + 1))
        {
            return None;
        }
        let (_, first) =
            Run::live(&self.cursor, start).ok().filter(|(_, run)| run.opens && run.is_blank())?;
        let literal = self.find_literal(&frame, first.bracket).ok()??;
        Some((first.bracket..literal.end, literal.content))
    }

    /// Reads the first token of a literal.
    pub(super) fn enter(&mut self, literal: Literal, want: Want) -> Result<Token<'de>> {
        let mark = self.cursor.pos;
        self.cursor.go(Mark::of(Place::Literal(literal.content.start)));
        self.literal = literal;
        let first = self.json(|cursor| {
            cursor.pos = cursor.skip_blank(cursor.pos);
            grammar::next(cursor, want)
        });
        let token = match first {
            Ok(Token::Open(shape, frame)) => {
                Ok(Token::Open(shape, Frame { state: OUTERMOST, ..frame }))
            }
            Ok(scalar) => self.leave().map(|()| scalar),
            Err(error) => Err(error),
        };
        token.inspect_err(|_| self.cursor.pos = mark)
    }

    fn leave(&mut self) -> Result<()> {
        self.json(|cursor| {
            cursor.pos = cursor.skip_blank(cursor.pos);
            cursor.expect_end()
        })?;
        self.cursor.pos = self.literal.exit;
        Ok(())
    }

    pub(super) fn advance_in_literal(&mut self, frame: &mut Frame) -> Result<bool> {
        let more = self.json(|cursor| grammar::next_item(cursor, frame))?;
        if !more && frame.state & OUTERMOST != 0 {
            self.leave()?;
        }
        Ok(more)
    }

    /// Takes a step of JSON's grammar, on input that ends where the literal does.
    pub(super) fn json<T>(
        &mut self,
        step: impl FnOnce(&mut Cursor<'de>) -> Result<T>,
    ) -> Result<T> {
        let Place::Literal(at) = self.cursor.mark().place() else {
            unreachable!("no literal is open")
        };
        let whole = self.cursor.text;
        let Range { start, end } = self.literal.content;
        (self.cursor.text, self.cursor.bytes) = (&whole[..end], &whole.as_bytes()[..end]);
        self.cursor.pos = at;
        let result = step(&mut self.cursor);
        (self.cursor.text, self.cursor.bytes) = (whole, whole.as_bytes());
        self.cursor.go(Mark::of(Place::Literal(self.cursor.pos)));
        result
            .map_err(|error: Error| error.with_related(start - 1..start, "the JSON literal opens"))
    }
}
