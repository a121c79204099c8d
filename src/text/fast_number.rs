//! Fast paths for the most common numbers, which convert eight digits at a time.
//!
//! Each function returns `None` to fall back to the grammar. It also does so near the end of the
//! input, because it loads whole blocks of sixteen bytes.

use super::number::{Num, scan_json};
use super::scan::{ByteSet, ahead};

/// The powers of ten that fit in a `u64`.
const POWERS: [u64; 20] = {
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

const DIGITS: ByteSet<1> = ByteSet::ranges([(b'0', b'9')]);

/// Returns the value of the first `count` bytes of `word`, which must be 1 to 8 digits.
#[inline(always)]
fn value_of(word: &[u8; 8], count: usize) -> u64 {
    let digits = u64::from_le_bytes(*word) << (64 - 8 * count) & 0x0F0F_0F0F_0F0F_0F0F;
    // The shift has padded the number with leading zeros. Each multiplication now joins neighbours:
    // `1 2 3 4 5 6 7 8` becomes `12 34 56 78`, then `1234 5678`, then `12345678`.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Returns the value of the `count` digits at `start`, if `count` is from 1 to 19.
#[inline(always)]
fn value_at(bytes: &[u8], start: usize, count: usize) -> Option<u64> {
    let block = ahead(bytes, start)?;
    match count {
        0 => None,
        1..=8 => Some(value_of(block.first_chunk()?, count)),
        9..=16 => {
            let last = value_of(block[..count].last_chunk()?, 8);
            Some(value_of(block.first_chunk()?, count - 8) * POWERS[8] + last)
        }
        _ => long_value_at(bytes, start, count),
    }
}

#[inline(never)]
fn long_value_at(bytes: &[u8], start: usize, count: usize) -> Option<u64> {
    let (block, rest) = (ahead(bytes, start)?, ahead(bytes, start + 16).filter(|_| count < 20)?);
    let value = value_of(block.first_chunk()?, 8) * POWERS[8] + value_of(block.last_chunk()?, 8);
    Some(value * POWERS[count - 16] + value_of(rest.first_chunk()?, count - 16))
}

/// Like [`value_at`], but returns `None` if there is a leading zero.
#[inline(always)]
fn whole_at(bytes: &[u8], start: usize, count: usize) -> Option<u64> {
    match ahead(bytes, start)? {
        [b'0', b'0'..=b'9', ..] => None,
        _ => value_at(bytes, start, count),
    }
}

/// Parses an unsigned integer with no leading zero. Returns its value and its end.
#[inline(always)]
pub(crate) fn digits(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let mut count = DIGITS.count_leading(ahead(bytes, start)?);
    if count == 16 {
        count += DIGITS.count_leading(ahead(bytes, start + 16)?);
    }
    Some((whole_at(bytes, start, count)?, start + count))
}

/// Returns `None` on overflow, and for `-0`, on which the formats differ.
#[inline(always)]
fn apply_sign(negative: bool, magnitude: u64) -> Option<i64> {
    let value = i64::try_from(magnitude).ok().filter(|&value| value >= i64::from(negative))?;
    Some(if negative { -value } else { value })
}

/// Like [`digits`], with an optional minus sign.
#[inline(always)]
pub(crate) fn integer(bytes: &[u8], start: usize) -> Option<(i64, usize)> {
    let negative = ahead(bytes, start)?[0] == b'-';
    let (magnitude, end) = digits(bytes, start + usize::from(negative))?;
    Some((apply_sign(negative, magnitude)?, end))
}

/// Parses a JSON number, and returns its value and its end. An integer literal becomes an integer,
/// and any other a float.
#[inline(always)]
pub(crate) fn number(bytes: &[u8], start: usize) -> Option<(Num, usize)> {
    // One mask yields the lengths of both runs of digits, so finding the second does not wait for
    // the first.
    let (block, next) = (ahead(bytes, start)?, ahead(bytes, start + 16));
    let is_digit =
        u64::from(DIGITS.mask(block)) | u64::from(next.map_or(0, |next| DIGITS.mask(next))) << 16;
    let count_from = |offset: usize| (!is_digit >> offset).trailing_zeros() as usize;
    let negative = block[0] == b'-';
    let (first, count) = (usize::from(negative), count_from(usize::from(negative)));
    let (whole, point) = (whole_at(bytes, start + first, count)?, start + first + count);
    let float = match ahead(bytes, point)?[0] {
        b'.' => fraction(bytes, whole, point, count_from(first + count + 1))
            .map(|(value, end)| (if negative { -value } else { value }, end)),
        b'e' | b'E' => None,
        _ if negative => return Some((Num::I64(apply_sign(true, whole)?), point)),
        _ => return Some((Num::U64(whole), point)),
    };
    float.or_else(|| any_float(bytes, start)).map(|(value, end)| (Num::F64(value), end))
}

/// Returns the float that has this whole part and `places` digits after `point`, and its end.
///
/// Returns `None` if the digits together do not fit in a `u64`, or if more digits or an exponent
/// follow.
#[inline(always)]
fn fraction(bytes: &[u8], whole: u64, point: usize, places: usize) -> Option<(f64, usize)> {
    let (fraction, end) = (value_at(bytes, point + 1, places)?, point + 1 + places);
    let mantissa = whole.checked_mul(*POWERS.get(places)?)?.checked_add(fraction)?;
    match ahead(bytes, end)?[0] {
        b'0'..=b'9' | b'e' | b'E' => None,
        _ => Some((divide(mantissa, places)?, end)),
    }
}

/// Returns the float nearest to `mantissa` ÷ 10^`places`, or `None` if the quotient is too close to
/// halfway between two floats to decide.
///
/// A large mantissa is not exact as a float, so it is multiplied by a fixed-point reciprocal
/// instead. For `3.141592653589793`, the mantissa is 3141592653589793 and `places` is 15:
///
/// 1. The mantissa is shifted left by 12 bits, so that its top bit is set.
/// 2. It is multiplied by the reciprocal, 2^113 ÷ 10^15 rounded down. The high 64 bits of the
///    product are the quotient times 2^61.
/// 3. That product has 63 significant bits. The first 53 are the float's significand, and the 10
///    spare bits decide whether to round up.
#[inline(always)]
fn divide(mantissa: u64, places: usize) -> Option<f64> {
    /// For each power of ten, the first 64 significant bits of its reciprocal.
    const RECIPROCALS: [u64; 20] = {
        let (mut reciprocals, mut places) = ([0; 20], 1);
        while places < reciprocals.len() {
            reciprocals[places] =
                ((1 << (64 + POWERS[places].ilog2())) / POWERS[places] as u128) as u64;
            places += 1;
        }
        reciprocals
    };
    const FLOAT_POWERS: [f64; 20] = [
        1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16,
        1e17, 1e18, 1e19,
    ];
    // Both operands are exact here, so the division rounds correctly. That holds up to 2^53, but
    // the mantissas of floats that are printed in full lie on both sides of 2^53, and the branch
    // would often be mispredicted.
    if mantissa <= 1 << 40 {
        return Some(mantissa as i64 as f64 / FLOAT_POWERS[places]);
    }
    let shift = mantissa.leading_zeros();
    let product = ((u128::from(mantissa << shift) * u128::from(RECIPROCALS[places])) >> 64) as u64;
    // The exact product is less than 2 above this one. So the rounding is certain unless the spare
    // bits are within 2 of a half.
    let spare = 10 + (product >> 63) as u32;
    let (rest, half) = (product & ((1 << spare) - 1), 1 << (spare - 1));
    if rest.abs_diff(half) <= 2 {
        return None;
    }
    let exponent = 1023 + 52 + spare - shift - POWERS[places].ilog2();
    // The leading bit adds one to the exponent, and so does a carry out of the rounding.
    Some(f64::from_bits(
        (u64::from(exponent - 1) << 52) + (product >> spare) + u64::from(rest > half),
    ))
}

/// Parses any JSON float. Returns `None` on overflow, on which the formats differ.
#[inline(never)]
fn any_float(bytes: &[u8], start: usize) -> Option<(f64, usize)> {
    let (end, _) = scan_json(bytes, start)?;
    fast_float2::parse::<f64, _>(&bytes[start..end])
        .ok()
        .filter(|value| value.is_finite())
        .map(|value| (value, end))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floats_match_the_standard_library() {
        let (mut state, mut taken) = (1u64, 0);
        for round in 0..300_000 {
            state = state
                .wrapping_mul(6_364_136_223_846_793_005)
                .wrapping_add(1_442_695_040_888_963_407);
            // Every second number is at or next to a tie between two floats.
            let mantissa = if round % 2 == 0 {
                state >> (round % 31)
            } else {
                (state >> 11 | 1 << 53 | 1) * 5 + round as u64 % 3 - 1
            };
            let places = if round % 2 == 0 { 1 + round % 19 } else { 1 };
            let text =
                format!("{}.{:0places$}", mantissa / POWERS[places], mantissa % POWERS[places]);
            let expected = Some((Num::F64(text.parse().unwrap()), text.len()));
            assert_eq!(number(format!("{text:50}").as_bytes(), 0), expected, "for {text}");
            taken += usize::from(divide(mantissa, places).is_some());
        }
        assert!(taken > 200_000);
    }
}
