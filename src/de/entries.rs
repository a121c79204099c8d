//! Maps and structs.
//!
//! While a struct's fields come in order, the next key is guessed to be the next field, and checked
//! with one comparison; no repeat is possible among those. Other keys go on the stack of seen keys.

use serde_core::de::{DeserializeSeed, Expected, MapAccess, SeqAccess};

use super::fields::{Disorder, Fields, are_guessable};
use super::key::KeyDeserializer;
use super::{
    Core, Frame, General, Key, Mark, Moves, Quick, Repeat, State, Text, Token, Want, walk,
};
use crate::error::path::Step;
use crate::error::suggest::{nearest, rename_rule};
use crate::error::{Clue, Error, ErrorKind, Result, Words};
use crate::text::kind::{Atom, Shape};
use crate::text::scan::same;
use crate::text::seen::{Base, Class};

/// A map that is being read.
#[derive(Default)]
pub(super) struct Map {
    pub(super) frame: Frame,
    /// The mark of the map itself.
    pub(super) start: Mark,
    /// How many levels it takes: its own, and that of a tag which names its type.
    levels: u8,
    base: Base,
    pub(super) fields: Fields,
    /// Whether the fields so far have come in order, and can be guessed.
    in_order: bool,
    /// While they do, those after the latest, and a bit for each before it that was left out.
    upcoming: Fields,
    left_out: u64,
    pub(super) key_mark: Mark,
    pub(super) value_mark: Mark,
    /// Where to go on after a value that was fetched from a later, equal key.
    resume: Mark,
}

impl Map {
    /// A map that is yet to be opened. It is made in its place, since moving it would cost time.
    #[inline(always)]
    pub(super) fn new(fields: Fields) -> Self {
        Self { fields, levels: 1, ..Self::default() }
    }

    #[inline(always)]
    fn close(&mut self) -> Next<'static> {
        (self.frame.closed, self.in_order, self.upcoming) = (true, false, &[]);
        Next::End
    }

    /// Passes over any fields that are left out before the key `name`, and tells whether it keeps
    /// the order. If it is an earlier field, those that were met become seen keys.
    #[inline(never)]
    fn is_upcoming(&mut self, name: &str, state: &mut State<'_>) -> bool {
        let Some(index) =
            self.fields.iter().position(|field| same(field.as_bytes(), name.as_bytes()))
        else {
            return false;
        };
        let reached = self.fields.len() - self.upcoming.len();
        debug_assert!(self.fields.len() <= 64, "a longer list of fields is never guessed");
        if index >= reached {
            self.left_out |= (1 << index) - (1 << reached);
            self.upcoming = &self.fields[index + 1..];
            return true;
        }
        let mut met = u64::MAX >> (64 - reached) & !self.left_out;
        while met != 0 {
            // The mark of a key that was guessed is looked for only if it is needed.
            let field = self.fields[met.trailing_zeros() as usize];
            state.seen.push(Class::Atom(Atom::String), field.as_bytes(), Mark::NOWHERE.offset());
            met &= met - 1;
        }
        (self.in_order, self.upcoming, state.disorder) = (false, &[], Disorder::of(self.fields));
        false
    }
}

/// What follows in a map.
#[derive(Clone, Copy)]
pub(super) enum Next<'de> {
    End,
    /// A key that has been read.
    Text(Atom, Text<'de>),
    /// A key that is yet to be read, as any value is.
    Value,
}

pub(super) struct Entries<'a, 'de, R> {
    pub(super) core: &'a mut Core<'de, R>,
    pub(super) map: &'a mut Map,
}

impl<'de, R: Quick<'de>> Core<'de, R> {
    /// Opens the map that is next, for a type that has the serde name `name`.
    #[inline(never)]
    pub(super) fn open_map(
        &mut self,
        map: &mut Map,
        name: &str,
        want: &dyn Expected,
    ) -> Result<()> {
        map.start = self.reader.mark();
        match self.reader.quick_map() {
            Some(frame) => map.frame = frame,
            None => self.general().open_any_map(map, name, want)?,
        }
        self.enter_map(map)
    }

    /// Hands the entries of a map to `visit`, once its opening has been read at `start`.
    #[inline]
    pub(super) fn opened_map<T>(
        &mut self,
        start: Mark,
        frame: Frame,
        visit: impl FnOnce(Entries<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        let map = &mut Map { start, frame, ..Map::new(&[]) };
        self.enter_map(map)?;
        self.entries(map, visit)
    }

    #[inline(always)]
    pub(super) fn enter_map(&mut self, map: &mut Map) -> Result<()> {
        if let Err(error) = self.reader.cursor().descend(map.frame.open) {
            self.reader.cursor().depth_left += usize::from(map.levels - 1);
            return Err(self.general().unread(error, map.start));
        }
        let can_guess = !map.frame.closed
            && !map.fields.is_empty()
            && (!R::TRAITS.last_wins || self.state.overrides.is_empty());
        if can_guess && !self.state.disorder.excuses(map.fields) && are_guessable(map.fields) {
            (map.in_order, map.upcoming) = (true, map.fields);
        }
        map.base = self.state.seen.base();
        Ok(())
    }

    /// Hands the entries of an open map to `visit`, and closes it.
    #[inline(always)]
    pub(super) fn entries<T>(
        &mut self,
        map: &mut Map,
        visit: impl FnOnce(Entries<'_, 'de, R>) -> Result<T>,
    ) -> Result<T> {
        match visit(Entries { core: self, map }) {
            Ok(value) => self.close_map(map).map(|()| value),
            Err(error) => Err(self.general().fail_map(map, error)),
        }
    }

    /// Closes a map that the visitor accepted.
    #[inline(always)]
    pub(super) fn close_map(&mut self, map: &mut Map) -> Result<()> {
        if !(map.frame.closed && self.state.seen.is_at(map.base)) {
            self.check_map(map)?;
        }
        self.reader.cursor().depth_left += usize::from(map.levels);
        Ok(())
    }

    /// Checks that a map has no more entries, and no repeats.
    #[inline(never)]
    fn check_map(&mut self, map: &mut Map) -> Result<()> {
        if !map.frame.closed {
            match self.scan_key(map) {
                Ok(Next::End) => {}
                more => return Err(self.general().fail_unfinished(map, more.err())),
            }
        }
        if !self.state.seen.is_at(map.base) {
            if let Some(marks) = self.state.seen.first_repeat(map.base) {
                return Err(self.general().fail_repeated(map, marks));
            }
            self.state.seen.truncate(map.base);
        }
        Ok(())
    }

    /// Reads the next key if it is the next field, or the closer if that follows the last field.
    #[inline(always)]
    fn guess_key(&mut self, map: &mut Map) -> Option<Next<'de>> {
        // The value before must have been read.
        if self.reader.mark() == map.value_mark {
            return None;
        }
        let Some((field, rest)) = map.upcoming.split_first() else {
            let cursor = self.reader.cursor();
            return (map.in_order && cursor.peek() == map.frame.closer).then(|| {
                cursor.pos += 1;
                map.close()
            });
        };
        map.key_mark = self.reader.quick_field(&mut map.frame, field)?;
        (map.upcoming, map.value_mark) = (rest, self.reader.mark());
        Some(Next::Text(Atom::Keyword, Text::Input(field)))
    }

    /// Reads a key that was not guessed. Most are simple names, and the rest is left to [`Self::any_key`].
    #[inline(never)]
    pub(super) fn scan_key(&mut self, map: &mut Map) -> Result<Next<'de>> {
        let is_plain = !map.frame.closed
            && self.reader.mark() != map.value_mark
            && (!R::TRAITS.last_wins || self.state.overrides.is_empty());
        if is_plain && let Some((mark, name)) = self.reader.quick_named(&mut map.frame) {
            map.key_mark = mark;
            self.note_key(map, Text::Input(name));
            let has_kinds = R::TRAITS.kinds && self.reader.cursor().traits.kinds;
            return Ok(Next::Text(
                if has_kinds { Atom::Keyword } else { Atom::String },
                Text::Input(name),
            ));
        }
        self.any_key(map)
    }

    #[inline(never)]
    fn any_key(&mut self, map: &mut Map) -> Result<Next<'de>> {
        let mut winner = None;
        loop {
            if !self.next_entry(map)? {
                return Ok(map.close());
            }
            match R::TRAITS.last_wins.then(|| self.state.overrides.get(map.key_mark)).flatten() {
                None => break,
                Some(found) if found.value.is_none() => self.reader.go(found.end),
                Some(found) => break winner = found.value.map(|value| (value, found.end)),
            }
        }
        let (atom, text) = match self.reader.key(&map.frame)? {
            Some(Key::Text { atom, text, .. }) => (atom, text),
            Some(Key::Value) => return Ok(Next::Value),
            None => return Ok(map.close()),
        };
        if let Some((value, end)) = winner {
            self.reader.go(value);
            map.resume = end;
        }
        self.note_key(map, text);
        Ok(Next::Text(atom, text))
    }

    /// Notes the key that has just been read.
    #[inline(always)]
    fn note_key(&mut self, map: &mut Map, text: Text<'de>) {
        map.value_mark = self.reader.mark();
        let (state, name) = (&mut self.state, self.reader.cursor().str(text));
        if !(map.in_order && map.is_upcoming(name, state)) {
            let (class, at) = (Class::Atom(Atom::String), map.key_mark.offset());
            match text {
                Text::Input(text) => state.seen.push(class, text.as_bytes(), at),
                Text::Scratch => state.seen.push_copy(class, name.as_bytes(), at),
            }
            if state.is_watched() {
                self.general().watch_key(map);
            }
        }
    }

    #[inline(always)]
    fn next_entry(&mut self, map: &mut Map) -> Result<bool> {
        if map.frame.closed {
            return Ok(false);
        }
        if R::TRAITS.last_wins && map.resume != Mark::NOWHERE {
            self.reader.go(core::mem::replace(&mut map.resume, Mark::NOWHERE));
        }
        if self.reader.mark() == map.value_mark {
            self.general().finish_value(map.value_mark)?;
        }
        let more = match self.reader.quick_entry(&mut map.frame) {
            Some(more) => more,
            None => self.reader.next_entry(&mut map.frame)?,
        };
        map.key_mark = self.reader.mark();
        Ok(more)
    }
}

impl General<'_, '_> {
    fn open_any_map(&mut self, map: &mut Map, name: &str, want: &dyn Expected) -> Result<()> {
        let outer = self.reader.mark();
        let may_be_tag = matches!(self.reader.cursor().peek(), b'#' | 0);
        let has_tag = may_be_tag && self.enter_tag(name)?;
        (map.start, map.levels) = (self.reader.mark(), 1 + u8::from(has_tag));
        let error = match self.reader.next(Want::Map) {
            Ok(Token::Open(Shape::Map, frame)) => {
                map.frame = frame;
                return Ok(());
            }
            Ok(token) => self.misfit(token, outer, Want::Map, want),
            Err(error) => error,
        };
        self.reader.cursor().depth_left += usize::from(has_tag);
        Err(error)
    }

    /// Opens the root, if it stands for one keyed entry of a stream.
    pub(super) fn open_lone_entry(&mut self) -> Option<Frame> {
        match self.reader.next(Want::Seq) {
            Ok(Token::Open(_, frame)) if frame.closer == Frame::ONE_ENTRY => return Some(frame),
            _ => self.reader.go(Mark::ROOT),
        }
        None
    }

    pub(super) fn begin_value_key(&mut self, map: &Map) -> Result<()> {
        self.note_identity().map_err(|error| self.locate_key(map, error))?;
        // Unless its kind is asked for, `1N` is the key `1`.
        self.state.seen.loosen(map.key_mark.offset());
        Ok(())
    }

    /// Moves from a key that is not text, which may have been left unread, to its value.
    pub(super) fn end_value_key(&mut self, map: &mut Map) -> Result<()> {
        self.finish_value(map.key_mark)?;
        self.reader.after_key(&map.frame)?;
        map.value_mark = self.reader.mark();
        if self.state.is_watched() {
            self.watch_key(map);
        }
        Ok(())
    }

    /// The error for a key that its seed refused, or else for what stands between it and its value.
    fn end_key(&mut self, map: &mut Map, is_value: bool, error: Option<Error>) -> Result<()> {
        let error =
            error.map(|error| if is_value { self.locate(error, map.key_mark) } else { error });
        let passed = if is_value { self.end_value_key(map) } else { Ok(()) };
        passed.err().or(error).map_or(Ok(()), |error| Err(self.locate_key(map, error)))
    }

    #[cold]
    pub(super) fn locate_value(&mut self, map: &Map, error: Error) -> Error {
        let error = self.locate(error, map.value_mark);
        let error = walk::under_key(&mut self.reader, error, &map.frame, map.key_mark, map.fields);
        self.remember(error)
    }

    #[cold]
    pub(super) fn locate_key(&mut self, map: &Map, error: Error) -> Error {
        let error = match walk::key_at(&mut self.reader, &map.frame, map.key_mark) {
            Some((step, _)) if self.reader.cursor().bytes.is_empty() => error.under(&step),
            Some((step, span)) => match &step {
                Step::Key(name) if error.span().is_none() => error.noting_strange(name),
                _ => error,
            }
            .with_span(span)
            .under_field(&step, map.fields),
            None => error,
        };
        self.remember(error)
    }

    /// Fails a map that goes on where its visitor has stopped, or is malformed there.
    #[cold]
    fn fail_unfinished(&mut self, map: &Map, error: Option<Error>) -> Error {
        let message = "the map has more entries than the type takes; an enum takes exactly one";
        let error = error
            .unwrap_or_else(|| self.locate_key(map, Error::new(ErrorKind::InvalidLength, message)));
        self.fail_map(map, error)
    }

    #[cold]
    fn fail_repeated(&mut self, map: &Map, marks: (usize, usize)) -> Error {
        let error = self.repeated(map, marks);
        self.fail_map(map, error)
    }

    fn repeated(&mut self, map: &Map, (first, again): (usize, usize)) -> Error {
        let (mut first, again) = (Mark::at(first), Mark::at(again));
        if first == Mark::NOWHERE {
            first = self.first_key_like(map.start, &map.frame, again).unwrap_or(again);
        }
        let repeat = Repeat::keys(&mut self.reader, &map.frame, [first, again]);
        self.report(repeat)
    }

    #[cold]
    pub(super) fn fail_map(&mut self, map: &Map, error: Error) -> Error {
        let mut error = self.restore(error);
        // Whatever went wrong may be the effect of a repeated key, which is the better news.
        if let Some(marks) = self.state.seen.first_repeat(map.base) {
            error = self.repeated(map, marks);
        }
        let own = error.span().is_none() && error.path().is_empty();
        error = match error.clue() {
            Some(&Clue::MissingField(field)) if own => self.suggest_key(map, error, field),
            Some(Clue::RepeatedField(_)) if own && !map.frame.closed => self.locate_key(map, error),
            _ => error,
        };
        self.state.seen.truncate(map.base);
        self.reader.cursor().depth_left += usize::from(map.levels);
        let error = self.remember(error);
        // A map that was read to its end stays read, which tells `locate` to look inside it.
        if map.frame.closed { error } else { self.unread(error, map.start) }
    }

    /// Points from a missing field to the unused key that was meant for it.
    fn suggest_key(&mut self, map: &Map, error: Error, field: &str) -> Error {
        let unused = || {
            let keys = self.state.seen.iter(map.base);
            keys.filter_map(|(_, bytes, mark)| Some((str::from_utf8(bytes).ok()?, Mark::at(mark))))
                .filter(|(key, _)| !map.fields.contains(key))
        };
        let Some(key) = nearest(field, unused().map(|(key, _)| key)) else { return error };
        let hint = match rename_rule(field, key) {
            Some(rule) => format!(
                "the map has `{key}`; write `{field}`, or give the struct \
                 `#[serde(rename_all = \"{rule}\")]`"
            ),
            None => format!("the map has `{key}`; did you mean `{field}`?"),
        };
        let (hint, error) =
            (Words::or(hint, format!("did you mean `{field}`?")), error.noting_strange(key));
        let mark = unused().find(|(text, _)| *text == key).map(|(_, mark)| mark);
        match mark.and_then(|mark| walk::key_at(&mut self.reader, &map.frame, mark)) {
            Some((_, span)) if !span.is_empty() => error.with_related(span, "a similar key"),
            _ => error,
        }
        .with_hint(hint)
    }
}

impl<'de, R: Quick<'de>> MapAccess<'de> for Entries<'_, 'de, R> {
    type Error = Error;

    #[inline]
    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Self { core, map } = self;
        let next = match core.guess_key(map) {
            Some(next) => next,
            None => core.scan_key(map)?,
        };
        if let Next::End = next {
            return Ok(None);
        }
        let is_value = R::TRAITS.kinds && matches!(next, Next::Value);
        if is_value {
            core.general().begin_value_key(map)?;
        }
        match seed.deserialize(KeyDeserializer { core, map, next }) {
            Ok(key) if !is_value => Ok(Some(key)),
            Ok(key) => core.general().end_key(map, true, None).map(|()| Some(key)),
            Err(error) => core.general().end_key(map, is_value, Some(error)).map(|()| None),
        }
    }

    #[inline]
    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        match seed.deserialize(&mut *self.core) {
            Ok(value) => Ok(value),
            Err(error) => Err(self.core.general().locate_value(self.map, error)),
        }
    }
}

/// A keyed entry of a stream, as a pair.
pub(super) struct Pair<'a, 'de, R>(pub(super) Entries<'a, 'de, R>);

impl<'de, R: Quick<'de>> SeqAccess<'de> for Pair<'_, 'de, R> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        if self.0.core.reader.mark() == self.0.map.value_mark {
            self.0.next_value_seed(seed).map(Some)
        } else {
            self.0.next_key_seed(seed)
        }
    }
}
