//! Adds the layer, the position and the key path to an error.
//!
//! An error is finished where it is first seen, so it passes through the outer levels unchanged.

use std::string::{String, ToString};
use std::vec::Vec;

use super::keys::LayerEntry;
use super::loader::{LayerSource, Loader};
use super::merge::{MergeRequest, Merged};
use super::origin::Origin;
use crate::error::path::KeyStep;
use crate::error::{BufferedErrorHint, Error, ErrorKind, RedactableMessage, Result};

impl<'de> Loader<'de> {
    /// Adds the current path and the name of `layer`.
    pub(super) fn add_path_and_layer(&self, layer: usize, error: Error) -> Error {
        let steps = self.path.iter().zip(&self.is_field).rev();
        let error = steps.fold(error, |error, (step, &is_field)| match step {
            KeyStep::Key(key) if is_field => error.under_field(step, &[key]),
            _ => error.under(step),
        });
        self.layers[layer].name.attach_to(error)
    }

    /// Finishes an error that the deserializer of `layer` has located.
    #[cold]
    pub(super) fn finish(&mut self, layer: usize, error: Error) -> Error {
        let error = self.core(layer).as_dyn().trace(error);
        let error = self.add_path_and_layer(layer, error);
        self.latest_error = Some(error.duplicate());
        error
    }

    /// Locates an error at `source`, and finishes it.
    #[cold]
    pub(super) fn locate_error(&mut self, source: LayerSource, mut error: Error) -> Error {
        if let Some(mark) = source.mark() {
            error = self.at(source.layer, mark).as_dyn().locate(error, mark);
        }
        self.finish(source.layer, error)
    }

    /// Locates an error at the key of `member`, and finishes it.
    #[cold]
    pub(super) fn locate_key_error(
        &mut self,
        member: &LayerEntry<'de>,
        fields: &'static [&'static str],
        error: Error,
    ) -> Error {
        let layer = member.value.layer;
        let error = self.core(layer).as_dyn().locate_listed_key(error, &member.key, fields);
        self.locate_error(member.within, error)
    }

    pub(super) fn origin_of(&mut self, source: LayerSource) -> Origin {
        let error = self.locate_error(source, Error::new(ErrorKind::Custom, ""));
        Origin::new(&self.layers[source.layer].name, &error)
    }

    pub(super) fn origin_of_key(&mut self, member: &LayerEntry<'de>) -> Origin {
        let error = self.locate_key_error(member, &[], Error::new(ErrorKind::Custom, ""));
        Origin::new(&self.layers[member.value.layer].name, &error)
    }

    /// Locates an error that a visitor returned for the value that `sources` merge into. Under
    /// `flatten` it may be about any part of the value, so the parts are searched for its cause.
    #[cold]
    pub(super) fn locate_merged_error(&mut self, sources: &[LayerSource], error: Error) -> Error {
        // An adapter such as erased-serde turns a finished error into text, and that into a new error.
        let is_restated =
            |latest: &mut Error| !error.has_layer() && latest.to_string() == error.message();
        let error = self.latest_error.take_if(is_restated).unwrap_or(error);
        if error.has_layer() || sources.is_empty() {
            return error;
        }
        self.probing.failed_at = Some(self.path.clone());
        let earliest = self.earliest[self.path.len()];
        let mut suspects: Vec<LayerSource> =
            sources.iter().copied().filter(|it| it.layer >= earliest).collect();
        let mut causes = Vec::new();
        if matches!(
            error.buffered_hint(),
            Some(
                BufferedErrorHint::Text(_)
                    | BufferedErrorHint::Number(_)
                    | BufferedErrorHint::Bool(_)
                    | BufferedErrorHint::Null
            )
        ) && self.find_causes(sources, &error, &mut causes).is_err()
        {
            causes.clear();
        }
        if let [(_, cause)] = &causes[..] {
            self.latest_error = Some(cause.duplicate());
            return cause.duplicate();
        }
        if !causes.is_empty() {
            causes.sort_by_key(|cause| cause.0);
            suspects.retain(|it| causes.binary_search_by_key(&it.layer, |cause| cause.0).is_ok());
        }
        // A missing field is best added to a file. `Layers::load` lists all the layers for it.
        let is_missing = error.kind() == ErrorKind::MissingField;
        let document =
            suspects.iter().rfind(|it| is_missing && self.layers[it.layer].is_document());
        let Some(&chosen) = document.or(suspects.last()).or(sources.last()) else { return error };
        let error = match is_missing || suspects.len() < 2 {
            true => error,
            false => error.with_note(self.list_origins(&suspects)),
        };
        self.locate_error(chosen, error)
    }

    fn list_origins(&mut self, sources: &[LayerSource]) -> RedactableMessage {
        const MAX_LISTED: usize = 8;
        let origins =
            sources.iter().take(MAX_LISTED).map(|&source| self.origin_of(source).to_string());
        let mut list: Vec<String> = origins.collect();
        list.extend(
            (sources.len() > MAX_LISTED)
                .then(|| format!("and {} more", sources.len() - MAX_LISTED)),
        );
        RedactableMessage::without_input(format!("; the value is merged from {}", list.join(", ")))
    }

    /// Collects a finished copy of `error`, with its layer, for each key or winning value that
    /// matches its buffered hint.
    fn find_causes(
        &mut self,
        sources: &[LayerSource],
        error: &Error,
        causes: &mut Vec<(usize, Error)>,
    ) -> Result<()> {
        // Finishing an error counts lines, so only the first one is finished.
        let mut note = |loader: &mut Self, layer, finish: &dyn Fn(&mut Self) -> Error| {
            causes
                .push((layer, if causes.is_empty() { finish(loader) } else { error.duplicate() }));
        };
        let parts = match self.merge(sources, MergeRequest::Any, false)? {
            Merged::Winner(layer, mark) => {
                for found in self.core(layer).as_dyn().find_cause(error, mark) {
                    let source = LayerSource::value(layer, mark);
                    note(self, layer, &|loader| {
                        loader.locate_error(source, found.attach_to(error.duplicate()))
                    });
                }
                return Ok(());
            }
            Merged::Seq(sequence) => (0..)
                .map_while(|index| Some((KeyStep::Index(index), sequence.sources(index)?)))
                .collect(),
            Merged::Map(members) => {
                let mut fields = Vec::new();
                self.add_hidden_fields(&members, &mut fields);
                let mut parts = Vec::new();
                for entry in self.merged_entries(members, &fields, MergeRequest::Any)? {
                    let member = entry.latest();
                    if matches!(error.kind(), ErrorKind::UnknownField | ErrorKind::UnknownVariant)
                        && matches!(error.buffered_hint(), Some(BufferedErrorHint::Text(name)) if *name == member.key.name)
                    {
                        let locate_error = |loader: &mut Self| {
                            loader.locate_key_error(member, &[], error.duplicate())
                        };
                        note(self, member.value.layer, &locate_error);
                    }
                    parts.push((self.step_of(member), entry.sources()));
                }
                parts
            }
        };
        parts.into_iter().try_for_each(|(step, sources)| {
            self.under(step, &[], |loader| loader.find_causes(&sources, error, causes))
        })
    }
}
