//! Names as numbers, and the names of one object.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::BuildHasher;

use foldhash::fast::RandomState;
use hashbrown::HashTable;
use smallvec::SmallVec;

use super::arena::{CAPACITY, Id};
use crate::de::{Cursor, Text};

pub(super) type HashMap<K, V> = hashbrown::HashMap<K, V, RandomState>;

/// A name, numbered in the order in which the text first gives it.
pub(super) type NameId = Id<Name>;

pub(super) enum Name {}

/// Stands in until a name has its number.
pub(super) const UNNUMBERED: NameId = Id::at(CAPACITY);

/// Every distinct name, borrowed from the input unless it has escapes.
#[derive(Default)]
pub(super) struct Names<'de> {
    texts: Vec<Cow<'de, str>>,
    numbers: HashTable<NameId>,
    hasher: RandomState,
}

impl<'de> Names<'de> {
    pub(super) fn with_capacity(capacity: usize) -> Self {
        let (texts, numbers) = (Vec::with_capacity(capacity), HashTable::with_capacity(capacity));
        Self { texts, numbers, hasher: RandomState::default() }
    }

    pub(super) fn text(&self, name: NameId) -> &Cow<'de, str> {
        &self.texts[name.place()]
    }

    pub(super) fn number(&mut self, cursor: &Cursor<'de>, text: Text<'de>) -> NameId {
        let Self { texts, numbers, hasher } = self;
        let spelling = cursor.str(text);
        let hash = hasher.hash_one(spelling);
        if let Some(&name) = numbers.find(hash, |name| texts[name.place()] == spelling) {
            return name;
        }
        let name = Id::at(texts.len());
        numbers.insert_unique(hash, name, |name| hasher.hash_one(&*texts[name.place()]));
        texts.push(match text {
            Text::Input(text) => Cow::Borrowed(text),
            Text::Scratch => Cow::Owned(spelling.into()),
        });
        name
    }
}

/// A map from names, in the order of insertion.
///
/// Most objects are small, and most names in a wide one are new to the document, and so greater
/// than all before them. Neither needs a table, which is filled only when a search does.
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
    /// Up to this many entries, searching them all is faster than a table.
    const SMALL: usize = 16;

    pub(super) fn entries(&self) -> &[(NameId, V)] {
        &self.entries
    }

    fn is_past_all(&self, name: NameId) -> bool {
        self.greatest.is_none_or(|greatest| name.place() > greatest.place())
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

    /// Adds a name that is not there.
    pub(super) fn push(&mut self, name: NameId, value: V) {
        if self.is_past_all(name) {
            self.greatest = Some(name);
        }
        self.entries.push((name, value));
    }
}
