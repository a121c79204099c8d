//! Parsing edn's numbers, and Clojure's extensions: other radixes, ratios, and floats such as `1.`.

use alloc::string::ToString;

use super::reader::EdnReader;
use crate::de::{Numbers, Requested, Text, Token};
use crate::error::{Error, Result, quote};
use crate::text::kind::Atom;
use crate::text::number::{
    Num, is_digits, magnitude, normal_decimal, scan_json, scan_loose, split_sign,
};

// These are appended to the message "invalid number".
const MALFORMED: &str = "";
const TOO_WIDE: &str = ": in this form it must fit in 128 bits";

impl<'de> EdnReader<'de> {
    /// Parses the number at the start of `word`, which is the token at the cursor.
    pub(super) fn number(&mut self, word: &'de str, requested: Requested) -> Result<Token<'de>> {
        let start = self.cursor.pos;
        // In Clojure, `#` ends a number, although it does not end a symbol.
        let word = word.split('#').next().filter(|_| !self.cursor.strict).unwrap_or(word);
        let span = start..start + word.len();
        let (body, suffix) = word.split_at(word.len() - usize::from(word.ends_with(['N', 'M'])));
        let unsigned = split_sign(body).1;
        let is_json = scan_json(unsigned.as_bytes(), 0).filter(|(end, _)| *end == unsigned.len());
        let is_decimal = is_json.or_else(|| {
            let loose = scan_loose(unsigned.as_bytes(), 0);
            loose.filter(|&(end, integer)| end == unsigned.len() && (!integer || suffix == "M"))
        });
        let token = match (is_decimal, suffix) {
            (Some((_, true)), "") if unsigned == "0" => Ok(Token::Number(Num::U64(0))),
            (Some((_, true)), "")
                if requested == Requested::Text && body.parse::<i64>().is_err() =>
            {
                Ok(self.cursor.big_integer(body))
            }
            (Some((_, integer)), "") => {
                Ok(self.cursor.decimal((body, start), integer, requested, Numbers::TwoTypes)?)
            }
            (Some((_, true)), "N") => Ok(self.cursor.big_integer(body)),
            (Some(_), "M") => self.exact_decimal(body),
            (Some(_), _) => Err(MALFORMED),
            (None, _) => self.clojure_number(word, requested),
        };
        let token = token.map_err(|reason| {
            Error::syntax(span.clone(), format!("invalid number `{}`{reason}", quote(word)))
        })?;
        if self.cursor.strict && is_json.is_none() {
            return Err(self.extension_error(span, "this way to write a number"));
        }
        self.cursor.pos = span.end;
        Ok(token)
    }

    /// Parses the digits of an `M` decimal, and normalizes them: no `+`, no leading zeros and no
    /// trailing point.
    fn exact_decimal(&mut self, body: &'de str) -> Result<Token<'de>, &'static str> {
        self.cursor.scratch = normal_decimal(body).ok_or(": its exponent must fit in 32 bits")?;
        let text = if self.cursor.scratch == body { Text::Input(body) } else { Text::Scratch };
        Ok(Token::Atom(Atom::Decimal, text))
    }

    /// Parses a ratio, which is reduced to lowest terms, or an integer in another radix.
    fn clojure_number(
        &mut self,
        word: &str,
        requested: Requested,
    ) -> Result<Token<'de>, &'static str> {
        let (negative, unsigned) = split_sign(word);
        let value = |digits: &str, radix: u32| match is_digits(digits, radix) {
            true => magnitude(digits, radix).ok_or(TOO_WIDE),
            false if radix == 8 && is_digits(digits, 10) => Err(": a leading zero means octal"),
            false => Err(MALFORMED),
        };
        let plain = unsigned.strip_suffix('N').unwrap_or(unsigned);
        let (magnitude, big) = if let Some((numerator, denominator)) = unsigned.split_once('/') {
            let (numerator, denominator) = (value(numerator, 10)?, value(denominator, 10)?);
            if denominator == 0 {
                return Err(": it divides by zero");
            }
            let common = greatest_common_divisor(numerator, denominator);
            if denominator != common {
                let sign = if negative { "-" } else { "" };
                self.cursor.scratch =
                    format!("{sign}{}/{}", numerator / common, denominator / common);
                return Ok(Token::Atom(Atom::Ratio, Text::Scratch));
            }
            (numerator / common, requested == Requested::Text)
        } else if let Some(hex) = plain.strip_prefix("0x").or(plain.strip_prefix("0X")) {
            (value(hex, 16)?, plain != unsigned)
        } else if plain.starts_with('0') {
            (value(plain, 8)?, plain != unsigned)
        } else {
            let (radix, digits) = unsigned.split_once(['r', 'R']).ok_or(MALFORMED)?;
            let radix = radix.parse().ok().filter(|radix| (2..=36).contains(radix));
            (value(digits, radix.ok_or(": a radix is from 2 to 36")?)?, false)
        };
        let number = Num::signed(negative, magnitude).ok_or(TOO_WIDE)?;
        if big {
            self.cursor.scratch = number.to_string();
            return Ok(Token::Atom(Atom::BigInt, Text::Scratch));
        }
        Ok(Token::Number(number))
    }
}

fn greatest_common_divisor(mut a: u128, mut b: u128) -> u128 {
    while b != 0 {
        (a, b) = (b, a % b);
    }
    a
}
