#![doc = include_str!("../../manual/links.md")]
#![doc = include_str!("../../../docs/djon.md")]
//!
//! Requires the `djon` or `djon-serde` feature.

#[cfg(feature = "edit")]
mod diagnosis;
#[cfg(feature = "edit")]
mod editing;
mod fast_path;
mod number;
mod reader;
mod string;
mod writer;

#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECK_RULES, lint};
#[cfg(feature = "edit")]
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::DjonReader as FormatReader;
pub(crate) use self::writer::DjonWriter as FormatWriter;

super::entry::entry_points! {
    module: "djon",
    title: "DJON",
    extensions: ["djon"],
    null: "null",
    sample: "{ port = 80 }",
    compact: "{ports=[80,443]}",
    pretty: "{\n  ports = [ 80 443 ]\n}",
}
