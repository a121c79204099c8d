//! UTF-8 validation, with errors that name the likely encoding of invalid input.

use super::place::Position;
use super::{Error, ErrorKind, Result};

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

pub(crate) fn check(bytes: &[u8]) -> Result<&str> {
    simdutf8::compat::from_utf8(bytes).map_err(|error| {
        let at = error.valid_up_to();
        wide_encoding(bytes).unwrap_or_else(|| invalid_byte(bytes[at], at))
    })
}

/// Computes the line and column of `error` in `bytes`, which start at `origin`.
///
/// If the input looks like UTF-16 or UTF-32, returns an encoding error instead. ASCII text in those
/// encodings is valid UTF-8, and would otherwise fail with a confusing syntax error.
#[cold]
pub(crate) fn resolve(error: Error, bytes: &[u8], origin: Position) -> Error {
    let wide = wide_encoding(bytes).filter(|_| origin.offset == 0);
    wide.unwrap_or(error).resolve_from(bytes, origin)
}

pub(crate) fn invalid_byte(byte: u8, at: usize) -> Error {
    let message = format!("the text is not UTF-8: byte 0x{byte:02X} starts no character");
    Error::new(ErrorKind::Encoding, message)
        .with_span(at..at + 1)
        .with_hint(format!("it may be in a legacy code page such as Windows-1252; {SAVE_AS_UTF8}"))
}

/// Returns an error if the input starts like UTF-16 or UTF-32.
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
    Some(error.with_span(0..1).with_hint(SAVE_AS_UTF8))
}

/// Returns `true` if most of the first pairs of bytes are printable ASCII and a NUL, in the same
/// order.
fn has_alternate_nuls(bytes: &[u8]) -> bool {
    let pairs = bytes[..bytes.len().min(128)].as_chunks::<2>().0;
    let printable = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let ascii = |side: usize| {
        pairs.iter().filter(|pair| pair[1 - side] == 0 && printable(pair[side])).count()
    };
    pairs.len() >= 2 && ascii(0).max(ascii(1)) * 2 > pairs.len()
}
