//! Giving a sample exactly one defect.
//!
//! The document is drawn twice. The first drawing lists where each kind of defect could go, and the second
//! makes the one that was chosen.

use std::vec::Vec;

use super::data::Data;
use super::entropy::{Entropy, mix};
use super::model::Rule;

const UNKNOWN: Data = Data::name("not-a-known-name");

#[derive(Clone, Copy, PartialEq)]
enum Defect {
    MissingField,
    UnknownField,
    WrongType,
    OutOfRange,
    UnknownVariant,
}

const ALL: [Defect; 5] = [
    Defect::MissingField,
    Defect::UnknownField,
    Defect::WrongType,
    Defect::OutOfRange,
    Defect::UnknownVariant,
];

#[derive(Default)]
pub(super) struct Defects {
    /// Each defect that is possible, with the entropy path of its value.
    possible: Vec<(Defect, u64)>,
    /// The one to make, and a number to choose its details by.
    chosen: Option<(Defect, u64, usize)>,
}

impl Defects {
    /// Chooses a kind of defect, and then a place for it. Returns `None` if there is no place for any.
    pub(super) fn choose(&mut self, entropy: Entropy<'_>) -> Option<()> {
        let kinds = Vec::from_iter(
            ALL.into_iter().filter(|kind| self.possible.iter().any(|it| it.0 == *kind)),
        );
        let kind = *kinds.get(entropy.below(kinds.len()))?;
        // By hash and not by index, so that a change elsewhere in the sample does not move the defect.
        let salt = entropy.part(0).bits(2) as u64;
        let places = self.possible.iter().filter(|it| it.0 == kind).map(|it| it.1);
        self.chosen = Some((
            kind,
            places.min_by_key(|&path| mix(path, salt))?,
            entropy.part(1).below(1 << 16),
        ));
        Some(())
    }

    /// Returns `value`, which `rule` has produced at `path`, with the chosen defect if this is its place.
    pub(super) fn visit(&mut self, rule: &Rule, value: Data, path: u64) -> Data {
        match self.chosen {
            Some((defect, place, detail)) if place == path => defect.apply(rule, value, detail),
            Some(_) => value,
            None => {
                let possible = ALL.into_iter().filter(|defect| defect.is_possible(rule, &value));
                self.possible.extend(possible.map(|defect| (defect, path)));
                value
            }
        }
    }
}

impl Defect {
    fn is_possible(self, rule: &Rule, value: &Data) -> bool {
        match (self, rule, value) {
            (Self::MissingField, Rule::Record { fields, .. }, _) => {
                fields.iter().any(|it| it.is_required())
            }
            (Self::UnknownField, Rule::Record { fields, maps }, _) => {
                !fields.is_empty() && maps.is_empty()
            }
            (
                Self::WrongType,
                Rule::Any | Rule::OneOf(_) | Rule::Named(_) | Rule::Optional(_),
                _,
            ) => false,
            (Self::WrongType, _, value) => !matches!(value, Data::Unit | Data::None),
            (Self::OutOfRange, Rule::Integer { low, high }, _) => {
                *low > i128::MIN && *high < i128::MAX
            }
            (Self::UnknownVariant, Rule::Pool(_), Data::Name(_)) => true,
            _ => false,
        }
    }

    fn apply(self, rule: &Rule, value: Data, detail: usize) -> Data {
        match (self, rule, value) {
            (Self::MissingField, Rule::Record { fields, .. }, Data::Map(mut entries)) => {
                let required = Vec::from_iter(fields.iter().filter(|field| field.is_required()));
                entries.retain(|entry| !required[detail % required.len()].keys.contains(&entry.0));
                Data::Map(entries)
            }
            (Self::UnknownField, _, Data::Map(mut entries)) => {
                entries.push((UNKNOWN, Data::Integer(1)));
                Data::Map(entries)
            }
            (Self::OutOfRange, Rule::Integer { low, high }, _) => {
                Data::Integer([low - 1, high + 1][detail % 2])
            }
            (Self::UnknownVariant, ..) => UNKNOWN,
            // Every format distinguishes a collection from a scalar, but not all distinguish text from numbers.
            (_, _, Data::Seq(_) | Data::Map(_) | Data::Bytes(_)) => Data::Float(0.5),
            (_, _, scalar) => Data::Seq(vec![scalar]),
        }
    }
}
