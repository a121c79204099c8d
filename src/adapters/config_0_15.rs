//! [`Format`] as a file format of config 0.15.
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
//! config asks for no types, and turns numbers into text and back by itself. So a number whose
//! spelling that would change, such as Djed's `1.10` and `0x10` or edn's `19.90M`, reaches it as
//! text, and so does one that a float would round. config parses such text only in decimal.

use std::boxed::Box;
use std::path::Path;
use std::string::{String, ToString};
use std::vec::Vec;

use config::{Map, ValueKind};

use super::layer::{self, Target};
use crate::{Format, ReadOptions, Value};

type Parsed = Result<Map<String, config::Value>, Box<dyn std::error::Error + Send + Sync>>;

/// An edn tag is a table of one entry, from the tag to its element. [`WithOptions`] refuses it.
impl config::Format for Format {
    fn parse(&self, uri: Option<&String>, text: &str) -> Parsed {
        parse(*self, &ReadOptions::new(), text, Values { uri, refuses_tags: false, excerpts: true })
    }
}

impl config::FileStoredFormat for Format {
    fn file_extensions(&self) -> &'static [&'static str] {
        self.extensions()
    }
}

/// A file format that reads with options, such as tag handlers and limits.
///
/// A tag with no handler is an error when its key is used, and no matter otherwise.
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
    /// `format`, read with `options`.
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
            Values { uri, refuses_tags: true, excerpts: self.options.excerpts },
        )
    }
}

impl config::FileStoredFormat for WithOptions {
    fn file_extensions(&self) -> &'static [&'static str] {
        self.format.extensions()
    }
}

fn parse(format: Format, options: &ReadOptions, text: &str, mut values: Values<'_>) -> Parsed {
    let mut options = options.clone();
    options.keeps_spelling = true;
    // config names the file in an error by itself.
    if let Some(uri) = values.uri.filter(|_| options.has_aero() || options.watcher.is_some()) {
        options = options.file(uri);
    }
    let bytes = values.uri.and_then(|uri| undecoded(uri, text, &options));
    let map = layer::read(format, bytes.as_deref().unwrap_or(text.as_bytes()), &options)?;
    let entries = layer::entries(&mut values, map, &mut Vec::new());
    Ok(entries.map_err(|error| options.present(error))?.into_iter().collect())
}

/// Returns the bytes of the file at `uri`, if `text` may differ from them. config replaces whatever is
/// not UTF-8 by U+FFFD before a format sees it.
fn undecoded(uri: &str, text: &str, options: &ReadOptions) -> Option<Vec<u8>> {
    let path = Some(Path::new(uri)).filter(|path| text.contains('\u{FFFD}') && path.is_file())?;
    let bytes = crate::file::read_bytes(path, options).ok()?;
    String::from_utf8_lossy(&bytes).ends_with(text).then_some(bytes)
}

struct Values<'a> {
    uri: Option<&'a String>,
    refuses_tags: bool,
    excerpts: bool,
}

impl Target for Values<'_> {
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

    /// config's errors name a value's origin, so that carries the complaint.
    fn unhandled(&mut self, _: &[String], tag: &str) -> Option<config::Value> {
        let complaint = layer::complaint(tag, self.excerpts);
        let origin = format!("{}, where {complaint}", self.uri.map_or("the text", |uri| uri));
        self.refuses_tags.then(|| Values { uri: Some(&origin), ..*self }.poison(&complaint))
    }
}
