//! A serialized value, together with the Rust type (struct, map, tuple and so on) of each
//! collection in it.

use alloc::vec::Vec;

use serde_core::Serialize;

use super::path::items;
use crate::Value;
use crate::error::Result;
use crate::ser::CollectionOrigin;
use crate::value::{TypeInfo, to_value_with_info};

pub(super) struct Snapshot {
    pub(super) value: Value,
    pub(super) info: TypeInfo,
}

/// A borrowed part of a [`Snapshot`].
#[derive(Clone, Copy)]
pub(super) struct TypedValue<'a> {
    pub(super) value: &'a Value,
    pub(super) info: &'a TypeInfo,
}

impl Snapshot {
    pub(super) fn of<T: Serialize + ?Sized>(value: &T) -> Result<Self> {
        to_value_with_info(value).map(|(value, info)| Self { value, info })
    }

    pub(super) fn root(&self) -> TypedValue<'_> {
        TypedValue { value: &self.value, info: &self.info }
    }
}

impl<'a> TypedValue<'a> {
    /// Wraps a value whose Rust type is unknown.
    pub(super) fn unknown(value: &'a Value) -> Self {
        static UNKNOWN: TypeInfo =
            TypeInfo { origin: CollectionOrigin::Unknown, children: Vec::new() };
        Self { value, info: &UNKNOWN }
    }

    pub(super) fn origin(self) -> CollectionOrigin {
        self.info.origin
    }

    /// Returns `true` if its keys are field names or a variant name, as opposed to data.
    pub(super) fn has_fields(self) -> bool {
        matches!(
            self.origin(),
            CollectionOrigin::Struct | CollectionOrigin::Flattened | CollectionOrigin::Variant
        )
    }

    pub(super) fn child(self, index: usize, value: &'a Value) -> Self {
        self.info.children.get(index).map_or(Self::unknown(value), |info| Self { value, info })
    }

    /// Returns the element of a tagged value, which shares the tag's `info`.
    pub(super) fn element(self) -> Option<(&'a str, Self)> {
        let Value::Tagged(tagged) = self.value else { return None };
        Some((&tagged.tag, Self { value: &tagged.value, ..self }))
    }

    pub(super) fn untagged(self) -> Self {
        self.element().map_or(self, |(_, element)| element.untagged())
    }

    pub(super) fn items(self) -> Option<Vec<Self>> {
        let items = items(self.value)?.into_iter().enumerate();
        Some(items.map(|(index, item)| self.child(index, item)).collect())
    }

    /// Returns the entries of a map. The iterator is empty for any other value.
    pub(super) fn entries(self) -> impl Iterator<Item = (&'a Value, Self)> {
        let entries = self.value.as_map().into_iter().flatten().enumerate();
        entries.map(move |(index, (key, value))| (key, self.child(index, value)))
    }

    pub(super) fn get(self, key: &Value) -> Option<Self> {
        let (index, value) = self.value.as_map()?.get_with_index(key)?;
        Some(self.child(index, value))
    }
}
