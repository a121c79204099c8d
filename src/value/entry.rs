//! The place of one key in a `Map`.

use super::{Map, Value};

/// The place of a key in a map, as [`Map::entry`] gives it.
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
    /// The key is not there.
    Vacant(VacantEntry<'a>),
    /// The key is there.
    Occupied(OccupiedEntry<'a>),
}

/// The place of a key that is not in its map. See [`Map::entry`].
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

/// The place of a key that is in its map. See [`Map::entry`].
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
    /// The key, as the map has it or would get it.
    pub fn key(&self) -> &Value {
        match self {
            Self::Vacant(entry) => entry.key(),
            Self::Occupied(entry) => entry.key(),
        }
    }

    /// The key's value, which is `default` if it had none.
    pub fn or_insert(self, default: impl Into<Value>) -> &'a mut Value {
        self.or_insert_with(|| default)
    }

    /// The key's value, which is made by `default` if it had none.
    pub fn or_insert_with<V: Into<Value>>(self, default: impl FnOnce() -> V) -> &'a mut Value {
        match self {
            Self::Vacant(entry) => entry.insert(default()),
            Self::Occupied(entry) => entry.into_mut(),
        }
    }

    /// Changes the key's value, if it has one.
    #[must_use]
    pub fn and_modify(mut self, change: impl FnOnce(&mut Value)) -> Self {
        if let Self::Occupied(entry) = &mut self {
            change(entry.get_mut());
        }
        self
    }
}

impl<'a> VacantEntry<'a> {
    /// The key, as the map would get it.
    pub fn key(&self) -> &Value {
        &self.key
    }

    /// Adds the key with a value, at the end.
    pub fn insert(self, value: impl Into<Value>) -> &'a mut Value {
        let at = self.map.len();
        self.map.insert(self.key, value);
        OccupiedEntry { map: self.map, at }.into_mut()
    }
}

impl<'a> OccupiedEntry<'a> {
    /// The key, as the map has it.
    pub fn key(&self) -> &Value {
        &self.map.0.entries()[self.at].0
    }

    /// The value.
    pub fn get(&self) -> &Value {
        &self.map.0.entries()[self.at].1
    }

    /// The value, to change it.
    pub fn get_mut(&mut self) -> &mut Value {
        &mut self.map.0.entries_mut()[self.at].1
    }

    /// Like [`Self::get_mut`], for as long as the map is borrowed.
    pub fn into_mut(self) -> &'a mut Value {
        &mut self.map.0.entries_mut()[self.at].1
    }

    /// Replaces the value, and gives the old one.
    pub fn insert(&mut self, value: impl Into<Value>) -> Value {
        core::mem::replace(self.get_mut(), value.into())
    }

    /// Removes the entry as [`Map::remove`] does, and gives its value.
    pub fn remove(self) -> Value {
        self.remove_entry().1
    }

    /// Removes the entry as [`Map::remove`] does, and returns its key and its value.
    #[inline]
    pub fn remove_entry(self) -> (Value, Value) {
        self.map.0.remove(self.at)
    }
}
