use std::collections::{BTreeMap, HashSet};

use notations::{Spanned, Value, edn, from_value, to_value, value};
use serde::Deserialize;

fn read(text: &str) -> Value {
    edn::from_str(text).unwrap()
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
        assert_eq!(HashSet::from([read(a), read(b)]).len(), 1, "{a} and {b}");
    }
    let distinct = read("[1 1N 1.0 1M 1.0M \"a\" :a a \\a [] #{} {} nil false]");
    assert_eq!(HashSet::<&Value>::from_iter(distinct.as_seq().unwrap()).len(), 14);
}

#[test]
fn indexing_finds_text_keys_of_any_kind() {
    let mut value = read("{:a [{b 1}] 7 2 [0] 3}");
    assert_eq!(
        (&value["a"][0]["b"], &value[7], &value[&value!([0])], &value["none"][3]),
        (&1.into(), &2.into(), &3.into(), &Value::Null)
    );
    value["c"]["d"] = true.into();
    assert_eq!(value.to_string(), r#"{:a [{b 1}] 7 2 [0] 3 :c {"d" true}}"#);
}

#[test]
fn a_wide_map_keeps_its_order_through_removals() {
    let mut map: notations::value::Map =
        (0..200).rev().map(|number| (number.to_string(), number)).collect();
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
    let value = read(r#"{:a #{b} :c (1/2 5N \d) :e #f/g #inst "2031"}"#);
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

fn parsed(text: &str) -> Value {
    text.parse().unwrap()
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
        let mut value = parsed(before);
        value[key] = 2.into();
        assert_eq!(value.to_string(), after);
    }
}

#[test]
fn entries_and_retain_work_in_a_map_of_any_size() {
    use notations::value::{Entry, Map};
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
        let mut value = parsed(older);
        value.merge(parsed(newer));
        assert_eq!(value.to_string(), merged);
    }
}

#[test]
fn a_path_leads_into_a_value() {
    let value = parsed(r#"{:db {"a.b" [1 #t/u {[0 1] 2}]}}"#);
    assert_eq!(value.get_path(r#"db."a.b"[1][[0 1]]"#), Some(&2.into()));
    assert_eq!([value.get_path("db.x"), value.get_path("db[")], [None, None]);
    assert_eq!(value.get_path(""), Some(&value));
}

#[test]
fn a_value_forgets_what_its_format_would_have_allowed() {
    use notations::{Format, ReadOptions, from_value};
    for (format, text) in
        [(Format::Jigson, "1e3"), (Format::Jevko, "1000"), (Format::Djed, "01000")]
    {
        assert_eq!(ReadOptions::new().from_str::<u16>(format, text).unwrap(), 1000);
        assert!(from_value::<u16>(ReadOptions::new().from_str(format, text).unwrap()).is_err());
    }
    // Rounded twice, this one would be its neighbour.
    assert_eq!(from_value::<f32>(parsed("7.038531e-26")).unwrap(), 7.038531e-26);
}
