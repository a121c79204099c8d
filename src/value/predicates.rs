//! The `is_*` methods of `Value`.

use super::Value;

macro_rules! predicates {
    ($($(#[$doc:meta])* $name:ident: $pattern:pat $(if $guard:expr)?,)*) => {
        /// ```
        /// let value: notations::Value = "[:fast 1.5 #{}]".parse()?;
        /// assert!(value.is_array() && value[0].is_keyword() && value[1].is_f64() && value[2].is_set());
        /// # Ok::<(), notations::Error>(())
        /// ```
        impl Value {$(
            $(#[$doc])*
            pub fn $name(&self) -> bool {
                matches!(self, $pattern $(if $guard)?)
            }
        )*}
    };
}

predicates! {
    /// Returns `true` if the value is null.
    is_null: Self::Null,
    /// Returns `true` if the value is `true` or `false`.
    is_bool: Self::Bool(_),
    /// The same as [`is_bool`](Self::is_bool), under serde_json's name.
    is_boolean: Self::Bool(_),
    /// Returns `true` if the value is a number of any kind.
    is_number: Self::Number(_),
    /// Returns `true` if the value is an integer that fits in an `i64`.
    is_i64: Self::Number(number) if number.is_i64(),
    /// Returns `true` if the value is an integer that fits in a `u64`.
    is_u64: Self::Number(number) if number.is_u64(),
    /// Returns `true` if the value is a float.
    is_f64: Self::Number(number) if number.is_float(),
    /// Returns `true` if the value is a string, as opposed to a keyword or other text.
    is_string: Self::String(_),
    /// Returns `true` if the value is an edn keyword.
    is_keyword: Self::Keyword(_),
    /// Returns `true` if the value is an edn symbol.
    is_symbol: Self::Symbol(_),
    /// Returns `true` if the value is a vector or a list.
    is_seq: Self::Vector(_) | Self::List(_),
    /// The same as [`is_seq`](Self::is_seq), under serde_json's name.
    is_array: Self::Vector(_) | Self::List(_),
    /// Returns `true` if the value is an edn set.
    is_set: Self::Set(_),
    /// Returns `true` if the value is a map.
    is_map: Self::Map(_),
    /// The same as [`is_map`](Self::is_map), under serde_json's name.
    is_object: Self::Map(_),
    /// Returns `true` if the value is an edn element with a tag other than `#inst` and `#uuid`.
    is_tagged: Self::Tagged(_),
}
