//! `Deserialize` for `Value`, `Map` and `Number`.
//!
//! Each value is built in place, where it will be stored. Returning it up through serde's layers
//! would take as long as parsing it.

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
use crate::de::VariantId;
use crate::text::kind::{Atom, Marker, Shape, json_number};
use crate::text::number::Num;

impl<'de> Deserialize<'de> for Value {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut value = Self::Null;
        InPlace(&mut value).deserialize(deserializer).map(|()| value)
    }
}

/// Deserializes any map. Under `#[serde(flatten)]`, it collects the entries that no field takes.
impl<'de> Deserialize<'de> for Map {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(MapVisitor { rejects_duplicates: false })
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

/// A seed and visitor that deserializes into an existing `Value`, which must be null.
struct InPlace<'a>(&'a mut Value);

impl InPlace<'_> {
    #[inline(always)]
    fn fill<E>(self, value: impl Into<Value>) -> Result<(), E> {
        // The old value is null and needs no drop, but the compiler cannot prove that.
        core::mem::forget(core::mem::replace(self.0, value.into()));
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for InPlace<'_> {
    type Value = ();

    #[inline]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_newtype_struct(Marker::Value.name(), self)
    }
}

/// A seed that pushes a default element, and deserializes into the `Value` that the function
/// selects in it. serde calls the seed only if there is another element, so none is pushed in vain.
struct PushSeed<'a, T>(&'a mut Vec<T>, fn(&mut T) -> &mut Value);

impl<'de, T: Default> DeserializeSeed<'de> for PushSeed<'_, T> {
    type Value = ();

    #[inline(always)]
    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let index = self.0.len();
        self.0.push(T::default());
        InPlace(self.1(&mut self.0[index])).deserialize(deserializer)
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

impl<'de> Visitor<'de> for InPlace<'_> {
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
        KindVisitor(self, Shape::Vector).visit_seq(items)
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<(), A::Error> {
        let map = MapVisitor { rejects_duplicates: false }.visit_map(entries)?;
        match wrapped_number(&map) {
            Some(number) => self.fill(number),
            None => self.fill(map),
        }
    }

    #[inline(always)]
    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<(), A::Error> {
        let (variant, content) = data.variant()?;
        match variant {
            VariantId::Ours(Marker::Atom(atom)) => {
                content.tuple_variant(0, KindVisitor(self, atom))
            }
            VariantId::Ours(Marker::Float) => {
                self.fill(Number(Repr::Literal(content.newtype_variant()?)))
            }
            VariantId::Ours(Marker::Shape(Shape::Map)) => {
                self.fill(content.struct_variant(&[], MapVisitor { rejects_duplicates: true })?)
            }
            VariantId::Ours(Marker::Shape(shape)) => {
                content.tuple_variant(0, KindVisitor(self, shape))
            }
            VariantId::Ours(_) => {
                self.fill(content.struct_variant(&[], TaggedVisitor::<Value>(PhantomData, []))?)
            }
            VariantId::Foreign(tag) => {
                self.fill(Tagged::<Value>::new(tag, content.newtype_variant()?))
            }
        }
    }
}

/// Returns the number that `map` encodes, if it is a one-entry wrapper. These come from serde_json
/// with `arbitrary_precision`, and from our own deserializer by way of serde's internal buffer.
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

/// Deserializes in place an atom or a sequence whose kind is already known.
struct KindVisitor<'a, K>(InPlace<'a>, K);

impl Visitor<'_> for KindVisitor<'_, Atom> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.1.noun())
    }

    #[inline(always)]
    fn visit_str<E>(self, text: &str) -> Result<(), E> {
        self.0.fill(Value::of_atom(self.1, text))
    }
}

impl<'de> Visitor<'de> for KindVisitor<'_, Shape> {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a sequence")
    }

    #[inline]
    fn visit_seq<A: SeqAccess<'de>>(self, mut access: A) -> Result<(), A::Error> {
        let mut items: Vec<Value> = Vec::new();
        while access.next_element_seed(PushSeed(&mut items, |item| item))?.is_some() {}
        match self.1 {
            Shape::List => self.0.fill(Value::List(items)),
            Shape::Set => {
                let count = items.len();
                let set: Set = items.into_iter().collect();
                if set.len() == count { self.0.fill(set) } else { Err(duplicate_error()) }
            }
            _ => self.0.fill(Value::Vector(items)),
        }
    }
}

struct MapVisitor {
    /// Whether the deserializer itself rejects duplicate keys in the text.
    rejects_duplicates: bool,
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
        while access.next_key_seed(PushSeed(&mut entries, |(key, _)| key))?.is_some() {
            let Some((key, value)) = entries.last_mut() else { break };
            all_text &= matches!(key, Value::String(_) | Value::Keyword(_));
            access.next_value_seed(InPlace(value))?;
        }
        if self.rejects_duplicates && all_text {
            return Ok(Map(Table::of_distinct(entries)));
        }
        let count = entries.len();
        let map: Map = entries.into_iter().collect();
        if self.rejects_duplicates && map.len() != count { Err(duplicate_error()) } else { Ok(map) }
    }
}

/// Returns the error for duplicates that a tag handler produced. The reader itself reports those
/// that are in the text.
#[cold]
fn duplicate_error<E: de::Error>() -> E {
    E::invalid_value(Unexpected::Other("keys or elements that turn out equal"), &"distinct ones")
}
