//! Errors for a repeated key or set element.

use alloc::string::String;
use core::ops::Range;

use super::{DynCore, Frame, Grammar, GrammarExt, KeyToken, Mark, Requested, Token, walk};
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, quote};

/// A repeated key or element, from which the error can be created more than once.
pub(super) struct Repeat {
    message: String,
    /// The spans of the first and the second occurrence, or `None` if the input is not text.
    spans: Option<[Range<usize>; 2]>,
}

impl Repeat {
    /// Describes the equal keys at two marks of a map.
    #[cold]
    pub(super) fn keys(reader: &mut dyn Grammar<'_>, frame: &Frame, marks: [Mark; 2]) -> Self {
        let [first, again] = marks.map(|mark| walk::key_at(reader, frame, mark));
        let message = match &again {
            Some((KeyStep::Key(key) | KeyStep::Edn(key), _)) => {
                format!("duplicate key `{}`", quote(key))
            }
            _ => "duplicate key".into(),
        };
        let is_text = !reader.cursor().bytes.is_empty();
        let spans = first.zip(again).filter(|_| is_text).map(|(first, again)| [first.1, again.1]);
        Self { message, spans }
    }

    /// Describes the equal elements at two marks of a set.
    #[cold]
    pub(super) fn elements(reader: &mut dyn Grammar<'_>, marks: [Mark; 2]) -> Self {
        let [first, again] = marks.map(|mark| reader.span(mark));
        Self { message: "duplicate set element".into(), spans: first.zip(again).map(Into::into) }
    }

    #[cold]
    pub(super) fn error(&self) -> Error {
        let error = Error::new(ErrorKind::Duplicate, self.message.clone());
        match self.spans.clone() {
            Some([first, again]) => error.with_span(again).with_related(first, "first given"),
            None => error,
        }
    }
}

impl DynCore<'_, '_> {
    /// Returns the error for `repeat`, and remembers the first repeat in case a visitor swallows
    /// the error.
    #[cold]
    pub(super) fn report(&mut self, repeat: Repeat) -> Error {
        let error = repeat.error();
        self.state.repeat.get_or_insert(repeat);
        error
    }

    /// Returns the mark of the first key in the map at `start` that has the same text as the key at
    /// `mark`.
    #[cold]
    pub(super) fn first_key_like(
        &mut self,
        start: Mark,
        frame: &Frame,
        mark: Mark,
    ) -> Option<Mark> {
        let (KeyStep::Key(name), _) = walk::key_at(&mut self.reader, frame, mark)? else {
            return None;
        };
        self.reader.revisit(start, |reader| {
            let Ok(Token::Open(_, mut frame)) = reader.next(Requested::Map) else { return None };
            while reader.next_entry(&mut frame).ok()? {
                let mark = reader.mark();
                let key = reader.key(&frame).ok()??;
                if matches!(key, KeyToken::Text { text, .. } if reader.cursor().str(text) == name) {
                    return Some(mark);
                }
                walk::pass_key(reader, &frame, &key).and_then(|()| walk::skip(reader)).ok()?;
            }
            None
        })
    }
}
