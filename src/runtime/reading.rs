//! Reading through options.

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

/// Reads a whole document.
pub(crate) fn read<'de, S: DeserializeSeed<'de> + Clone>(
    format: Format,
    bytes: &'de [u8],
    options: &ReadOptions,
    seed: S,
) -> Result<S::Value> {
    core_of(format, format.input(bytes).map_err(|error| options.present(error))?, options)
        .document(seed)
}

/// Has `walk` drive the grammar through a whole document, again if the grammar finds another way.
/// Repeated keys are its own to mind.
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
    let walked = walked.map_err(|error| core.general().place_in_import(error));
    walked.map_err(|error| error.resolve(bytes))
}

/// A serde deserializer of a format that is chosen at run time, for `DeserializeSeed` and for
/// adapters such as `serde_transcode`. It gives the same results as [`ReadOptions::from_slice`].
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
    /// A deserializer of text or bytes. If they are in the wrong encoding, reading fails.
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
            .map_err(|error| self.core.general().present(error))?;
        Ok(&mut self.core)
    }

    /// Checks that nothing follows the value that was read.
    ///
    /// # Errors
    /// If something does.
    pub fn end(&mut self) -> Result<()> {
        self.core()?.general().end()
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

    /// Reads a value from text, which it may borrow from.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert_eq!(ReadOptions::new().from_str::<&str>(Format::Djed, "hello")?, "hello");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the text is malformed, passes a limit or does not fit `T`.
    pub fn from_str<'de, T: Deserialize<'de>>(&self, format: Format, text: &'de str) -> Result<T> {
        core_of(format, text.into(), self).document(PhantomData)
    }

    /// Reads a value from bytes, which it may borrow from.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert_eq!(ReadOptions::new().from_slice::<&[u8]>(Format::Djon, b"`\xFF`")?, [255]);
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::from_str`], and if the bytes are in another encoding than UTF-8.
    pub fn from_slice<'de, T: Deserialize<'de>>(
        &self,
        format: Format,
        bytes: &'de [u8],
    ) -> Result<T> {
        read(format, bytes, self, PhantomData)
    }

    /// Reads a value, to the reader's end. No `BufReader` is needed.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// let options = ReadOptions::new().max_input(4);
    /// assert_eq!(options.from_reader::<_, u32>(Format::Json, &b"1234"[..])?, 1234);
    /// assert!(options.from_reader::<_, u32>(Format::Json, &b"12345"[..]).is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::from_slice`], and if the reader fails.
    #[cfg(feature = "std")]
    pub fn from_reader<R: std::io::Read, T: serde_core::de::DeserializeOwned>(
        &self,
        format: Format,
        mut reader: R,
    ) -> Result<T> {
        self.from_slice(format, &crate::stream::read_all(&mut reader, 0, self)?)
    }
}
