//! The `fmt` subcommand.

use std::io::{self, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use clap::builder::styling::AnsiColor;
use notations::Document;
use similar::udiff::UnifiedHunkHeader;
use similar::{Algorithm, capture_diff_slices_deadline, group_diff_ops};

use crate::arguments::{FmtArgs, MessageFormat};
use crate::edit::{as_written, edit, with_document};
use crate::failure::{Failure, Outcome, for_each, needs_escape, print_message};
use crate::files::{OutputStream, is_stdio};
use crate::folders::{self, FileFilter};

pub fn fmt(arguments: &FmtArgs) -> Outcome {
    let files = folders::list(
        &arguments.files,
        arguments.input.from,
        FileFilter::Editable,
        MessageFormat::Human,
    )
    .files;
    for_each(files, MessageFormat::Human, |path| match arguments.check || arguments.diff {
        true => compare(path, arguments),
        false => edit(path, &arguments.input, Document::reformat),
    })
}

fn compare(path: &Path, arguments: &FmtArgs) -> Outcome {
    let (old, new, is_utf16) = with_document(path, &arguments.input, as_written(), |document| {
        let (old, is_utf16) = (diffable_bytes(document), is_utf16(&document.to_vec()));
        document.reformat().map(|()| (old, diffable_bytes(document), is_utf16))
    })?;
    if new == old {
        return Ok(());
    }
    let same = old.iter().zip(&new).take_while(|(old, new)| old == new);
    let line = 1 + same.filter(|(byte, _)| **byte == b'\n').count();
    let is_nameless = is_stdio(path) && arguments.input.stdin_filename.is_none();
    let name = if is_nameless { path } else { arguments.input.name(path) };
    print_message(AnsiColor::Yellow, "not formatted", format_args!("{}:{line}", name.display()));
    if arguments.diff {
        // Neither `patch` nor git could apply a hunk to UTF-16.
        let text = if is_utf16 {
            format!("Binary files {0} and {0} differ\n", header_name(name)).into_bytes()
        } else {
            diff(name, &old, &new)?
        };
        // Exit with at least 1 even if the pipe is closed, since the file is still not formatted.
        let shown = OutputStream::write_whole(Path::new("-"), &text);
        let code =
            shown.err().map_or(1, |failure| failure.report(MessageFormat::Human, None).max(1));
        return Err(Failure::Reported(code));
    }
    Err(Failure::Reported(1))
}

fn is_utf16(bytes: &[u8]) -> bool {
    matches!(bytes, [0xFE | 0xFF, ..])
}

/// Returns the document's bytes in their own encoding, so that a diff applies to the file. UTF-16
/// is converted to UTF-8.
fn diffable_bytes(document: &Document) -> Vec<u8> {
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
    // After the deadline the diff is still correct, but may not be minimal.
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
    let needs_quotes = |c| needs_escape(c) || matches!(c, ' ' | '"') || cfg!(unix) && c == '\\';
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
