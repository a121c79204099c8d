//! A writer never emits what the readers reject as a repeat.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;

use notations::{ErrorKind, Format, ReadOptions, WriteOptions, edn};
use serde::ser::SerializeMap;
use serde::{Serialize, Serializer};

struct Pairs<K>(Vec<K>);

impl<K: Serialize> Serialize for Pairs<K> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0.iter().map(|key| (key, 0)))
    }
}

#[track_caller]
fn assert_rejected(formats: &[Format], value: &impl Serialize) {
    for (&format, pretty) in formats.iter().flat_map(|format| [(format, false), (format, true)]) {
        let written = WriteOptions::new().pretty(pretty).to_string(format, value);
        assert_eq!(written.unwrap_err().kind(), ErrorKind::Duplicate, "{format}");
    }
}

#[test]
fn a_list_of_pairs_cannot_repeat_a_key() {
    struct ByHand;
    impl Serialize for ByHand {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut map = serializer.serialize_map(Some(2))?;
            map.serialize_entry("a", &1)?;
            map.serialize_entry("a", &2)?;
            map.end()
        }
    }
    assert_rejected(Format::ALL, &Pairs(vec!["a", "b", "a"]));
    assert_rejected(Format::ALL, &Pairs(vec![1, 1]));
    assert_rejected(Format::ALL, &ByHand);
}

#[derive(Serialize, PartialEq, Eq, PartialOrd, Ord)]
struct Partly {
    a: u8,
    #[serde(skip)]
    hidden: u8,
}

#[test]
fn keys_and_elements_that_differ_only_in_what_is_skipped_are_rejected() {
    let twins = || [0, 1].map(|hidden| Partly { a: 1, hidden });
    assert_rejected(&[Format::Edn], &BTreeSet::from(twins()));
    assert_rejected(&[Format::Edn], &BTreeMap::from(twins().map(|key| (key, 0))));
    assert_eq!(
        notations::json::to_string(&BTreeSet::from(twins())).unwrap(),
        r#"[{"a":1},{"a":1}]"#
    );
}

#[test]
fn values_that_edn_takes_as_equal_are_rejected_however_they_are_spelled() {
    for pair in [
        "0.0 -0.0",
        "[1] (1)",
        "{:a 1 :b 2} {:b 2 :a 1}",
        "1.5M 15e-1M",
        "#inst \"2020\" #inst \"2020-01\"",
    ] {
        let keys: Vec<notations::Value> = edn::from_str(&format!("[{pair}]")).unwrap();
        assert_rejected(&[Format::Edn], &Pairs(keys));
    }
}

#[test]
fn a_struct_cannot_repeat_a_field() {
    #[derive(Serialize)]
    struct Inner {
        size: u8,
        #[serde(skip_serializing_if = "Option::is_none")]
        kind: Option<u8>,
        #[serde(skip_serializing_if = "Option::is_none")]
        other: Option<u8>,
    }
    #[derive(Serialize)]
    #[serde(tag = "kind")]
    enum Outer {
        Only(Inner),
    }
    let without = Outer::Only(Inner { size: 1, kind: None, other: Some(2) });
    assert_eq!(edn::to_string(&without).unwrap(), r#"{:kind "Only" :size 1 :other 2}"#);
    assert_rejected(Format::ALL, &Outer::Only(Inner { size: 1, kind: Some(2), other: None }));
}

#[test]
fn some_of_a_key_round_trips() {
    fn check<K: Serialize + serde::de::DeserializeOwned + Ord + Debug>(key: K) {
        let map = BTreeMap::from([(Some(key), 1u8)]);
        for &format in Format::ALL {
            let text = WriteOptions::new().to_string(format, &map).unwrap();
            assert_eq!(ReadOptions::new().from_str::<BTreeMap<_, _>>(format, &text).unwrap(), map);
        }
    }
    check("a".to_owned());
    check(7u8);
}

#[test]
fn an_earlier_write_does_not_excuse_a_repeated_field() {
    #[derive(Serialize)]
    struct Inner {
        kind: u8,
    }
    #[derive(Serialize)]
    #[serde(tag = "type")]
    enum Fine {
        Only(Inner),
    }
    #[derive(Serialize)]
    #[serde(tag = "kind")]
    enum Clash {
        Only(Inner),
    }
    let (fine, clash) = (Fine::Only(Inner { kind: 1 }), Clash::Only(Inner { kind: 1 }));
    assert_eq!(edn::to_string(&fine).unwrap(), r#"{:type "Only" :kind 1}"#);
    assert_rejected(Format::ALL, &clash);
    assert_rejected(Format::ALL, &(&fine, &clash));
}

#[test]
fn fields_that_are_chosen_at_run_time_repeat_only_if_their_names_are_equal() {
    struct Fields(Vec<&'static str>);
    impl Serialize for Fields {
        fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
            let mut fields = serializer.serialize_struct("Fields", self.0.len())?;
            for name in &self.0 {
                serde::ser::SerializeStruct::serialize_field(
                    &mut fields,
                    name,
                    &Partly { a: 1, hidden: 0 },
                )?;
            }
            serde::ser::SerializeStruct::end(fields)
        }
    }
    let mut names = Vec::from_iter((0..200).map(|index| &*format!("a{index}a").leak()));
    names[100] = "a";
    assert!(edn::to_string(&Fields(names.clone())).is_ok());
    names[199] = "a3a";
    assert_rejected(Format::ALL, &Fields(names));
}
