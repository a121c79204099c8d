//! Reading and writing through options, in a format that is chosen at run time.

use alloc::string::String;
use alloc::vec::Vec;
use core::marker::PhantomData;

use serde_core::{Deserialize, Serialize};

use crate::format::with_format;
use crate::{Format, ReadOptions, Result, WriteOptions, de, ser};

impl ReadOptions {
    /// Reads a value from text, which it may borrow from.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert_eq!(ReadOptions::new().from_str::<&str>(Format::Djed, "hello")?, "hello");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the text is malformed, passes a limit or does not fit `T`.
    #[inline]
    pub fn from_str<'de, T: Deserialize<'de>>(&self, format: Format, text: &'de str) -> Result<T> {
        with_format!(format, module => de::read::<module::FormatReader<'de>, _>(text.into(), self, PhantomData))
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
    #[inline]
    pub fn from_slice<'de, T: Deserialize<'de>>(
        &self,
        format: Format,
        bytes: &'de [u8],
    ) -> Result<T> {
        with_format!(format, module => {
            let input = de::input::<module::FormatReader<'de>>(bytes)?;
            de::read::<module::FormatReader<'de>, _>(input, self, PhantomData)
        })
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
        self.from_slice(format, &crate::file::read_all(&mut reader, 0, self)?)
    }
}

impl WriteOptions {
    /// Writes a value as text.
    ///
    /// ```
    /// # use notations::{Format, WriteOptions};
    /// assert_eq!(WriteOptions::new().to_string(Format::Jevko, &[1, 2])?, "[1][2]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the format cannot hold the value, or its `Serialize` fails.
    #[inline]
    pub fn to_string<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<String> {
        with_format!(format, module => ser::to_string::<module::FormatWriter, T>(self, value))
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
    #[inline]
    pub fn to_vec<T: Serialize + ?Sized>(&self, format: Format, value: &T) -> Result<Vec<u8>> {
        with_format!(format, module => ser::to_vec::<module::FormatWriter, T>(self, value))
    }

    /// Writes a value, all at once when it is whole. No `BufWriter` is needed.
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
        Ok(writer.write_all(&self.to_vec(format, value)?)?)
    }
}
