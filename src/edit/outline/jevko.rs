//! The outline of Jevko that is data.

use alloc::vec::Vec;
use core::ops::Range;

use super::walk::{self, Outlined};
use super::{Kind, Outline, Piece};
use crate::ReadOptions;
use crate::de::Grammar;
use crate::error::Result;
use crate::formats::jevko::FormatReader;

pub(in crate::edit) fn outline(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    walk::outline::<FormatReader<'_>>(bytes, options)
}

impl<'de> Outlined<'de> for FormatReader<'de> {
    /// Whitespace in a fence is blank as a prefix or a suffix, but is not to be touched.
    fn scan(&mut self, gap: Range<usize>, pieces: &mut Vec<Piece>) -> Result<()> {
        if !gap.is_empty() && self.cursor().byte(gap.start) == b'`' {
            pieces.push(Piece::new(gap, Kind::Token));
        }
        Ok(())
    }
}
