//! The reader for Jevko as data, by the rules of Easy Jevko.
//!
//! Jevko has no types, so the type being deserialized decides whether text is a string, a number or
//! a boolean.

use core::ops::Range;

use super::text::{self, trim};
use crate::de::{
    Cursor, ErrorAdvisor, FastPath, Frame, Grammar, Input, KeyToken, Mark, Numbers, Requested,
    Text, TextReader, Token, overflow, walk,
};
use crate::error::{BufferedErrorHint, Error, ErrorKind, Result};
use crate::formats::bracketed::{mixed_entries, stray_character};
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::number::{self, Num};

#[repr(C)]
pub(crate) struct JevkoReader<'de> {
    pub(super) cursor: Cursor<'de>,
    pub(super) infer_scalars: bool,
    /// The mark of the latest value that was deserialized as `Some`. At that mark, `[]` is the
    /// empty string, because empty text would be `None`.
    pub(super) some_mark: Mark,
    /// In a stream, the offset of the keyed entry that is deserialized as the root.
    pub(super) lone_entry: Option<usize>,
}

impl<'de> JevkoReader<'de> {
    #[inline(never)]
    fn next_slow(&mut self, requested: Requested) -> Result<Token<'de>> {
        let mark = self.cursor.mark();
        let (start, frame) = self.cursor.content_at(mark);
        if let Some(entry) = self.lone_entry.filter(|_| frame.closer == Frame::END) {
            self.cursor.pos = entry;
            return Ok(Token::Open(Shape::Map, Frame::new(entry, Frame::ONE_ENTRY)));
        }
        let (text, bracket) = text::read(&mut self.cursor, start)?;
        if self.cursor.byte(bracket) != b'[' {
            let end = self.cursor.after_closer(&frame, bracket)?;
            let token = match text {
                Text::Input(text) => self.scalar(text, start..bracket, requested)?,
                Text::Scratch if requested == Requested::Bytes => return Err(not_bytes()),
                Text::Scratch => {
                    Token::Atom(Atom::String, self.trimmed(text, requested == Requested::Variant))
                }
            };
            self.cursor.pos = end;
            return Ok(token);
        }
        let is_seq = trim(self.cursor.str(text)).is_empty();
        if is_seq
            && requested == Requested::Text
            && mark == self.some_mark
            && self.cursor.has(bracket, "[]")
        {
            self.cursor.pos = bracket + 2;
            if let Ok(None) = self.entry(&frame, None) {
                return Ok(Token::string(""));
            }
        }
        self.cursor.pos = start;
        Ok(Token::Open(if is_seq { Shape::Vector } else { Shape::Map }, frame))
    }

    /// Interprets text that has no digraphs, for a type that expects `requested`.
    fn scalar(
        &mut self,
        text: &'de str,
        span: Range<usize>,
        requested: Requested,
    ) -> Result<Token<'de>> {
        let word = match requested {
            Requested::Any if self.infer_scalars => text,
            Requested::Any | Requested::Digits | Requested::Nothing | Requested::Text => {
                return Ok(Token::string(text));
            }
            _ => trim(text),
        };
        let single = requested == Requested::F32;
        Ok(match (word, requested) {
            ("", Requested::Unit) => Token::Null,
            ("", Requested::Seq | Requested::Bytes) => {
                Token::Open(Shape::Vector, Frame::empty(span.start))
            }
            ("", Requested::Map) => Token::Open(Shape::Map, Frame::empty(span.start)),
            (_, Requested::Bytes) => return Err(not_bytes()),
            ("true" | "false", Requested::Bool | Requested::Any) => Token::Bool(word == "true"),
            (_, Requested::Integer) if number::is_digits(number::split_sign(word).1, 10) => {
                self.cursor.decimal((word, span.start), true, requested, Numbers::TwoTypes)?
            }
            (_, Requested::F32 | Requested::F64) if number::parse_float(word, single).is_some() => {
                let value = number::parse_float_or_word(word, single);
                Token::Number(Num::F64(value.ok_or_else(|| overflow(requested))?))
            }
            (_, Requested::Any) => match number::scan_json(word.as_bytes(), 0) {
                Some((end, integer)) if end == word.len() => self.cursor.decimal(
                    (word, span.start),
                    integer,
                    requested,
                    Numbers::TwoTypes,
                )?,
                _ => Token::string(word),
            },
            _ => Token::string(word),
        })
    }

    fn trimmed(&mut self, text: Text<'de>, trims: bool) -> Text<'de> {
        match text {
            _ if !trims => text,
            Text::Input(text) => Text::Input(trim(text)),
            Text::Scratch => {
                let scratch = &mut self.cursor.scratch;
                scratch.truncate(scratch.trim_end_matches(text::is_space).len());
                scratch.drain(..scratch.len() - trim(scratch).len());
                text
            }
        }
    }

    /// Moves into the next subjevko and returns its trimmed prefix and that prefix's span, or
    /// consumes the closing bracket and returns `None`. `keyed` is whether the earlier subjevkos
    /// have keys, if there are any.
    pub(super) fn entry(
        &mut self,
        frame: &Frame,
        keyed: Option<bool>,
    ) -> Result<Option<(Text<'de>, Range<usize>)>> {
        let start = self.cursor.pos;
        let (text, bracket) = text::read(&mut self.cursor, start)?;
        let text = self.trimmed(text, true);
        let (has_text, span) =
            (!self.cursor.str(text).is_empty(), self.trimmed_span(start..bracket));
        if self.cursor.byte(bracket) != b'[' {
            let end = self.cursor.after_closer(frame, bracket)?;
            if has_text {
                return Err(stray_character(self.cursor.str(text), span.start).unwrap_or_else(
                    || {
                        Error::syntax(span, "in data, text cannot follow the last subjevko")
                            .with_hint("Jevko has no comments; `jevko::Tree` reads markup")
                    },
                ));
            }
            self.cursor.pos = end;
            return Ok(None);
        }
        if keyed == Some(!has_text) {
            return Err(mixed_entries(span.start..bracket + 1, has_text));
        }
        self.cursor.pos = bracket + 1;
        Ok(Some((text, span)))
    }

    pub(super) fn trimmed_span(&self, span: Range<usize>) -> Range<usize> {
        let rest = self.cursor.text[span.clone()].trim_start_matches(text::is_space);
        span.end - rest.len()..span.end - rest.len() + trim(rest).len()
    }
}

#[cold]
fn not_bytes() -> Error {
    Error::new(
        ErrorKind::InvalidType,
        "invalid type: text, expected bytes as a list such as `[104][105]`",
    )
}

impl<'de> TextReader<'de> for JevkoReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        let cursor = Cursor::new(input, options, Self::CAPABILITIES);
        Self {
            cursor,
            infer_scalars: options.infer_scalars,
            some_mark: Mark::NOWHERE,
            lone_entry: None,
        }
    }
}

impl<'de> Grammar<'de> for JevkoReader<'de> {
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
        if let Some(token) = self.try_fast(|it| it.fast_token(requested)) {
            return Ok(token);
        }
        if requested != Requested::None {
            return self.next_slow(requested);
        }
        let mark = self.cursor.mark();
        Ok(match self.next(Requested::Nothing)? {
            Token::Atom(_, Text::Input("")) => Token::Null,
            token => {
                self.some_mark = mark;
                token
            }
        })
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        match self.try_fast(|it| it.fast_item(frame)) {
            Some(more) => Ok(more),
            None => self.entry(frame, Some(false)).map(|entry| entry.is_some()),
        }
    }

    fn next_entry(&mut self, frame: &mut Frame) -> Result<bool> {
        let start = self.cursor.pos;
        let more = self.cursor.advance_to_key(frame);
        // Fenced text cannot follow whitespace, so leave the whitespace for the key's parser to
        // see.
        if more && self.cursor.peek() == b'`' {
            self.cursor.pos = start;
        }
        Ok(more)
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        Ok(self.entry(frame, Some(true))?.map(|(text, span)| KeyToken::string(text, span)))
    }

    fn explain(&mut self, error: Error, _: Mark) -> Error {
        let is_scalar = |text: &str| {
            matches!(text, "true" | "false")
                || number::scan_json(text.as_bytes(), 0).is_some_and(|(end, _)| end == text.len())
        };
        match error.buffered_hint() {
            Some(BufferedErrorHint::Text(text)) if error.kind() == ErrorKind::InvalidType && !self.infer_scalars && is_scalar(text) => {
                error.with_hint(
                    "under `flatten` and untagged or internally tagged enums, Jevko text is a number or a bool \
                     only with the option `infer_scalars`",
                )
            }
            _ => error,
        }
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        let end = walk::end_of(self, mark).map(Mark::offset);
        let (start, frame) = self.cursor.content_at(mark);
        Some(
            match (
                self.lone_entry.filter(|_| frame.closer == Frame::END),
                text::read(&mut self.cursor, start),
            ) {
                (Some(entry), _) => entry..end.unwrap_or(entry),
                (None, Ok((_, bracket))) if self.cursor.byte(bracket) != b'[' => start..bracket,
                (None, _) => self.cursor.bracketed_span(mark, end),
            },
        )
    }

    fn next_in_stream(&mut self, keyed: Option<bool>) -> Result<Option<bool>> {
        let start = self.cursor.pos;
        let entry = self.entry(&Frame::new(0, Frame::END), keyed)?;
        self.lone_entry =
            entry.as_ref().filter(|(key, _)| !self.cursor.str(*key).is_empty()).map(|_| start);
        Ok(entry.map(|_| self.cursor.enter_stream_entry(self.lone_entry)))
    }
}
