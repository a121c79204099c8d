use std::collections::BTreeMap;

use notations::Format::Djed;
use notations::{Value, djed, json, value};
use serde::Deserialize;

use crate::{assert_reads, assert_rejects, error_of};

#[test]
fn the_syntax_is_read() {
    assert_reads(
        Djed,
        &[
            ("", r#""""#),
            (
                "a remark\nfull name [ Ada ] and another\nb [\n why\n 2\n]",
                r#"{"full name" "Ada" "b" 2}"#,
            ),
            ("[true][null][seq][map][`true`][]", r#"[true nil [] {} "true" ""]"#),
            (
                "[+1][.5][0x10][0b11][007][-0x1][-Infinity][-0]",
                r#"[1 0.5 16 3 "007" "-0x1" ##-Inf -0.0]"#,
            ),
            ("` k` ['`a`]`'] t`b`t [==`c`==\n]", r#"{" k" "a`]" "b" "c"}"#),
            (";a [1] ;[$b [x] [y]] c [;d [2] map]", r#"{"c" {}}"#),
            ("a [[json]`{\"b\": 1, \"b\": [2]}`] c [[json]]", r#"{"a" {"b" [2]} "c" ["json"]}"#),
        ],
    );
}

#[test]
fn common_typos_get_a_hint() {
    assert_rejects(
        Djed,
        &[
            ("a [1]\nthe end\n", "write `;[remark]`"),
            ("run `make` first\na [1]", "a comment that has one goes in an ignored entry"),
            ("a [1]\nb\n[2]", "same line as its `[`"),
            ("a [1] a [2]", "duplicate key `a`"),
            ("$ref [1]", "reserved"),
            ("[1]`x`", "quoted text cannot follow entries"),
            ("a [1", "opened at 1:3"),
            ("a [1]]", "no `[` before it"),
        ],
    );
    let error = error_of::<BTreeMap<String, u8>>(Djed, "port\n[80]");
    assert_eq!(error.hint(), Some("a key must be on the same line as its `[`"));
}

#[test]
fn a_line_means_what_the_type_asks() {
    #[derive(Deserialize, PartialEq, Debug)]
    struct Row<'a> {
        zip: &'a str,
        code: u8,
        tags: Vec<u8>,
        word: Option<&'a str>,
        none: Option<u8>,
    }
    let row: Row<'_> =
        djed::from_str("zip [01234] code [007] tags [;[1]] word [`null`] none [[json]`null`]")
            .unwrap();
    assert_eq!(row, Row { zip: "01234", code: 7, tags: vec![], word: Some("null"), none: None });
    assert!(djed::from_str::<u8>("`7`").is_err());
}

#[test]
fn a_literal_is_read_in_place() {
    let text = "a [1]\nb [[json]`{\n  \"c\": [\"d\", 5]}`]";
    #[derive(Deserialize, Debug)]
    struct Outer<T> {
        b: BTreeMap<String, T>,
    }
    assert_eq!(djed::from_str::<Outer<(&str, u8)>>(text).unwrap().b["c"], ("d", 5));
    assert_eq!(
        error_of::<Outer<Vec<&str>>>(Djed, text).to_string(),
        "3:14: b.c[1]: invalid type: integer `5`, expected a borrowed string"
    );
}

#[test]
fn text_takes_the_lightest_safe_spelling() {
    let cases = [
        ("two words", "two words"),
        ("1e999", "`1e999`"),
        ("007", "`007`"),
        (";a", "`;a`"),
        ("a\nb", "`a\nb`"),
        ("a` \n]", "'`a` \n]`'"),
        ("`]`'[", "''``]`'[`''"),
        ("a\r", "[json]`\"a\\r\"`"),
    ];
    for (text, spelling) in cases {
        assert_eq!(djed::to_string(text).unwrap(), spelling);
    }
    let value = value!({"1": [[], {}], "": {"a": null}});
    assert_eq!(
        djed::to_string_pretty(&value).unwrap(),
        "1 [\n  [seq]\n  [map]\n]\n`` [\n  a [null]\n]\n"
    );
}

#[test]
fn infinity_and_nan_become_null_in_json() {
    assert_eq!(
        json::to_string(&djed::from_str::<Value>("[NaN][Infinity][1]").unwrap()).unwrap(),
        "[null,null,1]"
    );
}

#[test]
fn a_lone_carriage_return_is_content_unless_they_outnumber_line_feeds() {
    assert_reads(
        Djed,
        &[("a [x\ry]\nb [2]\n", r#"{"a" "x\ry" "b" 2}"#), ("a\rb [1]\r\n", r#"{"a\rb" 1}"#)],
    );
    let mostly_returns = ["a\rb [1]", "a [1]\n;x [1]\r;y\rb [2]", "a [1]\rnote\rb [2]\n"];
    assert_rejects(Djed, &mostly_returns.map(|text| (text, "carriage return")));

    let items =
        |text: &[u8]| Vec::from_iter(notations::djed::stream::<_, String>(text).map(Result::ok));
    assert_eq!(items(b"[a]\n[x\ry]\n"), [Some("a".into()), Some("x\ry".into())]);
    assert_eq!(items(b"[a]\r[x\ry]\r"), [Some("a".into()), None]);
}

#[test]
fn a_skipped_value_may_be_a_number_that_is_out_of_range() {
    let padding = " ".repeat(40);
    for text in ["a [1e400]".into(), "a [ 1e400 ]".into(), format!("a [1e400]{padding}")] {
        assert!(notations::djed::from_str::<serde::de::IgnoredAny>(&text).is_ok(), "{text}");
    }
}

#[test]
fn an_edit_fails_if_the_text_would_seem_to_have_cr_line_endings() {
    let text = "a [x\r\ry]\nb [1]\n";
    let mut document = notations::Document::from_str(Djed, text).unwrap();
    let error = document.remove("b").unwrap_err();
    assert!(error.message().contains("carriage return"), "{error}");
    assert_eq!(document.to_string(), text);
}
