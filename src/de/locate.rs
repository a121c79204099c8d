//! Giving a place to an error that a visitor raised.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Core, Key, Reader, Token, Want};
use crate::error::path::Step;
use crate::error::{Clue, Error, ErrorKind, Result};
use crate::text::kind::Shape;

impl<'de, R: Reader<'de>> Core<'de, R> {
    /// Places an error that came out of the value at `mark`, and leaves that value unread.
    #[cold]
    #[inline(never)]
    pub(super) fn locate(&mut self, mut error: Error, mark: usize) -> Error {
        // A value that was read whole, and only then refused, went through serde's buffer.
        let buffered = self.reader.pos() != mark;
        self.reader.cursor().pos = mark;
        if buffered
            && error.span().is_none()
            && let Some(Found { span, steps }) = self.only_match(&error, mark)
        {
            error = steps.iter().fold(error.with_span(span), Error::under);
        }
        if error.span().is_none()
            && let Some(span) = self.reader.span(mark)
        {
            error = error.with_span(span);
        }
        self.reader.explain(error, mark)
    }

    /// The one place inside the value at `mark` that fits the error's clue, if there is just one.
    fn only_match(&mut self, error: &Error, mark: usize) -> Option<Found> {
        let clue = error.clue().filter(|clue| !matches!(clue, Clue::MissingField(_)))?;
        let among_keys =
            matches!(error.kind(), ErrorKind::UnknownField | ErrorKind::UnknownVariant);
        let among_values = error.kind() != ErrorKind::UnknownField;
        let mut search = Search { clue, among_keys, among_values, found: Vec::new() };
        self.reader.revisit(mark, |reader| search.value(reader)).ok()?;
        search.found.pop().filter(|_| search.found.is_empty())
    }
}

struct Found {
    span: Range<usize>,
    /// From the innermost step out.
    steps: Vec<Step>,
}

struct Search<'a> {
    clue: &'a Clue,
    among_keys: bool,
    among_values: bool,
    /// At most two, which is enough to know that the clue is ambiguous.
    found: Vec<Found>,
}

impl Search<'_> {
    fn note(&mut self, span: impl FnOnce() -> Option<Range<usize>>) {
        if self.found.len() < 2 {
            self.found.extend(span().map(|span| Found { span, steps: Vec::new() }));
        }
    }

    fn value<'de>(&mut self, reader: &mut impl Reader<'de>) -> Result<()> {
        let mark = reader.pos();
        let fits = match (reader.next(Want::Any)?, self.clue) {
            (Token::Open(Shape::Map, frame), _) => {
                return reader.each_entry(frame, |reader, frame, key, mark| {
                    let before = self.found.len();
                    if let (Key::Text { text, span, .. }, Clue::Text(clue)) = (&key, self.clue)
                        && self.among_keys
                        && reader.cursor().str(*text) == clue
                    {
                        self.note(|| Some(span.clone()));
                    }
                    reader.pass_key(frame, &key)?;
                    self.value(reader)?;
                    for found in &mut self.found[before..] {
                        found.steps.extend(reader.key_at(frame, mark).map(|(step, _)| step));
                    }
                    Ok(())
                });
            }
            (Token::Open(_, frame), _) => {
                let mut indices = 0..;
                return reader.each_item(frame, |reader| {
                    let (before, step) = (self.found.len(), indices.next().map(Step::Index));
                    self.value(reader)?;
                    self.found[before..]
                        .iter_mut()
                        .for_each(|found| found.steps.extend(step.clone()));
                    Ok(())
                });
            }
            (Token::Tag(_), _) => return reader.nested(mark, |reader| self.value(reader)),
            (Token::Atom(_, text), Clue::Text(clue)) => reader.cursor().str(text) == clue,
            (Token::Number(number), Clue::Number(clue)) => number == *clue,
            (Token::Bool(value), Clue::Bool(clue)) => value == *clue,
            (Token::Null, Clue::Null) => true,
            _ => false,
        };
        if fits && self.among_values {
            self.note(|| reader.span(mark));
        }
        Ok(())
    }
}
