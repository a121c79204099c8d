//! Describes DJON's comments and naked strings to the syntax tree and the editor.

use core::ops::Range;

use super::reader::{DjonReader, comment_end};
use crate::de::{TextReader, Token};
use crate::syntax::{EditingRules, Family, Kind, TriviaGrammar, comment_kind, comment_text, drive};

pub(crate) const EDITING: EditingRules = EditingRules {
    comment_text: Some(comment_text),
    has_one_number_type: true,
    ..EditingRules::new(
        |text, options, tree| drive(&mut DjonReader::new(DjonReader::input(text)?, options), tree),
        Family::Braced,
        " = ",
    )
};

impl<'de> TriviaGrammar<'de> for DjonReader<'de> {
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        let end = comment_end(&self.cursor, gap.start).ok()??;
        Some((comment_kind(&self.cursor.bytes[gap]), end))
    }

    fn is_naked(&mut self, at: usize, token: &Token<'de>) -> bool {
        matches!(token, Token::Atom(..) | Token::Bytes(_))
            && !b"\"'`".contains(&self.cursor.byte(at))
    }
}
