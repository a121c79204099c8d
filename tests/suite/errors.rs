//! Whole messages.

#![expect(dead_code, reason = "these types are only ever rejected")]

use std::collections::BTreeMap;

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Error, Value};
use serde::Deserialize;

use crate::error_of;

#[derive(Deserialize)]
struct Config {
    upstreams: Vec<Upstream>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Upstream {
    port: u16,
    level: Option<Level>,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Debug,
    Info,
}

#[derive(Deserialize)]
struct Pool {
    pool_max: u32,
}

#[track_caller]
pub fn assert_report(error: Error, expected: &str) {
    assert_eq!(format!("\n{error:#}"), expected);
    assert_eq!(format!("{error:?}"), format!("{error:#}"));
    assert_eq!(Some(&*error.to_string()), expected.lines().nth(1));
}

#[test]
fn an_error_is_one_pointer_and_crosses_threads() {
    fn size<T: Send + Sync + std::error::Error + 'static>() -> usize {
        size_of::<T>()
    }
    assert_eq!(size::<Error>(), size_of::<usize>());
}

#[test]
fn a_wrong_value() {
    let error = error_of::<Config>(Edn, "{:upstreams [{:port 80}\n             {:port \"80\"}]}")
        .with_file("app.edn");
    assert_report(
        error,
        r#"
app.edn:2:21: upstreams[1].port: invalid type: string "80", expected u16
  |
2 |              {:port "80"}]}
  |                     ^^^^"#,
    );
}

#[test]
fn an_unknown_field_and_an_unknown_variant() {
    assert_report(
        error_of::<Upstream>(Djed, "prot [80]"),
        "
1:1: prot: unknown field `prot`, expected `port` or `level`
  |
1 | prot [80]
  | ^^^^
  = hint: did you mean `port`?",
    );
    assert_report(
        error_of::<Upstream>(Jevko, "port [1]\nlevel [Infos]"),
        "
2:8: level: unknown variant `Infos`, expected `debug` or `info`
  |
2 | level [Infos]
  |        ^^^^^
  = hint: did you mean `info`?",
    );
}

#[test]
fn a_missing_field_beside_its_twin_in_another_case() {
    assert_report(
        error_of::<BTreeMap<String, Pool>>(Djon, "{db = {\n  pool-max = 4\n}}"),
        r#"
1:7: db: missing field `pool_max` (a similar key at 2:3)
  |
1 | {db = {
  |       ^
2 |   pool-max = 4
  |   -------- a similar key here
  = hint: the map has `pool-max`; write `pool_max`, or give the struct `#[serde(rename_all = "kebab-case")]`"#,
    );
}

#[test]
fn a_duplicate_and_an_unclosed_bracket_show_both_places() {
    assert_report(
        error_of::<Value>(Edn, "{:a 1\n :a 2}"),
        "
2:2: duplicate key `a` (first given at 1:2)
  |
1 | {:a 1
  |  -- first given here
2 |  :a 2}
  |  ^^",
    );
    assert_report(
        error_of::<Value>(Jigson, "a = [\n  1\n"),
        "
2:4: a: the input ends inside an unclosed `[` (opened at 1:5)
  |
1 | a = [
  |     - opened here
2 |   1
  |    ^
  = hint: add `]` here, where the indentation says that the `[` on line 1 ends",
    );
}

#[test]
fn clojure_code() {
    assert_report(
        error_of::<Value>(Edn, "{:f #(inc %)}"),
        "
1:5: f: an anonymous function is Clojure code, not edn
  |
1 | {:f #(inc %)}
  |     ^^
  = hint: edn holds only data: write the value itself, or put the code in a string",
    );
}

#[test]
fn carets_are_right_under_wide_characters_and_tabs() {
    assert_report(
        error_of::<(String, u8)>(Json, "[\"東京\",\t\"é\"]"),
        r#"
1:8: [1]: invalid type: string "é", expected u8
  |
1 | ["東京",    "é"]
  |             ^^^"#,
    );
}

#[test]
fn a_long_line_is_cut_around_the_fault() {
    let text = format!("[{0}true{0}]", " 1 ".repeat(500));
    let report = format!("{:#}", error_of::<Vec<u8>>(Edn, &text));
    let [first, _, line, carets] = report.lines().collect::<Vec<_>>()[..] else {
        panic!("{report}")
    };
    assert!(
        first.starts_with("1:1502: [500]: ")
            && line.starts_with("1 | …")
            && line.ends_with('…')
            && line.len() < 130
    );
    assert_eq!(line.chars().position(|c| c == 't'), carets.chars().position(|c| c == '^'));
}

#[test]
fn control_characters_never_reach_the_terminal() {
    assert_report(
        error_of::<BTreeMap<String, u8>>(Jevko, "\u{1B}[\u{7}\u{202E}]"),
        r#"
1:3: "\u001b": invalid type: string "\u{7}\u{202e}", expected u8
  |
1 | \u{1b}[\u{7}\u{202e}]
  |        ^^^^^^^^^^^^^"#,
    );
}
