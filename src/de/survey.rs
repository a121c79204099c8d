//! Letting the last of two equal keys win, without a tree.
//!
//! A survey walks the document once and notes only the offsets of repeated keys. Reading then
//! takes each such key at its first place, with the value from its last.

use alloc::vec::Vec;

use super::{Core, Key, Reader, Text, Token, Want};
use crate::error::Result;
use crate::text::kind::{Atom, Shape};
use crate::text::seen::{Class, Seen};

/// What to do at the mark of each repeated key, in the order of the marks.
#[derive(Default)]
pub(super) struct Overrides(Vec<(usize, Override)>);

impl Overrides {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, mark: usize) -> Option<Override> {
        self.0.binary_search_by_key(&mark, |(mark, _)| *mark).ok().map(|at| self.0[at].1)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Override {
    /// The mark of the value that wins, or `None` for a run of entries that is to be passed over.
    pub(super) value: Option<usize>,
    /// Where the entry or the run ends.
    pub(super) end: usize,
}

struct Entry {
    key: usize,
    /// The mark of its value, and then that of the value which wins.
    value: usize,
    end: usize,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Alone,
    First,
    Repeat,
}

struct Survey<'a, 'de> {
    seen: &'a mut Seen<'de>,
    entries: Vec<Entry>,
    overrides: &'a mut Overrides,
}

impl<'de, R: Reader<'de>> Core<'de, R> {
    /// Surveys the root value that follows `start`, and returns there. Tells whether anything was
    /// found that a direct pass would get wrong.
    #[cold]
    pub(super) fn look_ahead(&mut self, start: usize) -> Result<bool> {
        if !self.reader.looks_ahead() {
            return Ok(false);
        }
        self.reader.cursor().pos = start;
        self.repeat = None;
        let walked = self.reader.begin().and_then(|()| self.survey());
        self.reader.cursor().pos = start;
        match walked {
            Ok(()) => Ok(!self.overrides.is_empty()),
            Err(error) => {
                self.overrides.0.clear();
                self.reader.recover(error).map(|()| true)
            }
        }
    }

    /// Notes the repeated keys in the next value.
    pub(crate) fn survey(&mut self) -> Result<()> {
        let Self { seen, overrides, reader, .. } = self;
        overrides.0.clear();
        Survey { seen, entries: Vec::new(), overrides }.value(reader)?;
        overrides.0.sort_by_key(|(mark, _)| *mark);
        Ok(())
    }
}

impl<'de> Survey<'_, 'de> {
    fn value(&mut self, reader: &mut impl Reader<'de>) -> Result<()> {
        let frame = match reader.next(Want::Nothing)? {
            Token::Open(Shape::Map, frame) => frame,
            Token::Open(_, frame) => return reader.each_item(frame, |reader| self.value(reader)),
            _ => return Ok(()),
        };
        let (base, first_entry) = (self.seen.base(), self.entries.len());
        let last_wins = reader.last_wins(&frame);
        let result = reader.each_entry(frame, |reader, _, key, mark| {
            let (Key::Text { text, .. }, true) = (key, last_wins) else {
                return self.value(reader);
            };
            let (class, index) = (Class::Atom(Atom::String), self.entries.len());
            match text {
                Text::Input(text) => self.seen.push(class, text.as_bytes(), index),
                Text::Scratch => {
                    self.seen.push_copy(class, reader.cursor().scratch.as_bytes(), index)
                }
            }
            let value = reader.pos();
            self.value(reader)?;
            self.entries.push(Entry { key: mark, value, end: reader.pos(), role: Role::Alone });
            Ok(())
        });
        if result.is_ok() {
            let repeats = self.seen.repeats(base);
            self.note(&repeats, first_entry);
        }
        self.seen.truncate(base);
        self.entries.truncate(first_entry);
        result
    }

    /// Notes the overrides for the map whose entries are those from `first_entry` on.
    fn note(&mut self, repeats: &[(usize, usize)], first_entry: usize) {
        let entries = &mut self.entries;
        for &(first, again) in repeats {
            (entries[first].role, entries[again].role) = (Role::First, Role::Repeat);
            entries[first].value = entries[again].value;
        }
        let runs = entries[first_entry..].chunk_by(|a, b| [a.role, b.role] == [Role::Repeat; 2]);
        self.overrides.0.extend(runs.filter(|run| run[0].role != Role::Alone).map(|run| {
            let (Entry { key, value, role, .. }, end) = (&run[0], run[run.len() - 1].end);
            (*key, Override { value: (*role == Role::First).then_some(*value), end })
        }));
    }
}
