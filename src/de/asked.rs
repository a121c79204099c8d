//! Reading through edn's `with` modules, which ask a kind of all the text inside a field.

use serde_core::de::value::MapAccessDeserializer;
use serde_core::de::{DeserializeSeed, Error as _, MapAccess, Visitor};

use super::marked::Marked;
use super::{Core, Reader, Text, Token, Want};
use crate::error::{Error, Result};
use crate::text::inst;
use crate::text::kind::{Atom, Marker, Shape};

impl<'de, R: Reader<'de>> Core<'de, R> {
    pub(super) fn asked<V: Visitor<'de>>(&mut self, atom: Atom, visitor: V) -> Result<V::Value> {
        let (outer, mark) = (self.asked.replace(atom), self.reader.pos());
        let is_short = |reader: &mut R| holds_short_instant(reader).unwrap_or(false);
        let result = if atom == Atom::Inst && self.reader.revisit(mark, is_short) {
            let tries = MapAccessDeserializer::new(Tries { core: self, mark, count: 0 });
            visitor.visit_enum(Marked(Marker::Asked(atom), tries))
        } else {
            visitor.visit_newtype_struct(&mut *self)
        };
        self.asked = outer;
        result
    }

    /// The text of an atom, completed if it is an instant and that was asked for.
    #[inline]
    pub(super) fn as_asked(&mut self, atom: Atom, text: Text<'de>) -> Text<'de> {
        let cursor = self.reader.cursor();
        if R::KINDS
            && (atom, self.asked) == (Atom::Inst, Some(Atom::Inst))
            && let Some(whole) = inst::completed(cursor.str(text))
        {
            cursor.scratch = whole;
            return Text::Scratch;
        }
        text
    }
}

/// Reads a value, and tells whether it holds an instant that is cut short.
fn holds_short_instant<'de>(reader: &mut impl Reader<'de>) -> Result<bool> {
    let (mark, mut holds) = (reader.pos(), false);
    let mut look = |reader: &mut _| holds_short_instant(reader).map(|found| holds |= found);
    match reader.next(Want::Any)? {
        Token::Atom(Atom::Inst, text) => {
            return Ok(inst::completed(reader.cursor().str(text)).is_some());
        }
        Token::Open(Shape::Map, frame) => reader.each_entry(frame, |reader, frame, key, _| {
            reader.pass_key(frame, &key).and_then(|()| look(reader))
        })?,
        Token::Open(_, frame) => reader.each_item(frame, look)?,
        Token::Tag(_) => reader.nested(mark, look)?,
        _ => {}
    }
    Ok(holds)
}

/// One value, as each key of a map in turn: with its instants completed, then as they are spelt,
/// which is how a date takes them, and then completed again, for the sake of the error.
struct Tries<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    mark: usize,
    count: usize,
}

impl<'de, R: Reader<'de>> MapAccess<'de> for Tries<'_, 'de, R> {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.count += 1;
        self.core.asked = (self.count != 2).then_some(Atom::Inst);
        self.core.reader.cursor().pos = self.mark;
        seed.deserialize(&mut *self.core).map(Some)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, _: S) -> Result<S::Value> {
        Err(Error::custom("a try has no value"))
    }
}
