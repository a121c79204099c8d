//! Checking that input is UTF-8, and naming what it is when it is not.

use super::place::Position;
use super::{Error, ErrorKind, Result};

const CURE: &str = "save the file as UTF-8";

pub(crate) fn check(bytes: &[u8]) -> Result<&str> {
    simdutf8::compat::from_utf8(bytes).map_err(|fault| {
        let at = fault.valid_up_to();
        wide_encoding(bytes).unwrap_or_else(|| invalid_byte(bytes[at], at))
    })
}

/// Gives `error` its lines in `bytes`, which start at `origin`. UTF-16 that is all ASCII is valid
/// UTF-8 and fails only as nonsense, so that is named in its place.
#[cold]
pub(crate) fn resolve(error: Error, bytes: &[u8], origin: Position) -> Error {
    let wide = wide_encoding(bytes).filter(|_| origin.offset == 0);
    wide.unwrap_or(error).resolve_from(bytes, origin)
}

pub(crate) fn invalid_byte(byte: u8, at: usize) -> Error {
    let message = format!("the text is not UTF-8: byte 0x{byte:02X} starts no character");
    Error::new(ErrorKind::Encoding, message)
        .with_span(at..at + 1)
        .with_hint(format!("it may be in a legacy code page such as Windows-1252; {CURE}"))
}

/// The error for input that starts like UTF-16 or UTF-32.
pub(crate) fn wide_encoding(bytes: &[u8]) -> Option<Error> {
    let found = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => "is UTF-32",
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => "is UTF-16",
        [1..=0x7F, 0, 0, 0, 1..=0x7F, 0, 0, 0, ..] | [0, 0, 0, 1..=0x7F, 0, 0, 0, 1..=0x7F, ..] => {
            "looks like UTF-32 without a byte-order mark"
        }
        _ if has_alternate_nuls(bytes) => "looks like UTF-16 without a byte-order mark",
        _ => return None,
    };
    let error = Error::new(ErrorKind::Encoding, format!("the text {found}, not UTF-8"));
    Some(error.with_span(0..1).with_hint(CURE))
}

/// Whether most of the opening pairs of bytes are printable ASCII beside a NUL, all the same way
/// round.
fn has_alternate_nuls(bytes: &[u8]) -> bool {
    let pairs = bytes[..bytes.len().min(128)].as_chunks::<2>().0;
    let printable = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let ascii = |side: usize| {
        pairs.iter().filter(|pair| pair[1 - side] == 0 && printable(pair[side])).count()
    };
    pairs.len() >= 2 && ascii(0).max(ascii(1)) * 2 > pairs.len()
}
