//! The Djed reader.
//!
//! The first [`Run`] of a value, not counting ignored entries, determines its type. If the run ends
//! at `]` or at the end of the input, the value is a scalar. If it ends at `[`, the value is a map
//! if the run has a key, and otherwise a sequence or a `[json]` literal.

use core::ops::Range;

use super::line;
use super::literal::JsonLiteral;
use super::run::{Run, has_cr_line_endings, lone_cr_error};
use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, KeyToken, Mark, MarkTarget, Requested,
    Text, TextReader, Token, walk,
};
use crate::error::{BufferedErrorHint, Error, ErrorKind, Result};
use crate::formats::bracketed::{mixed_entries, stray_character};
use crate::formats::json::grammar;
use crate::options::ReadOptions;
use crate::text::kind::Shape;

#[repr(C)]
pub(crate) struct DjedReader<'de> {
    pub(super) cursor: Cursor<'de>,
    /// The `[json]` literal that was entered last.
    pub(super) literal: JsonLiteral,
    /// In a stream, the offset of the keyed entry that is deserialized as the root.
    pub(super) lone_entry: Option<usize>,
    /// Whether a number that would print differently, such as `1.10`, is a string when any type is
    /// accepted.
    pub(super) keeps_spelling: bool,
    /// In a stream, the offset of the current item.
    item_start: Option<usize>,
    /// The cached result of the method of the same name.
    has_cr_line_endings: Option<bool>,
}

impl<'de> DjedReader<'de> {
    #[inline(never)]
    fn next_slow(&mut self, requested: Requested) -> Result<Token<'de>> {
        if self.in_literal() {
            return self.json(|cursor| grammar::next(cursor, requested));
        }
        let (start, frame) = self.cursor.content_at(self.cursor.mark());
        if let Some(entry) = self.lone_entry.filter(|_| frame.closer == Frame::END) {
            self.cursor.pos = entry;
            return Ok(Token::Open(Shape::Map, Frame::new(entry, Frame::ONE_ENTRY)));
        }
        let (start, run) = self.active_run(start)?;
        if !run.opens {
            let end = self.cursor.after_closer(&frame, run.bracket)?;
            let token = match run.quoted {
                true => Token::string(run.text),
                false
                    if self.keeps_spelling
                        && requested == Requested::Any
                        && line::is_non_canonical_number(run.text) =>
                {
                    Token::string(run.text)
                }
                false => line::token(&mut self.cursor, (run.text, run.span.start), requested)?,
            };
            self.cursor.pos = end;
            return Ok(token);
        }
        if run.is_blank()
            && let Some(literal) = self.find_literal(&frame, run.bracket)?
        {
            return self.enter(literal, requested);
        }
        self.cursor.pos = start;
        Ok(Token::Open(if run.is_blank() { Shape::Vector } else { Shape::Map }, frame))
    }

    /// Like [`Run::next_active`], but returns an error for a carriage return inside a line if the
    /// text uses CR line endings. Otherwise its comments would silently become part of its keys.
    fn active_run(&mut self, start: usize) -> Result<(usize, Run<'de>)> {
        let (start, run) = Run::next_active(&self.cursor, start)?;
        match run.inner_cr {
            Some(at) if self.has_cr_line_endings() => Err(lone_cr_error(at)),
            _ => Ok((start, run)),
        }
    }

    /// Returns `true` if the text uses CR line endings. In a stream, only the current item is
    /// examined, so that the result does not depend on how much input has arrived.
    #[cold]
    fn has_cr_line_endings(&mut self) -> bool {
        let (cursor, item_start) = (&self.cursor, self.item_start);
        *self.has_cr_line_endings.get_or_insert_with(|| {
            let item_end = |start| Run::next_active(cursor, start).ok()?.1.skip_entry(cursor).ok();
            let end = item_start.and_then(item_end).unwrap_or(cursor.bytes.len());
            has_cr_line_endings(&cursor.bytes[item_start.unwrap_or(0)..end])
        })
    }

    /// Moves into the next entry and returns the run with its key, or consumes the closing bracket
    /// and returns `None`. `keyed` is whether the earlier entries have keys, if there are any.
    pub(super) fn entry(&mut self, frame: &Frame, keyed: Option<bool>) -> Result<Option<Run<'de>>> {
        let (start, run) = self.active_run(self.cursor.pos)?;
        if !run.opens {
            let end = self.cursor.after_closer(frame, run.bracket)?;
            if !run.is_blank() {
                return Err(trailing_text_error(run, keyed.is_some()));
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

    /// Adds a hint to an error about an entry without a key, if the comment line above it may have
    /// been meant as its key.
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
fn trailing_text_error(run: Run<'_>, has_entries: bool) -> Error {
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
            literal: JsonLiteral::default(),
            lone_entry: None,
            keeps_spelling: options.keeps_spelling,
            item_start: None,
            has_cr_line_endings: None,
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

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        self.try_fast(|it| it.fast_token(requested)).map_or_else(|| self.next_slow(requested), Ok)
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
            _ => Ok(self.cursor.advance_to_key(frame)),
        }
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        if frame.closer == b'}' {
            return self.json(|cursor| grammar::key(cursor, frame)).map(Some);
        }
        Ok(self
            .entry(frame, Some(true))?
            .map(|run| KeyToken::string(Text::Input(run.text), run.span)))
    }

    fn looks_ahead(&mut self) -> bool {
        self.cursor.find(0, b"json").is_some()
    }

    fn explain(&mut self, error: Error, mark: Mark) -> Error {
        let wants_map = matches!(error.buffered_hint(), Some(BufferedErrorHint::Sequence));
        if !wants_map
            || error.kind() != ErrorKind::InvalidType
            || !error.path().is_empty()
            || matches!(mark.target(), MarkTarget::Literal(_))
        {
            return error;
        }
        match Run::next_active(&self.cursor, self.cursor.content_at(mark).0) {
            Ok((start, run)) if run.opens => self.point_at_key_above(error, start, &run),
            _ => error,
        }
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        let end = walk::end_of(self, mark);
        if let MarkTarget::Literal(start) = mark.target() {
            // Only the literal's outermost value ends outside the literal, and its mark is outside
            // too.
            return Some(
                start..if let Some(MarkTarget::Literal(end)) = end.map(Mark::target) {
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
                Run::next_active(&self.cursor, start),
            ) {
                (Some(entry), _) => entry..end.unwrap_or(entry),
                (None, Ok((_, run))) if !run.opens => run.span,
                (None, _) => self.cursor.bracketed_span(mark, end),
            },
        )
    }

    fn next_in_stream(&mut self, keyed: Option<bool>) -> Result<Option<bool>> {
        (self.item_start, self.has_cr_line_endings) = (Some(self.cursor.pos), None);
        let is_empty = |run: Run<'_>| {
            !run.quoted && matches!(run.text, "seq" | "map") && self.cursor.is_end(run.bracket)
        };
        if keyed.is_none() && is_empty(Run::next_active(&self.cursor, self.cursor.pos)?.1) {
            return Ok(None);
        }
        let run = self.entry(&Frame::new(0, Frame::END), keyed)?;
        self.lone_entry = run.as_ref().filter(|run| !run.is_blank()).map(|run| run.span.start);
        Ok(run.map(|_| self.cursor.enter_stream_entry(self.lone_entry)))
    }
}
