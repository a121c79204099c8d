//! Opening and saving a `Document`.

use std::io;
use std::path::Path;

use super::lock::lock;
use super::path::{read_file, write_file};
use crate::edit::Document;
use crate::edit::source::Stamp;
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;

impl Document {
    /// Reads a file, in the format that its extension stands for. Errors then name it.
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
    /// # Errors
    /// As [`Self::from_slice`], and if the file cannot be read or its extension is unknown.
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self> {
        Self::from_path_with_options(path, &ReadOptions::new())
    }

    /// Like [`Self::from_path`], with options as [`Self::with_options`] takes them.
    ///
    /// ```
    /// # use notations::{Document, ReadOptions};
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("app.edn");
    /// std::fs::write(&path, "[[[80]]]")?;
    /// assert!(Document::from_path_with_options(&path, &ReadOptions::new().max_depth(2)).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::from_path`].
    pub fn from_path_with_options(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        let (format, bytes) = read_file(path, options)?;
        let document = Self::with_options(format, &bytes, &options.clone().file(path))?;
        *document.source.stamp() = Some(Stamp::new(path, &bytes));
        Ok(document)
    }

    /// Writes [`Self::to_vec`] to a file, of which only the content changes, as with
    /// [`to_path`](crate::to_path). See [`Self::from_path`] for an example.
    ///
    /// If `path` is the file that the document was loaded from, this first checks that nothing else has
    /// changed it. On Unix, with the default feature `xattr`, the check and the write happen under an
    /// advisory lock (`flock`) on the file.
    /// To overwrite a changed file on purpose, write [`Self::to_vec`] to a [`Replacement`](crate::Replacement).
    ///
    /// # Errors
    /// If the file cannot be written. With [`ErrorKind::Edit`], if it has been changed or deleted since
    /// it was loaded or last saved.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let (path, content) = (path.as_ref(), self.to_vec());
        let (mut stamp, _lock) = (self.source.stamp(), lock(path));
        let is_device = path.metadata().is_ok_and(|metadata| !metadata.is_file());
        let Some(stamp) = stamp.as_mut().filter(|stamp| !is_device && stamp.is_of(path)) else {
            return write_file(path, &content);
        };
        let is_unchanged = match std::fs::read(path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => false,
            read => stamp.has(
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
        stamp.set_content(&content);
        Ok(())
    }
}
