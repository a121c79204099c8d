//! The public `Deserializer` of one format.

macro_rules! deserializer {
    ($module:literal, $title:literal, $compact:literal) => {
        #[doc = concat!("A serde deserializer for ", $title, " text.\n")]
        #[doc = "Use it with `DeserializeSeed`, or with adapters such as `serde_transcode`."]
        #[doc = "It produces the same results as [`from_str`].\n"]
        #[doc = $crate::formats::entry::example!($module, TEXT = $compact, {
            concat!("let mut deserializer = ", $module, "::Deserializer::from_str(TEXT);"),
            "let read: BTreeMap<String, Vec<u16>> = serde::Deserialize::deserialize(&mut deserializer)?;",
            "deserializer.end()?;",
            "assert_eq!(read, ports);",
        })]
        pub struct Deserializer<'de> {
            core: $crate::de::Core<'de, FormatReader<'de>>,
            /// The input, if it is in the wrong encoding.
            undecodable: Option<&'de [u8]>,
        }

        impl<'de> Deserializer<'de> {
            /// Creates a deserializer for a string.
            #[allow(clippy::should_implement_trait, reason = "`FromStr` cannot borrow")]
            #[inline]
            pub fn from_str(text: &'de str) -> Self {
                Self::new(Ok(text.into()), &$crate::ReadOptions::new())
            }

            /// Creates a deserializer for bytes.
            ///
            /// If they are in the wrong encoding, the error is returned when deserializing.
            #[inline]
            pub fn from_slice(bytes: &'de [u8]) -> Self {
                Self::with_options(bytes, &$crate::ReadOptions::new())
            }

            /// Creates a deserializer for a string or for bytes, with options.
            pub fn with_options(input: &'de (impl AsRef<[u8]> + ?Sized), options: &$crate::ReadOptions) -> Self {
                let bytes = input.as_ref();
                Self::new(input_of(bytes).map_err(|_| bytes), options)
            }

            #[inline]
            fn new(input: Result<$crate::de::Input<'de>, &'de [u8]>, options: &$crate::ReadOptions) -> Self {
                Self { core: core_of(input.unwrap_or("".into()), options.clone()), undecodable: input.err() }
            }

            #[inline]
            fn core(&mut self) -> $crate::Result<&mut $crate::de::Core<'de, FormatReader<'de>>> {
                self.undecodable.map(input_of).transpose().map_err(|error| self.core.as_dyn().present(error))?;
                Ok(&mut self.core)
            }

            /// Checks that the input ends after the value that was deserialized.
            ///
            /// # Errors
            ///
            /// Returns an error if anything but whitespace and comments remains, or if the input is
            /// in the wrong encoding.
            #[inline]
            pub fn end(&mut self) -> $crate::Result<()> {
                self.core()?.as_dyn().end()
            }
        }

        impl core::fmt::Debug for Deserializer<'_> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Deserializer").finish_non_exhaustive()
            }
        }

        impl<'de> serde_core::Deserializer<'de> for &mut Deserializer<'de> {
            $crate::de::forward_to_core!(|this| this.core()?);
        }
    };
}

pub(crate) use deserializer;
