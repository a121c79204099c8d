//! Chooses the edn kinds of new values and keys.
//!
//! serde has only strings and sequences, where edn also has keywords, symbols, lists and sets. A
//! new value therefore copies its kinds from the value that it replaces or from its neighbours. For
//! example, when a `String` field that was read from `:info` changes to `"warn"`, it is written as
//! `:warn`.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Document;
use super::path::{Segment, counterpart, is_collection, scalar_text, untagged};
use super::snapshot::TypedValue;
use crate::error::{Error, Result};
use crate::ser::CollectionOrigin;
use crate::text::kind::{Atom, Shape};
use crate::text::name::Rules;
use crate::text::number::{normal_decimal, scan_json};
use crate::value::{Map, Set, Tagged};
use crate::{Keys, ReadOptions, Value, WriteOptions};

/// The maximum number of neighbours to inspect when choosing a kind.
pub(super) const MAX_TEMPLATES: usize = 8;

/// Returns the kind of a value that is stored as text, or `None` for any other value.
pub(super) fn atom_of(value: &Value) -> Option<Atom> {
    Some(match value {
        Value::String(_) => Atom::String,
        Value::Char(_) => Atom::Char,
        Value::Keyword(_) => Atom::Keyword,
        Value::Symbol(_) => Atom::Symbol,
        Value::Inst(_) => Atom::Inst,
        Value::Uuid(_) => Atom::Uuid,
        Value::Number(number) => number.exact_kind()?,
        _ => return None,
    })
}

/// Converts `text` to a value of the kind `atom`. Returns `None` if it is not valid as that kind.
pub(super) fn as_kind(text: &str, atom: Atom, rules: Rules) -> Option<Value> {
    let number = scan_json(text.as_bytes(), 0).filter(|(end, _)| *end == text.len());
    let is_legal = match atom {
        Atom::String => true,
        Atom::Char => text.chars().count() == 1 && text.len() < 4,
        Atom::BigInt => number.is_some_and(|(_, is_integer)| is_integer),
        Atom::Decimal => {
            return Some(Value::of_atom(atom, &normal_decimal(number.map(|_| text)?)?));
        }
        Atom::Ratio => false,
        Atom::Keyword | Atom::Symbol | Atom::Inst | Atom::Uuid => rules.atom(atom, text),
    };
    is_legal.then(|| Value::of_atom(atom, text))
}

fn shape_of(value: &Value) -> Option<Shape> {
    match value {
        Value::Vector(_) => Some(Shape::Vector),
        Value::List(_) => Some(Shape::List),
        Value::Set(_) => Some(Shape::Set),
        _ => None,
    }
}

/// Collects `items` into a sequence of the given shape. Returns them as the error if the shape is a
/// set and an item is repeated.
#[inline]
pub(super) fn in_shape(items: Vec<Value>, shape: Shape) -> Result<Value, Vec<Value>> {
    match shape {
        Shape::List => Ok(Value::List(items)),
        Shape::Set => {
            let set: Set = items.iter().cloned().collect();
            if set.len() == items.len() { Ok(set.into()) } else { Err(items) }
        }
        _ => Ok(Value::Vector(items)),
    }
}

/// An existing value that a new one copies its kinds from.
#[derive(Clone, Copy)]
pub(super) struct Template<'a> {
    /// The value as it is written.
    pub(super) raw: &'a Value,
    /// The value as the program's type serializes it.
    pub(super) typed: TypedValue<'a>,
}

impl<'a> Template<'a> {
    /// Creates a template from a written value whose Rust type is unknown.
    pub(super) fn of(raw: &'a Value) -> Self {
        Self { raw, typed: TypedValue::unknown(raw) }
    }

    /// Returns the last few entries of a map, or the first few items of a sequence.
    pub(super) fn children(self) -> Vec<Self> {
        let (raw, typed) = (untagged(self.raw), self.typed.untagged());
        let Some(map) = raw.as_map() else {
            let pairs = first_items(raw).zip(first_items(typed.value)).enumerate();
            return pairs
                .map(|(index, (raw, item))| Self { raw, typed: typed.child(index, item) })
                .collect();
        };
        let entries = map.iter().rev().take(MAX_TEMPLATES);
        entries
            .filter_map(|(key, raw)| {
                Some(Self { raw, typed: typed.get(counterpart(typed.value.as_map()?, key)?)? })
            })
            .collect()
    }

    /// Returns the written key whose kind the key `name` should copy.
    fn key(self, name: &str) -> Option<&'a Value> {
        let map = untagged(self.raw).as_map()?;
        let mut last = map.iter().rev().take(MAX_TEMPLATES).map(|(key, _)| key);
        map.key_of(name).or_else(|| last.find(|key| key.key_text().is_some()))
    }
}

/// Returns the collections one level below `templates`. They are the siblings of a new value at
/// that depth.
pub(super) fn siblings_below<'a>(templates: &[&[Template<'a>]]) -> Vec<Template<'a>> {
    let children = templates.iter().copied().flatten().flat_map(|template| template.children());
    children.filter(|child| is_collection(child.raw)).take(MAX_TEMPLATES).collect()
}

impl Document {
    /// Returns the rules that a keyword or a symbol must follow to be written.
    pub(super) fn rules(&self) -> Rules {
        if self.options.strict { Rules::Both } else { Rules::Clojure }
    }

    /// Converts `new` to the kinds that `templates` are written in, at every depth.
    ///
    /// If the kind of `new` differs from what the type serialized before, the program chose it, and
    /// it is kept. `siblings` may have different types than `new`, so only their keys are used.
    pub(super) fn match_kinds(
        &self,
        new: TypedValue<'_>,
        templates: &[Template<'_>],
        siblings: &[Template<'_>],
    ) -> Value {
        match new.value {
            _ if !self.has_kinds() => new.value.clone(),
            Value::Map(map) => {
                let below = siblings_below(&[templates, siblings]);
                // The values of a Rust map all have one type, unlike the fields of a struct, so any
                // of them can be a template.
                let others = templates
                    .iter()
                    .filter(|_| !new.has_fields())
                    .flat_map(|template| template.children());
                let others = Vec::from_iter(others.take(MAX_TEMPLATES));
                let entry = |(key, value): (&Value, TypedValue<'_>)| {
                    let namesakes = templates.iter().filter_map(|template| {
                        let (raw, typed) =
                            (untagged(template.raw).as_map()?, template.typed.untagged());
                        let typed = typed.get(counterpart(typed.value.as_map()?, key)?)?;
                        Some(Template { raw: raw.get(counterpart(raw, key)?)?, typed })
                    });
                    let inner =
                        Vec::from_iter(namesakes.chain(others.iter().copied()).take(MAX_TEMPLATES));
                    (
                        self.match_key_kind(key, new, templates, siblings),
                        self.match_kinds(value, &inner, &below),
                    )
                };
                let converted: Map = new.entries().map(entry).collect();
                if converted.len() == map.len() { converted.into() } else { new.value.clone() }
            }
            Value::Tagged(tagged) => {
                let inner = templates.iter().filter_map(|template| {
                    let (_, typed) =
                        template.typed.element().filter(|(tag, _)| *tag == tagged.tag)?;
                    Some(Template { raw: untagged(template.raw), typed })
                });
                let element = TypedValue { value: &tagged.value, ..new };
                Tagged::new(
                    tagged.tag.clone(),
                    self.match_kinds(element, &Vec::from_iter(inner), &[]),
                )
                .into()
            }
            Value::Vector(_) | Value::List(_) | Value::Set(_) => {
                let same = templates.iter().filter(|template| {
                    shape_of(template.typed.value) == shape_of(new.value)
                        && shape_of(template.raw).is_some()
                });
                let inner = Vec::from_iter(
                    same.clone().flat_map(|template| template.children()).take(MAX_TEMPLATES),
                );
                let below = siblings_below(&[templates, siblings]);
                let converted = new
                    .items()
                    .into_iter()
                    .flatten()
                    .map(|item| self.match_kinds(item, &inner, &below));
                let shape = same.map(|template| template.raw).chain([new.value]).find_map(shape_of);
                in_shape(converted.collect(), shape.unwrap_or(Shape::Vector))
                    .unwrap_or_else(Value::Vector)
            }
            new => {
                let is_alike = |old: &Value| {
                    atom_of(old) == atom_of(new)
                        && (atom_of(new).is_some() || old.is_number() && new.is_number())
                };
                let template = templates.iter().find(|template| is_alike(template.typed.value));
                let atom = template.and_then(|template| atom_of(template.raw));
                let atom = atom.filter(|atom| atom_of(new).is_some() || atom.is_number());
                atom.and_then(|atom| as_kind(&scalar_text(new)?, atom, self.rules()))
                    .unwrap_or_else(|| new.clone())
            }
        }
    }

    /// Converts `key`, a key of `map`, to the kind of the keys of `templates`, or else to the kind
    /// that the keys of all `siblings` share. A struct does not count as a sibling of a Rust map.
    pub(super) fn match_key_kind(
        &self,
        key: &Value,
        map: TypedValue<'_>,
        templates: &[Template<'_>],
        siblings: &[Template<'_>],
    ) -> Value {
        let Some(name) = key.key_text().filter(|_| map.origin() != CollectionOrigin::Value) else {
            return key.clone();
        };
        let template = templates.iter().find_map(|template| template.key(name)).or_else(|| {
            let is_comparable = |other: TypedValue<'_>| {
                [map, other].iter().any(|map| map.origin() == CollectionOrigin::Unknown)
                    || other.has_fields() == map.has_fields()
            };
            let mut keys = siblings
                .iter()
                .filter(|template| is_comparable(template.typed))
                .filter_map(|template| template.key(name));
            // Symbol keys name things such as libraries, so they say nothing about another map.
            let first = keys.next().filter(|key| !matches!(key, Value::Symbol(_)))?;
            keys.all(|key| atom_of(key) == atom_of(first)).then_some(first)
        });
        let converted = template
            .and_then(|template| self.key_for(&Segment::Name(name.into()), Some(template)).ok());
        converted.unwrap_or_else(|| key.clone())
    }

    /// Converts all text keys in `value` to strings, or to keywords where that is valid.
    #[inline]
    pub(super) fn with_keys(&self, value: Value, keys: Keys) -> Result<Value> {
        if !self.has_kinds() {
            return Ok(value);
        }
        ReadOptions::unlimited()
            .from_slice(self.format, &WriteOptions::new().keys(keys).to_vec(self.format, &value)?)
    }

    /// Returns the key to write for `segment`, in the same kind as `neighbour`, which is an
    /// existing key.
    pub(super) fn key_for(&self, segment: &Segment, neighbour: Option<&Value>) -> Result<Value> {
        let rules = if self.options.strict { Rules::Both } else { Rules::Either };
        let name = match segment {
            _ if !self.has_kinds() => {
                return segment
                    .text()
                    .map(Value::from)
                    .ok_or_else(|| Error::unsupported("only text can be a key in this format"));
            }
            Segment::Key(key) => return Ok(key.clone()),
            Segment::Index(index) => return Ok((*index).into()),
            Segment::Back(back) => return Ok((-(*back as i128)).into()),
            Segment::Name(name) => name,
        };
        let integer = name.parse::<i64>().ok().filter(|integer| integer.to_string() == *name);
        let key = match neighbour {
            Some(Value::String(_)) => None,
            Some(Value::Symbol(_)) => {
                as_kind(name, Atom::Symbol, rules).or_else(|| as_kind(name, Atom::Keyword, rules))
            }
            Some(Value::Number(_)) if integer.is_some() => integer.map(Value::from),
            _ => as_kind(name, Atom::Keyword, rules),
        };
        Ok(key.unwrap_or_else(|| name.as_str().into()))
    }
}

fn first_items(value: &Value) -> impl Iterator<Item = &Value> {
    value
        .as_seq()
        .into_iter()
        .flatten()
        .chain(value.as_set().into_iter().flatten())
        .take(MAX_TEMPLATES)
}
