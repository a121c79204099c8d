//! The patch that makes a document read as a new value of a type.
//!
//! It looks at three values: the one that is written, which is `raw`, and what the type held and is
//! to hold, which are `old` and `new`.

mod entries;
mod items;

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::align::{Groups, origins};
use super::kinds::Model;
use super::notes::Notes;
use super::patch::{Action, New, Patch};
use super::path::{Place, items, length, spelling, under, untagged};
use super::secrets::{self, Secret};
use super::update::Read;
use super::{Document, refusal};

use crate::error::{Error, Result};
use crate::value::Map;
use crate::{Keys, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Manner {
    /// No key is taken for an alias, and the changed part of a default for enough.
    Hopeful,
    /// The type is asked about those, by reading trial documents.
    Careful,
    /// As that, and keys and values keep the kinds that the type gives them.
    Exact,
}

/// A value in each of its states, with the comments in it.
#[derive(Clone, Copy)]
struct Sides<'v> {
    raw: &'v Value,
    old: &'v Value,
    new: &'v Value,
    notes: Option<&'v Notes>,
}

pub(super) struct Diff<'a> {
    document: &'a Document,
    read: Read<'a>,
    manner: Manner,
    route: Vec<(Place, usize)>,
    /// The nearest key of text.
    neighbour: Option<Value>,
    /// What trial documents have shown, by a hash of the question.
    answers: Groups,
    concealed: Map,
    pub(super) dropped: Vec<Secret>,
    pub(super) written: Vec<Value>,
}

/// Whether there is nothing to change. To `==`, as to edn, the two zeros are one number.
#[inline]
pub(super) fn is_unchanged(old: &Value, new: &Value) -> bool {
    old == new && signs_agree(old, new)
}

#[inline]
fn signs_agree(old: &Value, new: &Value) -> bool {
    match (untagged(old), untagged(new)) {
        (Value::Map(old), Value::Map(new)) => {
            old.iter().all(|(key, old)| new.get(key).is_none_or(|new| signs_agree(old, new)))
        }
        (Value::Number(old), Value::Number(new)) if old.is_float() => {
            let [old, new] = [old, new].map(|number| number.to_f64());
            old.is_nan() || old.is_sign_negative() == new.is_sign_negative()
        }
        (old, new) => {
            let [old, new] = [old, new].map(|value| value.as_seq().unwrap_or_default());
            old.iter().zip(new).all(|(old, new)| signs_agree(old, new))
        }
    }
}

/// A variant's name and its content.
#[inline]
fn variant(value: &Value) -> Option<(alloc::string::String, &Value)> {
    match value {
        Value::Tagged(tagged) => Some((tagged.tag.clone(), &tagged.value)),
        Value::Map(map) if map.len() == 1 => {
            map.iter().next().and_then(|(name, content)| Some((spelling(name)?, content)))
        }
        _ => None,
    }
}

#[inline]
fn is_collection(value: &Value) -> bool {
    untagged(value).as_map().is_some() || length(value).is_some()
}

impl<'a> Diff<'a> {
    #[inline]
    pub(super) fn new(
        document: &'a Document,
        read: Read<'a>,
        manner: Manner,
        concealed: Map,
    ) -> Self {
        let (route, neighbour, answers, dropped, written) = Default::default();
        Self { document, read, manner, route, neighbour, answers, concealed, dropped, written }
    }

    #[inline]
    pub(super) fn root(
        &mut self,
        raw: &Value,
        old: &Value,
        new: &Value,
        notes: &Notes,
    ) -> Result<Patch> {
        self.value(Sides { raw, old, new, notes: Some(notes) })
    }

    #[inline]
    fn under(&mut self, place: (Place, usize), sides: Sides<'_>) -> Result<Patch> {
        self.route.push(place);
        let patch = self.value(sides)?;
        self.route.pop();
        Ok(patch)
    }

    #[inline]
    fn value(&mut self, sides: Sides<'_>) -> Result<Patch> {
        let Sides { raw, old, new, .. } = sides;
        let editing = self.document.editing();
        // Jevko's empty collections are better written anew.
        let needs_whole = editing.is_untyped
            && (new.as_map().is_some_and(Map::is_empty) || length(new) == Some(0));
        match (raw, old, new) {
            _ if is_unchanged(old, new) => Ok(Patch::Keep),
            _ if secrets::is_handled(raw, &self.document.options) => match self
                .document
                .options
                .has_aero()
                && is_collection(old)
                && is_collection(new)
            {
                true => Err(self.here(
                    refusal(
                        "the change lies inside the value of a tag, which would be written over it",
                    )
                    .with_hint("change the text under the tag with `set`"),
                )),
                false => self.replace(sides),
            },
            (Value::Tagged(tagged), ..) => match (
                variant(old).filter(|(name, _)| tagged.tag.ends_with(name.as_str())),
                variant(new),
            ) {
                (Some((name, old)), Some((same, new)))
                    if name == same && is_collection(&tagged.value) =>
                {
                    self.value(Sides { raw: &tagged.value, old, new, ..sides })
                }
                (None, _) if is_collection(&tagged.value) => {
                    self.value(Sides { raw: &tagged.value, ..sides })
                }
                _ => self.replace(sides),
            },
            (Value::Map(_), Value::Tagged(_), _) | (Value::Map(_), _, Value::Tagged(_)) => {
                let as_map = |value| {
                    variant(value).map(|(name, content)| {
                        Value::Map(Map::from_iter([(name, content.clone())]))
                    })
                };
                match as_map(old).zip(as_map(new)) {
                    Some((old, new)) => self.value(Sides { old: &old, new: &new, ..sides }),
                    None => self.replace(sides),
                }
            }
            (Value::Map(raw), Value::Map(old), Value::Map(new)) if !needs_whole => {
                self.entries([raw, old, new], sides.notes)
            }
            (Value::String(blank), Value::Map(old), Value::Map(new))
                if self.document.is_blank(blank) =>
            {
                self.entries([&Map::new(), old, new], None)
            }
            _ => match (items(raw), items(old), items(new)) {
                (Some(raw), Some(old), Some(new)) if !needs_whole => {
                    self.items([raw, old, new], sides)
                }
                _ => self.replace(sides),
            },
        }
    }

    #[inline]
    fn replace(&mut self, Sides { raw, old, new, .. }: Sides<'_>) -> Result<Patch> {
        self.drop_value(raw);
        self.fresh(new, &[(raw, old)]).map(Patch::Replace)
    }

    #[inline]
    fn drop_value(&mut self, raw: &Value) {
        if self.document.options.tags().is_some() {
            self.document.collect_secrets(raw, &mut self.dropped);
        }
    }

    /// `value` as it is to be written over or beside `models`.
    #[inline]
    fn fresh(&mut self, value: &Value, models: &[Model<'_>]) -> Result<Box<New>> {
        let mut value = secrets::conceal(value, &self.concealed);
        if self.document.options.tags().is_some() {
            self.written.push(value.clone());
        }
        if self.manner != Manner::Exact {
            value = self.document.like(&value, models);
        }
        let value = self.document.normal_form(&value, false).map_err(|error| self.here(error))?;
        match self.manner != Manner::Exact && self.neighbour.as_ref().is_some_and(Value::is_string)
        {
            true => self.document.with_keys(value, Keys::Strings).map(New::of),
            false => Ok(New::of(value)),
        }
    }

    /// Puts the path of the value at hand on an error.
    #[inline]
    fn here(&self, error: Error) -> Error {
        under(error, &Vec::from_iter(self.route.iter().map(|(place, _)| place.segment())))
    }

    /// What the document reads as with these edits of the value at hand.
    #[inline]
    fn trial(&self, edits: Vec<((Place, usize), Action)>) -> Result<Value> {
        let (mut document, mut patch) = (self.document.clone(), Patch::Keep);
        for (place, action) in edits {
            patch
                .add(&[&self.route[..], &[place]].concat(), action, false)
                .map_err(|_| refusal("the edits clash"))?;
        }
        document.apply(&patch)?;
        (self.read)(&document)
    }

    /// The answer to a question about the type, which `ask` gives the first time.
    #[inline]
    fn answer(&mut self, question: u64, ask: &dyn Fn(&Self) -> Option<usize>) -> Option<usize> {
        if !self.answers.contains_key(&question) {
            self.answers.insert(question, Vec::from_iter(ask(self)));
        }
        self.answers[&question].first().copied()
    }

    /// Whether a value holds what the type does not know of: keys, comments, or tags that are handled.
    #[inline]
    fn has_unknown(&self, raw: &Value, old: &Value, notes: Option<&Notes>) -> bool {
        let mut has_handled = false;
        secrets::walk(raw, &mut |value| {
            has_handled |= secrets::is_handled(value, &self.document.options);
            !has_handled
        });
        notes.is_some() || has_handled || self.has_unknown_keys(raw, old)
    }

    #[inline]
    fn has_unknown_keys(&self, raw: &Value, old: &Value) -> bool {
        match (raw, old) {
            (Value::Tagged(tagged), _) => {
                let content = variant(old).filter(|(name, _)| tagged.tag.ends_with(name.as_str()));
                self.has_unknown_keys(&tagged.value, content.map_or(old, |(_, content)| content))
            }
            (Value::Map(_), Value::Tagged(tagged)) => variant(raw)
                .is_none_or(|(_, content)| self.has_unknown_keys(content, &tagged.value)),
            (Value::Map(raw), _) => raw.iter().any(|(key, raw)| {
                let old = old.as_map().and_then(|old| old.get(self.counterpart(old, key)?));
                old.is_none_or(|old| self.has_unknown_keys(raw, old))
            }),
            _ => items(raw).zip(items(old)).is_some_and(|(raw, elements)| {
                let origins = old
                    .as_set()
                    .and_then(|_| origins(&raw, &elements))
                    .unwrap_or_else(|| (0..raw.len()).collect());
                origins
                    .into_iter()
                    .zip(elements)
                    .any(|(origin, old)| self.has_unknown_keys(raw[origin], old))
            }),
        }
    }
}
