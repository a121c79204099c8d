//! Noting what only a typed read can see, for a program that has asked for warnings.

use alloc::vec::Vec;

use super::entries::Map;

use super::{DynCore, Mark, walk};

use crate::error::path::KeyStep;
use crate::options::{PendingWarning, Reading};

#[derive(Default)]
pub(crate) struct PendingWarnings {
    /// Those of the present pass.
    pub(crate) notes: Vec<PendingWarning>,
    /// The mark of the value of the latest key that is no field. It is noted if that value is ignored.
    pub(super) stray: Option<(Mark, PendingWarning)>,
}

impl<'de> DynCore<'_, 'de> {
    /// Called at the value of a key that was not guessed.
    #[cold]
    pub(super) fn watch_key(&mut self, map: &Map) {
        if map.fields.is_empty() {
            return;
        }
        // Reading a key again may take the buffer that holds it.
        let scratch = core::mem::take(&mut self.reader.cursor().scratch);
        let key = walk::key_at(&mut self.reader, &map.frame, map.key_mark);
        self.reader.cursor().scratch = scratch;
        self.state.watch.stray = match key {
            Some((KeyStep::Key(name), _)) if map.fields.contains(&name.as_str()) => None,
            Some((KeyStep::Key(name) | KeyStep::Edn(name), span)) => {
                Some((map.value_mark, PendingWarning::UnknownKey(span, name, map.fields)))
            }
            _ => None,
        };
    }

    /// Called at a value that is about to be ignored.
    #[cold]
    pub(super) fn watch_ignored(&mut self) {
        let (watch, mark) = (&mut *self.state.watch, self.reader.cursor().mark());
        watch.notes.extend(watch.stray.take().filter(|stray| stray.0 == mark).map(|stray| stray.1));
    }

    /// Gives the warnings of a well-formed document, which is not to be read again.
    pub(crate) fn review(&mut self) {
        let Some(error_advisor) =
            self.state.reports_warnings().then(|| self.reader.error_advisor()).flatten()
        else {
            return;
        };
        // After a wide map its buffers are large, and the review needs as much for itself.
        self.state.seen = Default::default();
        #[cfg(feature = "aero")]
        self.review_imports();
        let (text, origin) = (self.reader.cursor().bytes, self.state.origin);
        let (notes, options) = (&core::mem::take(&mut self.state.watch.notes), &self.state.options);
        Reading { format: error_advisor.format, text, origin, notes, options }.review();
        self.state.options.is_linted = true;
    }
}
