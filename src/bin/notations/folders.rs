//! The files that a list of files and folders stands for.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use notations::Format;

use crate::arguments::Messages;
use crate::failure::{Failure, Outcome, report_empty_folder};
use crate::files::{is_json_lines, is_standard, known_format};

/// Which files of a folder a command takes.
#[derive(Clone, Copy, PartialEq)]
pub enum Selection {
    All,
    /// No streams, and no links, which may lead out of the folder.
    Editable,
}

pub struct Listing {
    pub files: Vec<Outcome<PathBuf>>,
    pub has_empty_folder: bool,
}

/// Lists each file as it is named, and for a folder its files of known extensions, or those of one
/// format. Warns about a folder that has none.
pub fn list(
    paths: &[PathBuf],
    only: Option<Format>,
    selection: Selection,
    messages: Messages,
) -> Listing {
    let is_wanted = |entry: &DirEntry| {
        known_format(entry.path()).is_some_and(|format| only.is_none_or(|only| only == format))
            && (selection == Selection::All
                || !entry.path_is_symlink() && !is_json_lines(entry.path()))
            && entry.path().is_file()
    };
    let mut listing = Listing { files: Vec::new(), has_empty_folder: false };
    for path in paths {
        let count = listing.files.len();
        if is_standard(path) || !path.is_dir() {
            listing.files.push(Ok(path.clone()));
        } else {
            walk(path, &is_wanted, &mut listing.files);
        }
        if listing.files.len() == count {
            report_empty_folder(path, messages);
            listing.has_empty_folder = true;
        }
    }
    listing
}

fn is_repository(folder: &Path) -> bool {
    folder.join(".git").exists()
}

fn walk(folder: &Path, is_wanted: &dyn Fn(&DirEntry) -> bool, files: &mut Vec<Outcome<PathBuf>>) {
    // With `require_git`, a `.gitignore` stops at the root of a repository, but counts only inside one.
    // So outside any, each repository that is found gets a walk of its own.
    let is_in_repository =
        folder.canonicalize().is_ok_and(|real| real.ancestors().any(is_repository));
    let is_separate = move |folder: &Path| !is_in_repository && is_repository(folder);
    let mut builder = WalkBuilder::new(folder);
    builder.ignore(false).require_git(is_in_repository).sort_by_file_path(Path::cmp);
    builder.filter_entry(move |entry| !entry.path().parent().is_some_and(is_separate));
    for entry in builder.build() {
        match entry {
            Ok(entry)
                if entry.depth() > 0 && !entry.path_is_symlink() && is_separate(entry.path()) =>
            {
                walk(entry.path(), is_wanted, files)
            }
            Ok(entry) => files.extend(is_wanted(&entry).then(|| Ok(entry.into_path()))),
            // As git does, it passes over a line of `.gitignore` that is no pattern.
            Err(error) if !error.is_io() => {}
            Err(error) => files.push(Err(unreadable(folder, error))),
        }
    }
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
