//! Deserializing in a format that is chosen at run time.

use core::fmt;
use core::marker::PhantomData;

use serde_core::Deserialize;
use serde_core::de::DeserializeSeed;

use crate::de::{Core, Grammar, Input};
use crate::error::Result;
use crate::format::{AnyReader, Format};
use crate::options::ReadOptions;

fn core_of<'de>(
    format: Format,
    input: Input<'de>,
    options: &ReadOptions,
) -> Core<'de, AnyReader<'de>> {
    Core::new(AnyReader::new(format, input, options), options.clone())
}

/// Deserializes a whole document with `seed`.
pub(crate) fn read<'de, S: DeserializeSeed<'de> + Clone>(
    format: Format,
    bytes: &'de [u8],
    options: &ReadOptions,
    seed: S,
) -> Result<S::Value> {
    core_of(format, format.input(bytes).map_err(|error| options.present(error))?, options)
        .document(seed)
}

/// Calls `walk` to drive the grammar through a whole document. If that fails and the reader can
/// recover, as JIGSon's does by building its index, `walk` is called once more from the start.
/// `walk` must handle duplicate keys itself.
pub(crate) fn walk(
    format: Format,
    bytes: &[u8],
    options: &ReadOptions,
    walk: &mut dyn FnMut(&mut dyn Grammar<'_>) -> Result<()>,
) -> Result<()> {
    let core = &mut core_of(format, format.input(bytes)?, options);
    let reader = &mut core.reader;
    let mut pass = |reader: &mut AnyReader<'_>| {
        reader.begin().and_then(|()| walk(reader)).and_then(|()| reader.end())
    };
    let walked = pass(reader).or_else(|error| reader.recover(error).and_then(|()| pass(reader)));
    #[cfg(feature = "aero")]
    let walked = walked.map_err(|error| core.as_dyn().locate_in_import(error));
    walked.map_err(|error| error.resolve(bytes))
}

/// A serde deserializer for a format that is chosen at run time.
///
/// Use it with `DeserializeSeed`, or with adapters such as `serde_transcode`. It produces the same
/// results as [`ReadOptions::from_slice`].
///
/// ```
/// use notations::{Deserializer, ReadOptions};
///
/// let mut deserializer = Deserializer::new("jigson".parse()?, "(80 443)", &ReadOptions::new());
/// let ports: Vec<u16> = serde::Deserialize::deserialize(&mut deserializer)?;
/// deserializer.end()?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), notations::Error>(())
/// ```
pub struct Deserializer<'de> {
    core: Core<'de, AnyReader<'de>>,
    /// The input, if it is in the wrong encoding.
    undecodable: Option<(Format, &'de [u8])>,
}

impl<'de> Deserializer<'de> {
    /// Creates a deserializer for a string or for bytes.
    ///
    /// If the bytes are in the wrong encoding, the error is returned when deserializing.
    pub fn new(
        format: Format,
        input: &'de (impl AsRef<[u8]> + ?Sized),
        options: &ReadOptions,
    ) -> Self {
        let checked = format.input(input.as_ref()).ok();
        let undecodable = checked.is_none().then_some((format, input.as_ref()));
        Self { core: core_of(format, checked.unwrap_or("".into()), options), undecodable }
    }

    fn core(&mut self) -> Result<&mut Core<'de, AnyReader<'de>>> {
        self.undecodable
            .map(|(format, bytes)| format.input(bytes))
            .transpose()
            .map_err(|error| self.core.as_dyn().present(error))?;
        Ok(&mut self.core)
    }

    /// Checks that the input ends after the value that was deserialized.
    ///
    /// # Errors
    ///
    /// Returns an error if anything but whitespace and comments remains, or if the input is in the
    /// wrong encoding.
    pub fn end(&mut self) -> Result<()> {
        self.core()?.as_dyn().end()
    }
}

impl fmt::Debug for Deserializer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Deserializer").finish_non_exhaustive()
    }
}

impl<'de> serde_core::Deserializer<'de> for &mut Deserializer<'de> {
    crate::de::forward_to_core!(|this| this.core()?);
}

impl ReadOptions {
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

    /// Deserializes a `T` from a string, which it may borrow from.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert_eq!(ReadOptions::new().from_str::<&str>(Format::Djed, "hello")?, "hello");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an error if the text has a syntax error, exceeds a limit, or does not match the
    /// structure of `T`.
    pub fn from_str<'de, T: Deserialize<'de>>(&self, format: Format, text: &'de str) -> Result<T> {
        core_of(format, text.into(), self).document(PhantomData)
    }

    /// Deserializes a `T` from bytes, which it may borrow from.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert_eq!(ReadOptions::new().from_slice::<&[u8]>(Format::Djon, b"`\xFF`")?, [255]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`from_str`](Self::from_str) does, and also if the bytes are not UTF-8. Only DJON's
    /// strings may contain other bytes.
    pub fn from_slice<'de, T: Deserialize<'de>>(
        &self,
        format: Format,
        bytes: &'de [u8],
    ) -> Result<T> {
        read(format, bytes, self, PhantomData)
    }

    /// Reads `reader` to its end, and deserializes a `T` from the bytes.
    ///
    /// No `BufReader` is needed.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// let options = ReadOptions::new().max_input(4);
    /// assert_eq!(options.from_reader::<_, u32>(Format::Json, &b"1234"[..])?, 1234);
    /// assert!(options.from_reader::<_, u32>(Format::Json, &b"12345"[..]).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails as [`from_slice`](Self::from_slice) does, and also if the reader fails or the input
    /// exceeds [`max_input`](Self::max_input).
    #[cfg(feature = "std")]
    pub fn from_reader<R: std::io::Read, T: serde_core::de::DeserializeOwned>(
        &self,
        format: Format,
        mut reader: R,
    ) -> Result<T> {
        self.from_slice(format, &crate::stream::read_all(&mut reader, 0, self)?)
    }
}
