//! The difference between two states of a map or a struct.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::{Diff, Manner, Sides, is_unchanged};
use crate::Value;
use crate::edit::kinds::last_entries;
use crate::edit::notes::Notes;
use crate::edit::patch::{Action, Edit, Entries, New, Patch};
use crate::edit::path::{Place, Segment, candidates, spelling};
use crate::error::path::Step;
use crate::error::{ErrorKind, Result};
use crate::value::{Map, hash_of};

/// Only the entries of `new` that differ from `old`, at every depth.
#[inline]
fn changed_part(old: &Value, new: &Value) -> Value {
    let (Value::Map(old), Value::Map(new)) = (old, new) else { return new.clone() };
    let part = |(key, value): (&Value, &Value)| match old.get(key) {
        Some(old) => (!is_unchanged(old, value)).then(|| (key.clone(), changed_part(old, value))),
        None => Some((key.clone(), value.clone())),
    };
    Value::Map(new.iter().filter_map(part).collect())
}

/// A map as it is written, and what the type had of it.
struct Written<'v> {
    raw: &'v Map,
    old: &'v Map,
    /// The keys that the type does not have, which may be aliases.
    unknown: Vec<&'v Value>,
    /// A hash that is the same for the same struct.
    signature: u64,
}

impl Diff<'_> {
    #[inline]
    pub(super) fn entries(
        &mut self,
        [raw, old, new]: [&Map; 3],
        notes: Option<&Notes>,
    ) -> Result<Patch> {
        let last_key = raw.iter().rev().map(|(key, _)| key).find(|key| key.key_text().is_some());
        let outer = self.neighbour.clone();
        self.neighbour = last_key.cloned().or(outer.clone());
        let asks = self.manner != Manner::Hopeful;
        let unknown = raw
            .keys()
            .filter(|key| asks && spelling(key).is_some() && self.counterpart(old, key).is_none())
            .collect();
        let signature =
            old.keys().filter(|_| asks).fold(0, |hash, key| hash_of((hash, hash_of(key))));
        let (map, mut entries) =
            (Written { raw, old, unknown, signature }, Box::<Entries>::default());
        // The comments of an entry whose key is not text are found by its place.
        let places: Map = raw
            .keys()
            .cloned()
            .zip(0u64..)
            .filter(|(key, _)| notes.is_some() && key.key_text().is_none())
            .collect();
        let notes_of = |key: &Value| match key {
            Value::Char(c) => notes?.inside.get(&Step::Key((*c).into())),
            _ => notes?.inside.get(&key.key_text().map_or_else(
                || Step::Index(places.get(key).and_then(Value::as_u64).unwrap_or(0) as usize),
                |text| Step::Key(text.into()),
            )),
        };
        let differs = |&(key, value): &(&Value, &Value)| {
            old.get(key).is_none_or(|old| !is_unchanged(old, value))
        };
        for (key, value) in new.iter().filter(differs) {
            let (key, edit) = match (self.written_key(&map, key, value), old.get(key)) {
                (Some((key, raw)), Some(old)) => {
                    let sides = Sides { raw, old, new: value, notes: notes_of(key) };
                    (key.clone(), Edit::Change(self.under((Place::Key(key.clone()), 0), sides)?))
                }
                (Some((key, raw)), None) => (
                    key.clone(),
                    Edit::Change(self.replace(Sides {
                        raw,
                        old: &Value::Null,
                        new: value,
                        notes: None,
                    })?),
                ),
                (None, _) => (self.new_key(key)?, Edit::Insert(self.addition(&map, key, value)?)),
            };
            *entries.edit(&key) = edit;
        }
        for (key, value) in old.iter().filter(|(key, _)| !new.contains_key(*key)) {
            match self.written_key(&map, key, value) {
                Some((key, raw)) => {
                    self.drop_value(raw);
                    // A key of another kind may have taken its place.
                    if entries.get(key).is_none() {
                        *entries.edit(key) = Edit::Remove;
                    }
                }
                // It came from a default, which only a null can override.
                None => {
                    *entries.edit(&self.new_key(key)?) =
                        Edit::Insert(self.fresh(&Value::Null, &[])?)
                }
            }
        }
        self.neighbour = outer;
        Ok(Patch::Map(entries))
    }

    /// The value for a key that is not written yet. Of a default, only the part that changes is.
    #[inline]
    fn addition(&mut self, map: &Written<'_>, key: &Value, value: &Value) -> Result<Box<New>> {
        let part =
            map.old.get(key).map(|old| changed_part(old, value)).filter(|part| part != value);
        let suffices = |diff: &Self, part: &Value| {
            let read = diff.trial(diff.insertion(key, part)?).ok()?;
            (diff.trial(diff.insertion(key, value)?).ok()? == read).then_some(0)
        };
        let part = part.filter(|part| {
            let mut question = hash_of((map.signature, hash_of(key)));
            crate::edit::align::leaves(part, [0; 2], &mut |[path, _], _| {
                question = hash_of((question, path))
            });
            self.manner == Manner::Hopeful
                || self.answer(question, &|diff| suffices(diff, part)).is_some()
        });
        // The entries of a Rust map are all of one type, unlike the fields of a struct.
        let models: Vec<_> = last_entries(map.raw, map.old).filter(|_| key.is_string()).collect();
        self.fresh(part.as_ref().unwrap_or(value), &models)
    }

    #[inline]
    fn insertion(&self, key: &Value, value: &Value) -> Option<Vec<((Place, usize), Action)>> {
        let new = New::of(self.document.normal_form(value, false).ok()?);
        Some(vec![((Place::Key(self.new_key(key).ok()?), 0), Action::Insert(new))])
    }

    #[inline]
    fn new_key(&self, key: &Value) -> Result<Value> {
        let segment = match key {
            Value::String(_) | Value::Keyword(_) if self.manner != Manner::Exact => {
                Segment::Name(spelling(key).unwrap_or_default())
            }
            _ => Segment::Key(key.clone()),
        };
        self.document.key_for(&segment, self.neighbour.as_ref()).map_err(|error| self.here(error))
    }

    /// The key of `map` that is `key`, or is spelt like it.
    #[inline]
    pub(super) fn counterpart<'m>(&self, map: &'m Map, key: &Value) -> Option<&'m Value> {
        map.key_of(key).or_else(|| {
            let name = spelling(key)
                .filter(|_| self.manner != Manner::Exact || !self.document.has_kinds())?;
            map.key_of(name.as_str()).or_else(|| {
                candidates(&[Segment::Name(name)], true).iter().find_map(|(key, _)| map.key_of(key))
            })
        })
    }

    /// The written entry that stands for `key`. An alias shows itself by clashing with it.
    #[inline]
    fn written_key<'v>(
        &mut self,
        map: &Written<'v>,
        key: &Value,
        value: &Value,
    ) -> Option<(&'v Value, &'v Value)> {
        let entry = |key: &'v Value| Some(key).zip(map.raw.get(key));
        if let Some(found) = self.counterpart(map.raw, key) {
            return entry(found);
        }
        map.unknown.first()?;
        let question =
            map.unknown.iter().fold(hash_of((hash_of(key), map.signature)), |hash, key| {
                hash_of((hash, hash_of(key)))
            });
        let ask = |diff: &Self| {
            let insertion = diff.insertion(key, value)?;
            diff.trial(insertion.clone())
                .err()
                .filter(|error| error.kind() == ErrorKind::Duplicate)?;
            let without = |alias: &&Value| {
                [insertion.clone(), vec![((Place::Key((*alias).clone()), 0), Action::Remove)]]
                    .concat()
            };
            map.unknown.iter().position(|alias| diff.trial(without(alias)).is_ok())
        };
        self.answer(question, &ask).and_then(|place| entry(map.unknown[place]))
    }
}
