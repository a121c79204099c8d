//! Integers past 64 bits, for a visitor that takes none, as serde's buffer under `flatten` does not.
//!
//! A visitor cannot be asked first, so its refusal fails the pass. The next pass gives its type
//! something that it can hold, and that is never a rounded number.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;

use serde_core::de::Visitor;
use serde_core::de::value::MapDeserializer;

use super::scalar::visit_number;

use crate::error::{BufferedErrorHint, Error, ErrorKind, NO_WIDE_INTEGERS, Result};
use crate::text::kind::{Atom, Marker};
use crate::text::number::Num;

#[derive(Default)]
pub(crate) struct WideIntegers {
    /// The types of the visitors that have refused one, and how many of them an earlier pass knew.
    rejecting_visitors: Vec<&'static str>,
    known: usize,
    /// Whether they are given a float where that is exact. At first they get only sealed digits,
    /// which can be ignored or read by `Value`, and are an error to any other type.
    takes_floats: bool,
    /// Whether one of them accepted the sealed digits, as a buffer does.
    is_buffered: bool,
    /// The error of the first pass, which has the integer's place.
    first_error: Option<Error>,
}

impl WideIntegers {
    /// Whether to make another pass after `error`. If not, that is made to name its cause.
    #[cold]
    pub(crate) fn retries(&mut self, error: &mut Error) -> bool {
        if core::mem::replace(&mut self.known, self.rejecting_visitors.len())
            < self.rejecting_visitors.len()
        {
            self.first_error.get_or_insert_with(|| error.duplicate());
            return true;
        }
        let is_substitute = match error.buffered_hint() {
            Some(BufferedErrorHint::Number(Num::F64(float))) => {
                self.takes_floats && float.abs() >= i64::MAX as f64
            }
            buffered_hint => matches!(buffered_hint, Some(BufferedErrorHint::Newtype)),
        };
        // An untagged enum says only that no variant fits.
        let Some(first_error) = self
            .first_error
            .as_ref()
            .filter(|_| is_substitute || error.kind() == ErrorKind::Custom)
        else {
            return false;
        };
        if !core::mem::replace(&mut self.takes_floats, true) {
            return true;
        }
        // Outside the buffer the integer would suit a float, and in quotes a string, but no other type.
        let would_fit = !is_substitute
            || ["f32", "f64", "a string"].iter().any(|want| error.message().ends_with(want));
        let cause = if is_substitute { first_error } else { &*error }.duplicate();
        *error =
            if self.is_buffered && would_fit { cause.with_hint(NO_WIDE_INTEGERS) } else { cause };
        false
    }

    /// What stands in for `number`, if `visitor` has refused its like.
    #[cold]
    fn substitute(&self, number: Num, visitor: &str) -> Option<Result<f64, String>> {
        let (float, digits) = (number.to_float(false), number.to_string());
        let is_exact = self.takes_floats && format!("{float:.0}") == digits;
        self.rejecting_visitors[..self.known].contains(&visitor).then_some(if is_exact {
            Ok(float)
        } else {
            Err(digits)
        })
    }

    #[cold]
    fn record_rejection(&mut self, error: Error, number: Num, visitor: &'static str) -> Error {
        if !self.rejecting_visitors.contains(&visitor) {
            self.rejecting_visitors.push(visitor);
        }
        if error.kind() != ErrorKind::InvalidType {
            return error;
        }
        let message =
            format!("the integer `{number}` is wider than the 64 bits that can be read here");
        error.with_message_of(Error::new(ErrorKind::InvalidType, message))
    }

    /// Gives a number to a visitor that asked for no type.
    #[inline]
    pub(super) fn visit<'de, V: Visitor<'de>>(
        &mut self,
        number: Num,
        visitor: V,
    ) -> Result<V::Value> {
        if !matches!(number, Num::U128(_) | Num::I128(_)) {
            return visit_number(number, visitor);
        }
        match self.substitute(number, type_name::<V>()) {
            Some(Ok(float)) => visitor.visit_f64(float),
            Some(Err(digits)) => {
                let wrapped = [(Marker::Atom(Atom::BigInt).name(), digits)];
                let value = visitor.visit_newtype_struct(MapDeserializer::new(wrapped.into_iter()));
                self.is_buffered |= value.is_ok();
                value
            }
            None => visit_number(number, visitor)
                .map_err(|error| self.record_rejection(error, number, type_name::<V>())),
        }
    }
}
