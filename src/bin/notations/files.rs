//! Input and output, each of which is a file or a standard stream.

use std::fs::File;
use std::io::{self, BufWriter, IsTerminal, Read, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use notations::{Error, Format, ReadOptions};

use crate::arguments::InputArgs;
use crate::failure::{Failure, Outcome};
use crate::interrupt::OutputFile;

/// The file size from which reading a stream shows progress.
const LARGE: u64 = 16 << 20;

pub fn is_stdio(path: &Path) -> bool {
    path == Path::new("-")
}

/// Returns `true` if `path` has a JSON Lines extension.
pub fn is_json_lines(path: &Path) -> bool {
    let is = |name| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(name));
    is("jsonl") || is("ndjson")
}

pub fn known_format(path: &Path) -> Option<Format> {
    if is_json_lines(path) {
        Some(Format::Json)
    } else {
        Format::from_extension(path.extension()?.to_str()?)
    }
}

impl InputArgs {
    /// Returns the name to use in messages for the input at `path`.
    pub fn name<'a>(&'a self, path: &'a Path) -> &'a Path {
        match &self.stdin_filename {
            _ if !is_stdio(path) => path,
            Some(name) => name,
            None => Path::new("<stdin>"),
        }
    }

    /// Returns `true` if the input's extension marks it as a stream. `--from` overrides the
    /// extension.
    pub fn is_stream(&self, path: &Path) -> bool {
        self.from.is_none() && is_json_lines(self.name(path))
    }
}

pub struct InputFile<'a> {
    pub name: &'a Path,
    pub format: Format,
    reader: Box<dyn Read>,
    size: u64,
    done: u64,
    /// When progress was last shown, or `None` if it is disabled.
    shown: Option<Instant>,
}

impl<'a> InputFile<'a> {
    pub fn open(path: &'a Path, from: &'a InputArgs) -> Outcome<Self> {
        let (reader, size): (Box<dyn Read>, _) = if is_stdio(path) {
            if from.from.is_none() && from.stdin_filename.is_none() {
                let message = "standard input has no extension; name its format with `--from`";
                return Err(Failure::Usage(message.into()));
            }
            (Box::new(io::stdin().lock()), 0)
        } else {
            let file = if path.is_dir() {
                Err(io::Error::other("it is a directory"))
            } else {
                File::open(path)
            };
            let file = file.map_err(|error| Failure::Io(path.into(), "read the file", error))?;
            let size = file.metadata().map_or(0, |metadata| metadata.len());
            (Box::new(file), size)
        };
        let name = from.name(path);
        let format = from.from.map_or_else(|| format_of(name, "--from"), Ok)?;
        Ok(Self { name, format, reader, size, done: 0, shown: None })
    }

    pub fn read_all(&mut self, options: &ReadOptions) -> Outcome<Vec<u8>> {
        options.read_to_end(&mut self.reader).map_err(|error| self.name_error(error))
    }

    pub fn show_progress(&mut self) {
        self.shown = (self.size >= LARGE && io::stderr().is_terminal()).then(Instant::now);
    }

    /// Attaches the input's name to `error`, unless it already names a file.
    pub fn name_error(&self, error: Error) -> Failure {
        if error.file().is_some() { error } else { error.with_file(self.name) }.into()
    }
}

pub fn format_of(path: &Path, flag: &str) -> Outcome<Format> {
    if is_json_lines(path) {
        return Ok(Format::Json);
    }
    Format::from_path(path).map_err(|error| {
        let guess = error.hint().map(|hint| format!(" ({hint})")).unwrap_or_default();
        Failure::Usage(format!("{error}{guess}; or name the format with `{flag}`"))
    })
}

impl Read for InputFile<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.done += count as u64;
        if let Some(shown) =
            self.shown.as_mut().filter(|shown| shown.elapsed() > Duration::from_millis(100))
        {
            *shown = Instant::now();
            let _ = write!(
                io::stderr(),
                "\r{}% of {} MiB",
                self.done * 100 / self.size,
                self.size >> 20
            );
        }
        Ok(count)
    }
}

impl Drop for InputFile<'_> {
    fn drop(&mut self) {
        if self.shown.is_some() {
            let _ = write!(io::stderr(), "\r\x1B[K");
        }
    }
}

fn cannot_write(path: &Path, error: io::Error) -> Failure {
    Failure::Io(path.into(), "write the file", error)
}

pub enum OutputStream<'a> {
    Standard(BufWriter<io::StdoutLock<'static>>),
    File(&'a Path, BufWriter<OutputFile>),
}

impl<'a> OutputStream<'a> {
    pub fn create(path: &'a Path) -> Outcome<Self> {
        if is_stdio(path) {
            return Ok(Self::Standard(BufWriter::with_capacity(64 << 10, io::stdout().lock())));
        }
        let file = OutputFile::create(path).map_err(|error| cannot_write(path, error))?;
        Ok(Self::File(path, BufWriter::with_capacity(64 << 10, file)))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Outcome {
        match self {
            Self::Standard(out) => {
                out.write_all(bytes).map_err(|error| cannot_write(Path::new("<stdout>"), error))
            }
            Self::File(path, out) => {
                out.write_all(bytes).map_err(|error| cannot_write(path, error))
            }
        }
    }

    /// Flushes standard output. An error is ignored here, since the next write will report it.
    pub fn flush_stdout(&mut self) {
        if let Self::Standard(out) = self {
            let _ = out.flush();
        }
    }

    pub fn commit(self) -> Outcome {
        match self {
            Self::Standard(mut out) => {
                out.flush().map_err(|error| cannot_write(Path::new("<stdout>"), error))
            }
            Self::File(path, out) => (out.into_inner().map_err(io::IntoInnerError::into_error))
                .and_then(OutputFile::commit)
                .map_err(|error| cannot_write(path, error)),
        }
    }

    /// Writes `bytes` as the entire output.
    pub fn write_whole(path: &Path, bytes: &[u8]) -> Outcome {
        let mut output = OutputStream::create(path)?;
        output.write(bytes)?;
        output.commit()
    }
}
