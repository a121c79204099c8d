//! Validating and normalizing the strings of edn's two built-in tags, `#inst` and `#uuid`.

use alloc::string::String;

/// Returns a string that is the same for equal instants, or `None` if `text` is not an RFC 3339
/// timestamp. Unless `strict`, the timestamp may stop after any field, and may lack a time zone.
pub(crate) fn identity(text: &str, strict: bool) -> Option<String> {
    let (mut rest, offset) = match text.as_bytes() {
        [local @ .., b'Z' | b'z'] => (local, 0),
        [local @ .., sign @ (b'+' | b'-'), h1, h2, b':', m1, m2] => {
            let hours = number(&[*h1, *h2]).filter(|hours| *hours < 24)?;
            let minutes = number(&[*m1, *m2]).filter(|minutes| *minutes < 60)?;
            (local, (hours * 60 + minutes) * if *sign == b'-' { -1 } else { 1 })
        }
        _ if strict => return None,
        local => (local, 0),
    };
    let year = number(rest.split_off(..4)?)?;
    let mut field = |separator: u8, default: i64| match rest.split_off_first() {
        None => (!strict).then_some(default),
        Some(byte) if byte.eq_ignore_ascii_case(&separator) => number(rest.split_off(..2)?),
        Some(_) => None,
    };
    let (month, day) = (field(b'-', 1)?, field(b'-', 1)?);
    let (hour, minute, second) = (field(b'T', 0)?, field(b':', 0)?, field(b':', 0)?);
    let fraction = match rest {
        [] => rest,
        [b'.', digits @ ..] if !digits.is_empty() && digits.iter().all(u8::is_ascii_digit) => {
            &digits[..digits.iter().rposition(|&digit| digit != b'0').map_or(0, |at| at + 1)]
        }
        _ => return None,
    };
    let utc = (days(year, month, day)? * 24 + hour) * 60 + minute - offset;
    let leap_second = second == 60 && (minute == 59 || utc.rem_euclid(60) == 59);
    let valid = hour < 24 && minute < 60 && (second < 60 || leap_second);
    valid.then(|| format!("{utc}:{second}.{}", fraction.escape_ascii()))
}

/// Fills in the missing fields and time zone of a valid timestamp, as Clojure does: `2020-05`
/// becomes `2020-05-01T00:00:00Z`. Returns `None` if nothing is missing.
pub(crate) fn completed(text: &str) -> Option<String> {
    const EARLIEST: &str = "0000-01-01T00:00:00";
    let (local, zone) = match text.as_bytes() {
        [.., b'Z' | b'z'] => text.split_at(text.len() - 1),
        [.., b'+' | b'-', _, _, b':', _, _] => text.split_at(text.len() - 6),
        _ => (text, ""),
    };
    let missing = EARLIEST.get(local.len()..).unwrap_or_default();
    (!missing.is_empty() || zone.is_empty())
        .then(|| [local, missing, if zone.is_empty() { "Z" } else { zone }].concat())
}

fn number(digits: &[u8]) -> Option<i64> {
    digits.iter().try_fold(0, |sum, digit| {
        digit.is_ascii_digit().then(|| sum * 10 + i64::from(digit - b'0'))
    })
}

/// Returns the number of days since the year 0, or `None` if there is no such date.
fn days(year: i64, month: i64, day: i64) -> Option<i64> {
    let leap = year % 4 == 0 && (year % 100 != 0 || year % 400 == 0);
    let lengths = [31, 28 + i64::from(leap), 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
    let (length, earlier) = lengths.get(..month as usize)?.split_last()?;
    let leap_days = (year + 3) / 4 - (year + 99) / 100 + (year + 399) / 400;
    (1..=*length).contains(&day).then(|| year * 365 + leap_days + earlier.iter().sum::<i64>() + day)
}

/// Returns `true` if `text` is a UUID in its canonical form, in upper or lower case.
pub(crate) fn is_uuid(text: &str) -> bool {
    text.len() == 36
        && text.bytes().enumerate().all(|(at, byte)| match at {
            8 | 13 | 18 | 23 => byte == b'-',
            _ => byte.is_ascii_hexdigit(),
        })
}
