//! Every argument that a release has taken. Add to these, and never take one away.

use std::fs;

use crate::run_in;

const RELEASED: &[&str] = &[
    "--help",
    "-h",
    "--version",
    "-V",
    "help convert",
    "check a.edn a.jig",
    "check - --from edn --strict --stream",
    "check a.jig --from JIG",
    "check --from edn",
    "convert --from edn",
    "convert a.edn --from edn --to json --compact --strict --stream --sort-keys --keyword-keys",
    "convert a.edn --to jigson --style slip --non-finite null --infer --no-comments",
    "convert a.edn --to djed --style light --non-finite string",
    "convert a.edn --to djon --style treble --non-finite error",
    "convert a.edn --to jevko --style single",
    "convert a.edn -o b.json",
    "convert a.edn --output b.json",
    "convert a.edn -o -",
    "fmt a.edn a.jig",
    "fmt --check a.edn --from edn",
    "fmt --from edn",
    "get a.edn a --from edn --to json --raw",
    "get a.edn .",
    "set a.edn a -1 --from edn",
    "set - a 2 --from edn",
    "remove a.edn a --from edn",
    "set a.edn a 2 --string",
    "set a.edn a 2 --literal",
    "completions bash",
    "completions elvish",
    "completions fish",
    "completions powershell",
    "completions zsh",
];

#[test]
fn released_arguments_still_work() {
    for arguments in RELEASED {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("a.edn"), "{:a 1}\n").unwrap();
        fs::write(folder.path().join("a.jig"), "a = 1\n").unwrap();
        let (code, _, error) = run_in(folder.path(), arguments, "{:a 1}\n");
        assert_eq!((code, error.as_str()), (0, ""), "{arguments}");
    }
}
