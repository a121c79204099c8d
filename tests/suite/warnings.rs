//! What is valid, and very likely not meant.

#![expect(dead_code, reason = "these types are only read")]

use std::collections::BTreeMap;
use std::sync::mpsc;

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::WarningKind::*;
use notations::{Document, Format, ReadOptions, Value, Warning, WarningKind, WriteOptions, value};
use serde::Deserialize;
use serde::de::DeserializeOwned;

pub fn warnings_of<T>(options: ReadOptions, read: impl FnOnce(&ReadOptions) -> T) -> Vec<Warning> {
    let (sender, warnings) = mpsc::channel();
    read(&options.on_warning(move |warning| sender.send(warning.clone()).unwrap()));
    warnings.try_iter().collect()
}

fn read<T: DeserializeOwned>(format: Format, text: &str) -> Vec<Warning> {
    warnings_of(ReadOptions::new(), |options| {
        options.from_str::<T>(format, text).map(drop).unwrap()
    })
}

fn places(warnings: &[Warning]) -> Vec<(WarningKind, usize, &str)> {
    warnings
        .iter()
        .map(|warning| (warning.kind(), warning.line().unwrap(), warning.path()))
        .collect()
}

#[derive(Deserialize, Default)]
#[serde(default)]
struct Config {
    timeout: u32,
    #[serde(alias = "pools")]
    workers: Vec<Worker>,
}

#[derive(Deserialize)]
enum Worker {
    Fixed { count: Option<u8> },
}

#[test]
fn an_unknown_key_in_every_format() {
    let config = value!({"timout": 5, "pools": [{"Fixed": {"size": {"inner": 1}}}]});
    for &format in Format::ALL {
        let text = WriteOptions::new().to_string(format, &config).unwrap();
        let expected = [(UnknownKey, 1, "timout"), (UnknownKey, 1, "pools[0].Fixed.size")];
        assert_eq!(places(&read::<Config>(format, &text)), expected, "{format}");
    }
    let warnings = read::<Config>(Edn, "{:timout 5\n [1] 2}");
    assert_eq!(
        format!("\n{:#}\n{:?}", warnings[0], warnings[1]),
        "
1:2: timout: unknown key `timout` is ignored; did you mean `timeout`?
  |
1 | {:timout 5
  |  ^^^^^^^
  = hint: write `timeout`
2:2: [[1]]: unknown key `[1]` is ignored
  |
2 |  [1] 2}
  |  ^^^
  = hint: the keys here are `timeout`, `pools`, `workers`"
    );
}

#[test]
fn a_key_that_is_used_or_rejected_is_not_unknown() {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {}
    assert!(read::<BTreeMap<String, serde::de::IgnoredAny>>(Edn, "{:a 1}").is_empty());
    assert!(
        warnings_of(ReadOptions::new(), |options| options.from_str::<Strict>(Edn, "{:a 1}"))
            .is_empty()
    );
}

#[test]
fn each_is_given_once_though_the_text_is_read_twice() {
    let repeated = read::<Config>(Djon, "{\n x = 1\n timeout = 1\n timeout = 2\n}");
    assert_eq!(places(&repeated), [(UnknownKey, 2, "x"), (RepeatedKey, 4, "timeout")]);
    let shared = read::<BTreeMap<String, Config>>(Jigson, "a { x = 1 }\nb = @a\nc = @a");
    assert_eq!(places(&shared), [(UnknownKey, 1, "a.x")]);
}

#[test]
fn every_way_of_reading_warns() {
    let text = "{:timout 5\n :x null}";
    let all = [(UnknownKey, 1, "timout"), (UnknownKey, 2, "x"), (ForeignSpelling, 2, "x")];
    let by = |read: &dyn Fn(&ReadOptions)| warnings_of(ReadOptions::new(), read);
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("app.edn");
    std::fs::write(&path, text).unwrap();
    let from_path = by(&|options| drop(options.from_path::<Config>(&path)));
    assert!(places(&from_path) == all && from_path[0].file() == Some(&*path));
    let direct = by(&|options| {
        drop(Config::deserialize(&mut notations::edn::Deserializer::with_options(text, options)))
    });
    assert_eq!(places(&direct), all);
    assert_eq!(places(&by(&|options| drop(options.check(Edn, text)))), all[2..]);
    let edited = by(&|options| {
        let mut document = Document::with_options(Edn, text, options).unwrap();
        document.set("timeout", &1).unwrap();
        document.get::<Config>("").unwrap();
    });
    assert_eq!(
        Vec::from_iter(edited.iter().map(Warning::kind)),
        [ForeignSpelling, UnknownKey, UnknownKey]
    );
    let stream = format!("{{}}\n{text}\n{text}");
    let streamed =
        by(&|options| options.stream::<_, Config>(Edn, stream.as_bytes()).for_each(drop));
    assert!(streamed.iter().map(|warning| warning.line().unwrap()).eq([2, 3, 3, 4, 5, 5]));
    assert_eq!(&stream[streamed[5].span().unwrap()], "null");
    let failed = by(&|options| drop(options.from_str::<Config>(Edn, "{:timout 5 :workers 1}")));
    assert_eq!(places(&failed), all[..1]);
}

#[test]
fn what_the_text_alone_tells() {
    let conflict =
        |ours, theirs| format!("\n<<<<<<< HEAD\n{ours}\n=======\n{theirs}\n>>>>>>> topic\n");
    let cases: &[(Format, &str, WarningKind, usize, &str)] = &[
        (
            Json,
            "{\"a\": 1,\n \"a\": 2}",
            RepeatedKey,
            2,
            "2:2: a: the key `a` is given again, so its earlier value is lost (first given at 1:2)",
        ),
        (Jigson, "a.b = 1\na.b = 2", RepeatedKey, 2, "the key `b`"),
        (Jigson, "a.b = 1\na = 2", RepeatedKey, 2, "the key `a`"),
        (Edn, &format!("[{}]", conflict("1", "2")), ConflictMarker, 2, "merge conflict"),
        (Djon, "[\n<<<<<<< HEAD\n1\n]", ConflictMarker, 2, "merge conflict"),
        (Djed, &(conflict("a [1]", "b [2]") + "c [3]"), ConflictMarker, 2, "merge conflict"),
        (Jevko, &(conflict("a [1]", "b [2]") + "c [3]"), ConflictMarker, 2, "merge conflict"),
        (Jevko, &conflict("a [1]", "b [2]"), ConflictMarker, 2, "merge conflict"),
        (Djed, "a [1]\n>>>>>>> topic\nb [2]", ConflictMarker, 2, "merge conflict"),
        (
            Djon,
            "{\n port =\u{A0}80\n}",
            StrangeCharacter,
            2,
            "U+00A0 no-break space is at the edge of this text",
        ),
        (
            Djed,
            "a\u{200B} [1]",
            StrangeCharacter,
            1,
            "U+200B zero-width space is at the edge of this key",
        ),
        (Jevko, "a [“x”]", StrangeCharacter, 1, "U+201C typographic quote"),
        (Jevko, "a\u{A0}[x]", StrangeCharacter, 1, "U+00A0"),
        (Edn, "{:a None}", ForeignSpelling, 1, "1:5: a: `None` is a symbol, not edn's `nil`"),
        (Edn, "(1 True)", ForeignSpelling, 1, "`true`"),
        (
            Edn,
            "{port: 80}",
            ForeignSpelling,
            1,
            "`port:` has a colon in its name, unlike the keyword `:port`",
        ),
        (
            Djed,
            "motd [Welcome.\nClosed on Sundays.]",
            WrappedText,
            1,
            "1:7: motd: this line is a comment",
        ),
        (Jevko, "# a note\nport [80]", KeySpansLines, 1, "Jevko has no comments"),
        (Djon, "{ a = \"C:\\www\\data\" }", DroppedBackslash, 1, "1:10: a: `\\w` is no escape"),
        (
            Edn,
            "{:aujourd’hui 1}",
            StrangeCharacter,
            1,
            "U+2019 typographic quote is part of this name",
        ),
        (Edn, "[−1]", StrangeCharacter, 1, "U+2212"),
        (Edn, "[#a\u{200B}/b 1]", StrangeCharacter, 1, "U+200B"),
        (Edn, "#:a\u{A0}b{:c 1}", StrangeCharacter, 1, "U+00A0"),
        (Djed, "b [2]\na [x\ry]\n", StrangeCharacter, 2, "carriage return"),
        (Djed, "a\rb [1]\n", StrangeCharacter, 1, "carriage return"),
        (Djed, ";a\rb [1]\nc [2]\n", StrangeCharacter, 1, "carriage return"),
        (Djed, "env [prod]\n# team [old]", ForeignComment, 2, "`#` does not start a comment"),
        (Djed, "env [prod]\n//team [old]", ForeignComment, 2, "`//` does not start a comment"),
        (Djed, "env [prod]\n#team [old]", ForeignComment, 2, "`#`"),
        (Djed, "port [\n  80\n  # 81\n]", ForeignComment, 3, "`#`"),
        (Jevko, "env [prod]\n# team [old]", ForeignComment, 2, "`#`"),
        (Jevko, "// team [old]\nenv [prod]", ForeignComment, 1, "`//`"),
        (Jevko, "env [prod]\n;team [old]", ForeignComment, 2, "`;`"),
        (Djon, "[\n  alpha\n  # beta\n]", ForeignComment, 3, "`#`"),
        (Djon, "{\n  a = 1\n  #port = 80\n}", ForeignComment, 3, "`#`"),
        (Djon, "{\n  name = orders // the name\n}", GreedyString, 2, "comment"),
        (Djon, "{\n  name = orders /* the name */\n}", GreedyString, 2, "comment"),
        (Djon, "{\n  name = orders # the name\n}", GreedyString, 2, "comment"),
        (Djon, "{\n  level = low,\n  port = 80,\n}", GreedyString, 2, "comma"),
        (Djon, "{\n  level = low, port = 80\n}", GreedyString, 2, "comma"),
        (Djon, "{\r\n  motd = `\r\nhello`\r\n}", LeadingLineBreak, 2, "CRLF"),
        (Djon, "`'`\r\nhello`'`", LeadingLineBreak, 1, "CRLF"),
    ];
    for &(format, text, kind, line, words) in cases {
        let warnings = warnings_of(ReadOptions::new(), |options| {
            assert!(options.check(format, text).is_empty())
        });
        let is_right = |only: &Warning| {
            (only.kind(), only.line()) == (kind, Some(line)) && only.to_string().contains(words)
        };
        assert!(matches!(&warnings[..], [only] if is_right(only)), "for {text:?}: {warnings:#?}");
    }
}

#[test]
fn what_is_likely_meant_is_quiet() {
    for (format, text) in [
        (Jigson, "l = [1]\nl = [<@l 2]\na.x = 1\na.y = 2\nb { x 1 }\nb.y = 2"),
        (Edn, "{:a \"null\n<<<<<<< a\n\" :f (defn null [] None) :null nil}"),
        (
            Djed,
            "port [\n  the usual one\n  80\n]\na [in seconds\n 5]\nb [`“x”`]\nc [a\u{A0}b]\nTitle\n=======\nd [1]",
        ),
        (Djon, "{ a = \"\u{A0}\\n\\u0041\\\\w\\/\" b = `\\w` }"),
        (Jevko, "p [some b [bold]\nand i [more] text]"),
        (
            Djon,
            "{\n url = http://example.com/a\n colour = #ff0000\n text = one, two\n glob = a /*.rs\n}",
        ),
        (Djon, "[\n red\n #ff0000\n \"# beta\"\n `\nraw`\n]"),
        (Djed, "#general [1]\n#random [2]"),
        (Djed, "a [# b]\n#1 [c]\n`# d` [e]"),
        (Edn, "[\"“x”\" \\“ #inst \"2020\"] ; “so”"),
    ] {
        let warnings = warnings_of(ReadOptions::new(), |options| {
            assert!(options.check(format, text).is_empty())
        });
        assert!(warnings.is_empty(), "for {text:?}: {warnings:#?}");
    }
}

#[test]
fn a_number_that_is_rounded_in_an_untyped_read() {
    let text = "[1/3\n 1/8 1.10M 7N\n 0.12345678901234567890123M]";
    assert_eq!(
        places(&read::<serde_json::Value>(Edn, text)),
        [(RoundedNumber, 1, "[0]"), (RoundedNumber, 3, "[4]")]
    );
    let long = "[0.25, 0.12345678901234567890123]";
    assert_eq!(places(&read::<serde_json::Value>(Json, long)), [(RoundedNumber, 1, "[1]")]);
    assert!(read::<Value>(Edn, text).is_empty() && read::<Vec<f64>>(Edn, text).is_empty());
}

#[test]
fn written_text_draws_no_warning() {
    let texts =
        ["# beta", "#beta", "// x", "; x", "-- x", "a // b", "a # b", "a /* b */", "a, b = c"];
    let value =
        Value::from(Vec::from(texts.map(|text| value!({text: [text, "plain"], "plain": text}))));
    for format in [Edn, Djed, Djon, Jigson, Json] {
        let text = WriteOptions::new().pretty(true).to_string(format, &value).unwrap();
        assert_eq!(places(&read::<Value>(format, &text)), [], "{text}");
    }
}

#[test]
fn warnings_in_a_large_text_keep_their_paths() {
    let rows = Value::from(Vec::from_iter((0..30_000).map(|id| match id {
        7 | 29_000 => value!({"timout": id}),
        _ => value!({"timeout": id}),
    })));
    for &format in Format::ALL {
        let text = WriteOptions::new()
            .pretty(true)
            .to_string(format, &value!({"rows": (rows.clone())}))
            .unwrap();
        let warnings = read::<BTreeMap<String, Vec<Config>>>(format, &text);
        let paths = Vec::from_iter(warnings.iter().map(Warning::path));
        assert_eq!(paths, ["rows[7].timout", "rows[29000].timout"], "{format}");
    }
    let text = format!("{{\n a = 1\n b = [\n{}  x,\n ]\n a = 2\n}}", "  [1]\n".repeat(50_000));
    let expected = [(GreedyString, 50_004, "b[50000]"), (RepeatedKey, 50_006, "a")];
    assert_eq!(places(&read::<Value>(Djon, &text)), expected);
}

fn checked(format: Format, text: &str) -> Vec<Warning> {
    warnings_of(ReadOptions::new(), |options| {
        assert!(options.check(format, text).is_empty(), "{text:?}")
    })
}

#[test]
fn a_final_warning_says_that_the_rest_of_its_kind_are_left_out() {
    let text = |repeats| format!("{{\n{} b = x,\n}}", " a = 1\n".repeat(repeats + 1));
    for repeats in [1000, 1001, 20_000] {
        let warnings = checked(Djon, &text(repeats));
        let (other, repeated) = warnings.split_last().unwrap();
        assert_eq!(other.kind(), GreedyString);
        let lines = repeated.iter().map(|warning| warning.line().unwrap());
        assert!(lines.eq((3..).take(repeats.min(1001))), "{repeats}");
        let is_final = |warning: &Warning| warning.message().contains("more than 1000");
        assert_eq!(repeated.iter().position(is_final), (repeats > 1000).then_some(1000));
    }
}

#[test]
fn a_djon_key_with_no_value_takes_the_next_entry() {
    for entry in ["password = // fill in", "password =", "cdn = //cdn.example.com/a"] {
        for next in ["tls = true", "max-age=5"] {
            let warnings = checked(Djon, &format!("{{\n  {entry}\n  {next}\n}}"));
            let key = entry.split(' ').next().unwrap();
            assert_eq!(places(&warnings), [(GreedyString, 3, key)], "{entry}");
        }
    }
    assert_eq!(places(&checked(Djon, "{\n  a:\n  b: 1\n}")), [(GreedyString, 3, "a")]);
    let meant = "{\n a =\n  some text\n b =\n  http://x/?q=1\n c = d = e\n f =\n  \"g = h\"\n}";
    assert_eq!(places(&checked(Djon, meant)), []);
}

#[test]
fn a_jigson_semicolon_that_is_meant_as_a_comment() {
    for (text, line) in [
        ("port = 80\n; debug = true\n", 2),
        ("a {\n    port = 80\n;debug = true\n}", 3),
        ("ports = [\n  80\n  ;; 81\n]", 3),
    ] {
        let warnings = checked(Jigson, text);
        assert!(matches!(places(&warnings)[..], [(ForeignComment, at, _)] if at == line), "{text}");
    }
    let long = format!("a = [ [1]\n{}]", "    ; [2]\n".repeat(10_000));
    for meant in ["a = 1; b = 2;\nc = 3\n;\nd = 4", "a { x = 1\n  ; y = 2\n  }", &long] {
        assert_eq!(places(&checked(Jigson, meant)), []);
    }
}

#[test]
fn a_long_float_that_is_rounded_in_a_value() {
    let long = "12345678901234567.89";
    for (format, template) in [
        (Edn, "{:p X :q 0.10000000000000001}"),
        (Djed, "p [X]"),
        (Djon, "{p = X}"),
        (Jigson, "p = X"),
        (Json, r#"{"p": X, "q": 0.250000000000000000000}"#),
    ] {
        let (text, expected) = (template.replace('X', long), [(RoundedNumber, 1, "p")]);
        let warnings = read::<Value>(format, &text);
        assert_eq!(places(&warnings), expected, "{format}");
        assert!(!warnings[0].hint().unwrap().contains("`Value`"));
        let converted = warnings_of(ReadOptions::new(), |options| {
            notations::convert(&text, format, Json, options, &WriteOptions::new()).unwrap()
        });
        assert_eq!(places(&converted), expected, "{format}");
        assert_eq!(places(&checked(format, &text)), [], "{format}");
    }
    let streamed =
        warnings_of(ReadOptions::new(), |options| options.check_stream(Json, &mut long.as_bytes()));
    assert_eq!(places(&streamed), []);
}

#[test]
fn typographic_quotes_in_prose_are_quiet() {
    for text in ["He said “hi”", "“Hi,” he said", "the dogs’"] {
        assert_eq!(places(&checked(Djed, &format!("t [{text}]"))), []);
        assert_eq!(places(&checked(Jevko, &format!("t [{text}]"))), []);
        assert_eq!(places(&checked(Djon, &format!("{{\n t = {text}\n}}"))), []);
    }
}

#[test]
fn no_pair_of_odd_pieces_is_written_so_that_it_draws_a_warning() {
    let pieces = "|a| |“|”|’|\"|\u{A0}|\u{200B}|\u{2060}|\u{FEFF}|\u{85}|−|\r|\n|\r\n|#|# |;|//|-- |,|:| = |\\w|`|null|<<<<<<<|>>>>>>> a";
    let pretty = WriteOptions::new().pretty(true);
    let layouts = [WriteOptions::new(), pretty.clone().indent(0), pretty];
    for (first, last) in pieces.split('|').flat_map(|a| pieces.split('|').map(move |b| (a, b))) {
        for text in [format!("{first}{last}"), format!("{first}x{last}")] {
            let text = text.as_str();
            for value in [value!(text), value!({text: [text, "plain"], "plain": text})] {
                for format in [Edn, Djed, Djon, Jigson, Json] {
                    for layout in &layouts {
                        let written = layout.to_string(format, &value).unwrap();
                        assert_eq!(places(&checked(format, &written)), [], "{format} {written:?}");
                    }
                }
            }
        }
    }
    let options = (&ReadOptions::new(), &layouts[2]);
    let commented = notations::convert("; a\n\"# b\"", Edn, Djed, options.0, options.1).unwrap();
    assert_eq!(places(&checked(Djed, str::from_utf8(&commented).unwrap())), []);
}
