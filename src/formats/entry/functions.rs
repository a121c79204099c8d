//! The free functions of one format: `from_str`, `to_string` and their variants.

macro_rules! functions {
    ($module:literal, $title:literal, $compact:literal, $pretty:literal) => {
        #[inline]
        fn core_of<'de>(input: $crate::de::Input<'de>, options: $crate::ReadOptions) -> $crate::de::Core<'de, FormatReader<'de>> {
            $crate::de::Core::new($crate::de::TextReader::new(input, &options), options)
        }

        /// Checks the encoding of a document.
        pub(crate) fn input_of(bytes: &[u8]) -> $crate::Result<$crate::de::Input<'_>> {
            <FormatReader<'_> as $crate::de::TextReader<'_>>::input(bytes).map_err(|error| error.resolve(bytes))
        }

        #[doc = concat!("Deserializes a `T` from a string of ", $title, ", which it may borrow from.\n")]
        #[doc = $crate::formats::entry::example!($module, TEXT = $compact, {
            concat!("let read: BTreeMap<String, Vec<u16>> = ", $module, "::from_str(TEXT)?;"),
            "assert_eq!(read, ports);",
        })]
        ///
        /// # Errors
        ///
        /// Returns an error if the text has a syntax error, exceeds a limit, or does not match the
        /// structure of `T`.
        pub fn from_str<'de, T: serde_core::Deserialize<'de>>(text: &'de str) -> $crate::Result<T> {
            core_of(text.into(), $crate::ReadOptions::new()).document(core::marker::PhantomData)
        }

        #[doc = concat!("Deserializes a `T` from bytes of ", $title, ", which it may borrow from.\n")]
        #[doc = $crate::formats::entry::example!($module, TEXT = $compact, {
            concat!("let read: BTreeMap<String, Vec<u16>> = ", $module, "::from_slice(TEXT.as_bytes())?;"),
            "assert_eq!(read, ports);",
        })]
        ///
        /// # Errors
        ///
        /// Fails as [`from_str`] does, and also if the bytes are not UTF-8 where the format
        /// requires it.
        pub fn from_slice<'de, T: serde_core::Deserialize<'de>>(bytes: &'de [u8]) -> $crate::Result<T> {
            core_of(input_of(bytes)?, $crate::ReadOptions::new()).document(core::marker::PhantomData)
        }

        #[doc = concat!("Reads `reader` to its end, and deserializes a `T` from it as ", $title, ".\n\nNo `BufReader` is needed.\n")]
        #[doc = $crate::formats::entry::example!($module, TEXT = $compact, {
            concat!("let read: BTreeMap<String, Vec<u16>> = ", $module, "::from_reader(TEXT.as_bytes())?;"),
            "assert_eq!(read, ports);",
        })]
        ///
        /// # Errors
        ///
        /// Fails as [`from_slice`] does, and also if the reader fails or the input exceeds 1 GiB.
        #[cfg(feature = "std")]
        pub fn from_reader<R: std::io::Read, T: serde_core::de::DeserializeOwned>(mut reader: R) -> $crate::Result<T> {
            from_slice(&$crate::stream::read_all(&mut reader, 0, &$crate::ReadOptions::new())?)
        }

        $crate::formats::entry::functions::functions!(
            @write $module, $title, $compact, "compact", false, to_string, to_vec, to_writer
        );
        $crate::formats::entry::functions::functions!(
            @write $module, $title, $pretty, "pretty-printed", true, to_string_pretty, to_vec_pretty, to_writer_pretty
        );
    };
    (
        @write $module:literal, $title:literal, $text:literal, $layout:literal, $pretty:literal,
        $to_string:ident, $to_vec:ident, $to_writer:ident
    ) => {
        #[doc = concat!("Serializes a value to a `String` of ", $layout, " ", $title, ".\n")]
        #[doc = $crate::formats::entry::example!($module, TEXT = $text, {
            concat!("assert_eq!(", $module, "::", stringify!($to_string), "(&ports)?, TEXT);"),
        })]
        ///
        /// # Errors
        ///
        /// Returns an error if the format cannot represent the value, the value is nested too
        /// deeply, or its `Serialize` implementation fails.
        pub fn $to_string<T: serde_core::Serialize + ?Sized>(value: &T) -> $crate::Result<alloc::string::String> {
            $crate::ser::to_string::<FormatWriter, T>(&$crate::WriteOptions::new().pretty($pretty), value)
        }

        #[doc = concat!("Serializes a value to a byte vector of ", $layout, " ", $title, ".\n")]
        #[doc = $crate::formats::entry::example!($module, TEXT = $text, {
            concat!("assert_eq!(", $module, "::", stringify!($to_vec), "(&ports)?, TEXT.as_bytes());"),
        })]
        ///
        /// # Errors
        ///
        /// Returns an error if the format cannot represent the value, the value is nested too
        /// deeply, or its `Serialize` implementation fails.
        pub fn $to_vec<T: serde_core::Serialize + ?Sized>(value: &T) -> $crate::Result<alloc::vec::Vec<u8>> {
            $crate::ser::to_vec::<FormatWriter, T>(&$crate::WriteOptions::new().pretty($pretty), value)
        }

        #[doc = concat!("Serializes a value to a writer as ", $layout, " ", $title, ", in bounded memory.\n")]
        #[doc = "No `BufWriter` is needed. [`WriteOptions::to_writer`](crate::WriteOptions::to_writer) has the details.\n"]
        #[doc = $crate::formats::entry::example!($module, TEXT = $text, {
            "let mut file = Vec::new();",
            concat!($module, "::", stringify!($to_writer), "(&mut file, &ports)?;"),
            "assert_eq!(file, TEXT.as_bytes());",
        })]
        ///
        /// # Errors
        ///
        /// Returns an error if the format cannot represent the value, the value is nested too
        /// deeply, or its `Serialize` implementation or the writer fails.
        #[cfg(feature = "std")]
        pub fn $to_writer<W: std::io::Write, T: serde_core::Serialize + ?Sized>(mut writer: W, value: &T) -> $crate::Result<()> {
            $crate::ser::to_writer::<FormatWriter, T>(&$crate::WriteOptions::new().pretty($pretty), &mut writer, value)
        }
    };
}

pub(crate) use functions;
