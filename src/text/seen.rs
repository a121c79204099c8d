//! Finding repeated keys.
//!
//! The keys of all open maps share one stack, so a small map needs no allocation of its own. A map
//! is checked once, when it closes, in linear time: by a Bloom filter if it has few keys, and
//! otherwise by a hash table. If too many hashes collide, by chance or by design, the keys are
//! sorted instead, so no input takes more than O(n log n).
//!
//! For example, at the `c` in `{:a 1 :b {:c 2}}` the stack is `a b c`, and the inner map's [`StackBase`]
//! is 2. When that map closes, only `c` is checked and popped.

use alloc::vec::Vec;

use super::kind::Atom;
use super::order::sort_by;

/// A map with more keys than this is hashed in four rounds, so that its table is a quarter of the
/// size.
const LARGE_MAP: usize = 1 << 16;

/// What a key's bytes represent. Two keys are equal only if their classes are equal.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum KeyClass {
    Atom(Atom),
    /// The decimal digits of an integer.
    Integer,
    /// Any other value, as bytes that are equal when the values are.
    Other,
}

#[derive(Clone, Copy)]
enum KeyBytes<'a> {
    Borrowed(&'a [u8]),
    /// An index into `SeenKeys::ends`.
    Stored(usize),
}

/// A key on the stack. It is packed because these take most of the memory when a large map is
/// checked.
#[derive(Clone, Copy)]
#[repr(C, packed)]
struct SeenKey<'a> {
    bytes: KeyBytes<'a>,
    at: usize,
    class: KeyClass,
}

/// Where a map's keys start on the stack.
#[derive(Clone, Copy, Default)]
pub(crate) struct StackBase {
    keys: usize,
    stored: usize,
}

/// A Bloom filter of a map's keys. For most small maps it shows that no key is repeated. When a derived
/// struct is serialized the keys are constants, so the compiler evaluates it.
#[derive(Clone, Copy, Default)]
pub(crate) struct Filter([u64; 4]);

impl Filter {
    /// Adds `key`, and returns `true` if it may have been added before.
    #[inline(always)]
    pub(crate) fn insert(&mut self, key: &[u8]) -> bool {
        let sample = match *key {
            [first, second, ..] => {
                let [middle, last] = [key[key.len() / 2], key[key.len() - 1]].map(u64::from);
                u64::from(u16::from_le_bytes([first, second])) | middle << 16 | last << 24
            }
            [only] => u64::from(only),
            [] => 0,
        };
        let hash = (sample << 8 ^ key.len() as u64).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let bits = 1 << (hash >> 56 & 63) | 1 << (hash >> 50 & 63) | 1 << (hash >> 44 & 63);
        let word = &mut self.0[(hash >> 62) as usize];
        core::mem::replace(word, *word | bits) & bits == bits
    }
}

/// A slot of the hash table.
#[derive(Clone, Copy, Default)]
struct HashSlot {
    /// More bits of the key's hash. They are zero only in an empty slot.
    fingerprint: u32,
    index: u32,
}

/// The stack of the keys of all open maps.
#[derive(Default)]
pub(crate) struct SeenKeys<'a> {
    keys: Vec<SeenKey<'a>>,
    /// The bytes of the keys that were copied. Any bytes after the last of `ends` are stale.
    stored: Vec<u8>,
    /// Where each copied key ends in `stored`.
    ends: Vec<usize>,
    /// The hash table, which is kept to reuse its allocation.
    slots: Vec<HashSlot>,
}

impl<'a> SeenKeys<'a> {
    #[inline]
    pub(crate) fn base(&self) -> StackBase {
        StackBase { keys: self.keys.len(), stored: self.ends.len() }
    }

    /// Returns the total length of the keys that have been copied.
    pub(crate) fn stored_bytes(&self) -> usize {
        self.ends.last().copied().unwrap_or(0)
    }

    /// Returns `true` if no key has been pushed since `base`.
    #[inline]
    pub(crate) fn is_at(&self, base: StackBase) -> bool {
        self.keys.len() == base.keys
    }

    #[inline]
    pub(crate) fn truncate(&mut self, base: StackBase) {
        self.keys.truncate(base.keys);
        self.ends.truncate(base.stored);
    }

    /// Pushes a borrowed key. `at` is its position, which must increase from key to key.
    #[inline(always)]
    pub(crate) fn push(&mut self, class: KeyClass, bytes: &'a [u8], at: usize) {
        if self.keys.len() == self.keys.capacity() {
            self.grow();
        }
        self.keys.push(SeenKey { bytes: KeyBytes::Borrowed(bytes), class, at });
    }

    #[cold]
    fn grow(&mut self) {
        self.keys.reserve(16);
    }

    /// Returns `true` if any key since `base` was copied or replaced.
    #[inline]
    pub(crate) fn has_copies(&self, base: StackBase) -> bool {
        self.ends.len() != base.stored
    }

    /// Like [`Self::push`], for a key that must be copied.
    pub(crate) fn push_copy(&mut self, class: KeyClass, bytes: &[u8], at: usize) {
        self.stored.truncate(self.stored_bytes());
        self.stored.extend_from_slice(bytes);
        self.keys.push(SeenKey { bytes: KeyBytes::Stored(self.ends.len()), class, at });
        self.ends.push(self.stored.len());
    }

    /// Changes the class of the key at `at`, if it is the latest.
    #[inline]
    pub(crate) fn reclassify(&mut self, at: usize, class: KeyClass) {
        if let Some(key) = self.keys.last_mut().filter(|key| key.at == at) {
            key.class = class;
        }
    }

    /// Makes the key at `at`, if it is the latest and a big integer, equal to the plain integer.
    pub(crate) fn treat_big_int_as_integer(&mut self, at: usize) {
        if self.keys.last().is_some_and(|key| key.class == KeyClass::Atom(Atom::BigInt)) {
            self.reclassify(at, KeyClass::Integer);
        }
    }

    /// Replaces the key at `at`, if it is the latest.
    pub(crate) fn replace(&mut self, at: usize, class: KeyClass, bytes: &[u8]) {
        if self.keys.pop_if(|key| key.at == at).is_some() {
            self.push_copy(class, bytes, at);
        }
    }

    #[inline]
    fn bytes(&self, key: &SeenKey<'a>) -> &[u8] {
        let SeenKey { bytes, .. } = *key;
        match bytes {
            KeyBytes::Borrowed(bytes) => bytes,
            KeyBytes::Stored(index) => {
                let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
                &self.stored[start..self.ends[index]]
            }
        }
    }

    /// Returns the class, the bytes and the position of each key since `base`.
    pub(crate) fn iter(
        &self,
        base: StackBase,
    ) -> impl ExactSizeIterator<Item = (KeyClass, &[u8], usize)> {
        self.keys[base.keys..].iter().map(|key| (key.class, self.bytes(key), key.at))
    }

    /// Finds the earliest key that repeats another. Returns the positions of the original and of
    /// the repeat.
    #[inline]
    pub(crate) fn first_repeat(&mut self, base: StackBase) -> Option<(usize, usize)> {
        if self.keys.len() < base.keys + 2 || self.filter_rules_out_repeats(base) {
            return None;
        }
        self.repeats(base).first().copied()
    }

    /// Returns the positions of the original and of the repeat for every repeated key, in the order
    /// of the repeats.
    pub(crate) fn repeats(&mut self, base: StackBase) -> Vec<(usize, usize)> {
        if self.keys.len() < base.keys + 2 {
            return Vec::new();
        }
        let mut slots = core::mem::take(&mut self.slots);
        let repeats = self.repeats_by_hash(base, &mut slots);
        self.slots = slots;
        repeats.unwrap_or_else(|| self.repeats_by_sort(base))
    }

    /// Returns `true` if there are few keys, and a Bloom filter proves that they all differ.
    fn filter_rules_out_repeats(&self, base: StackBase) -> bool {
        let (keys, mut filter) = (&self.keys[base.keys..], Filter::default());
        keys.len() <= 16 && !keys.iter().any(|key| filter.insert(self.bytes(key)))
    }

    /// Like [`Self::repeats`], but returns `None` if too many hashes collide.
    fn repeats_by_hash(
        &self,
        base: StackBase,
        slots: &mut Vec<HashSlot>,
    ) -> Option<Vec<(usize, usize)>> {
        let (keys, mut repeats) = (&self.keys[base.keys..], Vec::new());
        let parts = if keys.len() > LARGE_MAP { 4 } else { 1 };
        for part in 0..parts {
            self.repeats_in_part(keys, (part, parts), slots, &mut repeats)?;
        }
        if parts > 1 {
            sort_by(&mut repeats, |a, b| a.1.cmp(&b.1));
        }
        Some(repeats)
    }

    /// Adds the repeats among the keys whose hash puts them in this `part`. `parts` is a power of two.
    #[inline]
    fn repeats_in_part(
        &self,
        keys: &[SeenKey<'a>],
        (part, parts): (usize, usize),
        slots: &mut Vec<HashSlot>,
        repeats: &mut Vec<(usize, usize)>,
    ) -> Option<()> {
        let size = (keys.len() * 2).next_power_of_two() >> parts.ilog2();
        slots.clear();
        slots.resize(size, HashSlot::default());
        let mut probes_left = keys.len() * 4;
        for (index, key) in (0..u32::try_from(keys.len()).ok()?).zip(keys) {
            let bytes = self.bytes(key);
            let hash = hash(bytes);
            if (hash >> 62) as usize & (parts - 1) != part {
                continue;
            }
            let (mut slot, fingerprint) = (hash as usize & (size - 1), (hash >> 32) as u32 | 1);
            while slots[slot].fingerprint != 0 && slots[slot].fingerprint != fingerprint {
                probes_left = probes_left.checked_sub(1)?;
                slot = (slot + 1) & (size - 1);
            }
            if slots[slot].fingerprint == 0 {
                slots[slot] = HashSlot { fingerprint, index };
                continue;
            }
            let first = &keys[slots[slot].index as usize];
            if (first.class, self.bytes(first)) != (key.class, bytes) {
                return None;
            }
            repeats.push((first.at, key.at));
        }
        Some(())
    }

    #[cold]
    fn repeats_by_sort(&self, base: StackBase) -> Vec<(usize, usize)> {
        let mut keys: Vec<_> = self.iter(base).collect();
        sort_by(&mut keys, |a, b| (a.0, a.1).cmp(&(b.0, b.1)));
        let mut repeats: Vec<_> = keys
            .chunk_by(|a, b| (a.0, a.1) == (b.0, b.1))
            .flat_map(|group| group[1..].iter().map(|again| (group[0].2, again.2)))
            .collect();
        sort_by(&mut repeats, |a, b| a.1.cmp(&b.1));
        repeats
    }
}

#[inline]
fn hash(bytes: &[u8]) -> u64 {
    use core::hash::{BuildHasher, Hasher};
    let mut hasher = foldhash::fast::FixedState::with_seed(0).build_hasher();
    hasher.write(bytes);
    hasher.finish()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_chosen_to_collide_are_left_to_the_sort() {
        let crowded = (0u32..).map(u32::to_le_bytes).filter(|key| hash(key).is_multiple_of(1024));
        let mut seen = SeenKeys::default();
        let base = seen.base();
        for (at, key) in crowded.take(300).enumerate() {
            seen.push_copy(KeyClass::Other, &key, at);
        }
        let by_hash = seen.repeats_by_hash(base, &mut Vec::new());
        assert_eq!(by_hash, None, "the table must give up rather than probe on");
        assert_eq!(seen.first_repeat(base), None);

        let seventh = seen.iter(base).nth(7).unwrap().1.to_vec();
        seen.push_copy(KeyClass::Other, &seventh, 300);
        assert_eq!(seen.first_repeat(base), Some((7, 300)));
    }

    #[test]
    fn repeats_in_a_large_map_come_in_order() {
        let mut seen = SeenKeys::default();
        let base = seen.base();
        (0..LARGE_MAP + 50)
            .for_each(|at| seen.push_copy(KeyClass::Other, &(at % LARGE_MAP).to_le_bytes(), at));
        assert_eq!(seen.repeats(base), Vec::from_iter((0..50).map(|at| (at, LARGE_MAP + at))));
    }

    #[test]
    fn the_table_and_the_sort_find_the_same_repeats() {
        let mut seen = SeenKeys::default();
        let base = seen.base();
        for (at, key) in ["b", "a", "c", "b", "a", "b"].into_iter().enumerate() {
            seen.push(KeyClass::Other, key.as_bytes(), at);
        }
        let expected = [(0, 3), (1, 4), (0, 5)];
        assert_eq!(seen.repeats_by_hash(base, &mut Vec::new()).unwrap(), expected);
        assert_eq!(seen.repeats_by_sort(base), expected);
    }
}
