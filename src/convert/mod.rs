//! Converts between formats by passing values from a reader directly to a writer, without building
//! a `Value`.
//!
//! Everything here is `#[inline]` or generic, so that only the programs that use it compile it.

mod converter;
#[cfg(feature = "std")]
#[cfg_attr(docsrs, doc(cfg(all(feature = "std", feature = "edit"))))]
mod stream;
mod transcode;

pub use self::converter::{Converter, convert};
