//! Reading from an `io::Read`, all at once or item by item, and serializing the items of a stream.
//!
//! `StreamSource` reads and decodes bytes into a `Window`, which parses one item at a time. A format's
//! [`Framer`] detects when a whole item has arrived.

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
    source::{StreamSource, read_all},
    window::Window,
};
use crate::error::{Error, Result};
use crate::ser::{self, Sink};

/// The description of a format's streams.
#[derive(Clone, Copy)]
pub(crate) struct Streams {
    pub(crate) framer: fn() -> Box<dyn Framer>,
    pub(crate) items: ItemLayout,
    /// Given the rest of the line after an item, returns the text of its comment if it is only a
    /// comment.
    pub(crate) trailing_comment: fn(&str) -> Option<&str>,
}

/// How the items of a stream are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ItemLayout {
    /// As documents, each on one line.
    Lines,
    /// As documents.
    Elements,
    /// As the entries of the root.
    Entries,
}

/// Detects when a whole item has arrived, scanning each byte only once.
///
/// A framer knows only as much of the grammar as that needs. The format's reader then parses the
/// item, and decides whether it is valid and where exactly it ends.
pub(crate) trait Framer: Send + Sync {
    /// Returns `true` if `text` contains a whole item, or an error that more input cannot fix.
    ///
    /// `text` starts after the previous item, and grows from call to call.
    fn is_complete(&mut self, text: &str) -> bool;
}

pub(crate) fn no_streams() -> Error {
    Error::unsupported("this format has no streams")
        .with_hint("edn, Djed, Jevko and JSON have them")
}

/// Serializes one item, with its line break. `is_entry` means that `item` is a map of one entry,
/// which a format whose items are entries writes as a key and a value.
pub(crate) fn item_text<S: Sink + ?Sized, T: Serialize + ?Sized>(
    sink: &mut S,
    streams: Option<Streams>,
    item: &T,
    is_entry: bool,
) -> Result<Vec<u8>> {
    match streams.ok_or_else(no_streams)?.items == ItemLayout::Entries && !is_entry {
        true => ser::write(sink, &[item], true),
        false => ser::write(sink, item, true),
    }
}
