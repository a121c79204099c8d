//! The map of a `Value`.

use alloc::vec;
use core::{fmt, slice};

use super::table::{Table, entry_iterator};
use super::{Entry, Index, OccupiedEntry, VacantEntry, Value};
use crate::text::kind::Atom;
use crate::text::name::Rules;

/// A map from any value to any value, in the order of insertion.
///
/// ```
/// use notations::value::Map;
///
/// let mut map = Map::new();
/// map.insert("b", 1);
/// map.insert("a", 2);
/// assert_eq!(map.get("a"), Some(&2.into()));
/// assert!(map.keys().eq(["b", "a"]));
/// ```
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Map(pub(super) Table<Value>);

impl Map {
    /// An empty map.
    pub const fn new() -> Self {
        Self(Table::new())
    }

    /// The number of entries.
    pub fn len(&self) -> usize {
        self.0.entries().len()
    }

    /// Whether there are no entries.
    pub fn is_empty(&self) -> bool {
        self.0.entries().is_empty()
    }

    /// The value of a key. See [`Index`].
    pub fn get(&self, key: impl Index) -> Option<&Value> {
        key.position(self).map(|at| &self.0.entries()[at].1)
    }

    /// The key that [`Self::get`] would find.
    pub(crate) fn key_of(&self, key: impl Index) -> Option<&Value> {
        key.position(self).map(|at| &self.0.entries()[at].0)
    }

    pub(crate) fn get_with_index(&self, key: &Value) -> Option<(usize, &Value)> {
        self.0.find(key).map(|at| (at, &self.0.entries()[at].1))
    }

    /// Like [`Self::get`], to change it.
    pub fn get_mut(&mut self, key: impl Index) -> Option<&mut Value> {
        key.position(self).map(|at| &mut self.0.entries_mut()[at].1)
    }

    /// Whether [`Self::get`] would find a value.
    pub fn contains_key(&self, key: impl Index) -> bool {
        key.position(self).is_some()
    }

    /// Adds an entry at the end or, if an equal key is there, replaces its value and returns the
    /// old one. A string is a string here; [`Self::entry`] takes it for a key of any kind.
    pub fn insert(&mut self, key: impl Into<Value>, value: impl Into<Value>) -> Option<Value> {
        self.0.insert(key.into(), value.into())
    }

    /// Removes an entry and returns its value. The others keep their order, so this takes linear
    /// time.
    pub fn remove(&mut self, key: impl Index) -> Option<Value> {
        key.position(self).map(|at| self.0.remove(at))
    }

    /// Removes an entry in constant time, by moving the last one to its place.
    pub(crate) fn swap_remove(&mut self, key: &Value) {
        self.0.find(key).into_iter().for_each(|at| self.0.swap_remove(at));
    }

    /// The place of a key, whether or not it is there yet. See [`Index`].
    ///
    /// ```
    /// let mut value: notations::Value = "{:tries 1}".parse()?;
    /// let map = value.as_map_mut().unwrap();
    /// map.entry("tries").or_insert(5);
    /// map.entry("wait").or_insert(30);
    /// assert_eq!(value.to_string(), "{:tries 1 :wait 30}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn entry(&mut self, key: impl Index) -> Entry<'_> {
        match key.position(self) {
            Some(at) => Entry::Occupied(OccupiedEntry { map: self, at }),
            None => Entry::Vacant(VacantEntry { key: key.to_key_in(self), map: self }),
        }
    }

    /// `text` as a key of the same kind as the last key of text.
    pub(super) fn new_key(&self, text: &str) -> Value {
        match self.iter().rev().map(|(key, _)| key).find(|key| key.key_text().is_some()) {
            Some(Value::Keyword(_)) if Rules::Clojure.keyword(text) => {
                Value::of_atom(Atom::Keyword, text)
            }
            Some(Value::Symbol(_)) if Rules::Clojure.symbol(text) => {
                Value::of_atom(Atom::Symbol, text)
            }
            _ => text.into(),
        }
    }

    /// Keeps only the entries for which `keep` is true, in their order.
    ///
    /// ```
    /// let mut value: notations::Value = "{:a 1 :b nil}".parse()?;
    /// value.as_map_mut().unwrap().retain(|_, value| !value.is_null());
    /// assert_eq!(value.to_string(), "{:a 1}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn retain(&mut self, keep: impl FnMut(&Value, &mut Value) -> bool) {
        self.0.retain(keep);
    }

    /// Removes all entries.
    ///
    /// ```
    /// let mut map: notations::value::Map = notations::edn::from_str("{:tries 1}")?;
    /// map.clear();
    /// assert!(map.is_empty());
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn clear(&mut self) {
        *self = Self::new();
    }

    /// The entries, in order.
    pub fn iter(&self) -> Entries<'_> {
        Entries(self.0.entries().iter())
    }

    /// The entries, in order, with values that can be changed.
    pub fn iter_mut(&mut self) -> impl ExactSizeIterator<Item = (&Value, &mut Value)> {
        self.0.entries_mut().iter_mut().map(|(key, value)| (&*key, value))
    }

    /// The keys, in order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &Value> {
        self.iter().map(|(key, _)| key)
    }

    /// The values, in order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &Value> {
        self.iter().map(|(_, value)| value)
    }

    /// The values, in order, to change them.
    ///
    /// ```
    /// let mut map: notations::value::Map = notations::edn::from_str("{:tries 1}")?;
    /// map.values_mut().for_each(|value| *value = 0.into());
    /// assert_eq!(notations::edn::to_string(&map)?, "{:tries 0}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn values_mut(&mut self) -> impl ExactSizeIterator<Item = &mut Value> {
        self.iter_mut().map(|(_, value)| value)
    }
}

entry_iterator! {
    /// The entries of a [`Map`].
    Entries<'a>, slice::Iter<'a, (Value, Value)>, (&'a Value, &'a Value), |(key, value)| (key, value)
}

entry_iterator! {
    /// The entries of a [`Map`], by value.
    IntoEntries, vec::IntoIter<(Value, Value)>, (Value, Value), core::convert::identity
}

impl<'a> IntoIterator for &'a Map {
    type Item = (&'a Value, &'a Value);
    type IntoIter = Entries<'a>;

    fn into_iter(self) -> Entries<'a> {
        self.iter()
    }
}

impl IntoIterator for Map {
    type Item = (Value, Value);
    type IntoIter = IntoEntries;

    fn into_iter(self) -> IntoEntries {
        IntoEntries(self.0.into_entries().into_iter())
    }
}

impl<K: Into<Value>, V: Into<Value>> Extend<(K, V)> for Map {
    fn extend<I: IntoIterator<Item = (K, V)>>(&mut self, entries: I) {
        for (key, value) in entries {
            self.insert(key, value);
        }
    }
}

impl<K: Into<Value>, V: Into<Value>> FromIterator<(K, V)> for Map {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        let mut map = Self::new();
        map.extend(entries);
        map
    }
}

impl fmt::Debug for Map {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_map().entries(self).finish()
    }
}
