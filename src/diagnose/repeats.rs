//! Warnings for duplicate keys, in the formats where the last occurrence wins.
//!
//! This is a separate pass that stores only the keys of the maps that are open. A syntax tree of a
//! wide map would take several times as much memory.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::Warnings;
use super::lints::warning;
use crate::error::{RedactableMessage, WarningKind, quote};
use crate::options::ReadOptions;
use crate::syntax::{EditingRules, Events, Kind, Tree, TriviaGrammar};
use crate::text::kind::Atom;
use crate::text::order::order_with;

/// Separates the segments in the name of a dotted key. This byte never occurs in UTF-8.
const DOT: u8 = 0xFF;

/// Warns about each key that overwrites an earlier value.
pub(crate) fn repeated_keys(
    editing: &EditingRules,
    text: &[u8],
    options: &ReadOptions,
    warnings: &mut Warnings,
) {
    if text.len() <= Tree::LONGEST_TEXT {
        let (open, keys, names, mentions) = Default::default();
        let mut finder = RepeatFinder { text, open, keys, names, mentions, warnings };
        // The read itself reports a syntax error.
        let _ = (editing.build)(text, &options.without_handlers(), &mut finder);
    }
}

struct RepeatFinder<'a> {
    text: &'a [u8],
    open: Vec<KeyScope>,
    /// The keys of all open maps. `a.b` counts as `a` and as `a.b`, but replaces only the latter.
    keys: Vec<RecordedKey>,
    names: Vec<u8>,
    /// Where each name was last used in a reference.
    mentions: BTreeMap<&'a [u8], u32>,
    warnings: &'a mut Warnings,
}

/// A node that is still open.
struct KeyScope {
    is_entry: bool,
    /// How many keys there were when it opened.
    base: usize,
    /// For an entry, the span of the segments of its key so far.
    key: Option<Range<u32>>,
}

#[derive(Clone, Copy)]
#[repr(C, packed(4))]
struct RecordedKey {
    start: u32,
    end: u32,
    /// Where its name ends in `names`.
    name_end: usize,
    /// It overwrites an equal key that starts at this offset or later. The value of an earlier key
    /// is not lost, since a reference has copied it. This is `u32::MAX` for a prefix of a dotted
    /// key.
    overwrites_from: u32,
}

impl RepeatFinder<'_> {
    fn name_start(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| self.keys[before].name_end)
    }

    fn name(&self, index: usize) -> &[u8] {
        &self.names[self.name_start(index)..self.keys[index].name_end]
    }

    fn last_step(&self, index: usize) -> &[u8] {
        self.name(index).rsplit(|&byte| byte == DOT).next().unwrap_or_default()
    }

    /// Adds a segment to the key of the open entry, and returns the span of that key so far.
    fn extend_key(&mut self, step: Range<usize>) -> Option<Range<u32>> {
        let key = &mut self.open.last_mut()?.key;
        *key = Some(key.as_ref().map_or(step.start as u32, |key| key.start)..step.end as u32);
        key.clone()
    }

    fn close_entry(&mut self, entry: KeyScope) {
        let Some(last) = (entry.base..self.keys.len()).next_back() else { return };
        if entry.key.is_some_and(|key| key.end == self.keys[last].end) {
            let mention = self.mentions.get(self.last_step(last));
            self.keys[last].overwrites_from = mention.map_or(0, |at| at + 1);
        }
    }

    fn close_map(&mut self, base: usize) {
        let name = |index| self.name(base + index);
        let order = order_with(self.keys.len() - base, &|a, b| name(a).cmp(name(b)));
        let mut first = None;
        for index in order.into_iter().map(|index| base + index) {
            match first.filter(|&first| self.name(first) == self.name(index)) {
                Some(first) => self.report(first, index),
                None => first = Some(index),
            }
        }
        self.names.truncate(self.name_start(base));
        self.keys.truncate(base);
    }

    fn report(&mut self, first: usize, again: usize) {
        if self.keys[first].start < self.keys[again].overwrites_from {
            return;
        }
        let name = quote(str::from_utf8(self.last_step(again)).unwrap_or_default());
        let message = RedactableMessage::with_fallback(
            format!("the key `{name}` is given again, so its earlier value is lost"),
            "a key is given again, so its earlier value is lost".into(),
        );
        let [first, again] = [first, again]
            .map(|index| self.keys[index].start as usize..self.keys[index].end as usize);
        let repeated = warning(WarningKind::RepeatedKey, again, message, "remove one of them");
        self.warnings.push(repeated.map(|report| report.with_related(first, "first given")));
    }
}

impl Events for RepeatFinder<'_> {
    fn open(&mut self, _: &mut dyn TriviaGrammar<'_>, kind: Kind, _: usize) {
        self.open.push(KeyScope {
            is_entry: kind == Kind::Entry,
            base: self.keys.len(),
            key: None,
        });
    }

    fn close(&mut self) {
        match self.open.pop() {
            Some(node) if node.is_entry => self.close_entry(node),
            Some(node) if node.base < self.keys.len() => self.close_map(node.base),
            _ => {}
        }
    }

    fn token(&mut self, _: &mut dyn TriviaGrammar<'_>, kind: Kind, span: Range<usize>) {
        if matches!(kind, Kind::Reference | Kind::Splice | Kind::ComputedKey) {
            for name in self.text[span.clone()].split(|byte| b".@<\"".contains(byte)) {
                self.mentions.insert(name, span.start as u32);
            }
        }
        if kind == Kind::ComputedKey {
            self.extend_key(span);
        }
    }

    fn key(&mut self, _: &mut dyn TriviaGrammar<'_>, _: Atom, name: &str, span: Range<usize>) {
        let Some(Range { start, end }) = self.extend_key(span) else { return };
        if self.open.last().is_some_and(|entry| entry.base < self.keys.len()) {
            self.names.extend_from_within(self.name_start(self.keys.len() - 1)..);
            self.names.push(DOT);
        }
        self.names.extend_from_slice(name.as_bytes());
        self.keys.push(RecordedKey {
            start,
            end,
            name_end: self.names.len(),
            overwrites_from: u32::MAX,
        });
    }
}
