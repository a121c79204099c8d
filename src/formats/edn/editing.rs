//! Describes edn's comments, discards and metadata to the syntax tree and the editor.

use core::ops::Range;

use super::reader::EdnReader;
use super::trivia::LINE_END;
use crate::de::{GrammarExt, Mark, TextReader};
use crate::syntax::{EditingRules, Family, Kind, TriviaGrammar, comment_text, drive};

pub(crate) const EDITING: EditingRules = EditingRules {
    comment_text: Some(comment_text),
    may_have_extras: |text| {
        memchr::memchr2(b';', b'^', text).is_some()
            || memchr::memchr_iter(b'#', text).any(|at| text.get(at + 1) == Some(&b'_'))
    },
    has_several_roots: true,
    // In `#:ns{…}`, a key without a namespace must be written with the namespace `_`.
    name_after: |opener, name| {
        (opener.starts_with(b"#:") && !name.contains('/')).then(|| format!("_/{name}"))
    },
    ..EditingRules::new(
        |text, options, tree| drive(&mut EdnReader::new(EdnReader::input(text)?, options), tree),
        Family::Aligned,
        " ",
    )
};

impl<'de> TriviaGrammar<'de> for EdnReader<'de> {
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        let kind = match self.cursor.bytes[gap.start..] {
            [b',', ..] => return Some((Kind::Separator, gap.start + 1)),
            [b';', ..] => Kind::LineComment,
            [b'#', b'_', ..] => Kind::Disabled,
            [b'#' | b'^', ..] => Kind::Metadata,
            _ => Kind::OtherTrivia,
        };
        let pass = |reader: &mut Self| {
            matches!(reader.skip_one_trivia(), Ok(true)).then_some((kind, reader.cursor.pos))
        };
        self.revisit(Mark::at(gap.start), pass)
    }

    /// Only `#inst` and `#uuid` can contain a comment, between the tag and the string.
    fn comment_inside(&mut self, scalar: Range<usize>, from: usize) -> Option<Range<usize>> {
        let rest = self
            .cursor
            .bytes
            .get(from..scalar.end)
            .filter(|_| self.cursor.byte(scalar.start) == b'#')?;
        let at = from
            + rest
                .iter()
                .take_while(|byte| !b"\"_^".contains(byte))
                .position(|&byte| byte == b';')?;
        Some(at..LINE_END.find(self.cursor.bytes, at))
    }
}
