//! Letting the last of two equal keys win, without building a tree.
//!
//! A scan walks the document once, and records an [`Override`] for each repeated key. The next pass
//! then yields such a key at its first position, with the value from its last. For example:
//!
//! ```text
//! {"a": 1, "b": 2, "a": 3}
//!  ^1    ^7        ^17  ^22
//!
//! at 1:   take the value at 22, then continue at 7
//! at 17:  skip to 23
//! ```
//!
//! The visitor sees `a` with the value 3, and then `b` with the value 2.

use alloc::vec::Vec;

use super::{DynCore, Grammar, GrammarExt, KeyToken, Mark, Requested, Text, Token, walk};
use crate::error::Result;
use crate::text::kind::{Atom, Shape};
use crate::text::order::sort_by;
use crate::text::seen::{KeyClass, SeenKeys};

/// The override for each repeated key, sorted by the key's mark.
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
    /// The mark of the value that wins, or `None` for a run of entries to skip.
    pub(super) value: Option<Mark>,
    /// The end of the entry or of the run.
    pub(super) end: Mark,
}

struct ScannedEntry {
    key: Mark,
    /// The mark of its own value, which is later replaced by that of the value that wins.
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
    seen: &'a mut SeenKeys<'de>,
    entries: Vec<ScannedEntry>,
    overrides: &'a mut Overrides,
}

impl DynCore<'_, '_> {
    /// Scans the root value that follows `start`, and moves back there. Returns `true` if it found
    /// anything that a direct pass would get wrong.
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

    /// Consumes the next value, and records the overrides for the repeated keys in it.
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
        let frame = match reader.next(Requested::Nothing)? {
            Token::Open(Shape::Map, frame) => frame,
            Token::Open(_, frame) => {
                return walk::each_item(reader, frame, &mut |reader| self.value(reader));
            }
            _ => return Ok(()),
        };
        let (base, first_entry) = (self.seen.base(), self.entries.len());
        // In a bracketed format, the last key wins only inside a JSON literal.
        let last_wins = !reader.cursor().capabilities.bracketed || frame.closer == b'}';
        let result = walk::each_entry(reader, frame, &mut |reader, _, key, mark| {
            let (KeyToken::Text { text, .. }, true) = (key, last_wins) else {
                return self.value(reader);
            };
            let (class, index) = (KeyClass::Atom(Atom::String), self.entries.len());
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

    /// Records the overrides for the map whose entries start at `first_entry`.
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
