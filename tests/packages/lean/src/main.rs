//! Prints what a format reads from several thousand texts and writes for them, so that `.ci/lean` can
//! compare a lean build with a full one. The format's name is the only argument.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::fs;
use std::path::Path;

use notations::{ErrorKind, Format, ReadOptions, Value, WriteOptions};
use serde::de::{DeserializeOwned, IgnoredAny};
use serde::{Deserialize, Serialize};

#[derive(Serialize, Deserialize, PartialEq, Debug)]
struct Config<Port> {
    name: String,
    ports: Vec<Port>,
    limits: BTreeMap<String, Option<f64>>,
    modes: Vec<Mode>,
}

#[derive(Serialize, Deserialize, PartialEq, Debug)]
enum Mode {
    Off,
    Range { low: i128, high: char },
}

fn config<Port>(ports: Vec<Port>) -> Config<Port> {
    Config {
        name: "a \"b\"\n[c]".into(),
        ports,
        limits: BTreeMap::from([("cpu".into(), Some(0.5)), ("disk size".into(), None)]),
        modes: vec![Mode::Off, Mode::Range { low: i128::MIN, high: 'é' }],
    }
}

/// Returns `text`, and copies of it with one byte deleted, replaced or inserted at each offset.
fn corruptions(text: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    const BYTES: &[u8] = b"[]{}()\"'`\\:=,;#@/ \n0-.x\xFF";
    let at = move |at: usize| {
        let (before, after, byte) = (&text[..at], &text[at..], [BYTES[at % BYTES.len()]]);
        [
            [before, &after[1..]].concat(),
            [before, &byte, &after[1..]].concat(),
            [before, &byte, after].concat(),
        ]
    };
    [text.to_vec()].into_iter().chain((0..text.len()).flat_map(at))
}

/// Prints the outcome for each corruption of `text`. An error's message is left out, since a full build
/// may trace a syntax error back to an earlier typo.
fn print_outcomes<T: Serialize + DeserializeOwned + Debug>(format: Format, text: &[u8]) {
    let (mut loaded, mut failed) = (0, 0);
    for text in corruptions(text) {
        let can_skip = ReadOptions::new().from_slice::<IgnoredAny>(format, &text).is_ok();
        let Ok(value) = ReadOptions::new().from_slice::<T>(format, &text) else {
            println!("{can_skip} error");
            failed += 1;
            continue;
        };
        let write = |pretty| WriteOptions::new().pretty(pretty).to_string(format, &value).ok();
        println!("{can_skip} {value:?} {:?} {:?}", write(false), write(true));
        loaded += 1;
    }
    assert!(loaded > 20 && failed > 20, "{loaded} loaded and {failed} failed");
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let format: Format = std::env::args().nth(1).ok_or("name a format")?.parse()?;
    let write = WriteOptions::new().pretty(true);

    let text = write.to_string(format, &config(vec![80_u16, 443]))?;
    assert_eq!(ReadOptions::new().from_str::<Config<u16>>(format, &text)?, config(vec![80, 443]));
    print_outcomes::<Config<u16>>(format, text.as_bytes());

    let text = write.to_string(format, &config(vec![80, 70_000]))?;
    let error = ReadOptions::new().from_str::<Config<u16>>(format, &text).unwrap_err();
    assert_eq!((error.kind(), error.path()), (ErrorKind::InvalidValue, "ports[1]"));
    assert_eq!(error.span().map(|span| &text[span]), Some("70000"));
    println!("{error:#}");

    let seed = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("../../seeds/{format}/config"));
    print_outcomes::<Value>(format, &fs::read(seed)?);
    Ok(())
}
