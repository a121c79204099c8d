//! Converting a stream, item by item.

use std::io::{Read, Write};

use super::Converter;
use super::transcode::Root;
use crate::Format;
use crate::de::Attempt;
use crate::edit::{Notes, remarks};
use crate::error::Result;
use crate::error::path::Step;
use crate::runtime::window_reader;
use crate::stream::{Items, Source, Window, no_streams, read_all};

/// How many bytes after the item before, and after this one, are a comment that has gone with it.
#[derive(Default)]
struct Noted {
    before: usize,
    after: usize,
}

impl Converter {
    /// Converts items as they arrive, in constant memory. A document of a format that has no streams
    /// is one item.
    ///
    /// ```
    /// # use notations::{Converter, Format, ReadOptions, WriteOptions};
    /// let mut converter = Converter::new(Format::Edn, Format::Json, &ReadOptions::new(), &WriteOptions::new());
    /// let mut lines = Vec::new();
    /// converter.stream(&mut "{:a 1} [2]".as_bytes(), &mut lines)?;
    /// assert_eq!(lines, b"{\"a\":1}\n[2]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::document`], if the target has no streams, and if reading or writing fails. The items
    /// before the fault have been written.
    #[inline]
    pub fn stream(&mut self, reader: &mut dyn Read, writer: &mut dyn Write) -> Result<()> {
        let items = self.to.facts().streams.ok_or_else(no_streams)?.items;
        let job = self.job(self.write.item_sink(self.to));
        let root = Root { job: &job, notes: None, is_wrapped: items == Items::Entries };
        if !self.from.has_streams() {
            let text = self.whole(&read_all(reader, 0, &self.read)?, root)?;
            return Ok(writer.write_all(&text)?);
        }
        let mut source =
            Source::new(reader, self.from.facts().streams, &self.read.clone().format(self.from));
        let mut noted = Noted::default();
        while let Some(item) = source.next(|window| self.item(window, root, &mut noted)) {
            noted.before = noted.after;
            item.map_err(|error| self.read.present(job.borrow_mut().blame(error)))?;
            writer.write_all(&self.finish(&mut *job.borrow_mut().sink))?;
        }
        // Whatever follows the last item is comment.
        let rest = &source.window.text.as_bytes()[source.window.start + noted.before..];
        let lines = self.notes(rest).take_all();
        Ok(writer.write_all(&remarks(self.to, &lines))?)
    }

    /// All the comments of a part of a stream.
    #[inline]
    fn notes(&mut self, text: &[u8]) -> Notes {
        let (mut notes, footer) = self.survey(text).unwrap_or_default();
        notes.below.extend(footer);
        notes
    }

    /// Converts an item, and then again if it turns out to have comments.
    #[inline]
    fn item(&mut self, window: &mut Window, root: Root<'_>, noted: &mut Noted) -> Attempt<()> {
        let first = window.attempt(window_reader, root);
        let Attempt::Item { value: Ok(()), end, keyed } = first else { return first };
        let mut notes = self.notes(&window.text.as_bytes()[window.start + noted.before..end]);
        if !keyed && self.from.facts().traits.bracketed {
            let mut item = notes.take(&Step::Index(0));
            item.above.splice(..0, notes.take_all());
            notes = item;
        }
        let trailing = trailing_comment(self.from, &window.text[end..]);
        noted.after = trailing.map_or(0, |(_, length)| length);
        if let Some((line, _)) = trailing {
            self.lose_comments();
            notes.above.extend(self.carries_comments().then(|| line.into()));
        }
        if notes.is_empty() {
            return first;
        }
        window.attempt(window_reader, Root { notes: Some(&notes), ..root })
    }
}

/// The comment on the rest of an item's line, if all of it has arrived, and where it ends.
#[inline]
fn trailing_comment(format: Format, rest: &str) -> Option<(&str, usize)> {
    let line = rest.trim_start_matches([' ', '\t']);
    let text_of = format.facts().streams?.trailing_comment;
    // Only a comment is searched for its end, since all of a stream may be on one line.
    text_of(line.get(..line.chars().next()?.len_utf8())?)?;
    let is_bracketed = format.facts().traits.bracketed;
    let length = line.find(|c| matches!(c, '\n' | '\r') || is_bracketed && c == '[')?;
    let ends_line = line[length..].starts_with('\n') || line[length..].starts_with("\r\n");
    let comment = text_of(&line[..length])?;
    (ends_line && length > 0).then_some((comment.trim(), rest.len() - line.len() + length))
}
