//! Opening and saving a `Document`.

use std::path::Path;

use super::path::{read_file, write_file};
use crate::edit::Document;
use crate::error::Result;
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
        Self::with_options(format, bytes, &options.clone().file(path))
    }

    /// Writes [`Self::to_vec`] to a file, of which only the content changes, as with
    /// [`to_path`](crate::to_path). See [`Self::from_path`] for an example.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        write_file(path.as_ref(), &self.to_vec())
    }
}
