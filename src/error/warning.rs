//! Warnings about input that is valid, but probably a mistake.

use core::fmt;
use core::ops::Range;

use super::Error;

/// A warning about input that is valid, but probably a mistake.
///
/// Warnings are passed to the callback of
/// [`ReadOptions::on_warning`](crate::ReadOptions::on_warning), and are printed in the same way as
/// an [`Error`].
///
/// ```
/// # use notations::{Format, ReadOptions, WarningKind};
/// let (sender, warnings) = std::sync::mpsc::channel();
/// let options = ReadOptions::new().on_warning(move |warning| drop(sender.send(warning.clone())));
/// assert!(options.check(Format::Json, r#"{"port": 80, "port": 81}"#).is_empty());
///
/// let warning = warnings.recv().unwrap();
/// assert_eq!((warning.kind(), warning.path()), (WarningKind::RepeatedKey, "port"));
/// assert_eq!((warning.line(), warning.column(), warning.span()), (Some(1), Some(14), Some(13..19)));
/// assert!(warning.message().contains("port") && warning.file().is_none());
/// # Ok::<(), notations::Error>(())
/// ```
pub struct Warning {
    kind: WarningKind,
    pub(super) report: Error,
}

/// The category of a [`Warning`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A struct has no field for a key, and ignores it.
    UnknownKey,
    /// A key is repeated, and its earlier value is lost.
    RepeatedKey,
    /// The markers of a merge conflict were parsed as data or as comments.
    ConflictMarker,
    /// A key or unquoted text starts or ends with a character that is invisible or looks like another.
    StrangeCharacter,
    /// Another format's syntax has a different meaning here, as `null` and `port:` do in edn.
    ForeignSpelling,
    /// An exact number is rounded to a float, because no specific type was requested.
    RoundedNumber,
    /// Djed text is wrapped, so that its first line is a comment.
    WrappedText,
    /// A Jevko key spans several lines, as happens when a line was meant as a comment.
    KeySpansLines,
    /// A DJON backslash starts no escape, and is dropped.
    DroppedBackslash,
    /// Aero's `#ref` has no target, and evaluates to nil.
    MissingReference,
    /// Aero's `#include` names a file that does not exist.
    MissingInclude,
    /// A line starts with another format's comment marker, so it is read as data.
    ForeignComment,
    /// A DJON naked string includes what looks like a comment or a separating comma.
    GreedyString,
    /// A DJON raw string starts with CRLF, which stays in the string although LF would not.
    LeadingLineBreak,
    /// No `#profile` has the selected Aero profile, and one has a very similar name.
    UnknownProfile,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, report: Error) -> Self {
        Self { kind, report }
    }

    /// Applies `change` to the message and the locations, and keeps the kind.
    pub(crate) fn map(self, change: impl FnOnce(Error) -> Error) -> Self {
        Self::new(self.kind, change(self.report))
    }

    /// Returns the category of the warning.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// Returns the message, without the file, the position and the key path.
    pub fn message(&self) -> &str {
        self.report.message()
    }

    /// Returns a suggestion for fixing the input, if there is one.
    pub fn hint(&self) -> Option<&str> {
        self.report.hint()
    }

    /// Returns the line, starting at 1.
    pub fn line(&self) -> Option<usize> {
        self.report.line()
    }

    /// Returns the column, counted in characters and starting at 1.
    pub fn column(&self) -> Option<usize> {
        self.report.column()
    }

    /// Returns the byte range in the input, as [`Error::span`] does.
    pub fn span(&self) -> Option<Range<usize>> {
        self.report.span()
    }

    /// Returns the key path, such as `upstreams[1].port`.
    pub fn path(&self) -> &str {
        self.report.path()
    }

    /// Returns the path of the file that was being read, if it is known.
    #[cfg(feature = "std")]
    pub fn file(&self) -> Option<&std::path::Path> {
        self.report.file()
    }
}

impl Clone for Warning {
    fn clone(&self) -> Self {
        Self::new(self.kind, self.report.duplicate())
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.report, f)
    }
}

impl fmt::Debug for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.report, f)
    }
}

impl core::error::Error for Warning {}
