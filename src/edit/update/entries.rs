//! Diffs the old and new states of a map or a struct.
//!
//! serde does not expose a field's aliases or its default. Where they matter, they are found by
//! *probing*: making a trial edit to a copy of the document, and deserializing that.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::diff::{Diff, Strategy, ValueStates};
use super::hidden::Hidden;
use crate::Value;
use crate::edit::kinds::{Template, siblings_below};
use crate::edit::patch::{Action, EntryEdit, MapPatch, NewValue, Patch};
use crate::edit::path::{
    ResolvedStep, Segment, counterpart, is_collection, length, scalar_text, untagged, walk,
};
use crate::edit::snapshot::{Snapshot, TypedValue};
use crate::error::{ErrorKind, Result};
use crate::ser::CollectionOrigin;
use crate::text::order::order_by;
use crate::value::{Map, TypeInfo, hash_of};

/// The states of a map, and what is derived from them.
pub(super) struct MapStates<'v> {
    pub(super) raw: &'v Map,
    pub(super) states: ValueStates<'v>,
    /// The written keys that the type does not serialize, which may be aliases.
    unknown: Vec<&'v Value>,
    /// A hash that is equal for maps of the same struct.
    signature: u64,
    /// The siblings of its values.
    below: &'v [Template<'v>],
}

impl Diff<'_> {
    #[inline]
    pub(super) fn entries(&mut self, raw: &Map, states: ValueStates<'_>) -> Result<Patch> {
        let ValueStates { old, new, .. } = states;
        let (probes, known) = (self.strategy != Strategy::Direct, old.value.as_map());
        let is_unknown = |key: &&Value| {
            probes
                && scalar_text(key).is_some()
                && known.is_some_and(|known| counterpart(known, key).is_none())
        };
        let signature =
            old.entries().filter(|_| probes).fold(0, |hash, (key, _)| hash_of((hash, key)));
        let below = if self.document.has_kinds() {
            siblings_below(&[&[states.template()], states.siblings])
        } else {
            Vec::new()
        };
        let map = MapStates {
            raw,
            states,
            unknown: raw.keys().filter(is_unknown).collect(),
            signature,
            below: &below,
        };

        let mut entries = Box::<MapPatch>::default();
        let renamed = self.renames(&map, &mut entries)?;
        for (key, value) in new.entries().filter(|(key, _)| !renamed.contains(key)) {
            let before = old.get(key);
            if before.is_some_and(|before| self.document.is_same(before.value, value.value)) {
                continue;
            }
            let Some((written, raw)) = self.written_entry(&map, key, value) else {
                let written = self.new_key(&map, key)?;
                *entries.edit(&written) =
                    EntryEdit::Insert(self.addition(&map, &written, before, value)?);
                continue;
            };
            let change = |diff: &mut Self| match before {
                Some(old) => diff.changed(ValueStates { raw, old, new: value, siblings: &below }),
                None => diff.was_skipped(raw, value, &below),
            };
            *entries.edit(written) =
                EntryEdit::Change(self.in_child((ResolvedStep::Key(written.clone()), 0), change)?);
        }
        for (key, value) in
            old.entries().filter(|(key, _)| new.get(key).is_none() && !renamed.contains(key))
        {
            let (written, edit) = match self.written_entry(&map, key, value) {
                // A key with the same text and another kind has replaced it.
                Some((written, _)) if entries.get(written).is_some() => continue,
                Some((written, raw)) => {
                    (written.clone(), self.removal(&map, (key, value), (written, raw))?)
                }
                // It is an unwritten default, which the other changes may remove, as when a variant
                // changes.
                None if !self.is_follow_up => continue,
                None => {
                    let written = self.new_key(&map, key)?;
                    let edit =
                        EntryEdit::Insert(self.cancel_default(&map, (key, value), &written)?);
                    (written, edit)
                }
            };
            *entries.edit(&written) = edit;
        }
        Ok(Patch::Map(entries))
    }

    /// Returns the patch for an entry that is in the text, but that the type skipped when
    /// serializing the old value.
    #[inline]
    fn was_skipped(
        &mut self,
        raw: &Value,
        new: TypedValue<'_>,
        siblings: &[Template<'_>],
    ) -> Result<Patch> {
        let is_map = untagged(raw).as_map().is_some() && new.value.as_map().is_some();
        let nothing = if is_map { Map::new().into() } else { Value::Null };
        let states = ValueStates { raw, old: TypedValue::unknown(&nothing), new, siblings };
        match self.document.hidden(raw, states.old) {
            // Plain values were skipped because they equal a default, so they can be replaced.
            Some(Hidden::Value) if is_collection(raw) && !is_map => {
                self.new_value(new, &[Template::of(raw)], siblings).map(Patch::Replace)
            }
            _ => self.changed(states),
        }
    }

    /// Returns the value for a key that is not in the text yet. If the old value was a default,
    /// only the fields that changed are written, provided that the type can deserialize that.
    #[inline]
    fn addition(
        &mut self,
        map: &MapStates<'_>,
        key: &Value,
        default: Option<TypedValue<'_>>,
        value: TypedValue<'_>,
    ) -> Result<Box<NewValue>> {
        // The values of a Rust map all have one type, unlike the fields of a struct, so any of them
        // can be a template.
        let templates =
            if map.states.new.has_fields() { Vec::new() } else { map.states.template().children() };
        let step = (ResolvedStep::Key(key.clone()), 0);
        if let Some(part) = default
            .map(|default| self.changed_part(default, value))
            .filter(|part| part.value != *value.value)
        {
            let new = self.in_child(step.clone(), |diff| {
                diff.new_value(part.root(), &templates, map.below)
            })?;
            let is_readable =
                |diff: &Self| diff.trial(&[(key, Action::Insert(new.clone()))]).ok().map(|_| 0);
            let mut question = hash_of((map.signature, key));
            walk(&part.value, &mut |part| {
                question = part
                    .as_map()
                    .into_iter()
                    .flat_map(Map::keys)
                    .fold(question, |hash, key| hash_of((hash, key)))
            });
            if self.strategy == Strategy::Direct || self.probe(question, &is_readable).is_some() {
                return Ok(new);
            }
        }
        self.in_child(step, |diff| diff.new_value(value, &templates, map.below))
    }

    /// Returns the fields of `new` that differ from `old`, at every depth.
    #[inline]
    fn changed_part(&self, old: TypedValue<'_>, new: TypedValue<'_>) -> Snapshot {
        if !new.has_fields() || new.value.as_map().is_none() {
            return Snapshot { value: new.value.clone(), info: new.info.clone() };
        }
        let (mut map, mut children) = (Map::new(), Vec::new());
        for (key, value) in new.entries() {
            let old = old.get(key);
            if old.is_none_or(|old| !self.document.is_same(old.value, value.value)) {
                let part =
                    self.changed_part(old.unwrap_or(TypedValue::unknown(&Value::Null)), value);
                map.insert(key.clone(), part.value);
                children.push(part.info);
            }
        }
        Snapshot { value: map.into(), info: TypeInfo { origin: new.origin(), children } }
    }

    /// Returns the edit for a written entry that the type no longer serializes.
    #[inline]
    fn removal(
        &mut self,
        map: &MapStates<'_>,
        (key, old): (&Value, TypedValue<'_>),
        (written, raw): (&Value, &Value),
    ) -> Result<EntryEdit> {
        let is_handled = matches!(raw, Value::Tagged(tagged) if self.document.handles(&tagged.tag));
        let is_field = map.states.old.origin() == CollectionOrigin::Struct;
        let hidden = self.document.hidden(raw, old);
        let becomes = |diff: &mut Self, value: &Value| {
            let states =
                ValueStates { raw, old, new: TypedValue { value, ..old }, siblings: map.below };
            diff.in_child((ResolvedStep::Key(written.clone()), 0), |diff| diff.changed(states))
                .map(EntryEdit::Change)
        };
        if is_handled
            && (is_field
                || map.states.old.origin() == CollectionOrigin::Flattened
                || self.is_follow_up)
        {
            let probes = self.strategy != Strategy::Direct && !self.is_follow_up;
            let nothing =
                probes.then(|| self.cancel_default(map, (key, old), written)).transpose()?;
            return becomes(self, &nothing.map_or(Value::Null, |new| new.value));
        }
        // Only `None` removes a struct. A struct that is skipped because it equals its default
        // still exists.
        if is_field && hidden.is_some() && old.origin() == CollectionOrigin::Struct {
            let null =
                Action::Replace(self.new_value(TypedValue::unknown(&Value::Null), &[], &[])?);
            let has_default = |diff: &Self| {
                (!diff.hides(key, &[(written, null.clone())])
                    && diff.trial(&[(written, Action::Remove)]).is_ok())
                .then_some(0)
            };
            let fields = map
                .states
                .old
                .entries()
                .fold(hash_of(("optional", key)), |hash, (key, _)| hash_of((hash, key)));
            if self.probe(fields, &has_default).is_some() {
                return becomes(self, &Map::new().into());
            }
        }
        let comes_back =
            |diff: &Self| diff.is_still_serialized(key, &[(written, Action::Remove)])?.then_some(0);
        let may_have_default = self.strategy != Strategy::Direct && map.states.old.has_fields();
        if !may_have_default
            || self.probe(hash_of(("remove", map.signature, key)), &comes_back).is_none()
        {
            return Ok(EntryEdit::Remove);
        }
        Ok(EntryEdit::Change(Patch::Replace(self.cancel_default(map, (key, old), written)?)))
    }

    /// Returns the value to write so that a default does not come back: null, or else an empty
    /// value.
    #[inline]
    fn cancel_default(
        &mut self,
        map: &MapStates<'_>,
        (key, old): (&Value, TypedValue<'_>),
        written: &Value,
    ) -> Result<Box<NewValue>> {
        let empty = match old.value {
            Value::Bool(value) => (!value).into(),
            Value::Number(_) => 0.into(),
            Value::Map(_) => Map::new().into(),
            other if length(other).is_some() => Value::Vector(Vec::new()),
            _ => "".into(),
        };
        let candidates = [&Value::Null, &empty]
            .map(|value| self.new_value(TypedValue::unknown(value), &[], &[]).ok());
        let action = if map.raw.contains_key(written) { Action::Replace } else { Action::Insert };
        let works = |diff: &Self| {
            candidates.iter().position(|new| {
                new.as_ref().is_some_and(|new| diff.hides(key, &[(written, action(new.clone()))]))
            })
        };
        let choice = (self.strategy != Strategy::Direct)
            .then(|| self.probe(hash_of(("cancel", map.signature, key)), &works));
        choice.flatten().and_then(|index| candidates[index].clone()).ok_or_else(|| {
            self.route.push((ResolvedStep::Key(written.clone()), 0));
            self.reject(
                "the type does not serialize the new value, and without it the default would come back",
                "write the value with `set`",
            )
        })
    }

    /// Returns `true` if the document deserializes after `edits`, and the type then omits `key`.
    #[inline]
    fn hides(&self, key: &Value, edits: &[(&Value, Action)]) -> bool {
        self.is_still_serialized(key, edits) == Some(false)
    }

    /// Returns whether the type serializes `key` at least as often after `edits` as before, or
    /// `None` if the result does not deserialize.
    #[inline]
    fn is_still_serialized(&self, key: &Value, edits: &[(&Value, Action)]) -> Option<bool> {
        let count = |edits| {
            let mut count = 0;
            walk(&self.trial(edits).ok()?.value, &mut |value| {
                count += usize::from(value.get(key).is_some())
            });
            Some(count)
        };
        Some(count(edits)? >= count(&[])?)
    }

    #[inline]
    pub(super) fn new_key(&self, map: &MapStates<'_>, key: &Value) -> Result<Value> {
        let key = match self.strategy {
            Strategy::Verbatim => key.clone(),
            _ => self.document.match_key_kind(
                key,
                map.states.new,
                &[map.states.template()],
                map.states.siblings,
            ),
        };
        self.document.key_for(&Segment::Key(key), None).map_err(|error| self.locate_error(error))
    }

    #[inline]
    pub(super) fn written_key<'v>(&self, raw: &'v Map, key: &Value) -> Option<&'v Value> {
        if self.strategy == Strategy::Verbatim && self.document.has_kinds() {
            raw.key_of(key)
        } else {
            counterpart(raw, key)
        }
    }

    /// Returns the written key that a Rust map deserializes to `key`, for a key type that
    /// normalizes its text, as a URL does.
    #[inline]
    fn normalized_key<'v>(&self, map: &MapStates<'v>, key: &Value) -> Option<&'v Value> {
        let known = map.states.old.value.as_map().filter(|known| known.contains_key(key))?;
        let lowercase = |key: &Value| scalar_text(key).unwrap_or_default().to_lowercase();
        let (name, unknown) = (
            lowercase(key),
            Vec::from_iter(map.raw.keys().filter(|key| counterpart(known, key).is_none())),
        );
        // Each trial deserializes the document, so try the most similar keys first.
        let shared = |index: usize| {
            name.bytes().zip(lowercase(unknown[index]).bytes()).take_while(|(a, b)| a == b).count()
        };
        let order = order_by(unknown.len(), &|index| u64::MAX - shared(index) as u64);
        order
            .into_iter()
            .map(|index| unknown[index])
            .find(|written| self.hides(key, &[(written, Action::Remove)]))
    }

    /// Returns the written entry for `key`. An alias is detected by the duplicate field error that
    /// adding `key` next to it causes.
    #[inline]
    pub(super) fn written_entry<'v>(
        &mut self,
        map: &MapStates<'v>,
        key: &Value,
        value: TypedValue<'_>,
    ) -> Option<(&'v Value, &'v Value)> {
        let entry = |key: &'v Value| Some(key).zip(map.raw.get(key));
        if let Some(found) = self.written_key(map.raw, key) {
            return entry(found);
        }
        if !map.states.old.has_fields() {
            return self.normalized_key(map, key).and_then(entry);
        }
        map.unknown.first()?;
        let ask = |diff: &Self| {
            let written = diff.new_key(map, key).ok()?;
            let insertion = (
                &written,
                Action::Insert(NewValue::of(diff.document.normal_form(value.value).ok()?)),
            );
            diff.trial(core::slice::from_ref(&insertion))
                .err()
                .filter(|error| error.kind() == ErrorKind::Duplicate)?;
            map.unknown
                .iter()
                .position(|alias| diff.trial(&[insertion.clone(), (alias, Action::Remove)]).is_ok())
        };
        self.probe(hash_of((map.signature, key, &map.unknown)), &ask)
            .and_then(|index| entry(map.unknown[index]))
    }
}
