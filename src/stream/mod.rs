//! Text that comes from a reader, whole or item by item, and items that are appended to a stream.

#[cfg(feature = "std")]
mod iterator;
#[cfg(feature = "std")]
mod source;
#[cfg(feature = "std")]
mod window;

use alloc::boxed::Box;
use alloc::vec::Vec;

use serde_core::Serialize;

#[cfg(feature = "std")]
pub use self::iterator::Stream;
#[cfg(feature = "std")]
pub(crate) use self::{
    source::{Source, read_all},
    window::Window,
};
use crate::error::{Error, Result};
use crate::ser::{self, Sink};

/// What a format that has streams knows of them.
#[derive(Clone, Copy)]
pub(crate) struct Streams {
    pub(crate) framer: fn() -> Box<dyn Framer>,
    pub(crate) items: Items,
    /// The text of the comment that is all the rest of an item's line, if it is one.
    pub(crate) trailing_comment: fn(&str) -> Option<&str>,
}

/// How the items of a stream are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Items {
    /// As documents, each on one line.
    Lines,
    /// As documents.
    Elements,
    /// As the entries of the root.
    Entries,
}

/// Tells when a whole item has arrived, looking at each byte only once.
///
/// It knows just enough of a grammar for that. Once it says yes, the reader has the last word.
pub(crate) trait Framer: Send + Sync {
    /// `text` starts after the item before, and grows from call to call.
    fn is_complete(&mut self, text: &str) -> bool;
}

pub(crate) fn no_streams() -> Error {
    Error::unsupported("this format has no streams")
        .with_hint("edn, Djed, Jevko and JSON have them")
}

/// The text of one item, with its line break. `is_entry` means that `item` is a map of one entry,
/// which a format with keyed entries writes as such.
pub(crate) fn item_text<S: Sink + ?Sized, T: Serialize + ?Sized>(
    sink: &mut S,
    streams: Option<Streams>,
    item: &T,
    is_entry: bool,
) -> Result<Vec<u8>> {
    match streams.ok_or_else(no_streams)?.items == Items::Entries && !is_entry {
        true => ser::write(sink, &[item], true),
        false => ser::write(sink, item, true),
    }
}
