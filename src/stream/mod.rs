//! Streams: reading items as they arrive, and appending them.

mod source;

use core::fmt;
use core::marker::PhantomData;
use std::io::{Read, Write};
use std::vec::Vec;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

pub(crate) use self::source::Source;
use crate::de::{Attempt, TextReader, Window};
use crate::error::{Error, Result};
use crate::format::with_format;
use crate::ser::{self, Items, Output, Writer};
use crate::{Format, ReadOptions, WriteOptions};

/// An iterator over the items of a stream: edn's top-level elements, Djed's and Jevko's top-level
/// entries, or the lines of JSON Lines.
///
/// It yields an item as soon as its end has arrived, so it suits a pipe or a socket, and it holds
/// only that item and one buffer. No `BufReader` is needed. An entry that has a key is read as a
/// pair or as a map of one entry, and keys are not compared from item to item. Positions count from
/// the start of the stream.
///
/// After an item that does not fit `T`, the stream goes on. After any other error it ends.
///
/// ```
/// let log = "{:port 80} {:port \"x\"} {:port 443} {:port";
/// let items = notations::edn::stream::<_, std::collections::BTreeMap<String, u16>>(log.as_bytes());
/// let ports: Vec<_> = items.map(|item| item.ok().map(|item| item["port"])).collect();
/// assert_eq!(ports, [Some(80), None, Some(443), None]);
/// ```
#[must_use = "a stream reads nothing until it is iterated"]
pub struct Stream<R, T> {
    source: Source<R>,
    attempt: fn(&mut Window) -> Attempt<T>,
}

impl<R: Read, T> Stream<R, T> {
    pub(crate) fn new(source: Source<R>, attempt: fn(&mut Window) -> Attempt<T>) -> Self {
        Self { source, attempt }
    }

    /// A reference to the reader, which may be ahead of the items so far.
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

pub(crate) fn no_streams() -> Error {
    Error::unsupported("this format has no streams")
        .with_hint("edn, Djed, Jevko and JSON have them")
}

/// The options that an item is written with: a JSON item must stay on its line.
pub(crate) fn item_options<W: Writer>(options: &WriteOptions) -> Result<WriteOptions> {
    match W::ITEMS {
        Items::None => Err(no_streams()),
        Items::Lines => Ok(options.clone().pretty(false)),
        Items::Elements | Items::Entries => Ok(options.clone()),
    }
}

/// The text of one item, with its line break. `is_entry` means that `item` is a map of one entry,
/// which a format with keyed entries writes as such.
pub(crate) fn item_text<W: Writer, T: Serialize + ?Sized>(
    options: &WriteOptions,
    item: &T,
    is_entry: bool,
) -> Result<Vec<u8>> {
    let out = Output::new(&item_options::<W>(options)?, false);
    let mut writer = match W::ITEMS == Items::Entries && !is_entry {
        true => ser::write::<W, _>(out, &[item]),
        false => ser::write::<W, T>(out, item),
    }?;
    writer.end_line();
    Ok(writer.take())
}

/// A map of one entry.
pub(crate) struct Entry<'a, K: ?Sized, V: ?Sized>(pub(crate) &'a K, pub(crate) &'a V);

impl<K: Serialize + ?Sized, V: Serialize + ?Sized> Serialize for Entry<'_, K, V> {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(self.0, self.1)])
    }
}

impl ReadOptions {
    /// Reads a [`Stream`] of items. For DJON and JIGSon, which have none, it yields one error.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// let mut sizes = ReadOptions::new().stream::<_, (String, u8)>(Format::Djed, &b"s [1] m [2]"[..]);
    /// assert_eq!(sizes.next().transpose()?, Some(("s".into(), 1)));
    /// # Ok::<(), notations::Error>(())
    /// ```
    #[inline]
    pub fn stream<R: Read, T: DeserializeOwned>(&self, format: Format, reader: R) -> Stream<R, T> {
        with_format!(format, module => Stream::new(
            Source::new(reader, module::FormatReader::FRAMER, self),
            |window| window.attempt::<module::FormatReader<'_>, _>(PhantomData),
        ))
    }
}

impl WriteOptions {
    /// Writes one item of a stream and a line break, all at once. A JSON item is always compact.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let mut log = Vec::new();
    /// WriteOptions::new().append(Format::Djed, &mut log, "started")?;
    /// assert_eq!(log, b"[started]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the format has no streams or cannot hold the item, or the writer fails.
    #[inline]
    pub fn append<W: Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        item: &T,
    ) -> Result<()> {
        let text: Result<Vec<u8>> =
            with_format!(format, module => item_text::<module::FormatWriter, T>(self, item, false));
        Ok(writer.write_all(&text?)?)
    }

    /// Like [`Self::append`], for an entry with a key. In edn and JSON it is a map of one entry.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let mut log = Vec::new();
    /// WriteOptions::new().pretty(true).append_entry(Format::Jevko, &mut log, "port", &80)?;
    /// assert_eq!(log, b"port [80]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::append`].
    #[inline]
    pub fn append_entry<W: Write, K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        key: &K,
        value: &V,
    ) -> Result<()> {
        let entry = &Entry(key, value);
        let text: Result<Vec<u8>> =
            with_format!(format, module => item_text::<module::FormatWriter, _>(self, entry, true));
        Ok(writer.write_all(&text?)?)
    }
}
