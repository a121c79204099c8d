//! Writing to an `io::Write`, and the options of layout.

use std::io::{self, Write};

use notations::{ErrorKind, Format, ReadOptions, Value, WriteOptions, value};
use serde::ser::SerializeSeq;
use serde::{Serialize, Serializer};

/// Takes that many writes, fails once, and then takes all.
struct Faltering(usize);

impl Write for Faltering {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.wrapping_sub(1);
        if self.0 == usize::MAX { Err(io::ErrorKind::StorageFull.into()) } else { Ok(bytes.len()) }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

struct Endless;

impl Serialize for Endless {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(std::iter::repeat("on and on"))
    }
}

/// Goes on after an error.
struct Heedless;

impl Serialize for Heedless {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut seq = serializer.serialize_seq(None)?;
        (0..50_000).for_each(|_| drop(seq.serialize_element("word")));
        seq.end()
    }
}

#[test]
fn a_writer_s_failure_stops_the_value_and_is_never_lost() {
    for (&format, pretty) in Format::ALL.iter().flat_map(|it| [(it, false), (it, true)]) {
        let options = WriteOptions::new().pretty(pretty);
        let results = [
            options.to_writer(format, Faltering(0), &[1]),
            options.to_writer(format, Faltering(2), &[Endless]),
            options.to_writer(format, Faltering(1), &Heedless),
        ];
        for error in results.map(Result::unwrap_err) {
            assert_eq!((error.kind(), error.path()), (ErrorKind::Io, ""));
            assert_eq!(error.io_error().unwrap().kind(), io::ErrorKind::StorageFull);
        }
    }
}

struct Pairs(Vec<(&'static str, Vec<u32>)>);

impl Serialize for Pairs {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|(key, value)| (key, value)))
    }
}

#[test]
fn a_repeated_key_never_reaches_the_writer() {
    let pairs = Pairs(vec![("twin", (0..50_000).collect()); 2]);
    for &format in Format::ALL {
        let mut text = Vec::new();
        let error = WriteOptions::new().to_writer(format, &mut text, &pairs).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Duplicate);
        assert_eq!(String::from_utf8(text).unwrap().matches("twin").count(), 1, "{format}");
    }
}

#[test]
fn a_long_run_of_numbers_that_ends_in_something_else_differs_only_in_whitespace() {
    let value =
        Value::from_iter((0..60_000).map(|n| Value::from(-n)).chain([value!([[1], 2]), 3.into()]));
    for format in [Format::Edn, Format::Jigson] {
        let mut text = Vec::new();
        WriteOptions::new().pretty(true).to_writer(format, &mut text, &value).unwrap();
        assert_eq!(ReadOptions::new().from_slice::<Value>(format, &text).unwrap(), value);
    }
}

#[test]
fn indent_and_width_lay_out_each_format() {
    let value = value!({"a": {"b": "x", "c": [1, 2]}});
    let pretty = WriteOptions::new().pretty(true);
    let cases = [
        (
            Format::Json,
            pretty.clone().indent(1),
            "{\n \"a\": {\n  \"b\": \"x\",\n  \"c\": [\n   1,\n   2\n  ]\n }\n}",
        ),
        (Format::Djed, pretty.clone().indent(1), "a [\n b [x]\n c [\n  [1]\n  [2]\n ]\n]\n"),
        (Format::Jevko, pretty.clone().indent(0), "a [\nb [x]\nc [\n[1]\n[2]\n]\n]\n"),
        (Format::Jigson, pretty.clone().indent(3), "a = {\n   b = \"x\"\n   c = [ 1 2 ]\n}\n"),
        // A naked string needs the next line to be indented.
        (Format::Djon, pretty.clone().indent(0), "{\na = {\nb = \"x\"\nc = [ 1 2 ]\n}\n}"),
        (
            Format::Djon,
            pretty.clone().width(9),
            "{\n  a = {\n    b = x\n    c = [\n      1\n      2\n    ]\n  }\n}",
        ),
        (Format::Edn, pretty.clone().width(20), "{\"a\" {\"b\" \"x\"\n      \"c\" [1 2]}}"),
        (Format::Edn, pretty.clone().width(usize::MAX), "{\"a\" {\"b\" \"x\" \"c\" [1 2]}}"),
    ];
    for (format, options, text) in cases {
        assert_eq!(options.to_string(format, &value).unwrap(), text);
    }
}

#[test]
fn a_sorted_set_is_laid_out_as_a_sequence_in_that_order() {
    use std::collections::HashSet;

    use notations::Style;

    fn check<T: Serialize + Clone + Eq + std::hash::Hash>(sorted: &[T]) {
        let set = HashSet::<T>::from_iter(sorted.iter().cloned());
        for style in [Style::Slip, Style::Light, Style::Treble, Style::Single] {
            for (format, width) in [(Format::Jigson, 80), (Format::Djon, 80), (Format::Djon, 9)] {
                let options = WriteOptions::new().pretty(true).style(style).width(width);
                let expected = options.to_string(format, &[sorted]).unwrap();
                assert_eq!(options.sort_keys(true).to_string(format, &[&set]).unwrap(), expected);
            }
        }
    }

    #[derive(Serialize, Clone, PartialEq, Eq, Hash)]
    #[serde(untagged)]
    enum Item {
        Number(i8),
        Pair(u8, u8),
    }
    check::<u8>(&[]);
    check(&[-30, -2, 1, 400]);
    check(&["a b", "c", "d"]);
    check(&[Item::Number(-3), Item::Number(-2), Item::Pair(1, 2), Item::Pair(3, 4)]);
}

#[test]
fn sort_keys_sorts_the_set_of_a_value_in_every_format() {
    let set: notations::Value = "#{10 9 -1 2}".parse().unwrap();
    for &format in Format::ALL {
        let text = WriteOptions::new().sort_keys(true).to_string(format, &set).unwrap();
        let read: Vec<i8> = notations::ReadOptions::new().from_str(format, &text).unwrap();
        assert_eq!(read, [-1, 2, 9, 10], "{format}");
    }
}
