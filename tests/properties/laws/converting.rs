//! The law of conversions.

use notations::{Converter, ErrorKind, Format, ReadOptions, Value};

use super::compare::assert_exact;
use super::reading::layouts;

/// A conversion writes what a `Value` would, and its comments stay comments.
pub fn comments_cross_formats(from: Format, text: &[u8]) {
    let read = ReadOptions::new().max_expansion(1 << 12);
    let Ok(value) = read.from_slice::<Value>(from, text) else { return };
    for to in [Format::Edn, Format::Djed, Format::Djon, Format::Jigson] {
        for write in layouts(to).into_iter().skip(1) {
            let convert = |comments| {
                Converter::new(from, to, &read, &write).comments(comments).document(text)
            };
            let (plain, commented) = match (convert(false), convert(true)) {
                (Ok(plain), Ok(commented)) => (plain, commented),
                (Err(error), Err(_))
                    if matches!(
                        error.kind(),
                        ErrorKind::Unsupported | ErrorKind::Duplicate | ErrorKind::Limit
                    ) =>
                {
                    continue;
                }
                other => panic!("{other:?}"),
            };
            let reread = |text: &[u8]| {
                read.from_slice::<Value>(to, text)
                    .unwrap_or_else(|error| panic!("{error:#}\nin {}", text.escape_ascii()))
            };
            assert_exact(&reread(&commented), &reread(&plain), &commented);
            assert_eq!(plain.trim_ascii_end(), write.to_vec(to, &value).unwrap().trim_ascii_end());
        }
    }
}
