//! The ordered table behind `Map` and `Set`.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use foldhash::SharedSeed;
use foldhash::quality::SeedableRandomState;
use hashbrown::HashTable;

use super::Value;

/// Up to this many entries, searching them all is faster than keeping an index.
const SMALL: usize = 48;

/// A hash that is the same throughout the process, and that input cannot be chosen to collide in.
fn hash_of(value: impl Hash) -> u64 {
    SeedableRandomState::with_seed(0, SharedSeed::global_random()).hash_one(value)
}

/// A key's hash. Text is hashed without its kind, so that a `&str` can find any.
fn key_hash(key: &Value) -> u64 {
    key.key_text().map_or_else(|| hash_of(key), hash_of)
}

#[derive(Clone, Default)]
pub(super) struct Table<V> {
    pub(super) entries: Vec<(Value, V)>,
    index: Option<Box<HashTable<usize>>>,
}

impl<V> Table<V> {
    pub(super) const fn new() -> Self {
        Self { entries: Vec::new(), index: None }
    }

    /// A table of entries whose keys are known to differ.
    #[inline]
    pub(super) fn of_distinct(entries: Vec<(Value, V)>) -> Self {
        let mut table = Self { entries, index: None };
        if table.entries.len() > SMALL {
            table.reindex();
        }
        table
    }

    fn reindex(&mut self) {
        self.index = Some(Box::new(HashTable::with_capacity(self.entries.len())));
        (0..self.entries.len()).for_each(|at| self.add_to_index(at));
    }

    fn add_to_index(&mut self, at: usize) {
        let hash = |&at: &usize| key_hash(&self.entries[at].0);
        if let Some(index) = &mut self.index {
            index.insert_unique(hash(&at), at, hash);
        }
    }

    fn search(&self, hash: impl FnOnce() -> u64, fits: impl Fn(&Value) -> bool) -> Option<usize> {
        match &self.index {
            Some(index) => index.find(hash(), |&at| fits(&self.entries[at].0)).copied(),
            None => self.entries.iter().position(|(key, _)| fits(key)),
        }
    }

    pub(super) fn find(&self, key: &Value) -> Option<usize> {
        self.search(|| key_hash(key), |candidate| candidate == key)
    }

    /// The string with this text, or else the keyword, or else the symbol.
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
            return Some(core::mem::replace(&mut self.entries[at].1, value));
        }
        self.entries.push((key, value));
        match self.index {
            None if self.entries.len() > SMALL => self.reindex(),
            _ => self.add_to_index(self.entries.len() - 1),
        }
        None
    }

    pub(super) fn remove(&mut self, at: usize) -> V {
        if let Some(index) = &mut self.index {
            index.retain(|other| {
                let keep = *other != at;
                *other -= usize::from(*other > at);
                keep
            });
        }
        self.entries.remove(at).1
    }
}

impl<V: PartialEq> PartialEq for Table<V> {
    fn eq(&self, other: &Self) -> bool {
        let has = |(key, value): &(Value, V)| {
            other.find(key).is_some_and(|at| other.entries[at].1 == *value)
        };
        self.entries.len() == other.entries.len() && self.entries.iter().all(has)
    }
}

impl<V: Eq> Eq for Table<V> {}

impl<V: Hash> Hash for Table<V> {
    fn hash<H: core::hash::Hasher>(&self, state: &mut H) {
        state.write_u64(self.entries.iter().map(hash_of).fold(0, u64::wrapping_add));
    }
}

/// Declares an iterator that maps the entries of a table.
macro_rules! entry_iterator {
    ($(#[$doc:meta])* $name:ident $(<$life:lifetime>)?, $inner:ty, $item:ty, $map:expr) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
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
    };
}

pub(super) use entry_iterator;
