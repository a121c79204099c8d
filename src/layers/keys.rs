//! Decides which keys in different layers are the same key, allowing for aliases and for the
//! spelling of environment variables.

use std::borrow::Cow;
use std::string::String;
use std::vec::Vec;

use foldhash::{HashMap, HashSet};

use super::fields::{KnownField, normalize};
use super::layer::PathStep;
use super::loader::{LayerSource, Loader};
use super::merge::MergeRequest;
use crate::de::EntryKey;
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, RedactableMessage, Result, quote};
use crate::text::seen::KeyClass;

/// An entry of one layer's map.
#[derive(Clone)]
pub(super) struct LayerEntry<'de> {
    pub(super) key: EntryKey<'de>,
    pub(super) value: LayerSource,
    /// The map that it is in, or the path that it is the next step of.
    pub(super) within: LayerSource,
}

/// An entry of the merged map.
pub(super) struct MergedEntry<'de> {
    /// The members that have its key, from the earliest layer to the latest.
    pub(super) members: Vec<LayerEntry<'de>>,
    /// Whether its value is replaced by one that no type accepts, to see if the type reads the key.
    pub(super) is_poisoned: bool,
}

impl<'de> MergedEntry<'de> {
    pub(super) fn sources(&self) -> Vec<LayerSource> {
        self.members.iter().map(|member| member.value).collect()
    }

    pub(super) fn latest(&self) -> &LayerEntry<'de> {
        &self.members[self.members.len() - 1]
    }

    /// Returns the member whose key the type is given. A key that is written in a map has a kind and a
    /// span, so it is preferred to a step of a path.
    pub(super) fn spelling(&self) -> &LayerEntry<'de> {
        self.members
            .iter()
            .find(|member| member.within.mark().is_some())
            .unwrap_or(&self.members[0])
    }
}

/// What the keys of one entry have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum KeyIdentity<'a> {
    Field(usize),
    /// The kind counts only if one map has the name in several kinds, such as `:a` and `"a"`.
    Name(&'a str, Option<KeyClass>),
}

impl<'a> KeyIdentity<'a> {
    fn of(name: &'a str, fields: &[KnownField]) -> Self {
        let field = fields.iter().find(|field| field.name == name);
        field.map_or(Self::Name(name, None), |field| Self::Field(field.id))
    }
}

impl<'de> Loader<'de> {
    /// Groups `members` into entries, in the order in which their keys first appear.
    pub(super) fn merged_entries(
        &mut self,
        mut members: Vec<LayerEntry<'de>>,
        fields: &[KnownField],
        request: MergeRequest,
    ) -> Result<Vec<MergedEntry<'de>>> {
        self.resolve_steps(&mut members, fields)?;
        if self.is_enum(request) {
            self.keep_latest_variant(&mut members, fields)?;
        }
        let mut entries = Vec::new();
        for (index, member) in entry_indices(&members, fields).into_iter().zip(members) {
            match entries.get_mut(index) {
                Some(MergedEntry { members, .. }) => members.push(member),
                None => entries.push(MergedEntry { members: vec![member], is_poisoned: false }),
            }
        }
        for MergedEntry { members, .. } in &entries {
            let repeated = members.windows(2).find(|it| it[0].value.layer == it[1].value.layer);
            if let Some([first, again]) = repeated {
                let message = format!("duplicate field `{}`", first.key.name);
                let error =
                    Error::new(ErrorKind::Duplicate, RedactableMessage::without_input(message));
                return Err(self.locate_key_error(again, &[], error));
            }
            if members.len() > 1 {
                let step = self.step_of(&members[0]);
                let values = members.iter().map(|member| member.value);
                let names: Vec<&str> = fields.iter().map(|field| &*field.name).collect();
                self.under(step, &names, |loader| loader.check_one_variable(values))?;
            }
        }
        Ok(entries)
    }

    /// Drops the members that another variant has replaced. Each layer has one member.
    fn keep_latest_variant(
        &mut self,
        members: &mut Vec<LayerEntry<'de>>,
        fields: &[KnownField],
    ) -> Result<()> {
        let variant = |index: usize| KeyIdentity::of(&members[index].key.name, fields);
        let change = (1..members.len()).rfind(|&index| variant(index - 1) != variant(index));
        if let Some(index) = change {
            self.check_different_batches(members[index - 1].within, members[index].within)?;
            members.drain(..index);
        }
        Ok(())
    }

    /// Records `fields` for the merges in which serde does not reveal them, if any has an alias.
    pub(super) fn remember_aliases(&mut self, fields: &[KnownField]) {
        let ids: HashSet<usize> = fields.iter().map(|field| field.id).collect();
        if ids.len() < fields.len() {
            self.type_info.fields.insert(self.path.clone(), fields.into());
        }
    }

    pub(super) fn step_of(&mut self, member: &LayerEntry<'_>) -> KeyStep {
        self.core(member.value.layer).as_dyn().step_of(&member.key)
    }

    /// Returns `true` if the member's key is a step of a variable's name.
    pub(super) fn is_variable_step(&self, member: &LayerEntry<'_>) -> bool {
        member.within.mark().is_none() && self.layers[member.within.layer].name.batch().is_some()
    }

    /// Replaces each step of a path with the field or the existing key that it refers to.
    fn resolve_steps(
        &mut self,
        members: &mut [LayerEntry<'de>],
        fields: &[KnownField],
    ) -> Result<()> {
        if members.iter().all(|member| member.within.mark().is_some()) {
            return Ok(());
        }
        let field_names = || fields.iter().map(|field| field.name.clone());
        let written = members.iter().filter(|member| member.within.mark().is_some());
        let mut names: HashSet<Cow<'de, str>> =
            written.map(|member| member.key.name.clone()).chain(field_names()).collect();
        for member in members.iter_mut() {
            if member.within.mark().is_none() && !self.is_variable_step(member) {
                let (name, taken) =
                    PathStep::join(self.steps(member.within), &|name| names.contains(name));
                if taken > 1 {
                    (member.key.name, member.value) =
                        (name.into(), self.advance(member.within, taken));
                }
                names.insert(member.key.name.clone());
            }
        }
        let mut by_normalized: HashMap<String, Vec<Cow<'de, str>>> = HashMap::default();
        names
            .into_iter()
            .for_each(|name| by_normalized.entry(normalize(&name)).or_default().push(name));
        for member in members {
            if self.is_variable_step(member)
                && let Some(matches) = by_normalized.get_mut(&normalize(&member.key.name))
            {
                member.key.name = self.only_match(member, matches, fields)?;
            }
        }
        Ok(())
    }

    /// Returns the one name in `matches` that a variable's step refers to, or an error if that is
    /// ambiguous.
    fn only_match(
        &mut self,
        member: &LayerEntry<'de>,
        matches: &mut Vec<Cow<'de, str>>,
        fields: &[KnownField],
    ) -> Result<Cow<'de, str>> {
        // A key that the struct does not know cannot be meant if a field matches too.
        let is_field = |name: &Cow<'_, str>| fields.iter().any(|field| field.name == *name);
        if matches.iter().any(is_field) {
            matches.retain(is_field);
        }
        matches.sort();
        let first = KeyIdentity::of(&matches[0], fields);
        let Some(other) = matches.iter().find(|name| KeyIdentity::of(name, fields) != first) else {
            return Ok(matches[0].clone());
        };
        let message =
            format!("the name matches both `{}` and `{}`", quote(&matches[0]), quote(other));
        let error = Error::new(
            ErrorKind::Path,
            RedactableMessage::with_fallback(message, "the name matches two keys".into()),
        )
        .with_hint("set this value in a file or with an override, where keys are exact");
        Err(self.locate_error(member.within, error))
    }

    /// Returns an error if two variables that were added together both have a value in `sources`.
    pub(super) fn check_one_variable(
        &mut self,
        sources: impl Iterator<Item = LayerSource>,
    ) -> Result<()> {
        let mut values = sources.filter(|source| source.mark().is_some()).peekable();
        while let (Some(first), Some(&second)) = (values.next(), values.peek()) {
            self.check_different_batches(first, second)?;
        }
        Ok(())
    }

    /// Returns an error if the sources are variables with no order between them.
    fn check_different_batches(&mut self, first: LayerSource, second: LayerSource) -> Result<()> {
        let [name, other] = [first, second].map(|source| &self.layers[source.layer].name);
        if name.batch().is_none() || name.batch() != other.batch() {
            return Ok(());
        }
        let message = RedactableMessage::without_input(format!("the value is also set by {name}"));
        Err(self.locate_error(
            second,
            Error::new(ErrorKind::Duplicate, message).with_hint("unset one of the two"),
        ))
    }
}

/// Returns the index of the entry that each member belongs to.
fn entry_indices(members: &[LayerEntry<'_>], fields: &[KnownField]) -> Vec<usize> {
    let mut compared_by_kind: HashSet<&str> = HashSet::default();
    loop {
        // For each identity, the index of its entry and the latest member that has it.
        let mut entries: HashMap<KeyIdentity<'_>, (usize, &LayerEntry<'_>)> = HashMap::default();
        let (mut indices, mut clashes) = (Vec::with_capacity(members.len()), Vec::new());
        for member in members {
            let identity = match KeyIdentity::of(&member.key.name, fields) {
                KeyIdentity::Name(name, _) if compared_by_kind.contains(name) => {
                    KeyIdentity::Name(name, Some(member.key.class))
                }
                identity => identity,
            };
            let next_index = entries.len();
            let (index, latest) = entries.entry(identity).or_insert((next_index, member));
            if let KeyIdentity::Name(name, None) = identity
                && latest.value.layer == member.value.layer
                && latest.key.class != member.key.class
            {
                clashes.push(name);
            }
            *latest = member;
            indices.push(*index);
        }
        if clashes.is_empty() {
            return indices;
        }
        compared_by_kind.extend(clashes);
    }
}
