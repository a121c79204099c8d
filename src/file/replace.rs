//! Replaces a file's content while keeping its metadata.
//!
//! The new content is written to a temporary file in the same directory and renamed over the
//! target, so that the target is always entirely old or entirely new. If a rename would lose
//! something, such as a hard link, or cannot work, the finished content is written into the target
//! itself.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicU32, Ordering};
use std::vec::Vec;

use super::system;

/// The maximum number of symbolic links to follow, which is the same as Linux's.
const MAX_LINKS: usize = 40;

/// A writer that replaces the content of a file when it is [committed](Self::commit).
///
/// If it is dropped without a commit, the file is unchanged. As with [`to_path`](crate::to_path),
/// the file keeps its owner, mode, extended attributes and links. A device, a pipe or an open
/// descriptor such as `/dev/stdout` is written to directly, without waiting for the commit.
///
/// This type requires the `std` feature.
///
/// ```
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("ports.edn");
/// let mut file = notations::Replacement::create(&path)?;
/// notations::edn::to_writer(&mut file, &[80, 443])?;
/// assert!(!path.exists());
/// file.commit()?;
/// assert_eq!(std::fs::read_to_string(&path)?, "[80 443]");
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Debug)]
pub struct Replacement(Destination);

/// Where the bytes go until the commit.
#[derive(Debug)]
enum Destination {
    /// Directly to a device, a pipe or an open descriptor.
    Direct(File),
    /// To a temporary file next to the target. `old` is the existing file, open for writing.
    Temporary { temp: TempFile, target: PathBuf, old: Option<File> },
    /// To memory, because no file can be created in the target's directory.
    Memory { content: Vec<u8>, old: File },
}

/// A temporary file, which is removed unless it has been renamed.
#[derive(Debug)]
struct TempFile {
    file: File,
    path: PathBuf,
}

impl Replacement {
    /// Starts replacing the file at `path`, following symbolic links. The file does not have to
    /// exist.
    ///
    /// # Errors
    ///
    /// Returns an error if the file exists and cannot be opened for writing, if no temporary file
    /// can be created next to it, or if there are too many levels of symbolic links. An existing
    /// file in a read-only directory is not an error: it is overwritten in place on commit.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let mut target = path.as_ref().to_path_buf();
        for _ in 0..MAX_LINKS {
            if let Some(descriptor) = system::descriptor(&target) {
                return descriptor.map(|file| Self(Destination::Direct(file)));
            }
            let Ok(link) = fs::read_link(&target) else { return Self::of_target(target) };
            target = folder_of(&target).join(link);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn of_target(target: PathBuf) -> io::Result<Self> {
        // A rename needs no write permission on the file itself, so check that permission here.
        let old = match OpenOptions::new().write(true).open(&target) {
            Ok(old) if !old.metadata()?.is_file() => return Ok(Self(Destination::Direct(old))),
            Ok(old) => Some(old),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let is_read_only = |error: &io::Error| {
            matches!(
                error.kind(),
                io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem
            )
        };
        Ok(Self(match (TempFile::beside(&target, old.is_some()), old) {
            (Ok(temp), old) => Destination::Temporary { temp, target, old },
            (Err(error), Some(old)) if is_read_only(&error) => {
                Destination::Memory { content: Vec::new(), old }
            }
            (Err(error), _) => return Err(error),
        }))
    }

    /// Replaces the file's content with what has been written, and syncs it to disk.
    ///
    /// The replacement is an atomic rename where possible. If that would lose a hard link, the
    /// owner or an attribute, or if the rename fails, the file is overwritten in place.
    ///
    /// # Errors
    ///
    /// Returns an error if the content cannot be written, synced or moved into place.
    pub fn commit(self) -> io::Result<()> {
        let (mut temp, target, old) = match self.0 {
            Destination::Direct(_) => return Ok(()),
            Destination::Memory { content, old } => {
                return overwrite(&old, &mut io::Cursor::new(content));
            }
            Destination::Temporary { temp, target, old } => (temp, target, old),
        };
        if let Some(old) = &old
            && !system::copy_metadata(&temp.file, old)?
        {
            return overwrite(old, &mut temp.file);
        }
        temp.file.sync_all()?;
        match (fs::rename(&temp.path, &target), old) {
            (Ok(()), _) => system::sync_folder(folder_of(&target)),
            // The file may be a mount point, as a bind-mounted file in a container is.
            (Err(_), Some(old)) => return overwrite(&old, &mut temp.file),
            (Err(error), None) => return Err(error),
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Overwrites `file` in place with `content`. The part past the old end is written first, so that a
/// full disk leaves the old content intact.
fn overwrite(mut file: &File, content: &mut (impl Read + Seek)) -> io::Result<()> {
    let (before, length) = (file.metadata()?, content.seek(SeekFrom::End(0))?);
    let mut copy = |start: u64, end: u64| {
        content.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut content.by_ref().take(end - start), &mut file)
    };
    let shared = before.len().min(length);
    if let Err(error) = copy(shared, length) {
        return file.set_len(before.len()).and(Err(error));
    }
    copy(0, shared)?;
    file.set_len(length)?;
    // Writing clears the set-user-ID bit, which only the owner may set again.
    let _ = file.set_permissions(before.permissions());
    file.sync_all()
}

impl TempFile {
    /// Creates a temporary file in the directory of `target`. If it `is_private`, only its owner
    /// can read it until it gets the old file's permissions.
    fn beside(target: &Path, is_private: bool) -> io::Result<Self> {
        static COUNT: AtomicU32 = AtomicU32::new(0);
        let mut options = OpenOptions::new();
        options.read(true).write(true).create_new(true);
        if is_private {
            system::make_private(&mut options);
        }
        loop {
            let count = COUNT.fetch_add(1, Ordering::Relaxed);
            let path = folder_of(target).join(format!(".notations-{}-{count}.tmp", process::id()));
            match options.open(&path) {
                Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
                file => return file.map(|file| Self { file, path }),
            }
        }
    }
}

impl Drop for TempFile {
    fn drop(&mut self) {
        // After a rename this path no longer exists, so ignore the error.
        let _ = fs::remove_file(&self.path);
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Destination::Direct(file)
            | Destination::Temporary { temp: TempFile { file, .. }, .. } => file.write(bytes),
            Destination::Memory { content, .. } => content.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
