#![doc = include_str!("../../manual/links.md")]
#![doc = include_str!("../../../docs/djed.md")]
//!
//! Requires the `djed` or `djed-serde` feature.

#[cfg(feature = "edit")]
mod diagnosis;
#[cfg(feature = "edit")]
mod editing;
mod fast_path;
mod line;
mod literal;
mod reader;
mod run;
mod stream;
mod writer;

#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECK_RULES, lint};
#[cfg(feature = "edit")]
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::DjedReader as FormatReader;
pub(crate) use self::writer::DjedWriter as FormatWriter;

super::entry::entry_points! {
    module: "djed",
    title: "Djed",
    extensions: ["djed"],
    null: "null",
    sample: "port [80]",
    compact: "ports[[80][443]]",
    pretty: "ports [\n  [80]\n  [443]\n]\n",
    streams: STREAMS,
}

super::entry::streams!(
    "djed",
    "top-level entries",
    "[80]\n[443]\n",
    stream::DjedFramer,
    Entries,
    stream::trailing_comment
);
