//! Reporting, and the exit codes.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::builder::styling::{AnsiColor, Style};
use notations::{Error, ErrorKind, Warning};
use serde::Serialize;

use crate::arguments::Messages;

pub enum Failure {
    Error(Error),
    Usage(String),
    /// A file, what could not be done to it, and why.
    Io(PathBuf, &'static str, io::Error),
    /// The exit code of what has been reported already.
    Reported(u8),
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Error(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Error(error.into())
    }
}

impl Failure {
    /// Prints the failure, and gives its exit code. `file` is the one that was being worked on.
    pub fn report(self, messages: Messages, file: Option<&Path>) -> u8 {
        let is_closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
        match (&self, messages) {
            (Self::Reported(code), _) => return *code,
            (Self::Io(.., error), _) if is_closed(error) => return 0,
            (Self::Error(error), _) if error.io_error().is_some_and(is_closed) => return 0,
            (Self::Usage(message), Messages::Human) => say(AnsiColor::Red, "error", message),
            (Self::Usage(message), Messages::Json) => Record::error(file, message).print(),
            (Self::Io(path, deed, error), Messages::Human) => {
                show(
                    &escaped(format_args!("{}: cannot {deed}: {error}", path.display())),
                    AnsiColor::Red,
                );
            }
            (Self::Io(path, deed, error), Messages::Json) => {
                Record::error(Some(path), &format!("cannot {deed}: {error}")).print();
            }
            (Self::Error(error), Messages::Human) => show(&format!("{error:#}"), AnsiColor::Red),
            (Self::Error(error), Messages::Json) => {
                let (line, column, path, hint) =
                    (error.line(), error.column(), error.path(), error.hint());
                Record { line, column, path, hint, ..Record::error(error.file(), error.message()) }
                    .print();
            }
        }
        match self {
            Self::Error(error)
                if !matches!(error.kind(), ErrorKind::Io | ErrorKind::UnknownFormat) =>
            {
                1
            }
            _ => 2,
        }
    }
}

/// A line of `--message-format json`.
#[derive(Serialize)]
struct Record<'a> {
    severity: &'static str,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    path: &'a str,
    message: &'a str,
    hint: Option<&'a str>,
}

impl<'a> Record<'a> {
    fn error(file: Option<&Path>, message: &'a str) -> Self {
        let file = file.map(|file| file.display().to_string());
        Self { severity: "error", file, line: None, column: None, path: "", message, hint: None }
    }

    fn print(&self) {
        let written =
            notations::WriteOptions::new().append(notations::Format::Json, io::stdout(), self);
        if let Err(error) = written.and_then(|()| Ok(io::stdout().flush()?)) {
            UNWRITTEN
                .get_or_init(|| error.io_error().map_or(io::ErrorKind::Other, io::Error::kind));
        }
    }
}

/// The first failure to write a JSON message.
static UNWRITTEN: OnceLock<io::ErrorKind> = OnceLock::new();

/// Reports the outcome of the command, and returns its exit code.
pub fn exit_code(outcome: Outcome) -> u8 {
    let unwritten = UNWRITTEN
        .get()
        .map(|&kind| Failure::Io("<stdout>".into(), "write the messages", kind.into()));
    let failures = outcome.err().into_iter().chain(unwritten);
    failures.map(|failure| failure.report(Messages::Human, None)).max().unwrap_or(0)
}

/// Returns `true` if a terminal would act on `c`, or reorder text because of it.
pub fn is_unsafe(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Escapes control characters, as the library's errors do.
fn escaped(message: impl Display) -> String {
    let escape = |c: char| if is_unsafe(c) { c.escape_default().to_string() } else { c.into() };
    message.to_string().chars().map(escape).collect()
}

/// Prints an error or a warning, whose carets take `colour`.
fn show(report: &str, colour: AnsiColor) {
    let mut stderr = anstream::stderr();
    for (index, line) in report.lines().enumerate() {
        let style = match line.trim_start() {
            _ if index == 0 => Style::new().bold(),
            marks if marks.starts_with('|') && marks.contains('^') => colour.on_default(),
            marks if marks.starts_with(['|', '=']) => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        // If standard error is gone too, the exit code is all that is left to say.
        let _ = writeln!(stderr, "{style}{line}{style:#}");
    }
}

pub fn show_warning(warning: &Warning) {
    show(&format!("warning: {warning:#}"), AnsiColor::Yellow);
}

pub fn report_warning(warning: &Warning, messages: Messages) {
    let Messages::Json = messages else { return show_warning(warning) };
    let (line, column, path, hint) =
        (warning.line(), warning.column(), warning.path(), warning.hint());
    let record = Record::error(warning.file(), warning.message());
    Record { severity: "warning", line, column, path, hint, ..record }.print();
}

pub fn report_empty_folder(folder: &Path, messages: Messages) {
    let message = "no files were found in this folder";
    match messages {
        Messages::Human => {
            say(AnsiColor::Yellow, "warning", format_args!("{}: {message}", folder.display()))
        }
        Messages::Json => {
            Record { severity: "warning", ..Record::error(Some(folder), message) }.print()
        }
    }
}

pub fn say(colour: AnsiColor, label: &str, message: impl Display) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", escaped(message));
}

/// Runs `job` on every file, whatever happens to those before it.
pub fn for_each(
    files: Vec<Outcome<PathBuf>>,
    messages: Messages,
    mut job: impl FnMut(&Path) -> Outcome,
) -> Outcome {
    let codes = files.into_iter().filter_map(|file| match file {
        Ok(file) => Some(job(&file).err()?.report(messages, Some(&file))),
        Err(failure) => Some(failure.report(messages, None)),
    });
    codes.max().map_or(Ok(()), |code| Err(Failure::Reported(code)))
}
