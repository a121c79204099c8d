//! Sorting with little generated code.
//!
//! Each use of the standard library's sort compiles another copy of it. These functions all sort
//! indices through a `dyn` comparison, so they share one copy.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// Returns the indices `0..length`, sorted by `compare`. The sort is stable.
#[inline(never)]
pub(crate) fn order_with(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..length);
    indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    indices
}

/// Returns the indices `0..length`, sorted by `key`. The sort is stable.
pub(crate) fn order_by(length: usize, key: &dyn Fn(usize) -> u64) -> Vec<usize> {
    let keys = Vec::from_iter((0..length).map(key));
    order_with(length, &|a, b| keys[a].cmp(&keys[b]))
}

/// Sorts `items` in place. The sort is stable.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut order = order_with(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Apply the permutation one cycle at a time. A position is marked as done by pointing it at
    // itself.
    for start in 0..items.len() {
        let mut at = start;
        while order[at] != start {
            let from = core::mem::replace(&mut order[at], at);
            if from == at {
                break;
            }
            items.swap(at, from);
            at = from;
        }
        order[at] = at;
    }
}

/// Packs two numbers into one sort key. Each must fit in 32 bits, which the size limit of a syntax
/// tree guarantees.
pub(crate) fn pair(major: usize, minor: usize) -> u64 {
    (major as u64) << 32 | minor as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn it_sorts_as_the_standard_library_does() {
        for length in 0..60usize {
            let mut items =
                Vec::from_iter((0..length).map(|index| ((index * 37 + length) % 11, index)));
            let mut expected = items.clone();
            expected.sort_by_key(|item| item.0);
            sort_by(&mut items, |a, b| a.0.cmp(&b.0));
            assert_eq!(items, expected);
        }
    }
}
