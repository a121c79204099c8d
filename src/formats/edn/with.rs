//! Modules for `#[serde(with = "…")]`, which choose the edn form of a field.

use serde_core::{Deserialize, Deserializer};

use crate::de::{WantsKinds, read_under};
use crate::text::kind::{Atom, Marker, Shape};

macro_rules! with_module {
    ($(#[$doc:meta])* $name:ident: $marker:expr, $read:ident, $type:literal, $value:literal, $text:literal) => {
        $(#[$doc])*
        ///
        /// Other formats see the field as it is.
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

            /// Writes the value in this form.
            ///
            /// # Errors
            /// If the value cannot take this form.
            pub fn serialize<T: Serialize + ?Sized, S: Serializer>(
                value: &T,
                serializer: S,
            ) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct($marker.name(), value)
            }

            /// Reads the value as its type does, which takes this form among others.
            ///
            /// # Errors
            /// As the type's own `Deserialize`.
            pub fn deserialize<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
                deserializer: D,
            ) -> Result<T, D::Error> {
                $read($marker, deserializer)
            }
        }
    };
}

fn plainly<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    _: Marker,
    deserializer: D,
) -> Result<T, D::Error> {
    T::deserialize(deserializer)
}

fn asking<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    marker: Marker,
    deserializer: D,
) -> Result<T, D::Error> {
    read_under::<T, WantsKinds, D>(marker, deserializer).map(|(value, _)| value)
}

with_module! {
    /// Writes a time that serializes as RFC 3339 text as an `#inst`, also inside an `Option`, a
    /// sequence or a map's values.
    ///
    /// An instant that is cut short is read completed, `#inst "2020"` as `2020-01-01T00:00:00Z`. A
    /// type that refuses that, as a date does, gets it as it is spelt.
    inst: Marker::Asked(Atom::Inst), asking,
    "Vec<jiff::Timestamp>", "vec![jiff::Timestamp::UNIX_EPOCH]", r#"[#inst "1970-01-01T00:00:00Z"]"#
}

with_module! {
    /// Writes a UUID that serializes as text as a `#uuid`, also inside an `Option`, a sequence or a
    /// map's values.
    uuid: Marker::Asked(Atom::Uuid), plainly,
    "uuid::Uuid", "uuid::Uuid::nil()", r#"#uuid "00000000-0000-0000-0000-000000000000""#
}

with_module! {
    /// Writes a number, or the text of one, as an exact decimal with an `M`, also inside an `Option`,
    /// a sequence or a map's values. In reading, a type that takes text gets the number's digits.
    decimal: Marker::Asked(Atom::Decimal), asking,
    "rust_decimal::Decimal", r#""19.90".parse()?"#, "19.90M"
}

with_module! {
    /// Writes text, with no colon of its own, as a keyword, also inside an `Option`, a sequence or a
    /// map's values. Text that Clojure would not read as that keyword is an error.
    keyword: Marker::Asked(Atom::Keyword), plainly,
    "String", r#""order/paid".into()"#, ":order/paid"
}

with_module! {
    /// Writes text as a symbol, also inside an `Option`, a sequence or a map's values. Text that
    /// Clojure would not read as that symbol is an error.
    symbol: Marker::Asked(Atom::Symbol), plainly,
    "Option<String>", r#"Some("shop.core/start".into())"#, "shop.core/start"
}

with_module! {
    /// Writes a sequence, or an `Option` of one, as a set. A repeated element is an error.
    set: Marker::Shape(Shape::Set), plainly, "Vec<u8>", "vec![1, 2]", "#{1 2}"
}

with_module! {
    /// Writes a sequence, or an `Option` of one, as a list.
    list: Marker::Shape(Shape::List), plainly, "Vec<u8>", "vec![1, 2]", "(1 2)"
}
