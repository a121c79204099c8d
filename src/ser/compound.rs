//! The implementations of serde's `SerializeSeq`, `SerializeMap`, `SerializeStruct` and related
//! traits.
//!
//! They also add the current key or index to the path of an error.

#![allow(private_bounds, reason = "users can hold these types, but never name them")]

use alloc::string::String;
use core::fmt;

use serde_core::ser::{self, Serialize};

use super::key_serializer::KeySerializer;
use super::serializer::Serializer;
use super::sink::{CollectionState, Route, Sink};
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, Result};
use crate::text::seen::Filter;

/// A sequence, a map or a struct that is being serialized. If `ROOT` is `true`, ending it also ends
/// the document.
pub struct Compound<'a, S: ?Sized, const ROOT: bool = false> {
    pub(super) sink: &'a mut S,
    pub(super) open: CollectionState,
    /// A filter of the field names so far. Only a name that it may contain is checked for being a
    /// duplicate.
    pub(super) fields: Filter,
}

impl<'a, S: Sink + ?Sized, const ROOT: bool> Compound<'a, S, ROOT> {
    #[cfg(feature = "std")]
    pub(crate) fn into_root(self) -> Compound<'a, S, true> {
        Compound { sink: self.sink, open: self.open, fields: self.fields }
    }

    #[cfg(feature = "schemars-1")]
    fn sink(&mut self) -> &mut S {
        self.sink
    }

    #[inline(always)]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.sink.item(self.open);
        if let Err(error) = value.serialize(Serializer(&mut *self.sink)) {
            return Err(prepend_index(error, self.open.count));
        }
        self.end_item()
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        if self.fields.insert(name.as_bytes()) {
            self.sink.check_field(name, self.open.count)?;
        }
        let error = match self.sink.field(self.open, name) {
            Ok(()) => match value.serialize(Serializer(&mut *self.sink)) {
                Ok(()) => return self.end_item(),
                Err(error) => error,
            },
            Err(error) => error,
        };
        Err(prepend_key(error, name))
    }

    #[inline(always)]
    fn end_item(&mut self) -> Result<()> {
        self.open.count += 1;
        self.sink.end_item(self.open)
    }

    #[inline(always)]
    fn close(&mut self, is_struct: bool) -> Result<()> {
        if is_struct { self.sink.close_struct(self.open) } else { self.sink.close(self.open) }
    }

    #[inline(always)]
    fn finish(mut self, is_struct: bool) -> Result<()> {
        self.close(is_struct)?;
        if ROOT { self.sink.end() } else { Ok(()) }
    }

    /// Adds `key` to the path of an error in its value.
    #[cold]
    fn prepend_map_key<K: Serialize + ?Sized>(&mut self, error: Error, key: &K) -> Error {
        match self.text_of_key(key).filter(|_| self.open.route != Route::Tag) {
            Some(key) => prepend_key(error, &key),
            None => error,
        }
    }

    /// Returns the text of a key that is a scalar, without writing it.
    fn text_of_key<K: Serialize + ?Sized>(&mut self, key: &K) -> Option<String> {
        let hints = *self.sink.hints();
        let open = self.sink.begin_key_capture();
        let captured_key = key.serialize(KeySerializer { sink: &mut *self.sink, open });
        *self.sink.hints() = hints;
        self.sink.end_key_capture().filter(|_| captured_key.is_ok())
    }

    /// Only the first entry of a map gets doc comments. If the map is to be sorted, this moves the
    /// entry that will end up first to the front.
    #[cfg(feature = "schemars-1")]
    pub(super) fn least_key_first<K: Serialize, V, I: IntoIterator<Item = (K, V)>>(
        &mut self,
        entries: I,
    ) -> impl Iterator<Item = (K, V)> + use<K, V, I, S, ROOT> {
        let (mut rest, mut all) = (entries.into_iter().fuse(), alloc::vec::Vec::new());
        let options = &self.sink.out().options;
        if options.sort_keys && options.doc_comments.is_some() {
            all.extend(&mut rest);
            let texts = all.iter().map(|(key, _)| self.text_of_key(key).unwrap_or_default());
            let ranks = texts.map(|text| (text.parse::<i128>().map_err(drop), text));
            if let Some((_, least)) = ranks.zip(0..).min() {
                all.swap(0, least);
            }
        }
        all.into_iter().chain(rest)
    }
}

#[cold]
pub(super) fn prepend_key(error: Error, name: &str) -> Error {
    prepend_step(error, &KeyStep::Key(name.into()))
}

#[cold]
fn prepend_index(error: Error, index: usize) -> Error {
    prepend_step(error, &KeyStep::Index(index))
}

/// Prepends `step` to the error's path, except for an I/O error, which is unrelated to the value
/// being written.
fn prepend_step(error: Error, step: &KeyStep) -> Error {
    if error.kind() == ErrorKind::Io { error } else { error.under(step) }
}

/// The single-entry map or edn tag that wraps the content of a variant.
#[derive(Clone, Copy)]
pub(super) struct VariantWrapper {
    pub(super) name: &'static str,
    pub(super) open: CollectionState,
}

impl VariantWrapper {
    /// Prepends the variant's name to the error's path, unless it is written as a tag.
    #[cold]
    pub(super) fn add_to_path(self, error: Error) -> Error {
        if self.open.route == Route::Tag { error } else { prepend_key(error, self.name) }
    }

    #[inline(always)]
    pub(super) fn close<S: Sink + ?Sized>(self, sink: &mut S) -> Result<()> {
        sink.end_item(self.open)?;
        sink.close(self.open)
    }
}

/// A tuple variant or a struct variant that is being serialized.
pub struct VariantCompound<'a, S: ?Sized, const ROOT: bool = false> {
    pub(super) content: Compound<'a, S, ROOT>,
    pub(super) wrapper: VariantWrapper,
}

impl<'a, S: Sink + ?Sized, const ROOT: bool> VariantCompound<'a, S, ROOT> {
    #[cfg(feature = "std")]
    pub(crate) fn into_root(self) -> VariantCompound<'a, S, true> {
        VariantCompound { content: self.content.into_root(), wrapper: self.wrapper }
    }

    #[cfg(feature = "schemars-1")]
    fn sink(&mut self) -> &mut S {
        self.content.sink
    }

    #[inline(always)]
    fn element<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        self.content.element(value).map_err(|error| self.wrapper.add_to_path(error))
    }

    #[inline(always)]
    fn field<T: Serialize + ?Sized>(&mut self, name: &'static str, value: &T) -> Result<()> {
        self.content.field(name, value).map_err(|error| self.wrapper.add_to_path(error))
    }

    #[inline]
    fn finish(mut self, is_struct: bool) -> Result<()> {
        self.content.close(is_struct)?;
        let sink = self.content.sink;
        self.wrapper.close(sink)?;
        if ROOT { sink.end() } else { Ok(()) }
    }
}

macro_rules! compound_traits {
    ($($type:ident: $trait:ident $method:ident $target:ident $($name:ident)?, $is_struct:literal;)*) => {$(
        impl<S: Sink + ?Sized, const ROOT: bool> ser::$trait for $type<'_, S, ROOT> {
            type Ok = ();
            type Error = Error;

            // Inlining makes the field's name a constant, so the check for whether it needs quoting
            // is done at compile time.
            #[inline(always)]
            fn $method<T: Serialize + ?Sized>(&mut self, $($name: &'static str,)? value: &T) -> Result<()> {
                self.$target($($name,)? value)
            }

            $(
                #[cfg(feature = "schemars-1")]
                fn skip_field(&mut self, $name: &'static str) -> Result<()> {
                    self.sink().skip_field($name);
                    Ok(())
                }
            )?

            #[inline(always)]
            fn end(self) -> Result<()> {
                self.finish($is_struct)
            }
        }
    )*};
}

compound_traits! {
    Compound: SerializeSeq serialize_element element, false;
    Compound: SerializeTuple serialize_element element, false;
    Compound: SerializeTupleStruct serialize_field element, false;
    Compound: SerializeStruct serialize_field field name, true;
    VariantCompound: SerializeTupleVariant serialize_field element, false;
    VariantCompound: SerializeStructVariant serialize_field field name, true;
}

impl<S: Sink + ?Sized, const ROOT: bool> ser::SerializeMap for Compound<'_, S, ROOT> {
    type Ok = ();
    type Error = Error;

    #[inline]
    fn serialize_key<T: Serialize + ?Sized>(&mut self, key: &T) -> Result<()> {
        self.sink.begin_key(self.open);
        key.serialize(KeySerializer { sink: &mut *self.sink, open: self.open })?;
        self.sink.end_key(self.open)
    }

    #[inline]
    fn serialize_value<T: Serialize + ?Sized>(&mut self, value: &T) -> Result<()> {
        value.serialize(Serializer(&mut *self.sink))?;
        self.end_item()
    }

    #[inline]
    fn serialize_entry<K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &mut self,
        key: &K,
        value: &V,
    ) -> Result<()> {
        self.serialize_key(key)?;
        // Under `flatten`, serde passes a field's name as a `str`, and a map's key by another reference.
        if core::any::type_name::<K>() == "str" {
            self.sink.set_skippable(true);
        }
        self.serialize_value(value).map_err(|error| self.prepend_map_key(error, key))
    }

    #[inline]
    fn end(self) -> Result<()> {
        self.finish(false)
    }
}

impl<S: ?Sized, const ROOT: bool> fmt::Debug for Compound<'_, S, ROOT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compound").finish_non_exhaustive()
    }
}

impl<S: ?Sized, const ROOT: bool> fmt::Debug for VariantCompound<'_, S, ROOT> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Variant").finish_non_exhaustive()
    }
}
