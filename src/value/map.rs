//! `Map` and its iterators.

use alloc::vec::{self, Vec};
use core::{fmt, slice};

use super::table::{Table, entry_iterator};
use super::{Entry, Index, OccupiedEntry, VacantEntry, Value};
use crate::text::kind::Atom;
use crate::text::name::Rules;
use crate::text::order::sort_by;

/// A map from [`Value`] to [`Value`] that keeps its entries in insertion order.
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
    /// Creates an empty map.
    pub const fn new() -> Self {
        Self(Table::new())
    }

    /// Creates an empty map with room for `capacity` entries.
    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        Self(Table::of_distinct(Vec::with_capacity(capacity)))
    }

    /// Returns the number of entries.
    pub fn len(&self) -> usize {
        self.0.entries().len()
    }

    /// Returns `true` if the map has no entries.
    pub fn is_empty(&self) -> bool {
        self.0.entries().is_empty()
    }

    /// Returns the value of a key. See [`Index`] for how keys match.
    pub fn get(&self, key: impl Index) -> Option<&Value> {
        key.position(self).map(|at| &self.0.entries()[at].1)
    }

    /// Returns the key as it is stored, and its value. See [`Index`] for how keys match.
    pub fn get_key_value(&self, key: impl Index) -> Option<(&Value, &Value)> {
        let (key, value) = &self.0.entries()[key.position(self)?];
        Some((key, value))
    }

    /// Returns the stored key that `key` matches.
    pub(crate) fn key_of(&self, key: impl Index) -> Option<&Value> {
        self.get_key_value(key).map(|(key, _)| key)
    }

    pub(crate) fn get_with_index(&self, key: &Value) -> Option<(usize, &Value)> {
        self.0.find(key).map(|at| (at, &self.0.entries()[at].1))
    }

    /// Returns a mutable reference to the value of a key. See [`Index`] for how keys match.
    pub fn get_mut(&mut self, key: impl Index) -> Option<&mut Value> {
        key.position(self).map(|at| &mut self.0.entries_mut()[at].1)
    }

    /// Returns `true` if the map contains the key. See [`Index`] for how keys match.
    pub fn contains_key(&self, key: impl Index) -> bool {
        key.position(self).is_some()
    }

    /// Inserts an entry, and returns the previous value of an equal key, if there was one.
    ///
    /// A new key goes at the end, and an existing key keeps its position. A `&str` is always a
    /// string key here. Use [`entry`](Self::entry) to match a keyword or a symbol as well.
    pub fn insert(&mut self, key: impl Into<Value>, value: impl Into<Value>) -> Option<Value> {
        self.0.insert(key.into(), value.into())
    }

    /// Removes an entry and returns its value, if the map contains the key.
    ///
    /// The other entries keep their order, so this takes linear time.
    #[doc(alias = "shift_remove")]
    pub fn remove(&mut self, key: impl Index) -> Option<Value> {
        self.remove_entry(key).map(|(_, value)| value)
    }

    /// Removes an entry as [`remove`](Self::remove) does, and returns its key and its value.
    #[doc(alias = "shift_remove_entry")]
    pub fn remove_entry(&mut self, key: impl Index) -> Option<(Value, Value)> {
        key.position(self).map(|at| self.0.remove(at))
    }

    /// Moves all entries of `other` into this map, as if by [`insert`](Self::insert), and leaves
    /// `other` empty.
    #[inline]
    pub fn append(&mut self, other: &mut Self) {
        self.extend(core::mem::take(other));
    }

    /// Removes an entry in constant time, by moving the last entry to its position.
    pub(crate) fn swap_remove(&mut self, key: &Value) {
        self.0.find(key).into_iter().for_each(|at| self.0.swap_remove(at));
    }

    /// Returns the entry of a key, to insert or modify it in place. See [`Index`] for how keys
    /// match.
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

    /// Converts `text` to the kind of the last string, keyword or symbol key. Falls back to a
    /// string if it is not valid as that kind.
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

    /// Keeps only the entries for which `keep` returns `true`, in their order.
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

    /// Sorts the entries by key.
    ///
    /// Integers that fit in an `i128` come first, by value. Strings, keywords and symbols follow, by
    /// their text. All other keys come last. The sort is stable, so those keep their order.
    ///
    /// ```
    /// let mut map: notations::value::Map = notations::edn::from_str(r#"{"b" 1 :a 2 10 3 9 4}"#)?;
    /// map.sort_keys();
    /// assert_eq!(notations::edn::to_string(&map)?, r#"{9 4 10 3 :a 2 "b" 1}"#);
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn sort_keys(&mut self) {
        // `Ok` sorts before `Err`.
        fn rank(key: &Value) -> Result<i128, Result<&str, ()>> {
            key.as_number().and_then(|number| number.as_i128()).ok_or(key.key_text().ok_or(()))
        }

        let mut entries = core::mem::take(&mut self.0).into_entries();
        sort_by(&mut entries, |(a, _), (b, _)| rank(a).cmp(&rank(b)));
        self.0 = Table::of_distinct(entries);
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

    /// Returns an iterator over the entries, in order.
    pub fn iter(&self) -> Entries<'_> {
        Entries(self.0.entries().iter())
    }

    /// Returns an iterator over the entries, in order, with mutable references to the values.
    pub fn iter_mut(&mut self) -> EntriesMut<'_> {
        EntriesMut(self.0.entries_mut().iter_mut())
    }

    /// Returns an iterator over the keys, in order.
    pub fn keys(&self) -> impl ExactSizeIterator<Item = &Value> + DoubleEndedIterator + Clone {
        self.iter().map(|(key, _)| key)
    }

    /// Returns an iterator over the values, in order.
    pub fn values(&self) -> impl ExactSizeIterator<Item = &Value> + DoubleEndedIterator + Clone {
        self.iter().map(|(_, value)| value)
    }

    /// Returns an iterator over mutable references to the values, in order.
    ///
    /// ```
    /// let mut map: notations::value::Map = notations::edn::from_str("{:tries 1}")?;
    /// map.values_mut().for_each(|value| *value = 0.into());
    /// assert_eq!(notations::edn::to_string(&map)?, "{:tries 0}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn values_mut(
        &mut self,
    ) -> impl ExactSizeIterator<Item = &mut Value> + DoubleEndedIterator {
        self.iter_mut().map(|(_, value)| value)
    }

    /// Consumes the map and returns an iterator over its values, in order.
    #[inline]
    pub fn into_values(self) -> impl ExactSizeIterator<Item = Value> + DoubleEndedIterator {
        self.into_iter().map(|(_, value)| value)
    }
}

entry_iterator! {
    /// An iterator over the entries of a [`Map`].
    #[derive(Clone)]
    Entries<'a>, slice::Iter<'a, (Value, Value)>, (&'a Value, &'a Value), |(key, value)| (key, value)
}

entry_iterator! {
    /// An iterator over the entries of a [`Map`], with mutable references to the values.
    EntriesMut<'a>, slice::IterMut<'a, (Value, Value)>, (&'a Value, &'a mut Value),
    |(key, value)| (&*key, value)
}

entry_iterator! {
    /// An owning iterator over the entries of a [`Map`].
    #[derive(Clone)]
    IntoEntries, vec::IntoIter<(Value, Value)>, (Value, Value), core::convert::identity
}

impl<'a> IntoIterator for &'a Map {
    type Item = (&'a Value, &'a Value);
    type IntoIter = Entries<'a>;

    fn into_iter(self) -> Entries<'a> {
        self.iter()
    }
}

impl<'a> IntoIterator for &'a mut Map {
    type Item = (&'a Value, &'a mut Value);
    type IntoIter = EntriesMut<'a>;

    #[inline]
    fn into_iter(self) -> EntriesMut<'a> {
        self.iter_mut()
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
