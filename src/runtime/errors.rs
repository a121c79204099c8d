//! `ReadOptions::check`, which finds all the errors of a document and reports each at its cause.

use alloc::vec::Vec;

use super::check;
use crate::error::Error;
use crate::error::place::Position;
use crate::format::Format;
use crate::options::{CompletedRead, ReadOptions};

/// Moves an error from [`check()`] to its likely cause, if the options allow the search.
pub(crate) fn diagnose(format: Format, error: Error, bytes: &[u8], options: &ReadOptions) -> Error {
    let error = format.check_rules().diagnose(error, bytes, options).moved(&|span| span);
    options.present(error.resolve(bytes))
}

impl ReadOptions {
    /// Validates the contents of a file without building a value, and returns the errors.
    ///
    /// The result has up to twenty errors in source order, including those for duplicate keys. It
    /// is empty if the file is well formed, though there may still be [warnings](Self::on_warning).
    /// Checking continues after an error only if the fix for it can be inferred, so no error is a
    /// mere consequence of an earlier one. Jevko only needs to be valid syntax, and need not
    /// represent data.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert!(ReadOptions::new().check(Format::Edn, "{:a 1}").is_empty());
    /// let errors = ReadOptions::new().check(Format::Edn, "{:a 1x\n :b 2\n :b 3}");
    /// assert!(errors.iter().map(|error| error.line()).eq([Some(1), Some(3)]));
    /// ```
    #[must_use]
    pub fn check(&self, format: Format, bytes: impl AsRef<[u8]>) -> Vec<Error> {
        let errors = match self.decode(bytes.as_ref()) {
            Ok((_, text)) => self.errors_of(format, &text),
            Err(error) => vec![error],
        };
        errors.into_iter().map(|error| self.present(error)).collect()
    }

    #[inline]
    fn errors_of(&self, format: Format, text: &[u8]) -> Vec<Error> {
        // Only the original text reports warnings. The repaired copies do not.
        let (mut first, later) = (self.clone().discarding_values(), self.undiagnosed());
        first.defers_diagnosis = true;
        let check = |repaired: &[u8]| {
            check(format, repaired, if core::ptr::eq(repaired, text) { &first } else { &later })
        };
        let errors = match self.diagnoses {
            true => crate::diagnose::errors(format.check_rules(), text, &later, &check),
            false => Vec::from_iter(check(text).err()),
        };
        if errors.is_empty() && format.info().check_syntax.is_some() {
            review(format, text, self);
        }
        errors
    }
}

/// Reports the warnings of a well-formed text that is not being deserialized into a type.
pub(crate) fn review(format: Format, text: &[u8], options: &ReadOptions) {
    CompletedRead { format: format.name(), text, origin: Position::START, notes: &[], options }
        .review();
}
