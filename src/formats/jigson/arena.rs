//! Storage for the index: flat vectors whose items refer to each other and to the text with 32-bit
//! numbers. Indexing a large document is limited by memory traffic, so items are kept small.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut, Range};

/// The maximum length of an indexed text, and the maximum work that resolving may do. Every arena
/// item takes at least two bytes of text or one unit of work, so all ids fit in 32 bits.
pub(super) const CAPACITY: usize = i32::MAX as usize;

/// A byte offset in the text.
pub(super) type Offset = u32;

#[derive(Clone, Copy, Default)]
pub(super) struct CompactSpan {
    pub(super) start: Offset,
    pub(super) end: Offset,
}

impl CompactSpan {
    pub(super) fn new(range: Range<usize>) -> Self {
        Self { start: range.start as Offset, end: range.end as Offset }
    }

    pub(super) fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    pub(super) fn len(self) -> usize {
        self.range().len()
    }
}

/// The id of an item in an [`Arena`]. It stores the index plus one, so an `Option<Id>` is no
/// larger.
pub(super) struct ArenaId<T>(NonZeroU32, PhantomData<T>);

impl<T> ArenaId<T> {
    pub(super) const fn at(index: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(index as u32), PhantomData)
    }

    pub(super) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl<T> Clone for ArenaId<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for ArenaId<T> {}

impl<T> PartialEq for ArenaId<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for ArenaId<T> {}

impl<T> Hash for ArenaId<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// A range of consecutive items in an [`Arena`].
pub(super) struct IdRange<T> {
    pub(super) first: ArenaId<T>,
    count: u32,
}

impl<T> IdRange<T> {
    pub(super) fn indices(self) -> Range<usize> {
        self.first.index()..self.first.index() + self.len()
    }

    pub(super) fn len(self) -> usize {
        self.count as usize
    }

    /// Returns all items but the first. The range must not be empty.
    pub(super) fn rest(self) -> Self {
        Self { first: ArenaId::at(self.first.index() + 1), count: self.count - 1 }
    }
}

impl<T> Clone for IdRange<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for IdRange<T> {}

pub(super) struct Arena<T>(Vec<T>);

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Arena<T> {
    /// Returns the id that the next item will have.
    pub(super) fn next_id(&self) -> ArenaId<T> {
        ArenaId::at(self.0.len())
    }

    pub(super) fn push(&mut self, item: T) -> ArenaId<T> {
        self.0.push(item);
        ArenaId::at(self.0.len() - 1)
    }

    pub(super) fn extend(&mut self, items: impl Iterator<Item = T>) -> IdRange<T> {
        let first = self.next_id();
        self.0.extend(items);
        self.since(first)
    }

    /// Returns the items from `first` on.
    pub(super) fn since(&self, first: ArenaId<T>) -> IdRange<T> {
        IdRange { first, count: (self.0.len() - first.index()) as u32 }
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn items_mut(&mut self) -> &mut [T] {
        &mut self.0
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = ArenaId<T>> + use<T> {
        (0..self.0.len()).map(ArenaId::at)
    }

    /// Returns the id of the last item. The arena must not be empty.
    pub(super) fn last_id(&self) -> ArenaId<T> {
        ArenaId::at(self.0.len() - 1)
    }
}

impl<T> Index<ArenaId<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: ArenaId<T>) -> &T {
        &self.0[id.index()]
    }
}

impl<T> IndexMut<ArenaId<T>> for Arena<T> {
    fn index_mut(&mut self, id: ArenaId<T>) -> &mut T {
        &mut self.0[id.index()]
    }
}

impl<T> Index<IdRange<T>> for Arena<T> {
    type Output = [T];

    fn index(&self, run: IdRange<T>) -> &[T] {
        &self.0[run.indices()]
    }
}

/// An optional value for each item of an arena, in a vector that grows on demand.
pub(super) struct SideTable<T, V>(Vec<Option<V>>, PhantomData<T>);

impl<T, V> Default for SideTable<T, V> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<T, V: Copy> SideTable<T, V> {
    pub(super) fn get(&self, id: ArenaId<T>) -> Option<V> {
        *self.0.get(id.index())?
    }

    pub(super) fn entry(&mut self, id: ArenaId<T>) -> &mut Option<V> {
        if id.index() >= self.0.len() {
            self.0.resize(id.index() + 1, None);
        }
        &mut self.0[id.index()]
    }
}
