//! Passing a document from a reader to a writer with no tree of values.
//!
//! All of it is `#[inline]` or generic, which leaves its compiling to the programs that use it.

mod converter;
#[cfg(feature = "std")]
mod stream;
mod transcode;

pub use self::converter::{Converter, convert};
