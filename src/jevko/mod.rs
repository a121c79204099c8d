#![doc = include_str!("../../docs/jevko.md")]

mod reader;
mod stream;
mod text;
mod tree;
mod writer;

pub(crate) use self::reader::JevkoReader as FormatReader;
pub(crate) use self::text::check_syntax;
pub use self::tree::{Subjevko, Tree};
pub(crate) use self::writer::JevkoWriter as FormatWriter;

crate::api::entry_points! {
    module: "jevko",
    title: "Jevko",
    extensions: ["jevko"],
    compact: "ports[[80][443]]",
    pretty: "ports [\n  [80]\n  [443]\n]\n",
}

crate::api::streams!("jevko", "top-level subjevkos", "[80]\n[443]\n");
