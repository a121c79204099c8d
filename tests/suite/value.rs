use std::collections::{BTreeMap, HashSet};

use notations::value::{Entry, Map, Number, Set};
use notations::{Spanned, Value, edn, from_value, to_value, value};
use serde::Deserialize;

fn parse(text: &str) -> Value {
    text.parse().unwrap()
}

/// Parses JSON into our `Value` and into serde_json's.
fn parse_both(json: &str) -> (Value, serde_json::Value) {
    (notations::json::from_str(json).unwrap(), serde_json::from_str(json).unwrap())
}

/// Asserts that an expression serializes to the same JSON with our value and with serde_json's.
macro_rules! assert_agrees {
    ($json:expr, |$value:ident| $expression:expr) => {{
        let (ours, theirs) = &mut parse_both($json);
        let ours = {
            let $value = ours;
            serde_json::to_string(&$expression).unwrap()
        };
        let theirs = {
            let $value = theirs;
            serde_json::to_string(&$expression).unwrap()
        };
        assert_eq!(ours, theirs, "`{}` on {}", stringify!($expression), $json);
    }};
}

#[test]
fn equality_and_hashing_follow_edn() {
    for (a, b) in [
        ("[1 2]", "(1 2)"),
        ("{:a 1 :b 2}", "{:b 2 :a 1}"),
        ("#{1 2}", "#{2 1}"),
        ("0.0", "-0.0"),
        ("##NaN", "##NaN"),
    ] {
        assert_eq!(HashSet::from([parse(a), parse(b)]).len(), 1, "{a} and {b}");
    }
    let distinct = parse("[1 1N 1.0 1M 1.0M \"a\" :a a \\a [] #{} {} nil false]");
    assert_eq!(HashSet::<&Value>::from_iter(distinct.as_seq().unwrap()).len(), 14);
}

#[test]
fn indexing_finds_text_keys_of_any_kind() {
    let mut value = parse("{:a [{b 1}] 7 2 [0] 3}");
    assert_eq!(
        (&value["a"][0]["b"], &value[7], &value[&value!([0])], &value["none"][3]),
        (&1.into(), &2.into(), &3.into(), &Value::Null)
    );
    value["c"]["d"] = true.into();
    assert_eq!(value.to_string(), r#"{:a [{b 1}] 7 2 [0] 3 :c {"d" true}}"#);
}

#[test]
fn a_wide_map_keeps_its_order_through_removals() {
    let mut map: Map = (0..200).rev().map(|number| (number.to_string(), number)).collect();
    assert_eq!(
        (map.remove("150"), map.insert("3", 0), map.get("149")),
        (Some(150.into()), Some(3.into()), Some(&149.into()))
    );
    assert!(
        map.keys()
            .map(|key| key.as_str().unwrap().parse::<u8>().unwrap())
            .eq((0..200).rev().filter(|&number| number != 150))
    );
}

#[test]
fn the_macro_takes_edns_kinds_and_expressions() {
    let key = "k";
    let value = value!({(key): [nil, -1, 1 + 1], :"a/b": #{:c}, 1: {}, "range": 0..1,});
    assert_eq!(value.to_string(), r#"{"k" [nil -1 2] :a/b #{:c} 1 {} "range" {:start 0 :end 1}}"#);
}

#[test]
fn from_value_borrows_and_its_errors_have_paths() {
    let value = to_value(BTreeMap::from([("a", ["x"])])).unwrap();
    assert_eq!(BTreeMap::<&str, [&str; 1]>::deserialize(&value).unwrap()["a"], ["x"]);
    let error = from_value::<BTreeMap<String, Vec<u8>>>(value).unwrap_err();
    assert_eq!(
        (error.to_string().as_str(), error.line()),
        (r#"a[0]: invalid type: string "x", expected u8"#, None)
    );
}

#[test]
fn other_formats_see_no_private_names() {
    let value = parse(r#"{:a #{b} :c (1/2 5N \d) :e #f/g #inst "2031"}"#);
    assert_eq!(
        serde_json::to_string(&value).unwrap(),
        r#"{"a":["b"],"c":[0.5,5,"d"],"e":{"f/g":"2031"}}"#
    );
    let text = toml::to_string(&value).unwrap();
    assert_eq!(text, "a = [\"b\"]\nc = [0.5, 5, \"d\"]\n\n[e]\n\"f/g\" = \"2031\"\n");
    assert_eq!(
        toml::from_str::<Value>(&text).unwrap(),
        serde_json::from_str::<Value>(&serde_json::to_string(&value).unwrap()).unwrap()
    );
    let spanned: BTreeMap<String, Spanned<u8>> = toml::from_str("a = 1").unwrap();
    assert_eq!((*spanned["a"], spanned["a"].span()), (1, None));
}

#[test]
fn a_new_key_takes_its_neighbours_kind() {
    for (before, key, after) in [
        ("{:a 1}", "b", "{:a 1 :b 2}"),
        ("{:a 1}", "a", "{:a 2}"),
        ("{:a 1}", "b c", r#"{:a 1 "b c" 2}"#),
        ("{a/b 1 0 1}", "c/d", "{a/b 1 0 1 c/d 2}"),
        (r#"{"a" 1}"#, "b", r#"{"a" 1 "b" 2}"#),
        ("nil", "b", r#"{"b" 2}"#),
    ] {
        let mut value = parse(before);
        value[key] = 2.into();
        assert_eq!(value.to_string(), after);
    }
}

#[test]
fn entries_and_retain_work_in_a_map_of_any_size() {
    for size in [4, 200] {
        let mut map: Map = (0..size).map(|key| (format!("k{key}"), key)).collect();
        map.retain(|_, value| value.as_u64().unwrap() % 2 == 1);
        assert_eq!((map.len(), map.get("k2"), map.get("k3")), (size / 2, None, Some(&3.into())));
        assert_eq!(*map.entry("k3").and_modify(|value| *value = 0.into()).or_insert(9), 0);
        assert_eq!(*map.entry("new").or_insert_with(|| 9), 9);
        let Entry::Occupied(entry) = map.entry("k1") else { panic!("the key is there") };
        assert_eq!((entry.remove(), map.get("new")), (1.into(), Some(&9.into())));
    }
}

#[test]
fn merging_goes_by_key_at_every_depth() {
    for (older, newer, merged) in [
        (
            "{:a {:b 1 :c [1]} :d 1}",
            r#"{"a" {c [2] "e" 3} :d {:f 4}}"#,
            "{:a {:b 1 :c [2] :e 3} :d {:f 4}}",
        ),
        ("{:a {:b 1}}", "{:a nil}", "{:a nil}"),
        ("{1 1}", "{1 2 :a 3}", "{1 2 :a 3}"),
        ("{:a 1}", r#"{"a" 2 :a 3 "b" 4 :b 5}"#, r#"{:a 3 "a" 2 "b" 4 :b 5}"#),
    ] {
        let mut value = parse(older);
        value.merge(parse(newer));
        assert_eq!(value.to_string(), merged);
    }
}

#[test]
fn get_path_finds_nested_values() {
    let value = parse(r#"{:db {"a.b" [1 #t/u {[0 1] 2}]}}"#);
    assert_eq!(value.get_path(r#"db."a.b"[1][[0 1]]"#), Some(&2.into()));
    assert_eq!([value.get_path("db.x"), value.get_path("db[")], [None, None]);
    assert_eq!(value.get_path(""), Some(&value));
}

#[test]
fn from_value_does_not_apply_the_source_formats_leniency() {
    use notations::{Format, ReadOptions, from_value};
    for (format, text) in
        [(Format::Jigson, "1e3"), (Format::Jevko, "1000"), (Format::Djed, "01000")]
    {
        assert_eq!(ReadOptions::new().from_str::<u16>(format, text).unwrap(), 1000);
        assert!(from_value::<u16>(ReadOptions::new().from_str(format, text).unwrap()).is_err());
    }
    // Rounding to `f64` and then to `f32` would produce the adjacent float.
    assert_eq!(from_value::<f32>(parse("7.038531e-26")).unwrap(), 7.038531e-26);
}

#[test]
fn accessors_agree_with_serde_json() {
    for json in ["null", "true", "-1", "18446744073709551615", "1.5", r#""a""#, "[1]", r#"{"a":1}"#]
    {
        assert_agrees!(json, |v| (v.as_null().is_some(), v.as_array(), v.as_object()));
        assert_agrees!(json, |v| v.as_array_mut());
        assert_agrees!(json, |v| v.as_object_mut());
        assert_agrees!(json, |v| v.get("a").unwrap_or_default());
        assert_agrees!(json, |v| v.as_number().map(|n| (
            n.is_i64(),
            n.is_u64(),
            n.is_f64(),
            n.as_f64()
        )));
    }
    assert_eq!(parse("(1)").as_array(), Some(&vec![1.into()]));
    assert_eq!(parse("#{1}").as_array(), None);
}

#[test]
fn pointers_agree_with_serde_json() {
    let json = r#"{"":{"":1},"0":2,"a":[3,{"b":4}],"c/d":5,"e~f":6,"~1":7,"~2":8}"#;
    let pointers = "|/|//|///|/0|a|a/0|/a|/a/|/a/0|/a/00|/a/01|/a/+1|/a/-|/a/1/b|/a/2|/a/0/0|\
                    /a/99999999999999999999|/c~1d|/c/d|/e~0f|/~01|/~1|/~2";
    for pointer in pointers.split('|') {
        assert_agrees!(json, |v| (pointer, v.pointer(pointer)));
        assert_agrees!(json, |v| (pointer, v.pointer_mut(pointer).map(|found| found.take()), &v));
    }
}

#[test]
fn a_pointer_matches_text_keys_only() {
    let value = parse("{:a/b ({c 1}) 404 2 :set #{3} :tag #t/u [4]}");
    assert_eq!(value.pointer("/a~1b/0/c"), Some(&1.into()));
    assert_eq!(["/404", "/set/0", "/tag/0"].map(|pointer| value.pointer(pointer)), [None; 3]);
}

#[test]
fn map_methods_agree_with_serde_json() {
    macro_rules! check {
        (|$map:ident| $expression:expr) => {
            assert_agrees!(r#"{"a":1,"b":{"b":2,"c":3}}"#, |value| {
                let $map = value.as_object_mut().unwrap();
                let result = serde_json::to_value($expression).unwrap();
                (result, $map)
            })
        };
    }
    check!(|map| (map.get_key_value("a"), map.get_key_value("z"), &map["b"]));
    check!(|map| (map.remove_entry("a"), map.remove_entry("z")));
    check!(|map| map["a"].take());
    check!(|map| map.clone().into_values().rev().collect::<Vec<_>>());
    check!(|map| (map.keys().next_back(), map.values().next_back()));
    check!(|map| map.values_mut().next_back());
    check!(|map| (&mut *map).into_iter().map(|(key, value)| (key, value.take())).next_back());
    check!(|map| {
        let mut other = map["b"].as_object().unwrap().clone();
        map.append(&mut other);
        other
    });
}

#[test]
fn removing_an_entry_returns_the_stored_key() {
    let mut map = Map::with_capacity(100);
    map.extend([(parse(":a"), 1), (parse("b"), 2)]);
    assert_eq!(map.remove_entry("a"), Some((parse(":a"), 1.into())));
    let Entry::Occupied(entry) = map.entry("b") else { panic!("the key is there") };
    assert_eq!(entry.remove_entry(), (parse("b"), 2.into()));
    assert!(map.is_empty());
}

#[test]
#[should_panic = r#"the map has no key "a""#]
fn indexing_a_map_by_a_missing_key_panics() {
    Map::new()["a"] = 1.into();
}

#[test]
fn a_cleared_set_is_empty() {
    let mut set: Set = (0..100).collect();
    set.clear();
    assert!(set.is_empty() && set.insert(1));
}

#[test]
fn sorting_orders_integers_then_text_then_other_keys() {
    assert_agrees!(r#"{"b":[{"é":1,"z":2,"Z":3}],"9":4,"10":{"y":5,"x":6}}"#, |value| {
        value.sort_all_objects();
        value
    });
    let mut value = parse(r#"{[1] 0 b 0 nil 0 10 0 :a 0 "a" #t/u ({:d 0 :c 0}) -2N 0}"#);
    value.sort_all_objects();
    assert_eq!(value.to_string(), r#"{-2N 0 10 0 :a 0 "a" #t/u ({:c 0 :d 0}) b 0 [1] 0 nil 0}"#);

    // A map of this size has a hash index, which must follow the entries.
    let mut map: Map = (0..200usize).rev().map(|key| (key, key)).collect();
    map.sort_keys();
    assert!(map.keys().eq(0..200) && (0..200usize).all(|key| map[key] == key));
}

#[test]
fn arrays_and_pairs_convert_as_in_serde_json() {
    let pairs = [("a", [1, 2]), ("b", [3, 4]), ("a", [5, 6])];
    let expected = serde_json::Value::from_iter(pairs).to_string();
    assert_eq!(notations::json::to_string(&Value::from_iter(pairs)).unwrap(), expected);
}

#[test]
fn references_compare_with_primitives() {
    let mut value = value!([80, true, 0.5]);
    assert!(value.get(0).unwrap() == 80 && value.get(0).unwrap() != 81u8);
    assert!(value.get_mut(1).unwrap() != false && value.get_mut(2).unwrap() == 0.5);
}

/// `From<&[T]>` would make the first line ambiguous, and `IntoDeserializer` for an owned `Value`
/// would make the second move it.
#[test]
fn conversions_leave_type_inference_and_autoref_working() {
    use serde::de::IntoDeserializer;
    let value = Value::from(String::from("a").as_ref());
    let text = <&str>::deserialize(value.into_deserializer()).unwrap();
    assert_eq!(value, text);
}

#[test]
fn from_f64_rejects_what_serde_json_rejects() {
    for float in [0.5, f64::MAX, f64::NAN, f64::NEG_INFINITY] {
        assert_eq!(
            Number::from_f64(float).and_then(|number| number.as_f64()),
            serde_json::Number::from_f64(float).and_then(|number| number.as_f64())
        );
    }
}

#[test]
fn a_number_deserializes_with_its_kind() {
    let text = "[1 1N 1.5 1.10M 1/3]";
    assert_eq!(edn::to_string(&edn::from_str::<Vec<Number>>(text).unwrap()).unwrap(), text);
    assert_eq!(serde_json::from_str::<Number>("-7").unwrap(), Number::from(-7));
    assert_eq!(
        edn::from_str::<Vec<Number>>(r#"[1 "2"]"#).unwrap_err().to_string(),
        r#"1:4: [1]: invalid type: string "2", expected a number"#
    );
}

#[test]
fn a_type_is_the_same_at_the_root_and_in_its_module() {
    use std::any::TypeId;

    use notations::{conversion, edit, file};

    assert_eq!(TypeId::of::<notations::Argument>(), TypeId::of::<edit::Argument>());
    assert_eq!(TypeId::of::<notations::Batch>(), TypeId::of::<edit::Batch>());
    assert_eq!(TypeId::of::<notations::Notice>(), TypeId::of::<edit::Notice>());
    assert_eq!(TypeId::of::<notations::Loss>(), TypeId::of::<conversion::Loss>());
    assert_eq!(TypeId::of::<notations::Replacement>(), TypeId::of::<file::Replacement>());
}
