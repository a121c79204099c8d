//! Serializing in a format that is chosen at run time.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

use crate::error::Result;
use crate::format::Format;
use crate::options::WriteOptions;
use crate::ser::{self, BoxedSink, Output};

/// A serde serializer for a format that is chosen at run time.
///
/// Use it with adapters such as `serde_transcode`. It writes in bounded memory, as
/// [`WriteOptions::to_writer`] does.
///
/// ```
/// use notations::{Serializer, WriteOptions};
///
/// let mut serializer = Serializer::new("jevko".parse()?, Vec::new(), &WriteOptions::new());
/// serde::Serialize::serialize(&[80, 443], &mut serializer)?;
/// assert_eq!(serializer.into_inner(), b"[80][443]");
/// # Ok::<(), notations::Error>(())
/// ```
#[cfg(feature = "std")]
pub struct Serializer<W> {
    io_sink: ser::IoSink<W, ser::AnySink>,
}

#[cfg(feature = "std")]
impl<W: std::io::Write> Serializer<W> {
    /// Creates a serializer that writes to `writer`.
    pub fn new(format: Format, writer: W, options: &WriteOptions) -> Self {
        Self { io_sink: ser::IoSink::new(options.sink(format, false), writer) }
    }

    /// Consumes the serializer and returns the underlying writer.
    pub fn into_inner(self) -> W {
        self.io_sink.writer
    }
}

#[cfg(feature = "std")]
ser::forward_to_sink!('a, dyn ser::Sink + 'a);

impl WriteOptions {
    /// Sets the format of files, overriding their extension.
    ///
    /// Methods that take a [`Format`] argument ignore this option.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions, WriteOptions};
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("app.conf");
    /// WriteOptions::new().format(Format::Djed).to_path(&path, &[80, 443])?;
    /// assert_eq!(ReadOptions::new().format(Format::Djed).from_path::<[u16; 2]>(&path)?, [80, 443]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format.index());
        self
    }

    /// Creates an emitter for `format`. If `text_only` is set, its output must be UTF-8.
    pub(crate) fn sink(&self, format: Format, text_only: bool) -> BoxedSink {
        (format.info().sink)(Output::new(self, text_only))
    }

    /// Serializes a value to a `String`.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// assert_eq!(WriteOptions::new().to_string(Format::Jevko, &[1, 2])?, "[1][2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the format cannot represent the value, the value exceeds
    /// [`max_depth`](Self::max_depth), or its `Serialize` implementation fails.
    pub fn to_string<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<String> {
        ser::write_boxed(self.sink(format, true), value, false).and_then(ser::into_text)
    }

    /// Serializes a value to a byte vector.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// assert_eq!(WriteOptions::new().to_vec(Format::Edn, &[1, 2])?, b"[1 2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`to_string`](Self::to_string) does.
    pub fn to_vec<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<Vec<u8>> {
        ser::write_boxed(self.sink(format, false), value, false)
    }

    /// Serializes a value to a writer, in bounded memory.
    ///
    /// The output is written about 32 KiB at a time, so no `BufWriter` is needed. After an error,
    /// the writer may have received part of the output. [`to_path`](Self::to_path) writes all or
    /// nothing.
    ///
    /// Memory use grows only with the longest string, and with a map or a set that is sorted or
    /// whose keys could repeat. The output is the same as that of [`to_vec`](Self::to_vec), except
    /// for whitespace in one case: pretty edn and JIGSon put numbers or scalars side by side if a
    /// sequence contains nothing else, and this method decides that from the sequence's first 128
    /// KiB.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let mut file = Vec::new();
    /// WriteOptions::new().to_writer(Format::Json, &mut file, &[1, 2])?;
    /// assert_eq!(file, b"[1,2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`to_string`](Self::to_string) does, and also if the writer fails.
    #[cfg(feature = "std")]
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        let writer: &mut dyn std::io::Write = &mut writer;
        ser::write_and_end::<dyn ser::Sink, T>(
            &mut ser::IoSink::new(self.sink(format, false), writer),
            value,
        )
    }
}
