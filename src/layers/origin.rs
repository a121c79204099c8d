//! Finds the layer, line and column that a merged value came from.

use std::borrow::Cow;
use std::fmt;
use std::path::Path;
use std::string::String;
use std::vec::Vec;

use super::fields::{KnownField, LearnedType};
use super::layer::{Layer, LayerName, PathStep};
use super::loader::{LayerSource, Loader};
use super::merge::{MergeRequest, Merged};
use crate::de::tag_names;
use crate::error::Error;
use crate::error::path::KeyStep;
use crate::options::ReadOptions;

/// Where a value came from, as returned by [`Layers::origin`](super::Layers::origin).
///
/// It is displayed as `app.edn:3:9`, `environment variable APP_DB__PORT`, `override db.port` or
/// `defaults`. Requires the `layers` feature.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    layer: LayerName,
    line_and_column: Option<(usize, usize)>,
}

impl Origin {
    /// Takes the position from an error in `layer`, or in a file that it includes.
    pub(super) fn new(layer: &LayerName, error: &Error) -> Self {
        Self {
            layer: error.file().map_or_else(|| layer.clone(), |file| LayerName::File(file.into())),
            line_and_column: error.line().zip(error.column()),
        }
    }

    /// Returns the path of the file, or the name that was passed to
    /// [`Layers::text`](super::Layers::text).
    ///
    /// Returns `None` for defaults, variables and overrides.
    pub fn file(&self) -> Option<&Path> {
        if let LayerName::File(path) = &self.layer { Some(path) } else { None }
    }

    /// Returns the line where the value starts, counted from 1.
    pub fn line(&self) -> Option<usize> {
        Some(self.line_and_column?.0)
    }

    /// Returns the column where the value starts, in characters counted from 1.
    pub fn column(&self) -> Option<usize> {
        Some(self.line_and_column?.1)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line_and_column {
            Some((line, column)) => f.pad(&format!("{}:{line}:{column}", self.layer)),
            None => f.pad(&format!("{}", self.layer)),
        }
    }
}

/// Locates `error` at the value at `path`, and returns it with the index of that value's layer.
pub(super) fn locate(
    layers: &[Layer],
    options: &ReadOptions,
    type_info: &LearnedType,
    path: &str,
    error: Error,
) -> Option<(usize, Error)> {
    let (steps, options) = (PathStep::parse_all(path).ok()?, options.without_warnings());
    let mut loader = Loader::new(layers, &options).ok()?;
    (loader.type_info, loader.lists_everything) = (type_info.clone(), true);
    let roots = loader.roots();
    let source = loader.follow(roots, &steps)?;
    Some((source.layer, loader.locate_error(source, error)))
}

impl Loader<'_> {
    /// Returns the latest source of the value that `steps` lead to from `sources`.
    fn follow(&mut self, mut sources: Vec<LayerSource>, steps: &[PathStep]) -> Option<LayerSource> {
        let Some(first) = steps.first() else { return sources.last().copied() };
        // A path passes through a tag, unless it names the tag as a variant.
        self.enter_tags(&mut sources, &|tag| !tag_names(tag, &first.name));
        let (step, sources, taken) = match self.merge(&sources, MergeRequest::Lookup, false).ok()? {
            Merged::Winner(..) => return None,
            Merged::Seq(sequence) => {
                let index = first.index(sequence.items.len())?;
                (KeyStep::Index(index), sequence.sources(index)?, 1)
            }
            Merged::Map(mut members) => {
                for member in members
                    .iter_mut()
                    .filter(|it| it.key.is_unwritten() && it.within.mark().is_some())
                {
                    if tag_names(&member.key.name, &first.name) {
                        member.key.name = first.name.clone().into();
                    }
                }
                let exists = |name: &str| members.iter().any(|member| member.key.name == name);
                let (name, taken) = PathStep::join(steps, &exists);
                let fields = self.fields_with(name);
                let id = fields[0].id;
                let entries = self.merged_entries(members, &fields, MergeRequest::Lookup).ok()?;
                let is_meant =
                    |name| fields.iter().any(|field| field.id == id && field.name == name);
                let entry = entries.iter().find(|entry| is_meant(&*entry.latest().key.name))?;
                (self.step_of(entry.latest()), entry.sources(), taken)
            }
        };
        self.under(step, &[], |loader| loader.follow(sources, &steps[taken..]))
    }

    /// Returns the fields that are known at the current path. The first is `name`, so that a
    /// variable can match it.
    fn fields_with(&self, name: String) -> Vec<KnownField> {
        let known = self.type_info.fields.get(&self.path).map_or(&[][..], Vec::as_slice);
        let id =
            known.iter().find(|field| field.name == name).map_or(usize::MAX - 1, |field| field.id);
        [KnownField { name: Cow::Owned(name), id }]
            .into_iter()
            .chain(known.iter().cloned())
            .collect()
    }
}
