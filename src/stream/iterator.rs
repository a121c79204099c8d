//! `Stream`, the public iterator over the items of a stream.

use core::fmt;
use std::io::Read;

use super::{StreamSource, Window};
use crate::de::Attempt;
use crate::error::Result;

/// An iterator that deserializes the items of a stream one by one.
///
/// The items are edn's top-level elements, Djed's and Jevko's top-level entries, or the lines of
/// JSON Lines.
///
/// It yields an item as soon as the item's end has arrived, so it suits a pipe or a socket, and it
/// keeps only that item and one buffer in memory. No `BufReader` is needed. An entry that has a key
/// is deserialized as a pair or as a map of one entry, and keys are not checked for duplicates
/// across items. Positions in errors count from the start of the stream.
///
/// If an item is well formed but cannot be deserialized as `T`, the iterator yields an error and
/// continues. After any other error it ends.
///
/// ```
/// let log = "{:port 80} {:port \"x\"} {:port 443} {:port";
/// let items = notations::edn::stream::<_, std::collections::BTreeMap<String, u16>>(log.as_bytes());
/// let ports: Vec<_> = items.map(|item| item.ok().map(|item| item["port"])).collect();
/// assert_eq!(ports, [Some(80), None, Some(443), None]);
/// ```
#[must_use = "a stream reads nothing until it is iterated"]
pub struct Stream<R, T> {
    source: StreamSource<R>,
    attempt: fn(&mut Window) -> Attempt<T>,
}

impl<R: Read, T> Stream<R, T> {
    pub(crate) fn new(source: StreamSource<R>, attempt: fn(&mut Window) -> Attempt<T>) -> Self {
        Self { source, attempt }
    }

    /// Returns a reference to the underlying reader, which may have been read past the last item.
    pub fn get_ref(&self) -> &R {
        &self.source.reader
    }
}

impl<R: Read, T> Iterator for Stream<R, T> {
    type Item = Result<T>;

    #[inline]
    fn next(&mut self) -> Option<Result<T>> {
        self.source.next(self.attempt)
    }
}

impl<R: Read, T> core::iter::FusedIterator for Stream<R, T> {}

impl<R, T> fmt::Debug for Stream<R, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").finish_non_exhaustive()
    }
}
