use std::collections::{BTreeMap, BTreeSet, HashSet};
use std::sync::atomic::{AtomicUsize, Ordering};

use notations::Format::Edn;
use notations::edn::{self, Keyword, Symbol, Tagged};
use notations::{ErrorKind, Keys, ReadOptions, Value, WriteOptions};
use serde::{Deserialize, Serialize};

use crate::{assert_reads, assert_rejects, error_of};

#[test]
fn every_element_is_read() {
    assert_reads(
        Edn,
        &[
            (
                "(nil true, a/b :c/d \\e \\newline \"\\t\")",
                "(nil true a/b :c/d \\e \\newline \"\\t\")",
            ),
            (
                "[+1 -0 2N 1.5e3 1.10M 9223372036854775808]",
                "[1 0 2N 1500.0 1.10M 9223372036854775808N]",
            ),
            ("[1 ; one\n #_ 2 #_ #_ 3 4 5]", "[1 5]"),
            ("\"\u{1}\u{85}£\"", "\"\\u0001\\u0085£\""),
            ("#{1 1N 1.0 [1]}", "#{1 1N 1.0 [1]}"),
            ("{[1 2] #a/b #c/d 1}", "{[1 2] #a/b #c/d 1}"),
        ],
    );
}

#[test]
fn clojures_extensions_are_read_unless_strict() {
    let cases = [
        ("[0xFF 010 2r11 4/6 3. ##-Inf]", "[255 8 3 2/3 3.0 ##-Inf]"),
        ("#:a{:b 1 :_/c 2 :d/e 3}", "{:a/b 1 :c 2 :d/e 3}"),
        ("^:private ^{:a 1} x", "x"),
        ("\"\\u00e9\\101\"", "\"éA\""),
        ("\\formfeed", "\\u000C"),
        (":404", ":404"),
        ("#inst \"2031\"", "#inst \"2031\""),
    ];
    assert_reads(Edn, &cases);
    for (text, _) in cases {
        assert!(ReadOptions::new().strict(true).from_str::<Value>(Edn, text).is_err(), "{text}");
    }
}

#[test]
fn faults_are_named() {
    assert_rejects(
        Edn,
        &[
            ("#{[1 2] (1 2)}", "duplicate set element"),
            ("{{:a 1 :b 2} 1 {:b 2 :a 1} 2}", "duplicate key"),
            ("#{0.0 -0.0}", "duplicate"),
            ("#{#inst \"2031-01-01T01:00:00+01:00\" #inst \"2031-01-01T00:00:00Z\"}", "duplicate"),
            ("[#_ {:a 1 :a 2}]", "duplicate key"),
            ("{:a}", "has no value"),
            ("#inst \"2031-02-30\"", "RFC 3339"),
            ("#uuid \"1-2-3-4-5\"", "8-4-4-4-12"),
            ("{:match #\"a+\"}", "Clojure code"),
            ("[::a]", "Clojure code"),
            ("1 2", "stream"),
            ("1e999", "out of range"),
            ("08", "octal"),
        ],
    );
}

#[test]
fn keys_that_become_the_same_text_clash() {
    assert_eq!(
        error_of::<BTreeMap<String, u8>>(Edn, "{:a 1 \"a\" 2}").kind(),
        ErrorKind::Duplicate
    );
    let value: Value = edn::from_str("{:a 1 \"a\" 2}").unwrap();
    assert_eq!(notations::json::to_string(&value).unwrap_err().kind(), ErrorKind::Duplicate);
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Shape {
    #[serde(rename = "geo/circle")]
    Circle {
        r: f64,
    },
    Square(u8),
    #[serde(rename = "fast")]
    Fast,
}

#[test]
fn tags_are_variants_and_structs() {
    let shapes = vec![Shape::Circle { r: 1.5 }, Shape::Square(2), Shape::Fast];
    assert_eq!(edn::to_string(&shapes).unwrap(), "[#geo/circle {:r 1.5} {:Square 2} :fast]");
    assert_eq!(
        edn::from_str::<Vec<Shape>>("({:geo/circle {:r 1.5}} #any/Square 2 :fast)").unwrap(),
        shapes
    );

    #[derive(Deserialize)]
    struct Person {
        name: String,
    }
    assert_eq!(edn::from_str::<Person>("#myapp/Person {name \"Ada\"}").unwrap().name, "Ada");
    assert_eq!(
        error_of::<Person>(Edn, "#myapp/Pet {:name \"Ada\"}").kind(),
        ErrorKind::InvalidType
    );
}

#[test]
fn an_unknown_tag_is_kept_or_rejected_but_never_dropped() {
    assert!(
        error_of::<String>(Edn, "#env \"PORT\"").hint().unwrap().contains("register a handler")
    );
    assert_eq!(edn::from_str::<Tagged<&str>>("#env \"PORT\"").unwrap(), Tagged::new("env", "PORT"));
    assert_eq!(
        edn::from_str::<serde_json::Value>("#a/b 1").unwrap(),
        serde_json::json!({"a/b": 1})
    );
}

#[test]
fn a_handler_is_called_once_and_never_in_a_discard() {
    static CALLS: AtomicUsize = AtomicUsize::new(0);
    let options = ReadOptions::new().tag_handler("twice", |element: Value| {
        CALLS.fetch_add(1, Ordering::Relaxed);
        element.as_u64().map(|number| vec![number; 2].into()).ok_or("not a count")
    });
    assert_eq!(
        options.from_str::<Vec<Option<(u8, u8)>>>(Edn, "[#_ #twice 1 #twice 2]").unwrap(),
        [Some((2, 2))]
    );
    assert_eq!(CALLS.load(Ordering::Relaxed), 1);
    assert_eq!(
        options.from_str::<Value>(Edn, "{:a #twice :x}").unwrap_err().to_string(),
        "1:5: a: `#twice`: not a count"
    );
}

#[test]
fn real_times_and_uuids_pass_through_their_tags() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Event {
        #[serde(with = "edn::inst")]
        at: jiff::Timestamp,
        #[serde(with = "edn::uuid")]
        id: Option<uuid::Uuid>,
    }
    let text =
        r#"{:at #inst "2031-07-09T08:15:00.5Z" :id #uuid "f81d4fae-7dec-11d0-a765-00a0c91e6bf6"}"#;
    let event: Event = edn::from_str(text).unwrap();
    assert_eq!((event.at.subsec_millisecond(), event.id.unwrap().as_bytes()[0]), (500, 0xF8));
    assert_eq!(edn::to_string(&event).unwrap(), text);
    assert_eq!(
        serde_json::from_str::<Event>(&serde_json::to_string(&event).unwrap()).unwrap(),
        event
    );
}

#[test]
fn rusts_sets_are_written_as_sets() {
    assert_eq!(
        edn::to_string(&(HashSet::from([1]), BTreeSet::from([1, 2]), [1])).unwrap(),
        "[#{1} #{1 2} [1]]"
    );
}

#[test]
fn kinds_are_kept_when_asked_for_and_are_text_otherwise() {
    assert_eq!(
        edn::from_str::<Vec<String>>("[:a/b a/b \\c 1.10M 5N 2/6]").unwrap(),
        ["a/b", "a/b", "c", "1.10", "5", "1/3"]
    );
    assert_eq!(edn::from_str::<(u8, f64, f32)>("[5N 1.5M 1/4]").unwrap(), (5, 1.5, 0.25));
    assert!(
        edn::from_str::<(Keyword, Symbol)>("[:a a]").is_ok()
            && edn::from_str::<Keyword>("a").is_err()
    );
}

#[test]
fn integer_keys_work_under_flatten() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    struct Outer {
        #[serde(flatten)]
        inner: BTreeMap<String, BTreeMap<u8, bool>>,
    }
    let outer: Outer = edn::from_str("{:a {1 true}}").unwrap();
    assert_eq!(edn::to_string(&outer).unwrap(), "{:a {1 true}}");
}

#[test]
fn an_option_chooses_the_kind_of_keys() {
    let value = (BTreeMap::from([("a", 1), ("b c", 2)]), 0..1);
    let write = |keys| WriteOptions::new().keys(keys).to_string(Edn, &value).unwrap();
    assert_eq!(write(Keys::Natural), r#"[{"a" 1 "b c" 2} {:start 0 :end 1}]"#);
    assert_eq!(write(Keys::Keywords), r#"[{:a 1 "b c" 2} {:start 0 :end 1}]"#);
    assert_eq!(write(Keys::Strings), r#"[{"a" 1 "b c" 2} {"start" 0 "end" 1}]"#);
}

#[test]
fn pretty_output_is_aligned_as_clojure_aligns_it() {
    let text = r#"{:paths ["src" "resources"]
 :deps {org.clojure/clojure {:mvn/version "1.11.1"}
        ring/ring-core {:mvn/version "1.9.6" :exclusions [commons-io]}}
 :modes #{:dev :test}}"#;
    assert_eq!(edn::to_string_pretty(&edn::from_str::<Value>(text).unwrap()).unwrap(), text);
}
