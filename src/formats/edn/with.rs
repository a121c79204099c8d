//! Modules for `#[serde(with = "…")]`, which choose the edn form of a field.

use serde_core::{Deserialize, Deserializer};

use crate::de::{WantsKinds, read_under};
use crate::text::kind::{Atom, Marker, Shape};

macro_rules! with_module {
    ($(#[$doc:meta])* $name:ident: $marker:expr, $read:ident, $type:literal, $value:literal, $text:literal) => {
        $(#[$doc])*
        ///
        /// Use it with `#[serde(with = "…")]`. It does not change how other formats represent the
        /// field.
        #[doc = concat!(
            "```\n#[derive(serde::Serialize, serde::Deserialize)]\nstruct Row {\n",
            "    #[serde(with = \"notations::edn::", stringify!($name), "\")]\n",
            "    field: ", $type, ",\n}\n\n",
            "let text = notations::edn::to_string(&Row { field: ", $value, " })?;\n",
            "assert_eq!(text, r#\"{:field ", $text, "}\"#);\n",
            "# Ok::<(), Box<dyn std::error::Error>>(())\n```"
        )]
        pub mod $name {
            use serde_core::{Serialize, Serializer};

            use super::*;

            /// Serializes the value in this edn form.
            ///
            /// # Errors
            ///
            /// Returns an error if the value cannot be written in this form, or if its `Serialize`
            /// implementation fails.
            pub fn serialize<T: Serialize + ?Sized, S: Serializer>(
                value: &T,
                serializer: S,
            ) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct($marker.name(), value)
            }

            /// Deserializes the value with the type's own `Deserialize`, which accepts this form
            /// among others.
            ///
            /// # Errors
            ///
            /// Returns any error from the type's `Deserialize` implementation.
            pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
                deserializer: D,
            ) -> Result<T, D::Error> {
                $read($marker, deserializer)
            }
        }
    };
}

/// Deserializes as usual, for the forms that need no help from the deserializer.
fn deserialize_plain<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    _: Marker,
    deserializer: D,
) -> Result<T, D::Error> {
    T::deserialize(deserializer)
}

/// Deserializes with `marker` passed to the deserializer, which then adapts the text for the type.
fn deserialize_marked<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    marker: Marker,
    deserializer: D,
) -> Result<T, D::Error> {
    read_under::<T, WantsKinds, D>(marker, deserializer).map(|(value, _)| value)
}

with_module! {
    /// Serializes a timestamp as an edn `#inst`.
    ///
    /// The type must serialize as an RFC 3339 string. It may be inside an `Option`, a sequence or a
    /// map's values.
    ///
    /// When deserializing, a partial instant is completed: `#inst "2020"` becomes
    /// `2020-01-01T00:00:00Z`. If the type rejects that, as a date type does, it gets the text as
    /// it was written.
    inst: Marker::Forced(Atom::Inst), deserialize_marked,
    "Vec<jiff::Timestamp>", "vec![jiff::Timestamp::UNIX_EPOCH]", r#"[#inst "1970-01-01T00:00:00Z"]"#
}

with_module! {
    /// Serializes a UUID as an edn `#uuid`.
    ///
    /// The type must serialize as a string. It may be inside an `Option`, a sequence or a map's
    /// values.
    uuid: Marker::Forced(Atom::Uuid), deserialize_plain,
    "uuid::Uuid", "uuid::Uuid::nil()", r#"#uuid "00000000-0000-0000-0000-000000000000""#
}

with_module! {
    /// Serializes a number, or a string that contains one, as an exact edn decimal with the suffix
    /// `M`.
    ///
    /// It may be inside an `Option`, a sequence or a map's values. When deserializing, a type that
    /// accepts a string gets the number's digits.
    decimal: Marker::Forced(Atom::Decimal), deserialize_marked,
    "rust_decimal::Decimal", r#""19.90".parse()?"#, "19.90M"
}

with_module! {
    /// Serializes a string as an edn keyword.
    ///
    /// The string has no leading colon, and may be inside an `Option`, a sequence or a map's
    /// values. It is an error if Clojure would not read the result as that keyword.
    keyword: Marker::Forced(Atom::Keyword), deserialize_plain,
    "String", r#""order/paid".into()"#, ":order/paid"
}

with_module! {
    /// Serializes a string as an edn symbol.
    ///
    /// It may be inside an `Option`, a sequence or a map's values. It is an error if Clojure would
    /// not read the result as that symbol.
    symbol: Marker::Forced(Atom::Symbol), deserialize_plain,
    "Option<String>", r#"Some("shop.core/start".into())"#, "shop.core/start"
}

with_module! {
    /// Serializes a sequence, or an `Option` of one, as an edn set.
    ///
    /// A duplicate element is an error.
    set: Marker::Shape(Shape::Set), deserialize_plain, "Vec<u8>", "vec![1, 2]", "#{1 2}"
}

with_module! {
    /// Serializes a sequence, or an `Option` of one, as an edn list.
    list: Marker::Shape(Shape::List), deserialize_plain, "Vec<u8>", "vec![1, 2]", "(1 2)"
}
