//! serde's `Serializer` methods, in terms of the emitter.

use alloc::format;

use serde_core::ser::{Serialize, SerializeMap, SerializeSeq, Serializer};

use super::capture::{capture, char_atom};
use super::compound::{Compound, Entries, Wrapper};
use super::emitter::{Emitter, KeyRole, Scalar};
use super::writer::Writer;
use crate::error::path::Step;
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::name::Rules;

impl<W: Writer> Emitter<W> {
    /// Writes `value`, which must be text, as an atom of that kind.
    pub(super) fn marked_atom<T: Serialize + ?Sized>(
        &mut self,
        atom: Atom,
        value: &T,
    ) -> Result<()> {
        let written = capture(value, Some(atom), |scalar| match scalar {
            Scalar::Atom(..) => Some(self.scalar(scalar)),
            Scalar::Null => Some(self.writer.none()),
            _ => None,
        });
        written?.flatten().unwrap_or_else(|| {
            Err(Error::unsupported(format!(
                "only a string can be written as an edn {}",
                atom.noun()
            )))
        })
    }

    /// Opens what stands around a variant's content: a tag, or a map of one entry.
    #[inline]
    fn wrap(&mut self, variant: &'static str) -> Result<Wrapper> {
        if W::KINDS && variant.contains('/') && Rules::Both.tag(variant) {
            return self.tag(variant).map(|()| Wrapper::Tag);
        }
        self.open(Shape::Map, KeyRole::Fields, false)?;
        self.field(variant)?;
        Ok(Wrapper::Entry(variant))
    }

    #[inline(always)]
    fn compound(&mut self, shape: Shape, note: bool, wrapper: Wrapper) -> Result<Compound<'_, W>> {
        let open = self.open(shape, KeyRole::Fields, note)?;
        Ok(Compound { emitter: self, open, wrapper })
    }

    #[inline(always)]
    fn seq(&mut self, is_set: bool) -> Result<Compound<'_, W>> {
        let (shape, note) = match self.marker {
            Some(Marker::Shape(shape)) if W::KINDS && shape != Shape::Map => {
                (shape, shape == Shape::Set)
            }
            _ if is_set => (Shape::Set, self.writer.out().options.sort_keys),
            _ => (Shape::Vector, false),
        };
        self.compound(shape, note, Wrapper::None)
    }

    #[inline]
    fn map(&mut self, role: KeyRole, may_repeat: bool) -> Result<Entries<'_, W>> {
        let (role, may_repeat) = match self.marker.take() {
            Some(Marker::Tagged) if W::KINDS => return Ok(Entries::Tagged(self, None)),
            Some(Marker::Shape(Shape::Map)) => (KeyRole::Data, true),
            _ => (role, may_repeat),
        };
        let note = may_repeat || self.writer.out().options.sort_keys;
        let open = self.open(Shape::Map, role, note)?;
        Ok(Entries::Map(Compound { emitter: self, open, wrapper: Wrapper::None }))
    }
}

/// Whether `T` is a reference to a `HashSet` or a `BTreeSet`, which serde passes as sequences.
#[inline(always)]
fn is_set<T>() -> bool {
    let name = core::any::type_name::<T>();
    name.starts_with("&std::collections::hash::set::HashSet<")
        || name.starts_with("&alloc::collections::btree::set::BTreeSet<")
}

macro_rules! integers {
    ($($method:ident: $type:ty),*) => {$(
        #[inline]
        fn $method(self, value: $type) -> Result<()> {
            self.integer(value);
            Ok(())
        }
    )*};
}

impl<'a, W: Writer> Serializer for &'a mut Emitter<W> {
    type Ok = ();
    type Error = Error;
    type SerializeSeq = Compound<'a, W>;
    type SerializeTuple = Compound<'a, W>;
    type SerializeTupleStruct = Compound<'a, W>;
    type SerializeTupleVariant = Compound<'a, W>;
    type SerializeMap = Entries<'a, W>;
    type SerializeStruct = Compound<'a, W>;
    type SerializeStructVariant = Compound<'a, W>;

    integers! {
        serialize_i8: i8, serialize_i16: i16, serialize_i32: i32, serialize_i64: i64,
        serialize_i128: i128, serialize_u8: u8, serialize_u16: u16, serialize_u32: u32,
        serialize_u64: u64, serialize_u128: u128
    }

    #[inline]
    fn serialize_bool(self, value: bool) -> Result<()> {
        self.writer.bool(value);
        Ok(())
    }

    #[inline]
    fn serialize_f32(self, value: f32) -> Result<()> {
        self.writer.float(value)
    }

    #[inline]
    fn serialize_f64(self, value: f64) -> Result<()> {
        self.writer.float(value)
    }

    fn serialize_char(self, c: char) -> Result<()> {
        self.scalar(Scalar::Atom(char_atom(c), c.encode_utf8(&mut [0; 4])))
    }

    #[inline]
    fn serialize_str(self, text: &str) -> Result<()> {
        self.writer.str(text)
    }

    fn serialize_bytes(self, bytes: &[u8]) -> Result<()> {
        self.bytes(bytes)
    }

    #[inline]
    fn serialize_none(self) -> Result<()> {
        self.writer.none()
    }

    #[inline]
    fn serialize_some<T: Serialize + ?Sized>(self, value: &T) -> Result<()> {
        self.writer.some();
        value.serialize(self)
    }

    #[inline]
    fn serialize_unit(self) -> Result<()> {
        self.writer.null()
    }

    fn serialize_unit_struct(self, _: &'static str) -> Result<()> {
        self.writer.null()
    }

    #[inline]
    fn serialize_unit_variant(self, _: &'static str, _: u32, variant: &'static str) -> Result<()> {
        self.name(variant)
    }

    #[inline]
    fn serialize_newtype_struct<T: Serialize + ?Sized>(
        self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        match Marker::from_name(name) {
            None => value.serialize(self),
            Some(Marker::Atom(atom)) => self.marked_atom(atom, value),
            marker => {
                self.marker = marker;
                let result = value.serialize(&mut *self);
                self.marker = None;
                result
            }
        }
    }

    fn serialize_newtype_variant<T: Serialize + ?Sized>(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        value: &T,
    ) -> Result<()> {
        let wrapper = self.wrap(variant)?;
        value.serialize(&mut *self).map_err(|error| wrapper.locate(error))?;
        wrapper.close(self)
    }

    #[inline]
    fn serialize_seq(self, _: Option<usize>) -> Result<Compound<'a, W>> {
        self.seq(false)
    }

    #[inline]
    fn serialize_tuple(self, _: usize) -> Result<Compound<'a, W>> {
        self.seq(false)
    }

    #[inline]
    fn serialize_tuple_struct(self, _: &'static str, _: usize) -> Result<Compound<'a, W>> {
        self.seq(false)
    }

    #[inline]
    fn serialize_tuple_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a, W>> {
        let wrapper = self.wrap(variant)?;
        self.compound(Shape::Vector, false, wrapper)
    }

    /// A map of unknown length is how serde opens a struct with a flattened field.
    #[inline]
    fn serialize_map(self, length: Option<usize>) -> Result<Entries<'a, W>> {
        self.map(if length.is_some() { KeyRole::Data } else { KeyRole::Fields }, length.is_none())
    }

    #[inline]
    fn serialize_struct(self, _: &'static str, _: usize) -> Result<Compound<'a, W>> {
        self.compound(Shape::Map, false, Wrapper::None)
    }

    #[inline]
    fn serialize_struct_variant(
        self,
        _: &'static str,
        _: u32,
        variant: &'static str,
        _: usize,
    ) -> Result<Compound<'a, W>> {
        let wrapper = self.wrap(variant)?;
        self.compound(Shape::Map, false, wrapper)
    }

    #[inline]
    fn collect_seq<I: IntoIterator<Item: Serialize>>(self, items: I) -> Result<()> {
        let mut seq = self.seq(is_set::<I>())?;
        items.into_iter().try_for_each(|item| seq.serialize_element(&item))?;
        SerializeSeq::end(seq)
    }

    #[inline]
    fn collect_map<K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>>(
        self,
        entries: I,
    ) -> Result<()> {
        let mut entries = entries.into_iter();
        let (least, most) = entries.size_hint();
        let mut map = self.map(KeyRole::Data, most != Some(least))?;
        entries.try_for_each(|(key, value)| map.serialize_entry(&key, &value))?;
        map.end()
    }
}

/// Adds `key` to the path of an error in its value.
#[cold]
pub(super) fn under_key<K: Serialize + ?Sized>(error: Error, key: &K) -> Error {
    match capture(key, None, |key| key.spelling()) {
        Ok(Some(Some(key))) => error.under(&Step::Key(key)),
        _ => error,
    }
}
