//! Edit a document without losing its comments or its layout.
//!
//! A [`Document`] holds the text of a file in any of the formats, and each edit changes only the
//! bytes that it must. Change one value by its path with [`Document::set`], make several edits
//! atomically with [`Document::edit`], or write back a whole struct with [`Document::update`].
//!
//! ```
//! use notations::{Document, Format};
//!
//! let text = "{:port 80 ; not secure\n :hosts [\"alpha\"]}";
//! let mut document = Document::from_str(Format::Edn, text)?;
//!
//! let port: u16 = document.get("port")?;
//! document.set("port", &(port + 8000))?;
//! document.append("hosts", "beta")?;
//!
//! assert_eq!(document.to_string(), "{:port 8080 ; not secure\n :hosts [\"alpha\" \"beta\"]}");
//! # Ok::<(), notations::Error>(())
//! ```
//!
//! The page of [`Document`] describes the path syntax and what each edit preserves.
//!
//! This module requires the `edit` feature. Each format's feature enables it, but the `*-serde`
//! features do not.

// A document stores only its text. An edit goes through these modules:
//
// 1. `path` parses the path, and `find` follows it through the text.
// 2. `batch`, or `update` for a whole struct, describes the change to the value as a `patch`.
// 3. `apply` turns the patch into changes to the text, using `insert`, `remove`, `reorder` and
//    `render`.
// 4. `digest` checks that the new text holds the intended value. If not, the edit is rejected.
//
// Functions that few programs need are `#[inline]`, so that only those programs compile them.

mod argument;
mod batch;
mod comment;

mod apply;
mod comment_tree;
mod digest;
mod edits;
mod error_at;
mod find;
mod get;
mod insert;
mod kinds;
mod literal;
mod moving;
mod patch;
pub(crate) mod path;
mod remove;
mod render;
mod reorder;
mod style;

mod commented_out;
mod context;
mod reformat;
mod snapshot;
#[cfg(feature = "std")]
pub(crate) mod source;
mod update;
mod window;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use serde_core::Deserialize;

pub use self::argument::{Argument, Notice};
pub use self::batch::Batch;
pub(crate) use self::comment::{dangling_comments, leading_comments};
pub(crate) use self::comment_tree::CommentTree;
use self::context::EditContext;
use self::path::{ResolvedStep, Segment, path_error};
pub use self::update::UpdateOptions;
use crate::de::Encoding;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Shared, WarningHandler};
use crate::syntax::{EditingRules, Kind};
use crate::{Format, ReadOptions, Value, runtime};

#[doc = include_str!("../manual/links.md")]
#[doc = include_str!("../../docs/editing.md")]
#[derive(Clone)]
pub struct Document {
    format: Format,
    /// The options for internal reads, which produce no warnings or hints.
    options: ReadOptions,
    warning_handler: Option<Shared<WarningHandler>>,

    encoding: Encoding,
    /// The text in UTF-8, except for DJON's binary strings, and without a byte-order mark.
    text: Vec<u8>,
    /// Whether the text has no value yet: it is empty or has only comments.
    has_no_value: bool,
    /// Whether its only value is the empty root that [`Self::add_empty_root`] added.
    is_root_new: bool,
    cache: window::OutlineCache,
    #[cfg(feature = "std")]
    pub(crate) source: source::SourceFile,
}

/// Creates the error for an edit that is rejected.
fn edit_error(reason: &str) -> Error {
    Error::new(ErrorKind::Edit, format!("the edit was refused: {reason}"))
}

impl Document {
    /// Parses a document from a string.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let text = "{:port 80} ; not secure";
    /// assert_eq!(Document::from_str(Format::Edn, text)?.to_string(), text);
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the text has a syntax error or exceeds one of the default limits of
    /// [`ReadOptions`].
    pub fn from_str(format: Format, text: &str) -> Result<Self> {
        Self::from_slice(format, text.as_bytes())
    }

    /// Parses a document from the bytes of a file.
    ///
    /// The bytes are UTF-8, or UTF-16 if they start with its byte-order mark.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let bytes = b"\xFF\xFE8\x000\x00";
    /// let document = Document::from_slice(Format::Json, bytes)?;
    /// assert_eq!((document.get("")?, document.to_vec()), (80, bytes.to_vec()));
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Encoding`] error if the bytes are in another encoding, and otherwise
    /// the same errors as [`Self::from_str`].
    pub fn from_slice(format: Format, bytes: &[u8]) -> Result<Self> {
        Self::with_options(format, bytes, &ReadOptions::new())
    }

    /// Parses a document from a string or bytes, with the given options.
    ///
    /// The document keeps the options and uses them whenever it is read, as by [`Self::get`] and
    /// [`Self::update`].
    ///
    /// ```
    /// # use notations::{Document, Format, ReadOptions};
    /// assert!(Document::with_options(Format::Edn, "0x50", &ReadOptions::new().strict(true)).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the input is in an unsupported encoding, has a syntax error, or exceeds
    /// a limit of `options`.
    pub fn with_options(
        format: Format,
        input: impl AsRef<[u8]>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (encoding, text) = options.decode(input.as_ref())?;
        let text = text.into_owned();
        drop(input);
        let mut document = Self {
            format,
            options: options.undiagnosed(),
            warning_handler: options.warning_handler.clone(),

            encoding,
            text,
            has_no_value: false,
            is_root_new: false,
            cache: Default::default(),
            #[cfg(feature = "std")]
            source: Default::default(),
        };
        document.check()?;
        runtime::review(format, &document.text, &document.user_options());
        document.options.is_linted = true;
        Ok(document)
    }

    /// Checks that the text parses, and records whether it has one value, several or none.
    fn check(&mut self) -> Result<()> {
        let check = |options: &ReadOptions| {
            runtime::check(self.format, &self.text, &options.without_handlers())
        };
        self.options.several_roots = false;
        let Err(mut error) = check(&self.options) else { return Ok(()) };
        self.has_no_value = runtime::has_no_value(self.format, &self.text, &self.options);
        // An error inside the first of several values is reported as if that were the only value.
        if self.editing().has_several_roots && error.path().is_empty() {
            self.options.several_roots = true;
            match check(&self.options) {
                Ok(()) => return Ok(()),
                Err(later) if !later.path().is_empty() && !later.path().starts_with("[0]") => {
                    error = later
                }
                Err(_) => self.options.several_roots = false,
            }
        }
        if self.has_no_value && !self.text.trim_ascii().is_empty() {
            return Ok(());
        }
        Err(runtime::diagnose(
            self.format,
            error,
            &self.text,
            &self.user_options().without_handlers(),
        ))
    }

    /// Returns the options for a read that the user asked for, which produces warnings and hints.
    fn user_options(&self) -> ReadOptions {
        let mut options = self.options.clone();
        (options.warning_handler, options.defers_diagnosis) = (self.warning_handler.clone(), false);
        options
    }

    /// Returns the document's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// Returns the document as bytes, in its original encoding and with its byte-order mark.
    ///
    /// See [`Self::from_slice`] for an example.
    pub fn to_vec(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }

    /// Deserializes the value at `path`.
    ///
    /// The empty path is the root. The result can borrow from the document.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Djed, "hosts [[alpha] [beta]]")?;
    /// assert_eq!(document.get::<&str>("hosts[1]")?, "beta");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed or does not exist, and a
    /// deserialization error if the value does not match `T`.
    pub fn get<'de, T: Deserialize<'de>>(&'de self, path: &str) -> Result<T> {
        self.read(path, &self.user_options())
    }

    fn read<'de, T: Deserialize<'de>>(&'de self, path: &str, options: &ReadOptions) -> Result<T> {
        let detail =
            if options.has_aero() { find::Detail::Evaluated } else { find::Detail::Position };
        // Aero reads a file with no element as nil.
        let options = &if self.has_no_value && options.has_aero() {
            options.clone().one_root()
        } else {
            options.clone()
        };
        let value = self.resolve(path, detail).and_then(|resolved| {
            runtime::read(self.format, &self.text, options, get::PathSeed::new(&resolved))
        });
        value.map_err(|error| self.present(error))
    }

    /// Returns the keys of the map at `path`, in document order.
    ///
    /// Each key is returned as its text, without the colon of a keyword. A key that has no text,
    /// such as a vector, is returned as edn.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Edn, "{:deps {a/b 1 c/d 2} :paths [src]}")?;
    /// assert_eq!(document.keys("deps")?, ["a/b", "c/d"]);
    /// assert_eq!((document.len("deps")?, document.len("paths")?), (2, 1));
    /// assert!(document.contains("paths[-1]")? && !document.contains("aliases")?);
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed, does not exist, or leads to a
    /// value that is not a map.
    pub fn keys(&self, path: &str) -> Result<Vec<String>> {
        let found = self.segments(path).and_then(|segments| {
            match self.locate(&segments, find::Detail::Keys)? {
                found if found.takes_keys() => Ok(found.keys),
                _ => Err(path::with_path(path_error("only a map has keys"), &segments)),
            }
        });
        Ok(found.map_err(|error| self.present(error))?.iter().map(path::key_label).collect())
    }

    /// Returns the number of entries or items in the collection at `path`.
    ///
    /// See [`Self::keys`] for an example.
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed, does not exist, or leads to a
    /// value that is neither a map nor a sequence.
    pub fn len(&self, path: &str) -> Result<usize> {
        let length = self.segments(path).and_then(|segments| {
            let found = self.locate(&segments, find::Detail::Keys)?;
            let error = || path_error("only a map or a sequence has a length");
            found
                .length
                .or(found.takes_keys().then(|| found.keys.len()))
                .ok_or_else(|| path::with_path(error(), &segments))
        });
        length.map_err(|error| self.present(error))
    }

    /// Returns `true` if there is a value at `path`.
    ///
    /// See [`Self::keys`] for an example.
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed.
    pub fn contains(&self, path: &str) -> Result<bool> {
        let found = self.segments(path).and_then(|segments| {
            Ok(self.find(&segments, find::Detail::Position)?.consumed == segments.len())
        });
        found.map_err(|error| self.present(error))
    }

    /// Parses `path`, and checks its length against the depth limit.
    fn segments(&self, path: &str) -> Result<Vec<Segment>> {
        let segments = path::parse(path, self.has_kinds())?;
        if segments.len() > self.options.max_depth {
            Err(Error::too_deep(self.options.max_depth))
        } else {
            Ok(segments)
        }
    }

    /// Parses `path` and resolves it to the keys and indices that the document has.
    fn resolve(&self, path: &str, detail: find::Detail) -> Result<Vec<ResolvedStep>> {
        let segments = self.segments(path)?;
        if segments.is_empty() {
            return Ok(Vec::new());
        }
        Ok(self.locate(&segments, detail)?.resolved_path())
    }

    /// Replaces the text. Every change goes through here, except one that is made in a window.
    fn set_text(&mut self, text: Vec<u8>) {
        (self.text, self.is_root_new) = (text, false);
        self.cache.invalidate();
    }

    /// Returns a document with the same options and a different text.
    fn with_text(&self, text: Vec<u8>) -> Self {
        Self {
            text,
            options: self.options.clone(),
            warning_handler: None,
            cache: Default::default(),
            #[cfg(feature = "std")]
            source: Default::default(),
            ..*self
        }
    }

    /// Prepares an error for the user: adds the file name, and removes excerpts if they are turned
    /// off.
    fn present(&self, error: Error) -> Error {
        self.options.present(error)
    }

    fn editing(&self) -> &'static EditingRules {
        self.format.editing()
    }

    /// Returns `true` if the format has keywords, symbols, sets and so on, as only edn does.
    fn has_kinds(&self) -> bool {
        self.format.info().capabilities.kinds
    }

    fn context(&self) -> Result<EditContext<'_>> {
        EditContext::new(self.format, &self.text, &self.options)
    }

    /// Returns the options that read the text as it is written, with no tag handlers and no type
    /// inference.
    fn plain_options(&self) -> ReadOptions {
        self.options.without_handlers().infer_scalars(false)
    }

    /// Returns the value at a resolved path as it is written, with its tags unevaluated.
    fn raw_value(&self, resolved: &[ResolvedStep]) -> Result<Value> {
        runtime::read(self.format, &self.text, &self.plain_options(), get::PathSeed::new(resolved))
    }

    /// Parses the edn element at `span`.
    fn value_in(&self, span: &Range<usize>) -> Option<Value> {
        self.plain_options().one_root().from_slice(self.format, self.text.get(span.clone())?).ok()
    }

    /// Returns the whole value as it is written. Aero treats `^:ref` as a tag, so with Aero that is
    /// returned as `#ref`.
    #[inline]
    fn unevaluated(&self) -> Result<Value> {
        if !self.options.has_aero() {
            return self.raw_value(&[]);
        }
        let (mut tagged, context) = (self.clone(), self.context()?);
        for metadata in context.tokens().filter(|token| token.kind == Kind::Metadata) {
            if matches!(context.spelling(metadata), b"^:ref" | b"^{:ref true}") {
                tagged.text[metadata.span()].fill(b' ');
                tagged.text[metadata.start()..][..4].copy_from_slice(b"#ref");
            }
        }
        tagged.raw_value(&[])
    }
}

/// Formats the document's text, including any byte-order mark.
///
/// UTF-16 is converted to UTF-8, and invalid UTF-8 in a binary string becomes U+FFFD. Use
/// [`Document::to_vec`] to get the exact bytes.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.encoding == Encoding::Plain { "" } else { "\u{FEFF}" };
        write!(f, "{mark}{}", String::from_utf8_lossy(self.encoding.without_extra_bom(&self.text)))
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Document");
        fields.field("format", &self.format);
        if self.options.excerpts {
            fields.field("text", &String::from_utf8_lossy(&self.text));
        }
        fields.finish_non_exhaustive()
    }
}
