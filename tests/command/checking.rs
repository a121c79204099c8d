//! What `check` says.

use crate::run;

#[test]
fn warnings_are_printed_and_fail_only_when_denied() {
    let said = "\
warning: <stdin>:1:5: a: `null` is a symbol, not edn's `nil`
  |
1 | {:a null}
  |     ^^^^
  = hint: write `nil`
";
    assert_eq!(run("check --from edn", "{:a null}"), (0, String::new(), said.into()));
    assert_eq!(run("check --from edn --stream", "{:a null}"), (0, String::new(), said.into()));
    assert_eq!(
        run("check --from edn --deny-warnings", "{:a null}"),
        (1, String::new(), said.into())
    );
    assert_eq!(run("check --from edn --deny-warnings", "{:a nil}").0, 0);
    assert_eq!(run("convert --from edn", "{:a null}"), (0, "{:a null}\n".into(), said.into()));
    assert_eq!(run("get - a --from edn", "{:a null}"), (0, "null\n".into(), said.into()));
}

#[test]
fn only_the_first_of_two_byte_order_marks_is_one() {
    let (code, output, said) = run("convert --from jevko --to json", "\u{FEFF}\u{FEFF}a");
    assert_eq!((code, &*output), (0, "\"\u{FEFF}a\"\n"));
    assert!(said.contains("U+FEFF"), "{said}");
}

#[test]
fn every_error_is_printed() {
    let (code, _, said) = run("check --from json", "{\n  \"a\": yes,\n  b: 1\n}");
    let places = said.lines().filter_map(|line| line.strip_prefix("<stdin>:")?.get(..3));
    assert_eq!((code, Vec::from_iter(places)), (1, vec!["2:8", "3:3"]));
}
