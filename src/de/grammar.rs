//! The trait that a format implements to be parsed: its whole syntax, one step at a time.
//!
//! Between steps, the cursor is at the [`Mark`] of a value or a key. A step that fails does not
//! move past the value. A grammar is called through `dyn`, so it is compiled once, in this crate.
//!
//! The steps for `{"a": [1]}` are:
//!
//! ```text
//! begin
//! next        Open(Map)
//! next_entry  true
//! key         Text("a")
//! next        Open(Vector)
//! next_item   true
//! next        Number(1)
//! next_item   false
//! next_entry  false
//! end
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use super::{Cursor, ErrorAdvisor, FastPath, Frame, Input, KeyToken, Mark, Requested, Token};
use crate::error::{Error, Result, encoding};
use crate::options::ReadOptions;
use crate::text::seen::KeyClass;

/// The properties of a format that the core must know about.
#[derive(Clone, Copy)]
pub(crate) struct Capabilities {
    /// Values have edn's kinds: tags, keywords, sets and keys of any type.
    pub(crate) kinds: bool,
    /// Strings are sequences of bytes, and need not be UTF-8.
    pub(crate) byte_strings: bool,
    /// The format has maps in which the last of two equal keys wins.
    pub(crate) last_wins: bool,
    /// Every value except the root is in its own brackets, and an item of a stream can have a key.
    pub(crate) bracketed: bool,
}

impl Capabilities {
    pub(crate) const NONE: Self =
        Self { kinds: false, byte_strings: false, last_wins: false, bracketed: false };
}

/// A pull parser for one format.
pub(crate) trait Grammar<'de> {
    fn cursor(&mut self) -> &mut Cursor<'de>;

    /// Returns the format's error advisor. Only a reader that has no text returns `None`.
    fn error_advisor(&mut self) -> Option<&'static ErrorAdvisor> {
        None
    }

    /// Returns the other files that the document has included.
    #[cfg(feature = "aero")]
    fn imports(&mut self) -> Option<&mut super::Imports> {
        None
    }

    /// Adds the warnings about tags that can be found only after the whole document has been read.
    /// They go in the notes of the imports.
    #[cfg(feature = "aero")]
    fn review_tags(&mut self) {}

    /// Moves to the root value.
    fn begin(&mut self) -> Result<()>;

    /// Checks that nothing follows the root value.
    fn end(&mut self) -> Result<()>;

    /// Parses a whole scalar, the opener of a collection, or a tag.
    fn next(&mut self, requested: Requested) -> Result<Token<'de>>;

    /// Moves to a sequence's next item and returns `true`, or past its closer and returns `false`.
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool>;

    /// Moves to a map's next key and returns `true`, or past its closer and returns `false`.
    fn next_entry(&mut self, frame: &mut Frame) -> Result<bool> {
        self.next_item(frame)
    }

    /// Parses a key. A format that cannot distinguish a key from the end of the map before parsing
    /// it returns `None` at the end.
    fn key(&mut self, frame: &Frame) -> Result<Option<KeyToken<'de>>>;

    /// Moves from the end of a [`KeyToken::Value`] to its value.
    fn after_key(&mut self, _: &Frame) -> Result<()> {
        Ok(())
    }

    /// Returns the span of the value at `mark`, if it has one. The cursor does not move.
    fn span(&mut self, mark: Mark) -> Option<Range<usize>>;

    /// Adds format-specific information to an error in the value at `mark`.
    fn explain(&mut self, error: Error, _mark: Mark) -> Error {
        error
    }

    /// Appends the [identity](super::identity) of the next value, without moving. Returns `None` if
    /// the value is already known to be unique.
    fn identify(&mut self, _: &mut Vec<u8>) -> Result<Option<KeyClass>> {
        Ok(None)
    }

    /// Returns `true` if a value may depend on text that follows it.
    fn looks_ahead(&mut self) -> bool {
        self.cursor().capabilities.last_wins
    }

    /// Called after a syntax error in a format that looks ahead. Returns `Ok` if the grammar has
    /// prepared another way to read the document, as JIGSon does by building its index. The
    /// document is then read again.
    fn recover(&mut self, error: Error) -> Result<()> {
        Err(error)
    }

    /// Moves to a stream's next item, and returns whether it has a key, or `None` at the end.
    /// `keyed` is whether the earlier items had keys.
    fn next_in_stream(&mut self, _keyed: Option<bool>) -> Result<Option<bool>> {
        self.begin()?;
        let cursor = self.cursor();
        Ok((!cursor.is_end(cursor.pos)).then_some(false))
    }
}

/// A reader of one format's text.
pub(crate) trait TextReader<'de>: FastPath<'de> {
    fn new(input: Input<'de>, options: &ReadOptions) -> Self;

    /// Checks that `bytes` are in an encoding that the format accepts.
    #[inline]
    fn input(bytes: &'de [u8]) -> Result<Input<'de>> {
        encoding::check(bytes).map(Input::from)
    }
}
