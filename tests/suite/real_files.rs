//! The editor and the warnings on other people's files, which are not part of the project.

use std::fs;
use std::path::PathBuf;

use notations::{Document, Format, ReadOptions, Value};

use crate::warnings::warnings_of;

/// Every file that is in a format.
fn files() -> Vec<PathBuf> {
    fn below(path: PathBuf) -> Vec<PathBuf> {
        match fs::read_dir(&path) {
            Ok(entries) => entries.flat_map(|entry| below(entry.unwrap().path())).collect(),
            Err(_) => Vec::from_iter(Format::from_path(&path).is_ok().then_some(path)),
        }
    }
    let files = below(std::env::var_os("NOTATIONS_REAL_FILES").unwrap().into());
    assert!(!files.is_empty());
    files
}

#[test]
#[ignore = "needs a folder of files, named by NOTATIONS_REAL_FILES"]
fn real_files_print_back_and_survive_fmt() {
    for path in files().iter().filter(|path| Format::from_path(path).unwrap() != Format::Json) {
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
    }
}

#[test]
#[ignore = "needs a folder of files, named by NOTATIONS_REAL_FILES"]
fn real_files_are_quiet() {
    let (files, open) = (files(), Document::from_path_with_options);
    let first =
        |path| warnings_of(ReadOptions::new(), |options| open(path, options)).into_iter().next();
    let warned = Vec::from_iter(files.iter().filter_map(first));
    println!("{} of {} files: {warned:#?}", warned.len(), files.len());
    assert!(warned.len() * 50 <= files.len());
}
