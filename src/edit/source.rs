//! Remembers the file that a document was loaded from, so that `save` can detect outside changes.

use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::value::hash_of;

/// The file that a document was loaded from, if any. It is in a mutex because `save` updates it
/// through `&self`.
#[derive(Default)]
pub(crate) struct SourceFile(Mutex<Option<LoadedFile>>);

/// The path of a file, and a fingerprint of its content when it was loaded or last saved.
#[derive(Clone)]
pub(crate) struct LoadedFile {
    /// The absolute path, without and with its symbolic links resolved.
    paths: [Option<PathBuf>; 2],
    content: (usize, u64),
}

fn paths_of(path: &Path) -> [Option<PathBuf>; 2] {
    [path::absolute(path).ok(), path.canonicalize().ok()]
}

fn fingerprint(content: &[u8]) -> (usize, u64) {
    (content.len(), hash_of(content))
}

impl LoadedFile {
    pub(crate) fn new(path: &Path, content: &[u8]) -> Self {
        Self { paths: paths_of(path), content: fingerprint(content) }
    }

    pub(crate) fn is_at(&self, path: &Path) -> bool {
        paths_of(path).iter().any(|path| path.is_some() && self.paths.contains(path))
    }

    pub(crate) fn set_content(&mut self, content: &[u8]) {
        self.content = fingerprint(content);
    }

    pub(crate) fn has_content(&self, content: &[u8]) -> bool {
        self.content == fingerprint(content)
    }
}

impl SourceFile {
    pub(crate) fn loaded(&self) -> MutexGuard<'_, Option<LoadedFile>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for SourceFile {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.loaded().clone()))
    }
}
