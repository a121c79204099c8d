//! What the command's `convert` and `check --stream` do.

use core::cell::RefCell;
use std::io::Read;
use std::vec::Vec;

use super::transcode::{Job, Root};
use crate::de::{Attempt, decode};
use crate::edit::{Notes, has_comments, notes_of};
use crate::error::Result;
use crate::error::path::Step;
use crate::runtime::{self, Checked, window_reader};
use crate::ser::{BoxedSink, Loss, Serializer, Sink};
use crate::stream::{Items, Source, Window, no_streams, read_all};
use crate::{Format, ReadOptions, WriteOptions};

/// How to turn one format into another.
#[derive(Debug)]
#[allow(missing_docs, reason = "only the command sees these")]
pub struct Conversion {
    pub from: Format,
    pub to: Format,
    pub read: ReadOptions,
    pub write: WriteOptions,
    pub comments: bool,
}

impl Conversion {
    fn job(&self, sink: BoxedSink) -> RefCell<Job> {
        Job::new(sink, self.from.facts().traits.kinds)
    }

    fn run(&self, bytes: &[u8], root: Root<'_>) -> Result<()> {
        runtime::read(self.from, bytes, &self.read, root)
            .map_err(|error| root.job.borrow_mut().blame(error))
    }

    fn carries_comments(&self) -> bool {
        self.comments && self.write.pretty && has_comments(self.from) && has_comments(self.to)
    }

    /// The comments to carry over. Text that is malformed has none, and fails when it is read.
    fn notes(&self, text: &[u8]) -> Option<Notes> {
        self.carries_comments()
            .then(|| notes_of(self.from, text, &self.read).ok())
            .flatten()
            .filter(|notes| !notes.is_empty())
    }

    /// The converted text, and what it lost.
    pub fn document(&self, bytes: &[u8]) -> Result<(Vec<u8>, Vec<Loss>)> {
        let (job, notes) = (self.job(self.write.sink(self.to, false)), self.notes(bytes));
        self.run(bytes, Root { job: &job, notes: notes.as_ref(), is_wrapped: false })?;
        Ok(finish(&mut *job.into_inner().sink))
    }

    /// The text of a value as a file would hold it, and what that lost.
    pub fn value(
        value: &crate::Value,
        to: Format,
        options: &WriteOptions,
    ) -> Result<(Vec<u8>, Vec<Loss>)> {
        let sink: &mut (dyn Sink + 'static) = &mut *options.sink(to, false);
        serde_core::Serialize::serialize(value, Serializer(&mut *sink)).map(|()| finish(sink))
    }

    /// Whether a format has streams.
    pub fn can_stream(format: Format) -> bool {
        format.facts().streams.is_some()
    }

    /// Converts item by item, and tells what was lost. A document of a format that has no streams
    /// is one item.
    pub fn stream(
        &self,
        reader: &mut dyn Read,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<Vec<Loss>> {
        let items = self.to.facts().streams.ok_or_else(no_streams)?.items;
        let job = self.job(self.write.item_sink(self.to));
        let root = Root { job: &job, notes: None, is_wrapped: items == Items::Entries };
        if !Self::can_stream(self.from) {
            let bytes = read_all(reader, 0, &self.read)?;
            let text = decode(&bytes, self.read.strict)?.1;
            self.run(&text, Root { notes: self.notes(&text).as_ref(), ..root })?;
            let (text, losses) = finish(&mut *job.borrow_mut().sink);
            return write(&text).map(|()| losses);
        }
        let (mut source, mut losses) = (source(self.from, reader, &self.read), Vec::new());
        let mut noted = Noted::default();
        while let Some(item) = source.next(|window| self.item(window, root, &mut noted)) {
            noted.before = noted.after;
            item.map_err(|error| job.borrow_mut().blame(error))?;
            let (text, lost) = finish(&mut *job.borrow_mut().sink);
            write(&text)?;
            losses.extend(lost);
            losses.sort_unstable();
            losses.dedup();
        }
        // Whatever follows the last item is comment.
        if let Some(mut notes) =
            self.notes(&source.window.text.as_bytes()[source.window.start + noted.before..])
        {
            write(&crate::edit::remarks(self.to, &notes.take_all()))?;
        }
        Ok(losses)
    }

    /// Converts an item, and then again if it turns out to have comments.
    fn item(&self, window: &mut Window, root: Root<'_>, noted: &mut Noted) -> Attempt<()> {
        let first = window.attempt(window_reader, root);
        let Attempt::Item { value: Ok(()), end, keyed } = first else { return first };
        if !self.carries_comments() {
            return first;
        }
        let mut notes = self
            .notes(&window.text.as_bytes()[window.start + noted.before..end])
            .unwrap_or_default();
        if !keyed && self.from.facts().traits.bracketed {
            let mut item = notes.take(&Step::Index(0));
            item.above.splice(..0, notes.take_all());
            notes = item;
        }
        let trailing = trailing_comment(self.from, &window.text[end..]);
        noted.after = trailing.map_or(0, |(_, length)| length);
        notes.above.extend(trailing.map(|(line, _)| line.into()));
        if notes.is_empty() {
            return first;
        }
        window.attempt(window_reader, Root { notes: Some(&notes), ..root })
    }
}

/// The text as a file would hold it, and what it lost.
fn finish(sink: &mut dyn Sink) -> (Vec<u8>, Vec<Loss>) {
    (sink.finish(true), core::mem::take(&mut sink.out().losses))
}

/// How many bytes after the item before, and after this one, are a comment that has gone with it.
#[derive(Default)]
struct Noted {
    before: usize,
    after: usize,
}

/// The comment on the rest of an item's line, if all of it has arrived, and where it ends.
fn trailing_comment(format: Format, rest: &str) -> Option<(&str, usize)> {
    let end = rest.find(['\n', '\r'])?;
    let line = rest[..end].trim_ascii_start();
    let ends_line = rest[end..].starts_with('\n') || rest[end..].starts_with("\r\n");
    let comment = (format.facts().streams?.trailing_comment)(line)?;
    (ends_line && !line.is_empty()).then_some((comment.trim(), end))
}

fn source<'a>(
    format: Format,
    reader: &'a mut dyn Read,
    options: &ReadOptions,
) -> Source<&'a mut dyn Read> {
    Source::new(reader, format.facts().streams, &options.clone().format(format))
}

/// Checks every item of a stream, up to the first fault.
pub fn check_stream(format: Format, reader: &mut dyn Read, options: &ReadOptions) -> Result<()> {
    let mut source = source(format, reader, options);
    core::iter::from_fn(|| source.next(|window| window.attempt(window_reader, Checked::default())))
        .collect()
}
