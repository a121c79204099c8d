//! Providers that load each format with the `figment` crate, version 0.10.
//!
//! Requires the `figment-0_10` feature. A provider that is named after a format also requires that
//! format's feature.
//!
//! ```
//! use figment::providers::{Env, Format};
//! use notations::figment_0_10::Edn;
//!
//! let figment = figment::Figment::from(Edn::string("{:port 80}")).merge(Env::prefixed("APP_"));
//! assert_eq!(figment.extract_inner::<u16>("port")?, 80);
//! # Ok::<(), Box<figment::Error>>(())
//! ```
//!
//! Jevko is parsed with `infer_scalars`, since figment does not know the target types yet.
//! figment's keys are strings, so `{404 "gone"}` has the key `"404"`. The providers that are named
//! after a format turn a tagged edn element into a map of one entry, from the tag to the element.
//! [`WithOptions`] calls a handler for it, or rejects it.
//!
//! A number that a float would round is passed to figment as a string of its digits. A decimal type
//! deserializes that exactly. For a float it is a type mismatch: write fewer digits, or use
//! figment's `extract_lossy`.

use std::fmt;
use std::path::{Path, PathBuf};
use std::string::{String, ToString};
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;

use figment::value::{Dict, Empty};
use figment::{Metadata, Profile, Provider};
use serde_core::de::DeserializeOwned;

use super::layer::{self, Target};

use crate::{Error, Format, ReadOptions, Value};

macro_rules! providers {
    ($($feature:literal $name:ident $title:literal,)*) => {$(
        #[doc = concat!($title, " as a `figment::providers::Format`.")]
        #[cfg(feature = $feature)]
        #[derive(Clone, Copy, Debug)]
        #[non_exhaustive]
        pub struct $name;

        #[cfg(feature = $feature)]
        impl figment::providers::Format for $name {
            type Error = Error;

            const NAME: &'static str = $title;

            fn from_str<T: DeserializeOwned>(text: &str) -> Result<T, Error> {
                read(Format::$name, text.as_bytes())
            }

            fn from_path<T: DeserializeOwned>(path: &Path) -> Result<T, Error> {
                let bytes = crate::file::read_bytes(path, &ReadOptions::new())?;
                read(Format::$name, &bytes).map_err(|error| error.with_file(path))
            }
        }
    )*};
}

providers! {
    "edn-serde" Edn "edn",
    "djed-serde" Djed "Djed",
    "djon-serde" Djon "DJON",
    "jigson-serde" Jigson "JIGSon",
    "jevko-serde" Jevko "Jevko",
    "json-serde" Json "JSON",
}

/// Deserializes a `T` directly. That fails for figment's own maps if a key is not a string or the
/// file has no value, so the fallback converts the file to a `Dict` first.
fn read<T: DeserializeOwned>(format: Format, bytes: &[u8]) -> Result<T, Error> {
    let options = ReadOptions::new().infer_scalars(true).keeping_digits();
    options.decode_and_read(format, bytes).or_else(|error| {
        let dict =
            dict(format, bytes, &options, &mut FigmentTarget { unhandled: None, excerpts: true })
                .ok();
        dict.and_then(|dict| T::deserialize(&figment::value::Value::from(dict)).ok()).ok_or(error)
    })
}

fn dict(
    format: Format,
    bytes: &[u8],
    options: &ReadOptions,
    target: &mut FigmentTarget,
) -> Result<Dict, Error> {
    let map = layer::read(format, bytes, options)?;
    let entries = layer::entries(target, map, &mut Vec::new());
    Ok(entries.map_err(|error| options.present(error))?.into_iter().collect())
}

/// The key path and the error message of each tagged element that has no handler.
type UnhandledTags = Vec<(Vec<String>, String)>;

/// A provider that parses with [`ReadOptions`], such as tag handlers and limits, into the default
/// profile.
///
/// A tag with no handler causes an error only if its key is used.
///
/// Two options apply only in part, because figment deserializes the values itself, later:
/// - [`on_warning`](ReadOptions::on_warning) reports what the text shows, but no unknown keys. Use
///   `#[serde(deny_unknown_fields)]` for those.
/// - [`excerpts(false)`](ReadOptions::excerpts) covers the errors of parsing. figment's own errors, such as a
///   type mismatch, still quote the key and the value.
///
/// ```
/// use notations::figment_0_10::WithOptions;
/// use notations::{Format, ReadOptions, Value};
///
/// let options = ReadOptions::new().tag_handler("minutes", |count: Value| {
///     count.as_u64().map(|count| Value::from(count * 60)).ok_or("expected a count")
/// });
/// let text = "{:wait #minutes 2 :port #env PORT}";
/// let figment = figment::Figment::from(WithOptions::string(Format::Edn, text, &options));
/// assert_eq!(figment.extract_inner::<u32>("wait")?, 120);
/// let error = figment.extract_inner::<String>("port").unwrap_err();
/// assert!(error.to_string().contains("`#env` has no handler"));
/// # Ok::<(), Box<figment::Error>>(())
/// ```
#[derive(Clone)]
pub struct WithOptions {
    source: ProviderInput,
    options: ReadOptions,
    /// Shared with the metadata, which figment requests before the data, and uses later to print a
    /// key in an error.
    unhandled: Arc<Mutex<UnhandledTags>>,
}

impl fmt::Debug for WithOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("WithOptions");
        if self.options.excerpts {
            fields.field("source", &self.source);
        }
        fields.field("options", &self.options).finish_non_exhaustive()
    }
}

#[derive(Clone, Debug)]
enum ProviderInput {
    File(PathBuf),
    String(Format, String),
}

impl WithOptions {
    /// Creates a provider for the file at `path`, in the format of its extension.
    ///
    /// As with figment's own `file`, a relative path is searched for in the current directory and
    /// its parents, and a missing file is treated as empty.
    ///
    /// ```
    /// # use notations::{ReadOptions, figment_0_10::WithOptions};
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("app.edn");
    /// std::fs::write(&path, "{:port 80}")?;
    /// let figment = figment::Figment::from(WithOptions::file(&path, &ReadOptions::new()));
    /// assert_eq!(figment.extract_inner::<u16>("port")?, 80);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn file(path: impl AsRef<Path>, options: &ReadOptions) -> Self {
        let (path, current) = (path.as_ref(), std::env::current_dir().unwrap_or_default());
        let found = current.ancestors().map(|folder| folder.join(path)).find(|path| path.is_file());
        Self::new(ProviderInput::File(found.unwrap_or_else(|| path.into())), options)
    }

    /// Creates a provider for a string in the given format.
    pub fn string(format: Format, text: &str, options: &ReadOptions) -> Self {
        Self::new(ProviderInput::String(format, text.into()), options)
    }

    fn new(source: ProviderInput, options: &ReadOptions) -> Self {
        Self { source, options: options.clone().infer_scalars(true), unhandled: Arc::default() }
    }

    fn dict(&self, target: &mut FigmentTarget) -> Result<Dict, Error> {
        match &self.source {
            ProviderInput::String(format, text) => {
                dict(*format, text.as_bytes(), &self.options, target)
            }
            ProviderInput::File(path) if path.try_exists().is_ok_and(|exists| !exists) => {
                Ok(Dict::new())
            }
            ProviderInput::File(path) => {
                let (format, bytes) = crate::file::read_file(path, &self.options)?;
                let options = self.options.clone().file(path);
                dict(format, &bytes, &options, target).map_err(|error| options.present(error))
            }
        }
    }
}

impl Provider for WithOptions {
    fn metadata(&self) -> Metadata {
        let metadata = match &self.source {
            ProviderInput::File(path) => Metadata::from("file", &**path),
            ProviderInput::String(format, _) => Metadata::named(format!("{format} source string")),
        };
        let unhandled = Arc::clone(&self.unhandled);
        metadata.interpolater(move |profile: &Profile, keys: &[&str]| {
            let unhandled = unhandled.lock().unwrap_or_else(PoisonError::into_inner);
            // `extract_inner` puts its own keys after those inside the value, so they may be rotated.
            let leads_to = |path: &[String]| {
                (0..keys.len())
                    .any(|at| keys[at..].iter().chain(&keys[..at]).take(path.len()).eq(path))
            };
            match unhandled.iter().find(|(path, _)| leads_to(path)) {
                Some((path, message)) => {
                    format!("{profile}.{}, where {message}", path.join("."))
                }
                None => format!("{profile}.{}", keys.join(".")),
            }
        })
    }

    fn data(&self) -> Result<figment::value::Map<Profile, Dict>, figment::Error> {
        let mut target =
            FigmentTarget { unhandled: Some(Vec::new()), excerpts: self.options.excerpts };
        let dict = self.dict(&mut target).map_err(|error| error.to_string())?;
        *self.unhandled.lock().unwrap_or_else(PoisonError::into_inner) =
            target.unhandled.unwrap_or_default();
        Ok(Profile::Default.collect(dict))
    }
}

/// Builds figment's values.
struct FigmentTarget {
    /// `None` for the providers that take no options, which keep a tag as a map.
    unhandled: Option<UnhandledTags>,
    excerpts: bool,
}

impl Target for FigmentTarget {
    type Value = figment::value::Value;

    fn scalar(&self, value: Value) -> Self::Value {
        match value {
            Value::Null => Empty::Unit.into(),
            Value::Bool(value) => value.into(),
            Value::Number(number) => (number.as_u64().map(Into::into))
                .or(number.as_i64().map(Into::into))
                .or(number.as_u128().map(Into::into))
                .or(number.as_i128().map(Into::into))
                .or(layer::unrounded(&number).map(Into::into))
                .unwrap_or(number.to_f64().into()),
            Value::Char(c) => String::from(c).into(),
            text => text.as_str().unwrap_or_default().into(),
        }
    }

    fn array(&self, items: Vec<Self::Value>) -> Self::Value {
        items.into()
    }

    fn table(&self, entries: Vec<(String, Self::Value)>) -> Self::Value {
        Dict::from_iter(entries).into()
    }

    fn unhandled(&mut self, path: &[String], tag: &str) -> Option<Self::Value> {
        let message = layer::unhandled_tag_message(tag, self.excerpts);
        self.unhandled.as_mut()?.push((path.into(), message.clone()));
        Some(self.poison(&message))
    }
}
