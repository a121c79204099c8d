//! Finding every error of a document, each at its cause.

use alloc::vec::Vec;

use super::check;
use crate::error::Error;
use crate::error::place::Position;
use crate::format::Format;
use crate::options::{ReadOptions, Reading};

/// Moves an error of [`check()`] to its cause, if the options allow the search.
pub(crate) fn diagnose(format: Format, error: Error, bytes: &[u8], options: &ReadOptions) -> Error {
    let error = format.dialect().diagnose(error, bytes, options).moved(&|span| span);
    options.present(error.resolve(bytes))
}

impl ReadOptions {
    /// Checks the bytes of a file, repeated keys too, and keeps none of it. It gives up to twenty errors,
    /// in the order of the text, and so nothing for a file that is well formed, which may have
    /// [warnings](Self::on_warning). It goes on after an error where it can tell how to mend that, and so
    /// gives none that is a mere consequence. Jevko need not be data.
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
        // Only the text as it is gives warnings, and none of its repairs.
        let (mut first, later) = (self.clone().discarding_values(), self.undiagnosed());
        first.defers_diagnosis = true;
        let check = |repaired: &[u8]| {
            check(format, repaired, if core::ptr::eq(repaired, text) { &first } else { &later })
        };
        let errors = match self.diagnoses {
            true => crate::diagnose::errors(format.dialect(), text, &later, &check),
            false => Vec::from_iter(check(text).err()),
        };
        if errors.is_empty() && format.facts().check_syntax.is_some() {
            review(format, text, self);
        }
        errors
    }
}

/// Gives the warnings of a text that is well formed, and is not being read into a type.
pub(crate) fn review(format: Format, text: &[u8], options: &ReadOptions) {
    Reading { format: format.name(), text, origin: Position::START, notes: &[], options }.review();
}
