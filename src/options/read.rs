//! The options of reading.

use super::{FormatIndex, Shared, Watcher};
use crate::error::Error;

/// The handlers of tags, which only edn's reader knows how to call.
pub(crate) trait Tags: core::any::Any + core::fmt::Debug + Send + Sync {
    fn handles(&self, tag: &str) -> bool;

    /// Whether they are Aero's, whose values may depend on the rest of the document.
    fn is_aero(&self) -> bool;

    /// Returns the profile, user or host by which `tag` selects a branch, if it does.
    fn selector(&self, tag: &str) -> Option<alloc::string::String>;
}

/// How to read. Build one, then read through it.
///
/// ```
/// use notations::{Format, ReadOptions};
///
/// let strict = ReadOptions::new().strict(true);
/// assert_eq!(strict.from_str::<u8>(Format::Edn, "255")?, 255);
/// assert!(strict.from_str::<u8>(Format::Edn, "0xFF").is_err());
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct ReadOptions {
    pub(crate) format: Option<FormatIndex>,
    pub(crate) strict: bool,
    pub(crate) infer_scalars: bool,
    pub(crate) max_depth: usize,
    pub(crate) max_input: usize,
    pub(crate) max_expansion: Option<usize>,
    /// Whether edn's top-level elements, however many, are read as one sequence.
    pub(crate) several_roots: bool,
    /// Whether unquoted text that is read untyped stays text where a number would print otherwise.
    pub(crate) keeps_spelling: bool,
    /// Whether a `Value` keeps the digits of float literals, and any other untyped visitor gets a string
    /// in place of a rounded number. It is for values that a decimal type may be read from later.
    pub(crate) keeps_digits: bool,
    /// Whether the values are only checked, so that rounding one loses nothing.
    pub(crate) discards_values: bool,
    /// Whether `#inst` and `#uuid` may be followed by any element, for Aero to evaluate.
    #[cfg(feature = "aero")]
    pub(crate) has_aero_syntax: bool,
    pub(crate) diagnoses: bool,
    /// Whether the search for an error's cause is left to our own caller, or is not needed.
    pub(crate) defers_diagnosis: bool,
    pub(crate) excerpts: bool,
    /// Whether the text has had its own warnings, and only those of a type are left to give.
    pub(crate) is_linted: bool,
    pub(crate) watcher: Option<Shared<Watcher>>,
    #[cfg(feature = "std")]
    pub(crate) file: Option<std::sync::Arc<std::path::Path>>,
    #[cfg(feature = "edn-serde")]
    pub(crate) tags: Option<alloc::sync::Arc<dyn Tags>>,
}

impl ReadOptions {
    /// The defaults, which are what each format's `from_str` uses.
    #[inline]
    pub const fn new() -> Self {
        Self {
            format: None,
            strict: false,
            infer_scalars: false,
            max_depth: super::DEFAULT_DEPTH,
            max_input: 1 << 30,
            max_expansion: None,
            several_roots: false,
            keeps_spelling: false,
            keeps_digits: false,
            discards_values: false,
            #[cfg(feature = "aero")]
            has_aero_syntax: false,
            diagnoses: true,
            defers_diagnosis: false,
            excerpts: true,
            is_linted: false,
            watcher: None,
            #[cfg(feature = "std")]
            file: None,
            #[cfg(feature = "edn-serde")]
            tags: None,
        }
    }

    /// The defaults with no limit on depth, for text that has passed one.
    pub(crate) const fn unlimited() -> Self {
        let mut options = Self::new();
        options.max_depth = usize::MAX;
        options
    }

    /// Reads the format's specification alone, without the extensions that real files use. Files
    /// are then not decoded from UTF-16 either. Off by default.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// In Jevko, reads untyped text that is exactly a JSON number, `true` or `false` as that. It
    /// lets `flatten` and untagged enums hold numbers. Off by default.
    pub fn infer_scalars(mut self, infer: bool) -> Self {
        self.infer_scalars = infer;
        self
    }

    /// Limits how deeply collections, tags, discards, metadata, dotted keys and references nest.
    /// The default is 128. Each level takes stack, so a much higher limit needs a larger stack.
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// Limits the bytes buffered from a reader or a file, or for one item of a stream. The default
    /// is 1 GiB.
    pub fn max_input(mut self, bytes: usize) -> Self {
        self.max_input = bytes;
        self
    }

    /// Limits the bytes that JIGSon's references, merges and splices, edn's namespaced maps and
    /// Aero's tags produce. The default is 100 times the input, and at least 16 MiB.
    pub fn max_expansion(mut self, bytes: usize) -> Self {
        self.max_expansion = Some(bytes);
        self
    }

    /// With `false`, errors and warnings hold none of the file's text, so that they can go to a log
    /// though it holds secrets. They keep their lines and columns. A path keeps the names of a
    /// struct's fields, and has `*` for any other key. A message that a `Deserialize` or a tag handler
    /// wrote is withheld, since it may quote the value.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// let error = ReadOptions::new().excerpts(false).from_str::<u16>(Format::Edn, r#""hunter2""#).unwrap_err();
    /// assert_eq!(format!("{error:#}"), "1:1: invalid type, expected u16");
    /// ```
    pub fn excerpts(mut self, show: bool) -> Self {
        self.excerpts = show;
        self
    }

    /// With `false`, a syntax error is reported where parsing stopped, with no search for its cause,
    /// and [`check`](Self::check) stops at the first error. This makes bad input about as cheap as
    /// good input, which suits a server. On by default.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions, Value};
    /// let text = "{:db {:port 1\n :log :info\n :workers 2}";
    /// let line = |options: ReadOptions| options.from_str::<Value>(Format::Edn, text).unwrap_err().line();
    /// assert_eq!(line(ReadOptions::new()), Some(1));
    /// assert_eq!(line(ReadOptions::new().diagnose(false)), Some(3));
    /// ```
    pub fn diagnose(mut self, diagnose: bool) -> Self {
        self.diagnoses = diagnose;
        self
    }

    /// Names the file that the text came from, where the program has read it by itself. Errors and
    /// warnings then name it, as those of [`from_path`](Self::from_path) do.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// let errors = ReadOptions::new().file("app.edn").check(Format::Edn, "{:port 80");
    /// assert!(errors[0].to_string().starts_with("app.edn:1:10: "));
    /// ```
    #[cfg(feature = "std")]
    pub fn file(mut self, path: impl AsRef<std::path::Path>) -> Self {
        self.file = Some(path.as_ref().into());
        self
    }

    /// An error whose lines have been counted, as the program is to see it.
    #[cold]
    pub(crate) fn present(&self, error: Error) -> Error {
        #[cfg(feature = "std")]
        let error = match self.file.as_deref().filter(|_| error.file().is_none()) {
            Some(file) => error.with_file(file),
            None => error,
        };
        if self.excerpts { error } else { error.concealed() }
    }

    /// These options for a reading of our own, which gives no warnings.
    pub(crate) fn unwatched(&self) -> Self {
        Self { watcher: None, ..self.clone() }
    }

    /// [`Self::unwatched`], and an error stays where reading stopped.
    pub(crate) fn undiagnosed(&self) -> Self {
        Self { defers_diagnosis: true, ..self.unwatched() }
    }

    #[inline]
    pub(crate) fn tags(&self) -> Option<&dyn Tags> {
        #[cfg(feature = "edn-serde")]
        return self.tags.as_deref();
        #[cfg(not(feature = "edn-serde"))]
        None
    }

    pub(crate) fn has_aero(&self) -> bool {
        cfg!(feature = "aero") && self.tags().is_some_and(Tags::is_aero)
    }

    pub(crate) fn keeping_digits(self) -> Self {
        Self { keeps_digits: true, ..self }
    }

    pub(crate) fn discarding_values(self) -> Self {
        Self { discards_values: true, ..self }
    }

    pub(crate) fn one_root(self) -> Self {
        Self { several_roots: false, ..self }
    }

    /// [`Self::unwatched`], and with no tag handlers, so that tags are read as they are written.
    pub(crate) fn without_handlers(&self) -> Self {
        Self {
            #[cfg(feature = "edn-serde")]
            tags: None,
            ..self.unwatched()
        }
    }

    #[inline]
    pub(crate) fn expansion_limit(&self, input_length: usize) -> usize {
        self.max_expansion.unwrap_or(input_length.saturating_mul(100).max(16 << 20))
    }
}

impl Default for ReadOptions {
    fn default() -> Self {
        Self::new()
    }
}
