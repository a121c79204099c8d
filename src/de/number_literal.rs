//! Converting a number literal to the number that the type asked for.

use core::ops::Range;

use super::cursor::Cursor;
use super::token::{Requested, Text, Token};
use crate::error::{Error, ErrorKind, Result};
use crate::text::kind::Atom;
use crate::text::number::{self, Num};

/// How a format distinguishes integers from floats.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// A decimal point or an exponent makes a float, and overflow is an error.
    TwoTypes,
    /// Like `TwoTypes`, but a whole number such as `1.0` or `1e3` can be deserialized as an
    /// integer.
    WholeWhenAsked,
    /// A whole number is an integer even in `deserialize_any`, and overflow is infinity.
    OneType,
}

impl<'de> Cursor<'de> {
    /// Returns the value of the well-formed decimal literal `text`, which starts at `at`. `integer`
    /// is whether it has neither a point nor an exponent.
    pub(crate) fn decimal(
        &mut self,
        (text, at): (&'de str, usize),
        integer: bool,
        requested: Requested,
        numbers: Numbers,
    ) -> Result<Token<'de>> {
        if requested == Requested::Nothing && integer {
            return Ok(Token::Null);
        }
        if requested == Requested::Digits
            && !integer
            && let Some(digits) = number::normal_decimal(text)
        {
            self.scratch = digits;
            return Ok(Token::Atom(Atom::Decimal, Text::Scratch));
        }
        if integer && !matches!(requested, Requested::F32 | Requested::F64) {
            match Num::parse_integer(text) {
                Some(Num::U64(0)) if text.starts_with('-') && requested != Requested::Integer => {}
                Some(value) => return Ok(Token::Number(value)),
                None if matches!(
                    requested,
                    Requested::Any | Requested::Digits | Requested::Integer
                ) =>
                {
                    return Ok(self.big_integer(text));
                }
                None => {}
            }
        } else if requested == Requested::Integer
            && numbers != Numbers::TwoTypes
            && let Some(value) = Num::parse_whole(text)
        {
            return Ok(Token::Number(value));
        }
        match number::parse_float(text, requested == Requested::F32) {
            Some(value) if numbers == Numbers::OneType && requested == Requested::Any => {
                Ok(Token::Number(Num::narrowest(value)))
            }
            Some(value) if value.is_finite() || numbers == Numbers::OneType => {
                Ok(Token::Number(Num::F64(value)))
            }
            _ => Err(overflow(requested).with_span(at..at + text.len())),
        }
    }

    /// Returns the value of well-formed digits in another radix. `span` is that of the whole
    /// literal.
    pub(crate) fn in_radix(
        &mut self,
        span: Range<usize>,
        (negative, digits, radix): (bool, &str, u32),
        requested: Requested,
        numbers: Numbers,
    ) -> Result<Token<'de>> {
        match number::magnitude(digits, radix).and_then(|value| Num::signed(negative, value)) {
            Some(Num::U64(0)) if negative && requested != Requested::Integer => {
                return Ok(Token::Number(Num::F64(-0.0)));
            }
            Some(value) => return Ok(Token::Number(value)),
            None => self.scratch.replace_range(.., if negative { "-" } else { "" }),
        }
        let in_range = number::push_as_decimal(&mut self.scratch, digits, radix).is_some();
        match number::parse_float(&self.scratch, requested == Requested::F32).filter(|_| in_range) {
            Some(value) if value.is_finite() => Ok(match requested {
                Requested::Any | Requested::Digits | Requested::Integer => {
                    Token::Atom(Atom::BigInt, Text::Scratch)
                }
                _ => Token::Number(Num::F64(value)),
            }),
            _ if numbers != Numbers::OneType => Err(overflow(requested).with_span(span)),
            _ => Ok(Token::Number(Num::F64(if negative { -f64::INFINITY } else { f64::INFINITY }))),
        }
    }

    /// Returns decimal digits as a `BigInt` atom, without a plus sign or leading zeros.
    pub(crate) fn big_integer(&mut self, text: &'de str) -> Token<'de> {
        let (negative, digits) = number::split_sign(text);
        let text = match digits.trim_start_matches('0') {
            "" => Text::Input("0"),
            significant if !negative => Text::Input(significant),
            significant if significant.len() == digits.len() => Text::Input(text),
            significant => {
                self.scratch.replace_range(.., "-");
                self.scratch.push_str(significant);
                Text::Scratch
            }
        };
        Token::Atom(Atom::BigInt, text)
    }
}

/// Creates the error for a number that is out of the range of a float.
#[cold]
pub(crate) fn overflow(requested: Requested) -> Error {
    let message = match requested {
        Requested::F32 => "the number is out of range for a 32-bit float",
        _ => "the number is out of range for a 64-bit float",
    };
    Error::new(ErrorKind::InvalidValue, message)
}
