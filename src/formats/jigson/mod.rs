#![doc = include_str!("../../manual/links.md")]
#![doc = include_str!("../../../docs/jigson.md")]
//!
//! Requires the `jigson` or `jigson-serde` feature.

// A document without references, dotted keys or named items is parsed in one direct pass (`reader`,
// `token`, `arithmetic`). Any other document is indexed first: `syntax` records the offsets of its
// parts, `scope` collects the definitions of each name (`history`) and the members of each object
// (`queue`), `resolve` and `dynamic` follow the references, and `build` stores the result as an
// `index`.

mod arena;
mod arithmetic;
mod build;
#[cfg(feature = "edit")]
mod diagnosis;
mod dynamic;
#[cfg(feature = "edit")]
mod editing;
mod fast_path;
mod history;
mod index;
mod layout;
mod names;
mod queue;
mod reader;
mod resolve;
mod scope;
mod syntax;
mod token;
mod writer;

#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECK_RULES, lint};
#[cfg(feature = "edit")]
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::JigsonReader as FormatReader;
pub(crate) use self::writer::JigsonWriter as FormatWriter;

super::entry::entry_points! {
    module: "jigson",
    title: "JIGSon",
    extensions: ["jig", "jigson"],
    null: "null",
    sample: "port = 80",
    compact: "ports=[80,443]",
    pretty: "ports = [ 80 443 ]\n",
}
