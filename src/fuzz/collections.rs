//! Learning sequences, tuples and maps.

use std::vec::Vec;

use super::data::Data;
use super::learn::{Learner, UNKNOWN_NAME};
use super::model::{PatternId, Rule};
use super::probe::{DeserializeCall, TrialError};
use super::report::GapKind;
use super::site::Nesting;

/// serde implements its traits for no longer tuple or array.
const MAX_TUPLE: usize = 64;

impl Learner {
    pub(super) fn seq(&mut self) -> PatternId {
        // A type that needs several items reports that only after it has accepted the first.
        let is_indexed =
            matches!(self.site.rejection(&Data::Seq(Vec::new())), Some(TrialError::Length { .. }));
        let item = self.within(
            Nesting::Item { before: Vec::new(), after: Vec::new(), is_indexed },
            Self::learn,
        );
        let items = |count| {
            Data::Seq(self.model.simplest(item).map_or(Vec::new(), |item| vec![item; count]))
        };
        let lengths = Vec::from_iter((0..=4).map(items));
        let min = lengths.iter().position(|items| self.site.loads(items)).unwrap_or(0);
        self.add_checked(Rule::Seq { item, min }, lengths[min].clone())
    }

    /// Adds items until the type stops asking for more.
    pub(super) fn tuple(&mut self) -> PatternId {
        let (mut patterns, mut items) = (Vec::new(), Vec::new());
        while items.len() < MAX_TUPLE
            && matches!(self.site.rejection(&Data::Seq(items.clone())), Some(TrialError::Length { found, .. }) if found == items.len())
        {
            let id = self.within(
                Nesting::Item { before: items.clone(), after: Vec::new(), is_indexed: true },
                Self::learn,
            );
            let Some(item) = self.model.simplest(id) else { return self.add(Rule::NOTHING, None) };
            patterns.push(id);
            items.push(item);
        }
        self.add_checked(Rule::Tuple(patterns), Data::Seq(items))
    }

    /// Returns `true` if the place, which takes a map, has fields. A map checks the value of any key, and a
    /// struct ignores or rejects an unknown one.
    pub(super) fn is_struct(&mut self) -> bool {
        let with = |value| Data::entry(UNKNOWN_NAME, value);
        match self.site.rejection(&Data::Map(Vec::new())) {
            Some(rejection) => matches!(rejection, TrialError::Missing(_)),
            None => match self.site.rejection(&with(Data::Bytes(b"\xFF".into()))) {
                Some(rejection) => {
                    matches!(rejection, TrialError::UnknownField(_))
                        || self.is_described_as_struct()
                }
                // Only a derived struct takes a field's index for its key, and it takes each only once.
                None => {
                    let twice = vec![(Data::Integer(0), Data::Unit); 2];
                    self.site.next_error(Data::Map(twice))
                        != self.site.next_error(Data::Map(Vec::new()))
                        || self.is_described_as_struct()
                }
            },
        }
    }

    fn is_described_as_struct(&mut self) -> bool {
        matches!(self.site.rejection(&Data::Bool(true)), Some(TrialError::Type { expected, .. }) if expected.starts_with("struct "))
    }

    pub(super) fn map_or_record(&mut self, request: Option<&DeserializeCall>) -> PatternId {
        if request.is_some_and(|request| request.is_flattening_struct() || self.is_struct()) {
            return self.record(Vec::new(), None);
        }
        let gaps = self.model.gaps.len();
        // Beside a value that loads, every error is about the key.
        let value = Data::simple_values()
            .into_iter()
            .find(|value| self.site.loads(&Data::entry(Data::text("a"), value.clone())));
        let nesting = value.map_or(Nesting::Key, |value| Nesting::KeyOf(Vec::new(), value));
        let key = self.within(nesting, Self::learn);
        let value = match self.model.simplest(key) {
            Some(key) => self
                .within(Nesting::Value { before: Vec::new(), key, is_named: false }, Self::learn),
            None => key,
        };
        if let Some(TrialError::Other(_)) = self.site.rejection(&Data::Bool(true)) {
            // Its errors do not say which part they are about, so the gaps inside it are guesses.
            self.model.gaps.truncate(gaps);
            // A map of known values beside scalars is a tree, and a gap at each leaf could never be closed.
            let values = &self.model.patterns[value];
            let is_known = values.simplest.is_some() && !matches!(values.rule, Rule::Any);
            if !(is_known && self.takes_scalars()) {
                self.note_gap(GapKind::HiddenShape);
            }
        }
        self.add_checked(
            Rule::Record { fields: Vec::new(), maps: vec![(key, value)] },
            Data::Map(Vec::new()),
        )
    }
}
