//! `Tagged`, an edn element with its tag.

use alloc::string::String;
use core::fmt;
use core::marker::PhantomData;

use serde_core::de::{Deserialize, Deserializer, Error, IgnoredAny, MapAccess, Visitor};
use serde_core::ser::{Serialize, SerializeMap, Serializer};

use crate::de::WantsKinds;
use crate::text::kind::Marker;

/// An edn element with its tag, such as `#env "PORT"`.
///
/// In other formats it is a map of one entry, from the tag to the element.
///
/// ```
/// use notations::edn::{self, Tagged};
///
/// let port: Tagged<String> = edn::from_str(r#"#env "PORT""#)?;
/// assert_eq!(port, Tagged::new("env", "PORT".to_owned()));
/// assert_eq!(notations::json::to_string(&port)?, r#"{"env":"PORT"}"#);
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Tagged<T> {
    /// The tag, without its `#`. Serializing to edn fails if it is not a valid tag.
    pub tag: String,
    /// The element.
    pub value: T,
}

impl<T> Tagged<T> {
    /// Creates a tagged element. `tag` is given without its `#`.
    pub fn new(tag: impl Into<String>, value: T) -> Self {
        Self { tag: tag.into(), value }
    }
}

impl<T: Serialize> Serialize for Tagged<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        struct TagAsMap<'a, T>(&'a Tagged<T>);

        impl<T: Serialize> Serialize for TagAsMap<'_, T> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                let mut map = serializer.serialize_map(Some(1))?;
                map.serialize_entry(&self.0.tag, &self.0.value)?;
                map.end()
            }
        }

        serializer.serialize_newtype_struct(Marker::Tagged.name(), &TagAsMap(self))
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Tagged<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer
            .deserialize_newtype_struct(Marker::Tagged.name(), TaggedVisitor(PhantomData, []))
    }
}

pub(super) struct TaggedVisitor<T>(pub(super) PhantomData<T>, pub(super) WantsKinds);

impl<'de, T: Deserialize<'de>> Visitor<'de> for TaggedVisitor<T> {
    type Value = Tagged<T>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("one tagged element")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Tagged<T>, A::Error> {
        let (tag, value) = map.next_entry()?.ok_or_else(|| Error::invalid_length(0, &self))?;
        match map.next_key::<IgnoredAny>()? {
            Some(_) => Err(Error::invalid_length(2, &self)),
            None => Ok(Tagged { tag, value }),
        }
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(self, content: D) -> Result<Tagged<T>, D::Error> {
        content.deserialize_map(self)
    }
}
