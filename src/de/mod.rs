//! The one serde `Deserializer`, generic over a format's [`Reader`].

mod asked;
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
mod signal;
mod survey;
mod token;
mod transparent;
mod variant;
mod wide;

use alloc::vec::Vec;
use core::panic::AssertUnwindSafe;

use serde_core::de::DeserializeSeed;

pub(crate) use self::bracketed::{BRACKETS, DELIMITERS, mixed_entries};
pub(crate) use self::cursor::{BLANK, Cursor, Input};
use self::fields::{Disorder, Fields};
pub(crate) use self::forward::forward_to_core;
pub(crate) use self::item::{Attempt, Framer, NewFramer, Window};
pub(crate) use self::marked::Variant;
pub(crate) use self::numeral::{Numbers, overflow};
pub(crate) use self::reader::{Name, Reader, TextReader, any_name};
pub(crate) use self::repeat::Repeat;
use self::survey::Overrides;
pub(crate) use self::token::{Frame, Key, Text, Token, Want};
pub(crate) use self::transparent::read_under;
use self::wide::Wide;
use crate::error::place::{Milestones, Position};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::text::kind::Atom;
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
    /// The kind that a `with` module has asked of the value that is being read.
    asked: Option<Atom>,
    /// The mark of the latest key that is not text, and the fields of its struct.
    value_key: Option<(usize, Fields)>,
    /// These hold errors, but never one of I/O, which is all that could break in unwinding.
    wide: AssertUnwindSafe<Wide>,
    latest_error: AssertUnwindSafe<Option<Error>>,
}

/// Reads a whole document. The seed is cloned if a second pass is needed.
#[inline]
pub(crate) fn read<'de, R: TextReader<'de>, S: DeserializeSeed<'de> + Clone>(
    input: Input<'de>,
    options: &ReadOptions,
    seed: S,
) -> Result<S::Value> {
    Core::new(R::new(input, options)).document(seed)
}

/// Whether a document holds no value, but at most comments.
#[cfg(any(feature = "figment-0_10", feature = "config-0_15"))]
pub(crate) fn is_blank<'de, R: TextReader<'de>>(bytes: &'de [u8]) -> bool {
    R::input(bytes).is_ok_and(|input| {
        let mut reader = R::new(input, &ReadOptions::new());
        reader.begin().is_ok() && reader.pos() == bytes.len()
    })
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
            asked: None,
            value_key: None,
            wide: Default::default(),
            latest_error: Default::default(),
        }
    }

    /// Reads the whole document in one direct pass. If that fails, and what it has taught may mend
    /// that, reads it again.
    #[inline]
    pub(crate) fn document<S: DeserializeSeed<'de> + Clone>(
        &mut self,
        seed: S,
    ) -> Result<S::Value> {
        let (start, mut is_first_pass) = (self.reader.pos(), true);
        loop {
            let value = self
                .reader
                .begin()
                .and_then(|()| self.value(|core| seed.clone().deserialize(core)));
            match value.and_then(|value| self.reader.end().map(|()| value)) {
                Ok(value) => return Ok(value),
                Err(error) => self
                    .prepare_again(error, start, is_first_pass)
                    .map_err(|error| self.resolve(error))?,
            }
            is_first_pass = false;
        }
    }

    #[cold]
    fn prepare_again(&mut self, mut error: Error, start: usize, is_first_pass: bool) -> Result<()> {
        if !(is_first_pass && self.look_ahead(start)? || self.wide.retries(&mut error)) {
            return Err(error);
        }
        (self.reader.cursor().pos, self.repeat) = (start, None);
        self.reader.restart();
        Ok(())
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
