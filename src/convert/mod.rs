//! Passing a document from a reader to a writer with no tree.

mod conversion;
mod transcode;

pub use self::conversion::{Conversion, check_stream};
