//! `fmt`.

use std::io;
use std::path::Path;
use std::time::Duration;

use clap::builder::styling::AnsiColor;
use notations::{Document, ReadOptions};
use similar::TextDiff;

use crate::arguments::{Fmt, Messages};
use crate::edit::{edit, with_document};
use crate::failure::{Failure, Outcome, for_each, say};
use crate::files::{Output, is_json_lines, is_standard};
use crate::folders::{self, Links};

pub fn fmt(arguments: &Fmt) -> Outcome {
    let mut files = folders::files(&arguments.files, arguments.input.from, Links::PassedOver);
    // A stream is no document. One that is asked for by name is refused with that reason.
    files.retain(|file| {
        !file.as_ref().is_ok_and(|file| is_json_lines(file) && !arguments.files.contains(file))
    });
    for_each(files, Messages::Human, |path| match arguments.check || arguments.diff {
        true => compare(path, arguments),
        false => edit(path, &arguments.input, Document::reformat),
    })
}

fn compare(path: &Path, arguments: &Fmt) -> Outcome {
    let ((old, new), _) = with_document(path, &arguments.input, ReadOptions::new(), |document| {
        let old = legible(document);
        document.reformat().map(|()| (old, legible(document)))
    })?;
    if new == old {
        return Ok(());
    }
    let same = old.iter().zip(&new).take_while(|(old, new)| old == new);
    let line = 1 + same.filter(|(byte, _)| **byte == b'\n').count();
    let is_nameless = is_standard(path) && arguments.input.stdin_filename.is_none();
    let name = if is_nameless { path } else { arguments.input.name(path) }.display().to_string();
    say(AnsiColor::Yellow, "not formatted", format_args!("{name}:{line}"));
    if arguments.diff {
        // A closed pipe does not make the file formatted.
        let shown = Output::whole(Path::new("-"), &diff(&name, &old, &new)?);
        let code = shown.err().map_or(1, |failure| failure.report(Messages::Human, None).max(1));
        return Err(Failure::Reported(code));
    }
    Err(Failure::Reported(1))
}

/// The document's own bytes, so that a diff applies to it, unless they are UTF-16.
fn legible(document: &Document) -> Vec<u8> {
    match document.to_vec() {
        bytes if matches!(bytes[..], [0xFE | 0xFF, ..]) => document.to_string().into(),
        bytes => bytes,
    }
}

fn diff(name: &str, old: &[u8], new: &[u8]) -> io::Result<Vec<u8>> {
    let mut text = Vec::new();
    // Past that time the diff is still right, but not the shortest.
    let lines = TextDiff::configure().timeout(Duration::from_secs(2)).diff_lines(old, new);
    lines.unified_diff().header(name, name).to_writer(&mut text).map(|()| text)
}
