//! Which of the fuzzer's bytes decides which choice.
//!
//! Bytes are not consumed in order, since one changed choice would then shift all later ones. Each choice
//! has its own byte, found by hashing its path in the document.

use std::vec::Vec;

/// Shorter input is padded with zeros, so that cutting it makes a sample plainer.
pub(super) const MIN_LENGTH: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Entropy<'a> {
    bytes: &'a [u8],
    pub(super) path: u64,
}

/// Returns a number in which each bit depends on all of both arguments.
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let fold = |n: u64| (n ^ n >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = fold(fold(fold(a).wrapping_add(b).wrapping_add(1)));
    mixed ^ mixed >> 29
}

/// Returns an input such as a fuzzer might pass, which depends only on `seed`.
pub(super) fn seeded_bytes(seed: usize) -> Vec<u8> {
    (0..32).flat_map(|index| mix(seed as u64, index).to_le_bytes()).collect()
}

impl<'a> Entropy<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, path: 0 }
    }

    /// Returns how many items a collection may have. A minimizer only shortens its input, so that must show.
    pub(super) fn max_items(self) -> usize {
        1 + self.bytes.len() / 24
    }

    /// Returns the entropy of one part of the value.
    pub(super) fn part(self, index: usize) -> Self {
        Self { path: mix(self.path, index as u64), ..self }
    }

    /// Returns bytes as the fuzzer passed them, so that it can put there what it has seen compared.
    pub(super) fn raw(self) -> impl Iterator<Item = u8> + 'a {
        // By linear hashing, one more byte of input moves only the choices of one other byte.
        let length = self.bytes.len().max(MIN_LENGTH);
        let size = length.next_power_of_two();
        let at = self.path as usize & (size - 1);
        let at = if at < length { at } else { at - size / 2 };
        (at..).map(move |at| self.bytes.get(at % length).copied().unwrap_or(0))
    }

    /// Returns that many raw bytes as a little-endian number.
    pub(super) fn bits(self, bytes: usize) -> u128 {
        self.raw()
            .take(bytes)
            .zip(0..)
            .fold(0, |bits, (byte, at)| bits | u128::from(byte) << (8 * at))
    }

    /// Returns a number below `count`. It is 0 for a zero byte, and choices that share another byte differ.
    pub(super) fn below(self, count: usize) -> usize {
        match self.raw().next() {
            None | Some(0) => 0,
            Some(byte) => (mix(self.path, byte.into()) % count.max(1) as u64) as usize,
        }
    }

    /// Returns `true` once in `count` times, and never for a zero byte.
    pub(super) fn one_in(self, count: usize) -> bool {
        self.below(count) + 1 == count
    }

    /// Returns one of `options`, which must not be empty.
    pub(super) fn choose<T>(self, options: &[T]) -> &T {
        &options[self.below(options.len())]
    }
}
