//! The implementation of serde's `Deserializer` trait.
//!
//! Most methods try the reader's inlined fast path first, and fall back to a method of
//! [`DynCore`](super::DynCore) that uses the full grammar.

use serde_core::de::{Deserializer, Expected, Visitor};

use super::decimal::UntypedNumber;
use super::entries::EntryAsPair;
use super::fields::Fields;
use super::items::SeqState;
use super::marker_protocol::may_want_kinds;
use super::scalar::{visit_bytes, visit_number};
use super::{Core, Cursor, FastPath, Frame, GrammarExt, KeyToken, Mark, Requested, Text, Token};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::Num;

impl<'de, R: FastPath<'de>> Core<'de, R> {
    #[inline(never)]
    fn general_integer<V: Visitor<'de>>(&mut self, wide: bool, visitor: V) -> Result<V::Value> {
        visit_number(self.as_dyn().integer(wide, &visitor)?, visitor)
    }

    /// Skips the next value. If the fast path gives up, the grammar starts again from the beginning
    /// of the value.
    #[inline(never)]
    pub(super) fn skip(&mut self) -> Result<()> {
        if self.state.warnings.unknown_key.is_some() {
            self.as_dyn().confirm_unknown_key();
        }
        let cursor = self.reader.cursor();
        let before = (cursor.pos, cursor.depth_left, cursor.expansion_left);
        R::HAS_FAST_PATHS.then(|| self.fast_skip()).flatten().map(Ok).unwrap_or_else(|| {
            let cursor = self.reader.cursor();
            (cursor.pos, cursor.depth_left, cursor.expansion_left) = before;
            self.as_dyn().ignore()
        })
    }

    /// Skips a well-formed value that contains no tag. Otherwise returns `None`, and may leave the
    /// cursor anywhere.
    #[inline(always)]
    fn fast_skip(&mut self) -> Option<()> {
        match self.reader.fast_token(Requested::Nothing) {
            Some(Token::Open(shape, frame)) => self.skip_inside(shape == Shape::Map, frame),
            Some(_) => Some(()),
            None => self.skip_other(),
        }
    }

    #[inline(never)]
    fn skip_other(&mut self) -> Option<()> {
        match self.reader.next(Requested::Nothing).ok()? {
            Token::Open(shape, frame) => self.skip_inside(shape == Shape::Map, frame),
            Token::Tag(_) => None,
            _ => Some(()),
        }
    }

    #[inline(never)]
    fn skip_inside(&mut self, is_map: bool, mut frame: Frame) -> Option<()> {
        let cursor = self.reader.cursor();
        cursor.depth_left = cursor.depth_left.checked_sub(1)?;
        while !frame.closed && self.skip_to_value(is_map, &mut frame)? {
            self.fast_skip()?;
        }
        self.reader.cursor().ascend();
        Some(())
    }

    /// Moves to a collection's next value and returns `true`, or past its closer and returns
    /// `false`.
    #[inline(always)]
    fn skip_to_value(&mut self, is_map: bool, frame: &mut Frame) -> Option<bool> {
        if !is_map {
            return self.reader.fast_item(frame).or_else(|| self.reader.next_item(frame).ok());
        }
        if self.reader.fast_named(frame).is_some() {
            return Some(true);
        }
        if self.reader.fast_close(frame) { Some(false) } else { self.skip_other_key(frame) }
    }

    #[inline(never)]
    fn skip_other_key(&mut self, frame: &mut Frame) -> Option<bool> {
        match self.reader.next_entry(frame).ok()?.then(|| self.reader.key(frame)) {
            None | Some(Ok(None)) => Some(false),
            Some(Ok(Some(KeyToken::Text { .. }))) => Some(true),
            _ => None,
        }
    }

    #[inline(never)]
    fn other_text(&mut self, expected: &dyn Expected) -> Result<Text<'de>> {
        self.reader.fast_escaped().map_or_else(|| self.as_dyn().text(expected), Ok)
    }

    /// Calls `read` on the next value. If the value has a tag that matches the serde name `name`,
    /// as `#app/Config` matches `Config`, the tag is skipped first.
    #[inline]
    fn past_tag<T>(&mut self, name: &str, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let may_be_tag = R::CAPABILITIES.kinds && matches!(self.reader.cursor().peek(), b'#' | 0);
        let has_tag = may_be_tag && self.as_dyn().enter_tag(name)?;
        let result = read(self);
        self.reader.cursor().depth_left += usize::from(has_tag);
        result
    }

    #[inline]
    fn map<V: Visitor<'de>>(&mut self, name: &str, fields: Fields, visitor: V) -> Result<V::Value> {
        // The state is borrowed in place, because moving it out of the `Result` is slower.
        match self.open_map(name, fields, &visitor) {
            Ok(ref mut map) => self.entries(map, |entries| visitor.visit_map(entries)),
            Err(error) => Err(error),
        }
    }
}

macro_rules! integers {
    ($fast:ident, $visit:ident, $wide:literal: $($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
            match self.reader.$fast() {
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

impl<'de, R: FastPath<'de>> Deserializer<'de> for &mut Core<'de, R> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        // In DJON an integer may come from a literal such as `1.00000000000000000001` or `1e-400`.
        let is_exact = |cursor: &Cursor<'_>| {
            !(R::CAPABILITIES.byte_strings && cursor.capabilities.byte_strings)
                || cursor.has_short_integer(mark)
        };
        let number = match self.reader.next(Requested::Any) {
            Ok(Token::Null) => return visitor.visit_unit(),
            Ok(Token::Bool(value)) => return visitor.visit_bool(value),
            Ok(Token::Number(number))
                if !matches!(number, Num::F64(_)) && is_exact(self.reader.cursor()) =>
            {
                number
            }
            Ok(Token::Atom(atom, mut text)) if !atom.is_number() => {
                if atom == Atom::Inst {
                    text = self.as_dyn().complete_forced_instant(atom, text);
                }
                return self.str_deserializer(text).deserialize_any(visitor);
            }
            Ok(Token::Bytes(bytes)) => return visit_bytes(bytes, visitor),
            Ok(Token::Open(Shape::Map, frame)) => {
                return self.opened_map(mark, frame, |entries| visitor.visit_map(entries));
            }
            Ok(Token::Open(shape, frame)) => {
                return self.opened_seq(mark, shape, frame, |items| visitor.visit_seq(items));
            }
            Ok(Token::Tag(tag)) if const { R::CAPABILITIES.kinds } => {
                return self.tagged(mark, tag, |tagged| visitor.visit_map(tagged));
            }
            token => match self.as_dyn().untyped(token, mark, &visitor)? {
                UntypedNumber::Number(number) => number,
                UntypedNumber::Digits(text) => {
                    return self.str_deserializer(text).deserialize_any(visitor);
                }
            },
        };
        self.state.wide_integers.visit(number, visitor)
    }

    integers!(fast_u64, visit_u64, false: deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);
    integers!(fast_i64, visit_i64, false: deserialize_i8 deserialize_i16 deserialize_i32 deserialize_i64);
    integers!(fast_i64, visit_i64, true: deserialize_u128 deserialize_i128);
    forward!(deserialize_str: deserialize_char deserialize_string deserialize_identifier);
    forward!(deserialize_bytes: deserialize_byte_buf);

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.reader.fast_bool() {
            Some(value) => value,
            None => self.as_dyn().boolean(&visitor)?,
        };
        visitor.visit_bool(value)
    }

    fn deserialize_f32<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.reader.fast_f32() {
            Some(value) => value,
            None => self.as_dyn().float(Requested::F32, &visitor)? as f32,
        };
        visitor.visit_f32(value)
    }

    fn deserialize_f64<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let value = match self.reader.fast_f64() {
            Some(value) => value,
            None => self.as_dyn().float(Requested::F64, &visitor)?,
        };
        visitor.visit_f64(value)
    }

    fn deserialize_str<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let text = match self.reader.fast_str() {
            Some(text) => Text::Input(text),
            None => self.other_text(&visitor)?,
        };
        self.str_deserializer(text).deserialize_any(visitor)
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        match self.reader.next(Requested::Bytes)? {
            Token::Bytes(bytes) => visit_bytes(bytes, visitor),
            Token::Atom(Atom::String, Text::Input(text)) => {
                visitor.visit_borrowed_bytes(text.as_bytes())
            }
            Token::Atom(Atom::String, Text::Scratch) => {
                visitor.visit_bytes(self.reader.cursor().scratch.as_bytes())
            }
            Token::Open(shape, frame) if shape != Shape::Map => {
                self.opened_seq(mark, shape, frame, |items| visitor.visit_seq(items))
            }
            token => Err(self.as_dyn().mismatch(token, mark, &visitor)),
        }
    }

    #[inline]
    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        let is_none = match self.reader.fast_none() {
            Some(is_none) => is_none,
            None => self.as_dyn().none()?,
        };
        if is_none {
            return visitor.visit_none();
        }
        self.state.optional = self.reader.mark();
        visitor.visit_some(self)
    }

    fn deserialize_unit<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.as_dyn().unit(&visitor)?;
        visitor.visit_unit()
    }

    fn deserialize_unit_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        self.past_tag(name, |core| core.deserialize_unit(visitor))
    }

    #[inline]
    fn deserialize_newtype_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match Marker::from_name(name) {
            Some(Marker::Spanned) => {
                self.as_dyn().send_value_span(&visitor);
                visitor.visit_newtype_struct(self)
            }
            Some(marker) if const { may_want_kinds::<V>() } => {
                self.deserialize_marker(marker, visitor)
            }
            _ => self.past_tag(name, |core| visitor.visit_newtype_struct(core)),
        }
    }

    #[inline]
    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.seq(visitor)
    }

    #[inline]
    fn deserialize_tuple<V: Visitor<'de>>(self, length: usize, visitor: V) -> Result<V::Value> {
        let mark = self.reader.mark();
        if const { R::CAPABILITIES.bracketed }
            && length == 2
            && mark == Mark::ROOT
            && let Some(frame) = self.as_dyn().open_lone_entry()
        {
            return self.opened_map(mark, frame, |entries| visitor.visit_seq(EntryAsPair(entries)));
        }
        let seq = &mut SeqState::default();
        self.open_seq(seq, false, &visitor)?;
        self.items(seq, |items| visitor.visit_seq(items))
    }

    #[inline]
    fn deserialize_tuple_struct<V: Visitor<'de>>(
        self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.past_tag(name, |core| core.deserialize_tuple(length, visitor))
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
        // An empty list would mean a map, whose keys are data. So a struct with no fields gets a
        // placeholder.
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
        self.skip().and_then(|()| visitor.visit_unit())
    }
}
