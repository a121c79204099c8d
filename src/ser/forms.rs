//! Scalars and tags, and the kinds that private names and options give to them.

#![allow(private_bounds, reason = "users never hold an emitter")]

use alloc::string::String;

use super::emitter::Emitter;
use super::sink::{Form, Scalar};
use super::writer::Writer;
use crate::error::{Error, Result, quote};
use crate::text::kind::{Atom, json_number};
use crate::text::name::{Rules, is_simple};
use crate::text::number::{Num, normal_decimal};

impl<W: Writer> Emitter<W> {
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

    #[inline]
    pub(super) fn plain_name(&mut self, name: &str) -> Result<()> {
        if W::HAS_EDN_KINDS && is_keyword(name) {
            self.writer.atom(Atom::Keyword, name)
        } else {
            self.writer.name(name)
        }
    }

    pub(super) fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        // Keywords and symbols were checked when they were made, but not against the spec alone.
        let strict = self.writer.out().options.strict;
        if W::HAS_EDN_KINDS && (strict || atom.tag().is_some()) && !Rules::reading(strict).atom(atom, text)
        {
            return Err(not_edn(atom.noun(), text, strict));
        }
        self.writer.atom(atom, text)
    }

    /// Writes a tag, and goes one level deeper for its element.
    pub(super) fn tag(&mut self, tag: &str) -> Result<()> {
        // No comment can stand between a key and its tag.
        #[cfg(feature = "schemars-1")]
        self.annotate(|annotator| drop(annotator.key(tag, 0)));
        let strict = self.writer.out().options.strict;
        if !Rules::reading(strict).tag(tag) {
            return Err(not_edn("tag", tag, strict));
        }
        self.descend()?;
        self.writer.tag(tag);
        Ok(())
    }

    /// Gives `write` the scalar as the present form has it.
    pub(super) fn in_form(
        &mut self,
        scalar: Scalar<'_>,
        write: impl FnOnce(&mut Self, Scalar<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut spelling = String::new();
        let formed = apply(self.marks.form, scalar, &mut spelling)?;
        write(self, formed)
    }

    /// Refuses `what`, which is no scalar, where only a kind of atom may stand.
    pub(super) fn refuse_in_form(&self, what: &str) -> Result<()> {
        match self.marks.form {
            Form::Known(atom) | Form::Asked(atom) => Err(misfit(what, atom)),
            _ => Ok(()),
        }
    }
}

/// `scalar` in `form`. `spelling` holds its text, if that has to be made.
fn apply<'a>(form: Form, scalar: Scalar<'a>, spelling: &'a mut String) -> Result<Scalar<'a>> {
    let text = match scalar {
        Scalar::Atom(Atom::String | Atom::Char, text) | Scalar::Name(text) => Some(text),
        _ => None,
    };
    Ok(match (form, text, scalar) {
        (Form::Known(atom), Some(text), _) => Scalar::Atom(atom, text),
        (Form::Keywords, Some(text), _) if is_keyword(text) => Scalar::Atom(Atom::Keyword, text),
        (Form::Digits, Some(digits), _) => match json_number(digits) {
            Some(number) => number.map_or_else(|atom| Scalar::Atom(atom, digits), Scalar::Number),
            None => return Err(Error::unsupported(format!("`{}` is no number", quote(digits)))),
        },
        (Form::Plain | Form::Keywords | Form::Digits, ..) | (_, _, Scalar::Null) => scalar,
        (Form::Asked(Atom::Decimal), ..) => {
            let given = scalar.spelling().unwrap_or_default();
            *spelling = normal_decimal(&given).ok_or_else(|| not_edn("decimal", &given, false))?;
            Scalar::Atom(Atom::Decimal, spelling)
        }
        (Form::Asked(atom), Some(text), _) if Rules::Clojure.atom(atom, text) => {
            Scalar::Atom(atom, text)
        }
        (Form::Asked(atom), Some(text), _) => return Err(not_edn(atom.noun(), text, false)),
        (Form::Known(atom) | Form::Asked(atom), None, _) => {
            let found = scalar.spelling().unwrap_or_default();
            return Err(misfit(&format!("`{}`", quote(&found)), atom));
        }
    })
}

/// Whether every reader takes `:name` as that keyword.
#[inline]
pub(super) fn is_keyword(name: &str) -> bool {
    is_simple(name) || Rules::Both.keyword(name)
}

#[cold]
fn not_edn(noun: &str, text: &str, strict: bool) -> Error {
    let by = if strict { "strict edn" } else { "edn" };
    Error::unsupported(format!("`{}` is not a valid {noun} in {by}", quote(text)))
}

#[cold]
fn misfit(what: &str, atom: Atom) -> Error {
    let takes = if atom.is_number() { "a number" } else { "a string" };
    Error::unsupported(format!("only {takes} can be written as an edn {}, not {what}", atom.noun()))
}
