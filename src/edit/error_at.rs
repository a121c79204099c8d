//! Creates errors that point at a value in the document.

use alloc::string::ToString;
use core::fmt;

use serde_core::de::{Deserialize, Deserializer, Visitor};

use super::Document;
use super::find::Detail;
use super::get::PathSeed;
use super::path::{ResolvedStep, to_segments, with_path};
use crate::error::{Error, ErrorKind, RedactableMessage};
use crate::{ReadOptions, runtime};

/// A type that fails to deserialize from any value, so that the deserializer reports the value's
/// span.
struct RejectAny;

impl<'de> Deserialize<'de> for RejectAny {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Self)
    }
}

impl Visitor<'_> for RejectAny {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("nothing")
    }
}

impl Document {
    /// Creates an error that points at the value at `path`, with its file, line, key path and
    /// excerpt.
    ///
    /// Use this to report a value that deserializes but that your program rejects. If the path does
    /// not exist, as for a field that took its default, the error points at the nearest enclosing
    /// value.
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
        let error =
            Error::new(ErrorKind::Custom, RedactableMessage::without_input(message.to_string()));
        let Ok(segments) = self.segments(path) else {
            return self.present(error.with_hint(format!("the path `{path}` is malformed")));
        };
        let evaluated =
            self.options.has_aero().then(|| self.find(&segments, Detail::Evaluated).ok()).flatten();
        let (found, options) = match evaluated {
            Some(found) => (found, self.options.clone()),
            None => {
                (self.find(&segments, Detail::Position).unwrap_or_default(), self.plain_options())
            }
        };
        self.present(with_path(
            self.with_position(&found.resolved_path(), &options, error),
            &segments,
        ))
    }

    /// Sets the path of `error` to `resolved`, and its span to that of the last value on the path
    /// that is written.
    #[inline]
    pub(super) fn error_at_resolved(&self, resolved: &[ResolvedStep], error: Error) -> Error {
        let segments = to_segments(resolved);
        let found = self.find(&segments, Detail::Position).unwrap_or_default();
        with_path(
            self.with_position(&found.resolved_path(), &self.plain_options(), error),
            &segments,
        )
    }

    #[inline]
    fn with_position(
        &self,
        resolved: &[ResolvedStep],
        options: &ReadOptions,
        error: Error,
    ) -> Error {
        match runtime::read(self.format, &self.text, options, PathSeed::<RejectAny>::new(resolved))
        {
            Err(rejection) => rejection.without_path().with_message_of(error),
            Ok(RejectAny) => error,
        }
    }
}
