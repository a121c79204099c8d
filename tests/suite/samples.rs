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

fn inputs(count: usize) -> impl Iterator<Item = Vec<u8>> {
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
    for bytes in inputs(20) {
        let sample = sample::<service::Config>(&bytes);
        assert_eq!(format!("{sample:#?}"), sample.text(Format::Edn).unwrap());
        notations::edn::from_str::<service::Config>(&format!("{sample:?}")).unwrap();
    }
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
