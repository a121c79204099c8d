//! Layered configuration.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Debug;
use std::fs;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex};

use notations::Format::{Djed, Djon, Edn, Jevko, Jigson, Json};
use notations::layers::Layers;
use notations::{Error, ErrorKind, Format, ReadOptions, Spanned, Value, WriteOptions};
use rust_decimal::Decimal;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Config {
    name: String,
    #[serde(alias = "database")]
    db: Db,
    tls: Option<Tls>,
    output: Output,
    upstreams: Vec<Tls>,
    labels: BTreeMap<String, String>,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "kebab-case")]
struct Db {
    #[serde(alias = "server")]
    host: String,
    port: u16,
    max_idle: Option<u8>,
}

#[derive(Debug, PartialEq, Serialize, Deserialize)]
struct Tls {
    cert: String,
    port: u16,
}

#[derive(Debug, Default, PartialEq, Serialize, Deserialize)]
enum Output {
    #[default]
    Off,
    #[serde(alias = "Disk")]
    File {
        path: String,
        keep: Option<u8>,
    },
    Syslog(u8),
    Pair(u8, u8),
}

/// Stacks edn documents named `a`, `b` and so on.
fn edn(texts: &[&str]) -> Layers {
    stack(Layers::new(), texts)
}

fn stack(layers: Layers, texts: &[&str]) -> Layers {
    let named = ('a'..).zip(texts);
    named.fold(layers, |layers, (name, text)| layers.text(Edn, name.to_string(), *text))
}

#[track_caller]
fn config(layers: Layers) -> Config {
    layers.load().unwrap()
}

#[track_caller]
fn untyped(layers: Layers) -> String {
    layers.load::<Value>().unwrap().to_string()
}

#[track_caller]
fn failure<T: DeserializeOwned + Debug>(layers: Layers) -> Error {
    layers.load::<T>().unwrap_err()
}

#[track_caller]
fn message(layers: Layers) -> String {
    failure::<Config>(layers).to_string()
}

fn db(host: &str, port: u16, max_idle: Option<u8>) -> Db {
    Db { host: host.into(), port, max_idle }
}

fn file(path: &str, keep: Option<u8>) -> Output {
    Output::File { path: path.into(), keep }
}

fn warnings_of<T: DeserializeOwned>(
    options: ReadOptions,
    add: impl FnOnce(Layers) -> Layers,
) -> Vec<String> {
    let seen = Arc::new(Mutex::new(Vec::new()));
    let sink = seen.clone();
    let options = options.on_warning(move |warning| sink.lock().unwrap().push(warning.to_string()));
    add(Layers::with_options(&options)).load::<T>().map(drop).unwrap();
    seen.lock().unwrap().clone()
}

#[test]
fn a_later_layer_wins_whatever_its_kind() {
    let adders: [fn(Layers, &str) -> Layers; 4] = [
        |layers, name| layers.defaults(&BTreeMap::from([("name", name)])),
        |layers, name| layers.text(Djed, "text", format!("name [{name}]")),
        |layers, name| layers.vars("APP_", [("APP_NAME", name)]),
        |layers, name| layers.set("name", name),
    ];
    for (first, second) in adders.iter().flat_map(|first| adders.map(|second| (first, second))) {
        assert_eq!(config(second(first(Layers::new(), "early"), "late")).name, "late");
    }
}

#[test]
fn maps_merge_at_every_depth_across_formats() {
    let write = |format, text: &str| {
        WriteOptions::new().to_string(format, &text.parse::<Value>().unwrap()).unwrap()
    };
    for (&first, &second) in
        Format::ALL.iter().flat_map(|a| Format::ALL.iter().map(move |b| (a, b)))
    {
        let layers = Layers::new()
            .text(first, "a", write(first, r#"{:db {:host "h" :port 1} :labels {:x "1"}}"#))
            .text(second, "b", write(second, r#"{"db" {"port" 2} "labels" {"y" "2"}}"#));
        let loaded = config(layers);
        assert_eq!(loaded.db, db("h", 2, None), "{first} and {second}");
        assert_eq!(Vec::from_iter(loaded.labels.keys()), ["x", "y"]);
    }
}

#[test]
fn keys_that_are_not_text_merge_too() {
    let layers = edn(&["{80 {:host \"a\"} 0x51 {:port 1}}"])
        .text(Json, "b", r#"{"80": {"port": 2}}"#)
        .vars("APP_", [("APP_81__HOST", "c")])
        .set("[82].port", "3");
    let expected = [(80, db("a", 2, None)), (81, db("c", 1, None)), (82, db("", 3, None))];
    assert_eq!(layers.load::<BTreeMap<u8, Db>>().unwrap(), expected.into());
    assert_eq!(
        untyped(edn(&["{[1 2] {:a 1} nil 1}", "{(1 2) {:b 2}}"])),
        "{[1 2] {:a 1 :b 2} nil 1}"
    );
    assert_eq!(untyped(edn(&[r#"{:a 1 "a" 2}"#, r#"{"a" 3}"#])), r#"{:a 1 "a" 3}"#);
}

#[test]
fn a_field_and_its_alias_are_one_field() {
    let layers = edn(&[r#"{:db {:host 7 :port 1}}"#, r#"{:database {:server "b"}}"#]);
    assert_eq!(config(layers.clone()).db, db("b", 1, None));
    assert_eq!(config(layers.vars("APP_", [("APP_DATABASE__HOST", "c")])).db, db("c", 1, None));
    assert_eq!(
        message(edn(&["{:name \"a\"}", "{:db {} :database {}}"])),
        "b:1:9: database: duplicate field `db`"
    );
}

#[test]
fn sequences_sets_scalars_and_null_replace() {
    let layers = edn(&[
        "{:v [1 2] :s #{1} :n {:a 1} :m 1 :t #x {:a 1}}",
        "{:v [3] :s #{2} :n nil :m {:a 1} :t #x {:b 2}}",
    ]);
    assert_eq!(untyped(layers), "{:v [3] :s #{2} :n nil :m {:a 1} :t #x {:b 2}}");
    let first = r#"{:tls {:cert "a" :port 1}}"#;
    assert_eq!(config(edn(&[first, "{:tls nil}"])).tls, None);
    assert_eq!(config(edn(&[first]).text(Jevko, "b", "tls []")).tls, None);
    for cleared in [edn(&[first, "{:tls nil}"]), edn(&[first]).text(Jevko, "b", "tls []")] {
        assert!(message(cleared.set("tls.port", "2")).contains("missing field `cert`"));
    }
}

#[test]
fn another_variant_replaces_and_the_same_one_merges() {
    let first = r#"{:output {:File {:path "a" :keep 1}}}"#;
    let output = |texts: &[&str]| config(stack(edn(&[first]), texts)).output;
    assert_eq!(output(&["{:output {:File {:keep 2}}}"]), file("a", Some(2)));
    assert_eq!(output(&["{:output #Disk {:keep 2}}"]), file("a", Some(2)));
    assert_eq!(output(&["{:output {:Syslog 3}}"]), Output::Syslog(3));
    assert_eq!(output(&["{:output :Off}"]), Output::Off);
    assert_eq!(
        output(&["{:output {:Syslog 3}}", r#"{:output {:File {:path "c"}}}"#]),
        file("c", None)
    );

    let by_variable = |first, name, text| config(edn(&[first]).vars("APP_", [(name, text)])).output;
    assert_eq!(by_variable(first, "APP_OUTPUT__FILE__KEEP", "5"), file("a", Some(5)));
    assert_eq!(by_variable(first, "APP_OUTPUT", "Off"), Output::Off);
    assert_eq!(by_variable(first, "APP_OUTPUT", r#"{"Syslog": 1}"#), Output::Syslog(1));
    assert_eq!(by_variable("{:output :Off}", "APP_OUTPUT__SYSLOG", "2"), Output::Syslog(2));
    assert_eq!(
        by_variable("{:output {:Pair [1 2]}}", "APP_OUTPUT__PAIR__1", "3"),
        Output::Pair(1, 3)
    );
    assert!(message(edn(&[first, "{:output {:Syslog 1 :Off nil}}"])).starts_with("b:1:21: output"));
}

#[test]
fn tagged_and_untagged_enums_merge_as_maps() {
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "type", rename_all_fields = "camelCase", deny_unknown_fields)]
    enum Internal {
        S3 { bucket: String, max_retries: Option<u8> },
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(tag = "t", content = "c")]
    enum Adjacent {
        Pin(String),
    }
    #[derive(Debug, PartialEq, Deserialize)]
    #[serde(untagged)]
    enum Untagged {
        Url(String),
        Parts { host: String, port: u16 },
    }
    let layers = edn(&[r#"{:type :S3 :bucket "a"}"#, r#"{:bucket "b"}"#])
        .vars("A_", [("A_MAX_RETRIES", "3")]);
    assert_eq!(
        layers.load::<Internal>().unwrap(),
        Internal::S3 { bucket: "b".into(), max_retries: Some(3) }
    );
    let layers = Layers::new().vars("A_", [("A_C", "1234"), ("A_T", "Pin")]);
    assert_eq!(layers.load::<Adjacent>().unwrap(), Adjacent::Pin("1234".into()));
    let layers = edn(&[r#""url""#, r#"{:host "h"}"#]).set("port", "1");
    assert_eq!(layers.load::<Untagged>().unwrap(), Untagged::Parts { host: "h".into(), port: 1 });
    assert_eq!(layers.set("", "x").load::<Untagged>().unwrap(), Untagged::Url("x".into()));
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "camelCase")]
struct Flat {
    #[serde(default, alias = "pin")]
    pin_code: Option<String>,
    #[serde(flatten)]
    config: Config,
}

#[test]
fn flatten_merges_with_aliases_enums_and_renamed_fields() {
    let layers = edn(&[
        r#"{:pin "1" :db {:host "a" :port 1} :output {:Syslog 1}}"#,
        r#"{:db {:server "b"} :output {:File {:path "p"}}}"#,
    ]);
    let variables = [("A_PIN_CODE", "1234"), ("A_DB__MAX_IDLE", "3"), ("A_LABELS__MY_KEY", "x")];
    let flat: Flat = layers.vars("A_", variables).load().unwrap();
    assert_eq!(flat.pin_code.as_deref(), Some("1234"));
    assert_eq!((flat.config.db, flat.config.output), (db("b", 1, Some(3)), file("p", None)));
    assert_eq!(Vec::from_iter(flat.config.labels.keys()), ["my_key"]);

    #[derive(Deserialize)]
    struct FlatEnum {
        #[serde(flatten)]
        output: Output,
    }
    let layers = edn(&["{:Syslog 1}", "{:Pair [1 2]}"]);
    assert_eq!(layers.load::<FlatEnum>().unwrap().output, Output::Pair(1, 2));
}

#[test]
fn an_error_under_flatten_names_the_layer_at_fault() {
    let layers = || edn(&[r#"{:db {:port "x"}}"#, r#"{:db {:host "h"} :name "n"}"#]);
    assert_eq!(
        failure::<Flat>(layers()).to_string(),
        r#"a:1:13: db.port: invalid type: string "x", expected u16"#
    );
    assert_eq!(
        failure::<Flat>(layers().vars("A_", [("A_DB__PORT", "x")])).to_string(),
        r#"environment variable A_DB__PORT: db.port: invalid type: string "x", expected u16"#
    );
    assert_eq!(
        failure::<Flat>(edn(&["{:db {:port []}}", r#"{:name "n"}"#])).to_string(),
        "b:1:1: invalid type: sequence, expected u16; the value is merged from a:1:1, b:1:1"
    );
}

#[test]
fn each_value_is_read_from_its_own_text() {
    #[derive(Debug, PartialEq, Deserialize)]
    struct Typed<'a> {
        name: &'a str,
        pin: &'a str,
        price: Decimal,
        rate: Decimal,
        wide: u128,
        #[serde(with = "serde_bytes")]
        blob: Vec<u8>,
        set: BTreeSet<u8>,
        #[serde(borrow)]
        keys: BTreeMap<&'a str, Spanned<u8>>,
    }
    let layers = edn(&["#app/Typed {:set #{2 1} :keys {:a 1} :name 0}"])
        .text(Djed, "b", "name [2024] price [0.10000000000000000001]\nkeys [a [3]]")
        .text(Djon, "c", "{blob = `hi`}")
        .vars("A_", [("A_PIN", "0\"7"), ("A_RATE", "1.10"), ("A_KEYS__B", "2")])
        .set("wide", u128::MAX.to_string());
    let typed: Typed = layers.load().unwrap();
    assert_eq!((typed.name, typed.pin, typed.wide), ("2024", "0\"7", u128::MAX));
    assert_eq!(
        [typed.price, typed.rate].map(|it| it.to_string()),
        ["0.10000000000000000001", "1.10"]
    );
    assert_eq!((typed.blob, typed.set), (b"hi".into(), [1, 2].into()));
    assert_eq!([typed.keys["a"].line(), typed.keys["b"].line()], [Some(2), None]);
}

#[test]
fn references_repeated_keys_and_literals_work_inside_a_layer() {
    let layers = Layers::new()
        .text(Jigson, "a", "base = {port = 1}\ndb = @base\nlabels.x = \"1\"")
        .text(Json, "b", r#"{"db": {"host": 1, "host": "h"}, "name": 1, "name": "n"}"#)
        .text(Djed, "c", r#"db [[json]`{"max-idle": 2}`]"#)
        .text(Edn, "d", r#"{:labels #:k{:y "2"}}"#);
    let loaded = config(layers);
    assert_eq!((&*loaded.name, loaded.db), ("n", db("h", 1, Some(2))));
    assert_eq!(Vec::from_iter(loaded.labels.keys()), ["k/y", "x"]);
    assert_eq!(
        message(edn(&["{:name \"a\" :name \"b\"}", "{}"])),
        "a:1:12: duplicate key `name` (first given at 1:2)"
    );
}

#[test]
fn a_value_that_lost_is_checked_for_syntax_only() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let options = ReadOptions::new().tag_handler("secret", move |value| {
        counter.fetch_add(1, Ordering::Relaxed);
        Ok::<_, String>(value)
    });
    let first = r#"{:name #secret "a" :db {:port "wrong" :host #secret "h" :max-idle #secret 1} :tls #secret 1}"#;
    let layers = stack(
        Layers::with_options(&options),
        &[first, r#"{:name "b" :db {:port 1 :max-idle 2} :tls nil}"#],
    );
    assert_eq!(config(layers).db, db("h", 1, Some(2)));
    assert_eq!(calls.load(Ordering::Relaxed), 1);

    let error = failure::<Config>(edn(&["{:name [1}", r#"{:name "b"}"#]));
    assert_eq!((error.kind(), error.file()), (ErrorKind::Syntax, Some("a".as_ref())));
}

#[test]
fn an_empty_layer_has_no_keys() {
    let comments = [
        (Edn, "; a\n#_b"),
        (Djed, ";[a]"),
        (Djon, "// a"),
        (Jigson, "# a"),
        (Jevko, "\n"),
        (Json, " "),
    ];
    for (format, text) in
        comments.into_iter().flat_map(|(format, text)| [(format, text), (format, "")])
    {
        assert_eq!(untyped(edn(&["{:a 1}"]).text(format, "b", text)), "{:a 1}", "{format}");
        assert_eq!(untyped(edn(&["[1]"]).text(format, "b", text)), "[1]", "{format}");
        assert_eq!(config(Layers::new().text(format, "b", text)), Config::default());
    }
    assert_eq!(untyped(Layers::new()), "{}");
}

#[test]
fn a_step_of_a_variable_matches_whatever_its_case_and_separators() {
    let layers = edn(&[r#"{:labels {"myKey" "a"}}"#]).vars(
        "APP_",
        [
            ("APP_DB__MAX_IDLE", "1"),
            ("APP_db__Port", "2"),
            ("APP_LABELS__MY_KEY", "b"),
            ("APP_LABELS__NEW_KEY", "c"),
            ("app_name", "x"),
        ],
    );
    let loaded = config(layers);
    assert_eq!((&*loaded.name, loaded.db), ("", db("", 2, Some(1))));
    assert_eq!(
        loaded.labels,
        [("myKey".into(), "b".into()), ("new_key".into(), "c".into())].into()
    );
    let later_file = stack(Layers::new().vars("A_", [("A_MY_KEY", "1")]), &["{:myKey 2}"]);
    assert_eq!(untyped(later_file), "{:myKey 2}");
}

#[test]
fn the_path_of_an_override_is_exact() {
    let layers =
        edn(&["{:a-b 1 :hosts {\"example.com\" 1}}"]).set("A_B", "2").set("hosts.example.com", "3");
    assert_eq!(
        untyped(layers.set("hosts.\"a.b\"", "4")),
        r#"{:a-b 1 :hosts {"example.com" 3 "a.b" 4} "A_B" 2}"#
    );
}

#[test]
fn text_of_a_variable_is_read_as_the_type_asks() {
    fn read<T: DeserializeOwned>(text: &str) -> Result<T, String> {
        let loaded = Layers::new().vars("A_", [("A_X", text)]).load::<BTreeMap<String, T>>();
        loaded.map(|mut map| map.remove("x").unwrap()).map_err(|error| format!("{error:#}"))
    }
    for text in ["123456", "true", "null", "[1]", "[", " a ", "\"q\"", ""] {
        assert_eq!(read::<String>(text).unwrap(), text);
    }
    assert_eq!(
        (read("0080"), read("-1\r"), read("1e3"), read("true")),
        (Ok(80u16), Ok(-1), Ok(1e3), Ok(true))
    );
    assert_eq!((read::<Option<u8>>(""), read::<Option<String>>("")), (Ok(None), Ok(None)));
    assert_eq!((read("null"), read(" [1, 2] ")), (Ok(Some("null".to_owned())), Ok(vec![1, 2])));
    let shown = ["1", "1.5", "true", "[1]", "007", "null", "1e999", "[1", ""]
        .map(|text| read::<Value>(text).unwrap().to_string());
    assert_eq!(
        shown,
        ["1", "1.5", "true", "[1]", "\"007\"", "\"null\"", "\"1e999\"", "\"[1\"", "\"\""]
    );
    for text in ["1,2", "[1, 2", "[1] 2", ""] {
        assert!(
            read::<Vec<u8>>(text).unwrap_err().contains("write a collection as JSON"),
            "{text}"
        );
    }
    assert!(read::<bool>("yes").unwrap_err().contains("write `true` or `false`"));
    let merged = edn(&[r#"{:db {:host "h"}}"#])
        .vars("A_", [("A_DB__PORT", "2"), ("A_DB", r#"{"max-idle": 1}"#)]);
    assert_eq!(config(merged).db, db("h", 2, Some(1)));
}

const UPSTREAMS: &str = r#"{:upstreams [{:cert "a" :port 1} {:cert "b" :port 2}]}"#;

#[test]
fn a_path_changes_one_item() {
    let ports = |layers| Vec::from_iter(config(layers).upstreams.iter().map(|it| it.port));
    assert_eq!(ports(edn(&[UPSTREAMS]).set("upstreams[1].port", "3")), [1, 3]);
    assert_eq!(ports(edn(&[UPSTREAMS]).set("upstreams[-2]", r#"{"port": 3}"#)), [3, 2]);
    assert_eq!(ports(edn(&[UPSTREAMS]).vars("A_", [("A_UPSTREAMS__1__PORT", "4")])), [1, 4]);
    assert_eq!(
        ports(stack(edn(&[UPSTREAMS]).set("upstreams[9].port", "3"), &["{:upstreams []}"])),
        [0; 0]
    );
    assert_eq!(untyped(edn(&["(1 [2 3])"]).set("[1][0]", "4").set("[1][0]", "5")), "(1 [5 3])");
    assert_eq!(
        failure::<(u8, u8)>(edn(&["[1 2 3]"]).set("[0]", "4")).kind(),
        ErrorKind::InvalidLength
    );
}

#[test]
fn a_path_that_cannot_be_applied_is_an_error() {
    let with = |name, text| {
        message(
            edn(&[UPSTREAMS, r#"{:name "n" :db 1 :labels {:a-b "1" :ab "2"}}"#, "{:db {}}"])
                .vars("A_", [(name, text)]),
        )
    };
    let cases = [
        (
            with("A_UPSTREAMS__2__PORT", "1"),
            "A_UPSTREAMS__2__PORT: upstreams: index 2 is past the end of a sequence of 2 items",
        ),
        (
            with("A_UPSTREAMS__PORT", "1"),
            "A_UPSTREAMS__PORT: upstreams: this is a sequence, so `port` must be an index",
        ),
        (
            with("A_NAME__X", "1"),
            "A_NAME__X: name: this is a scalar (a string), so it has no key `x`",
        ),
        (with("A_LABELS__AB", "1"), "A_LABELS__AB: labels: the name matches both `a-b` and `ab`"),
        (with("A_DB____PORT", "1"), "A_DB____PORT: the name has an empty step"),
    ];
    for (actual, expected) in cases {
        assert_eq!(actual, format!("environment variable {expected}"));
    }
    assert_eq!(
        failure::<Value>(edn(&["{:a 1}"]).set("a.b", "2")).to_string(),
        "override a.b: a: this is a scalar, from a:1:5, so it has no key `b`"
    );
    assert!(message(Layers::new().set("upstreams[0].port", "1")).contains("past the end"));
    assert!(failure::<Value>(Layers::new().set("a[0]", "1")).message().contains("past the end"));
    assert!(message(Layers::new().set("db..port", "1")).starts_with("override db..port: the path"));
}

#[test]
fn two_variables_that_name_one_field_are_an_error() {
    let pairs = [
        [("A_DB__MAXIDLE", "1"), ("A_DB__MAX_IDLE", "1")],
        [("A_DB__HOST", "a"), ("A_DB__SERVER", "b")],
        [("A_DB", r#"{"port": 1}"#), ("A_DB__PORT", "2")],
        [("A_LABELS__X", "1"), ("A_LABELS__x", "2")],
        [("A_UPSTREAMS__0__PORT", "1"), ("A_UPSTREAMS__00__PORT", "2")],
        [("A_OUTPUT__SYSLOG", "1"), ("A_OUTPUT__FILE__PATH", "p")],
    ];
    for pair in pairs {
        let error = failure::<Config>(edn(&[UPSTREAMS]).vars("A_", pair));
        assert_eq!(error.kind(), ErrorKind::Duplicate, "{error}");
        assert!(pair.iter().all(|(name, _)| error.to_string().contains(name)), "{error}");
    }
    let apart = Layers::new().vars("A_", [pairs[0][0]]).vars("A_", [("A_DB__MAX_IDLE", "2")]);
    assert_eq!(config(apart).db.max_idle, Some(2));
}

#[cfg(unix)]
#[test]
fn only_a_variable_with_the_prefix_must_be_unicode() {
    use std::os::unix::ffi::OsStrExt;
    let with = |name, value| {
        Layers::new()
            .vars("A_", [[name, value].map(std::ffi::OsStr::from_bytes).into()] as [(_, _); 1])
    };
    assert_eq!(
        message(with(b"A_NAME", b"\xFF")),
        "environment variable A_NAME: the value is not valid Unicode"
    );
    assert_eq!(
        message(with(b"A_\xFF", b"x")),
        "environment variable A_\u{FFFD}: the name is not valid Unicode"
    );
    assert_eq!(config(with(b"B_\xFF", b"\xFF")), Config::default());
}

#[test]
fn env_reads_the_variables_of_the_process() {
    let loaded: BTreeMap<String, String> = Layers::new().env("CARGO_PKG_").load().unwrap();
    assert_eq!(loaded["name"], env!("CARGO_PKG_NAME"));
}

#[test]
fn a_file_is_read_when_it_is_added_and_only_an_optional_one_may_be_missing() {
    let folder = tempfile::tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    let utf16 = "\u{FEFF}name [é]".encode_utf16().flat_map(u16::to_le_bytes);
    fs::write(path("app.djed"), Vec::from_iter(utf16)).unwrap();
    let layers =
        Layers::new().file(path("app.djed")).optional_file(path("none.edn")).set("db.port", "1");
    fs::remove_file(path("app.djed")).unwrap();
    assert_eq!(config(layers).name, "é");

    let error = failure::<Config>(Layers::new().file(path("none.edn")).set("name", "x"));
    assert_eq!(
        (error.io_error().unwrap().kind(), error.file()),
        (std::io::ErrorKind::NotFound, Some(&*path("none.edn")))
    );
    fs::write(path("bad.edn"), "{").unwrap();
    fs::write(path("bad.json"), b"\xFF").unwrap();
    fs::write(path("app.toml"), "").unwrap();
    fs::create_dir(path("folder.edn")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink(path("none.edn"), path("link.edn")).unwrap();
    for entry in fs::read_dir(&folder).unwrap() {
        let path = entry.unwrap().path();
        assert_eq!(failure::<Config>(edn(&["{}"]).optional_file(&path)).file(), Some(&*path));
    }
}

#[test]
fn an_error_names_the_layer_at_fault() {
    let layers = edn(&[r#"{:db {:host "h"}}"#])
        .text(Djed, "local.djed", "db [\n  port [54x]\n]")
        .set("name", "n");
    assert_eq!(
        format!("{:#}", failure::<Config>(layers)),
        "local.djed:2:9: db.port: invalid type: string \"54x\", expected u16\n  |\n2 |   port [54x]\n  |         ^^^"
    );
    assert_eq!(
        message(edn(&["{}"]).vars("APP_", [("APP_DB__PORT", "70000")])),
        "environment variable APP_DB__PORT: db.port: invalid value: integer `70000`, expected u16"
    );
    assert_eq!(
        message(edn(&["{}"]).set("upstreams", r#"[{"cert": 1}]"#)),
        "override upstreams: upstreams[0].cert: invalid type: integer `1`, expected a string"
    );
    assert_eq!(
        message(Layers::new().defaults(&BTreeMap::from([("name", 1)]))),
        "defaults: name: invalid type: integer `1`, expected a string"
    );

    #[derive(Debug, Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Strict {
        #[serde(rename = "addr")]
        _addr: std::net::SocketAddr,
    }
    let layers = || edn(&[r#"{:addr "127.0.0.1:80"}"#]);
    let strict = |layers| failure::<Strict>(layers).to_string();
    assert_eq!(
        strict(stack(layers(), &["{}", "{:adr 1}"])),
        "b:1:2: adr: unknown field `adr`, expected `addr`"
    );
    assert_eq!(
        strict(layers().set("adr", "1")),
        "override adr: adr: unknown field `adr`, expected `addr`"
    );
    assert_eq!(
        strict(layers().set("addr", "x")),
        "override addr: addr: invalid socket address syntax"
    );
}

#[test]
fn a_missing_field_names_the_sources_that_were_searched() {
    let layers = edn(&["{:tls {:port 1}}"])
        .optional_file("none.djed")
        .vars("APP_", [("APP_TLS__CRT", "x")])
        .set("name", "n");
    let error = failure::<Config>(layers);
    assert_eq!(
        error.to_string(),
        "a:1:7: tls: missing field `cert`; searched a, none.djed (not found), environment variables APP_*, overrides"
    );
    assert_eq!(
        error.hint(),
        Some("environment variable APP_TLS__CRT has `crt`; did you mean `cert`?")
    );
    assert_eq!(
        failure::<Tls>(Layers::new()).to_string(),
        "missing field `cert`; there are no layers"
    );
}

#[test]
fn an_unknown_key_is_reported_in_each_layer_that_has_it() {
    let warnings = warnings_of::<Config>(ReadOptions::new(), |layers| {
        stack(layers, &["{:nme 1 :db {:prot 1}}", "{:nme 2 :tls {:cert \"\" :port 1 :cerf 1}}"])
            .vars("A_", [("A_NME", "3"), ("A_UPSTREAMS", r#"[{"cert": "", "port": 1, "prt": 1}]"#)])
            .set("db.hst", "4")
    });
    let expected = [
        ("a:1:2: nme", "name"),
        ("a:1:14: db.prot", "port"),
        ("b:1:2: nme", "name"),
        ("b:1:32: tls.cerf", "cert"),
        ("environment variable A_NME: nme", "name"),
        ("override db.hst: db.hst", "host"),
        ("environment variable A_UPSTREAMS: upstreams[0].prt", "port"),
    ];
    let expected = expected.map(|(place, meant)| {
        let key = place.rsplit([' ', '.']).next().unwrap();
        format!("{place}: unknown key `{key}` is ignored; did you mean `{meant}`?")
    });
    assert_eq!(warnings, expected);
}

#[test]
fn limits_hold_for_every_layer() {
    let kind = |options: ReadOptions, add: &dyn Fn(Layers) -> Layers| {
        failure::<Value>(add(Layers::with_options(&options).set("x", "1"))).kind()
    };
    let deep: [&dyn Fn(Layers) -> Layers; 4] = [
        &|layers| stack(layers, &["{:a {:b {:c 1}}}", "{:a 1}"]),
        &|layers| layers.set("a.b.c", "1"),
        &|layers| layers.vars("A_", [("A_A", "[[1]]")]),
        &|layers| layers.defaults(&notations::value!({"a": [[1]]})),
    ];
    for add in deep {
        assert_eq!(kind(ReadOptions::new().max_depth(2), add), ErrorKind::Limit);
    }
    assert_eq!(
        kind(ReadOptions::new().max_input(4), &|layers| layers.set("a", "12345")),
        ErrorKind::Limit
    );
    assert_eq!(
        kind(ReadOptions::new().strict(true), &|layers| stack(layers, &["{:a 0xF}"])),
        ErrorKind::Syntax
    );
    let long = Layers::new().vars("A_", [(format!("A_{}X", "X__".repeat(100_000)), "1")]);
    assert_eq!(failure::<Value>(long).kind(), ErrorKind::Limit);
}

#[test]
fn without_excerpts_no_value_is_shown() {
    let options = ReadOptions::new().excerpts(false);
    let adders: [fn(Layers) -> Layers; 5] = [
        |layers| layers.vars("A_", [("A_DB__PORT", "hunter2")]),
        |layers| layers.set("output", "hunter2"),
        |layers| layers.set("upstreams", "[hunter2"),
        |layers| layers.set("labels", r#"{"hunter2": 1}"#),
        |layers| stack(layers, &[r#"{:db {:port "hunter2"}}"#]),
    ];
    for add in adders {
        let layers = add(Layers::with_options(&options).defaults(&Config::default()));
        let errors = [failure::<Config>(layers.clone()), failure::<Flat>(layers.clone())];
        let shown = format!("{errors:?} {layers:?} {:?}", layers.error_at("db.port", "wrong"));
        assert!(!shown.contains("hunter") && shown.contains("wrong"), "{shown}");
    }
    let layers = adders[0](Layers::with_options(&options));
    assert_eq!(
        message(layers),
        "environment variable A_DB__PORT: db.port: invalid type, expected u16"
    );
    let warnings = warnings_of::<Config>(options, |layers| layers.set("db", r#"{"hunter2": 1}"#));
    assert_eq!(warnings, ["override db: db.*: an unknown key is ignored"]);
}

#[cfg(feature = "aero")]
#[test]
fn aero_includes_are_relative_to_their_own_layer() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(&path, text).unwrap();
        path
    };
    let included = write("a/db.edn", "{:host \"a\"\n :port \"wrong\"}");
    write("b/db.edn", "{:max-idle #profile {:dev 2}}");
    let options = ReadOptions::new().aero(notations::edn::Aero::new().profile("dev"));
    let layers =
        ["a/app.edn", "b/app.edn"].iter().fold(Layers::with_options(&options), |layers, name| {
            layers.file(write(name, r#"{:db #include "db.edn" :name #ref [:id] :id "n"}"#))
        });
    let error = failure::<Config>(layers.clone());
    assert_eq!((error.file(), error.line(), error.path()), (Some(&*included), Some(2), "db.port"));
    let origin = layers.origin("db.host").unwrap();
    assert_eq!(
        (origin.file(), origin.line(), origin.column()),
        (Some(&*included), Some(1), Some(8))
    );
    let loaded = config(layers.set("db.port", "1"));
    assert_eq!((&*loaded.name, loaded.db), ("n", db("a", 1, Some(2))));
}

#[test]
fn origin_names_the_value_that_won() {
    let layers = Layers::new()
        .defaults(&Config::default())
        .text(Edn, "built-in", UPSTREAMS)
        .text(Djed, "app.djed", "database [\n  server [h]\n]\noutput [Syslog [1]]")
        .text(Edn, "local", "{:output #File {:path \"p\"}}")
        .vars("APP_", [("APP_DB__MAX_IDLE", "1"), ("APP_UPSTREAMS__1__PORT", "3")])
        .set("db.port", "1");
    layers.load::<Config>().unwrap();
    let cases = [
        ("name", Some("defaults")),
        ("upstreams[0].port", Some("built-in:1:31")),
        ("upstreams[1].port", Some("environment variable APP_UPSTREAMS__1__PORT")),
        ("db.host", Some("app.djed:2:11")),
        ("db.max-idle", Some("environment variable APP_DB__MAX_IDLE")),
        ("db.port", Some("override db.port")),
        ("output.File.path", Some("local:1:23")),
        ("output.Syslog", None),
        ("upstreams[2]", None),
        ("name.x", None),
        ("db..", None),
    ];
    for (path, expected) in cases {
        assert_eq!(layers.origin(path).map(|it| it.to_string()).as_deref(), expected, "{path}");
    }
    let origin = layers.origin("db.port").unwrap();
    assert_eq!((origin.file(), origin.line(), origin.column()), (None, None, None));
}

#[test]
fn error_at_points_at_the_value_that_won() {
    let layers = edn(&["{:pool {:max 9}}", "{:pool\n {:max 0}}", "{:pool {:min 1}}"]);
    let report = |path| format!("{:#}", layers.error_at(path, "must be at least 1"));
    assert_eq!(
        report("pool.max"),
        "b:2:8: pool.max: must be at least 1\n  |\n2 |  {:max 0}}\n  |        ^"
    );
    assert_eq!(report("pool.idle"), "pool.idle: must be at least 1");
}

#[test]
fn layers_can_be_shared_between_threads() {
    let layers = edn(&["{:a 1}", "{:b 2}"]);
    let shown = std::thread::scope(|scope| scope.spawn(|| layers.load::<Value>()).join().unwrap());
    assert_eq!(shown.unwrap().to_string(), "{:a 1 :b 2}");
}

#[derive(Debug, Deserialize)]
struct Flattened<T> {
    #[serde(flatten)]
    inner: T,
}

#[test]
fn under_flatten_a_variable_with_a_wrong_value_is_not_ignored() {
    let layers = Layers::new().vars("A_", [("A_DB__MAX_IDLE", "300"), ("A_OUTPUT__SYSLOG", "1")]);
    assert_eq!(
        failure::<Flattened<Config>>(layers).to_string(),
        "environment variable A_DB__MAX_IDLE: db.max-idle: invalid value: integer `300`, expected u8"
    );
}

#[test]
fn a_variable_selects_a_flattened_variant_and_an_enum_key() {
    let layers = edn(&["{:Pair [1 2]}"]).vars("A_", [("A_SYSLOG", "3")]);
    assert_eq!(layers.load::<Flattened<Output>>().unwrap().inner, Output::Syslog(3));

    #[derive(Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
    enum Role {
        DbMain,
    }
    let layers = Layers::new().vars("A_", [("A_DB_MAIN", "3")]);
    assert_eq!(layers.load::<BTreeMap<Role, u8>>().unwrap(), [(Role::DbMain, 3)].into());
    let layers = edn(&["{-1 1}"]).vars("A_", [("A_1", "2")]);
    assert_eq!(layers.load::<BTreeMap<i8, u8>>().unwrap(), [(-1, 1), (1, 2)].into());
}

#[test]
fn a_later_map_does_not_hide_a_mistyped_file_or_a_tag_with_no_handler() {
    let layers = edn(&[r#"{:name "a"}"#]).text(Djon, "local", "name = b").set("db.port", "1");
    assert!(message(layers).starts_with("local:1:1: invalid type: string"));
    let layers = edn(&[r#"{:name "a"}"#]).text(Djon, "local", "name = b").text(Json, "c", "{}");
    assert!(message(layers).starts_with("local:1:1: invalid type: string"));
    for first in ["{:db #profile {:dev {:port 1}}}", r#"{:db #include "db.edn"}"#] {
        let error = failure::<Config>(edn(&[first, r#"{:db {:host "h"}}"#]));
        assert!(error.hint().unwrap().contains("Aero"), "{error:#}");
    }
}

#[test]
fn a_map_that_was_cleared_is_not_blamed() {
    let layers =
        edn(&[r#"{:tls {:cert "a" :port 1}}"#]).vars("A_", [("A_TLS", "")]).set("tls.port", "2");
    assert!(message(layers).starts_with("override tls.port: tls: missing field `cert`"));
}

#[test]
fn origin_follows_a_variant_that_is_written_as_a_tag() {
    let layers = edn(&[r#"{:output #my/File {:path "p"}}"#, "{:output {:File {:keep 1}}}"]);
    assert_eq!(layers.load::<Config>().unwrap().output, file("p", Some(1)));
    assert_eq!(layers.origin("output.File.path").unwrap().to_string(), "a:1:26");
}
