//! Which item of a changed sequence was which.

use alloc::vec::Vec;

use super::path::untagged;
use crate::Value;

/// Past this many pairs to compare, items are matched by place.
const MOST_PAIRS: usize = 1 << 20;

/// An index of the old items, of the new, or of both.
pub(super) type Match = (Option<usize>, Option<usize>);

/// How surely `new` is `old`, perhaps changed.
fn likeness(old: &Value, new: &Value) -> usize {
    let shared = match (untagged(old), untagged(new)) {
        (Value::Map(old), Value::Map(new)) => {
            old.iter().filter(|&(key, value)| new.get(key) == Some(value)).count()
        }
        _ => 0,
    };
    1 + shared + if old == new { 1 << 10 } else { 0 }
}

/// The matching of greatest likeness that keeps the order, from the last items to the first. What is
/// equal at both ends is left out.
pub(super) fn align(old: &[&Value], new: &[&Value]) -> Vec<Match> {
    let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let same_end = old[start..]
        .iter()
        .rev()
        .zip(new[start..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let (old, new) = (&old[start..old.len() - same_end], &new[start..new.len() - same_end]);
    if old.len().saturating_mul(new.len()) > MOST_PAIRS {
        let within =
            |index: usize, items: &[&Value]| (index < items.len()).then_some(start + index);
        return (0..old.len().max(new.len()))
            .rev()
            .map(|index| (within(index, old), within(index, new)))
            .collect();
    }
    let mut best = vec![vec![0; new.len() + 1]; old.len() + 1];
    for (i, j) in (0..old.len()).flat_map(|i| (0..new.len()).map(move |j| (i, j))) {
        best[i + 1][j + 1] =
            (best[i][j] + likeness(old[i], new[j])).max(best[i][j + 1]).max(best[i + 1][j]);
    }
    let (mut i, mut j, mut matches) = (old.len(), new.len(), Vec::new());
    while i + j > 0 {
        let only_new = j > 0 && best[i][j] == best[i][j - 1];
        let only_old = !only_new && (j == 0 || best[i][j] == best[i - 1][j]);
        (i, j) = (i - usize::from(!only_new), j - usize::from(!only_old));
        matches.push(((!only_new).then_some(start + i), (!only_old).then_some(start + j)));
    }
    matches
}
