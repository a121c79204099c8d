//! Replacing a file so that it is always either all old or all new.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU32, Ordering};
use std::{format, process};

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// New content for a path. It is written beside the target, and renamed over it on `commit`.
#[derive(Debug)]
pub struct AtomicFile {
    file: File,
    /// The temporary path and the target, until the rename.
    pending: Option<(PathBuf, PathBuf)>,
}

impl AtomicFile {
    /// Starts to replace the file at `path`, or at the end of its symbolic links.
    pub fn create(path: &Path) -> io::Result<Self> {
        let old = fs::metadata(path).ok();
        // A device or a pipe cannot be replaced, and a folder fails here with its own error.
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return Ok(Self { file: OpenOptions::new().write(true).open(path)?, pending: None });
        }
        let target = follow_links(path)?;
        let mut options = OpenOptions::new();
        options.write(true).create_new(true);
        #[cfg(unix)]
        if old.is_some() {
            std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        }
        let new = loop {
            static COUNT: AtomicU32 = AtomicU32::new(0);
            let name = format!(
                ".notations-{}-{}.tmp",
                process::id(),
                COUNT.fetch_add(1, Ordering::Relaxed)
            );
            let temporary = target.with_file_name(name);
            match options.open(&temporary) {
                Ok(file) => break Self { file, pending: Some((temporary, target)) },
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                Err(error) => return Err(error),
            }
        };
        if let Some(old) = old {
            #[cfg(unix)]
            {
                use std::os::unix::fs::{MetadataExt, fchown};
                // Only a privileged process may give a file away; for any other it stays its own.
                let _ = fchown(&new.file, Some(old.uid()), Some(old.gid()));
            }
            new.file.set_permissions(old.permissions())?;
        }
        Ok(new)
    }

    /// Puts the new content in place.
    pub fn commit(mut self) -> io::Result<()> {
        if let Some((temporary, target)) = &self.pending {
            self.file.sync_all()?;
            fs::rename(temporary, target)?;
        }
        self.pending = None;
        Ok(())
    }
}

/// Where a chain of symbolic links ends, whether or not a file is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let Ok(link) = fs::read_link(&path) else { return Ok(path) };
        path = path.parent().unwrap_or(Path::new("")).join(link);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

impl Write for AtomicFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Drop for AtomicFile {
    fn drop(&mut self) {
        if let Some((temporary, _)) = &self.pending {
            let _ = fs::remove_file(temporary);
        }
    }
}
