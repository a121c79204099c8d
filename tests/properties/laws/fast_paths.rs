//! A typed read returns the same value or error with the fast paths as by the grammar alone.

use std::collections::{BTreeMap, BTreeSet};

use notations::__private::read_without_fast_paths;
use notations::edn::{Keyword, Tagged};
use notations::{Format, Spanned, Value};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::generate::pick;
use super::reading::{assert_placed, brisk, by_deserializer};

/// Its fields can be guessed, and their names are ones that a fuzzer finds.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
#[allow(dead_code, reason = "it is compared by its `Debug`")]
pub(super) struct Settings {
    a: u16,
    b: Option<String>,
    c: Vec<Settings>,
    d: (i64, f64, f32, bool),
    e: Option<Action>,
    f: BTreeMap<String, Option<i128>>,
    g: IgnoredAny,
    h: Option<Spanned<char>>,
    i: Option<Rare>,
    j: Option<Box<Wide>>,
}

/// Has more fields than the filter of keys is used for, and a name of each length that is compared in
/// its own way.
#[derive(Debug, Default, Deserialize)]
#[serde(default)]
#[allow(dead_code, reason = "it is compared by its `Debug`")]
struct Wide {
    id: u64,
    ids: i64,
    port: u8,
    ports: u8,
    sport: u8,
    min_size: u8,
    max_size: u8,
    retry_after: u8,
    retry_later: u8,
    connection_limit: u8,
    connection_limits: u8,
    a_name_that_takes_three_blocks_to_compare: u8,
    a_name_that_takes_other_blocks_to_compare: u8,
    k: u8,
    l: u8,
    m: u8,
    n: u8,
}

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "it is compared by its `Debug`")]
enum Action {
    A,
    B(String),
    C(u8, ()),
    D { a: Option<f64>, b: Vec<u8> },
}

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "it is compared by its `Debug`")]
enum Rare {
    A(BTreeMap<i16, BTreeSet<bool>>),
    B(BTreeMap<bool, Keyword>),
    C(#[serde(with = "serde_bytes")] Vec<u8>),
    D(Tagged<Value>),
    E(#[serde(with = "notations::edn::decimal")] Vec<String>),
    F(#[serde(with = "notations::edn::inst")] Option<String>),
    G(Flattened),
    H(Either),
    I(BTreeMap<Spanned<Newtype>, Spanned<Value>>),
    J(BTreeMap<Option<u128>, Unit>),
    K(#[serde(with = "notations::edn::keyword")] Vec<Option<String>>),
}

#[derive(Debug, Deserialize)]
#[serde(untagged)]
#[allow(dead_code, reason = "it is compared by its `Debug`")]
enum Either {
    Spanned(Vec<Spanned<Keyword>>),
    Number(f64),
    Any(Value),
}

#[derive(Debug, Deserialize, PartialEq, Eq, PartialOrd, Ord)]
struct Newtype(String);

#[derive(Debug, Deserialize)]
struct Unit;

#[derive(Debug, Deserialize)]
#[allow(dead_code, reason = "it is compared by its `Debug`")]
struct Flattened {
    a: u8,
    #[serde(flatten)]
    rest: BTreeMap<String, Value>,
}

/// Returns `true` if the text loaded.
pub fn fast_paths_change_nothing(format: Format, bytes: &[u8]) -> bool {
    let (options, is_direct) = (brisk(), *pick(&[true, false], bytes, "direct"));
    let fast = match is_direct {
        false => options.from_slice::<Settings>(format, bytes),
        true => by_deserializer(format, bytes),
    };
    match (fast, read_without_fast_paths::<Settings>(format, bytes, &options)) {
        (Ok(fast), Ok(general)) => {
            assert_eq!(format!("{fast:?}"), format!("{general:?}"), "in {}", bytes.escape_ascii());
            true
        }
        (Err(fast), Err(general)) => {
            assert_placed(&fast, bytes);
            // A `Deserializer` looks ahead first, and so may come upon another of two faults.
            let is_same = (fast.span(), fast.path(), fast.message())
                == (general.span(), general.path(), general.message());
            assert!(is_same || is_direct, "{fast:#}\n{general:#}\nin {}", bytes.escape_ascii());
            false
        }
        // Such an integer takes a second pass, which a `Deserializer` cannot ask for.
        (Err(fast), Ok(_)) if is_direct && fast.message().contains("wider than the 64 bits") => {
            false
        }
        results => panic!("{results:?} in {}", bytes.escape_ascii()),
    }
}

/// The same for a sample of the type. The first bytes choose its layout and a corruption.
#[cfg(feature = "arbitrary-1")]
pub fn fast_paths_change_no_sample(format: Format, bytes: &[u8]) -> bool {
    use arbitrary::{Arbitrary, Unstructured};
    use notations::{WriteOptions, fuzz::Sample};

    let Some((&[layout, corruption, low, high, new], rest)) = bytes.split_first_chunk() else {
        return false;
    };
    let sample = Sample::<Settings>::arbitrary_take_rest(Unstructured::new(rest)).unwrap();
    let Ok(mut text) = sample.text(format).map(String::into_bytes) else { return false };
    if layout % 2 == 0 {
        text = notations::convert(&text, format, format, &brisk(), &WriteOptions::new())
            .unwrap_or(text);
    }
    // Fast paths do not run near the end of the input.
    if layout % 8 < 6 {
        text.extend([b'\n'; 32]);
    }
    let at = usize::from(u16::from_le_bytes([low, high])) % (text.len() + 1);
    let span = at..text.len().min(at + usize::from(new % 32));
    match corruption % 8 {
        0 => text.insert(at, new),
        1 => drop(text.splice(at..text.len().min(at + 1), [new])),
        2 => drop(text.drain(span)),
        3 => drop(text.splice(at..at, text[span].to_vec())),
        4 => {
            let mut lines = Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n'));
            let (one, other) =
                (usize::from(low) % lines.len().max(1), usize::from(high) % lines.len().max(1));
            if one != other {
                lines.swap(one, other);
            }
            text = lines.concat();
        }
        _ => {}
    }
    fast_paths_change_nothing(format, &text)
}
