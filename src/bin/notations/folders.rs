//! Expands the files and folders on the command line into a list of files.

use std::io;
use std::path::{Path, PathBuf};

use ignore::{DirEntry, WalkBuilder};
use notations::Format;

use crate::arguments::MessageFormat;
use crate::failure::{Failure, Outcome, report_empty_folder};
use crate::files::{is_json_lines, is_stdio, known_format};

/// Which files in a folder a subcommand processes.
#[derive(Clone, Copy, PartialEq)]
pub enum FileFilter {
    All,
    /// Excludes streams, and symbolic links, which may point outside the folder.
    Editable,
}

pub struct FileList {
    pub files: Vec<Outcome<PathBuf>>,
    pub has_empty_folder: bool,
}

/// Lists each file in `paths`, and for each folder the files with a known extension. If `only` is
/// set, folders are searched for that format alone. Warns about a folder with no matching files.
pub fn list(
    paths: &[PathBuf],
    only: Option<Format>,
    selection: FileFilter,
    messages: MessageFormat,
) -> FileList {
    let is_wanted = |entry: &DirEntry| {
        known_format(entry.path()).is_some_and(|format| only.is_none_or(|only| only == format))
            && (selection == FileFilter::All
                || !entry.path_is_symlink() && !is_json_lines(entry.path()))
            && entry.path().is_file()
    };
    let mut listing = FileList { files: Vec::new(), has_empty_folder: false };
    for path in paths {
        let count = listing.files.len();
        if is_stdio(path) || !path.is_dir() {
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
    // With `require_git`, `.gitignore` rules stop at the root of a repository, but are applied only
    // inside one. So when starting outside a repository, walk each repository that is found
    // separately.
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
            // Skip an invalid pattern in `.gitignore`, as git does.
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
