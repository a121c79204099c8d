//! Prints errors and warnings, and chooses the exit code.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::builder::styling::{AnsiColor, Style};
use notations::{Error, ErrorKind, Warning};
use serde::Serialize;

use crate::arguments::MessageFormat;

pub enum Failure {
    Error(Error),
    Usage(String),
    /// The file, the action that failed, and the cause.
    Io(PathBuf, &'static str, io::Error),
    /// A failure that has already been printed, with its exit code.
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
    /// Prints the failure and returns its exit code. `file` is the file that was being processed.
    pub fn report(self, messages: MessageFormat, file: Option<&Path>) -> u8 {
        let is_closed = |error: &io::Error| error.kind() == io::ErrorKind::BrokenPipe;
        match (&self, messages) {
            (Self::Reported(code), _) => return *code,
            (Self::Io(.., error), _) if is_closed(error) => return 0,
            (Self::Error(error), _) if error.io_error().is_some_and(is_closed) => return 0,
            (Self::Usage(message), MessageFormat::Human) => {
                print_message(AnsiColor::Red, "error", message)
            }
            (Self::Usage(message), MessageFormat::Json) => {
                JsonMessage::error(file, message).print()
            }
            (Self::Io(path, action, error), MessageFormat::Human) => {
                print_report(
                    &escaped(format_args!("{}: cannot {action}: {error}", path.display())),
                    AnsiColor::Red,
                );
            }
            (Self::Io(path, action, error), MessageFormat::Json) => {
                JsonMessage::error(Some(path), &format!("cannot {action}: {error}")).print();
            }
            (Self::Error(error), MessageFormat::Human) => {
                print_report(&format!("{error:#}"), AnsiColor::Red)
            }
            (Self::Error(error), MessageFormat::Json) => {
                let (line, column, path, hint) =
                    (error.line(), error.column(), error.path(), error.hint());
                JsonMessage {
                    line,
                    column,
                    path,
                    hint,
                    ..JsonMessage::error(error.file(), error.message())
                }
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
struct JsonMessage<'a> {
    severity: &'static str,
    file: Option<String>,
    line: Option<usize>,
    column: Option<usize>,
    path: &'a str,
    message: &'a str,
    hint: Option<&'a str>,
}

impl<'a> JsonMessage<'a> {
    fn error(file: Option<&Path>, message: &'a str) -> Self {
        let file = file.map(|file| file.display().to_string());
        Self { severity: "error", file, line: None, column: None, path: "", message, hint: None }
    }

    fn print(&self) {
        let written =
            notations::WriteOptions::new().append(notations::Format::Json, io::stdout(), self);
        if let Err(error) = written.and_then(|()| Ok(io::stdout().flush()?)) {
            JSON_WRITE_ERROR
                .get_or_init(|| error.io_error().map_or(io::ErrorKind::Other, io::Error::kind));
        }
    }
}

/// The first failure to write a JSON message.
static JSON_WRITE_ERROR: OnceLock<io::ErrorKind> = OnceLock::new();

/// Reports the outcome of the command, and returns its exit code.
pub fn exit_code(outcome: Outcome) -> u8 {
    let unwritten = JSON_WRITE_ERROR
        .get()
        .map(|&kind| Failure::Io("<stdout>".into(), "write the messages", kind.into()));
    let failures = outcome.err().into_iter().chain(unwritten);
    failures.map(|failure| failure.report(MessageFormat::Human, None)).max().unwrap_or(0)
}

/// Returns `true` if a terminal would act on `c`, or reorder text because of it.
pub fn needs_escape(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61C}' | '\u{200E}' | '\u{200F}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// Escapes control characters, as the library's errors do.
fn escaped(message: impl Display) -> String {
    let escape = |c: char| if needs_escape(c) { c.escape_default().to_string() } else { c.into() };
    message.to_string().chars().map(escape).collect()
}

/// Prints an error or a warning to standard error, with its carets in `colour`.
fn print_report(report: &str, colour: AnsiColor) {
    let mut stderr = anstream::stderr();
    for (index, line) in report.lines().enumerate() {
        let style = match line.trim_start() {
            _ if index == 0 => Style::new().bold(),
            marks if marks.starts_with('|') && marks.contains('^') => colour.on_default(),
            marks if marks.starts_with(['|', '=']) => AnsiColor::Cyan.on_default(),
            _ => Style::new(),
        };
        // If standard error is closed, only the exit code can report the failure.
        let _ = writeln!(stderr, "{style}{line}{style:#}");
    }
}

pub fn show_warning(warning: &Warning) {
    print_report(&format!("warning: {warning:#}"), AnsiColor::Yellow);
}

pub fn report_warning(warning: &Warning, messages: MessageFormat) {
    let MessageFormat::Json = messages else { return show_warning(warning) };
    let (line, column, path, hint) =
        (warning.line(), warning.column(), warning.path(), warning.hint());
    let record = JsonMessage::error(warning.file(), warning.message());
    JsonMessage { severity: "warning", line, column, path, hint, ..record }.print();
}

pub fn report_empty_folder(folder: &Path, messages: MessageFormat) {
    let message = "no files were found in this folder";
    match messages {
        MessageFormat::Human => print_message(
            AnsiColor::Yellow,
            "warning",
            format_args!("{}: {message}", folder.display()),
        ),
        MessageFormat::Json => {
            JsonMessage { severity: "warning", ..JsonMessage::error(Some(folder), message) }.print()
        }
    }
}

pub fn print_message(colour: AnsiColor, label: &str, message: impl Display) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {}", escaped(message));
}

/// Runs `job` on every file, continuing after failures. It fails with the highest exit code.
pub fn for_each(
    files: Vec<Outcome<PathBuf>>,
    messages: MessageFormat,
    mut job: impl FnMut(&Path) -> Outcome,
) -> Outcome {
    let codes = files.into_iter().filter_map(|file| match file {
        Ok(file) => Some(job(&file).err()?.report(messages, Some(&file))),
        Err(failure) => Some(failure.report(messages, None)),
    });
    codes.max().map_or(Ok(()), |code| Err(Failure::Reported(code)))
}
