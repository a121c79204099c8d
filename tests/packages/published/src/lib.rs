//! `cargo test -- --nocapture` prints the figures of `docs/fuzzing.md`.

#![cfg(test)]

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::panic::{AssertUnwindSafe, catch_unwind};

use notations::fuzz::Sampler;
use notations::{Format, Value, edn};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::Value as Json;

const SAMPLES: usize = 1000;

fn input(seed: usize) -> Vec<u8> {
    let word = |index: usize| {
        let mut hasher = DefaultHasher::new();
        (seed, index).hash(&mut hasher);
        hasher.finish().to_le_bytes()
    };
    (0..32).flat_map(word).collect()
}

/// Adds each key of `json`, and each value that is the tag of a variant.
fn names(json: &Json, found: &mut BTreeSet<String>) {
    json.as_array().into_iter().flatten().for_each(|item| names(item, found));
    for (key, value) in json.as_object().into_iter().flatten() {
        found.insert(key.clone());
        let tag = value.as_str().filter(|_| ["type", "in"].contains(&&**key));
        found.extend(tag.map(|tag| format!("{key} = {tag}")));
        names(value, found);
    }
}

fn as_json(value: &impl Serialize) -> Json {
    let text = notations::WriteOptions::new().to_string(Format::Json, value);
    text.ok().and_then(|text| serde_json::from_str(&text).ok()).unwrap_or_default()
}

/// Checks the samples of `T`, with no example and with those in `documents`.
fn check<T: DeserializeOwned>(documents: &str) {
    let blind = Sampler::<T>::new().report();
    let examples: Vec<Value> = edn::from_str(&format!("[{documents}]")).unwrap();
    let add = |sampler: Sampler<T>, example| {
        sampler.example(Format::Edn, edn::to_string(example).unwrap()).unwrap()
    };
    let sampler = examples.iter().fold(Sampler::new(), add);

    // These go through the text, as a program's input does.
    let loaded = (0..SAMPLES).map(|seed| sampler.sample(&input(seed))).filter(|sample| {
        sample.text(Format::Edn).is_ok_and(|text| edn::from_str::<T>(&text).is_ok())
    });
    let loaded = Vec::from_iter(loaded.map(|sample| as_json(&sample)));
    let examples = Vec::from_iter(examples.iter().map(as_json));
    let new = loaded.iter().filter(|sample| !examples.contains(sample));
    let distinct = BTreeSet::from_iter(new.map(Json::to_string)).len();
    let [shown, drawn] = [&examples, &loaded].map(|documents| {
        let mut found = BTreeSet::new();
        documents.iter().for_each(|document| names(document, &mut found));
        found
    });

    let report = sampler.report();
    println!(
        "{}: with {} examples, {} of {SAMPLES} samples load and {distinct} of those are distinct and new\n\
         with them, {report}\nwith none, {blind}\n",
        std::any::type_name::<T>(),
        examples.len(),
        loaded.len(),
    );
    assert!(!blind.gaps().is_empty() && report.gaps().is_empty());
    assert!(10 * loaded.len() >= 7 * SAMPLES);
    assert!(2 * distinct > loaded.len());
    assert_eq!(Vec::from_iter(shown.difference(&drawn)), [""; 0]);
}

#[test]
fn compose() {
    check::<docker_compose_types::Compose>(include_str!("../documents/compose.edn"));
}

#[test]
fn openapi() {
    check::<openapiv3::OpenAPI>(include_str!("../documents/openapi.edn"));
}

#[test]
fn geojson() {
    check::<geojson::GeoJson>(include_str!("../documents/geojson.edn"));
}

#[test]
fn manifest() {
    check::<cargo_toml::Manifest>(include_str!("../documents/manifest.edn"));
}

#[test]
fn varied_text_reaches_the_overflow_in_humantime() {
    #[derive(serde::Deserialize)]
    #[allow(dead_code, reason = "it is only loaded")]
    struct Config {
        name: String,
        #[serde(with = "humantime_serde")]
        timeout: std::time::Duration,
    }
    let example = r#"{:name "shop" :timeout "2s 500ms"}"#;
    let sampler = Sampler::<Config>::new().example(Format::Edn, example).unwrap();
    let mut samples = (0..1_000_000).map(|seed| sampler.sample(&input(seed))).zip(1..);
    let (sample, runs) = samples
        .find(|(sample, _)| catch_unwind(AssertUnwindSafe(|| sample.load().is_ok())).is_err())
        .expect("no sample panics");
    println!("humantime panics in run {runs}, on {sample:?}\n");
}
