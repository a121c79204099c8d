//! An advisory lock on a file that is about to be replaced. The `notations` binary compiles this
//! module too.

use std::fs::File;
use std::path::Path;

/// Waits for an exclusive lock on the regular file at `path`. The lock is held until the result is
/// dropped.
///
/// Returns `None` if there is no such file, or if its file system does not support locks.
#[cfg(all(unix, feature = "xattr"))]
pub fn lock(path: &Path) -> Option<File> {
    use std::os::unix::fs::MetadataExt;

    use rustix::fs::{FlockOperation, flock};

    let open_and_lock = |write: bool| {
        let file = File::options().read(true).write(write).open(path).ok()?;
        rustix::io::retry_on_intr(|| flock(&file, FlockOperation::LockExclusive))
            .ok()
            .map(|()| file)
    };
    loop {
        path.metadata().ok().filter(|metadata| metadata.is_file())?;
        // NFS can lock only a file that is open for writing.
        let file = open_and_lock(false).or_else(|| open_and_lock(true))?;
        // The previous holder may have renamed a new file over the one that is now locked. If so,
        // retry.
        let [locked, current] = [file.metadata().ok()?, path.metadata().ok()?];
        if (locked.dev(), locked.ino()) == (current.dev(), current.ino()) {
            return Some(file);
        }
    }
}

/// Takes no lock. Locks on Windows are mandatory, so one would block the replacement itself. On
/// Unix without the `xattr` feature, the build has no crate for system calls.
#[cfg(not(all(unix, feature = "xattr")))]
pub fn lock(_: &Path) -> Option<File> {
    None
}
