//! Laws of writing any value.

use arbitrary::Unstructured;
use notations::{
    ErrorKind, Format, Keys, NonFinite, ReadOptions, Value, WriteOptions, from_value, to_value,
};

use super::compare::{assert_exact, numerically_same};
use super::generate::{self, Kinds, Typed, pick};
use super::reading::{is_written_back, layout, layouts};

pub fn values_round_trip(format: Format, bytes: &[u8]) {
    let Ok(value) = generate::value(&mut Unstructured::new(bytes), Kinds::of(format), 3) else {
        return;
    };
    is_written_back(format, &value, &layout(format, bytes));
}

pub fn values_survive_sorting_and_copying(format: Format, bytes: &[u8]) {
    let Ok(value) = generate::value(&mut Unstructured::new(bytes), Kinds::of(format), 3) else {
        return;
    };
    assert_exact(&from_value(to_value(&value).unwrap()).unwrap(), &value, bytes);
    let sorted = WriteOptions::new().pretty(true).sort_keys(true).to_vec(format, &value);
    if let (Ok(text), false) = (sorted, format == Format::Djon) {
        assert_eq!(ReadOptions::new().from_slice::<Value>(format, &text).unwrap(), value);
    }
}

/// Any value of edn's is rejected by a format, or is written as text that reads, alike to a writer.
pub fn options_and_writers_keep_the_value(format: Format, bytes: &[u8]) {
    let source = &mut Unstructured::new(bytes);
    let Ok([strict, spells, sorts, has_keywords]) = source.arbitrary::<[bool; 4]>() else { return };
    let Ok(value) = generate::value(source, Kinds::Edn, 3) else { return };
    let options = (layout(format, bytes).strict(strict).spell_keys(spells).sort_keys(sorts))
        .keys(*pick(&[Keys::Natural, Keys::Keywords, Keys::Strings], bytes, "keys"))
        .non_finite(*pick(&[NonFinite::Null, NonFinite::String, NonFinite::Error], bytes, "NaN"))
        .keyword_values(if has_keywords { &["a", "key"] } else { &[] });
    let mut piped = Vec::new();
    match (options.to_vec(format, &value), options.to_writer(format, &mut piped, &value)) {
        (Ok(text), Ok(())) => {
            assert_eq!(text, piped);
            let read = ReadOptions::new().from_slice::<Value>(format, &text);
            read.unwrap_or_else(|error| panic!("{error:#}\nin {}", text.escape_ascii()));
        }
        (Err(error), Err(_)) => {
            assert!(matches!(error.kind(), ErrorKind::Unsupported | ErrorKind::Duplicate))
        }
        results => panic!("{results:?}"),
    }
}

/// The value is large enough to be passed on in pieces, which end wherever its parts make them.
pub fn a_writer_gets_the_same_text(bytes: &[u8]) {
    for &format in Format::ALL {
        let source = &mut Unstructured::new(bytes);
        let parts =
            Vec::from_iter((0..8).flat_map(|_| generate::value(source, Kinds::of(format), 3)));
        let size = WriteOptions::new().to_vec(format, &parts).unwrap().len();
        let rows = Value::from_iter(parts.into_iter().cycle().take(8 * 300_000 / size));
        let numbers = Value::from_iter((0..40_000).map(|n| Value::from(n * n % 10_007 - 99)));
        let value = notations::value!({"a": {"a key that leaves little room on its line": numbers, "rows": rows}, "z": [[1, 2]]});
        for options in layouts(format) {
            let (options, mut text) =
                (options.sort_keys(bytes.len().is_multiple_of(5)), Vec::new());
            options.to_writer(format, &mut text, &value).unwrap();
            assert!(text == options.to_vec(format, &value).unwrap(), "{format}, {options:?}");
        }
    }
}

pub fn typed_values_round_trip(format: Format, bytes: &[u8]) {
    let Ok(typed) = Unstructured::new(bytes).arbitrary::<Typed>() else { return };
    let text = match layout(format, bytes).to_vec(format, &typed) {
        Ok(text) => text,
        // Jevko has no empty keys, and none with whitespace at an end.
        Err(error) => {
            return assert_eq!(
                (format, error.kind(), error.path()),
                (Format::Jevko, ErrorKind::Unsupported, "by_text")
            );
        }
    };
    let read = match *pick(&["text", "text and value", "value"], bytes, "way") {
        // Untyped, all of Jevko is text.
        "text and value" if format != Format::Jevko => {
            ReadOptions::new().from_slice(format, &text).and_then(from_value)
        }
        "value" => to_value(&typed).and_then(from_value),
        _ => ReadOptions::new().from_slice(format, &text),
    };
    assert_eq!(read.as_ref().ok(), Some(&typed), "{read:?} in {}", text.escape_ascii());
}

pub fn json_crosses_formats(first: Format, bytes: &[u8]) {
    let Ok(value) = generate::value(&mut Unstructured::new(bytes), Kinds::Json, 3) else { return };
    if first == Format::Jevko {
        return super::reading::json_reads_alike_everywhere(
            &notations::json::to_vec_pretty(&value).unwrap(),
        );
    }
    let through = |value: &Value, format| -> Value {
        let text = layout(format, bytes).to_vec(format, value).unwrap();
        ReadOptions::new().from_slice(format, &text).unwrap()
    };
    let second = *pick(&[Format::Edn, Format::Djed, Format::Djon, Format::Jigson], bytes, "second");
    let back = through(&through(&through(&value, first), second), Format::Json);
    assert!(numerically_same(&back, &value), "{value} came through {first} and {second} as {back}");
}
