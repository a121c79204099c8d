//! The file that a document was loaded from.

use std::path::{self, Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::value::hash_of;

/// It is behind a mutex because `save`, which updates it, takes `&self`.
#[derive(Default)]
pub(crate) struct Source(Mutex<Option<Stamp>>);

/// A file, and what it held when it was loaded or last saved.
#[derive(Clone)]
pub(crate) struct Stamp {
    /// The path as it was given, made absolute, and with its links resolved.
    paths: [Option<PathBuf>; 2],
    content: (usize, u64),
}

fn paths_of(path: &Path) -> [Option<PathBuf>; 2] {
    [path::absolute(path).ok(), path.canonicalize().ok()]
}

impl Stamp {
    pub(crate) fn new(path: &Path, content: &[u8]) -> Self {
        Self { paths: paths_of(path), content: (content.len(), hash_of(content)) }
    }

    pub(crate) fn is_of(&self, path: &Path) -> bool {
        paths_of(path).iter().any(|path| path.is_some() && self.paths.contains(path))
    }

    pub(crate) fn set_content(&mut self, content: &[u8]) {
        self.content = (content.len(), hash_of(content));
    }

    pub(crate) fn has(&self, content: &[u8]) -> bool {
        self.content == (content.len(), hash_of(content))
    }
}

impl Source {
    pub(crate) fn stamp(&self) -> MutexGuard<'_, Option<Stamp>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Clone for Source {
    fn clone(&self) -> Self {
        Self(Mutex::new(self.stamp().clone()))
    }
}
