//! Deserializes from and serializes to a file that is given by its path.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;
use std::vec::Vec;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::Replacement;

#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Error, Result};
use crate::format::Format;
use crate::options::{FormatIndex, ReadOptions, WriteOptions};
use crate::ser;
use crate::stream::read_all;

/// Deserializes a value from a file, choosing the format by its extension.
///
/// The file is UTF-8, or UTF-16 if it starts with that byte-order mark. This function requires the
/// `std` feature.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("ports.edn");
/// std::fs::write(&path, "[80 443] ; open to all")?;
/// let ports: Vec<u16> = notations::from_path(&path)?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), notations::Error>(())
/// ```
///
/// # Errors
///
/// Returns an [`ErrorKind::Io`] error if the file cannot be read, and an
/// [`ErrorKind::UnknownFormat`] error if its extension is not that of a format. Also returns an
/// error if the text has a syntax error, exceeds a limit or does not match `T`. The error includes
/// the file's name.
pub fn from_path<T: DeserializeOwned>(path: impl AsRef<Path>) -> Result<T> {
    ReadOptions::new().from_path(path)
}

/// Serializes a value to a file as pretty-printed text, choosing the format by its extension.
///
/// The file is replaced only once the new text is complete and is known to parse. Only its content
/// changes: its owner, mode, extended attributes and links are kept. To keep its comments too, use
/// [`Document`](crate::Document). This function requires the `std` feature.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("ports.djed");
/// notations::to_path(&path, &[80, 443])?;
/// assert_eq!(std::fs::read_to_string(&path)?, "[80]\n[443]\n");
/// # Ok::<(), notations::Error>(())
/// ```
///
/// # Errors
///
/// The error's kind is:
///
/// - [`ErrorKind::UnknownFormat`] if the extension is not that of a format.
/// - [`ErrorKind::Unsupported`] if the format cannot represent the value.
/// - [`ErrorKind::Io`] if the file cannot be written, which includes a read-only file.
///
/// An error from `T`'s `Serialize` implementation, or from the depth limit, is passed on.
pub fn to_path<T: Serialize + ?Sized>(path: impl AsRef<Path>, value: &T) -> Result<()> {
    WriteOptions::new().pretty(true).to_path(path, value)
}

impl ReadOptions {
    /// Deserializes a value from a file with these options, like [`from_path`].
    ///
    /// This method requires the `std` feature.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("mask.edn");
    /// std::fs::write(&path, "0xFF")?;
    /// assert!(notations::ReadOptions::new().strict(true).from_path::<u8>(&path).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the same errors as [`from_path`], with the limits of these options.
    pub fn from_path<T: DeserializeOwned>(&self, path: impl AsRef<Path>) -> Result<T> {
        let path = path.as_ref();
        let (format, bytes) = read_file(path, self)?;
        self.clone().file(path).decode_and_read(format, &bytes)
    }

    /// Deserializes the bytes of a file, in the encoding that their byte-order mark declares.
    pub(crate) fn decode_and_read<T: DeserializeOwned>(
        &self,
        format: Format,
        bytes: &[u8],
    ) -> Result<T> {
        self.from_slice(format, &self.decode(bytes)?.1)
    }
}

impl WriteOptions {
    /// Serializes a value to a file with these options, like [`to_path`].
    ///
    /// The text is pretty-printed only if these options say so. This method requires the `std`
    /// feature.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("ports.json");
    /// notations::WriteOptions::new().to_path(&path, &[80, 443])?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "[80,443]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the same errors as [`to_path`].
    pub fn to_path<T: Serialize + ?Sized>(&self, path: impl AsRef<Path>, value: &T) -> Result<()> {
        let path = path.as_ref();
        let format = format_of(path, self.format)?;
        self.save(path, format, ser::write_boxed(self.sink(format, false), value, true))
    }

    fn save(&self, path: &Path, format: Format, text: Result<Vec<u8>>) -> Result<()> {
        let checked = text.and_then(|text| self.read_back(format, &text).map(|()| text));
        write_file(path, &checked.map_err(|error| error.with_file(path))?)
    }

    /// Checks that the serialized text parses.
    fn read_back(&self, format: Format, text: &[u8]) -> Result<()> {
        let options = ReadOptions::new().max_depth(self.max_depth);
        crate::runtime::check(format, text, &options).map_err(|error| {
            Error::new(error.kind(), format!("the text could not be read back: {error}"))
        })
    }
}

/// Opens a file for reading. An error includes the file's name.
fn open(path: &Path) -> Result<File> {
    let file =
        if path.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { File::open(path) };
    file.map_err(|error| Error::io("cannot read the file", error).with_file(path))
}

fn format_of(path: &Path, named: Option<FormatIndex>) -> Result<Format> {
    named.map_or_else(|| Format::from_path(path), |index| Ok(Format::at(index)))
}

/// Returns the format and the bytes of a file.
pub(crate) fn read_file(path: &Path, options: &ReadOptions) -> Result<(Format, Vec<u8>)> {
    // An error for a missing file or a directory is more useful than one for an unknown extension.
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
