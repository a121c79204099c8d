//! Letting the last of two equal keys win, without a tree.
//!
//! A survey walks the document once and notes only the offsets of repeated keys. Reading then
//! takes each such key at its first place, with the value from its last.

use alloc::vec::Vec;

use super::{DynCore, Grammar, GrammarExt, KeyToken, Mark, Text, Token, Want, walk};
use crate::error::Result;
use crate::text::kind::{Atom, Shape};
use crate::text::order::sort_by;
use crate::text::seen::{Class, Seen};

/// What to do at the mark of each repeated key, in the order of the marks.
#[derive(Default)]
pub(super) struct Overrides(Vec<(Mark, Override)>);

impl Overrides {
    #[inline(always)]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub(super) fn get(&self, mark: Mark) -> Option<Override> {
        self.0.binary_search_by_key(&mark, |(mark, _)| *mark).ok().map(|at| self.0[at].1)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Override {
    /// The mark of the value that wins, or `None` for a run of entries that is to be passed over.
    pub(super) value: Option<Mark>,
    /// Where the entry or the run ends.
    pub(super) end: Mark,
}

struct ScannedEntry {
    key: Mark,
    /// The mark of its value, and then that of the value which wins.
    value: Mark,
    end: Mark,
    role: Role,
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Unique,
    First,
    Repeat,
}

struct DuplicateKeyScan<'a, 'de> {
    seen: &'a mut Seen<'de>,
    entries: Vec<ScannedEntry>,
    overrides: &'a mut Overrides,
}

impl DynCore<'_, '_> {
    /// Surveys the root value that follows `start`, and returns there. Tells whether anything was
    /// found that a direct pass would get wrong.
    #[cold]
    pub(super) fn look_ahead(&mut self, start: Mark) -> Result<bool> {
        if !self.reader.looks_ahead() {
            return Ok(false);
        }
        self.reader.go(start);
        self.state.repeat = None;
        let walked = self.reader.begin().and_then(|()| self.scan_duplicate_keys());
        self.reader.go(start);
        match walked {
            Ok(()) => Ok(!self.state.overrides.is_empty()),
            Err(error) => {
                self.state.overrides.0.clear();
                self.reader.recover(error).map(|()| true)
            }
        }
    }

    /// Notes the repeated keys in the next value.
    pub(super) fn scan_duplicate_keys(&mut self) -> Result<()> {
        let Self { state: super::State { seen, overrides, .. }, reader } = self;
        overrides.0.clear();
        DuplicateKeyScan { seen, entries: Vec::new(), overrides }.value(reader)?;
        sort_by(&mut overrides.0, |a, b| a.0.cmp(&b.0));
        Ok(())
    }
}

impl<'de> DuplicateKeyScan<'_, 'de> {
    fn value(&mut self, reader: &mut dyn Grammar<'de>) -> Result<()> {
        let frame = match reader.next(Want::Nothing)? {
            Token::Open(Shape::Map, frame) => frame,
            Token::Open(_, frame) => {
                return walk::each_item(reader, frame, &mut |reader| self.value(reader));
            }
            _ => return Ok(()),
        };
        let (base, first_entry) = (self.seen.base(), self.entries.len());
        // Where values stand in brackets, it does so only in a JSON literal.
        let last_wins = !reader.cursor().capabilities.bracketed || frame.closer == b'}';
        let result = walk::each_entry(reader, frame, &mut |reader, _, key, mark| {
            let (KeyToken::Text { text, .. }, true) = (key, last_wins) else {
                return self.value(reader);
            };
            let (class, index) = (Class::Atom(Atom::String), self.entries.len());
            match text {
                Text::Input(text) => self.seen.push(class, text.as_bytes(), index),
                Text::Scratch => {
                    self.seen.push_copy(class, reader.cursor().scratch.as_bytes(), index)
                }
            }
            let value = reader.mark();
            self.value(reader)?;
            self.entries.push(ScannedEntry {
                key: mark,
                value,
                end: reader.mark(),
                role: Role::Unique,
            });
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
        self.overrides.0.extend(runs.filter(|run| run[0].role != Role::Unique).map(|run| {
            let (ScannedEntry { key, value, role, .. }, end) = (&run[0], run[run.len() - 1].end);
            (*key, Override { value: (*role == Role::First).then_some(*value), end })
        }));
    }
}
