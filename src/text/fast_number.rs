//! Fast paths for the commonest numbers, eight digits a step. Each returns `None` to fall back, as it does
//! near the end of the input.

use super::number::{Num, scan_json};
use super::scan::{ByteSet, ahead};

const POWERS: [u64; 20] = {
    let (mut powers, mut exponent) = ([1; 20], 1);
    while exponent < powers.len() {
        powers[exponent] = 10 * powers[exponent - 1];
        exponent += 1;
    }
    powers
};

const DIGITS: ByteSet<1> = ByteSet::ranges([(b'0', b'9')]);

/// Returns the value of the first `count` of eight bytes, which are 1 to 8 digits.
#[inline(always)]
fn value_of(word: &[u8; 8], count: usize) -> u64 {
    let digits = u64::from_le_bytes(*word) << (64 - 8 * count) & 0x0F0F_0F0F_0F0F_0F0F;
    // Each step joins neighbours: digits into pairs, those into fours, and those into one number.
    let pairs = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (pairs.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    fours.wrapping_mul(10_000 << 32 | 1) >> 32
}

/// Returns the value of the `count` digits at `start`, if that is from 1 to 19.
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

/// Returns the value and the end of digits with no leading zero.
#[inline(always)]
pub(crate) fn digits(bytes: &[u8], start: usize) -> Option<(u64, usize)> {
    let mut count = DIGITS.count_leading(ahead(bytes, start)?);
    if count == 16 {
        count += DIGITS.count_leading(ahead(bytes, start + 16)?);
    }
    Some((whole_at(bytes, start, count)?, start + count))
}

/// Returns `None` for `-0`, which formats differ on.
#[inline(always)]
fn apply_sign(negative: bool, magnitude: u64) -> Option<i64> {
    let value = i64::try_from(magnitude).ok().filter(|&value| value >= i64::from(negative))?;
    Some(if negative { -value } else { value })
}

#[inline(always)]
pub(crate) fn integer(bytes: &[u8], start: usize) -> Option<(i64, usize)> {
    let negative = ahead(bytes, start)?[0] == b'-';
    let (magnitude, end) = digits(bytes, start + usize::from(negative))?;
    Some((apply_sign(negative, magnitude)?, end))
}

/// A JSON number and its end: an integer literal as an integer, and any other as a float.
#[inline(always)]
pub(crate) fn number(bytes: &[u8], start: usize) -> Option<(Num, usize)> {
    // One mask gives the lengths of both runs of digits, so that the second does not wait for the first.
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

/// Returns the float that has this whole part and so many digits after `point`, and its end. These must be
/// 19 digits in all, with no more and no exponent after them.
#[inline(always)]
fn fraction(bytes: &[u8], whole: u64, point: usize, places: usize) -> Option<(f64, usize)> {
    let (fraction, end) = (value_at(bytes, point + 1, places)?, point + 1 + places);
    let mantissa = whole.checked_mul(*POWERS.get(places)?)?.checked_add(fraction)?;
    match ahead(bytes, end)?[0] {
        b'0'..=b'9' | b'e' | b'E' => None,
        _ => Some((divide(mantissa, places)?, end)),
    }
}

/// The nearest float to `mantissa` ÷ 10^`places`, unless that is too close to call.
#[inline(always)]
fn divide(mantissa: u64, places: usize) -> Option<f64> {
    /// For each power of ten, the first 64 bits of its reciprocal.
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
    // Both operands are exact here, so the division rounds rightly. That holds up to 2^53, but floats
    // that are printed in full lie on both sides of that, and would defeat the branch.
    if mantissa <= 1 << 40 {
        return Some(mantissa as i64 as f64 / FLOAT_POWERS[places]);
    }
    let shift = mantissa.leading_zeros();
    let product = ((u128::from(mantissa << shift) * u128::from(RECIPROCALS[places])) >> 64) as u64;
    // The true product is less than 2 above this one, whose bits past the first 53 are rounded off.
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

/// Returns `None` on overflow, which formats differ on.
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
            // Every other one is at or beside a tie between two floats.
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
