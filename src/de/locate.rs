//! Giving a place to an error that a visitor raised.

use alloc::string::ToString;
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
    pub(super) fn locate(&mut self, error: Error, mark: usize) -> Error {
        let mut error = self.restore(error);
        // A value that was read whole, and only then refused, went through serde's buffer.
        let buffered = self.reader.pos() != mark;
        self.reader.cursor().pos = mark;
        if error.kind() == ErrorKind::Custom && error.span().is_none() {
            // A fault in the syntax may have been turned into text before it could be remembered.
            let fault = self.reader.skip().err();
            self.reader.cursor().pos = mark;
            error =
                fault.filter(|fault| error.message().contains(fault.message())).unwrap_or(error);
        }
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

    /// Keeps a copy of an error that is about to pass through a visitor.
    #[cold]
    pub(super) fn remember(&mut self, error: Error) -> Error {
        *self.latest_error = Some(error.duplicate());
        error
    }

    /// An adapter such as erased-serde turns our error into its text, and that into a new error.
    /// This gives the old one back, with its kind and its place.
    #[cold]
    pub(super) fn restore(&mut self, error: Error) -> Error {
        let is_text = error.kind() == ErrorKind::Custom && error.span().is_none();
        let is_same = |latest: &mut Error| is_text && latest.to_string() == error.message();
        self.latest_error.take_if(is_same).unwrap_or(error)
    }

    /// The one place inside the value at `mark` that fits the error's clue, if there is just one.
    fn only_match(&mut self, error: &Error, mark: usize) -> Option<Found> {
        let clue =
            error.clue().filter(|clue| !matches!(clue, Clue::MissingField(_) | Clue::Newtype))?;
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
