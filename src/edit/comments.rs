//! A document's comments, by the entry that each belongs to.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use crate::error::path::Step;

/// The lines of comment in and around one value.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub(crate) above: Vec<String>,
    /// By key if that is text, and otherwise by place.
    pub(crate) inside: BTreeMap<Step, Self>,
    /// After the last entry.
    pub(crate) below: Vec<String>,
}

impl Notes {
    pub(crate) fn is_empty(&self) -> bool {
        self.above.is_empty() && self.inside.is_empty() && self.below.is_empty()
    }

    /// Adds `notes` to those at the end of `steps`.
    pub(crate) fn add(&mut self, steps: impl IntoIterator<Item = Step>, mut notes: Self) {
        let known =
            steps.into_iter().fold(self, |notes, step| notes.inside.entry(step).or_default());
        known.above.append(&mut notes.above);
        known.below.append(&mut notes.below);
        notes.inside.into_iter().for_each(|(step, inner)| known.add([step], inner));
    }

    pub(crate) fn take(&mut self, step: &Step) -> Self {
        self.inside.remove(step).unwrap_or_default()
    }

    /// Takes all that is left, which includes the comments of entries that a later one replaced.
    pub(crate) fn take_all(&mut self) -> Vec<String> {
        let mut lines = core::mem::take(&mut self.above);
        lines.extend(
            core::mem::take(&mut self.inside).into_values().flat_map(|mut inner| inner.take_all()),
        );
        lines.append(&mut self.below);
        lines
    }
}
