//! Loading a type that hides its fields in serde's buffer.
//!
//! Under `flatten`, and in untagged and internally tagged enums, serde copies a value before it knows
//! the type. The merge then cannot see an alias, an enum or how a field is spelled. Rather than guess,
//! it asks the type: it loads a changed copy of the layers, and reads the answer from the error. Only
//! layers that raise such a question are loaded more than once.

use std::collections::BTreeSet;
use std::marker::PhantomData;
use std::string::String;
use std::vec::Vec;

use serde_core::Deserialize;

use super::fields::{KnownField, TypeInfo, letters, spellings};
use super::keys::{Entry, Member};
use super::layer::Layer;
use super::loader::Loader;
use crate::de::Wide;
use crate::error::path::Step;
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::options::ReadOptions;

/// Limits the passes that look for an enum or an alias, so that the time stays linear in the size of
/// the layers. After that the error stands.
const MAX_TRIALS: usize = 200;

/// The name of a variant that no enum has.
pub(super) const MARKED_VARIANT: &str = "\0is this an enum?";

/// A change to the merge, which asks the type one question.
#[derive(Clone, Copy, Default)]
enum Probe {
    #[default]
    None,
    /// Each variable that would add a key at this depth is passed twice in each other spelling. If one
    /// of these is a field, the error is "duplicate field" with its name.
    Spellings(usize),
    /// One of the maps that may be an enum is replaced by [`MARKED_VARIANT`]. If it is an enum, the
    /// error is "unknown variant" with that name.
    Enum,
    /// One of the other keys beside this field is merged with it. If that is its alias, the error
    /// "duplicate field" ends. It may also be hidden by a new error, so `AliasTwice` follows.
    Alias(&'static str),
    /// The key that was merged with this field is passed twice in its place. If it is the field's
    /// alias, the error "duplicate field" returns.
    AliasTwice(&'static str),
}

/// The state of probing during one pass.
#[derive(Default)]
pub(super) struct Probing {
    probe: Probe,
    /// The probe applies at or below this path, to the candidate that comes after skipping so many.
    scope: Vec<Step>,
    candidates_to_skip: usize,
    /// The path where it was applied.
    applied_at: Option<Vec<Step>>,
    /// The depth and the name of each key that only variables have.
    new_keys: Vec<(usize, String)>,
    /// The path of the merged value whose visitor raised the error.
    pub(super) failed_at: Option<Vec<Step>>,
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

    /// Returns `true` if the merged map is to be replaced by [`MARKED_VARIANT`].
    pub(super) fn is_tested_as_enum(&mut self, members: &[Member<'de>]) -> bool {
        matches!(self.probing.probe, Probe::Enum)
            && !self.type_info.enums.contains(&self.path)
            && members.windows(2).all(|pair| pair[0].within.layer != pair[1].within.layer)
            && members.windows(2).any(|pair| pair[0].key.name != pair[1].key.name)
            && self.takes_candidate()
    }

    /// Adds the fields that earlier passes have found at the current path, and the alias on trial.
    pub(super) fn add_hidden_fields(
        &mut self,
        members: &[Member<'de>],
        fields: &mut Vec<KnownField>,
    ) {
        if let Some(known) = self.type_info.fields.get(&self.path) {
            fields.clone_from(known);
        }
        let mut id_of = |name: &'static str| match fields.iter().find(|field| field.name == name) {
            Some(field) => field.id,
            None => {
                let id = fields.iter().map(|field| field.id + 1).max().unwrap_or(0);
                fields.push(KnownField { name: name.into(), id });
                id
            }
        };
        let names = self.type_info.hidden_names.iter();
        names.filter(|(depth, _)| *depth == self.path.len()).for_each(|(_, name)| _ = id_of(name));
        if let Probe::Alias(field) = self.probing.probe
            && members.iter().any(|member| member.key.name == field)
        {
            let id = id_of(field);
            let is_known =
                |member: &&Member<'_>| fields.iter().any(|it| it.name == member.key.name);
            let alias = members.iter().filter(|it| !is_known(it)).find(|_| self.takes_candidate());
            fields.extend(
                alias.map(|it| KnownField { name: String::from(&*it.key.name).into(), id }),
            );
        }
    }

    /// Prepares the entries of a map that goes into serde's buffer.
    pub(super) fn arrange_for_buffer(
        &mut self,
        entries: &mut Vec<Entry<'de>>,
        fields: &[KnownField],
    ) {
        // A flattened enum takes the first key that names a variant, which must be the latest layer's.
        entries.sort_by_key(|entry| std::cmp::Reverse(entry.latest().value.layer));
        let mut respelled = Vec::new();
        for entry in entries.iter() {
            let name = &*entry.latest().key.name;
            if !entry.0.iter().all(|member| self.is_variable_step(member))
                || fields.iter().any(|field| field.name == name)
            {
                continue;
            }
            self.probing.new_keys.push((self.path.len(), name.into()));
            if matches!(self.probing.probe, Probe::Spellings(depth) if depth == self.path.len()) {
                let others = spellings(name).into_iter().filter(|spelling| spelling != name);
                respelled.extend(others.flat_map(|spelling| twice(entry, &spelling)));
            }
        }
        if let Probe::AliasTwice(field) = self.probing.probe
            && self.path == self.probing.scope
            && let Some(index) =
                entries.iter().position(|it| it.0.iter().any(|it| it.key.name == field))
            && let Some(alias) = fields.last()
        {
            respelled.extend(twice(&entries.remove(index), &alias.name));
        }
        entries.splice(..0, respelled);
    }
}

/// Returns two copies of `entry` under another key.
fn twice<'de>(entry: &Entry<'de>, key: &str) -> [Entry<'de>; 2] {
    let mut members = entry.0.clone();
    members.iter_mut().for_each(|member| member.key.name = String::from(key).into());
    [Entry(members.clone()), Entry(members)]
}

/// Loads a `T`, and returns it with what was learned about the type.
pub(super) fn load<'de, T: Deserialize<'de>>(
    layers: &'de [Layer],
    options: &'de ReadOptions,
) -> (Result<T>, TypeInfo) {
    let mut loaded = None;
    let read = &mut |loader: &mut Loader<'de>| {
        let roots = loader.roots();
        loader.read(&roots, PhantomData).map(|value| {
            if matches!(loader.probing.probe, Probe::None) {
                loaded = Some(value);
            }
        })
    };
    let mut passes =
        Passes { layers, options, read, type_info: TypeInfo::default(), trials_left: MAX_TRIALS };
    let result = passes.run();
    let type_info = passes.type_info;
    (result.map(|()| loaded.expect("the last pass has no probe, and succeeded")), type_info)
}

struct Passes<'a, 'de> {
    layers: &'de [Layer],
    options: &'de ReadOptions,
    /// Deserializes the user's type.
    read: &'a mut dyn FnMut(&mut Loader<'de>) -> Result<()>,
    type_info: TypeInfo,
    trials_left: usize,
}

impl<'de> Passes<'_, 'de> {
    fn run(&mut self) -> Result<()> {
        let mut wide = Wide::default();
        loop {
            let mut loader = self.loader(Probing::default())?;
            loader.wide = wide;
            let mut result = (self.read)(&mut loader);
            wide = std::mem::take(&mut loader.wide);
            self.type_info = std::mem::take(&mut loader.type_info);
            let probing = std::mem::take(&mut loader.probing);
            let has_learned = result.as_mut().is_err_and(|error| wide.retries(error))
                || self.learn_spelling(&probing.new_keys, result.as_ref().err())?
                || match (&result, probing.failed_at) {
                    (Err(error), Some(path)) => self.learn_from_failure(error, &path)?,
                    _ => false,
                };
            if !has_learned {
                loader.report_warnings();
                return result;
            }
        }
    }

    fn loader(&self, probing: Probing) -> Result<Loader<'de>> {
        let mut loader = Loader::new(self.layers, self.options)?;
        (loader.type_info, loader.probing) = (self.type_info.clone(), probing);
        Ok(loader)
    }

    fn probe(&mut self, probing: Probing) -> Result<(Option<Error>, Loader<'de>)> {
        let mut loader = self.loader(probing)?;
        Ok(((self.read)(&mut loader).err(), loader))
    }

    /// Looks for fields that `new_keys` stand for, and returns `true` if it has found any.
    fn learn_spelling(
        &mut self,
        new_keys: &[(usize, String)],
        error: Option<&Error>,
    ) -> Result<bool> {
        let depths: BTreeSet<usize> = new_keys.iter().map(|key| key.0).collect();
        let mut has_learned = self.learn_names(new_keys, error);
        for depth in depths {
            if !has_learned {
                let probing = Probing { probe: Probe::Spellings(depth), ..Probing::default() };
                let (error, _) = self.probe(probing)?;
                has_learned = self.learn_names(new_keys, error.as_ref());
            }
        }
        Ok(has_learned)
    }

    /// Records the names in `error` that `new_keys` stand for, and returns `true` if any is new.
    fn learn_names(&mut self, new_keys: &[(usize, String)], error: Option<&Error>) -> bool {
        let known = self.type_info.hidden_names.len();
        for &name in error.map_or(&[][..], Error::revealed_names) {
            let meant =
                new_keys.iter().filter(|(_, key)| key != name && letters(key) == letters(name));
            self.type_info.hidden_names.extend(meant.map(|&(depth, _)| (depth, name)));
        }
        self.type_info.hidden_names.len() > known
    }

    /// Looks at or below `scope` for the enum or the alias that caused `failure`, and returns `true` if
    /// it has found it.
    fn learn_from_failure(&mut self, failure: &Error, scope: &[Step]) -> Result<bool> {
        let probe = match (failure.kind(), failure.clue()) {
            (_, Some(&Clue::RepeatedField(field))) => Probe::Alias(field),
            (ErrorKind::InvalidValue, None) => Probe::Enum,
            _ => return Ok(false),
        };
        for candidates_to_skip in 0..self.trials_left {
            self.trials_left -= 1;
            let probing =
                Probing { probe, scope: scope.into(), candidates_to_skip, ..Probing::default() };
            let (error, mut loader) = self.probe(probing)?;
            let Some(path) = loader.probing.applied_at.take() else { break };
            let Probe::Alias(field) = probe else {
                if error.is_some_and(|error| is_marked_variant(&error)) {
                    return Ok(self.type_info.enums.insert(path));
                }
                continue;
            };
            let is_duplicate = |error: &Option<Error>, loader: &Loader<'_>| {
                matches!(error.as_ref().and_then(Error::clue), Some(Clue::RepeatedField(it)) if *it == field)
                    && loader.probing.failed_at.as_deref() == Some(scope)
            };
            if !is_duplicate(&error, &loader) {
                let before = std::mem::replace(&mut self.type_info, loader.type_info);
                let probing =
                    Probing { probe: Probe::AliasTwice(field), scope: path, ..Probing::default() };
                let (error, loader) = self.probe(probing)?;
                if is_duplicate(&error, &loader) {
                    return Ok(true);
                }
                self.type_info = before;
            }
        }
        Ok(false)
    }
}

fn is_marked_variant(error: &Error) -> bool {
    error.kind() == ErrorKind::UnknownVariant
        && matches!(error.clue(), Some(Clue::Text(name)) if name == MARKED_VARIANT)
}
