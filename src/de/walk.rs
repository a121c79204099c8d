//! What any grammar can be made to do: skipping, extents and key paths.

use alloc::string::String;
use core::ops::Range;

use super::{Frame, Grammar, KeyToken, Mark, Token, Want};
use crate::error::path::KeyStep;
use crate::error::{Error, Result};
use crate::text::kind::Shape;

/// Moving about, for a grammar whose type is known or not.
pub(crate) trait GrammarExt<'de>: Grammar<'de> {
    #[inline(always)]
    fn mark(&mut self) -> Mark {
        self.cursor().mark()
    }

    #[inline(always)]
    fn go(&mut self, mark: Mark) {
        self.cursor().go(mark);
    }

    /// Runs `read` at `mark`, then returns to the present place.
    fn revisit<T>(&mut self, mark: Mark, read: impl FnOnce(&mut Self) -> T) -> T {
        let cursor = self.cursor();
        let before = (cursor.pos, cursor.revisiting);
        (cursor.pos, cursor.revisiting) = (mark.offset(), true);
        let result = read(self);
        let cursor = self.cursor();
        (cursor.pos, cursor.revisiting) = before;
        result
    }

    /// Runs `read` one level deeper, for what opens at `at`.
    fn nested<T>(&mut self, at: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cursor().descend(at)?;
        let result = read(self);
        self.cursor().ascend();
        result
    }
}

impl<'de, G: Grammar<'de> + ?Sized> GrammarExt<'de> for G {}

/// Passes over a value, checking its syntax but not that its keys are unique.
pub(crate) fn skip(grammar: &mut dyn Grammar<'_>) -> Result<()> {
    let mark = grammar.mark();
    let token = grammar.next(Want::Nothing)?;
    inside(grammar, token, mark, skip)
}

/// Calls `read` at each value inside the one that `token` opened at `mark`. Keys are passed over.
pub(crate) fn inside<'de>(
    grammar: &mut dyn Grammar<'de>,
    token: Token<'de>,
    mark: Mark,
    mut read: impl FnMut(&mut dyn Grammar<'de>) -> Result<()>,
) -> Result<()> {
    match token {
        Token::Open(Shape::Map, frame) => {
            each_entry(grammar, frame, &mut |grammar, frame, key, _| {
                pass_key(grammar, frame, &key).and_then(|()| read(grammar))
            })
        }
        Token::Open(_, frame) => each_item(grammar, frame, &mut read),
        Token::Tag(_) => grammar.nested(mark.offset(), |grammar| read(grammar)),
        _ => Ok(()),
    }
}

/// Calls `item` at each item of a sequence, which it must read.
pub(crate) fn each_item<'de>(
    grammar: &mut dyn Grammar<'de>,
    mut frame: Frame,
    item: &mut dyn FnMut(&mut dyn Grammar<'de>) -> Result<()>,
) -> Result<()> {
    grammar.nested(frame.open, |grammar| {
        let mut index = 0;
        while !frame.closed && grammar.next_item(&mut frame)? {
            item(grammar).map_err(|error| error.under(&KeyStep::Index(index)))?;
            index += 1;
        }
        Ok(())
    })
}

/// What is done with a key and its mark. It must read the rest of the entry.
type OnEntry<'a, 'de> =
    dyn FnMut(&mut dyn Grammar<'de>, &Frame, KeyToken<'de>, Mark) -> Result<()> + 'a;

pub(crate) fn each_entry<'de>(
    grammar: &mut dyn Grammar<'de>,
    mut frame: Frame,
    entry: &mut OnEntry<'_, 'de>,
) -> Result<()> {
    grammar.nested(frame.open, |grammar| {
        while !frame.closed && grammar.next_entry(&mut frame)? {
            let mark = grammar.mark();
            let Some(key) = grammar.key(&frame)? else { break };
            entry(grammar, &frame, key, mark)
                .map_err(|error| under_key(grammar, error, &frame, mark, &[]))?;
        }
        Ok(())
    })
}

/// In a format whose unquoted text has no type, calls `visit` with the token that the next value is to each
/// type. The cursor stays.
#[cfg(any(feature = "arbitrary-1", feature = "cli"))]
pub(crate) fn each_reading<'de>(
    grammar: &mut dyn Grammar<'de>,
    visit: &mut dyn FnMut(&mut dyn Grammar<'de>, Token<'de>),
) {
    use Want::{Bool, F64, Integer, Map, Seq, Text, Unit, Variant};
    let (mark, is_untyped) = (grammar.mark(), grammar.cursor().capabilities.bracketed);
    // In Jevko, that a value is a `Some` decides what text it is.
    for want in [Want::None, Text, Variant, Integer, F64, Bool, Unit, Seq, Map] {
        if is_untyped && let Ok(token) = grammar.revisit(mark, |grammar| grammar.next(want)) {
            visit(grammar, token);
        }
    }
}

/// Reads the next token with no type. Unquoted text that is too large for a number is text.
#[cfg(any(feature = "arbitrary-1", feature = "cli"))]
pub(crate) fn next_or_text<'de>(grammar: &mut dyn Grammar<'de>) -> Result<Token<'de>> {
    let mark = grammar.mark();
    match grammar.next(Want::Any) {
        Err(error) if grammar.cursor().capabilities.bracketed && !error.is_syntax() => {
            grammar.go(mark);
            grammar.next(Want::Text)
        }
        token => token,
    }
}

/// GrammarExt to a key's value, skipping the key if it is yet to be read.
pub(crate) fn pass_key<'de>(
    grammar: &mut dyn Grammar<'de>,
    frame: &Frame,
    key: &KeyToken<'de>,
) -> Result<()> {
    match key {
        KeyToken::Text { .. } => Ok(()),
        KeyToken::Value => skip(grammar).and_then(|()| grammar.after_key(frame)),
    }
}

/// Where the value at `mark` ends, if it is well formed. The cursor stays.
pub(crate) fn end_of(grammar: &mut dyn Grammar<'_>, mark: Mark) -> Option<Mark> {
    grammar.revisit(mark, |grammar| skip(grammar).ok().map(|()| grammar.mark()))
}

/// From `mark`, which is in the text, to where the value there ends, or its first character if it
/// is malformed.
pub(crate) fn extent(grammar: &mut dyn Grammar<'_>, mark: Mark) -> Range<usize> {
    match end_of(grammar, mark) {
        Some(end) => mark.offset()..end.offset(),
        None => grammar.cursor().char_span(mark.offset()),
    }
}

/// The text of the value at `mark`, and its span.
pub(super) fn spelling(
    grammar: &mut dyn Grammar<'_>,
    mark: Mark,
) -> Option<(String, Range<usize>)> {
    let span = grammar.span(mark)?;
    Some((String::from_utf8_lossy(grammar.cursor().bytes.get(span.clone())?).into(), span))
}

/// Reads the key at `mark` again, for its step in a key path and its span.
pub(super) fn key_at(
    grammar: &mut dyn Grammar<'_>,
    frame: &Frame,
    mark: Mark,
) -> Option<(KeyStep, Range<usize>)> {
    match grammar.revisit(mark, |grammar| grammar.key(frame)).ok()?? {
        KeyToken::Text { text, span, .. } => {
            Some((KeyStep::Key(grammar.cursor().str(text).into()), span))
        }
        KeyToken::Value => spelling(grammar, mark).map(|(text, span)| (KeyStep::Edn(text), span)),
    }
}

/// Adds the key at `mark` to an error's path.
#[cold]
pub(super) fn under_key(
    grammar: &mut dyn Grammar<'_>,
    error: Error,
    frame: &Frame,
    mark: Mark,
    fields: &[&str],
) -> Error {
    // Such an error is dropped, and its path would cost a revisit within a revisit at each level.
    if grammar.cursor().revisiting {
        return error;
    }
    match key_at(grammar, frame, mark) {
        Some((step, _)) => error.under_field(&step, fields),
        None => error,
    }
}
