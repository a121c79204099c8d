//! Passes over a document or an item of a stream. The first is direct. If it fails, and what it has
//! taught may mend that, another follows.

use serde_core::de::DeserializeSeed;

use super::{Core, DynCore, FastPath, GrammarExt, Mark, walk};
use crate::error::{Error, ErrorKind, Result, encoding};

/// What came of reading a stream's next item.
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

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Reads the whole document. The seed is cloned for each pass.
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

    /// Reads the root value for a caller that cannot be asked to start again.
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

    /// Reads a stream's next item as if no more text were to come. Errors are not yet resolved.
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

    /// Reads the value at the cursor, which has no collection around it.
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

    /// GrammarExt to the root value, and gives the mark that it came from.
    fn begin_once(&mut self) -> Result<Mark> {
        let start = self.reader.mark();
        let ready = self.look_ahead(start).and_then(|_| self.reader.begin());
        ready.map(|()| start).map_err(|error| self.resolve(error))
    }

    fn end_value(&mut self, mark: Mark) -> Result<()> {
        self.finish_value(mark)?;
        self.state.repeat.as_ref().map_or(Ok(()), |repeat| Err(repeat.error()))
    }

    /// Skips the value at `mark` if its `Deserialize` left it unread, or swallowed its error.
    pub(super) fn finish_value(&mut self, mark: Mark) -> Result<()> {
        if self.reader.mark() == mark { walk::skip(&mut self.reader) } else { Ok(()) }
    }

    /// Returns to `start` if another pass may mend `error`, and otherwise gives that for good.
    #[cold]
    fn prepare_retry(&mut self, mut error: Error, start: Mark, is_first_pass: bool) -> Result<()> {
        if is_first_pass && error.is_syntax() && self.reader.looks_ahead() {
            // Looking ahead would stop at the same error.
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

    /// GrammarExt past the item at `mark`, or else back to it if another pass may mend `error`.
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

    pub(super) fn restart(&mut self, mark: Mark) {
        self.reader.cursor().restart(mark);
        self.state.warnings.notes.clear();
        self.state.repeat = None;
    }

    /// Checks that nothing follows the root value.
    pub(crate) fn end(&mut self) -> Result<()> {
        self.reader.end().map_err(|error| self.resolve(error))
    }

    /// The last word on a document that follows `start`, and failed. A fault in its syntax comes first.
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

    /// Finds an error's cause, and gives it its lines and columns.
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
