//! Parses numbers, and evaluates arithmetic such as `60 * (2 + 3)` in `f64`.

use core::ops::Range;

use super::token::{has_invalid_suffix, trivia, trivia_in_line};
use crate::de::{BLANK, Cursor, Numbers, Requested, Token};
use crate::error::{Error, Result};
use crate::text::number::{Num, parse_float, scan_json};

struct Operand {
    value: f64,
    span: Range<usize>,
    /// Whether it is an integer beyond 2^53, which an `f64` may not represent exactly.
    too_wide: bool,
    /// Whether it is the result of an operator.
    calculated: bool,
}

/// Parses the number or calculation at the cursor. Returns `None` for a `(` that opens an array.
pub(super) fn number<'de>(
    cursor: &mut Cursor<'de>,
    requested: Requested,
) -> Result<Option<Token<'de>>> {
    let start = cursor.pos;
    if cursor.peek() != b'(' {
        let (end, integer) = literal_end(cursor, start)?;
        if operator(cursor, end)?.is_none() {
            let token = cursor.decimal(
                (&cursor.text[start..end], start),
                integer,
                requested,
                Numbers::WholeWhenAsked,
            )?;
            cursor.pos = end;
            return Ok(Some(token));
        }
    }
    let Some(first) = atom(cursor, start, cursor.depth_left)? else { return Ok(None) };
    match operator(cursor, first.span.end)? {
        Some(at) if cursor.strict => {
            Err(Error::syntax(at..at + 1, "arithmetic is not in JIGSon's specification")
                .with_hint("it is read when `strict` is off"))
        }
        Some(_) => {
            let result = sum(cursor, first, cursor.depth_left)?;
            cursor.pos = result.span.end;
            Ok(Some(Token::Number(Num::narrowest(result.value))))
        }
        None if first.calculated => Err(Error::syntax(
            first.span,
            "a lone calculation in parentheses could be a number or an array",
        )
        .with_hint("leave the parentheses out, or write `[ ]` for an array")),
        None => Ok(None),
    }
}

/// Returns the end of the number literal at `start`, and whether it is an integer.
fn literal_end(cursor: &Cursor<'_>, start: usize) -> Result<(usize, bool)> {
    scan_json(cursor.bytes, start).filter(|&(end, _)| !has_invalid_suffix(cursor, end)).ok_or_else(|| {
        let rest = cursor.text[start + 1..].find(|c: char| !c.is_alphanumeric() && !"+-._".contains(c));
        Error::syntax(start..rest.map_or(cursor.text.len(), |length| start + 1 + length), "invalid number")
            .with_hint("text such as a date or a size goes in double quotes, and a minus between numbers needs spaces")
    })
}

/// Returns the offset of the operator after an operand that ends at `end`, if there is one.
pub(super) fn operator(cursor: &Cursor<'_>, end: usize) -> Result<Option<usize>> {
    let at = trivia_in_line(cursor, end)?;
    let is_spaced = BLANK.has(cursor.byte(at - 1)) && BLANK.has(cursor.byte(at + 1));
    Ok(match cursor.byte(at) {
        b'*' => Some(at),
        b'+' | b'-' | b'/' if is_spaced => Some(at),
        _ => None,
    })
}

/// Parses the number or parenthesized calculation at `start`. Returns `None` if there is neither.
fn atom(cursor: &Cursor<'_>, start: usize, depth_left: usize) -> Result<Option<Operand>> {
    if matches!(cursor.byte(start), b'0'..=b'9' | b'-') {
        let (end, integer) = literal_end(cursor, start)?;
        let text = &cursor.text[start..end];
        let too_wide =
            integer && !text.parse::<i64>().is_ok_and(|value| value.unsigned_abs() <= 1 << 53);
        let value = parse_float(text, false).unwrap_or(f64::NAN);
        return Ok(Some(Operand { value, span: start..end, too_wide, calculated: false }));
    }
    if cursor.byte(start) != b'(' {
        return Ok(None);
    }
    let depth_left = depth_left.checked_sub(1).ok_or_else(|| cursor.too_deep(start))?;
    let Some(first) = atom(cursor, trivia(cursor, start + 1)?, depth_left)? else {
        return Ok(None);
    };
    let inner = sum(cursor, first, depth_left)?;
    let closer = trivia(cursor, inner.span.end)?;
    Ok((cursor.byte(closer) == b')').then_some(Operand { span: start..closer + 1, ..inner }))
}

/// Parses and evaluates the rest of a calculation whose first operand is `first`.
fn sum(cursor: &Cursor<'_>, first: Operand, depth_left: usize) -> Result<Operand> {
    // `total` is the sum of the completed terms and the `+` or `-` after them. `product` is the
    // current term.
    let (mut total, mut product): (Option<(Operand, u8)>, _) = (None, first);
    loop {
        let next = operator(cursor, product.span.end)?;
        let sign = next.map(|at| cursor.byte(at));
        if !matches!(sign, Some(b'*' | b'/'))
            && let Some((left, sign)) = total.take()
        {
            product = apply(left, sign, product)?;
        }
        let Some((at, sign)) = next.zip(sign) else { return Ok(product) };
        let start = trivia(cursor, at + 1)?;
        let right = atom(cursor, start, depth_left)?.ok_or_else(|| bad_operand(cursor, start))?;
        product = match sign {
            b'*' | b'/' => apply(product, sign, right)?,
            _ => {
                total = Some((product, sign));
                right
            }
        };
    }
}

fn apply(left: Operand, sign: u8, right: Operand) -> Result<Operand> {
    if let Some(wide) = [&left, &right].into_iter().find(|operand| operand.too_wide) {
        return Err(Error::syntax(
            wide.span.clone(),
            "an integer beyond 2^53 cannot be an operand",
        ));
    }
    let value = match sign {
        b'+' => left.value + right.value,
        b'-' => left.value - right.value,
        b'*' => left.value * right.value,
        _ => left.value / right.value,
    };
    let span = left.span.start..right.span.end;
    if ![left.value, right.value, value].into_iter().all(f64::is_finite) {
        return Err(Error::syntax(span, "the result of this calculation is not a finite number"));
    }
    Ok(Operand { value, span, too_wide: false, calculated: true })
}

#[cold]
pub(super) fn bad_operand(cursor: &Cursor<'_>, at: usize) -> Error {
    match cursor.byte(at) {
        b'@' => Error::syntax(at..at + 1, "a reference cannot be an operand"),
        b'(' => Error::syntax(
            at..at + 1,
            "parentheses around an operand must hold one number or calculation",
        ),
        _ => cursor.expected(at, "a number after the operator"),
    }
}
