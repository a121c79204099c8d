//! The slow paths for scalars, and the errors for a type mismatch.
//!
//! The methods of [`DynCore`] here depend on neither the visitor nor the format, so a program
//! contains one copy of them.

use alloc::borrow::Cow;

use serde_core::de::{
    self, DeserializeSeed, EnumAccess, Error as _, Expected, Unexpected, Visitor,
};

use super::variant::NameOnly;
use super::{Core, DynCore, Grammar, GrammarExt, Mark, Requested, Text, Token, overflow, walk};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::kind::{Atom, Shape};
use crate::text::look_alike::LookAlike;
use crate::text::number::{self, Num};

/// Passes a string to a visitor. It is borrowed from the input, or valid only during the call.
pub(super) enum StrDeserializer<'a, 'de> {
    Input(&'de str),
    Transient(&'a str),
}

impl<'de> de::Deserializer<'de> for StrDeserializer<'_, 'de> {
    type Error = Error;

    #[inline]
    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self {
            Self::Input(text) => visitor.visit_borrowed_str(text),
            Self::Transient(text) => visitor.visit_str(text),
        }
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de> EnumAccess<'de> for StrDeserializer<'_, 'de> {
    type Error = Error;
    type Variant = NameOnly;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, NameOnly)> {
        Ok((seed.deserialize(self)?, NameOnly))
    }
}

#[inline]
pub(super) fn visit_number<'de, V: Visitor<'de>>(number: Num, visitor: V) -> Result<V::Value> {
    match number {
        Num::U64(value) => visitor.visit_u64(value),
        Num::I64(value) => visitor.visit_i64(value),
        Num::U128(value) => visitor.visit_u128(value),
        Num::I128(value) => visitor.visit_i128(value),
        Num::F64(value) => visitor.visit_f64(value),
    }
}

pub(super) fn visit_bytes<'de, V: Visitor<'de>>(
    bytes: Cow<'de, [u8]>,
    visitor: V,
) -> Result<V::Value> {
    match bytes {
        Cow::Borrowed(bytes) => visitor.visit_borrowed_bytes(bytes),
        Cow::Owned(bytes) => visitor.visit_byte_buf(bytes),
    }
}

/// Returns an error for an integer that needs 128 bits, unless the type is `wide` enough.
pub(super) fn check_width(number: Num, wide: bool, expected: &dyn Expected) -> Result<Num> {
    match number {
        Num::U128(_) | Num::I128(_) if !wide => Err(out_of_range(&format!("{number}"), expected)),
        _ => Ok(number),
    }
}

#[cold]
fn out_of_range(digits: &str, expected: &dyn Expected) -> Error {
    Error::invalid_value(Unexpected::Other(&format!("integer `{}`", quote(digits))), expected)
}

/// Converts an exact number to the nearest float, or returns an error if that is infinite.
fn approximate(text: &str, requested: Requested) -> Result<f64> {
    let value = number::approximate(text, requested == Requested::F32);
    value.filter(|value| value.is_finite()).ok_or_else(|| overflow(requested))
}

/// Converts an exact number for `deserialize_any`: to an integer if it is a `BigInt` that fits in
/// 128 bits, and otherwise to a float.
pub(super) fn untyped_number(atom: Atom, text: &str) -> Result<Num> {
    match Num::parse_integer(text) {
        Some(integer) if atom == Atom::BigInt => Ok(integer),
        _ => approximate(text, Requested::F64).map(Num::F64),
    }
}

/// Creates the error for an atom that the type does not accept.
#[cold]
pub(super) fn wrong_atom(atom: Atom, text: &str, expected: &dyn Expected) -> Error {
    let colon = if atom == Atom::Keyword { ":" } else { "" };
    let description = format!("{} `{colon}{}`", atom.noun(), quote(text));
    let found =
        if atom == Atom::String { Unexpected::Str(text) } else { Unexpected::Other(&description) };
    Error::invalid_type(found, expected)
}

/// Returns an error if a symbol starts with a typographic quote. It was almost surely meant as a
/// string, and reading it as one would keep the quote and stop at the first space.
#[inline(never)]
pub(super) fn reject_pasted_quote(symbol: &str) -> Result<()> {
    let Some(look_alike) = LookAlike::leading_quote(symbol) else { return Ok(()) };
    let message = format!("{look_alike} starts a symbol, not a string");
    Err(Error::new(ErrorKind::InvalidType, message).with_hint(look_alike.hint()))
}

impl<'de, R: Grammar<'de>> Core<'de, R> {
    #[inline(always)]
    pub(super) fn str_deserializer(&mut self, text: Text<'de>) -> StrDeserializer<'_, 'de> {
        match text {
            Text::Input(text) => StrDeserializer::Input(text),
            Text::Scratch => StrDeserializer::Transient(&self.reader.cursor().scratch),
        }
    }
}

impl<'de> DynCore<'_, 'de> {
    /// Consumes the next value and returns `true` if it is the format's `None`.
    pub(crate) fn none(&mut self) -> Result<bool> {
        let mark = self.reader.mark();
        let is_none = matches!(self.reader.next(Requested::None)?, Token::Null);
        if !is_none {
            self.reader.go(mark);
        }
        Ok(is_none)
    }

    pub(super) fn ignore(&mut self) -> Result<()> {
        let mark = self.reader.mark();
        walk::skip(&mut self.reader).map_err(|error| self.rewind(error, mark))
    }

    pub(super) fn integer(&mut self, wide: bool, expected: &dyn Expected) -> Result<Num> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Integer)? {
            Token::Number(number) => check_width(number, wide, expected),
            Token::Atom(atom @ (Atom::BigInt | Atom::Decimal), text) => {
                let text = self.reader.cursor().str(text);
                match Num::parse_whole(text) {
                    Some(number) => check_width(number, wide, expected),
                    None if atom == Atom::BigInt => Err(out_of_range(text, expected)),
                    None => Err(wrong_atom(atom, text, expected)),
                }
            }
            token => Err(self.mismatch(token, mark, expected)),
        }
    }

    pub(super) fn float(&mut self, width: Requested, expected: &dyn Expected) -> Result<f64> {
        let mark = self.reader.mark();
        match self.reader.next(width)? {
            Token::Number(number) => {
                let value = number.to_float(width == Requested::F32);
                let overflowed = value.is_infinite() && number.to_float(false).is_finite();
                if overflowed { Err(overflow(width)) } else { Ok(value) }
            }
            Token::Atom(atom, text) if atom.is_number() => {
                approximate(self.reader.cursor().str(text), width)
            }
            token => Err(self.mismatch(token, mark, expected)),
        }
    }

    pub(super) fn boolean(&mut self, expected: &dyn Expected) -> Result<bool> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Bool)? {
            Token::Bool(value) => Ok(value),
            token => Err(self.mismatch_with_hint(token, mark, Requested::Bool, expected)),
        }
    }

    pub(super) fn unit(&mut self, expected: &dyn Expected) -> Result<()> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Unit)? {
            Token::Null => Ok(()),
            token => Err(self.mismatch(token, mark, expected)),
        }
    }

    pub(super) fn text(&mut self, expected: &dyn Expected) -> Result<Text<'de>> {
        let mark = self.reader.mark();
        let takes_numbers = self.state.forced_kind == Some(Atom::Decimal);
        match self.reader.next(if takes_numbers { Requested::Digits } else { Requested::Text })? {
            Token::Atom(Atom::Symbol, text) if self.state.forced_kind != Some(Atom::Symbol) => {
                reject_pasted_quote(self.reader.cursor().str(text)).map(|()| text)
            }
            Token::Atom(atom, text) => Ok(self.complete_forced_instant(atom, text)),
            Token::Number(number) if takes_numbers => {
                self.reader.cursor().scratch = format!("{number}");
                Ok(Text::Scratch)
            }
            Token::Bytes(_) => Err(Error::new(
                ErrorKind::InvalidValue,
                format!("invalid value: a string that is not UTF-8, expected {expected}"),
            )
            .with_hint("read binary data into `Vec<u8>`, or save the text as UTF-8")),
            token => Err(self.mismatch_with_hint(token, mark, Requested::Text, expected)),
        }
    }

    /// Creates the type mismatch error for a token that was parsed at `mark`, and moves back there.
    #[cold]
    pub(super) fn mismatch(
        &mut self,
        token: Token<'de>,
        mark: Mark,
        expected: &dyn Expected,
    ) -> Error {
        self.mismatch_with_hint(token, mark, Requested::Any, expected)
    }

    /// Like [`Self::mismatch`], with a hint if the token is another format's way to write what was
    /// `asked` for.
    #[cold]
    pub(super) fn mismatch_with_hint(
        &mut self,
        token: Token<'de>,
        mark: Mark,
        asked: Requested,
        expected: &dyn Expected,
    ) -> Error {
        let is_scalar = !matches!(token, Token::Open(..) | Token::Tag(_));
        let error = self.wrong_token(token, mark, expected);
        let hint = self.reader.error_advisor().filter(|_| is_scalar).and_then(|error_advisor| {
            let span = self.reader.span(mark)?;
            let (cursor, is_optional) = (self.reader.cursor(), self.state.optional == mark);
            error_advisor.advise(cursor.bytes.get(span)?, asked, is_optional, cursor.capabilities)
        });
        hint.into_iter().fold(error, Error::with_hint)
    }

    fn wrong_token(&mut self, token: Token<'de>, mark: Mark, expected: &dyn Expected) -> Error {
        let cursor = self.reader.cursor();
        cursor.go(mark);
        let found = match token {
            Token::Null => Unexpected::Unit,
            Token::Bool(value) => Unexpected::Bool(value),
            Token::Number(Num::U64(value)) => Unexpected::Unsigned(value),
            Token::Number(Num::I64(value)) => Unexpected::Signed(value),
            Token::Number(Num::F64(value)) => Unexpected::Float(value),
            Token::Number(wide) => return wrong_atom(Atom::BigInt, &format!("{wide}"), expected),
            Token::Atom(atom, text) => return wrong_atom(atom, cursor.str(text), expected),
            Token::Bytes(_) => Unexpected::Other("binary string"),
            Token::Open(Shape::Map, _) => Unexpected::Map,
            Token::Open(Shape::Set, _) => Unexpected::Other("set"),
            Token::Open(..) => Unexpected::Seq,
            Token::Tag(tag) => {
                let tag = quote(cursor.str(tag));
                let found = format!("element tagged `#{tag}`");
                return Error::invalid_type(Unexpected::Other(&found), expected).with_hint(format!(
                    "register a handler for `#{tag}` in `ReadOptions`, or read it as `edn::Tagged`"
                ));
            }
        };
        Error::invalid_type(found, expected)
    }
}
