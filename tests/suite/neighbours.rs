//! Living beside other crates, each of which is the real one here.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use bigdecimal::BigDecimal;
use notations::Format::{Djed, Djon, Edn, Jigson, Json};
use notations::{
    ErrorKind, Format, ReadOptions, Spanned, Value, WriteOptions, edn, from_value, json,
};
use rust_decimal::Decimal;
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::error_of;

fn read<T: DeserializeOwned>(format: Format, text: &str) -> T {
    ReadOptions::new().from_str(format, text).unwrap()
}

#[test]
fn decimal_types_get_every_digit() {
    for digits in ["12345678901234567.89", "0.10", "1.00000000000000000001", "-5"] {
        let exact = (Edn, format!("{digits}M"));
        for (format, text) in
            Format::ALL.iter().map(|&format| (format, digits.into())).chain([exact.clone()])
        {
            assert_eq!(read::<Decimal>(format, &text).to_string(), digits, "{format}");
            assert_eq!(
                read::<Option<BigDecimal>>(format, &text).unwrap().to_string(),
                digits,
                "{format}"
            );
        }
        assert_eq!(from_value::<Decimal>(read(Edn, &exact.1)).unwrap().to_string(), digits);
        let adapted: Decimal =
            serde_path_to_error::deserialize(&mut edn::Deserializer::from_str(&exact.1)).unwrap();
        assert_eq!(adapted.to_string(), digits);
    }
    assert_eq!(from_value::<BigDecimal>(0.1.into()).unwrap().to_string(), "0.1");
}

#[derive(Deserialize, PartialEq, Debug)]
struct Inner<T> {
    a: T,
}

#[derive(Deserialize, PartialEq, Debug)]
struct Flat<T> {
    #[serde(flatten)]
    inner: T,
}

#[test]
fn a_float_still_reads_a_decimal() {
    assert_eq!(read::<f64>(Edn, "19.90M"), 19.9);
    assert_eq!(read::<Flat<Inner<f64>>>(Edn, "{:a 19.90M}").inner.a, 19.9);
}

#[test]
fn a_wide_integer_under_flatten_passes_unless_it_would_be_rounded() {
    for (format, digits) in [Edn, Djed, Djon, Jigson, Json].into_iter().flat_map(|format| {
        ["100000000000000000000", "-100000000000000000001"].map(|digits| (format, digits))
    }) {
        let spelled = |json: String| {
            WriteOptions::new().to_string(format, &read::<Value>(Json, &json)).unwrap()
        };
        let (unknown, known) = (
            spelled(format!(r#"{{"a":1,"b":{digits}}}"#)),
            spelled(format!(r#"{{"a":{digits}}}"#)),
        );
        assert_eq!(read::<Flat<Inner<u8>>>(format, &unknown).inner.a, 1);
        assert_eq!(from_value::<Flat<Inner<u8>>>(read(format, &unknown)).unwrap().inner.a, 1);
        assert_eq!(
            read::<Flat<Inner<Value>>>(format, &known).inner.a.to_string(),
            format!("{digits}N")
        );
        if digits.ends_with('0') {
            assert_eq!(read::<Flat<Inner<f64>>>(format, &known).inner.a, 1e20);
        } else {
            let error = error_of::<Flat<Inner<f64>>>(format, &known);
            assert_eq!(error.path(), "a");
            assert!(
                error.message().contains("wider than") && error.hint().unwrap().contains("flatten"),
                "{error:#}"
            );
        }
        assert!(error_of::<Flat<Inner<i128>>>(format, &known).hint().unwrap().contains("flatten"));
        assert!(
            error_of::<Flat<Inner<String>>>(format, &known).hint().unwrap().contains("flatten")
        );
        assert_eq!(error_of::<Flat<Inner<bool>>>(format, &unknown).path(), "a");
    }
    let mut items =
        json::stream::<_, Flat<Inner<u8>>>(&br#"{"a":1,"b":100000000000000000001}"#[..]);
    assert_eq!(items.next().unwrap().unwrap().inner.a, 1);
}

#[test]
fn a_key_of_any_kind_can_be_transcoded() {
    let text = "{[1 2] 3 nil 4 {5 6} 7}";
    let mut serializer = edn::Serializer::new(Vec::new());
    serde_transcode::transcode(&mut edn::Deserializer::from_str(text), &mut serializer).unwrap();
    assert_eq!(serializer.into_inner(), text.as_bytes());
}

#[test]
fn spanned_leaves_no_trace_in_another_crates_paths() {
    type Config = Inner<Spanned<BTreeMap<String, Spanned<u8>>>>;
    let by_path = |text| {
        serde_path_to_error::deserialize::<_, Config>(&mut edn::Deserializer::from_str(text))
    };
    assert_eq!(by_path("{:a {:n :x}}").unwrap_err().path().to_string(), "a.n");

    let far = format!("{}{{:a {{:n 1}}}}", "\n".repeat(70_000));
    let n = by_path(&far).unwrap().a["n"];
    assert_eq!((n.line(), n.column(), n.span()), (Some(70_001), Some(9), Some(70_008..70_009)));
}

#[test]
fn an_error_under_erased_serde_has_its_true_place() {
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    #[allow(dead_code, reason = "only its errors are looked at")]
    struct Row {
        n: u8,
    }
    for fault in ["{:n \"x\"}", "{:n 300}", "{:m 1}", "{}", "{:n 1x}", "{:n 1 :n 2}", "{:n 1 ]}"] {
        let text = format!("{{:a [{{:n 1}}\n     {fault}]}}");
        let mut deserializer = edn::Deserializer::from_str(&text);
        let erased = &mut <dyn erased_serde::Deserializer<'_>>::erase(&mut deserializer);
        let error = erased_serde::deserialize::<Inner<Vec<Row>>>(erased).unwrap_err();
        assert_eq!(error.to_string(), error_of::<Inner<Vec<Row>>>(Edn, &text).to_string());
    }
}

#[test]
fn an_empty_string_offers_no_byte() {
    static SEEN: AtomicUsize = AtomicUsize::new(0);
    struct Byte;
    impl<'de> Deserialize<'de> for Byte {
        fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            u8::deserialize(deserializer)?;
            SEEN.fetch_add(1, Ordering::Relaxed);
            Ok(Self)
        }
    }
    assert_eq!((read::<Vec<Byte>>(Djon, "''").len(), SEEN.load(Ordering::Relaxed)), (0, 0));
    assert_eq!((read::<Vec<Byte>>(Djon, "'ab'").len(), SEEN.load(Ordering::Relaxed)), (2, 2));
}

#[test]
fn a_clojure_record_reads_into_the_struct_of_its_name() {
    #[derive(Deserialize, Debug)]
    struct Person {
        n: u8,
    }
    #[derive(Deserialize, PartialEq, Debug)]
    enum Shape {
        #[serde(rename = "other/Dot")]
        Other {},
        #[serde(rename = "my.app/Dot")]
        Dot {},
    }
    assert_eq!(read::<Person>(Edn, "#my.app.Person{:n 1}").n, 1);
    assert_eq!(read::<Shape>(Edn, "#my.app.Dot{}"), Shape::Dot {});
    assert_eq!(error_of::<Person>(Edn, "#my.app.Pet{:n 1}").kind(), ErrorKind::InvalidType);
}

#[test]
fn a_key_that_is_not_text_is_an_unknown_field() {
    #[derive(Deserialize, PartialEq, Debug, Default)]
    #[serde(default)]
    struct Lenient {
        #[serde(rename = "1")]
        one: u8,
        n: u8,
    }
    #[derive(Deserialize, Debug)]
    #[serde(deny_unknown_fields)]
    struct Closed {}
    for key in ["[:a]", "0", "1", "1N", "nil", "true", "1.5", "#{}", "{:n 2}", "#a/b 1"] {
        let text = format!("{{{key} 7 :n 1}}");
        assert_eq!(read::<Lenient>(Edn, &text), Lenient { one: 0, n: 1 }, "{key}");
        assert_eq!(from_value::<Lenient>(read(Edn, &text)).unwrap(), Lenient { one: 0, n: 1 });
        assert_eq!(read::<Flat<Inner<u8>>>(Edn, &format!("{{{key} 7 :a 1}}")).inner.a, 1);
        let error = error_of::<Closed>(Edn, &text);
        assert!(
            error.kind() == ErrorKind::UnknownField && error.message().contains(key),
            "{error}"
        );
    }
    assert_eq!(read::<Flat<BTreeMap<u16, u8>>>(Edn, "{404 1}").inner, [(404, 1)].into());
}

#[test]
fn an_untagged_enum_cannot_tell_a_keyword_from_a_string() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    #[allow(dead_code, reason = "only the variant is looked at")]
    enum Name {
        Keyword(edn::Keyword),
        Text(String),
    }
    assert!(matches!(read::<[Name; 2]>(Edn, "[:a \"a\"]"), [Name::Keyword(_), Name::Keyword(_)]));
}

#[test]
fn reading_and_skipping_count_depth_alike() {
    #[derive(Deserialize)]
    struct Node(#[allow(dead_code, reason = "only its depth counts")] Vec<Node>);
    let options = ReadOptions::new().max_depth(4);
    for levels in 1..6 {
        let tagged = format!("{}{}", "#a/Node [".repeat(levels), "]".repeat(levels));
        let empty = format!("{}seq{}", "[".repeat(levels), "]".repeat(levels));
        for (format, text, fits) in [(Edn, tagged, levels <= 2), (Djed, empty, levels < 4)] {
            assert_eq!(options.from_str::<Node>(format, &text).is_ok(), fits, "{text}");
            assert_eq!(
                options.from_str::<serde::de::IgnoredAny>(format, &text).is_ok(),
                fits,
                "{text}"
            );
        }
    }
}

#[test]
fn formats_that_are_chosen_at_run_time_transcode_to_each_other() {
    let value = notations::value!([["a", "b"], ["c"]]);
    for (&from, &to) in Format::ALL.iter().zip(Format::ALL.iter().rev()) {
        let text = WriteOptions::new().to_string(from, &value).unwrap();
        let mut deserializer = notations::Deserializer::new(from, &text, &ReadOptions::new());
        let mut serializer = notations::Serializer::new(to, Vec::new(), &WriteOptions::new());
        serde_transcode::transcode(&mut deserializer, &mut serializer).unwrap();
        deserializer.end().unwrap();
        assert_eq!(serializer.into_inner(), WriteOptions::new().to_vec(to, &value).unwrap());
    }
    let mut undecodable = notations::Deserializer::new(Edn, b"\"\xFF\"", &ReadOptions::new());
    assert_eq!(String::deserialize(&mut undecodable).unwrap_err().kind(), ErrorKind::Encoding);
}

const LONG: &str = "0.1234567890123456789012345";

#[test]
fn decimal_types_get_every_digit_through_erased_serde() {
    for &format in Format::ALL {
        for digits in [LONG, "1.00000000000000000001", "1.10"] {
            let mut deserializer =
                notations::Deserializer::new(format, digits, &ReadOptions::new());
            let erased = &mut <dyn erased_serde::Deserializer<'_>>::erase(&mut deserializer);
            assert_eq!(
                erased_serde::deserialize::<Decimal>(erased).unwrap().to_string(),
                digits,
                "{format}"
            );
        }
    }
}

#[test]
fn decimal_types_get_every_digit_through_a_tag_handler() {
    let options = ReadOptions::new().tag_handler("same", Ok::<Value, String>);
    let read: Vec<Decimal> = options.from_str(Edn, &format!("#same [{LONG} 1.10]")).unwrap();
    assert_eq!([read[0].to_string(), read[1].to_string()], [LONG, "1.10"]);
    assert_eq!(options.from_str::<Value>(Edn, "#same 1.10").unwrap(), Value::from(1.1));
}

#[test]
fn a_ratio_is_a_decimal_only_if_it_is_exactly_one() {
    assert_eq!(read::<BigDecimal>(Edn, "1/10").to_string(), "0.1");
    assert_eq!(error_of::<Decimal>(Edn, "1/3").kind(), ErrorKind::InvalidValue);
}

#[test]
fn an_integer_that_is_too_large_for_its_field_is_not_blamed_on_flatten() {
    let text = r#"{"a": 100000000000000000001}"#;
    for error in [
        error_of::<Inner<u64>>(Json, text),
        error_of::<Flat<Inner<u64>>>(Json, text),
        error_of::<Flat<Inner<bool>>>(Json, text),
        error_of::<Inner<serde_json::Number>>(Json, text),
        error_of::<Inner<toml::Value>>(Json, text),
    ] {
        assert!(error.path() == "a" && !format!("{error:#}").contains("flatten"), "{error:#}");
    }
}
