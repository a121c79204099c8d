//! serde's data model, in every format. A format joins by its line at the end.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;

use notations::{ErrorKind, Format, ReadOptions, Result, Spanned, Value, WriteOptions, value};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

fn options() -> ReadOptions {
    ReadOptions::new().infer_scalars(true)
}

fn write(format: Format, value: &impl Serialize) -> String {
    WriteOptions::new().pretty(true).to_string(format, value).unwrap()
}

/// Writes one type, and reads another.
fn recast<T: DeserializeOwned>(format: Format, value: &impl Serialize) -> Result<T> {
    options().from_str(format, &write(format, value))
}

#[track_caller]
fn round_trips<T: Serialize + DeserializeOwned + PartialEq + Debug>(format: Format, value: T) {
    for pretty in [false, true] {
        let text = WriteOptions::new().pretty(pretty).to_vec(format, &value).unwrap();
        assert_eq!(
            options().from_slice::<T>(format, &text).unwrap(),
            value,
            "in {}",
            text.escape_ascii()
        );
    }
}

#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug, Clone)]
enum Shape {
    Point,
    Circle(u8),
    Line(u8, u8),
    Box { width: u8 },
}

#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug)]
struct Id(u8);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Server {
    host: String,
    port: u16,
}

fn integers_are_exact_to_128_bits(format: Format) {
    round_trips(format, (u128::MAX, i128::MIN, u64::MAX, i64::MIN, 0u8, -1i8));
    assert_eq!(recast::<u8>(format, &256).unwrap_err().kind(), ErrorKind::InvalidValue);
    assert_eq!(recast::<u64>(format, &u128::MAX).unwrap_err().kind(), ErrorKind::InvalidValue);
    assert!(recast::<u32>(format, &-1).is_err() && recast::<u32>(format, &1.5).is_err());
}

fn floats_come_back_bit_for_bit(format: Format) {
    for float in [0.1, -0.0, 1.0, 1e300, 5e-324, f64::MAX, 1.2345678901234568e19] {
        assert_eq!(recast::<f64>(format, &float).unwrap().to_bits(), float.to_bits());
    }
    assert_eq!(write(format, &0.3f32).trim(), "0.3");
    round_trips(format, [f32::MAX, 7.038_531e-26, f32::MIN_POSITIVE]);
    // DJON has one type of number.
    assert_eq!(
        recast::<Value>(format, &1.0).unwrap().as_number().unwrap().is_float(),
        format != Format::Djon
    );
}

fn options_units_and_newtypes(format: Format) {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Unit;
    round_trips(
        format,
        (None::<u8>, Some(1), (), Unit, Id(7), Some(String::new()), Some(Vec::<u8>::new())),
    );
    round_trips(format, None::<String>);
}

fn text_of_any_kind(format: Format) {
    for text in ["", " ", "null", "1", "a\r\nb", "\"'`[]{}\\", "é😀\0", " edge ", "// x", "seq"]
    {
        round_trips(format, text.to_owned());
        round_trips(format, vec![text.to_owned(); 2]);
    }
    round_trips(format, ['a', '\n', '😀', ' ']);
    round_trips(format, (ByteBuf::from(b"\xFF\0`"), ByteBuf::new(), vec![1u8, 255]));
}

fn plain_strings_are_borrowed(format: Format) {
    #[derive(Deserialize)]
    struct Row<'a> {
        host: &'a str,
        #[serde(borrow)]
        note: Cow<'a, str>,
    }
    let text = write(format, &value!({"host": "alpha", "note": "two words"}));
    let row: Row<'_> = options().from_str(format, &text).unwrap();
    assert!(text.as_bytes().as_ptr_range().contains(&row.host.as_ptr()));
    assert!(matches!(row.note, Cow::Borrowed("two words")));
}

fn an_escape_that_prevents_borrowing_names_the_cure(format: Format) {
    let text = write(format, &["\u{1}]"]);
    let error = options().from_str::<Vec<&str>>(format, &text).unwrap_err();
    assert!(error.hint().unwrap().contains("`Cow` or `String`"), "{error:#}");
}

fn a_tuple_of_the_wrong_length_is_an_error(format: Format) {
    for items in [&[1][..], &[1, 2, 3]] {
        assert_eq!(
            recast::<(u8, u8)>(format, &items).unwrap_err().kind(),
            ErrorKind::InvalidLength
        );
    }
}

fn keys_of_every_scalar_type(format: Format) {
    round_trips(format, BTreeMap::from([(-1, 'a'), (2, 'b')]));
    round_trips(format, BTreeMap::from([(true, 1), (false, 0)]));
    round_trips(format, BTreeMap::from([('x', 1)]));
    round_trips(format, BTreeMap::from([(Id(1), 1)]));
    round_trips(format, BTreeMap::from([(Shape::Point, u128::MAX)]));
    round_trips(format, BTreeMap::<String, u8>::new());
    let compound = WriteOptions::new().to_string(format, &BTreeMap::from([((1, 2), 3)]));
    assert_eq!(compound.is_ok(), format == Format::Edn);
}

fn enums_in_every_representation(format: Format) {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "type")]
    enum Internal {
        A { shape: Shape },
        B,
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(tag = "type", content = "with")]
    enum Adjacent {
        A(u8, u8),
        B,
    }
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    #[serde(untagged)]
    enum Untagged {
        Number(u8),
        Server(Server),
        Shape(Shape),
    }
    round_trips(
        format,
        vec![Shape::Point, Shape::Circle(1), Shape::Line(1, 2), Shape::Box { width: 3 }],
    );
    round_trips(
        format,
        (Internal::A { shape: Shape::Circle(1) }, Internal::B, Adjacent::A(1, 2), Adjacent::B),
    );
    let server = Server { host: "a".into(), port: 1 };
    round_trips(
        format,
        vec![Untagged::Number(1), Untagged::Server(server), Untagged::Shape(Shape::Line(1, 2))],
    );
    assert_eq!(
        recast::<Shape>(format, &value!({"Circle": 1, "Point": 2})).unwrap_err().kind(),
        ErrorKind::InvalidLength
    );
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Flat<T> {
    name: String,
    #[serde(flatten)]
    rest: T,
}

fn flatten_holds_enums_bytes_and_spanned_values(format: Format) {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Rest {
        shape: Shape,
        bytes: ByteBuf,
        port: Spanned<u16>,
    }
    let rest =
        Rest { shape: Shape::Box { width: 2 }, bytes: ByteBuf::from([255, 1]), port: 80.into() };
    let flat = Flat { name: "a".into(), rest };
    assert_eq!(recast::<Flat<Rest>>(format, &flat).unwrap().rest.port.span(), None);
    round_trips(format, flat);
}

fn an_error_under_flatten_points_at_its_value(format: Format) {
    let text = write(format, &value!({"name": "n", "host": "h", "port": "eighty"}));
    let error = options().from_str::<Flat<Server>>(format, &text).unwrap_err();
    assert_eq!((error.path(), text[error.span().unwrap()].trim_matches('"')), ("port", "eighty"));
}

fn flatten_cannot_write_a_key_twice(format: Format) {
    let flat = Flat { name: "a".into(), rest: BTreeMap::from([("name", 1)]) };
    assert_eq!(
        WriteOptions::new().to_string(format, &flat).unwrap_err().kind(),
        ErrorKind::Duplicate
    );
}

fn a_missing_field_points_at_its_map(format: Format) {
    let text = write(format, &value!({"servers": [{"host": "a", "port": 1}, {"host": "b"}]}));
    let error = options().from_str::<BTreeMap<String, Vec<Server>>>(format, &text).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::MissingField, "servers[1]"));
    let map = &text[error.span().unwrap()];
    assert!(
        map.starts_with(['{', '['])
            && map.ends_with(['}', ']'])
            && map.contains('b')
            && !map.contains("port"),
        "{map}"
    );
}

fn a_users_own_error_has_a_place_and_a_path(format: Format) {
    let text = write(format, &value!({"peers": ["10.0.0.1", "nowhere"]}));
    let error =
        options().from_str::<BTreeMap<String, Vec<std::net::Ipv4Addr>>>(format, &text).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::Custom, "peers[1]"));
    assert_eq!(text[error.span().unwrap()].trim_matches('"'), "nowhere");
}

fn repeated_keys_are_rejected_or_the_last_wins(format: Format) {
    let text =
        write(format, &value!({"host": "a", "PORT": "wrong", "port": 2})).replace("PORT", "port");
    let results = [
        options().from_str::<Server>(format, &text),
        options().from_str(format, &text).and_then(notations::from_value),
    ];
    for result in results {
        match format {
            Format::Djon | Format::Jigson | Format::Json => assert_eq!(result.unwrap().port, 2),
            _ => assert!(result.is_err()),
        }
    }
    let text = text.replace("\"wrong\"", "1").replace("wrong", "1");
    if let Err(error) = options().from_str::<Server>(format, &text) {
        assert!(
            error.kind() == ErrorKind::Duplicate && error.to_string().contains("first given at"),
            "{error}"
        );
    }
}

/// After a few such maps the reader stops guessing their keys for a while.
fn a_repeat_is_found_among_many_maps_with_keys_out_of_order(format: Format) {
    for index in 0..50 {
        let mut maps = vec![value!({"port": 1, "host": "a"}); 50];
        maps[index]["PORT"] = value!(2);
        let text = write(format, &maps).replace("PORT", "port");
        let result = options().from_str::<Vec<Server>>(format, &text);
        if let Format::Djon | Format::Jigson | Format::Json = format {
            let ports = result.unwrap().into_iter().map(|server| server.port);
            assert!(ports.eq((0..50).map(|at| if at == index { 2 } else { 1 })));
        } else {
            let error = result.unwrap_err();
            assert_eq!(error.kind(), ErrorKind::Duplicate);
            assert!(error.path().starts_with(&format!("[{index}]")), "{error}");
        }
    }
}

fn spanned_gives_the_place_of_keys_and_values(format: Format) {
    let text = write(format, &value!({"né": 1, "port": 8080}));
    let map: BTreeMap<Spanned<String>, Spanned<u16>> = options().from_str(format, &text).unwrap();
    let (key, value) = map.get_key_value("port").unwrap();
    assert_eq!(
        (text[key.span().unwrap()].trim_matches('"'), &text[value.span().unwrap()]),
        ("port", "8080")
    );
    let before = &text[..value.span().unwrap().start];
    let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
    assert_eq!(
        (value.line(), value.column()),
        (Some(before.matches('\n').count() + 1), Some(column))
    );
}

fn sorting_makes_hash_maps_repeatable(format: Format) {
    let sorted = WriteOptions::new().sort_keys(true).pretty(true);
    let entries = (-20..20).map(|number| (number, BTreeSet::from([number, 1])));
    let text = sorted.to_string(format, &HashMap::<_, _>::from_iter(entries.clone())).unwrap();
    assert_eq!(text, write(format, &BTreeMap::from_iter(entries)));
}

fn a_reader_is_read_in_large_pieces(format: Format) {
    struct Counting<'a>(&'a [u8], &'a mut usize);
    impl std::io::Read for Counting<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            *self.1 += 1;
            self.0.read(buffer)
        }
    }
    let (text, mut reads) = (write(format, &vec![1_000_000; 20_000]), 0);
    let items: Vec<u32> =
        options().from_reader(format, Counting(text.as_bytes(), &mut reads)).unwrap();
    assert!(items.len() == 20_000 && reads < 20, "{reads} reads");
}

fn a_byte_order_mark_is_skipped_or_named(format: Format) {
    match options().from_str::<Vec<u8>>(format, &format!("\u{FEFF}{}", write(format, &[1]))) {
        Ok(items) => assert!(items == [1] && format != Format::Djon),
        Err(error) => {
            assert!(format == Format::Djon && error.message().contains("byte-order mark"))
        }
    }
}

macro_rules! suite {
    ($module:ident, $format:expr) => {
        mod $module {
            use super::*;
            use notations::$module::{Deserializer, Serializer};

            suite!(@each $format;
                integers_are_exact_to_128_bits floats_come_back_bit_for_bit options_units_and_newtypes text_of_any_kind
                plain_strings_are_borrowed an_escape_that_prevents_borrowing_names_the_cure
                a_tuple_of_the_wrong_length_is_an_error keys_of_every_scalar_type enums_in_every_representation
                flatten_holds_enums_bytes_and_spanned_values an_error_under_flatten_points_at_its_value
                flatten_cannot_write_a_key_twice a_missing_field_points_at_its_map a_users_own_error_has_a_place_and_a_path
                repeated_keys_are_rejected_or_the_last_wins spanned_gives_the_place_of_keys_and_values
                a_repeat_is_found_among_many_maps_with_keys_out_of_order
                sorting_makes_hash_maps_repeatable a_reader_is_read_in_large_pieces a_byte_order_mark_is_skipped_or_named
            );

            #[test]
            fn works_with_serde_transcode() {
                let json = r#"{"a":["x",{"b":"y"}]}"#;
                let (mut ours, mut back) = (Vec::new(), Vec::new());
                serde_transcode::transcode(&mut serde_json::Deserializer::from_str(json), &mut Serializer::pretty(&mut ours)).unwrap();
                serde_transcode::transcode(&mut Deserializer::from_slice(&ours), &mut serde_json::Serializer::new(&mut back)).unwrap();
                assert_eq!(back, json.as_bytes());
            }

            #[test]
            fn works_with_serde_ignored_and_serde_path_to_error() {
                let (text, mut unused) = (write($format, &value!([{"host": "a", "colour": [1], "port": 1}])), Vec::new());
                let _: Vec<Server> = serde_ignored::deserialize(&mut Deserializer::from_str(&text), |path| unused.push(path.to_string())).unwrap();
                assert_eq!(unused, ["0.colour"]);
                let error = serde_path_to_error::deserialize::<_, Vec<BTreeMap<String, String>>>(&mut Deserializer::from_str(&text));
                assert_eq!(error.unwrap_err().path().to_string(), "[0].colour");
                let unwritable = [BTreeMap::from([("path", std::sync::Mutex::new(1))])];
                let _ = std::panic::catch_unwind(|| { let _held = unwritable[0]["path"].lock(); std::panic::resume_unwind(Box::new(())) });
                let error = serde_path_to_error::serialize(&unwritable, &mut Serializer::new(Vec::new()));
                assert_eq!(error.unwrap_err().path().to_string(), "[0].path");
            }
        }
    };
    (@each $format:expr; $($test:ident)*) => {$(
        #[test]
        fn $test() {
            super::$test($format);
        }
    )*};
}

suite!(edn, Format::Edn);
suite!(djed, Format::Djed);
suite!(djon, Format::Djon);
suite!(jigson, Format::Jigson);
suite!(jevko, Format::Jevko);
suite!(json, Format::Json);
