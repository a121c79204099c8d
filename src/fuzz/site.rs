//! A place in a document, where values are tried.
//!
//! Under `flatten` and tagged enums serde buffers a value and checks it later, so only the end of the whole
//! reading shows whether the value was accepted. Around a place that an example has, the document is valid.
//! Around any other place it is made to fail in a known way just after the value: its field appears twice, or
//! its tuple is cut short.

use std::boxed::Box;
use std::string::String;
use std::vec::Vec;

use super::data::{Data, DataEntries};
use super::probe::{self, DeserializeCall, DeserializeMethod, LoadFn, TrialError, TrialLog};
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind};

/// What surrounds the place, one level out.
#[derive(Clone)]
pub(super) enum Nesting {
    /// A struct's field, after those entries. It is passed twice.
    Field(DataEntries, Data),
    /// A value after those entries, under a key that is a name or else stands for any key.
    Value {
        before: DataEntries,
        key: Data,
        is_named: bool,
    },
    /// A field whose error serde discards, as it does under a flattened `Option`. It is passed twice, so
    /// the discarded error is about the repeated field only if the value was accepted.
    Discarding {
        before: DataEntries,
        key: Data,
        /// How many other discarded errors follow that one.
        later: usize,
    },
    /// A key whose value is unknown.
    Key,
    /// A key after those entries, with that value.
    KeyOf(DataEntries, Data),
    /// An item between those, and whether it has a fixed index.
    Item {
        before: Vec<Data>,
        after: Vec<Data>,
        is_indexed: bool,
    },
    Alternative(UntaggedVariant),
}

/// One variant of an untagged enum. The enum tries each variant, drops their errors, and raises its own.
#[derive(Clone)]
pub(super) struct UntaggedVariant {
    /// The enum's own error.
    pub(super) mismatch: TrialError,
    /// The index of this variant's error, and how many errors of later variants follow it.
    pub(super) index: usize,
    pub(super) later: usize,
    /// This variant's error for a value of the wrong type.
    pub(super) wrong_type: TrialError,
    /// Whether a later variant accepts what this one rejects, so that the enum raises no error. The
    /// variant's error is then found by its index, which fails for an untagged enum inside it.
    pub(super) is_masked: bool,
}

impl UntaggedVariant {
    /// Returns `true` if another variant accepted the value, given the errors that the enum dropped.
    fn is_passed_over(&self, dropped: &[TrialError]) -> bool {
        match (dropped.get(self.index), &self.wrong_type) {
            (Some(TrialError::Type { expected, .. }), TrialError::Type { expected: own, .. }) => {
                expected == own
            }
            _ => dropped.len() < self.index,
        }
    }
}

pub(super) struct TrialSite {
    load: LoadFn,
    pub(super) nestings: Vec<Nesting>,
    pub(super) trials: usize,
}

pub(super) struct TrialOutcome {
    /// What was asked of the value, unless it was read with no type.
    pub(super) request: Option<DeserializeCall>,
    /// Why it did not load.
    pub(super) rejection: Option<TrialError>,
    /// The errors up to that one, also those that an untagged enum dropped.
    pub(super) all: Vec<TrialError>,
}

/// The value of a key on trial. An error about its type cannot be about the key.
const PLACEHOLDER: Data = Data::Char('?');

fn is_duplicate_of(error: &TrialError, key: &Data) -> bool {
    matches!(error, TrialError::Duplicate(name) if key.is_same_key(&Data::name(name)))
}

impl TrialSite {
    pub(super) fn root(load: LoadFn) -> Self {
        Self { load, nestings: Vec::new(), trials: 0 }
    }

    /// Returns the key path, with `*` for any key of a map and `[*]` for any item.
    pub(super) fn path(&self) -> String {
        let name = |key: &Data| KeyStep::Key(key.as_str().map_or("*", |name| name).into());
        let steps = self.nestings.iter().rev().filter_map(|nesting| match nesting {
            Nesting::Field(_, key)
            | Nesting::Discarding { key, .. }
            | Nesting::Value { key, is_named: true, .. } => Some(name(key)),
            Nesting::Value { .. } | Nesting::Key | Nesting::KeyOf(..) => {
                Some(KeyStep::Key("*".into()))
            }
            Nesting::Item { before, is_indexed: true, .. } => Some(KeyStep::Index(before.len())),
            Nesting::Item { .. } => Some(KeyStep::Edn("*".into())),
            Nesting::Alternative(_) => None,
        });
        steps.fold(Error::new(ErrorKind::Path, ""), |error, step| error.under(&step)).path().into()
    }

    fn run(&mut self, value: Data) -> TrialLog {
        self.trials += 1;
        let mut log = probe::run(self.load, self.document(value));
        for nesting in &self.nestings {
            let (Nesting::Discarding { key, later, .. }, None) = (nesting, &log.result) else {
                continue;
            };
            log.rejections.truncate(log.rejections.len().saturating_sub(*later));
            if log.rejections.pop_if(|last| is_duplicate_of(last, key)).is_none() {
                log.result = log.rejections.last().cloned();
            }
        }
        log
    }

    /// Returns the nesting for the values of the field `key`, in a map that is valid with that `value`.
    pub(super) fn field_nesting(
        &mut self,
        before: DataEntries,
        key: &Data,
        value: &Data,
    ) -> Nesting {
        let twice = [&before[..], &vec![(key.clone(), value.clone()); 2]].concat();
        let (log, key) = (self.run_inside(Data::Map(twice)), key.clone());
        match log.rejections.iter().rev().position(|it| is_duplicate_of(it, &key)) {
            Some(later) if log.result.is_none() => Nesting::Discarding { before, key, later },
            _ => Nesting::Value { before, key, is_named: true },
        }
    }

    /// Returns `true` if the place is a map's key, which has the same path as its value.
    pub(super) fn is_key(&self) -> bool {
        self.nestings.iter().any(|it| matches!(it, Nesting::Key | Nesting::KeyOf(..)))
    }

    /// Like [`Self::run`], with the errors narrowed to the variants of untagged enums that hold the place.
    fn run_inside(&mut self, value: Data) -> TrialLog {
        let mut log = self.run(value);
        // An enum tries no variant if it cannot buffer the value, as it cannot a 128-bit integer.
        let is_unbuffered = |it: &TrialError| matches!(it, TrialError::Type { expected, .. } if expected == "any value");
        if log.result.as_ref().is_some_and(|it| *it == TrialError::Panic || is_unbuffered(it)) {
            return log;
        }
        // An enum never sees an error that is discarded inside it.
        let start = self.nestings.iter().rposition(|it| matches!(it, Nesting::Discarding { .. }));
        for (depth, nesting) in self.nestings.iter().enumerate().skip(start.unwrap_or(0)) {
            let Nesting::Alternative(variant) = nesting else { continue };
            let UntaggedVariant { mismatch, index, later, is_masked, .. } = variant;
            let end = match is_masked {
                true => Some(index + 1).filter(|&end| end <= log.rejections.len()),
                false => log
                    .rejections
                    .iter()
                    .rposition(|it| it == mismatch)
                    .map(|at| at.saturating_sub(*later)),
            };
            if let Some(end) = end {
                log.rejections.truncate(end);
                log.result = log.rejections.last().cloned();
                continue;
            }
            let dropped = log.rejections.iter().take_while(|it| !self.is_sentinel(it)).count();
            let is_innermost = depth + 1 == self.nestings.len();
            let is_taken = is_innermost && variant.is_passed_over(&log.rejections[..dropped]);
            log.result = is_taken.then(|| variant.wrong_type.clone());
        }
        log
    }

    /// Returns the error that follows `value`, whether it is about the value or not.
    pub(super) fn next_error(&mut self, value: Data) -> Option<TrialError> {
        self.run_inside(value).result
    }

    pub(super) fn trial(&mut self, value: Data) -> TrialOutcome {
        let log = self.run_inside(value);
        let request = log.request.filter(|request| request.method != DeserializeMethod::Any);
        let rejection = log.result.filter(|rejection| match log.is_accepted {
            Some(true) if request.is_some() => *rejection == TrialError::Panic,
            Some(false) => true,
            _ => !self.is_sentinel(rejection),
        });
        TrialOutcome { request, rejection, all: log.rejections }
    }

    pub(super) fn rejection(&mut self, value: &Data) -> Option<TrialError> {
        self.trial(value.clone()).rejection
    }

    pub(super) fn loads(&mut self, value: &Data) -> bool {
        self.rejection(value).is_none()
    }

    /// Returns `true` if the value loads or panics, which is what a campaign is there to find.
    pub(super) fn loads_or_panics(&mut self, value: &Data) -> bool {
        matches!(self.rejection(value), None | Some(TrialError::Panic))
    }

    /// Returns `true` if the whole document loads with `value`, at a place that an example has.
    pub(super) fn is_valid(&mut self, value: &Data) -> bool {
        self.run(value.clone()).result.is_none()
    }

    /// Like [`Self::is_valid`], but also returns `true` if the value panics.
    pub(super) fn is_valid_or_panics(&mut self, value: &Data) -> bool {
        matches!(self.run(value.clone()).result, None | Some(TrialError::Panic))
    }

    /// Returns the errors that untagged enums dropped, if `value` loads.
    pub(super) fn dropped_errors(&mut self, value: Data) -> Option<Vec<TrialError>> {
        let mut dropped = self.loads(&value).then(|| self.run(value).rejections)?;
        // The sentinel error, and whatever follows it, is not about the value.
        dropped
            .truncate(dropped.iter().position(|it| self.is_sentinel(it)).unwrap_or(dropped.len()));
        Some(dropped)
    }

    /// Returns the name of the field that the type reports as repeated in `map`, if it does.
    pub(super) fn duplicate_in(&mut self, map: DataEntries) -> Option<&'static str> {
        let duplicate =
            |it: TrialError| if let TrialError::Duplicate(name) = it { Some(name) } else { None };
        self.run(Data::Map(map)).rejections.into_iter().find_map(duplicate)
    }

    fn document(&self, value: Data) -> Data {
        let mut is_repeated = false;
        let with = |before: &DataEntries, entry, count| {
            Data::Map(before.iter().cloned().chain(core::iter::repeat_n(entry, count)).collect())
        };
        self.nestings.iter().rev().fold(Data::Watched(Box::new(value)), |inner, nesting| {
            match nesting {
                Nesting::Field(before, key) => with(
                    before,
                    (key.clone(), inner),
                    2 - usize::from(core::mem::replace(&mut is_repeated, true)),
                ),
                Nesting::Value { before, key, .. } => with(before, (key.clone(), inner), 1),
                Nesting::Discarding { before, key, .. } => with(before, (key.clone(), inner), 2),
                Nesting::Key => Data::entry(inner, PLACEHOLDER),
                Nesting::KeyOf(before, value) => with(before, (inner, value.clone()), 1),
                Nesting::Item { before, after, .. } => Data::Seq(
                    before.iter().cloned().chain([inner]).chain(after.iter().cloned()).collect(),
                ),
                Nesting::Alternative(_) => inner,
            }
        })
    }

    /// Returns `true` if this is the sentinel: the error that the document was built to end in.
    fn is_sentinel(&self, rejection: &TrialError) -> bool {
        for nesting in self.nestings.iter().rev() {
            match (nesting, rejection) {
                (Nesting::Field(..), _) => return matches!(rejection, TrialError::Duplicate(_)),
                (
                    Nesting::Item { before, after, is_indexed: true },
                    TrialError::Length { found, .. },
                ) if after.is_empty() && *found == before.len() + 1 => {
                    return true;
                }
                (Nesting::Key, TrialError::Type { found, .. })
                    if found.starts_with("character") =>
                {
                    return true;
                }
                _ => {}
            }
        }
        false
    }
}
