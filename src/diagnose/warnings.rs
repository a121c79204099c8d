//! Collects the warnings of a text in bounded memory.

use alloc::vec::Vec;

use crate::error::{Error, ErrorKind, Warning, WarningKind};
use crate::text::order::sort_by;

/// How many warnings of each kind are reported. The limit is for each kind, so that a flood of one
/// cannot hide another.
const LIMIT: usize = 1000;

/// Accepts warnings in any order, and keeps the earliest of each kind. It keeps one more than
/// [`LIMIT`], to show that the limit was exceeded.
#[derive(Default)]
pub(crate) struct Warnings {
    items: Vec<Warning>,
    /// How many were left after the latest trim.
    trimmed: usize,
}

impl Warnings {
    pub(crate) fn push(&mut self, warning: Warning) {
        self.items.push(warning);
        if self.items.len() > 2 * self.trimmed.max(LIMIT) {
            self.trim();
        }
    }

    pub(crate) fn extend(&mut self, warnings: impl IntoIterator<Item = Warning>) {
        warnings.into_iter().for_each(|warning| self.push(warning));
    }

    /// Returns the warnings in source order, without duplicates. Duplicates arise because a value
    /// shared by references is read more than once, and because a scan visits some tokens twice.
    pub(crate) fn into_sorted(mut self) -> Vec<Warning> {
        self.trim();
        self.items
    }

    fn trim(&mut self) {
        let key = |warning: &Warning| (warning.span().map(|it| it.start), warning.kind() as u8);
        sort_by(&mut self.items, |a, b| key(a).cmp(&key(b)));
        self.items.dedup_by_key(|warning| key(warning));
        let mut counts = WarningCounts::default();
        self.items.retain(|warning| counts.add(warning.kind()) <= LIMIT + 1);
        self.trimmed = self.items.len();
    }
}

/// Counts warnings by kind.
#[derive(Default)]
pub(crate) struct WarningCounts(Vec<usize>);

impl WarningCounts {
    fn add(&mut self, kind: WarningKind) -> usize {
        let index = kind as usize;
        self.0.resize(self.0.len().max(index + 1), 0);
        self.0[index] += 1;
        self.0[index]
    }

    /// Counts `warning`. If it is past the limit, returns the final warning that takes its place.
    pub(crate) fn final_warning(&mut self, warning: &Warning) -> Option<Warning> {
        (self.add(warning.kind()) > LIMIT).then(|| {
            let message = format!(
                "there are more than {LIMIT} warnings of the kind {:?}; those from here on are not reported",
                warning.kind()
            );
            let report = Error::new(ErrorKind::Limit, message);
            Warning::new(warning.kind(), report.with_span(warning.span().unwrap_or_default()))
        })
    }
}
