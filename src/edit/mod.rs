//! The editor. A document is its text: an edit finds its place in an outline, splices the text, and
//! stands only if the result reads as it should.

mod align;
mod change;
mod comment;
#[cfg(feature = "cli")]
mod comments;
mod dialect;
mod edits;
mod get;
mod insert;
#[cfg(feature = "cli")]
mod notes;
mod outline;
mod path;
mod remove;
mod render;
mod secrets;
mod sheet;
mod tidy;
mod update;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use serde_core::Deserialize;

#[cfg(feature = "cli")]
pub(crate) use self::comments::Notes;
use self::dialect::Dialect;
#[cfg(feature = "cli")]
pub(crate) use self::dialect::{has_comments, remarks};
#[cfg(feature = "cli")]
pub(crate) use self::notes::notes_of;
use self::outline::Form;
#[cfg(feature = "cli")]
pub(crate) use self::path::parse as parse_path;
use self::path::{Place, Segment};
use self::sheet::Sheet;
use crate::de::{Encoding, decode};
use crate::error::{Error, ErrorKind, Result};
use crate::{Format, ReadOptions, Value, runtime};

#[doc = include_str!("../../docs/editing.md")]
#[derive(Clone)]
pub struct Document {
    format: Format,
    options: ReadOptions,
    encoding: Encoding,
    /// In UTF-8, but for DJON's binary strings, and with no byte-order mark.
    text: Vec<u8>,
    #[cfg(feature = "std")]
    pub(crate) file: Option<std::path::PathBuf>,
}

/// How the keys inside a new edn value follow those around it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum KeyStyle {
    Exact,
    /// Among strings, a struct's fields are strings.
    Fields,
    /// Among strings, all are strings.
    Neighbours,
    /// All are strings among strings, and otherwise keywords.
    Document,
}

fn refusal(reason: &str) -> Error {
    Error::new(ErrorKind::Edit, format!("the edit was refused: {reason}"))
}

impl Document {
    /// Parses text.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let text = "{:port 80} ; not secure";
    /// assert_eq!(Document::from_str(Format::Edn, text)?.to_string(), text);
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the text is malformed or passes a limit.
    pub fn from_str(format: Format, text: &str) -> Result<Self> {
        Self::from_slice(format, text.as_bytes())
    }

    /// Parses the bytes of a file, which with a byte-order mark may be UTF-16.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let bytes = b"\xFF\xFE8\x000\x00";
    /// let document = Document::from_slice(Format::Json, bytes)?;
    /// assert_eq!((document.get("")?, document.to_vec()), (80, bytes.to_vec()));
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::from_str`], and if the bytes are in another encoding.
    pub fn from_slice(format: Format, bytes: &[u8]) -> Result<Self> {
        Self::with_options(format, bytes, &ReadOptions::new())
    }

    /// Parses text or bytes with options, which then hold for all reading of this document.
    ///
    /// ```
    /// # use notations::{Document, Format, ReadOptions};
    /// assert!(Document::with_options(Format::Edn, "0x50", &ReadOptions::new().strict(true)).is_err());
    /// ```
    /// # Errors
    /// As [`Self::from_slice`].
    pub fn with_options(
        format: Format,
        input: impl AsRef<[u8]>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let (encoding, text) = decode(input.as_ref(), options.strict)?;
        let (options, text) = (options.clone(), text.into_owned());
        Self {
            format,
            options,
            encoding,
            text,
            #[cfg(feature = "std")]
            file: None,
        }
        .checked()
    }

    fn checked(mut self) -> Result<Self> {
        // A fault in edn's first element is reported as that of a single one.
        self.options.several_roots = self.has_kinds()
            && match self.sheet() {
                Ok(sheet) => matches!(sheet.root.form, Form::Bare(_)),
                Err(error) => !error.path().is_empty() && !error.path().starts_with("[0]"),
            };
        runtime::check(self.format, &self.text, &self.options.without_handlers()).map(|()| self)
    }

    /// The document's format.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The document's bytes, in the encoding that it came in. See [`Self::from_slice`] for an
    /// example.
    pub fn to_vec(&self) -> Vec<u8> {
        self.encoding.encode(&self.text)
    }

    /// Reads the value at `path`, which is empty for the root.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Djed, "hosts [[alpha] [beta]]")?;
    /// assert_eq!(document.get::<&str>("hosts[1]")?, "beta");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path is malformed or leads to nothing, or the value does not fit `T`.
    pub fn get<'de, T: Deserialize<'de>>(&'de self, path: &str) -> Result<T> {
        let value = self.places(path).and_then(|places| {
            runtime::read(self.format, &self.text, &self.options, get::At::new(&places))
        });
        value.map_err(|error| self.named(error))
    }

    fn segments(&self, path: &str) -> Result<Vec<Segment>> {
        let segments = path::parse(path, self.has_kinds())?;
        if segments.len() > self.options.max_depth {
            Err(Error::too_deep(self.options.max_depth))
        } else {
            Ok(segments)
        }
    }

    fn places(&self, path: &str) -> Result<Vec<Place>> {
        match self.segments(path)? {
            segments if segments.is_empty() => Ok(Vec::new()),
            segments => Ok(self.locate(&self.model()?, &segments)?.0),
        }
    }

    fn locate<'v>(
        &self,
        model: &'v Value,
        segments: &[Segment],
    ) -> Result<(Vec<Place>, &'v Value)> {
        match path::follow(model, segments, self.has_kinds()) {
            (places, parent) if places.len() < segments.len() => {
                Err(path::not_found(segments, places.len(), parent))
            }
            found => Ok(found),
        }
    }

    fn named(&self, error: Error) -> Error {
        #[cfg(feature = "std")]
        if let Some(file) = &self.file {
            return error.with_file(file);
        }
        error
    }

    fn dialect(&self) -> Dialect {
        Dialect::of(self.format)
    }

    fn has_kinds(&self) -> bool {
        self.format.facts().traits.kinds
    }

    fn sheet(&self) -> Result<Sheet<'_>> {
        Sheet::new(self.format, &self.text, &self.options)
    }

    /// The value as it is written, with no tag handled.
    fn model(&self) -> Result<Value> {
        self.read_model(&self.text)
    }

    fn read_model(&self, text: &[u8]) -> Result<Value> {
        self.options.without_handlers().from_slice(self.format, text)
    }
}

/// The text, with any byte-order mark. For UTF-16 and for binary strings use
/// [`Document::to_vec`]; here they are UTF-8 and U+FFFD.
impl fmt::Display for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.encoding == Encoding::Plain { "" } else { "\u{FEFF}" };
        write!(f, "{mark}{}", String::from_utf8_lossy(self.encoding.unguarded(&self.text)))
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = String::from_utf8_lossy(&self.text);
        f.debug_struct("Document")
            .field("format", &self.format)
            .field("text", &text)
            .finish_non_exhaustive()
    }
}
