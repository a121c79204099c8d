//! [`Value`], an untyped representation of a document in any format, and the types that it
//! contains.
//!
//! Use it when the structure of the data is not known in advance. [`to_value`] and [`from_value`]
//! convert between a `Value` and your own types, and [`value!`](crate::value!) builds one from a
//! literal.
//!
//! ```
//! use notations::{Value, edn, from_value, value};
//!
//! let mut config: Value = edn::from_str("{:db {:ports [80 443]}}")?;
//! assert_eq!(config["db"]["ports"][1], 443);
//!
//! config["db"]["user"] = value!("shop");
//! let ports: Vec<u16> = from_value(config["db"]["ports"].take())?;
//! assert_eq!(ports, [80, 443]);
//! assert_eq!(config.to_string(), r#"{:db {:ports nil :user "shop"}}"#);
//! # Ok::<(), notations::Error>(())
//! ```
//!
//! # Differences from `serde_json::Value`
//!
//! Most methods have the same names and results. These things differ:
//!
//! - An array is a [`Value::Vector`] or a [`Value::List`], and an object is a [`Value::Map`], whose
//!   keys can be any value and stay in insertion order.
//! - `Display` and `FromStr` use edn. For JSON, call `json::to_string` and `json::from_str`.
//! - Numbers of different kinds are never equal, so `value!(1) != 1.0`.
//! - [`Value::as_str`] also returns the text of a keyword, but only a string equals a `&str`.
//! - Only `&Value` is a `Deserializer`, so write `T::deserialize(&value)`.
//! - To convert a slice, call `to_vec` on it first, or collect its items.

mod build;
mod de;
mod entry;
mod from;
mod index;
pub(crate) mod macros;
mod map;
mod names;
mod number;
mod pointer;
mod predicates;
mod ser;
mod set;
mod table;
mod tagged;
mod tape;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use core::hash::{Hash, Hasher};

pub use self::build::to_value;
pub(crate) use self::build::{TypeInfo, to_value_with_info};
pub use self::entry::{Entry, OccupiedEntry, VacantEntry};
pub use self::index::Index;
pub use self::map::{Entries, EntriesMut, IntoEntries, Map};
pub use self::names::{Inst, Keyword, Symbol, Uuid};
pub use self::number::Number;
pub use self::set::{Elements, IntoElements, Set};
pub(crate) use self::table::hash_of;
pub use self::tagged::Tagged;
pub(crate) use self::tape::Tape;
#[cfg(feature = "layers")]
pub(crate) use self::tape::ValueReader;
pub use self::tape::from_value;

/// Any value that one of the formats can represent, with its entries in source order.
///
/// Equality and hashing follow edn: a list equals a vector with the same items, the order of a map
/// or a set does not matter, and numbers of different kinds are not equal. `Display` prints edn,
/// and `{:#}` pretty-prints it.
///
/// ```
/// use notations::{Value, edn};
///
/// let deps: Value = edn::from_str(r#"{:paths ["src"] :ratio 2/4}"#)?;
/// assert_eq!(deps["paths"][0], "src");
/// assert_eq!(deps["ratio"].as_f64(), Some(0.5));
/// assert_eq!(deps.to_string(), r#"{:paths ["src"] :ratio 1/2}"#);
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
// With a one-byte discriminant, a move copies the value in odd-sized pieces, which takes several
// times as long.
#[repr(usize)]
pub enum Value {
    /// `null` or `nil`.
    #[default]
    Null,
    /// `true` or `false`.
    Bool(bool),
    /// A number of any kind.
    Number(Number),
    /// A string.
    String(String),
    /// A binary string.
    Bytes(Vec<u8>),
    /// An edn character.
    Char(char),
    /// An edn keyword.
    Keyword(Keyword),
    /// An edn symbol.
    Symbol(Symbol),
    /// An edn `#inst`.
    Inst(Inst),
    /// An edn `#uuid`.
    Uuid(Uuid),
    /// A sequence: an array, or an edn vector.
    #[doc(alias = "Array")]
    Vector(Vec<Value>),
    /// An edn list.
    List(Vec<Value>),
    /// An edn set.
    Set(Set),
    /// A map or an object.
    #[doc(alias = "Object")]
    Map(Map),
    /// An edn element with any other tag.
    Tagged(Box<Tagged<Value>>),
}

impl Value {
    /// Takes the value out, and leaves null in its place.
    pub fn take(&mut self) -> Self {
        core::mem::take(self)
    }

    /// Merges `other` into this value.
    ///
    /// Maps are merged by key, recursively, and any other value is replaced. A string, keyword or
    /// symbol key matches an existing key with the same text, as a `&str` [`Index`] does, and the
    /// existing key is kept.
    ///
    /// ```
    /// let mut config: notations::Value = "{:db {:host \"a\" :port 1}}".parse()?;
    /// config.merge(notations::value!({"db": {"port": 2, "user": "b"}}));
    /// assert_eq!(config.to_string(), r#"{:db {:host "a" :port 2 :user "b"}}"#);
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn merge(&mut self, other: Self) {
        let (older, newer) = match (self, other) {
            (Self::Map(older), Self::Map(newer)) => (older, newer),
            (older, newer) => return *older = newer,
        };
        // All keys are matched before `older` changes. A key is never replaced by one that `newer`
        // also contains, or that is already taken, so that two keys of `newer` never become one.
        let mut taken = Set::new();
        let keys: Vec<Self> = (newer.keys())
            .map(|key| {
                let text = key.key_text().filter(|_| !older.contains_key(key));
                let replacement = text.and_then(|text| match older.key_of(text) {
                    Some(found) => Some(found.clone()),
                    None => matches!(key, Self::String(_)).then(|| older.new_key(text)),
                });
                let is_free =
                    |other: &Self| !newer.contains_key(other) && taken.insert(other.clone());
                replacement.filter(is_free).unwrap_or_else(|| key.clone())
            })
            .collect();
        for (key, (_, value)) in keys.into_iter().zip(newer) {
            older.entry(&key).or_insert(Self::Null).merge(value);
        }
    }

    /// Sorts the keys of every map in this value, as [`Map::sort_keys`] does.
    ///
    /// Maps that are themselves keys or set elements keep their order.
    ///
    /// ```
    /// let mut value: notations::Value = "{:b [{:d 1 :c 2}] :a 3}".parse()?;
    /// value.sort_all_objects();
    /// assert_eq!(value.to_string(), "{:a 3 :b [{:c 2 :d 1}]}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn sort_all_objects(&mut self) {
        match self {
            Self::Map(map) => {
                map.sort_keys();
                map.values_mut().for_each(Self::sort_all_objects);
            }
            Self::Vector(items) | Self::List(items) => {
                items.iter_mut().for_each(Self::sort_all_objects);
            }
            Self::Tagged(tagged) => tagged.value.sort_all_objects(),
            _ => {}
        }
    }

    /// Returns `Some(())` if the value is null.
    #[inline]
    pub fn as_null(&self) -> Option<()> {
        self.is_null().then_some(())
    }

    /// Returns the boolean if the value is one.
    pub fn as_bool(&self) -> Option<bool> {
        if let Self::Bool(value) = self { Some(*value) } else { None }
    }

    /// Returns the number if the value is one.
    pub fn as_number(&self) -> Option<&Number> {
        if let Self::Number(number) = self { Some(number) } else { None }
    }

    /// Returns the value as an `i64` if it is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.as_number()?.as_i64()
    }

    /// Returns the value as a `u64` if it is an integer that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.as_number()?.as_u64()
    }

    /// Returns the nearest `f64` if the value is a number of any kind.
    pub fn as_f64(&self) -> Option<f64> {
        self.as_number().map(Number::to_f64)
    }

    /// Returns the text of a string, a keyword (without its colon), a symbol, an instant or a UUID.
    pub fn as_str(&self) -> Option<&str> {
        match self {
            Self::String(text) => Some(text),
            Self::Keyword(keyword) => Some(keyword.as_str()),
            Self::Symbol(symbol) => Some(symbol.as_str()),
            Self::Inst(inst) => Some(inst.as_str()),
            Self::Uuid(uuid) => Some(uuid.as_str()),
            _ => None,
        }
    }

    /// Returns the bytes of a string or a binary string.
    pub fn as_bytes(&self) -> Option<&[u8]> {
        match self {
            Self::Bytes(bytes) => Some(bytes),
            Self::String(text) => Some(text.as_bytes()),
            _ => None,
        }
    }

    /// Returns the items if the value is a vector or a list.
    pub fn as_seq(&self) -> Option<&[Self]> {
        self.as_array().map(Vec::as_slice)
    }

    /// Returns a mutable reference to the items if the value is a vector or a list.
    pub fn as_seq_mut(&mut self) -> Option<&mut Vec<Self>> {
        if let Self::Vector(items) | Self::List(items) = self { Some(items) } else { None }
    }

    /// Returns the items if the value is a vector or a list. This is serde_json's counterpart of
    /// [`as_seq`](Self::as_seq).
    #[inline]
    pub fn as_array(&self) -> Option<&Vec<Self>> {
        if let Self::Vector(items) | Self::List(items) = self { Some(items) } else { None }
    }

    /// The same as [`as_seq_mut`](Self::as_seq_mut), under serde_json's name.
    #[inline]
    pub fn as_array_mut(&mut self) -> Option<&mut Vec<Self>> {
        self.as_seq_mut()
    }

    /// Returns the set if the value is one.
    pub fn as_set(&self) -> Option<&Set> {
        if let Self::Set(set) = self { Some(set) } else { None }
    }

    /// Returns the map if the value is one.
    pub fn as_map(&self) -> Option<&Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// Returns a mutable reference to the map if the value is one.
    pub fn as_map_mut(&mut self) -> Option<&mut Map> {
        if let Self::Map(map) = self { Some(map) } else { None }
    }

    /// The same as [`as_map`](Self::as_map), under serde_json's name.
    #[inline]
    pub fn as_object(&self) -> Option<&Map> {
        self.as_map()
    }

    /// The same as [`as_map_mut`](Self::as_map_mut), under serde_json's name.
    #[inline]
    pub fn as_object_mut(&mut self) -> Option<&mut Map> {
        self.as_map_mut()
    }

    /// Returns the text of a string, a keyword or a symbol: the keys that a `&str` can match.
    pub(crate) fn key_text(&self) -> Option<&str> {
        self.as_str().filter(|_| !matches!(self, Self::Inst(_) | Self::Uuid(_)))
    }
}

/// A reference to null, so that `value.get(key).unwrap_or_default()` works.
impl Default for &Value {
    #[inline]
    fn default() -> Self {
        &Value::Null
    }
}

impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Bool(a), Self::Bool(b)) => a == b,
            (Self::Number(a), Self::Number(b)) => a == b,
            (Self::String(a), Self::String(b)) => a == b,
            (Self::Bytes(a), Self::Bytes(b)) => a == b,
            (Self::Char(a), Self::Char(b)) => a == b,
            (Self::Keyword(a), Self::Keyword(b)) => a == b,
            (Self::Symbol(a), Self::Symbol(b)) => a == b,
            (Self::Inst(a), Self::Inst(b)) => a == b,
            (Self::Uuid(a), Self::Uuid(b)) => a == b,
            (Self::Vector(a) | Self::List(a), Self::Vector(b) | Self::List(b)) => a == b,
            (Self::Set(a), Self::Set(b)) => a == b,
            (Self::Map(a), Self::Map(b)) => a == b,
            (Self::Tagged(a), Self::Tagged(b)) => a == b,
            _ => false,
        }
    }
}

impl Eq for Value {}

impl Hash for Value {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self {
            Self::Vector(items) | Self::List(items) => return items.hash(state),
            Self::Null => {}
            Self::Bool(value) => value.hash(state),
            Self::Number(number) => number.hash(state),
            Self::String(text) => text.hash(state),
            Self::Bytes(bytes) => bytes.hash(state),
            Self::Char(c) => c.hash(state),
            Self::Keyword(keyword) => keyword.hash(state),
            Self::Symbol(symbol) => symbol.hash(state),
            Self::Inst(inst) => inst.hash(state),
            Self::Uuid(uuid) => uuid.hash(state),
            Self::Set(set) => set.hash(state),
            Self::Map(map) => map.hash(state),
            Self::Tagged(tagged) => tagged.hash(state),
        }
        core::mem::discriminant(self).hash(state);
    }
}
