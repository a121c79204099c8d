//! Finding the choices that keep whole samples from loading.
//!
//! Each pattern is learned by itself, so it misses a rule that spans several, such as two fields that exclude
//! each other. A sample that fails is drawn again with only its first so many choices made, and the rest
//! simplest. A binary search on that number finds the choice at which it stops loading.

use std::collections::BTreeMap;

use super::draw::Generator;
use super::entropy::{Entropy, seeded_bytes};
use super::model::{Choice, TypeModel};
use super::probe::{self, LoadFn, TrialError};

const SAMPLES: usize = 96;
const MAX_ROUNDS: usize = 24;
/// Samples are left alone unless more than one in this many fails.
const TOLERANCE: usize = 16;

pub(super) fn avoid_risky_choices(model: &mut TypeModel, load: LoadFn) {
    for round in 0..MAX_ROUNDS {
        let mut failures: BTreeMap<Choice, usize> = BTreeMap::new();
        for seed in round * SAMPLES..(round + 1) * SAMPLES {
            if let Some(choice) = failing_choice(model, load, &seeded_bytes(seed)) {
                *failures.entry(choice).or_default() += 1;
            }
        }
        if TOLERANCE * failures.values().sum::<usize>() <= SAMPLES {
            return;
        }
        let most = failures.values().copied().max().unwrap_or(0);
        model.risky.extend(failures.into_iter().filter(|it| 4 * it.1 >= most).map(|it| it.0));
    }
}

/// Returns the choice that makes the sample of `bytes` fail, if it fails and the simplest sample does not.
fn failing_choice(model: &TypeModel, load: LoadFn, bytes: &[u8]) -> Option<Choice> {
    let fails =
        |document| !matches!(probe::run(load, document).result, None | Some(TrialError::Panic));
    let mut generator = Generator::cautious(model, Entropy::new(bytes));
    if !fails(generator.document()) {
        return None;
    }
    let choices = generator.choices.clone();
    let (mut passing, mut failing) = (0, choices.len());
    while failing - passing > 1 {
        generator.max_choices = passing.midpoint(failing);
        *(if fails(generator.redraw()) { &mut failing } else { &mut passing }) =
            generator.max_choices;
    }
    choices.get(passing).copied().filter(|_| model.patterns[model.root].simplest.is_some())
}
