//! Conversions from Rust's standard types to `Value`, and comparisons with them.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::number::Repr;
use super::{Inst, Keyword, Symbol, Uuid};
use super::{Map, Number, Set, Tagged, Value};
use crate::text::kind::Atom;

impl Value {
    /// Creates a value from an atom's kind and text. The text is not validated.
    #[inline(always)]
    pub(crate) fn of_atom(atom: Atom, text: &str) -> Self {
        match atom {
            Atom::String => Self::String(text.into()),
            Atom::Char => Self::Char(text.chars().next().unwrap_or_default()),
            Atom::Keyword => Self::Keyword(Keyword(text.into())),
            Atom::Symbol => Self::Symbol(Symbol(text.into())),
            Atom::Inst => Self::Inst(Inst(text.into())),
            Atom::Uuid => Self::Uuid(Uuid(text.into())),
            Atom::BigInt | Atom::Decimal | Atom::Ratio => {
                Self::Number(Number(Repr::Exact(atom, text.into())))
            }
        }
    }
}

macro_rules! from {
    ($variant:ident: $($type:ty),*) => {$(
        impl From<$type> for Value {
            #[inline]
            fn from(value: $type) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

from!(Bool: bool);
from!(Char: char);
// There is no `From<&[T]>`. `&str` must stay the only reference that converts, or else
// `Value::from(text.as_ref())` could no longer infer its type.
from!(String: String, &str, Cow<'_, str>);
from!(Number: Number, i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize, f32, f64);
from!(Map: Map);
from!(Set: Set);

impl From<()> for Value {
    fn from((): ()) -> Self {
        Self::Null
    }
}

impl<T: Into<Self>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Self {
        option.map_or(Self::Null, Into::into)
    }
}

impl<T: Into<Self>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>, const N: usize> From<[T; N]> for Value {
    fn from(items: [T; N]) -> Self {
        items.into_iter().collect()
    }
}

impl<T: Into<Self>> From<Tagged<T>> for Value {
    fn from(tagged: Tagged<T>) -> Self {
        Self::Tagged(Box::new(Tagged::new(tagged.tag, tagged.value.into())))
    }
}

/// Collects items into a vector.
impl<T: Into<Self>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        Self::Vector(items.into_iter().map(Into::into).collect())
    }
}

/// Collects key-value pairs into a map. The last value of a repeated key wins.
impl<K: Into<Self>, V: Into<Self>> FromIterator<(K, V)> for Value {
    fn from_iter<I: IntoIterator<Item = (K, V)>>(entries: I) -> Self {
        Self::Map(entries.into_iter().collect())
    }
}

/// Implements `==` between `Value` and each type, in both directions.
macro_rules! compare {
    ($($type:ty),* => |$value:ident, $other:ident| $equal:expr) => {$(
        impl PartialEq<$type> for Value {
            fn eq(&self, $other: &$type) -> bool {
                let $value = self;
                $equal
            }
        }

        impl PartialEq<Value> for $type {
            fn eq(&self, value: &Value) -> bool {
                value == self
            }
        }
    )*};
}

/// Like `compare!`, and also for a reference on the left, as in `value.get(0).unwrap() == 80`.
macro_rules! compare_primitives {
    (@references $type:ty: $($reference:ty),*) => {$(
        impl PartialEq<$type> for $reference {
            #[inline]
            fn eq(&self, other: &$type) -> bool {
                **self == *other
            }
        }
    )*};
    ($($type:ty)*) => {
        compare!($($type),* => |value, other| Value::eq(value, &Value::from(*other)));
        $(compare_primitives!(@references $type: &Value, &mut Value);)*
    };
}

compare_primitives!(bool char i8 i16 i32 i64 i128 isize u8 u16 u32 u64 u128 usize f32 f64);
compare!(str, &str, String => |value, other| matches!(value, Value::String(text) if text[..] == other[..]));
