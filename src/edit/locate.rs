//! Errors that point at a value of the document.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::fmt;

use serde_core::de::{Deserialize, Deserializer, Visitor};

use super::Document;
use super::find::Detail;
use super::get::At;
use super::path::{Place, under};
use crate::error::{Error, ErrorKind, Words};
use crate::{ReadOptions, runtime};

/// Rejects any value, so that the deserializer reports where it is.
struct Rejection;

impl<'de> Deserialize<'de> for Rejection {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

impl Visitor<'_> for Rejection {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("nothing")
    }
}

impl Document {
    /// Returns an error about the value at `path`, with its file, line, key path and excerpt. Use it to
    /// report a value that deserializes, but that your program rejects. If the path leads to nothing, as
    /// for a field that took its default, the error points at the nearest value around it.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Edn, "{:min 5\n :max 2}")?;
    /// let error = document.error_at("max", "must not be less than `min`");
    /// assert_eq!((error.line(), error.column(), error.path()), (Some(2), Some(7), "max"));
    /// assert_eq!(error.message(), "must not be less than `min`");
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn error_at(&self, path: &str, message: impl fmt::Display) -> Error {
        let error = Error::new(ErrorKind::Custom, Words::own(message.to_string()));
        let Ok(segments) = self.segments(path) else {
            return self.named(error.with_hint(format!("the path `{path}` is malformed")));
        };
        let evaluated =
            self.options.has_aero().then(|| self.find(&segments, Detail::Evaluated).ok()).flatten();
        let (found, options) = match evaluated {
            Some(found) => (found, self.options.clone()),
            None => (self.find(&segments, Detail::Place).unwrap_or_default(), self.plain_options()),
        };
        self.named(under(self.placed(&found.places(), &options, error), &segments))
    }

    /// Gives an error the path `places`, and the place of the nearest value that is written on that path.
    #[inline]
    pub(super) fn located(&self, places: &[Place], error: Error) -> Error {
        let segments = Vec::from_iter(places.iter().map(Place::segment));
        let found = self.find(&segments, Detail::Place).unwrap_or_default();
        under(self.placed(&found.places(), &self.plain_options(), error), &segments)
    }

    #[inline]
    fn placed(&self, places: &[Place], options: &ReadOptions, error: Error) -> Error {
        match runtime::read(self.format, &self.text, options, At::<Rejection>::new(places)) {
            Err(rejection) => rejection.without_path().recast(error),
            Ok(Rejection) => error,
        }
    }
}
