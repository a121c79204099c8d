//! Loads the layers, and loads them again whenever a pass reveals something new about the target
//! type. [`buffered`](super::buffered) explains why this is needed.

use std::marker::PhantomData;
use std::string::String;
use std::vec::Vec;

use serde_core::Deserialize;

use super::buffered::{NewKeys, ProbeState, SENTINEL_VARIANT, SpellingTrial, TypeProbe};
use super::fields::{LearnedType, normalize, spellings};
use super::layer::Layer;
use super::loader::Loader;
use crate::de::WideIntegers;
use crate::error::path::KeyStep;
use crate::error::{BufferedErrorHint, Error, ErrorKind, Result};
use crate::options::ReadOptions;

/// The maximum number of passes that may reveal nothing. It keeps the time linear in the size of
/// the layers. Once it is reached, the current error is returned.
const MAX_TRIALS: usize = 200;

/// Loads a `T`, and returns it with what was learned about the type.
pub(super) fn load<'de, T: Deserialize<'de>>(
    layers: &'de [Layer],
    options: &'de ReadOptions,
) -> (Result<T>, LearnedType) {
    let mut loaded = None;
    let read = &mut |loader: &mut Loader<'de>| {
        let roots = loader.roots();
        loader.read(&roots, PhantomData).map(|value| {
            if matches!(loader.probing.probe, TypeProbe::None) {
                loaded = Some(value);
            }
        })
    };
    let mut passes = Passes {
        layers,
        options,
        read,
        type_info: LearnedType::default(),
        trials_left: MAX_TRIALS,
    };
    let result = passes.run();
    let type_info = passes.type_info;
    (result.map(|()| loaded.expect("the last pass has no probe, and succeeded")), type_info)
}

struct Passes<'a, 'de> {
    layers: &'de [Layer],
    options: &'de ReadOptions,
    /// Deserializes the user's type.
    read: &'a mut dyn FnMut(&mut Loader<'de>) -> Result<()>,
    type_info: LearnedType,
    trials_left: usize,
}

impl<'de> Passes<'_, 'de> {
    fn run(&mut self) -> Result<()> {
        let mut wide = WideIntegers::default();
        loop {
            let mut loader = self.loader(ProbeState::default())?;
            loader.wide_integers = wide;
            let mut result = (self.read)(&mut loader);
            wide = std::mem::take(&mut loader.wide_integers);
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

    fn loader(&self, probing: ProbeState) -> Result<Loader<'de>> {
        let mut loader = Loader::new(self.layers, self.options)?;
        (loader.type_info, loader.probing) = (self.type_info.clone(), probing);
        Ok(loader)
    }

    fn probe(&mut self, probing: ProbeState) -> Result<(Option<Error>, Loader<'de>)> {
        let mut loader = self.loader(probing)?;
        Ok(((self.read)(&mut loader).err(), loader))
    }

    /// Looks for a field or a variant that one of `new_keys` refers to, and returns `true` if it
    /// finds any. `baseline` is the error of the pass that had no probe.
    fn learn_spelling(&mut self, new_keys: &NewKeys, baseline: Option<&Error>) -> Result<bool> {
        if self.learn_names(new_keys, baseline) {
            return Ok(true);
        }
        let buffered: Vec<_> = new_keys.iter().filter(|key| key.2).collect();
        for keys in buffered.chunk_by(|a, b| a.0 == b.0) {
            let others = |name: &String| {
                let others = spellings(name).into_iter().filter(|spelling| spelling != name);
                Vec::from_iter(others.map(|spelling| (name.clone(), spelling)))
            };
            let spellings: Vec<_> = keys.iter().flat_map(|key| others(&key.1)).collect();
            for is_poisoned in [false, true] {
                let trial =
                    SpellingTrial { depth: keys[0].0, spellings: spellings.clone(), is_poisoned };
                if self.bisect(trial, new_keys, baseline)? {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Bisects `trial` for a spelling that changes the result, while a meaningless key in its place
    /// does not.
    fn bisect(
        &mut self,
        mut trial: SpellingTrial,
        new_keys: &NewKeys,
        baseline: Option<&Error>,
    ) -> Result<bool> {
        let is_baseline = |error: &Option<Error>| {
            error.as_ref().map(Error::message) == baseline.map(Error::message)
        };
        let error = self.try_spellings(trial.clone())?;
        if self.learn_names(new_keys, error.as_ref()) {
            return Ok(true);
        }
        if is_baseline(&error) {
            return Ok(false);
        }
        let mut control = trial.clone();
        control.spellings.iter_mut().for_each(|it| it.1 = SENTINEL_VARIANT.into());
        let is_significant = is_baseline(&self.try_spellings(control)?);
        match &trial.spellings[..] {
            [(_, name)] => {
                Ok(is_significant
                    && self.type_info.hidden_names.insert((trial.depth, name.clone())))
            }
            // A flattened map rejects each poisoned key, so trying them one by one would show nothing.
            _ if !is_significant && (trial.is_poisoned || self.trials_left == 0) => Ok(false),
            all => {
                let half = all.len() / 2;
                self.trials_left -= usize::from(!is_significant);
                let rest = SpellingTrial { spellings: trial.spellings.split_off(half), ..trial };
                Ok(self.bisect(trial, new_keys, baseline)?
                    || self.bisect(rest, new_keys, baseline)?)
            }
        }
    }

    fn try_spellings(&mut self, trial: SpellingTrial) -> Result<Option<Error>> {
        Ok(self
            .probe(ProbeState { probe: TypeProbe::Spellings(trial), ..ProbeState::default() })?
            .0)
    }

    /// Records the names in `error` that `new_keys` refer to, and returns `true` if any is new.
    fn learn_names(&mut self, new_keys: &NewKeys, error: Option<&Error>) -> bool {
        let known = self.type_info.hidden_names.len();
        for &name in error.map_or(&[][..], Error::revealed_names) {
            let meant =
                new_keys.iter().filter(|key| key.1 != name && normalize(&key.1) == normalize(name));
            self.type_info.hidden_names.extend(meant.map(|key| (key.0, name.into())));
        }
        self.type_info.hidden_names.len() > known
    }

    /// Looks at or below `scope` for the enum or the alias that caused `failure`, and returns `true` if
    /// it has found it.
    fn learn_from_failure(&mut self, failure: &Error, scope: &[KeyStep]) -> Result<bool> {
        let probe = match (failure.kind(), failure.buffered_hint()) {
            (_, Some(&BufferedErrorHint::RepeatedField(field))) => TypeProbe::Alias(field),
            (ErrorKind::InvalidValue, None) => TypeProbe::Enum,
            _ => return Ok(false),
        };
        for candidates_to_skip in 0..self.trials_left {
            self.trials_left -= 1;
            let probing = ProbeState {
                probe: probe.clone(),
                scope: scope.into(),
                candidates_to_skip,
                ..ProbeState::default()
            };
            let (error, mut loader) = self.probe(probing)?;
            let Some(path) = loader.probing.applied_at.take() else { break };
            let TypeProbe::Alias(field) = probe else {
                if error.is_some_and(|error| is_sentinel_variant(&error)) {
                    return Ok(self.type_info.enums.insert(path));
                }
                continue;
            };
            let is_duplicate = |error: &Option<Error>, loader: &Loader<'_>| {
                matches!(error.as_ref().and_then(Error::buffered_hint), Some(BufferedErrorHint::RepeatedField(it)) if *it == field)
                    && loader.probing.failed_at.as_deref() == Some(scope)
            };
            if !is_duplicate(&error, &loader) {
                let before = std::mem::replace(&mut self.type_info, loader.type_info);
                let probing = ProbeState {
                    probe: TypeProbe::AliasTwice(field),
                    scope: path,
                    ..ProbeState::default()
                };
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

fn is_sentinel_variant(error: &Error) -> bool {
    error.kind() == ErrorKind::UnknownVariant
        && matches!(error.buffered_hint(), Some(BufferedErrorHint::Text(name)) if name == SENTINEL_VARIANT)
}
