//! The outline of Djed, with its comment lines, ignored entries and literals.

use alloc::vec::Vec;
use core::ops::Range;

use super::walk::{self, Outlined};
use super::{Kind, Outline, Piece};
use crate::ReadOptions;
use crate::de::{Cursor, Grammar};
use crate::error::Result;
use crate::formats::djed::{FormatReader, Run, trim};

pub(in crate::edit) fn outline(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    walk::outline::<FormatReader<'_>>(bytes, options)
}

impl<'de> Outlined<'de> for FormatReader<'de> {
    fn scan(&mut self, mut gap: Range<usize>, pieces: &mut Vec<Piece>) -> Result<()> {
        let cursor = &*self.cursor();
        while !trim(cursor.bytes, gap.clone()).is_empty() {
            let run = Run::at(cursor, gap.start)?;
            let prose_end = run.span.start.min(gap.end);
            while gap.start < prose_end {
                let line_end = cursor.line_end(gap.start).min(prose_end);
                let span = trim(cursor.bytes, gap.start..line_end);
                if !span.is_empty() {
                    pieces.push(Piece { kind: Kind::Comment(span.clone()), span, ends_line: true });
                }
                gap.start = line_end + 1;
            }
            if prose_end == gap.end {
                break;
            }
            gap.start = run.entry_end(cursor)?;
            pieces.push(Piece::new(run.span.start..gap.start, ignored_kind(cursor, &run)?));
        }
        Ok(())
    }

    fn literal(&mut self) -> Option<[Range<usize>; 2]> {
        self.literal_ahead()
    }
}

/// An ignored entry that has no key and holds only text is a way to write a comment.
fn ignored_kind(cursor: &Cursor<'_>, run: &Run<'_>) -> Result<Kind> {
    let content = Run::at(cursor, run.bracket + 1)?;
    Ok(match (run.span.len(), content.opens, content.quoted) {
        (1, false, true) if content.mark.is_none() => Kind::Comment(content.text_span()),
        (1, false, _) => Kind::Remark(trim(cursor.bytes, run.bracket + 1..content.bracket)),
        _ => Kind::Aside,
    })
}
