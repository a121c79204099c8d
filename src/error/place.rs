//! Converting byte offsets to lines, columns and source excerpts.

use alloc::vec::Vec;
use core::ops::Range;

use crate::text::utf8::after_bom;

/// The maximum number of bytes of a line that are kept on each side of the start of a span.
const CONTEXT: usize = 240;

/// A byte offset with its line and column, which start at 1. Columns count characters.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Position {
    pub(crate) offset: usize,
    pub(crate) line: usize,
    pub(crate) column: usize,
}

impl Default for Position {
    fn default() -> Self {
        Self::START
    }
}

impl Position {
    pub(crate) const START: Self = Self { offset: 0, line: 1, column: 1 };

    /// Returns the position at the end of `text`, which starts at this position.
    pub(crate) fn after(self, text: &[u8]) -> Self {
        let (line_start, column) = match memchr::memrchr(b'\n', text) {
            Some(at) => (at + 1, 1),
            None => (if self.offset == 0 { after_bom(text) } else { 0 }, self.column),
        };
        Self {
            offset: self.offset + text.len(),
            line: self.line + memchr::memchr_iter(b'\n', text).count(),
            column: column + text[line_start..].iter().filter(|&&byte| starts_char(byte)).count(),
        }
    }
}

fn starts_char(byte: u8) -> bool {
    byte & 0xC0 != 0x80
}

/// A cache of the position of every 256th byte of a text, so that finding the line and column of an
/// offset takes amortized constant time.
#[derive(Default)]
pub(crate) struct PositionCache(Vec<Position>);

impl PositionCache {
    const STEP: usize = 256;

    pub(crate) fn position(&mut self, text: &[u8], origin: Position, offset: usize) -> Position {
        let index = offset / Self::STEP;
        while self.0.len() <= index {
            let end = self.0.len() * Self::STEP;
            let next = self.0.last().map(|last| last.after(&text[end - Self::STEP..end]));
            self.0.push(next.unwrap_or(origin));
        }
        self.0[index].after(&text[index * Self::STEP..offset])
    }
}

/// A span that an error points to.
#[derive(Clone)]
pub(super) struct ErrorLocation {
    pub(super) span: Range<usize>,
    /// The position of the span's start, once it has been resolved.
    pub(super) position: Option<Position>,
    pub(super) excerpt: Option<Excerpt>,
}

/// The part of a line around the start of a span.
#[derive(Clone)]
pub(super) struct Excerpt {
    pub(super) before: Vec<u8>,
    pub(super) after: Vec<u8>,
    #[cfg(feature = "miette-7")]
    pub(super) masked: std::sync::OnceLock<Vec<u8>>,
}

impl Excerpt {
    fn around(text: &[u8], start: usize) -> Self {
        let (head, tail) = text.split_at(start);
        let before = &head[start.saturating_sub(CONTEXT).max(after_bom(head))..];
        let before = &before[memchr::memrchr(b'\n', before).map_or(0, |at| at + 1)..];
        let after = &tail[..tail.len().min(CONTEXT)];
        let after = &after[..memchr::memchr(b'\n', after).unwrap_or(after.len())];
        Self {
            before: before.to_vec(),
            after: after.strip_suffix(b"\r").unwrap_or(after).to_vec(),
            #[cfg(feature = "miette-7")]
            masked: std::sync::OnceLock::new(),
        }
    }
}

impl ErrorLocation {
    pub(super) fn at(span: Range<usize>) -> Self {
        Self { span, position: None, excerpt: None }
    }

    /// Computes the position and the excerpt, unless that was already done. The span, which was
    /// relative to `text`, becomes relative to the whole stream.
    pub(super) fn resolve(
        &mut self,
        text: &[u8],
        origin: Position,
        position: &mut dyn FnMut(usize) -> Position,
    ) {
        if self.position.is_some() {
            return;
        }
        let start = self.span.start.min(text.len());
        let end = self.span.end.clamp(start, text.len());
        (self.position, self.excerpt) = (Some(position(start)), Some(Excerpt::around(text, start)));
        self.span = origin.offset + start..origin.offset + end;
    }

    /// Copies the excerpt from `text`, if the offset has the expected line and column there. A
    /// file's spans do not count its byte-order mark, which `text` may still have, so both offsets
    /// are tried.
    pub(super) fn find_excerpt(&mut self, text: &[u8]) {
        let Some(position) = self.position.filter(|_| self.excerpt.is_none()) else { return };
        let is_here = |&start: &usize| {
            let found = text.get(..start).map(|head| Position::START.after(head));
            found
                .is_some_and(|found| (found.line, found.column) == (position.line, position.column))
        };
        let start =
            [after_bom(text), 0].map(|mark| position.offset + mark).into_iter().find(is_here);
        self.excerpt = start.map(|start| Excerpt::around(text, start));
    }
}
