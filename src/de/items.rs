//! Deserializing sequences, tuples and sets, and byte strings as sequences of `u8`.

use alloc::borrow::ToOwned;
use core::cell::Cell;

use serde_core::de::{self, DeserializeSeed, Error as _, Expected, SeqAccess, Unexpected, Visitor};

use super::{Core, DynCore, FastPath, Frame, GrammarExt, Mark, Repeat, Requested, Text, Token};
use crate::error::path::KeyStep;
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Shape};
use crate::text::seen::StackBase;

/// The state of a sequence that is being deserialized.
#[derive(Default)]
pub(super) struct SeqState {
    frame: Frame,
    /// The mark of the sequence itself.
    start: Mark,
    /// The mark of its latest item.
    mark: Mark,
    count: usize,
    kind: SeqKind,
}

/// Where the items of a sequence come from.
#[derive(Clone, Copy, Default)]
enum SeqKind {
    #[default]
    Items,
    /// The elements of a set. They are pushed on the stack of seen keys, starting at this base.
    Set(StackBase),
    /// The bytes of a string, which are in `State::bytes`. The frame is already closed.
    String,
}

impl SeqState {
    /// Records an item at `mark` if there is one `more`, and otherwise that the closer has been
    /// passed.
    #[inline(always)]
    fn note(&mut self, more: bool, mark: Mark) {
        if more {
            (self.mark, self.count) = (mark, self.count + 1);
        } else {
            self.frame.closed = true;
        }
    }
}

/// The `SeqAccess` of an open sequence.
pub(super) struct ItemAccess<'a, 'de, R> {
    core: &'a mut Core<'de, R>,
    seq: &'a mut SeqState,
}

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Deserializes the next value as a sequence. Unlike a tuple, a sequence is seldom so short
    /// that inlining its opening and closing pays off.
    #[inline(always)]
    pub(super) fn seq<V: Visitor<'de>>(&mut self, visitor: V) -> Result<V::Value> {
        let seq = &mut SeqState::default();
        self.open_long_seq(seq, &visitor)?;
        match visitor.visit_seq(ItemAccess { core: self, seq }) {
            Ok(value) if seq.frame.closed && matches!(seq.kind, SeqKind::Items) => {
                self.reader.cursor().ascend();
                Ok(value)
            }
            Ok(value) => self.close_long_seq(seq).map(|()| value),
            Err(error) => Err(self.as_dyn().fail_seq(seq, error)),
        }
    }

    #[inline(never)]
    fn open_long_seq(&mut self, seq: &mut SeqState, expected: &dyn Expected) -> Result<()> {
        self.open_seq(seq, true, expected)
    }

    #[inline(never)]
    fn close_long_seq(&mut self, seq: &mut SeqState) -> Result<()> {
        self.close_seq(seq)
    }

    /// Opens the next value as a sequence. With `takes_bytes`, a string is accepted too if the
    /// format has byte strings.
    #[inline]
    pub(super) fn open_seq(
        &mut self,
        seq: &mut SeqState,
        takes_bytes: bool,
        expected: &dyn Expected,
    ) -> Result<()> {
        seq.start = self.reader.mark();
        if self.reader.cursor().depth_left > 0
            && let Some(frame) = self.reader.fast_seq()
        {
            seq.frame = frame;
            self.reader.cursor().depth_left -= 1;
            return Ok(());
        }
        self.as_dyn().open_any_seq(seq, takes_bytes, expected)
    }

    /// Passes the items of a sequence to `visit`. Its opener has already been parsed at `start`.
    #[inline]
    pub(super) fn opened_seq<T>(
        &mut self,
        start: Mark,
        shape: Shape,
        frame: Frame,
        visit: impl FnOnce(ItemAccess<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        if let Err(error) = self.reader.cursor().descend(frame.open) {
            return Err(self.as_dyn().rewind(error, start));
        }
        let kind =
            if shape == Shape::Set { SeqKind::Set(self.state.seen.base()) } else { SeqKind::Items };
        self.items(&mut SeqState { frame, start, kind, ..SeqState::default() }, visit)
    }

    /// Passes the items of an open sequence to `visit`, and closes the sequence.
    #[inline(always)]
    pub(super) fn items<T>(
        &mut self,
        seq: &mut SeqState,
        visit: impl FnOnce(ItemAccess<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        match visit(ItemAccess { core: self, seq }) {
            Ok(value) => self.close_seq(seq).map(|()| value),
            Err(error) => Err(self.as_dyn().fail_seq(seq, error)),
        }
    }

    #[inline(always)]
    fn close_seq(&mut self, seq: &mut SeqState) -> Result<()> {
        // A tuple's visitor stops after its last item, before the closer has been parsed.
        if !seq.frame.closed {
            match self.advance(seq) {
                Ok(false) => {}
                more => return Err(self.as_dyn().fail_unfinished_seq(seq, more)),
            }
        }
        match seq.kind {
            SeqKind::Items => {
                self.reader.cursor().ascend();
                Ok(())
            }
            _ => self.as_dyn().leave_seq(seq).map_or(Ok(()), Err),
        }
    }

    /// Moves to the next item and returns `true`, or past the closer and returns `false`.
    #[inline(always)]
    fn advance(&mut self, seq: &mut SeqState) -> Result<bool> {
        if !seq.frame.closed
            && self.reader.mark() != seq.mark
            && !(R::CAPABILITIES.kinds && matches!(seq.kind, SeqKind::Set(_)))
            && let Some(more) = self.reader.fast_item(&mut seq.frame)
        {
            seq.note(more, self.reader.mark());
            return Ok(more);
        }
        self.as_dyn().advance_any(seq)
    }
}

impl DynCore<'_, '_> {
    /// Calls [`SeenKeys::first_repeat`](crate::text::seen::SeenKeys::first_repeat), whose filter is a fast path.
    pub(super) fn first_repeat(&mut self, base: StackBase) -> Option<(usize, usize)> {
        match self.reader.cursor().has_fast_paths {
            true => self.state.seen.first_repeat(base),
            false => self.state.seen.repeats(base).first().copied(),
        }
    }

    fn advance_any(&mut self, seq: &mut SeqState) -> Result<bool> {
        if seq.frame.closed {
            return Ok(false);
        }
        self.finish_value(seq.mark)?;
        let more = self.reader.next_item(&mut seq.frame)?;
        seq.note(more, self.reader.mark());
        if more && matches!(seq.kind, SeqKind::Set(_)) {
            self.note_identity().map_err(|error| self.locate_item(seq, error))?;
        }
        Ok(more)
    }

    fn open_any_seq(
        &mut self,
        seq: &mut SeqState,
        takes_bytes: bool,
        expected: &dyn Expected,
    ) -> Result<()> {
        let takes_bytes = takes_bytes && self.reader.cursor().capabilities.byte_strings;
        let token = self.reader.next(Requested::Seq)?;
        let bytes = match &token {
            &Token::Open(shape, frame) if shape != Shape::Map => {
                seq.frame = frame;
                if shape == Shape::Set {
                    seq.kind = SeqKind::Set(self.state.seen.base());
                }
                return self
                    .reader
                    .cursor()
                    .descend(frame.open)
                    .map_err(|error| self.rewind(error, seq.start));
            }
            Token::Atom(Atom::String, Text::Input(text)) if takes_bytes => text.as_bytes(),
            Token::Atom(Atom::String, Text::Scratch) if takes_bytes => {
                self.reader.cursor().scratch.as_bytes()
            }
            Token::Bytes(bytes) if takes_bytes => bytes,
            _ => return Err(self.mismatch(token, seq.start, expected)),
        };
        bytes.clone_into(&mut self.state.bytes);
        (seq.kind, seq.frame.closed) = (SeqKind::String, true);
        Ok(())
    }

    /// Pushes the identity of the next value on the stack of seen keys, so that a repeat of it in
    /// its set or map is found.
    pub(super) fn note_identity(&mut self) -> Result<()> {
        self.state.bytes.clear();
        if let Some(class) = self.reader.identify(&mut self.state.bytes)? {
            self.state.seen.push_copy(class, &self.state.bytes, self.reader.mark().offset());
        }
        Ok(())
    }

    /// Leaves a sequence. Returns an error if it is a set with a repeated element.
    fn leave_seq(&mut self, seq: &SeqState) -> Option<Error> {
        if !matches!(seq.kind, SeqKind::String) {
            self.reader.cursor().ascend();
        }
        let SeqKind::Set(base) = seq.kind else { return None };
        let marks = self.first_repeat(base);
        self.state.seen.truncate(base);
        let repeat = Repeat::elements(&mut self.reader, <[_; 2]>::from(marks?).map(Mark::at));
        let error = self.report(repeat);
        Some(self.rewind(error, seq.start))
    }

    /// Returns the error for a sequence that has more items than its visitor took, or a syntax
    /// error after them. `more` is the result of the last step.
    #[cold]
    fn fail_unfinished_seq(&mut self, seq: &mut SeqState, mut more: Result<bool>) -> Error {
        let taken = seq.count.saturating_sub(1);
        while let Ok(true) = more {
            more = self.advance_any(seq);
        }
        let too_long = || Error::invalid_length(seq.count, &&*format!("a length of {taken}"));
        let error = more.err().unwrap_or_else(too_long);
        self.fail_seq(seq, error)
    }

    #[cold]
    fn fail_seq(&mut self, seq: &SeqState, error: Error) -> Error {
        let error = self.leave_seq(seq).unwrap_or(error);
        if matches!(seq.kind, SeqKind::String) { error } else { self.rewind(error, seq.start) }
    }

    #[cold]
    fn locate_item(&mut self, seq: &SeqState, error: Error) -> Error {
        let error = self.locate(error, seq.mark).under(&KeyStep::Index(seq.count - 1));
        self.remember(error)
    }
}

impl<'de, R: FastPath<'de>> SeqAccess<'de> for ItemAccess<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if !self.core.advance(self.seq)? {
            if const { R::CAPABILITIES.byte_strings } && matches!(self.seq.kind, SeqKind::String) {
                return next_byte(&self.core.state.bytes, &mut self.seq.count, seed);
            }
            return Ok(None);
        }
        match seed.deserialize(&mut *self.core) {
            Ok(value) => Ok(Some(value)),
            Err(error) => Err(self.core.as_dyn().locate_item(self.seq, error)),
        }
    }
}

/// Passes the next byte of a string to `seed`. `taken` counts the bytes that have been passed.
#[inline(never)]
fn next_byte<'de, S: DeserializeSeed<'de>>(
    string: &[u8],
    taken: &mut usize,
    seed: S,
) -> Result<Option<S::Value>> {
    // An empty string has no bytes, but it is a valid sequence only if the items are `u8`. So the
    // seed is called once to find out what it asks for.
    if *taken >= string.len().max(1) {
        return Ok(None);
    }
    let byte = ByteDeserializer {
        string,
        at: core::mem::replace(taken, *taken + 1),
        is_past_end: Cell::new(false),
    };
    match seed.deserialize(&byte) {
        _ if byte.is_past_end.get() => Ok(None),
        Ok(_) if string.is_empty() => Err(byte.type_error()),
        item => item.map(Some),
    }
}

/// Deserializes one byte of a string as a `u8`, and rejects every other type.
struct ByteDeserializer<'a> {
    string: &'a [u8],
    at: usize,
    /// Whether a `u8` was requested from an empty string.
    is_past_end: Cell<bool>,
}

impl ByteDeserializer<'_> {
    fn type_error(&self) -> Error {
        let found =
            str::from_utf8(self.string).map_or(Unexpected::Bytes(self.string), Unexpected::Str);
        Error::invalid_type(found, &"a sequence")
    }
}

impl<'de> de::Deserializer<'de> for &ByteDeserializer<'_> {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value> {
        Err(self.type_error())
    }

    fn deserialize_u8<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.is_past_end.set(self.string.is_empty());
        visitor.visit_u8(*self.string.get(self.at).ok_or_else(|| self.type_error())?)
    }

    serde_core::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}
