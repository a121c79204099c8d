//! Replacing a file's content, and nothing else about it.
//!
//! The new content is written beside the file and renamed over it, so that the file is always all old
//! or all new. Where a rename would lose something or cannot work, the finished content is written
//! into the file itself.

use std::fs::{self, File, OpenOptions};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::atomic::{AtomicU32, Ordering};
use std::vec::Vec;

use super::system;

/// As many symbolic links as Linux follows.
const MAX_LINKS: usize = 40;

/// New content for a file, which takes effect on [`commit`](Self::commit), as with
/// [`to_path`](crate::to_path). If it is dropped first, the file stays as it was.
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
pub struct Replacement(Way);

#[derive(Debug)]
enum Way {
    /// A device, a pipe or an open descriptor takes the content as it comes.
    Direct(File),
    /// `old` is the file that is there, open for writing.
    Beside { draft: Draft, target: PathBuf, old: Option<File> },
    /// The folder takes no new file.
    Held { content: Vec<u8>, old: File },
}

/// A temporary file, which is removed unless it has been renamed.
#[derive(Debug)]
struct Draft {
    file: File,
    path: PathBuf,
}

impl Replacement {
    /// Starts to replace the file at `path`, or at the end of its symbolic links.
    ///
    /// # Errors
    /// If the file may not be written.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        let mut target = path.as_ref().to_path_buf();
        for _ in 0..MAX_LINKS {
            if let Some(descriptor) = system::descriptor(&target) {
                return descriptor.map(|file| Self(Way::Direct(file)));
            }
            let Ok(link) = fs::read_link(&target) else { return Self::of_target(target) };
            target = folder_of(&target).join(link);
        }
        Err(io::Error::other("too many levels of symbolic links"))
    }

    fn of_target(target: PathBuf) -> io::Result<Self> {
        // A rename needs no right to the file itself, so that right is tried here.
        let old = match OpenOptions::new().write(true).open(&target) {
            Ok(old) if !old.metadata()?.is_file() => return Ok(Self(Way::Direct(old))),
            Ok(old) => Some(old),
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            Err(error) => return Err(error),
        };
        let is_closed = |error: &io::Error| {
            matches!(
                error.kind(),
                io::ErrorKind::PermissionDenied | io::ErrorKind::ReadOnlyFilesystem
            )
        };
        Ok(Self(match (Draft::beside(&target, old.is_some()), old) {
            (Ok(draft), old) => Way::Beside { draft, target, old },
            (Err(error), Some(old)) if is_closed(&error) => Way::Held { content: Vec::new(), old },
            (Err(error), _) => return Err(error),
        }))
    }

    /// Puts the new content in place.
    ///
    /// # Errors
    /// If the file cannot be written.
    pub fn commit(self) -> io::Result<()> {
        let (mut draft, target, old) = match self.0 {
            Way::Direct(_) => return Ok(()),
            Way::Held { content, old } => return overwrite(&old, &mut io::Cursor::new(content)),
            Way::Beside { draft, target, old } => (draft, target, old),
        };
        if let Some(old) = &old
            && !system::pass_for(&draft.file, old)?
        {
            return overwrite(old, &mut draft.file);
        }
        draft.file.sync_all()?;
        match (fs::rename(&draft.path, &target), old) {
            (Ok(()), _) => system::sync_folder(folder_of(&target)),
            // The file may be mounted by itself.
            (Err(_), Some(old)) => return overwrite(&old, &mut draft.file),
            (Err(error), None) => return Err(error),
        }
        Ok(())
    }
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Writes `content` into `file`. What goes past the old end comes first, so that a disk which is
/// full leaves the old content whole.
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

impl Draft {
    /// A draft that `is_private` shows its content to nobody until it has the old file's rights.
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

impl Drop for Draft {
    fn drop(&mut self) {
        // After a rename there is nothing by this name.
        let _ = fs::remove_file(&self.path);
    }
}

impl Write for Replacement {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.0 {
            Way::Direct(file) | Way::Beside { draft: Draft { file, .. }, .. } => file.write(bytes),
            Way::Held { content, .. } => content.write(bytes),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
