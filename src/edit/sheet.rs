//! A text with its outline: its lines, its habits, and which comments belong to which entry.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::dialect::{Dialect, Family};
use super::outline::{Kind, Node, Outline, Piece};
use crate::error::Result;
use crate::text::utf8::after_bom;
use crate::{Format, ReadOptions};

pub(super) struct Sheet<'a> {
    pub(super) text: &'a [u8],
    pub(super) format: Format,
    pub(super) options: &'a ReadOptions,
    pub(super) dialect: Dialect,
    pub(super) root: Node,
    pub(super) pieces: Vec<Piece>,
}

/// Bytes to put in place of a span.
pub(super) type Splice = (Range<usize>, Vec<u8>);

/// An entry with its own comments and the separator after it.
pub(super) struct Extent {
    pub(super) span: Range<usize>,
    /// It is past the span if it leads the next entry's line.
    pub(super) separator: Option<usize>,
}

pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

impl<'a> Sheet<'a> {
    pub(super) fn new(format: Format, text: &'a [u8], options: &'a ReadOptions) -> Result<Self> {
        let dialect = Dialect::of(format);
        let Outline { root, pieces } =
            (dialect.outline)(text, options).map_err(|error| error.resolve(text))?;
        Ok(Self { text, format, options, dialect, root, pieces })
    }

    /// A sheet of another state of the same document.
    pub(super) fn with_text<'b>(&'b self, text: &'b [u8]) -> Result<Sheet<'b>> {
        Sheet::new(self.format, text, self.options)
    }

    pub(super) fn has_references(&self) -> bool {
        let is_reference = |piece: &Piece| {
            piece.kind == Kind::Token && matches!(self.text[piece.span.start], b'@' | b'<')
        };
        self.dialect.has_references && self.pieces.iter().any(is_reference)
    }

    pub(super) fn spliced(&self, mut splices: Vec<Splice>) -> Vec<u8> {
        splices.sort_by_key(|(span, _)| (span.start, span.end));
        let (mut text, mut from) = (Vec::with_capacity(self.text.len()), 0);
        for (span, bytes) in splices {
            text.extend_from_slice(&self.text[from..span.start.max(from)]);
            text.extend(bytes);
            from = span.end.max(from);
        }
        text.extend_from_slice(&self.text[from..]);
        text
    }

    /// A splice with the spaces that keep it from running into its neighbours.
    pub(super) fn padded(&self, span: Range<usize>, mut bytes: Vec<u8>) -> Splice {
        if self.dialect.family != Family::Bracketed {
            let before = self.text[after_bom(self.text)..span.start]
                .last()
                .is_some_and(|byte| !b" \t\r\n=:,;[{(".contains(byte));
            let after = self.text.get(span.end).is_some_and(|byte| !b" \t\r\n,;]})".contains(byte));
            if before && (after || !bytes.is_empty()) {
                bytes.insert(0, b' ');
            }
            if after && bytes.last().is_some_and(|&last| last != b' ') {
                bytes.push(b' ');
            }
        }
        (span, bytes)
    }

    pub(super) fn pieces_in(&self, span: Range<usize>) -> &[Piece] {
        let before = |at| self.pieces.partition_point(|piece| piece.span.start < at);
        &self.pieces[before(span.start)..before(span.end.max(span.start))]
    }

    /// The last piece that starts before `at`.
    pub(super) fn piece_before(&self, at: usize) -> Option<&Piece> {
        self.pieces_in(0..at).last()
    }

    pub(super) fn line_feeds(&self, span: Range<usize>) -> usize {
        memchr::memchr_iter(b'\n', &self.text[span]).count()
    }

    pub(super) fn line_start(&self, at: usize) -> usize {
        memchr::memrchr(b'\n', &self.text[..at])
            .map_or(after_bom(self.text).min(at), |feed| feed + 1)
    }

    pub(super) fn skip_blanks(&self, at: usize) -> usize {
        at + self.text[at..].iter().take_while(|&&byte| is_blank(byte)).count()
    }

    pub(super) fn skip_blanks_back(&self, at: usize) -> usize {
        at - self.text[..at].iter().rev().take_while(|&&byte| is_blank(byte)).count()
    }

    pub(super) fn starts_line(&self, at: usize) -> bool {
        let start = self.skip_blanks_back(at);
        start <= after_bom(self.text) || self.text[start - 1] == b'\n'
    }

    /// Where the next line starts, if only blanks follow `at` on this one.
    pub(super) fn next_line(&self, at: usize) -> Option<usize> {
        let end = self.skip_blanks(at);
        match self.text[end..] {
            [] => Some(end),
            [b'\n', ..] => Some(end + 1),
            [b'\r', b'\n', ..] => Some(end + 2),
            _ => None,
        }
    }

    pub(super) fn line_indent(&self, at: usize) -> Vec<u8> {
        let start = self.line_start(at);
        self.text[start..self.skip_blanks(start).min(at)].into()
    }

    /// The blanks that put a new line under `at`.
    pub(super) fn indent_to(&self, at: usize) -> Vec<u8> {
        let lead = String::from_utf8_lossy(&self.text[self.line_start(at)..at]);
        lead.chars().map(|c| if c == '\t' { b'\t' } else { b' ' }).collect()
    }

    /// The document's line break, which is its first outside a token.
    pub(super) fn line_break(&self) -> &'static [u8] {
        let is_outside =
            |&at: &usize| self.piece_before(at + 1).is_none_or(|piece| piece.span.end <= at);
        let first = memchr::memchr_iter(b'\n', self.text).find(is_outside);
        // An edn character can end in a carriage return, which is then no part of the break.
        let is_pair = |at: usize| self.text[..at].ends_with(b"\r") && is_outside(&(at - 1));
        if first.is_some_and(is_pair) { b"\r\n" } else { b"\n" }
    }

    /// What the document indents by.
    pub(super) fn unit(&self) -> Vec<u8> {
        let mut pairs = self.pieces.windows(2);
        let first = pairs.find_map(|pair| {
            let opens_line = pair[0].kind == Kind::Open
                && pair[1].kind != Kind::Close
                && self.starts_line(pair[1].span.start);
            let inner = opens_line.then(|| self.line_indent(pair[1].span.start))?;
            Some(inner.strip_prefix(&*self.line_indent(pair[0].span.start))?.to_vec())
        });
        first.unwrap_or_else(|| self.dialect.unit.into())
    }

    /// From the end of the entry before, or the opener, to the entry at `index`, or the closer.
    pub(super) fn gap(&self, parent: &Node, index: usize) -> Range<usize> {
        let start = index
            .checked_sub(1)
            .map_or(parent.inner.start, |before| parent.entries[before].span.end);
        start..parent.entries.get(index).map_or(parent.inner.end, |entry| entry.span.start)
    }

    /// The offsets of the separators in a gap.
    pub(super) fn separators(&self, gap: Range<usize>) -> impl Iterator<Item = usize> {
        let is_outside =
            |&at: &usize| self.piece_before(at + 1).is_none_or(|piece| piece.span.end <= at);
        gap.filter(|&at| matches!(self.text[at], b',' | b';')).filter(is_outside)
    }

    /// Where the separators and comments that follow an entry on its line end.
    fn trailing_end(&self, parent: &Node, index: usize) -> usize {
        let gap = self.gap(parent, index + 1);
        let (mut end, mut separated) = (gap.start, gap.start);
        loop {
            let at = self.skip_blanks(end).min(gap.end);
            end = match self.pieces_in(at..gap.end).first().filter(|piece| piece.span.start == at) {
                Some(piece) if piece.ends_line => return self.continued(piece, gap.end),
                Some(piece) if piece.comment_text().is_some() => piece.span.end,
                None if at < gap.end && matches!(self.text[at], b',' | b';') => {
                    separated = at + 1;
                    separated
                }
                // A comment that the next entry follows on its line is that entry's.
                _ if at == gap.end && index + 1 < parent.entries.len() => return separated,
                _ => return end,
            };
        }
    }

    /// Where a line comment ends, with those before `limit` that are aligned under it.
    fn continued(&self, comment: &Piece, limit: usize) -> usize {
        let column = |piece: &Piece| {
            crate::ser::width(&self.text[self.line_start(piece.span.start)..piece.span.start])
        };
        let mut end = comment.span.end;
        for next in self.pieces_in(end..limit) {
            if !next.ends_line
                || self.line_feeds(end..next.span.start) != 1
                || !self.starts_line(next.span.start)
                || column(next) != column(comment)
            {
                break;
            }
            end = next.span.end;
        }
        end
    }

    /// An entry owns the comments directly above it, with no blank line between, and those after it
    /// on its line.
    pub(super) fn extent(&self, parent: &Node, index: usize) -> Extent {
        let floor = index
            .checked_sub(1)
            .map_or(parent.inner.start, |before| self.trailing_end(parent, before));
        let mut start = parent.entries[index].span.start;
        for piece in self.pieces_in(floor..start).iter().rev() {
            let is_attached = match self.line_feeds(piece.span.end..start) {
                0 => true,
                1 => self.starts_line(piece.span.start) || piece.span.start == parent.inner.start,
                _ => false,
            };
            if !is_attached
                || !matches!(piece.kind, Kind::Comment(_))
                || self.separators(piece.span.end..start).next().is_some()
            {
                break;
            }
            start = piece.span.start;
        }
        Extent {
            span: start..self.trailing_end(parent, index),
            separator: self.separators(self.gap(parent, index + 1)).next(),
        }
    }

    /// The lines of the comments among `pieces`, without their markers.
    pub(super) fn lines<'p>(&self, pieces: impl IntoIterator<Item = &'p Piece>) -> Vec<String> {
        let mut lines = Vec::new();
        for (piece, span) in
            pieces.into_iter().filter_map(|piece| Some((piece, piece.comment_text()?)))
        {
            let text = String::from_utf8_lossy(&self.text[span]);
            match piece.ends_line {
                true => lines.extend(split_lines(text.strip_prefix(' ').unwrap_or(&text))),
                false => {
                    lines.extend(split_lines(text.trim()).map(|line| line.trim_start().into()))
                }
            }
        }
        lines
    }
}

/// The lines of a comment. A carriage return alone ends one too, as it would in edn.
pub(super) fn split_lines(text: &str) -> impl Iterator<Item = String> {
    text.split('\n').flat_map(|line| line.trim_end().split('\r')).map(|line| line.trim_end().into())
}
