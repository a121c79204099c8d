//! The macro that implements `serde::Serializer` for the crate's public serializer types.

/// Implements `Debug` and `serde::Serializer` for the `Serializer<W>` in scope, by forwarding to
/// its `io_sink` field as a `$type`.
macro_rules! forward_to_sink {
    ($life:lifetime, $type:ty) => {
        impl<W> core::fmt::Debug for Serializer<W> {
            fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
                f.debug_struct("Serializer").finish_non_exhaustive()
            }
        }

        impl<$life, W: std::io::Write> serde_core::Serializer for &$life mut Serializer<W> {
            type Ok = ();
            type Error = $crate::Error;

            $crate::ser::forward_to_sink! {
                @whole $type;
                serialize_bool[](value: bool) serialize_char[](value: char)
                serialize_i8[](value: i8) serialize_i16[](value: i16) serialize_i32[](value: i32)
                serialize_i64[](value: i64) serialize_i128[](value: i128)
                serialize_u8[](value: u8) serialize_u16[](value: u16) serialize_u32[](value: u32)
                serialize_u64[](value: u64) serialize_u128[](value: u128)
                serialize_f32[](value: f32) serialize_f64[](value: f64)
                serialize_str[](value: &str) serialize_bytes[](value: &[u8])
                serialize_none[]() serialize_unit[]() serialize_unit_struct[](name: &'static str)
                serialize_unit_variant[](name: &'static str, index: u32, variant: &'static str)
                serialize_some[T: serde_core::Serialize + ?Sized](value: &T)
                serialize_newtype_struct[T: serde_core::Serialize + ?Sized](name: &'static str, value: &T)
                serialize_newtype_variant[T: serde_core::Serialize + ?Sized](
                    name: &'static str, index: u32, variant: &'static str, value: &T
                )
                collect_seq[I: IntoIterator<Item: serde_core::Serialize>](items: I)
                collect_map[K: serde_core::Serialize, V: serde_core::Serialize, I: IntoIterator<Item = (K, V)>](entries: I)
            }

            $crate::ser::forward_to_sink! {
                @parts $life, $type;
                SerializeSeq = Compound serialize_seq(length: Option<usize>)
                SerializeTuple = Compound serialize_tuple(length: usize)
                SerializeTupleStruct = Compound serialize_tuple_struct(name: &'static str, length: usize)
                SerializeTupleVariant = VariantCompound serialize_tuple_variant(
                    name: &'static str, index: u32, variant: &'static str, length: usize
                )
                SerializeMap = Compound serialize_map(length: Option<usize>)
                SerializeStruct = Compound serialize_struct(name: &'static str, length: usize)
                SerializeStructVariant = VariantCompound serialize_struct_variant(
                    name: &'static str, index: u32, variant: &'static str, length: usize
                )
            }
        }
    };
    (@whole $sink:ty; $($method:ident[$($generics:tt)*]($($argument:ident: $type:ty),*))*) => {$(
        fn $method<$($generics)*>(self, $($argument: $type),*) -> $crate::Result<()> {
            // Discard any state left by an earlier value that failed halfway.
            $crate::ser::Sink::restart(&mut self.io_sink);
            let sink: &mut $sink = &mut self.io_sink;
            $crate::ser::Serializer(&mut *sink).$method($($argument),*)?;
            $crate::ser::Sink::end(sink)
        }
    )*};
    (@parts $life:lifetime, $sink:ty; $($state:ident = $root:ident $method:ident($($argument:ident: $type:ty),*))*) => {$(
        type $state = $crate::ser::$root<$life, $sink, true>;

        fn $method(self, $($argument: $type),*) -> $crate::Result<Self::$state> {
            $crate::ser::Sink::restart(&mut self.io_sink);
            let sink: &mut $sink = &mut self.io_sink;
            Ok($crate::ser::Serializer(sink).$method($($argument),*)?.into_root())
        }
    )*};
}

pub(crate) use forward_to_sink;
