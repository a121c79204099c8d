//! One item of a stream, read out of the text that has arrived so far.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::de::DeserializeSeed;

use crate::de::{Attempt, Core, Input, Quick};
use crate::error::place::Position;

use crate::options::{Note, ReadOptions, Reading};

/// The text that has arrived, and what lasts from item to item.
pub(crate) struct Window {
    pub(crate) text: String,
    /// Where the item before ends.
    pub(crate) start: usize,
    /// Where `text` starts in the stream.
    pub(crate) origin: Position,
    pub(crate) options: ReadOptions,
    /// Whether the items so far have keys.
    pub(crate) keyed: Option<bool>,
    scratch: String,
    /// The name of the format, and the notes of the latest attempt.
    noted: (&'static str, Vec<Note>),
    /// Where `start` is in the stream, if warnings are asked for.
    reviewed: Position,
}

impl Window {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let (text, scratch, noted) = Default::default();
        Self {
            text,
            start: 0,
            origin: Position::START,
            options: options.clone(),
            keyed: None,
            scratch,
            noted,
            reviewed: Position::START,
        }
    }

    /// Gives the warnings of the item that ends at `end`, whose latest attempt stands.
    #[cold]
    pub(super) fn review(&mut self, end: usize) {
        // The byte-order mark lies before the first item.
        let start = self.reviewed.offset.saturating_sub(self.origin.offset);
        let (text, (format, notes)) = (&self.text.as_bytes()[start..end], &mut self.noted);
        notes.iter_mut().for_each(|note| note.count_from(start));
        let origin =
            if self.reviewed.offset < self.origin.offset { self.origin } else { self.reviewed };
        Reading { format, text, origin, notes, options: &self.options }.review();
        self.reviewed = origin.after(text);
    }

    /// Reads the next item as if no more text were to come. Errors are not yet resolved.
    pub(crate) fn attempt<'de, R: Quick<'de>, S: DeserializeSeed<'de> + Clone>(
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
                core.general().review_imports();
                Attempt::Item {
                    value: value.map_err(|error| core.general().place_in_import(error)),
                    end,
                    keyed,
                }
            }
            other => other,
        };
        self.scratch = core::mem::take(&mut core.reader.cursor().scratch);
        if self.options.watcher.is_some() {
            let format = core.reader.examiner().map_or("", |examiner| examiner.format);
            self.noted = (format, core::mem::take(&mut core.state.watch.notes));
        }
        attempt
    }
}
