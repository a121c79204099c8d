#![doc = include_str!("../../docs/jigson.md")]

// One direct pass (`reader`, `token`, `arithmetic`) serves a document that has no references,
// dotted keys or named items. Any other is indexed: `syntax` notes where its parts stand, `scope`
// gathers the definitions of each object, `resolve` and `dynamic` follow the references, and
// `index` lays out the result.

mod arithmetic;
mod dynamic;
mod index;
mod layout;
mod reader;
mod resolve;
mod scope;
pub(crate) mod syntax;
mod token;
mod writer;

pub(crate) use self::index::splice_widths;
pub(crate) use self::reader::JigsonReader as FormatReader;
pub(crate) use self::token::comment_end;
pub(crate) use self::writer::JigsonWriter as FormatWriter;

crate::api::entry_points! {
    module: "jigson",
    title: "JIGSon",
    extensions: ["jig", "jigson"],
    compact: "ports=[80,443]",
    pretty: "ports = [ 80 443 ]\n",
}
