//! Deserializing and serializing in a format that is chosen at run time.
//!
//! This module has the methods of `ReadOptions` and `WriteOptions` that take a `Format`, and the
//! `Deserializer` and `Serializer` at the crate's root.

mod check;
#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg_attr(docsrs, doc(cfg(feature = "edit")))]
mod errors;
mod names;
mod reading;
pub(crate) mod reference;
#[cfg(feature = "std")]
mod streams;
#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg(target_has_atomic = "ptr")]
#[cfg_attr(docsrs, doc(cfg(all(feature = "edit", target_has_atomic = "ptr"))))]
mod warnings;
mod writing;

pub(crate) use self::check::{ValidateSeed, check, has_no_value};
#[cfg(any(feature = "edit", not(feature = "_format")))]
pub(crate) use self::errors::{diagnose, review};
pub use self::reading::Deserializer;
pub(crate) use self::reading::{read, walk};
#[cfg(feature = "std")]
pub(crate) use self::streams::window_reader;
#[cfg(feature = "layers")]
pub(crate) use self::warnings::unknown_key;
#[cfg(feature = "std")]
pub use self::writing::Serializer;
