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
    assert_eq!(value.to_string(), r#"{:a [{b 1}] 7 2 [0] 3 "c" {"d" true}}"#);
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
