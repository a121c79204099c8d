//! The hooks through which doc comments get into the text, while the value is being serialized.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::emitter::{Emitter, Mode};
use super::output::Output;
use super::sink::Sink;
use super::writer::Writer;
use crate::error::Result;
use crate::options::{Opaque, Style, WriteOptions};
use crate::text::kind::Shape;

/// Fewer columns than this would leave a comment one word a line.
const MIN_WIDTH: usize = 20;

/// What an [`Annotator`] adds between entries.
#[derive(PartialEq)]
pub(crate) enum AnnotationLine {
    Blank,
    Comment(String),
    /// The text of an entry that is to be commented out. It may have several lines.
    Entry(String),
    /// Several comments, of which at most one is chosen when the map closes.
    Undecided(Vec<Vec<String>>),
}

/// Follows a value as it is serialized, and returns the lines to add. Each `width` is the number of
/// columns that a comment's text may take.
pub(crate) trait Annotator: Send + Sync + UnwindSafe + RefUnwindSafe {
    fn header(&mut self, width: usize) -> Vec<AnnotationLine>;

    /// Opens a collection. With `is_sorted`, its items are reordered later, along with their comments.
    fn open(&mut self, shape: Shape, is_sorted: bool);

    /// Starts an item of a sequence, or an entry whose key is not text.
    fn item(&mut self);

    /// Starts an entry, and returns what goes above it.
    fn key(&mut self, name: &str, width: usize) -> Vec<AnnotationLine>;

    /// Reports a value that is a string or a unit variant, and so may be the tag of an enum.
    fn text(&mut self, text: &str);

    /// Reports the JSON Schema type of a value, which may tell the variants of an untagged enum apart.
    fn value_type(&mut self, type_name: &str);

    /// Reports that the latest entry is left out, and returns what takes its place.
    fn left_out(&mut self, width: usize) -> Vec<AnnotationLine>;

    /// Closes a collection. Returns the index of the choice for each of its [`AnnotationLine::Undecided`], and what
    /// goes after its last entry.
    fn close(&mut self, width: usize) -> (Vec<Option<usize>>, Vec<AnnotationLine>);
}

/// The place of a [`AnnotationLine::Undecided`] in the text, and each of its comments as it would be written.
pub(super) struct Undecided {
    at: usize,
    texts: Vec<Vec<u8>>,
}

/// Writes a document in the emitter's format, and returns its text.
pub(crate) type Render = fn(&WriteOptions, &dyn Fn(&mut dyn Sink) -> Result<()>) -> Result<String>;

type Create = dyn Fn(&WriteOptions, Render) -> Box<dyn Annotator> + Send + Sync + RefUnwindSafe;

/// What the options hold to create an annotator for each document.
pub(crate) struct AnnotatorFactory(pub(crate) Box<Create>);

impl Opaque for AnnotatorFactory {}

impl fmt::Debug for AnnotatorFactory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DocComments").finish_non_exhaustive()
    }
}

impl<W: Writer> Emitter<W> {
    /// Adds an annotator and writes the header, if the options ask for comments and the text can have them.
    #[inline]
    pub(super) fn with_annotator(mut self) -> Self {
        if self.writer.out().options.doc_comments.is_some() {
            self.start_annotating();
        }
        self
    }

    #[cold]
    fn start_annotating(&mut self) {
        let has_comments = self.writer.comment_column().is_some();
        let mut options = self.writer.out().options.clone();
        let source = options.doc_comments.take().filter(|_| options.pretty && has_comments);
        let factory = source.as_deref().and_then(|source| (source as &dyn Any).downcast_ref());
        let Some(AnnotatorFactory(create)) = factory else { return };
        // The other styles of JIGSon put several entries on a line, or have no line for a map.
        (options.style, self.writer.out().options.style) = (Style::Slip, Style::Slip);
        let render: Render = |options, write| {
            let mut emitter = Self::new(Output::new(options, true));
            write(&mut emitter).and_then(|()| super::into_text(emitter.finish(false)))
        };
        (self.annotator, self.has_plain_keys) = (Some(create(&options, render)), false);
        let header = self.lines_from(|annotator, width| annotator.header(width));
        self.write_lines(header);
    }

    /// Calls the annotator, if there is one. What is inside a key is no part of the value to it.
    #[inline]
    pub(super) fn annotate(&mut self, call: impl FnOnce(&mut dyn Annotator)) {
        if let Some(annotator) = self.annotator.as_deref_mut()
            && self.compound_keys.is_empty()
        {
            call(annotator);
        }
    }

    fn lines_from(
        &mut self,
        call: impl FnOnce(&mut dyn Annotator, usize) -> Vec<AnnotationLine>,
    ) -> Vec<AnnotationLine> {
        let mut lines = Vec::new();
        if self.annotator.is_some() {
            let column = self.writer.comment_column().unwrap_or(0);
            let width = self.writer.out().options.width.saturating_sub(column).max(MIN_WIDTH);
            self.annotate(|annotator| lines = call(annotator, width));
        }
        lines
    }

    pub(super) fn write_lines(&mut self, lines: Vec<AnnotationLine>) {
        for line in lines {
            match line {
                AnnotationLine::Blank => self.writer.blank_line(),
                AnnotationLine::Comment(text) => self.writer.comment(&text),
                AnnotationLine::Entry(text) => self.writer.commented_entry(&text),
                AnnotationLine::Undecided(comments) => {
                    let at = self.writer.out().len();
                    let write = |lines: Vec<String>| {
                        self.comment(&lines);
                        self.writer.out().split_off(at)
                    };
                    let texts = comments.into_iter().map(write).collect();
                    self.undecided.push(Undecided { at, texts });
                }
            }
        }
    }

    pub(super) fn annotate_open(&mut self, shape: Shape, mode: Mode) {
        let is_sorted = mode == Mode::Noted && self.writer.out().options.sort_keys;
        if mode != Mode::Digits {
            self.annotate(|annotator| annotator.open(shape, is_sorted));
        }
    }

    pub(super) fn annotate_key(&mut self, name: &str) {
        let lines = self.lines_from(|annotator, width| annotator.key(name, width));
        self.write_lines(lines);
    }

    pub(super) fn annotate_left_out(&mut self) {
        let lines = self.lines_from(|annotator, width| annotator.left_out(width));
        self.write_lines(lines);
    }

    pub(super) fn annotate_close(&mut self, mode: Mode) -> Vec<AnnotationLine> {
        if mode == Mode::Digits {
            return Vec::new();
        }
        let mut choices = Vec::new();
        let lines = self.lines_from(|annotator, width| {
            let lines;
            (choices, lines) = annotator.close(width);
            lines
        });
        let undecided = self.undecided.split_off(self.undecided.len() - choices.len());
        for (Undecided { at, texts }, choice) in undecided.into_iter().zip(choices).rev() {
            if let Some(choice) = choice {
                self.writer.out().insert(at, &texts[choice]);
            }
        }
        lines
    }
}
