//! Text that a document draws in from other files. Their offsets lie past its end, each file after the
//! last, so that one span tells both the file and the place.

use std::collections::BTreeMap;
use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use super::DynCore;
use crate::error::place::{Position, PositionCache};
use crate::error::{Error, ErrorKind};
use crate::options::{PendingWarning, ReadOptions, Reading};

#[derive(Default)]
pub(crate) struct Imports {
    pub(crate) files: Vec<Import>,
    /// The warnings of drawing them in, and of the document's own tags.
    pub(crate) notes: Vec<PendingWarning>,
    /// The offset of each tag whose value depends on a variable that is not set, and that variable.
    pub(crate) unset: BTreeMap<usize, String>,
}

pub(crate) struct Import {
    pub(crate) start: usize,
    pub(crate) text: Arc<str>,
    /// They name the file.
    pub(crate) options: ReadOptions,
    /// The places that it was included from.
    pub(crate) trail: String,
    /// What stands for it in the document.
    pub(crate) anchor: Range<usize>,
    pub(crate) positions: PositionCache,
}

impl Imports {
    /// Which file the offset `at` is in, unless it is the document's own.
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
    /// Names any unset variable behind an error, and adds its file and lines if it lies in an import.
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

    /// Gives the warnings of the imports, and leaves the notes of the document itself.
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
            Reading { format, text: text.as_bytes(), origin: Position::START, notes, options }
                .review();
            options.is_linted = true;
        }
    }
}
