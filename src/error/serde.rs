//! serde's error traits, through which `Deserialize` and `Serialize` implementations create errors.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::Display;

use serde_core::de::{self, Expected, Unexpected};
use serde_core::ser;

use super::suggest::nearest;
use super::{Error, ErrorKind, RedactableMessage, quote};
use crate::text::number::Num;

pub(crate) const NO_WIDE_INTEGERS: &str = "under `flatten` and untagged or internally tagged enums \
    serde holds no integer wider than 64 bits; give it a field of the outer struct, or write it as a string";

/// The value or field that caused an error, in a form that can be searched for.
///
/// Under `flatten` and in untagged or internally tagged enums, serde raises errors from its
/// internal buffer, after the reader has moved past the value. This is used to find its span again.
#[derive(Clone)]
pub(crate) enum BufferedErrorHint {
    Text(String),
    Number(Num),
    Bool(bool),
    Null,
    Newtype,
    Sequence,
    MissingField(&'static str),
    #[cfg_attr(not(feature = "layers"), allow(dead_code, reason = "only layers need the name"))]
    RepeatedField(&'static str),
}

impl Error {
    fn with_buffered_hint(mut self, buffered_hint: Option<BufferedErrorHint>) -> Self {
        self.0.buffered_hint = buffered_hint;
        self
    }

    fn with_known_names(mut self, names: &'static [&'static str]) -> Self {
        self.0.known_names = names;
        self
    }

    fn custom_message(message: String) -> Self {
        // serde's default methods return these messages, and its internal buffer does not override
        // them.
        let is_too_wide = matches!(&*message, "u128 is not supported" | "i128 is not supported");
        let withheld = "the value was refused, in words that are withheld since they may quote it";
        let error = Self::new(
            ErrorKind::Custom,
            RedactableMessage::with_fallback(message, withheld.into()),
        );
        if is_too_wide { error.with_hint(NO_WIDE_INTEGERS) } else { error }
    }

    fn unexpected(
        kind: ErrorKind,
        what: &str,
        found: Unexpected<'_>,
        expected: &dyn Expected,
    ) -> Self {
        let (description, buffered_hint) = match found {
            Unexpected::Str(text) => {
                (format!("string {:?}", quote(text)), Some(BufferedErrorHint::Text(text.into())))
            }
            Unexpected::Unsigned(value) => {
                (found.to_string(), Some(BufferedErrorHint::Number(Num::U64(value))))
            }
            Unexpected::Signed(value) => {
                (found.to_string(), Some(BufferedErrorHint::Number(Num::I64(value))))
            }
            Unexpected::Float(value) => {
                let number = Num::F64(value);
                (format!("floating point `{number}`"), Some(BufferedErrorHint::Number(number)))
            }
            Unexpected::Bool(value) => (found.to_string(), Some(BufferedErrorHint::Bool(value))),
            Unexpected::Unit => ("null".into(), Some(BufferedErrorHint::Null)),
            Unexpected::Seq => (found.to_string(), Some(BufferedErrorHint::Sequence)),
            Unexpected::NewtypeStruct => (found.to_string(), Some(BufferedErrorHint::Newtype)),
            _ => (found.to_string(), None),
        };
        let expected = expected.to_string();
        let message = format!("invalid {what}: {description}, expected {expected}");
        let error = Self::new(
            kind,
            RedactableMessage::with_fallback(
                message,
                format!("invalid {what}, expected {expected}"),
            ),
        );
        match found {
            Unexpected::Str(_) | Unexpected::Bytes(_) if expected.starts_with("a borrowed") => {
                error.with_hint(
                    "text with escapes, or from a reader, cannot be borrowed from the input; \
                     use `Cow` or `String`",
                )
            }
            _ => error,
        }
        .with_buffered_hint(buffered_hint)
    }

    /// Creates the error for a name that is not `known`, with the nearest one as a hint.
    pub(crate) fn unknown(kind: ErrorKind, what: &str, name: &str, known: &[&str]) -> Self {
        Self::unknown_with_suggestion(kind, what, name, known, nearest(name, known.iter().copied()))
    }

    /// Like [`Self::unknown`], with the suggested name `meant` chosen by the caller.
    pub(crate) fn unknown_with_suggestion(
        kind: ErrorKind,
        what: &str,
        name: &str,
        known: &[&str],
        meant: Option<&str>,
    ) -> Self {
        let quoted: Vec<String> = known.iter().map(|name| format!("`{name}`")).collect();
        let choices = match quoted.as_slice() {
            [] => format!("there are no {what}s"),
            [only] => format!("expected {only}"),
            [one, other] => format!("expected {one} or {other}"),
            all => format!("expected one of {}", all.join(", ")),
        };
        let message = format!("unknown {what} `{}`, {choices}", quote(name));
        let error = Self::new(
            kind,
            RedactableMessage::with_fallback(message, format!("unknown {what}, {choices}")),
        )
        .with_buffered_hint(Some(BufferedErrorHint::Text(name.into())));
        match meant {
            Some(meant) => error
                .with_hint(RedactableMessage::without_input(format!("did you mean `{meant}`?"))),
            None => error,
        }
    }
}

impl de::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        Self::custom_message(message.to_string())
    }

    #[cold]
    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::unexpected(ErrorKind::InvalidType, "type", found, expected)
    }

    #[cold]
    fn invalid_value(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::unexpected(ErrorKind::InvalidValue, "value", found, expected)
    }

    #[cold]
    fn invalid_length(length: usize, expected: &dyn Expected) -> Self {
        Self::new(ErrorKind::InvalidLength, format!("invalid length {length}, expected {expected}"))
    }

    #[cold]
    fn unknown_variant(name: &str, known: &'static [&'static str]) -> Self {
        Self::unknown(ErrorKind::UnknownVariant, "variant", name, known).with_known_names(known)
    }

    #[cold]
    fn unknown_field(name: &str, known: &'static [&'static str]) -> Self {
        Self::unknown(ErrorKind::UnknownField, "field", name, known).with_known_names(known)
    }

    #[cold]
    fn missing_field(name: &'static str) -> Self {
        Self::new(
            ErrorKind::MissingField,
            RedactableMessage::without_input(format!("missing field `{name}`")),
        )
        .with_buffered_hint(Some(BufferedErrorHint::MissingField(name)))
    }

    #[cold]
    fn duplicate_field(name: &'static str) -> Self {
        Self::new(
            ErrorKind::Duplicate,
            RedactableMessage::without_input(format!("duplicate field `{name}`")),
        )
        .with_buffered_hint(Some(BufferedErrorHint::RepeatedField(name)))
    }
}

impl ser::Error for Error {
    #[cold]
    fn custom<T: Display>(message: T) -> Self {
        de::Error::custom(message)
    }
}
