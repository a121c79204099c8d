//! The `notations` command.

mod arguments;
mod checking;
mod flags;
mod habits;
mod losses;
#[cfg(unix)]
mod replacing;
mod schema;

use std::fs;
use std::io::{BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};

fn spawn(folder: &Path, arguments: &str) -> Child {
    let mut command = Command::new(env!("CARGO_BIN_EXE_notations"));
    command.args(arguments.split(' ')).current_dir(folder).env_remove("CLICOLOR_FORCE");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// The exit code, standard output and standard error.
fn run_in(folder: &Path, arguments: &str, input: &str) -> (i32, String, String) {
    let mut child = spawn(folder, arguments);
    // On bad usage the command is gone before it reads.
    let _ = child.stdin.take().unwrap().write_all(input.as_bytes());
    let output = child.wait_with_output().unwrap();
    (
        output.status.code().unwrap(),
        String::from_utf8(output.stdout).unwrap(),
        String::from_utf8(output.stderr).unwrap(),
    )
}

fn run(arguments: &str, input: &str) -> (i32, String, String) {
    run_in(Path::new("."), arguments, input)
}

#[test]
fn convert_obeys_its_flags() {
    let cases = [
        ("edn --to json --compact", "{:a #{b} :c #t/u 1}", "{\"a\":[\"b\"],\"c\":{\"t/u\":1}}\n"),
        (
            "edn --to json --compact --spell-keys",
            "{[:a] 1 nil 2 #t/u #{3} 4}",
            "{\"[:a]\":1,\"nil\":2,\"#t/u #{3}\":4}\n",
        ),
        ("edn --compact", "(1N \\a #{1/2})", "(1N \\a #{1/2})\n"),
        ("json --to edn --keyword-keys --sort-keys", "{\"b\":1,\"a\":2}", "{:a 2 :b 1}\n"),
        ("json --to jigson --style single", "{\"a\":{\"b\":1}}", "a.b : 1\n"),
        ("djed --to json --non-finite string", "NaN", "\"NaN\"\n"),
        ("jevko --to edn --infer", "[1][x]", "[1 \"x\"]\n"),
        ("json --to jevko", "\"bare\"", "bare"),
        ("json --to djon --strict", "[\"a\"]", "[\n  \"a\"\n]\n"),
        ("djon --to edn --no-comments", "// c\n1", "1\n"),
        ("edn --to json --stream", "{:a [1]} 2", "{\"a\":[1]}\n2\n"),
        ("djed --to jevko --stream --compact", "a [1] b [2]", "[a[1]]\n[b[2]]\n"),
        ("edn --to djed --stream", "; one\n1 2 ; two\n; end", "one\n[1]\ntwo\n[2]\n;[end]\n"),
        ("djed --to edn --stream", "[1] one\n[2]", ";; one\n1\n2\n"),
    ];
    for (flags, input, output) in cases {
        assert_eq!(
            run(&format!("convert --from {flags}"), input),
            (0, output.into(), String::new()),
            "{flags}"
        );
    }
}

#[test]
fn comments_go_to_the_same_entry() {
    let edn = ";; top\n{:a 1 ; a ]`*/\n :b [; item\n     2\n     ; last\n     ]}";
    let texts = [
        (
            "edn",
            ";; top\n{;; a ]`*/\n \"a\" 1\n \"b\" [;; item\n      2\n      ;; last\n      ]}\n",
        ),
        ("djed", "top\n;[`a ]`*/`]\na [1]\nb [\n  item\n  [2]\n  ;[last]\n]\n"),
        (
            "djon",
            "// top\n{\n  // a ]`*/\n  a = 1\n  b = [\n    // item\n    2\n    // last\n  ]\n}\n",
        ),
        ("jigson", "# top\n# a ]`*/\na = 1\nb = [\n\t# item\n\t2\n\t# last\n]\n"),
    ];
    for (format, text) in texts {
        assert_eq!(
            run(
                &format!("convert --from edn --to {format}"),
                &edn.replace(":a", "\"a\"").replace(":b", "\"b\"")
            )
            .1,
            text
        );
        assert_eq!(run(&format!("convert --from {format} --to jigson"), text).1, texts[3].1);
    }
    let jigson = "l [1 2] # list\nm [<@l\n3 /* three */]\n# dotted\no.p 1";
    let expected = "list\nl [\n  [1]\n  [2]\n]\nm [\n  [1]\n  [2]\n  three\n  [3]\n]\no [\n  dotted\n  p [1]\n]\n";
    assert_eq!(run("convert --from jigson --to djed", jigson).1, expected);
}

#[test]
fn a_loss_is_told_once() {
    let (code, output, warnings) = run("convert --from edn --to json --compact", "[1/4 1/2 ##NaN]");
    assert_eq!((code, output.as_str(), warnings.lines().count()), (0, "[0.25,0.5,null]\n", 2));
}

#[test]
fn bad_input_is_1_and_bad_usage_is_2() {
    let cases = [
        ("check --from edn", "{:a", 1, "<stdin>:1:4: "),
        ("check --from edn --strict", "0x1", 1, "extension"),
        ("check --from edn --stream", "1 #{2 2}", 1, "duplicate"),
        (
            "convert --from edn --to jigson",
            "{:a ##NaN}",
            1,
            "<stdin>:1:5: a: the format has no way to write NaN",
        ),
        ("convert --from edn --to json", "{:a 1 \"a\" 2}", 1, "twice"),
        ("convert --from edn --to json", "{[:a] 1}", 1, "--spell-keys"),
        ("convert --from edn --keyword-keys", "#{{:a 1} {\"a\" 1}}", 1, "twice"),
        ("get - a[ --from edn", "{}", 2, "malformed"),
        ("fmt --from edn", "{:a", 1, "<stdin>:1:4: the input"),
        ("check", "", 2, "--from"),
        ("check missing.edn", "", 2, "missing.edn: cannot read"),
        ("check Cargo.toml", "", 2, "unknown extension"),
        ("convert --from edn --to djon --stream", "", 2, "no streams"),
        ("convert --from yaml", "", 2, "possible values"),
    ];
    for (arguments, input, expected, words) in cases {
        let (code, output, error) = run(arguments, input);
        assert!(
            code == expected
                && output.is_empty()
                && error.contains(words)
                && !error.contains('\x1B'),
            "{arguments}: {code} {error}"
        );
    }
    assert_eq!(run("check --from jevko", "some b[markup] here").0, 0);
    assert_eq!(run("fmt --from jevko", "a[1]  a[2]").1, "a[1]  a[2]");
    assert_eq!(run("set - v 1.10 --from jevko", "v[1]").1, "v[1.10]");
    assert!(run("completions bash", "").1.contains("--keyword-keys"));
}

#[test]
fn files_are_edited_in_place() {
    let folder = tempfile::tempdir().unwrap();
    let (run, path) =
        (|arguments| run_in(folder.path(), arguments, ""), folder.path().join("app.edn"));
    fs::write(&path, "{:name   \"a\" ; ours\n :old 1}").unwrap();
    for arguments in [
        "set app.edn db {\"port\":-1}",
        "set app.edn name text",
        "set app.edn db.port -2",
        "remove app.edn old",
    ] {
        assert_eq!(run(arguments), (0, String::new(), String::new()));
    }
    assert_eq!(run("fmt --check app.edn").0, 1);
    assert_eq!((run("fmt app.edn").0, run("fmt --check app.edn").0), (0, 0));
    assert_eq!(fs::read_to_string(&path).unwrap(), "{:name \"text\" ; ours\n :db {:port -2}}\n");
    assert_eq!(
        [
            run("get app.edn name").1,
            run("get app.edn name --raw").1,
            run("get app.edn db --to djed").1
        ],
        ["\"text\"\n", "text\n", "port [-2]\n"]
    );
    assert_eq!(
        (run("get app.edn nothing").0, run("convert app.edn -o app.json --compact").0),
        (1, 0)
    );
    assert_eq!(run("get app.json db.port").1, "-2\n");

    fs::write(&path, "{:a   ").unwrap();
    assert_eq!(
        [run("fmt app.edn").0, run("set app.edn a 1").0, run("convert app.edn -o app.json").0],
        [1; 3]
    );
    assert_eq!(
        (fs::read_to_string(&path).unwrap().as_str(), run("check app.json").0),
        ("{:a   ", 0)
    );
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn a_stream_answers_item_by_item_and_ends_quietly_on_a_closed_pipe() {
    let mut child = spawn(Path::new("."), "convert --from edn --to json --stream");
    let (mut input, mut line) = (child.stdin.take().unwrap(), String::new());
    input.write_all(b"[1]").unwrap();
    BufReader::new(child.stdout.take().unwrap()).read_line(&mut line).unwrap();
    assert_eq!(line, "[1]\n");
    input.write_all(b"[2]").unwrap();
    drop(input);
    let output = child.wait_with_output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty());
}
