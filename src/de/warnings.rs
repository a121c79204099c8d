//! Noting what only a typed read can see, for a program that has asked for warnings.

use alloc::vec::Vec;

use super::entries::MapState;

use super::{DynCore, Mark, walk};

use crate::error::path::KeyStep;
use crate::options::{PendingWarning, Reading};

#[derive(Default)]
pub(crate) struct PendingWarnings {
    /// Those of the present pass.
    pub(crate) notes: Vec<PendingWarning>,
    /// The mark of the value of the latest key that is no field. It is noted if that value is ignored.
    pub(super) unknown_key: Option<(Mark, PendingWarning)>,
}

impl<'de> DynCore<'_, 'de> {
    /// Called at the value of a key that was not guessed.
    #[cold]
    pub(super) fn note_possible_unknown_key(&mut self, map: &MapState) {
        if map.fields.is_empty() {
            return;
        }
        // Reading a key again may take the buffer that holds it.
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

    /// Called at a value that is about to be ignored.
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

    /// Gives the warnings of a well-formed document, which is not to be read again.
    pub(crate) fn emit_warnings(&mut self) {
        let Some(error_advisor) =
            self.state.reports_warnings().then(|| self.reader.error_advisor()).flatten()
        else {
            return;
        };
        // After a wide map its buffers are large, and the review needs as much for itself.
        self.state.seen = Default::default();
        #[cfg(feature = "aero")]
        self.emit_import_warnings();
        let (text, origin) = (self.reader.cursor().bytes, self.state.origin);
        let (notes, options) =
            (&core::mem::take(&mut self.state.warnings.notes), &self.state.options);
        Reading { format: error_advisor.format, text, origin, notes, options }.review();
        self.state.options.is_linted = true;
    }
}
