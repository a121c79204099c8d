//! Classifying an unquoted Djed line as a keyword, a number or a string.

use alloc::string::ToString;

use crate::de::{Cursor, Frame, Numbers, Requested, Token};
use crate::error::Result;
use crate::text::kind::Shape;
use crate::text::number::{Num, is_digits, scan_loose, split_sign};

/// The forms of number that JavaScript's `Number` accepts.
enum NumberSyntax<'a> {
    Decimal { integer: bool },
    Radix(&'a str, u32),
    Word(f64),
}

impl<'a> NumberSyntax<'a> {
    fn of(line: &'a str) -> Option<Self> {
        let radix = match line.as_bytes() {
            [b'0', b'x' | b'X', ..] => 16,
            [b'0', b'o' | b'O', ..] => 8,
            [b'0', b'b' | b'B', ..] => 2,
            b"NaN" => return Some(Self::Word(f64::NAN)),
            b"Infinity" | b"+Infinity" => return Some(Self::Word(f64::INFINITY)),
            b"-Infinity" => return Some(Self::Word(f64::NEG_INFINITY)),
            bytes => {
                let whole = scan_loose(bytes, 0).filter(|(end, _)| *end == bytes.len());
                return whole.map(|(_, integer)| Self::Decimal { integer });
            }
        };
        is_digits(&line[2..], radix).then(|| Self::Radix(&line[2..], radix))
    }
}

/// Returns `true` if `line` would be parsed as a keyword or a number, so that a string with this
/// text must be quoted.
#[inline]
pub(super) fn is_special(line: &str) -> bool {
    line.bytes().next().is_some_and(may_be_special)
        && (matches!(line, "true" | "false" | "null" | "seq" | "map")
            || NumberSyntax::of(line).is_some())
}

/// Returns `true` if a keyword or a number can start with `first`.
#[inline(always)]
pub(super) fn may_be_special(first: u8) -> bool {
    matches!(
        first,
        b'0'..=b'9' | b'+' | b'-' | b'.' | b'N' | b'I' | b't' | b'f' | b'n' | b's' | b'm'
    )
}

/// Returns `true` if `line` is a number that Rust would print differently, such as `0x10` or
/// `1.10`.
pub(super) fn is_non_canonical_number(line: &str) -> bool {
    match (NumberSyntax::of(line), Num::parse_integer(line)) {
        (None, _) => false,
        (Some(NumberSyntax::Radix(..)), _) => true,
        (_, Some(integer)) => integer.to_string() != line,
        (_, None) => line.parse::<f64>().is_ok_and(|float| float.to_string() != line),
    }
}

/// Parses the unquoted `line`, found at offset `at`, for a type that expects `requested`.
pub(super) fn token<'de>(
    cursor: &mut Cursor<'de>,
    (line, at): (&'de str, usize),
    requested: Requested,
) -> Result<Token<'de>> {
    Ok(match (line, requested) {
        (_, Requested::Text | Requested::Variant) => Token::string(line),
        ("seq", _) | ("", Requested::Seq) => Token::Open(Shape::Vector, Frame::empty(at)),
        ("map", _) | ("", Requested::Map) => Token::Open(Shape::Map, Frame::empty(at)),
        ("null", _) => Token::Null,
        ("true", _) => Token::Bool(true),
        ("false", _) => Token::Bool(false),
        (_, Requested::None | Requested::Unit | Requested::Nothing) => Token::string(line),
        _ => match NumberSyntax::of(line) {
            // Keep a postcode such as `007` as a string unless a number is expected, so that it
            // does not lose its zeros.
            Some(NumberSyntax::Decimal { .. })
                if matches!(split_sign(line).1.as_bytes(), [b'0', b'0'..=b'9', ..])
                    && !matches!(
                        requested,
                        Requested::Integer | Requested::F32 | Requested::F64
                    ) =>
            {
                Token::string(line)
            }
            Some(NumberSyntax::Decimal { integer }) => {
                cursor.decimal((line, at), integer, requested, Numbers::TwoTypes)?
            }
            Some(NumberSyntax::Radix(digits, radix)) => cursor.in_radix(
                at..at + line.len(),
                (false, digits, radix),
                requested,
                Numbers::TwoTypes,
            )?,
            Some(NumberSyntax::Word(value)) => Token::Number(Num::F64(value)),
            None => Token::string(line),
        },
    })
}
