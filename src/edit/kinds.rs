//! Giving new values and keys the kinds of those that they replace or stand beside.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Document;
use super::path::{Segment, counterpart, is_collection, spelling, untagged};
use super::snapshot::Typed;
use crate::error::{Error, Result};
use crate::ser::Origin;
use crate::text::kind::{Atom, Shape};
use crate::text::name::Rules;
use crate::text::number::{normal_decimal, scan_json};
use crate::value::{Map, Set, Tagged};
use crate::{Keys, ReadOptions, Value, WriteOptions};

/// How many neighbours are looked at to choose a kind.
pub(super) const MOST_MODELS: usize = 8;

/// The kind of a value that is held as text.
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

/// `text` as that kind, if it is legal as such.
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

/// A sequence of that shape, unless it is to be a set and has an element twice.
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

/// An existing value that a new one takes its kinds from.
#[derive(Clone, Copy)]
pub(super) struct Model<'a> {
    /// The value as it is written.
    pub(super) raw: &'a Value,
    /// The value as the program's type serializes it.
    pub(super) typed: Typed<'a>,
}

impl<'a> Model<'a> {
    /// Wraps a written value that no type has read.
    pub(super) fn of(raw: &'a Value) -> Self {
        Self { raw, typed: Typed::unknown(raw) }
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
        let entries = map.iter().rev().take(MOST_MODELS);
        entries
            .filter_map(|(key, raw)| {
                Some(Self { raw, typed: typed.get(counterpart(typed.value.as_map()?, key)?)? })
            })
            .collect()
    }

    /// Returns the written key whose kind the key `name` should have.
    fn key(self, name: &str) -> Option<&'a Value> {
        let map = untagged(self.raw).as_map()?;
        let mut last = map.iter().rev().take(MOST_MODELS).map(|(key, _)| key);
        map.key_of(name).or_else(|| last.find(|key| key.key_text().is_some()))
    }
}

/// Returns the collections one level below `models`. They are the siblings of a new value at that depth.
pub(super) fn siblings_below<'a>(models: &[&[Model<'a>]]) -> Vec<Model<'a>> {
    let children = models.iter().copied().flatten().flat_map(|model| model.children());
    children.filter(|child| is_collection(child.raw)).take(MOST_MODELS).collect()
}

impl Document {
    /// Returns the rules for the names that may be written.
    pub(super) fn rules(&self) -> Rules {
        if self.options.strict { Rules::Both } else { Rules::Clojure }
    }

    /// Returns `new` in the kinds that `models` are written in, at every depth. A kind that differs from
    /// what the type had before was asked for, and stays. `siblings` may have other types than `new`, so
    /// only their keys count.
    pub(super) fn like(
        &self,
        new: Typed<'_>,
        models: &[Model<'_>],
        siblings: &[Model<'_>],
    ) -> Value {
        match new.value {
            _ if !self.has_kinds() => new.value.clone(),
            Value::Map(map) => {
                let below = siblings_below(&[models, siblings]);
                // The entries of a Rust map are all of one type, unlike the fields of a struct.
                let others =
                    models.iter().filter(|_| !new.has_fields()).flat_map(|model| model.children());
                let others = Vec::from_iter(others.take(MOST_MODELS));
                let entry = |(key, value): (&Value, Typed<'_>)| {
                    let namesakes = models.iter().filter_map(|model| {
                        let (raw, typed) = (untagged(model.raw).as_map()?, model.typed.untagged());
                        let typed = typed.get(counterpart(typed.value.as_map()?, key)?)?;
                        Some(Model { raw: raw.get(counterpart(raw, key)?)?, typed })
                    });
                    let inner =
                        Vec::from_iter(namesakes.chain(others.iter().copied()).take(MOST_MODELS));
                    (self.key_like(key, new, models, siblings), self.like(value, &inner, &below))
                };
                let like: Map = new.entries().map(entry).collect();
                if like.len() == map.len() { like.into() } else { new.value.clone() }
            }
            Value::Tagged(tagged) => {
                let inner = models.iter().filter_map(|model| {
                    let (_, typed) = model.typed.element().filter(|(tag, _)| *tag == tagged.tag)?;
                    Some(Model { raw: untagged(model.raw), typed })
                });
                let element = Typed { value: &tagged.value, ..new };
                Tagged::new(tagged.tag.clone(), self.like(element, &Vec::from_iter(inner), &[]))
                    .into()
            }
            Value::Vector(_) | Value::List(_) | Value::Set(_) => {
                let same = models.iter().filter(|model| {
                    shape_of(model.typed.value) == shape_of(new.value)
                        && shape_of(model.raw).is_some()
                });
                let inner = Vec::from_iter(
                    same.clone().flat_map(|model| model.children()).take(MOST_MODELS),
                );
                let below = siblings_below(&[models, siblings]);
                let like =
                    new.items().into_iter().flatten().map(|item| self.like(item, &inner, &below));
                let shape = same.map(|model| model.raw).chain([new.value]).find_map(shape_of);
                in_shape(like.collect(), shape.unwrap_or(Shape::Vector))
                    .unwrap_or_else(Value::Vector)
            }
            new => {
                let is_alike = |old: &Value| {
                    atom_of(old) == atom_of(new)
                        && (atom_of(new).is_some() || old.is_number() && new.is_number())
                };
                let model = models.iter().find(|model| is_alike(model.typed.value));
                let atom = model.and_then(|model| atom_of(model.raw));
                let atom = atom.filter(|atom| atom_of(new).is_some() || atom.is_number());
                atom.and_then(|atom| as_kind(&spelling(new)?, atom, self.rules()))
                    .unwrap_or_else(|| new.clone())
            }
        }
    }

    /// Returns `key`, a key of `map`, in the kind of the keys of `models`, or else in the kind that the
    /// keys of all `siblings` have. A struct is no sibling of a Rust map.
    pub(super) fn key_like(
        &self,
        key: &Value,
        map: Typed<'_>,
        models: &[Model<'_>],
        siblings: &[Model<'_>],
    ) -> Value {
        let Some(name) = key.key_text().filter(|_| map.origin() != Origin::Value) else {
            return key.clone();
        };
        let model = models.iter().find_map(|model| model.key(name)).or_else(|| {
            let is_comparable = |other: Typed<'_>| {
                [map, other].iter().any(|map| map.origin() == Origin::Unknown)
                    || other.has_fields() == map.has_fields()
            };
            let mut keys = siblings
                .iter()
                .filter(|model| is_comparable(model.typed))
                .filter_map(|model| model.key(name));
            // Symbols name things such as libraries, so they say nothing about another map.
            let first = keys.next().filter(|key| !matches!(key, Value::Symbol(_)))?;
            keys.all(|key| atom_of(key) == atom_of(first)).then_some(first)
        });
        let like =
            model.and_then(|model| self.key_for(&Segment::Name(name.into()), Some(model)).ok());
        like.unwrap_or_else(|| key.clone())
    }

    /// `value` with all its keys of text as strings, or as keywords where that is legal.
    #[inline]
    pub(super) fn with_keys(&self, value: Value, keys: Keys) -> Result<Value> {
        if !self.has_kinds() {
            return Ok(value);
        }
        ReadOptions::unlimited()
            .from_slice(self.format, &WriteOptions::new().keys(keys).to_vec(self.format, &value)?)
    }

    /// The key that `segment` becomes beside `neighbour`, a key of the document.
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
        .take(MOST_MODELS)
}
