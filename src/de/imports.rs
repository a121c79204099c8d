//! Files that a document includes.
//!
//! Each file is assigned offsets past the end of the document and of the files before it. A span
//! therefore identifies both a file and a position in it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use super::DynCore;
use crate::error::place::{Position, PositionCache};
use crate::error::{Error, ErrorKind};
use crate::options::{CompletedRead, PendingWarning, ReadOptions};

/// The files that a document has included, in the order of their offsets.
#[derive(Default)]
pub(crate) struct Imports {
    pub(crate) files: Vec<Import>,
    /// The warnings from including the files, and from the document's own tags.
    pub(crate) notes: Vec<PendingWarning>,
    /// For each tag whose value depends on an unset variable, its offset and the name of the
    /// variable.
    pub(crate) unset: BTreeMap<usize, String>,
}

pub(crate) struct Import {
    /// The offset that is assigned to the file's first byte.
    pub(crate) start: usize,
    pub(crate) text: Arc<str>,
    /// The options for this file, which hold its name.
    pub(crate) options: ReadOptions,
    /// The chain of locations that the file was included from.
    pub(crate) trail: String,
    /// The span in the main document that represents this file.
    pub(crate) anchor: Range<usize>,
    pub(crate) positions: PositionCache,
}

impl Imports {
    /// Returns the index of the file that contains the offset `at`, or `None` for the main
    /// document.
    pub(crate) fn index(&self, at: usize) -> Option<usize> {
        self.files.partition_point(|file| file.start <= at).checked_sub(1)
    }

    pub(crate) fn at(&self, at: usize) -> Option<&Import> {
        Some(&self.files[self.index(at)?])
    }

    pub(crate) fn end(&self) -> usize {
        self.files.last().map_or(0, |last| last.start + last.text.len())
    }
}

impl DynCore<'_, '_> {
    /// Adds the name of any unset variable that caused an error. If the error is in an included
    /// file, also adds the name of the file, and the line and column in it.
    pub(crate) fn locate_in_import(&mut self, error: Error) -> Error {
        let Some(imports) = self.reader.imports().filter(|_| !error.is_included()) else {
            return error;
        };
        let error = match error.span().and_then(|span| imports.unset.remove(&span.start)) {
            Some(variable) if error.kind() != ErrorKind::Limit => error.noting_unset(&variable),
            _ => error,
        };
        let [file, related] =
            [error.span(), error.related()].map(|span| imports.index(span?.start));
        let error = if file == related { error } else { error.without_related() };
        let Some(Import { start, text, options, trail, positions, .. }) =
            file.map(|file| &mut imports.files[file])
        else {
            return error;
        };
        let error = error.moved(&|span| span.start - *start..span.end - *start);
        let error = error.resolve_by(text.as_bytes(), Position::START, positions);
        options.present(error).included_from(trail)
    }

    /// Reports the warnings of the included files, and leaves those of the main document pending.
    pub(crate) fn emit_import_warnings(&mut self) {
        let format = self.reader.error_advisor().map_or("", |error_advisor| error_advisor.format);
        if self.state.reports_warnings() {
            self.reader.review_tags();
        }
        let Some(imports) = self.reader.imports() else { return };
        let mut notes = vec![Vec::new(); imports.files.len()];
        for mut note in
            [core::mem::take(&mut self.state.warnings.notes), core::mem::take(&mut imports.notes)]
                .concat()
        {
            match imports.index(note.span().start) {
                Some(file) => {
                    note.count_from(imports.files[file].start);
                    notes[file].push(note);
                }
                None => self.state.warnings.notes.push(note),
            }
        }
        for (Import { text, options, .. }, notes) in imports.files.iter_mut().zip(&notes) {
            options.warning_handler.clone_from(&self.state.options.warning_handler);
            CompletedRead {
                format,
                text: text.as_bytes(),
                origin: Position::START,
                notes,
                options,
            }
            .review();
            options.is_linted = true;
        }
    }
}
