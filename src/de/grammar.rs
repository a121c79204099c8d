//! What a format must provide to be read: its whole syntax, one step at a time.
//!
//! Between steps the cursor rests at the [`Mark`] of a value or a key. A step that fails does not
//! move past the value. A grammar is called through `dyn`, and so is compiled once, in this crate.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Cursor, ErrorAdvisor, FastPath, Frame, Input, KeyToken, Mark, Token, Want};
use crate::error::{Error, Result, encoding};
use crate::options::ReadOptions;
use crate::text::seen::Class;

/// What sets a format apart, as far as the core must know.
#[derive(Clone, Copy)]
pub(crate) struct Capabilities {
    /// Values have edn's kinds: tags, keywords, sets and keys of any type.
    pub(crate) kinds: bool,
    /// Strings are bytes.
    pub(crate) byte_strings: bool,
    /// There are maps in which the last of two equal keys wins.
    pub(crate) last_wins: bool,
    /// Every value but the root stands in brackets of its own, and an item of a stream can have a key.
    pub(crate) bracketed: bool,
}

impl Capabilities {
    pub(crate) const NONE: Self =
        Self { kinds: false, byte_strings: false, last_wins: false, bracketed: false };
}

pub(crate) trait Grammar<'de> {
    fn cursor(&mut self) -> &mut Cursor<'de>;

    /// Only a reader that has no text has none.
    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        None
    }

    /// The other files that the text has drawn in.
    #[cfg(feature = "aero")]
    fn imports(&mut self) -> Option<&mut super::Imports> {
        None
    }

    /// Adds to the imports' notes the warnings that need the whole document to have been read.
    #[cfg(feature = "aero")]
    fn review_tags(&mut self) {}

    /// GrammarExt to the root value.
    fn begin(&mut self) -> Result<()>;

    /// Checks that nothing follows the root value.
    fn end(&mut self) -> Result<()>;

    /// Reads a scalar, or the opening of anything else.
    fn next(&mut self, want: Want) -> Result<Token<'de>>;

    /// GrammarExt to a sequence's next item, or past its closer.
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool>;

    /// GrammarExt to a map's next key, or past its closer.
    fn next_entry(&mut self, frame: &mut Frame) -> Result<bool> {
        self.next_item(frame)
    }

    /// Reads a key. A format that cannot tell a key from the map's end until it has read it gives
    /// `None` for the end.
    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>>;

    /// GrammarExt from the end of a [`Key::Value`] to its value.
    fn after_key(&mut self, _: &Frame) -> Result<()> {
        Ok(())
    }

    /// The text of the value at `mark`, if it has any. The cursor stays.
    fn span(&mut self, mark: Mark) -> Option<Range<usize>>;

    /// Adds what the format knows about an error in the value at `mark`.
    fn explain(&mut self, error: Error, _mark: Mark) -> Error {
        error
    }

    /// Appends the [identity](super::identity) of the next value, without moving. `None` means that
    /// it is already known to be unique.
    fn identify(&mut self, _: &mut Vec<u8>) -> Result<Option<Class>> {
        Ok(None)
    }

    /// Whether a value may depend on text that follows it.
    fn looks_ahead(&mut self) -> bool {
        self.cursor().capabilities.last_wins
    }

    /// Called when looking ahead failed. `Ok` means that the grammar has prepared another way, and
    /// the document is to be read again.
    fn recover(&mut self, error: Error) -> Result<()> {
        Err(error)
    }

    /// GrammarExt to a stream's next item, and tells whether it has a key. `keyed` is whether those
    /// before it had.
    fn next_in_stream(&mut self, _keyed: Option<bool>) -> Result<Option<bool>> {
        self.begin()?;
        let cursor = self.cursor();
        Ok((!cursor.is_end(cursor.pos)).then_some(false))
    }
}

/// A reader of one format's text.
pub(crate) trait TextReader<'de>: FastPath<'de> {
    fn new(input: Input<'de>, options: &ReadOptions) -> Self;

    /// Checks the encoding.
    #[inline]
    fn input(bytes: &'de [u8]) -> Result<Input<'de>> {
        encoding::check(bytes).map(Input::from)
    }
}
