//! Aero's tags.

use std::collections::BTreeMap;
use std::fs;

use notations::Format::Edn;
use notations::edn::Aero;
use notations::{Document, Error, ErrorKind, ReadOptions, Spanned, Value, WarningKind};
use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use crate::errors::assert_report;
use crate::warnings::warnings_of;

fn aero() -> Aero {
    let variables =
        [("HOST", "db"), ("PORT", "5"), ("USER", "kim"), ("HOSTNAME", "web"), ("KEY", "hunter2")];
    Aero::new().env(move |name| {
        variables.iter().find(|(known, _)| *known == name).map(|(_, value)| (*value).into())
    })
}

fn options() -> ReadOptions {
    ReadOptions::new().aero(aero())
}

#[track_caller]
fn assert_values(options: &ReadOptions, cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(
            options.from_str::<Value>(Edn, text).unwrap().to_string(),
            *expected,
            "for {text}"
        );
    }
}

#[track_caller]
fn rejection(options: &ReadOptions, text: &str) -> Error {
    options.from_str::<Value>(Edn, text).unwrap_err()
}

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

/// The report of an error, without the folder's own path.
fn said(error: &Error, folder: &TempDir) -> String {
    format!("\n{error:#}").replace(&format!("{}/", folder.path().display()), "")
}

#[test]
fn variables_and_text() {
    assert_values(
        &options(),
        &[
            (
                r#"[#env HOST #env "PORT" #env UNSET #env #join [HO "ST"] #prop user.home]"#,
                r#"["db" "5" nil "db" nil]"#,
            ),
            (r#"#envf ["%s:%s/%s 5%%" HOST PORT UNSET]"#, r#""db:5/ 5%""#),
            (
                r#"#join ["a" nil :k s 1 2.5 1e7 5N 1.50M \c true [1 "b"]]"#,
                r#""a:ks12.51.0E751.50ctrue[1 \"b\"]""#,
            ),
        ],
    );
    let real = ReadOptions::new().aero(Aero::new()).from_str::<String>(Edn, "#env CARGO_PKG_NAME");
    assert_eq!(real.unwrap(), "notations");
}

#[test]
fn casts() {
    assert_values(
        &options(),
        &[
            (
                r#"[#long #env PORT #long "-7" #long 8 #double "1.5" #double " 2d " #double 3]"#,
                "[5 -7 8 1.5 2.0 3.0]",
            ),
            (
                r#"[#boolean "TRUE" #boolean true #boolean "yes" #boolean #env UNSET]"#,
                "[true true false false]",
            ),
            (r#"[#keyword "a/b" #keyword :c #keyword d]"#, "[:a/b :c :d]"),
            (
                r##"[#read-edn "[1 {:x #{2}}]" #read-edn #env UNSET #read-edn "#env HOST"]"##,
                "[[1 {:x #{2}}] nil #env HOST]",
            ),
        ],
    );
    for text in [
        "#long \"1.5\"",
        "#double \"inf\"",
        "#keyword \"a b\"",
        "#read-edn \"[\"",
        "#envf [\"%d\" A]",
        "#envf [\"%s\"]",
        "#or 1",
        "#merge [1]",
        "#profile []",
        "#ref :a",
        "#include 1",
    ] {
        let error = rejection(&options(), text);
        assert!(
            error.span() == Some(0..text.len()) && error.message().starts_with("`#"),
            "{error:#}"
        );
    }
}

#[test]
fn choices_leave_the_other_branches_unevaluated() {
    let profiles = "#profile {:dev 1 #{:test :ci} 2 :default 3 :prod #long #env UNSET}";
    for (profile, expected) in [("dev", "1"), (":ci", "2"), ("other", "3")] {
        assert_values(&ReadOptions::new().aero(aero().profile(profile)), &[(profiles, expected)]);
    }
    assert_values(
        &options(),
        &[
            (profiles, "3"),
            ("#profile {:dev 1}", "nil"),
            ("[#or [nil false #env UNSET 0 #long #env UNSET] #or [false] #or []]", "[0 nil nil]"),
            (
                r#"[#user {"kim" 1 :default 2} #user {:kim 1 :default 2} #hostname {#{"web"} 3} #hostname {"db" 4}]"#,
                "[1 2 3 nil]",
            ),
        ],
    );
}

#[test]
fn merges_and_references() {
    assert_values(
        &options(),
        &[
            ("#merge [{:a 1 :m {:x 1}} nil {:m {:y 2} :b 2}]", "{:a 1 :m {:y 2} :b 2}"),
            ("#merge [{:a #long #env UNSET} {:a 1}]", "{:a 1}"),
            (
                "{:a #ref [:b :c 1] :b {:c [0 #env HOST]} :d ^:ref [:b :c]}",
                r#"{:a "db" :b {:c [0 "db"]} :d [0 "db"]}"#,
            ),
            (
                "#merge [{:a #ref [:b :x]} {:b #profile {:default {:x 1 :y #ref [:b :x]}}}]",
                "{:a 1 :b {:x 1 :y 1}}",
            ),
            ("{:k :x #ref [:k] 1 :y #ref [:x] #env HOST 2}", r#"{:k :x :x 1 :y 1 "db" 2}"#),
            (
                "{:a #:n{:b 1} :c #ref [:a :n/b] :d ^:other [:a] #_ ^:ref [1]}",
                "{:a {:n/b 1} :c 1 :d [:a]}",
            ),
            ("#or [#{#env A #env B}]", "#{nil}"),
        ],
    );
    assert_eq!(rejection(&options(), "#or [{:a 1 :a 2}]").kind(), ErrorKind::Duplicate);
    let warnings = warnings_of(options(), |options| {
        assert_values(options, &[("{:a #ref [:no] :b #ref [:a]}", "{:a nil :b nil}")])
    });
    let warnings =
        Vec::from_iter(warnings.iter().map(|warning| (warning.kind(), warning.to_string())));
    assert_eq!(
        warnings,
        [(
            WarningKind::MissingReference,
            "1:5: a: there is nothing at `[:no]`, so this reference is nil".into()
        )]
    );
}

#[test]
fn other_tags_are_a_handler_s_or_are_kept() {
    let handle = |options: ReadOptions| {
        options
            .tag_handler("env", |_| Ok::<_, String>("ours".into()))
            .tag_handler("twice", |it: Value| Ok::<_, String>(vec![it.clone(), it].into()))
    };
    let cases = [(
        "[#twice #long \"1\" #join [#env HOST] #ig/ref #or [:db]]",
        r#"[[1 1] "ours" #ig/ref :db]"#,
    )];
    assert_values(&handle(options()), &cases);
    assert_values(&handle(ReadOptions::new()).aero(aero()), &cases);
}

#[test]
fn it_is_off_unless_asked_for_and_the_error_says_so() {
    assert_values(&ReadOptions::new(), &[("[#env HOME ^:ref [0]]", "[#env HOME [0]]")]);
    let typed = crate::error_of::<Vec<u16>>(Edn, "[#long #env PORT]");
    let by_path = Document::from_str(Edn, "{:db #profile {:dev {:url 1}}}")
        .unwrap()
        .get::<u8>("db.url")
        .unwrap_err();
    assert!([typed, by_path].iter().all(|error| error.hint().unwrap().contains("`--aero`")));
}

#[test]
fn text_still_borrows() {
    let text = r#"{:a "plain" :b #profile {:default "chosen"} :c #ref [:a]}"#;
    let read: BTreeMap<&str, &str> = options().from_str(Edn, text).unwrap();
    assert_eq!(Vec::from_iter(read.into_values()), ["plain", "chosen", "plain"]);
    assert_eq!(
        options().from_str::<Vec<Option<u8>>>(Edn, "[#env UNSET ^:ref [0] #or [1]]").unwrap(),
        [None, None, Some(1)]
    );
}

#[test]
fn an_error_points_at_the_tag_and_names_the_variable() {
    assert_report(
        rejection(&options(), "{:db #merge [{:a 1}\n {:port #long #env DB_PORT}]}"),
        "
2:9: db.port: `#long` needs an integer of 64 bits, but the variable `DB_PORT` is not set
  |
2 |  {:port #long #env DB_PORT}]}
  |         ^^^^^^^^^^^^^^^^^^
  = hint: set it, or give a default, as in `#or [#env PORT 8080]`",
    );
}

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Service {
    name: String,
    db: Database,
}

#[derive(Deserialize, Serialize, Debug, PartialEq)]
struct Database {
    host: String,
    port: Spanned<u16>,
}

#[test]
fn includes_are_relative_and_have_roots_of_their_own() {
    let folder = folder(&[
        (
            "app.edn",
            "#merge [{:name #ref [:db :host] :db #include \"parts/db.edn\"} #include \"none.edn\" #include \"empty.edn\"]",
        ),
        ("parts/db.edn", "{:host #env HOST :port #ref [:base]\n :base #include \"port.edn\"}"),
        ("parts/port.edn", "80"),
        ("empty.edn", ";; nothing yet"),
    ]);
    let path = folder.path().join("app.edn");
    assert_eq!(
        options().from_path::<Value>(&path).unwrap().to_string(),
        r#"{:name "db" :db {:host "db" :port 80 :base 80} :aero/missing-include "none.edn"}"#
    );
    let warnings = warnings_of(options(), |options| {
        assert_eq!(options.from_path::<Service>(&path).unwrap().db.port.column(), Some(37))
    });
    let places = warnings.iter().map(|it| {
        (it.kind(), it.file().unwrap().file_name().unwrap().to_str().unwrap(), it.line().unwrap())
    });
    assert_eq!(
        Vec::from_iter(places),
        [
            (WarningKind::UnknownKey, "db.edn", 2),
            (WarningKind::UnknownKey, "app.edn", 1),
            (WarningKind::MissingInclude, "app.edn", 1)
        ]
    );
    let document = Document::from_path_with_options(&path, &options()).unwrap();
    assert_eq!(document.get::<u16>("db.port").unwrap(), 80);
}

#[test]
fn an_error_in_an_included_file_says_what_included_it() {
    let read = |db| {
        let folder = folder(&[
            ("app.edn", "{:name \"a\"\n :db #include \"b.edn\"}"),
            ("b.edn", "#include \"db.edn\""),
            ("db.edn", db),
        ]);
        let path = folder.path().join("app.edn");
        let error = options().from_path::<Service>(&path).unwrap_err();
        assert!(
            options()
                .file(&path)
                .check(Edn, fs::read(&path).unwrap())
                .iter()
                .all(|it| it.to_string() == error.to_string())
        );
        said(&error, &folder)
    };
    assert_eq!(
        read("{:host \"h\"\n :port \"80\"}"),
        r#"
db.edn:2:8: db.port: invalid type: string "80", expected u16; the file is included from b.edn:1:1, from app.edn:2:6
  |
2 |  :port "80"}
  |        ^^^^"#
    );
    assert!(read("{:host \"h\n :port \"80\"}").starts_with(
        "\ndb.edn:1:8: db: this string is not closed on its line; the file is included"
    ));
    assert!(
        read("{:host \"h\"\n :port #long #env NO}")
            .starts_with("\ndb.edn:2:8: db.port: `#long` needs")
    );
}

#[test]
fn cycles_are_errors() {
    for text in [
        "{:a #ref [:a]}",
        "{:a #ref [:b] :b #join [#ref [:a]]}",
        "{:a [#ref [:a]]}",
        "{:a #ref []}",
        "#ref [:a]",
    ] {
        let error = rejection(&options(), text);
        assert!(
            error.kind() == ErrorKind::Reference && error.message().contains("cycle"),
            "{error:#}"
        );
    }
    let folder = folder(&[
        ("a.edn", "[#include \"b.edn\"]"),
        ("b.edn", "[#include \"./a.edn\"]"),
        ("c.edn", "#include \"a.edn\""),
    ]);
    for name in ["a.edn", "c.edn"] {
        assert!(
            options()
                .from_path::<Value>(folder.path().join(name))
                .unwrap_err()
                .message()
                .contains("cycle")
        );
    }
}

#[test]
fn the_limits_count_across_all_files() {
    let limit = |error: Error| {
        Some(error.message().to_owned()).filter(|_| error.kind() == ErrorKind::Limit).unwrap()
    };
    for (open, close) in [("[", "]"), ("#join [", "]")] {
        let doubling = String::from_iter(
            (0..40).map(|n| format!("{n} {open}#ref [{0}] #ref [{0}]{close} ", n + 1)),
        );
        assert!(
            limit(rejection(&options(), &format!("{{{doubling} 40 \"x\"}}")))
                .contains("expansion limit")
        );
    }
    let chain = String::from_iter((0..10_000).map(|n| format!("{n} #ref [{}] ", n + 1)));
    assert!(limit(rejection(&options(), &format!("{{{chain}}}"))).contains("depth limit"));

    let texts = Vec::from_iter((0..30).map(|n| {
        (format!("{n}.edn"), format!("[#include \"{0}.edn\" #include \"{0}.edn\"]", n + 1))
    }));
    let folder = folder(&Vec::from_iter(texts.iter().map(|(name, text)| (&**name, &**text))));
    let read = |options: ReadOptions| {
        limit(options.from_path::<Value>(folder.path().join("0.edn")).unwrap_err())
    };
    assert!(read(options().max_expansion(1 << 16)).contains("expansion limit"));
    assert!(read(options().max_depth(20)).contains("depth limit"));
    assert!(read(options().max_input(200)).contains("input limit"));
}

#[test]
fn an_include_is_a_regular_file_within_the_root() {
    let folder = folder(&[
        ("secret.edn", "1"),
        ("root/sub/ok.edn", "#include \"../two.edn\""),
        ("root/two.edn", "2"),
    ]);
    let root = folder.path().join("root");
    let rooted = ReadOptions::new().aero(aero().include_root(&root));
    let include = |name: &str| format!("#include {name:?}");
    assert_values(&rooted, &[(&include("sub/ok.edn"), "2")]);
    assert!(rejection(&options(), &include("two.edn")).message().contains("no path"));
    assert!(rejection(&rooted, &include("sub")).message().contains("regular file"));
    let mut outside =
        vec!["../secret.edn".to_owned(), "../none.edn".into(), "none/../../secret.edn".into()];
    outside.push(folder.path().join("secret.edn").display().to_string());
    #[cfg(unix)]
    for (link, target) in
        [("link.edn", "../secret.edn"), ("dangling.edn", "../none.edn"), ("up", "..")]
    {
        std::os::unix::fs::symlink(target, root.join(link)).unwrap();
        outside.push(if link == "up" { "up/secret.edn" } else { link }.into());
    }
    for name in outside {
        assert!(rejection(&rooted, &include(&name)).message().contains("outside"), "{name}");
    }
}

#[test]
fn without_excerpts_no_variable_s_value_is_shown() {
    let folder = folder(&[("hunter2", "{")]);
    let options = ReadOptions::new().aero(aero().include_root(folder.path())).excerpts(false);
    for text in [
        "#long #env KEY",
        "#env KEY",
        "#read-edn #join [1 #env KEY]",
        "#include #env KEY",
        "#or [{#env KEY 1 #env KEY 2}]",
        "{#env KEY nil}",
        "#include #join [#env KEY 1]",
        "#ref [#env KEY]",
    ] {
        let mut said = String::new();
        let warnings = warnings_of(options.clone(), |options| {
            said = format!("{:?}", options.from_str::<BTreeMap<String, u8>>(Edn, text).unwrap_err())
        });
        assert!(!format!("{said} {warnings:?}").contains("hunter2"), "{said} {warnings:?}");
    }
}

#[test]
fn get_evaluates_only_what_is_on_its_path() {
    let text = "{:bad #long #env UNSET :db #profile {:default {:hosts [#env HOST]}}}";
    let document = Document::with_options(Edn, text, &options()).unwrap();
    assert_eq!(document.get::<String>("db.hosts[-1]").unwrap(), "db");
    assert_eq!(document.get::<u8>("db.host").unwrap_err().hint(), Some("did you mean `hosts`?"));
}

#[test]
fn update_never_writes_an_evaluated_value() {
    let updated = |text: &str, change: fn(&mut Value)| {
        let mut document = Document::with_options(Edn, text, &options()).unwrap();
        let mut value = document.get("").unwrap();
        change(&mut value);
        let result = document.update(&value).map_err(|error| error.kind());
        assert!(result.is_ok() || document.to_string() == text);
        result.map(|()| document.to_string())
    };
    let text = "{:key #env KEY :n 1 :db #profile {:default {:key #env KEY :port 1}} :copy ^:ref [:db] :all [#ref [:key] \"x\"]}";
    assert_eq!(updated(text, |it| it["n"] = 2.into()), Ok(text.replace(":n 1", ":n 2")));
    assert_eq!(
        updated("{:port #long #env PORT}", |it| it["port"] = 6.into()),
        Err(ErrorKind::Edit)
    );
    assert_eq!(
        updated(text, |it| it["db"]["port"] = 2.into()),
        Ok(text.replace(":port 1", ":port 2"))
    );
    assert_eq!(updated(text, |it| it["copy"]["port"] = 2.into()), Err(ErrorKind::Edit));
    assert_eq!(
        updated("#merge [{:key #env KEY} {:n 1}]", |it| it["n"] = 2.into()),
        Err(ErrorKind::Edit)
    );
    let changes: [fn(&mut Value); 2] = [
        |it| it["all"] = notations::value!(["y", "x", "hunter2"]),
        |it| it["all"] = notations::value!({"first": "hunter2"}),
    ];
    for change in changes {
        assert!(!updated(text, change).unwrap_or_default().contains("hunter2"));
    }
}

#[cfg(all(feature = "figment-0_10", feature = "config-0_15"))]
#[test]
fn the_adapters_evaluate_and_include() {
    let folder = folder(&[
        ("app.edn", "{:name #env USER :db #include \"db.edn\"}"),
        ("db.edn", "{:host #env HOST :port #long #env PORT}"),
    ]);
    let (path, db) =
        (folder.path().join("app.edn"), Database { host: "db".into(), port: 5.into() });
    let expected = Service { name: "kim".into(), db };
    let provider = notations::figment_0_10::WithOptions::file(&path, &options());
    assert_eq!(figment::Figment::from(provider).extract::<Service>().unwrap(), expected);
    let file = config::File::new(
        path.to_str().unwrap(),
        notations::config_0_15::WithOptions::new(Edn, &options()),
    );
    assert_eq!(
        config::Config::builder()
            .add_source(file)
            .build()
            .unwrap()
            .try_deserialize::<Service>()
            .unwrap(),
        expected
    );
}

#[test]
fn a_set_stands_for_each_of_its_keys_and_the_later_key_wins() {
    assert_values(
        &ReadOptions::new().aero(aero().profile("dev")),
        &[
            ("#profile {#{:default :test} 1 :prod 2}", "1"),
            ("#profile {:dev 1 #{:dev :test} 2}", "2"),
            ("#profile {#{:dev :test} 1 :dev 2}", "2"),
            ("#profile {:dev 1 #{:default} 2}", "1"),
            ("#user {\"kim\" 1 #{\"kim\"} 2}", "2"),
        ],
    );
}

#[test]
fn nil_is_empty_and_a_list_has_indices() {
    assert_values(
        &options(),
        &[
            (
                "[#merge nil #join nil #or nil #profile nil #user #env NONE]",
                "[nil \"\" nil nil nil]",
            ),
            ("{:l (1 2) :a #ref [:l 1]}", "{:l (1 2) :a 2}"),
            ("; nothing\n", "nil"),
        ],
    );
}

#[test]
fn tags_nest_under_inst_and_uuid() {
    let id = "\"f81d4fae-7dec-11d0-a765-00a0c91e6bf6\"";
    let text = format!("{{:id #uuid #or [#env ID {id}] :at #profile {{:prod #inst #env SINCE}}}}");
    assert_values(&options(), &[(&text, &format!("{{:id #uuid {id} :at nil}}"))]);
    let document = Document::with_options(Edn, &text, &options()).unwrap();
    assert_eq!(document.get::<uuid::Uuid>("id").unwrap().to_string(), id.trim_matches('"'));
    assert_eq!(rejection(&options(), "#inst #env HOST").kind(), ErrorKind::InvalidValue);
    assert!(rejection(&ReadOptions::new(), &text).hint().unwrap().contains("--aero"));
}

#[test]
fn an_error_that_an_unset_variable_causes_names_it() {
    #[derive(Deserialize, Debug)]
    #[expect(dead_code)]
    struct Config {
        at: std::net::SocketAddr,
    }
    for value in [
        "#env NONE",
        "#profile {:default #env NONE}",
        "#join [#env NONE \":80\"]",
        "#envf [\"%s:80\" NONE]",
        "#ref [:other]",
        "#or [#env NONE]",
        "#include #env NONE",
        "#inst #env NONE",
        "#merge [#read-edn #env NONE]",
    ] {
        let text = format!("{{:at {value} :other #env NONE}}");
        let error = options().from_str::<Config>(Edn, &text).unwrap_err();
        assert_eq!(error.message().matches("`NONE` is not set").count(), 1, "{error}");
        let error = options().excerpts(false).from_str::<Config>(Edn, &text).unwrap_err();
        assert!(!format!("{error:#}").contains("NONE"), "{error}");
    }
    let error = options().from_str::<Config>(Edn, "{:at #or [#env NONE 1]}").unwrap_err();
    assert!(!error.message().contains("NONE"));
}

#[test]
fn a_misspelled_profile_draws_one_warning() {
    let text = "{:a #profile {:dev 1 #{:prod :test} 2} :b #profile {:prod 3 :prod2 4}}";
    let warnings = |profile| {
        let options = ReadOptions::new().aero(aero().profile(profile));
        warnings_of(options, |options| options.from_str::<Value>(Edn, text).unwrap())
    };
    assert!(matches!(&warnings("prd")[..], [only]
        if only.kind() == WarningKind::UnknownProfile && only.to_string().contains("`:prod`")));
    for known_or_far in ["prod", "test", "prod2", "staging"] {
        assert!(warnings(known_or_far).is_empty(), "{known_or_far}");
    }
}

#[test]
fn a_decimal_keeps_its_digits_under_every_tag() {
    let digits = "0.1234567890123456789012345";
    let folder = folder(&[("n.edn", digits)]);
    let options = ReadOptions::new().aero(aero().include_root(&folder));
    for value in [
        "#profile {:default X}",
        "#or [nil X]",
        "#ref [1]",
        "#read-edn \"X\"",
        "#include \"n.edn\"",
    ] {
        let text = format!("[{value} X]").replace('X', digits);
        let read: Vec<rust_decimal::Decimal> = options.from_str(Edn, &text).unwrap();
        assert_eq!(read[0].to_string(), digits, "{value}");
    }
}

#[test]
fn without_excerpts_the_keys_around_an_included_file_are_masked() {
    for included in ["{:hunter2 1x}", "{:hunter2 \"x\"}", "{:hunter2 #long \"x\"}"] {
        let folder = folder(&[("a.edn", included)]);
        let options = ReadOptions::new().excerpts(false).aero(aero().include_root(&folder));
        let text = "{:hunter1 #include \"a.edn\"}";
        let error =
            options.from_str::<BTreeMap<String, BTreeMap<String, u8>>>(Edn, text).unwrap_err();
        assert!(!format!("{error:#}").contains("unter"), "{error}");
    }
}

#[test]
fn what_read_edn_parses_counts_against_the_expansion_limit() {
    let text = format!(
        "{{:s \"{{:a [{}]}}\" :z [{}]}}",
        "[]".repeat(500),
        "#profile #read-edn #ref [:s] ".repeat(20)
    );
    assert_eq!(rejection(&options().max_expansion(100_000), &text).kind(), ErrorKind::Limit);
}
