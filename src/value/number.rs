//! `Number`, which holds every kind of number that the formats have.

use alloc::boxed::Box;
use alloc::string::ToString;
use core::fmt;
use core::hash::{Hash, Hasher};

use serde_core::{Serialize, Serializer};

use super::Value;
use crate::text::kind::{Atom, Marker};
use crate::text::number::{Num, approximate, float_identity, parse_float};

/// An integer of any size, a float, or one of edn's exact decimals and ratios.
///
/// Numbers of different kinds are not equal: `1`, `1N`, `1.0` and `1M` are four numbers. As in
/// edn's sets, `0.0` equals `-0.0`, and NaN equals itself. `Display` prints edn.
///
/// ```
/// let price: notations::Value = notations::edn::from_str("19.90M")?;
/// let price = price.as_number().unwrap();
/// assert_eq!((price.to_string().as_str(), price.to_f64()), ("19.90M", 19.9));
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone)]
pub struct Number(pub(super) Repr);

#[derive(Clone)]
pub(super) enum Repr {
    Integer(i64),
    Float(f64),
    /// A finite float, stored as the digits of its literal, so that a decimal type can be
    /// deserialized from it exactly. Everything else treats it as a float.
    Literal(Box<str>),
    /// An integer that is marked `N` or wider than `i64`, a decimal or a ratio.
    Exact(Atom, Box<str>),
}

impl Number {
    /// Returns the kind of a big integer, a decimal or a ratio.
    pub(crate) fn exact_kind(&self) -> Option<Atom> {
        if let Repr::Exact(atom, _) = self.0 { Some(atom) } else { None }
    }

    /// Returns the decimal digits, if the number is stored as those.
    #[cfg(any(feature = "aero", feature = "figment-0_10", feature = "config-0_15"))]
    pub(crate) fn digits(&self) -> Option<&str> {
        match &self.0 {
            Repr::Literal(digits) | Repr::Exact(Atom::BigInt | Atom::Decimal, digits) => {
                Some(digits)
            }
            _ => None,
        }
    }

    /// Creates a number from a finite float. Returns `None` for NaN and the infinities.
    ///
    /// Use `Number::from` to accept those too.
    #[inline]
    pub fn from_f64(value: f64) -> Option<Self> {
        value.is_finite().then(|| value.into())
    }

    /// Returns `true` if the number is an integer of any size.
    pub fn is_integer(&self) -> bool {
        matches!(self.0, Repr::Integer(_) | Repr::Exact(Atom::BigInt, _))
    }

    /// Returns `true` if the number is a float, and not an integer, a decimal or a ratio.
    pub fn is_float(&self) -> bool {
        matches!(self.0, Repr::Float(_) | Repr::Literal(_))
    }

    /// Returns `true` if the number is an integer that fits in an `i64`.
    #[inline]
    pub fn is_i64(&self) -> bool {
        self.as_i64().is_some()
    }

    /// Returns `true` if the number is an integer that fits in a `u64`.
    #[inline]
    pub fn is_u64(&self) -> bool {
        self.as_u64().is_some()
    }

    /// The same as [`is_float`](Self::is_float), under serde_json's name.
    #[inline]
    pub fn is_f64(&self) -> bool {
        self.is_float()
    }

    /// Returns the number as an `i64` if it is an integer that fits.
    pub fn as_i64(&self) -> Option<i64> {
        self.integer()
    }

    /// Returns the number as a `u64` if it is an integer that fits.
    pub fn as_u64(&self) -> Option<u64> {
        self.integer()
    }

    /// Returns the number as an `i128` if it is an integer that fits.
    pub fn as_i128(&self) -> Option<i128> {
        self.integer()
    }

    /// Returns the number as a `u128` if it is an integer that fits.
    pub fn as_u128(&self) -> Option<u128> {
        self.integer()
    }

    /// Returns [`to_f64`](Self::to_f64) with serde_json's signature. The result is never `None`.
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        Some(self.to_f64())
    }

    /// Returns the nearest `f64`, which is infinite if the number is out of range.
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Repr::Integer(value) => *value as f64,
            Repr::Float(value) => *value,
            Repr::Literal(text) | Repr::Exact(_, text) => {
                approximate(text, false).unwrap_or(f64::NAN)
            }
        }
    }

    fn integer<T: TryFrom<i64> + core::str::FromStr>(&self) -> Option<T> {
        match &self.0 {
            Repr::Integer(value) => (*value).try_into().ok(),
            Repr::Exact(Atom::BigInt, digits) => digits.parse().ok(),
            _ => None,
        }
    }
}

macro_rules! from_integers {
    ($($type:ty)*) => {$(
        impl From<$type> for Number {
            #[inline]
            fn from(value: $type) -> Self {
                #[allow(clippy::unnecessary_fallible_conversions, reason = "it is for some of the types")]
                Self(match i64::try_from(value) {
                    Ok(value) => Repr::Integer(value),
                    Err(_) => Repr::Exact(Atom::BigInt, value.to_string().into()),
                })
            }
        }
    )*};
}

from_integers!(i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize);

impl From<f64> for Number {
    #[inline]
    fn from(value: f64) -> Self {
        Self(Repr::Float(value))
    }
}

/// Converts to the `f64` with the same shortest digits, so that `0.3f32` is still written as `0.3`.
impl From<f32> for Number {
    fn from(value: f32) -> Self {
        let same_digits = parse_float(ryu::Buffer::new().format(value), false);
        same_digits.filter(|&wide| wide as f32 == value).unwrap_or(value.into()).into()
    }
}

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        match (&self.0, &other.0) {
            (Repr::Integer(a), Repr::Integer(b)) => a == b,
            _ if self.is_float() && other.is_float() => {
                float_identity(self.to_f64()) == float_identity(other.to_f64())
            }
            (Repr::Exact(kind, a), Repr::Exact(other, b)) => {
                kind == other && kind.identity(a) == kind.identity(b)
            }
            _ => false,
        }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.0 {
            Repr::Integer(value) => value.hash(state),
            Repr::Float(_) | Repr::Literal(_) => float_identity(self.to_f64()).hash(state),
            Repr::Exact(atom, text) => atom.identity(text).hash(state),
        }
    }
}

impl fmt::Display for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Value::Number(self.clone()).fmt(f)
    }
}

impl fmt::Debug for Number {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self}")
    }
}

impl Serialize for Number {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match &self.0 {
            Repr::Integer(value) => serializer.serialize_i64(*value),
            Repr::Float(value) => serializer.serialize_f64(*value),
            Repr::Literal(_) => serializer.serialize_f64(self.to_f64()),
            Repr::Exact(atom, text) => serializer
                .serialize_newtype_struct(Marker::Atom(*atom).name(), &Approximation(*atom, text)),
        }
    }
}

/// Serializes an exact number for formats that do not have its kind: as the nearest number in
/// serde's data model, or as a string of its digits if there is none or the format is not
/// human-readable.
struct Approximation<'a>(Atom, &'a str);

impl Serialize for Approximation<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let nearest = match self.0 {
            Atom::BigInt => Num::parse_integer(self.1),
            _ => approximate(self.1, false).filter(|value| value.is_finite()).map(Num::F64),
        };
        match nearest.filter(|_| serializer.is_human_readable()) {
            Some(Num::U64(value)) => serializer.serialize_u64(value),
            Some(Num::I64(value)) => serializer.serialize_i64(value),
            Some(Num::U128(value)) => serializer.serialize_u128(value),
            Some(Num::I128(value)) => serializer.serialize_i128(value),
            Some(Num::F64(value)) => serializer.serialize_f64(value),
            None => serializer.serialize_str(self.1),
        }
    }
}
