//! Reporting on standard error, and the exit codes.

use std::fmt::Display;
use std::io::{self, Write};
use std::path::PathBuf;

use clap::builder::styling::{AnsiColor, Style};
use notations::{Error, ErrorKind, Warning};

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
    /// Prints the failure, and gives its exit code.
    pub fn report(self) -> u8 {
        let error = match self {
            Self::Reported(code) => return code,
            Self::Usage(message) => {
                say(AnsiColor::Red, "error", message);
                return 2;
            }
            Self::Io(_, _, error) if error.kind() == io::ErrorKind::BrokenPipe => return 0,
            Self::Io(path, verb, error) => {
                let (style, path) = (Style::new().bold(), path.display());
                let _ = writeln!(
                    anstream::stderr(),
                    "{style}{path}: cannot {verb} the file: {error}{style:#}"
                );
                return 2;
            }
            Self::Error(error) => error,
        };
        if error.io_error().is_some_and(|io| io.kind() == io::ErrorKind::BrokenPipe) {
            return 0;
        }
        show(&format!("{error:#}"), AnsiColor::Red);
        if matches!(error.kind(), ErrorKind::Io | ErrorKind::UnknownFormat) { 2 } else { 1 }
    }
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

pub fn say(colour: AnsiColor, label: &str, message: impl Display) {
    let style = colour.on_default().bold();
    let _ = writeln!(anstream::stderr(), "{style}{label}:{style:#} {message}");
}

/// Runs `job` on every item, whatever happens to those before it.
pub fn for_each<T>(items: &[T], mut job: impl FnMut(&T) -> Outcome) -> Outcome {
    let worst = items.iter().filter_map(|item| job(item).err().map(Failure::report)).max();
    worst.map_or(Ok(()), |code| Err(Failure::Reported(code)))
}
