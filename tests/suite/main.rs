//! The library as its users meet it.

#[cfg(all(feature = "figment-0_10", feature = "config-0_15", feature = "miette-7"))]
mod adapters;
#[cfg(feature = "aero")]
mod aero;
mod data_model;
mod djed;
mod djon;
#[cfg(feature = "schemars-1")]
mod doc_comments;
mod document;
mod edn;
mod errors;
mod files;
mod golden;
mod hidden_data;
mod hints;
mod imports;
mod jevko;
mod jigson;
mod json;
#[cfg(feature = "layers")]
mod layers;
mod limits;
mod manual;
mod migrating;
mod neighbours;
mod real_files;
mod reformat;
mod repeats;
#[cfg(feature = "arbitrary-1")]
mod sampler;
#[cfg(feature = "arbitrary-1")]
mod samples;
mod secrets;
mod skip_none;
mod streams;
mod typos;
mod update;
mod value;
mod warnings;
mod with;
mod writers;

use notations::{Error, Format, ReadOptions, Value};

/// The value of `text`, as compact edn.
#[track_caller]
fn shown(format: Format, text: &str) -> String {
    ReadOptions::new().from_str::<Value>(format, text).unwrap().to_string()
}

#[track_caller]
fn error_of<'de, T: serde::Deserialize<'de>>(format: Format, text: &'de str) -> Error {
    ReadOptions::new()
        .from_str::<T>(format, text)
        .err()
        .unwrap_or_else(|| panic!("{text:?} was read"))
}

/// Checks that each text reads as the edn beside it.
#[track_caller]
fn assert_reads(format: Format, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(shown(format, text), *expected, "for {text:?}");
    }
}

/// Checks that the whole report for each text holds the words beside it.
#[track_caller]
fn assert_rejects(format: Format, cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let report = format!("{:#}", error_of::<Value>(format, text));
        assert!(report.contains(words), "for {text:?}, {words:?} is not in\n{report}");
    }
}
