//! The outline of DJON, with its comments and naked strings.

use alloc::vec::Vec;
use core::ops::Range;

use super::walk::{self, Outlined};
use super::{Outline, Piece, scan_comments};
use crate::ReadOptions;
use crate::de::{Grammar, Token};
use crate::error::Result;
use crate::formats::djon::{FormatReader, comment_end};

pub(in crate::edit) fn outline(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    walk::outline::<FormatReader<'_>>(bytes, options)
}

impl<'de> Outlined<'de> for FormatReader<'de> {
    fn scan(&mut self, gap: Range<usize>, pieces: &mut Vec<Piece>) -> Result<()> {
        scan_comments(self.cursor(), gap, comment_end, pieces)
    }

    fn is_naked(&mut self, at: usize, token: &Token<'de>) -> bool {
        matches!(token, Token::Atom(..) | Token::Bytes(_))
            && !b"\"'`".contains(&self.cursor().byte(at))
    }
}
