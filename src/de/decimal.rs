//! Numbers in `deserialize_any`, where the visitor may belong to a decimal type.
//!
//! Most visitors get the nearest float. A decimal type gets the digits as a string, so that
//! `0.10000000000000000001` is not rounded.

use alloc::string::ToString;
use core::fmt::{self, Write};

use serde_core::de::{Error as _, Expected, Unexpected};

use super::scalar::untyped_number;
use super::{DynCore, GrammarExt, Mark, Requested, Text, Token};
use crate::error::{Error, ErrorKind, Result, quote};
use crate::options::PendingWarning;
use crate::text::kind::Atom;
use crate::text::number::{Num, exact_float, is_exact_as_float};

/// The `expecting` texts of the visitors of rust_decimal and bigdecimal, which call
/// `deserialize_any` and would accept a rounded float. Unlike the name of a type, this text passes
/// through adapters such as erased-serde.
const DECIMAL_VISITORS: [&str; 2] =
    ["a Decimal type representing a fixed-point number", "a number or formatted decimal string"];

/// Returns `true` if `visitor` is one of [`DECIMAL_VISITORS`].
fn is_decimal(visitor: &dyn Expected) -> bool {
    /// Compares the first piece of text that is written, and then fails to stop the formatting.
    struct Matcher(bool);

    impl Write for Matcher {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0 = DECIMAL_VISITORS.contains(&text);
            Err(fmt::Error)
        }
    }

    let mut matcher = Matcher(false);
    write!(matcher, "{visitor}").is_err() && matcher.0
}

/// Returns `true` if a literal has more significant digits than a float printer would write.
/// Printers write up to 17, and do not always choose the shortest form.
fn is_long(literal: &[u8]) -> bool {
    let mantissa = literal.iter().take_while(|byte| !b"eE".contains(byte));
    mantissa.filter(|byte| byte.is_ascii_digit()).skip_while(|&&digit| digit == b'0').count() > 17
}

/// What `deserialize_any` passes to its visitor for a number.
pub(super) enum UntypedNumber<'de> {
    Number(Num),
    Digits(Text<'de>),
}

impl<'de> DynCore<'_, 'de> {
    /// Decides how to pass `token` to the visitor. It was parsed at `mark`, and is a number or an
    /// error.
    pub(super) fn untyped(
        &mut self,
        token: Result<Token<'de>>,
        mark: Mark,
        visitor: &dyn Expected,
    ) -> Result<UntypedNumber<'de>> {
        // A number that is out of a float's range may still suit a decimal type.
        let is_number =
            token.as_ref().err().is_none_or(|error| error.kind() == ErrorKind::InvalidValue);
        if is_number && (self.state.forced_kind == Some(Atom::Decimal) || is_decimal(visitor)) {
            return self.exact(mark, visitor);
        }
        let keeps_digits = self.state.options.keeps_digits;
        match token? {
            Token::Number(number) => Ok(match self.digits_to_keep(number, mark) {
                Some(digits) if exact_float(self.reader.cursor().str(digits)).is_none() => {
                    UntypedNumber::Digits(digits)
                }
                _ => UntypedNumber::Number(number),
            }),
            Token::Atom(Atom::Decimal, text)
                if keeps_digits && exact_float(self.reader.cursor().str(text)).is_none() =>
            {
                Ok(UntypedNumber::Digits(text))
            }
            Token::Atom(atom, text) => {
                match untyped_number(atom, self.reader.cursor().str(text))? {
                    Num::F64(_) if keeps_digits && atom == Atom::BigInt => {
                        Ok(UntypedNumber::Digits(text))
                    }
                    number @ Num::F64(_) => {
                        self.note_rounding(mark);
                        Ok(UntypedNumber::Number(number))
                    }
                    integer => Ok(UntypedNumber::Number(integer)),
                }
            }
            token => Err(self.mismatch(token, mark, visitor)),
        }
    }

    /// Parses the number at `mark` again, keeping all its digits.
    fn exact(&mut self, mark: Mark, visitor: &dyn Expected) -> Result<UntypedNumber<'de>> {
        self.reader.go(mark);
        match self.reader.next(Requested::Digits)? {
            Token::Number(number) => Ok(UntypedNumber::Number(number)),
            Token::Atom(Atom::Ratio, text) => {
                let cursor = self.reader.cursor();
                let ratio = cursor.str(text);
                if !is_exact_as_float(ratio) {
                    return Err(Error::invalid_value(
                        Unexpected::Other(&format!("ratio `{}`", quote(ratio))),
                        visitor,
                    ));
                }
                cursor.scratch = untyped_number(Atom::Ratio, ratio)?.to_string();
                Ok(UntypedNumber::Digits(Text::Scratch))
            }
            Token::Atom(_, text) => Ok(UntypedNumber::Digits(text)),
            token => Err(self.mismatch(token, mark, visitor)),
        }
    }

    /// Returns the digits of the literal at `mark` if `number` has lost some of them and the
    /// options ask to keep them. Otherwise records a warning if a long literal was rounded.
    pub(super) fn digits_to_keep(&mut self, number: Num, mark: Mark) -> Option<Text<'de>> {
        if self.state.options.keeps_digits {
            return self.lost_digits(number, mark);
        }
        if !self.state.reports_warnings() || self.state.options.discards_values {
            return None;
        }
        // A literal that is too short for a warning does not need to be parsed again.
        let cursor = self.reader.cursor();
        let spelling = cursor.bytes.get(mark.offset()..cursor.pos);
        if spelling.is_some_and(|it| matches!(it, [b'-' | b'0'..=b'9', ..]) && !is_long(it)) {
            return None;
        }
        let digits = self.lost_digits(number, mark)?;
        if is_long(self.reader.cursor().str(digits).as_bytes()) {
            self.note_rounding(mark);
        }
        None
    }

    /// Returns the digits of the literal at `mark` if `number`, which was parsed from it, prints
    /// differently. A whole number that has only lost its `.0` does not count.
    #[cold]
    fn lost_digits(&mut self, number: Num, mark: Mark) -> Option<Text<'de>> {
        let Ok(Token::Atom(Atom::Decimal | Atom::String, text)) =
            self.reader.revisit(mark, |reader| reader.next(Requested::Digits))
        else {
            return None;
        };
        let digits = self.reader.cursor().str(text);
        match number {
            Num::F64(value) => value.is_finite() && digits != number.to_string(),
            _ => digits.contains(['.', 'e', 'E']) && exact_float(digits).is_none(),
        }
        .then_some(text)
    }

    fn note_rounding(&mut self, mark: Mark) {
        if self.state.reports_warnings() {
            self.state
                .warnings
                .notes
                .extend(self.reader.span(mark).map(PendingWarning::Approximated));
        }
    }
}
