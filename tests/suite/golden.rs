//! Files that this crate wrote, which every later version must read. Never rewrite them; add more.

use std::collections::{BTreeMap, BTreeSet};

use notations::Format;
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Unit;

#[derive(Serialize, Deserialize, PartialEq, Eq, PartialOrd, Ord, Debug)]
struct Newtype(u8);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Pair(i8, char);

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Variant {
    Unit,
    Newtype(u8),
    Tuple(u8, u8),
    #[serde(rename = "geo/struct")]
    Struct {
        field: u8,
    },
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Everything {
    bools: (bool, bool),
    unsigned: (u8, u16, u32, u64, u128),
    signed: (i8, i16, i32, i64, i128),
    floats: (f32, f64, f64, f64),
    chars: Vec<char>,
    strings: Vec<String>,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    options: Vec<Option<String>>,
    units: ((), Unit),
    structs: (Newtype, Pair),
    variants: Vec<Variant>,
    empty: (Vec<u8>, BTreeMap<String, u8>),
    set: BTreeSet<u8>,
    #[serde(rename = "keys of any type")]
    keys: (BTreeMap<Newtype, u8>, BTreeMap<bool, u8>, BTreeMap<String, u8>),
}

fn everything() -> Everything {
    Everything {
        bools: (true, false),
        unsigned: (u8::MAX, u16::MAX, u32::MAX, u64::MAX, u128::MAX),
        signed: (i8::MIN, i16::MIN, i32::MIN, i64::MIN, i128::MIN),
        floats: (0.3, 1.0, -1.5e300, 5e-324),
        chars: vec!['a', '\n', '😀'],
        strings: ["", "plain text", "null", "007", " edge ", "two\nlines", "\r\0", "`]'\"\\"]
            .map(Into::into)
            .into(),
        bytes: b"\xFF\0`".into(),
        options: vec![None, Some(String::new()), Some("a".into())],
        units: ((), Unit),
        structs: (Newtype(1), Pair(-2, 'b')),
        variants: vec![
            Variant::Unit,
            Variant::Newtype(1),
            Variant::Tuple(2, 3),
            Variant::Struct { field: 4 },
        ],
        empty: Default::default(),
        set: [1, 2].into(),
        keys: ([(Newtype(1), 2)].into(), [(true, 3)].into(), [("a [b].c".into(), 4)].into()),
    }
}

#[test]
fn the_golden_files_still_read() {
    for format in Format::ALL {
        let path = format!("{}/tests/golden/everything.{format}", env!("CARGO_MANIFEST_DIR"));
        assert_eq!(notations::from_path::<Everything>(path).unwrap(), everything());
    }
}
