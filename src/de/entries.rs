//! Maps and structs.
//!
//! While a struct's fields come in order, the next key is guessed to be the next field, and checked
//! with one comparison; no repeat is possible among those. Other keys go on the stack of seen keys.

use alloc::format;

use serde_core::de::{DeserializeSeed, MapAccess, SeqAccess};

use super::fields::{Disorder, Fields, are_guessable, named};
use super::key::TextKey;
use super::{Core, Frame, Key, Reader, Repeat, Text};
use crate::error::suggest::{nearest, rename_rule};
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::text::kind::Atom;
use crate::text::scan::same;
use crate::text::seen::{Base, Class};

pub(super) struct Entries<'a, 'de, R> {
    pub(super) core: &'a mut Core<'de, R>,
    pub(super) frame: Frame,
    /// The mark of the map itself.
    start: usize,
    base: Base,
    fields: Fields,
    /// Whether the fields so far have come in order, and can be guessed.
    in_order: bool,
    /// While they do, those after the latest, and a bit for each before it that was left out.
    upcoming: Fields,
    left_out: u64,
    pub(super) key_mark: usize,
    value_mark: usize,
    /// Where to go on after a value that was fetched from a later, equal key, or else zero.
    resume: usize,
}

/// Stands for the mark of a key that was guessed, which is looked for only if it is needed.
const UNMARKED: usize = usize::MAX;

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
        let can_guess =
            !frame.closed && !fields.is_empty() && (!R::LAST_WINS || self.overrides.is_empty());
        let in_order = can_guess && !self.disorder.excuses(fields) && are_guessable(fields);
        let mut entries = Entries {
            base: self.seen.base(),
            core: self,
            frame,
            start,
            fields,
            in_order,
            upcoming: if in_order { fields } else { &[] },
            left_out: 0,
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
        let reader = &mut self.core.reader;
        if let [name, rest @ ..] = self.upcoming
            && reader.pos() != self.value_mark
            && let Some(mark) = reader.quick_gap(&self.frame)
            && reader.quick_key(&self.frame, mark, named(name)).is_some()
        {
            (self.upcoming, self.key_mark, self.value_mark) = (rest, mark, reader.pos());
            if !R::KINDS {
                self.frame.start();
            }
            return Ok(Next::Text(Atom::Keyword, Text::Input(name)));
        }
        if self.next_entry()? { self.scan_key() } else { Ok(self.close()) }
    }

    #[inline(always)]
    fn close(&mut self) -> Next<'de> {
        (self.frame.closed, self.upcoming) = (true, &[]);
        Next::End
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
        let more = self.core.reader.next_entry(&mut self.frame)?;
        self.key_mark = self.core.reader.pos();
        Ok(more)
    }

    #[inline(never)]
    fn scan_key(&mut self) -> Result<Next<'de>> {
        let mut winner = None;
        while R::LAST_WINS
            && let Some(found) = self.core.overrides.get(self.key_mark)
        {
            if let Some(value) = found.value {
                winner = Some((value, found.end));
                break;
            }
            self.core.reader.cursor().pos = found.end;
            if !self.next_entry()? {
                return Ok(self.close());
            }
        }
        let reader = &mut self.core.reader;
        let (atom, text) = match reader.any_key(&self.frame)? {
            Some(Key::Text { atom, text, .. }) => (atom, text),
            Some(Key::Value) => return Ok(Next::Value),
            None => return Ok(self.close()),
        };
        if let Some((value, end)) = winner {
            (reader.cursor().pos, self.resume) = (value, end);
        }
        self.value_mark = reader.pos();
        self.note(text);
        Ok(Next::Text(atom, text))
    }

    /// Notes a key that was not guessed.
    #[inline(always)]
    fn note(&mut self, text: Text<'de>) {
        if self.in_order && self.is_upcoming(text) {
            return;
        }
        let (class, Core { seen, reader, .. }) = (Class::Atom(Atom::String), &mut *self.core);
        match text {
            Text::Input(text) => seen.push(class, text.as_bytes(), self.key_mark),
            Text::Scratch => {
                seen.push_copy(class, reader.cursor().scratch.as_bytes(), self.key_mark)
            }
        }
    }

    /// Passes over any fields that are left out before this key, and tells whether it keeps the
    /// order. If it is an earlier field, those that were met become seen keys.
    #[inline(never)]
    fn is_upcoming(&mut self, text: Text<'de>) -> bool {
        let name = self.core.reader.cursor().str(text);
        let Some(index) =
            self.fields.iter().position(|field| same(field.as_bytes(), name.as_bytes()))
        else {
            return false;
        };
        let reached = self.fields.len() - self.upcoming.len();
        if index >= reached {
            self.left_out |= (1 << index) - (1 << reached);
            self.upcoming = &self.fields[index + 1..];
            return true;
        }
        let mut met = u64::MAX >> (64 - reached) & !self.left_out;
        while met != 0 {
            let field = self.fields[met.trailing_zeros() as usize];
            self.core.seen.push(Class::Atom(Atom::String), field.as_bytes(), UNMARKED);
            met &= met - 1;
        }
        (self.in_order, self.upcoming, self.core.disorder) =
            (false, &[], Disorder::of(self.fields));
        false
    }

    #[cold]
    fn repeated(&mut self, mut marks: [usize; 2]) -> Error {
        if let [UNMARKED, again] = marks {
            marks =
                [self.core.first_key_like(self.start, &self.frame, again).unwrap_or(again), again];
        }
        let repeat = Repeat::keys(&mut self.core.reader, &self.frame, marks);
        self.core.report(repeat)
    }

    #[inline(never)]
    fn value_key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        self.core.note_identity()?;
        // Unless its kind is asked for, `1N` is the key `1`.
        self.core.seen.loosen(self.key_mark);
        self.core.value_key = Some((self.key_mark, self.fields));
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
        let error = self.core.reader.under_key(error, &self.frame, self.key_mark);
        self.core.remember(error)
    }

    #[cold]
    #[inline(never)]
    fn locate_key(&mut self, error: Error) -> Error {
        let error = match self.core.reader.key_at(&self.frame, self.key_mark) {
            Some((step, _)) if self.core.reader.cursor().bytes.is_empty() => error.under(&step),
            Some((step, span)) => error.with_span(span).under(&step),
            None => error,
        };
        self.core.remember(error)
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
    fn fail(&mut self, error: Error) -> Error {
        let mut error = self.core.restore(error);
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
        let error = self.core.remember(error);
        // A map that was read to its end stays read, which tells `locate` to look inside it.
        if self.frame.closed { error } else { self.core.unread(error, self.start) }
    }

    /// Points from a missing field to the unused key that was meant for it.
    fn suggest_key(&mut self, error: Error, field: &str) -> Error {
        let unused = || {
            let keys = self.core.seen.iter(self.base);
            keys.filter_map(|(_, bytes, mark)| Some((str::from_utf8(bytes).ok()?, mark)))
                .filter(|(key, _)| !self.fields.contains(key))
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
