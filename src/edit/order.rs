//! Sorting by a key. Each use of the standard sort compiles a sort of its own, so the editor has one.

use alloc::vec::Vec;

/// The indices up to `length`, in the order of their keys. Equal ones keep their order.
pub(super) fn order_by(length: usize, key: &dyn Fn(usize) -> u64) -> Vec<usize> {
    let mut keyed = Vec::from_iter((0..length).map(|index| (key(index), index)));
    keyed.sort_unstable();
    keyed.into_iter().map(|(_, index)| index).collect()
}

/// A key of two numbers, which are below the tree's limit of size.
pub(super) fn pair(major: usize, minor: usize) -> u64 {
    (major as u64) << 32 | minor as u64
}
