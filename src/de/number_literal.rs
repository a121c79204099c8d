//! From a numeral's spelling to the number that the type asked for.

use core::ops::Range;

use super::cursor::Cursor;
use super::token::{Text, Token, Want};
use crate::error::{Error, ErrorKind, Result};
use crate::text::kind::Atom;
use crate::text::number::{self, Num};

/// How a format sees its numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    /// A point or an exponent makes a float, and overflow is an error.
    TwoTypes,
    /// As `TwoTypes`, but a whole value reads into an integer however it is spelt.
    WholeWhenAsked,
    /// Whole values are integers even when untyped, and overflow is infinity.
    OneType,
}

impl<'de> Cursor<'de> {
    /// The value of the well-formed decimal numeral `text`, which stands at `at`.
    pub(crate) fn decimal(
        &mut self,
        (text, at): (&'de str, usize),
        integer: bool,
        want: Want,
        numbers: Numbers,
    ) -> Result<Token<'de>> {
        if want == Want::Nothing && integer {
            return Ok(Token::Null);
        }
        if want == Want::Digits
            && !integer
            && let Some(digits) = number::normal_decimal(text)
        {
            self.scratch = digits;
            return Ok(Token::Atom(Atom::Decimal, Text::Scratch));
        }
        if integer && !matches!(want, Want::F32 | Want::F64) {
            match Num::parse_integer(text) {
                Some(Num::U64(0)) if text.starts_with('-') && want != Want::Integer => {}
                Some(value) => return Ok(Token::Number(value)),
                None if matches!(want, Want::Any | Want::Digits | Want::Integer) => {
                    return Ok(self.big_integer(text));
                }
                None => {}
            }
        } else if want == Want::Integer
            && numbers != Numbers::TwoTypes
            && let Some(value) = Num::parse_whole(text)
        {
            return Ok(Token::Number(value));
        }
        match number::parse_float(text, want == Want::F32) {
            Some(value) if numbers == Numbers::OneType && want == Want::Any => {
                Ok(Token::Number(Num::narrowest(value)))
            }
            Some(value) if value.is_finite() || numbers == Numbers::OneType => {
                Ok(Token::Number(Num::F64(value)))
            }
            _ => Err(overflow(want).with_span(at..at + text.len())),
        }
    }

    /// The value of well-formed digits in another radix. `span` is that of the whole numeral.
    pub(crate) fn in_radix(
        &mut self,
        span: Range<usize>,
        (negative, digits, radix): (bool, &str, u32),
        want: Want,
        numbers: Numbers,
    ) -> Result<Token<'de>> {
        match number::magnitude(digits, radix).and_then(|value| Num::signed(negative, value)) {
            Some(Num::U64(0)) if negative && want != Want::Integer => {
                return Ok(Token::Number(Num::F64(-0.0)));
            }
            Some(value) => return Ok(Token::Number(value)),
            None => self.scratch.replace_range(.., if negative { "-" } else { "" }),
        }
        let in_range = number::push_as_decimal(&mut self.scratch, digits, radix).is_some();
        match number::parse_float(&self.scratch, want == Want::F32).filter(|_| in_range) {
            Some(value) if value.is_finite() => Ok(match want {
                Want::Any | Want::Digits | Want::Integer => {
                    Token::Atom(Atom::BigInt, Text::Scratch)
                }
                _ => Token::Number(Num::F64(value)),
            }),
            _ if numbers != Numbers::OneType => Err(overflow(want).with_span(span)),
            _ => Ok(Token::Number(Num::F64(if negative { -f64::INFINITY } else { f64::INFINITY }))),
        }
    }

    /// Decimal digits as an atom, with no plus and no leading zero.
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

#[cold]
pub(crate) fn overflow(want: Want) -> Error {
    let message = match want {
        Want::F32 => "the number is out of range for a 32-bit float",
        _ => "the number is out of range for a 64-bit float",
    };
    Error::new(ErrorKind::InvalidValue, message)
}
