//! `Value` as a thing to be read.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde_core::de::{
    self, Deserialize, Deserializer, EnumAccess, MapAccess, SeqAccess, Unexpected, VariantAccess,
    Visitor,
};

use super::table::Table;
use super::tagged::TaggedVisitor;
use super::{Map, Set, Tagged, Value};
use crate::de::Variant;
use crate::text::kind::{Marker, Shape};

impl<'de> Deserialize<'de> for Value {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_newtype_struct(Marker::Value.name(), ValueVisitor)
    }
}

/// Reads any value that is a map. Under `flatten`, it takes the entries that no field does.
impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapVisitor { checked: false })
    }
}

struct ValueVisitor;

macro_rules! visit_by_from {
    ($($method:ident: $type:ty),*) => {$(
        #[inline]
        fn $method<E>(self, value: $type) -> Result<Value, E> {
            Ok(value.into())
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_by_from! {
        visit_bool: bool, visit_char: char, visit_i64: i64, visit_i128: i128, visit_u64: u64,
        visit_u128: u128, visit_f32: f32, visit_f64: f64, visit_str: &str, visit_string: String
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<Value, E> {
        Ok(Value::Bytes(bytes.into()))
    }

    #[inline]
    fn visit_unit<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_none<E>(self) -> Result<Value, E> {
        Ok(Value::Null)
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        Value::deserialize(content)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Value, D::Error> {
        content.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Value, A::Error> {
        SeqVisitor(Shape::Vector).visit_seq(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Value, A::Error> {
        MapVisitor { checked: false }.visit_map(entries).map(Value::Map)
    }

    #[inline]
    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Value, A::Error> {
        let (variant, content) = data.variant()?;
        match variant {
            Variant::Ours(Marker::Atom(atom)) => {
                content.newtype_variant().map(|text| Value::of_atom(atom, text))
            }
            Variant::Ours(Marker::Shape(Shape::Map)) => {
                content.struct_variant(&[], MapVisitor { checked: true }).map(Value::Map)
            }
            Variant::Ours(Marker::Shape(shape)) => content.tuple_variant(0, SeqVisitor(shape)),
            Variant::Ours(_) => {
                content.struct_variant(&[], TaggedVisitor::<Value>(PhantomData)).map(Value::from)
            }
            Variant::Foreign(tag) => {
                Ok(Tagged::<Value>::new(tag, content.newtype_variant()?).into())
            }
        }
    }
}

struct SeqVisitor(Shape);

impl<'de> Visitor<'de> for SeqVisitor {
    type Value = Value;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<Value, A::Error> {
        let mut items: Vec<Value> = Vec::new();
        while let Some(item) = access.next_element()? {
            items.push(item);
        }
        match self.0 {
            Shape::List => Ok(Value::List(items)),
            Shape::Set => {
                let count = items.len();
                let set: Set = items.into_iter().collect();
                if set.len() == count { Ok(Value::Set(set)) } else { Err(made_equal()) }
            }
            _ => Ok(Value::Vector(items)),
        }
    }
}

struct MapVisitor {
    /// Whether the deserializer refuses keys that are spelt as equal.
    checked: bool,
}

impl<'de> Visitor<'de> for MapVisitor {
    type Value = Map;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map")
    }

    #[inline]
    fn visit_map<A: MapAccess<'de>>(self, mut access: A) -> Result<Map, A::Error> {
        let mut entries: Vec<(Value, Value)> = Vec::new();
        let mut all_text = true;
        while let Some(key) = access.next_key::<Value>()? {
            all_text &= matches!(key, Value::String(_) | Value::Keyword(_));
            entries.push((key, access.next_value()?));
        }
        if self.checked && all_text {
            return Ok(Map(Table::of_distinct(entries)));
        }
        let count = entries.len();
        let map: Map = entries.into_iter().collect();
        if self.checked && map.len() != count { Err(made_equal()) } else { Ok(map) }
    }
}

/// The reader reports repeats in the text by itself, so this is left for what handlers return.
#[cold]
fn made_equal<E: de::Error>() -> E {
    E::invalid_value(Unexpected::Other("keys or elements that turn out equal"), &"distinct ones")
}
