//! Describes JIGSon to the syntax tree and the editor.
//!
//! The tree shows the text as it is written, before references are resolved. Its events therefore
//! come from the parser that feeds the index, and not from the reader.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::build::build;
use super::reader::JigsonReader;
use super::syntax::{self, Listener};
use super::token::{self, comment_end};
use crate::de::{Capabilities, Cursor, Text, TextReader};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::syntax::{
    EditingRules, Events, Family, Kind, TriviaGrammar, comment_kind, comment_text,
};
use crate::text::order::sort_by;

pub(crate) const EDITING: EditingRules = EditingRules {
    comment_text: Some(comment_text),
    indent_unit: "\t",
    has_bare_root: true,
    has_references: true,
    splice_widths: |text, options| {
        let cursor = &mut Cursor::new(JigsonReader::input(text)?, options, Capabilities::NONE);
        let mut widths = Vec::from_iter(
            build(cursor)?.1.into_iter().map(|(start, width)| (start as usize, width)),
        );
        sort_by(&mut widths, Ord::cmp);
        Ok(widths)
    },
    unfolded: [["{ ", " }"], ["[ <", " ]"]],
    ..EditingRules::new(build_tree, Family::Braced, " = ")
};

fn build_tree(text: &[u8], options: &ReadOptions, events: &mut dyn Events) -> Result<()> {
    let reader = JigsonReader::new(JigsonReader::input(text)?, options);
    let (mut cursor, mut forward) = (reader.cursor.fork(), EventForwarder { reader, events });
    let parsed = syntax::scan(&mut cursor, &mut forward);
    forward.events.gap(&mut forward.reader, text.len(), parsed.is_ok());
    parsed
}

impl<'de> TriviaGrammar<'de> for JigsonReader<'de> {
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        let end = comment_end(&self.cursor, gap.start).ok()??;
        Some((comment_kind(&self.cursor.bytes[gap]), end))
    }

    /// Only a calculation can contain a comment.
    fn comment_inside(&mut self, scalar: Range<usize>, from: usize) -> Option<Range<usize>> {
        let rest = (self.cursor.byte(scalar.start) != b'"').then_some(from..scalar.end)?;
        rest.into_iter().find_map(|at| Some(at..comment_end(&self.cursor, at).ok()??))
    }
}

/// Forwards the parser's events, using a second reader to scan trivia and to decode keys.
struct EventForwarder<'a, 'de> {
    reader: JigsonReader<'de>,
    events: &'a mut dyn Events,
}

impl Listener for EventForwarder<'_, '_> {
    fn open(&mut self, kind: Kind, start: usize) {
        self.events.open(&mut self.reader, kind, start);
    }

    fn close(&mut self) {
        self.events.close();
    }

    fn token(&mut self, kind: Kind, span: Range<usize>) {
        let Kind::Key(atom) = kind else { return self.events.token(&mut self.reader, kind, span) };
        let cursor = &mut self.reader.cursor;
        cursor.pos = span.start;
        let name = match (cursor.peek() == b'"').then(|| token::string(cursor)) {
            Some(Ok(Text::Input(name))) => Cow::Borrowed(name),
            Some(_) => Cow::Owned(cursor.scratch.clone()),
            None => Cow::Borrowed(&cursor.text[span.clone()]),
        };
        self.events.key(&mut self.reader, atom, &name, span);
    }
}
