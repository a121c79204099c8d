//! `fmt`.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::builder::styling::AnsiColor;
use notations::Document;
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, capture_diff_slices_deadline, group_diff_ops};

use crate::arguments::{Fmt, Messages};
use crate::edit::{as_written, edit, with_document};
use crate::failure::{Failure, Outcome, for_each, is_unsafe, say};
use crate::files::{Output, is_standard};
use crate::folders::{self, Selection};

pub fn fmt(arguments: &Fmt) -> Outcome {
    let files =
        folders::list(&arguments.files, arguments.input.from, Selection::Editable, Messages::Human)
            .files;
    for_each(files, Messages::Human, |path| match arguments.check || arguments.diff {
        true => compare(path, arguments),
        false => edit(path, &arguments.input, Document::reformat),
    })
}

fn compare(path: &Path, arguments: &Fmt) -> Outcome {
    let (old, new, is_utf16) = with_document(path, &arguments.input, as_written(), |document| {
        let (old, is_utf16) = (legible(document), is_utf16(&document.to_vec()));
        document.reformat().map(|()| (old, legible(document), is_utf16))
    })?;
    if new == old {
        return Ok(());
    }
    let same = old.iter().zip(&new).take_while(|(old, new)| old == new);
    let line = 1 + same.filter(|(byte, _)| **byte == b'\n').count();
    let is_nameless = is_standard(path) && arguments.input.stdin_filename.is_none();
    let name = if is_nameless { path } else { arguments.input.name(path) };
    say(AnsiColor::Yellow, "not formatted", format_args!("{}:{line}", name.display()));
    if arguments.diff {
        // Neither `patch` nor git could apply a hunk to UTF-16.
        let text = if is_utf16 {
            format!("Binary files {0} and {0} differ\n", header_name(name)).into_bytes()
        } else {
            diff(name, &old, &new)?
        };
        // A closed pipe does not make the file formatted.
        let shown = Output::whole(Path::new("-"), &text);
        let code = shown.err().map_or(1, |failure| failure.report(Messages::Human, None).max(1));
        return Err(Failure::Reported(code));
    }
    Err(Failure::Reported(1))
}

fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xFE | 0xFF, ..])
}

/// The document's own bytes, so that a diff applies to it, unless they are UTF-16.
fn legible(document: &Document) -> Vec<u8> {
    match document.to_vec() {
        bytes if is_utf16(&bytes) => document.to_string().into(),
        bytes => bytes,
    }
}

/// Returns a unified diff. Only a line feed ends a line, as for `patch`; `similar` would end one at a
/// lone carriage return too.
fn diff(name: &Path, old: &[u8], new: &[u8]) -> io::Result<Vec<u8>> {
    let [old, new] =
        [old, new].map(|text| Vec::from_iter(text.split_inclusive(|&byte| byte == b'\n')));
    // Past that time the diff is still right, but not the shortest.
    let deadline = Instant::now() + Duration::from_secs(2);
    let changes = capture_diff_slices_deadline(Algorithm::Myers, &old, &new, Some(deadline));
    let mut text = format!("--- {0}\n+++ {0}\n", header_name(name)).into_bytes();
    for hunk in group_diff_ops(changes, 3) {
        writeln!(text, "{}", UnifiedHunkHeader::new(&hunk))?;
        for change in hunk.iter().flat_map(|changes| changes.iter_changes(&old, &new)) {
            write!(text, "{}", change.tag())?;
            text.extend(change.value());
            if !text.ends_with(b"\n") {
                text.extend(b"\n\\ No newline at end of file\n");
            }
        }
    }
    Ok(text)
}

/// Quotes a name that `patch` or git would misread, with the octal escapes that both understand.
fn header_name(name: &Path) -> String {
    let needs_quotes = |c| is_unsafe(c) || matches!(c, ' ' | '"') || cfg!(unix) && c == '\\';
    if let Some(plain) = name.to_str().filter(|name| !name.contains(needs_quotes)) {
        return plain.into();
    }
    let bytes = name.as_os_str().as_encoded_bytes();
    let escape = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\".contains(&byte) => char::from(byte).into(),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", String::from_iter(bytes.iter().copied().map(escape)))
}
