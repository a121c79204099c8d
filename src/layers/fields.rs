//! Discovers the fields, variants and aliases of the target type.
//!
//! serde passes a struct's field names with their aliases mixed in, and passes none under `flatten`.
//! But a derived `Deserialize` reads each key as an enum with one variant for each field. Deserializing
//! that enum from a name shows whether the name is a field, and which names are the same field.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::fmt;
use std::mem::{Discriminant, discriminant};
use std::string::{String, ToString};
use std::vec::Vec;

use foldhash::{HashMap, HashSet};
use serde_core::de::{self, Deserialize, Deserializer, Expected, Visitor};

use crate::error::path::KeyStep;

/// The fields of a struct or the variants of an enum, as serde passes them.
pub(super) type FieldNames = &'static [&'static str];

/// A name of a field or a variant. A name and its aliases have the same `id`.
#[derive(Clone)]
pub(super) struct KnownField {
    pub(super) name: Cow<'static, str>,
    pub(super) id: usize,
}

/// What earlier passes learned about the target type, for the merges in which serde does not reveal
/// it.
#[derive(Clone, Default)]
pub(super) struct LearnedType {
    /// The fields of the structs that have aliases, by path.
    pub(super) fields: HashMap<Vec<KeyStep>, Vec<KnownField>>,
    /// The paths of externally tagged enums.
    pub(super) enums: HashSet<Vec<KeyStep>>,
    /// Names of fields that serde hides in its buffer, each with its depth.
    pub(super) hidden_names: BTreeSet<(usize, String)>,
}

/// Returns the id of the field with a given name or alias, if there is one.
pub(super) type Classifier<'a> = dyn FnMut(&str) -> Option<usize> + 'a;

/// Returns a [`Classifier`] if `K` is the identifier of a derived struct or enum.
pub(super) fn classifier<'de, K: Deserialize<'de>>() -> Option<impl FnMut(&str) -> Option<usize>> {
    let read = |name: &str| K::deserialize(Identifier(name)).map(|key| discriminant(&key));
    let unknown = match read("\0") {
        Err(IdentifierError::NotAnIdentifier) => return None,
        unknown => unknown.ok(),
    };
    let mut seen: Vec<Discriminant<K>> = Vec::new();
    Some(move |name: &str| {
        let field = read(name).ok().filter(|field| Some(field) != unknown.as_ref())?;
        seen.iter().position(|other| *other == field).or_else(|| {
            seen.push(field);
            Some(seen.len() - 1)
        })
    })
}

/// Returns a name in lower case and without `_` and `-`, which is all that a variable must match.
pub(super) fn normalize(name: &str) -> String {
    match name.parse::<i128>() {
        // A minus sign is not a separator.
        Ok(_) => name.into(),
        Err(_) => name.to_lowercase().replace(['_', '-'], ""),
    }
}

/// Returns the ways in which `rename_all` can spell a variable's step, which is in lower case.
pub(super) fn spellings(step: &str) -> Vec<String> {
    let words: Vec<&str> = step.split(['_', '-']).filter(|word| !word.is_empty()).collect();
    let capitalize = |word: &&str| {
        let mut chars = word.chars();
        chars.next().into_iter().flat_map(char::to_uppercase).chain(chars).collect::<String>()
    };
    let capitalized: Vec<String> = words.iter().map(capitalize).collect();
    let camel = words.first().map(|first| [first, &*capitalized[1..].concat()].concat());
    let lower = ["_", "-", ""].map(|separator| words.join(separator));
    let upper = lower.each_ref().map(|name| name.to_uppercase());
    let mut all: Vec<String> = lower
        .into_iter()
        .chain(upper)
        .chain(camel)
        .chain([capitalized.concat(), step.into()])
        .collect();
    all.sort();
    all.dedup();
    all
}

/// A deserializer of a name, for a derived identifier only.
struct Identifier<'a>(&'a str);

impl<'de> Deserializer<'de> for Identifier<'_> {
    type Error = IdentifierError;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, IdentifierError> {
        Err(IdentifierError::NotAnIdentifier)
    }

    /// Accepts only derived identifiers, which are recognized by their `expecting` text. A
    /// hand-written one may store the name itself, so its discriminant would not identify a field.
    fn deserialize_identifier<V: Visitor<'de>>(
        self,
        visitor: V,
    ) -> Result<V::Value, IdentifierError> {
        match &*(&visitor as &dyn Expected).to_string() {
            "field identifier" | "variant identifier" => visitor.visit_str(self.0),
            _ => Err(IdentifierError::NotAnIdentifier),
        }
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum ignored_any
    }
}

#[derive(Debug)]
enum IdentifierError {
    NotAnIdentifier,
    UnknownName,
}

impl de::Error for IdentifierError {
    fn custom<T: fmt::Display>(_: T) -> Self {
        Self::UnknownName
    }
}

impl fmt::Display for IdentifierError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl std::error::Error for IdentifierError {}
