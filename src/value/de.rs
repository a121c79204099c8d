//! `Value` as a thing to be read.
//!
//! Each value is built in the slot where it is to stay. Returning it up through serde's layers would
//! take as long as parsing it.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::marker::PhantomData;

use serde_core::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, Unexpected,
    VariantAccess, Visitor,
};

use super::number::Repr;
use super::table::Table;
use super::tagged::TaggedVisitor;
use super::{Map, Number, Set, Tagged, Value};
use crate::de::Variant;
use crate::text::kind::{Atom, Marker, Shape, json_number};
use crate::text::number::Num;

impl<'de> Deserialize<'de> for Value {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut value = Self::Null;
        Slot(&mut value).deserialize(deserializer).map(|()| value)
    }
}

/// Reads any value that is a map. Under `flatten`, it takes the entries that no field does.
impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapVisitor { checked: false })
    }
}

/// Accepts whatever deserializes as a [`Value::Number`], and keeps its kind.
impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let value = Value::deserialize(deserializer)?;
        let found = match value {
            Value::Number(number) => return Ok(number),
            Value::Null => Unexpected::Unit,
            Value::Bool(value) => Unexpected::Bool(value),
            Value::Char(c) => Unexpected::Char(c),
            Value::Bytes(ref bytes) => Unexpected::Bytes(bytes),
            Value::Vector(_) | Value::List(_) | Value::Set(_) => Unexpected::Seq,
            Value::Map(_) => Unexpected::Map,
            Value::Tagged(_) => Unexpected::Other("tagged element"),
            _ => Unexpected::Str(value.as_str().unwrap_or_default()),
        };
        Err(de::Error::invalid_type(found, &"a number"))
    }
}

/// A null that is to become the next value.
struct Slot<'a>(&'a mut Value);

impl Slot<'_> {
    #[inline(always)]
    fn fill<E>(self, value: impl Into<Value>) -> Result<(), E> {
        // A null needs no dropping, which the compiler cannot see.
        core::mem::forget(core::mem::replace(self.0, value.into()));
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for Slot<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_newtype_struct(Marker::Value.name(), self)
    }
}

/// Adds an element to a vector once it is known to be there, and reads into its slot.
struct Pushed<'a, T>(&'a mut Vec<T>, fn(&mut T) -> &mut Value);

impl<'de, T: Default> DeserializeSeed<'de> for Pushed<'_, T> {
    type Value = ();

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let index = self.0.len();
        self.0.push(T::default());
        Slot(self.1(&mut self.0[index])).deserialize(deserializer)
    }
}

macro_rules! visit_by_from {
    ($($method:ident: $type:ty),*) => {$(
        #[inline(always)]
        fn $method<E>(self, value: $type) -> Result<(), E> {
            self.fill(value)
        }
    )*};
}

impl<'de> Visitor<'de> for Slot<'_> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_by_from! {
        visit_bool: bool, visit_char: char, visit_i64: i64, visit_i128: i128, visit_u64: u64,
        visit_u128: u128, visit_f32: f32, visit_f64: f64, visit_str: &str, visit_string: String
    }

    fn visit_bytes<E>(self, bytes: &[u8]) -> Result<(), E> {
        self.fill(Value::Bytes(bytes.into()))
    }

    #[inline]
    fn visit_unit<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_none<E>(self) -> Result<(), E> {
        Ok(())
    }

    fn visit_some<D: Deserializer<'de>>(self, content: D) -> Result<(), D::Error> {
        self.deserialize(content)
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<(), D::Error> {
        content.deserialize_any(self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<(), A::Error> {
        Kinded(self, Shape::Vector).visit_seq(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<(), A::Error> {
        let map = MapVisitor { checked: false }.visit_map(entries)?;
        match wrapped_number(&map) {
            Some(number) => self.fill(number),
            None => self.fill(map),
        }
    }

    #[inline(always)]
    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<(), A::Error> {
        let (variant, content) = data.variant()?;
        match variant {
            Variant::Ours(Marker::Atom(atom)) => content.tuple_variant(0, Kinded(self, atom)),
            Variant::Ours(Marker::Float) => {
                self.fill(Number(Repr::Literal(content.newtype_variant()?)))
            }
            Variant::Ours(Marker::Shape(Shape::Map)) => {
                self.fill(content.struct_variant(&[], MapVisitor { checked: true })?)
            }
            Variant::Ours(Marker::Shape(shape)) => content.tuple_variant(0, Kinded(self, shape)),
            Variant::Ours(_) => {
                self.fill(content.struct_variant(&[], TaggedVisitor::<Value>(PhantomData, []))?)
            }
            Variant::Foreign(tag) => {
                self.fill(Tagged::<Value>::new(tag, content.newtype_variant()?))
            }
        }
    }
}

/// The number that came as a map of one entry: from serde_json with `arbitrary_precision`, or from
/// our own deserializer by way of serde's buffer.
fn wrapped_number(map: &Map) -> Option<Value> {
    let [(Value::String(key), Value::String(digits))] = map.0.entries() else { return None };
    let is_wrapper =
        key == "$serde_json::private::Number" || key == Marker::Atom(Atom::BigInt).name();
    Some(match is_wrapper.then(|| json_number(digits))?? {
        Ok(Num::F64(value)) => value.into(),
        Ok(Num::U64(value)) => value.into(),
        Ok(Num::I64(value)) => value.into(),
        Ok(_) => Value::of_atom(Atom::BigInt, digits),
        Err(atom) => Value::of_atom(atom, digits),
    })
}

/// A slot for an atom or a sequence of a known kind.
struct Kinded<'a, K>(Slot<'a>, K);

impl Visitor<'_> for Kinded<'_, Atom> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.1.noun())
    }

    #[inline(always)]
    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.0.fill(Value::of_atom(self.1, text))
    }
}

impl<'de> Visitor<'de> for Kinded<'_, Shape> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        let mut items: Vec<Value> = Vec::new();
        while access.next_element_seed(Pushed(&mut items, |item| item))?.is_some() {}
        match self.1 {
            Shape::List => self.0.fill(Value::List(items)),
            Shape::Set => {
                let count = items.len();
                let set: Set = items.into_iter().collect();
                if set.len() == count { self.0.fill(set) } else { Err(made_equal()) }
            }
            _ => self.0.fill(Value::Vector(items)),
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
        while access.next_key_seed(Pushed(&mut entries, |(key, _)| key))?.is_some() {
            let Some((key, value)) = entries.last_mut() else { break };
            all_text &= matches!(key, Value::String(_) | Value::Keyword(_));
            access.next_value_seed(Slot(value))?;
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
