//! The law of conversions.

use notations::{Converter, ErrorKind, Format, Value};

use super::compare::assert_exact;
use super::generate::pick;
use super::reading::{brisk, layouts};

/// A conversion writes what a `Value` would, and its comments stay comments.
pub fn comments_cross_formats(from: Format, text: &[u8]) {
    let read = brisk().max_expansion(1 << 12);
    let Ok(value) = read.from_slice::<Value>(from, text) else { return };
    let to = *pick(&[Format::Edn, Format::Djed, Format::Djon, Format::Jigson], text, "target");
    let write = pick(&layouts(to)[1..], text, "layout").clone();
    let convert =
        |comments| Converter::new(from, to, &read, &write).comments(comments).document(text);
    let is_rejection =
        |kind| matches!(kind, ErrorKind::Unsupported | ErrorKind::Duplicate | ErrorKind::Limit);
    let (plain, commented) = match (convert(false), convert(true)) {
        (Ok(plain), Ok(commented)) => (plain, commented),
        (Err(error), Err(_)) if is_rejection(error.kind()) => return,
        other => panic!("{other:?}"),
    };
    assert_eq!(plain.trim_ascii_end(), write.to_vec(to, &value).unwrap().trim_ascii_end());
    let reread = |text: &[u8]| {
        read.from_slice::<Value>(to, text)
            .unwrap_or_else(|error| panic!("{error:#}\nin {}", text.escape_ascii()))
    };
    let expected = reread(&plain);
    if commented != plain {
        assert_exact(&reread(&commented), &expected, &commented);
    }
}
