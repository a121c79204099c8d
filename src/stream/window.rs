//! Parsing one item of a stream from the text that has arrived so far.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::de::DeserializeSeed;

use crate::de::{Attempt, Core, FastPath, Input};
use crate::error::place::Position;

use crate::options::{CompletedRead, PendingWarning, ReadOptions};

/// The buffered text of a stream, and the state that persists between items.
pub(crate) struct Window {
    pub(crate) text: String,
    /// The offset in `text` where the previous item ends.
    pub(crate) start: usize,
    /// The position of `text` in the stream.
    pub(crate) origin: Position,
    pub(crate) options: ReadOptions,
    /// Whether the items so far have keys.
    pub(crate) keyed: Option<bool>,
    scratch: String,
    /// The name of the format, and the possible warnings that the latest attempt recorded.
    pending_warnings: (&'static str, Vec<PendingWarning>),
    /// The position in the stream up to which warnings have been reported.
    reported_to: Position,
}

impl Window {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let (text, scratch, pending_warnings) = Default::default();
        Self {
            text,
            start: 0,
            origin: Position::START,
            options: options.clone(),
            keyed: None,
            scratch,
            pending_warnings,
            reported_to: Position::START,
        }
    }

    /// Reports the warnings of the item that ends at `end`, once its latest attempt is accepted.
    #[cold]
    pub(super) fn report_warnings(&mut self, end: usize) {
        // This can be less than `self.start`, which skips the byte-order mark before the first
        // item.
        let start = self.reported_to.offset.saturating_sub(self.origin.offset);
        let (text, (format, notes)) =
            (&self.text.as_bytes()[start..end], &mut self.pending_warnings);
        notes.iter_mut().for_each(|note| note.count_from(start));
        let origin = if self.reported_to.offset < self.origin.offset {
            self.origin
        } else {
            self.reported_to
        };
        CompletedRead { format, text, origin, notes, options: &self.options }.review();
        self.reported_to = origin.after(text);
    }

    /// Parses the next item as if the input ended with `text`. Errors have no line or column yet.
    pub(crate) fn attempt<'de, R: FastPath<'de>, S: DeserializeSeed<'de> + Clone>(
        &'de mut self,
        reader: impl FnOnce(Input<'de>, &ReadOptions) -> R,
        seed: S,
    ) -> Attempt<S::Value> {
        let mut core =
            Core::new(reader(self.text.as_str().into(), &self.options), self.options.clone());
        (core.state.origin, core.reader.cursor().pos) = (self.origin, self.start);
        core.reader.cursor().scratch = core::mem::take(&mut self.scratch);
        let attempt = core.item(self.keyed, seed);
        #[cfg(feature = "aero")]
        let attempt = match attempt {
            Attempt::Item { value, end, keyed } => {
                core.as_dyn().emit_import_warnings();
                Attempt::Item {
                    value: value.map_err(|error| core.as_dyn().locate_in_import(error)),
                    end,
                    keyed,
                }
            }
            other => other,
        };
        self.scratch = core::mem::take(&mut core.reader.cursor().scratch);
        if self.options.warning_handler.is_some() {
            let format =
                core.reader.error_advisor().map_or("", |error_advisor| error_advisor.format);
            self.pending_warnings = (format, core::mem::take(&mut core.state.warnings.notes));
        }
        attempt
    }
}
