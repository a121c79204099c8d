//! Checking all of a document, repeated keys too, and keeping none of it.

use alloc::vec::Vec;
use core::fmt;

use serde_core::de::{
    DeserializeSeed, Deserializer, EnumAccess, IgnoredAny, MapAccess, SeqAccess, VariantAccess,
    Visitor,
};

use crate::de::{Examiner, Grammar, WantsKinds};

use crate::error::place::Position;
use crate::error::{Error, Result};
use crate::format::{AnyReader, Format};
use crate::options::{ReadOptions, Reading};
use crate::text::kind::Marker;

/// Checks a document. A format whose syntax allows more than data is judged by that alone.
pub(crate) fn check(format: Format, bytes: &[u8], options: &ReadOptions) -> Result<()> {
    match format.facts().check_syntax {
        Some(check_syntax) => check_syntax(bytes, options),
        None => super::read(format, bytes, options, Checked::default()),
    }
}

/// Moves an error of [`check`] to its cause, if the options allow the search.
pub(crate) fn diagnose(format: Format, error: Error, bytes: &[u8], options: &ReadOptions) -> Error {
    let error = format.dialect().diagnose(error, bytes, options).moved(&|span| span);
    options.present(error.resolve(bytes))
}

/// Returns `true` if a format that needs a value finds only whitespace and comments.
pub(crate) fn is_vacant(format: Format, bytes: &[u8], options: &ReadOptions) -> bool {
    format.input(bytes).is_ok_and(|input| {
        let mut reader = AnyReader::new(format, input, &options.without_handlers());
        reader.begin().is_ok() && reader.cursor().pos == bytes.len()
    })
}

/// Reads a value as `Value` would, so that keys of different kinds differ.
#[derive(Clone, Copy, Default)]
pub(crate) struct Checked(WantsKinds);

impl<'de> DeserializeSeed<'de> for Checked {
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

impl<'de> Visitor<'de> for Checked {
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

impl ReadOptions {
    /// Checks the bytes of a file, repeated keys too, and keeps none of it. It gives up to twenty errors,
    /// in the order of the text, and so nothing for a file that is well formed, which may have
    /// [warnings](Self::on_warning). It goes on after an error where it can tell how to mend that, and so
    /// gives none that is a mere consequence. Jevko need not be data.
    ///
    /// ```
    /// # use notations::{Format, ReadOptions};
    /// assert!(ReadOptions::new().check(Format::Edn, "{:a 1}").is_empty());
    /// let errors = ReadOptions::new().check(Format::Edn, "{:a 1x\n :b 2\n :b 3}");
    /// assert!(errors.iter().map(|error| error.line()).eq([Some(1), Some(3)]));
    /// ```
    #[must_use]
    pub fn check(&self, format: Format, bytes: impl AsRef<[u8]>) -> Vec<Error> {
        let errors = match self.decode(bytes.as_ref()) {
            Ok((_, text)) => self.errors_of(format, &text),
            Err(error) => vec![error],
        };
        errors.into_iter().map(|error| self.present(error)).collect()
    }

    #[inline]
    fn errors_of(&self, format: Format, text: &[u8]) -> Vec<Error> {
        // Only the text as it is gives warnings, and none of its repairs.
        let (mut first, later) = (self.clone().discarding_values(), self.undiagnosed());
        first.defers_diagnosis = true;
        let check = |repaired: &[u8]| {
            check(format, repaired, if core::ptr::eq(repaired, text) { &first } else { &later })
        };
        let errors = match self.diagnoses {
            true => crate::diagnose::errors(format.dialect(), text, &later, &check),
            false => Vec::from_iter(check(text).err()),
        };
        if errors.is_empty() && format.facts().check_syntax.is_some() {
            review(format, text, self);
        }
        errors
    }
}

/// Gives the warnings of a text that is well formed, and is not being read into a type.
pub(crate) fn review(format: Format, text: &[u8], options: &ReadOptions) {
    Reading { format: format.name(), text, origin: Position::START, notes: &[], options }.review();
}
