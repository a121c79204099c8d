//! Parsing edn's strings, characters, keywords and symbols.

use core::ops::Range;

use super::reader::EdnReader;
use crate::de::{Cursor, Frame, Mark, Requested, Text, Token};
use crate::error::{Error, Result, quote};
use crate::text::escape;
use crate::text::kind::{Atom, Shape};
use crate::text::look_alike::LookAlike;
use crate::text::name::{Rules, SIMPLE, ends_edn_token, is_simple, starts_number};
use crate::text::scan::ByteSet;
use crate::text::utf8::after_bom;

pub(super) const STRING_SPECIAL: ByteSet<2> = ByteSet::of(b"\"\\");

impl<'de> EdnReader<'de> {
    /// Returns the text from `start` to the next delimiter.
    pub(super) fn token_at(&self, start: usize) -> &'de str {
        let text = self.cursor.text;
        let plain = SIMPLE.skip(self.cursor.bytes, start);
        &text[start..text[plain..].find(ends_edn_token).map_or(text.len(), |length| plain + length)]
    }

    pub(super) fn string(&mut self) -> Result<Text<'de>> {
        self.cursor.string(STRING_SPECIAL, string_escape)
    }

    /// Parses `nil`, a boolean, a number, a keyword or a symbol. At the root's mark, opens the
    /// implicit sequence of several root values.
    pub(super) fn word(&mut self, requested: Requested) -> Result<Token<'de>> {
        let start = self.cursor.pos;
        if self.cursor.mark() == Mark::ROOT {
            self.cursor.pos = after_bom(self.cursor.bytes);
            return Ok(Token::Open(Shape::Vector, Frame::new(self.cursor.pos, Frame::END)));
        }
        let word = self.token_at(start);
        let rules = Rules::reading(self.cursor.strict);
        let token = match (word, word.strip_prefix(':')) {
            ("nil", _) => Token::Null,
            ("true", _) => Token::Bool(true),
            ("false", _) => Token::Bool(false),
            (_, Some(name)) if is_simple(name) || rules.keyword(name) => {
                Token::Atom(Atom::Keyword, Text::Input(name))
            }
            _ if starts_number(word) => {
                return self
                    .number(word, requested)
                    .map_err(|error| self.prefer_look_alike_error(error, start));
            }
            _ if is_simple(word) || rules.symbol(word) => {
                Token::Atom(Atom::Symbol, Text::Input(word))
            }
            _ => return Err(self.prefer_look_alike_error(self.invalid_word(word), start)),
        };
        self.cursor.pos = start + word.len();
        Ok(token)
    }

    /// Returns an error that names the look-alike character in the token at `start`, or `error` if
    /// it has none.
    #[cold]
    pub(super) fn prefer_look_alike_error(&self, error: Error, start: usize) -> Error {
        LookAlike::find(self.token_at(start))
            .map_or(error, |(at, look_alike)| Error::look_alike(start + at, look_alike))
    }

    #[cold]
    fn invalid_word(&self, word: &str) -> Error {
        let span = self.cursor.pos..self.cursor.pos + word.len();
        let (noun, lenient) = match word.strip_prefix(':') {
            Some(name) => ("keyword", Rules::Either.keyword(name)),
            None => ("symbol", Rules::Either.symbol(word)),
        };
        match word.as_bytes() {
            [] => self.cursor.expected(span.start, "an element"),
            [b'@', ..] => self.clojure_code_error(1, "a dereference"),
            [b'~', ..] => self.clojure_code_error(1, "an unquote"),
            [b'`', ..] => self.clojure_code_error(1, "a syntax quote"),
            [b':', b':', ..] => self.clojure_code_error(2, "an auto-resolved keyword"),
            [b':'] => Error::syntax(span, "a colon must start a keyword")
                .with_hint("edn has no colon between a key and its value: write `{:key value}`"),
            _ if lenient => self.extension_error(span, &format!("the {noun} `{}`", quote(word))),
            _ => Error::syntax(span, format!("invalid {noun} `{}`", quote(word))),
        }
    }

    pub(super) fn character(&mut self) -> Result<Token<'de>> {
        let start = self.cursor.pos;
        let Some(first) = self.cursor.char_at(start + 1) else {
            return Err(self.cursor.ends_early("a backslash must be followed by a character"));
        };
        let rest = start + 1 + first.len_utf8();
        let span = start..rest + self.token_at(rest).len();
        let name = &self.cursor.text[start + 1..span.end];
        let code = |digits: &str, radix| {
            crate::text::number::magnitude(digits, radix).map(|code| code as u32)
        };
        let (c, in_spec) = match name {
            _ if span.end == rest => (Some(first), !crate::text::name::is_edn_space(first)),
            "newline" => (Some('\n'), true),
            "return" => (Some('\r'), true),
            "space" => (Some(' '), true),
            "tab" => (Some('\t'), true),
            "formfeed" => (Some('\u{C}'), false),
            "backspace" => (Some('\u{8}'), false),
            _ if first == 'u' && name.len() == 5 => {
                (code(&name[1..], 16).and_then(char::from_u32), true)
            }
            _ if first == 'o' && name.len() <= 4 => {
                (code(&name[1..], 8).filter(|&code| code <= 0o377).and_then(char::from_u32), false)
            }
            _ => (None, true),
        };
        let Some(c) = c else {
            return Err(Error::syntax(span, format!("invalid character `\\{}`", quote(name))));
        };
        if self.cursor.strict && !in_spec {
            return Err(self.extension_error(span, "this way to write a character"));
        }
        self.cursor.pos = span.end;
        if span.end == rest {
            return Ok(Token::Atom(Atom::Char, Text::Input(name)));
        }
        self.cursor.scratch.replace_range(.., c.encode_utf8(&mut [0; 4]));
        Ok(Token::Atom(Atom::Char, Text::Scratch))
    }

    /// Returns the error for a Clojure extension in strict mode.
    #[cold]
    pub(super) fn extension_error(&self, span: Range<usize>, what: &str) -> Error {
        Error::syntax(span, format!("{what} is Clojure's extension, not in the edn specification"))
            .with_hint("it is read when `strict` is off")
    }

    /// Returns the error for Clojure code, which starts with the `length` bytes at the cursor.
    #[cold]
    pub(super) fn clojure_code_error(&self, length: usize, what: &str) -> Error {
        let span = self.cursor.pos..self.cursor.pos + length;
        Error::syntax(span, format!("{what} is Clojure code, not edn"))
            .with_hint("edn holds only data: write the value itself, or put the code in a string")
    }
}

/// Decodes the escape sequence at `at`. Returns the character and the offset after the sequence.
fn string_escape(cursor: &Cursor<'_>, at: usize) -> Result<(char, usize), &'static str> {
    match cursor.byte(at + 1) {
        b'"' | b'\\' | b'n' | b'r' | b't' => escape::json(cursor.bytes, at),
        b'u' | b'b' | b'f' | b'0'..=b'7' if cursor.strict => {
            Err("this escape is Clojure's extension, not in the edn specification")
        }
        b'u' | b'b' | b'f' => escape::json(cursor.bytes, at),
        b'0'..=b'7' => {
            let digits = cursor.bytes[at + 1..]
                .iter()
                .take(3)
                .take_while(|byte| matches!(byte, b'0'..=b'7'));
            let (code, end) = digits.fold((0, at + 1), |(code, end), digit| {
                (code * 8 + u32::from(digit - b'0'), end + 1)
            });
            let is_whole =
                end == at + 4 || cursor.char_at(end).is_none_or(|c| c == '#' || ends_edn_token(c));
            match u8::try_from(code) {
                Ok(code) if is_whole => Ok((code.into(), end)),
                _ => Err("an octal escape takes three digits, up to `\\377`"),
            }
        }
        _ => Err(escape::UNKNOWN),
    }
}
