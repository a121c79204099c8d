//! Parsing and writing DJON's numbers.

use core::ops::Range;

use super::reader::DjonReader;
use crate::de::{Numbers, Requested, Token};
use crate::error::Result;
use crate::ser::{Float, Output};
use crate::text::number::{is_digits, scan_loose, split_sign};

/// The longest run of leading or trailing zeros that is written out. More become an exponent.
const MAX_ZEROS: usize = 7;

impl<'de> DjonReader<'de> {
    /// Parses the word at `span` as a number. Returns `None` if it is not one.
    pub(super) fn number(
        &mut self,
        span: Range<usize>,
        requested: Requested,
    ) -> Result<Option<Token<'de>>> {
        let Ok(word) = str::from_utf8(&self.cursor.bytes[span.clone()]) else { return Ok(None) };
        let (negative, unsigned) = split_sign(word);
        let hex = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
        if let Some(digits) = hex.filter(|digits| is_digits(digits, 16)) {
            return self
                .cursor
                .in_radix(span, (negative, digits, 16), requested, Numbers::OneType)
                .map(Some);
        }
        let whole = scan_loose(word.as_bytes(), 0).filter(|(end, _)| *end == word.len());
        whole
            .map(|(_, integer)| {
                self.cursor.decimal((word, span.start), integer, requested, Numbers::OneType)
            })
            .transpose()
    }
}

/// Writes a finite float. A whole number has no decimal point, and an exponent is the number of
/// zeros omitted, as in `15e29` and `0.15e-11`.
#[inline]
pub(super) fn push_float<F: Float>(out: &mut Output, value: F) {
    let size = f64::abs(value.into());
    // In this range ryu uses no exponent, for `f32` as well as `f64`.
    if (1e-4..1e12).contains(&size) && size as i64 as f64 != size {
        value.push_to(&mut out.bytes);
    } else {
        push_reformatted(out, ryu::Buffer::new().format_finite(value));
    }
}

/// Converts ryu's output to DJON's form: `2.0` to `2`, and `1.5e30` to `15e29`.
#[inline(never)]
fn push_reformatted(out: &mut Output, printed: &str) {
    if !printed.contains('e') && !printed.ends_with(".0") {
        return out.push_str(printed);
    }
    let (negative, unsigned) = split_sign(printed);
    let (mantissa, exponent) = unsigned.split_once('e').unwrap_or((unsigned, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    if negative {
        out.push(b'-');
    }
    let fraction = fraction.trim_end_matches('0');
    let head = if fraction.is_empty() { whole.trim_end_matches('0') } else { whole };
    // The position of the decimal point, counted in digits from the start of the mantissa.
    let point = whole.len() as isize + exponent.parse::<isize>().unwrap_or(0);
    let push_zeros = |out: &mut Output, count: usize, marker: &str| {
        out.push_str(marker);
        out.push_str(itoa::Buffer::new().format(count));
    };
    if head.is_empty() {
        out.push(b'0');
    } else if point <= 0 {
        let zeros = point.unsigned_abs();
        out.push_str("0.");
        out.repeat(b'0', if zeros <= MAX_ZEROS { zeros } else { 0 });
        out.push_str(head);
        out.push_str(fraction);
        if zeros > MAX_ZEROS {
            push_zeros(out, zeros, "e-");
        }
    } else {
        out.push_str(head);
        out.push_str(fraction);
        match point.unsigned_abs().saturating_sub(head.len() + fraction.len()) {
            zeros @ ..=MAX_ZEROS => out.repeat(b'0', zeros),
            zeros => push_zeros(out, zeros, "e"),
        }
    }
}
