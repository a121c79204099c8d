use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Document, ErrorKind, Format, Result, Value, value};

/// An edit as a line: a verb, a path, and edn or a comment.
fn apply(document: &mut Document, edit: &str) -> Result<()> {
    let [verb, path, argument] = [edit.splitn(3, ' ').collect(), vec![""]].concat()[..3] else {
        unreachable!()
    };
    let value = || notations::edn::from_str::<Value>(argument).unwrap();
    match verb {
        "set" => document.set(path, &value()),
        "insert" => document.insert(path, &value()),
        "append" => document.append(path, &value()),
        "remove" => document.remove(path),
        "rename" => document.rename(path, argument),
        "literal" => document.set_literal(path, argument),
        _ => document.set_comment(path, Some(argument).filter(|comment| !comment.is_empty())),
    }
}

#[track_caller]
fn assert_edits(format: Format, cases: &[(&str, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(before, edit, after)| {
        let mut document = Document::from_str(format, before).unwrap();
        let result = apply(&mut document, edit)
            .map(|()| document.to_string())
            .map_err(|error| error.to_string());
        (result.as_deref() != Ok(after))
            .then(|| format!("\n{edit:?} on {before:?} gives\n{result:?}, not\n   {after:?}"))
    });
    assert!(wrong.clone().next().is_none(), "{}", wrong.collect::<String>());
}

#[test]
fn edn_edits_follow_their_neighbours() {
    assert_edits(
        Edn,
        &[
            ("{:a 0x50 ; x\n :b 2}", "set b 3", "{:a 0x50 ; x\n :b 3}"),
            ("{:a 1\r\n :b 2}", "set c [1]", "{:a 1\r\n :b 2\r\n :c [1]}"),
            ("{\"a\" 1, \"b\" 2}", "set c 3", "{\"a\" 1, \"b\" 2, \"c\" 3}"),
            ("{:deps {a/b 1}}", "set deps.\"c/d\".v 2", "{:deps {a/b 1 c/d {:v 2}}}"),
            ("{:a    1\n :long 2}", "set bb 3", "{:a    1\n :long 2\n :bb   3}"),
            ("#:n{:a 1}", "set b 2", "#:n{:a 1 :_/b 2}"),
            ("{[1] #t {:a ^:m [1]}}", "set [[1]].a 2", "{[1] #t {:a 2}}"),
            ("{:a 1}", "set :a 2", "{:a 2}"),
            (
                "{:a 1 ; one\n      ; more\n :b 2\n\n :c 3\n\n :d 4}",
                "remove b",
                "{:a 1 ; one\n      ; more\n\n :c 3\n\n :d 4}",
            ),
            ("{:b 2\n\n :c 3\n\n :d 4}", "remove c", "{:b 2\n\n :d 4}"),
            ("{:s #{1}}", "append s 2", "{:s #{1 2}}"),
            ("{;; about a\n :a 1 ; a\n ;; about b\n :b 2}", "remove a", "{;; about b\n :b 2}"),
            (
                "{:a 1\n ;; free\n\n #_:c ;; old\n :b 2}",
                "remove b",
                "{:a 1\n ;; free\n\n #_:c ;; old\n }",
            ),
            ("{:a 1\n :b 2}", "remove b", "{:a 1}"),
            ("[a\"x\"b ^:m c]", "remove [1]", "[a b ^:m c]"),
            ("[a ^:m c]", "remove [1]", "[a]"),
            ("{:a 1}\n{:b 2}\n", "append . 3", "{:a 1}\n{:b 2}\n3\n"),
            ("{:a 1 :b 2}", "comment b why", "{:a 1\n ;; why\n :b 2}"),
            ("{:a 1 ; old\n}", "comment a new", "{:a 1 ;; new\n}"),
        ],
    );
}

#[test]
fn djon_edits_mind_naked_strings_and_duplicates() {
    assert_edits(
        Djon,
        &[
            ("{\n a = one\n b = 2 // two\n}", "set b \"x\"", "{\n a = one\n b = \"x\" // two\n}"),
            ("{\n a = one\n}", "set b \"two\"", "{\n a = one\n b = two\n}"),
            ("{\n a = one\n b = 2}", "remove b", "{\n a = one\n }"),
            ("[one\n]", "append . 2", "[one\n 2\n]"),
            ("{a=1, b=2, a=3}", "remove a", "{b=2}"),
            ("{a=1 a=3}", "set a 4", "{a=1 a=4}"),
            (
                "{\n\t\"a\": 1,\n}",
                "set b {:c []}",
                "{\n\t\"a\": 1,\n\t\"b\": {\n\t\t\"c\": []\n\t},\n}",
            ),
            ("{\n a = one\n}", "comment a */ x", "{\n // */ x\n a = one\n}"),
        ],
    );
}

#[test]
fn json_edits_keep_the_commas_right() {
    assert_edits(
        Json,
        &[
            (
                "{\n    \"a\": 1\n}\n",
                "set b [2]",
                "{\n    \"a\": 1,\n    \"b\": [\n        2\n    ]\n}\n",
            ),
            ("{\n  \"a\": 1,\n  \"b\": 2\n}", "remove b", "{\n  \"a\": 1\n}"),
            ("{\n  \"a\": {}\n}", "set a.b 1", "{\n  \"a\": {\n    \"b\": 1\n  }\n}"),
            ("[ 1\n, 2\n]", "remove [0]", "[\n2\n]"),
            (
                "[\n {\"a\": 1}\n]",
                "append . {:a 2 :b 3}",
                "[\n {\"a\": 1},\n {\"a\": 2, \"b\": 3}\n]",
            ),
            ("[1,2]", "insert [0] 0", "[0,1,2]"),
        ],
    );
}

#[test]
fn djed_edits_mind_empty_maps_and_last_comments() {
    assert_edits(
        Djed,
        &[
            ("a [\n  why\n  1\n]", "set a 2", "a [\n  why\n  2\n]"),
            ("a [\n  b [1]\n]\n", "remove a.b", "a [map]\n"),
            ("a [;x [1] b [1] ;[y]]", "remove a", "map"),
            ("a [\n  b [1]\n  ;c [2]\n]", "remove a.b", "a [\n  ;c [2] map\n]"),
            (
                "a [1] about a\nfree\n\nabout b\nb [2]\n",
                "remove b",
                "a [1] ;[about a]\n;[free]\n\n",
            ),
            ("a [map]\n", "set a.b [1]", "a [\n  b [\n    [1]\n  ]\n]\n"),
            ("a [1]\n;[end]\n", "set b \"x]\"", "a [1]\nb [`x]`]\n;[end]\n"),
            ("a [[json]`{\"b\": 1,  \"c\": 2}`]", "set a.b 5", "a [[json]`{\"b\": 5,  \"c\": 2}`]"),
            ("a [[json]`[\"x\"]`]", "set a[0] \"`]\"", "a [\n  ['``]`']\n]"),
            ("a [1]\n", "comment a see [1]", ";[`see [1]`]\na [1]\n"),
        ],
    );
}

#[test]
fn jevko_edits_leave_text_exact() {
    assert_edits(
        Jevko,
        &[
            ("a [ 1 ]\nb [2]\n", "set a \"[x\"", "a [`[x]\nb [2]\n"),
            ("a [\n  [1]\n]\n", "remove a[0]", "a []\n"),
            ("a[]", "append a 1", "a[[1]]"),
        ],
    );
}

#[test]
fn jigson_edits_override_what_came_by_reference() {
    assert_edits(
        Jigson,
        &[
            ("a {x 1}\nb {\n  @a\n}\n", "set b.x 2", "a {x 1}\nb {\n  @a\n  x 2\n}\n"),
            ("a = {x 1}\nb = @a\nc = 1\n", "set b.x 2", "a = {x 1}\nb = @a\nb.x = 2\nc = 1\n"),
            ("a {l [1]} b { @a }", "append b.l 2", "a {l [1]} b { @a, l [1, 2] }"),
            ("a [1 2] b @a", "append b 3", "a [1 2] b [ <@a, 3 ]"),
            ("a [1 2] b [<@a 3]", "set b[1] 9", "a [1 2] b [1, 9 3]"),
            ("a 1 b @a", "set a 2", "a 2 b @a"),
            ("a.x = 1\na.y = 2\n", "set a.z 3", "a.x = 1\na.y = 2\na.z = 3\n"),
            ("a {x 1}\na.y 2\nb 3\n", "set a 0", "a 0\nb 3\n"),
            ("a.x = 1\nb = 2\n", "remove a.x", "b = 2\na = {}\n"),
            ("l [n {x 1}]", "set l[0].m 2", "l [{ n {x 1}, m 2 }]"),
        ],
    );
}

#[test]
fn a_rejected_edit_says_why_and_changes_nothing() {
    let cases = [
        (Jigson, "a 1 b @a", "remove a", ErrorKind::Edit, "a reference still needs"),
        (Jigson, "a {x 1} b {@a}", "remove b.x", ErrorKind::Edit, "a merge"),
        (Edn, "#{1 2}", "set [0] 2", ErrorKind::Edit, "duplicate"),
        (Edn, "{:port 1}", "remove prot", ErrorKind::Path, "did you mean `port`?"),
        (Edn, "{:a 1}", "insert a 2", ErrorKind::Path, "already"),
        (Edn, "{:a 1}", "set a.b 2", ErrorKind::Path, "not a map"),
        (Edn, "[1]", "set [5] 2", ErrorKind::Path, "has 1"),
        (Edn, "{}", "set a..b 2", ErrorKind::Path, "malformed"),
        (Json, "[1]", "comment [0] x", ErrorKind::Unsupported, "no comments"),
        (Jevko, "a [1]", "set \"\" 2", ErrorKind::Unsupported, "empty"),
        (Edn, "{:a 1 :b 2}", "rename a b", ErrorKind::Path, "already"),
        (Edn, "[1]", "rename [0] b", ErrorKind::Path, "only a key"),
        (Jigson, "a 1 b @a", "rename a c", ErrorKind::Edit, "a reference still needs"),
        (Edn, "[1]", "remove [-2]", ErrorKind::Path, "has 1"),
        (Edn, "{:a 1}", "literal a 1 :b 2", ErrorKind::Edit, "exactly one value"),
        (Edn, "{:a 1}", "literal a 1} {:b 2", ErrorKind::Edit, "exactly one value"),
        (Edn, "{:a 1}", "literal a 1 ; c", ErrorKind::Edit, "exactly one value"),
        (Edn, "{:a 1 :b 2}", "literal x.y #_", ErrorKind::Edit, "exactly one value"),
        (Djed, "a [1]", "literal a 1] b [2", ErrorKind::Edit, "exactly one value"),
        (Djed, "a [1]", "literal a 1] ;b [2", ErrorKind::Edit, "exactly one value"),
        (Jevko, "a [1]", "literal a 1] b [2", ErrorKind::Edit, "exactly one value"),
        (Json, "{\"a\":1}", "literal a 1,\"b\":2", ErrorKind::Edit, "exactly one value"),
        (Djon, "{a = 1 // c\n}", "literal a naked", ErrorKind::Edit, "intended value"),
        (Jigson, "a 1", "literal a @b", ErrorKind::Edit, "reference"),
        (Jigson, "a 1 b 2", "literal b @a * 30", ErrorKind::Edit, "operand"),
    ];
    for (format, text, edit, kind, words) in &cases {
        let mut document = Document::from_str(*format, text).unwrap();
        let error = apply(&mut document, edit).unwrap_err();
        assert!(error.kind() == *kind && format!("{error:#}").contains(words), "{edit}: {error:#}");
        assert_eq!(document.to_string(), *text);
    }
}

#[test]
fn the_encoding_and_binary_strings_are_kept() {
    let wide = |text| crate::files::utf16(text, u16::to_le_bytes);
    let cases = [
        (Edn, wide("\u{FEFF}{:é 1 :a 1}\r\n"), wide("\u{FEFF}{:é 1 :a 2}\r\n")),
        (Djon, b"\xEF\xBB\xBF{b=`\xFF\0` a=1}".into(), b"\xEF\xBB\xBF{b=`\xFF\0` a=2}".into()),
    ];
    for (format, before, after) in cases {
        let mut document = Document::from_slice(format, &before).unwrap();
        assert_eq!(document.to_vec(), before);
        document.set("a", &2).unwrap();
        assert_eq!(document.to_vec(), after);
    }
}

#[test]
fn get_reads_in_place() {
    let document = Document::from_str(Edn, "{:a #t [1\n \"x\"] 7 {\"k.l\" 2}}").unwrap();
    assert_eq!(document.get::<Value>("[7]").unwrap(), value!({"k.l": 2}));
    assert_eq!(document.get::<u8>("7.\"k.l\"").unwrap(), 2);
    assert!(
        document.get::<u8>("a[1]").unwrap_err().to_string().starts_with("2:2: a[1]: invalid type")
    );
}

#[test]
fn paths_find_dotted_keys_and_last_items() {
    assert_edits(
        Edn,
        &[
            ("{o.p/a {:v 1} o.p/a.b {:v 1}}", "set o.p/a.b.v 2", "{o.p/a {:v 1} o.p/a.b {:v 2}}"),
            ("{:a {} :a.b 1}", "set a.b 2", "{:a {:b 2} :a.b 1}"),
            ("{:http {8080 1}}", "set http.8081 2", "{:http {8080 1 8081 2}}"),
            ("[1 2 3]", "set [-1] 4", "[1 2 4]"),
            ("[1 2 3]", "remove [-3]", "[2 3]"),
            ("{-1 1}", "set [-1] 2", "{-1 2}"),
        ],
    );
    assert_edits(Json, &[(r#"{"a.b":[1]}"#, "append a.b 2", r#"{"a.b":[1,2]}"#)]);
    let value: Value = "{a.b/c [1 2]}".parse().unwrap();
    assert_eq!(value.get_path("a.b/c[-1]"), Some(&value!(2)));
}

#[test]
fn keys_len_and_contains_see_the_value() {
    let document = Document::from_str(Jigson, "a { x 1 x 2 } b { @a, y [1 2] } b.z 3").unwrap();
    assert_eq!(document.keys("b").unwrap(), ["x", "y", "z"]);
    assert_eq!(["", "a", "b.y"].map(|path| document.len(path).unwrap()), [2, 1, 2]);
    assert_eq!(
        ["b.x", "b.y[2]", "a.x.y"].map(|path| document.contains(path).unwrap()),
        [true, false, false]
    );
    assert!(
        document.keys("b.y").is_err()
            && document.len("a.x").is_err()
            && document.contains("a..").is_err()
    );
}

#[test]
fn renaming_and_literals_keep_spellings() {
    assert_edits(
        Edn,
        &[
            ("{;; c\n a/b 0x1}", "rename a/b c/d", "{;; c\n c/d 0x1}"),
            ("{:a 1}", "literal b.c #inst \"2031\"", "{:a 1 :b {:c #inst \"2031\"}}"),
            ("{:a 1}", "literal a ^:replace [0x1]", "{:a ^:replace [0x1]}"),
        ],
    );
    assert_edits(
        Jigson,
        &[
            ("a.x 1\n\"a\".y 2", "rename a b", "b.x 1\n\"b\".y 2"),
            ("a 1 b 2", "literal b @a", "a 1 b @a"),
            ("a 1", "literal a 2 * 30", "a 2 * 30"),
        ],
    );
    assert_edits(
        Djed,
        &[("a [1]", "literal a [0x1][2]", "a [[0x1][2]]"), ("a [1]", "rename a x]", "`x]` [1]")],
    );
}

#[test]
fn removing_leaves_what_is_not_the_entrys_own() {
    assert_edits(
        Edn,
        &[
            (
                "{:a 1\n ;; why b\n ;; :b 2\n ;; about c\n :c 3\n :d 4}",
                "remove c",
                "{:a 1\n ;; why b\n ;; :b 2\n :d 4}",
            ),
            (
                "{:a 1\n ;; :b {:x 1\n ;;     :y 2}\n :c 3\n :d 4}",
                "remove c",
                "{:a 1\n ;; :b {:x 1\n ;;     :y 2}\n :d 4}",
            ),
            (
                "{a/b 1\n ;; c/d {:v 2}\n e/f 3\n g/h 4}",
                "remove e/f",
                "{a/b 1\n ;; c/d {:v 2}\n g/h 4}",
            ),
            ("{a/b 1\n ;; the logger\n e/f 3\n g/h 4}", "remove e/f", "{a/b 1\n g/h 4}"),
            ("[1\n ;; \"two\"\n 3\n 4]", "remove [1]", "[1\n ;; \"two\"\n 4]"),
            ("[1 2 ; both\n 3]", "remove [1]", "[1 ; both\n 3]"),
        ],
    );
    assert_edits(
        Djon,
        &[
            ("{\n // b = x\n c = 3\n d = 4\n}", "remove c", "{\n // b = x\n d = 4\n}"),
            ("{\n // TODO: tune this\n c = 3\n d = 4\n}", "remove c", "{\n d = 4\n}"),
        ],
    );
    assert_edits(
        Jigson,
        &[
            ("# b = 2\nc = 3\nd = 4\n", "remove c", "# b = 2\nd = 4\n"),
            ("# since 2020\nc = 3\nd = 4\n", "remove c", "d = 4\n"),
        ],
    );
}

#[test]
fn a_file_of_comments_takes_its_first_key() {
    assert_edits(Edn, &[(";; none", "set a 1", ";; none\n{:a 1}\n"), ("", "set a 1", "{:a 1}\n")]);
    assert_edits(Djon, &[("// none\r\n", "set a 1", "// none\r\n{\r\n  a = 1\r\n}\r\n")]);
    assert_edits(Jigson, &[("# none\n", "set a 1", "# none\na = 1\n")]);
    assert_edits(Djed, &[(";[none]\n", "set a 1", ";[none]\na [1]\n")]);
}

#[test]
fn the_comment_at_the_empty_path_is_the_header() {
    for (format, text, with_header) in [
        (Edn, "{;; own\n :a 1}", ";; top\n{;; own\n :a 1}"),
        (Djon, "{\n // own\n a = 1\n}", "// top\n{\n // own\n a = 1\n}"),
        (Jigson, "# own\na = 1\n", "# top\n\n# own\na = 1\n"),
        (Djed, "own\na [1]\n", "top\n\nown\na [1]\n"),
    ] {
        let mut document = Document::from_str(format, text).unwrap();
        assert_eq!(document.comment("").unwrap(), None);
        document.set_comment("", Some("first\ndraft")).unwrap();
        document.set_comment("", Some("top")).unwrap();
        assert_eq!(document.to_string(), with_header);
        assert_eq!(["", "a"].map(|path| document.comment(path).unwrap().unwrap()), ["top", "own"]);
        document.set_comment("", None).unwrap();
        assert_eq!(document.to_string(), text);
    }
}

#[test]
fn habits_come_from_tokens() {
    assert_edits(Json, &[(r#"{"a":"x, y"}"#, "set b [1 2]", r#"{"a":"x, y","b":[1,2]}"#)]);
    assert_edits(Djon, &[("{\r\n  a = x\r\n}", "set b \"y\"", "{\r\n  a = x\r\n  b = \"y\"\r\n}")]);
}

#[test]
fn a_batch_is_all_or_nothing_and_checked_once() {
    let mut document = Document::from_str(Edn, "{:s #{1 2} :a 1}").unwrap();
    let failed = document.edit(|batch| {
        batch.set("a", &2)?;
        batch.set_comment("a", Some("two"))?;
        batch.remove("b")
    });
    assert_eq!(
        (failed.unwrap_err().kind(), document.to_string()),
        (ErrorKind::Path, "{:s #{1 2} :a 1}".into())
    );
    let ignored = document.edit(|batch| {
        batch.set("s[0]", &2)?;
        assert!(batch.rename("a", "b").is_err() && batch.remove("a").is_err());
        Ok(())
    });
    assert_eq!(ignored.unwrap_err().kind(), ErrorKind::Edit);
    let swapped = document.edit(|batch| {
        batch.set("s[0]", &2)?;
        batch.set("s[1]", &1)?;
        batch.set_literal("l", "(0x1)")?;
        batch.append("l", &2)?;
        batch.rename("a", "b")
    });
    assert_eq!(swapped.map(|()| document.to_string()).unwrap(), "{:s #{2 1} :b 1 :l (0x1 2)}");
}
