//! The entry API of `Map`.

use super::{Map, Value};

/// A view into a single entry of a [`Map`], which is either vacant or occupied.
///
/// It is returned by [`Map::entry`].
///
/// ```
/// let mut map: notations::value::Map = notations::edn::from_str("{:tries 1}")?;
/// assert_eq!(map.entry("tries").key().to_string(), ":tries");
/// map.entry("tries").and_modify(|tries| *tries = 2.into()).or_insert(5);
/// map.entry("wait").or_insert_with(|| 30);
/// assert_eq!(notations::edn::to_string(&map)?, "{:tries 2 :wait 30}");
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Debug)]
pub enum Entry<'a> {
    /// The map does not contain the key.
    Vacant(VacantEntry<'a>),
    /// The map contains the key.
    Occupied(OccupiedEntry<'a>),
}

/// A view into a vacant entry of a [`Map`]. It is part of the [`Entry`] enum.
///
/// ```
/// let mut map: notations::value::Map = notations::edn::from_str("{:tries 1}")?;
/// let notations::value::Entry::Vacant(wait) = map.entry("wait") else { panic!() };
/// assert_eq!(wait.key().to_string(), ":wait");
/// assert_eq!(wait.insert(30).as_u64(), Some(30));
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Debug)]
pub struct VacantEntry<'a> {
    pub(super) map: &'a mut Map,
    pub(super) key: Value,
}

/// A view into an occupied entry of a [`Map`]. It is part of the [`Entry`] enum.
///
/// ```
/// let mut map: notations::value::Map = notations::edn::from_str("{:tries 1}")?;
/// let notations::value::Entry::Occupied(mut tries) = map.entry("tries") else { panic!() };
/// assert_eq!((tries.key().as_str(), tries.get().as_u64()), (Some("tries"), Some(1)));
/// *tries.get_mut() = 2.into();
/// assert_eq!(tries.insert(3).as_u64(), Some(2));
/// assert_eq!(tries.remove().as_u64(), Some(3));
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Debug)]
pub struct OccupiedEntry<'a> {
    pub(super) map: &'a mut Map,
    pub(super) at: usize,
}

impl<'a> Entry<'a> {
    /// Returns the key that is stored in the map, or that would be inserted.
    pub fn key(&self) -> &Value {
        match self {
            Self::Vacant(entry) => entry.key(),
            Self::Occupied(entry) => entry.key(),
        }
    }

    /// Inserts `default` if the entry is vacant, and returns a mutable reference to the value.
    pub fn or_insert(self, default: impl Into<Value>) -> &'a mut Value {
        self.or_insert_with(|| default)
    }

    /// Inserts the result of `default` if the entry is vacant, and returns a mutable reference to
    /// the value.
    pub fn or_insert_with<V: Into<Value>>(self, default: impl FnOnce() -> V) -> &'a mut Value {
        match self {
            Self::Vacant(entry) => entry.insert(default()),
            Self::Occupied(entry) => entry.into_mut(),
        }
    }

    /// Calls `change` on the value if the entry is occupied, and returns the entry.
    #[must_use]
    pub fn and_modify(mut self, change: impl FnOnce(&mut Value)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }
}

impl<'a> VacantEntry<'a> {
    /// Returns the key that would be inserted.
    pub fn key(&self) -> &Value {
        &self.key
    }

    /// Inserts the entry at the end of the map, and returns a mutable reference to its value.
    pub fn insert(self, value: impl Into<Value>) -> &'a mut Value {
        let at = self.map.len();
        self.map.insert(self.key, value);
        OccupiedEntry { map: self.map, at }.into_mut()
    }
}

impl<'a> OccupiedEntry<'a> {
    /// Returns the key as it is stored in the map.
    pub fn key(&self) -> &Value {
        &self.map.0.entries()[self.at].0
    }

    /// Returns a reference to the value.
    pub fn get(&self) -> &Value {
        &self.map.0.entries()[self.at].1
    }

    /// Returns a mutable reference to the value.
    pub fn get_mut(&mut self) -> &mut Value {
        &mut self.map.0.entries_mut()[self.at].1
    }

    /// Converts the entry into a mutable reference to its value, with the lifetime of the map.
    pub fn into_mut(self) -> &'a mut Value {
        &mut self.map.0.entries_mut()[self.at].1
    }

    /// Replaces the value, and returns the old one.
    pub fn insert(&mut self, value: impl Into<Value>) -> Value {
        core::mem::replace(self.get_mut(), value.into())
    }

    /// Removes the entry as [`Map::remove`] does, and returns its value.
    pub fn remove(self) -> Value {
        self.remove_entry().1
    }

    /// Removes the entry as [`Map::remove`] does, and returns its key and its value.
    #[inline]
    pub fn remove_entry(self) -> (Value, Value) {
        self.map.0.remove(self.at)
    }
}
