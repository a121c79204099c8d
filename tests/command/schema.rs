//! `check --schema`.

use std::collections::BTreeMap;
use std::fs;

use notations::{Format, ReadOptions, Value, WriteOptions};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::run_in;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields, rename_all = "kebab-case")]
struct Config {
    name: String,
    workers: u32,
    ratio: Option<f64>,
    verbose: bool,
    level: Level,
    proxy: Option<Host>,
    hosts: Vec<Host>,
    pair: (u8, String),
    by_port: BTreeMap<u16, String>,
    output: Output,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
struct Host {
    host: String,
    weight: Option<u8>,
}

#[derive(Serialize, Deserialize, JsonSchema)]
enum Level {
    /// A documented variant has a branch of its own.
    Debug,
    Info,
    Warn,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
enum Output {
    Off,
    File { path: String, keep: u8 },
    Syslog(u8),
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(tag = "type", deny_unknown_fields)]
enum Rule {
    Not { inner: Box<Rule> },
    Maybe { inner: Box<Rule> },
    Port { port: u16 },
}

/// Writes `files` and the schema into a new folder, and returns the exit code and the first line of each message.
fn check(schema: &impl Serialize, files: &[(&str, &str)], flags: &str) -> (i32, Vec<String>) {
    let folder = tempfile::tempdir().unwrap();
    notations::to_path(folder.path().join("schema.json"), schema).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let (code, output, errors) = run_in(folder.path(), &format!("check --schema {flags}"), "");
    let is_headline = |line: &&str| {
        !line.trim_start_matches(|c: char| c.is_ascii_digit() || c == ' ').starts_with('|')
    };
    (
        code,
        errors
            .lines()
            .chain(output.lines())
            .filter(is_headline)
            .map(|line| line.trim().into())
            .collect(),
    )
}

#[track_caller]
fn messages<T: JsonSchema>(name: &str, text: &str) -> Vec<String> {
    let (code, lines) =
        check(&schemars::schema_for!(T), &[(name, text)], &format!("schema.json {name}"));
    assert_eq!(code, i32::from(!lines.is_empty()));
    lines
}

/// Returns each copy of `value` that has one defect, or that happens to be valid still.
fn defects(value: &Value) -> Vec<Value> {
    let wrong = [
        "-1",
        "256",
        "4294967296",
        "1.5",
        "true",
        "nil",
        "\"x\"",
        "\"7\"",
        "\"\"",
        "[]",
        "[[1]]",
        "{:x 1}",
    ];
    let mut all = Vec::from(wrong.map(|text| text.parse::<Value>().unwrap()));
    for (key, part) in value.as_map().into_iter().flatten() {
        let mut without = value.clone();
        without.as_map_mut().unwrap().remove(key);
        let with = |key: &Value, part| {
            let mut copy = without.clone();
            copy.as_map_mut().unwrap().insert(key.clone(), part);
            copy
        };
        all.extend(defects(part).into_iter().map(|part| with(key, part)));
        all.extend([with(&"other".into(), part.clone()), without.clone()]);
    }
    for (index, item) in value.as_seq().into_iter().flatten().enumerate() {
        all.extend(defects(item).into_iter().map(|item| {
            let mut copy = value.clone();
            copy[index] = item;
            copy
        }));
    }
    all
}

#[test]
fn the_schema_and_the_type_agree_on_valid_files_and_on_files_with_one_defect() {
    let host = || Host { host: "2024".into(), weight: Some(1) };
    let config = Config {
        name: "true".into(),
        workers: 4,
        ratio: Some(0.5),
        verbose: false,
        level: Level::Info,
        proxy: Some(host()),
        hosts: vec![host()],
        pair: (1, "null".into()),
        by_port: [(80, "web".into())].into(),
        output: Output::File { path: "p".into(), keep: 1 },
    };
    let valid = notations::to_value(&config).unwrap();
    let folder = tempfile::tempdir().unwrap();
    notations::to_path(folder.path().join("schema.json"), &schemars::schema_for!(Config)).unwrap();
    let mut names = Vec::new();
    for (index, value) in [valid.clone()].into_iter().chain(defects(&valid)).enumerate() {
        for &format in Format::ALL {
            let text = WriteOptions::new().pretty(true).to_string(format, &value).unwrap();
            // People leave Djed's quotes out.
            let text = if format == Format::Djed { text.replace('`', "") } else { text };
            names.push(format!("{index}.{format}"));
            fs::write(folder.path().join(&names[names.len() - 1]), text).unwrap();
        }
    }
    let (_, report, _) =
        run_in(folder.path(), "check --schema schema.json --message-format json .", "");
    let mut verdicts = [0; 2];
    for name in names {
        let loaded = ReadOptions::new().from_path::<Config>(folder.path().join(&name)).map(drop);
        let errors =
            Vec::from_iter(report.lines().filter(|line| line.contains(&format!("\"./{name}\""))));
        assert_eq!(
            errors.is_empty(),
            loaded.is_ok(),
            "{loaded:?} and {errors:?} for {name}:\n{}",
            fs::read_to_string(folder.path().join(&name)).unwrap()
        );
        verdicts[usize::from(loaded.is_ok())] += 1;
    }
    assert!(verdicts[0] > 1000 && verdicts[1] > 100, "{verdicts:?}");
}

#[test]
fn all_violations_come_in_the_order_of_the_text() {
    let text = "[{:weight 256\n  :host 1}\n {:hots \"a\"}\n {}]";
    let expected = [
        "a.edn:1:11: [0].weight: invalid value: integer `256`, expected at most 255",
        "a.edn:2:9: [0].host: invalid type: integer `1`, expected a string",
        "a.edn:3:3: [1].hots: unknown field `hots`, expected `host` or `weight`",
        "= hint: did you mean `host`?",
        "a.edn:4:2: [2]: missing field `host`",
    ];
    assert_eq!(messages::<Vec<Host>>("a.edn", text), expected);
    assert_eq!(messages::<Vec<u8>>("a.json", &format!("[{}0]", "-1,".repeat(500))).len(), 500);
}

#[test]
fn a_choice_reports_the_one_mistake() {
    #[derive(JsonSchema)]
    #[serde(untagged)]
    #[allow(dead_code, reason = "only its schema is used")]
    enum Either {
        Name(String),
        Host(Host),
        Range { low: u8, high: u8 },
    }
    type Messages = fn(&str, &str) -> Vec<String>;
    let cases: [(Messages, _, _); 13] = [
        (
            messages::<Option<Level>>,
            ":Debgu",
            "1:1: unknown variant `Debgu`, expected one of `Info`, `Warn`, `Debug` = hint: did you mean `Debug`?",
        ),
        (
            messages::<Option<Host>>,
            "{:host 1}",
            "1:8: host: invalid type: integer `1`, expected a string",
        ),
        (messages::<Option<Host>>, "1", "1:1: invalid type: integer `1`, expected a map or null"),
        (
            messages::<Output>,
            "{:Fiel {}}",
            "1:2: Fiel: unknown field `Fiel`, expected `File` = hint: did you mean `File`?",
        ),
        (
            messages::<Output>,
            "{:Tape 1}",
            "1:2: Tape: unknown field `Tape`, expected `File` or `Syslog`",
        ),
        (messages::<Output>, "{:File {:path \"p\"}}", "1:8: File: missing field `keep`"),
        (messages::<Output>, "{}", "1:1: missing field `File` or `Syslog`"),
        (
            messages::<Rule>,
            "{:type :Prot :port 1}",
            "1:8: type: unknown variant `Prot`, expected one of `Not`, `Maybe`, `Port` = hint: did you mean `Port`?",
        ),
        (messages::<Rule>, "{:port 1}", "1:1: missing field `type`"),
        (
            messages::<Rule>,
            "{:type :Port :prot 1}",
            "1:14: prot: unknown field `prot`, expected `port` or `type` = hint: did you mean `port`?",
        ),
        (
            messages::<Either>,
            "{:low 1 :high -1}",
            "1:15: high: invalid value: integer `-1`, expected at least 0",
        ),
        (
            messages::<Either>,
            "{:low 1 :hihg 1}",
            "1:1: missing field `high` (a similar key at 1:9) = hint: the map has `hihg`; did you mean `high`?",
        ),
        (messages::<Either>, "[]", "1:1: invalid type: sequence, expected a string or a map"),
    ];
    for (messages, text, expected) in cases {
        assert_eq!(messages("a.edn", text).join(" "), format!("a.edn:{expected}"));
    }
}

/// Trying every branch at each level would not end.
#[test]
fn a_deep_recursive_enum_has_one_error() {
    let text =
        format!("{}{{:type :Port :port -1}}{}", "{:type :Maybe :inner ".repeat(60), "}".repeat(60));
    assert_eq!(messages::<Rule>("a.edn", &text).len(), 1);
}

#[test]
fn a_flattened_enum_is_checked_with_the_fields_beside_it() {
    #[derive(JsonSchema)]
    #[serde(tag = "type")]
    #[allow(dead_code, reason = "only its schema is used")]
    enum Store {
        Disk { path: String },
        Memory { size: u8 },
    }
    #[derive(JsonSchema)]
    #[serde(deny_unknown_fields)]
    #[allow(dead_code, reason = "only its schema is used")]
    struct Cache {
        name: Option<String>,
        #[serde(flatten)]
        store: Store,
    }
    assert_eq!(messages::<Cache>("a.edn", "{:type :Memory :size 1}"), [""; 0]);
    assert_eq!(messages::<Cache>("a.edn", "{:type :Memory :size -1}").len(), 1);
    assert_eq!(
        messages::<Cache>("a.edn", "{:type :Memory :size 1 :nmae \"a\"}")[1],
        "= hint: did you mean `name`?"
    );
}

#[test]
fn unquoted_text_takes_the_type_of_the_branch_that_fits() {
    let branch = |a, b| json!({"properties": {"a": {"type": a, "maximum": 10}, "b": {"type": b}}});
    let schema = json!({"anyOf": [branch("integer", "string"), branch("string", "integer")]});
    let code = |name, text| check(&schema, &[(name, text)], &format!("schema.json {name}")).0;
    assert_eq!([code("a.jevko", "a [200] b [1]"), code("a.djed", "a [200] b [1]")], [0, 0]);
    assert_eq!([code("a.jevko", "a [200] b [x]"), code("a.djed", "a [`1`] b [`1`]")], [1, 1]);
    assert_eq!(messages::<Host>("a.djed", "host [123e4567]"), [""; 0]);
}

#[test]
fn it_works_with_folders_streams_profiles_and_json_messages() {
    let files = [
        ("a.edn", "{:host #profile {:dev \"h\" :prod 1}}"),
        ("b.jsonl", "{\"host\": \"h\"}\n{\"host\": 2}\n"),
        ("c.edn", "{:weight #include \"d.txt\"\n :host 3}"),
        ("d.txt", "\n -1"),
        ("e.djon", "{host = 1"),
    ];
    let (code, lines) = check(
        &schemars::schema_for!(Host),
        &files,
        "schema.json . --profile prod --message-format json",
    );
    let place = |line: &String| {
        let record: Value = notations::json::from_str(line).unwrap();
        format!(
            "{} {} {}",
            record["file"].as_str().unwrap(),
            record["line"],
            record["path"].as_str().unwrap()
        )
    };
    let expected =
        ["./a.edn 1 host", "./b.jsonl 2 host", "./c.edn 1 weight", "./c.edn 2 host", "./e.djon 1 "];
    assert_eq!(
        (code, Vec::from_iter(lines.iter().map(place))),
        (1, expected.map(String::from).into())
    );

    let files = [("a.edn", "#include \"d.txt\""), ("d.txt", "{:host \"h\"\n :weight -1}")];
    let (_, lines) = check(&schemars::schema_for!(Host), &files, "schema.json a.edn --aero");
    assert!(lines[0].contains("d.txt:2:10: weight: invalid value"), "{lines:?}");
}

#[test]
fn a_schema_may_be_in_any_format_and_refer_to_local_files() {
    let host = notations::to_value(schemars::schema_for!(Host)).unwrap();
    for &format in Format::ALL {
        let (name, text) =
            (format!("the host.{format}"), WriteOptions::new().to_string(format, &host).unwrap());
        let schema = json!({"items": {"$ref": name.replace(' ', "%20")}});
        let files = [(&*name, &*text), ("a.edn", "[{:host \"h\" :wieght 1}]")];
        let (code, lines) = check(&schema, &files, "schema.json .");
        assert_eq!(
            (code, &*lines[1], lines.len()),
            (1, "= hint: did you mean `weight`?", 2),
            "{lines:?}"
        );
    }
}

#[test]
fn a_schema_that_cannot_be_used_is_exit_2() {
    let cases = [
        (json!({"type": "strnig"}), "did you mean `string`?"),
        (json!({"$ref": "none.json"}), "none.json: cannot read the file"),
        (json!({"$ref": "bad.edn"}), "bad.edn:1:"),
        (json!({"$ref": "#/$defs/None"}), "/$defs/None"),
        (json!({"$ref": "https://schemas.invalid/a.json"}), "nothing is fetched from a network"),
        (json!({"$schema": "https://schemas.invalid/meta"}), "schemas.invalid"),
        (json!({"pattern": "("}), "schema.json"),
    ];
    for (schema, words) in cases {
        let (code, lines) =
            check(&schema, &[("a.edn", "1"), ("bad.edn", "{")], "schema.json a.edn");
        assert!(code == 2 && lines.concat().contains(words), "{code} and {lines:?} for {schema}");
    }
}

#[test]
fn a_message_names_the_mistake_once() {
    let messages = |schema, text| check(&schema, &[("a.edn", text)], "schema.json a.edn").1;
    assert_eq!(
        messages(json!(schemars::schema_for!(Output)), ":Syslog"),
        ["a.edn:1:1: `Syslog` needs a value, as the key of a map"]
    );
    assert_eq!(
        messages(json!({"enum": ["auto", 2]}), "\"2\""),
        ["a.edn:1:1: invalid value: string \"2\", expected `\"auto\"` or `2`"]
    );
    assert_eq!(
        messages(json!({"allOf": [{"type": "integer"}, {"type": "integer"}]}), "true"),
        ["a.edn:1:1: invalid type: boolean `true`, expected an integer"]
    );
}
