//! Generating documents of a type's shape from a fuzzer's bytes.
//!
//! Hardly any of a fuzzer's raw inputs load as a config, so a campaign on them tests the parser and not
//! your code. A [`Sampler`] turns each input into a document that most likely loads. [`Sample`] does the
//! same through `Arbitrary`, for a type that needs no examples. Both need the feature `arbitrary-1`.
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
//! The manual's `fuzzing.md` has the recipes for cargo-fuzz and for a plain test.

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

    /// With `true`, about one sample in four has exactly one defect, to reach a program's error paths: a
    /// missing field, an unknown one, a wrong type, a number just out of range or an unknown variant.
    /// Off by default.
    #[must_use]
    pub fn near_valid(mut self, near_valid: bool) -> Self {
        self.is_near_valid = near_valid;
        self
    }

    /// Returns the document that `bytes` choose.
    ///
    /// The same bytes and examples always give the same sample. A changed byte changes a small part of
    /// it, and zeros or no bytes give its simplest form. 64 bytes are enough for every choice to vary.
    pub fn sample(&self, bytes: &[u8]) -> Sample<T> {
        Sample::new(draw::document(self.model(), bytes, self.is_near_valid))
    }

    /// Returns how many samples load, and where they are poor. Samples with a defect are not counted.
    pub fn report(&self) -> Report {
        Report::new(self.model(), probe::load::<T>)
    }

    fn model(&self) -> &TypeModel {
        self.model.get_or_init(|| learn::model(probe::load::<T>, &self.examples).into())
    }
}

impl<T: DeserializeOwned> Sampler<T> {
    /// Adds a document that loads as `T`. Samples recombine and vary the examples, which show what trial
    /// values cannot: fields beside `flatten`, untagged variants, and text that a field parses.
    ///
    /// # Errors
    /// Returns the error of loading `text`, if that fails.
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
