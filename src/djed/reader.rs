//! The Djed reader. A value's first live run tells its kind.

use alloc::boxed::Box;
use core::ops::Range;

use super::line;
use super::literal::Literal;
use super::run::Run;
use super::stream::DjedFramer;
use crate::de::{
    Cursor, Frame, Input, Key, Name, NewFramer, Reader, Text, TextReader, Token, Want, any_name,
    mixed_entries,
};
use crate::error::{Error, ErrorKind, Result};
use crate::json::grammar;
use crate::options::ReadOptions;
use crate::text::kind::Shape;
use crate::text::scan::ByteSet;

pub(crate) struct DjedReader<'de> {
    pub(super) cursor: Cursor<'de>,
    /// The latest literal to be entered.
    pub(super) literal: Literal,
    /// In a stream, the start of the keyed entry that stands in for the root.
    pub(super) lone_entry: Option<usize>,
    keeps_spelling: bool,
}

impl<'de> DjedReader<'de> {
    #[inline(never)]
    fn general_next(&mut self, want: Want) -> Result<Token<'de>> {
        if self.in_literal() {
            return self.json(|cursor| grammar::next(cursor, want));
        }
        let (start, frame) = self.cursor.content_at(self.cursor.pos);
        if let Some(entry) = self.lone_entry.filter(|_| frame.closer == Frame::END) {
            self.cursor.pos = entry;
            return Ok(Token::Open(Shape::Map, Frame::new(entry, Frame::ONE_ENTRY)));
        }
        let (start, run) = Run::live(&self.cursor, start)?;
        if !run.opens {
            let end = self.cursor.after_closer(&frame, run.bracket)?;
            let token = match run.quoted {
                true => Token::string(run.text),
                false if self.keeps_spelling && want == Want::Any && line::is_respelt(run.text) => {
                    Token::string(run.text)
                }
                false => line::token(&mut self.cursor, (run.text, run.span.start), want)?,
            };
            self.cursor.pos = end;
            return Ok(token);
        }
        if run.is_blank()
            && let Some(literal) = self.find_literal(&frame, run.bracket)?
        {
            return self.enter(literal, want);
        }
        self.cursor.pos = start;
        Ok(Token::Open(if run.is_blank() { Shape::Vector } else { Shape::Map }, frame))
    }

    /// Moves into the next entry and gives its run, or moves past the closer. `keyed` is whether
    /// the entries so far have keys, if there were any.
    pub(super) fn entry(&mut self, frame: &Frame, keyed: Option<bool>) -> Result<Option<Run<'de>>> {
        let (start, run) = Run::live(&self.cursor, self.cursor.pos)?;
        if !run.opens {
            let end = self.cursor.after_closer(frame, run.bracket)?;
            if !run.is_blank() {
                return Err(stray_tail(run, keyed.is_some()));
            }
            self.cursor.pos = end;
            return Ok(None);
        }
        if keyed == Some(run.is_blank()) {
            let error = mixed_entries(run.span.start..run.bracket + 1, !run.is_blank());
            return Err(self.point_at_key_above(error, start, &run));
        }
        self.cursor.pos = run.bracket + 1;
        Ok(Some(run))
    }

    /// Adds the cure to an error about an entry with no key, if a comment stands just above it.
    fn point_at_key_above(&self, error: Error, start: usize, run: &Run<'_>) -> Error {
        let above = self.cursor.text[start..run.span.start].trim_ascii_end();
        let line = above.rsplit('\n').next().unwrap_or_default().trim_ascii_start();
        if line.is_empty() || !run.is_blank() {
            return error;
        }
        let end = start + above.len();
        error
            .with_related(end - line.len()..end, "a comment, not a key, stands")
            .with_hint("a key must be on the same line as its `[`")
    }

    /// A sequence or a map that is empty, spelt as `word`.
    #[inline(always)]
    fn quick_empty(&mut self, word: &str) -> Option<Frame> {
        let mark = self.cursor.pos;
        self.quick_word(word).then(|| Frame::empty(mark))
    }
}

#[cold]
fn stray_tail(run: Run<'_>, has_entries: bool) -> Error {
    match run.quoted {
        _ if !has_entries => {
            Error::syntax(run.span, "an item of a stream must be an entry, in brackets")
        }
        true => {
            Error::syntax(run.span, "quoted text cannot follow entries, but for a lone `[json]`")
        }
        false => Error::syntax(run.span, "text cannot follow the last entry")
            .with_hint("a comment goes above an entry; after the last one, write `;[remark]`"),
    }
}

impl<'de> TextReader<'de> for DjedReader<'de> {
    const FRAMER: Option<NewFramer> = Some(|| Box::new(DjedFramer::default()));

    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self {
            cursor: Cursor::new(input, options),
            literal: Literal::default(),
            lone_entry: None,
            keeps_spelling: options.keeps_spelling,
        }
    }

    #[inline]
    fn next_in_stream(&mut self, keyed: Option<bool>) -> Result<Option<bool>> {
        let is_empty = |run: Run<'_>| {
            !run.quoted && matches!(run.text, "seq" | "map") && self.cursor.is_end(run.bracket)
        };
        if keyed.is_none() && is_empty(Run::live(&self.cursor, self.cursor.pos)?.1) {
            return Ok(None);
        }
        let run = self.entry(&Frame::new(0, Frame::END), keyed)?;
        self.lone_entry = run.as_ref().filter(|run| !run.is_blank()).map(|run| run.span.start);
        Ok(run.map(|_| self.cursor.enter_stream_entry(self.lone_entry)))
    }
}

impl<'de> Reader<'de> for DjedReader<'de> {
    const LAST_WINS: bool = true;
    const KEYED_ITEMS: bool = true;

    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn begin(&mut self) -> Result<()> {
        self.cursor.pos = self.cursor.root_mark();
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.cursor.expect_end()
    }

    #[inline]
    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        if matches!(self.cursor.peek(), b'0'..=b'9' | b'-')
            && !self.keeps_spelling
            && let Some(number) = self.quick_number(want)
        {
            return Ok(Token::Number(number));
        }
        self.general_next(want)
    }

    #[inline(always)]
    fn take_none(&mut self) -> Result<bool> {
        if self.quick_word("null") {
            return Ok(true);
        }
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, self.cursor.pos);
        let may_be_null = match self.cursor.byte(stop) {
            b'`' => false,
            b']' => matches!(self.cursor.byte(stop - 1), b'l' | ..=b' '),
            b'[' => self.may_be_json(stop + 1),
            _ => true,
        };
        if may_be_null { self.take_null(Want::Unit) } else { Ok(false) }
    }

    #[inline(always)]
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        match self.cursor.quick_bracket(frame) {
            Some(more) => Ok(more),
            None if self.in_literal() => self.advance_in_literal(frame),
            None => self.entry(frame, Some(false)).map(|run| run.is_some()),
        }
    }

    #[inline(always)]
    fn next_entry(&mut self, frame: &mut Frame) -> Result<bool> {
        if frame.closer == b'}' {
            self.advance_in_literal(frame)
        } else {
            Ok(self.cursor.toward_key(frame))
        }
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>> {
        if frame.closer == b'}' {
            return self.json(|cursor| grammar::key(cursor, frame)).map(Some);
        }
        Ok(self.entry(frame, Some(true))?.map(|run| Key::string(Text::Input(run.text), run.span)))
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
            let end = ByteSet::of(b"[]`\n").find(cursor.bytes, start);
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
        (frame.closer != Frame::ONE_ENTRY).then(|| self.cursor.skip_blank(self.cursor.pos))
    }

    #[inline(always)]
    fn quick_key(&mut self, _: &Frame, at: usize, name: impl Name) -> Option<Range<usize>> {
        let span;
        (span, self.cursor.pos) = self.cursor.name_and_bracket(at, name)?;
        Some(span)
    }

    fn last_wins(&self, frame: &Frame) -> bool {
        frame.closer == b'}'
    }

    fn looks_ahead(&mut self) -> bool {
        self.cursor.find(0, b"json").is_some()
    }

    fn explain(&mut self, error: Error, mark: usize) -> Error {
        let wants_map = error.message().starts_with("invalid type: sequence");
        if !wants_map
            || error.kind() != ErrorKind::InvalidType
            || !error.path().is_empty()
            || mark >= self.literal_base()
        {
            return error;
        }
        match Run::live(&self.cursor, self.cursor.content_at(mark).0) {
            Ok((start, run)) if run.opens => self.point_at_key_above(error, start, &run),
            _ => error,
        }
    }

    fn span(&mut self, mark: usize) -> Option<Range<usize>> {
        let end = self.revisit(mark, |reader| reader.skip().ok().map(|()| reader.cursor.pos));
        if let Some(start) = mark.checked_sub(self.literal_base()) {
            return Some(start..end.map_or(start, |end| end - self.literal_base()));
        }
        let (start, frame) = self.cursor.content_at(mark);
        Some(
            match (
                self.lone_entry.filter(|_| frame.closer == Frame::END),
                Run::live(&self.cursor, start),
            ) {
                (Some(entry), _) => entry..end.unwrap_or(entry),
                (None, Ok((_, run))) if !run.opens => run.span,
                (None, _) => self.cursor.bracketed_span(mark, end),
            },
        )
    }
}
