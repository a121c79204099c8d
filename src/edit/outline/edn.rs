//! The outline of edn, with its comments, discards and metadata.

use alloc::vec::Vec;
use core::ops::Range;

use super::walk::{self, Outlined};
use super::{Kind, Node, Outline, Piece};
use crate::de::Grammar;
use crate::error::Result;
use crate::formats::edn::FormatReader;
use crate::{ReadOptions, Value};

/// The root is a bare sequence if the options say so, or if there is not just one element.
pub(in crate::edit) fn outline(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    let mut several = options.without_handlers();
    several.several_roots = true;
    several.max_depth = options.max_depth.saturating_add(1);
    let Outline { mut root, pieces } = walk::outline::<FormatReader<'_>>(bytes, &several)?;
    include_metadata(&mut root, &pieces);
    if root.entries.len() == 1 && !options.several_roots {
        root = root.entries.remove(0).value;
    }
    Ok(Outline { root, pieces })
}

/// Makes each entry start at its metadata, which cannot stand without it.
fn include_metadata(node: &mut Node, pieces: &[Piece]) {
    for entry in &mut node.entries {
        let before =
            pieces[..pieces.partition_point(|piece| piece.span.start < entry.span.start)].last();
        if let Some(metadata) = before.filter(|piece| piece.kind == Kind::Metadata) {
            entry.span.start = metadata.span.start;
        }
        include_metadata(&mut entry.value, pieces);
    }
}

impl<'de> Outlined<'de> for FormatReader<'de> {
    fn scan(&mut self, gap: Range<usize>, pieces: &mut Vec<Piece>) -> Result<()> {
        self.cursor().pos = gap.start;
        loop {
            let start = self.cursor().pos;
            if start >= gap.end || !self.piece_of_trivia()? {
                return Ok(());
            }
            let end = self.cursor().pos;
            let text = &self.cursor().bytes[start..end];
            let trimmed = start..start + text.trim_ascii_end().len();
            pieces.push(match text {
                [b';', ..] => {
                    let marker = text.iter().take_while(|&&byte| byte == b';').count();
                    Piece {
                        kind: Kind::Comment(start + marker..trimmed.end),
                        span: trimmed,
                        ends_line: true,
                    }
                }
                [b'#', b'_', ..] => Piece::new(start..end, Kind::Aside),
                [b'#' | b'^', ..] => Piece::new(trimmed, Kind::Metadata),
                _ => continue,
            });
        }
    }

    fn key_value(spelling: &[u8]) -> Result<Value> {
        ReadOptions::unlimited().from_slice(crate::Format::Edn, spelling)
    }
}
