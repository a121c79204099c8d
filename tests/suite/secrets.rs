//! With `excerpts(false)`, nothing of a file is in its errors and warnings.

#![expect(dead_code, reason = "these types are only ever rejected")]

use std::collections::BTreeMap;

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Document, Error, Format, ReadOptions, Value, WriteOptions};
use serde::Deserialize;

use crate::warnings::warnings_of;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Config {
    port: Option<u16>,
    level: Option<Level>,
    id: Option<Loud>,
    users: Option<BTreeMap<String, Config>>,
}

#[derive(Deserialize)]
enum Level {
    Info,
}

/// A type whose own message quotes the value.
struct Loud;

impl<'de> Deserialize<'de> for Loud {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom(format!("not an id: {}", String::deserialize(deserializer)?)))
    }
}

fn discreet() -> ReadOptions {
    ReadOptions::new().excerpts(false)
}

#[track_caller]
fn assert_discreet(error: Error) {
    let mut said = format!("{error} {error:#} {error:?} {} {:?}", error.path(), error.hint());
    #[cfg(feature = "miette-7")]
    miette::NarratableReportHandler::new().render_report(&mut said, &error).unwrap();
    assert!(!said.contains("unter") && !said.contains("77777"), "{said}");
}

const FAULTY: &[(Format, &[u8])] = &[
    (Edn, b"{:port \"hunter2\"}"),
    (Edn, b"{:port 77777}"),
    (Edn, b"{:port #hunter2 1}"),
    (Edn, b"{:level :hunter2}"),
    (Edn, b"{:hunter2 1}"),
    (Edn, b"{:id \"hunter2\"}"),
    (Edn, b"{:users {:hunter2 {:port :x}}}"),
    (Edn, b"{:users {:hunter2 {} :hunter2 {}}}"),
    (Edn, b"{:hunter2 {:a 7hunter2}}"),
    (Edn, b"{:id \"hunter2\n :port 1}"),
    (Edn, b"{:id \"hunter2\xFF\"}"),
    (Edn, b"\xFF\xFEh\0u\0n\0t\0e\0r\0\0\xD8"),
    (Jigson, b"id = hunter2"),
    (Jigson, b"id = @hunter2"),
    (Jigson, b"hunter2 = @hunter2"),
    (Json, b"{\"id\": hunter2}"),
    (Djon, b"{hunter2 x = 1}"),
    (Djed, b"port [1]\nid: hunter2"),
    (Jevko, b"id [hunter2`x]"),
];

#[test]
fn no_way_of_reading_shows_the_text() {
    let (options, folder) = (discreet(), tempfile::tempdir().unwrap());
    for &(format, text) in FAULTY {
        let path = folder.path().join("app").with_extension(format.extensions()[0]);
        std::fs::write(&path, text).unwrap();
        assert_discreet(options.from_path::<Config>(&path).err().unwrap());
        assert_discreet(options.from_slice::<Config>(format, text).err().unwrap());
        assert_discreet(
            Config::deserialize(&mut notations::Deserializer::new(format, text, &options))
                .err()
                .unwrap(),
        );
        let document = Document::with_options(format, text, &options);
        assert_discreet(document.and_then(|document| document.get::<Config>("")).err().unwrap());
        options.check(format, text).into_iter().for_each(assert_discreet);
        options.stream::<_, Config>(format, text).filter_map(Result::err).for_each(assert_discreet);
        notations::convert(text, format, Json, &options, &WriteOptions::new())
            .err()
            .into_iter()
            .for_each(assert_discreet);
    }
    let handled = discreet().tag_handler("env", |name: Value| Err(name.to_string()));
    assert_discreet(handled.from_str::<Value>(Edn, "#env hunter2").unwrap_err());
    let document = Document::with_options(Edn, "{:hunter2 1}", &options).unwrap();
    assert_discreet(document.get::<u8>("hunte2").unwrap_err());
    assert!(!format!("{document:?}").contains("unter"));
}

#[test]
fn the_place_and_the_type_s_own_names_stay() {
    let said = |text| format!("{:#}", discreet().from_str::<Config>(Edn, text).err().unwrap());
    assert_eq!(
        said("{:users {:ann {:port \"x\"}}}"),
        "1:22: users.*.port: invalid type, expected u16"
    );
    assert_eq!(
        said("{:level :Inf}"),
        "1:9: level: unknown variant, expected `Info`\n  = hint: did you mean `Info`?"
    );
}

#[test]
fn nor_do_warnings_show_it() {
    #[derive(Deserialize)]
    struct Empty {}
    for (format, text) in [
        (Edn, "{hunter2: null}"),
        (Djon, "{hunter2 = 1 hunter2 = 2}"),
        (Jevko, "x\nhunter2 [“hunter2”]"),
    ] {
        let warnings = warnings_of(discreet(), |options| options.from_str::<Empty>(format, text));
        assert!(warnings.len() > 1 && !format!("{warnings:?}").contains("unter"), "{warnings:?}");
    }
}
