//! Interned key names, and a map that is keyed by them.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::arena::{ArenaId, CAPACITY};
use crate::de::{Cursor, Text};

pub(super) type HashMap<K, V> = hashbrown::HashMap<K, V, RandomState>;

/// An interned name. Ids are assigned in order of first appearance.
pub(super) type NameId = ArenaId<InternedName>;

pub(super) enum InternedName {}

/// A placeholder for a name that has not been interned yet.
pub(super) const NOT_INTERNED: NameId = ArenaId::at(CAPACITY);

/// Every distinct name, borrowed from the input unless it has escapes.
#[derive(Default)]
pub(super) struct NameTable<'de> {
    texts: Vec<Cow<'de, str>>,
    ids: HashTable<NameId>,
    hasher: RandomState,
}

impl<'de> NameTable<'de> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        let (texts, ids) = (Vec::with_capacity(capacity), HashTable::with_capacity(capacity));
        Self { texts, ids, hasher: RandomState::default() }
    }

    pub(super) fn text(&self, name: NameId) -> &Cow<'de, str> {
        &self.texts[name.index()]
    }

    pub(super) fn intern(&mut self, cursor: &Cursor<'de>, text: Text<'de>) -> NameId {
        let Self { texts, ids, hasher } = self;
        let spelling = cursor.str(text);
        let hash = hasher.hash_one(spelling);
        if let Some(&name) = ids.find(hash, |name| texts[name.index()] == spelling) {
            return name;
        }
        let name = ArenaId::at(texts.len());
        ids.insert_unique(hash, name, |name| hasher.hash_one(&*texts[name.index()]));
        texts.push(match text {
            Text::Input(text) => Cow::Borrowed(text),
            Text::Scratch => Cow::Owned(spelling.into()),
        });
        name
    }
}

/// A map from names, in the order of insertion.
///
/// Most objects are small, so a linear search suffices. In a wide object, most names are new to the
/// document, so their ids are greater than all earlier ones and they are known to be absent. The
/// hash table is filled only when neither case applies.
pub(super) struct NameMap<V> {
    entries: SmallVec<[(NameId, V); 4]>,
    greatest: Option<NameId>,
    table: Option<Box<HashMap<NameId, V>>>,
}

impl<V> Default for NameMap<V> {
    fn default() -> Self {
        Self { entries: SmallVec::new(), greatest: None, table: None }
    }
}

impl<V: Copy> NameMap<V> {
    /// Up to this many entries, a linear search is faster than a hash table.
    const SMALL: usize = 16;

    pub(super) fn entries(&self) -> &[(NameId, V)] {
        &self.entries
    }

    fn is_past_all(&self, name: NameId) -> bool {
        self.greatest.is_none_or(|greatest| name.index() > greatest.index())
    }

    pub(super) fn find(&mut self, name: NameId) -> Option<V> {
        if self.is_past_all(name) {
            return None;
        }
        if self.entries.len() <= Self::SMALL {
            return self.entries.iter().find(|(other, _)| *other == name).map(|&(_, value)| value);
        }
        let table = self.table.get_or_insert_default();
        table.extend(self.entries[table.len()..].iter().copied());
        table.get(&name).copied()
    }

    /// Adds a name, which must not be in the map yet.
    pub(super) fn push(&mut self, name: NameId, value: V) {
        if self.is_past_all(name) {
            self.greatest = Some(name);
        }
        self.entries.push((name, value));
    }
}
