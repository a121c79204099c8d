//! `fuzz::Sampler`: examples, the report, defects, and panics.

#![allow(dead_code, reason = "the types are only loaded")]

use std::collections::{BTreeMap, BTreeSet};
use std::process::Command;

use notations::fuzz::Sampler;
use notations::{ErrorKind, Format, ReadOptions, Value};
use serde::{Deserialize, Deserializer};

use super::samples::inputs;

#[derive(Debug, Deserialize)]
struct Service {
    port: u16,
    code: Code,
    #[serde(flatten)]
    limits: Limits,
}

#[derive(Debug, Deserialize)]
struct Limits {
    workers: Option<u8>,
    queue: Option<Vec<String>>,
}

/// Text such as `zone=4@12`, which no trial would guess.
#[derive(Debug, Deserialize)]
#[serde(try_from = "String")]
struct Code(u8, u64);

impl TryFrom<String> for Code {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let parts = text.strip_prefix("zone=").and_then(|rest| rest.split_once('@'));
        parts.and_then(|(a, b)| Some(Self(a.parse().ok()?, b.parse().ok()?))).ok_or("bad code")
    }
}

fn service() -> Sampler<Service> {
    let sampler = Sampler::new().example(Format::Edn, r#"{:port 80 :code "zone=4@12" :workers 2}"#);
    sampler.unwrap().example(Format::Djed, "port [1] code [zone=1@1] queue [[a]]").unwrap()
}

#[test]
fn examples_close_the_gaps_that_the_report_names() {
    let blind = Sampler::<Service>::new().report();
    assert_eq!(blind.load_rate(), 0.0);
    assert_eq!(Vec::from_iter(blind.gaps().iter().map(|gap| gap.path())), ["code"]);
    assert!(blind.gaps()[0].reason().contains("(bad code); add an example"), "{blind}");

    let report = service().report();
    assert!(report.gaps().is_empty() && report.load_rate() > 0.8, "{report}");
}

#[test]
fn samples_recombine_the_examples_and_vary_their_text() {
    let sampler = service();
    let loaded = Vec::from_iter(inputs(10_000).filter_map(|it| sampler.sample(&it).load().ok()));
    assert!(loaded.iter().any(|it| it.limits.workers == Some(255) && it.limits.queue.is_some()));
    assert!(loaded.iter().any(|it| it.code.0 == u8::MAX));
    assert!(loaded.iter().any(|it| it.code.1 == u64::MAX));
}

#[test]
fn an_example_that_does_not_load_is_an_error_at_its_place() {
    let error = Sampler::<Service>::new().example(Format::Edn, "{:port\n true}").unwrap_err();
    assert_eq!(
        (error.kind(), error.line(), error.path()),
        (ErrorKind::InvalidType, Some(2), "port")
    );
}

#[test]
fn the_same_bytes_and_examples_give_the_same_sample() {
    fn is_shareable(_: &(impl Send + Sync)) {}
    let (one, other) = (service(), std::thread::spawn(service).join().unwrap());
    is_shareable(&one);
    for bytes in inputs(100) {
        assert_eq!(format!("{:?}", one.sample(&bytes)), format!("{:?}", other.sample(&bytes)));
    }
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
struct Strict {
    port: u16,
    level: Level,
    name: String,
    hosts: BTreeMap<String, u8>,
    weights: [i8; 8],
}

#[derive(Debug, Deserialize)]
enum Level {
    Low,
    High,
}

#[test]
fn one_changed_byte_changes_little() {
    let sampler = Sampler::<Strict>::new();
    let fields = |bytes: &[u8]| {
        let value = notations::to_value(sampler.sample(bytes)).unwrap();
        Vec::from_iter(value.as_map().unwrap().iter().map(|(_, value)| value.to_string()))
    };
    let mut changes = Vec::new();
    for (mut bytes, at) in inputs(400).zip(0..) {
        let before = fields(&bytes);
        bytes[at] ^= 0x55;
        changes.push(before.iter().zip(fields(&bytes)).filter(|(a, b)| *a != b).count());
    }
    let count = |least| changes.iter().filter(|&&changed| changed >= least).count();
    assert!(count(1) >= 10 && count(2) <= count(1) / 4, "{} and {}", count(1), count(2));
}

#[test]
fn a_near_valid_sample_has_one_defect_or_none() {
    let (valid, near) = (Sampler::<Strict>::new(), Sampler::<Strict>::new().near_valid(true));
    let entries = |sampler: &Sampler<Strict>, bytes: &[u8]| -> BTreeSet<(String, String)> {
        let value: Value = notations::to_value(sampler.sample(bytes)).unwrap();
        value
            .as_map()
            .into_iter()
            .flatten()
            .map(|it| (it.0.to_string(), it.1.to_string()))
            .collect()
    };
    let (mut kinds, mut rejected) = (BTreeSet::new(), 0);
    for bytes in inputs(1000) {
        let (one, other) = (entries(&valid, &bytes), entries(&near, &bytes));
        let changed = BTreeSet::from_iter(one.symmetric_difference(&other).map(|it| &it.0));
        let text = near.sample(&bytes).text(Format::Edn).unwrap();
        let error = ReadOptions::new().from_str::<Strict>(Format::Edn, &text).err();
        // The defect may be that the whole document has the wrong type.
        let defects = if other.is_empty() { 1 } else { changed.len() };
        assert_eq!(defects, usize::from(error.is_some()), "{text}");
        rejected += defects;
        kinds.extend(error.map(|error| format!("{:?}", error.kind())));
    }
    assert!((150..400).contains(&rejected), "{rejected}");
    let all = ["InvalidType", "InvalidValue", "MissingField", "UnknownField", "UnknownVariant"];
    assert_eq!(Vec::from_iter(kinds), all);
}

/// Runs itself in a process where a panic aborts, as it does under libFuzzer or `panic = "abort"`.
#[test]
fn a_panic_that_aborts_shows_the_text_that_caused_it() {
    fn inverse<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
        struct Abort;
        impl Drop for Abort {
            fn drop(&mut self) {
                if std::thread::panicking() {
                    std::process::exit(70);
                }
            }
        }
        let _abort = Abort;
        Ok(255 / u8::deserialize(deserializer)?)
    }
    #[derive(Deserialize)]
    struct Rate {
        #[serde(deserialize_with = "inverse")]
        every: u8,
    }
    if std::env::var_os("NOTATIONS_TEST_ABORTS").is_some() {
        Sampler::<Rate>::new().report();
        return;
    }
    let output = Command::new(std::env::current_exe().unwrap())
        .args(["--exact", "sampler::a_panic_that_aborts_shows_the_text_that_caused_it"])
        .env("NOTATIONS_TEST_ABORTS", "1")
        .output()
        .unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert_eq!(output.status.code(), Some(70));
    assert!(errors.contains("divide by zero") && errors.contains("{:every 0"), "{errors}");
}
