//! A serializer that only finds out whether a value is a scalar, and which. It serves map keys and
//! the content of marked atoms.

use core::fmt;

use serde_core::ser::{self, Impossible, Serialize};

use super::emitter::Scalar;
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker};
use crate::text::number::Num;

/// Gives `value` to `take` if it is a scalar. With an `atom`, a string is taken to be of that kind,
/// and `Some` is looked through.
#[inline]
pub(super) fn capture<T: Serialize + ?Sized, O>(
    value: &T,
    atom: Option<Atom>,
    take: impl FnOnce(Scalar<'_>) -> O,
) -> Result<Option<O>> {
    match value.serialize(Capture { atom, take }) {
        Ok(taken) => Ok(Some(taken)),
        Err(Refusal(None)) => Ok(None),
        Err(Refusal(Some(error))) => Err(error),
    }
}

struct Capture<F> {
    atom: Option<Atom>,
    take: F,
}

/// The value's own error, or else the news that it is no scalar.
#[derive(Debug)]
struct Refusal(Option<Error>);

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.0.as_ref().map_or("not a scalar", Error::message))
    }
}

impl core::error::Error for Refusal {}

impl ser::Error for Refusal {
    fn custom<T: fmt::Display>(message: T) -> Self {
        Self(Some(ser::Error::custom(message)))
    }
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty),*) => $scalar:expr;)*) => {$(
        #[inline]
        fn $method(self, $($value: $type),*) -> Result<O, Refusal> {
            Ok((self.take)($scalar))
        }
    )*};
}

macro_rules! compounds {
    ($($method:ident($($type:ty),*) -> $state:ident;)*) => {$(
        type $state = Impossible<O, Refusal>;

        fn $method(self, $(_: $type),*) -> Result<Self::$state, Refusal> {
            Err(Refusal(None))
        }
    )*};
}

impl<O, F: FnOnce(Scalar<'_>) -> O> ser::Serializer for Capture<F> {
    type Ok = O;
    type Error = Refusal;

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
        serialize_none() => Scalar::Null;
        serialize_unit() => Scalar::Null;
        serialize_unit_struct(_name: &'static str) => Scalar::Null;
        serialize_unit_variant(_name: &'static str, _index: u32, variant: &'static str) => Scalar::Name(variant);
    }

    compounds! {
        serialize_seq(Option<usize>) -> SerializeSeq;
        serialize_tuple(usize) -> SerializeTuple;
        serialize_tuple_struct(&'static str, usize) -> SerializeTupleStruct;
        serialize_tuple_variant(&'static str, u32, &'static str, usize) -> SerializeTupleVariant;
        serialize_map(Option<usize>) -> SerializeMap;
        serialize_struct(&'static str, usize) -> SerializeStruct;
        serialize_struct_variant(&'static str, u32, &'static str, usize) -> SerializeStructVariant;
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<O, Refusal> {
        Ok((self.take)(Scalar::Atom(self.atom.unwrap_or(Atom::String), text)))
    }

    fn serialize_char(self, c: char) -> Result<O, Refusal> {
        let atom = self.atom.unwrap_or(char_atom(c));
        Ok((self.take)(Scalar::Atom(atom, c.encode_utf8(&mut [0; 4]))))
    }

    fn serialize_bytes(self, _: &[u8]) -> Result<O, Refusal> {
        Err(Refusal(None))
    }

    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<O, Refusal> {
        if self.atom.is_some() { value.serialize(self) } else { Err(Refusal(None)) }
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<O, Refusal> {
        match Marker::from_name(name) {
            Some(Marker::Atom(atom)) => value.serialize(Self { atom: Some(atom), ..self }),
            _ => value.serialize(self),
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        _: &'static str,
        _: &T,
    ) -> Result<O, Refusal> {
        Err(Refusal(None))
    }

    /// An exact number gives other text formats its nearest value, and its digits to the rest.
    fn is_human_readable(&self) -> bool {
        !self.atom.is_some_and(Atom::is_number)
    }
}

/// The kind that a Rust `char` is written as. Clojure has no characters above U+FFFF.
pub(super) fn char_atom(c: char) -> Atom {
    if c <= '\u{FFFF}' { Atom::Char } else { Atom::String }
}
