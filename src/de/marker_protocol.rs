//! Answering the private newtype names of `Value`, `Spanned` and edn's types.
//!
//! What serde's model cannot say is handed over as an enum variant whose index is a marker's code.

use alloc::string::String;
use core::fmt;
use core::ops::Range;

use serde_core::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde_core::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, Expected, IntoDeserializer,
    Unexpected, VariantAccess, Visitor,
};

use super::scalar::{StrDeserializer, visit_bytes, visit_number};
use super::{Core, DynCore, FastPath, GrammarExt, Token, Want, span_channel};
use crate::error::place::Position;
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::seen::Class;

/// A visitor that asks for any marker but `Spanned` must hold this, or a reference.
pub(crate) type WantsKinds = [usize; 0];

/// Whether `V` may be such a visitor, perhaps inside an adapter's. A name is known only at run time,
/// but the alignment of a type before, so this keeps the code for kinds out of a derived newtype,
/// whose visitor is empty, and out of `Spanned`.
pub(super) const fn may_want_kinds<V>() -> bool {
    align_of::<V>() >= align_of::<WantsKinds>()
}

/// A kind, and a deserializer of the content that has it.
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
    pub(crate) fn send_value_span(&mut self, visitor: &dyn Expected) {
        let mark = self.reader.mark();
        let span = self.reader.span(mark);
        self.send_span(span, visitor);
    }

    /// Tells the visitor of a `Spanned` where its value stands.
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
            Marker::Atom(wanted) => match self.reader.next(Want::Text)? {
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
        match self.reader.next(Want::Any)? {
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

    /// Reads any value. A map that is handed over by its marker has been checked for repeats.
    #[inline]
    fn with_kind<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        match self.reader.next(Want::Any)? {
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
                // As a key, `1N` is not `1`; but a wider integer is the same with or without `N`.
                if atom == Atom::BigInt && self.reader.cursor().str(text).parse::<i64>().is_ok() {
                    self.state.seen.reclassify(mark.offset(), Class::Atom(atom));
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

/// The variant that a visitor of kinds was given: a marker's code, or another format's name.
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
