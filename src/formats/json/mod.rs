//! Strict JSON, as RFC 8259 defines it.
//!
//! The last of two equal keys wins, in a derived struct too. NaN and the infinities are written as
//! `null`, unless [`WriteOptions::non_finite`](crate::WriteOptions::non_finite) says otherwise.

#[cfg(feature = "layers")]
mod argument;
#[cfg(feature = "edit")]
mod diagnosis;
#[cfg(feature = "edit")]
mod editing;
pub(crate) mod grammar;
mod quick;
mod reader;
mod stream;
mod writer;

#[cfg(feature = "layers")]
pub(crate) use self::argument::ArgumentReader;
#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECKED, lint};
#[cfg(feature = "edit")]
pub(crate) use self::editing::EDITING;
pub(crate) use self::reader::JsonReader as FormatReader;
pub(crate) use self::writer::JsonWriter as FormatWriter;

super::entry::entry_points! {
    module: "json",
    title: "JSON",
    extensions: ["json"],
    null: "null",
    sample: r#"{"port": 80}"#,
    compact: r#"{"ports":[80,443]}"#,
    pretty: "{\n  \"ports\": [\n    80,\n    443\n  ]\n}",
    streams: STREAMS,
}

super::entry::streams!(
    "json",
    "the values of JSON Lines",
    "80\n443\n",
    stream::JsonFramer,
    Lines,
    |_| None
);
