//! Keys that are text, read as strings or as whatever that text spells, and other keys where a
//! field's name is asked for.

use alloc::string::ToString;

use serde_core::de::{self, DeserializeSeed, EnumAccess, Error as _, Unexpected, Visitor};

use super::entries::Entries;
use super::marked::Marked;
use super::scalar::{check_width, visit_number};
use super::variant::NameOnly;
use super::{Core, Reader, Text, Token, Want};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker};
use crate::text::number::{self, Num};
use crate::text::seen::Class;

/// A key that is not text, as it is given to a struct.
pub(super) enum Unnamed {
    /// For a map under `flatten`.
    Number(Num),
    /// Its text, which names no field, is in the scratch buffer.
    Spelt,
}

impl<'de, R: Reader<'de>> Core<'de, R> {
    /// Reads the next value if it is a key that is not text.
    #[inline(never)]
    pub(super) fn unnamed_key(&mut self) -> Result<Option<Unnamed>> {
        let mark = self.reader.pos();
        let Some((_, fields)) = self.value_key.filter(|(key, _)| *key == mark) else {
            return Ok(None);
        };
        let mut spelling = match self.reader.next(Want::Any)? {
            Token::Number(number @ (Num::U64(_) | Num::I64(_))) if fields.is_empty() => {
                return Ok(Some(Unnamed::Number(number)));
            }
            // These are text to any type that asks for text.
            Token::Atom(atom, _) if fields.is_empty() || atom.is_key_text() => {
                self.reader.cursor().pos = mark;
                return Ok(None);
            }
            _ => self.reader.spelling(mark),
        };
        while fields.contains(&spelling.as_str()) {
            spelling = alloc::format!("[{spelling}]");
        }
        self.reader.cursor().pos = mark;
        self.reader.skip()?;
        self.reader.cursor().scratch = spelling;
        Ok(Some(Unnamed::Spelt))
    }
}

pub(super) struct TextKey<'a, 'b, 'de, R> {
    pub(super) entries: &'a mut Entries<'b, 'de, R>,
    pub(super) atom: Atom,
    pub(super) text: Text<'de>,
}

impl<'de, R: Reader<'de>> TextKey<'_, '_, 'de, R> {
    fn str(&mut self) -> &str {
        self.entries.core.reader.cursor().str(self.text)
    }

    fn integer<V: Visitor<'de>>(mut self, wide: bool, visitor: V) -> Result<V::Value> {
        let Some(value) = Num::parse_integer(self.str()) else {
            return Err(Error::invalid_type(Unexpected::Str(self.str()), &visitor));
        };
        let (mark, core) = (self.entries.key_mark, &mut *self.entries.core);
        if core.reader.cursor().str(self.text).starts_with(['+', '-', '0']) {
            core.seen.replace(mark, Class::Integer, value.to_string().as_bytes());
        } else {
            core.seen.reclassify(mark, Class::Integer);
        }
        visit_number(check_width(value, wide, &visitor)?, visitor)
    }

    fn float<V: Visitor<'de>>(mut self, single: bool, visitor: V) -> Result<V::Value> {
        let text = self.str();
        match number::parse_float_or_word(text, single) {
            Some(value) if single => visitor.visit_f32(value as f32),
            Some(value) => visitor.visit_f64(value),
            None => Err(Error::invalid_type(Unexpected::Str(text), &visitor)),
        }
    }
}

macro_rules! numbers {
    ($($method:ident => $read:ident($flag:literal)),*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$read($flag, visitor)
        }
    )*};
}

impl<'de, R: Reader<'de>> de::Deserializer<'de> for TextKey<'_, '_, 'de, R> {
    type Error = Error;

    #[inline(always)]
    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.text {
            Text::Input(text) => visitor.visit_borrowed_str(text),
            Text::Scratch => visitor.visit_str(self.str()),
        }
    }

    numbers! {
        deserialize_u8 => integer(false), deserialize_u16 => integer(false),
        deserialize_u32 => integer(false), deserialize_u64 => integer(false),
        deserialize_i8 => integer(false), deserialize_i16 => integer(false),
        deserialize_i32 => integer(false), deserialize_i64 => integer(false),
        deserialize_u128 => integer(true), deserialize_i128 => integer(true),
        deserialize_f32 => float(true), deserialize_f64 => float(false)
    }

    fn deserialize_bool<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.str() {
            "true" => visitor.visit_bool(true),
            "false" => visitor.visit_bool(false),
            other => Err(Error::invalid_type(Unexpected::Str(other), &visitor)),
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        visitor.visit_some(self)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        let (mark, frame, atom) = (self.entries.key_mark, self.entries.frame, self.atom);
        match Marker::from_name(name) {
            Some(Marker::Value) if atom == Atom::String => self.deserialize_any(visitor),
            Some(Marker::Value) => {
                self.entries.core.seen.reclassify(mark, Class::Atom(atom));
                visitor.visit_enum(Marked(Marker::Atom(atom), self))
            }
            Some(Marker::Atom(wanted)) if R::KINDS && wanted != atom => {
                Err(super::scalar::wrong_atom(atom, self.str(), &visitor))
            }
            Some(Marker::Spanned) => {
                let core = &mut *self.entries.core;
                let span = core.reader.key_at(&frame, mark).map(|(_, span)| span);
                core.tell_place(span, &visitor);
                visitor.visit_newtype_struct(self)
            }
            _ => visitor.visit_newtype_struct(self),
        }
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value> {
        visitor.visit_enum(self)
    }

    serde_core::forward_to_deserialize_any! {
        char str string bytes byte_buf unit unit_struct seq tuple tuple_struct map struct identifier
        ignored_any
    }
}

impl<'de, R: Reader<'de>> EnumAccess<'de> for TextKey<'_, '_, 'de, R> {
    type Error = Error;
    type Variant = NameOnly;

    fn variant_seed<S: DeserializeSeed<'de>>(self, seed: S) -> Result<(S::Value, NameOnly)> {
        Ok((seed.deserialize(self)?, NameOnly))
    }
}
