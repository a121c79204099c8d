//! Which of the fuzzer's bytes decide what.
//!
//! Bytes are not used up in order, since one changed choice would then shift all after it. Each choice
//! has its own byte, found from its path in the document.

/// Shorter input counts as filled up with zeros, so that cutting it makes a sample plainer.
const LEAST_LENGTH: usize = 64;

#[derive(Clone, Copy)]
pub(super) struct Dice<'a> {
    bytes: &'a [u8],
    path: u64,
}

/// A number in which each bit depends on all of both.
pub(super) fn mix(a: u64, b: u64) -> u64 {
    let fold = |n: u64| (n ^ n >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15);
    let mixed = fold(fold(fold(a).wrapping_add(b).wrapping_add(1)));
    mixed ^ mixed >> 29
}

impl<'a> Dice<'a> {
    pub(super) fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, path: 0 }
    }

    /// How many items a collection may have. A minimiser only shortens its input, so that must show.
    pub(super) fn most_items(self) -> usize {
        1 + self.bytes.len() / 24
    }

    /// The dice of a part.
    pub(super) fn part(self, index: usize) -> Self {
        Self { path: mix(self.path, index as u64), ..self }
    }

    /// Bytes as the fuzzer gave them, so that it can put there what it has seen compared.
    pub(super) fn raw(self) -> impl Iterator<Item = u8> + 'a {
        // By linear hashing, one more byte of input moves only the choices of one other byte.
        let length = self.bytes.len().max(LEAST_LENGTH);
        let size = length.next_power_of_two();
        let at = self.path as usize & (size - 1);
        let at = if at < length { at } else { at - size / 2 };
        (at..).map(move |at| self.bytes.get(at % length).copied().unwrap_or(0))
    }

    /// A number below `count`. A zero byte gives the first, and choices that share another byte differ.
    pub(super) fn below(self, count: usize) -> usize {
        match self.raw().next() {
            None | Some(0) => 0,
            Some(byte) => (mix(self.path, byte.into()) % count.max(1) as u64) as usize,
        }
    }

    pub(super) fn choose<T>(self, options: &[T]) -> Option<&T> {
        options.get(self.below(options.len()))
    }
}
