//! Taking out an entry or an item, with its own comments and its separator.

use alloc::vec::Vec;
use core::ops::Range;

use super::dialect::{Family, remarks};
use super::outline::{Node, Piece};
use super::sheet::{Extent, Sheet, Splice};
use crate::text::kind::Shape;

impl Sheet<'_> {
    /// The text without the entry at `index` of `parent`.
    pub(super) fn remove(&self, parent: &Node, index: usize) -> Vec<u8> {
        let Extent { span, separator } = self.extent(parent, index);
        let (is_last, is_only) = (index + 1 == parent.entries.len(), parent.entries.len() == 1);
        let before = self.pieces_in(self.gap(parent, index).start..span.start);
        let after = self.pieces_in(span.end..self.gap(parent, index + 1).end);
        let is_djed = self.dialect.family == Family::Bracketed && !self.dialect.is_untyped;
        let keyword: &[u8] = match parent.shape() {
            _ if !is_djed => b"",
            Some(Shape::Map) => b"map",
            _ => b"seq",
        };
        if is_only && before.is_empty() && after.is_empty() {
            let keeps_line_break = is_djed && parent.inner.end == self.text.len();
            return self.spliced(vec![(
                if keeps_line_break { span } else { parent.inner.clone() },
                keyword.into(),
            )]);
        }
        if is_only && is_djed && after.is_empty() {
            return self.spliced(vec![(span, keyword.into())]);
        }
        let mut splices = vec![self.padded(self.with_space(parent, span.clone()), Vec::new())];
        let spare = match separator {
            Some(at) => Some(at).filter(|&at| at >= span.end),
            None => self.separators(self.gap(parent, index)).next().filter(|_| is_last),
        };
        splices.extend(spare.map(|at| {
            (at..if at < span.end { at + 1 } else { self.skip_blanks(at + 1) }, Vec::new())
        }));
        match after.last() {
            Some(last) if is_only && is_djed => {
                splices.push((last.span.end..last.span.end, [b" ", keyword].concat()))
            }
            None if is_last && is_djed => splices.extend(self.as_remarks(before)),
            _ => {}
        }
        self.spliced(splices)
    }

    /// Djed allows no line of comment after the last entry, but an ignored entry can hold it.
    fn as_remarks(&self, pieces: &[Piece]) -> impl Iterator<Item = Splice> {
        let prose = pieces.iter().rev().take_while(|piece| piece.ends_line);
        prose.map(|piece| {
            (piece.span.clone(), remarks(self.format, &self.lines([piece])).trim_ascii_end().into())
        })
    }

    /// `span` with the whitespace that is only there for it.
    fn with_space(&self, parent: &Node, Range { start, end }: Range<usize>) -> Range<usize> {
        let next = self.skip_blanks(end);
        let rest = &self.text[end..parent.inner.end];
        match (self.starts_line(start), self.next_line(end)) {
            (true, Some(next_line)) => {
                // Between two blank lines, one goes too.
                let start = self.line_start(start);
                let follows_blank = start > 0
                    && self.starts_line(
                        start - 1 - usize::from(self.text[..start].ends_with(b"\r\n")),
                    );
                start..self.next_line(next_line).filter(|_| follows_blank).unwrap_or(next_line)
            }
            (_, None) if next < parent.inner.end => start..next,
            (false, Some(_))
                if start == parent.inner.start && self.dialect.family == Family::Aligned =>
            {
                start..parent.inner.end - rest.trim_ascii_start().len()
            }
            (true, None) if self.piece_before(start).is_some_and(|piece| piece.ends_line) => {
                start..end
            }
            (true, None) => self.text[..start].trim_ascii_end().len()..end,
            (false, _) => self.skip_blanks_back(start)..end,
        }
    }
}
