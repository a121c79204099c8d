//! Describes Jevko to the syntax tree and the editor. This covers Jevko data, not markup.

use core::ops::Range;

use super::reader::JevkoReader;
use crate::de::TextReader;
use crate::syntax::{EditingRules, Family, Kind, TriviaGrammar, drive};

pub(crate) const EDITING: EditingRules = EditingRules {
    may_have_extras: |_| false,
    is_untyped: true,
    ..EditingRules::new(
        |text, options, tree| {
            drive(&mut JevkoReader::new(JevkoReader::input(text)?, options), tree)
        },
        Family::Bracketed,
        " ",
    )
};

impl<'de> TriviaGrammar<'de> for JevkoReader<'de> {
    /// Fenced whitespace counts as a blank prefix or suffix, but must not be reformatted, so it
    /// becomes a token.
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        (self.cursor.byte(gap.start) == b'`').then_some((Kind::OtherTrivia, gap.end))
    }
}
