//! Files that this crate wrote, which every later version must read. Never rewrite them; add more.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::File;
use std::path::{Path, PathBuf};

use notations::{Format, ReadOptions, Value};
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

fn golden(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/golden").join(name)
}

/// The files in a folder whose names start with `stem`, of which there must be that many.
fn files(folder: &str, stem: &str, count: usize) -> Vec<PathBuf> {
    let paths = golden(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    let paths: Vec<_> = paths
        .filter(|path| path.file_name().unwrap().to_str().unwrap().starts_with(stem))
        .collect();
    assert_eq!(paths.len(), count);
    paths
}

#[test]
fn every_format_and_layout_still_reads() {
    for path in files("", "everything", 6).into_iter().chain(files("v1", "everything", 20)) {
        assert_eq!(notations::from_path::<Everything>(path).unwrap(), everything());
    }
}

#[test]
fn streams_still_read() {
    for path in files("v1", "stream", 7) {
        let (format, file) = (Format::from_path(&path).unwrap(), File::open(&path).unwrap());
        let items: Result<Vec<Everything>, _> = ReadOptions::new().stream(format, file).collect();
        assert_eq!(items.unwrap(), [everything(), everything()]);
    }
}

const KINDS: &str = concat!(
    r#"{:keyword :a/b symbol a.b/c \c [\newline \u0000] "numbers" (5N 1.10M 1/3 ##-Inf) nil #{1 [2]} "#,
    r#"[1 2] #inst "2020-02-03" {} #uuid "f81d4fae-7dec-11d0-a765-00a0c91e6bf6" 7 #my/tag {:a "“\u0085”"}}"#
);

#[test]
fn edns_kinds_still_read() {
    for path in files("v1", "kinds", 2) {
        assert_eq!(notations::from_path::<Value>(path).unwrap().to_string(), KINDS);
    }
}

#[test]
fn names_with_lookalike_characters_still_read() {
    let names = "{:aujourd’hui a\u{A0}b :a\u{200B}b «a» :a−b −1}";
    assert_eq!(notations::from_path::<Value>(golden("v1/names.edn")).unwrap().to_string(), names);
}
