//! The DJON reader, and its parsing of comments, collections, keys and keywords.
//!
//! DJON's input need not be UTF-8. If it is not, the cursor's `text` is empty, and each string is
//! validated separately.

use core::ops::Range;

use crate::de::{
    BLANK, Cursor, ErrorAdvisor, FastPath, Frame, Grammar, GrammarExt, Input, KeyToken, Mark,
    Requested, TextReader, Token, walk,
};
use crate::error::{Error, ErrorKind, RedactableMessage, Result};
use crate::options::ReadOptions;
use crate::text::kind::Shape;
use crate::text::scan::table;
use crate::text::utf8;

/// The bytes that a keyword, a number or a naked key can contain. Any other byte ends it, as does
/// the end of the input.
pub(super) const IN_WORD: [bool; 256] = table(1, 255, b"{}[]:=,/ \t\r\n");

#[repr(C)]
pub(crate) struct DjonReader<'de> {
    pub(super) cursor: Cursor<'de>,
    /// The span of the latest naked string that contains an unmatched closing bracket, and that
    /// bracket. It is used to explain a later syntax error.
    pub(super) swallowed_closer: Option<(Range<usize>, u8)>,
}

/// Returns the end of the comment at `at`, or `None` if no comment starts there.
pub(super) fn comment_end(cursor: &Cursor<'_>, at: usize) -> Result<Option<usize>> {
    match (cursor.byte(at), cursor.byte(at + 1)) {
        (b'/', b'/') => Ok(Some(cursor.line_end(at))),
        (b'/', b'*') => cursor.block_comment(at..at + 2, "*/").map(Some),
        _ => Ok(None),
    }
}

impl<'de> DjonReader<'de> {
    /// Returns the first offset from `at` on that is neither whitespace nor in a comment.
    #[inline(always)]
    fn trivia(&self, at: usize) -> Result<usize> {
        let at = self.cursor.skip_blank(at);
        if self.cursor.byte(at) == b'/' { self.comments(at) } else { Ok(at) }
    }

    #[inline(never)]
    fn comments(&self, mut at: usize) -> Result<usize> {
        while let Some(end) = comment_end(&self.cursor, at)? {
            at = BLANK.skip(self.cursor.bytes, end);
        }
        Ok(at)
    }

    fn skip_leading_trivia(&mut self) -> Result<()> {
        self.cursor.pos = self.trivia(self.cursor.pos)?;
        let content = self.cursor.bytes.trim_ascii();
        if self.cursor.is_end(self.cursor.pos)
            && content.contains(&b'\r')
            && !content.contains(&b'\n')
        {
            let message =
                "a carriage return alone does not end a comment's line, so there is no value";
            return Err(self
                .cursor
                .ends_early(message)
                .with_hint("save the file with LF or CRLF line ends"));
        }
        Ok(())
    }

    fn word_end(&self, start: usize) -> usize {
        let rest = self.cursor.bytes[start..].iter();
        start + rest.take_while(|&&byte| IN_WORD[usize::from(byte)]).count()
    }

    /// Parses a keyword or a number, or else a naked string.
    fn word(&mut self, requested: Requested) -> Result<Token<'de>> {
        let start = self.cursor.pos;
        if self.cursor.is_end(start) || b"]}:=,".contains(&self.cursor.peek()) {
            return Err(self.cursor.expected(start, "a value"));
        }
        if !matches!(self.cursor.peek() | 0x20, b'n' | b't' | b'f' | b'+'..=b'9') {
            return Ok(self.naked_string());
        }
        let end = self.word_end(start);
        let token = match &self.cursor.bytes[start..end] {
            b"null" | b"Null" | b"NULL" => Some(Token::Null),
            b"true" | b"True" | b"TRUE" => Some(Token::Bool(true)),
            b"false" | b"False" | b"FALSE" => Some(Token::Bool(false)),
            [b'0'..=b'9' | b'+' | b'-' | b'.', ..] => self.number(start..end, requested)?,
            _ => None,
        };
        let Some(token) = token else { return Ok(self.naked_string()) };
        self.cursor.pos = end;
        Ok(token)
    }

    /// Returns the error for finding something other than `what` at `at`. If a naked string in the
    /// collection swallowed a closing bracket, the error points there instead, as the more likely
    /// cause.
    #[cold]
    fn unexpected_in_collection(&self, frame: Frame, at: usize, what: &str) -> Error {
        let unbalanced = self.cursor.is_end(at) || matches!(self.cursor.byte(at), b']' | b'}');
        match self
            .swallowed_closer
            .clone()
            .filter(|(span, _)| frame.open < span.start && span.end <= at)
        {
            Some((span, _)) if self.cursor.bytes[span.clone()].contains(&b'\r') => {
                let message = "a carriage return alone does not end a naked string's line";
                Error::syntax(span, message).with_hint("save the file with LF or CRLF line ends")
            }
            Some((span, closer)) if unbalanced || closer == frame.closer => {
                let message = format!(
                    "this naked string runs to the end of its line, and takes the `{}` with it; \
                     quote it",
                    char::from(closer)
                );
                Error::syntax(span, RedactableMessage::without_input(message))
                    .with_related(frame.open..frame.open + 1, "the bracket left open is")
                    .with_hint("write `\"text\"`, or put the closer on the next line")
            }
            _ => self.cursor.unexpected_in(&frame, at, what),
        }
    }

    /// Skips the separator and moves to the next item. Returns `false` if it consumed the closing
    /// bracket instead.
    fn separated_item(&mut self, frame: Frame, is_first: bool) -> Result<bool> {
        let mut at = self.trivia(self.cursor.pos)?;
        let mut separated = is_first || at > self.cursor.pos;
        if !is_first && self.cursor.byte(at) == b',' {
            (at, separated) = (self.trivia(at + 1)?, true);
        }
        let byte = self.cursor.byte(at);
        if byte == frame.closer {
            self.cursor.pos = at + 1;
            return Ok(false);
        }
        if !separated {
            return Err(self.unexpected_in_collection(frame, at, "`,`, whitespace or a closer"));
        }
        if self.cursor.is_end(at) || b"]}:=,".contains(&byte) {
            let what = if frame.closer == b'}' { "a key" } else { "a value" };
            return Err(self.unexpected_in_collection(frame, at, what));
        }
        self.cursor.pos = at;
        Ok(true)
    }
}

impl<'de> TextReader<'de> for DjonReader<'de> {
    #[inline]
    fn new(input: Input<'de>, options: &ReadOptions) -> Self {
        Self { cursor: Cursor::new(input, options, Self::CAPABILITIES), swallowed_closer: None }
    }

    fn input(bytes: &'de [u8]) -> Result<Input<'de>> {
        Ok(Input { bytes, text: simdutf8::basic::from_utf8(bytes).unwrap_or("") })
    }
}

impl<'de> Grammar<'de> for DjonReader<'de> {
    #[inline(always)]
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        Some(&super::ERROR_ADVISOR)
    }

    fn begin(&mut self) -> Result<()> {
        let found = match self.cursor.bytes {
            bytes if bytes.starts_with(utf8::BOM) => "a byte-order mark (BOM), which DJON forbids",
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] => "the bytes of UTF-16 or UTF-32",
            _ => return self.skip_leading_trivia(),
        };
        Err(Error::new(ErrorKind::Encoding, format!("the text starts with {found}"))
            .with_span(0..1)
            .with_hint("save the file as UTF-8 with no byte-order mark"))
    }

    fn end(&mut self) -> Result<()> {
        self.cursor.pos = self.trivia(self.cursor.pos)?;
        self.cursor.expect_end()
    }

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        if let Some(token) = self.try_fast(|it| it.fast_token(requested)) {
            return Ok(token);
        }
        match self.cursor.peek() {
            b'"' | b'\'' | b'`' => self.quoted_string(),
            b'[' => Ok(Token::Open(Shape::Vector, self.cursor.open_next(b']'))),
            b'{' => Ok(Token::Open(Shape::Map, self.cursor.open_next(b'}'))),
            _ => self.word(requested),
        }
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.try_fast(|it| it.fast_item(frame))
            .map_or_else(|| self.separated_item(*frame, frame.start()), Ok)
    }

    fn span(&mut self, mark: Mark) -> Option<Range<usize>> {
        Some(walk::extent(self, mark))
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        if let Some(key) = self.try_fast(|it| it.fast_any_key(frame)) {
            return Ok(Some(key));
        }
        let start = self.cursor.pos;
        let (token, end) = match self.cursor.peek() {
            b'"' | b'\'' | b'`' => (self.quoted_string()?, self.cursor.pos),
            _ => Some(self.word_end(start))
                .filter(|&end| end > start)
                .map(|end| (self.raw_string(start..end), end))
                .ok_or_else(|| self.unexpected_in_collection(*frame, start, "a key"))?,
        };
        let Token::Atom(_, text) = token else {
            return Err(Error::new(ErrorKind::Encoding, "a key must be UTF-8 text")
                .with_span(start..end)
                .with_hint("save the file as UTF-8"));
        };
        let sign = self.trivia(end)?;
        if !matches!(self.cursor.byte(sign), b':' | b'=') {
            return Err(self
                .unexpected_in_collection(*frame, sign, "`=` or `:` after the key")
                .with_related(start..end, "the key is"));
        }
        self.cursor.pos = self.trivia(sign + 1)?;
        if self.cursor.is_end(self.cursor.pos) {
            return Err(self.unexpected_in_collection(*frame, self.cursor.pos, "a value"));
        }
        Ok(Some(KeyToken::string(text, start..end)))
    }

    fn explain(&mut self, error: Error, mark: Mark) -> Error {
        if error.span().is_some_and(|span| span.start == mark.offset())
            && !b"\"'`[{".contains(&self.cursor.byte(mark.offset()))
            && let Ok(Token::Atom(_, text)) =
                self.revisit(mark, |reader| reader.word(Requested::Any))
            && self.cursor.str(text).contains([',', ']', '}', '/', '='])
        {
            return error.with_hint(
                "a naked string takes all the rest of its line; quote it to end it sooner",
            );
        }
        error
    }
}
