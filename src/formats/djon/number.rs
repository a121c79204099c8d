//! DJON's numbers, in reading and in writing.

use core::ops::Range;

use super::reader::DjonReader;
use crate::de::{Numbers, Token, Want};
use crate::error::Result;
use crate::ser::{Float, Output};
use crate::text::number::{is_digits, scan_loose, split_sign};

/// More zeros than this are written as an exponent.
const MOST_ZEROS: usize = 7;

impl<'de> DjonReader<'de> {
    /// The value of the word at `span`, if it is a number.
    pub(super) fn number(&mut self, span: Range<usize>, want: Want) -> Result<Option<Token<'de>>> {
        let Ok(word) = str::from_utf8(&self.cursor.bytes[span.clone()]) else { return Ok(None) };
        let (negative, unsigned) = split_sign(word);
        let hex = unsigned.strip_prefix("0x").or(unsigned.strip_prefix("0X"));
        if let Some(digits) = hex.filter(|digits| is_digits(digits, 16)) {
            return self
                .cursor
                .in_radix(span, (negative, digits, 16), want, Numbers::OneType)
                .map(Some);
        }
        let whole = scan_loose(word.as_bytes(), 0).filter(|(end, _)| *end == word.len());
        whole
            .map(|(_, integer)| {
                self.cursor.decimal((word, span.start), integer, want, Numbers::OneType)
            })
            .transpose()
    }
}

/// Writes a finite float. A whole number has no point, and an exponent counts zeros, as in `15e29`
/// and `0.15e-11`.
#[inline]
pub(super) fn push_float<F: Float>(out: &mut Output, value: F) {
    let size = f64::abs(value.into());
    // Here ryu writes a plain fraction, for an `f32` too.
    if (1e-4..1e12).contains(&size) && size as i64 as f64 != size {
        value.push_to(&mut out.bytes);
    } else {
        lay_out(out, ryu::Buffer::new().format_finite(value));
    }
}

#[inline(never)]
fn lay_out(out: &mut Output, printed: &str) {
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
    // How far after the first digit the point stands.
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
        out.repeat(b'0', if zeros <= MOST_ZEROS { zeros } else { 0 });
        out.push_str(head);
        out.push_str(fraction);
        if zeros > MOST_ZEROS {
            push_zeros(out, zeros, "e-");
        }
    } else {
        out.push_str(head);
        out.push_str(fraction);
        match point.unsigned_abs().saturating_sub(head.len() + fraction.len()) {
            zeros @ ..=MOST_ZEROS => out.repeat(b'0', zeros),
            zeros => push_zeros(out, zeros, "e"),
        }
    }
}
