//! Deserializes the value at a path directly from the text, so that the result can borrow from it
//! and errors have line numbers.

use core::fmt;
use core::marker::PhantomData;

use serde_core::de::{
    self, Deserialize, DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::path::ResolvedStep;
use crate::Value;
use crate::de::VariantId;
use crate::text::kind::{Marker, Shape};

/// A seed that skips to the value at a resolved path, and deserializes it as `T`.
pub(super) struct PathSeed<'a, T> {
    resolved: &'a [ResolvedStep],
    /// Whether the map being visited represents a tag and its element, which consumes no step.
    is_tag: bool,
    wanted: PhantomData<T>,
}

impl<'a, T> PathSeed<'a, T> {
    pub(super) fn new(resolved: &'a [ResolvedStep]) -> Self {
        Self { resolved, is_tag: false, wanted: PhantomData }
    }

    fn found<E: de::Error>(value: Option<T>) -> Result<T, E> {
        value.ok_or_else(|| E::custom("a tag handler has replaced what the path leads to"))
    }
}

impl<T> Clone for PathSeed<'_, T> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for PathSeed<'_, T> {
    type Value = T;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<T, D::Error> {
        match self.resolved {
            [] => T::deserialize(deserializer),
            _ => deserializer.deserialize_newtype_struct(Marker::Value.name(), self),
        }
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for PathSeed<'_, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a map or a sequence")
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<T, A::Error> {
        let (variant, content) = data.variant()?;
        let is_map = matches!(variant, VariantId::Ours(Marker::Shape(Shape::Map)));
        content.tuple_variant(0, Self { is_tag: !is_map, ..self })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<T, A::Error> {
        let mut value = None;
        for index in 0.. {
            if self.resolved[0] == ResolvedStep::Index(index) {
                value = items.next_element_seed(Self::new(&self.resolved[1..]))?;
            } else if items.next_element::<IgnoredAny>()?.is_none() {
                break;
            }
        }
        Self::found(value)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<T, A::Error> {
        let mut value = None;
        while let Some(key) = entries.next_key::<Value>()? {
            if self.is_tag || self.resolved[0] == ResolvedStep::Key(key) {
                value = Some(
                    entries
                        .next_value_seed(Self::new(&self.resolved[usize::from(!self.is_tag)..]))?,
                );
            } else {
                entries.next_value::<IgnoredAny>()?;
            }
        }
        Self::found(value)
    }
}
