//! `fuzz::Sampler`: examples, the report, defects, and panics.

#![allow(dead_code, reason = "the types are only loaded")]

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::{self, Debug};
use std::num::NonZeroU8;
use std::process::Command;

use notations::fuzz::Sampler;
use notations::{ErrorKind, Format, ReadOptions, Value};
use serde::de::{self, DeserializeOwned};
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

/// Returns a sampler that has these edn examples.
fn with_examples<T: DeserializeOwned>(examples: &[&str]) -> Sampler<T> {
    examples
        .iter()
        .fold(Sampler::new(), |sampler, text| sampler.example(Format::Edn, text).unwrap())
}

#[track_caller]
fn assert_gaps<T: DeserializeOwned>(examples: &[&str], paths: &[&str]) {
    let report = with_examples::<T>(examples).report();
    assert_eq!(Vec::from_iter(report.gaps().iter().map(|gap| gap.path())), paths, "{report}");
}

/// Checks that each of the words is in the `Debug` of a sample that loads.
#[track_caller]
fn assert_draws<T: DeserializeOwned + Debug>(examples: &[&str], words: &[&str]) {
    let sampler = with_examples::<T>(examples);
    let loaded = Vec::from_iter(inputs(400).filter_map(|it| sampler.sample(&it).load().ok()));
    let shown = format!("{loaded:?}");
    assert_eq!(Vec::from_iter(words.iter().filter(|word| !shown.contains(**word))), [&""; 0]);
    assert!(loaded.len() >= 280, "{} of 400 load", loaded.len());
}

#[test]
fn an_example_is_learned_as_the_untagged_variant_that_accepts_it() {
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Ports {
        Short(Vec<String>),
        Long(Vec<Port>),
    }
    #[derive(Debug, Deserialize)]
    struct Port {
        target: u16,
        host: Option<String>,
    }
    assert_gaps::<Ports>(&["[{:target 80}]"], &[]);

    // Both variants read the first field. Only the example shows a value for `code`.
    #[derive(Debug, Deserialize)]
    #[serde(untagged)]
    enum Versioned {
        New { version: NonZeroU8, name: String },
        Old { version: u8, code: Code, retries: Option<u8> },
    }
    let example = r#"{:version 0 :code "zone=1@1"}"#;
    assert_gaps::<Versioned>(&[example], &[]);
    assert_draws::<Versioned>(&[example], &["New", "retries: Some(255)"]);
}

/// An untagged enum whose error quotes the value, so that it is not recognized as one.
#[derive(Debug, Deserialize)]
#[serde(try_from = "Fallback<T>")]
struct Inherited<T>(Option<T>);

#[derive(Deserialize)]
#[serde(untagged)]
enum Fallback<T> {
    Own(T),
    Parent { inherit: bool },
    Invalid(serde_json::Value),
}

impl<T> TryFrom<Fallback<T>> for Inherited<T> {
    type Error = String;

    fn try_from(value: Fallback<T>) -> Result<Self, String> {
        match value {
            Fallback::Own(value) => Ok(Self(Some(value))),
            Fallback::Parent { .. } => Ok(Self(None)),
            Fallback::Invalid(value) => Err(format!("cannot use {value}")),
        }
    }
}

#[test]
fn a_field_that_an_example_shows_is_no_gap_under_its_index() {
    assert_gaps::<Inherited<String>>(&["{:inherit true}"], &[]);

    // serde names an optional field of a buffered struct only once it has accepted a value for it.
    #[derive(Deserialize)]
    #[serde(tag = "type")]
    enum Store {
        Remote {
            #[serde(default, deserialize_with = "some")]
            code: Option<Code>,
        },
    }
    fn some<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Code>, D::Error> {
        Code::deserialize(deserializer).map(Some)
    }
    assert_gaps::<Store>(&[], &["*"]);
    assert_gaps::<Store>(&[r#"{:type "Remote"}"#], &["*"]);
    assert_gaps::<Store>(&[r#"{:type "Remote" :code "zone=1@1"}"#], &[]);
}

#[test]
fn a_map_that_the_type_checks_itself_is_one_gap() {
    #[derive(Deserialize)]
    struct Project {
        lints: Inherited<BTreeMap<String, BTreeMap<String, Level>>>,
    }
    assert_gaps::<Project>(&[], &["lints"]);
    assert_gaps::<Project>(&[r#"{:lints {"style" {"tabs" "Low"}}}"#], &[]);
}

/// Each example ends in a leaf, so a gap at every leaf could never be closed.
#[test]
fn a_recursive_type_that_checks_itself_has_no_endless_gaps() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Tree {
        Leaf(u8),
        List(Vec<Tree>),
        Table(BTreeMap<String, Tree>),
    }
    assert_gaps::<Inherited<Tree>>(&[r#"{"a" [1]}"#], &[]);

    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Task {
        Number(u8),
        All(Vec<Task>),
        Detailed(BTreeMap<String, serde_json::Value>),
    }
    assert_gaps::<Inherited<Task>>(&[], &[""]);
    assert_gaps::<Inherited<Task>>(&[r#"{"retries" 1}"#], &[]);
}

#[test]
fn an_example_does_not_hide_the_other_variants_of_an_adjacent_tag() {
    #[derive(Debug, Deserialize)]
    #[serde(tag = "by", content = "limit")]
    enum Rotate {
        Size(u32),
        Schedule(String),
    }
    assert_draws::<Rotate>(&[r#"{:by "Size" :limit 1}"#], &["Size", "Schedule"]);
}

#[test]
fn a_reason_quotes_the_error_for_ordinary_text() {
    let report = Sampler::<Inherited<Code>>::new().report();
    assert!(report.gaps()[0].reason().contains(r#"(cannot use "a")"#), "{report}");
}

#[test]
fn a_flattened_enum_is_a_gap_with_its_own_error() {
    #[derive(Deserialize)]
    struct Job {
        #[serde(flatten)]
        trigger: Trigger,
    }
    #[derive(Deserialize)]
    enum Trigger {
        Every(u8),
    }
    let report = Sampler::<Job>::new().report();
    assert!(report.gaps()[0].reason().contains("no variant of enum Trigger"), "{report}");
    assert_gaps::<Job>(&["{:Every 1}"], &[]);
}

#[test]
fn a_tag_that_accepts_any_name_is_a_gap() {
    #[derive(Deserialize)]
    #[serde(tag = "type")]
    enum Sink {
        Console,
        File {
            path: String,
        },
        #[serde(other)]
        Unknown,
    }
    assert_gaps::<Sink>(&[], &["type"]);
    assert_gaps::<Sink>(&[r#"{:type "File" :path "a"}"#], &[]);
}

#[test]
fn a_visitor_that_takes_several_shapes_gets_each() {
    #[derive(Debug)]
    enum Step {
        Command(String),
        All(Vec<Step>),
        Detailed(Detail),
    }
    #[derive(Debug, Deserialize)]
    struct Detail {
        retries: u8,
        fallback: Option<Box<Step>>,
    }
    struct StepVisitor;
    impl<'de> de::Visitor<'de> for StepVisitor {
        type Value = Step;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a step")
        }
        fn visit_str<E>(self, text: &str) -> Result<Step, E> {
            Ok(Step::Command(text.into()))
        }
        fn visit_seq<A: de::SeqAccess<'de>>(self, seq: A) -> Result<Step, A::Error> {
            Vec::deserialize(de::value::SeqAccessDeserializer::new(seq)).map(Step::All)
        }
        fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Step, A::Error> {
            Detail::deserialize(de::value::MapAccessDeserializer::new(map)).map(Step::Detailed)
        }
    }
    impl<'de> Deserialize<'de> for Step {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(StepVisitor)
        }
    }
    let words = ["All([Command", "All([Detailed", "retries: 255", "fallback: Some(Command"];
    for examples in [&[][..], &[r#""make""#], &[r#"["make"]"#], &["{:retries 1}"]] {
        assert_gaps::<Step>(examples, &[]);
        assert_draws::<Step>(examples, &words);
    }
}

#[test]
fn an_example_closes_the_gap_in_a_sequence_with_a_least_length() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Zones {
        Count(u8),
        Listed(#[serde(deserialize_with = "not_empty")] Vec<Code>),
    }
    fn not_empty<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Code>, D::Error> {
        let codes = Vec::deserialize(deserializer)?;
        if codes.is_empty() { Err(de::Error::invalid_length(0, &"a code")) } else { Ok(codes) }
    }
    assert_eq!(Sampler::<Zones>::new().report().gaps().len(), 1);
    assert_gaps::<Zones>(&[r#"["zone=1@1"]"#], &[]);
}

#[test]
fn an_example_of_one_variant_leaves_the_gap_of_another() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Zone {
        Number(u8),
        Coded(Code),
    }
    assert_gaps::<Zone>(&["1"], &[""]);
    assert_gaps::<Zone>(&[r#""zone=1@1""#], &[]);

    #[derive(Deserialize)]
    #[serde(tag = "by", content = "zone")]
    enum Tagged {
        Number(u8),
        Coded(Code),
    }
    assert_gaps::<Tagged>(&[r#"{:by "Number" :zone 1}"#], &["zone"]);
    assert_gaps::<Tagged>(&[r#"{:by "Coded" :zone "zone=1@1"}"#], &[]);
}

/// serde discards the error of a flattened `Option`, so any value there loads, as `None`.
#[test]
fn fields_of_a_flattened_option_get_values_that_are_not_discarded() {
    #[derive(Debug, Deserialize)]
    struct Device {
        #[serde(flatten)]
        routing: Option<Routing>,
        #[serde(flatten)]
        link: Option<Link>,
    }
    #[derive(Debug, Deserialize)]
    struct Routing {
        routes: Option<Vec<Route>>,
        table: Option<u8>,
    }
    #[derive(Debug, Deserialize)]
    struct Route {
        to: Option<String>,
        metric: Option<u16>,
    }
    #[derive(Debug, Deserialize)]
    struct Link {
        mtu: u16,
    }
    let examples = [r#"{:routes [{:to "default"}] :table 1}"#, "{:mtu 1500}"];
    assert_gaps::<Device>(&examples, &[]);
    assert_draws::<Device>(&examples, &["metric: Some(65535)", "table: Some(255)", "mtu: 65535"]);
    let sampler = with_examples::<Device>(&examples);
    assert!(inputs(200).all(|it| sampler.sample(&it).load().is_ok_and(|it| it.routing.is_some())));
}

#[test]
fn an_example_with_no_optional_field_leaves_the_gap_of_flatten() {
    #[derive(Deserialize)]
    struct Source {
        url: String,
        zoom: Option<u8>,
        #[serde(flatten)]
        other: BTreeMap<String, Value>,
    }
    assert_gaps::<Source>(&[r#"{:url "a"}"#], &[""]);
    assert_gaps::<Source>(&[r#"{:url "a"}"#, r#"{:url "a" :zoom 1}"#], &[]);

    // Here there may be no optional field to show.
    #[derive(Deserialize)]
    struct Server {
        port: u16,
        #[serde(flatten)]
        pool: Pool,
    }
    #[derive(Deserialize)]
    struct Pool {
        size: u8,
    }
    assert_gaps::<Server>(&["{:port 1 :size 1}"], &[]);
}

/// A count, or text that `T` parses.
#[derive(Debug)]
enum CountOr<T> {
    Count(u64),
    Text(T),
}

impl<'de, T: DeserializeOwned> Deserialize<'de> for CountOr<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct CountVisitor<T>(std::marker::PhantomData<T>);
        impl<T: DeserializeOwned> de::Visitor<'_> for CountVisitor<T> {
            type Value = CountOr<T>;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a count or text")
            }
            fn visit_u64<E>(self, count: u64) -> Result<Self::Value, E> {
                Ok(CountOr::Count(count))
            }
            fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
                T::deserialize(de::value::StrDeserializer::new(text)).map(CountOr::Text)
            }
        }
        deserializer.deserialize_any(CountVisitor(std::marker::PhantomData))
    }
}

#[test]
fn a_visitor_that_takes_names_and_numbers_gets_both() {
    assert_draws::<CountOr<Level>>(&[], &["Text(Low)", "Text(High)", "Count(0)"]);
}

#[test]
fn a_visitor_that_takes_numbers_has_a_gap_for_the_text_that_it_parses() {
    assert_gaps::<CountOr<Code>>(&[], &[""]);
    assert_gaps::<CountOr<Code>>(&["1"], &[""]);
    assert_gaps::<CountOr<Code>>(&[r#""zone=1@1""#], &[]);
}

#[test]
fn a_visitor_that_takes_a_struct_gets_the_text_that_it_parses() {
    #[derive(Debug)]
    enum Peer {
        Address(std::net::SocketAddr),
        Detailed(Limits),
    }
    struct PeerVisitor;
    impl<'de> de::Visitor<'de> for PeerVisitor {
        type Value = Peer;

        fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
            f.write_str("a peer")
        }
        fn visit_str<E: de::Error>(self, text: &str) -> Result<Peer, E> {
            text.parse().map(Peer::Address).map_err(E::custom)
        }
        fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Peer, A::Error> {
            Limits::deserialize(de::value::MapAccessDeserializer::new(map)).map(Peer::Detailed)
        }
    }
    impl<'de> Deserialize<'de> for Peer {
        fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
            deserializer.deserialize_any(PeerVisitor)
        }
    }
    for examples in [&[][..], &["{:workers 1}"]] {
        assert_draws::<Peer>(examples, &["Address(127.0.0.1", "workers: Some(255)"]);
    }
}

#[test]
fn parsed_text_is_a_gap_if_only_the_empty_text_loads() {
    #[derive(Deserialize)]
    #[serde(try_from = "String")]
    struct MaybeCode(Option<Code>);
    impl TryFrom<String> for MaybeCode {
        type Error = &'static str;

        fn try_from(text: String) -> Result<Self, Self::Error> {
            Some(text).filter(|it| !it.is_empty()).map(Code::try_from).transpose().map(Self)
        }
    }
    assert_gaps::<MaybeCode>(&[], &[""]);
    assert_gaps::<MaybeCode>(&[r#""""#], &[""]);
    assert_gaps::<MaybeCode>(&[r#""zone=1@1""#], &[]);
}

#[test]
fn the_text_of_a_key_does_not_close_the_gap_of_its_value() {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Zone {
        Number(u8),
        Coded(Code),
    }
    assert_gaps::<BTreeMap<String, Zone>>(&[r#"{"a" 1}"#], &["*"]);
    assert_gaps::<BTreeMap<String, Zone>>(&[r#"{"a" "zone=1@1"}"#], &[]);
}

#[test]
fn a_value_that_panics_is_drawn_beside_an_example_too() {
    fn inverse<'de, D: Deserializer<'de>>(deserializer: D) -> Result<u8, D::Error> {
        Ok(255 / u8::deserialize(deserializer)?)
    }
    #[derive(Deserialize)]
    struct Rate {
        #[serde(deserialize_with = "inverse")]
        every: u8,
    }
    let sampler = with_examples::<Rate>(&["{:every 5}"]);
    assert!(inputs(100).any(|it| format!("{:?}", sampler.sample(&it)) == "{:every 0}"));
}
