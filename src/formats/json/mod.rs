//! Serialize and deserialize strict JSON, as RFC 8259 defines it.
//!
//! ```
//! #[derive(serde::Serialize, serde::Deserialize)]
//! struct Config { name: String, ports: Vec<u16> }
//!
//! let config: Config = notations::json::from_str(r#"{"name": "orders", "ports": [80, 443]}"#)?;
//! assert_eq!(config.ports, [80, 443]);
//! assert_eq!(notations::json::to_string(&config)?, r#"{"name":"orders","ports":[80,443]}"#);
//! # Ok::<(), notations::Error>(())
//! ```
//!
//! If a key is repeated, the last value wins, even in a derived struct. NaN and the infinities are
//! written as `null`, unless [`WriteOptions::non_finite`](crate::WriteOptions::non_finite) is set.
//!
//! Requires the `json` or `json-serde` feature.

#[cfg(feature = "layers")]
mod argument;
#[cfg(feature = "edit")]
mod diagnosis;
#[cfg(feature = "edit")]
mod editing;
mod fast_path;
pub(crate) mod grammar;
mod reader;
mod stream;
mod writer;

#[cfg(feature = "layers")]
pub(crate) use self::argument::ArgumentReader;
#[cfg(feature = "edit")]
pub(crate) use self::diagnosis::{CHECK_RULES, lint};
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
