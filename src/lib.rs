#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
// The core serves all formats, so a build with only some of them leaves parts of it idle.
#![cfg_attr(
    not(all(
        feature = "std",
        feature = "edit",
        feature = "edn-serde",
        feature = "djed-serde",
        feature = "djon-serde",
        feature = "jigson-serde",
        feature = "jevko-serde"
    )),
    allow(
        clippy::bind_instead_of_map,
        dead_code,
        unreachable_code,
        unused_imports,
        unused_macros,
        unused_mut,
        unused_variables
    )
)]

#[macro_use]
extern crate alloc;
#[cfg(any(feature = "std", test))]
extern crate std;

mod adapters;
#[cfg(any(feature = "edit", not(feature = "_format")))]
mod convert;
mod de;
#[cfg(any(feature = "edit", not(feature = "_format")))]
mod diagnose;
#[cfg(feature = "schemars-1")]
mod doc_comments;
#[cfg(any(feature = "edit", not(feature = "_format")))]
pub mod edit;
mod error;
#[cfg(feature = "std")]
mod file;
mod format;
mod formats;
#[cfg(feature = "arbitrary-1")]
pub mod fuzz;
#[cfg(feature = "layers")]
pub mod layers;
mod options;
mod runtime;
mod ser;
mod stream;
#[cfg(any(feature = "edit", not(feature = "_format")))]
mod syntax;
mod text;
#[cfg(feature = "cli")]
mod validate;
pub mod value;

#[cfg(feature = "config-0_15")]
pub use self::adapters::config_0_15;
#[cfg(feature = "figment-0_10")]
pub use self::adapters::figment_0_10;
#[cfg(any(feature = "edit", not(feature = "_format")))]
pub use self::convert::{Converter, convert};
pub use self::de::Spanned;
#[cfg(any(feature = "edit", not(feature = "_format")))]
pub use self::edit::{Argument, Batch, Document, Notice};
pub use self::error::{Error, ErrorKind, Result, Warning, WarningKind};
#[cfg(feature = "std")]
pub use self::file::{Replacement, from_path, to_path};
pub use self::format::Format;
#[cfg(feature = "djed-serde")]
pub use self::formats::djed;
#[cfg(feature = "djon-serde")]
pub use self::formats::djon;
#[cfg(feature = "edn-serde")]
pub use self::formats::edn;
#[cfg(feature = "jevko-serde")]
pub use self::formats::jevko;
#[cfg(feature = "jigson-serde")]
pub use self::formats::jigson;
#[cfg(feature = "json-serde")]
pub use self::formats::json;
pub use self::options::{Keys, NonFinite, ReadOptions, Style, WriteOptions};
pub use self::runtime::Deserializer;
#[cfg(feature = "std")]
pub use self::runtime::Serializer;
pub use self::ser::Loss;
#[cfg(feature = "std")]
pub use self::stream::Stream;
pub use self::value::{Value, from_value, to_value};

/// What the `value!` macro, the command and the laws need. It is not part of the public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::value::macros::support::*;

    #[cfg(feature = "cli")]
    pub use crate::validate::Schema;

    pub use crate::runtime::reference::read_without_fast_paths;

    /// The text again, from its syntax tree.
    #[cfg(any(feature = "edit", not(feature = "_format")))]
    pub fn print_tree(format: crate::Format, text: &[u8]) -> alloc::vec::Vec<u8> {
        crate::syntax::Tree::of(format.editing(), text, &crate::ReadOptions::new()).print()
    }
}

/// The pages whose code is compiled and run by the tests, beyond those that are API docs.
#[cfg(doctest)]
#[doc = include_str!("../docs/reading.md")]
#[doc = include_str!("../docs/errors.md")]
#[doc = include_str!("../docs/fuzzing.md")]
mod manual {}
