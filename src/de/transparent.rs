//! A visitor that asks for a private newtype name, and then deserializes the content as if the
//! newtype were not there.

use core::fmt;
use core::marker::PhantomData;

use serde_core::de::value::{
    BorrowedBytesDeserializer, BorrowedStrDeserializer, MapAccessDeserializer,
    SeqAccessDeserializer,
};
use serde_core::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error, IntoDeserializer, MapAccess,
    SeqAccess, Unexpected, VariantAccess, Visitor,
};

use super::VariantId;
use super::span_channel::SpanReceiver;
use crate::text::kind::Marker;

/// Deserializes a `T` inside the newtype of `marker`. Also returns the numbers from the [span
/// channel](super::span_channel), which are zero if none were sent.
///
/// `W` sets the alignment of the visitor, and is [`WantsKinds`](super::WantsKinds) or `()`.
#[inline]
pub(crate) fn read_under<'de, T: Deserialize<'de>, W: Default, D: Deserializer<'de>>(
    marker: Marker,
    deserializer: D,
) -> Result<(T, [usize; 4]), D::Error> {
    deserializer.deserialize_newtype_struct(
        marker.name(),
        Transparent(SpanReceiver::default(), W::default(), PhantomData),
    )
}

struct Transparent<T, W>(SpanReceiver, W, PhantomData<T>);

/// Defines the methods for deserializers that answer a request for a newtype with the bare value.
macro_rules! visit_bare {
    ($($method:ident($value:ident: $type:ty) => $deserializer:expr;)*) => {$(
        fn $method<E: Error>(self, $value: $type) -> Result<Self::Value, E> { self.visit_newtype_struct($deserializer) }
    )*};
}

impl<'de, T: Deserialize<'de>, W> Visitor<'de> for Transparent<T, W> {
    type Value = (T, [usize; 4]);

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.receive(f);
        f.write_str("any value")
    }

    fn visit_newtype_struct<D: Deserializer<'de>>(
        self,
        content: D,
    ) -> Result<Self::Value, D::Error> {
        T::deserialize(content).map(|value| (value, self.0.numbers()))
    }

    /// Handles a value that contains a partial instant, for which this crate's deserializer offers
    /// [several attempts](super::forced_kind).
    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<Self::Value, A::Error> {
        match data.variant()? {
            (VariantId::Ours(Marker::Forced(_)), attempts) => {
                Ok((attempts.struct_variant(&[], FirstSuccess(PhantomData))?, [0; 4]))
            }
            _ => Err(Error::invalid_type(Unexpected::Enum, &self)),
        }
    }

    visit_bare! {
        visit_bool(value: bool) => value.into_deserializer();
        visit_i64(value: i64) => value.into_deserializer();
        visit_i128(value: i128) => value.into_deserializer();
        visit_u64(value: u64) => value.into_deserializer();
        visit_u128(value: u128) => value.into_deserializer();
        visit_f64(value: f64) => value.into_deserializer();
        visit_str(value: &str) => value.into_deserializer();
        visit_bytes(value: &[u8]) => value.into_deserializer();
        visit_borrowed_str(value: &'de str) => BorrowedStrDeserializer::new(value);
        visit_borrowed_bytes(value: &'de [u8]) => BorrowedBytesDeserializer::new(value);
    }

    fn visit_unit<E: Error>(self) -> Result<Self::Value, E> {
        self.visit_newtype_struct(().into_deserializer())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<Self::Value, A::Error> {
        self.visit_newtype_struct(SeqAccessDeserializer::new(items))
    }

    fn visit_map<A: MapAccess<'de>>(self, entries: A) -> Result<Self::Value, A::Error> {
        self.visit_newtype_struct(MapAccessDeserializer::new(entries))
    }
}

/// As a visitor, returns the first attempt that succeeds, or else the error of the third. As a
/// seed, makes one attempt and discards its error.
struct FirstSuccess<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for FirstSuccess<T> {
    type Value = Option<T>;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<Option<T>, D::Error> {
        Ok(T::deserialize(deserializer).ok())
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for FirstSuccess<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("tries at a value")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut attempts: A) -> Result<T, A::Error> {
        for _ in 0..2 {
            if let Some(Some(value)) = attempts.next_key_seed(Self(PhantomData))? {
                return Ok(value);
            }
        }
        attempts.next_key()?.ok_or_else(|| Error::invalid_length(2, &self))
    }
}
