//! The options for serializing.

use alloc::string::String;
use alloc::vec::Vec;
use core::any::Any;
use core::panic::RefUnwindSafe;

use super::FormatIndex;

/// Options for serializing, such as pretty-printing and key order.
///
/// Set the options with the builder methods, then call a method such as
/// [`to_string`](Self::to_string).
///
/// ```
/// use notations::{Format, WriteOptions};
/// use std::collections::HashMap;
///
/// let ages = HashMap::from([("eve", 7), ("ada", 36)]);
/// let text = WriteOptions::new().sort_keys(true).to_string(Format::Edn, &ages)?;
/// assert_eq!(text, r#"{"ada" 36 "eve" 7}"#);
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct WriteOptions {
    pub(crate) pretty: bool,
    pub(crate) indent: Option<u8>,
    pub(crate) width: usize,
    pub(crate) format: Option<FormatIndex>,
    pub(crate) strict: bool,
    pub(crate) sort_keys: bool,
    pub(crate) skip_none: bool,
    /// The source of doc comments. Only the emitter knows its concrete type.
    #[cfg(feature = "schemars-1")]
    pub(crate) doc_comments: Option<alloc::sync::Arc<dyn Opaque + Send>>,
    pub(crate) keys: Keys,
    /// The writer that `spell_keys` uses to turn a key into edn text. Only the emitter knows its
    /// concrete type.
    pub(crate) key_writer_factory: Option<&'static dyn Opaque>,
    pub(crate) keyword_values: Vec<String>,
    pub(crate) style: Style,
    pub(crate) non_finite: Option<NonFinite>,
    pub(crate) max_depth: usize,
}

/// An option whose type is defined in a module that depends on this one, and is recovered by
/// downcasting.
pub(crate) trait Opaque: Any + core::fmt::Debug + Sync + RefUnwindSafe {}

/// Whether text keys are written as keywords or as strings in edn. See [`WriteOptions::keys`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Keys {
    /// Fields and variants are keywords, and a map's keys keep their kind.
    #[default]
    Natural,
    /// All text keys are keywords, except those that are not valid as one.
    Keywords,
    /// All text keys are strings.
    Strings,
}

/// The layout of pretty-printed JIGSon. See [`WriteOptions::style`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Style {
    /// `key = value` at every depth, one to a line.
    #[default]
    Slip,
    /// One root entry to a line, with only spaces inside it.
    Light,
    /// Like `Light`, with commas.
    Treble,
    /// One `dotted.path : value` line for each leaf.
    Single,
}

/// What to write for a NaN or an infinity that the format cannot represent. See
/// [`WriteOptions::non_finite`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum NonFinite {
    /// The format's null.
    Null,
    /// The string `NaN`, `Infinity` or `-Infinity`.
    String,
    /// Nothing: serialization returns an error.
    Error,
}

impl WriteOptions {
    /// Creates the default options, which each format's `to_string` uses.
    #[inline]
    pub const fn new() -> Self {
        Self {
            pretty: false,
            indent: None,
            width: 80,
            format: None,
            strict: false,
            sort_keys: false,
            skip_none: false,
            #[cfg(feature = "schemars-1")]
            doc_comments: None,
            keys: Keys::Natural,
            key_writer_factory: None,
            keyword_values: Vec::new(),
            style: Style::Slip,
            non_finite: None,
            max_depth: super::DEFAULT_DEPTH,
        }
    }

    /// Sets whether to pretty-print, with line breaks and indentation. Off by default.
    #[inline]
    pub const fn pretty(mut self, pretty: bool) -> Self {
        self.pretty = pretty;
        self
    }

    /// Sets the number of spaces for each level of indentation when pretty-printing, up to 255.
    ///
    /// The default is two spaces, or a tab in JIGSon. edn ignores this, since it aligns items under
    /// the first.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let options = WriteOptions::new().pretty(true).indent(4);
    /// assert_eq!(options.to_string(Format::Json, &[80])?, "[\n    80\n]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub const fn indent(mut self, spaces: usize) -> Self {
        self.indent = Some(if spaces < u8::MAX as usize { spaces as u8 } else { u8::MAX });
        self
    }

    /// Sets the line width within which pretty-printing keeps a collection on one line.
    ///
    /// This applies to any collection in edn, and to a row of numbers in DJON. The other formats
    /// break lines by structure alone. The default is 80.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let options = WriteOptions::new().pretty(true).width(12);
    /// assert_eq!(options.to_string(Format::Edn, &["north", "south"])?, "[\"north\"\n \"south\"]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub const fn width(mut self, columns: usize) -> Self {
        self.width = columns;
        self
    }

    /// Sets whether to write only what the format's specification allows.
    ///
    /// Strict output has no Clojure extensions in edn, and no naked strings in DJON. Off by
    /// default.
    pub const fn strict(mut self, strict: bool) -> Self {
        self.strict = strict;
        self
    }

    /// Sets whether to sort the entries of maps and the elements of sets. Off by default.
    ///
    /// Sorting makes the output of a `HashMap` deterministic. Integers come first, by value, and
    /// the rest follow by their bytes. A struct's fields keep their order, unless it has a
    /// flattened field.
    pub const fn sort_keys(mut self, sort: bool) -> Self {
        self.sort_keys = sort;
        self
    }

    /// Sets whether to omit struct fields that are `None`. Off by default.
    ///
    /// This includes flattened fields, but not map values or sequence items.
    ///
    /// It is like `#[serde(skip_serializing_if = "Option::is_none")]` on every field, and has the
    /// same requirement: the type must deserialize a missing field as `None`. It does not if the
    /// field has a `default` that is `Some`, or has `with` and no `default`. serde also passes the
    /// content of a flattened or an adjacently tagged newtype variant as a field, so that is
    /// omitted too if it is `None`.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// #[derive(serde::Serialize)]
    /// struct Config { port: u16, proxy: Option<String> }
    ///
    /// let text = WriteOptions::new().skip_none(true).to_string(Format::Edn, &Config { port: 80, proxy: None })?;
    /// assert_eq!(text, "{:port 80}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub const fn skip_none(mut self, skip: bool) -> Self {
        self.skip_none = skip;
        self
    }

    /// Sets whether text keys are written as keywords or as strings in edn.
    pub const fn keys(mut self, keys: Keys) -> Self {
        self.keys = keys;
        self
    }

    /// Sets the keys whose string values are written as keywords in edn.
    ///
    /// This also applies inside an `Option` or a sequence. Text that is not a valid keyword stays a
    /// string.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// #[derive(serde::Serialize)]
    /// #[serde(tag = "type", rename_all = "kebab-case")]
    /// enum Event { Paid { order: u32 } }
    ///
    /// let options = WriteOptions::new().keyword_values(&["type"]);
    /// assert_eq!(options.to_string(Format::Edn, &Event::Paid { order: 7 })?, "{:type :paid :order 7}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn keyword_values(mut self, keys: &[&str]) -> Self {
        self.keyword_values = keys.iter().map(|&key| key.into()).collect();
        self
    }

    /// Sets the layout of pretty-printed JIGSon.
    pub const fn style(mut self, style: Style) -> Self {
        self.style = style;
        self
    }

    /// Sets what to write for a NaN or an infinity that the format cannot represent.
    ///
    /// The default is null in JSON and DJON, and an error in JIGSon and strict edn.
    pub const fn non_finite(mut self, non_finite: NonFinite) -> Self {
        self.non_finite = Some(non_finite);
        self
    }

    /// Limits how deeply collections and tags may nest. The default is 128.
    pub const fn max_depth(mut self, levels: usize) -> Self {
        self.max_depth = levels;
        self
    }
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self::new()
    }
}
