//! Helpers for the byte-order mark, and for UTF-8 that is cut off inside a character.

/// The UTF-8 byte-order mark.
pub(crate) const BOM: &[u8] = b"\xEF\xBB\xBF";

/// Returns the offset at which the content starts, after any byte-order mark.
pub(crate) fn after_bom(bytes: &[u8]) -> usize {
    if bytes.starts_with(BOM) { BOM.len() } else { 0 }
}

/// Returns the longest prefix of `bytes` that is valid UTF-8, and `true` if the rest is invalid
/// rather than just incomplete.
pub(crate) fn valid_start(bytes: &[u8]) -> (&str, bool) {
    // The last character may be incomplete.
    let tail = bytes.iter().rev().take(3).position(|&byte| byte >= 0xC0).map_or(0, |back| back + 1);
    let is_cut = str::from_utf8(&bytes[bytes.len() - tail..])
        .is_err_and(|error| error.error_len().is_none());
    match simdutf8::basic::from_utf8(&bytes[..bytes.len() - if is_cut { tail } else { 0 }]) {
        Ok(text) => (text, false),
        Err(_) => (bytes.utf8_chunks().next().map_or("", |chunk| chunk.valid()), true),
    }
}
