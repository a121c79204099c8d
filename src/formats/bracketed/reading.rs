//! Parsing helpers for Djed and Jevko.
//!
//! A value's mark is the offset just after its `[`, and parsing the value also consumes its `]`.
//! The root has no brackets, and its mark is [`Mark::ROOT`].

use core::ops::Range;

use crate::de::{Cursor, Frame, Mark, NamePattern};
use crate::error::{Error, Result};
use crate::text::look_alike::LookAlike;
use crate::text::scan::ByteSet;
use crate::text::utf8::after_bom;

pub(crate) const BRACKETS: ByteSet<2> = ByteSet::of(b"[]");
pub(crate) const DELIMITERS: ByteSet<3> = ByteSet::of(b"[]`");

impl<'de> Cursor<'de> {
    /// Returns the offset where the content of the value at `mark` starts, and the frame of its
    /// brackets.
    #[inline(always)]
    pub(crate) fn content_at(&self, mark: Mark) -> (usize, Frame) {
        if mark == Mark::ROOT {
            let start = after_bom(self.bytes);
            (start, Frame::new(start, Frame::END))
        } else {
            debug_assert_eq!(self.byte(mark.offset() - 1), b'[');
            (mark.offset(), Frame::new(mark.offset() - 1, b']'))
        }
    }

    /// Returns the offset after the value that has `frame`. `at` is the offset of a `]` or of the
    /// end of the input, and it is an error if `frame` needs the other.
    #[inline]
    pub(crate) fn after_closer(&self, frame: &Frame, at: usize) -> Result<usize> {
        match (frame.closer == b']', self.is_end(at)) {
            (true, false) => Ok(at + 1),
            (true, true) => Err(self.unclosed(frame.open..frame.open + 1, "`[`")),
            (false, true) => Ok(at),
            (false, false) => Err(Error::syntax(at..at + 1, "this `]` has no `[` before it")),
        }
    }

    /// If a stream's entry has a key, moves to the root's mark and returns `true`. Such an entry is
    /// deserialized as a map of one entry.
    pub(crate) fn enter_stream_entry(&mut self, keyed_entry: Option<usize>) -> bool {
        if keyed_entry.is_some() {
            self.go(Mark::ROOT);
        }
        keyed_entry.is_some()
    }

    /// Returns the span of the collection at `mark`. `end` is the offset after it, if it could be
    /// parsed.
    pub(crate) fn bracketed_span(&self, mark: Mark, end: Option<usize>) -> Range<usize> {
        match self.content_at(mark) {
            (_, Frame { open, closer: b']', .. }) => open..end.unwrap_or(mark.offset()),
            (start, _) => {
                let first = self.skip_blank(start);
                first..self.bytes[..end.unwrap_or(first)].trim_ascii_end().len().max(first)
            }
        }
    }

    /// Fast path that skips whitespace and one bracket in a sequence. Returns `Some(true)` for the
    /// `[` of an item, and `Some(false)` for the sequence's `]`.
    #[inline(always)]
    pub(crate) fn fast_bracket(&mut self, frame: &Frame) -> Option<bool> {
        let at = self.try_skip_blank(self.pos)?;
        let byte = self.byte(at);
        (byte == b'[' || byte == b']' && frame.closer == b']').then(|| {
            self.pos = at + 1;
            byte == b'['
        })
    }

    /// Skips whitespace in a map, and the map's `]` if that is next. Returns `true` if a key may
    /// follow.
    #[inline(always)]
    pub(crate) fn advance_to_key(&mut self, frame: &mut Frame) -> bool {
        if frame.closer == Frame::ONE_ENTRY && !frame.start() {
            return false;
        }
        let at = self.skip_blank(self.pos);
        if self.byte(at) == frame.closer {
            self.pos = at + 1;
            return false;
        }
        self.pos = at;
        true
    }

    /// Returns the offset where a map's next key would start, or `None` for a stream's single-entry
    /// map.
    #[inline(always)]
    pub(crate) fn next_key_start(&self, frame: &Frame) -> Option<usize> {
        (frame.closer != Frame::ONE_ENTRY).then(|| self.try_skip_blank(self.pos))?
    }

    /// If a simple name and a `[` are at `at`, returns the name and the mark of its value.
    #[inline(always)]
    pub(crate) fn name_and_bracket(
        &self,
        at: usize,
        name: impl NamePattern<'de>,
    ) -> Option<(&'de str, usize)> {
        let name = name.bare(self, at)?;
        match self.ahead(at + name.len())? {
            [b'[', ..] => Some((name, at + name.len() + 1)),
            [b' ', b'[', ..] => Some((name, at + name.len() + 2)),
            _ => None,
        }
    }
}

/// Returns the error for a collection that mixes entries with and without keys.
#[cold]
pub(crate) fn mixed_entries(span: Range<usize>, has_key: bool) -> Error {
    Error::syntax(
        span,
        match has_key {
            true => "this entry has a key, but the entries before it have none",
            false => "this entry has no key, but the entries before it have keys",
        },
    )
}

/// Returns a specific error if `text`, found at offset `at` after the last entry, has only
/// invisible characters.
#[cold]
pub(crate) fn stray_character(text: &str, at: usize) -> Option<Error> {
    let is_invisible =
        |c| LookAlike::of(c).is_some_and(|look_alike| look_alike.meant.trim().is_empty());
    let look_alike =
        LookAlike::of(text.chars().next()?).filter(|_| text.chars().all(is_invisible))?;
    let message = format!("{look_alike} cannot follow the last entry");
    Some(Error::syntax(at..at + look_alike.len(), message).with_hint("delete it"))
}
