//! The kinds of value that edn has and serde's data model lacks, and how they pass through serde.
//!
//! A kind is passed as the name of a newtype struct, such as `$notations::Keyword`. Other serde
//! formats ignore such names, so they see only the content.

use alloc::borrow::Cow;

use super::inst;
use super::number::{Num, decimal_identity, exact_float, normal_decimal, scan_json};

/// The kind of a scalar that is stored as text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Atom {
    String,
    Char,
    Keyword,
    Symbol,
    Inst,
    Uuid,
    /// The decimal digits of an integer that has the suffix `N`, or is too wide for any Rust type.
    BigInt,
    /// A number that has the suffix `M`. The text does not include the suffix.
    Decimal,
    /// `n/d`, in lowest terms.
    Ratio,
}

impl Atom {
    pub(crate) fn is_number(self) -> bool {
        matches!(self, Self::BigInt | Self::Decimal | Self::Ratio)
    }

    /// Returns `true` if a key of this kind is treated like a string key of the other formats.
    pub(crate) fn is_key_text(self) -> bool {
        matches!(self, Self::String | Self::Char | Self::Keyword | Self::Symbol)
    }

    /// Returns the name of this kind for error messages.
    pub(crate) fn noun(self) -> &'static str {
        match self {
            Self::String => "string",
            Self::Char => "character",
            Self::Keyword => "keyword",
            Self::Symbol => "symbol",
            Self::Inst => "instant",
            Self::Uuid => "UUID",
            Self::BigInt => "integer",
            Self::Decimal => "decimal",
            Self::Ratio => "ratio",
        }
    }

    /// Returns a string that is the same for two atoms of this kind if edn considers them equal.
    pub(crate) fn identity(self, text: &str) -> Cow<'_, str> {
        match self {
            Self::Uuid => text.to_ascii_lowercase().into(),
            Self::Decimal => decimal_identity(text).into(),
            Self::Inst => inst::identity(text, false).map_or(text.into(), Cow::Owned),
            _ => text.into(),
        }
    }

    /// Returns the built-in tag that this kind is written with, if any.
    pub(crate) fn tag(self) -> Option<&'static str> {
        match self {
            Self::Inst => Some("inst"),
            Self::Uuid => Some("uuid"),
            _ => None,
        }
    }
}

/// Parses a JSON number. Returns the integer or the float that holds it exactly, or else, as `Err`,
/// the kind of atom that does. Returns `None` if `digits` is not a valid number.
pub(crate) fn json_number(digits: &str) -> Option<Result<Num, Atom>> {
    let (_, is_integer) =
        scan_json(digits.as_bytes(), 0).filter(|(end, _)| *end == digits.len())?;
    if is_integer && digits != "-0" {
        return Some(Num::parse_integer(digits).ok_or(Atom::BigInt));
    }
    normal_decimal(digits).map(|_| exact_float(digits).map(Num::F64).ok_or(Atom::Decimal))
}

/// The kind of a collection.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    Vector,
    List,
    Set,
    Map,
}

/// The meaning of a private newtype name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Marker {
    Atom(Atom),
    /// One of edn's `with` modules forces this kind on all the text inside.
    Forced(Atom),
    /// The kind of a collection. For a map, it also means that the keys already have their kinds.
    Shape(Shape),
    /// A map of one entry, from a tag to its element.
    Tagged,
    /// Any value, along with its kind.
    Value,
    /// Any value, along with its span.
    Spanned,
    /// The digits of a float literal, which a `Value` keeps in case it is deserialized into a
    /// decimal type.
    Float,
}

const PREFIX: &str = "$notations::";

const MARKERS: [(Marker, &str); 22] = [
    (Marker::Value, "$notations::Value"),
    (Marker::Spanned, "$notations::Spanned"),
    (Marker::Tagged, "$notations::Tagged"),
    (Marker::Shape(Shape::Vector), "$notations::Vector"),
    (Marker::Shape(Shape::List), "$notations::List"),
    (Marker::Shape(Shape::Set), "$notations::Set"),
    (Marker::Shape(Shape::Map), "$notations::Map"),
    (Marker::Atom(Atom::String), "$notations::String"),
    (Marker::Atom(Atom::Char), "$notations::Char"),
    (Marker::Atom(Atom::Keyword), "$notations::Keyword"),
    (Marker::Atom(Atom::Symbol), "$notations::Symbol"),
    (Marker::Atom(Atom::Inst), "$notations::Inst"),
    (Marker::Atom(Atom::Uuid), "$notations::Uuid"),
    (Marker::Atom(Atom::BigInt), "$notations::BigInt"),
    (Marker::Atom(Atom::Decimal), "$notations::Decimal"),
    (Marker::Atom(Atom::Ratio), "$notations::Ratio"),
    (Marker::Forced(Atom::Keyword), "$notations::keyword"),
    (Marker::Forced(Atom::Symbol), "$notations::symbol"),
    (Marker::Forced(Atom::Inst), "$notations::inst"),
    (Marker::Forced(Atom::Uuid), "$notations::uuid"),
    (Marker::Forced(Atom::Decimal), "$notations::decimal"),
    (Marker::Float, "$notations::Float"),
];

/// The code of the first marker. It is far from any variant index that another format would use.
const FIRST_CODE: u64 = 0x6E6F_7461_7469_0000;

impl Marker {
    #[inline]
    pub(crate) fn from_name(name: &str) -> Option<Self> {
        if !name.starts_with(PREFIX) {
            return None;
        }
        MARKERS.iter().find(|(_, known)| *known == name).map(|(marker, _)| *marker)
    }

    #[inline]
    pub(crate) fn name(self) -> &'static str {
        MARKERS[self.index()].1
    }

    /// Returns the variant index with which a deserializer passes this marker to a visitor.
    #[inline]
    pub(crate) fn code(self) -> u64 {
        FIRST_CODE + self.index() as u64
    }

    #[inline]
    pub(crate) fn from_code(code: u64) -> Option<Self> {
        let index = usize::try_from(code.checked_sub(FIRST_CODE)?).ok()?;
        MARKERS.get(index).map(|(marker, _)| *marker)
    }

    #[inline]
    fn index(self) -> usize {
        match self {
            Self::Value => 0,
            Self::Spanned => 1,
            Self::Tagged => 2,
            Self::Float => 21,
            Self::Shape(shape) => 3 + shape as usize,
            Self::Atom(atom) => 7 + atom as usize,
            Self::Forced(Atom::Decimal) => 20,
            Self::Forced(atom) => 14 + atom as usize,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_marker_survives_as_a_name_and_as_a_code() {
        for (marker, _) in MARKERS {
            assert_eq!(Marker::from_name(marker.name()), Some(marker));
            assert_eq!(Marker::from_code(marker.code()), Some(marker));
        }
    }
}
