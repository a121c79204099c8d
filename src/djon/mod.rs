#![doc = include_str!("../../docs/djon.md")]

mod number;
mod reader;
mod string;
mod writer;

pub(crate) use self::reader::{DjonReader as FormatReader, comment_end};
pub(crate) use self::writer::DjonWriter as FormatWriter;

crate::api::entry_points! {
    module: "djon",
    title: "DJON",
    extensions: ["djon"],
    compact: "{ports=[80,443]}",
    pretty: "{\n  ports = [ 80 443 ]\n}",
}
