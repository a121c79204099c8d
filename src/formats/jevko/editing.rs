//! What the tools must know of Jevko that is data.

use core::ops::Range;

use super::reader::JevkoReader;
use crate::de::TextReader;
use crate::syntax::{Editing, Family, Kind, Spelling, drive};

pub(crate) const EDITING: Editing = Editing {
    may_have_extras: |_| false,
    is_untyped: true,
    ..Editing::new(
        |text, options, tree| {
            drive(&mut JevkoReader::new(JevkoReader::input(text)?, options), tree)
        },
        Family::Bracketed,
        " ",
    )
};

impl<'de> Spelling<'de> for JevkoReader<'de> {
    /// White space in a fence is blank as a prefix or a suffix, but is not to be touched.
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        (self.cursor.byte(gap.start) == b'`').then_some((Kind::Mark, gap.end))
    }
}
