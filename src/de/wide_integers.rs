//! Integers wider than 64 bits, for visitors that reject them, such as serde's buffer under
//! `flatten`.
//!
//! There is no way to ask a visitor whether it accepts a `u128`, so its rejection fails the pass.
//! The next pass gives visitors of that type a substitute, which is never a rounded number. For
//! `18446744073709551616`, which is 2^64:
//!
//! 1. The first pass calls `visit_u128`, and records the type of the visitor that rejects it.
//! 2. The second passes the digits wrapped in a private newtype. `Value` can read those and an
//!    unknown field can ignore them, but any other type fails.
//! 3. The third passes a float, because a float holds this number exactly.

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
    /// The type names of the visitors that have rejected a wide integer.
    rejecting_visitors: Vec<&'static str>,
    /// How many of them were found before the current pass. Only those get a substitute.
    known: usize,
    /// Whether they get a float when it is exact. Until then they get only wrapped digits.
    takes_floats: bool,
    /// Whether one of them accepted the wrapped digits, as a buffer does.
    is_buffered: bool,
    /// The error of the first pass, which has the span of the integer.
    first_error: Option<Error>,
}

impl WideIntegers {
    /// Returns `true` if another pass should follow `error`. Otherwise, if a substitute caused
    /// `error`, changes it to name the integer as the cause.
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
        // An untagged enum reports only that no variant matched, as a custom error.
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
        // The hint helps only if the type could take the integer some other way: as a float outside
        // the buffer, or as a string in quotes.
        let would_fit = !is_substitute
            || ["f32", "f64", "a string"]
                .iter()
                .any(|requested| error.message().ends_with(requested));
        let cause = if is_substitute { first_error } else { &*error }.duplicate();
        *error =
            if self.is_buffered && would_fit { cause.with_hint(NO_WIDE_INTEGERS) } else { cause };
        false
    }

    /// Returns the substitute for `number`, a float or else its digits, if `visitor` rejected a
    /// wide integer in an earlier pass.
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

    /// Passes a number to the visitor of `deserialize_any`.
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
