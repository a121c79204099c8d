//! A document, in the terms of serde's data model.

use std::borrow::Cow;
use std::boxed::Box;
use std::string::{String, ToString};
use std::vec::Vec;

use serde_core::ser::{Serialize, SerializeMap, Serializer};

use crate::formats::edn;
use crate::options::WriteOptions;
use crate::ser;
use crate::text::kind::{Atom, Marker};
use crate::text::name::Rules;
use crate::text::number::Num;

pub(super) type Str = Cow<'static, str>;
pub(super) type DataEntries = Vec<(Data, Data)>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Data {
    Unit,
    None,
    Some(Box<Data>),
    Bool(bool),
    Integer(i128),
    /// The one integer beyond those that is worth trying.
    U128Max,
    Float(f64),
    F32(f32),
    Char(char),
    Text(Str),
    Bytes(Cow<'static, [u8]>),
    /// A field or a unit variant, which edn writes as a keyword.
    Name(Str),
    Seq(Vec<Data>),
    Map(DataEntries),
    /// In an example, text that only edn has a kind for, or a tag as a map of one entry.
    Marked(Marker, Box<Data>),
    /// In a trial, the value on trial.
    Watched(Box<Data>),
    /// In an example that is being read: a number that identifies the value, and what it is to each type.
    Ambiguous(usize, Vec<Data>),
}

impl Data {
    pub(super) const fn text(text: &'static str) -> Self {
        Self::Text(Cow::Borrowed(text))
    }

    pub(super) const fn name(name: &'static str) -> Self {
        Self::Name(Cow::Borrowed(name))
    }

    pub(super) fn entry(key: Self, value: Self) -> Self {
        Self::Map(vec![(key, value)])
    }

    /// Returns one small value of each type.
    pub(super) fn simple_values() -> [Self; 6] {
        let (seq, map) = (Self::Seq(Vec::new()), Self::Map(Vec::new()));
        [Self::Unit, seq, map, Self::Bool(true), Self::Integer(1), Self::text("a")]
    }

    pub(super) fn as_str(&self) -> Option<&Str> {
        if let Self::Text(text) | Self::Name(text) = self { Some(text) } else { None }
    }

    /// Returns how many values it holds, itself included. An empty sequence counts more, since untyped
    /// Jevko cannot hold one.
    pub(super) fn size(&self) -> usize {
        1 + match self {
            Self::Some(inner) | Self::Marked(_, inner) | Self::Watched(inner) => inner.size(),
            Self::Seq(items) if items.is_empty() => 2,
            Self::Seq(items) => items.iter().map(Self::size).sum(),
            Self::Map(entries) => entries.iter().map(|(_, value)| value.size()).sum(),
            _ => 0,
        }
    }

    /// Returns `true` if the two would be the same key in some format.
    pub(super) fn is_same_key(&self, other: &Self) -> bool {
        self == other || self.key_text().is_some_and(|text| Some(text) == other.key_text())
    }

    pub(super) fn key_text(&self) -> Option<Cow<'_, str>> {
        match self {
            Self::Text(text) | Self::Name(text) => Some(Cow::Borrowed(text)),
            Self::Integer(value) => Some(value.to_string().into()),
            Self::Bool(value) => Some(value.to_string().into()),
            Self::Marked(_, inner) => inner.key_text(),
            _ => None,
        }
    }

    /// Returns the document as pretty edn, whichever formats are compiled in.
    pub(super) fn to_edn(&self) -> String {
        let out = ser::Output::new(&WriteOptions::new().pretty(true), true);
        let text = ser::write_boxed(ser::sink::<edn::FormatWriter>(out), self, false);
        // The writer rejects a repeated key, which a trial value may have.
        let join = |parts: &mut dyn Iterator<Item = &Self>| {
            Vec::from_iter(parts.map(Self::to_edn)).join(" ")
        };
        text.and_then(ser::into_text).unwrap_or_else(|_| match self {
            Self::Map(entries) => {
                format!("{{{}}}", join(&mut entries.iter().flat_map(|it| [&it.0, &it.1])))
            }
            Self::Seq(items) => format!("[{}]", join(&mut items.iter())),
            Self::Some(inner) | Self::Watched(inner) => inner.to_edn(),
            _ => format!("{self:?}"),
        })
    }
}

/// Returns `value` in 64 bits if it fits, since not every serializer or visitor takes 128.
pub(super) fn narrowest(value: i128) -> Num {
    Num::signed(value < 0, value.unsigned_abs()).unwrap_or(Num::I128(value))
}

impl Serialize for Data {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Unit => serializer.serialize_unit(),
            Self::None => serializer.serialize_none(),
            Self::Some(inner) => serializer.serialize_some(inner),
            Self::Bool(value) => serializer.serialize_bool(*value),
            Self::Integer(value) => match narrowest(*value) {
                Num::U64(value) => serializer.serialize_u64(value),
                Num::I64(value) => serializer.serialize_i64(value),
                _ => serializer.serialize_i128(*value),
            },
            Self::U128Max => serializer.serialize_u128(u128::MAX),
            Self::Float(value) => serializer.serialize_f64(*value),
            Self::F32(value) => serializer.serialize_f32(*value),
            Self::Char(c) => serializer.serialize_char(*c),
            Self::Name(name) if Rules::Both.atom(Atom::Keyword, name) => {
                serializer.serialize_newtype_struct(Marker::Atom(Atom::Keyword).name(), &**name)
            }
            Self::Text(text) | Self::Name(text) => serializer.serialize_str(text),
            Self::Bytes(bytes) => serializer.serialize_bytes(bytes),
            Self::Seq(items) => serializer.collect_seq(items),
            Self::Map(entries) => {
                let mut map = serializer.serialize_map(Some(entries.len()))?;
                entries.iter().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
                map.end()
            }
            Self::Marked(marker, inner) => {
                serializer.serialize_newtype_struct(marker.name(), inner)
            }
            Self::Watched(inner) => inner.serialize(serializer),
            Self::Ambiguous(_, readings) => readings[0].serialize(serializer),
        }
    }
}
