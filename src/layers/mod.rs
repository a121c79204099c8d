#![doc = include_str!("../manual/links.md")]
#![doc = include_str!("../../docs/layers.md")]

mod access;
mod buffered;
mod deserializer;
mod fields;
mod keys;
mod layer;
mod loader;
mod locate;
mod merge;
mod origin;
mod passes;

use std::ffi::OsStr;
use std::fmt;
use std::io;
use std::marker::PhantomData;
use std::path::Path;
use std::string::String;
use std::sync::{Arc, Mutex, PoisonError};
use std::vec::Vec;

use serde_core::{Deserialize, Serialize};

use self::fields::LearnedType;
use self::layer::{Layer, LayerContent, LayerName};
pub use self::origin::Origin;
use crate::error::{Error, ErrorKind, RedactableMessage, Result};
use crate::format::Format;
use crate::options::ReadOptions;
use crate::runtime;

/// A stack of configuration sources, in which later sources override earlier ones.
///
/// Each source is read when it is added. If that fails, the error is stored and
/// [`load`](Self::load) returns it. See the [module documentation](self) for the merging rules.
/// Requires the `layers` feature.
///
/// ```
/// use notations::{Format, layers::Layers};
///
/// #[derive(serde::Deserialize)]
/// struct Config { host: String, port: u16 }
///
/// let layers = Layers::new()
///     .text(Format::Edn, "built-in", r#"{:host "localhost" :port 80}"#)
///     .set("port", "8080");
/// let config: Config = layers.load()?;
/// assert_eq!((&*config.host, config.port), ("localhost", 8080));
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct Layers {
    options: ReadOptions,
    layers: Vec<Layer>,
    /// The names of all sources, including empty ones, for the message of a missing field.
    searched: Vec<String>,
    failure: Option<Error>,
    /// What the latest `load` learned about its type. `origin` needs it to merge in the same way.
    type_info: Mutex<Arc<LearnedType>>,
}

impl Layers {
    /// Creates an empty stack with the default options.
    pub fn new() -> Self {
        Self::default()
    }

    /// Creates an empty stack whose layers are all read with `options`.
    ///
    /// ```
    /// # use notations::{ReadOptions, layers::Layers};
    /// let layers = Layers::with_options(&ReadOptions::new().excerpts(false)).set("", "hunter2");
    /// assert!(!layers.load::<u16>().unwrap_err().to_string().contains("hunter2"));
    /// ```
    pub fn with_options(options: &ReadOptions) -> Self {
        Self { options: ReadOptions { file: None, ..options.clone() }, ..Self::default() }
    }

    /// Adds a value of any type that implements `Serialize`, usually the config's `Default`.
    pub fn defaults<T: Serialize + ?Sized>(self, value: &T) -> Self {
        let layer = Layer::defaults(crate::to_value(value));
        self.add("defaults".into(), layer.map(Some))
    }

    /// Adds a document from a string. Error messages use `name` as its file name.
    pub fn text(self, format: Format, name: impl AsRef<Path>, text: impl Into<String>) -> Self {
        let layer = Layer::document(format, name.as_ref(), text.into().into(), &self.options);
        self.add(format!("{}", name.as_ref().display()), layer)
    }

    /// Adds a file. Its format is the one set with [`ReadOptions::format`], or else is chosen by
    /// its extension.
    pub fn file(self, path: impl AsRef<Path>) -> Self {
        let layer = Layer::file(path.as_ref(), &self.options);
        self.add(format!("{}", path.as_ref().display()), layer)
    }

    /// Adds a file if it exists.
    ///
    /// A file that exists but is unreadable or malformed makes [`load`](Self::load) fail, and so
    /// does a dangling symbolic link.
    pub fn optional_file(self, path: impl AsRef<Path>) -> Self {
        let path = path.as_ref();
        match path.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                self.add(format!("{} (not found)", path.display()), Ok(None))
            }
            _ => self.file(path),
        }
    }

    /// Adds the process's environment variables whose names start with `prefix`.
    ///
    /// With the prefix `APP_`, the variable `APP_DB__MAX_IDLE` sets `db.max_idle`, or `db.max-idle` or
    /// `db.maxIdle` if that is how the field is spelled.
    pub fn env(self, prefix: &str) -> Self {
        self.vars(prefix, std::env::vars_os())
    }

    /// Adds variables as [`env`](Self::env) does, from pairs of a name and a value.
    ///
    /// ```
    /// # use notations::layers::Layers;
    /// # use std::collections::BTreeMap;
    /// let layers = Layers::new().vars("APP_", [("APP_PORT", "80"), ("HOME", "/root")]);
    /// assert_eq!(layers.load::<BTreeMap<&str, u16>>()?, BTreeMap::from([("port", 80)]));
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn vars<K: AsRef<OsStr>, V: AsRef<OsStr>>(
        self,
        prefix: &str,
        pairs: impl IntoIterator<Item = (K, V)>,
    ) -> Self {
        let has_prefix = |name: &K| name.as_ref().as_encoded_bytes().starts_with(prefix.as_bytes());
        let pairs = pairs.into_iter().filter(|(name, _)| has_prefix(name));
        let pairs = pairs.map(|(name, value)| (name.as_ref().into(), value.as_ref().into()));
        let layers = Layer::variables(prefix, pairs.collect(), self.layers.len(), &self.options);
        self.add(format!("environment variables {prefix}*"), layers)
    }

    /// Adds an override for one value, such as from a `--set` argument.
    ///
    /// `path` is written as in error messages, for example `upstreams[1].port`. `text` is parsed
    /// like the value of an environment variable.
    pub fn set(self, path: impl AsRef<str>, text: impl Into<String>) -> Self {
        let layer = Layer::setting(path.as_ref(), text.into(), &self.options);
        self.add("overrides".into(), layer.map(Some))
    }

    fn add(mut self, source: String, layers: Result<impl IntoIterator<Item = Layer>>) -> Self {
        if self.searched.last() != Some(&source) {
            self.searched.push(source);
        }
        match layers {
            Ok(layers) => self.layers.extend(layers),
            Err(error) => _ = self.failure.get_or_insert(error),
        }
        self
    }

    /// Deserializes the merged layers into a `T`, which may borrow strings from them.
    ///
    /// # Errors
    ///
    /// Returns the first error from adding a source, if there was one. Otherwise it fails if a
    /// layer has a syntax error, a variable or an override cannot be applied, or the merged value
    /// does not match `T`. The error names the layer.
    pub fn load<'a, T: Deserialize<'a>>(&'a self) -> Result<T> {
        let loaded = match (&self.failure, &self.layers[..]) {
            (Some(failure), _) => Err(failure.duplicate()),
            // A fast path: one document has nothing to merge with.
            (None, [layer @ Layer { content: LayerContent::Document(format, text), .. }]) => {
                runtime::read(*format, text, &layer.options(&self.options), PhantomData)
            }
            (None, _) => {
                let (loaded, type_info) = passes::load(&self.layers, &self.options);
                *self.type_info.lock().unwrap_or_else(PoisonError::into_inner) = type_info.into();
                loaded
            }
        };
        loaded.map_err(|error| self.present(error))
    }

    fn present(&self, error: Error) -> Error {
        let is_missing = error.kind() == ErrorKind::MissingField;
        let error = match self.searched.join(", ") {
            _ if !is_missing => error,
            sources if sources.is_empty() => error.with_note("; there are no layers".into()),
            sources => {
                error.with_note(RedactableMessage::without_input(format!("; searched {sources}")))
            }
        };
        self.options.present(error)
    }

    /// Returns where the value at `path` came from, or `None` if no layer has it, the path is
    /// malformed or a layer could not be read.
    ///
    /// For a collection that several layers contribute to, this is the latest of them. serde reveals
    /// aliases and enums only while it deserializes, so call this after [`load`](Self::load). Each call
    /// scans the layers again.
    ///
    /// ```
    /// # use notations::{Format, layers::Layers};
    /// let layers = Layers::new()
    ///     .text(Format::Edn, "app.edn", "{:db {:host \"a\"\n      :port 1}}")
    ///     .vars("APP_", [("APP_DB__HOST", "b")]);
    /// assert_eq!(layers.origin("db.port").unwrap().to_string(), "app.edn:2:13");
    /// assert_eq!(layers.origin("db.host").unwrap().to_string(), "environment variable APP_DB__HOST");
    /// assert!(layers.origin("db.user").is_none());
    /// ```
    pub fn origin(&self, path: &str) -> Option<Origin> {
        let (layer, error) = self.locate(path, Error::new(ErrorKind::Custom, ""))?;
        Some(Origin::new(&self.layers[layer].name, &error))
    }

    /// Creates an error located at the value at `path`, for a program's own validation.
    ///
    /// If [`origin`](Self::origin) finds no value there, the error has only the path.
    ///
    /// ```
    /// # use notations::{Format, layers::Layers};
    /// let layers = Layers::new().text(Format::Edn, "app.edn", "{:pool {:max 0}}");
    /// let error = layers.error_at("pool.max", "must be at least 1");
    /// assert_eq!(error.to_string(), "app.edn:1:14: pool.max: must be at least 1");
    /// ```
    pub fn error_at(&self, path: &str, message: impl fmt::Display) -> Error {
        let error =
            Error::new(ErrorKind::Custom, RedactableMessage::without_input(format!("{message}")));
        let located = self.locate(path, error.duplicate());
        self.options.present(located.map_or(error, |(_, error)| error).with_own_path(path))
    }

    /// Locates `error` at the value at `path`, and returns it with the index of that value's layer.
    fn locate(&self, path: &str, error: Error) -> Option<(usize, Error)> {
        let type_info = self.type_info.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let layers = self.failure.is_none().then_some(&self.layers)?;
        origin::locate(layers, &self.options, &type_info, path, error)
    }
}

impl Clone for Layers {
    fn clone(&self) -> Self {
        Self {
            options: self.options.clone(),
            layers: self.layers.clone(),
            searched: self.searched.clone(),
            failure: self.failure.as_ref().map(Error::duplicate),
            type_info: self.type_info.lock().unwrap_or_else(PoisonError::into_inner).clone().into(),
        }
    }
}

/// Lists the layers by name. Their values are left out, since they may be secrets.
impl fmt::Debug for Layers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let names: Vec<&LayerName> = self.layers.iter().map(|layer| &layer.name).collect();
        f.debug_struct("Layers").field("layers", &names).finish_non_exhaustive()
    }
}
