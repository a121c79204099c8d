//! One item of a stream, read out of the text that has arrived so far.

use alloc::string::String;

use serde_core::de::DeserializeSeed;

use super::{Core, TextReader};
use crate::error::place::Position;
use crate::error::{Error, Result};
use crate::options::ReadOptions;

/// Tells when a whole item has arrived, looking at each byte only once.
///
/// It knows just enough of a grammar for that. Once it says yes, the reader has the last word.
pub(crate) trait Framer: Send + Sync {
    /// `text` starts after the item before, and grows from call to call.
    fn is_complete(&mut self, text: &str) -> bool;
}

pub(crate) type NewFramer = fn() -> alloc::boxed::Box<dyn Framer>;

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

pub(crate) enum Attempt<T> {
    /// A well-formed item, which may still not fit its type.
    Item {
        value: Result<T>,
        end: usize,
        keyed: bool,
    },
    Malformed(Error),
    End,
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
    #[inline]
    pub(crate) fn attempt<'de, R: TextReader<'de>, S: DeserializeSeed<'de> + Clone>(
        &'de mut self,
        seed: S,
    ) -> Attempt<S::Value> {
        let mut core = Core::new(R::new(self.text.as_str().into(), &self.options));
        (core.origin, core.reader.cursor().pos) = (self.origin, self.start);
        core.reader.cursor().scratch = core::mem::take(&mut self.scratch);
        let attempt = core.item(self.keyed, seed);
        self.scratch = core::mem::take(&mut core.reader.cursor().scratch);
        attempt
    }
}

impl<'de, R: TextReader<'de>> Core<'de, R> {
    #[inline(always)]
    fn item<S: DeserializeSeed<'de> + Clone>(
        &mut self,
        keyed: Option<bool>,
        seed: S,
    ) -> Attempt<S::Value> {
        let keyed = match self.reader.next_in_stream(keyed) {
            Ok(Some(keyed)) => keyed,
            Ok(None) => return Attempt::End,
            Err(error) => return Attempt::Malformed(error),
        };
        let (mark, mut is_first_pass) = (self.reader.pos(), true);
        loop {
            let mut value = self.value(|core| seed.clone().deserialize(core));
            match value
                .as_mut()
                .err()
                .map_or(Ok(false), |error| self.pass_failed_item(error, mark, is_first_pass))
            {
                Ok(false) => return Attempt::Item { value, end: self.reader.pos(), keyed },
                Ok(true) => is_first_pass = false,
                Err(error) => return Attempt::Malformed(error),
            }
        }
    }

    /// Moves past the item at `mark`, or else back to it if another pass may mend `error`.
    #[cold]
    fn pass_failed_item(
        &mut self,
        error: &mut Error,
        mark: usize,
        is_first_pass: bool,
    ) -> Result<bool> {
        self.reader.cursor().pos = mark;
        if R::LAST_WINS && is_first_pass {
            self.survey()?
        } else {
            self.reader.skip()?
        }
        let again = is_first_pass && !self.overrides.is_empty() || self.wide.retries(error);
        if again {
            self.reader.restart();
            (self.reader.cursor().pos, self.repeat) = (mark, None);
        }
        Ok(again)
    }
}
