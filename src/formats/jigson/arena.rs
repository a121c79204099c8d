//! The storage of the index: flat lists whose items refer to each other, and to the text, in 32
//! bits. A large document's time goes to memory, so every byte here counts.

use alloc::vec::Vec;
use core::hash::{Hash, Hasher};
use core::marker::PhantomData;
use core::num::NonZeroU32;
use core::ops::{Index, IndexMut, Range};

/// The most bytes that are indexed, and the most work that resolving may do. Every item of an arena
/// comes of two bytes or of one unit of work, so all numbers fit.
pub(super) const CAPACITY: usize = i32::MAX as usize;

/// A place in the text.
pub(super) type Offset = u32;

#[derive(Clone, Copy, Default)]
pub(super) struct Span {
    pub(super) start: Offset,
    pub(super) end: Offset,
}

impl Span {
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

/// An item of an [`Arena`].
pub(super) struct Id<T>(NonZeroU32, PhantomData<T>);

impl<T> Id<T> {
    pub(super) const fn at(place: usize) -> Self {
        Self(NonZeroU32::MIN.saturating_add(place as u32), PhantomData)
    }

    pub(super) fn place(self) -> usize {
        self.0.get() as usize - 1
    }
}

impl<T> Clone for Id<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Id<T> {}

impl<T> PartialEq for Id<T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<T> Eq for Id<T> {}

impl<T> Hash for Id<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash(state);
    }
}

/// Items that stand side by side in an [`Arena`].
pub(super) struct Run<T> {
    pub(super) first: Id<T>,
    count: u32,
}

impl<T> Run<T> {
    pub(super) fn places(self) -> Range<usize> {
        self.first.place()..self.first.place() + self.len()
    }

    pub(super) fn len(self) -> usize {
        self.count as usize
    }

    /// All but the first, which must be there.
    pub(super) fn rest(self) -> Self {
        Self { first: Id::at(self.first.place() + 1), count: self.count - 1 }
    }
}

impl<T> Clone for Run<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Run<T> {}

pub(super) struct Arena<T>(Vec<T>);

impl<T> Default for Arena<T> {
    fn default() -> Self {
        Self(Vec::new())
    }
}

impl<T> Arena<T> {
    /// The id that the next item will have.
    pub(super) fn next_id(&self) -> Id<T> {
        Id::at(self.0.len())
    }

    pub(super) fn push(&mut self, item: T) -> Id<T> {
        self.0.push(item);
        Id::at(self.0.len() - 1)
    }

    pub(super) fn extend(&mut self, items: impl Iterator<Item = T>) -> Run<T> {
        let first = self.next_id();
        self.0.extend(items);
        self.since(first)
    }

    /// The items from `first` on.
    pub(super) fn since(&self, first: Id<T>) -> Run<T> {
        Run { first, count: (self.0.len() - first.place()) as u32 }
    }

    pub(super) fn clear(&mut self) {
        self.0.clear();
    }

    pub(super) fn items_mut(&mut self) -> &mut [T] {
        &mut self.0
    }

    pub(super) fn ids(&self) -> impl Iterator<Item = Id<T>> + use<T> {
        (0..self.0.len()).map(Id::at)
    }

    /// The latest item, which must be there.
    pub(super) fn last_id(&self) -> Id<T> {
        Id::at(self.0.len() - 1)
    }
}

impl<T> Index<Id<T>> for Arena<T> {
    type Output = T;

    fn index(&self, id: Id<T>) -> &T {
        &self.0[id.place()]
    }
}

impl<T> IndexMut<Id<T>> for Arena<T> {
    fn index_mut(&mut self, id: Id<T>) -> &mut T {
        &mut self.0[id.place()]
    }
}

impl<T> Index<Run<T>> for Arena<T> {
    type Output = [T];

    fn index(&self, run: Run<T>) -> &[T] {
        &self.0[run.places()]
    }
}

/// What is known so far about the items of an arena.
pub(super) struct Notes<T, V>(Vec<Option<V>>, PhantomData<T>);

impl<T, V> Default for Notes<T, V> {
    fn default() -> Self {
        Self(Vec::new(), PhantomData)
    }
}

impl<T, V: Copy> Notes<T, V> {
    pub(super) fn get(&self, id: Id<T>) -> Option<V> {
        *self.0.get(id.place())?
    }

    pub(super) fn entry(&mut self, id: Id<T>) -> &mut Option<V> {
        if id.place() >= self.0.len() {
            self.0.resize(id.place() + 1, None);
        }
        &mut self.0[id.place()]
    }
}
