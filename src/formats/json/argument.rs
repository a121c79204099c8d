//! Deserializes the value of an environment variable or a command-line argument.
//!
//! The text is unquoted, so the target type decides what it means: `8080` is a number for a `u16`
//! and a string for a `String`. Collections are written as JSON.

use core::ops::Range;

use super::reader::JsonReader;
use crate::de::{
    Capabilities, Cursor, FastPath, Frame, Grammar, GrammarExt, KeyToken, Mark, Numbers, Requested,
    TextReader, Token, overflow, walk,
};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;
use crate::text::number::{self, Num};

const COLLECTION_HINT: &str = r#"write a collection as JSON, such as `["a", "b"]` or `{"a": 1}`"#;

#[repr(C)]
pub(crate) struct ArgumentReader<'de> {
    json: JsonReader<'de>,
    /// What the target type last requested for the whole text. It selects the hint for a type
    /// mismatch.
    latest_request: Requested,
}

impl<'de> ArgumentReader<'de> {
    pub(crate) fn new(text: &'de str, options: &ReadOptions) -> Self {
        Self { json: JsonReader::new(text.into(), options), latest_request: Requested::Any }
    }

    /// Reads the whole text as a scalar, or opens it as a collection.
    fn root(&mut self, requested: Requested) -> Result<Token<'de>> {
        let text = self.cursor().text;
        let is_bracketed = text.trim_ascii_start().starts_with(['[', '{']);
        if is_bracketed && !matches!(requested, Requested::Text | Requested::None) {
            match self.check_json() {
                Ok(start) => {
                    self.go(start);
                    return self.json.next(requested);
                }
                Err(error)
                    if error.kind() == ErrorKind::Limit && requested != Requested::Nothing =>
                {
                    return Err(error);
                }
                Err(error)
                    if matches!(
                        requested,
                        Requested::Seq | Requested::Map | Requested::Variant
                    ) =>
                {
                    return Err(error.with_hint(COLLECTION_HINT));
                }
                Err(_) => {}
            }
        }
        let token = self.scalar(text, requested)?;
        self.cursor().pos = text.len();
        Ok(token)
    }

    /// Checks that the whole text is JSON, and returns where its value starts.
    fn check_json(&mut self) -> Result<Mark> {
        let start = Mark::at(self.cursor().skip_blank(0));
        self.json.go(start);
        let checked = walk::skip(&mut self.json).and_then(|()| self.json.end());
        self.go(Mark::ROOT);
        checked.map(|()| start)
    }

    fn scalar(&mut self, text: &'de str, requested: Requested) -> Result<Token<'de>> {
        let is_untyped = matches!(requested, Requested::Any | Requested::Digits);
        let word = if is_untyped { text } else { text.trim_ascii() };
        let mut decimal =
            |is_integer| self.cursor().decimal((word, 0), is_integer, requested, Numbers::TwoTypes);
        Ok(match (word, requested) {
            (_, Requested::None) if text.is_empty() => Token::Null,
            ("" | "null", Requested::Unit) => Token::Null,
            ("true" | "false", Requested::Bool | Requested::Any) => Token::Bool(word == "true"),
            (_, Requested::Integer) if number::is_digits(number::split_sign(word).1, 10) => {
                decimal(true)?
            }
            (_, Requested::F32 | Requested::F64) if number::parse_float(word, false).is_some() => {
                let value = number::parse_float_or_word(word, requested == Requested::F32);
                Token::Number(Num::F64(value.ok_or_else(|| overflow(requested))?))
            }
            // Text such as the commit `123e4567` is too large for a float, so it stays text.
            _ if is_untyped => number::scan_json(word.as_bytes(), 0)
                .filter(|&(end, _)| end == word.len())
                .and_then(|(_, is_integer)| decimal(is_integer).ok())
                .unwrap_or(Token::string(text)),
            _ => Token::string(text),
        })
    }
}

impl<'de> Grammar<'de> for ArgumentReader<'de> {
    fn cursor(&mut self) -> &mut Cursor<'de> {
        self.json.cursor()
    }

    fn begin(&mut self) -> Result<()> {
        self.go(Mark::ROOT);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        if self.mark() != Mark::ROOT {
            return self.json.next(requested);
        }
        if !self.cursor().revisiting {
            self.latest_request = requested;
        }
        self.root(requested)
    }

    fn next_item(&mut self, frame: &mut Frame) -> Result<bool> {
        self.json.next_item(frame)
    }

    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>> {
        self.json.key(frame)
    }

    fn span(&mut self, _: Mark) -> Option<Range<usize>> {
        None
    }

    fn explain(&mut self, error: Error, mark: Mark) -> Error {
        let is_own = mark == Mark::ROOT && error.path().is_empty();
        match self.latest_request {
            _ if !is_own || error.kind() != ErrorKind::InvalidType => error,
            Requested::Seq | Requested::Map => error.with_hint(COLLECTION_HINT),
            Requested::Bool => error.with_hint("write `true` or `false`"),
            _ => error,
        }
    }
}

impl<'de> FastPath<'de> for ArgumentReader<'de> {
    const CAPABILITIES: Capabilities = JsonReader::CAPABILITIES;
}
