//! Adding a span to an error that a visitor raised.
//!
//! A visitor's error has no position. As it passes up through a collection, the core goes back to
//! the [`Mark`] of the value that failed, and parses the value again to find its span.
//!
//! Under `flatten` or in an untagged enum, serde first copies a whole value into its buffer, and
//! fails only afterwards. The error then carries a [`BufferedErrorHint`], such as the string `"x"`
//! for `invalid type: string "x"`, and the value is searched for it. If exactly one key or scalar
//! matches, the error points there. Otherwise it points to the whole value.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::ops::Range;

use super::{DynCore, Grammar, GrammarExt, KeyToken, Mark, Requested, Token, walk};
use crate::error::path::KeyStep;
use crate::error::{BufferedErrorHint, Error, ErrorKind, Result};
use crate::text::kind::Shape;

impl DynCore<'_, '_> {
    /// Moves back to the mark of a value that failed, and returns `error`. A visitor that swallows
    /// the error is then not left in the middle of the value.
    #[cold]
    pub(super) fn rewind(&mut self, error: Error, mark: Mark) -> Error {
        self.reader.go(mark);
        error
    }
    /// Adds a span to an error from the value at `mark`, and moves back to that mark.
    #[cold]
    pub(crate) fn locate(&mut self, error: Error, mark: Mark) -> Error {
        let mut error = self.restore(error);
        // A value that was rejected only after it had been consumed went through serde's buffer.
        let buffered = self.reader.mark() != mark;
        self.reader.go(mark);
        if error.kind() == ErrorKind::Custom && error.span().is_none() {
            // An adapter may have converted a syntax error to a string before it could be
            // remembered. Parsing the value again recovers it.
            let syntax_error = walk::skip(&mut self.reader).err();
            self.reader.go(mark);
            error = syntax_error
                .filter(|syntax_error| error.message().contains(syntax_error.message()))
                .unwrap_or(error);
        }
        if buffered
            && error.span().is_none()
            && let [found] = &self.find_cause(&error, mark)[..]
            && found.span.is_some()
        {
            error = found.attach_to(error);
        }
        if error.span().is_none()
            && let Some(span) = self.reader.span(mark)
        {
            error = error.with_span(span);
        }
        self.reader.explain(error, mark)
    }

    /// Keeps a copy of an error that is about to pass through a visitor, for [`Self::restore`].
    #[cold]
    pub(super) fn remember(&mut self, error: Error) -> Error {
        *self.state.latest_error = Some(error.duplicate());
        error
    }

    /// Returns the remembered error if `error` is only its text.
    ///
    /// An adapter such as erased-serde converts an error to a string, and creates a new error from
    /// that. This recovers the original, with its kind and its span.
    #[cold]
    pub(super) fn restore(&mut self, error: Error) -> Error {
        let is_text = error.kind() == ErrorKind::Custom && error.span().is_none();
        let is_same = |latest: &mut Error| is_text && latest.to_string() == error.message();
        self.state.latest_error.take_if(is_same).unwrap_or(error)
    }

    /// Returns up to two keys or values inside the value at `mark` that match the error's
    /// [`BufferedErrorHint`].
    pub(crate) fn find_cause(&mut self, error: &Error, mark: Mark) -> Vec<CauseCandidate> {
        let Some(
            buffered_hint @ (BufferedErrorHint::Text(_)
            | BufferedErrorHint::Number(_)
            | BufferedErrorHint::Bool(_)
            | BufferedErrorHint::Null),
        ) = error.buffered_hint()
        else {
            return Vec::new();
        };
        let among_keys =
            matches!(error.kind(), ErrorKind::UnknownField | ErrorKind::UnknownVariant);
        let among_values = error.kind() != ErrorKind::UnknownField;
        let mut search = CauseSearch { buffered_hint, among_keys, among_values, found: Vec::new() };
        let searched = self.reader.revisit(mark, |reader| search.value(reader));
        searched.map_or(Vec::new(), |()| search.found)
    }
}

/// A key or a value that may have caused an error.
pub(crate) struct CauseCandidate {
    span: Option<Range<usize>>,
    /// Its key path, from the innermost step outwards.
    steps: Vec<KeyStep>,
}

impl CauseCandidate {
    /// Adds the span and the key path to `error`.
    pub(crate) fn attach_to(&self, error: Error) -> Error {
        self.steps
            .iter()
            .fold(self.span.clone().into_iter().fold(error, Error::with_span), Error::under)
    }
}

/// A walk over a value that collects the keys and scalars which match a hint.
struct CauseSearch<'a> {
    buffered_hint: &'a BufferedErrorHint,
    among_keys: bool,
    among_values: bool,
    /// At most two matches, which is enough to know that the hint is ambiguous.
    found: Vec<CauseCandidate>,
}

impl CauseSearch<'_> {
    fn note(&mut self, span: impl FnOnce() -> Option<Range<usize>>) {
        if self.found.len() < 2 {
            self.found.push(CauseCandidate { span: span(), steps: Vec::new() });
        }
    }

    fn value(&mut self, reader: &mut dyn Grammar<'_>) -> Result<()> {
        let mark = reader.mark();
        let is_match = match (reader.next(Requested::Any)?, self.buffered_hint) {
            (Token::Open(Shape::Map, frame), _) => {
                return walk::each_entry(reader, frame, &mut |reader, frame, key, mark| {
                    let before = self.found.len();
                    if let (
                        KeyToken::Text { text, span, .. },
                        BufferedErrorHint::Text(buffered_hint),
                    ) = (&key, self.buffered_hint)
                        && self.among_keys
                        && reader.cursor().str(*text) == buffered_hint
                    {
                        self.note(|| Some(span.clone()));
                    }
                    walk::pass_key(reader, frame, &key)?;
                    self.value(reader)?;
                    for found in &mut self.found[before..] {
                        found.steps.extend(walk::key_at(reader, frame, mark).map(|(step, _)| step));
                    }
                    Ok(())
                });
            }
            (Token::Open(_, frame), _) => {
                let mut indices = 0..;
                return walk::each_item(reader, frame, &mut |reader| {
                    let (before, step) = (self.found.len(), indices.next().map(KeyStep::Index));
                    self.value(reader)?;
                    self.found[before..]
                        .iter_mut()
                        .for_each(|found| found.steps.extend(step.clone()));
                    Ok(())
                });
            }
            (Token::Tag(_), _) => return reader.nested(mark.offset(), |reader| self.value(reader)),
            (Token::Atom(_, text), BufferedErrorHint::Text(buffered_hint)) => {
                reader.cursor().str(text) == buffered_hint
            }
            (Token::Number(number), BufferedErrorHint::Number(buffered_hint)) => {
                number == *buffered_hint
            }
            (Token::Bool(value), BufferedErrorHint::Bool(buffered_hint)) => value == *buffered_hint,
            (Token::Null, BufferedErrorHint::Null) => true,
            _ => false,
        };
        if is_match && self.among_values {
            self.note(|| reader.span(mark));
        }
        Ok(())
    }
}
