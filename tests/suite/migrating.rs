//! Single edits that a migration needs, and the style of what they write.

use std::collections::BTreeMap;

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::{Argument, Document, ErrorKind, Format, Notice, ReadOptions, Result, Value, value};

#[track_caller]
fn edited(
    format: Format,
    text: &str,
    edit: impl FnOnce(&mut Document) -> Result<()>,
) -> Result<String> {
    let mut document = Document::from_str(format, text).unwrap();
    let result = edit(&mut document).map(|()| document.to_string());
    result.inspect_err(|_| assert_eq!(document.to_string(), text))
}

/// Makes the edit alone and in a batch, which must agree.
#[track_caller]
fn set(text: &str, path: &str, value: &impl serde::Serialize) -> Result<String> {
    let alone = edited(Edn, text, |document| document.set(path, value));
    let batched = edited(Edn, text, |document| document.edit(|batch| batch.set(path, value)));
    assert_eq!(
        alone.as_ref().map_err(ToString::to_string),
        batched.as_ref().map_err(ToString::to_string)
    );
    alone
}

#[test]
fn a_key_of_the_branches_is_not_added_as_a_branch() {
    let text = "{:db #profile {:dev {:port 1} :prod {:port 2}}}";
    assert!(set(text, "db.port", &3).unwrap_err().message().ends_with("`:dev`, `:prod`"));
    assert_eq!(set(text, "db.dev.port", &3).unwrap(), text.replace('1', "3"));
    let notices = Document::from_str(Edn, text)
        .unwrap()
        .set_argument("db.test.port", Argument::Word("3"))
        .unwrap();
    assert!(
        matches!(&notices[..], [Notice::NewBranch { tag, key, .. }] if tag == "profile" && key == "test")
    );
}

#[test]
fn an_argument_keeps_a_tag_or_says_that_it_is_gone() {
    let cases = [
        ("[#ig/ref :db/main]", ":db/other", "[#ig/ref :db/other]", None),
        ("[#t #u 1]", "2", "[#t #u 2]", None),
        ("[#ig/ref :db/main]", "1", "[1]", Some("ig/ref")),
        ("[#env \"A\"]", "b", "[\"b\"]", Some("env")),
        ("[{:a #env A}]", "1", "[1]", Some("env")),
    ];
    for (text, word, expected, dropped) in cases {
        let mut document = Document::from_str(Edn, text).unwrap();
        let notices = document.set_argument("[0]", Argument::Word(word)).unwrap();
        let tag = notices.iter().find_map(|notice| {
            if let Notice::DroppedTag { tag, .. } = notice { Some(&**tag) } else { None }
        });
        assert_eq!((&*document.to_string(), tag), (expected, dropped));
    }
}

#[test]
fn qualified_and_namespaced_keys_are_found_and_made() {
    assert_eq!(set("{a.b/c 1}", "org.shop/core.v", &2).unwrap(), "{a.b/c 1 org.shop/core {:v 2}}");
    assert_eq!(set("#:db{:host 1 :port 2}", "host", &3).unwrap(), "#:db{:host 3 :port 2}");
    assert_eq!(set("#:db{:host 1 :_/host 2}", "host", &3).unwrap(), "#:db{:host 1 :_/host 3}");
    assert_eq!(set("{:db/host 1}", "host", &3).unwrap(), "{:db/host 1 :host 3}");
}

#[test]
fn new_keys_follow_the_same_map_or_its_siblings_and_not_the_parent() {
    let map = BTreeMap::from([("x", 1)]);
    assert_eq!(set(r#"{"a" 1}"#, "b", &(0..1)).unwrap(), r#"{"a" 1 "b" {:start 0 :end 1}}"#);
    assert_eq!(
        set(r#"{:a {"y" 1}}"#, "b", &(0..1)).unwrap(),
        r#"{:a {"y" 1} :b {"start" 0 "end" 1}}"#
    );
    assert_eq!(set("{:a 1}", "b", &map).unwrap(), r#"{:a 1 :b {"x" 1}}"#);
    assert_eq!(set("{:a {:y 1}}", "a", &map).unwrap(), "{:a {:x 1}}");
    assert_eq!(set(r#"{"a" {:y 1}}"#, "b.y", &2).unwrap(), r#"{"a" {:y 1} "b" {:y 2}}"#);
    assert_eq!(set("{:a {:y 1}}", "b", &value!({"x": 1})).unwrap(), r#"{:a {:y 1} :b {"x" 1}}"#);
}

#[test]
fn json_with_comments_stays_so() {
    let texts = [
        "// c\n{\n  \"o\": {\n    \"a\": 1 // d\n  },\n  \"e\": {},\n  \"l\": [\n    1\n  ]\n}\n",
        "/* c */ {\"o\":{\"a\":1},\"e\":{},\"l\":[1]}",
        "{\n  \"o\": {\n    \"a\": 1\n  }\n}\n",
        "{}\n",
    ];
    let new = value!({"word": "a \"b\"\n\\ 'c'", "list": [{"k": "v", "m": {"n": null}}, "w", 1.5]});
    for (format, text) in
        [Djon, Jigson].into_iter().flat_map(|format| texts.map(|text| (format, text)))
    {
        for path in ["n", "o.b", "o.a", "e.b", "e.b.c", "l[0]", ""] {
            let mut document = Document::from_str(format, text).unwrap();
            document.set(path, &new).and_then(|()| document.set_comment(path, Some("c"))).unwrap();
            let text = document.to_string();
            let plain = text.replace("// c", "").replace("// d", "").replace("/* c */", "");
            let json: Value = serde_json::from_str(&plain)
                .unwrap_or_else(|error| panic!("{format}: {error} in {text}"));
            assert_eq!(json.get_path(path), Some(&new), "{text}");
        }
    }
}

#[test]
fn new_text_takes_the_punctuation_of_the_file() {
    let added = edited(Djon, "{\n  a: 1,\n  b: 2\n}\n", |document| {
        document.set("c", &value!({"d": 1, "e": 2}))
    });
    assert_eq!(added.unwrap(), "{\n  a: 1,\n  b: 2,\n  c: {\n    d: 1,\n    e: 2\n  }\n}\n");
}

#[test]
fn a_literal_is_what_set_literal_takes() {
    let cases = [
        (Edn, "{:a #t ^:m [0x1 ; c\n 2] :b 1}", "#t ^:m [0x1 ; c\n 2]"),
        (Djed, "a [ x [`1`] ] b [1]", " x [`1`] "),
        (Djon, "{a = 'x', b = 1}", "'x'"),
        (Jigson, "a = 1 + 2\nb = 1", "1 + 2"),
        (Jevko, "a [ x] b [1]", " x"),
        (Json, "{\"a\": 1e3, \"b\": 1}", "1e3"),
    ];
    for (format, text, literal) in cases {
        let mut document = Document::from_str(format, text).unwrap();
        assert_eq!(document.literal("a").unwrap(), literal);
        document.set_literal("b", literal).unwrap();
        assert_eq!(document.get::<Value>("b").unwrap(), document.get::<Value>("a").unwrap());
    }
    for text in ["a.x = 1", "a { x 1 }\na.y = 2", "b { a 1 }\n@b"] {
        assert_eq!(
            Document::from_str(Jigson, text).unwrap().literal("a").unwrap_err().kind(),
            ErrorKind::Path,
            "{text}"
        );
    }
}

#[test]
fn a_literal_can_go_into_a_new_item() {
    let added = edited(Edn, "[{:a 1}]", |document| document.set_literal("[1].a", "0x2"));
    assert_eq!(added.unwrap(), "[{:a 1} {:a 0x2}]");
}

#[test]
fn an_entry_moves_with_its_spelling_and_comments() {
    let cases = [
        (
            Edn,
            "{;; hex\n :a #t [0x1\n        2]\n :b {:c 1\n     :d 2}}",
            "b.a",
            "{:b {:c 1\n     :d 2\n     ;; hex\n     :a #t [0x1\n            2]}}",
        ),
        (Edn, "{:a 0x1 ; c\n :b 2}", "z", "{:z 0x1 ; c\n :b 2}"),
        (Edn, "{a 1 :b {}}", "b.a", "{:b {a 1}}"),
        (Json, r#"{"a":1}"#, "b", r#"{"b":1}"#),
        (Edn, "{:a 0x1 :b 2}", "a.port", "{:a {:port 0x1} :b 2}"),
        (Djon, "{\n  a = two words\n  b = [1]\n}", "b[1]", "{\n  b = [1, \"two words\"]\n}"),
        (
            Djed,
            "why\na [\n  x [1]\n]\nb [\n  c [2]\n]\n",
            "b.a",
            "b [\n  c [2]\n  why\n  a [\n    x [1]\n  ]\n]\n",
        ),
        (
            Jigson,
            "a = 1 + 2 # sum\nb = {\n\tc = 1\n}\n",
            "b.a",
            "b = {\n\tc = 1\n\t# sum\n\ta = 1 + 2\n}\n",
        ),
    ];
    for (format, text, to, expected) in cases {
        assert_eq!(
            edited(format, text, |document| document.move_entry("a", to)).unwrap(),
            expected
        );
    }
    let rejected = [
        (Edn, "{:a 1 :b 2}", "b"),
        (Edn, "{:b 2}", "c"),
        (Edn, "{:a {:b {}}}", "a.b.c"),
        (Edn, "{:a 1 :b #ref [:a]}", "c"),
        (Jigson, "a = 1\nb = @a\n", "c.d"),
    ];
    for (format, text, to) in rejected {
        assert!(edited(format, text, |document| document.move_entry("a", to)).is_err(), "{text}");
    }
}

#[test]
fn an_error_points_at_a_value_or_at_what_would_hold_it() {
    let texts = [
        (Edn, "{:a\n {:b\n 1}}"),
        (Json, "{\"a\":\n {\"b\":\n 1}}"),
        (Djon, "{a =\n {b =\n 1}}"),
        (Jigson, "a =\n {b =\n 1}"),
    ];
    for (format, text) in texts {
        let document =
            Document::with_options(format, text, &ReadOptions::new().file("app")).unwrap();
        let error = document.error_at("a.b", "too small");
        assert_eq!((error.to_string(), error.hint()), ("app:3:2: a.b: too small".into(), None));
        assert!(format!("{error:#}").contains("3 |  1"));
        assert_eq!(document.error_at("a.c", "is needed").to_string(), "app:2:2: a.c: is needed");
    }
}

#[test]
fn save_fails_if_the_file_has_changed() {
    let folder = tempfile::tempdir().unwrap();
    let (path, other) = (folder.path().join("a.edn"), folder.path().join("b.edn"));
    std::fs::write(&path, "[1]").unwrap();
    let [mut first, second] = [(); 2].map(|()| Document::from_path(&path).unwrap());
    for number in [2, 3] {
        first.append("", &number).and_then(|()| first.save(&path)).unwrap();
    }
    assert_eq!(
        second.save(folder.path().join(".").join("a.edn")).unwrap_err().kind(),
        ErrorKind::Edit
    );
    assert_eq!(std::fs::read_to_string(&path).unwrap(), "[1 2 3]");
    second.save(&other).unwrap();
    std::fs::remove_file(&path).unwrap();
    assert!(first.save(&path).is_err());
    assert_eq!(std::fs::read_dir(&folder).unwrap().count(), 1);
}

#[cfg(unix)]
#[test]
fn parallel_saves_that_succeed_all_take_effect() {
    let folder = tempfile::tempdir().unwrap();
    let path = &folder.path().join("a.edn");
    std::fs::write(path, "[]").unwrap();
    let append = move |number: u8| {
        let mut document = Document::from_path(path).unwrap();
        document.append("", &number).unwrap();
        document.save(path).is_ok().then_some(number)
    };
    let saved: Vec<u8> = std::thread::scope(|scope| {
        let threads = Vec::from_iter((0..40).map(|number| scope.spawn(move || append(number))));
        threads.into_iter().filter_map(|thread| thread.join().unwrap()).collect()
    });
    let mut stored: Vec<u8> = notations::from_path(path).unwrap();
    stored.sort_unstable();
    assert_eq!((saved.is_empty(), saved), (false, stored));
}
