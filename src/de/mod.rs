//! The one serde `Deserializer`, generic over a format's [`Reader`].

mod bracketed;
mod cursor;
mod deserializer;
mod entries;
mod fields;
mod forward;
mod item;
mod items;
mod key;
mod locate;
mod marked;
mod numeral;
mod reader;
mod repeat;
mod scalar;
mod survey;
mod token;
mod variant;

use alloc::vec::Vec;

use serde_core::de::DeserializeSeed;

pub(crate) use self::bracketed::{BRACKETS, DELIMITERS, mixed_entries};
pub(crate) use self::cursor::{BLANK, Cursor, Input};
use self::fields::Disorder;
pub(crate) use self::forward::forward_to_core;
pub(crate) use self::item::{Attempt, Framer, NewFramer, Window};
pub(crate) use self::marked::Variant;
pub(crate) use self::numeral::{Numbers, overflow};
pub(crate) use self::reader::{Name, Reader, TextReader, any_name};
pub(crate) use self::repeat::Repeat;
use self::survey::Overrides;
pub(crate) use self::token::{Frame, Key, Text, Token, Want};
use crate::error::place::{Milestones, Position};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::text::seen::Seen;
use crate::text::utf8;

pub(crate) struct Core<'de, R> {
    pub(crate) reader: R,
    /// Where the input starts in its stream.
    pub(crate) origin: Position,
    seen: Seen<'de>,
    /// The first repeated key, remembered because a visitor may swallow its error.
    repeat: Option<Repeat>,
    overrides: Overrides,
    disorder: Disorder,
    milestones: Milestones,
    identity: Vec<u8>,
}

/// Reads a whole document. The seed is cloned if a second pass is needed.
#[inline]
pub(crate) fn read<'de, R: TextReader<'de>, S: DeserializeSeed<'de> + Clone>(
    input: Input<'de>,
    options: &ReadOptions,
    seed: S,
) -> Result<S::Value> {
    let mut core = Core::new(R::new(input, options));
    let result = core.optimistically(|core| {
        core.reader.begin()?;
        let value = core.value(|core| seed.clone().deserialize(core))?;
        core.reader.end()?;
        Ok(value)
    });
    result.map_err(|error| core.resolve(error))
}

/// Checks the encoding of a document.
pub(crate) fn input<'de, R: TextReader<'de>>(bytes: &'de [u8]) -> Result<Input<'de>> {
    R::input(bytes).map_err(|error| error.resolve(bytes))
}

impl<'de, R: Reader<'de>> Core<'de, R> {
    #[inline]
    pub(crate) fn new(reader: R) -> Self {
        Self {
            reader,
            origin: Position::START,
            seen: Seen::default(),
            repeat: None,
            overrides: Overrides::default(),
            disorder: Disorder::default(),
            milestones: Milestones::default(),
            identity: Vec::new(),
        }
    }

    /// Runs `read` as one direct pass. If that fails, and looking ahead changes what the text
    /// means, runs it again.
    #[inline]
    fn optimistically<T>(&mut self, mut read: impl FnMut(&mut Self) -> Result<T>) -> Result<T> {
        let mut start = Some(self.reader.pos());
        loop {
            let result = read(self);
            match start.take() {
                Some(start) if result.is_err() && self.look_ahead(start)? => {}
                _ => return result,
            }
        }
    }

    /// Reads the root value for a caller that cannot be asked to start again.
    pub(crate) fn root<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.reader.pos();
        let ready = self.look_ahead(start).and_then(|_| self.reader.begin());
        ready.and_then(|()| self.value(read)).map_err(|error| self.resolve(error))
    }

    /// Reads the value at the cursor, which has no collection around it.
    #[inline]
    pub(crate) fn value<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.reader.pos();
        let value = read(self).map_err(|error| self.locate(error, mark))?;
        self.finish_value(mark)?;
        match &self.repeat {
            Some(repeat) => Err(repeat.error()),
            None => Ok(value),
        }
    }

    /// Skips the value at `mark` if its `Deserialize` left it unread, or swallowed its error.
    #[inline(always)]
    fn finish_value(&mut self, mark: usize) -> Result<()> {
        if self.reader.pos() == mark { self.skip_unread() } else { Ok(()) }
    }

    #[cold]
    fn skip_unread(&mut self) -> Result<()> {
        self.reader.skip()
    }

    /// Gives an error its lines and columns.
    #[cold]
    pub(crate) fn resolve(&mut self, error: Error) -> Error {
        let bytes = self.reader.cursor().bytes;
        // UTF-16 that is all ASCII is valid UTF-8, and fails only as nonsense.
        let wide = utf8::wide_encoding(bytes).filter(|_| self.origin.offset == 0);
        wide.unwrap_or(error).resolve_from(bytes, self.origin)
    }
}
