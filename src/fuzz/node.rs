//! A document, in the terms of serde's data model.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

use serde_core::ser::{Serialize, SerializeMap, Serializer};

pub(super) type Name = &'static str;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Node {
    Unit,
    None,
    Some(Box<Node>),
    Bool(bool),
    Integer(i128),
    /// The one integer past those that is worth trying.
    U128Max,
    Float(f64),
    F32(f32),
    Char(char),
    Text(Cow<'static, str>),
    Bytes(Cow<'static, [u8]>),
    /// A field, or a unit variant.
    Name(Name),
    Variant(Name, Box<Node>),
    Seq(Vec<Node>),
    Map(Vec<(Node, Node)>),
    /// In a trial, the value on trial.
    Watched(Box<Node>),
}

impl Node {
    pub(super) const fn text(text: &'static str) -> Self {
        Self::Text(Cow::Borrowed(text))
    }

    /// How many values it holds, with itself. An empty sequence weighs more, since untyped Jevko has none.
    pub(super) fn size(&self) -> usize {
        1 + match self {
            Self::Some(inner) | Self::Variant(_, inner) | Self::Watched(inner) => inner.size(),
            Self::Seq(items) if items.is_empty() => 2,
            Self::Seq(items) => items.iter().map(Self::size).sum(),
            Self::Map(entries) => entries.iter().map(|(_, value)| value.size()).sum(),
            _ => 0,
        }
    }
}

impl Serialize for Node {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unit => serializer.serialize_unit(),
            Self::None => serializer.serialize_none(),
            Self::Some(inner) => serializer.serialize_some(inner),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Integer(value) => serializer.serialize_i128(*value),
            Self::U128Max => serializer.serialize_u128(u128::MAX),
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::F32(value) => serializer.serialize_f32(*value),
            Self::Char(c) => serializer.serialize_char(*c),
            Self::Text(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Name(name) => serializer.serialize_unit_variant("", 0, name),
            Self::Variant(name, inner) => serializer.serialize_newtype_variant("", 0, name, inner),
            Self::Seq(items) => serializer.collect_seq(items),
            Self::Map(entries) => {
                let mut map = serializer.serialize_map(Some(entries.len()))?;
                entries.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
                map.end()
            }
            Self::Watched(inner) => inner.serialize(serializer),
        }
    }
}
