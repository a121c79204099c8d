//! The operating system calls that replacing a file needs, for Unix and for other platforms.

#[cfg(not(unix))]
pub(super) use self::other::*;
#[cfg(unix)]
pub(super) use self::unix::*;

#[cfg(unix)]
mod unix {
    use std::fs::{File, OpenOptions};
    use std::io::{self, Write};
    use std::os::fd::AsFd;
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};
    use std::path::Path;

    /// If `path` names an open descriptor, as `/dev/fd/1` does, returns a file that writes after
    /// the existing content.
    pub fn descriptor(path: &Path) -> Option<io::Result<File>> {
        let folder = path.parent()?.canonicalize().ok()?;
        if folder != Path::new("/dev/fd")
            && !(folder.starts_with("/proc") && folder.ends_with("fd"))
        {
            return None;
        }
        let is_ours = Path::new("/dev/fd").canonicalize().is_ok_and(|ours| ours == folder);
        // A duplicate of the descriptor shares its offset, so later output continues after ours.
        let copy = match path.file_name()?.to_str() {
            Some("1") if is_ours => {
                io::stdout().flush().and_then(|()| io::stdout().as_fd().try_clone_to_owned())
            }
            Some("2") if is_ours => io::stderr().as_fd().try_clone_to_owned(),
            _ => return Some(OpenOptions::new().append(true).open(path)),
        };
        Some(copy.map(File::from))
    }

    pub fn make_private(options: &mut OpenOptions) {
        options.mode(0o600);
    }

    /// Copies the owner, extended attributes and mode of `old` to `new`. Returns `false` if that
    /// fails, or if `old` has other hard links, which a rename would break.
    pub fn copy_metadata(new: &File, old: &File) -> io::Result<bool> {
        let (wanted, given) = (old.metadata()?, new.metadata()?);
        let is_owned = (given.uid(), given.gid()) == (wanted.uid(), wanted.gid());
        // The order matters: changing the owner clears some bits of the mode, and an ACL sets
        // others.
        Ok(wanted.nlink() <= 1
            && (is_owned || fchown(new, Some(wanted.uid()), Some(wanted.gid())).is_ok())
            && copy_attributes(new, old).is_ok()
            && new.set_permissions(wanted.permissions()).is_ok())
    }

    /// Copies the extended attributes, which on Linux include the file's ACL.
    #[cfg(feature = "xattr")]
    fn copy_attributes(new: &File, old: &File) -> io::Result<()> {
        use xattr::FileExt;

        let names = match old.list_xattr() {
            Err(error) if error.kind() == io::ErrorKind::Unsupported => return Ok(()),
            names => names?,
        };
        // A new file may have inherited an ACL from its directory, which must be removed.
        for name in new.list_xattr()?.chain(names) {
            match (old.get_xattr(&name)?, new.get_xattr(&name)?) {
                (wanted, given) if wanted == given => {}
                (Some(wanted), _) => new.set_xattr(&name, &wanted)?,
                (None, _) => new.remove_xattr(&name)?,
            }
        }
        Ok(())
    }

    #[cfg(not(feature = "xattr"))]
    fn copy_attributes(_: &File, _: &File) -> io::Result<()> {
        Ok(())
    }

    /// Makes a rename durable. Errors are ignored: the content is in place either way, and some
    /// file systems cannot sync a directory.
    pub fn sync_folder(folder: &Path) {
        let _ = File::open(folder).and_then(|folder| folder.sync_all());
    }
}

#[cfg(not(unix))]
mod other {
    use std::fs::{File, OpenOptions};
    use std::io;
    use std::path::Path;

    pub fn descriptor(_: &Path) -> Option<io::Result<File>> {
        None
    }

    pub fn make_private(_: &mut OpenOptions) {}

    pub fn copy_metadata(new: &File, old: &File) -> io::Result<bool> {
        Ok(new.set_permissions(old.metadata()?.permissions()).is_ok())
    }

    pub fn sync_folder(_: &Path) {}
}
