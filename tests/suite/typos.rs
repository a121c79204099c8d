//! An error points at the typo that caused it, and a file with one typo gets one error.

use notations::Format::{Djed, Edn, Jevko, Jigson, Json};
use notations::{ErrorKind, Format, ReadOptions, Value, WriteOptions, value};

use crate::error_of;
use crate::errors::assert_report;

fn config(format: Format) -> String {
    let config = value!({
        "name": "shop",
        "database": {"host": "db.internal", "port": 5432, "pool": {"least": 1, "most": 20, "idle-seconds": 300, "name": "the pool of the shop's own database"}},
        "upstreams": [
            {"host": "alpha.internal", "ports": [80, 443], "note": "the first of the two, and the faster"},
            {"host": "beta.internal", "ports": [8080], "note": "the second of the two, and the slower"}
        ],
        "log": {"level": "info", "file": "/var/log/shop.log", "format": "time level target message"},
        "workers": 4
    });
    WriteOptions::new()
        .pretty(true)
        .keys(notations::Keys::Keywords)
        .to_string(format, &config)
        .unwrap()
}

fn lines_of(format: Format, text: &str) -> Vec<usize> {
    ReadOptions::new().check(format, text).iter().map(|error| error.line().unwrap()).collect()
}

#[test]
fn each_closer_and_closing_quote_of_a_config_is_missed_on_its_own_line() {
    for &format in Format::ALL {
        let (text, mut tried) = (config(format), 0);
        let closers = text.match_indices([']', '}']).map(|(at, _)| at);
        let quotes = text.match_indices('"').skip(1).step_by(2).map(|(at, _)| at);
        let left_out =
            closers.clone().chain(quotes).map(|at| (at, [&text[..at], &text[at + 1..]].concat()));
        let doubled = closers.map(|at| (at, [&text[..=at], &text[at..]].concat()));
        for (at, mistyped) in left_out.chain(doubled) {
            // A closer that had a line to itself is missed at the end of the line above.
            let line = 1 + text[..at].matches('\n').count();
            let is_alone = text[..at].ends_with([' ', '\t', '\n']);
            let lines = lines_of(format, &mistyped);
            assert!(
                lines == [line] || is_alone && lines == [line - 1],
                "{lines:?} for {line} in\n{mistyped}"
            );
            tried += 1;
        }
        assert!(tried >= 16, "{format}");
    }
}

#[test]
fn a_closer_after_a_whole_document_is_blamed_itself() {
    let cases = [
        (Format::Edn, "[:x]\n\n]", 3),
        (Format::Json, "{\"a\":{}}\n}", 2),
        (Format::Djed, "a [1]\nb]\nc [2]", 2),
    ];
    for (format, text, line) in cases {
        assert_eq!(super::error_of::<notations::Value>(format, text).line(), Some(line), "{text}");
    }
}

#[test]
fn a_closer_left_out() {
    assert_report(
        error_of::<Value>(Edn, "{:db {:host \"h\"\n      :port 1\n :log :info\n :workers 2}"),
        "
2:14: a `}` is missing (reading stopped at 4:13)
  |
2 |       :port 1
  |              ^
4 |  :workers 2}
  |             - reading stopped here
  = hint: add `}` here, where the indentation says that the `{` on line 1 ends",
    );
    let error = error_of::<Value>(Jevko, "a [1\nb [2]\nc [3]\n");
    assert_eq!((error.line(), error.kind()), (Some(1), ErrorKind::UnexpectedEnd));
}

#[test]
fn syntax_comes_before_a_missing_field() {
    #[derive(serde::Deserialize)]
    #[expect(dead_code)]
    struct Config {
        workers: u8,
    }
    let text = "{:db {:host \"h\"}}\n :workers 2}";
    let report = "
1:17: this `}` is one too many (reading stopped at 2:2)
  |
1 | {:db {:host \"h\"}}
  |                 ^
2 |  :workers 2}
  |  - reading stopped here
  = hint: remove it, and the brackets agree with the indentation";
    assert_report(error_of::<Config>(Edn, text), report);
    assert_report(notations::edn::from_str::<Config>(text).err().unwrap(), report);
    let direct = serde::Deserialize::deserialize(&mut notations::edn::Deserializer::from_str(text));
    assert_report(direct.map(|_: Config| ()).unwrap_err(), report);
    assert_report(notations::Document::from_str(Edn, text).unwrap_err(), report);
    for (format, text) in
        [(Djed, "workers [x] a ["), (Jevko, "workers [x] a ["), (Json, "{\"workers\": \"x\"} ]")]
    {
        assert!(matches!(
            error_of::<Config>(format, text).kind(),
            ErrorKind::Syntax | ErrorKind::UnexpectedEnd
        ));
    }
}

#[test]
fn a_string_that_runs_away() {
    assert_report(
        error_of::<Value>(Jigson, "name = \"shop\nport = 80\nhost = \"alpha\"\n"),
        r#"
1:8: this string is not closed on its line (reading stopped at 3:15)
  |
1 | name = "shop
  |        ^^^^^
3 | host = "alpha"
  |               - reading stopped here
  = hint: add the `"` that closes it"#,
    );
}

#[test]
fn a_value_left_out() {
    assert_report(
        error_of::<Value>(Edn, "{:name \"x\"\n :debug\n :port 80}"),
        "
2:2: this key has no value (reading stopped at 3:10)
  |
2 |  :debug
  |  ^^^^^^
3 |  :port 80}
  |          - reading stopped here
  = hint: give it one, or `nil` for none",
    );
    assert_eq!(error_of::<Value>(Jigson, "a =\nb = 2\n").message(), "this key has no value");
    assert_eq!(lines_of(Json, "{\n  \"a\":\n  \"b\": 2\n}"), [2]);
}

#[test]
fn an_opener_left_out_or_doubled() {
    assert_eq!(lines_of(Json, "{\n  \"a\":\n    1,\n    2,\n    3\n  ],\n  \"b\": 2\n}"), [2]);
    assert_eq!(lines_of(Edn, "{:a {{:x 1}\n :b 2\n :c 3\n :d 4}"), [1]);
}

#[test]
fn without_layout_the_error_stays_where_reading_stopped() {
    for (format, text) in
        [(Edn, "{:a {:b 1 :c 2}"), (Json, r#"{"a":{"b":1}},"c":2}"#), (Djed, "a[b[1]c[2]")]
    {
        let error = error_of::<Value>(format, text);
        assert!(error.hint().is_none() && error.column() > Some(10), "{error:#}");
    }
}

#[test]
fn check_goes_on_after_an_error_up_to_twenty() {
    assert_eq!(lines_of(Edn, "{:a 1x\n :b \"\\q\"\n :c 3\n :c 4}"), [1, 2, 4]);
    assert_eq!(lines_of(Edn, "{:a [1 2\n :b 2\n :c 3x\n :d 4}"), [1, 3]);
    assert_eq!(
        lines_of(Json, "{\n  \"a\": [1,\n    2,\n  \"b\": 1,\n  \"c\": 2,\n  \"d\": None\n}"),
        [3, 6]
    );
    assert_eq!(lines_of(Djed, "a [1]\na [2]\nb [1]\nb [2]\n"), [2, 4]);
    assert_eq!(lines_of(Jevko, "a [`x]\nb [`y]\n"), [1, 2]);
    assert_eq!(lines_of(Edn, &format!("[{}]", "1x\n".repeat(30))), Vec::from_iter(1..=20));
}

#[test]
fn check_gives_no_consequence_and_nothing_of_its_own_repairs() {
    assert_eq!(lines_of(Jigson, "a = 1y\nb = @a.x\n"), [1]);
    assert_eq!(lines_of(Edn, "{:a \"one\n :b \"2 3x\"\n :c \"4 5x\"}"), [1]);
    let errors = ReadOptions::new().check(Edn, "{:a@ {:b 1\n      :c 2x}}");
    assert_eq!(Vec::from_iter(errors.iter().map(|error| error.path())), ["", ""]);
}

#[test]
fn a_program_s_own_error_looks_like_ours() {
    let folder = tempfile::tempdir().unwrap();
    let (path, text) = (folder.path().join("app.jig"), "\u{FEFF}a = 1\nworkers = 0\n");
    std::fs::write(&path, text).unwrap();
    let read: std::collections::BTreeMap<String, notations::Spanned<u8>> =
        notations::from_path(&path).unwrap();
    let error = || read["workers"].error("must be at least 1");
    assert_eq!(format!("{:#}", error()), "2:11: must be at least 1");
    assert_eq!(format!("{:#}", error().with_source("another text")), "2:11: must be at least 1");
    assert_report(
        error().with_source(text),
        "
2:11: must be at least 1
  |
2 | workers = 0
  |           ^",
    );
    assert_eq!(notations::Spanned::from(0).error("no place").to_string(), "no place");
}

fn large_config(format: Format, pretty: bool) -> String {
    let row = |id: u32| value!({"id": id, "note": "a note that is long enough to take a line of its own in edn", "ports": [80, 443]});
    let rows = value!({"rows": (Value::from(Vec::from_iter((0..3000).map(row)))), "last": 1});
    WriteOptions::new()
        .pretty(pretty)
        .keys(notations::Keys::Keywords)
        .to_string(format, &rows)
        .unwrap()
}

#[test]
fn a_missing_closer_far_above_the_end_of_a_large_file_is_found() {
    for &format in Format::ALL {
        let text = large_config(format, true);
        for from in [0, text.len() / 3, text.len() - 400] {
            let ports = from + text[from..].find("443").unwrap() + "443]".len();
            let at = ports + text[ports..].find([']', '}']).unwrap();
            let line = 1 + text[..at].matches('\n').count();
            let error = error_of::<Value>(format, &[&text[..at], &text[at + 1..]].concat());
            assert!(
                error.line() == Some(line) || error.line() == Some(line - 1),
                "{format} {line}: {error:#}"
            );
        }
    }
}

#[test]
fn a_large_file_gets_the_hints_and_the_lines_of_a_small_one() {
    let text = large_config(Json, false).replace(":2000,", ":None,").replace(":2500,", ":True,");
    let errors = ReadOptions::new().check(Json, &text);
    let said = Vec::from_iter(errors.iter().map(|error| (error.path(), error.hint().unwrap())));
    assert_eq!(said, [("rows[2000].id", "write `null`"), ("rows[2500].id", "write `true`")]);

    let text = format!(
        "{{:rows [{}]\n :db {{:port 1\n      :user 2\n :log 3\n :last 4}}",
        "\n        1".repeat(20_000)
    );
    let error = error_of::<Value>(Edn, &text);
    assert!(
        error.line() == Some(20_003) && error.hint().unwrap().contains("line 20002"),
        "{error:#}"
    );
}

#[test]
fn without_diagnosis_every_way_of_reading_stops_where_parsing_did() {
    let (options, text) = (ReadOptions::new().diagnose(false), "{:db {:port 1\n :log 2\n :x 3}");
    let mut errors = options.check(Edn, text);
    errors.push(options.from_str::<Value>(Edn, text).unwrap_err());
    errors.push(notations::Document::with_options(Edn, text, &options).unwrap_err());
    errors.push(notations::jevko::Tree::parse_with("a [1\nb [2]\nc [3]", &options).unwrap_err());
    assert_eq!(
        Vec::from_iter(errors.iter().map(|it| (it.line(), it.hint()))),
        [(Some(3), None); 4]
    );
    assert_eq!(options.check(Edn, "[1x 2x]").len(), 1);
}

#[test]
fn an_unclosed_string_in_a_large_text_is_not_blamed_on_a_later_line() {
    let record = |id| {
        format!(
            "{{:id {id}\n  :name \"user {id}\"\n  :tags [\"a\" \"b\"]\n  :addr {{:city \"xxx\"\n         :street \"yyy\"}}}}"
        )
    };
    for count in [1000, 1001, 1002, 1003, 2000, 3000] {
        let mut records = Vec::from_iter((0..count).map(record));
        records[500] =
            "{:id 1\n  :mark \"open\n  :in {:p \"qqq\"\n       :r \"sss\"}\n  :z 2}".into();
        let text = format!("{{:items\n[{}]\n :end 1}}\n", records.join("\n "));
        assert_eq!(lines_of(Edn, &text), [2503], "{count}");
    }
}

#[test]
fn a_hint_does_not_quote_brackets_away() {
    let errors = ReadOptions::new().check(Djed, "items[[s[`a `]][id[1][s[`b `]]]");
    assert!(errors.len() == 1 && !format!("{:#}", errors[0]).contains("fence"), "{errors:?}");

    for count in [4, 12] {
        let mut items = vec![format!("{{:s \"{}\"}}", "lorem ipsum ".repeat(800)); count];
        items[count / 2] = "{:in {:p \"q\"}} :z 2}".into();
        let errors = ReadOptions::new().check(Edn, format!("{{:items [{}]}}", items.join(" ")));
        let hint = errors[0].hint().unwrap_or_default();
        assert!(errors.len() == 1 && !hint.contains("quotes"), "{errors:?}");
    }
}

#[test]
fn a_missing_bracket_is_found_in_a_large_jevko() {
    let mut records = vec!["[\n  id [1]\n  addr [\n    city [Paris]\n  ]\n]\n"; 8000];
    records[7000] = "[\n  id [1]\n  addr [\n    city [Paris\n  ]\n]\n";
    assert_eq!(lines_of(Jevko, &records.concat()), [42_004]);
}

#[test]
fn a_djed_item_behind_a_foreign_comment_marker_gets_a_hint() {
    for (text, line) in [("ports [\n [80]\n # [81]\n]", 3), ("ports [\n //[80]\n [81]\n]", 2)] {
        let error = error_of::<Value>(Djed, text);
        assert_eq!(error.line(), Some(line), "{error:#}");
        assert!(error.hint().is_some_and(|hint| hint.contains("`;`")), "{error:#}");
    }
}
