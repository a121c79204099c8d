//! Detecting a file's encoding from its byte-order mark, and converting to and from UTF-8.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;
use crate::text::utf8::BOM;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// No byte-order mark. The bytes are used as they are.
    Plain,
    Utf8,
    Utf16Le,
    Utf16Be,
}

impl Encoding {
    /// Returns the encoding that the first four bytes declare. UTF-32 counts as `Plain`, and the
    /// reader rejects it later.
    pub(crate) fn of(bytes: &[u8], strict: bool) -> Self {
        match bytes {
            _ if strict => Self::Plain,
            [0xEF, 0xBB, 0xBF, ..] => Self::Utf8,
            [0xFF, 0xFE, 0, 0, ..] => Self::Plain,
            [0xFF, 0xFE, ..] => Self::Utf16Le,
            [0xFE, 0xFF, ..] => Self::Utf16Be,
            _ => Self::Plain,
        }
    }

    /// Returns the byte-order mark of this encoding.
    pub(crate) fn mark(self) -> &'static [u8] {
        match self {
            Self::Plain => &[],
            Self::Utf8 => BOM,
            Self::Utf16Le => &[0xFF, 0xFE],
            Self::Utf16Be => &[0xFE, 0xFF],
        }
    }

    pub(crate) fn is_utf16(self) -> bool {
        matches!(self, Self::Utf16Le | Self::Utf16Be)
    }

    /// Appends UTF-16 `bytes` to `text`, and returns how many bytes were decoded. It stops at the
    /// first code unit that is incomplete or an unpaired surrogate.
    pub(crate) fn decode_utf16(self, bytes: &[u8], text: &mut String) -> usize {
        let unit = if self == Self::Utf16Le { u16::from_le_bytes } else { u16::from_be_bytes };
        let chars = char::decode_utf16(bytes.as_chunks().0.iter().copied().map(unit));
        chars.map_while(Result::ok).inspect(|&c| text.push(c)).map(|c| 2 * c.len_utf16()).sum()
    }

    /// Returns `text` without the extra byte-order mark that [`ReadOptions::decode`] keeps in front
    /// of text that itself starts with U+FEFF.
    pub(crate) fn without_extra_bom(self, text: &[u8]) -> &[u8] {
        text.strip_prefix(BOM)
            .filter(|rest| self != Self::Plain && rest.starts_with(BOM))
            .unwrap_or(text)
    }

    /// Encodes `text` as the contents of a file, including the byte-order mark.
    pub(crate) fn encode(self, text: &[u8]) -> Vec<u8> {
        let (mut bytes, text) = (self.mark().to_vec(), self.without_extra_bom(text));
        if self.is_utf16() {
            let unit = if self == Self::Utf16Le { u16::to_le_bytes } else { u16::to_be_bytes };
            bytes.extend(String::from_utf8_lossy(text).encode_utf16().flat_map(unit));
        } else {
            bytes.extend_from_slice(text);
        }
        bytes
    }

    /// Creates the error for UTF-16 that becomes invalid after `length` bytes of decoded text.
    pub(crate) fn broken_utf16(length: usize) -> Error {
        Error::new(ErrorKind::Encoding, "the UTF-16 text holds half of a character")
            .with_span(length..length)
            .with_hint("save the file as UTF-8")
    }
}

impl ReadOptions {
    /// Returns a file's encoding, and its text as UTF-8 without the byte-order mark.
    ///
    /// If the text itself starts with U+FEFF, one mark is kept in front of it, because the reader
    /// skips one.
    pub(crate) fn decode<'a>(&self, bytes: &'a [u8]) -> Result<(Encoding, Cow<'a, [u8]>)> {
        let encoding = Encoding::of(bytes, self.strict);
        let body = &bytes[encoding.mark().len()..];
        if !encoding.is_utf16() {
            return Ok((encoding, if body.starts_with(BOM) { bytes } else { body }.into()));
        }
        let mut text = String::with_capacity(body.len() / 2);
        if encoding.decode_utf16(body, &mut text) < body.len() {
            return Err(self.present(Encoding::broken_utf16(text.len()).resolve(text.as_bytes())));
        }
        if text.starts_with('\u{FEFF}') {
            text.insert(0, '\u{FEFF}');
        }
        Ok((encoding, text.into_bytes().into()))
    }
}
