//! What the command's `convert` and `check --stream` do.

use core::cell::RefCell;
use std::boxed::Box;
use std::io::Read;
use std::vec::Vec;

use super::notes::Notes;

use super::transcode::{Job, Root};
use crate::de::{Attempt, Reader, TextReader, Window};
use crate::edit::{has_comments, notes_of};
use crate::error::Result;
use crate::error::path::Step;
use crate::format::with_format;
use crate::ser::{Emitter, Items, Loss, Output, Serializer, Sink, Writer};
use crate::stream::{Source, item_options};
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
    fn job(&self, options: &WriteOptions) -> RefCell<Job> {
        let out = Output::new(options, false);
        let sink = with_format!(self.to, module => Box::new(Emitter::<module::FormatWriter>::new(out)) as Box<dyn Sink>);
        Job::new(sink, with_format!(self.from, module => module::FormatReader::KINDS))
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
        let (job, notes) = (self.job(&self.write), self.notes(bytes));
        super::run(
            self.from,
            bytes,
            &self.read,
            Root { job: &job, notes: notes.as_ref(), is_wrapped: false },
        )?;
        Ok(finish(&mut *job.into_inner().sink))
    }

    /// The text of a value as a file would hold it, and what that lost.
    pub fn value(
        value: &crate::Value,
        to: Format,
        options: &WriteOptions,
    ) -> Result<(Vec<u8>, Vec<Loss>)> {
        with_format!(to, module => {
            let mut emitter = Emitter::<module::FormatWriter>::new(Output::new(options, false));
            serde_core::Serialize::serialize(value, Serializer(&mut emitter as &mut dyn Sink)).map(|()| finish(&mut emitter))
        })
    }

    /// Whether a format has streams.
    pub fn can_stream(format: Format) -> bool {
        with_format!(format, module => module::FormatWriter::ITEMS != Items::None)
    }

    /// Converts item by item, and tells what was lost. A document of a format that has no streams
    /// is one item.
    pub fn stream(
        &self,
        reader: &mut dyn Read,
        write: &mut dyn FnMut(&[u8]) -> Result<()>,
    ) -> Result<Vec<Loss>> {
        let (options, items) = with_format!(self.to, module => {
            (item_options::<module::FormatWriter>(&self.write)?, module::FormatWriter::ITEMS)
        });
        let job = self.job(&options);
        let root = Root { job: &job, notes: None, is_wrapped: items == Items::Entries };
        if !Self::can_stream(self.from) {
            let bytes = crate::file::read_all(reader, 0, &self.read)?;
            let text = crate::file::decode(&bytes, self.read.strict)?.1;
            super::run(
                self.from,
                &text,
                &self.read,
                Root { notes: self.notes(&text).as_ref(), ..root },
            )?;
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
        let first = attempt(self.from, window, root);
        let Attempt::Item { value: Ok(()), end, keyed } = first else { return first };
        if !self.carries_comments() {
            return first;
        }
        let mut notes = self
            .notes(&window.text.as_bytes()[window.start + noted.before..end])
            .unwrap_or_default();
        if !keyed && with_format!(self.from, module => module::FormatReader::KEYED_ITEMS) {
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
        attempt(self.from, window, Root { notes: Some(&notes), ..root })
    }
}

/// The text as a file would hold it, and what it lost.
fn finish(sink: &mut dyn Sink) -> (Vec<u8>, Vec<Loss>) {
    (sink.finish(true), sink.take_losses())
}

/// How many bytes after the item before, and after this one, are a comment that has gone with it.
#[derive(Default)]
struct Noted {
    before: usize,
    after: usize,
}

/// The comment on the rest of an item's line, if all of it has arrived, and where it ends.
fn trailing_comment(format: Format, rest: &str) -> Option<(&str, usize)> {
    if format == Format::Edn && !rest.trim_start_matches([' ', '\t']).starts_with(';') {
        return None;
    }
    let end = rest.find(|c| {
        matches!(c, '\n' | '\r') || format == Format::Djed && matches!(c, '[' | ']' | '`')
    })?;
    let line = rest[..end].trim_ascii_start();
    let comment = if format == Format::Edn { line.trim_start_matches(';') } else { line };
    let ends_line = rest[end..].starts_with('\n') || rest[end..].starts_with("\r\n");
    (ends_line && !line.is_empty()).then_some((comment.trim(), end))
}

fn source<'a>(
    format: Format,
    reader: &'a mut dyn Read,
    options: &ReadOptions,
) -> Source<&'a mut dyn Read> {
    Source::new(reader, with_format!(format, module => module::FormatReader::FRAMER), options)
}

fn attempt(format: Format, window: &mut Window, root: Root<'_>) -> Attempt<()> {
    with_format!(format, module => window.attempt::<module::FormatReader<'_>, _>(root))
}

/// Checks every item of a stream, up to the first fault.
pub fn check_stream(format: Format, reader: &mut dyn Read, options: &ReadOptions) -> Result<()> {
    let (job, mut source) = (super::checking_job(), source(format, reader, options));
    let root = Root { job: &job, notes: None, is_wrapped: false };
    core::iter::from_fn(|| source.next(|window| attempt(format, window, root))).collect()
}
