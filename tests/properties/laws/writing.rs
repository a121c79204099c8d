//! Laws of writing any value.

use arbitrary::Unstructured;
use notations::{ErrorKind, Format, ReadOptions, Value, WriteOptions, from_value, to_value};

use super::compare::{assert_exact, numerically_same};
use super::generate::{self, Kinds, Typed};
use super::reading::{is_written_back, layouts};

pub fn values_round_trip(bytes: &[u8]) {
    for &format in Format::ALL {
        let Ok(value) = generate::value(&mut Unstructured::new(bytes), Kinds::of(format), 3) else {
            continue;
        };
        is_written_back(format, &value);
        assert_exact(&to_value(&value).unwrap(), &value, bytes);
        assert_exact(&from_value(value.clone()).unwrap(), &value, bytes);
        let sorted = WriteOptions::new().pretty(true).sort_keys(true).to_vec(format, &value);
        if let (Ok(text), false) = (sorted, format == Format::Djon) {
            assert_eq!(ReadOptions::new().from_slice::<Value>(format, &text).unwrap(), value);
        }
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

pub fn typed_values_round_trip(bytes: &[u8]) {
    let Ok(typed) = Unstructured::new(bytes).arbitrary::<Typed>() else { return };
    assert_eq!(from_value::<Typed>(to_value(&typed).unwrap()).unwrap(), typed);
    for &format in Format::ALL {
        for options in layouts(format) {
            match options.to_vec(format, &typed) {
                Ok(text) => {
                    let read = ReadOptions::new().from_slice::<Typed>(format, &text);
                    assert_eq!(
                        read.map_err(|error| format!("{error:#}")).as_ref(),
                        Ok(&typed),
                        "in {}",
                        text.escape_ascii()
                    );
                    // Untyped, all of Jevko is text.
                    if format != Format::Jevko {
                        let value = ReadOptions::new().from_slice(format, &text).unwrap();
                        assert_eq!(
                            from_value::<Typed>(value).unwrap(),
                            typed,
                            "in {}",
                            text.escape_ascii()
                        );
                    }
                }
                // Jevko has no empty keys, and none with whitespace at an end.
                Err(error) => assert!(
                    format == Format::Jevko
                        && error.kind() == ErrorKind::Unsupported
                        && error.path() == "by_text"
                ),
            }
        }
    }
}

pub fn json_crosses_every_pair(bytes: &[u8]) {
    const FORMATS: [Format; 4] = [Format::Edn, Format::Djed, Format::Djon, Format::Jigson];
    let Ok(value) = generate::value(&mut Unstructured::new(bytes), Kinds::Json, 3) else { return };
    let through = |value: &Value, format| -> Value {
        let text = WriteOptions::new()
            .pretty(bytes.len().is_multiple_of(2))
            .to_vec(format, value)
            .unwrap();
        ReadOptions::new().from_slice(format, &text).unwrap()
    };
    for (first, second) in
        FORMATS.into_iter().flat_map(|first| FORMATS.map(|second| (first, second)))
    {
        let back = through(&through(&through(&value, first), second), Format::Json);
        assert!(
            numerically_same(&back, &value),
            "{value} came through {first} and {second} as {back}"
        );
    }
    super::json_reads_alike_everywhere(
        notations::json::to_string_pretty(&value).unwrap().as_bytes(),
    );
}
