//! Deserializing maps and structs. Their errors are built in [`map_errors`](super::map_errors).
//!
//! A struct's keys usually come in the order of its fields. So the next key is guessed to be the
//! next field, and checked with one comparison. Only if the guess fails is the key scanned.
//!
//! Repeated keys must be found too. A field that comes in order cannot be a repeat, and needs no
//! record. Other keys go on the stack of seen keys, which is searched when the map closes. With the
//! fields `a`, `b`, `c` and `d`:
//!
//! ```text
//! key  found by  upcoming  left_out  stack
//! a    guess     b c d
//! c    scan      d         b
//! x    scan      d         b         x        not a field
//! b    scan                          x a c b  out of order, so tracking stops
//! ```

use serde_core::de::{DeserializeSeed, Expected, MapAccess, SeqAccess};

use super::fields::{Fields, are_guessable};
use super::key::KeyDeserializer;
use super::{
    Core, DynCore, FastPath, Frame, GrammarExt, KeyToken, Mark, Requested, State, Text, Token,
};
use crate::error::{Error, Result};
use crate::text::kind::{Atom, Shape};
use crate::text::scan::{same, unlikely};
use crate::text::seen::{Filter, KeyClass, StackBase};

/// The class of every text key. `:a` and `"a"` are the same key, unless the type asks for edn's
/// kinds.
const TEXT: KeyClass = KeyClass::Atom(Atom::String);

/// A struct with more fields than this keeps tracking them when a skipped field comes late. With so
/// many keys, the Bloom filter would often report a false repeat.
const MAX_FIELDS_FOR_FILTER: usize = 16;

/// The state of a map that is being deserialized.
#[derive(Default)]
pub(super) struct MapState {
    pub(super) frame: Frame,
    /// The mark of the map itself.
    pub(super) start: Mark,
    /// The levels of nesting that it uses: its own, and one more if a tag names its type.
    pub(super) levels: u8,
    /// Where its keys start on the stack of seen keys.
    pub(super) base: StackBase,
    /// The names of the struct's fields or the enum's variants. It is empty for a plain map.
    pub(super) fields: Fields,
    /// Whether its next key may take a fast path.
    is_fast: bool,
    /// Whether `upcoming` and `left_out` record which fields have been read.
    tracks_fields: bool,
    /// The fields after the last one that has been read.
    upcoming: Fields,
    /// One bit for each field before `upcoming` that has not been read.
    left_out: u64,
    /// A Bloom filter of the keys that were pushed on the stack without being copied.
    filter: Filter,
    /// Whether the filter has reported a possible repeat.
    may_repeat: bool,
    /// The marks of the current key and of its value.
    pub(super) key_mark: Mark,
    pub(super) value_mark: Mark,
    /// Where to continue after a value that was taken from a later, equal key.
    resume: Mark,
}

impl MapState {
    /// Sets the names for error messages only. They are not tracked, because guessing an enum's
    /// variant does not pay off.
    #[inline(always)]
    pub(super) fn with_fields(self, fields: Fields) -> Self {
        Self { fields, ..self }
    }

    #[inline(always)]
    fn close(&mut self) {
        (self.frame.closed, self.is_fast, self.upcoming) = (true, false, &[]);
    }

    /// Returns the index of the field `name`, if it is one.
    #[inline(always)]
    fn find_field(&self, name: &str) -> Option<usize> {
        // `Iterator::position` would not be inlined.
        for (index, field) in self.fields.iter().enumerate() {
            if same(field.as_bytes(), name.as_bytes()) {
                return Some(index);
            }
        }
        None
    }
}

/// The next key of a map, or its end.
#[derive(Clone, Copy)]
pub(super) enum NextKey<'de> {
    End,
    /// A text key, which has already been parsed.
    Text(Atom, Text<'de>),
    /// A key of another type. The cursor is at it, and it is deserialized like a value.
    Value,
}

/// The `MapAccess` of an open map.
pub(super) struct EntryAccess<'a, 'de, R> {
    pub(super) core: &'a mut Core<'de, R>,
    pub(super) map: &'a mut MapState,
}

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Opens the next value as a map, for a type with the serde name `name` and these fields.
    #[inline(never)]
    pub(super) fn open_map(
        &mut self,
        name: &str,
        fields: Fields,
        expected: &dyn Expected,
    ) -> Result<MapState> {
        let start = self.reader.mark();
        if self.reader.cursor().depth_left > 0
            && let Some(frame) = self.reader.fast_map()
        {
            self.reader.cursor().depth_left -= 1;
            return Ok(self.new_map(start, frame, fields));
        }
        self.open_any_map(name, fields, expected)
    }

    #[inline(never)]
    fn open_any_map(
        &mut self,
        name: &str,
        fields: Fields,
        expected: &dyn Expected,
    ) -> Result<MapState> {
        let (start, frame, has_tag) = self.as_dyn().read_map_opener(name, expected)?;
        let map = self.enter_map(start, frame, fields);
        self.reader.cursor().depth_left += usize::from(has_tag && map.is_err());
        map.map(|map| MapState { levels: 1 + u8::from(has_tag), ..map })
    }

    /// Passes the entries of a map to `visit`. Its opener has already been parsed at `start`.
    #[inline]
    pub(super) fn opened_map<T>(
        &mut self,
        start: Mark,
        frame: Frame,
        visit: impl FnOnce(EntryAccess<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        match self.enter_map(start, frame, &[]) {
            Ok(ref mut map) => self.entries(map, visit),
            Err(error) => Err(error),
        }
    }

    /// Enters one level of nesting for a map whose opener has been parsed at `start`.
    #[inline(always)]
    pub(super) fn enter_map(
        &mut self,
        start: Mark,
        frame: Frame,
        fields: Fields,
    ) -> Result<MapState> {
        match self.reader.cursor().descend(frame.open) {
            Ok(()) => Ok(self.new_map(start, frame, fields)),
            Err(error) => Err(self.as_dyn().rewind(error, start)),
        }
    }

    #[inline(always)]
    pub(super) fn new_map(&mut self, start: Mark, frame: Frame, fields: Fields) -> MapState {
        let is_fast = R::HAS_FAST_PATHS
            && !frame.closed
            && !self.state.reports_warnings()
            && (!R::CAPABILITIES.last_wins || self.state.overrides.is_empty());
        let tracks_fields = is_fast
            && !fields.is_empty()
            && self.state.order.predicts_in_order(fields)
            && are_guessable(fields);
        let (upcoming, base) = (if tracks_fields { fields } else { &[] }, self.state.seen.base());
        MapState {
            frame,
            start,
            levels: 1,
            base,
            fields,
            is_fast,
            tracks_fields,
            upcoming,
            ..MapState::default()
        }
    }

    /// Passes the entries of an open map to `visit`, and closes the map.
    #[inline(always)]
    pub(super) fn entries<T>(
        &mut self,
        map: &mut MapState,
        visit: impl FnOnce(EntryAccess<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        match visit(EntryAccess { core: self, map }) {
            Ok(value) => self.close_map(map).map(|()| value),
            Err(error) => Err(self.as_dyn().fail_map(map, error)),
        }
    }

    /// Closes a map that the visitor accepted.
    #[inline(always)]
    pub(super) fn close_map(&mut self, map: &mut MapState) -> Result<()> {
        if !(map.frame.closed && self.state.seen.is_at(map.base)) {
            self.check_map(map)?;
        }
        self.reader.cursor().depth_left += usize::from(map.levels);
        Ok(())
    }

    /// Checks that a map has no more entries and no repeated keys.
    #[inline(never)]
    fn check_map(&mut self, map: &mut MapState) -> Result<()> {
        let may_close = map.is_fast && self.reader.mark() != map.value_mark;
        if may_close && self.reader.fast_close(&map.frame) {
            map.close();
        }
        let may_repeat = map.may_repeat || self.state.seen.has_copies(map.base);
        if !(R::HAS_FAST_PATHS && map.frame.closed) || may_repeat {
            return self.as_dyn().check_any_map(map);
        }
        self.state.seen.truncate(map.base);
        Ok(())
    }

    /// Parses the next key, or the closer.
    #[inline(always)]
    pub(super) fn next_key(&mut self, map: &mut MapState) -> Result<NextKey<'de>> {
        match self.fast_key(map) {
            Some(name) => Ok(NextKey::Text(
                self.reader.cursor().kind_of_name(map.key_mark),
                Text::Input(name),
            )),
            None if map.frame.closed => Ok(NextKey::End),
            None => self.as_dyn().any_key(map),
        }
    }

    /// The fast path of [`Self::next_key`]. At the closer it closes the map, and returns `None`.
    #[inline(always)]
    fn fast_key(&mut self, map: &mut MapState) -> Option<&'de str> {
        // If the visitor did not consume the previous value, the slow path must skip it.
        if self.reader.mark() == map.value_mark {
            unlikely();
            return None;
        }
        if let [field, rest @ ..] = map.upcoming
            && let Some(mark) = self.reader.fast_field(&mut map.frame, field)
        {
            (map.upcoming, map.key_mark, map.value_mark) = (rest, mark, self.reader.mark());
            return Some(field);
        }
        if !map.is_fast {
            unlikely();
            return None;
        }
        if self.reader.cursor().peek() == map.frame.closer {
            self.reader.cursor().pos += 1;
            map.close();
            return None;
        }
        self.scan_key(map)
    }

    /// Like [`Self::fast_key`], for a key that was not guessed.
    #[inline(never)]
    fn scan_key(&mut self, map: &mut MapState) -> Option<&'de str> {
        let Some((mark, name)) = self.reader.fast_named(&mut map.frame) else {
            if self.reader.fast_close(&map.frame) {
                map.close();
            }
            return None;
        };
        (map.key_mark, map.value_mark) = (mark, self.reader.mark());
        self.state.note_key(map, name);
        Some(name)
    }
}

impl<'de> State<'de> {
    /// Records the key that has just been read, so that a repeat of it is found.
    #[inline(always)]
    fn note_key(&mut self, map: &mut MapState, name: &'de str) {
        if !(map.tracks_fields && self.note_field(map, name)) {
            self.push_key(map, name, map.key_mark);
        }
    }

    #[inline(always)]
    fn push_key(&mut self, map: &mut MapState, name: &'de str, mark: Mark) {
        self.seen.push(TEXT, name.as_bytes(), mark.offset());
        map.may_repeat |= map.filter.insert(name.as_bytes());
    }

    /// Marks `name` as read if it is a field. Returns `true` if that proves it is not a repeat.
    #[inline(never)]
    fn note_field(&mut self, map: &mut MapState, name: &str) -> bool {
        let Some(index) = map.find_field(name) else { return false };
        let (reached, bit) = (map.fields.len() - map.upcoming.len(), 1 << index);
        if index >= reached {
            map.left_out |= bit - (1 << reached);
            map.upcoming = &map.fields[index + 1..];
            return true;
        }
        if map.left_out & bit != 0 && map.fields.len() > MAX_FIELDS_FOR_FILTER {
            map.left_out &= !bit;
            return true;
        }
        // The keys are out of order, or this one is a repeat. From here on they go on the stack
        // like any map's. The marks of the fields so far were not kept, and are looked up if an
        // error needs them.
        let mut read = !map.left_out & (u64::MAX >> (u64::BITS as usize - reached));
        while read != 0 {
            self.push_key(map, map.fields[read.trailing_zeros() as usize], Mark::NOWHERE);
            read &= read - 1;
        }
        (map.tracks_fields, map.upcoming) = (false, &[]);
        self.order.note_out_of_order(map.fields);
        false
    }
}

impl<'de> DynCore<'_, 'de> {
    /// The slow path of [`Core::next_key`]. In a second pass it also applies the overrides from
    /// [`duplicate_scan`](super::duplicate_scan).
    fn any_key(&mut self, map: &mut MapState) -> Result<NextKey<'de>> {
        let mut winner = None;
        let key = loop {
            if !self.next_entry(map)? {
                break None;
            }
            match self.state.overrides.get(map.key_mark) {
                Some(found) if found.value.is_none() => self.reader.go(found.end),
                found => {
                    winner = found.and_then(|found| found.value.zip(Some(found.end)));
                    break self.reader.key(&map.frame)?;
                }
            }
        };
        let (atom, text) = match key {
            Some(KeyToken::Text { atom, text, .. }) => (atom, text),
            Some(KeyToken::Value) => return Ok(NextKey::Value),
            None => {
                map.close();
                return Ok(NextKey::End);
            }
        };
        if let Some((value, end)) = winner {
            self.reader.go(value);
            map.resume = end;
        }
        let cursor = self.reader.cursor();
        map.value_mark = cursor.mark();
        match text {
            Text::Input(name) => self.state.note_key(map, name),
            Text::Scratch if map.tracks_fields && self.state.note_field(map, &cursor.scratch) => {}
            Text::Scratch => {
                self.state.seen.push_copy(TEXT, cursor.scratch.as_bytes(), map.key_mark.offset())
            }
        }
        if self.state.reports_warnings() && !map.fields.contains(&cursor.str(text)) {
            self.note_possible_unknown_key(map);
        }
        Ok(NextKey::Text(atom, text))
    }

    fn next_entry(&mut self, map: &mut MapState) -> Result<bool> {
        if map.resume != Mark::NOWHERE {
            self.reader.go(core::mem::replace(&mut map.resume, Mark::NOWHERE));
        }
        self.finish_value(map.value_mark)?;
        let more = self.reader.next_entry(&mut map.frame)?;
        map.key_mark = self.reader.mark();
        Ok(more)
    }

    /// The slow path of [`Core::check_map`].
    fn check_any_map(&mut self, map: &mut MapState) -> Result<()> {
        if !map.frame.closed {
            match self.any_key(map) {
                Ok(NextKey::End) => {}
                more => return Err(self.fail_unfinished(map, more.err())),
            }
        }
        if let Some(&marks) = self.state.seen.repeats(map.base).first() {
            return Err(self.fail_repeated(map, marks));
        }
        self.state.seen.truncate(map.base);
        Ok(())
    }

    /// Parses the opener of a map. Returns its mark, its frame, and whether a tag that matches
    /// `name` was entered first.
    fn read_map_opener(
        &mut self,
        name: &str,
        expected: &dyn Expected,
    ) -> Result<(Mark, Frame, bool)> {
        let outer = self.reader.mark();
        let may_be_tag = matches!(self.reader.cursor().peek(), b'#' | 0);
        let has_tag = may_be_tag && self.enter_tag(name)?;
        let start = self.reader.mark();
        let error = match self.reader.next(Requested::Map) {
            Ok(Token::Open(Shape::Map, frame)) => return Ok((start, frame, has_tag)),
            Ok(token) => self.mismatch_with_hint(token, outer, Requested::Map, expected),
            Err(error) => error,
        };
        self.reader.cursor().depth_left += usize::from(has_tag);
        Err(error)
    }

    /// Opens the root as a map if it represents one keyed entry of a stream.
    pub(super) fn open_lone_entry(&mut self) -> Option<Frame> {
        match self.reader.next(Requested::Seq) {
            Ok(Token::Open(_, frame)) if frame.closer == Frame::ONE_ENTRY => return Some(frame),
            _ => self.reader.go(Mark::ROOT),
        }
        None
    }

    /// Records the key at the cursor, which is not text, so that a repeat of it is found.
    pub(super) fn begin_value_key(&mut self, map: &MapState) -> Result<()> {
        self.note_identity().map_err(|error| self.locate_key(map, error))?;
        // Unless the type asks for edn's kinds, `1N` and `1` are the same key.
        self.state.seen.treat_big_int_as_integer(map.key_mark.offset());
        Ok(())
    }

    /// Moves to the value of a key that is not text, skipping the key if it was not consumed.
    pub(super) fn end_value_key(&mut self, map: &mut MapState) -> Result<()> {
        self.finish_value(map.key_mark)?;
        self.reader.after_key(&map.frame)?;
        map.value_mark = self.reader.mark();
        if self.state.reports_warnings() {
            self.note_possible_unknown_key(map);
        }
        Ok(())
    }

    /// Finishes a key that is not text, or that its seed rejected with `error`. A syntax error
    /// before the value takes precedence over `error`.
    fn end_key(&mut self, map: &mut MapState, is_value: bool, error: Option<Error>) -> Result<()> {
        let error =
            error.map(|error| if is_value { self.locate(error, map.key_mark) } else { error });
        let passed = if is_value { self.end_value_key(map) } else { Ok(()) };
        passed.err().or(error).map_or(Ok(()), |error| Err(self.locate_key(map, error)))
    }
}

impl<'de, R: FastPath<'de>> MapAccess<'de> for EntryAccess<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Self { core, map } = self;
        let next = core.next_key(map)?;
        if let NextKey::End = next {
            return Ok(None);
        }
        let is_value = R::CAPABILITIES.kinds && matches!(next, NextKey::Value);
        if is_value {
            core.as_dyn().begin_value_key(map)?;
        }
        match seed.deserialize(KeyDeserializer { core, map, next }) {
            Ok(key) if !is_value => Ok(Some(key)),
            Ok(key) => core.as_dyn().end_key(map, true, None).map(|()| Some(key)),
            Err(error) => core.as_dyn().end_key(map, is_value, Some(error)).map(|()| None),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match seed.deserialize(&mut *self.core) {
            Ok(value) => Ok(value),
            Err(error) => Err(self.core.as_dyn().locate_value(self.map, error)),
        }
    }
}

/// Presents a keyed entry of a stream as a sequence of its key and its value.
pub(super) struct EntryAsPair<'a, 'de, R>(pub(super) EntryAccess<'a, 'de, R>);

impl<'de, R: FastPath<'de>> SeqAccess<'de> for EntryAsPair<'_, 'de, R> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.core.reader.mark() == self.0.map.value_mark {
            self.0.next_value_seed(seed).map(Some)
        } else {
            self.0.next_key_seed(seed)
        }
    }
}
