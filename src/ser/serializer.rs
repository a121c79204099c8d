//! The serde `Serializer`, which translates each of serde's methods into calls on a [`Sink`].

use core::any::type_name;

use serde_core::ser::{self, Serialize, SerializeMap, SerializeSeq};

use super::compound::{Compound, VariantCompound, VariantWrapper};
use super::sink::{CollectionState, KeyRole, Scalar, Sink};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::Num;
use crate::text::seen::Filter;

pub(crate) struct Serializer<'a, S: ?Sized>(pub(crate) &'a mut S);

impl<'a, S: Sink + ?Sized> Serializer<'a, S> {
    #[inline(always)]
    fn compound(self, open: CollectionState) -> Compound<'a, S> {
        Compound { sink: self.0, open, fields: Filter::default() }
    }

    #[inline(always)]
    fn open(self, shape: Shape, role: KeyRole, may_repeat: bool) -> Result<Compound<'a, S>> {
        let open = self.0.open(shape, role, may_repeat)?;
        Ok(self.compound(open))
    }
}

/// Returns the kind that a `char` is written as. Clojure has no characters above U+FFFF, so those
/// become strings.
pub(super) fn char_atom(c: char) -> Atom {
    if c <= '\u{FFFF}' { Atom::Char } else { Atom::String }
}

/// Returns `true` if `T` is a reference to a `HashSet` or a `BTreeSet`. serde serializes sets as
/// sequences, so only the type's name identifies them.
#[inline(always)]
fn is_set<T>() -> bool {
    type_name::<T>().starts_with("&std::collections::hash::set::HashSet<")
        || type_name::<T>().starts_with("&alloc::collections::btree::set::BTreeSet<")
}

/// Returns `true` if `T` is a reference to a `HashMap` or a `BTreeMap`, whose keys are distinct.
#[inline(always)]
fn is_map<T>() -> bool {
    type_name::<T>().starts_with("&std::collections::hash::map::HashMap<")
        || type_name::<T>().starts_with("&alloc::collections::btree::map::BTreeMap<")
}

/// Returns `true` if `T` is a reference to a string or an integer. Distinct values of these types
/// have distinct text, so they need no duplicate check.
#[inline(always)]
fn is_string_or_integer<T>() -> bool {
    matches!(
        type_name::<T>(),
        "&alloc::string::String"
            | "&&str"
            | "&alloc::boxed::Box<str>"
            | "&u8"
            | "&u16"
            | "&u32"
            | "&u64"
            | "&u128"
            | "&usize"
            | "&i8"
            | "&i16"
            | "&i32"
            | "&i64"
            | "&i128"
            | "&isize"
    )
}

macro_rules! scalars {
    ($($method:ident($($value:ident: $type:ty),*) => $step:ident($($argument:expr)?);)*) => {$(
        #[inline]
        fn $method(self, $($value: $type),*) -> Result<()> {
            self.0.$step($($argument)?)
        }
    )*};
}

type StaticStr = &'static str;

impl<'a, S: Sink + ?Sized> ser::Serializer for Serializer<'a, S> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a, S>;
    type SerializeTuple = Compound<'a, S>;
    type SerializeTupleStruct = Compound<'a, S>;
    type SerializeTupleVariant = VariantCompound<'a, S>;
    type SerializeMap = Compound<'a, S>;
    type SerializeStruct = Compound<'a, S>;
    type SerializeStructVariant = VariantCompound<'a, S>;

    scalars! {
        serialize_bool(value: bool) => bool(value);
        serialize_i8(value: i8) => i64(value.into());
        serialize_i16(value: i16) => i64(value.into());
        serialize_i32(value: i32) => i64(value.into());
        serialize_i64(value: i64) => i64(value);
        serialize_i128(value: i128) => scalar(Scalar::Number(Num::I128(value)));
        serialize_u8(value: u8) => u64(value.into());
        serialize_u16(value: u16) => u64(value.into());
        serialize_u32(value: u32) => u64(value.into());
        serialize_u64(value: u64) => u64(value);
        serialize_u128(value: u128) => scalar(Scalar::Number(Num::U128(value)));
        serialize_f32(value: f32) => scalar(Scalar::F32(value));
        serialize_f64(value: f64) => f64(value);
        serialize_char(c: char) => scalar(Scalar::Atom(char_atom(c), c.encode_utf8(&mut [0; 4])));
        serialize_str(text: &str) => str(text);
        serialize_bytes(bytes: &[u8]) => bytes(bytes);
        serialize_none() => none();
        serialize_unit() => scalar(Scalar::Null);
        serialize_unit_struct(_name: StaticStr) => scalar(Scalar::Null);
        serialize_unit_variant(_name: StaticStr, _index: u32, variant: StaticStr) => name(variant);
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.0.some();
        value.serialize(self)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: StaticStr,
        value: &T,
    ) -> Result<()> {
        let Some(marker) = Marker::from_name(name) else {
            // Keep this field: serde deserializes a missing field as `None`, but not as a newtype
            // that holds `None`.
            self.0.set_skippable(false);
            return value.serialize(self);
        };
        let before = self.0.apply_marker(marker);
        let result = value.serialize(Serializer(&mut *self.0));
        *self.0.hints() = before;
        result
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: StaticStr,
        _: u32,
        name: StaticStr,
        value: &T,
    ) -> Result<()> {
        let wrapper = VariantWrapper { name, open: self.0.open_variant(name)? };
        value.serialize(Serializer(&mut *self.0)).map_err(|error| wrapper.add_to_path(error))?;
        wrapper.close(self.0)
    }

    #[inline(always)]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'a, S>> {
        self.open(Shape::Vector, KeyRole::Data, false)
    }

    #[inline(always)]
    fn serialize_tuple(self, _: usize) -> Result<Compound<'a, S>> {
        self.open(Shape::Vector, KeyRole::Fields, false)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: StaticStr, _: usize) -> Result<Compound<'a, S>> {
        self.serialize_tuple(0)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        _: StaticStr,
        _: u32,
        name: StaticStr,
        _: usize,
    ) -> Result<VariantCompound<'a, S>> {
        let wrapper = VariantWrapper { name, open: self.0.open_variant(name)? };
        Ok(VariantCompound { content: self.serialize_tuple(0)?, wrapper })
    }

    /// serde serializes a struct with a flattened field as a map of unknown length.
    #[inline]
    fn serialize_map(self, length: Option<usize>) -> Result<Compound<'a, S>> {
        self.open(Shape::Map, if length.is_some() { KeyRole::Data } else { KeyRole::Fields }, true)
    }

    #[inline(always)]
    fn serialize_struct(self, name: StaticStr, _: usize) -> Result<Compound<'a, S>> {
        let open = self.0.open_struct(name)?;
        Ok(self.compound(open))
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        _: StaticStr,
        _: u32,
        name: StaticStr,
        length: usize,
    ) -> Result<VariantCompound<'a, S>> {
        let wrapper = VariantWrapper { name, open: self.0.open_variant(name)? };
        Ok(VariantCompound { content: self.serialize_struct(name, length)?, wrapper })
    }

    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        let mut seq = match is_set::<I>() {
            true => self.open(Shape::Set, KeyRole::Data, !is_string_or_integer::<I::Item>())?,
            false => self.serialize_seq(None)?,
        };
        for item in items {
            seq.serialize_element(&item)?;
        }
        SerializeSeq::end(seq)
    }

    #[inline(never)]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let mut map =
            self.open(Shape::Map, KeyRole::Data, !(is_map::<I>() && is_string_or_integer::<K>()))?;
        #[cfg(feature = "schemars-1")]
        let entries = map.least_key_first(entries);
        for (key, value) in entries {
            map.serialize_entry(&key, &value)?;
        }
        SerializeMap::end(map)
    }

    /// The crate's exact numbers serialize their nearest value to a human-readable serializer, and
    /// their digits to any other. This returns `false` while one is being written, to get the
    /// digits.
    #[inline]
    fn is_human_readable(&self) -> bool {
        !self.0.wants_digits()
    }
}
