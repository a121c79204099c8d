//! One item of a stream, read out of the text that has arrived so far.

use alloc::string::String;

use serde_core::de::DeserializeSeed;

use crate::de::{Attempt, Core, Input, Quick};
use crate::error::place::Position;

use crate::options::ReadOptions;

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
}

impl Window {
    pub(crate) fn new(options: &ReadOptions) -> Self {
        let (text, scratch) = Default::default();
        Self {
            text,
            start: 0,
            origin: Position::START,
            options: options.clone(),
            keyed: None,
            scratch,
        }
    }

    /// Reads the next item as if no more text were to come. Errors are not yet resolved.
    pub(crate) fn attempt<'de, R: Quick<'de>, S: DeserializeSeed<'de> + Clone>(
        &'de mut self,
        reader: impl FnOnce(Input<'de>, &ReadOptions) -> R,
        seed: S,
    ) -> Attempt<S::Value> {
        let mut core = Core::new(reader(self.text.as_str().into(), &self.options));
        (core.state.origin, core.reader.cursor().pos) = (self.origin, self.start);
        core.reader.cursor().scratch = core::mem::take(&mut self.scratch);
        let attempt = core.item(self.keyed, seed);
        self.scratch = core::mem::take(&mut core.reader.cursor().scratch);
        attempt
    }
}
