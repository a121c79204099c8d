//! serde's seven traits for collections that are being written.

use serde_core::ser::{self, Serialize};

use super::capture::capture;
use super::emitter::{Emitter, Open, Scalar};
use super::serializer::under_key;
use super::writer::Writer;
use crate::error::path::Step;
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Shape};

/// What stands around the content of a variant.
#[derive(Clone, Copy)]
pub(super) enum Wrapper {
    None,
    Entry(&'static str),
    Tag,
}

impl Wrapper {
    #[inline(always)]
    pub(super) fn close<W: Writer>(self, emitter: &mut Emitter<W>) -> Result<()> {
        match self {
            Self::None => return Ok(()),
            Self::Entry(_) => {
                emitter.writer.end_item();
                emitter.writer.close(Shape::Map, false)?;
            }
            Self::Tag => {}
        }
        emitter.ascend();
        Ok(())
    }

    #[cold]
    pub(super) fn locate(self, error: Error) -> Error {
        match self {
            Self::Entry(variant) => error.under(&Step::Key(variant.into())),
            _ => error,
        }
    }

    #[cold]
    fn locate_field(self, error: Error, name: &str) -> Error {
        self.locate(error.under(&Step::Key(name.into())))
    }

    #[cold]
    fn locate_item(self, error: Error, index: usize) -> Error {
        self.locate(error.under(&Step::Index(index)))
    }
}

pub(crate) struct Compound<'a, W> {
    pub(super) emitter: &'a mut Emitter<W>,
    pub(super) open: Open,
    pub(super) wrapper: Wrapper,
}

impl<W: Writer> Compound<'_, W> {
    #[inline(always)]
    pub(super) fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.emitter.item(&mut self.open);
        if let Err(error) = value.serialize(&mut *self.emitter) {
            return Err(self.wrapper.locate_item(error, self.open.count));
        }
        self.emitter.end_item(&mut self.open);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn field<T: Serialize + ?Sized>(
        &mut self,
        name: &'static str,
        value: &T,
    ) -> Result<()> {
        if let Err(error) =
            self.emitter.field(name).and_then(|()| value.serialize(&mut *self.emitter))
        {
            return Err(self.wrapper.locate_field(error, name));
        }
        self.open.count += 1;
        self.emitter.writer.end_item();
        Ok(())
    }

    #[inline(always)]
    pub(super) fn finish(&mut self) -> Result<()> {
        self.emitter.close(&self.open, &[])?;
        self.wrapper.close(self.emitter)
    }
}

/// Implements the six traits for sequences and structs, by `element`, `field` and `finish`.
macro_rules! compound_traits {
    (impl[$($generics:tt)*] $type:ty) => {
        compound_traits!([$($generics)*] $type: SerializeSeq serialize_element element);
        compound_traits!([$($generics)*] $type: SerializeTuple serialize_element element);
        compound_traits!([$($generics)*] $type: SerializeTupleStruct serialize_field element);
        compound_traits!([$($generics)*] $type: SerializeTupleVariant serialize_field element);
        compound_traits!([$($generics)*] $type: SerializeStruct serialize_field field name);
        compound_traits!([$($generics)*] $type: SerializeStructVariant serialize_field field name);
    };
    ([$($generics:tt)*] $type:ty: $trait:ident $method:ident $target:ident $($name:ident)?) => {
        impl<$($generics)*> ser::$trait for $type {
            type Ok = ();
            type Error = Error;

            // Inlined, a field's name is a constant, and so is the question of how to spell it.
            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Result<()> {
                self.$target($($name,)? value)
            }

            #[inline(always)]
            fn end(mut self) -> Result<()> {
                self.finish()
            }
        }
    };
}

#[cfg(feature = "std")]
pub(super) use compound_traits;

compound_traits!(impl[W: Writer] Compound<'_, W>);

pub(crate) enum Entries<'a, W> {
    Map(Compound<'a, W>),
    /// The one entry of `Tagged`, and the atom that its tag stands for, if it is built in.
    Tagged(&'a mut Emitter<W>, Option<Atom>),
}

impl<'a, W: Writer> Entries<'a, W> {
    #[inline]
    pub(super) fn finish(self) -> Result<&'a mut Emitter<W>> {
        match self {
            Self::Map(mut map) => map.finish().map(|()| map.emitter),
            Self::Tagged(emitter, _) => Ok(emitter),
        }
    }
}

impl<W: Writer> ser::SerializeMap for Entries<'_, W> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        match self {
            Self::Map(Compound { emitter, open, .. }) => {
                if let Some(written) = capture(key, None, |key| emitter.key(open, key))? {
                    return written;
                }
                emitter.begin_key(open)?;
                key.serialize(&mut **emitter)?;
                emitter.end_key(open);
                Ok(())
            }
            Self::Tagged(emitter, built_in) => {
                let tag = capture(key, None, |tag: Scalar<'_>| tag.spelling())?
                    .flatten()
                    .unwrap_or_default();
                *built_in =
                    [Atom::Inst, Atom::Uuid].into_iter().find(|atom| atom.tag() == Some(&tag));
                if built_in.is_some() { Ok(()) } else { emitter.tag(&tag) }
            }
        }
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        match self {
            Self::Map(Compound { emitter, open, .. }) => {
                value.serialize(&mut **emitter).map(|()| emitter.end_item(open))
            }
            Self::Tagged(emitter, Some(atom)) => emitter.marked_atom(*atom, value),
            Self::Tagged(emitter, None) => {
                value.serialize(&mut **emitter).map(|()| emitter.ascend())
            }
        }
    }

    #[inline]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        self.serialize_key(key)?;
        self.serialize_value(value).map_err(|error| under_key(error, key))
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.finish().map(drop)
    }
}
