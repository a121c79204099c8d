//! A value's mark is just after its `[`, and reading the value takes its `]` too.

use core::ops::Range;

use crate::de::{Cursor, Frame, Mark, Name};
use crate::error::{Error, Result};
use crate::text::look_alike::LookAlike;
use crate::text::scan::ByteSet;
use crate::text::utf8::after_bom;

pub(crate) const BRACKETS: ByteSet<2> = ByteSet::of(b"[]");
pub(crate) const DELIMITERS: ByteSet<3> = ByteSet::of(b"[]`");

impl<'de> Cursor<'de> {
    /// Where the content of the value at `mark` starts, and the frame of its brackets.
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

    /// The offset after the value that has `frame`, given the `]` or the end that is at `at`.
    #[inline]
    pub(crate) fn after_closer(&self, frame: &Frame, at: usize) -> Result<usize> {
        match (frame.closer == b']', self.is_end(at)) {
            (true, false) => Ok(at + 1),
            (true, true) => Err(self.unclosed(frame.open..frame.open + 1, "`[`")),
            (false, true) => Ok(at),
            (false, false) => Err(Error::syntax(at..at + 1, "this `]` has no `[` before it")),
        }
    }

    /// GrammarExt to the root's mark if a stream's entry has a key, which it tells.
    pub(crate) fn enter_stream_entry(&mut self, keyed_entry: Option<usize>) -> bool {
        if keyed_entry.is_some() {
            self.go(Mark::ROOT);
        }
        keyed_entry.is_some()
    }

    /// The span of the collection at `mark`, which reading left at `end`.
    pub(crate) fn bracketed_span(&self, mark: Mark, end: Option<usize>) -> Range<usize> {
        match self.content_at(mark) {
            (_, Frame { open, closer: b']', .. }) => open..end.unwrap_or(mark.offset()),
            (start, _) => {
                let first = self.skip_blank(start);
                first..self.bytes[..end.unwrap_or(first)].trim_ascii_end().len().max(first)
            }
        }
    }

    /// GrammarExt past the blanks and the `[` or `]` that are next in a sequence, and tells whether an
    /// item opens.
    #[inline(always)]
    pub(crate) fn fast_bracket(&mut self, frame: &Frame) -> Option<bool> {
        let at = self.try_skip_blank(self.pos)?;
        let byte = self.byte(at);
        (byte == b'[' || byte == b']' && frame.closer == b']').then(|| {
            self.pos = at + 1;
            byte == b'['
        })
    }

    /// GrammarExt past the blanks that are next in a map and any `]`, and tells whether a key may follow.
    #[inline(always)]
    pub(crate) fn toward_key(&mut self, frame: &mut Frame) -> bool {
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

    /// Where a map's next key would start. A stream's lone entry has no next one.
    #[inline(always)]
    pub(crate) fn key_gap(&self, frame: &Frame) -> Option<usize> {
        (frame.closer != Frame::ONE_ENTRY).then(|| self.try_skip_blank(self.pos))?
    }

    /// If a simple name and a `[` are at `at`, returns the name and the mark of its value.
    #[inline(always)]
    pub(crate) fn name_and_bracket(
        &self,
        at: usize,
        name: impl Name<'de>,
    ) -> Option<(&'de str, usize)> {
        let name = name.bare(self, at)?;
        match self.ahead(at + name.len())? {
            [b'[', ..] => Some((name, at + name.len() + 1)),
            [b' ', b'[', ..] => Some((name, at + name.len() + 2)),
            _ => None,
        }
    }
}

/// The error for an entry that has a key where the first had none, or the other way round.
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

/// Returns the error for `text`, which stands at `at` after the last entry, if none of it is visible.
#[cold]
pub(crate) fn stray_character(text: &str, at: usize) -> Option<Error> {
    let is_invisible =
        |c| LookAlike::of(c).is_some_and(|look_alike| look_alike.meant.trim().is_empty());
    let look_alike =
        LookAlike::of(text.chars().next()?).filter(|_| text.chars().all(is_invisible))?;
    let message = format!("{look_alike} cannot follow the last entry");
    Some(Error::syntax(at..at + look_alike.len(), message).with_hint("delete it"))
}
