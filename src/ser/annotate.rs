//! The hooks that insert doc comments into the output while a value is being serialized.
//!
//! The emitter reports each collection, key and scalar to an [`Annotator`], and writes the lines
//! that it returns. The implementation is in `doc_comments`.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::emitter::Emitter;
use super::output::Output;
use super::sink::Sink;
use super::tracked::CollectionMode;
use super::writer::Writer;
use crate::error::Result;
use crate::options::{Opaque, Style, WriteOptions};
use crate::text::kind::Shape;

/// The least width that comments are wrapped to. Less would leave about one word per line.
const MIN_WIDTH: usize = 20;

/// What an [`Annotator`] adds between entries.
#[derive(PartialEq)]
pub(crate) enum AnnotationLine {
    Blank,
    Comment(String),
    /// The text of an entry that is to be commented out. It may have several lines.
    Entry(String),
    /// Alternative comments, of which at most one is chosen when the map closes.
    Undecided(Vec<Vec<String>>),
}

/// Observes a value as it is serialized, and returns the lines to add. Each `width` is the number
/// of columns available for a comment's text.
pub(crate) trait Annotator: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Returns the lines for the top of the document.
    fn header(&mut self, width: usize) -> Vec<AnnotationLine>;

    /// Opens a collection. With `is_sorted`, its items are reordered later, along with their comments.
    fn open(&mut self, shape: Shape, is_sorted: bool);

    /// Starts an item of a sequence, or an entry whose key is not text.
    fn item(&mut self);

    /// Starts an entry, and returns the lines to write above it.
    fn key(&mut self, name: &str, width: usize) -> Vec<AnnotationLine>;

    /// Reports a value that is a string or a unit variant, and so may be the tag of an enum.
    fn text(&mut self, text: &str);

    /// Reports the JSON Schema type of a value, which may identify the variant of an untagged enum.
    fn value_type(&mut self, type_name: &str);

    /// Reports that the latest entry is omitted, and returns the lines that replace it.
    fn left_out(&mut self, width: usize) -> Vec<AnnotationLine>;

    /// Closes a collection. Returns the index of the chosen comment for each of its
    /// [`AnnotationLine::Undecided`] lines, and the lines to write after its last entry.
    fn close(&mut self, width: usize) -> (Vec<Option<usize>>, Vec<AnnotationLine>);
}

/// The offset of an [`AnnotationLine::Undecided`] in the output, and the formatted text of each
/// alternative.
pub(super) struct PendingComment {
    at: usize,
    texts: Vec<Vec<u8>>,
}

/// Writes a document in the emitter's format, and returns its text.
pub(crate) type Render = fn(&WriteOptions, &dyn Fn(&mut dyn Sink) -> Result<()>) -> Result<String>;

type Create = dyn Fn(&WriteOptions, Render) -> Box<dyn Annotator> + Send + Sync + RefUnwindSafe;

/// Creates an annotator for each document. It is stored in the options.
pub(crate) struct AnnotatorFactory(pub(crate) Box<Create>);

impl Opaque for AnnotatorFactory {}

impl fmt::Debug for AnnotatorFactory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DocComments").finish_non_exhaustive()
    }
}

impl<W: Writer> Emitter<W> {
    /// Adds an annotator and writes the header, if the options ask for doc comments and the output
    /// can have comments.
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
        // JIGSon's other styles put several entries on a line, or give a map no line of its own.
        (options.style, self.writer.out().options.style) = (Style::Slip, Style::Slip);
        let render: Render = |options, write| {
            let mut emitter = Self::new(Output::new(options, true));
            write(&mut emitter).and_then(|()| super::into_text(emitter.finish(false)))
        };
        (self.annotator, self.has_plain_keys) = (Some(create(&options, render)), false);
        let header = self.lines_from(|annotator, width| annotator.header(width));
        self.write_lines(header);
    }

    /// Calls the annotator, if there is one. It is not called for anything inside a compound key.
    #[inline]
    pub(super) fn annotate(&mut self, call: impl FnOnce(&mut dyn Annotator)) {
        if let Some(annotator) = self.annotator.as_deref_mut()
            && self.compound_keys.is_empty()
        {
            call(annotator);
        }
    }

    /// Reports a boolean or a number by the name of its JSON Schema type.
    #[inline(always)]
    pub(super) fn annotate_scalar(&mut self, type_name: &str) {
        self.annotate(|annotator| annotator.value_type(type_name));
    }

    /// Calls the annotator with the width available at the current position, and returns its lines.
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
                    self.pending_comments.push(PendingComment { at, texts });
                }
            }
        }
    }

    pub(super) fn annotate_open(&mut self, shape: Shape, mode: CollectionMode) {
        let is_sorted =
            mode == CollectionMode::CheckDuplicates && self.writer.out().options.sort_keys;
        if mode != CollectionMode::JsonNumber {
            self.annotate(|annotator| annotator.open(shape, is_sorted));
        }
    }

    pub(super) fn annotate_key(&mut self, name: &str) {
        let lines = self.lines_from(|annotator, width| annotator.key(name, width));
        self.write_lines(lines);
    }

    pub(super) fn annotate_omitted(&mut self) {
        let lines = self.lines_from(|annotator, width| annotator.left_out(width));
        self.write_lines(lines);
    }

    /// Inserts the comments that were chosen for the closing collection, and returns the lines to
    /// write after its last entry.
    pub(super) fn annotate_close(&mut self, mode: CollectionMode) -> Vec<AnnotationLine> {
        if mode == CollectionMode::JsonNumber {
            return Vec::new();
        }
        let mut choices = Vec::new();
        let lines = self.lines_from(|annotator, width| {
            let lines;
            (choices, lines) = annotator.close(width);
            lines
        });
        let pending_comments =
            self.pending_comments.split_off(self.pending_comments.len() - choices.len());
        // Insert from the end, so that the earlier offsets stay valid.
        for (PendingComment { at, texts }, choice) in
            pending_comments.into_iter().zip(choices).rev()
        {
            if let Some(choice) = choice {
                self.writer.out().insert(at, &texts[choice]);
            }
        }
        lines
    }
}
