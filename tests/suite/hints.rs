//! Other formats' syntax, and text that is easily misread. Each hint is followed, and must fix its text.

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Format, ReadOptions, Value};
use serde::de::DeserializeOwned;

use crate::error_of;
use crate::errors::assert_report;

/// A text, words of its report, and what following those replaces by what.
type Case = (Format, &'static str, &'static str, &'static str, &'static str);

#[track_caller]
fn assert_fixed<T: DeserializeOwned>(cases: &[Case]) {
    for &(format, text, words, old, new) in cases {
        let error = error_of::<T>(format, text);
        let said = format!("{}; {}", error.message(), error.hint().unwrap_or_default());
        assert!(said.contains(words), "for {text:?}, {words:?} is not in\n{error:#}");
        assert!(ReadOptions::new().check(format, text).len() <= 1, "{text:?}");
        let fixed = text.replace(old, new);
        assert!(ReadOptions::new().from_str::<T>(format, &fixed).is_ok(), "{fixed:?}");
    }
}

#[test]
fn comments() {
    assert_fixed::<Value>(&[
        (Edn, "{:a 1\n # a note\n :b 2}", "a comment starts with `;`", "#", ";"),
        (Edn, "{:a 1 // a note\n :b 2}", "a comment starts with `;`", "//", ";"),
        (Djon, "{\n  # a note\n  a = 1\n}", "a comment starts with `//`", "#", "//"),
        (Djon, "{\n  a = 1 # note\n  b = 2\n}", "a comment starts with `//`", "#", "//"),
        (Djon, "# a note\n{ a = 1 }", "a comment starts with `//`", "#", "//"),
        (Jigson, "; a note\na = 1", "a comment starts with `#`", ";", "#"),
        (Json, "{\n  // a note\n  \"a\": 1\n}", "has no comments: delete it", "// a note", ""),
        (Json, "[1, # one\n 2]", "has no comments: delete it", "# one", ""),
        (Json, "[1, /* one */ 2]", "has no comments: delete it", "/* one */", ""),
    ]);
}

#[test]
fn keys_and_signs() {
    assert_fixed::<Value>(&[
        (Edn, "{\"a\": 1}", "nothing but space", ":", ""),
        (Edn, "{:a = 1}", "nothing but space", "=", ""),
        (Edn, ":a 1\n:b 2", "between `{` and `}`", ":a 1\n:b 2", "{:a 1 :b 2}"),
        (Edn, "port: 80\nhost: x", "as in `{:port 80}`", "port: 80\nhost: x", "{:port 80 :host x}"),
        (Edn, "{:a 1}\n{:b 2}", "as a stream", "\n{:b 2}", ""),
        (Djon, "a = 1\nb = 2", "between `{` and `}`", "a = 1\nb = 2", "{a = 1\nb = 2}"),
        (Djon, "{\n  my key = 1\n}", "`\"my key\"`", "my key", "\"my key\""),
        (Jigson, "my key = 1", "`\"my key\"`", "my key", "\"my key\""),
        (Json, "{a: 1}", "`\"a\"`", "a", "\"a\""),
        (Json, "{\"a\" = 1}", "write `:`", "=", ":"),
        (Json, "[1, 2,]", "remove it", ",]", "]"),
        (Json, "[\n  1\n  2\n]", "a comma is missing", "1", "1,"),
        (Djed, "a [1]\nport: 80", "`port [80]`", "port: 80", "port [80]"),
        (Jevko, "a [1]\nport = 80", "`port [80]`", "port = 80", "port [80]"),
    ]);
}

#[test]
fn words_and_text_without_quotes() {
    assert_fixed::<Value>(&[
        (Jigson, "debug = no", "write `false`", "no", "false"),
        (Jigson, "a = None", "write `null`", "None", "null"),
        (Json, "[True]", "write `true`", "True", "true"),
        (Json, "[nil]", "write `null`", "nil", "null"),
        (Edn, "{:host 10.0.0.1}", "`\"10.0.0.1\"`", "10.0.0.1", "\"10.0.0.1\""),
        (Edn, "{:root /var/www}", "`\"/var/www\"`", "/var/www", "\"/var/www\""),
        (Edn, "{:name My Shop\n :port 80}", "`\"My Shop\"`", "My Shop", "\"My Shop\""),
        (Edn, "{:name 'My Shop'}", "`\"My Shop\"`", "'", "\""),
        (Jigson, "root = /var/www", "`\"/var/www\"`", "/var/www", "\"/var/www\""),
        (
            Jigson,
            "url = http://a.b/c # ours",
            "`\"http://a.b/c\"`",
            "http://a.b/c",
            "\"http://a.b/c\"",
        ),
        (Jigson, "dir = C:\\www", "`\"C:\\\\www\"`", "C:\\www", "\"C:\\\\www\""),
        (Jigson, "day = 2015-10-20", "`\"2015-10-20\"`", "2015-10-20", "\"2015-10-20\""),
        (Jigson, "a = 'x y'", "`\"x y\"`", "'", "\""),
        (Jigson, "a = 1+2", "a space on each side", "+", " + "),
        (Djon, "{\n  at = 12:30\n}", "`\"12:30\"`", "12:30", "\"12:30\""),
        (Djon, "{\n  a = 3 pears\n}", "`\"3 pears\"`", "3 pears", "\"3 pears\""),
        (Json, "{\"a\": 10.0.0.1}", "`\"10.0.0.1\"`", "10.0.0.1", "\"10.0.0.1\""),
    ]);
}

#[test]
fn what_the_type_wants_in_another_spelling() {
    assert_fixed::<Vec<bool>>(&[
        (Edn, "[yes]", "write `true`", "yes", "true"),
        (Djed, "[Off]", "write `false`", "Off", "false"),
        (Djon, "[\n no\n]", "write `false`", "no", "false"),
        (Jevko, "[True]", "write `true`", "True", "true"),
    ]);
    assert_fixed::<Vec<Option<u8>>>(&[
        (Edn, "[None]", "write `nil`", "None", "nil"),
        (Djed, "[None]", "write `null`", "None", "null"),
        (Jevko, "[null]", "leave the brackets empty", "null", ""),
    ]);
    assert_fixed::<Vec<String>>(&[(Jigson, "[1.10]", "`\"1.10\"`", "1.10", "\"1.10\"")]);
    assert_fixed::<std::collections::BTreeMap<String, u8>>(&[
        (Djed, "port: 80", "`port [80]`", ": 80", " [80]"),
        (Djon, "port = 80", "`{ port = 80 }`", "port = 80", "{ port = 80 }"),
    ]);
}

#[test]
fn no_hint_is_given_that_would_not_fix_it() {
    assert_eq!(error_of::<Vec<u8>>(Edn, "[None]").hint(), None);
    assert_eq!(error_of::<Vec<u8>>(Edn, "[yes]").hint(), None);
    assert_eq!(error_of::<Value>(Json, "{\"a\" yes no}").hint(), None);
}

#[test]
fn merge_conflicts() {
    let text = "a = 1\n<<<<<<< HEAD\nb = 2\n=======\nb = 3\n>>>>>>> topic\n";
    assert_report(
        error_of::<Value>(Jigson, text),
        "
2:1: this is the marker of a merge conflict
  |
2 | <<<<<<< HEAD
  | ^^^^^^^^^^^^
  = hint: keep one side of the conflict, and delete the other and the markers",
    );
    for (format, open, [ours, theirs], close) in [
        (Edn, "{:a 1", [":b 2", ":b 3"], "}"),
        (Json, "{\"a\": 1,", ["\"b\": 2", "\"b\": 3"], "}"),
        (Djon, "{a = 1", ["b = 2", "b = 3"], "}"),
        (Djed, "a [1]", ["b [2]", "b [3]"], "c [4]"),
        (Djed, "a [1]", ["b [2]", "c [3]"], ""),
    ] {
        let text =
            format!("{open}\n<<<<<<< HEAD\n{ours}\n=======\n{theirs}\n>>>>>>> topic\n{close}");
        let errors = ReadOptions::new().check(format, &text);
        assert!(
            matches!(&errors[..], [only] if only.line() == Some(2) && only.message().contains("conflict")),
            "{errors:#?}"
        );
        assert!(ReadOptions::new().check(format, format!("{open}\n{ours}\n{close}")).is_empty());
    }
}

#[test]
fn misreads_are_named() {
    assert_report(
        error_of::<Value>(Edn, "{:title “My Shop”}"),
        "
1:9: U+201C typographic quote is read as part of a name (reading stopped at 1:18)
  |
1 | {:title “My Shop”}
  |         ^
1 | {:title “My Shop”}
  |                  - reading stopped here
  = hint: put text between plain double quotes, `\"`",
    );
    assert_fixed::<Value>(&[
        (Edn, "{:a\u{A0}1}", "U+00A0 no-break space", "\u{A0}", " "),
        (Edn, "[1\u{202F}000]", "U+202F no-break space", "\u{202F}", " "),
        (Djed, "a [1]\n\0", "U+0000 control character", "\0", ""),
        (Djed, "a [1]\n\u{A0}\n", "U+00A0 no-break space", "\u{A0}", " "),
        (Edn, "[1]\n\u{1A}", "U+001A control character", "\u{1A}", ""),
        (Json, "{“a”: 1}", "U+201C typographic quote", "“a”", "\"a\""),
        (Jigson, "a =\u{A0}1", "U+00A0 no-break space", "\u{A0}", " "),
        (Djed, "notes\r;old [1]\rb [2]\r", "carriage return", "\r", "\n"),
        (Djed, "a [note\rtext]", "carriage return", "\r", "\n"),
        (Djed, "note\r`text`", "carriage return", "\r", "\n"),
        (Jigson, "a = \"\"\"text\"\"\"\nb = 2", "triple quotes make a comment", "\"\"\"", "\""),
        (Jigson, "a = \"\"\"two\nlines\"\"\"", "triple quotes make a comment", "\"\"\"", "\""),
        (Djed, "k [`a `b`\n[c] d`]", "'`…`'", "`a `b`\n[c] d`", "'`a `b`\n[c] d`'"),
        (Djed, "k [`see [`x`] here`]", "'`…`'", "`see [`x`] here`", "'`see [`x`] here`'"),
    ]);
    assert!(error_of::<Vec<String>>(Djed, "[note\rtext]").message().contains("carriage return"));
}

#[test]
fn the_same_characters_are_fine_in_strings_and_comments() {
    crate::assert_reads(
        Edn,
        &[("[\"“x”\u{A0}\" ; “so”\n \\“ größe →]", "[\"“x”\u{A0}\" \\“ größe →]")],
    );
    crate::assert_reads(Djed, &[("one\rtwo\na [`x\ry`]\r\n", "{\"a\" \"x\\ry\"}")]);
}

#[test]
fn an_error_at_a_name_with_a_lookalike_character_names_it() {
    #[derive(serde::Deserialize)]
    #[serde(deny_unknown_fields)]
    #[expect(dead_code)]
    struct Config {
        title: Option<String>,
        port: Option<i32>,
        labels: Option<std::collections::BTreeMap<String, u8>>,
    }
    assert_fixed::<Config>(&[
        (Edn, "{:title “Shop”}", "U+201C", "“Shop”", "\"Shop\""),
        (Edn, "{:title “My Big Shop”}", "U+201C", "“My Big Shop”", "\"My Big Shop\""),
        (Edn, "{:labels {«a» 1}}", "U+00AB", "«a»", "\"a\""),
        (Edn, "{:port −1}", "U+2212 minus sign", "−", "-"),
        (Edn, "{:port\u{200B} 1}", "U+200B zero-width space", "\u{200B}", ""),
        (Edn, "{\u{A0}:port 1}", "U+00A0 no-break space", "\u{A0}", " "),
    ]);
    let symbols: std::collections::BTreeMap<notations::edn::Symbol, notations::edn::Symbol> =
        notations::edn::from_str("{«a» “b”}").unwrap();
    assert_eq!(notations::edn::to_string(&symbols).unwrap(), "{«a» “b”}");
}

#[test]
fn a_comment_in_json_suggests_djon_only_if_djon_reads_it() {
    for text in
        ["{\n  // a note\n  \"a\": 1\n}", "/* two\nlines */ [1]", "[1] // end", "[1, # one\n 2]"]
    {
        let is_suggested = error_of::<Value>(Json, text).hint().unwrap().contains("--from djon");
        assert_eq!(is_suggested, !text.contains('#'), "{text}");
        assert!(!is_suggested || ReadOptions::new().check(Djon, text).is_empty());
    }
}

#[test]
fn a_trailing_comma_is_never_a_missing_bracket() {
    for text in ["{\n  \"a\": 1,\n  \"b\": [1, 2,],\n}\n", "[\n  [1,],\n  {\"a\": 2,},\n  3\n]"] {
        let errors = ReadOptions::new().check(Json, text);
        let said = Vec::from_iter(errors.iter().map(|error| (error.message(), error.hint())));
        assert_eq!(said, [("JSON allows no trailing comma", Some("remove it")); 2]);
    }
}
