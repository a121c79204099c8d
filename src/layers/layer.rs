//! A layer as it is stored until it is loaded. Each environment variable is its own layer.

use std::borrow::Cow;
use std::ffi::OsString;
use std::fmt;
use std::path::Path;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use crate::edit::path::{self, Segment};
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::options::ReadOptions;
use crate::value::Value;
use crate::{file, runtime};

#[derive(Clone)]
pub(super) struct Layer {
    pub(super) name: LayerName,
    /// Where the content goes. Only a variable or an override has a path.
    pub(super) path: Vec<PathStep>,
    pub(super) content: LayerContent,
}

#[derive(Clone)]
pub(super) enum LayerContent {
    Document(Format, Vec<u8>),
    Value(Value),
    /// The text of a variable or an override.
    Argument(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum LayerName {
    File(Arc<Path>),
    Defaults,
    /// Variables that were added together share a `batch`, and have no order among themselves.
    Variable {
        name: String,
        batch: usize,
    },
    Override(String),
}

impl LayerName {
    /// Attaches this layer's name to `error`, unless it already has a file or a layer.
    pub(super) fn attach_to(&self, error: Error) -> Error {
        match self {
            _ if error.has_layer() => error,
            Self::File(path) => error.with_file(path),
            _ => error.in_layer(format!("{self}")),
        }
    }

    pub(super) fn batch(&self) -> Option<usize> {
        if let Self::Variable { batch, .. } = self { Some(*batch) } else { None }
    }
}

impl fmt::Display for LayerName {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::File(path) => path.display().fmt(f),
            Self::Defaults => f.write_str("defaults"),
            Self::Variable { name, .. } => write!(f, "environment variable {name}"),
            Self::Override(path) => write!(f, "override {path}"),
        }
    }
}

/// A step of a variable's name or of an override's path. Whether it is a key or an index depends on
/// what the layers below hold.
#[derive(Clone)]
pub(super) struct PathStep {
    /// For a variable, in lower case.
    pub(super) name: String,
    /// Whether it was written in brackets, like `[1]` or `[-1]`.
    pub(super) is_index: bool,
}

impl PathStep {
    pub(super) fn parse_all(path: &str) -> Result<Vec<Self>> {
        let step = |segment: &Segment| {
            let message = "a key in this path must be text, a number or a boolean";
            let name = segment.text().ok_or_else(|| Error::new(ErrorKind::Path, message))?;
            Ok(Self { name, is_index: matches!(segment, Segment::Index(_) | Segment::Back(_)) })
        };
        path::parse(path, true)?.iter().map(step).collect()
    }

    /// Returns the key that `steps` start with, and how many of them it takes. As in the editor,
    /// `hosts.example.com` finds the key `example.com` if that exists and `example` does not.
    pub(super) fn join(steps: &[Self], exists: &dyn Fn(&str) -> bool) -> (String, usize) {
        let names = steps.iter().take_while(|step| !step.is_index).map(|step| step.name.as_str());
        let names: Vec<&str> = names.collect();
        let counts = (1..=names.len().min(1)).chain((2..=names.len()).rev());
        let mut keys = counts.map(|count| (names[..count].join("."), count));
        keys.find(|key| exists(&key.0)).unwrap_or_else(|| (steps[0].name.clone(), 1))
    }

    pub(super) fn is_number(&self) -> bool {
        self.is_index || !self.name.is_empty() && self.name.bytes().all(|it| it.is_ascii_digit())
    }

    /// Returns the item that this step names in a sequence of that length, if there is one.
    pub(super) fn index(&self, length: usize) -> Option<usize> {
        match self.name.strip_prefix('-') {
            _ if !self.is_number() => None,
            Some(back) => length.checked_sub(back.parse().ok()?),
            None => self.name.parse().ok().filter(|&index| index < length),
        }
    }
}

impl Layer {
    pub(super) fn defaults(value: Result<Value>) -> Result<Self> {
        let value = value.map_err(|error| LayerName::Defaults.attach_to(error))?;
        Ok(Self {
            name: LayerName::Defaults,
            path: Vec::new(),
            content: LayerContent::Value(value),
        })
    }

    /// Returns `None` for a document that holds no value where its format needs one.
    pub(super) fn document(
        format: Format,
        name: &Path,
        text: Vec<u8>,
        options: &ReadOptions,
    ) -> Result<Option<Self>> {
        let name = LayerName::File(name.into());
        check_size(text.len(), options).map_err(|error| name.attach_to(error))?;
        let has_no_value = runtime::has_no_value(format, &text, options);
        let content = LayerContent::Document(format, text);
        Ok((!has_no_value).then_some(Self { name, path: Vec::new(), content }))
    }

    pub(super) fn file(path: &Path, options: &ReadOptions) -> Result<Option<Self>> {
        let (format, bytes) = file::read_file(path, options)?;
        let text = match options.decode(&bytes).map_err(|error| error.with_file(path))?.1 {
            Cow::Borrowed(text) if text.len() == bytes.len() => bytes,
            text => text.into_owned(),
        };
        Self::document(format, path, text, options)
    }

    pub(super) fn setting(path: &str, text: String, options: &ReadOptions) -> Result<Self> {
        let name = LayerName::Override(path.into());
        Self::argument(name, PathStep::parse_all(path).map(|path| (path, text)), options)
    }

    /// Returns a layer for each variable. All of their names must start with `prefix`.
    pub(super) fn variables(
        prefix: &str,
        mut pairs: Vec<(OsString, OsString)>,
        batch: usize,
        options: &ReadOptions,
    ) -> Result<Vec<Self>> {
        // The order of the environment must not matter.
        pairs.sort();
        let variable = |(name, value): (OsString, OsString)| {
            let shown = name.to_string_lossy().into();
            let parts = parse_variable(prefix, name, value);
            Self::argument(LayerName::Variable { name: shown, batch }, parts, options)
        };
        let mut layers = pairs.into_iter().map(variable).collect::<Result<Vec<_>>>()?;
        // Shorter paths come first, so that `APP_DB__PORT` is merged into the map that `APP_DB`
        // holds.
        layers.sort_by_key(|layer| layer.path.len());
        Ok(layers)
    }

    fn argument(
        name: LayerName,
        parts: Result<(Vec<PathStep>, String)>,
        options: &ReadOptions,
    ) -> Result<Self> {
        let checked = parts.and_then(|(path, text)| match path.len() > options.max_depth {
            true => Err(Error::too_deep(options.max_depth)),
            false => check_size(text.len(), options).map(|()| (path, text)),
        });
        let (path, text) = checked.map_err(|error| name.attach_to(error))?;
        Ok(Self { name, path, content: LayerContent::Argument(text) })
    }

    /// Returns the options to read this layer with.
    pub(super) fn options(&self, shared: &ReadOptions) -> ReadOptions {
        let file = if let LayerName::File(path) = &self.name { Some(path.clone()) } else { None };
        ReadOptions { file, ..shared.clone() }
    }

    /// Returns `true` if the layer has lines and columns.
    pub(super) fn is_document(&self) -> bool {
        matches!(self.content, LayerContent::Document(..))
    }
}

fn parse_variable(
    prefix: &str,
    name: OsString,
    value: OsString,
) -> Result<(Vec<PathStep>, String)> {
    let not_unicode = |message| Error::new(ErrorKind::Encoding, message);
    let name = name.into_string().map_err(|_| not_unicode("the name is not valid Unicode"))?;
    let value = value.into_string().map_err(|_| not_unicode("the value is not valid Unicode"))?;
    let steps = name[prefix.len()..].split("__");
    if steps.clone().any(str::is_empty) {
        return Err(Error::new(ErrorKind::Path, "the name has an empty step")
            .with_hint("after the prefix comes a key, and `__` separates it from the next one"));
    }
    Ok((steps.map(|step| PathStep { name: step.to_lowercase(), is_index: false }).collect(), value))
}

fn check_size(size: usize, options: &ReadOptions) -> Result<()> {
    match size > options.max_input {
        true => Err(Error::too_large("the input", options.max_input)),
        false => Ok(()),
    }
}
