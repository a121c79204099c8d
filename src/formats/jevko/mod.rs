#![doc = include_str!("../../../docs/jevko.md")]
//!
//! Requires the `jevko` or `jevko-serde` feature.

#[cfg(feature = "edit")]
mod diagnosis;
#[cfg(feature = "edit")]
mod editing;
mod fast_path;
mod reader;
mod stream;
mod text;
#[cfg(feature = "edit")]
mod tree;
mod writer;

#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECK_RULES, lint};
#[cfg(feature = "edit")]
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::JevkoReader as FormatReader;

#[cfg(feature = "edit")]
pub use self::tree::{Subjevko, Tree};
pub(crate) use self::writer::JevkoWriter as FormatWriter;

super::entry::entry_points! {
    module: "jevko",
    title: "Jevko",
    extensions: ["jevko"],
    null: "",
    sample: "port [80]",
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
