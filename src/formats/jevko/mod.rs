#![doc = include_str!("../../../docs/jevko.md")]

mod diagnosis;
mod editing;
mod quick;
mod reader;
mod stream;
mod text;
mod tree;
mod writer;

pub(crate) use self::diagnosis::{CHECKED, lint};
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::JevkoReader as FormatReader;

pub use self::tree::{Subjevko, Tree};
pub(crate) use self::writer::JevkoWriter as FormatWriter;

super::entry::entry_points! {
    module: "jevko",
    title: "Jevko",
    extensions: ["jevko"],
    compact: "ports[[80][443]]",
    pretty: "ports [\n  [80]\n  [443]\n]\n",
    streams: STREAMS,
    check_syntax: Some(text::check_syntax),
}

super::entry::streams!(
    "jevko",
    "top-level subjevkos",
    "[80]\n[443]\n",
    stream::JevkoFramer,
    Entries,
    |_| None
);
