//! Enums: a name, a map of one entry, or an edn tag.

use alloc::borrow::Cow;

use serde_core::de::{
    DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, Unexpected, VariantAccess,
    Visitor,
};

use super::entries::Entries;
use super::fields::Fields;
use super::scalar::Lent;
use super::{Core, Reader, Text, Token, Want};
use crate::error::{Error, Result};
use crate::text::kind::Shape;

/// Whether `tag` stands for the serde name `name`: wholly, or in the part after its prefix. Clojure
/// prints a record's tag as its class, `my.app.Person`, and there only `Person` is compared.
pub(super) fn tag_names(tag: &str, name: &str) -> bool {
    tag == name
        || match (tag.split_once('/'), tag.rsplit_once('.')) {
            (Some((_, rest)), _) => rest == name,
            (None, Some((_, class))) => !class.is_empty() && name.rsplit('/').next() == Some(class),
            (None, None) => false,
        }
}

impl<'de, R: Reader<'de>> Core<'de, R> {
    pub(super) fn variant<V: Visitor<'de>>(
        &mut self,
        variants: Fields,
        visitor: V,
    ) -> Result<V::Value> {
        let mark = self.reader.pos();
        let token = match self.reader.quick_name() {
            Some(name) => Token::string(name),
            None => self.reader.next(Want::Variant)?,
        };
        match token {
            Token::Atom(atom, text) if !atom.is_number() => visitor.visit_enum(self.lend(text)),
            Token::Open(Shape::Map, frame) => {
                self.entries(mark, frame, variants, |entries| visitor.visit_enum(entries))
            }
            Token::Tag(tag) if R::KINDS => self.tagged(mark, tag, |mut tagged| {
                let tag = &*tagged.tag;
                let dotted = |name: &str| {
                    name.bytes().map(|byte| if byte == b'/' { b'.' } else { byte }).eq(tag.bytes())
                };
                let exact = variants
                    .iter()
                    .find(|name| **name == tag)
                    .or_else(|| variants.iter().find(|name| dotted(name)));
                if let Some(name) =
                    exact.or_else(|| variants.iter().find(|name| tag_names(tag, name)))
                {
                    tagged.tag = Cow::Borrowed(name);
                }
                visitor.visit_enum(tagged)
            }),
            token => Err(self.mismatch(token, mark, &visitor)),
        }
    }

    /// Hands the tag that was read at mark `start`, and its element, to `visit`.
    pub(super) fn tagged<T>(
        &mut self,
        start: usize,
        tag: Text<'de>,
        visit: impl FnOnce(Tagged<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        let tag = match tag {
            Text::Input(tag) => Cow::Borrowed(tag),
            Text::Scratch => Cow::Owned(self.reader.cursor().scratch.clone()),
        };
        let mark = self.reader.pos();
        let result = self.reader.cursor().descend(start).and_then(|()| {
            let result = visit(Tagged { core: self, tag, tag_taken: false });
            self.reader.cursor().ascend();
            result.and_then(|value| self.finish_value(mark).map(|()| value))
        });
        result.map_err(|error| self.unread(error, start))
    }
}

/// The content of a variant that was given as a bare name.
pub(super) struct NameOnly;

impl<'de> VariantAccess<'de> for NameOnly {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Ok(())
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, _: S) -> Result<S::Value> {
        Err(Error::invalid_type(Unexpected::UnitVariant, &"a variant with a value"))
    }

    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        Err(Error::invalid_type(Unexpected::UnitVariant, &visitor))
    }

    fn struct_variant<V: Visitor<'de>>(self, _: Fields, visitor: V) -> Result<V::Value> {
        Err(Error::invalid_type(Unexpected::UnitVariant, &visitor))
    }
}

/// Implements `VariantAccess` for a type whose `value` method reads the content.
macro_rules! variant_access {
    ($access:ty) => {
        #[allow(unused_mut, reason = "one of the two types is a reference")]
        impl<'de, R: Reader<'de>> VariantAccess<'de> for $access {
            type Error = Error;

            fn unit_variant(mut self) -> Result<()> {
                self.value(|core| serde_core::Deserialize::deserialize(core))
            }

            fn newtype_variant_seed<S: DeserializeSeed<'de>>(
                mut self,
                seed: S,
            ) -> Result<S::Value> {
                self.value(|core| seed.deserialize(core))
            }

            fn tuple_variant<V: Visitor<'de>>(
                mut self,
                length: usize,
                visitor: V,
            ) -> Result<V::Value> {
                self.value(|core| core.deserialize_tuple(length, visitor))
            }

            fn struct_variant<V: Visitor<'de>>(
                mut self,
                fields: Fields,
                visitor: V,
            ) -> Result<V::Value> {
                self.value(|core| core.deserialize_struct("", fields, visitor))
            }
        }
    };
}

variant_access!(&mut Entries<'_, 'de, R>);
variant_access!(Tagged<'_, 'de, R>);

impl<'de, R: Reader<'de>> EnumAccess<'de> for &mut Entries<'_, 'de, R> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        match self.next_key_seed(seed)? {
            Some(variant) => Ok((variant, self)),
            None => Err(Error::invalid_length(0, &"a map of one entry, named for the variant")),
        }
    }
}

/// A tag and its element: a variant, or a map of one entry.
pub(super) struct Tagged<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    tag: Cow<'de, str>,
    tag_taken: bool,
}

impl<'de, R: Reader<'de>> Tagged<'_, 'de, R> {
    pub(super) fn value<T>(
        &mut self,
        read: impl FnOnce(&mut Core<'de, R>) -> Result<T>,
    ) -> Result<T> {
        let mark = self.core.reader.pos();
        read(self.core).map_err(|error| self.core.locate(error, mark))
    }

    fn tag<S: DeserializeSeed<'de>>(&self, seed: S) -> Result<S::Value> {
        seed.deserialize(match &self.tag {
            Cow::Borrowed(tag) => Lent::Input(tag),
            Cow::Owned(tag) => Lent::Passing(tag),
        })
    }
}

impl<'de, R: Reader<'de>> EnumAccess<'de> for Tagged<'_, 'de, R> {
    type Error = Error;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((self.tag(seed)?, self))
    }
}

impl<'de, R: Reader<'de>> MapAccess<'de> for Tagged<'_, 'de, R> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let taken = core::mem::replace(&mut self.tag_taken, true);
        (!taken).then(|| self.tag(seed)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(|core| seed.deserialize(core))
    }
}
