//! The files that a list of files and folders stands for.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use notations::Format;

use crate::failure::{Failure, Outcome};
use crate::files::{is_standard, known_format};

/// Whether a link to a file counts, in a folder. It may lead out of that folder.
#[derive(Clone, Copy, PartialEq)]
pub enum Links {
    Followed,
    PassedOver,
}

/// Each file as it is named, and for a folder its files of known extensions, or those of one format.
pub fn files(paths: &[PathBuf], only: Option<Format>, links: Links) -> Vec<Outcome<PathBuf>> {
    let is_wanted = |entry: &DirEntry| {
        known_format(entry.path()).is_some_and(|format| only.is_none_or(|only| only == format))
            && (links == Links::Followed || !entry.path_is_symlink())
            && entry.path().is_file()
    };
    let mut files = Vec::new();
    for path in paths {
        if is_standard(path) || !path.is_dir() {
            files.push(Ok(path.clone()));
            continue;
        }
        let mut walk = WalkBuilder::new(path);
        for entry in walk.ignore(false).require_git(false).sort_by_file_path(Path::cmp).build() {
            match entry {
                Ok(entry) => files.extend(is_wanted(&entry).then(|| Ok(entry.into_path()))),
                // As git does, it passes over a line of `.gitignore` that is no pattern.
                Err(error) if !error.is_io() => {}
                Err(error) => files.push(Err(unreadable(path, error))),
            }
        }
    }
    files
}

fn unreadable(folder: &Path, error: ignore::Error) -> Failure {
    match error {
        ignore::Error::WithPath { path, err } => unreadable(&path, *err),
        ignore::Error::WithDepth { err, .. } => unreadable(folder, *err),
        error => {
            let kind = error.io_error().map_or(io::ErrorKind::Other, io::Error::kind);
            Failure::Io(folder.into(), "read the folder", kind.into())
        }
    }
}
