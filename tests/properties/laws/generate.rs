//! Values made from raw bytes, rich in what the formats must quote.

use std::collections::{BTreeMap, BTreeSet};

use arbitrary::{Arbitrary, Result, Unstructured};
use notations::value::{Inst, Keyword, Symbol, Tagged, Uuid};
use notations::{Format, Value};
use serde::{Deserialize, Serialize};

/// One of `options`, by a hash of all of an input. `purpose` keeps two choices apart.
pub fn pick<'a, T>(options: &'a [T], bytes: &[u8], purpose: &str) -> &'a T {
    let (words, rest) = bytes.as_chunks();
    let words = words.iter().map(|word| u64::from_le_bytes(*word));
    let words = words.chain(rest.iter().chain(purpose.as_bytes()).map(|&byte| byte.into()));
    let hash = words
        .fold(0u64, |hash, word| (hash.rotate_left(29) ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15));
    &options[(hash >> 32) as usize % options.len()]
}

const FRAGMENTS: &[&str] = &[
    "a", "b", "key", "a", "b", "port", " ", "\n", "\r", "\t", "[", "]", "{", "}", "`", "'", "\"",
    "\\", ";", "$", "#", "/", "*", ",", ":", "=", "@", ".", "-", "0", "7", "e", "null", "true",
    "seq", "map", "json", "NaN", "0x1", "é", "😀", "\0", "\u{7F}", "\u{85}", "\u{A0}", "\u{2028}",
    "\u{FEFF}", "`]", "*/", "\"\"\"",
];

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Text(pub String);

impl Arbitrary<'_> for Text {
    fn arbitrary(source: &mut Unstructured<'_>) -> Result<Self> {
        let fragments = (0..source.int_in_range(0..=4)?).map(|_| source.choose(FRAGMENTS).copied());
        fragments.collect::<Result<_>>().map(Self)
    }
}

/// Which kinds a value may have.
#[derive(Clone, Copy, PartialEq)]
pub enum Kinds {
    Json,
    Edn,
    /// Text, in collections that are not empty, under keys that survive trimming.
    Jevko,
}

impl Kinds {
    pub fn of(format: Format) -> Self {
        match format {
            Format::Edn => Self::Edn,
            Format::Jevko => Self::Jevko,
            _ => Self::Json,
        }
    }
}

pub fn key(source: &mut Unstructured<'_>, kinds: Kinds) -> Result<Value> {
    let Text(text) = source.arbitrary()?;
    Ok(if kinds == Kinds::Jevko { format!("k{text}k") } else { text }.into())
}

fn finite(source: &mut Unstructured<'_>) -> Result<f64> {
    let scale = 10f64.powi(source.int_in_range(-20..=30)?);
    let float = if source.arbitrary()? {
        source.arbitrary()?
    } else {
        f64::from(source.arbitrary::<i8>()?) * scale
    };
    Ok(if f64::is_finite(float) { float } else { -0.0 })
}

pub fn value(source: &mut Unstructured<'_>, kinds: Kinds, depth: u8) -> Result<Value> {
    let items = |source: &mut Unstructured<'_>| -> Result<Vec<Value>> {
        (0..source.int_in_range(u8::from(kinds == Kinds::Jevko)..=4)?)
            .map(|_| value(source, kinds, depth - 1))
            .collect()
    };
    let name =
        |source: &mut Unstructured<'_>| source.choose(&["a", "b/c", "d-e?", "f.g/h"]).copied();
    let first = if depth == 0 { 6 } else { 0 };
    Ok(
        match source.int_in_range(
            first..=match kinds {
                Kinds::Jevko => 7,
                Kinds::Json => 12,
                Kinds::Edn => 23,
            },
        )? {
            0..=1 => items(source)?.into(),
            2..=5 => {
                let entries = items(source)?.into_iter().map(|item| {
                    let is_any = kinds == Kinds::Edn && source.arbitrary()?;
                    Ok((
                        if is_any { value(source, kinds, depth / 2)? } else { key(source, kinds)? },
                        item,
                    ))
                });
                Value::Map(entries.collect::<Result<_>>()?)
            }
            6..=7 => source.arbitrary::<Text>()?.0.into(),
            8 => source.arbitrary::<Option<bool>>()?.into(),
            9 => source.arbitrary::<i8>()?.into(),
            10 => source.arbitrary::<i64>()?.into(),
            11 => source.arbitrary::<u64>()?.into(),
            12 => finite(source)?.into(),
            13..=14 => Keyword::new(name(source)?).unwrap().into(),
            15 => Symbol::new(name(source)?).unwrap().into(),
            16 => source.arbitrary::<Text>()?.0.chars().next().unwrap_or('a').into(),
            17 => source.arbitrary::<i128>()?.into(),
            18 => {
                notations::edn::from_str(source.choose(&["1/3", "1.10M", "5N", "##NaN", "##-Inf"])?)
                    .unwrap()
            }
            19 => Inst::new("2031-07-09T08:15:00.5+02:00").unwrap().into(),
            20 => Uuid::new("f81d4fae-7dec-11d0-a765-00a0c91e6bf6").unwrap().into(),
            _ if depth == 0 => Value::Null,
            21 => Value::List(items(source)?),
            22 => Value::Set(items(source)?.into_iter().collect()),
            _ => Tagged::new(name(source)?, value(source, kinds, depth - 1)?).into(),
        },
    )
}

/// A float that is finite, and is compared by its bits.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Float(f64);

impl Arbitrary<'_> for Float {
    fn arbitrary(source: &mut Unstructured<'_>) -> Result<Self> {
        finite(source).map(Self)
    }
}

impl PartialEq for Float {
    fn eq(&self, other: &Self) -> bool {
        self.0.to_bits() == other.0.to_bits()
    }
}

#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Choice {
    Unit,
    Newtype(Text),
    Tuple(i8, Option<Text>),
    #[serde(rename = "geo/circle")]
    Struct {
        radius: Float,
        label: Option<char>,
    },
}

/// A type that uses all of serde's data model.
#[derive(Arbitrary, Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Typed {
    flag: bool,
    #[serde(rename = "wide ones")]
    wide: (i128, u128, i64, u64),
    #[arbitrary(with = |source: &mut Unstructured<'_>| finite(source).map(|wide| (wide as f32).clamp(f32::MIN, f32::MAX)))]
    single: f32,
    unit: (),
    choices: Vec<Choice>,
    text: Option<Text>,
    list: Option<Vec<Option<u8>>>,
    #[serde(with = "serde_bytes")]
    bytes: Vec<u8>,
    pub by_text: BTreeMap<Text, Choice>,
    pub by_number: BTreeMap<i16, bool>,
    set: BTreeSet<u8>,
}
