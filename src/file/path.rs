//! Reading and writing by path.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::vec::Vec;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::Replacement;

use crate::error::{Error, Result};
use crate::format::Format;
use crate::options::{FormatIndex, ReadOptions, WriteOptions};
use crate::ser;
use crate::stream::read_all;

/// Reads a file, in the format that its extension stands for.
///
/// A file with a byte-order mark may be UTF-8 or UTF-16.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("ports.edn");
/// std::fs::write(&path, "[80 443] ; open to all")?;
/// let ports: Vec<u16> = notations::from_path(&path)?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), notations::Error>(())
/// ```
/// # Errors
/// If the file cannot be read, its extension is unknown, or its text is malformed or does not fit
/// `T`. The error names the file.
pub fn from_path<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    ReadOptions::new().from_path(path)
}

/// Writes a value to a file as pretty text, in the format that its extension stands for.
///
/// Only the file's content changes, and only once the new text is whole and is known to parse. Its
/// owner, mode, extended attributes and links stay, and a file that may not be written is refused.
/// To keep a file's comments, use [`Document`](crate::Document).
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("ports.djed");
/// notations::to_path(&path, &[80, 443])?;
/// assert_eq!(std::fs::read_to_string(&path)?, "[80]\n[443]\n");
/// # Ok::<(), notations::Error>(())
/// ```
/// # Errors
/// If the extension is unknown, the format cannot hold the value, or the file cannot be written.
pub fn to_path<T: Serialize + ?Sized>(path: impl AsRef<Path>, value: &T) -> Result<()> {
    WriteOptions::new().pretty(true).to_path(path, value)
}

impl ReadOptions {
    /// Reads a file, as [`from_path`] does.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("mask.edn");
    /// std::fs::write(&path, "0xFF")?;
    /// assert!(notations::ReadOptions::new().strict(true).from_path::<u8>(&path).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`from_path`].
    pub fn from_path<T: DeserializeOwned>(&self, path: impl AsRef<Path>) -> Result<T> {
        let path = path.as_ref();
        let (format, bytes) = read_file(path, self)?;
        self.clone().file(path).decode_and_read(format, &bytes)
    }

    /// Reads the bytes of a file, in the encoding that they declare.
    pub(crate) fn decode_and_read<T: DeserializeOwned>(
        &self,
        format: Format,
        bytes: &[u8],
    ) -> Result<T> {
        self.from_slice(format, &self.decode(bytes)?.1)
    }
}

impl WriteOptions {
    /// Writes a file, as [`to_path`] does, but pretty only if these options are.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("ports.json");
    /// notations::WriteOptions::new().to_path(&path, &[80, 443])?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "[80,443]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`to_path`].
    pub fn to_path<T: Serialize + ?Sized>(&self, path: impl AsRef<Path>, value: &T) -> Result<()> {
        let path = path.as_ref();
        let format = format_of(path, self.format)?;
        self.save(path, format, ser::write_boxed(self.sink(format, false), value, true))
    }

    fn save(&self, path: &Path, format: Format, text: Result<Vec<u8>>) -> Result<()> {
        let checked = text.and_then(|text| self.read_back(format, &text).map(|()| text));
        write_file(path, &checked.map_err(|error| error.with_file(path))?)
    }

    /// Checks that what was written can be read.
    fn read_back(&self, format: Format, text: &[u8]) -> Result<()> {
        let options = ReadOptions::new().max_depth(self.max_depth);
        crate::runtime::check(format, text, &options).map_err(|error| {
            Error::new(error.kind(), format!("the text could not be read back: {error}"))
        })
    }
}

/// Opens a file to read it, with an error that names it.
fn open(path: &Path) -> Result<File> {
    let file =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    file.map_err(|error| Error::io("cannot read the file", error).with_file(path))
}

fn format_of(path: &Path, named: Option<FormatIndex>) -> Result<Format> {
    named.map_or_else(|| Format::from_path(path), |index| Ok(Format::at(index)))
}

/// A file's format and its bytes.
pub(crate) fn read_file(path: &Path, options: &ReadOptions) -> Result<(Format, Vec<u8>)> {
    // That the file is missing, or is a folder, is better news than that its name is odd.
    let format = format_of(path, options.format).or_else(|error| open(path).and(Err(error)))?;
    Ok((format, read_bytes(path, options)?))
}

pub(crate) fn read_bytes(path: &Path, options: &ReadOptions) -> Result<Vec<u8>> {
    let mut file = open(path)?;
    let size = file.metadata().map_or(0, |metadata| metadata.len());
    read_all(&mut file, size, options).map_err(|error| error.with_file(path))
}

pub(crate) fn write_file(path: &Path, bytes: &[u8]) -> Result<()> {
    let written = Replacement::create(path).and_then(|mut file| {
        file.write_all(bytes)?;
        file.commit()
    });
    written.map_err(|error| Error::io("cannot write the file", error).with_file(path))
}
