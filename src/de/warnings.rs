//! Collecting the warnings that depend on the type being deserialized, such as unknown keys.
//!
//! serde does not report an unknown key. It is inferred: the key is not among the struct's fields,
//! and the visitor then ignores its value. Warnings are held back until the document is known to be
//! well formed, so that a second pass does not repeat them.

use alloc::vec::Vec;

use super::entries::MapState;

use super::{DynCore, Mark, walk};

use crate::error::path::KeyStep;
use crate::options::{CompletedRead, PendingWarning};

#[derive(Default)]
pub(crate) struct PendingWarnings {
    /// The warnings of the current pass.
    pub(crate) notes: Vec<PendingWarning>,
    /// The warning for the latest key that is not a field, with the mark of its value. It is added
    /// to `notes` if that value is ignored.
    pub(super) unknown_key: Option<(Mark, PendingWarning)>,
}

impl<'de> DynCore<'_, 'de> {
    /// Prepares a warning if the current key is not one of the struct's fields. The cursor must be
    /// at its value.
    #[cold]
    pub(super) fn note_possible_unknown_key(&mut self, map: &MapState) {
        if map.fields.is_empty() {
            return;
        }
        // Parsing the key again may overwrite the scratch buffer, which the caller still needs.
        let scratch = core::mem::take(&mut self.reader.cursor().scratch);
        let key = walk::key_at(&mut self.reader, &map.frame, map.key_mark);
        self.reader.cursor().scratch = scratch;
        self.state.warnings.unknown_key = match key {
            Some((KeyStep::Key(name), _)) if map.fields.contains(&name.as_str()) => None,
            Some((KeyStep::Key(name) | KeyStep::Edn(name), span)) => {
                Some((map.value_mark, PendingWarning::UnknownKey(span, name, map.fields)))
            }
            _ => None,
        };
    }

    /// Records the prepared warning if it belongs to the value that is about to be ignored.
    #[cold]
    pub(super) fn confirm_unknown_key(&mut self) {
        let (warnings, mark) = (&mut *self.state.warnings, self.reader.cursor().mark());
        warnings.notes.extend(
            warnings
                .unknown_key
                .take()
                .filter(|unknown_key| unknown_key.0 == mark)
                .map(|unknown_key| unknown_key.1),
        );
    }

    /// Passes the warnings to the handler. The document must be well formed, and no other pass may
    /// follow.
    pub(crate) fn emit_warnings(&mut self) {
        let Some(error_advisor) =
            self.state.reports_warnings().then(|| self.reader.error_advisor()).flatten()
        else {
            return;
        };
        // Free the buffers, which are large after a large map. The lints need as much memory again.
        self.state.seen = Default::default();
        #[cfg(feature = "aero")]
        self.emit_import_warnings();
        let (text, origin) = (self.reader.cursor().bytes, self.state.origin);
        let (notes, options) =
            (&core::mem::take(&mut self.state.warnings.notes), &self.state.options);
        CompletedRead { format: error_advisor.format, text, origin, notes, options }.review();
        self.state.options.is_linted = true;
    }
}
