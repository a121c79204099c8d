//! Deserializing enums and tagged elements.
//!
//! A variant is written as a bare name, as a map of one entry, or as an edn tag.

use alloc::borrow::Cow;

use serde_core::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, Expected, MapAccess,
    Unexpected, VariantAccess, Visitor,
};

use super::entries::{EntryAccess, MapState};
use super::fields::Fields;
use super::scalar::StrDeserializer;
use super::{Core, DynCore, FastPath, GrammarExt, Mark, Requested, Text, Token};
use crate::error::{Error, Result};
use crate::text::kind::Shape;

/// Returns `true` if `tag`, or its part after the prefix, is the serde name `name`.
///
/// Clojure prints a record's tag as its class, such as `my.app.Person`. In that case only `Person`
/// is compared.
pub(crate) fn tag_names(tag: &str, name: &str) -> bool {
    tag == name
        || match (tag.split_once('/'), tag.rsplit_once('.')) {
            (Some((_, rest)), _) => rest == name,
            (None, Some((_, class))) => !class.is_empty() && name.rsplit('/').next() == Some(class),
            (None, None) => false,
        }
}

/// Returns the variant that best matches `tag`. An exact match is preferred, then a class name with
/// dots for slashes, then any match of [`tag_names`].
pub(crate) fn variant_of(tag: &str, variants: Fields) -> Option<&'static str> {
    let is_class = |name: &str| {
        name.bytes().map(|byte| if byte == b'/' { b'.' } else { byte }).eq(tag.bytes())
    };
    let tests: [&dyn Fn(&str) -> bool; 3] =
        [&|name| name == tag, &is_class, &|name| tag_names(tag, name)];
    tests.into_iter().find_map(|fits| variants.iter().copied().find(|name| fits(name)))
}

/// A tag whose element is being deserialized.
pub(super) struct OpenTag<'de> {
    name: Cow<'de, str>,
    /// The marks of the tag and of its element.
    start: Mark,
    element: Mark,
}

impl<'de> OpenTag<'de> {
    fn str_deserializer(&self) -> StrDeserializer<'_, 'de> {
        match &self.name {
            Cow::Borrowed(name) => StrDeserializer::Input(name),
            Cow::Owned(name) => StrDeserializer::Transient(name),
        }
    }
}

impl<'de> DynCore<'_, 'de> {
    /// If the next token is a tag that matches the serde name `name`, moves past it, enters one
    /// level of nesting and returns `true`.
    #[cold]
    pub(super) fn enter_tag(&mut self, name: &str) -> Result<bool> {
        let mark = self.reader.mark();
        if !self.reader.cursor().capabilities.kinds {
            return Ok(false);
        }
        match self.reader.next(Requested::Any)? {
            Token::Tag(tag) if tag_names(self.reader.cursor().str(tag), name) => {
                self.open_tag(mark, tag).map(|_| true)
            }
            _ => {
                self.reader.go(mark);
                Ok(false)
            }
        }
    }

    /// Enters one level of nesting for the element of the tag that was parsed at `start`.
    fn open_tag(&mut self, start: Mark, name: Text<'de>) -> Result<OpenTag<'de>> {
        self.reader.cursor().descend(start.offset()).map_err(|error| self.rewind(error, start))?;
        let name = match name {
            Text::Input(name) => Cow::Borrowed(name),
            Text::Scratch => Cow::Owned(self.reader.cursor().scratch.clone()),
        };
        Ok(OpenTag { name, start, element: self.reader.mark() })
    }

    fn close_tag(&mut self, tag: &OpenTag<'_>) -> Result<()> {
        self.reader.cursor().ascend();
        self.finish_value(tag.element).map_err(|error| self.rewind(error, tag.start))
    }
}

/// How a variant is written.
enum VariantSyntax<'de> {
    Name(Text<'de>),
    Entry(MapState),
    Tag(OpenTag<'de>),
}

impl<'de, R: FastPath<'de>> Core<'de, R> {
    #[inline]
    pub(super) fn variant<V: Visitor<'de>>(
        &mut self,
        variants: Fields,
        visitor: V,
    ) -> Result<V::Value> {
        // The syntax is borrowed in place, because moving it out of the `Result` is slower.
        match self.open_variant(variants, &visitor) {
            Ok(ref mut syntax) => {
                match visitor.visit_enum(EnumVariantAccess { core: self, syntax }) {
                    Ok(value) if matches!(syntax, VariantSyntax::Name(_)) => Ok(value),
                    Ok(value) => self.close_variant(syntax).map(|()| value),
                    Err(error) => Err(self.as_dyn().fail_variant(syntax, error)),
                }
            }
            Err(error) => Err(error),
        }
    }

    #[inline(never)]
    fn open_variant(
        &mut self,
        variants: Fields,
        expected: &dyn Expected,
    ) -> Result<VariantSyntax<'de>> {
        let mark = self.reader.mark();
        if let Some(name) = self.reader.fast_name() {
            return Ok(VariantSyntax::Name(Text::Input(name)));
        }
        // In a bracketed format, `fast_map` also accepts blank text and Djed's word `map`, which
        // must not be taken for maps here.
        let cursor = self.reader.cursor();
        let may_be_map = !(R::CAPABILITIES.bracketed && cursor.capabilities.bracketed);
        if cursor.depth_left > 0
            && let Some(frame) = self.reader.fast_map()
        {
            if may_be_map || !frame.closed && self.reader.cursor().peek() != b']' {
                self.reader.cursor().depth_left -= 1;
                return Ok(VariantSyntax::Entry(
                    self.new_map(mark, frame, &[]).with_fields(variants),
                ));
            }
            self.reader.go(mark);
        }
        self.open_any_variant(variants, expected)
    }

    #[inline(never)]
    fn open_any_variant(
        &mut self,
        variants: Fields,
        expected: &dyn Expected,
    ) -> Result<VariantSyntax<'de>> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Variant)? {
            Token::Atom(atom, text) if !atom.is_number() => Ok(VariantSyntax::Name(text)),
            Token::Open(Shape::Map, frame) => {
                self.enter_map(mark, frame, variants).map(VariantSyntax::Entry)
            }
            Token::Tag(tag) => {
                let name =
                    variant_of(self.reader.cursor().str(tag), variants).map_or(tag, Text::Input);
                self.as_dyn().open_tag(mark, name).map(VariantSyntax::Tag)
            }
            token => Err(self.as_dyn().mismatch(token, mark, expected)),
        }
    }

    #[inline(never)]
    fn close_variant(&mut self, syntax: &mut VariantSyntax<'de>) -> Result<()> {
        match syntax {
            VariantSyntax::Name(_) => Ok(()),
            VariantSyntax::Entry(map) => self.close_map(map),
            VariantSyntax::Tag(tag) => self.as_dyn().close_tag(tag),
        }
    }

    /// Passes the tag that was parsed at `start`, and its element, to `visit`.
    pub(super) fn tagged<T>(
        &mut self,
        start: Mark,
        name: Text<'de>,
        visit: impl FnOnce(TaggedAccess<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        let tag = &self.as_dyn().open_tag(start, name)?;
        match visit(TaggedAccess { core: self, tag, is_taken: false }) {
            Ok(value) => self.as_dyn().close_tag(tag).map(|()| value),
            Err(error) => Err(self.as_dyn().fail_tag(tag, error)),
        }
    }
}

impl<'de> DynCore<'_, 'de> {
    #[cold]
    fn fail_tag(&mut self, tag: &OpenTag<'_>, error: Error) -> Error {
        self.reader.cursor().ascend();
        self.rewind(error, tag.start)
    }

    #[cold]
    fn fail_variant(&mut self, syntax: &VariantSyntax<'_>, error: Error) -> Error {
        match syntax {
            VariantSyntax::Name(_) => error,
            VariantSyntax::Entry(map) => self.fail_map(map, error),
            VariantSyntax::Tag(tag) => self.fail_tag(tag, error),
        }
    }

    #[cold]
    fn locate_content(&mut self, syntax: &VariantSyntax<'_>, error: Error) -> Error {
        match syntax {
            VariantSyntax::Name(_) => error,
            VariantSyntax::Entry(map) => self.locate_value(map, error),
            VariantSyntax::Tag(tag) => self.locate(error, tag.element),
        }
    }
}

/// The `EnumAccess` for all three syntaxes. It is one type so that an enum's visitor is compiled
/// once.
struct EnumVariantAccess<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    syntax: &'a mut VariantSyntax<'de>,
}

impl<'de, R: FastPath<'de>> EnumVariantAccess<'_, 'de, R> {
    #[inline]
    fn has_content(&self) -> bool {
        !matches!(self.syntax, VariantSyntax::Name(_))
    }

    #[inline]
    fn content<T>(self, read: impl FnOnce(&mut Core<'de, R>) -> Result<T>) -> Result<T> {
        read(self.core).map_err(|error| self.core.as_dyn().locate_content(self.syntax, error))
    }
}

impl<'de, R: FastPath<'de>> EnumAccess<'de> for EnumVariantAccess<'_, 'de, R> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        let name = match self.syntax {
            VariantSyntax::Name(text) => self.core.str_deserializer(*text),
            VariantSyntax::Tag(tag) => tag.str_deserializer(),
            VariantSyntax::Entry(map) => {
                return match (EntryAccess { core: self.core, map }).next_key_seed(seed)? {
                    Some(variant) => Ok((variant, self)),
                    None => {
                        Err(Error::invalid_length(0, &"a map of one entry, named for the variant"))
                    }
                };
            }
        };
        Ok((seed.deserialize(name)?, self))
    }
}

impl<'de, R: FastPath<'de>> VariantAccess<'de> for EnumVariantAccess<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn unit_variant(self) -> Result<()> {
        if self.has_content() {
            self.content(|core| Deserialize::deserialize(core))
        } else {
            Ok(())
        }
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        match self.has_content() {
            true => self.content(|core| seed.deserialize(core)),
            false => NameOnly.newtype_variant_seed(seed),
        }
    }

    fn tuple_variant<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        match self.has_content() {
            true => self.content(|core| core.deserialize_tuple(length, visitor)),
            false => NameOnly.tuple_variant(length, visitor),
        }
    }

    fn struct_variant<V: Visitor<'de>>(self, fields: Fields, visitor: V) -> Result<V::Value> {
        match self.has_content() {
            true => self.content(|core| core.deserialize_struct("", fields, visitor)),
            false => NameOnly.struct_variant(fields, visitor),
        }
    }
}

/// The `VariantAccess` of a variant that is written as a bare name.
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

/// Presents a tag and its element as a map of one entry.
pub(super) struct TaggedAccess<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    tag: &'a OpenTag<'de>,
    is_taken: bool,
}

impl<'de, R: FastPath<'de>> MapAccess<'de> for TaggedAccess<'_, 'de, R> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let is_taken = core::mem::replace(&mut self.is_taken, true);
        (!is_taken).then(|| seed.deserialize(self.tag.str_deserializer())).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        let value = seed.deserialize(&mut *self.core);
        value.map_err(|error| self.core.as_dyn().locate(error, self.tag.element))
    }
}
