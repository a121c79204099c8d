//! Indexing into a `Value` or a `Map`.

use alloc::string::String;
use core::ops;

use self::sealed::Locate;
use super::{Map, Value};

/// A type that can be used to index into a [`Value`] or a [`Map`].
///
/// - A `usize` finds an item of a vector or a list, or the value of an integer key.
/// - A string finds the value of the string key with that text, or else of the keyword, or else of
///   the symbol.
/// - A `&Value` finds the value of an equal key.
///
/// `value[index]` returns null if nothing is found. Assigning to it inserts a missing key into a
/// map, and first turns null into a map unless the index is a `usize`. Any other assignment to
/// something that does not exist panics.
///
/// A new key that is given as a string takes the kind of the map's last string, keyword or symbol
/// key. So it becomes a keyword among keywords, provided that it is a valid one.
///
/// This trait is sealed, and cannot be implemented outside this crate.
pub trait Index: Locate {}

mod sealed {
    use super::{Map, Value};

    pub trait Locate {
        /// Returns the index of the matching entry in `map`.
        fn position(&self, map: &Map) -> Option<usize>;

        fn to_key(&self) -> Value;

        /// Returns the key to insert into the map for this index.
        fn to_key_in(&self, _: &Map) -> Value {
            self.to_key()
        }

        /// Returns the index into a sequence, if this is a `usize`.
        fn offset(&self) -> Option<usize> {
            None
        }
    }
}

impl Locate for usize {
    fn position(&self, map: &Map) -> Option<usize> {
        map.0.find(&self.to_key())
    }

    fn to_key(&self) -> Value {
        (*self).into()
    }

    fn offset(&self) -> Option<usize> {
        Some(*self)
    }
}

impl Locate for str {
    fn position(&self, map: &Map) -> Option<usize> {
        map.0.find_text(self)
    }

    fn to_key(&self) -> Value {
        self.into()
    }

    fn to_key_in(&self, map: &Map) -> Value {
        map.new_key(self)
    }
}

impl Locate for String {
    fn position(&self, map: &Map) -> Option<usize> {
        map.0.find_text(self)
    }

    fn to_key(&self) -> Value {
        self.as_str().into()
    }

    fn to_key_in(&self, map: &Map) -> Value {
        map.new_key(self)
    }
}

impl Locate for Value {
    fn position(&self, map: &Map) -> Option<usize> {
        map.0.find(self)
    }

    fn to_key(&self) -> Value {
        self.clone()
    }
}

impl<T: Locate + ?Sized> Locate for &T {
    fn position(&self, map: &Map) -> Option<usize> {
        T::position(self, map)
    }

    fn to_key(&self) -> Value {
        T::to_key(self)
    }

    fn to_key_in(&self, map: &Map) -> Value {
        T::to_key_in(self, map)
    }

    fn offset(&self) -> Option<usize> {
        T::offset(self)
    }
}

impl Index for usize {}
impl Index for str {}
impl Index for String {}
impl Index for Value {}
impl<T: Index + ?Sized> Index for &T {}

impl Value {
    /// Returns the item at an index or the value of a key, or `None` if there is none.
    ///
    /// See [`Index`] for how keys match.
    pub fn get(&self, index: impl Index) -> Option<&Self> {
        match self {
            Self::Map(map) => map.get(index),
            _ => self.as_seq()?.get(index.offset()?),
        }
    }

    /// Returns a mutable reference to the value that [`get`](Self::get) finds.
    pub fn get_mut(&mut self, index: impl Index) -> Option<&mut Self> {
        match self {
            Self::Map(map) => map.get_mut(index),
            _ => self.as_seq_mut()?.get_mut(index.offset()?),
        }
    }
}

/// Returns the item or the value that [`Value::get`] finds, or null if there is none.
impl<I: Index> ops::Index<I> for Value {
    type Output = Self;

    fn index(&self, index: I) -> &Self {
        self.get(index).unwrap_or_default()
    }
}

/// Returns the item or the value at an index, and inserts null if a map lacks the key.
///
/// # Panics
///
/// Panics if a `usize` is out of bounds, or if the value cannot be indexed this way. See [`Index`].
impl<I: Index> ops::IndexMut<I> for Value {
    fn index_mut(&mut self, index: I) -> &mut Self {
        if self.is_null() && index.offset().is_none() {
            *self = Self::Map(Map::new());
        }
        if let Self::Map(map) = self {
            return map.entry(index).or_insert(Self::Null);
        }
        self.get_mut(&index)
            .unwrap_or_else(|| panic!("this value has no place for the index {}", index.to_key()))
    }
}

/// Returns the value that [`Map::get`] finds.
///
/// # Panics
///
/// Panics if the map lacks the key.
impl<I: Index> ops::Index<I> for Map {
    type Output = Value;

    #[track_caller]
    fn index(&self, key: I) -> &Value {
        let Some(value) = self.get(&key) else { missing_key(key) };
        value
    }
}

/// Returns the value that [`Map::get_mut`] finds.
///
/// # Panics
///
/// Panics if the map lacks the key. Use [`Map::entry`] to add one.
impl<I: Index> ops::IndexMut<I> for Map {
    #[track_caller]
    fn index_mut(&mut self, key: I) -> &mut Value {
        let Some(value) = self.get_mut(&key) else { missing_key(key) };
        value
    }
}

#[cold]
#[track_caller]
fn missing_key(key: impl Index) -> ! {
    panic!("the map has no key {}", key.to_key())
}
