//! Support for types whose fields are hidden by serde's internal buffering.
//!
//! Under `flatten`, and in untagged and internally tagged enums, serde buffers a value before it
//! knows the type. The merge then cannot see an alias, an enum or how a field is spelled. Instead
//! of guessing, it probes the type: it loads a modified copy of the layers, and infers the answer
//! from the error.
//!
//! For example, `APP_MAX_IDLE` gives the key `max_idle`. To find out whether the type calls it
//! `maxIdle`, a probe passes that key twice, and a "duplicate field" error confirms it.
//!
//! The layers are loaded more than once only if they raise such a question. This file applies the
//! probes, and [`passes`](super::passes) chooses them.

use std::collections::BTreeSet;
use std::string::String;
use std::vec::Vec;

use super::fields::KnownField;
use super::keys::{LayerEntry, MergedEntry};
use super::loader::Loader;
use crate::error::path::KeyStep;

/// The name of a variant that no enum has.
pub(super) const SENTINEL_VARIANT: &str = "\0is this an enum?";

/// A change to the merge, which asks the type one question.
#[derive(Clone, Default)]
pub(super) enum TypeProbe {
    #[default]
    None,
    /// Keys that only variables have are passed under other spellings too. If one of these is a field
    /// or a variant, the result changes.
    Spellings(SpellingTrial),
    /// One of the maps that may be an enum is replaced by [`SENTINEL_VARIANT`]. If it is an enum, the
    /// error is "unknown variant" with that name.
    Enum,
    /// One of the other keys beside this field is merged with it. If that is its alias, the error
    /// "duplicate field" ends. It may also be hidden by a new error, so `AliasTwice` follows.
    Alias(&'static str),
    /// The key that was merged with this field is passed twice in its place. If it is the field's
    /// alias, the error "duplicate field" returns.
    AliasTwice(&'static str),
}

#[derive(Clone)]
pub(super) struct SpellingTrial {
    pub(super) depth: usize,
    /// Each key with a spelling to try, in order.
    pub(super) spellings: Vec<(String, String)>,
    /// Whether a spelling has a value that no type accepts. Otherwise it is passed twice with the key's
    /// value, which a struct rejects as a duplicate and a flattened map accepts.
    pub(super) is_poisoned: bool,
}

/// The depth and the name of each key that only variables have, and whether it was buffered.
pub(super) type NewKeys = BTreeSet<(usize, String, bool)>;

/// The state of probing during one pass.
#[derive(Default)]
pub(super) struct ProbeState {
    pub(super) probe: TypeProbe,
    /// The probe applies at or below this path, to the first candidate after `candidates_to_skip`
    /// others.
    pub(super) scope: Vec<KeyStep>,
    pub(super) candidates_to_skip: usize,
    /// The path where it was applied.
    pub(super) applied_at: Option<Vec<KeyStep>>,
    pub(super) new_keys: NewKeys,
    /// The path of the merged value whose visitor raised the error.
    pub(super) failed_at: Option<Vec<KeyStep>>,
}

impl<'de> Loader<'de> {
    /// Returns `true` if the probe applies to the candidate that has just been found.
    fn takes_candidate(&mut self) -> bool {
        let probing = &mut self.probing;
        if probing.applied_at.is_some() || !self.path.starts_with(&probing.scope) {
            return false;
        }
        match probing.candidates_to_skip.checked_sub(1) {
            Some(fewer) => probing.candidates_to_skip = fewer,
            None => probing.applied_at = Some(self.path.clone()),
        }
        probing.applied_at.is_some()
    }

    /// Returns `true` if the merged map is to be replaced by [`SENTINEL_VARIANT`].
    pub(super) fn is_tested_as_enum(&mut self, members: &[LayerEntry<'de>]) -> bool {
        matches!(self.probing.probe, TypeProbe::Enum)
            && !self.type_info.enums.contains(&self.path)
            && members.windows(2).all(|pair| pair[0].within.layer != pair[1].within.layer)
            && members.windows(2).any(|pair| pair[0].key.name != pair[1].key.name)
            && self.takes_candidate()
    }

    /// Adds the fields that earlier passes found at the current path, and the alias that is being
    /// probed.
    pub(super) fn add_hidden_fields(
        &mut self,
        members: &[LayerEntry<'de>],
        fields: &mut Vec<KnownField>,
    ) {
        if let Some(known) = self.type_info.fields.get(&self.path) {
            fields.clone_from(known);
        }
        let mut id_of = |name: &str| match fields.iter().find(|field| field.name == name) {
            Some(field) => field.id,
            None => {
                let id = fields.iter().map(|field| field.id + 1).max().unwrap_or(0);
                fields.push(KnownField { name: String::from(name).into(), id });
                id
            }
        };
        let names = self.type_info.hidden_names.iter();
        names.filter(|(depth, _)| *depth == self.path.len()).for_each(|(_, name)| _ = id_of(name));
        if let TypeProbe::Alias(field) = self.probing.probe
            && members.iter().any(|member| member.key.name == field)
        {
            let id = id_of(field);
            let is_known =
                |member: &&LayerEntry<'_>| fields.iter().any(|it| it.name == member.key.name);
            let alias = members.iter().filter(|it| !is_known(it)).find(|_| self.takes_candidate());
            fields.extend(
                alias.map(|it| KnownField { name: String::from(&*it.key.name).into(), id }),
            );
        }
    }

    fn is_new_key(&self, entry: &MergedEntry<'de>, fields: &[KnownField]) -> bool {
        entry.members.iter().all(|member| self.is_variable_step(member))
            && !fields.iter().any(|field| field.name == entry.latest().key.name)
    }

    /// Records the keys that only variables have, since the type may spell them otherwise.
    pub(super) fn note_new_keys(
        &mut self,
        entries: &[MergedEntry<'de>],
        fields: &[KnownField],
        is_buffered: bool,
    ) {
        for entry in entries {
            if self.is_new_key(entry, fields) {
                let name = String::from(&*entry.latest().key.name);
                self.probing.new_keys.insert((self.path.len(), name, is_buffered));
            }
        }
    }

    /// Prepares the entries of a map that goes into serde's buffer.
    pub(super) fn arrange_for_buffer(
        &mut self,
        entries: &mut Vec<MergedEntry<'de>>,
        fields: &[KnownField],
    ) {
        // A flattened enum takes the first key that names a variant, which must be the latest layer's.
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.latest().value.layer));
        let mut respelled = Vec::new();
        if let TypeProbe::Spellings(trial) = &self.probing.probe
            && trial.depth == self.path.len()
        {
            for entry in entries.iter().filter(|entry| self.is_new_key(entry, fields)) {
                let name = &*entry.latest().key.name;
                let start = trial.spellings.partition_point(|it| *it.0 < *name);
                for (_, spelling) in trial.spellings[start..].iter().take_while(|it| it.0 == name) {
                    respelled.extend(twice(entry, spelling, trial.is_poisoned));
                }
            }
        }
        if let TypeProbe::AliasTwice(field) = self.probing.probe
            && self.path == self.probing.scope
            && let Some(index) =
                entries.iter().position(|it| it.members.iter().any(|it| it.key.name == field))
            && let Some(alias) = fields.last()
        {
            respelled.extend(twice(&entries.remove(index), &alias.name, false));
        }
        entries.splice(..0, respelled);
    }
}

/// Returns two copies of `entry` under another key.
fn twice<'de>(entry: &MergedEntry<'de>, key: &str, is_poisoned: bool) -> [MergedEntry<'de>; 2] {
    let mut members = entry.members.clone();
    members.iter_mut().for_each(|member| member.key.name = String::from(key).into());
    [members.clone(), members].map(|members| MergedEntry { members, is_poisoned })
}
