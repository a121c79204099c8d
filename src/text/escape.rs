//! Parsing and writing backslash escapes.

use alloc::string::String;
use alloc::vec::Vec;

use super::scan::ByteSet;
pub(crate) use super::scan::push_between;

/// The bytes that must be escaped in a JSON string.
pub(crate) const JSON_SPECIAL: ByteSet<3> =
    ByteSet::ranges([(b'"', b'"'), (b'\\', b'\\'), (0, 0x1F)]);

/// Returns the control character that `letter` denotes after a backslash.
#[inline]
pub(crate) fn control(letter: u8) -> Option<u8> {
    match letter {
        b'b' => Some(0x08),
        b'f' => Some(0x0C),
        b'n' => Some(b'\n'),
        b'r' => Some(b'\r'),
        b't' => Some(b'\t'),
        _ => None,
    }
}

/// Maps the character after a backslash to the byte that it denotes, or to zero. It has only the
/// escapes that all formats with backslashes share.
pub(crate) const COMMON: [u8; 256] = {
    let mut table = [0; 256];
    (table[b'"' as usize], table[b'\\' as usize]) = (b'"', b'\\');
    (table[b'n' as usize], table[b'r' as usize], table[b't' as usize]) = (b'\n', b'\r', b'\t');
    table
};

/// Returns the value of exactly `count` hex digits at `at`.
pub(crate) fn hex(bytes: &[u8], at: usize, count: usize) -> Option<u32> {
    let mut digits = bytes.get(at..at + count)?.iter();
    digits.try_fold(0, |sum, &digit| Some(sum << 4 | char::from(digit).to_digit(16)?))
}

/// Returns the character of a surrogate pair, if `high` is its first half and a `\uXXXX` at `at` is
/// its second.
pub(crate) fn pair(high: u32, bytes: &[u8], at: usize) -> Option<char> {
    let low = hex(bytes, at + 2, 4).filter(|_| bytes[at..].starts_with(b"\\u"))?;
    let halves = (0xD800..0xDC00).contains(&high) && (0xDC00..0xE000).contains(&low);
    char::from_u32(halves.then(|| 0x10000 + ((high & 0x3FF) << 10 | low & 0x3FF))?)
}

/// Parses the `\uXXXX` at `at`, or a surrogate pair of them. Returns the character and its end.
pub(crate) fn unicode(bytes: &[u8], at: usize) -> Result<(char, usize), &'static str> {
    let unit = hex(bytes, at + 2, 4).ok_or("`\\u` needs four hex digits")?;
    match char::from_u32(unit) {
        Some(c) => Ok((c, at + 6)),
        None => pair(unit, bytes, at + 6)
            .map(|c| (c, at + 12))
            .ok_or("this escape is half of a surrogate pair, without the other half"),
    }
}

/// Parses the JSON escape at `at`. Returns the character and its end.
#[inline]
pub(crate) fn json(bytes: &[u8], at: usize) -> Result<(char, usize), &'static str> {
    match bytes.get(at + 1).copied().unwrap_or(0) {
        b'u' => unicode(bytes, at),
        byte @ (b'"' | b'\\' | b'/') => Ok((byte.into(), at + 2)),
        letter => control(letter).map(|byte| (byte.into(), at + 2)).ok_or(UNKNOWN),
    }
}

pub(crate) const UNKNOWN: &str = "unknown escape; a backslash itself is written `\\\\`";

/// The inverse of [`COMMON`]: maps a byte to the character that follows its backslash, or to zero.
const LETTERS: [u8; 256] = {
    let (mut table, mut letter) = ([0; 256], 0);
    while letter < COMMON.len() {
        if COMMON[letter] != 0 {
            table[COMMON[letter] as usize] = letter as u8;
        }
        letter += 1;
    }
    table
};

/// Appends `text` in double quotes, escaping the bytes of `special`.
///
/// For a byte that has no common escape, `other` is called with the text from that byte on. It
/// writes the escape, and returns how many bytes it consumed.
#[inline(always)]
pub(crate) fn push_quoted<const N: usize>(
    out: &mut Vec<u8>,
    text: &[u8],
    special: ByteSet<N>,
    other: fn(&mut Vec<u8>, &[u8]) -> usize,
) {
    out.push(b'"');
    let mut at = 0;
    loop {
        at = special.push_until(out, text, at);
        let Some(&byte) = text.get(at) else { return out.push(b'"') };
        at += match LETTERS[usize::from(byte)] {
            0 => other(out, &text[at..]),
            letter => {
                out.extend_from_slice(&[b'\\', letter]);
                1
            }
        };
    }
}

/// Appends `text` as a JSON string.
#[inline(never)]
pub(crate) fn push_json(out: &mut Vec<u8>, text: &str) {
    push_quoted(out, text.as_bytes(), JSON_SPECIAL, |out, rest| {
        match rest[0] {
            0x08 => out.extend_from_slice(b"\\b"),
            0x0C => out.extend_from_slice(b"\\f"),
            byte => push_code(out, byte, b"0123456789abcdef"),
        }
        1
    });
}

/// Appends the `\u` escape of a control character.
pub(crate) fn push_code(out: &mut Vec<u8>, byte: u8, hex: &[u8; 16]) {
    let (high, low) = (hex[usize::from(byte >> 4)], hex[usize::from(byte & 15)]);
    out.extend_from_slice(&[b'\\', b'u', b'0', b'0', high, low]);
}

/// Returns `text` as a JSON string.
pub(crate) fn to_json(text: &str) -> String {
    let mut quoted = Vec::new();
    push_json(&mut quoted, text);
    String::from_utf8_lossy(&quoted).into_owned()
}

pub(crate) const RAW_CONTROL: &str = "a control character in a string must be written as an escape";

/// Decodes the `%20` escapes of a URI.
#[cfg(any(feature = "schemars-1", feature = "cli"))]
pub(crate) fn percent_decode(text: &str) -> Vec<u8> {
    let mut parts = text.split('%');
    let mut bytes = Vec::from(parts.next().unwrap_or_default());
    for part in parts {
        match part.get(..2).and_then(|digits| u8::from_str_radix(digits, 16).ok()) {
            Some(byte) => bytes.extend([byte].iter().chain(&part.as_bytes()[2..])),
            None => bytes.extend(b"%".iter().chain(part.as_bytes())),
        }
    }
    bytes
}
