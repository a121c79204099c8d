//! Passing a document from a reader to a writer with no tree of values.

mod converter;
#[cfg(feature = "std")]
mod stream;
mod transcode;

pub use self::converter::{Converter, convert};
