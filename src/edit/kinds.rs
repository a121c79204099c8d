//! Giving new values and keys the kinds of those that they replace or stand beside.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::Document;
use super::path::{Segment, items, spelling, untagged};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Shape};
use crate::text::name::Rules;
use crate::text::number::{normal_decimal, scan_json};
use crate::value::{Map, Set};
use crate::{Keys, ReadOptions, Value, WriteOptions};

/// How many neighbours are asked for a kind.
pub(super) const MOST_MODELS: usize = 4;

/// A value as it is written, and as the type has it.
pub(super) type Model<'a> = (&'a Value, &'a Value);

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

/// The last few entries of a map as it is written, with what the type has for them.
pub(super) fn last_entries<'a>(raw: &'a Map, old: &'a Map) -> impl Iterator<Item = Model<'a>> {
    raw.iter().rev().take(MOST_MODELS).filter_map(|(key, raw)| Some((raw, old.get(key.as_str()?)?)))
}

impl Document {
    /// The names that may be written.
    pub(super) fn rules(&self) -> Rules {
        if self.options.strict { Rules::Both } else { Rules::Clojure }
    }

    /// `new` in the kinds that `models` are written in, at every depth. A kind in which it differs from
    /// what the type had was asked for, and stays.
    #[inline]
    pub(super) fn like(&self, new: &Value, models: &[Model<'_>]) -> Value {
        if !self.has_kinds() {
            return new.clone();
        }
        match new {
            Value::Map(map) => {
                let maps =
                    models.iter().filter_map(|(raw, old)| untagged(raw).as_map().zip(old.as_map()));
                let entries =
                    map.iter().map(|(key, value)| self.entry_like(key, value, maps.clone()));
                let like: Map = entries.collect();
                if like.len() == map.len() { like.into() } else { new.clone() }
            }
            Value::Tagged(tagged) => {
                let same = |(raw, old): &Model<'_>| matches!((raw, old), (Value::Tagged(_), Value::Tagged(old)) if old.tag == tagged.tag);
                let inner: Vec<_> = models
                    .iter()
                    .filter(|model| same(model))
                    .map(|(raw, old)| (untagged(raw), untagged(old)))
                    .collect();
                crate::value::Tagged::new(tagged.tag.clone(), self.like(&tagged.value, &inner))
                    .into()
            }
            Value::Vector(_) | Value::List(_) | Value::Set(_) => {
                let same = models
                    .iter()
                    .filter(|(raw, old)| shape_of(old) == shape_of(new) && shape_of(raw).is_some());
                let pairs =
                    same.clone().flat_map(|(raw, old)| first_items(raw).zip(first_items(old)));
                let inner: Vec<_> = pairs.take(MOST_MODELS).collect();
                let like =
                    items(new).into_iter().flatten().map(|item| self.like(item, &inner)).collect();
                let shape = same.map(|(raw, _)| *raw).chain([new]).find_map(shape_of);
                in_shape(like, shape.unwrap_or(Shape::Vector)).unwrap_or_else(Value::Vector)
            }
            _ => {
                let is_alike = |old: &Value| {
                    atom_of(old) == atom_of(new)
                        && (atom_of(new).is_some() || old.is_number() && new.is_number())
                };
                let atom =
                    models.iter().find(|(_, old)| is_alike(old)).and_then(|(raw, _)| atom_of(raw));
                let atom = atom.filter(|atom| atom_of(new).is_some() || atom.is_number());
                atom.and_then(|atom| as_kind(&spelling(new)?, atom, self.rules()))
                    .unwrap_or_else(|| new.clone())
            }
        }
    }

    #[inline]
    fn entry_like<'a>(
        &self,
        key: &Value,
        value: &Value,
        maps: impl Iterator<Item = (&'a Map, &'a Map)> + Clone,
    ) -> (Value, Value) {
        let Some(name) = key.key_text() else { return (key.clone(), value.clone()) };
        let mut models: Vec<_> =
            maps.clone().filter_map(|(raw, old)| raw.get(name).zip(old.get(key))).collect();
        // The entries of a Rust map are all of one type, unlike the fields of a struct.
        if key.is_string() {
            models.extend(
                maps.clone().flat_map(|(raw, old)| last_entries(raw, old)).take(MOST_MODELS),
            );
        }
        let model_key = maps.clone().find_map(|(raw, old)| {
            let (written, _) = raw.iter().next_back()?;
            (atom_of(old.key_of(written.key_text()?)?) == atom_of(key))
                .then(|| atom_of(raw.key_of(name).unwrap_or(written)))?
        });
        let key = model_key
            .and_then(|atom| as_kind(name, atom, self.rules()))
            .unwrap_or_else(|| key.clone());
        (key, self.like(value, &models))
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
