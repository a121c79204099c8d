//! Editing a [`Document`] without losing its comments or its layout.

// A document is its text. An edit is a `patch` of its value, which `draft` splices into the text. The
// result is accepted only if its `digest` is the expected one.
//
// Functions that few programs need are `#[inline]`, so that only those programs compile them.

mod argument;
mod batch;
mod comment;

mod digest;
mod draft;
mod edits;
mod find;
mod get;
mod habits;
mod insert;
mod kinds;
mod literal;
mod locate;
mod moving;
mod notes;
mod patch;
pub(crate) mod path;
mod remove;
mod render;
mod reorder;

mod sheet;
mod snapshot;
#[cfg(feature = "std")]
pub(crate) mod source;
mod switched_off;
mod tidy;
mod update;
mod window;

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use serde_core::Deserialize;

pub use self::argument::{Argument, Notice};
pub use self::batch::Batch;
pub(crate) use self::comment::{comments, remarks};
pub(crate) use self::notes::Notes;
use self::path::{Place, Segment};
use self::sheet::Sheet;
pub use self::update::UpdateOptions;
use crate::de::Encoding;
use crate::error::{Error, ErrorKind, Result};
use crate::options::{Shared, Watcher};
use crate::syntax::{Editing, Kind};
use crate::{Format, ReadOptions, Value, runtime};

#[doc = include_str!("../../docs/editing.md")]
#[derive(Clone)]
pub struct Document {
    format: Format,
    /// For readings of our own.
    options: ReadOptions,
    watcher: Option<Shared<Watcher>>,

    encoding: Encoding,
    /// In UTF-8, but for DJON's binary strings, and with no byte-order mark.
    text: Vec<u8>,
    /// Whether it has no value yet, but comments at most.
    is_vacant: bool,
    /// Whether it has only the empty root that [`Self::give_root`] added.
    is_root_new: bool,
    cache: window::OutlineCache,
    #[cfg(feature = "std")]
    pub(crate) source: source::Source,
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
        let (encoding, text) = options.decode(input.as_ref())?;
        let text = text.into_owned();
        drop(input);
        let mut document = Self {
            format,
            options: options.undiagnosed(),
            watcher: options.watcher.clone(),

            encoding,
            text,
            is_vacant: false,
            is_root_new: false,
            cache: Default::default(),
            #[cfg(feature = "std")]
            source: Default::default(),
        };
        document.check()?;
        runtime::review(format, &document.text, &document.asked_options());
        document.options.is_linted = true;
        Ok(document)
    }

    /// Checks the text, and finds whether it has one value, several or none.
    fn check(&mut self) -> Result<()> {
        let check = |options: &ReadOptions| {
            runtime::check(self.format, &self.text, &options.without_handlers())
        };
        self.options.several_roots = false;
        let Err(mut error) = check(&self.options) else { return Ok(()) };
        self.is_vacant = runtime::is_vacant(self.format, &self.text, &self.options);
        // An error inside the first of several values is reported as that of a single one.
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
        if self.is_vacant && !self.text.trim_ascii().is_empty() {
            return Ok(());
        }
        Err(runtime::diagnose(
            self.format,
            error,
            &self.text,
            &self.asked_options().without_handlers(),
        ))
    }

    /// The options for a reading that the program has asked for, and that gives it warnings and hints.
    fn asked_options(&self) -> ReadOptions {
        let mut options = self.options.clone();
        (options.watcher, options.defers_diagnosis) = (self.watcher.clone(), false);
        options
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
        self.read(path, &self.asked_options())
    }

    fn read<'de, T: Deserialize<'de>>(&'de self, path: &str, options: &ReadOptions) -> Result<T> {
        let detail = if options.has_aero() { find::Detail::Evaluated } else { find::Detail::Place };
        // To Aero, a file with no element is nil.
        let options = &if self.is_vacant && options.has_aero() {
            options.clone().one_root()
        } else {
            options.clone()
        };
        let value = self.places(path, detail).and_then(|places| {
            runtime::read(self.format, &self.text, options, get::At::new(&places))
        });
        value.map_err(|error| self.named(error))
    }

    /// The keys of the map at `path`, in their order. Each is its text, without a keyword's colon,
    /// or if it has none its edn.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Edn, "{:deps {a/b 1 c/d 2} :paths [src]}")?;
    /// assert_eq!(document.keys("deps")?, ["a/b", "c/d"]);
    /// assert_eq!((document.len("deps")?, document.len("paths")?), (2, 1));
    /// assert!(document.contains("paths[-1]")? && !document.contains("aliases")?);
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path is malformed or does not lead to a map.
    pub fn keys(&self, path: &str) -> Result<Vec<String>> {
        let text = |key: &Value| path::spelling(key).unwrap_or_else(|| format!("{key}"));
        let found = self.segments(path).and_then(|segments| {
            match self.locate(&segments, find::Detail::Keys)? {
                found if found.takes_keys() => Ok(found.keys),
                _ => {
                    Err(path::under(Error::new(ErrorKind::Path, "only a map has keys"), &segments))
                }
            }
        });
        Ok(found.map_err(|error| self.named(error))?.iter().map(text).collect())
    }

    /// How many entries or items the collection at `path` has. See [`Self::keys`] for an example.
    ///
    /// # Errors
    /// If the path is malformed or does not lead to a map or a sequence.
    pub fn len(&self, path: &str) -> Result<usize> {
        let length = self.segments(path).and_then(|segments| {
            let found = self.locate(&segments, find::Detail::Keys)?;
            let misfit = || Error::new(ErrorKind::Path, "only a map or a sequence has a length");
            found
                .length
                .or(found.takes_keys().then(|| found.keys.len()))
                .ok_or_else(|| path::under(misfit(), &segments))
        });
        length.map_err(|error| self.named(error))
    }

    /// Whether `path` leads to a value. See [`Self::keys`] for an example.
    ///
    /// # Errors
    /// If the path is malformed.
    pub fn contains(&self, path: &str) -> Result<bool> {
        let found = self.segments(path).and_then(|segments| {
            Ok(self.find(&segments, find::Detail::Place)?.taken == segments.len())
        });
        found.map_err(|error| self.named(error))
    }

    fn segments(&self, path: &str) -> Result<Vec<Segment>> {
        let segments = path::parse(path, self.has_kinds())?;
        if segments.len() > self.options.max_depth {
            Err(Error::too_deep(self.options.max_depth))
        } else {
            Ok(segments)
        }
    }

    fn places(&self, path: &str, detail: find::Detail) -> Result<Vec<Place>> {
        let segments = self.segments(path)?;
        if segments.is_empty() {
            return Ok(Vec::new());
        }
        Ok(self.locate(&segments, detail)?.places())
    }

    /// Every change to the text goes through here, except one in a window.
    fn set_text(&mut self, text: Vec<u8>) {
        (self.text, self.is_root_new) = (text, false);
        self.cache.invalidate();
    }

    /// Returns a document that has the same options and another text.
    fn with_text(&self, text: Vec<u8>) -> Self {
        Self {
            text,
            options: self.options.clone(),
            watcher: None,
            cache: Default::default(),
            #[cfg(feature = "std")]
            source: Default::default(),
            ..*self
        }
    }

    fn named(&self, error: Error) -> Error {
        self.options.present(error)
    }

    fn editing(&self) -> &'static Editing {
        self.format.editing()
    }

    fn has_kinds(&self) -> bool {
        self.format.facts().traits.kinds
    }

    fn sheet(&self) -> Result<Sheet<'_>> {
        Sheet::new(self.format, &self.text, &self.options)
    }

    /// The options by which the text reads as it is written: no tag is handled, and no type inferred.
    fn plain_options(&self) -> ReadOptions {
        self.options.without_handlers().infer_scalars(false)
    }

    /// The value at `places`, as it is written.
    fn model(&self, places: &[Place]) -> Result<Value> {
        runtime::read(self.format, &self.text, &self.plain_options(), get::At::new(places))
    }

    /// Parses one edn element of the text.
    fn value_in(&self, span: &Range<usize>) -> Option<Value> {
        self.plain_options().one_root().from_slice(self.format, self.text.get(span.clone())?).ok()
    }

    /// Returns the value as it is written. To Aero `^:ref` is a tag, so it is returned as `#ref`.
    #[inline]
    fn unevaluated(&self) -> Result<Value> {
        if !self.options.has_aero() {
            return self.model(&[]);
        }
        let (mut tagged, sheet) = (self.clone(), self.sheet()?);
        for metadata in sheet.tokens().filter(|token| token.kind == Kind::Metadata) {
            if matches!(sheet.spelling(metadata), b"^:ref" | b"^{:ref true}") {
                tagged.text[metadata.span()].fill(b' ');
                tagged.text[metadata.start()..][..4].copy_from_slice(b"#ref");
            }
        }
        tagged.model(&[])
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
        let mut fields = f.debug_struct("Document");
        fields.field("format", &self.format);
        if self.options.excerpts {
            fields.field("text", &String::from_utf8_lossy(&self.text));
        }
        fields.finish_non_exhaustive()
    }
}
