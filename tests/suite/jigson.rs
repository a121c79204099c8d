use std::collections::BTreeMap;

use notations::Format::Jigson;
use notations::{ErrorKind, ReadOptions, Style, Value, WriteOptions, jigson, value};
use serde::Deserialize;

use crate::{assert_reads, assert_rejects, error_of};

#[test]
fn the_syntax_is_read() {
    assert_reads(
        Jigson,
        &[
            ("", "{}"),
            (
                "a = 1; b : (TRUE null), c\n\"x\ny\\U0001F600\"",
                "{\"a\" 1 \"b\" [true nil] \"c\" \"x\\ny😀\"}",
            ),
            ("# a\n// b\n-- c\n/* d */ \"\"\" e \"\"\" {- f -} %{ g }% h 1", r#"{"h" 1}"#),
            ("a.x 1 b 2 a.\"y z\".w 3", r#"{"a" {"x" 1 "y z" {"w" 3}} "b" 2}"#),
            ("[alpha {x 1} 2]", r#"[{"alpha" {"x" 1}} 2]"#),
            ("[2 + 3 * 4, (2 + 3) * 4, 7 / 2, 1 -2, (1)]", "[14 20 3.5 1 -2 [1]]"),
        ],
    );
    assert_eq!(jigson::from_str::<u16>("1e3").unwrap(), 1000);
    assert!(ReadOptions::new().strict(true).from_str::<u8>(Jigson, "1 + 1").is_err());
}

#[test]
fn a_reference_sees_its_path_as_it_stands_or_else_as_it_ends() {
    let cases = [
        ("a 1 r @a a 2", "1"),
        ("r @a a 1 a 2", "2"),
        ("r [1] r [<@r 2]", "[1 2]"),
        ("r {x 1} r {y @r.x}", r#"{"y" 1}"#),
        ("a.x 1 r @a a.y 2", r#"{"x" 1}"#),
        ("a {x 1} r @a r.y 2", r#"{"x" 1 "y" 2}"#),
        ("r {x 1} r.dev {@r}", r#"{"x" 1 "dev" {"x" 1}}"#),
        ("a {x 1 y 1} r {y 2, @a, x 3}", r#"{"y" 1 "x" 3}"#),
        ("o {p 1} k \"o\" n \"p\" r [@@k @o.@n <@o]", r#"[{"p" 1} 1 1]"#),
        ("k @m m \"r\" @k 1 @k 2", "2"),
        ("@a\n@b\nb {a {r 5}}", "5"),
        ("@r, @c, c.r.r 1", r#"{"r" 1}"#),
        ("a {r 1} @c\n@b\nb {c {r 2}} c {r 3}", "3"),
        ("@c\nc {r 1} @b\nb {c {r 2}}", "2"),
    ];
    for (text, expected) in cases {
        assert_eq!(
            jigson::from_str::<Value>(text).unwrap()["r"].to_string(),
            expected,
            "for {text:?}"
        );
    }
}

#[test]
fn a_wide_object_finds_its_early_names_between_new_ones() {
    let text: String = (1..99).map(|i| format!("k{i}.n {i} k{}.next @k{i}.n\n", i / 2)).collect();
    let value: Value = jigson::from_str(&text).unwrap();
    assert_eq!(value.as_map().unwrap().len(), 99);
    for i in 1..49 {
        assert_eq!(value[&*format!("k{i}")], value!({"n": (i), "next": (2 * i + 1)}));
    }
}

#[test]
fn faults_are_named() {
    assert_rejects(
        Jigson,
        &[
            ("server {port 1} a @server.prot", "did you mean `port`?"),
            ("a @b b @c c @a", "the cycle `b` → `c` → `a` → `b`"),
            ("a {@b, x 1} b {@a}", "cycle"),
            ("a {b {c @a}}", "cycle"),
            ("a @b b @c c {x @a}", "`a` → `b` → `c` → `a`"),
            ("a.\"\"\"c\"\"\" 1", "triple quotes make a comment"),
            ("a 1/**/+ 2", "a space on each side"),
            ("a 1 a.x 2", "not an object"),
            ("a [1] b {@a}", "only an object can be merged"),
            ("a 1 b [<@a]", "can be spliced"),
            ("a 1 @a 2", "must give a string"),
            ("a (1 + 2)", "a number or an array"),
            ("a 1 / 0", "not a finite number"),
            ("n 1 a @n + 1", "cannot be an operand"),
            ("a 10px", "invalid number"),
            ("a word", "double quotes"),
            ("!include \"a.jig\"", "include"),
        ],
    );
}

#[test]
fn a_referenced_string_is_borrowed_and_its_error_names_both_places() {
    let map: BTreeMap<&str, &str> = jigson::from_str("b @a a \"text\"").unwrap();
    assert_eq!(map["a"].as_ptr(), map["b"].as_ptr());
    #[derive(Deserialize, Debug)]
    struct Config {
        #[expect(dead_code)]
        port: u16,
    }
    let error = error_of::<Config>(Jigson, "usual = \"80\"\nport = @usual");
    assert_eq!(
        error.to_string(),
        "1:9: port: invalid type: string \"80\", expected u16 (referenced at 2:8)"
    );
}

#[test]
fn a_document_that_doubles_sixty_times_is_rejected() {
    for step in ["[@a @a]", "[<@a <@a]", "{x @a y @a}"] {
        let error = error_of::<Value>(
            Jigson,
            &format!("a [\"{}\"] {}", "x".repeat(99), format!("a {step} ").repeat(60)),
        );
        assert!(
            error.kind() == ErrorKind::Limit && error.message().contains("expansion limit"),
            "{error}"
        );
    }
}

#[test]
fn each_style_has_its_layout() {
    let value = value!({"n": [1, -2], "o": {"a": [1, 2], "b c": {"d": true}}, "l": [{"p": {"q": 1}, "r": 2}, []]});
    let styles = [
        (
            Style::Slip,
            "n = [ 1, -2 ]\no = {\n\ta = [ 1 2 ]\n\t\"b c\" = {\n\t\td = true\n\t}\n}\nl = [\n\t{\n\t\tp = {\n\t\t\tq = 1\n\t\t}\n\t\tr = 2\n\t}\n\t[]\n]\n",
        ),
        (
            Style::Light,
            "n = [ 1, -2 ]\no = { a [ 1 2 ] \"b c\" { d true } }\nl = [\n\t{ p { q 1 } r 2 }\n\t[] ]\n",
        ),
        (
            Style::Treble,
            "n = [ 1, -2 ]\no = { a [ 1, 2 ], \"b c\" { d true } }\nl = [\n\t{ p { q 1 }, r 2 },\n\t[]\n]\n",
        ),
        (
            Style::Single,
            "n : [ 1, -2 ]\no.a : [ 1, 2 ]\no.\"b c\".d : true\nl : [ { p.q : 1, r : 2 }, [] ]\n",
        ),
    ];
    for (style, text) in styles {
        assert_eq!(
            WriteOptions::new().pretty(true).style(style).to_string(Jigson, &value).unwrap(),
            text
        );
    }
    assert_eq!(jigson::to_string(&f64::NAN).unwrap_err().kind(), ErrorKind::Unsupported);
}

#[test]
fn splices_past_a_million_members_are_measured_and_then_copied() {
    let text = |lines: usize| {
        (0..lines).fold("l [0]\n".to_owned(), |text, index| text + &format!("l [<@l {index}]\n"))
    };
    let options = notations::ReadOptions::new().max_expansion(20 << 20);
    let read = |lines| {
        options.from_str::<std::collections::BTreeMap<String, Vec<u16>>>(
            notations::Format::Jigson,
            &text(lines),
        )
    };
    assert!(read(1600).unwrap()["l"][1..].iter().copied().eq(0..1600));
    assert_eq!(read(5000).unwrap_err().kind(), notations::ErrorKind::Limit);
}
