//! Learning which scalars a place accepts.

use std::string::String;
use std::vec::Vec;

use super::data::{Data, Str};
use super::learn::{Learner, UNKNOWN_NAME};
use super::model::{PatternId, Rule};
use super::probe::TrialError;
use super::report::GapKind;
use super::text::{TEXTS, variations};

const NUMBERS: [i128; 17] =
    [0, 1, 2, 3, 5, 10, 20, 60, 100, 200, 443, 1000, 1024, 8080, 65535, 1 << 20, -1];
const FLOATS: [f64; 9] = [0.0, 1.0, 0.5, 1e-9, 2.5, 100.0, 1e9, -0.5, -1e9];

impl Learner {
    pub(super) fn scalars(&mut self, is_single: bool) -> PatternId {
        let bools = self.admitted([false, true].map(Data::Bool).into());
        let mut patterns = vec![self.pool(bools)];
        let floats = self.admitted(FLOATS.map(Data::Float).into());
        match floats.len() {
            0 => patterns.push(self.integers()),
            count if count < FLOATS.len() => patterns.push(self.pool(floats)),
            _ => patterns.push(self.add_checked(Rule::Float { is_single }, Data::Float(0.0))),
        }
        patterns.push(self.texts(&[]));
        self.one_of(patterns)
    }

    fn admitted(&mut self, mut values: Vec<Data>) -> Vec<Data> {
        values.retain(|value| self.site.loads_or_panics(value));
        values
    }

    fn pool(&mut self, values: Vec<Data>) -> PatternId {
        let simplest = values.iter().find(|value| self.site.loads(value)).cloned();
        self.add(Rule::Pool(values), simplest)
    }

    /// Returns the words of the error for `value`, which may say what would be accepted.
    fn words(&mut self, value: &Data) -> Vec<String> {
        let Some(TrialError::Other(message)) = self.site.rejection(value) else {
            return Vec::new();
        };
        let words = message.split(|c: char| c.is_whitespace() || "`'\",()|".contains(c));
        let mut words =
            Vec::from_iter(words.map(|word| word.trim_end_matches(['.', ':', ';']).into()));
        words.sort_unstable();
        words.dedup();
        words
    }

    fn integers(&mut self) -> PatternId {
        if matches!(self.site.rejection(&Data::Integer(0)), Some(TrialError::Type { .. })) {
            return self.add(Rule::NOTHING, None);
        }
        let words = self.words(&Data::Integer(0));
        let named = words.iter().flat_map(|word| word.split(['.', '='])).flat_map(str::parse);
        let mut admits = |number| self.site.loads_or_panics(&Data::Integer(number));
        let known =
            Vec::from_iter(NUMBERS.into_iter().chain(named).filter(|&number| admits(number)));
        let Some(&start) = known.first() else { return self.add(Rule::NOTHING, None) };
        // A binary search would miss the one hole of a type that rejects zero.
        let floor = if start > 0 { 0 } else { i128::MIN };
        let (low, high) = (edge(start, floor, &mut admits), edge(start, i128::MAX, &mut admits));
        let is_range = (1..8).all(|eighths| {
            admits(low.saturating_add_unsigned(high.abs_diff(low) / 8 * eighths + 1).min(high))
        });
        // What lies outside one range, as the negative numbers do for a type that rejects zero.
        let others = (0..=64)
            .chain((6..64).flat_map(|bits| [1 << bits, -1 << bits]))
            .chain(known.iter().copied());
        let others = others.filter(|number| !is_range || !(low..=high).contains(number));
        let others = self.admitted(others.map(Data::Integer).chain([Data::U128Max]).collect());
        let mut patterns = vec![self.pool(others)];
        if is_range {
            let simplest = known.into_iter().map(Data::Integer).find(|it| self.site.loads(it));
            patterns.insert(0, self.add(Rule::Integer { low, high }, simplest));
        }
        self.one_of(patterns)
    }

    /// Learns which text the place accepts. The `examples` are known to load there.
    pub(super) fn texts(&mut self, examples: &[Str]) -> PatternId {
        let free = [UNKNOWN_NAME, Data::text("A b, é\n[\"9\"]"), Data::text("a")];
        if examples.is_empty()
            && matches!(self.site.rejection(&UNKNOWN_NAME), Some(TrialError::Type { .. }))
            && !self.site.loads_or_panics(&free[2])
        {
            return self.add(Rule::NOTHING, None);
        }
        if free.iter().all(|text| self.site.loads_or_panics(text)) {
            let rule = Rule::Text {
                may_be_empty: self.site.loads_or_panics(&Data::text("")),
                examples: examples.into(),
            };
            return self
                .add_checked(rule, Data::Text(examples.first().cloned().unwrap_or("a".into())));
        }
        // The examples say more about the text than `TEXTS` does, so those must not outnumber them.
        let mut texts = examples.to_vec();
        if examples.is_empty() {
            let words = self.words(&UNKNOWN_NAME).into_iter().map(Str::from);
            texts.extend(TEXTS.iter().copied().map(Str::from).chain(words));
            texts.retain(|text| self.site.loads_or_panics(&Data::Text(text.clone())));
            if texts.iter().all(|text| text.is_empty())
                && let Some(error) = self.text_error()
            {
                self.note_gap(GapKind::NoText(error));
            }
        }
        let (seeds, simplest) =
            (texts.clone(), texts.iter().cloned().map(Data::Text).find(|it| self.site.loads(it)));
        for text in variations(&seeds) {
            if !texts.contains(&text) && self.site.loads_or_panics(&Data::Text(text.clone())) {
                texts.push(text);
            }
        }
        // Text that allows no variation is a set of names.
        if texts.len() == seeds.len() {
            return self.add(Rule::Pool(texts.into_iter().map(Data::Text).collect()), simplest);
        }
        // Half of the draws are to be one of the seeds.
        texts.extend(
            seeds.iter().cycle().take(texts.len().saturating_sub(2 * seeds.len())).cloned(),
        );
        self.add(Rule::Parsed(texts), simplest)
    }
}

/// Returns the last number that is admitted on the way from `start`, which is, to `end`.
fn edge(mut start: i128, mut end: i128, admits: &mut impl FnMut(i128) -> bool) -> i128 {
    if admits(end) {
        return end;
    }
    while start.abs_diff(end) > 1 {
        let middle = start.midpoint(end);
        *(if admits(middle) { &mut start } else { &mut end }) = middle;
    }
    start
}
