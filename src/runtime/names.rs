//! Looking up a `Format` by name or by file extension.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::str::FromStr;

use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::format::Format;

impl Format {
    /// Returns `true` if the format supports streams: items that follow one another with nothing
    /// around them.
    ///
    /// ```
    /// assert!(notations::Format::Edn.has_streams() && !notations::Format::Djon.has_streams());
    /// ```
    pub fn has_streams(self) -> bool {
        self.info().streams.is_some()
    }

    /// Returns the name in lower case, which is also the name of the format's module.
    pub fn name(self) -> &'static str {
        self.info().name
    }

    /// Returns the file extensions, in lower case and without the dot.
    pub fn extensions(self) -> &'static [&'static str] {
        self.info().extensions
    }

    /// Returns the format with this name, ignoring letter case.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|format| format.name().eq_ignore_ascii_case(name))
    }

    /// Returns the format with this file extension, ignoring letter case and a leading dot.
    pub fn from_extension(extension: &str) -> Option<Self> {
        let extension = extension.strip_prefix('.').unwrap_or(extension);
        let is_known = |known: &&str| known.eq_ignore_ascii_case(extension);
        Self::ALL.iter().copied().find(|format| format.extensions().iter().any(is_known))
    }

    /// Returns the format that a path's extension indicates.
    ///
    /// # Errors
    ///
    /// Returns an error of kind [`ErrorKind::UnknownFormat`] if the path has no extension, or one
    /// that no enabled format has.
    #[cfg(feature = "std")]
    pub fn from_path(path: impl AsRef<std::path::Path>) -> Result<Self> {
        let path = path.as_ref();
        let extension = path.extension().map(|extension| extension.to_string_lossy());
        extension.as_deref().and_then(Self::from_extension).ok_or_else(|| {
            let problem = match &extension {
                Some(extension) => format!("unknown extension `.{}`", quote(extension)),
                None => "the path has no extension to tell its format".into(),
            };
            let known = Self::ALL.iter().flat_map(|format| format.extensions()).copied();
            unknown_format(problem, extension.as_deref().unwrap_or(""), known.collect())
                .with_file(path)
        })
    }
}

fn unknown_format(problem: String, given: &str, known: Vec<&str>) -> Error {
    let message = format!("{problem}, expected one of {}", known.join(", "));
    let error = Error::new(ErrorKind::UnknownFormat, message);
    match nearest(given, known) {
        Some(meant) => error.with_hint(format!("did you mean `{meant}`?")),
        None => error,
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self> {
        Self::from_name(name).or_else(|| Self::from_extension(name)).ok_or_else(|| {
            let known = Self::ALL.iter().map(|format| format.name()).collect();
            unknown_format(format!("unknown format `{}`", quote(name)), name, known)
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
