//! The formats, each in its own directory. `format.rs` has the table that lists them.

#[cfg(any(feature = "djed-serde", feature = "jevko-serde"))]
mod bracketed;
pub(crate) mod entry;

#[cfg(feature = "djed-serde")]
pub mod djed;
#[cfg(feature = "djon-serde")]
pub mod djon;
// `Value` is displayed as edn, so the edn writer is compiled even without the feature.
pub mod edn;
#[cfg(feature = "jevko-serde")]
pub mod jevko;
#[cfg(feature = "jigson-serde")]
pub mod jigson;
#[cfg(feature = "json-serde")]
pub mod json;

use crate::de::{Capabilities, FastPath};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::ser::{BoxedSink, Output};
use crate::stream::Streams;

type Check = fn(&[u8], &ReadOptions) -> Result<()>;

/// The properties of a format that are looked up at run time, apart from its reader.
pub(crate) struct FormatInfo {
    pub(crate) name: &'static str,
    pub(crate) extensions: &'static [&'static str],
    pub(crate) capabilities: Capabilities,
    pub(crate) sink: fn(Output) -> BoxedSink,
    pub(crate) streams: Option<Streams>,
    /// Checks only a document's syntax, for a format whose syntax allows more than data.
    pub(crate) check_syntax: Option<Check>,
}

impl FormatInfo {
    const fn new<'de, R: FastPath<'de>>(
        name: &'static str,
        extensions: &'static [&'static str],
        sink: fn(Output) -> BoxedSink,
    ) -> Self {
        Self {
            name,
            extensions,
            capabilities: R::CAPABILITIES,
            sink,
            streams: None,
            check_syntax: None,
        }
    }
}
