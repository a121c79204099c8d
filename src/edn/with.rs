//! Modules for `#[serde(with = "…")]`, which choose the edn form of a field.

macro_rules! with_module {
    ($name:ident, $marker:expr, $summary:literal, $type:literal, $value:literal, $text:literal) => {
        #[doc = $summary]
        /// Other formats see the field as it is, and an `Option` of it works too.
        #[doc = concat!(
                    "```\n#[derive(serde::Serialize, serde::Deserialize)]\nstruct Row {\n",
                    "    #[serde(with = \"notations::edn::", stringify!($name), "\")]\n",
                    "    field: ", $type, ",\n}\n\n",
                    "let text = notations::edn::to_string(&Row { field: ", $value, " })?;\n",
                    "assert_eq!(text, r#\"{:field ", $text, "}\"#);\n",
                    "# Ok::<(), notations::Error>(())\n```"
                )]
        pub mod $name {
            use serde_core::{Deserialize, Deserializer, Serialize, Serializer};

            use crate::text::kind;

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
                T::deserialize(deserializer)
            }
        }
    };
}

with_module!(
    inst,
    kind::Marker::Atom(kind::Atom::Inst),
    "Writes a time that serializes as RFC 3339 text as an `#inst`.",
    "jiff::Timestamp",
    "jiff::Timestamp::UNIX_EPOCH",
    r#"#inst "1970-01-01T00:00:00Z""#
);
with_module!(
    uuid,
    kind::Marker::Atom(kind::Atom::Uuid),
    "Writes a UUID that serializes as text as a `#uuid`.",
    "uuid::Uuid",
    "uuid::Uuid::nil()",
    r#"#uuid "00000000-0000-0000-0000-000000000000""#
);
with_module!(
    set,
    kind::Marker::Shape(kind::Shape::Set),
    "Writes a sequence as a set. A repeated element is an error.",
    "Vec<u8>",
    "vec![1, 2]",
    "#{1 2}"
);
with_module!(
    list,
    kind::Marker::Shape(kind::Shape::List),
    "Writes a sequence as a list.",
    "Vec<u8>",
    "vec![1, 2]",
    "(1 2)"
);
