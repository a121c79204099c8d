//! Describes Djed's comments, ignored entries and JSON literals to the syntax tree and the editor.

use core::ops::Range;

use super::reader::DjedReader;
use super::run::{Run, trim};
use crate::de::{Capabilities, Cursor, TextReader};
use crate::formats::bracketed::DELIMITERS;
use crate::options::ReadOptions;
use crate::syntax::{EditingRules, Family, Kind, TriviaGrammar, drive};

pub(crate) const EDITING: EditingRules = EditingRules {
    comment_text: Some(|spelling| match spelling {
        [b';', .., b']'] => find_in_token(spelling, |cursor| {
            let content = Run::at(cursor, Run::at(cursor, 0).ok()?.bracket + 1).ok()?;
            let all = trim(spelling, DELIMITERS.find(spelling, 0) + 1..content.bracket);
            Some(if is_comment(&content) { content.text_span() } else { all })
        }),
        _ => 0..spelling.len(),
    }),
    empty_words: Some(["map", "seq"]),
    embeds: Some(("json", |spelling| {
        find_in_token(spelling, |cursor| {
            Some(
                DjedReader::new(cursor.text.into(), &ReadOptions::unlimited())
                    .literal_ahead_of_root()?
                    .1,
            )
        })
    })),
    ..EditingRules::new(
        |text, options, tree| drive(&mut DjedReader::new(DjedReader::input(text)?, options), tree),
        Family::Bracketed,
        " ",
    )
};

/// Runs `find` on the source text of a token. Returns an empty span if it finds nothing.
fn find_in_token(
    spelling: &[u8],
    find: impl FnOnce(&Cursor<'_>) -> Option<Range<usize>>,
) -> Range<usize> {
    let input = DjedReader::input(spelling).ok();
    input
        .and_then(|input| find(&Cursor::new(input, &ReadOptions::unlimited(), Capabilities::NONE)))
        .unwrap_or_default()
}

/// Returns `true` if `content` is only quoted text. In an ignored entry with no key, that is a way
/// to write a comment.
fn is_comment(content: &Run<'_>) -> bool {
    content.quoted && content.sigil.is_none()
}

impl<'de> DjedReader<'de> {
    fn literal_ahead_of_root(mut self) -> Option<(Range<usize>, Range<usize>)> {
        self.cursor.go(crate::de::Mark::ROOT);
        self.literal_ahead()
    }
}

impl<'de> TriviaGrammar<'de> for DjedReader<'de> {
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        let (cursor, bytes) = (&self.cursor, &self.cursor.bytes[..gap.end]);
        let stop =
            bytes[gap.start..].iter().position(|&byte| byte == b'\n' || DELIMITERS.has(byte));
        let stop = stop.map_or(gap.end, |length| gap.start + length);
        let line = trim(bytes, gap.start..stop);
        if line.start != gap.start || line.is_empty() {
            return None;
        }
        if bytes.get(stop).is_none_or(|&byte| byte == b'\n') {
            return Some((Kind::LineComment, line.end));
        }
        let mut run = Run::at(cursor, gap.start).ok()?;
        let content = Run::at(cursor, run.bracket + 1).ok()?;
        let kind = match (run.span.len(), content.opens) {
            (1, false) if is_comment(&content) => Kind::BlockComment,
            (1, false) => Kind::IgnoredText,
            _ => Kind::Disabled,
        };
        Some((kind, run.skip_entry(cursor).ok()?))
    }

    fn literal(&mut self) -> Option<Range<usize>> {
        self.literal_ahead().map(|(span, _)| span)
    }
}
