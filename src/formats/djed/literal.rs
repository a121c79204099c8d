//! Djed's `[json]` literals.
//!
//! A literal is parsed in place by JSON's [`grammar`], with the cursor's input temporarily cut off
//! at the end of the literal.

use core::ops::Range;

use super::reader::DjedReader;
use super::run::Run;
use crate::de::{Cursor, Frame, Mark, MarkTarget, Requested, Token};
use crate::error::{Error, Result};
use crate::formats::json::grammar;
use crate::text::scan::ByteSet;

/// The bit that is set in the frame state of a literal's outermost collection.
const OUTERMOST: usize = 2;

#[derive(Clone, Default)]
pub(super) struct JsonLiteral {
    /// The span of the JSON text.
    pub(super) content: Range<usize>,
    /// The offset after its closing fence.
    end: usize,
    /// The position of the cursor after the literal.
    exit: usize,
}

impl<'de> DjedReader<'de> {
    #[inline(always)]
    pub(super) fn in_literal(&self) -> bool {
        matches!(self.cursor.mark().target(), MarkTarget::Literal(_))
    }

    /// Returns `false` if a cheap check shows that the entry whose value starts at `mark` is not
    /// `[json]`.
    #[inline(always)]
    pub(super) fn may_be_json(&self, mark: usize) -> bool {
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, mark);
        match self.cursor.byte(stop) {
            b']' => matches!(self.cursor.byte(stop - 1), b'n' | ..=b' '),
            byte => byte == b';',
        }
    }

    /// Returns the literal, if the value in `frame` is one. `bracket` is the offset of the `[` of
    /// its first entry.
    pub(super) fn find_literal(
        &self,
        frame: &Frame,
        bracket: usize,
    ) -> Result<Option<JsonLiteral>> {
        let scalar_run = |at| {
            Run::next_active(&self.cursor, at).ok().map(|(_, run)| run).filter(|run| !run.opens)
        };
        let tail = (self.may_be_json(bracket + 1).then(|| scalar_run(bracket + 1)).flatten())
            .filter(|word| word.text == "json" && !word.quoted && !self.cursor.is_end(word.bracket))
            .and_then(|word| scalar_run(word.bracket + 1));
        let Some(tail) = tail.filter(|tail| tail.quoted) else { return Ok(None) };
        let exit = self.cursor.after_closer(frame, tail.bracket)?;
        Ok(Some(JsonLiteral { content: tail.text_span(), end: tail.span.end, exit }))
    }

    /// If the next value is a literal, returns its span and the span of its JSON text.
    pub(super) fn literal_ahead(&self) -> Option<(Range<usize>, Range<usize>)> {
        let (start, frame) = self.cursor.content_at(self.cursor.mark());
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, start);
        if !(self.cursor.byte(stop) == b';'
            || self.cursor.byte(stop) == b'[' && self.may_be_json(stop + 1))
        {
            return None;
        }
        let (_, first) = Run::next_active(&self.cursor, start)
            .ok()
            .filter(|(_, run)| run.opens && run.is_blank())?;
        let literal = self.find_literal(&frame, first.bracket).ok()??;
        Some((first.bracket..literal.end, literal.content))
    }

    /// Moves into a literal and parses its first token.
    pub(super) fn enter(
        &mut self,
        literal: JsonLiteral,
        requested: Requested,
    ) -> Result<Token<'de>> {
        let mark = self.cursor.pos;
        self.cursor.go(Mark::of(MarkTarget::Literal(literal.content.start)));
        self.literal = literal;
        let first = self.json(|cursor| {
            cursor.pos = cursor.skip_blank(cursor.pos);
            grammar::next(cursor, requested)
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

    /// Calls `step` with a cursor whose input ends where the current literal does.
    pub(super) fn json<T>(
        &mut self,
        step: impl FnOnce(&mut Cursor<'de>) -> Result<T>,
    ) -> Result<T> {
        let MarkTarget::Literal(at) = self.cursor.mark().target() else {
            unreachable!("no literal is open")
        };
        let whole = self.cursor.text;
        let Range { start, end } = self.literal.content;
        (self.cursor.text, self.cursor.bytes) = (&whole[..end], &whole.as_bytes()[..end]);
        self.cursor.pos = at;
        let result = step(&mut self.cursor);
        (self.cursor.text, self.cursor.bytes) = (whole, whole.as_bytes());
        self.cursor.go(Mark::of(MarkTarget::Literal(self.cursor.pos)));
        result
            .map_err(|error: Error| error.with_related(start - 1..start, "the JSON literal opens"))
    }
}
