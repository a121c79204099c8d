#![doc = include_str!("manual/links.md")]
#![doc = include_str!("../README.md")]
#![no_std]
#![cfg_attr(docsrs, feature(doc_cfg))]
// The shared code serves all formats, so parts of it are unused in a build with only some of them,
// and some links in the docs have no target.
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
        rustdoc::broken_intra_doc_links,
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

// `_format` is a private feature. Where a `cfg` that names it covers public items, `doc(cfg)` keeps
// it out of the feature badges on docs.rs.
mod adapters;
#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg_attr(docsrs, doc(cfg(feature = "edit")))]
mod convert;
mod de;
#[cfg(any(feature = "edit", not(feature = "_format")))]
mod diagnose;
#[cfg(feature = "schemars-1")]
mod doc_comments;
#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg_attr(docsrs, doc(cfg(feature = "edit")))]
pub mod edit;
mod error;
#[cfg(feature = "std")]
pub mod file;
mod format;
mod formats;
#[cfg(feature = "arbitrary-1")]
pub mod fuzz;
#[cfg(feature = "layers")]
pub mod layers;
#[cfg(doc)]
pub mod manual;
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
#[doc(no_inline)]
pub use self::conversion::Loss;
#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg_attr(docsrs, doc(cfg(feature = "edit")))]
pub use self::convert::{Converter, convert};
pub use self::de::Spanned;
#[cfg(any(feature = "edit", not(feature = "_format")))]
#[cfg_attr(docsrs, doc(cfg(feature = "edit")))]
#[doc(no_inline)]
pub use self::edit::{Argument, Batch, Document, Notice};
pub use self::error::{Error, ErrorKind, Result, Warning, WarningKind};
#[cfg(feature = "std")]
#[doc(no_inline)]
pub use self::file::Replacement;
#[cfg(feature = "std")]
#[doc(inline)]
pub use self::file::{from_path, to_path};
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
#[cfg(feature = "std")]
pub use self::stream::Stream;
pub use self::value::{Value, from_value, to_value};

// This module is not named `convert`. If it were, `use notations::convert` would import it along with
// the function, and stop compiling in a program that has its own module of that name.
/// Converting a document from one format to another, and finding out what was lost.
///
/// A `Converter` records each kind of [`Loss`]. It and the `convert` function require the `edit`
/// feature, which each format's feature, such as `edn`, enables.
///
/// ```
/// # #[cfg(all(feature = "edn", feature = "json"))] {
/// use notations::conversion::{Converter, Loss};
/// use notations::{Format, ReadOptions, WriteOptions};
///
/// let (read, write) = (ReadOptions::new(), WriteOptions::new());
/// let mut converter = Converter::new(Format::Edn, Format::Json, &read, &write);
/// assert_eq!(converter.document(b"{:share 1/2}")?, b"{\"share\":0.5}\n");
/// assert_eq!(converter.losses(), [Loss::Ratio]);
/// # }
/// # Ok::<(), notations::Error>(())
/// ```
pub mod conversion {
    pub use crate::ser::Loss;
    #[cfg(any(feature = "edit", not(feature = "_format")))]
    #[cfg_attr(docsrs, doc(cfg(feature = "edit")))]
    #[doc(no_inline)]
    pub use crate::{Converter, convert};
}

/// Support for the `value!` macro, the command and the property tests. Not public API.
#[doc(hidden)]
pub mod __private {
    pub use crate::value::macros::support::*;

    #[cfg(feature = "cli")]
    pub use crate::validate::Schema;

    pub use crate::runtime::reference::read_without_fast_paths;

    /// Parses `text` into a syntax tree and prints the tree, which must reproduce `text`.
    #[cfg(any(feature = "edit", not(feature = "_format")))]
    pub fn print_tree(format: crate::Format, text: &[u8]) -> alloc::vec::Vec<u8> {
        crate::syntax::Tree::of(format.editing(), text, &crate::ReadOptions::new()).print()
    }
}
