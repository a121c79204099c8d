//! Converts a stream one item at a time.

use std::io::{Read, Write};

use super::Converter;
use super::transcode::RootSeed;
use crate::Format;
use crate::de::Attempt;
use crate::edit::{CommentTree, dangling_comments};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::Result;
use crate::error::path::KeyStep;
use crate::runtime::window_reader;
use crate::stream::{ItemLayout, StreamSource, Window, no_streams, read_all};

/// The length of the trailing comment of the previous item and of the current one. Such a comment
/// is written with its item, and must be skipped when the next item is read.
#[derive(Default)]
struct TrailingLengths {
    previous: usize,
    current: usize,
}

impl Converter {
    /// Converts a stream of items as they arrive, in constant memory.
    ///
    /// If the source format has no streams, the whole input is one item. This method requires the
    /// `std` feature.
    ///
    /// ```
    /// # use notations::{Converter, Format, ReadOptions, WriteOptions};
    /// let mut converter = Converter::new(Format::Edn, Format::Json, &ReadOptions::new(), &WriteOptions::new());
    /// let mut lines = Vec::new();
    /// converter.stream(&mut "{:a 1} [2]".as_bytes(), &mut lines)?;
    /// assert_eq!(lines, b"{\"a\":1}\n[2]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Unsupported`] error if the target format has no streams, an
    /// [`ErrorKind::Io`] error if reading or writing fails, and otherwise the same errors as
    /// [`Self::document`]. The items before the error have already been written.
    #[inline]
    pub fn stream(&mut self, reader: &mut dyn Read, writer: &mut dyn Write) -> Result<()> {
        let items = self.to.info().streams.ok_or_else(no_streams)?.items;
        let transcoder = self.transcoder(self.write.item_sink(self.to));
        let root = RootSeed {
            transcoder: &transcoder,
            comments: None,
            is_wrapped: items == ItemLayout::Entries,
        };
        if !self.from.has_streams() {
            let text = self.convert_document(&read_all(reader, 0, &self.read)?, root)?;
            return Ok(writer.write_all(&text)?);
        }
        let mut source = StreamSource::new(
            reader,
            self.from.info().streams,
            &self.read.clone().format(self.from),
        );
        let mut trailing_lengths = TrailingLengths::default();
        while let Some(item) = source.next(|window| self.item(window, root, &mut trailing_lengths))
        {
            trailing_lengths.previous = trailing_lengths.current;
            item.map_err(|error| {
                self.read.present(transcoder.borrow_mut().restore_sink_error(error))
            })?;
            writer.write_all(&self.finish(&mut *transcoder.borrow_mut().sink))?;
        }
        // Only comments can follow the last item.
        let rest =
            &source.window.text.as_bytes()[source.window.start + trailing_lengths.previous..];
        let lines = self.all_comments(rest).take_all();
        Ok(writer.write_all(&dangling_comments(self.to, &lines))?)
    }

    /// Returns all the comments in a part of a stream.
    #[inline]
    fn all_comments(&mut self, text: &[u8]) -> CommentTree {
        let (mut comments, footer) = self.scan_extras(text).unwrap_or_default();
        comments.below.extend(footer);
        comments
    }

    /// Converts one item. If it turns out to have comments, converts it again with them.
    #[inline]
    fn item(
        &mut self,
        window: &mut Window,
        root: RootSeed<'_>,
        trailing_lengths: &mut TrailingLengths,
    ) -> Attempt<()> {
        let first = window.attempt(window_reader, root);
        let Attempt::Item { value: Ok(()), end, keyed } = first else { return first };
        let mut comments = self
            .all_comments(&window.text.as_bytes()[window.start + trailing_lengths.previous..end]);
        if !keyed && self.from.info().capabilities.bracketed {
            let mut item = comments.take(&KeyStep::Index(0));
            item.above.splice(..0, comments.take_all());
            comments = item;
        }
        let trailing = trailing_comment(self.from, &window.text[end..]);
        trailing_lengths.current = trailing.map_or(0, |(_, length)| length);
        if let Some((line, _)) = trailing {
            self.record_lost_comments();
            comments.above.extend(self.carries_comments().then(|| line.into()));
        }
        if comments.is_empty() {
            return first;
        }
        window.attempt(window_reader, RootSeed { comments: Some(&comments), ..root })
    }
}

/// Returns the text and the end offset of the comment on the rest of an item's line, if the whole
/// line has arrived.
#[inline]
fn trailing_comment(format: Format, rest: &str) -> Option<(&str, usize)> {
    let line = rest.trim_start_matches([' ', '\t']);
    let text_of = format.info().streams?.trailing_comment;
    // Check for a comment before searching for the end of the line, because a whole stream may be
    // on one line.
    text_of(line.get(..line.chars().next()?.len_utf8())?)?;
    let is_bracketed = format.info().capabilities.bracketed;
    let length = line.find(|c| matches!(c, '\n' | '\r') || is_bracketed && c == '[')?;
    let ends_line = line[length..].starts_with('\n') || line[length..].starts_with("\r\n");
    let comment = text_of(&line[..length])?;
    (ends_line && length > 0).then_some((comment.trim(), rest.len() - line.len() + length))
}
