//! Handling the private newtype names that `Value`, `Spanned` and edn's types use.
//!
//! serde's data model has no keywords, sets or tags. A type that wants them calls
//! `deserialize_newtype_struct` with the name of a [`Marker`], and is answered with an enum variant
//! whose index is the code of a marker.
//!
//! For example, `Value` asks for `$notations::Value`. At `:a`, its visitor gets `visit_enum` with
//! the code of `Marker::Atom(Atom::Keyword)` and the content `"a"`. Other crates' deserializers
//! ignore the name, and pass an ordinary value.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use serde_core::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde_core::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, Expected, IntoDeserializer,
    Unexpected, VariantAccess, Visitor,
};

use super::scalar::{StrDeserializer, visit_bytes, visit_number};
use super::{Core, DynCore, FastPath, GrammarExt, Requested, Token, span_channel};
use crate::error::place::Position;
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::seen::KeyClass;

/// A zero-sized field with the alignment of a pointer. A visitor that asks for any marker other
/// than `Spanned` must contain one, or a reference. See [`may_want_kinds`].
pub(crate) type WantsKinds = [usize; 0];

/// Returns `true` if `V` may be a visitor that asks for kinds, or an adapter's wrapper around one.
///
/// A newtype's name is known only at run time, but the alignment of its visitor is known at compile
/// time. Testing that keeps the code for kinds out of derived newtypes, whose visitors are empty,
/// and out of `Spanned`.
pub(super) const fn may_want_kinds<V>() -> bool {
    align_of::<V>() >= align_of::<WantsKinds>()
}

/// A marker and a deserializer for its content, presented as an enum variant.
pub(super) struct MarkedContent<D>(pub(super) Marker, pub(super) D);

impl<'de, D: Deserializer<'de, Error = Error>> EnumAccess<'de> for MarkedContent<D> {
    type Error = Error;
    type Variant = Self;

    #[inline]
    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, Self)> {
        Ok((seed.deserialize(IntoDeserializer::<Error>::into_deserializer(self.0.code()))?, self))
    }
}

impl<'de, D: Deserializer<'de, Error = Error>> VariantAccess<'de> for MarkedContent<D> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        Deserialize::deserialize(self.1)
    }

    #[inline]
    fn newtype_variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<S::Value> {
        seed.deserialize(self.1)
    }

    #[inline]
    fn tuple_variant<V: Visitor<'de>>(self, _: usize, visitor: V) -> Result<V::Value> {
        self.1.deserialize_any(visitor)
    }

    #[inline]
    fn struct_variant<V: Visitor<'de>>(self, _: &'static [&str], visitor: V) -> Result<V::Value> {
        self.1.deserialize_any(visitor)
    }
}

impl DynCore<'_, '_> {
    /// Sends the span of the next value to the visitor of a `Spanned`.
    pub(crate) fn send_value_span(&mut self, visitor: &dyn Expected) {
        let mark = self.reader.mark();
        let span = self.reader.span(mark);
        self.send_span(span, visitor);
    }

    /// Sends a span, with its line and column, to the visitor of a `Spanned`.
    pub(super) fn send_span(&mut self, span: Option<Range<usize>>, visitor: &dyn Expected) {
        #[cfg(feature = "aero")]
        let span = span.map(|span| {
            let import = self.reader.imports().and_then(|imports| imports.at(span.start));
            import.map_or(span, |import| import.anchor.clone())
        });
        let bytes = self.reader.cursor().bytes;
        if let Some(span) = span.filter(|span| span.end <= bytes.len()) {
            let Position { offset, line, column } =
                self.state.positions.position(bytes, self.state.origin, span.start);
            span_channel::send([offset, offset + span.len(), line, column], visitor);
        }
    }
}

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Deserializes the next value for a visitor that asked for the newtype name of `marker`.
    #[inline]
    pub(super) fn deserialize_marker<V: Visitor<'de>>(
        &mut self,
        marker: Marker,
        visitor: V,
    ) -> Result<V::Value> {
        let mark = self.reader.mark();
        match marker {
            Marker::Value => self.with_kind(visitor),
            _ if const { !R::CAPABILITIES.kinds } || !self.reader.cursor().capabilities.kinds => {
                visitor.visit_newtype_struct(self)
            }
            Marker::Atom(wanted) => match self.reader.next(Requested::Text)? {
                Token::Atom(atom, text) if atom == wanted => {
                    self.str_deserializer(text).deserialize_any(visitor)
                }
                token => Err(self.as_dyn().mismatch(token, mark, &visitor)),
            },
            Marker::Forced(atom) => self.with_forced_kind(atom, visitor),
            Marker::Tagged => self.tag_and_element(visitor),
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn tag_and_element<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Any)? {
            Token::Tag(tag) => self.tagged(mark, tag, |tagged| visitor.visit_map(tagged)),
            Token::Atom(atom @ (Atom::Inst | Atom::Uuid), text) => {
                let entry = (
                    StrDeserializer::Input(atom.tag().unwrap_or_default()),
                    self.str_deserializer(text),
                );
                visitor.visit_map(serde_core::de::value::MapDeserializer::new([entry].into_iter()))
            }
            token => Err(self.as_dyn().mismatch(token, mark, &visitor)),
        }
    }

    /// Deserializes any value along with its kind. A map that is passed with its marker is checked
    /// for repeated keys here, so the visitor need not check it.
    #[inline]
    fn with_kind<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Any)? {
            Token::Null => visitor.visit_unit(),
            Token::Bool(value) => visitor.visit_bool(value),
            Token::Number(number) => {
                match (self.state.options.keeps_digits || self.state.reports_warnings())
                    .then(|| self.as_dyn().digits_to_keep(number, mark))
                {
                    Some(Some(digits)) => visitor
                        .visit_enum(MarkedContent(Marker::Float, self.str_deserializer(digits))),
                    _ => visit_number(number, visitor),
                }
            }
            Token::Bytes(bytes) => visit_bytes(bytes, visitor),
            Token::Atom(Atom::String, text) => self.str_deserializer(text).deserialize_any(visitor),
            Token::Atom(atom, text) => {
                // As keys, `1N` and `1` differ. A wider integer is the same key with or without
                // `N`.
                if atom == Atom::BigInt && self.reader.cursor().str(text).parse::<i64>().is_ok() {
                    self.state.seen.reclassify(mark.offset(), KeyClass::Atom(atom));
                }
                visitor.visit_enum(MarkedContent(Marker::Atom(atom), self.str_deserializer(text)))
            }
            Token::Open(Shape::Map, frame) => self.opened_map(mark, frame, |entries| {
                let content = MapAccessDeserializer::new(entries);
                visitor.visit_enum(MarkedContent(Marker::Shape(Shape::Map), content))
            }),
            Token::Open(shape, frame) => self.opened_seq(mark, shape, frame, |items| {
                visitor.visit_enum(MarkedContent(
                    Marker::Shape(shape),
                    SeqAccessDeserializer::new(items),
                ))
            }),
            Token::Tag(tag) if const { R::CAPABILITIES.kinds } => {
                self.tagged(mark, tag, |tagged| {
                    visitor.visit_enum(MarkedContent(
                        Marker::Tagged,
                        MapAccessDeserializer::new(tagged),
                    ))
                })
            }
            token @ Token::Tag(_) => Err(self.as_dyn().mismatch(token, mark, &visitor)),
        }
    }
}

impl<'de> IntoDeserializer<'de, Error> for StrDeserializer<'_, 'de> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// The variant that a visitor of kinds receives: a marker from this crate's deserializer, or a name
/// from another crate's.
pub(crate) enum VariantId {
    Ours(Marker),
    Foreign(String),
}

impl<'de> Deserialize<'de> for VariantId {
    #[inline]
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct VariantIdVisitor;

        impl Visitor<'_> for VariantIdVisitor {
            type Value = VariantId;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("the name of a variant")
            }

            #[inline]
            fn visit_u64<E: de::Error>(self, code: u64) -> Result<VariantId, E> {
                let marker = Marker::from_code(code).map(VariantId::Ours);
                marker.ok_or_else(|| E::invalid_type(Unexpected::Unsigned(code), &self))
            }

            fn visit_str<E>(self, name: &str) -> Result<VariantId, E> {
                Ok(VariantId::Foreign(name.into()))
            }
        }

        deserializer.deserialize_identifier(VariantIdVisitor)
    }
}
