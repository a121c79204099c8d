//! Sequences.

use core::cell::Cell;

use serde_core::de::{self, DeserializeSeed, Error as _, SeqAccess, Unexpected, Visitor};

use super::{Core, Frame, Reader, Repeat};
use crate::error::path::Step;
use crate::error::{Error, Result};
use crate::text::kind::Shape;

pub(super) struct Items<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    frame: Frame,
    is_set: bool,
    count: usize,
    /// The mark of the latest item.
    mark: usize,
}

impl<'de, R: Reader<'de>> Core<'de, R> {
    /// Hands the items of the sequence that opened at mark `start` to `visit`.
    #[inline(always)]
    pub(super) fn items<T>(
        &mut self,
        start: usize,
        (shape, frame): (Shape, Frame),
        visit: impl FnOnce(&mut Items<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        if let Err(error) = self.reader.cursor().descend(frame.open) {
            return Err(self.unread(error, start));
        }
        let is_set = R::KINDS && shape == Shape::Set;
        let base = is_set.then(|| self.seen.base());
        let mut items = Items { core: self, frame, is_set, count: 0, mark: usize::MAX };
        let mut result = visit(&mut items);
        if result.is_ok()
            && let Err(error) = items.finish()
        {
            result = Err(error);
        }
        self.reader.cursor().ascend();
        if let Some(base) = base {
            if let Some(marks) = self.seen.first_repeat(base) {
                let repeat = Repeat::elements(&mut self.reader, marks.into());
                result = Err(self.report(repeat));
            }
            self.seen.truncate(base);
        }
        if result.is_err() {
            self.reader.cursor().pos = start;
        }
        result
    }

    /// Returns to the mark of a value that has failed, so that a visitor which swallows the error
    /// is not left inside it.
    #[cold]
    pub(super) fn unread(&mut self, error: Error, mark: usize) -> Error {
        self.reader.cursor().pos = mark;
        error
    }

    /// Notes the next value, which must be unlike the others of its set or map.
    pub(super) fn note_identity(&mut self) -> Result<()> {
        self.identity.clear();
        if let Some(class) = self.reader.identify(&mut self.identity)? {
            self.seen.push_copy(class, &self.identity, self.reader.pos());
        }
        Ok(())
    }
}

impl<'de, R: Reader<'de>> Items<'_, 'de, R> {
    #[inline(always)]
    fn advance(&mut self) -> Result<bool> {
        if self.frame.closed {
            return Ok(false);
        }
        self.core.finish_value(self.mark)?;
        if !self.core.reader.next_item(&mut self.frame)? {
            self.frame.closed = true;
            return Ok(false);
        }
        self.mark = self.core.reader.pos();
        self.count += 1;
        if R::KINDS && self.is_set {
            self.core.note_identity().map_err(|error| self.locate(error))?;
        }
        Ok(true)
    }

    #[inline(always)]
    fn finish(&mut self) -> Result<()> {
        if self.advance()? { Err(self.too_long()) } else { Ok(()) }
    }

    #[cold]
    fn too_long(&mut self) -> Error {
        let taken = self.count - 1;
        loop {
            match self.advance() {
                Ok(true) => {}
                Ok(false) => {
                    return Error::invalid_length(
                        self.count,
                        &&*alloc::format!("a length of {taken}"),
                    );
                }
                Err(error) => return error,
            }
        }
    }

    #[cold]
    #[inline(never)]
    fn locate(&mut self, error: Error) -> Error {
        let error = self.core.locate(error, self.mark).under(&Step::Index(self.count - 1));
        self.core.remember(error)
    }
}

impl<'de, R: Reader<'de>> SeqAccess<'de> for Items<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.advance()? {
            return Ok(None);
        }
        match seed.deserialize(&mut *self.core) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.locate(error)),
        }
    }
}

/// A string's bytes as a sequence, for a plain `Vec<u8>` and for no other type of item.
pub(super) struct StringBytes<'a> {
    whole: &'a [u8],
    taken: usize,
    /// Whether a byte was asked of an empty string.
    is_wanted: Cell<bool>,
}

impl<'a> StringBytes<'a> {
    pub(super) fn new(whole: &'a [u8]) -> Self {
        Self { whole, taken: 0, is_wanted: Cell::new(false) }
    }

    fn refuse(&self) -> Error {
        let found =
            str::from_utf8(self.whole).map_or(Unexpected::Bytes(self.whole), Unexpected::Str);
        Error::invalid_type(found, &"a sequence")
    }
}

impl<'de> SeqAccess<'de> for StringBytes<'_> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        // An empty string has no byte to give, but must learn whether bytes are what is wanted.
        if self.taken >= self.whole.len().max(1) {
            return Ok(None);
        }
        let item = seed.deserialize(&*self);
        self.taken += 1;
        match item {
            _ if self.is_wanted.get() => Ok(None),
            Ok(_) if self.whole.is_empty() => Err(self.refuse()),
            item => item.map(Some),
        }
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.whole.len().saturating_sub(self.taken))
    }
}

impl<'de> de::Deserializer<'de> for &StringBytes<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(self.refuse())
    }

    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.whole.get(self.taken) {
            Some(&byte) => visitor.visit_u8(byte),
            None => {
                self.is_wanted.set(true);
                Err(self.refuse())
            }
        }
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
