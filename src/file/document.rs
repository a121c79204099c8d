//! Loads a [`Document`] from a file, and saves it.

use std::io;
use std::path::Path;

use super::lock::lock;
use super::path::{read_file, write_file};
use crate::edit::Document;
use crate::edit::source::LoadedFile;
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;

impl Document {
    /// Reads and parses a file, choosing the format by its extension.
    ///
    /// Errors from the document then include the file's name. This function requires the `std`
    /// feature.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("app.jig");
    /// std::fs::write(&path, "port = 80 # not secure\n")?;
    /// let mut document = notations::Document::from_path(&path)?;
    /// document.set("port", &8080)?;
    /// document.save(&path)?;
    /// assert_eq!(std::fs::read_to_string(&path)?, "port = 8080 # not secure\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Io`] error if the file cannot be read, an
    /// [`ErrorKind::UnknownFormat`] error if its extension is not that of a format, and otherwise
    /// the same errors as [`Self::from_slice`].
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_path_with_options(path, &ReadOptions::new())
    }

    /// Reads and parses a file with the given options.
    ///
    /// The document keeps the options, as with [`Self::with_options`]. This function requires the
    /// `std` feature.
    ///
    /// ```
    /// # use notations::{Document, ReadOptions};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("app.edn");
    /// std::fs::write(&path, "[[[80]]]")?;
    /// assert!(Document::from_path_with_options(&path, &ReadOptions::new().max_depth(2)).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the same errors as [`Self::from_path`], with the limits of `options`.
    pub fn from_path_with_options(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let (format, bytes) = read_file(path, options)?;
        let document = Self::with_options(format, &bytes, &options.clone().file(path))?;
        *document.source.loaded() = Some(LoadedFile::new(path, &bytes));
        Ok(document)
    }

    /// Saves the document to a file.
    ///
    /// This writes [`Self::to_vec`], and changes only the file's content, as
    /// [`to_path`](crate::to_path) does. See [`Self::from_path`] for an example. This method
    /// requires the `std` feature.
    ///
    /// If `path` is the file that the document was loaded from, this first checks that nothing else
    /// has changed it. On Unix, with the default feature `xattr`, the check and the write happen
    /// under an advisory lock (`flock`) on the file. To overwrite a changed file on purpose, write
    /// [`Self::to_vec`] to a [`Replacement`](crate::Replacement).
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Io`] error if the file cannot be checked or written, and an
    /// [`ErrorKind::Edit`] error if it has been changed or deleted since it was loaded or last
    /// saved.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, content) = (path.as_ref(), self.to_vec());
        let (mut loaded, _lock) = (self.source.loaded(), lock(path));
        let is_device = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        let Some(loaded) = loaded.as_mut().filter(|loaded| !is_device && loaded.is_at(path)) else {
            return write_file(path, &content);
        };
        let is_unchanged = match std::fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            read => loaded.has_content(
                &read.map_err(|error| Error::io("cannot read the file", error).with_file(path))?,
            ),
        };
        if !is_unchanged {
            let error = Error::new(
                ErrorKind::Edit,
                "the file has changed since it was loaded, so it was not saved",
            );
            return Err(error.with_hint("load it again and repeat the edits").with_file(path));
        }
        write_file(path, &content)?;
        loaded.set_content(&content);
        Ok(())
    }
}
