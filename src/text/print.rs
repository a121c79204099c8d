//! Printing numbers. Every path prints a float exactly as ryu does.

use alloc::vec::Vec;

use super::scan;

/// Returns the eight digits of a number below 10^8, one in each byte as a value from 0 to 9, with
/// the first digit in the lowest byte.
///
/// Each step splits all the parts at once: `12345678` becomes `1234 5678`, then `12 34 56 78`, then
/// single digits. The multiplications and shifts divide by 100 and by 10.
#[inline(always)]
fn eight_digits(number: u64) -> u64 {
    let fours = (number / 10_000) | (number % 10_000) << 32;
    let hundreds = ((fours * 10_486) >> 20) & 0x7F_0000_007F;
    let twos = hundreds | (fours - 100 * hundreds) << 16;
    let tens = ((twos * 103) >> 10) & 0x000F_000F_000F_000F;
    tens | (twos - 10 * tens) << 8
}

/// Appends the first `count` of eight digits.
#[inline(always)]
fn push_digits(out: &mut Vec<u8>, digits: u64, count: u32) {
    let length = out.len() + count as usize;
    out.extend_from_slice(&(digits | u64::from_le_bytes([b'0'; 8])).to_le_bytes());
    out.truncate(length);
}

/// Appends a number below 10^8, without leading zeros.
#[inline(always)]
fn push_short(out: &mut Vec<u8>, number: u64) {
    let digits = eight_digits(number);
    let zeros = (digits | 1 << 56).trailing_zeros() / 8;
    push_digits(out, digits >> (8 * zeros), 8 - zeros);
}

const EIGHT: u64 = 100_000_000;

#[inline]
pub(crate) fn push_u64(out: &mut Vec<u8>, number: u64) {
    match number {
        ..10 => out.push(b'0' + number as u8),
        10..EIGHT => push_short(out, number),
        _ => {
            match number / EIGHT {
                high @ ..10 => out.push(b'0' + high as u8),
                high @ 10..EIGHT => push_short(out, high),
                high => out.extend_from_slice(itoa::Buffer::new().format(high).as_bytes()),
            }
            push_digits(out, eight_digits(number % EIGHT), 8);
        }
    }
}

#[inline]
pub(crate) fn push_i64(out: &mut Vec<u8>, number: i64) {
    // The sign is always written and then removed if it is not needed. A branch would be
    // mispredicted on data with mixed signs.
    let length = out.len() + usize::from(number < 0);
    out.push(b'-');
    out.truncate(length);
    push_u64(out, number.unsigned_abs());
}

/// Appends the shortest decimal form of a finite float.
#[inline]
pub(crate) fn push_f64(out: &mut Vec<u8>, value: f64) {
    // Outside this range, zmij and ryu write exponents differently.
    #[cfg(feature = "zmij")]
    if (1e-4..1e15).contains(&value.abs()) {
        return out.extend_from_slice(zmij::Buffer::new().format_finite(value).as_bytes());
    }
    push_without_zmij(out, value);
}

#[inline(never)]
fn push_without_zmij(out: &mut Vec<u8>, value: f64) {
    // Most floats that people write have few decimal places, so try six. No two decimals of up to
    // fifteen digits round to the same float. If this one converts back to `value`, it is therefore
    // the shortest form, apart from its trailing zeros.
    let (size, millionths) = (value.abs(), (value.abs() * 1e6 + 0.5) as i64);
    if (1e-4..1e8).contains(&size) && millionths as f64 / 1e6 == size {
        if value < 0.0 {
            out.push(b'-');
        }
        push_short(out, millionths as u64 / 1_000_000);
        out.push(b'.');
        let places = eight_digits(millionths as u64 % 1_000_000) >> 16;
        return push_digits(out, places, 8 - (places | 1).leading_zeros() / 8);
    }
    scan::push_by_ryu(out, value);
}

#[cfg(test)]
mod tests {
    use super::*;

    fn numbers() -> impl Iterator<Item = u64> {
        let next = |n: &u64| Some(n.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1));
        let random = core::iter::successors(Some(1), next)
            .zip(0..200_000)
            .map(|(n, round)| n >> (round % 64));
        random
            .chain((0..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power)]))
            .chain([1 << 63])
    }

    #[test]
    fn integers_match_itoa() {
        for number in numbers() {
            let (mut unsigned, mut signed) = (Vec::new(), Vec::new());
            push_u64(&mut unsigned, number);
            push_i64(&mut signed, number as i64);
            assert_eq!(unsigned, itoa::Buffer::new().format(number).as_bytes());
            assert_eq!(signed, itoa::Buffer::new().format(number as i64).as_bytes());
        }
    }

    #[test]
    fn floats_match_ryu() {
        for (number, places) in numbers().zip((0..11).cycle()) {
            let decimal = number as f64 / 10u64.pow(places) as f64;
            let ties = number as f64 / 1024.0;
            for value in [decimal, -decimal.next_up(), -decimal, ties, f64::from_bits(number >> 2)]
            {
                for push in [push_f64, push_without_zmij] {
                    let mut out = Vec::new();
                    push(&mut out, value);
                    assert_eq!(str::from_utf8(&out), Ok(ryu::Buffer::new().format(value)));
                }
            }
        }
    }
}
