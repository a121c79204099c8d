//! The four standard documents. They are read from a folder if one is specified, and otherwise
//! generated with the same structure.

use serde::de::value::{Error, StrDeserializer};
use serde::de::{DeserializeOwned, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::models::{Canada, Citm, Config, Twitter};

const FOLDER: &str = "NOTATIONS_BENCH_DATA";

pub struct Documents {
    pub twitter: Twitter,
    pub citm: Citm,
    pub canada: Canada,
    pub config: Config,
}

/// Calls a generic function with the name and the value of each document.
macro_rules! each_document {
    ($documents:expr, $function:ident($($argument:expr),*)) => {{
        $function($($argument,)* "twitter", &$documents.twitter);
        $function($($argument,)* "citm", &$documents.citm);
        $function($($argument,)* "canada", &$documents.canada);
        $function($($argument,)* "config", &$documents.config);
    }};
}

pub(crate) use each_document;

impl Documents {
    pub fn load() -> Self {
        if std::env::var_os(FOLDER).is_none() {
            println!("The documents are generated. Set {FOLDER} to a folder of the standard ones.");
        }
        let (twitter, citm, canada) = (load("twitter"), load("citm_catalog"), load("canada"));
        Self { twitter, citm, canada, config: Config::sample() }
    }
}

fn load<T: DeserializeOwned>(name: &str) -> T {
    let Some(folder) = std::env::var_os(FOLDER) else {
        return T::deserialize(&mut Fake { random: Random(1), field: "" }).unwrap();
    };
    notations::from_path(std::path::Path::new(&folder).join(format!("{name}.json"))).unwrap()
}

pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u64) -> u64 {
        self.0 =
            self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 11) % bound
    }

    pub fn words(&mut self, vocabulary: &[&str], most: u64) -> String {
        let words = (0..=self.below(most))
            .map(|_| vocabulary[self.below(vocabulary.len() as u64) as usize]);
        words.collect::<Vec<_>>().join(" ")
    }
}

/// A deserializer that generates a plausible value from the name of each field.
struct Fake {
    random: Random,
    field: &'static str,
}

impl Fake {
    fn parts<'a>(&'a mut self, count: usize, fields: &'static [&'static str]) -> Parts<'a> {
        Parts { field: self.field, fake: self, places: 0..count, fields }
    }

    fn length(&mut self) -> usize {
        match self.field {
            "statuses" => 100,
            "events" | "performances" => 200,
            "coordinates" => 230,
            "features" => 1,
            "areas" | "seatCategories" => 1 + self.random.below(11) as usize,
            "blockIds" | "symbols" => 0,
            _ => self.random.below(4) as usize,
        }
    }
}

impl<'de> Deserializer<'de> for &mut Fake {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let prose = [
            "今日は",
            "天気が",
            "よい",
            "ので",
            "散歩",
            "@river",
            "RT",
            "#朝",
            "…",
            "morning\n",
            "ですね",
        ];
        visitor.visit_string(match self.field {
            "text" | "description" => self.random.words(&prose, 30),
            field if field.ends_with("_str") || field == "key" => {
                (1 << 27 | self.random.below(1 << 50)).to_string()
            }
            field if field.contains("url") => {
                format!("https://example.com/images/{}/a.png", self.random.below(1 << 40))
            }
            _ => self.random.words(&["Salle", "north", "C0DEED", "orchestre", "ja"], 3),
        })
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_bool(self.random.below(5) == 0)
    }

    fn deserialize_u32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_u64(self.random.below(if self.field.contains("Id") {
            400_000_000
        } else {
            3000
        }))
    }

    fn deserialize_i32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        self.deserialize_u32(visitor)
    }

    fn deserialize_u64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_u64(self.random.below(1 << 52))
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_f64(self.random.below(1 << 52) as f64 / (1u64 << 45) as f64 - 64.0)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if self.random.below(3) == 0 { visitor.visit_some(self) } else { visitor.visit_none() }
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let length = self.length();
        self.deserialize_tuple(length, visitor)
    }

    fn deserialize_tuple<V: Visitor<'de>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_seq(self.parts(length, &[]))
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        let length = self.length();
        visitor.visit_map(self.parts(length, &[]))
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Error> {
        visitor.visit_map(self.parts(fields.len(), fields))
    }

    serde::forward_to_deserialize_any! {
        i8 i16 i64 u8 u16 f32 char str string bytes byte_buf unit unit_struct newtype_struct tuple_struct enum
        identifier ignored_any
    }
}

struct Parts<'a> {
    fake: &'a mut Fake,
    field: &'static str,
    fields: &'static [&'static str],
    places: std::ops::Range<usize>,
}

impl Parts<'_> {
    fn make<'de, S: DeserializeSeed<'de>>(
        &mut self,
        field: &'static str,
        seed: S,
    ) -> Result<S::Value, Error> {
        self.fake.field = field;
        seed.deserialize(&mut *self.fake)
    }
}

impl<'de> SeqAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        self.places.next().map(|_| self.make(self.field, seed)).transpose()
    }
}

impl<'de> MapAccess<'de> for Parts<'_> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Error> {
        let Some(place) = self.places.next() else { return Ok(None) };
        let Some(&name) = self.fields.get(place) else { return self.make("key", seed).map(Some) };
        self.field = name;
        seed.deserialize(StrDeserializer::new(name)).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        self.make(if self.fields.is_empty() { "value" } else { self.field }, seed)
    }
}
