//! The formats, each in a folder of its own. `format.rs` has the table of them.

#[cfg(any(feature = "djed-serde", feature = "jevko-serde"))]
mod bracketed;
pub(crate) mod entry;

#[cfg(feature = "djed-serde")]
pub mod djed;
#[cfg(feature = "djon-serde")]
pub mod djon;
// `Value` is displayed as edn, so its writer is there even without the feature.
pub mod edn;
#[cfg(feature = "jevko-serde")]
pub mod jevko;
#[cfg(feature = "jigson-serde")]
pub mod jigson;
#[cfg(feature = "json-serde")]
pub mod json;

use crate::de::{Quick, Traits};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::ser::{BoxedSink, Output};
use crate::stream::Streams;

type Check = fn(&[u8], &ReadOptions) -> Result<()>;

/// What is known of a format that is chosen at run time, beside its reader.
pub(crate) struct Facts {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static [&'static str],
    pub(crate) traits: Traits,
    pub(crate) sink: fn(Output) -> BoxedSink,
    pub(crate) streams: Option<Streams>,
    /// The check of a document's syntax, where that allows more than data.
    pub(crate) check_syntax: Option<Check>,
}

impl Facts {
    const fn new<'de, R: Quick<'de>>(
        name: &'static str,
        extensions: &'static [&'static str],
        sink: fn(Output) -> BoxedSink,
    ) -> Self {
        Self { name, extensions, traits: R::TRAITS, sink, streams: None, check_syntax: None }
    }
}
