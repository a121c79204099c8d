//! The edn scalars that are validated text: keywords, symbols, instants and UUIDs.

use alloc::boxed::Box;
use core::fmt;
use core::hash::{Hash, Hasher};
use core::str::FromStr;

use serde_core::de::{self, Deserialize, Deserializer, Unexpected, Visitor};
use serde_core::{Serialize, Serializer};

use super::Value;
use crate::de::WantsKinds;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::kind::{Atom, Marker};
use crate::text::name::Rules;

macro_rules! atom_type {
    ($(#[$attribute:meta])* $name:ident, $prefix:literal) => {
        $(#[$attribute])*
        #[derive(Clone)]
        pub struct $name(pub(super) Box<str>);

        impl $name {
            /// Creates a value of this type from its text.
            ///
            /// # Errors
            ///
            /// Returns an error of kind [`ErrorKind::InvalidValue`] if `text` is not valid for this
            /// type in edn.
            pub fn new(text: impl AsRef<str>) -> Result<Self> {
                let text = text.as_ref();
                validate(Atom::$name, text.strip_prefix($prefix).unwrap_or(text)).map(Self)
            }

            /// Returns the text, without a keyword's colon or the tag of an instant or a UUID.
            pub fn as_str(&self) -> &str {
                &self.0
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                Self::new(text)
            }
        }

        impl AsRef<str> for $name {
            fn as_ref(&self) -> &str {
                &self.0
            }
        }

        impl From<$name> for Value {
            fn from(atom: $name) -> Self {
                Self::$name(atom)
            }
        }

        impl PartialEq for $name {
            fn eq(&self, other: &Self) -> bool {
                Atom::$name.identity(&self.0) == Atom::$name.identity(&other.0)
            }
        }

        impl Eq for $name {}

        impl Hash for $name {
            fn hash<H: Hasher>(&self, state: &mut H) {
                Atom::$name.identity(&self.0).hash(state);
            }
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(&format!("{}{}", $prefix, self.0))
            }
        }

        impl fmt::Debug for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                write!(f, "{self}")
            }
        }

        impl Serialize for $name {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_newtype_struct(Marker::Atom(Atom::$name).name(), &*self.0)
            }
        }

        impl<'de> Deserialize<'de> for $name {
            fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let name = Marker::Atom(Atom::$name).name();
                deserializer.deserialize_newtype_struct(name, AtomVisitor(Atom::$name, [])).map(Self)
            }
        }
    };
}

/// Implements `namespace`, `name` and ordering by text for a keyword or a symbol.
macro_rules! namespaced {
    ($name:ident) => {
        impl $name {
            /// Returns the part before the first `/`, if there is one.
            pub fn namespace(&self) -> Option<&str> {
                split(&self.0).0
            }

            /// Returns the part after the namespace, or all of the text if there is no namespace.
            pub fn name(&self) -> &str {
                split(&self.0).1
            }
        }

        impl PartialOrd for $name {
            fn partial_cmp(&self, other: &Self) -> Option<core::cmp::Ordering> {
                Some(self.cmp(other))
            }
        }

        impl Ord for $name {
            fn cmp(&self, other: &Self) -> core::cmp::Ordering {
                self.0.cmp(&other.0)
            }
        }
    };
}

atom_type! {
    /// An edn keyword, such as `:user/id`.
    ///
    /// In edn, only a keyword deserializes into it. In other formats it is a string. It is created
    /// from text with or without the colon, and displayed with the colon.
    ///
    /// ```
    /// let id: notations::edn::Keyword = notations::edn::from_str(":user/id")?;
    /// assert_eq!((id.namespace(), id.name(), id.as_str()), (Some("user"), "id", "user/id"));
    /// assert_eq!(notations::json::to_string(&id)?, r#""user/id""#);
    /// # Ok::<(), notations::Error>(())
    /// ```
    Keyword, ":"
}

atom_type! {
    /// An edn symbol, such as `org.clojure/clojure`.
    ///
    /// In edn, only a symbol deserializes into it. In other formats it is a string.
    ///
    /// ```
    /// let library = notations::edn::Symbol::new("org.clojure/clojure")?;
    /// assert_eq!(notations::edn::to_string(&library)?, "org.clojure/clojure");
    /// # Ok::<(), notations::Error>(())
    /// ```
    Symbol, ""
}

atom_type! {
    /// The text of an edn `#inst`, as it was written.
    ///
    /// Two are equal if they denote the same instant.
    Inst, ""
}

atom_type! {
    /// The text of an edn `#uuid`, as it was written.
    ///
    /// Equality ignores letter case.
    Uuid, ""
}

namespaced!(Keyword);
namespaced!(Symbol);

fn split(text: &str) -> (Option<&str>, &str) {
    match text.split_once('/') {
        Some((namespace, name)) if text != "/" => (Some(namespace), name),
        _ => (None, text),
    }
}

fn validate(atom: Atom, text: &str) -> Result<Box<str>> {
    if Rules::Either.atom(atom, text) {
        return Ok(text.into());
    }
    let message = format!("`{}` is not a valid edn {}", quote(text), atom.noun());
    Err(Error::new(ErrorKind::InvalidValue, message))
}

struct AtomVisitor(Atom, WantsKinds);

impl<'de> Visitor<'de> for AtomVisitor {
    type Value = Box<str>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "an edn {}", self.0.noun())
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Box<str>, E> {
        validate(self.0, text).map_err(|_| E::invalid_value(Unexpected::Str(text), &self))
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Box<str>, D::Error> {
        content.deserialize_str(self)
    }
}
