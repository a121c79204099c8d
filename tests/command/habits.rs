//! What a checker is asked for in CI, in a hook and from an editor.

use std::fs;

use serde_json::{Value, json};
use tempfile::TempDir;

use super::{run, run_in};

fn folder(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    folder
}

fn records(output: &str) -> Vec<Value> {
    output.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn a_folder_is_its_known_files_less_the_hidden_and_the_ignored() {
    let bad = ["b/z.jig", "a.edn", "c.ndjson", "notes.txt", ".hidden/a.edn", ".a.edn", "out/a.edn"];
    let folder = folder(&[&bad.map(|name| (name, "{"))[..], &[(".gitignore", "out\n")]].concat());
    let checked = |arguments: &str| {
        let (code, output, _) =
            run_in(folder.path(), &format!("check --message-format json {arguments}"), "");
        assert_eq!(code, 1);
        Vec::from_iter(
            records(&output).iter().map(|it| it["file"].as_str().unwrap().replace('\\', "/")),
        )
    };
    assert_eq!(checked("."), ["./a.edn", "./b/z.jig", "./c.ndjson"]);
    assert_eq!(checked(". --from edn"), ["./a.edn"]);
    assert_eq!(checked("out/a.edn .hidden"), ["out/a.edn", ".hidden/a.edn"]);
}

#[test]
fn fmt_goes_on_after_a_bad_file_and_leaves_streams_and_links() {
    let lines = "{\"a\":   1}\n2\n";
    let folder = folder(&[
        ("in/a.edn", "{"),
        ("in/b.edn", "[1   2]\n"),
        ("in/c.jsonl", lines),
        ("far.edn", "[1   2]\n"),
    ]);
    #[cfg(unix)]
    std::os::unix::fs::symlink("../far.edn", folder.path().join("in/link.edn")).unwrap();
    let text = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    assert_eq!(run_in(folder.path(), "fmt in", "").0, 1);
    assert_eq!(
        [text("in/b.edn"), text("in/c.jsonl"), text("far.edn")],
        ["[1 2]\n", lines, "[1   2]\n"]
    );
    let (code, _, said) = run_in(folder.path(), "fmt in/c.jsonl", "");
    assert!(code == 2 && said.contains("is a stream"), "{said}");
}

#[test]
fn fmt_shows_a_diff_and_changes_nothing() {
    let folder = folder(&[("a.edn", "{:a   1\n :b 2}\n"), ("b.edn", "1\n")]);
    let (code, diff, _) = run_in(folder.path(), "fmt --diff a.edn b.edn", "");
    assert_eq!(
        (code, &*diff),
        (1, "--- a.edn\n+++ a.edn\n@@ -1,2 +1,2 @@\n-{:a   1\n+{:a 1\n  :b 2}\n")
    );
    assert_eq!(fs::read_to_string(folder.path().join("a.edn")).unwrap(), "{:a   1\n :b 2}\n");
    assert_eq!(run_in(folder.path(), "fmt --diff b.edn", ""), (0, String::new(), String::new()));
}

#[test]
fn standard_input_takes_a_name_and_with_it_a_format() {
    let (code, _, said) = run("check --stdin-filename conf/x.jig", "a = \n");
    assert!(code == 1 && said.starts_with("conf/x.jig:"), "{said}");
    assert_eq!(run("fmt --stdin-filename x.edn", "[1   2]\n").1, "[1 2]\n");
    assert_eq!(run("set - a 2 --stdin-filename x.conf --from djed", "a [1]").1, "a [2]");
}

#[test]
fn messages_can_be_json() {
    let folder = folder(&[("a.edn", "{:a 1x}"), ("b.json", "{\"k\":1,\"k\":2}"), ("c.txt", "")]);
    let (code, output, said) =
        run_in(folder.path(), "check --message-format json a.edn b.json c.txt gone.edn", "");
    let records = records(&output);
    assert_eq!((code, &*said), (2, ""));
    let places =
        records.iter().map(|it| json!([it["severity"], it["file"], it["line"], it["column"]]));
    let expected = json!([
        ["error", "a.edn", 1, 5],
        ["warning", "b.json", 1, 8],
        ["error", "c.txt", null, null],
        ["error", "gone.edn", null, null]
    ]);
    assert_eq!(Value::from_iter(places), expected);
    assert_eq!(records[0]["path"], "a");
    assert!(records.iter().all(|it| it["message"].is_string() && it.get("hint").is_some()));
}

#[test]
fn json_lines_are_known_as_streams() {
    let folder = folder(&[("a.jsonl", "{\"a\":1}\n2\n"), ("b.edn", "[1\n 2] 3")]);
    assert_eq!(run_in(folder.path(), "check a.jsonl", "").0, 0);
    assert_eq!(run_in(folder.path(), "convert a.jsonl --to edn", "").1, "{\"a\" 1}\n2\n");
    assert_eq!(run_in(folder.path(), "convert b.edn -o b.ndjson", "").0, 0);
    assert_eq!(fs::read_to_string(folder.path().join("b.ndjson")).unwrap(), "[1,2]\n3\n");
}

#[test]
fn indent_and_width_shape_the_output() {
    assert_eq!(run("convert --from json --indent 4", "[1]").1, "[\n    1\n]\n");
    assert_eq!(run("convert --from edn --width 6", "[:ab :cd]").1, "[:ab\n :cd]\n");
}

#[test]
fn markup_converts_as_a_tree_and_comes_back() {
    let deepest = format!("{}{}", "a[".repeat(128), "]".repeat(128));
    for markup in ["A b[bold `[sic`]] claim\n i[] ", "", &deepest] {
        for format in ["edn", "djed", "djon", "jigson", "json", "jevko"] {
            let (_, tree, said) =
                run(&format!("convert --from jevko --to {format} --tree"), markup);
            let back = run(&format!("convert --from {format} --to jevko --tree"), &tree);
            assert_eq!((back, &*said), ((0, markup.into(), String::new()), ""), "{format}");
        }
    }
    let (code, _, said) =
        run("convert --from edn --to jevko --tree", "{:subjevkos [] :sufix \"\"}");
    assert!(code == 1 && said.starts_with("<stdin>:1:16"), "{said}");
    let said = run("convert --from edn --to jevko --tree", "; c\n{:subjevkos [] :suffix \"\"}").2;
    assert_eq!(said, "warning: comments were dropped\n");
    assert_eq!(run("convert --from edn --to json --tree", "1").0, 2);
}

#[test]
fn a_gitignore_applies_only_inside_its_own_repository() {
    let folder =
        folder(&[(".gitignore", "*.edn\n"), ("repo/.git/HEAD", ""), ("repo/conf/bad.edn", "{:a")]);
    for arguments in ["check repo/conf", "check repo", "check ."] {
        assert_eq!(run_in(folder.path(), arguments, "").0, 1, "{arguments}");
    }
}

#[test]
fn a_folder_with_no_files_draws_a_warning() {
    let folder = folder(&[("conf/notes.txt", "")]);
    for (arguments, expected) in
        [("check conf", 0), ("check --deny-warnings conf", 1), ("fmt conf", 0)]
    {
        let (code, _, said) = run_in(folder.path(), arguments, "");
        assert!(
            code == expected && said.contains("warning: conf: no files"),
            "{arguments}: {said}"
        );
    }
    let output = run_in(folder.path(), "check conf --message-format json", "").1;
    assert_eq!(records(&output)[0]["severity"], "warning");
}

#[test]
fn a_diff_ends_lines_only_at_line_feeds() {
    let diff = run("fmt --diff --from edn", "{:a \"x\ry\"\n :b   2}").1;
    let end = "\n\\ No newline at end of file\n";
    assert_eq!(
        diff,
        format!("--- -\n+++ -\n@@ -1,2 +1,2 @@\n {{:a \"x\ry\"\n- :b   2}}{end}+ :b 2}}\n")
    );
}

#[cfg(unix)]
#[test]
fn control_characters_in_file_names_are_escaped() {
    let folder = folder(&[("a\x07\n.edn", "[1   2]"), ("b\x07.jsonl", "1"), ("c\x07.txt", "")]);
    for arguments in ["fmt --diff .", "fmt b\x07.jsonl", "check gone\x07.edn", "check c\x07.txt"] {
        let (code, output, said) = run_in(folder.path(), arguments, "");
        assert!(code > 0 && said.contains("\\u{7}") && said.lines().count() == 1, "{said:?}");
        assert!(!output.contains('\x07'), "{output:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failure_to_write_json_messages_is_exit_2() {
    let folder = folder(&[("a.edn", "{:a null}")]);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_notations"));
    command.args(["check", "--message-format", "json"]).arg(folder.path());
    let output = command.stdout(fs::File::create("/dev/full").unwrap()).output().unwrap();
    assert_eq!(output.status.code(), Some(2));
}

#[test]
fn aero_s_reference_metadata_is_no_loss_and_its_files_can_be_edited() {
    let converted = run("convert --from edn --aero --compact", "{:p 1 :q ^:ref [:p]}");
    assert_eq!(converted, (0, "{:p 1 :q 1}\n".into(), String::new()));
    assert_eq!(run("set - p 2 --from edn", "{:p 1 :t #inst #env T}").1, "{:p 2 :t #inst #env T}");
}

#[test]
fn move_takes_an_entry_to_another_path() {
    let moved = crate::run("move - --from edn port server.port", "{:port 0x50 :server {}}");
    assert_eq!(moved, (0, "{:server {:port 0x50}}".into(), String::new()));
    assert_eq!(crate::run("move - --from edn a b", "{:a 1 :b 2}").0, 1);
}

#[cfg(target_os = "linux")]
#[test]
fn a_diff_quotes_the_names_that_patch_would_misread() {
    use std::os::unix::ffi::OsStrExt;

    let names: [(&[u8], &str); 4] = [
        (b"a b.edn", r#""./a b.edn""#),
        (b"\xFF.edn", r#""./\377.edn""#),
        (b"q\"x.edn", r#""./q\042x.edn""#),
        ("é.edn".as_bytes(), "./é.edn"),
    ];
    for (name, header) in names {
        let folder = folder(&[]);
        fs::write(folder.path().join(std::ffi::OsStr::from_bytes(name)), "[1   2]\n").unwrap();
        let diff = run_in(folder.path(), "fmt --diff .", "").1;
        assert!(diff.starts_with(&format!("--- {header}\n+++ {header}\n")), "{diff}");
    }
}

#[test]
fn a_utf16_file_gets_no_hunk() {
    let folder = folder(&[]);
    fs::write(folder.path().join("a.edn"), b"\xFF\xFE[\0 \x001\0]\0").unwrap();
    let (code, diff, _) = run_in(folder.path(), "fmt --diff a.edn", "");
    assert_eq!((code, &*diff), (1, "Binary files a.edn and a.edn differ\n"));
}
