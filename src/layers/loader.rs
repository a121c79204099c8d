//! The state of one pass over the layers: a deserializer for each layer, and the current key path.

use std::vec::Vec;

use serde_core::de::DeserializeSeed;

use super::buffered::ProbeState;
use super::deserializer::MergedValue;
use super::fields::LearnedType;
use super::layer::{Layer, LayerContent, PathStep};
use crate::de::{Core, EntryKey, Frame, Grammar, GrammarExt, Mark, Requested, Token, WideIntegers};
use crate::error::path::KeyStep;
use crate::error::{Error, Result, Warning};
use crate::format::AnyReader;
use crate::options::ReadOptions;
use crate::runtime;
use crate::text::kind::{Atom, Shape};
use crate::value::ValueReader;

pub(super) type LayerCore<'de> = Core<'de, AnyReader<'de>>;

/// What one layer has at the current path.
#[derive(Clone, Copy)]
pub(super) struct LayerSource {
    pub(super) layer: usize,
    pub(super) has: Contribution,
}

#[derive(Clone, Copy)]
pub(super) enum Contribution {
    Value(Mark),
    /// The rest of the layer's path, from this step on. Its value lies further down.
    Path(usize),
}

impl LayerSource {
    pub(super) fn value(layer: usize, mark: Mark) -> Self {
        Self { layer, has: Contribution::Value(mark) }
    }

    pub(super) fn mark(self) -> Option<Mark> {
        if let Contribution::Value(mark) = self.has { Some(mark) } else { None }
    }
}

pub(super) struct Loader<'de> {
    pub(super) layers: &'de [Layer],
    pub(super) options: &'de ReadOptions,
    /// The deserializer of each layer, and the mark of its root value.
    cores: Vec<(LayerCore<'de>, Mark)>,
    pub(super) path: Vec<KeyStep>,
    /// For each step of the path, whether it is a field name. Those come from the type, so they
    /// need no redaction.
    pub(super) is_field: Vec<bool>,
    /// For each depth, the earliest layer that contributes to the value there.
    pub(super) earliest: Vec<usize>,
    pub(super) type_info: LearnedType,
    pub(super) probing: ProbeState,
    /// State that a single deserializer would keep across values. It is swapped into whichever
    /// layer's deserializer is running.
    pub(super) wide_integers: WideIntegers,
    pub(super) forced_kind: Option<Atom>,
    pub(super) latest_error: Option<Error>,
    /// The depth of the latest merged value that was skipped with `IgnoredAny`.
    pub(super) ignored_at: Option<usize>,
    /// The warnings for layers that have no source text.
    warnings: Vec<Warning>,
    /// Whether collections are listed even if one layer holds all of them.
    pub(super) lists_everything: bool,
}

impl<'de> Loader<'de> {
    /// Creates a deserializer for each layer, and checks its syntax.
    pub(super) fn new(layers: &'de [Layer], options: &'de ReadOptions) -> Result<Self> {
        let open = |layer: &'de Layer| {
            let options = layer.options(options);
            let reader = match &layer.content {
                LayerContent::Document(format, text) => {
                    AnyReader::new(*format, format.input(text)?, &options)
                }
                LayerContent::Value(value) => AnyReader::Value(ValueReader::new(value, &options)),
                LayerContent::Argument(text) => AnyReader::argument(text, &options),
            };
            let mut core = Core::new(reader, options);
            let root = core.check_document().map_err(|error| core.as_dyn().trace(error))?;
            Ok((core, root))
        };
        let cores =
            layers.iter().map(|layer| open(layer).map_err(|error| layer.name.attach_to(error)));
        Ok(Self {
            layers,
            options,
            cores: cores.collect::<Result<_>>()?,
            path: Vec::new(),
            is_field: Vec::new(),
            earliest: Vec::new(),
            type_info: LearnedType::default(),
            probing: ProbeState::default(),
            wide_integers: WideIntegers::default(),
            forced_kind: None,
            latest_error: None,
            ignored_at: None,
            warnings: Vec::new(),
            lists_everything: false,
        })
    }

    /// Returns what each layer has at the root, from the earliest layer to the latest.
    pub(super) fn roots(&mut self) -> Vec<LayerSource> {
        let mut roots: Vec<_> = (0..self.layers.len()).map(|layer| self.after(layer, 0)).collect();
        roots.retain(|&source| !self.is_blank(source));
        roots
    }

    /// Returns what `layer` has after that many steps of its path.
    pub(super) fn after(&self, layer: usize, steps: usize) -> LayerSource {
        match steps < self.layers[layer].path.len() {
            true => LayerSource { layer, has: Contribution::Path(steps) },
            false => LayerSource::value(layer, self.cores[layer].1),
        }
    }

    /// Returns the rest of the path of a variable or an override.
    pub(super) fn steps(&self, source: LayerSource) -> &'de [PathStep] {
        match source.has {
            Contribution::Path(step) => &self.layers[source.layer].path[step..],
            Contribution::Value(_) => &[],
        }
    }

    /// Returns `true` for a document with no content, in a format whose root has no brackets.
    fn is_blank(&mut self, source: LayerSource) -> bool {
        if source.mark() != Some(Mark::ROOT) || !self.layers[source.layer].is_document() {
            return false;
        }
        let reader = &mut self.at(source.layer, Mark::ROOT).reader;
        match reader.next(Requested::Map) {
            // Djed's `map` is an empty map whatever is asked for, and blank text is not.
            Ok(Token::Open(Shape::Map, Frame { closed: true, .. })) => {
                reader.go(Mark::ROOT);
                !matches!(reader.next(Requested::Any), Ok(Token::Open(..)))
            }
            Ok(Token::Open(Shape::Map, mut frame)) => {
                matches!(reader.next_entry(&mut frame), Ok(false))
            }
            _ => false,
        }
    }

    pub(super) fn core(&mut self, layer: usize) -> &mut LayerCore<'de> {
        let core = &mut self.cores[layer].0;
        core.reader.cursor().depth_left = self.options.max_depth.saturating_sub(self.path.len());
        core
    }

    /// Returns the deserializer of `layer`, moved to `mark`.
    pub(super) fn at(&mut self, layer: usize, mark: Mark) -> &mut LayerCore<'de> {
        let core = self.core(layer);
        core.reader.go(mark);
        core
    }

    /// Runs `look` at a value that may be read again, so it does not count against the expansion limit.
    pub(super) fn peek<T>(
        &mut self,
        layer: usize,
        mark: Mark,
        look: impl FnOnce(&mut LayerCore<'de>) -> Result<T>,
    ) -> Result<T> {
        let core = self.at(layer, mark);
        let expansion_left = core.reader.cursor().expansion_left;
        let result = look(core);
        core.reader.cursor().expansion_left = expansion_left;
        result.map_err(|error| self.locate_error(LayerSource::value(layer, mark), error))
    }

    /// Deserializes the value at `mark` with the layer's own deserializer.
    pub(super) fn delegate<T>(
        &mut self,
        layer: usize,
        mark: Mark,
        read: impl FnOnce(&mut LayerCore<'de>) -> Result<T>,
    ) -> Result<T> {
        self.swap_shared_state(layer);
        let result = self.at(layer, mark).value(read);
        self.swap_shared_state(layer);
        result.map_err(|error| self.finish(layer, error))
    }

    fn swap_shared_state(&mut self, layer: usize) {
        let state = &mut self.cores[layer].0.state;
        std::mem::swap(&mut *state.wide_integers, &mut self.wide_integers);
        std::mem::swap(&mut state.forced_kind, &mut self.forced_kind);
    }

    /// Returns `true` if a collection that only `layer` has can be left to that layer's
    /// deserializer. A deserializer finds the path of a warning from the source text, so it cannot
    /// warn about a layer without one.
    pub(super) fn can_delegate(&self, layer: usize) -> bool {
        !self.lists_everything
            && (self.options.warning_handler.is_none() || self.layers[layer].is_document())
    }

    /// Deserializes the value that `sources` merge into.
    pub(super) fn read<S: DeserializeSeed<'de>>(
        &mut self,
        sources: &[LayerSource],
        seed: S,
    ) -> Result<S::Value> {
        match *sources {
            [LayerSource { layer, has: Contribution::Value(mark) }] if self.can_delegate(layer) => {
                self.delegate(layer, mark, |core| seed.deserialize(core))
            }
            _ => self.read_with(sources, |value| seed.deserialize(value)),
        }
    }

    pub(super) fn read_with<T>(
        &mut self,
        sources: &[LayerSource],
        read: impl FnOnce(MergedValue<'_, 'de>) -> Result<T>,
    ) -> Result<T> {
        self.note_earliest(sources.last().map_or(0, |latest| latest.layer));
        read(MergedValue::new(self, sources))
            .map_err(|error| self.locate_merged_error(sources, error))
    }

    pub(super) fn note_earliest(&mut self, layer: usize) {
        self.earliest.resize(self.path.len(), 0);
        self.earliest.push(layer);
    }

    /// Runs `read` one step further down the path.
    pub(super) fn under<T>(
        &mut self,
        step: KeyStep,
        fields: &[&str],
        read: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.is_field.push(matches!(&step, KeyStep::Key(key) if fields.contains(&key.as_str())));
        self.path.push(step);
        let result = read(self);
        self.path.pop();
        self.is_field.pop();
        result
    }

    /// Records a warning for a key that a struct with these fields ignored.
    pub(super) fn warn_unknown(
        &mut self,
        layer: usize,
        key: &EntryKey<'_>,
        fields: &'static [&'static str],
    ) {
        if self.layers[layer].is_document() {
            return self.core(layer).as_dyn().note_unknown_key(key, fields);
        }
        let step = self.core(layer).as_dyn().step_of(key);
        let warning = runtime::unknown_key(&key.name, fields).map(|report| {
            self.options.present(self.add_path_and_layer(layer, report.under(&step)))
        });
        self.warnings.push(warning);
    }

    /// Passes the warnings of all layers to the listener.
    pub(super) fn report_warnings(&mut self) {
        let Some(warning_handler) = &self.options.warning_handler else { return };
        for layer in 0..self.layers.len() {
            self.core(layer).as_dyn().emit_warnings();
        }
        self.warnings.iter().for_each(&*warning_handler.listener);
    }
}
