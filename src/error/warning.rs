//! What is valid, and very likely not meant.

use core::fmt;
use core::ops::Range;

use super::Error;

/// Something in a text that is valid, and very likely not meant. It comes to
/// [`ReadOptions::on_warning`](crate::ReadOptions::on_warning), which has an example, and is printed
/// as an [`Error`] is.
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

/// The category of a [`Warning`], which has an example.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum WarningKind {
    /// A struct has no field for a key, and ignores it.
    UnknownKey,
    /// A key is given again, and its earlier value is lost.
    RepeatedKey,
    /// The markers of a merge conflict read as data or as comments.
    ConflictMarker,
    /// A key or unquoted text starts or ends with a character that is invisible or looks like another.
    StrangeCharacter,
    /// Another format's spelling means something else here, as `null` and `port:` do in edn.
    ForeignSpelling,
    /// An exact number is rounded to a float, since no type was asked for.
    RoundedNumber,
    /// Djed text is wrapped, so that its first line is a comment.
    WrappedText,
    /// A Jevko key spans lines, as a would-be comment makes it.
    KeySpansLines,
    /// A DJON backslash starts no escape, and is dropped.
    DroppedBackslash,
    /// Aero's `#ref` leads nowhere, and is nil.
    MissingReference,
    /// Aero's `#include` names a file that is not there.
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

    /// The same warning, with what `change` makes of its words and places.
    pub(crate) fn map(self, change: impl FnOnce(Error) -> Error) -> Self {
        Self::new(self.kind, change(self.report))
    }

    /// The category of the warning.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// What is odd, without the file, the place and the key path.
    pub fn message(&self) -> &str {
        self.report.message()
    }

    /// A suggested cure.
    pub fn hint(&self) -> Option<&str> {
        self.report.hint()
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.report.line()
    }

    /// The column, in characters from 1.
    pub fn column(&self) -> Option<usize> {
        self.report.column()
    }

    /// The byte offsets, as [`Error::span`] gives them.
    pub fn span(&self) -> Option<Range<usize>> {
        self.report.span()
    }

    /// The keys and indices that lead there, such as `upstreams[1].port`.
    pub fn path(&self) -> &str {
        self.report.path()
    }

    /// The file that was being read.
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
