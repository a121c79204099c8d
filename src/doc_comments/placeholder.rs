//! The value of a commented-out entry: the schema's example or default, or else a placeholder.

use std::string::String;
use std::vec::Vec;

use serde_core::Serialize;

use super::candidates::Candidates;
use super::schema::{DocSchema, Subschema, SubschemaId};
use crate::error::Result;
use crate::ser::{KeyRole, Scalar, Serializer, Sink};
use crate::text::kind::{Atom, Shape};
use crate::value::Value;

/// A value that distinguishes field and variant names from other strings, since edn writes names as
/// keywords.
pub(super) enum Placeholder {
    Scalar(Value),
    Name(String),
    Seq(Shape, Vec<Self>),
    Map(Vec<(Self, Self)>),
}

/// Placeholders for the string formats that schemars knows and that reject the empty string.
const BY_FORMAT: [(&str, &str); 11] = [
    ("ip", "127.0.0.1"),
    ("ipv4", "127.0.0.1"),
    ("ipv6", "::1"),
    ("uri", "https://example.com/"),
    ("email", "name@example.com"),
    ("uuid", "00000000-0000-0000-0000-000000000000"),
    ("date", "1970-01-01"),
    ("date-time", "1970-01-01T00:00:00Z"),
    ("partial-date-time", "1970-01-01T00:00:00"),
    ("partial-time", "00:00:00"),
    ("duration", "PT0S"),
];

/// Limits the items and the characters of a placeholder, whatever the schema asks for.
const MAX_LENGTH: usize = 256;

impl Placeholder {
    pub(super) fn new(schema: &DocSchema, ids: &[SubschemaId]) -> Self {
        Self::try_new(schema, ids, &mut Vec::new()).unwrap_or(Self::Scalar(Value::Null))
    }

    /// Returns `None` if every valid value would contain one of its `ancestors`, and so be
    /// infinite.
    fn try_new(
        schema: &DocSchema,
        ids: &[SubschemaId],
        ancestors: &mut Vec<SubschemaId>,
    ) -> Option<Self> {
        if ids.iter().any(|id| ancestors.contains(id)) {
            return None;
        }
        let mut candidates = Candidates::new(schema, ids);
        candidates.retain(schema, &|part| !part.types().eq(["null"]));
        let holds_ancestor = |part: &Subschema| {
            let required = part.properties.iter().filter(|property| property.is_required);
            required.map(|it| it.id).any(|id| ids.contains(&id) || ancestors.contains(&id))
        };
        candidates.retain(schema, &|part| !holds_ancestor(part));
        candidates.decide();
        let parts = candidates.all(schema);
        let constant = || parts.iter().flat_map(|part| &part.constants).find(|it| !it.is_null());
        if let Some(value) = parts.iter().find_map(|part| example(part)).or_else(constant) {
            return Some(Self::of_value(schema, ids, value));
        }
        ancestors.extend(ids);
        let placeholder = Self::of_type(schema, &parts, ancestors);
        ancestors.truncate(ancestors.len() - ids.len());
        placeholder
    }

    fn of_type(
        schema: &DocSchema,
        parts: &[&Subschema],
        ancestors: &mut Vec<SubschemaId>,
    ) -> Option<Self> {
        let keyword = |name| parts.iter().find_map(|part| part.keywords.get(name));
        let length = |name| {
            keyword(name).and_then(Value::as_u64).map_or(0, |it| MAX_LENGTH.min(it as usize))
        };
        let scalar = match parts.iter().flat_map(|part| part.types()).find(|&name| name != "null") {
            Some("boolean") => false.into(),
            Some(name @ ("integer" | "number")) => {
                let bound = |name, exclusive, step: f64| {
                    let number = |name| keyword(name).and_then(Value::as_f64);
                    number(name).or(number(exclusive).map(|bound| bound + step))
                };
                let number =
                    bound("minimum", "exclusiveMinimum", 1.0).map_or(0.0, |min| min.max(0.0));
                let number = bound("maximum", "exclusiveMaximum", -1.0)
                    .map_or(number, |max| max.min(number));
                let ruled_out = keyword("not").and_then(|not| not.get("const")?.as_f64());
                let number = if ruled_out == Some(number) { number + 1.0 } else { number };
                if name == "integer" { (number.ceil() as i64).into() } else { number.into() }
            }
            Some("string") => {
                let format = keyword("format").and_then(Value::as_str);
                let known = BY_FORMAT.iter().find(|it| Some(it.0) == format);
                known.map_or_else(|| "x".repeat(length("minLength")).into(), |it| it.1.into())
            }
            Some("array") => {
                let part = parts.iter().find(|part| part.types().any(|name| name == "array"))?;
                let ids = (0..length("minItems"))
                    .map(|index| part.prefix_items.get(index..=index).unwrap_or(&part.items));
                let items = ids.map(|ids| Self::try_new(schema, ids, ancestors));
                let (shape, mut items) = (shape(parts), items.collect::<Option<Vec<_>>>()?);
                if shape == Shape::Set {
                    items.iter_mut().zip(0..).skip(1).for_each(|(item, step)| item.advance(step));
                }
                return Some(Self::Seq(shape, items));
            }
            Some("object") => {
                let properties = parts.iter().flat_map(|part| &part.properties);
                let shown =
                    properties.filter(|it| it.is_required || example(&schema[it.id]).is_some());
                let entries = shown.map(|it| {
                    Some((Self::Name(it.name.clone()), Self::try_new(schema, &[it.id], ancestors)?))
                });
                return entries.collect::<Option<_>>().map(Self::Map);
            }
            _ => Value::Null,
        };
        Some(Self::Scalar(scalar))
    }

    /// Makes a string or an integer differ from the other elements of its set.
    fn advance(&mut self, step: i64) {
        let Self::Scalar(value) = self else { return };
        if let Some(text) = value.as_str() {
            *value = format!("{text}{step}").into();
        } else if let Some(number) = value.as_i64() {
            *value = number.saturating_add(step).into();
        }
    }

    /// Converts a JSON value, with the schema to say which of its strings are names.
    fn of_value(schema: &DocSchema, ids: &[SubschemaId], value: &Value) -> Self {
        let mut candidates = Candidates::new(schema, ids);
        let parts = candidates.all(schema);
        if let Some(items) = value.as_seq() {
            let items = items.iter().enumerate();
            let items = items
                .map(|(index, item)| Self::of_value(schema, &candidates.item(schema, index), item));
            return Self::Seq(shape(&parts), items.collect());
        }
        if let Some(map) = value.as_map() {
            let fields: Vec<&str> =
                parts.iter().flat_map(|part| &part.properties).map(|it| &*it.name).collect();
            let position = |name| fields.iter().position(|field| *field == name).ok_or(name);
            let mut entries: Vec<_> =
                map.iter().filter_map(|it| Some((it.0.as_str()?, it.1))).collect();
            entries.sort_by_key(|entry| position(entry.0));
            let entries = entries.into_iter().map(|(name, value)| {
                let key =
                    position(name).map_or(Self::Scalar(name.into()), |_| Self::Name(name.into()));
                (key, Self::of_value(schema, &candidates.enter(schema, name), value))
            });
            return Self::Map(entries.collect());
        }
        // The schema has widened an `f32`, which gave it more digits.
        let is_f32 = parts.iter().any(|it| it.keywords.get("format") == Some(&"float".into()));
        let narrow = |number: f64| format!("{}", number as f32).parse::<f64>().ok();
        if let Some(number) = value.as_f64().filter(|_| is_f32).and_then(narrow) {
            return Self::Scalar(number.into());
        }
        match value.as_str() {
            Some(name) if parts.iter().any(|part| part.constants.contains(value)) => {
                Self::Name(name.into())
            }
            _ => Self::Scalar(value.clone()),
        }
    }

    pub(super) fn has_line_break(&self) -> bool {
        match self {
            Self::Scalar(value) => value.as_str().is_some_and(|text| text.contains('\n')),
            Self::Name(name) => name.contains('\n'),
            Self::Seq(_, items) => items.iter().any(Self::has_line_break),
            Self::Map(entries) => {
                entries.iter().any(|it| it.0.has_line_break() || it.1.has_line_break())
            }
        }
    }

    pub(super) fn write(&self, sink: &mut dyn Sink) -> Result<()> {
        let mut open = match self {
            Self::Scalar(value) => return value.serialize(Serializer(sink)),
            Self::Name(name) => return sink.name(name),
            Self::Seq(shape, _) => sink.open(*shape, KeyRole::Data, false)?,
            Self::Map(_) => sink.open(Shape::Map, KeyRole::Data, false)?,
        };
        let (items, entries) = match self {
            Self::Seq(_, items) => (&items[..], &[][..]),
            Self::Map(entries) => (&[][..], &entries[..]),
            _ => Default::default(),
        };
        let keyed = entries.iter().map(|(key, value)| (Some(key), value));
        for (key, value) in items.iter().map(|item| (None, item)).chain(keyed) {
            match key {
                None => sink.item(open),
                Some(key) => {
                    sink.begin_key(open);
                    sink.key(open, key.as_key())?;
                    sink.end_key(open)?;
                }
            }
            value.write(sink)?;
            open.count += 1;
            sink.end_item(open)?;
        }
        sink.close(open)
    }

    fn as_key(&self) -> Scalar<'_> {
        match self {
            Self::Name(name) => Scalar::Name(name),
            Self::Scalar(Value::String(text)) => Scalar::Atom(Atom::String, text),
            _ => Scalar::Null,
        }
    }
}

fn example(part: &Subschema) -> Option<&Value> {
    let examples = part.keywords.get("examples").and_then(Value::as_seq).unwrap_or_default();
    examples.iter().chain(part.keywords.get("default")).find(|value| !value.is_null())
}

fn shape(parts: &[&Subschema]) -> Shape {
    let is_set = |part: &&Subschema| part.keywords.get("uniqueItems") == Some(&true.into());
    if parts.iter().any(is_set) { Shape::Set } else { Shape::Vector }
}
