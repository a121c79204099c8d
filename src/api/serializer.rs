//! The public `Serializer` of one format.

macro_rules! serializer {
    ($module:literal, $title:literal, $compact:literal) => {
        #[doc = concat!("A serde serializer of ", $title, " text, for adapters such as `serde_transcode`.")]
        #[doc = "A value reaches the writer all at once, when it is whole.\n"]
        #[doc = $crate::api::example!($module, TEXT = $compact, {
            concat!("let mut serializer = ", $module, "::Serializer::new(Vec::new());"),
            "serde::Serialize::serialize(&ports, &mut serializer)?;",
            "assert_eq!(serializer.into_inner(), TEXT.as_bytes());",
        })]
        #[cfg(feature = "std")]
        pub struct Serializer<W> {
            emitter: $crate::ser::Emitter<FormatWriter>,
            writer: W,
        }

        #[cfg(feature = "std")]
        const _: () = {
            use serde_core::Serialize;
            use $crate::ser::{Compound, Emitter, Outlet, Output, Sink, Variant};
            use $crate::{Result, WriteOptions};

            impl<W: std::io::Write> Serializer<W> {
                /// A serializer of compact text.
                pub fn new(writer: W) -> Self {
                    Self::with_options(writer, &WriteOptions::new())
                }

                /// A serializer of pretty text.
                pub fn pretty(writer: W) -> Self {
                    Self::with_options(writer, &WriteOptions::new().pretty(true))
                }

                /// A serializer with options.
                pub fn with_options(writer: W, options: &WriteOptions) -> Self {
                    Self { emitter: Emitter::new(Output::new(options, false)), writer }
                }

                /// Gives the writer back.
                pub fn into_inner(self) -> W {
                    self.writer
                }
            }

            impl<W> core::fmt::Debug for Serializer<W> {
                fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                    f.debug_struct("Serializer").finish_non_exhaustive()
                }
            }

            impl<'a, W: std::io::Write> serde_core::Serializer for &'a mut Serializer<W> {
                type Ok = ();
                type Error = $crate::Error;

                $crate::api::serializer::serializer! {
                    @whole
                    serialize_bool[](value: bool) serialize_char[](value: char)
                    serialize_i8[](value: i8) serialize_i16[](value: i16) serialize_i32[](value: i32)
                    serialize_i64[](value: i64) serialize_i128[](value: i128)
                    serialize_u8[](value: u8) serialize_u16[](value: u16) serialize_u32[](value: u32)
                    serialize_u64[](value: u64) serialize_u128[](value: u128)
                    serialize_f32[](value: f32) serialize_f64[](value: f64)
                    serialize_str[](value: &str) serialize_bytes[](value: &[u8])
                    serialize_none[]() serialize_unit[]() serialize_unit_struct[](name: &'static str)
                    serialize_unit_variant[](name: &'static str, index: u32, variant: &'static str)
                    serialize_some[T: Serialize + ?Sized](value: &T)
                    serialize_newtype_struct[T: Serialize + ?Sized](name: &'static str, value: &T)
                    serialize_newtype_variant[T: Serialize + ?Sized](
                        name: &'static str, index: u32, variant: &'static str, value: &T
                    )
                    collect_seq[I: IntoIterator<Item: Serialize>](items: I)
                    collect_map[K: Serialize, V: Serialize, I: IntoIterator<Item = (K, V)>](entries: I)
                }

                $crate::api::serializer::serializer! {
                    @parts
                    SerializeSeq = Compound serialize_seq(length: Option<usize>)
                    SerializeTuple = Compound serialize_tuple(length: usize)
                    SerializeTupleStruct = Compound serialize_tuple_struct(name: &'static str, length: usize)
                    SerializeTupleVariant = Variant serialize_tuple_variant(
                        name: &'static str, index: u32, variant: &'static str, length: usize
                    )
                    SerializeMap = Compound serialize_map(length: Option<usize>)
                    SerializeStruct = Compound serialize_struct(name: &'static str, length: usize)
                    SerializeStructVariant = Variant serialize_struct_variant(
                        name: &'static str, index: u32, variant: &'static str, length: usize
                    )
                }
            }
        };
    };
    (@whole $($method:ident[$($generics:tt)*]($($argument:ident: $type:ty),*))*) => {$(
        fn $method<$($generics)*>(self, $($argument: $type),*) -> Result<()> {
            // An earlier value may have failed halfway.
            self.emitter.restart();
            $crate::ser::Serializer(&mut self.emitter).$method($($argument),*)?;
            Outlet::end(&mut self.writer, &mut self.emitter)
        }
    )*};
    (@parts $($state:ident = $root:ident $method:ident($($argument:ident: $type:ty),*))*) => {$(
        type $state = $root<'a, Emitter<FormatWriter>, &'a mut W>;

        fn $method(self, $($argument: $type),*) -> Result<Self::$state> {
            self.emitter.restart();
            let root = $crate::ser::Serializer(&mut self.emitter).$method($($argument),*)?;
            Ok(root.leading_to(&mut self.writer))
        }
    )*};
}

pub(crate) use serializer;
