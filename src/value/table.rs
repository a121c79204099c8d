//! The insertion-ordered hash table behind `Map` and `Set`.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;
use hashbrown::HashTable;

use super::Value;

/// Up to this many entries, a linear search is faster than keeping a hash index.
const MAX_UNINDEXED: usize = 48;

/// Hashes `value` with a random seed that is fixed for the process, so that input cannot be
/// prepared to collide.
pub(crate) fn hash_of(value: impl Hash) -> u64 {
    SeedableRandomState::with_seed(0, SharedSeed::global_random()).hash_one(value)
}

/// Hashes a key. A string, keyword or symbol is hashed by its text alone, so that a `&str` can find
/// any of them.
fn key_hash(key: &Value) -> u64 {
    key.key_text().map_or_else(|| hash_of(key), hash_of)
}

type KeyValue<V> = (Value, V);

/// The entries in insertion order, with a hash index of their positions once there are many.
///
/// The index is boxed so that this is no larger than a `Vec`, which keeps a `Value` at four words.
#[derive(Clone)]
pub(super) enum Table<V> {
    Small(Vec<(Value, V)>),
    Indexed(Box<(Vec<KeyValue<V>>, HashTable<usize>)>),
}

impl<V> Default for Table<V> {
    fn default() -> Self {
        Self::new()
    }
}

impl<V> Table<V> {
    pub(super) const fn new() -> Self {
        Self::Small(Vec::new())
    }

    /// Creates a table without checking for duplicate keys. Either the keys are distinct, or the
    /// caller drops the table once a duplicate is reported.
    #[inline]
    pub(super) fn of_distinct(entries: Vec<(Value, V)>) -> Self {
        if entries.len() <= MAX_UNINDEXED { Self::Small(entries) } else { Self::indexed(entries) }
    }

    fn indexed(entries: Vec<(Value, V)>) -> Self {
        let mut index = HashTable::with_capacity(entries.len());
        (0..entries.len()).for_each(|at| add_to_index(&mut index, &entries, at));
        Self::Indexed(Box::new((entries, index)))
    }

    pub(super) fn entries(&self) -> &[(Value, V)] {
        match self {
            Self::Small(entries) => entries,
            Self::Indexed(indexed) => &indexed.0,
        }
    }

    /// Returns the entries. The caller must not change a key, since the index would become stale.
    pub(super) fn entries_mut(&mut self) -> &mut Vec<(Value, V)> {
        match self {
            Self::Small(entries) => entries,
            Self::Indexed(indexed) => &mut indexed.0,
        }
    }

    pub(super) fn into_entries(mut self) -> Vec<(Value, V)> {
        core::mem::take(self.entries_mut())
    }

    fn search(
        &self,
        hash: impl FnOnce() -> u64,
        is_match: impl Fn(&Value) -> bool,
    ) -> Option<usize> {
        match self {
            Self::Small(entries) => entries.iter().position(|(key, _)| is_match(key)),
            Self::Indexed(indexed) => {
                indexed.1.find(hash(), |&at| is_match(&indexed.0[at].0)).copied()
            }
        }
    }

    pub(super) fn find(&self, key: &Value) -> Option<usize> {
        self.search(|| key_hash(key), |candidate| candidate == key)
    }

    /// Returns the position of the string key with this text, or else of the keyword, or else of
    /// the symbol.
    pub(super) fn find_text(&self, text: &str) -> Option<usize> {
        let kinds: [fn(&Value) -> bool; 3] = [
            |key| matches!(key, Value::String(_)),
            |key| matches!(key, Value::Keyword(_)),
            |_| true,
        ];
        kinds.into_iter().find_map(|is_kind| {
            self.search(|| hash_of(text), |key| is_kind(key) && key.key_text() == Some(text))
        })
    }

    pub(super) fn insert(&mut self, key: Value, value: V) -> Option<V> {
        if let Some(at) = self.find(&key) {
            return Some(core::mem::replace(&mut self.entries_mut()[at].1, value));
        }
        self.entries_mut().push((key, value));
        match self {
            Self::Small(entries) => *self = Self::of_distinct(core::mem::take(entries)),
            Self::Indexed(indexed) => add_to_index(&mut indexed.1, &indexed.0, indexed.0.len() - 1),
        }
        None
    }

    pub(super) fn retain(&mut self, mut keep: impl FnMut(&Value, &mut V) -> bool) {
        // The index is dropped first, so that a panic in `keep` cannot leave it stale.
        *self = Self::Small(core::mem::take(self.entries_mut()));
        self.entries_mut().retain_mut(|(key, value)| keep(key, value));
        *self = Self::of_distinct(core::mem::take(self.entries_mut()));
    }

    pub(super) fn swap_remove(&mut self, at: usize) {
        if let Self::Indexed(indexed) = self {
            let (entries, index) = &mut **indexed;
            let last = entries.len() - 1;
            if let Ok(entry) = index.find_entry(key_hash(&entries[at].0), |&other| other == at) {
                entry.remove();
            }
            if let Some(moved) = index.find_mut(key_hash(&entries[last].0), |&other| other == last)
            {
                *moved = at;
            }
        }
        self.entries_mut().swap_remove(at);
    }

    pub(super) fn remove(&mut self, at: usize) -> (Value, V) {
        if let Self::Indexed(indexed) = self {
            indexed.1.retain(|other| {
                let keep = *other != at;
                *other -= usize::from(*other > at);
                keep
            });
        }
        self.entries_mut().remove(at)
    }
}

/// Indexes the entry at `at`. A duplicate key is skipped, since many equal hashes would take
/// quadratic time.
fn add_to_index<V>(index: &mut HashTable<usize>, entries: &[(Value, V)], at: usize) {
    let hash = |&at: &usize| key_hash(&entries[at].0);
    index.entry(hash(&at), |&other| entries[other].0 == entries[at].0, hash).or_insert(at);
}

impl<V: PartialEq> PartialEq for Table<V> {
    fn eq(&self, other: &Self) -> bool {
        let has = |(key, value): &(Value, V)| {
            other.find(key).is_some_and(|at| other.entries()[at].1 == *value)
        };
        self.entries().len() == other.entries().len() && self.entries().iter().all(has)
    }
}

impl<V: Eq> Eq for Table<V> {}

impl<V: Hash> Hash for Table<V> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.entries().iter().map(hash_of).fold(0, u64::wrapping_add));
    }
}

/// Declares an iterator that maps the entries of a table.
macro_rules! entry_iterator {
    ($(#[$doc:meta])* $name:ident $(<$life:lifetime>)?, $inner:ty, $item:ty, $map:expr) => {
        $(#[$doc])*
        #[derive(Debug)]
        pub struct $name $(<$life>)? ($inner);

        impl $(<$life>)? Iterator for $name $(<$life>)? {
            type Item = $item;

            fn next(&mut self) -> Option<$item> {
                self.0.next().map($map)
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                self.0.size_hint()
            }
        }

        impl $(<$life>)? DoubleEndedIterator for $name $(<$life>)? {
            fn next_back(&mut self) -> Option<$item> {
                self.0.next_back().map($map)
            }
        }

        impl $(<$life>)? ExactSizeIterator for $name $(<$life>)? {}

        impl $(<$life>)? core::iter::FusedIterator for $name $(<$life>)? {}
    };
}

pub(super) use entry_iterator;
