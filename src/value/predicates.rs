//! Asking a `Value` what it is.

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
    /// Whether this is null.
    is_null: Self::Null,
    /// Whether this is `true` or `false`.
    is_bool: Self::Bool(_),
    /// [`Self::is_bool`], by serde_json's name.
    is_boolean: Self::Bool(_),
    /// Whether this is a number of any kind.
    is_number: Self::Number(_),
    /// Whether this is an integer that fits in an `i64`.
    is_i64: Self::Number(number) if number.is_i64(),
    /// Whether this is an integer that fits in a `u64`.
    is_u64: Self::Number(number) if number.is_u64(),
    /// Whether this is a float.
    is_f64: Self::Number(number) if number.is_float(),
    /// Whether this is a string, and no other kind of text.
    is_string: Self::String(_),
    /// Whether this is an edn keyword.
    is_keyword: Self::Keyword(_),
    /// Whether this is an edn symbol.
    is_symbol: Self::Symbol(_),
    /// Whether this is a vector or a list.
    is_seq: Self::Vector(_) | Self::List(_),
    /// [`Self::is_seq`], by serde_json's name.
    is_array: Self::Vector(_) | Self::List(_),
    /// Whether this is an edn set.
    is_set: Self::Set(_),
    /// Whether this is a map.
    is_map: Self::Map(_),
    /// [`Self::is_map`], by serde_json's name.
    is_object: Self::Map(_),
    /// Whether this is an edn element with a tag other than `#inst` and `#uuid`.
    is_tagged: Self::Tagged(_),
}
