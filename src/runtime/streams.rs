//! Streams in a format that is chosen at run time.

use core::marker::PhantomData;
use std::io::{Read, Write};

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use crate::de::Input;
use crate::error::Result;
use crate::format::{AnyReader, Format};
use crate::options::{ReadOptions, WriteOptions};
use crate::ser::{BoxedSink, Sink};
use crate::stream::{ItemLayout, Stream, StreamSource, item_text};

/// Creates the reader for a stream's buffered text, in the format that `options` names.
pub(crate) fn window_reader<'de>(input: Input<'de>, options: &ReadOptions) -> AnyReader<'de> {
    AnyReader::new(options.format.map_or(Format::ALL[0], Format::at), input, options)
}

/// Serializes a key and a value as a map of one entry.
struct SingleEntryMap<'a, K: ?Sized, V: ?Sized>(&'a K, &'a V);

impl<K: Serialize + ?Sized, V: Serialize + ?Sized> Serialize for SingleEntryMap<'_, K, V> {
    fn serialize<S: serde_core::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_map([(self.0, self.1)])
    }
}

impl ReadOptions {
    /// Returns a [`Stream`] that deserializes items from `reader` as they arrive.
    ///
    /// DJON and JIGSon have no streams, so for them it yields a single error.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// let mut sizes = ReadOptions::new().stream::<_, (String, u8)>(Format::Djed, &b"s [1] m [2]"[..]);
    /// assert_eq!(sizes.next().transpose()?, Some(("s".into(), 1)));
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn stream<R: Read, T: DeserializeOwned>(&self, format: Format, reader: R) -> Stream<R, T> {
        let source = StreamSource::new(reader, format.info().streams, &self.clone().format(format));
        Stream::new(source, |window| window.attempt(window_reader, PhantomData))
    }

    /// Validates every item of a stream, keeping only one item in memory at a time.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert!(ReadOptions::new().check_stream(Format::Edn, &mut "1 2 [".as_bytes()).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the first error in the input or from the reader. Also fails if the format has no
    /// streams.
    pub fn check_stream(&self, format: Format, reader: &mut dyn Read) -> Result<()> {
        let options = self.clone().format(format).discarding_values();
        let mut source = StreamSource::new(reader, format.info().streams, &options);
        core::iter::from_fn(|| {
            source.next(|window| window.attempt(window_reader, super::ValidateSeed::default()))
        })
        .collect()
    }

    /// Reads all bytes from `reader`, up to the limit of [`max_input`](Self::max_input).
    ///
    /// ```
    /// # use notations::ReadOptions;
    /// assert!(ReadOptions::new().max_input(8).read_to_end(&mut std::io::repeat(b' ')).is_err());
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the input exceeds the limit, or if the reader fails.
    pub fn read_to_end(&self, reader: &mut dyn Read) -> Result<alloc::vec::Vec<u8>> {
        crate::stream::read_all(reader, 0, self)
    }
}

impl WriteOptions {
    /// Creates the sink for one item of a stream. A JSON item is compact, since it must stay on one
    /// line.
    pub(crate) fn item_sink(&self, format: Format) -> BoxedSink {
        let is_line =
            format.info().streams.is_some_and(|streams| streams.items == ItemLayout::Lines);
        let options = self.clone().pretty(self.pretty && !is_line);
        #[cfg(feature = "schemars-1")]
        let options = Self { doc_comments: None, ..options };
        options.sink(format, false)
    }

    /// Serializes one item of a stream and a line break, and writes them with a single `write_all`.
    ///
    /// A JSON item is always compact.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let mut log = Vec::new();
    /// WriteOptions::new().append(Format::Djed, &mut log, "started")?;
    /// assert_eq!(log, b"[started]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the format has no streams or cannot represent the item, or if the
    /// `Serialize` implementation or the writer fails.
    pub fn append<W: Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        item: &T,
    ) -> Result<()> {
        let text = item_text::<dyn Sink, T>(
            &mut *self.item_sink(format),
            format.info().streams,
            item,
            false,
        );
        Ok(writer.write_all(&text?)?)
    }

    /// Serializes a key and a value as one item of a stream, as [`append`](Self::append) does.
    ///
    /// In edn and JSON, the item is a map of one entry.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let mut log = Vec::new();
    /// WriteOptions::new().pretty(true).append_entry(Format::Jevko, &mut log, "port", &80)?;
    /// assert_eq!(log, b"port [80]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`append`](Self::append) does.
    pub fn append_entry<W: Write, K: Serialize + ?Sized, V: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        key: &K,
        value: &V,
    ) -> Result<()> {
        let entry = &SingleEntryMap(key, value);
        let text = item_text::<dyn Sink, _>(
            &mut *self.item_sink(format),
            format.info().streams,
            entry,
            true,
        );
        Ok(writer.write_all(&text?)?)
    }
}
