//! The entry points: deserializing a document or an item of a stream, in one or more passes.
//!
//! The first pass deserializes directly from the text, and is nearly always the only one. If it
//! fails, another pass follows in three cases:
//!
//! - The format lets the last of two equal keys win, and a key is repeated. The first pass over
//!   `{"a": 1, "a": 2}` fails at the repeat. A [scan](super::duplicate_scan) records it, and the
//!   second pass sees only `a` with the value 2.
//! - The grammar [recovers](super::Grammar::recover), as JIGSon does by building an index for its
//!   references.
//! - A visitor rejected an [integer wider than 64 bits](super::wide_integers).
//!
//! Documents that need none of this pay nothing for it.

use serde_core::de::DeserializeSeed;

use super::{Core, DynCore, FastPath, GrammarExt, Mark, walk};
use crate::error::{Error, ErrorKind, Result, encoding};

/// The outcome of deserializing a stream's next item.
pub(crate) enum Attempt<T> {
    /// A well-formed item. `value` is an error if the item does not match the type.
    Item {
        value: Result<T>,
        end: usize,
        keyed: bool,
    },
    Malformed(Error),
    End,
}

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Deserializes the whole document. The seed is cloned for each pass.
    pub(crate) fn document<S: DeserializeSeed<'de> + Clone>(
        &mut self,
        seed: S,
    ) -> Result<S::Value> {
        let (start, mut is_first_pass) = (self.reader.mark(), true);
        loop {
            let value = self
                .reader
                .begin()
                .and_then(|()| self.value(|core| seed.clone().deserialize(core)));
            let error = match value {
                Ok(value) => match self.as_dyn().end_document() {
                    Ok(()) => return Ok(value),
                    Err(error) => error,
                },
                Err(error) => error,
            };
            self.as_dyn().prepare_retry(error, start, core::mem::take(&mut is_first_pass))?;
        }
    }

    /// Deserializes the root value in a single pass, for a visitor that cannot be cloned. Any scan
    /// for repeated keys must therefore run first.
    pub(crate) fn root<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let start = self.as_dyn().begin_once()?;
        match self.value(read) {
            Ok(value) => {
                self.as_dyn().emit_warnings();
                Ok(value)
            }
            Err(error) => Err(self.as_dyn().final_error(error, start)),
        }
    }

    /// Deserializes a stream's next item as if the input were complete. Errors do not have lines
    /// and columns yet.
    pub(crate) fn item<S: DeserializeSeed<'de> + Clone>(
        &mut self,
        keyed: Option<bool>,
        seed: S,
    ) -> Attempt<S::Value> {
        let keyed = match self.reader.next_in_stream(keyed) {
            Ok(Some(keyed)) => keyed,
            Ok(None) => return Attempt::End,
            Err(error) => return Attempt::Malformed(error),
        };
        let (mark, mut is_first_pass) = (self.reader.mark(), true);
        loop {
            let mut value = self.value(|core| seed.clone().deserialize(core));
            let again = match &mut value {
                Ok(_) => Ok(false),
                Err(error) => self.as_dyn().skip_or_retry_item(error, mark, is_first_pass),
            };
            match again {
                Ok(false) => return Attempt::Item { value, end: self.reader.cursor().pos, keyed },
                Ok(true) => is_first_pass = false,
                Err(error) => return Attempt::Malformed(error),
            }
        }
    }

    /// Deserializes the value at the cursor, which is not inside a collection.
    #[inline]
    pub(crate) fn value<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mark = self.reader.mark();
        match read(self) {
            Ok(value) => self.as_dyn().end_value(mark).map(|()| value),
            Err(error) => Err(self.as_dyn().locate(error, mark)),
        }
    }
}

impl DynCore<'_, '_> {
    fn end_document(&mut self) -> Result<()> {
        self.reader.end().map(|()| self.emit_warnings())
    }

    /// Prepares for a single pass and moves to the root value. Returns the mark that the cursor
    /// started from.
    fn begin_once(&mut self) -> Result<Mark> {
        let start = self.reader.mark();
        let ready = self.look_ahead(start).and_then(|_| self.reader.begin());
        ready.map(|()| start).map_err(|error| self.resolve(error))
    }

    fn end_value(&mut self, mark: Mark) -> Result<()> {
        self.finish_value(mark)?;
        self.state.repeat.as_ref().map_or(Ok(()), |repeat| Err(repeat.error()))
    }

    /// Skips the value at `mark` if its `Deserialize` implementation did not consume it, or
    /// swallowed its error.
    pub(super) fn finish_value(&mut self, mark: Mark) -> Result<()> {
        if self.reader.mark() == mark { walk::skip(&mut self.reader) } else { Ok(()) }
    }

    /// Moves back to `start` if another pass may avoid `error`. Otherwise returns the final error.
    #[cold]
    fn prepare_retry(&mut self, mut error: Error, start: Mark, is_first_pass: bool) -> Result<()> {
        if is_first_pass && error.is_syntax() && self.reader.looks_ahead() {
            // A scan for repeated keys would stop at the same syntax error.
            let recovered = self.reader.recover(error).map_err(|error| self.resolve(error));
            return recovered.map(|()| self.restart(start));
        }
        match if is_first_pass { self.look_ahead(start) } else { Ok(false) } {
            Ok(false) if !self.state.wide_integers.retries(&mut error) => {
                Err(self.final_error(error, start))
            }
            Ok(_) => {
                self.restart(start);
                Ok(())
            }
            Err(error) => Err(self.resolve(error)),
        }
    }

    /// Moves back to the item at `mark` and returns `true` if another pass may avoid `error`.
    /// Otherwise moves past the item.
    #[cold]
    fn skip_or_retry_item(
        &mut self,
        error: &mut Error,
        mark: Mark,
        is_first_pass: bool,
    ) -> Result<bool> {
        self.reader.go(mark);
        match self.reader.cursor().capabilities.last_wins && is_first_pass {
            true => self.scan_duplicate_keys()?,
            false => walk::skip(&mut self.reader)?,
        }
        let again = is_first_pass && !self.state.overrides.is_empty()
            || self.state.wide_integers.retries(error);
        if again {
            self.restart(mark);
        }
        Ok(again)
    }

    /// Moves to `mark`, and discards what the previous pass recorded.
    pub(super) fn restart(&mut self, mark: Mark) {
        self.reader.cursor().restart(mark);
        self.state.warnings.notes.clear();
        self.state.repeat = None;
    }

    /// Checks that nothing follows the root value.
    pub(crate) fn end(&mut self) -> Result<()> {
        self.reader.end().map_err(|error| self.resolve(error))
    }

    /// Returns the error to report for a document at `start` that failed. The rest of the document
    /// is parsed, because a syntax error anywhere takes precedence over `error`.
    #[cold]
    fn final_error(&mut self, error: Error, start: Mark) -> Error {
        if error.is_syntax() && !error.is_included()
            || error.kind() == ErrorKind::Limit
            || self.reader.error_advisor().is_none()
        {
            return self.resolve(error);
        }
        let (mark, reader) = (self.reader.mark(), &mut self.reader);
        reader.cursor().restart(start);
        let parsed = reader.begin().and_then(|()| walk::skip(reader)).and_then(|()| reader.end());
        reader.go(mark);
        if parsed.is_ok() {
            self.emit_warnings();
        }
        self.resolve(parsed.err().filter(Error::is_syntax).unwrap_or(error))
    }

    #[cold]
    fn resolve(&mut self, error: Error) -> Error {
        let error = self.trace(error);
        self.present(error)
    }

    /// Moves an error to its likely cause, and computes its lines and columns.
    #[cold]
    pub(crate) fn trace(&mut self, mut error: Error) -> Error {
        #[cfg(feature = "aero")]
        {
            error = self.locate_in_import(error);
        }
        if error.is_included() {
            return error;
        }
        let (text, options) = (self.reader.cursor().bytes, &self.state.options);
        if let Some(error_advisor) = self.reader.error_advisor() {
            error = (error_advisor.diagnose)(error, text, options);
        }
        encoding::resolve(error, text, self.state.origin)
    }

    #[cold]
    pub(crate) fn present(&self, error: Error) -> Error {
        self.state.options.present(error)
    }
}
