//! Structure-aware fuzzing: generates documents that deserialize as your type from a fuzzer's bytes.
//!
//! Hardly any of a fuzzer's raw inputs load as a config, so a campaign on them tests the parser and not
//! your code. A [`Sampler`] turns each input into a document that most likely loads. [`Sample`] does the
//! same through `Arbitrary`, for a type that needs no examples. Both require the `arbitrary-1` feature,
//! and work with cargo-fuzz, with bolero and in a plain `#[test]`.
//!
//! ```
//! use notations::{Format, fuzz::Sampler};
//!
//! #[derive(serde::Deserialize)]
//! struct Config { port: u16, #[serde(flatten)] limits: Limits }
//! #[derive(serde::Deserialize)]
//! struct Limits { workers: Option<u8> }
//!
//! // serde does not name the optional fields under `flatten`, and the report says so.
//! let blind = Sampler::<Config>::new();
//! assert_eq!(blind.report().gaps().len(), 1);
//!
//! let sampler = blind.example(Format::Edn, "{:port 80 :workers 4}")?;
//! assert!(sampler.report().gaps().is_empty());
//! let config = sampler.sample(b"bytes from the fuzzer").load()?;
//! # Ok::<(), notations::Error>(())
//! ```
//!
//! The [manual](crate::manual::fuzzing) has a recipe for each of the three.

mod calibrate;
mod collections;
mod data;
mod defect;
mod draw;
mod entropy;
mod example;
mod guided;
mod learn;
mod model;
mod panics;
mod probe;
mod record;
mod report;
mod sample;
mod scalars;
mod site;
mod text;

use core::fmt;
use core::marker::PhantomData;
use std::sync::{Arc, OnceLock};
use std::vec::Vec;

use serde_core::de::{Deserialize, DeserializeOwned};

use self::data::Data;
use self::model::TypeModel;
pub use self::report::{Gap, Report};
pub use self::sample::Sample;
use crate::error::Result;
use crate::format::Format;

/// Turns a fuzzer's bytes into documents of `T`'s shape.
///
/// The shape is learned when the first sample or report is asked for, by deserializing trial values and
/// changed copies of the examples. If `T`'s `Deserialize` panics on one, the panic is caught and the value
/// is kept for samples to find. The first such value is printed to standard error, so that it can be seen
/// even if panics abort.
pub struct Sampler<T> {
    examples: Vec<Data>,
    is_near_valid: bool,
    model: OnceLock<Arc<TypeModel>>,
    target: PhantomData<fn() -> T>,
}

impl<T: Deserialize<'static>> Sampler<T> {
    /// Creates a sampler with no examples, which draws what [`Sample`]'s `Arbitrary` does.
    pub fn new() -> Self {
        Self {
            examples: Vec::new(),
            is_near_valid: false,
            model: OnceLock::new(),
            target: PhantomData,
        }
    }

    /// Sets whether some samples get exactly one defect, to reach a program's error paths.
    ///
    /// With `true`, about one sample in four has a missing field, an unknown one, a wrong type, a number
    /// just out of range or an unknown variant. The default is `false`.
    #[must_use]
    pub fn near_valid(mut self, near_valid: bool) -> Self {
        self.is_near_valid = near_valid;
        self
    }

    /// Generates a sample from a fuzzer's bytes.
    ///
    /// The same bytes and examples always produce the same sample. A changed byte changes a small part of
    /// it, and zeros or no bytes produce its simplest form. 64 bytes are enough for every choice to vary.
    pub fn sample(&self, bytes: &[u8]) -> Sample<T> {
        Sample::new(draw::document(self.model(), bytes, self.is_near_valid))
    }

    /// Returns the share of samples that deserialize, and the parts of `T` that samples do not cover.
    ///
    /// Samples with a defect from [`near_valid`](Self::near_valid) are not counted.
    pub fn report(&self) -> Report {
        Report::new(self.model(), probe::load::<T>)
    }

    fn model(&self) -> &TypeModel {
        self.model.get_or_init(|| learn::model(probe::load::<T>, &self.examples).into())
    }
}

impl<T: DeserializeOwned> Sampler<T> {
    /// Adds an example: a document that deserializes as `T`.
    ///
    /// Samples recombine and vary the examples, which show what trial values cannot: fields beside
    /// `flatten`, untagged variants, and text that a field parses.
    ///
    /// # Errors
    /// Returns an error if `text` is not valid in `format` or does not deserialize as `T`. Returns one of
    /// kind [`Unsupported`](crate::ErrorKind::Unsupported) if `T` accepts the text but not the same data
    /// from the sampler's own deserializer.
    pub fn example(mut self, format: Format, text: impl AsRef<str>) -> Result<Self> {
        self.examples.push(example::read::<T>(format, text.as_ref())?);
        Ok(Self { model: OnceLock::new(), ..self })
    }
}

impl<T: Deserialize<'static>> Default for Sampler<T> {
    fn default() -> Self {
        Self::new()
    }
}

impl<T> Clone for Sampler<T> {
    fn clone(&self) -> Self {
        Self { examples: self.examples.clone(), model: self.model.clone(), ..*self }
    }
}

impl<T> fmt::Debug for Sampler<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut sampler = f.debug_struct("Sampler");
        sampler.field("examples", &self.examples.len()).field("near_valid", &self.is_near_valid);
        sampler.finish_non_exhaustive()
    }
}
