//! The `get`, `set`, `append`, `remove` and `move` subcommands.

use std::path::Path;

use clap::builder::styling::AnsiColor;
use notations::edn::Aero;
use notations::{Argument, Converter, Document, Notice, ReadOptions, Value, WriteOptions};

use crate::arguments::{GetArgs, InputArgs, MoveArgs, PathArgs, SetArgs};
use crate::convert::warn;
use crate::failure::{Failure, Outcome, print_message, show_warning};
use crate::files::{InputFile, OutputStream, is_stdio};

/// Runs `work` on the document at `path`.
pub fn with_document<T>(
    path: &Path,
    from: &InputArgs,
    options: ReadOptions,
    work: impl FnOnce(&mut Document) -> notations::Result<T>,
) -> Outcome<T> {
    let (input, bytes) = read(path, from)?;
    Document::with_options(input.format, bytes, &options.file(input.name))
        .and_then(|mut document| work(&mut document))
        .map_err(|error| input.name_error(error))
}

fn read<'a>(path: &'a Path, from: &'a InputArgs) -> Outcome<(InputFile<'a>, Vec<u8>)> {
    if from.is_stream(path) {
        let name = from.name(path).display();
        return Err(Failure::Usage(format!(
            "{name} is a stream, which only `check` and `convert` take"
        )));
    }
    let mut input = InputFile::open(path, from)?;
    let bytes = input.read_all(&ReadOptions::new())?;
    Ok((input, bytes))
}

/// Returns the options for editing a file's source text. No tags are evaluated, but Aero is enabled
/// so that syntax such as `#inst #env SINCE` parses.
pub fn as_written() -> ReadOptions {
    ReadOptions::new().aero(Aero::new())
}

/// Applies `change` to a file, and writes it back if it changed. Standard input is always written
/// to standard output.
pub fn edit(
    path: &Path,
    from: &InputArgs,
    change: impl FnOnce(&mut Document) -> notations::Result<()>,
) -> Outcome {
    // Hold the lock from reading to saving, so that concurrent edits do not overwrite each other.
    let _lock = (!is_stdio(path)).then(|| crate::lock::lock(path));
    let (input, old) = read(path, from)?;
    let new = Document::with_options(input.format, &old, &as_written().file(input.name))
        .and_then(|mut document| change(&mut document).map(|()| document.to_vec()))
        .map_err(|error| input.name_error(error))?;
    if new != old || is_stdio(path) { OutputStream::write_whole(path, &new) } else { Ok(()) }
}

pub fn get(GetArgs { target, to, raw, tags }: &GetArgs) -> Outcome {
    let options = tags.options().on_warning(show_warning);
    let (text, losses) = with_document(&target.file, &target.input, options, |document| {
        let value: Value = document.get(&target.path)?;
        let own_text = match &value {
            Value::Char(c) => Some(c.to_string().into_bytes()),
            _ => value.as_bytes().or(value.as_str().map(str::as_bytes)).map(Vec::from),
        };
        match own_text.filter(|_| *raw) {
            Some(text) => Ok(([&text, &b"\n"[..]].concat(), Vec::new())),
            None => {
                let (from, pretty) = (document.format(), WriteOptions::new().pretty(true));
                let mut converter =
                    Converter::new(from, to.unwrap_or(from), &ReadOptions::new(), &pretty);
                Ok((converter.value(&value)?, converter.losses().into()))
            }
        }
    })?;
    OutputStream::write_whole(Path::new("-"), &text).map(|()| warn(&losses))
}

type PutFn = fn(&mut Document, &str, Argument<'_>) -> notations::Result<Vec<Notice>>;

pub fn put(SetArgs { target, value, string, literal }: &SetArgs, put: PutFn) -> Outcome {
    let argument = match (string, literal) {
        (true, _) => Argument::String(value),
        (_, true) => Argument::Literal(value),
        _ => Argument::Word(value),
    };
    let mut notices = Vec::new();
    edit(&target.file, &target.input, |document| {
        put(document, &target.path, argument).map(|given| notices = given)
    })?;
    for notice in notices {
        let hint = match notice {
            Notice::WasString => "; `--string` keeps it a string",
            Notice::LooksLikeLiteral => "; `--literal` writes it as it is spelt",
            _ => "",
        };
        print_message(AnsiColor::Yellow, "warning", format_args!("{notice}{hint}"));
    }
    Ok(())
}

pub fn remove(target: &PathArgs) -> Outcome {
    edit(&target.file, &target.input, |document| document.remove(&target.path))
}

pub fn move_entry(MoveArgs { file, source, target, input }: &MoveArgs) -> Outcome {
    edit(file, input, |document| document.move_entry(source, target))
}
