//! A macro for the body of a public `Deserializer` implementation.

/// Implements each of serde's methods by calling it on the root value of the `Core` that `$core`
/// evaluates to.
macro_rules! forward_to_core {
    (|$this:ident| $core:expr) => {
        type Error = $crate::Error;

        $crate::de::forward_to_core! {
            |$this| $core;
            deserialize_any() deserialize_bool() deserialize_char() deserialize_str()
            deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
            deserialize_f32() deserialize_f64() deserialize_string() deserialize_bytes()
            deserialize_byte_buf() deserialize_option() deserialize_unit() deserialize_seq()
            deserialize_map() deserialize_identifier() deserialize_ignored_any()
            deserialize_unit_struct(name: &'static str)
            deserialize_newtype_struct(name: &'static str)
            deserialize_tuple(length: usize)
            deserialize_tuple_struct(name: &'static str, length: usize)
            deserialize_struct(name: &'static str, fields: &'static [&'static str])
            deserialize_enum(name: &'static str, variants: &'static [&'static str])
        }
    };
    (|$this:ident| $core:expr; $($method:ident($($argument:ident: $type:ty),*))*) => {$(
        fn $method<V: serde_core::de::Visitor<'de>>(
            self,
            $($argument: $type,)*
            visitor: V,
        ) -> $crate::Result<V::Value> {
            let $this = self;
            $core.root(|core| serde_core::Deserializer::$method(core, $($argument,)* visitor))
        }
    )*};
}

pub(crate) use forward_to_core;
