//! `Serialize` for `Value`, `Map` and `Set`.
//!
//! A kind that serde's data model lacks is wrapped in a newtype struct whose name is a [`Marker`].
//! Other crates' serializers ignore the name.

use serde_core::{Serialize, Serializer};

use super::{Map, Set, Value};
use crate::text::kind::{Atom, Marker, Shape};

impl Serialize for Value {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Null => serializer.serialize_unit(),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Number(number) => number.serialize(serializer),
            Self::String(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Char(c) => {
                serializer.serialize_newtype_struct(Marker::Atom(Atom::Char).name(), c)
            }
            Self::Keyword(keyword) => keyword.serialize(serializer),
            Self::Symbol(symbol) => symbol.serialize(serializer),
            Self::Inst(inst) => inst.serialize(serializer),
            Self::Uuid(uuid) => uuid.serialize(serializer),
            Self::Vector(items) => items.serialize(serializer),
            Self::List(items) => {
                serializer.serialize_newtype_struct(Marker::Shape(Shape::List).name(), items)
            }
            Self::Set(set) => set.serialize(serializer),
            Self::Map(map) => map.serialize(serializer),
            Self::Tagged(tagged) => tagged.serialize(serializer),
        }
    }
}

/// Serializes a collection without the newtype struct that marks its kind.
struct Unmarked<'a, T>(&'a T);

impl Serialize for Set {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(Marker::Shape(Shape::Set).name(), &Unmarked(self))
    }
}

impl Serialize for Unmarked<'_, Set> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0)
    }
}

impl Serialize for Map {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_newtype_struct(Marker::Shape(Shape::Map).name(), &Unmarked(self))
    }
}

impl Serialize for Unmarked<'_, Map> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map(self.0)
    }
}
