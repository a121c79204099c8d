//! Support for loading any [`Format`] with the `config` crate, version 0.15.
//!
//! Requires the `config-0_15` feature.
//!
//! ```
//! use config::{Config, Environment, File};
//!
//! let config = Config::builder()
//!     .add_source(File::from_str("port [80]", notations::Format::Djed))
//!     .add_source(Environment::with_prefix("APP"))
//!     .build()?;
//! assert_eq!(config.get::<u16>("port")?, 80);
//! # Ok::<(), config::ConfigError>(())
//! ```
//!
//! config parses a file without knowing the target types, and converts between numbers and strings
//! itself. A number that this would print differently, such as Djed's `1.10` and `0x10` or edn's
//! `19.90M`, is therefore passed to it as a string, and so is a number that a float would round.
//! config parses such a string only as a decimal number.

use std::boxed::Box;
use std::path::Path;
use std::string::{String, ToString};
use std::vec::Vec;

use config::{Map, ValueKind};

use super::layer::{self, Target};
use crate::{Format, ReadOptions, Value};

type Parsed = Result<Map<String, config::Value>, Box<dyn std::error::Error + Send + Sync>>;

/// A tagged edn element becomes a table of one entry, from the tag to the element. [`WithOptions`]
/// rejects it instead.
impl config::Format for Format {
    fn parse(&self, uri: Option<&String>, text: &str) -> Parsed {
        parse(
            *self,
            &ReadOptions::new(),
            text,
            ConfigTarget { uri, rejects_tags: false, excerpts: true },
        )
    }
}

impl config::FileStoredFormat for Format {
    fn file_extensions(&self) -> &'static [&'static str] {
        self.extensions()
    }
}

/// A file format for config that parses with [`ReadOptions`], such as tag handlers and limits.
///
/// A tag with no handler causes an error only if its key is used.
///
/// Two options apply only in part, because config deserializes the values itself, later:
/// - [`on_warning`](ReadOptions::on_warning) reports what the text shows, but no unknown keys. Use
///   `#[serde(deny_unknown_fields)]` for those.
/// - [`excerpts(false)`](ReadOptions::excerpts) covers the errors of parsing. config's own errors, such as a
///   type mismatch, still quote the key and the value.
///
/// ```
/// use config::{Config, File};
/// use notations::config_0_15::WithOptions;
/// use notations::{Format, ReadOptions, Value};
///
/// let options = ReadOptions::new().tag_handler("minutes", |count: Value| {
///     count.as_u64().map(|count| Value::from(count * 60)).ok_or("expected a count")
/// });
/// let text = "{:wait #minutes 2 :port #env PORT}";
/// let file = File::from_str(text, WithOptions::new(Format::Edn, &options));
/// let config = Config::builder().add_source(file).build()?;
/// assert_eq!(config.get::<u32>("wait")?, 120);
/// assert!(config.get::<String>("port").unwrap_err().to_string().contains("`#env` has no handler"));
/// # Ok::<(), config::ConfigError>(())
/// ```
#[derive(Clone, Debug)]
pub struct WithOptions {
    format: Format,
    options: ReadOptions,
}

impl WithOptions {
    /// Creates a file format that parses `format` with `options`.
    pub fn new(format: Format, options: &ReadOptions) -> Self {
        Self { format, options: options.clone() }
    }
}

impl config::Format for WithOptions {
    fn parse(&self, uri: Option<&String>, text: &str) -> Parsed {
        parse(
            self.format,
            &self.options,
            text,
            ConfigTarget { uri, rejects_tags: true, excerpts: self.options.excerpts },
        )
    }
}

impl config::FileStoredFormat for WithOptions {
    fn file_extensions(&self) -> &'static [&'static str] {
        self.format.extensions()
    }
}

fn parse(
    format: Format,
    options: &ReadOptions,
    text: &str,
    mut target: ConfigTarget<'_>,
) -> Parsed {
    let mut options = options.clone();
    options.keeps_spelling = true;
    // config adds the file name to errors itself, so only Aero and warnings need it.
    if let Some(uri) =
        target.uri.filter(|_| options.has_aero() || options.warning_handler.is_some())
    {
        options = options.file(uri);
    }
    let bytes = target.uri.and_then(|uri| original_bytes(uri, text, &options));
    let map = layer::read(format, bytes.as_deref().unwrap_or(text.as_bytes()), &options)?;
    let entries = layer::entries(&mut target, map, &mut Vec::new());
    Ok(entries.map_err(|error| options.present(error))?.into_iter().collect())
}

/// Returns the bytes of the file at `uri`, if `text` may differ from them. config replaces whatever is
/// not UTF-8 by U+FFFD before a format sees it.
fn original_bytes(uri: &str, text: &str, options: &ReadOptions) -> Option<Vec<u8>> {
    let path = Some(Path::new(uri)).filter(|path| text.contains('\u{FFFD}') && path.is_file())?;
    let bytes = crate::file::read_bytes(path, options).ok()?;
    String::from_utf8_lossy(&bytes).ends_with(text).then_some(bytes)
}

/// Builds config's values.
struct ConfigTarget<'a> {
    uri: Option<&'a String>,
    rejects_tags: bool,
    excerpts: bool,
}

impl Target for ConfigTarget<'_> {
    type Value = config::Value;

    fn scalar(&self, value: Value) -> config::Value {
        let kind = match value {
            Value::Null => ValueKind::Nil,
            Value::Bool(value) => ValueKind::Boolean(value),
            Value::Number(number) => (number.as_i64().map(ValueKind::I64))
                .or(number.as_u64().map(ValueKind::U64))
                .or(number.as_i128().map(ValueKind::I128))
                .or(number.as_u128().map(ValueKind::U128))
                .or(layer::unrounded(&number).map(ValueKind::String))
                .or((number
                    .digits()
                    .filter(|digits| !number.is_float() && *digits != number.to_f64().to_string()))
                .map(ValueKind::from))
                .unwrap_or(ValueKind::Float(number.to_f64())),
            Value::Char(c) => ValueKind::String(c.into()),
            text => ValueKind::String(text.as_str().unwrap_or_default().into()),
        };
        config::Value::new(self.uri, kind)
    }

    fn array(&self, items: Vec<config::Value>) -> config::Value {
        config::Value::new(self.uri, ValueKind::Array(items))
    }

    fn table(&self, entries: Vec<(String, config::Value)>) -> config::Value {
        config::Value::new(self.uri, ValueKind::Table(entries.into_iter().collect()))
    }

    /// config's errors print a value's origin, so the message is put there.
    fn unhandled(&mut self, _: &[String], tag: &str) -> Option<config::Value> {
        let message = layer::unhandled_tag_message(tag, self.excerpts);
        let origin = format!("{}, where {message}", self.uri.map_or("the text", |uri| uri));
        self.rejects_tags.then(|| ConfigTarget { uri: Some(&origin), ..*self }.poison(&message))
    }
}
