//! A place in a document, where values are tried.
//!
//! Under `flatten` and tagged enums serde buffers a value and checks it later, so only the end of the whole
//! reading shows whether the value was accepted. Around a place that an example has, the document is valid.
//! Around any other place it is made to fail in a known way just after the value: its field appears twice, or
//! its tuple is cut short.

use std::boxed::Box;
use std::string::String;
use std::vec::Vec;

use super::data::{Data, Entries};
use super::probe::{self, Load, Log, Method, Rejection, Request};
use crate::error::path::Step;
use crate::error::{Error, ErrorKind};

/// What surrounds the place, one level out.
#[derive(Clone)]
pub(super) enum Nesting {
    /// A struct's field, after those entries. It is passed twice.
    Field(Entries, Data),
    /// A value after those entries, under a key that is a name or else stands for any key.
    Value {
        before: Entries,
        key: Data,
        is_named: bool,
    },
    /// A key whose value is unknown.
    Key,
    /// A key after those entries, with that value.
    KeyOf(Entries, Data),
    /// An item between those, and whether it has a fixed index.
    Item {
        before: Vec<Data>,
        after: Vec<Data>,
        is_indexed: bool,
    },
    Alternative(Alternative),
}

/// One variant of an untagged enum. The enum tries each variant, drops their errors, and raises its own.
#[derive(Clone)]
pub(super) struct Alternative {
    /// The enum's own error.
    pub(super) mismatch: Rejection,
    /// The index of this variant's error, and how many errors of later variants follow it.
    pub(super) index: usize,
    pub(super) later: usize,
    /// This variant's error for a value of the wrong type.
    pub(super) wrong_type: Rejection,
    /// Whether a later variant accepts what this one rejects, so that the enum raises no error. The
    /// variant's error is then found by its index, which fails for an untagged enum inside it.
    pub(super) is_masked: bool,
}

impl Alternative {
    /// Returns `true` if another variant accepted the value, given the errors that the enum dropped.
    fn is_passed_over(&self, dropped: &[Rejection]) -> bool {
        match (dropped.get(self.index), &self.wrong_type) {
            (Some(Rejection::Type { expected, .. }), Rejection::Type { expected: own, .. }) => {
                expected == own
            }
            _ => dropped.len() < self.index,
        }
    }
}

pub(super) struct Site {
    load: Load,
    pub(super) nestings: Vec<Nesting>,
    pub(super) trials: usize,
}

pub(super) struct Trial {
    /// What was asked of the value, unless it was read with no type.
    pub(super) request: Option<Request>,
    /// Why it did not load.
    pub(super) rejection: Option<Rejection>,
    /// The errors up to that one, also those that an untagged enum dropped.
    pub(super) all: Vec<Rejection>,
}

/// The value of a key on trial. An error about its type cannot be about the key.
const STAND_IN: Data = Data::Char('?');

impl Site {
    pub(super) fn root(load: Load) -> Self {
        Self { load, nestings: Vec::new(), trials: 0 }
    }

    /// Returns the key path, with `*` for any key of a map and `[*]` for any item.
    pub(super) fn path(&self) -> String {
        let name = |key: &Data| Step::Key(key.as_str().map_or("*", |name| name).into());
        let steps = self.nestings.iter().rev().filter_map(|nesting| match nesting {
            Nesting::Field(_, key) | Nesting::Value { key, is_named: true, .. } => Some(name(key)),
            Nesting::Value { .. } | Nesting::Key | Nesting::KeyOf(..) => {
                Some(Step::Key("*".into()))
            }
            Nesting::Item { before, is_indexed: true, .. } => Some(Step::Index(before.len())),
            Nesting::Item { .. } => Some(Step::Edn("*".into())),
            Nesting::Alternative(_) => None,
        });
        steps.fold(Error::new(ErrorKind::Path, ""), |error, step| error.under(&step)).path().into()
    }

    fn run(&mut self, value: Data) -> Log {
        self.trials += 1;
        probe::run(self.load, self.document(value))
    }

    /// Like [`Self::run`], with the errors narrowed to the variants of untagged enums that hold the place.
    fn run_inside(&mut self, value: Data) -> Log {
        let mut log = self.run(value);
        // An enum tries no variant if it cannot buffer the value, as it cannot a 128-bit integer.
        let is_unbuffered = |it: &Rejection| matches!(it, Rejection::Type { expected, .. } if expected == "any value");
        if log.result.as_ref().is_some_and(|it| *it == Rejection::Panic || is_unbuffered(it)) {
            return log;
        }
        for (depth, nesting) in self.nestings.iter().enumerate() {
            let Nesting::Alternative(variant) = nesting else { continue };
            let Alternative { mismatch, index, later, is_masked, .. } = variant;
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
            let dropped = log.rejections.iter().take_while(|it| !self.is_planned(it)).count();
            let is_innermost = depth + 1 == self.nestings.len();
            let is_taken = is_innermost && variant.is_passed_over(&log.rejections[..dropped]);
            log.result = is_taken.then(|| variant.wrong_type.clone());
        }
        log
    }

    /// Returns the error that follows `value`, whether it is about the value or not.
    pub(super) fn next_error(&mut self, value: Data) -> Option<Rejection> {
        self.run_inside(value).result
    }

    pub(super) fn trial(&mut self, value: Data) -> Trial {
        let log = self.run_inside(value);
        let request = log.request.filter(|request| request.method != Method::Any);
        let rejection = log.result.filter(|rejection| match log.is_accepted {
            Some(true) if request.is_some() => *rejection == Rejection::Panic,
            Some(false) => true,
            _ => !self.is_planned(rejection),
        });
        Trial { request, rejection, all: log.rejections }
    }

    pub(super) fn rejection(&mut self, value: &Data) -> Option<Rejection> {
        self.trial(value.clone()).rejection
    }

    pub(super) fn loads(&mut self, value: &Data) -> bool {
        self.rejection(value).is_none()
    }

    /// Returns `true` if the value loads or panics, which is what a campaign is there to find.
    pub(super) fn admits(&mut self, value: &Data) -> bool {
        matches!(self.rejection(value), None | Some(Rejection::Panic))
    }

    /// Returns `true` if the whole document loads with `value`, at a place that an example has.
    pub(super) fn is_valid(&mut self, value: &Data) -> bool {
        self.run(value.clone()).result.is_none()
    }

    /// Returns the errors that untagged enums dropped, if `value` loads.
    pub(super) fn dropped_errors(&mut self, value: Data) -> Option<Vec<Rejection>> {
        let mut dropped = self.loads(&value).then(|| self.run(value).rejections)?;
        // The planned error, and whatever follows it, is not about the value.
        dropped
            .truncate(dropped.iter().position(|it| self.is_planned(it)).unwrap_or(dropped.len()));
        Some(dropped)
    }

    /// Returns the name of the field that the type reports as repeated in `map`, if it does.
    pub(super) fn duplicate_in(&mut self, map: Entries) -> Option<&'static str> {
        let duplicate =
            |it: Rejection| if let Rejection::Duplicate(name) = it { Some(name) } else { None };
        self.run(Data::Map(map)).rejections.into_iter().find_map(duplicate)
    }

    fn document(&self, value: Data) -> Data {
        let mut is_repeated = false;
        let with = |before: &Entries, entry, count| {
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
                Nesting::Key => Data::entry(inner, STAND_IN),
                Nesting::KeyOf(before, value) => with(before, (inner, value.clone()), 1),
                Nesting::Item { before, after, .. } => Data::Seq(
                    before.iter().cloned().chain([inner]).chain(after.iter().cloned()).collect(),
                ),
                Nesting::Alternative(_) => inner,
            }
        })
    }

    /// Returns `true` if this is the error that the document was made to end in.
    fn is_planned(&self, rejection: &Rejection) -> bool {
        for nesting in self.nestings.iter().rev() {
            match (nesting, rejection) {
                (Nesting::Field(..), _) => return matches!(rejection, Rejection::Duplicate(_)),
                (
                    Nesting::Item { before, after, is_indexed: true },
                    Rejection::Length { found, .. },
                ) if after.is_empty() && *found == before.len() + 1 => {
                    return true;
                }
                (Nesting::Key, Rejection::Type { found, .. }) if found.starts_with("character") => {
                    return true;
                }
                _ => {}
            }
        }
        false
    }
}
