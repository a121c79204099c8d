//! The `Deserializer` for map keys.
//!
//! A text key is deserialized as a string, or parsed as the number or boolean that the type asks
//! for. Any other key, which only edn has, is deserialized like a value.

use alloc::string::ToString;

use serde_core::de::{self, Error as _, Expected, Unexpected, Visitor};

use super::entries::{MapState, NextKey};
use super::fields::Fields;
use super::marker_protocol::{MarkedContent, may_want_kinds};
use super::scalar::{StrDeserializer, check_width, reject_pasted_quote, visit_number, wrong_atom};
use super::{Core, DynCore, FastPath, GrammarExt, Mark, Requested, Text, Token, walk};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker};
use crate::text::number::{self, Num};
use crate::text::seen::KeyClass;

pub(super) struct KeyDeserializer<'a, 'de, R> {
    pub(super) core: &'a mut Core<'de, R>,
    pub(super) map: &'a MapState,
    pub(super) next: NextKey<'de>,
}

impl<'a, 'de, R: FastPath<'de>> KeyDeserializer<'a, 'de, R> {
    #[inline(always)]
    fn string(self, text: Text<'de>) -> Result<StrDeserializer<'a, 'de>> {
        if R::CAPABILITIES.kinds && matches!(self.next, NextKey::Text(Atom::Symbol, _)) {
            reject_pasted_quote(self.core.reader.cursor().str(text))?;
        }
        Ok(self.core.str_deserializer(text))
    }
}

impl<'de> DynCore<'_, 'de> {
    /// Parses a text key as an integer, and records it as one, so that `"01"` repeats `"1"`.
    fn integer_key(
        &mut self,
        map: &MapState,
        text: Text<'de>,
        wide: bool,
        expected: &dyn Expected,
    ) -> Result<Num> {
        let (text, mark) = (self.reader.cursor().str(text), map.key_mark.offset());
        let value = Num::parse_integer(text)
            .ok_or_else(|| Error::invalid_type(Unexpected::Str(text), expected))?;
        if text.starts_with(['+', '-', '0']) {
            self.state.seen.replace(mark, KeyClass::Integer, value.to_string().as_bytes());
        } else {
            self.state.seen.reclassify(mark, KeyClass::Integer);
        }
        check_width(value, wide, expected)
    }

    fn float_key(&mut self, text: Text<'de>, single: bool, expected: &dyn Expected) -> Result<f64> {
        let text = self.reader.cursor().str(text);
        number::parse_float_or_word(text, single)
            .ok_or_else(|| Error::invalid_type(Unexpected::Str(text), expected))
    }

    fn bool_key(&mut self, text: Text<'de>, expected: &dyn Expected) -> Result<bool> {
        let text = self.reader.cursor().str(text);
        text.parse().map_err(|_| Error::invalid_type(Unexpected::Str(text), expected))
    }

    /// Deserializes a key that is not text as an identifier.
    ///
    /// A derived struct would take an integer for the index of a field, and would reject a
    /// collection. So it gets a string that matches none of its fields. A map under `flatten` has
    /// no fields, and gets an integer unchanged, as the inner `Err`.
    fn unnamed_key(&mut self, map: &MapState) -> Result<Result<Text<'de>, Num>> {
        match self.reader.next(Requested::Any)? {
            Token::Number(number @ (Num::U64(_) | Num::I64(_))) if map.fields.is_empty() => {
                return Ok(Err(number));
            }
            Token::Atom(atom, text) if map.fields.is_empty() || atom.is_key_text() => {
                return Ok(Ok(text));
            }
            _ => self.reader.go(map.key_mark),
        }
        let mut spelling = match walk::spelling(&mut self.reader, map.key_mark) {
            Some((spelling, _)) => spelling,
            None => "(a key that is not text)".into(),
        };
        while map.fields.contains(&spelling.as_str()) {
            spelling = format!("[{spelling}]");
        }
        walk::skip(&mut self.reader)?;
        self.reader.cursor().scratch = spelling;
        Ok(Ok(Text::Scratch))
    }

    fn send_key_span(&mut self, map: &MapState, visitor: &dyn Expected) {
        if map.key_mark != Mark::NOWHERE {
            let key = walk::key_at(&mut self.reader, &map.frame, map.key_mark);
            self.send_span(key.map(|(_, span)| span), visitor);
        }
    }
}

/// Defines each method by what it does with a text key. Any other key is forwarded to the core.
macro_rules! methods {
    ($($($method:ident($($argument:ident: $type:ty),*))+ => |$this:ident, $text:ident, $visitor:ident| $body:expr;)*) => {$(
        methods!(@each [$($method($($argument: $type),*))+] |$this, $text, $visitor| $body);
    )*};
    (@each [$($method:ident($($argument:ident: $type:ty),*))+] |$this:ident, $text:ident, $visitor:ident| $body:expr) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)* $visitor: V) -> Result<V::Value> {
            let $this = self;
            match $this.next {
                NextKey::Text(_, $text) => $body,
                _ if const { R::CAPABILITIES.kinds } => $this.core.$method($($argument,)* $visitor),
                _ => unreachable!("only edn has keys that are not text"),
            }
        }
    )+};
}

type TypeName = &'static str;

impl<'de, R: FastPath<'de>> de::Deserializer<'de> for KeyDeserializer<'_, 'de, R> {
    type Error = Error;

    methods! {
        deserialize_char() deserialize_str() deserialize_string()
            => |key, text, visitor| key.string(text).and_then(|text| text.deserialize_any(visitor));
        deserialize_any()
        deserialize_bytes() deserialize_byte_buf() deserialize_unit() deserialize_seq()
        deserialize_map() deserialize_ignored_any() deserialize_unit_struct(name: TypeName)
        deserialize_tuple(length: usize) deserialize_tuple_struct(name: TypeName, length: usize)
        deserialize_struct(name: TypeName, fields: Fields)
            => |key, text, visitor| key.core.str_deserializer(text).deserialize_any(visitor);
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64()
            => |key, text, visitor| visit_number(key.core.as_dyn().integer_key(key.map, text, false, &visitor)?, visitor);
        deserialize_u128() deserialize_i128()
            => |key, text, visitor| visit_number(key.core.as_dyn().integer_key(key.map, text, true, &visitor)?, visitor);
        deserialize_f32()
            => |key, text, visitor| key.core.as_dyn().float_key(text, true, &visitor).and_then(|it| visitor.visit_f32(it as f32));
        deserialize_f64()
            => |key, text, visitor| key.core.as_dyn().float_key(text, false, &visitor).and_then(|it| visitor.visit_f64(it));
        deserialize_bool()
            => |key, text, visitor| key.core.as_dyn().bool_key(text, &visitor).and_then(|it| visitor.visit_bool(it));
        deserialize_option() => |key, _text, visitor| visitor.visit_some(key);
        deserialize_enum(name: TypeName, variants: Fields) => |key, text, visitor| visitor.visit_enum(key.core.str_deserializer(text));
    }

    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.next {
            NextKey::Text(_, text) => text,
            _ if const { !R::CAPABILITIES.kinds } => {
                unreachable!("only edn has keys that are not text")
            }
            _ => match self.core.as_dyn().unnamed_key(self.map)? {
                Ok(text) => text,
                Err(Num::U64(value)) => return visitor.visit_u64(value),
                Err(Num::I64(value)) => return visitor.visit_i64(value),
                Err(_) => unreachable!("no other number is passed on"),
            },
        };
        self.core.str_deserializer(text).deserialize_any(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: TypeName,
        visitor: V,
    ) -> Result<V::Value> {
        let NextKey::Text(atom, text) = self.next else {
            return self.core.deserialize_newtype_struct(name, visitor);
        };
        let has_kinds = R::CAPABILITIES.kinds && self.core.reader.cursor().capabilities.kinds;
        match Marker::from_name(name) {
            Some(Marker::Spanned) => self.core.as_dyn().send_key_span(self.map, &visitor),
            _ if const { !may_want_kinds::<V>() } => {}
            Some(Marker::Value) if has_kinds && atom != Atom::String => {
                self.core.state.seen.reclassify(self.map.key_mark.offset(), KeyClass::Atom(atom));
                return visitor.visit_enum(MarkedContent(
                    Marker::Atom(atom),
                    self.core.str_deserializer(text),
                ));
            }
            Some(Marker::Value) => {
                return self.core.str_deserializer(text).deserialize_any(visitor);
            }
            Some(Marker::Atom(wanted)) if has_kinds && wanted != atom => {
                return Err(wrong_atom(atom, self.core.reader.cursor().str(text), &visitor));
            }
            Some(Marker::Atom(_)) => {
                return self.core.str_deserializer(text).deserialize_any(visitor);
            }
            _ => {}
        }
        visitor.visit_newtype_struct(self)
    }
}
