#![doc = include_str!("../../../docs/jigson.md")]

// One direct pass (`reader`, `token`, `arithmetic`) serves a document that has no references,
// dotted keys or named items. Any other is indexed: `syntax` notes where its parts stand, `scope`
// gathers the `history` of each name and the `agenda` of each object, `resolve` and `dynamic` follow
// the references, and `build` lays out the result as an `index`.

mod agenda;
mod arena;
mod arithmetic;
mod build;
#[cfg(feature = "edit")]
mod diagnosis;
mod dynamic;
#[cfg(feature = "edit")]
mod editing;
mod history;
mod index;
mod layout;
mod names;
mod quick;
mod reader;
mod resolve;
mod scope;
mod syntax;
mod token;
mod writer;

#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECKED, lint};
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
