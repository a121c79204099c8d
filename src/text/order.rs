//! Sorting. Each use of the standard sort compiles a sort of its own, so the crate has one.

use alloc::vec::Vec;
use core::cmp::Ordering;

/// The indices up to `length`, in the order that `compare` gives them. Equal ones keep their order.
#[inline(never)]
pub(crate) fn order_with(length: usize, compare: &dyn Fn(usize, usize) -> Ordering) -> Vec<usize> {
    let mut indices = Vec::from_iter(0..length);
    indices.sort_unstable_by(|&a, &b| compare(a, b).then(a.cmp(&b)));
    indices
}

/// The same, in the order of their keys.
pub(crate) fn order_by(length: usize, key: &dyn Fn(usize) -> u64) -> Vec<usize> {
    let keys = Vec::from_iter((0..length).map(key));
    order_with(length, &|a, b| keys[a].cmp(&keys[b]))
}

/// A stable sort.
pub(crate) fn sort_by<T>(items: &mut [T], compare: impl Fn(&T, &T) -> Ordering) {
    let mut order = order_with(items.len(), &|a, b| compare(&items[a], &items[b]));
    // Each cycle of the order is walked once, and its places are marked as done.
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

/// A key of two numbers, which are below the tree's limit of size.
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
