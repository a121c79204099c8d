//! What layered configuration needs of an error.

use std::string::String;

use super::{Clue, Error};

impl Error {
    /// Names a layer that has no lines, in place of any position.
    pub(crate) fn in_layer(mut self, name: String) -> Self {
        (self.0.layer, self.0.place, self.0.related) = (Some(name), None, None);
        self
    }

    /// Returns `true` if the error names a file or another layer.
    pub(crate) fn has_layer(&self) -> bool {
        self.0.file.is_some() || self.0.layer.is_some()
    }

    /// Replaces the path by one that the program wrote, and that is therefore no secret.
    pub(crate) fn with_own_path(mut self, path: &str) -> Self {
        (self.0.path, self.0.discreet_path) = (path.into(), path.into());
        self
    }

    /// Returns the names of the type's fields or variants that this error reveals.
    pub(crate) fn revealed_names(&self) -> &[&'static str] {
        match self.clue() {
            Some(Clue::MissingField(name) | Clue::RepeatedField(name)) => {
                std::slice::from_ref(name)
            }
            _ => self.0.known_names,
        }
    }
}
