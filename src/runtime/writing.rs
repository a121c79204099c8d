//! Writing through options.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

use crate::error::Result;
use crate::format::Format;
use crate::options::WriteOptions;
use crate::ser::{self, BoxedSink, Output};

/// A serde serializer of a format that is chosen at run time, for adapters such as
/// `serde_transcode`. It writes in bounded memory, as [`WriteOptions::to_writer`] does.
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
    pipe: ser::Pipe<W, ser::AnySink>,
}

#[cfg(feature = "std")]
impl<W: std::io::Write> Serializer<W> {
    /// A serializer into `writer`.
    pub fn new(format: Format, writer: W, options: &WriteOptions) -> Self {
        Self { pipe: ser::Pipe::new(options.sink(format, false), writer) }
    }

    /// Gives the writer back.
    pub fn into_inner(self) -> W {
        self.pipe.writer
    }
}

#[cfg(feature = "std")]
ser::forward_to_sink!('a, dyn ser::Sink + 'a);

impl WriteOptions {
    /// Names the format of a path, whatever its extension. The functions that are given a format
    /// take no notice of this.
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

    /// An emitter of `format`, whose bytes must be UTF-8 if `text_only`.
    pub(crate) fn sink(&self, format: Format, text_only: bool) -> BoxedSink {
        (format.facts().sink)(Output::new(self, text_only))
    }

    /// Writes a value as text.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// assert_eq!(WriteOptions::new().to_string(Format::Jevko, &[1, 2])?, "[1][2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the format cannot hold the value, or its `Serialize` fails.
    pub fn to_string<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<String> {
        ser::write_boxed(self.sink(format, true), value, false).and_then(ser::into_text)
    }

    /// Writes a value as bytes.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// assert_eq!(WriteOptions::new().to_vec(Format::Edn, &[1, 2])?, b"[1 2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::to_string`].
    pub fn to_vec<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<Vec<u8>> {
        ser::write_boxed(self.sink(format, false), value, false)
    }

    /// Writes a value in bounded memory, 32 KiB or so at a time. No `BufWriter` is needed. After an
    /// error the writer may have the start of a longer text; [`Self::to_path`] writes all or nothing.
    ///
    /// Memory grows only with the longest string, and with a map or a set that is sorted or whose keys
    /// could repeat. The text is that of [`Self::to_vec`], but for whitespace in one case: pretty edn
    /// and JIGSon put numbers or scalars side by side if a sequence holds nothing else, and here judge
    /// that by its first 128 KiB.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// let mut file = Vec::new();
    /// WriteOptions::new().to_writer(Format::Json, &mut file, &[1, 2])?;
    /// assert_eq!(file, b"[1,2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::to_string`], and if the writer fails.
    #[cfg(feature = "std")]
    pub fn to_writer<W: std::io::Write, T: Serialize + ?Sized>(
        &self,
        format: Format,
        mut writer: W,
        value: &T,
    ) -> Result<()> {
        let writer: &mut dyn std::io::Write = &mut writer;
        ser::pour::<dyn ser::Sink, T>(&mut ser::Pipe::new(self.sink(format, false), writer), value)
    }
}
