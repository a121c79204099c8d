//! The serde `Serializer` for map keys.
//!
//! It handles a key in a single pass, because a transcoder's key can be serialized only once.

use serde_core::ser::{self, Serialize};

use super::compound::{Compound, VariantCompound};
use super::serializer::{Serializer, char_atom};
use super::sink::{CollectionState, Scalar, Sink};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker};
use crate::text::number::Num;

pub(super) struct KeySerializer<'a, S: ?Sized> {
    pub(super) sink: &'a mut S,
    pub(super) open: CollectionState,
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty),*) => $scalar:expr;)*) => {$(
        #[inline]
        fn $method(self, $($value: $type),*) -> Result<()> {
            self.sink.key(self.open, $scalar)
        }
    )*};
}

/// Defines the methods for keys that are not scalars. These are serialized like any value, to the
/// sink that [`Sink::compound_key`] returns.
macro_rules! compounds {
    ($($method:ident$([$($generics:tt)*])?($($value:ident: $type:ty),*) -> $result:ty;)*) => {$(
        fn $method$(<$($generics)*>)?(self, $($value: $type),*) -> Result<$result> {
            Serializer(self.sink.compound_key(self.open)?).$method($($value),*)
        }
    )*};
}

type StaticStr = &'static str;

impl<'a, S: Sink + ?Sized> ser::Serializer for KeySerializer<'a, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a, dyn Sink + 'a>;
    type SerializeTuple = Self::SerializeSeq;
    type SerializeTupleStruct = Self::SerializeSeq;
    type SerializeMap = Self::SerializeSeq;
    type SerializeStruct = Self::SerializeSeq;
    type SerializeTupleVariant = VariantCompound<'a, dyn Sink + 'a>;
    type SerializeStructVariant = Self::SerializeTupleVariant;

    scalars! {
        serialize_bool(value: bool) => Scalar::Bool(value);
        serialize_i8(value: i8) => Scalar::Number(Num::I64(value.into()));
        serialize_i16(value: i16) => Scalar::Number(Num::I64(value.into()));
        serialize_i32(value: i32) => Scalar::Number(Num::I64(value.into()));
        serialize_i64(value: i64) => Scalar::Number(Num::I64(value));
        serialize_i128(value: i128) => Scalar::Number(Num::I128(value));
        serialize_u8(value: u8) => Scalar::Number(Num::U64(value.into()));
        serialize_u16(value: u16) => Scalar::Number(Num::U64(value.into()));
        serialize_u32(value: u32) => Scalar::Number(Num::U64(value.into()));
        serialize_u64(value: u64) => Scalar::Number(Num::U64(value));
        serialize_u128(value: u128) => Scalar::Number(Num::U128(value));
        serialize_f32(value: f32) => Scalar::F32(value);
        serialize_f64(value: f64) => Scalar::Number(Num::F64(value));
        serialize_char(c: char) => Scalar::Atom(char_atom(c), c.encode_utf8(&mut [0; 4]));
        serialize_str(text: &str) => Scalar::Atom(Atom::String, text);
        serialize_none() => Scalar::Null;
        serialize_unit() => Scalar::Null;
        serialize_unit_struct(_name: StaticStr) => Scalar::Null;
        serialize_unit_variant(_name: StaticStr, _index: u32, variant: StaticStr) => Scalar::Name(variant);
    }

    compounds! {
        serialize_bytes(bytes: &[u8]) -> ();
        serialize_newtype_variant[T: Serialize + ?Sized](
            name: StaticStr, index: u32, variant: StaticStr, value: &T
        ) -> ();
        serialize_seq(length: Option<usize>) -> Self::SerializeSeq;
        serialize_tuple(length: usize) -> Self::SerializeSeq;
        serialize_tuple_struct(name: StaticStr, length: usize) -> Self::SerializeSeq;
        serialize_map(length: Option<usize>) -> Self::SerializeSeq;
        serialize_struct(name: StaticStr, length: usize) -> Self::SerializeSeq;
        serialize_tuple_variant(
            name: StaticStr, index: u32, variant: StaticStr, length: usize
        ) -> Self::SerializeTupleVariant;
        serialize_struct_variant(
            name: StaticStr, index: u32, variant: StaticStr, length: usize
        ) -> Self::SerializeTupleVariant;
        collect_seq[I: IntoIterator<Item: Serialize>](items: I) -> ();
        collect_map[K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>](entries: I) -> ();
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: StaticStr,
        value: &T,
    ) -> Result<()> {
        let Some(marker) = Marker::from_name(name) else { return value.serialize(self) };
        let before = self.sink.apply_marker(marker);
        let result = value.serialize(KeySerializer { sink: &mut *self.sink, open: self.open });
        *self.sink.hints() = before;
        result
    }

    fn is_human_readable(&self) -> bool {
        !self.sink.wants_digits()
    }
}
