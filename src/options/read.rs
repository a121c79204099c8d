//! The options for deserializing.

use super::{FormatIndex, Shared, WarningHandler};
use crate::error::Error;

/// The registered tag handlers. Only the edn reader knows their concrete type and can call them.
pub(crate) trait Tags: core::any::Any + core::fmt::Debug + Send + Sync {
    fn handles(&self, tag: &str) -> bool;

    /// Returns `true` if they are Aero's, whose values may depend on the rest of the document.
    fn is_aero(&self) -> bool;

    /// Returns the profile, user or host by which `tag` selects a branch, if it does.
    fn selector(&self, tag: &str) -> Option<alloc::string::String>;
}

/// Options for deserializing, such as limits, strictness and warnings.
///
/// Set the options with the builder methods, then call a method such as
/// [`from_str`](Self::from_str).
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
    /// Whether unquoted text that is deserialized without a type stays a string if it would print
    /// differently as a number, as `1.10` would.
    pub(crate) keeps_spelling: bool,
    /// Whether a `Value` keeps the digits of float literals, and any other untyped visitor gets a
    /// string instead of a rounded number. This is for values that a decimal type may be
    /// deserialized from later.
    pub(crate) keeps_digits: bool,
    /// Whether the values are only validated, so that rounding one loses nothing.
    pub(crate) discards_values: bool,
    /// Whether `#inst` and `#uuid` may be followed by any element, for Aero to evaluate.
    #[cfg(feature = "aero")]
    pub(crate) has_aero_syntax: bool,
    pub(crate) diagnoses: bool,
    /// Whether the search for a syntax error's cause is skipped, because the caller does it or does
    /// not need it.
    pub(crate) defers_diagnosis: bool,
    pub(crate) excerpts: bool,
    /// Whether the warnings about the text itself were already reported, so that only those that
    /// depend on the type remain.
    pub(crate) is_linted: bool,
    pub(crate) warning_handler: Option<Shared<WarningHandler>>,
    #[cfg(feature = "std")]
    pub(crate) file: Option<std::sync::Arc<std::path::Path>>,
    #[cfg(feature = "edn-serde")]
    pub(crate) tags: Option<alloc::sync::Arc<dyn Tags>>,
}

impl ReadOptions {
    /// Creates the default options, which each format's `from_str` uses.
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
            warning_handler: None,
            #[cfg(feature = "std")]
            file: None,
            #[cfg(feature = "edn-serde")]
            tags: None,
        }
    }

    /// Creates the default options with no depth limit, for text that was already checked against
    /// one.
    pub(crate) const fn unlimited() -> Self {
        let mut options = Self::new();
        options.max_depth = usize::MAX;
        options
    }

    /// Sets whether to accept only the format's specification, without the extensions that real
    /// files use.
    ///
    /// In strict mode, files are not decoded from UTF-16 either. Off by default.
    pub fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Sets whether to infer numbers and booleans from untyped Jevko text.
    ///
    /// If it is on, text that is exactly a JSON number, `true` or `false` is deserialized as that
    /// when no type is requested. This lets `flatten` and untagged enums contain numbers. Off by
    /// default.
    pub fn infer_scalars(mut self, infer: bool) -> Self {
        self.infer_scalars = infer;
        self
    }

    /// Limits how deeply collections, tags, discards, metadata, dotted keys and references may
    /// nest.
    ///
    /// The default is 128. Each level uses stack space, so a much higher limit needs a larger
    /// stack.
    pub fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }

    /// Limits the number of bytes buffered from a reader or a file, or for one item of a stream.
    ///
    /// The default is 1 GiB.
    pub fn max_input(mut self, bytes: usize) -> Self {
        self.max_input = bytes;
        self
    }

    /// Limits the number of bytes that a document may produce by expansion.
    ///
    /// This applies to JIGSon's references, merges and splices, edn's namespaced maps and Aero's
    /// tags. The default is 100 times the size of the input, and at least 16 MiB.
    pub fn max_expansion(mut self, bytes: usize) -> Self {
        self.max_expansion = Some(bytes);
        self
    }

    /// Sets whether errors and warnings may quote the input. On by default.
    ///
    /// With `false`, they are safe to log even if the input contains secrets. They keep their lines
    /// and columns. A key path keeps the names of a struct's fields, and has `*` for any other key.
    /// A message from a `Deserialize` implementation or a tag handler is withheld, since it may
    /// quote the value.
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

    /// Sets whether to search for the cause of a syntax error. On by default.
    ///
    /// With `false`, the error is reported where parsing stopped, and [`check`](Self::check) stops
    /// at the first error. This makes invalid input about as cheap as valid input, which suits a
    /// server.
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

    /// Sets the file that errors and warnings name, for text that the program read itself.
    ///
    /// [`from_path`](Self::from_path) does this automatically.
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

    /// Prepares a resolved error for the caller: adds the file name, and redacts the error if
    /// excerpts are off.
    #[cold]
    pub(crate) fn present(&self, error: Error) -> Error {
        #[cfg(feature = "std")]
        let error = match self.file.as_deref().filter(|_| error.file().is_none()) {
            Some(file) => error.with_file(file),
            None => error,
        };
        if self.excerpts { error } else { error.redacted() }
    }

    /// Returns a copy that reports no warnings, for parsing that the crate does for its own
    /// purposes.
    pub(crate) fn without_warnings(&self) -> Self {
        Self { warning_handler: None, ..self.clone() }
    }

    /// Like [`Self::without_warnings`], and also leaves a syntax error where parsing stopped.
    pub(crate) fn undiagnosed(&self) -> Self {
        Self { defers_diagnosis: true, ..self.without_warnings() }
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

    /// Like [`Self::without_warnings`], and also removes the tag handlers, so that tags are read as
    /// written.
    pub(crate) fn without_handlers(&self) -> Self {
        Self {
            #[cfg(feature = "edn-serde")]
            tags: None,
            ..self.without_warnings()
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
