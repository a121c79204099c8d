//! The editor on other people's files, which are not part of the project.

use std::fs;
use std::path::Path;

use notations::{Document, Format, Value};

/// Checks every file below `path` that is in a format, and counts them.
fn check(path: &Path) -> usize {
    if path.is_dir() {
        return fs::read_dir(path).unwrap().map(|entry| check(&entry.unwrap().path())).sum();
    }
    if Format::from_path(path).is_ok_and(|format| format != Format::Json) {
        let (bytes, mut document) = (fs::read(path).unwrap(), Document::from_path(path).unwrap());
        assert!(document.to_vec() == bytes, "{} does not print back", path.display());
        let value =
            |document: &Document| document.get::<Value>("").ok().map(|value| format!("{value:?}"));
        let before = value(&document);
        document.reformat().unwrap();
        let tidy = document.to_vec();
        let ink = |text: &[u8]| {
            text.iter().copied().filter(|byte| !b" \t\r\n".contains(byte)).collect::<Vec<_>>()
        };
        document.reformat().unwrap();
        assert!(
            value(&document) == before && ink(&tidy) == ink(&bytes) && document.to_vec() == tidy,
            "{}",
            path.display()
        );
        return 1;
    }
    0
}

#[test]
#[ignore = "needs a folder of files, named by NOTATIONS_REAL_FILES"]
fn real_files_print_back_and_survive_fmt() {
    let count = check(Path::new(&std::env::var_os("NOTATIONS_REAL_FILES").unwrap()));
    assert!(count > 0);
    println!("{count} files");
}
