#![doc = include_str!("../../../docs/djon.md")]

mod diagnosis;
mod editing;
mod number;
mod quick;
mod reader;
mod string;
mod writer;

pub(crate) use self::diagnosis::{CHECKED, lint};
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::DjonReader as FormatReader;
pub(crate) use self::writer::DjonWriter as FormatWriter;

super::entry::entry_points! {
    module: "djon",
    title: "DJON",
    extensions: ["djon"],
    compact: "{ports=[80,443]}",
    pretty: "{\n  ports = [ 80 443 ]\n}",
}
