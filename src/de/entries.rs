//! Maps and structs.
//!
//! A struct's next key is guessed to be its next field, and checked with one comparison. Fields
//! that have been met are bits of one word; other keys go on the stack of seen keys.

use alloc::format;

use serde_core::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::key::TextKey;
use super::reader::any_name;
use super::{Core, Frame, Key, Reader, Repeat, Text};
use crate::error::suggest::{nearest, rename_rule};
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::text::kind::Atom;
use crate::text::name::is_simple;
use crate::text::scan::same;
use crate::text::seen::{Base, Class};

pub(super) type Fields = &'static [&'static str];

/// For the structs met lately, which fields have simple names. Only those can be guessed: `:a b`
/// is not the key of a field named `a b`.
#[derive(Default)]
pub(super) struct SimpleFields([(usize, u32, u64); 16]);

impl SimpleFields {
    #[inline(always)]
    fn of(&mut self, fields: Fields) -> u64 {
        let address = fields.as_ptr().addr();
        let slot = &mut self.0[(address as u32).wrapping_mul(0x9E37_79B9) as usize >> 28];
        if (slot.0, slot.1) != (address, fields.len() as u32) {
            *slot = (address, fields.len() as u32, Self::survey(fields));
        }
        slot.2
    }

    #[inline(never)]
    fn survey(fields: Fields) -> u64 {
        fields.iter().take(64).rev().fold(0, |bits, name| bits << 1 | u64::from(is_simple(name)))
    }
}

pub(super) struct Entries<'a, 'de, R> {
    pub(super) core: &'a mut Core<'de, R>,
    pub(super) frame: Frame,
    /// The mark of the map itself.
    start: usize,
    base: Base,
    fields: Fields,
    /// The fields that can be guessed and have not been met.
    awaited: u64,
    /// The fields that were met other than by a guess, or can be guessed.
    accounted: u64,
    guess: usize,
    pub(super) key_mark: usize,
    value_mark: usize,
    /// Where to go on after a value that was fetched from a later, equal key, or else zero.
    resume: usize,
}

/// What [`Entries::advance`] found.
enum Next<'de> {
    End,
    Text(Atom, Text<'de>),
    Value,
}

impl<'de, R: Reader<'de>> Core<'de, R> {
    /// Hands the entries of the map that opened at mark `start` to `visit`.
    #[inline(always)]
    pub(super) fn entries<T>(
        &mut self,
        start: usize,
        frame: Frame,
        fields: Fields,
        visit: impl FnOnce(&mut Entries<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        if let Err(error) = self.reader.cursor().descend(frame.open) {
            return Err(self.unread(error, start));
        }
        let can_guess = !fields.is_empty() && (!R::LAST_WINS || self.overrides.is_empty());
        let awaited = if can_guess { self.simple_fields.of(fields) } else { 0 };
        let mut entries = Entries {
            base: self.seen.base(),
            core: self,
            frame,
            start,
            fields,
            awaited,
            accounted: awaited,
            guess: 0,
            key_mark: usize::MAX,
            value_mark: usize::MAX,
            resume: 0,
        };
        let result = visit(&mut entries);
        if result.is_ok() && entries.frame.closed && entries.core.seen.is_at(entries.base) {
            entries.core.reader.cursor().ascend();
            return result;
        }
        match result {
            Ok(value) => entries.finish().map(|()| value),
            Err(error) => Err(entries.fail(error)),
        }
    }
}

impl<'de, R: Reader<'de>> Entries<'_, 'de, R> {
    #[inline(always)]
    fn advance(&mut self) -> Result<Next<'de>> {
        if !self.next_entry()? {
            return Ok(Next::End);
        }
        let bit = 1u64.unbounded_shl(self.guess as u32);
        if self.awaited & bit != 0
            && let Some(&name) = self.fields.get(self.guess)
        {
            let is_name = |bytes: &[u8], start: usize| {
                let end = start + name.len();
                same(bytes.get(start..end)?, name.as_bytes()).then_some(end)
            };
            if self.core.reader.quick_key(&self.frame, is_name).is_some() {
                self.awaited ^= bit;
                self.guess += 1;
                self.value_mark = self.core.reader.pos();
                return Ok(Next::Text(Atom::Keyword, Text::Input(name)));
            }
        }
        self.scan_key()
    }

    #[inline(always)]
    fn next_entry(&mut self) -> Result<bool> {
        if self.frame.closed {
            return Ok(false);
        }
        if R::LAST_WINS && self.resume != 0 {
            self.core.reader.cursor().pos = core::mem::take(&mut self.resume);
        }
        self.core.finish_value(self.value_mark)?;
        self.frame.closed = !self.core.reader.next_entry(&mut self.frame)?;
        self.key_mark = self.core.reader.pos();
        Ok(!self.frame.closed)
    }

    #[inline(never)]
    fn scan_key(&mut self) -> Result<Next<'de>> {
        let mut winner = None;
        while R::LAST_WINS
            && let Some(&found) = self.core.overrides.get(&self.key_mark)
        {
            if let Some(value) = found.value {
                winner = Some((value, found.end));
                break;
            }
            self.core.reader.cursor().pos = found.end;
            if !self.next_entry()? {
                return Ok(Next::End);
            }
        }
        let reader = &mut self.core.reader;
        let whole = reader.cursor().text;
        let quick = if whole.is_empty() { None } else { reader.quick_key(&self.frame, any_name) };
        let (atom, text) = match quick {
            Some(span) => (Atom::Keyword, Text::Input(&whole[span])),
            None => match reader.key(&self.frame)? {
                Some(Key::Text { atom, text, .. }) => (atom, text),
                Some(Key::Value) => return Ok(Next::Value),
                None => {
                    self.frame.closed = true;
                    return Ok(Next::End);
                }
            },
        };
        if let Some((value, end)) = winner {
            (reader.cursor().pos, self.resume) = (value, end);
        }
        self.value_mark = reader.pos();
        self.note(text)?;
        Ok(Next::Text(atom, text))
    }

    /// Notes a key that was not guessed.
    #[inline(always)]
    fn note(&mut self, text: Text<'de>) -> Result<()> {
        let name = self.core.reader.cursor().str(text).as_bytes();
        let fields = &self.fields[..self.fields.len().min(64)];
        let mut indices = (self.guess..fields.len()).chain(0..self.guess);
        if let Some(index) = indices.find(|&index| same(fields[index].as_bytes(), name)) {
            let bit = 1 << index;
            if self.accounted & !self.awaited & bit != 0 {
                return Err(self.repeated_field(fields[index]));
            }
            (self.accounted, self.awaited) = (self.accounted | bit, self.awaited & !bit);
            self.guess = index + 1;
            return Ok(());
        }
        let class = Class::Atom(Atom::String);
        match text {
            Text::Input(text) => self.core.seen.push(class, text.as_bytes(), self.key_mark),
            Text::Scratch => self.core.seen.push_copy(class, name, self.key_mark),
        }
        Ok(())
    }

    #[cold]
    fn repeated_field(&mut self, name: &str) -> Error {
        let first = self.core.first_key(self.start, name).unwrap_or(self.key_mark);
        self.repeated([first, self.key_mark])
    }

    #[cold]
    fn repeated(&mut self, marks: [usize; 2]) -> Error {
        let repeat = Repeat::keys(&mut self.core.reader, &self.frame, marks);
        self.core.report(repeat)
    }

    #[inline(never)]
    fn value_key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.core.note_identity()?;
        // Unless its kind is asked for, `1N` is the key `1`.
        self.core.seen.loosen(self.key_mark);
        let key = seed.deserialize(&mut *self.core);
        let key = key.map_err(|error| self.core.locate(error, self.key_mark));
        self.core.finish_value(self.key_mark)?;
        self.core.reader.after_key(&self.frame)?;
        self.value_mark = self.core.reader.pos();
        key
    }

    /// Reads the value of the latest key.
    #[inline(always)]
    pub(super) fn value<T>(
        &mut self,
        read: impl FnOnce(&mut Core<'de, R>) -> Result<T>,
    ) -> Result<T> {
        read(self.core).map_err(|error| self.locate_value(error))
    }

    #[cold]
    #[inline(never)]
    fn locate_value(&mut self, error: Error) -> Error {
        let error = self.core.locate(error, self.value_mark);
        self.core.reader.under_key(error, &self.frame, self.key_mark)
    }

    #[cold]
    #[inline(never)]
    fn locate_key(&mut self, error: Error) -> Error {
        match self.core.reader.key_at(&self.frame, self.key_mark) {
            Some((step, _)) if self.core.reader.cursor().bytes.is_empty() => error.under(&step),
            Some((step, span)) => error.with_span(span).under(&step),
            None => error,
        }
    }

    /// Closes a map that the visitor accepted.
    #[inline(never)]
    fn finish(&mut self) -> Result<()> {
        let error = match self.advance() {
            Ok(Next::End) => match self.core.seen.first_repeat(self.base) {
                Some(marks) => self.repeated(marks.into()),
                None => {
                    self.core.seen.truncate(self.base);
                    self.core.reader.cursor().ascend();
                    return Ok(());
                }
            },
            Ok(_) => self.locate_key(Error::new(
                ErrorKind::InvalidLength,
                "the map has more entries than the type takes; an enum takes exactly one",
            )),
            Err(error) => error,
        };
        Err(self.fail(error))
    }

    #[cold]
    #[inline(never)]
    fn fail(&mut self, mut error: Error) -> Error {
        // Whatever went wrong may be the effect of a repeated key, which is the better news.
        if let Some(marks) = self.core.seen.first_repeat(self.base) {
            error = self.repeated(marks.into());
        }
        let own = error.span().is_none() && error.path().is_empty();
        error = match error.clue() {
            Some(&Clue::MissingField(field)) if own => self.suggest_key(error, field),
            Some(Clue::RepeatedField) if own && !self.frame.closed => self.locate_key(error),
            _ => error,
        };
        self.core.seen.truncate(self.base);
        self.core.reader.cursor().ascend();
        // A map that was read to its end stays read, which tells `locate` to look inside it.
        if self.frame.closed { error } else { self.core.unread(error, self.start) }
    }

    /// Points from a missing field to the unused key that was meant for it.
    fn suggest_key(&mut self, error: Error, field: &str) -> Error {
        let unused = || {
            let keys = self.core.seen.iter(self.base);
            keys.filter_map(|(_, bytes, mark)| Some((str::from_utf8(bytes).ok()?, mark)))
        };
        let Some(key) = nearest(field, unused().map(|(key, _)| key)) else { return error };
        let hint = match rename_rule(field, key) {
            Some(rule) => format!(
                "the map has `{key}`; write `{field}`, or give the struct \
                 `#[serde(rename_all = \"{rule}\")]`"
            ),
            None => format!("the map has `{key}`; did you mean `{field}`?"),
        };
        let mark = unused().find(|(text, _)| *text == key).map(|(_, mark)| mark);
        match mark.and_then(|mark| self.core.reader.key_at(&self.frame, mark)) {
            Some((_, span)) if !span.is_empty() => error.with_related(span, "a similar key"),
            _ => error,
        }
        .with_hint(hint)
    }
}

impl<'de, R: Reader<'de>> MapAccess<'de> for Entries<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let key = match self.advance()? {
            Next::Text(atom, text) => {
                let atom = if R::KINDS { atom } else { Atom::String };
                seed.deserialize(TextKey { entries: self, atom, text })
            }
            Next::Value if R::KINDS => self.value_key(seed),
            Next::Value | Next::End => return Ok(None),
        };
        match key {
            Ok(key) => Ok(Some(key)),
            Err(error) => Err(self.locate_key(error)),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.value(|core| seed.deserialize(core))
    }
}

/// A keyed entry of a stream, as a pair.
pub(super) struct Pair<'a, 'b, 'de, R>(pub(super) &'a mut Entries<'b, 'de, R>);

impl<'de, R: Reader<'de>> SeqAccess<'de> for Pair<'_, '_, 'de, R> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.core.reader.pos() == self.0.value_mark {
            self.0.next_value_seed(seed).map(Some)
        } else {
            self.0.next_key_seed(seed)
        }
    }
}
