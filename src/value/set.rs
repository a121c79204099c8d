//! `Set` and its iterators.

use alloc::vec;
use core::{fmt, slice};

use super::Value;
use super::table::{Table, entry_iterator};

/// A set of [`Value`]s that keeps its elements in insertion order.
///
/// ```
/// use notations::value::Set;
///
/// let set: Set = [3, 1, 3].into_iter().collect();
/// assert_eq!(set.len(), 2);
/// assert!(set.contains(&1.into()));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Set(Table<()>);

impl Set {
    /// Creates an empty set.
    pub const fn new() -> Self {
        Self(Table::new())
    }

    /// Returns the number of elements.
    pub fn len(&self) -> usize {
        self.0.entries().len()
    }

    /// Returns `true` if the set has no elements.
    pub fn is_empty(&self) -> bool {
        self.0.entries().is_empty()
    }

    /// Returns `true` if the set contains an equal element.
    pub fn contains(&self, element: &Value) -> bool {
        self.0.find(element).is_some()
    }

    /// Adds an element at the end, unless the set contains it. Returns `true` if it was added.
    pub fn insert(&mut self, element: impl Into<Value>) -> bool {
        self.0.insert(element.into(), ()).is_none()
    }

    /// Removes an element. Returns `true` if the set contained it.
    ///
    /// The other elements keep their order, so this takes linear time.
    pub fn remove(&mut self, element: &Value) -> bool {
        self.0.find(element).map(|at| self.0.remove(at)).is_some()
    }

    /// Keeps only the elements for which `keep` returns `true`, in their order.
    ///
    /// ```
    /// let mut set: notations::value::Set = [80, 443].map(notations::Value::from).into_iter().collect();
    /// set.retain(|port| port.as_u64() > Some(100));
    /// assert_eq!(notations::edn::to_string(&set)?, "#{443}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn retain(&mut self, mut keep: impl FnMut(&Value) -> bool) {
        self.0.retain(|element, ()| keep(element));
    }

    /// Removes all elements.
    #[inline]
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// Returns an iterator over the elements, in order.
    pub fn iter(&self) -> Elements<'_> {
        Elements(self.0.entries().iter())
    }
}

entry_iterator! {
    /// An iterator over the elements of a [`Set`].
    #[derive(Clone)]
    Elements<'a>, slice::Iter<'a, (Value, ())>, &'a Value, |(element, ())| element
}

entry_iterator! {
    /// An owning iterator over the elements of a [`Set`].
    #[derive(Clone)]
    IntoElements, vec::IntoIter<(Value, ())>, Value, |(element, ())| element
}

impl<'a> IntoIterator for &'a Set {
    type Item = &'a Value;
    type IntoIter = Elements<'a>;

    fn into_iter(self) -> Elements<'a> {
        self.iter()
    }
}

impl IntoIterator for Set {
    type Item = Value;
    type IntoIter = IntoElements;

    fn into_iter(self) -> IntoElements {
        IntoElements(self.0.into_entries().into_iter())
    }
}

impl<T: Into<Value>> Extend<T> for Set {
    fn extend<I: IntoIterator<Item = T>>(&mut self, elements: I) {
        for element in elements {
            self.insert(element);
        }
    }
}

impl<T: Into<Value>> FromIterator<T> for Set {
    fn from_iter<I: IntoIterator<Item = T>>(elements: I) -> Self {
        let mut set = Self::new();
        set.extend(elements);
        set
    }
}

impl fmt::Debug for Set {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}
