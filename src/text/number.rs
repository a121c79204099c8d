//! Scanning number literals, and converting them exactly.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Write};

/// A number in the narrowest Rust type that holds it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Num {
    U64(u64),
    I64(i64),
    U128(u128),
    I128(i128),
    F64(f64),
}

impl Num {
    /// Returns the integer with this sign and magnitude, if it fits in 128 bits.
    pub(crate) fn signed(negative: bool, magnitude: u128) -> Option<Self> {
        if !negative || magnitude == 0 {
            return Some(u64::try_from(magnitude).map_or(Self::U128(magnitude), Self::U64));
        }
        let value = 0i128.checked_sub_unsigned(magnitude)?;
        Some(i64::try_from(value).map_or(Self::I128(value), Self::I64))
    }

    /// Parses `[+-]?[0-9]+`, if it fits in 128 bits.
    pub(crate) fn parse_integer(text: &str) -> Option<Self> {
        let (negative, digits) = split_sign(text);
        Self::signed(negative, magnitude(digits, 10)?)
    }

    /// Returns the exact value of a well-formed decimal literal, if it is a whole number that fits
    /// in 128 bits. For example, `1.50e2` is 150.
    pub(crate) fn parse_whole(text: &str) -> Option<Self> {
        let (negative, unsigned) = split_sign(text);
        let (digits, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
        let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        let zeros = digits().rev().take_while(|&digit| digit == b'0').count();
        let mut significant = digits().take(whole.len() + fraction.len() - zeros);
        let value = significant.try_fold(0u128, |sum, digit| {
            sum.checked_mul(10)?.checked_add(u128::from(digit - b'0'))
        })?;
        if value == 0 {
            return Some(Self::U64(0));
        }
        let shift =
            exponent.parse::<i64>().ok()?.checked_add(zeros as i64 - fraction.len() as i64)?;
        Self::signed(negative, value.checked_mul(10u128.checked_pow(shift.try_into().ok()?)?)?)
    }

    /// Converts `value` to an integer if it is whole and its magnitude is at most 2^53, the range
    /// in which floats hold every integer. Negative zero stays a float.
    #[inline]
    pub(crate) fn narrowest(value: f64) -> Self {
        let whole = value as i64;
        if whole.unsigned_abs() > 1 << 53 || (whole as f64).to_bits() != value.to_bits() {
            return Self::F64(value);
        }
        u64::try_from(whole).map_or(Self::I64(whole), Self::U64)
    }

    /// Returns the nearest float. If `single`, that is the nearest `f32`, widened to an `f64`.
    #[inline]
    pub(crate) fn to_float(self, single: bool) -> f64 {
        match (self, single) {
            (Self::U64(value), false) => value as f64,
            (Self::I64(value), false) => value as f64,
            (Self::U128(value), false) => value as f64,
            (Self::I128(value), false) => value as f64,
            (Self::F64(value), false) => value,
            (Self::U64(value), true) => f64::from(value as f32),
            (Self::I64(value), true) => f64::from(value as f32),
            (Self::U128(value), true) => f64::from(value as f32),
            (Self::I128(value), true) => f64::from(value as f32),
            (Self::F64(value), true) => f64::from(value as f32),
        }
    }
}

impl fmt::Display for Num {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut digits = itoa::Buffer::new();
        match *self {
            Self::U64(value) => f.write_str(digits.format(value)),
            Self::I64(value) => f.write_str(digits.format(value)),
            Self::U128(value) => f.write_str(digits.format(value)),
            Self::I128(value) => f.write_str(digits.format(value)),
            Self::F64(value) => f.write_str(ryu::Buffer::new().format(value)),
        }
    }
}

/// Returns whether `text` starts with a minus sign, and the text after any sign.
pub(crate) fn split_sign(text: &str) -> (bool, &str) {
    (text.starts_with('-'), text.strip_prefix(['+', '-']).unwrap_or(text))
}

/// Returns `true` if `text` is one or more digits of this radix.
pub(crate) fn is_digits(text: &str, radix: u32) -> bool {
    !text.is_empty() && text.bytes().all(|byte| char::from(byte).is_digit(radix))
}

/// Parses digits with no sign, if they fit in 128 bits.
pub(crate) fn magnitude(digits: &str, radix: u32) -> Option<u128> {
    if digits.starts_with('+') { None } else { u128::from_str_radix(digits, radix).ok() }
}

/// Converts `digits` from `radix` to decimal, and appends the result. Returns `None` for a number
/// far beyond the range of an `f64`. That limit keeps the conversion, which takes quadratic time,
/// short.
pub(crate) fn push_as_decimal(out: &mut String, digits: &str, radix: u32) -> Option<()> {
    const LIMB: u64 = 1_000_000_000;
    let mut limbs: Vec<u64> = Vec::new();
    for digit in digits.chars() {
        let mut carry = u64::from(digit.to_digit(radix)?);
        for limb in &mut limbs {
            let product = *limb * u64::from(radix) + carry;
            (*limb, carry) = (product % LIMB, product / LIMB);
        }
        limbs.extend((carry > 0).then_some(carry));
        if limbs.len() * 9 > f64::MAX_10_EXP as usize + 9 {
            return None;
        }
    }
    write!(out, "{}", limbs.pop().unwrap_or(0)).ok()?;
    limbs.iter().rev().try_for_each(|limb| write!(out, "{limb:09}").ok())
}

/// Parses a decimal literal as the nearest float, which may be infinite. If `single`, that is the
/// nearest `f32`, widened to an `f64`.
#[inline]
pub(crate) fn parse_float(text: &str, single: bool) -> Option<f64> {
    if single {
        fast_float2::parse::<f32, _>(text).ok().map(f64::from)
    } else {
        fast_float2::parse(text).ok()
    }
}

/// Like [`parse_float`], but returns `None` on overflow. Only a word such as `inf` is infinite.
pub(crate) fn parse_float_or_word(text: &str, single: bool) -> Option<f64> {
    parse_float(text, single)
        .filter(|value| value.is_finite() || !text.contains(|c: char| c.is_ascii_digit()))
}

/// Returns the float nearest to an integer, a decimal or a ratio. It may be infinite.
pub(crate) fn approximate(text: &str, single: bool) -> Option<f64> {
    match text.split_once('/') {
        Some((above, below)) => {
            Some(Num::F64(parse_float(above, false)? / parse_float(below, false)?).to_float(single))
        }
        None => parse_float(text, single),
    }
}

/// Normalizes a decimal literal so that it has no plus sign, no extra leading zeros and no bare
/// point: `+.5` becomes `0.5`. Returns `None` if `text` is not a decimal literal, or its exponent
/// does not fit in 32 bits.
pub(crate) fn normal_decimal(text: &str) -> Option<String> {
    scan_loose(text.as_bytes(), 0).filter(|(end, _)| *end == text.len())?;
    let (negative, unsigned) = split_sign(text);
    let (digits, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
    exponent.get(1..).map(str::parse::<i32>).transpose().ok()?;
    let digits = digits.trim_start_matches('0').trim_end_matches('.');
    let zero = if digits.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
    Some([if negative { "-" } else { "" }, zero, digits, exponent].concat())
}

/// Parses a well-formed decimal literal as a float, if printing that float yields the same value.
/// So `0.10` is accepted, and `0.10000000000000000001` is not.
pub(crate) fn exact_float(text: &str) -> Option<f64> {
    // Two literals that round to one float and have the same significant digits also have the same
    // exponent.
    let significant = |text: &str| {
        let digits = text.split(['e', 'E']).next().unwrap_or_default().replace(['+', '-', '.'], "");
        String::from(digits.trim_matches('0'))
    };
    let value = parse_float(text, false).filter(|value| value.is_finite())?;
    (significant(ryu::Buffer::new().format_finite(value)) == significant(text)).then_some(value)
}

/// Returns `true` if some float prints as exactly the value of this decimal literal or ratio.
#[inline]
pub(crate) fn is_exact_as_float(text: &str) -> bool {
    let Some((above, below)) = text.split_once('/') else { return exact_float(text).is_some() };
    let (above, below) = (magnitude(split_sign(above).1, 10), magnitude(below, 10));
    // A ratio has a finite decimal form if multiplying by some power of ten makes it whole.
    (0..=38).any(|places| {
        let scaled = above.and_then(|above| above.checked_mul(10u128.pow(places)));
        let whole =
            scaled.zip(below).filter(|&(scaled, below)| scaled.checked_rem(below) == Some(0));
        whole.is_some_and(|(scaled, below)| {
            exact_float(&format!("{}e-{places}", scaled / below)).is_some()
        })
    })
}

/// Returns a string that is the same for equal decimals: the sign, the digits without the point,
/// and the scale. `1.50` becomes `150/2`, and so differs from `1.5`.
pub(crate) fn decimal_identity(text: &str) -> String {
    let (negative, unsigned) = split_sign(text);
    let (digits, exponent) = unsigned.split_once(['e', 'E']).unwrap_or((unsigned, "0"));
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let unscaled: String = digits.chars().filter(|&c| c != '.').skip_while(|&c| c == '0').collect();
    let scale = (places as i64).saturating_sub(exponent.parse().unwrap_or(0));
    let sign = if negative && !unscaled.is_empty() { "-" } else { "" };
    format!("{sign}{unscaled}/{scale}")
}

/// Returns bits that are the same for equal floats. The two zeros are equal, and so are all NaNs.
pub(crate) fn float_identity(value: f64) -> u64 {
    if value.is_nan() { f64::NAN.to_bits() } else { (value + 0.0).to_bits() }
}

#[inline]
pub(crate) fn skip_digits(bytes: &[u8], mut at: usize) -> usize {
    while bytes.get(at).is_some_and(u8::is_ascii_digit) {
        at += 1;
    }
    at
}

/// Returns the end of the optional exponent at `at`, or `None` if the exponent has no digits.
#[inline]
pub(crate) fn skip_exponent(bytes: &[u8], at: usize) -> Option<usize> {
    if !matches!(bytes.get(at), Some(b'e' | b'E')) {
        return Some(at);
    }
    let digits = at + 1 + usize::from(matches!(bytes.get(at + 1), Some(b'+' | b'-')));
    Some(skip_digits(bytes, digits)).filter(|&end| end > digits)
}

/// Returns the end of the JSON number at `start`, and whether it is an integer literal.
#[inline]
pub(crate) fn scan_json(bytes: &[u8], start: usize) -> Option<(usize, bool)> {
    let first = start + usize::from(bytes.get(start) == Some(&b'-'));
    let point = skip_digits(bytes, first);
    if point == first || bytes[first] == b'0' && point > first + 1 {
        return None;
    }
    let mut end = point;
    if bytes.get(point) == Some(&b'.') {
        end = Some(skip_digits(bytes, point + 1)).filter(|&end| end > point + 1)?;
    }
    skip_exponent(bytes, end).map(|end| (end, end == point))
}

/// Like [`scan_json`], but allows a plus sign, leading zeros, and a point with digits on only one
/// side.
#[inline]
pub(crate) fn scan_loose(bytes: &[u8], start: usize) -> Option<(usize, bool)> {
    let first = start + usize::from(matches!(bytes.get(start), Some(b'+' | b'-')));
    let point = skip_digits(bytes, first);
    let has_point = bytes.get(point) == Some(&b'.');
    let end = if has_point { skip_digits(bytes, point + 1) } else { point };
    if end == first + usize::from(has_point) {
        return None;
    }
    skip_exponent(bytes, end).map(|end| (end, end == point))
}
