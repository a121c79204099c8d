//! The Djed reader. A value's first live run tells its kind.

use core::ops::Range;

use super::line;
use super::literal::Literal;
use super::run::{Run, has_return_line_ends, return_is_no_line_end};
use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, Key, Mark, Place, Text, TextReader,
    Token, Want, walk,
};
use crate::error::{BufferedErrorHint, Error, ErrorKind, Result};
use crate::formats::bracketed::{mixed_entries, stray_character};
use crate::formats::json::grammar;
use crate::options::ReadOptions;
use crate::text::kind::Shape;

#[repr(C)]
pub(crate) struct DjedReader<'de> {
    pub(super) cursor: Cursor<'de>,
    /// The latest literal to be entered.
    pub(super) literal: Literal,
    /// In a stream, the start of the keyed entry that stands in for the root.
    pub(super) lone_entry: Option<usize>,
    pub(super) keeps_spelling: bool,
    /// In a stream, where the current item starts.
    item_start: Option<usize>,
    /// Caches whether the text's lines end in carriage returns.
    has_return_line_ends: Option<bool>,
}

impl<'de> DjedReader<'de> {
    #[inline(never)]
    fn general_next(&mut self, want: Want) -> Result<Token<'de>> {
        if self.in_literal() {
            return self.json(|cursor| grammar::next(cursor, want));
        }
        let (start, frame) = self.cursor.content_at(self.cursor.mark());
        if let Some(entry) = self.lone_entry.filter(|_| frame.closer == Frame::END) {
            self.cursor.pos = entry;
            return Ok(Token::Open(Shape::Map, Frame::new(entry, Frame::ONE_ENTRY)));
        }
        let (start, run) = self.live_run(start)?;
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

    /// Like [`Run::live`], but returns an error for a carriage return inside a line if the text's lines
    /// end in those. Its comments would silently become part of its keys.
    fn live_run(&mut self, start: usize) -> Result<(usize, Run<'de>)> {
        let (start, run) = Run::live(&self.cursor, start)?;
        match run.inner_return {
            Some(at) if self.has_return_line_ends() => Err(return_is_no_line_end(at)),
            _ => Ok((start, run)),
        }
    }

    /// A stream is judged item by item, so that the result does not depend on how much has arrived.
    #[cold]
    fn has_return_line_ends(&mut self) -> bool {
        let (cursor, item_start) = (&self.cursor, self.item_start);
        *self.has_return_line_ends.get_or_insert_with(|| {
            let item_end = |start| Run::live(cursor, start).ok()?.1.pass_entry(cursor).ok();
            let end = item_start.and_then(item_end).unwrap_or(cursor.bytes.len());
            has_return_line_ends(&cursor.bytes[item_start.unwrap_or(0)..end])
        })
    }

    /// GrammarExt into the next entry and gives its run, or moves past the closer. `keyed` is whether
    /// the entries so far have keys, if there were any.
    pub(super) fn entry(&mut self, frame: &Frame, keyed: Option<bool>) -> Result<Option<Run<'de>>> {
        let (start, run) = self.live_run(self.cursor.pos)?;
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
        false => stray_character(run.text, run.span.start).unwrap_or_else(|| {
            Error::syntax(run.span, "text cannot follow the last entry")
                .with_hint("a comment goes above an entry; after the last one, write `;[remark]`")
        }),
    }
}

impl<'de> TextReader<'de> for DjedReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self {
            cursor: Cursor::new(input, options, Self::CAPABILITIES),
            literal: Literal::default(),
            lone_entry: None,
            keeps_spelling: options.keeps_spelling,
            item_start: None,
            has_return_line_ends: None,
        }
    }
}

impl<'de> Grammar<'de> for DjedReader<'de> {
    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        Some(&super::ERROR_ADVISOR)
    }

    fn begin(&mut self) -> Result<()> {
        self.cursor.go(Mark::ROOT);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        self.cursor.expect_end()
    }

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        self.try_fast(|it| it.fast_token(want)).map_or_else(|| self.general_next(want), Ok)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        match self.try_fast(|it| it.fast_item(frame)) {
            Some(more) => Ok(more),
            None if self.in_literal() => self.advance_in_literal(frame),
            None => self.entry(frame, Some(false)).map(|run| run.is_some()),
        }
    }

    fn next_entry(&mut self, frame: &mut Frame) -> Result<bool> {
        match frame.closer {
            b'}' => self.advance_in_literal(frame),
            _ => Ok(self.cursor.toward_key(frame)),
        }
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        if frame.closer == b'}' {
            return self.json(|cursor| grammar::key(cursor, frame)).map(Some);
        }
        Ok(self.entry(frame, Some(true))?.map(|run| Key::string(Text::Input(run.text), run.span)))
    }

    fn looks_ahead(&mut self) -> bool {
        self.cursor.find(0, b"json").is_some()
    }

    fn explain(&mut self, error: Error, mark: Mark) -> Error {
        let wants_map = matches!(error.clue(), Some(BufferedErrorHint::Sequence));
        if !wants_map
            || error.kind() != ErrorKind::InvalidType
            || !error.path().is_empty()
            || matches!(mark.place(), Place::Literal(_))
        {
            return error;
        }
        match Run::live(&self.cursor, self.cursor.content_at(mark).0) {
            Ok((start, run)) if run.opens => self.point_at_key_above(error, start, &run),
            _ => error,
        }
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        let end = walk::end_of(self, mark);
        if let Place::Literal(start) = mark.place() {
            // Only the literal's own value ends outside it, and that starts outside too.
            return Some(
                start..if let Some(Place::Literal(end)) = end.map(Mark::place) {
                    end
                } else {
                    start
                },
            );
        }
        let end = end.map(Mark::offset);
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

    fn next_in_stream(&mut self, keyed: Option<bool>) -> Result<Option<bool>> {
        (self.item_start, self.has_return_line_ends) = (Some(self.cursor.pos), None);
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
