//! Documents of a type's shape, from a fuzzer's bytes.

#![allow(dead_code, reason = "the types are only loaded")]

#[path = "../../examples/service/mod.rs"]
mod service;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Debug;
use std::net::{IpAddr, SocketAddr};
use std::num::NonZeroI32;

use arbitrary::{Arbitrary, Unstructured};
use notations::fuzz::Sample;
use notations::{Format, ReadOptions, Spanned, Value};
use quickcheck::Gen;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer};

pub(crate) fn inputs(count: usize) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Gen::from_size_and_seed(256, 1);
    let values = Vec::from_iter(0..=u8::MAX);
    (0..count).map(move |_| (0..400).map(|_| *random.choose(&values).unwrap()).collect())
}

fn sample<T: Deserialize<'static>>(bytes: &[u8]) -> Sample<T> {
    Sample::arbitrary_take_rest(Unstructured::new(bytes)).unwrap()
}

fn loaded<T: DeserializeOwned>(format: Format, count: usize) -> Vec<T> {
    let options = ReadOptions::new().infer_scalars(true);
    let load =
        |bytes: Vec<u8>| options.from_str(format, &sample::<T>(&bytes).text(format).ok()?).ok();
    inputs(count).filter_map(load).collect()
}

/// Checks that at least that many of a hundred samples load in every format, and that each of the
/// words is in the `Debug` of one.
#[track_caller]
fn assert_reaches<T: DeserializeOwned + Debug>(share: usize, words: &[&str]) {
    for &format in Format::ALL {
        let values = loaded::<T>(format, 400);
        println!("{format}: {}% load", values.len() / 4);
        assert!(values.len() >= 4 * share, "{format}: {} of 400 load", values.len());
        let shown = format!("{values:?}");
        let missing = Vec::from_iter(words.iter().filter(|word| !shown.contains(**word)));
        assert!(missing.is_empty(), "{format}: no sample has {missing:?}");
    }
}

#[test]
fn most_samples_of_a_service_s_config_load_and_reach_its_faults() {
    assert_reaches::<service::Config>(
        80,
        &["Warn", "routes: []", "size: 65535", "retry: None", "name: \"\""],
    );
    for &format in Format::ALL {
        let faults = BTreeSet::from_iter(loaded(format, 1000).iter().flat_map(service::faults));
        assert_eq!(faults.len(), 4, "{format}: {faults:?}");
    }
}

#[test]
fn what_serde_hides_is_learnt_from_its_complaints() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "op")]
    enum Expr {
        Add {
            left: Box<Expr>,
            right: Box<Expr>,
            checked: bool,
        },
        Call(Call),
        Int {
            value: i8,
            #[serde(default, alias = "radix")]
            base: u8,
        },
    }
    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Call {
        arguments: Vec<(Expr, Mode)>,
        hints: Option<BTreeMap<Mode, f32>>,
    }
    #[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
    enum Mode {
        Copy,
        Lend,
    }
    assert_reaches::<Expr>(
        60,
        &["left: Add", "right: Call", "checked: true", "-128", "base: 255", "Lend)", "{Copy:"],
    );

    #[derive(Debug, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Unit,
        Pair(u8, char),
        Named { ip: IpAddr },
    }
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Source {
        Port(u16),
        Full { host: String, tls: Option<bool> },
        List(Vec<Mode>),
    }
    #[derive(Debug, Deserialize)]
    #[serde(tag = "kind")]
    enum Store {
        Memory,
        Disk { sources: Vec<Source>, shape: Figure },
    }
    #[derive(Debug, Deserialize)]
    enum Figure {
        Dot,
        Circle(f64),
        Line(u8, u8),
        Box { side: u8 },
    }
    #[derive(Debug, Deserialize)]
    struct Labels {
        id: u8,
        #[serde(flatten)]
        rest: HashMap<String, u16>,
    }
    #[derive(Debug, Deserialize)]
    struct Outer {
        first: Source,
        adjacent: Adjacent,
        labels: Labels,
        #[serde(flatten)]
        store: Store,
    }
    let words = [
        "Port(0)",
        "tls: Some(true)",
        "List([Lend",
        "Pair(255",
        "ip: ::1",
        "adjacent: Unit",
        "Memory",
        "[Full",
        "Circle(0.0)",
        "Line(0",
        "side: 0",
        "\"extra\": 0",
    ];
    assert_reaches::<Outer>(60, &words);
}

#[test]
fn types_that_parse_or_check_get_values_that_they_take() {
    #[derive(Debug, Deserialize)]
    #[serde(try_from = "u32")]
    struct Port(u32);
    impl TryFrom<u32> for Port {
        type Error = &'static str;
        fn try_from(port: u32) -> Result<Self, Self::Error> {
            (30_000..=32_767)
                .contains(&port)
                .then_some(Self(port))
                .ok_or("must be in 30000..=32767")
        }
    }
    fn codec<'de, D: Deserializer<'de>>(deserializer: D) -> Result<String, D::Error> {
        let known =
            Some(String::deserialize(deserializer)?).filter(|it| it == "zstd" || it == "lz4");
        known.ok_or_else(|| serde::de::Error::custom("expected `zstd` or `lz4`"))
    }
    #[derive(Debug, Deserialize)]
    struct Checked {
        port: Port,
        #[serde(deserialize_with = "codec")]
        codec: String,
        step: NonZeroI32,
        peer: SocketAddr,
        id: uuid::Uuid,
        since: jiff::Timestamp,
        wait: std::time::Duration,
        wide: (u128, i128, f32),
        #[serde(with = "serde_bytes")]
        key: Vec<u8>,
        #[serde(alias = "colour")]
        color: Option<Spanned<char>>,
        by_number: BTreeMap<i8, ()>,
        any: Value,
    }
    let words = [
        "Port(30000)",
        "Port(32767)",
        "lz4",
        "step: -",
        ":65535",
        "340282366920938463463374607431768211455",
        "-128: ()",
    ];
    assert_reaches::<Checked>(60, &words);
}

#[test]
fn a_recursive_type_gives_bounded_samples() {
    #[derive(Debug, Deserialize)]
    enum Bush {
        Fork(Box<Bush>, Box<Bush>, Box<Bush>, Box<Bush>),
        Many(Vec<Twig>),
        Leaf,
    }
    #[derive(Debug, Deserialize)]
    struct Twig {
        bush: Bush,
        next: Option<Box<Twig>>,
        age: u8,
    }
    #[derive(Debug, Deserialize)]
    struct Nest(Vec<Nest>);

    assert_reaches::<Bush>(95, &["Fork(Fork(Fork", "next: Some(Twig", "age: 255"]);
    assert_reaches::<Nest>(95, &["Nest([Nest([Nest(["]);
    let longest =
        inputs(300).map(|bytes| sample::<Bush>(&bytes).text(Format::Edn).unwrap().len()).max();
    assert!(longest < Some(100_000), "{longest:?}");
}

#[test]
fn a_small_change_in_the_bytes_is_a_small_change_in_the_sample() {
    let words = |bytes: &[u8]| {
        let text = sample::<service::Config>(bytes).text(Format::Json).unwrap();
        Vec::from_iter(text.lines().map(String::from))
    };
    let (mut kept, mut all, mut changed) = (0, 0, 0);
    for (index, bytes) in inputs(400).enumerate() {
        let (before, mut other) = (words(&bytes), bytes.clone());
        assert_eq!(words(&bytes), before);
        if index % 4 == 0 {
            other.push(7)
        } else {
            other[index] ^= 0x55
        }
        let after = words(&other);
        changed += usize::from(after != before);
        kept += before.iter().filter(|line| after.contains(line)).count();
        all += before.len();
    }
    assert!(changed > 20 && kept * 100 > all * 95, "{changed} changed, {kept} of {all} lines kept");
}

#[test]
fn shorter_input_gives_smaller_samples() {
    let size = |length: usize| -> usize {
        inputs(200)
            .map(|bytes| format!("{:?}", sample::<service::Config>(&bytes[..length])).len())
            .sum()
    };
    let sizes = [0, 16, 48, 400].map(size);
    assert!(sizes.is_sorted() && 2 * sizes[1] < sizes[3], "{sizes:?}");
}

#[test]
fn debug_is_a_config_that_loads() {
    let loads = |bytes: &Vec<u8>| {
        let sample = sample::<service::Config>(bytes);
        assert_eq!(format!("{sample:#?}"), sample.text(Format::Edn).unwrap());
        let from_text = notations::edn::from_str::<service::Config>(&format!("{sample:?}"));
        assert_eq!(from_text.is_ok(), sample.load().is_ok(), "{sample:?}");
        from_text.is_ok()
    };
    assert!(inputs(100).filter(loads).count() >= 85);
}

#[test]
fn a_panic_in_deserialize_is_left_for_a_sample_to_find() {
    fn inverse<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
        Ok(255 / u8::deserialize(deserializer)?)
    }
    #[derive(Deserialize)]
    struct Rate<'a> {
        #[serde(deserialize_with = "inverse")]
        every: u8,
        unit: &'a str,
    }

    let texts = Vec::from_iter(inputs(50).map(|bytes| format!("{:?}", sample::<Rate<'_>>(&bytes))));
    assert!(texts.iter().all(|text| text.contains(":unit")));
    assert!(texts.iter().any(|text| text.starts_with("{:every 0 ")), "{texts:?}");
}

#[test]
fn the_size_hint_asks_for_enough_bytes_for_every_choice() {
    let (least, most) = Sample::<service::Config>::size_hint(0);
    assert!(least >= 64 && most.is_some_and(|most| most >= least), "{least} to {most:?}");
}

/// Returns how many of 200 samples have each of `T`'s fields, and not empty.
fn field_counts<T: Deserialize<'static>>(length: usize) -> Vec<usize> {
    let mut counts = BTreeMap::new();
    for bytes in inputs(200) {
        let text = sample::<T>(&bytes[..length]).text(Format::Edn).unwrap();
        for (key, value) in text.parse::<Value>().unwrap().as_map().unwrap() {
            *counts.entry(key.to_string()).or_default() +=
                usize::from(value.as_seq().is_none_or(|it| !it.is_empty()));
        }
    }
    counts.into_values().collect()
}

#[test]
fn late_fields_of_a_wide_struct_are_drawn_as_often_as_early_ones() {
    macro_rules! wide {
        ($name:ident of $type:ty) => {
            wide!($name of $type: a b c d e f g h i j k l m n o p q r s t u v w x y z);
        };
        ($name:ident of $type:ty: $($field:ident)*) => {
            #[derive(Deserialize)]
            struct $name { $($field: $type),* }
        };
    }
    wide!(Row of u8);
    wide!(Table of Vec<Row>: a b c d e f);
    wide!(Wide of Vec<Table>);
    for length in [64, 256] {
        let counts = field_counts::<Wide>(length);
        println!("of 200 inputs of {length} bytes: {counts:?}");
        let (least, most) = (*counts.iter().min().unwrap(), *counts.iter().max().unwrap());
        assert!(least >= 30 && 2 * least > most, "{counts:?}");
    }
}

#[test]
fn a_sample_leaves_bytes_for_what_is_drawn_after_it() {
    let has_bytes = |bytes: &Vec<u8>| {
        let (_, rest): (Sample<service::Config>, u64) =
            Unstructured::new(bytes).arbitrary().unwrap();
        rest != 0
    };
    assert_eq!(inputs(20).filter(has_bytes).count(), 20);
}

#[test]
fn a_recursive_newtype_is_learned_once() {
    #[derive(Debug, Deserialize)]
    struct Pair(Vec<Pair>, Vec<Pair>, u8);
    #[derive(Debug, Deserialize)]
    struct Folder(BTreeMap<String, (Folder, Option<Box<Folder>>, bool)>);
    #[derive(Debug, Deserialize)]
    #[serde(transparent)]
    struct Bare(Vec<(Bare, Bare, i8)>);
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Tree {
        Leaf(u8),
        List(Vec<Tree>),
        Map(BTreeMap<String, Tree>),
    }
    #[derive(Debug, Deserialize)]
    struct Endless(Option<Box<Endless>>);

    assert_reaches::<Pair>(95, &["Pair([Pair(", "[], [Pair(", "255)"]);
    assert_reaches::<Folder>(80, &["Some(Folder({\"", "true)"]);
    assert_reaches::<Bare>(95, &["Bare([(Bare([(", "-128)"]);
    assert_reaches::<Tree>(80, &["List([Map({", ": List([", "Leaf(255)"]);
    assert_reaches::<Endless>(95, &["Endless(None)"]);
}

#[test]
fn a_type_may_have_its_own_expecting_text() {
    #[derive(Debug, Deserialize)]
    #[serde(expecting = "a setting")]
    struct Limits {
        low: Option<u8>,
        names: Option<Names>,
    }
    #[derive(Debug, Deserialize)]
    #[serde(expecting = "a setting")]
    struct Names {
        first: char,
    }
    #[derive(Debug, Deserialize)]
    #[serde(expecting = "2 or 3 numbers")]
    struct Point(i8, i8, i8, i8);
    #[derive(Debug, Deserialize)]
    #[serde(tag = "t", content = "c", expecting = "a step")]
    enum Move {
        Wait(u16),
        Go(Point),
    }
    #[derive(Debug, Deserialize)]
    #[serde(tag = "kind", expecting = "a job")]
    enum Job {
        Run { limits: Limits, step: Move },
    }
    assert_reaches::<Job>(60, &["low: Some(255)", "Some(Names", "Wait(65535)", "Go(Point("]);
    assert_reaches::<(Limits, Move)>(
        80,
        &["low: Some(255)", "Some(Names", "Wait(65535)", "Go(Point("],
    );
}

#[test]
fn an_untagged_enum_may_lie_inside_another() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Port {
        Number(u16),
        Range { from: u8, to: Option<u8> },
    }
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Listen {
        Off(bool),
        Many(Vec<Port>),
        Full { port: Port, backup: Option<Port> },
    }
    let words = [
        "Off(true)",
        "Many([Number(",
        "Many([Range",
        "port: Range",
        "backup: Some(Number(65535))",
        "to: Some(255)",
    ];
    assert_reaches::<Listen>(80, &words);
}
