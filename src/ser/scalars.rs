//! Writing scalars and tags.
//!
//! A [`ScalarHint`] can change the kind of a scalar, for example from a string to a keyword. This
//! module applies the hint, and checks that the result is valid edn.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::string::String;

use super::emitter::Emitter;
use super::sink::{Scalar, ScalarHint};
use super::writer::Writer;
use crate::error::{Error, Result, quote};
use crate::text::kind::{Atom, json_number};
use crate::text::name::{Rules, is_simple};
use crate::text::number::{Num, normal_decimal};

impl<W: Writer> Emitter<W> {
    /// Writes a scalar as it is, ignoring the current hint.
    pub(super) fn plain_scalar(&mut self, scalar: Scalar<'_>) -> Result<()> {
        match scalar {
            Scalar::Null => return self.writer.null(),
            Scalar::Bool(value) => self.writer.bool(value),
            Scalar::Number(Num::U64(value)) => self.integer(value),
            Scalar::Number(Num::I64(value)) => self.integer(value),
            Scalar::Number(Num::U128(value)) => self.integer(value),
            Scalar::Number(Num::I128(value)) => self.integer(value),
            Scalar::Number(Num::F64(value)) => return self.writer.float(value),
            Scalar::F32(value) => return self.writer.float(value),
            Scalar::Atom(Atom::String, text) => return self.writer.str(text),
            Scalar::Atom(Atom::BigInt, digits) => self.writer.integer(digits, true),
            Scalar::Atom(atom, text) => return self.atom(atom, text),
            Scalar::Name(name) => return self.plain_name(name),
        }
        Ok(())
    }

    #[inline]
    pub(super) fn integer<I: itoa::Integer + TryInto<i64>>(&mut self, value: I) {
        self.writer.integer(itoa::Buffer::new().format(value), value.try_into().is_err());
    }

    /// Writes a unit variant's name: as a keyword if the format and the name allow it.
    #[inline]
    pub(super) fn plain_name(&mut self, name: &str) -> Result<()> {
        if W::HAS_EDN_KINDS && is_keyword(name) {
            self.writer.atom(Atom::Keyword, name)
        } else {
            self.writer.name(name)
        }
    }

    pub(super) fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        // Keywords and symbols were validated when they were created, but not by the strict rules.
        let strict = self.writer.out().options.strict;
        if W::HAS_EDN_KINDS
            && (strict || atom.tag().is_some())
            && !Rules::reading(strict).atom(atom, text)
        {
            return Err(invalid_edn(atom.noun(), text, strict));
        }
        self.writer.atom(atom, text)
    }

    /// Writes a tag, and increases the depth for its element.
    pub(super) fn tag(&mut self, tag: &str) -> Result<()> {
        // Discard the annotator's lines: no comment may come between a key and its value's tag.
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| drop(annotator.key(tag, 0)));
        let strict = self.writer.out().options.strict;
        if !Rules::reading(strict).tag(tag) {
            return Err(invalid_edn("tag", tag, strict));
        }
        self.descend()?;
        self.writer.tag(tag);
        Ok(())
    }

    /// Converts `scalar` according to the current hint, and calls `write` with the result.
    pub(super) fn with_hint_applied(
        &mut self,
        scalar: Scalar<'_>,
        write: impl FnOnce(&mut Self, Scalar<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut spelling = String::new();
        let converted = apply(self.hints.scalar, scalar, &mut spelling)?;
        write(self, converted)
    }

    /// Returns an error if the current hint requires an atom. `what` describes the value that was
    /// found instead.
    pub(super) fn reject_if_atom_expected(&self, what: &str) -> Result<()> {
        match self.hints.scalar {
            ScalarHint::Known(atom) | ScalarHint::Requested(atom) => Err(atom_mismatch(what, atom)),
            _ => Ok(()),
        }
    }
}

/// Converts `scalar` according to `hint`. If that produces new text, it is stored in `spelling`.
fn apply<'a>(hint: ScalarHint, scalar: Scalar<'a>, spelling: &'a mut String) -> Result<Scalar<'a>> {
    let text = match scalar {
        Scalar::Atom(Atom::String | Atom::Char, text) | Scalar::Name(text) => Some(text),
        _ => None,
    };
    Ok(match (hint, text, scalar) {
        (ScalarHint::Known(atom), Some(text), _) => Scalar::Atom(atom, text),
        (ScalarHint::Keywords, Some(text), _) if is_keyword(text) => {
            Scalar::Atom(Atom::Keyword, text)
        }
        (ScalarHint::JsonNumber, Some(digits), _) => match json_number(digits) {
            Some(number) => number.map_or_else(|atom| Scalar::Atom(atom, digits), Scalar::Number),
            None => return Err(Error::unsupported(format!("`{}` is no number", quote(digits)))),
        },
        (ScalarHint::Plain | ScalarHint::Keywords | ScalarHint::JsonNumber, ..)
        | (_, _, Scalar::Null) => scalar,
        (ScalarHint::Requested(Atom::Decimal), ..) => {
            let given = scalar.spelling().unwrap_or_default();
            *spelling =
                normal_decimal(&given).ok_or_else(|| invalid_edn("decimal", &given, false))?;
            Scalar::Atom(Atom::Decimal, spelling)
        }
        (ScalarHint::Requested(atom), Some(text), _) if Rules::Clojure.atom(atom, text) => {
            Scalar::Atom(atom, text)
        }
        (ScalarHint::Requested(atom), Some(text), _) => {
            return Err(invalid_edn(atom.noun(), text, false));
        }
        (ScalarHint::Known(atom) | ScalarHint::Requested(atom), None, _) => {
            let found = scalar.spelling().unwrap_or_default();
            return Err(atom_mismatch(&format!("`{}`", quote(&found)), atom));
        }
    })
}

/// Returns `true` if `:name` is a valid keyword both in the edn specification and in Clojure.
#[inline]
pub(super) fn is_keyword(name: &str) -> bool {
    is_simple(name) || Rules::Both.keyword(name)
}

#[cold]
fn invalid_edn(noun: &str, text: &str, strict: bool) -> Error {
    let by = if strict { "strict edn" } else { "edn" };
    Error::unsupported(format!("`{}` is not a valid {noun} in {by}", quote(text)))
}

#[cold]
fn atom_mismatch(what: &str, atom: Atom) -> Error {
    let takes = if atom.is_number() { "a number" } else { "a string" };
    Error::unsupported(format!("only {takes} can be written as an edn {}, not {what}", atom.noun()))
}
