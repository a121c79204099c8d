//! Validating a whole document, including duplicate keys, without building a value.

use core::fmt;

use serde_core::de::{
    DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use crate::de::{Grammar, WantsKinds};
use crate::error::Result;
use crate::format::{AnyReader, Format};
use crate::options::ReadOptions;
use crate::text::kind::Marker;

/// Validates a document. If the format's syntax allows more than data, as Jevko's does, only the
/// syntax is checked.
pub(crate) fn check(format: Format, bytes: &[u8], options: &ReadOptions) -> Result<()> {
    match format.info().check_syntax {
        Some(check_syntax) => check_syntax(bytes, options),
        None => super::read(format, bytes, options, ValidateSeed::default()),
    }
}

/// Returns `true` if a format that needs a value finds only whitespace and comments.
pub(crate) fn has_no_value(format: Format, bytes: &[u8], options: &ReadOptions) -> bool {
    format.input(bytes).is_ok_and(|input| {
        let mut reader = AnyReader::new(format, input, &options.without_handlers());
        reader.begin().is_ok() && reader.cursor().pos == bytes.len()
    })
}

/// A seed that discards a value. Unlike `IgnoredAny`, it deserializes as `Value` does, so that
/// duplicate keys are found and keys of different kinds are distinct.
#[derive(Clone, Copy, Default)]
pub(crate) struct ValidateSeed(WantsKinds);

impl<'de> DeserializeSeed<'de> for ValidateSeed {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_newtype_struct(Marker::Value.name(), self)
    }
}

macro_rules! accept {
    ($($method:ident($($type:ty)?))*) => {$(
        fn $method<E>(self, $(_: $type)?) -> Result<(), E> {
            Ok(())
        }
    )*};
}

impl<'de> Visitor<'de> for ValidateSeed {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    accept! {
        visit_unit() visit_bool(bool) visit_u64(u64) visit_i64(i64) visit_u128(u128) visit_i128(i128)
        visit_f64(f64) visit_str(&str) visit_bytes(&[u8])
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<(), A::Error> {
        data.variant::<IgnoredAny>()?.1.tuple_variant(0, self)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        while items.next_element_seed(self)?.is_some() {}
        Ok(())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        while entries.next_entry_seed(self, self)?.is_some() {}
        Ok(())
    }
}
