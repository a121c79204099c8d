//! serde's thirty methods. Each tries the reader's quick path, then the general one.

use serde_core::de::{Deserializer, Expected, Visitor};

use super::entries::Pair;
use super::fields::Fields;
use super::items::StringBytes;
use super::key::Unnamed;
use super::scalar::{is_decimal_visitor, untyped_number, visit_bytes, visit_number};
use super::variant::tag_names;
use super::{Core, Frame, Reader, Text, Token, Want};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker, Shape};

impl<'de, R: Reader<'de>> Core<'de, R> {
    #[inline(never)]
    fn general_integer<V: Visitor<'de>>(&mut self, wide: bool, visitor: V) -> Result<V::Value> {
        visit_number(self.integer(wide, &visitor)?, visitor)
    }

    /// Steps over a tag that stands for the serde name `name`, if one is next. Its element is one
    /// level deeper, until [`Self::leave_tag`] is given the result.
    #[inline]
    fn enter_tag(&mut self, name: &str) -> Result<bool> {
        let may_be_tag = R::KINDS && matches!(self.reader.cursor().peek(), b'#' | 0);
        if may_be_tag { self.enter_any_tag(name) } else { Ok(false) }
    }

    #[cold]
    fn enter_any_tag(&mut self, name: &str) -> Result<bool> {
        let mark = self.reader.pos();
        match self.reader.next(Want::Any)? {
            Token::Tag(tag) if tag_names(self.reader.cursor().str(tag), name) => {
                self.reader.cursor().descend(mark).map_err(|error| self.unread(error, mark))?;
                return Ok(true);
            }
            _ => self.reader.cursor().pos = mark,
        }
        Ok(false)
    }

    #[inline(always)]
    fn leave_tag(&mut self, was_entered: bool) {
        self.reader.cursor().depth_left += usize::from(was_entered);
    }

    /// Opens a map: its mark, its frame, and whether a tag that names its type was entered.
    #[inline(never)]
    fn open_map(&mut self, name: &str, want: &dyn Expected) -> Result<(usize, Frame, bool)> {
        let outer = self.reader.pos();
        let has_tag = self.enter_tag(name)?;
        let mark = self.reader.pos();
        let error = match self.reader.next(Want::Map) {
            Ok(Token::Open(Shape::Map, frame)) => return Ok((mark, frame, has_tag)),
            Ok(token) => self.mismatch(token, outer, want),
            Err(error) => error,
        };
        self.leave_tag(has_tag);
        Err(error)
    }

    #[inline]
    fn map<V: Visitor<'de>>(&mut self, name: &str, fields: Fields, visitor: V) -> Result<V::Value> {
        let mark = self.reader.pos();
        let (mark, frame, has_tag) = match self.reader.quick_map() {
            Some(frame) => (mark, frame, false),
            None => self.open_map(name, &visitor)?,
        };
        let result = self.entries(mark, frame, fields, |entries| visitor.visit_map(entries));
        self.leave_tag(R::KINDS && has_tag);
        result
    }

    /// Opens a sequence, or gives back the token that is there instead.
    #[inline(always)]
    fn open_seq(&mut self) -> Result<Result<(Shape, Frame), Token<'de>>> {
        if let Some(frame) = self.reader.quick_seq() {
            return Ok(Ok((Shape::Vector, frame)));
        }
        Ok(match self.reader.next(Want::Seq)? {
            Token::Open(shape, frame) if shape != Shape::Map => Ok((shape, frame)),
            token => Err(token),
        })
    }

    #[cold]
    fn string_as_seq<V: Visitor<'de>>(
        &mut self,
        token: Token<'de>,
        mark: usize,
        visitor: V,
    ) -> Result<V::Value> {
        let bytes = match &token {
            Token::Atom(Atom::String, text) => self.reader.cursor().str(*text).as_bytes(),
            Token::Bytes(bytes) => bytes,
            _ => return Err(self.mismatch(token, mark, &visitor)),
        };
        visitor.visit_seq(StringBytes::new(bytes))
    }
}

macro_rules! integers {
    ($quick:ident, $visit:ident, $wide:literal: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.reader.$quick() {
                Some(value) => visitor.$visit(value),
                None => self.general_integer($wide, visitor),
            }
        }
    )*};
}

macro_rules! forward {
    ($target:ident: $($method:ident)*) => {$(
        #[inline]
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            self.$target(visitor)
        }
    )*};
}

impl<'de, R: Reader<'de>> Deserializer<'de> for &mut Core<'de, R> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.pos();
        let is_exact = is_decimal_visitor::<V>() || self.asked == Some(Atom::Decimal);
        match self.reader.next(if is_exact { Want::Digits } else { Want::Any })? {
            Token::Null => visitor.visit_unit(),
            Token::Bool(value) => visitor.visit_bool(value),
            Token::Atom(Atom::Decimal | Atom::BigInt, text) if is_exact => {
                self.lend(text).deserialize_any(visitor)
            }
            Token::Number(number) => self.visit_untyped(number, visitor),
            Token::Atom(atom, text) if atom.is_number() => {
                let number = untyped_number(atom, self.reader.cursor().str(text))?;
                self.visit_untyped(number, visitor)
            }
            Token::Atom(atom, text) => {
                let text = self.as_asked(atom, text);
                self.lend(text).deserialize_any(visitor)
            }
            Token::Bytes(bytes) => visit_bytes(bytes, visitor),
            Token::Open(Shape::Map, frame) => {
                self.entries(mark, frame, &[], |entries| visitor.visit_map(entries))
            }
            Token::Open(shape, frame) => {
                self.items(mark, (shape, frame), |items| visitor.visit_seq(items))
            }
            Token::Tag(tag) if R::KINDS => {
                self.tagged(mark, tag, |tagged| visitor.visit_map(tagged))
            }
            token @ Token::Tag(_) => Err(self.mismatch(token, mark, &visitor)),
        }
    }

    integers!(quick_u64, visit_u64, false: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    integers!(quick_i64, visit_i64, false: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);
    integers!(quick_i64, visit_i64, true: deserialize_u128 deserialize_i128);
    forward!(deserialize_str: deserialize_char deserialize_string);
    forward!(deserialize_bytes: deserialize_byte_buf);

    #[inline]
    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.reader.quick_bool() {
            Some(value) => value,
            None => self.boolean(&visitor)?,
        };
        visitor.visit_bool(value)
    }

    #[inline]
    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = self.float(Want::F32, &visitor)?;
        visitor.visit_f32(value as f32)
    }

    #[inline]
    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.reader.quick_f64() {
            Some(value) => value,
            None => self.float(Want::F64, &visitor)?,
        };
        visitor.visit_f64(value)
    }

    #[inline]
    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.reader.quick_str() {
            Some(text) => Text::Input(text),
            None => self.text(&visitor)?,
        };
        self.lend(text).deserialize_any(visitor)
    }

    /// A derived struct would take an integer for the index of a field, and refuse a collection.
    #[inline]
    fn deserialize_identifier<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match if R::KINDS { self.unnamed_key()? } else { None } {
            Some(Unnamed::Number(number)) => visit_number(number, visitor),
            Some(Unnamed::Spelt) => self.lend(Text::Scratch).deserialize_any(visitor),
            None => self.deserialize_str(visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.pos();
        match self.reader.next(Want::Bytes)? {
            Token::Bytes(bytes) => visit_bytes(bytes, visitor),
            Token::Atom(Atom::String, Text::Input(text)) => {
                visitor.visit_borrowed_bytes(text.as_bytes())
            }
            Token::Atom(Atom::String, Text::Scratch) => {
                visitor.visit_bytes(self.reader.cursor().scratch.as_bytes())
            }
            Token::Open(shape, frame) if shape != Shape::Map => {
                self.items(mark, (shape, frame), |items| visitor.visit_seq(items))
            }
            token => Err(self.mismatch(token, mark, &visitor)),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        if self.reader.take_none()? { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.unit(&visitor)?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        let has_tag = self.enter_tag(name)?;
        self.leave_tag(has_tag);
        self.deserialize_unit(visitor)
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        let has_tag = match Marker::from_name(name) {
            Some(marker) => return self.marked(marker, visitor),
            None => self.enter_tag(name)?,
        };
        let result = visitor.visit_newtype_struct(&mut *self);
        self.leave_tag(has_tag);
        result
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.pos();
        match self.open_seq()? {
            Ok(opened) => self.items(mark, opened, |items| visitor.visit_seq(items)),
            Err(token) if R::BYTE_STRINGS => self.string_as_seq(token, mark, visitor),
            Err(token) => Err(self.mismatch(token, mark, &visitor)),
        }
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        let mark = self.reader.pos();
        match self.open_seq()? {
            Ok(opened) => self.items(mark, opened, |items| visitor.visit_seq(items)),
            Err(Token::Open(_, frame))
                if R::KEYED_ITEMS && length == 2 && frame.closer == Frame::ONE_ENTRY =>
            {
                self.entries(mark, frame, &[], |entries| visitor.visit_seq(Pair(entries)))
            }
            Err(token) => Err(self.mismatch(token, mark, &visitor)),
        }
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        let has_tag = self.enter_tag(name)?;
        let result = self.deserialize_tuple(length, visitor);
        self.leave_tag(has_tag);
        result
    }

    #[inline]
    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.map("", &[], visitor)
    }

    #[inline]
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        fields: Fields,
        visitor: V,
    ) -> Result<V::Value> {
        // A struct with no fields is still no map, whose keys are data.
        self.map(name, if fields.is_empty() { &[""] } else { fields }, visitor)
    }

    fn deserialize_enum<V: Visitor<'de>>(
        self,
        _: &'static str,
        variants: Fields,
        visitor: V,
    ) -> Result<V::Value> {
        self.variant(variants, visitor)
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.pos();
        self.reader.skip().map_err(|error| self.unread(error, mark))?;
        visitor.visit_unit()
    }
}
