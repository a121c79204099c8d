//! The methods of `Error` that only layered configuration uses.

use std::string::String;

use super::{BufferedErrorHint, Error};

impl Error {
    /// Attributes the error to a layer that has no lines, and removes its locations.
    pub(crate) fn in_layer(mut self, name: String) -> Self {
        (self.0.layer, self.0.location, self.0.related) = (Some(name), None, None);
        self
    }

    /// Returns `true` if the error names a file or another layer.
    pub(crate) fn has_layer(&self) -> bool {
        self.0.file.is_some() || self.0.layer.is_some()
    }

    /// Replaces the key path by one that comes from the program, and so needs no redaction.
    pub(crate) fn with_own_path(mut self, path: &str) -> Self {
        (self.0.path, self.0.redacted_path) = (path.into(), path.into());
        self
    }

    /// Returns the names of the type's fields or variants that this error reveals.
    pub(crate) fn revealed_names(&self) -> &[&'static str] {
        match self.buffered_hint() {
            Some(
                BufferedErrorHint::MissingField(name) | BufferedErrorHint::RepeatedField(name),
            ) => std::slice::from_ref(name),
            _ => self.0.known_names,
        }
    }
}
