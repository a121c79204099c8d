//! Operations that work on any grammar: skipping values, iterating over collections, and finding
//! spans and key paths.

use alloc::string::String;
use core::ops::Range;

use super::{Frame, Grammar, KeyToken, Mark, Requested, Token};
use crate::error::path::KeyStep;
use crate::error::{Error, Result};
use crate::text::kind::Shape;

/// Methods for moving the cursor, on both concrete and `dyn` grammars.
pub(crate) trait GrammarExt<'de>: Grammar<'de> {
    #[inline(always)]
    fn mark(&mut self) -> Mark {
        self.cursor().mark()
    }

    #[inline(always)]
    fn go(&mut self, mark: Mark) {
        self.cursor().go(mark);
    }

    /// Calls `read` with the cursor at `mark`, and then restores the cursor.
    fn revisit<T>(&mut self, mark: Mark, read: impl FnOnce(&mut Self) -> T) -> T {
        let cursor = self.cursor();
        let before = (cursor.pos, cursor.revisiting);
        (cursor.pos, cursor.revisiting) = (mark.offset(), true);
        let result = read(self);
        let cursor = self.cursor();
        (cursor.pos, cursor.revisiting) = before;
        result
    }

    /// Calls `read` one level of nesting deeper, for the value that opens at `at`.
    fn nested<T>(&mut self, at: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cursor().descend(at)?;
        let result = read(self);
        self.cursor().ascend();
        result
    }
}

impl<'de, G: Grammar<'de> + ?Sized> GrammarExt<'de> for G {}

/// Skips a value. It checks the syntax, but not that keys are unique.
pub(crate) fn skip(grammar: &mut dyn Grammar<'_>) -> Result<()> {
    let mark = grammar.mark();
    let token = grammar.next(Requested::Nothing)?;
    inside(grammar, token, mark, skip)
}

/// Calls `read` at each value directly inside the one that `token` opened at `mark`. Keys are
/// skipped.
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

/// Calls `item` at each item of a sequence. It must consume the item.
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

/// A callback that takes a key and its mark. It must consume the rest of the entry.
type OnEntry<'a, 'de> =
    dyn FnMut(&mut dyn Grammar<'de>, &Frame, KeyToken<'de>, Mark) -> Result<()> + 'a;

/// Calls `entry` for each entry of a map, and adds the key to the path of any error.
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

/// In a format whose unquoted text has no type, calls `visit` with each token that the next value
/// can be parsed as. The cursor does not move.
#[cfg(any(feature = "arbitrary-1", feature = "cli"))]
pub(crate) fn each_reading<'de>(
    grammar: &mut dyn Grammar<'de>,
    visit: &mut dyn FnMut(&mut dyn Grammar<'de>, Token<'de>),
) {
    use Requested::{Bool, F64, Integer, Map, Seq, Text, Unit, Variant};
    let (mark, is_untyped) = (grammar.mark(), grammar.cursor().capabilities.bracketed);
    // In Jevko, whether a value is inside a `Some` affects which text it is.
    for requested in [Requested::None, Text, Variant, Integer, F64, Bool, Unit, Seq, Map] {
        if is_untyped && let Ok(token) = grammar.revisit(mark, |grammar| grammar.next(requested)) {
            visit(grammar, token);
        }
    }
}

/// Parses the next token with no type. Unquoted text that is out of range as a number is returned
/// as text.
#[cfg(any(feature = "arbitrary-1", feature = "cli"))]
pub(crate) fn next_or_text<'de>(grammar: &mut dyn Grammar<'de>) -> Result<Token<'de>> {
    let mark = grammar.mark();
    match grammar.next(Requested::Any) {
        Err(error) if grammar.cursor().capabilities.bracketed && !error.is_syntax() => {
            grammar.go(mark);
            grammar.next(Requested::Text)
        }
        token => token,
    }
}

/// Moves to a key's value, skipping the key if it has not been parsed yet.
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

/// Returns the end of the value at `mark`, if it is well formed. The cursor does not move.
pub(crate) fn end_of(grammar: &mut dyn Grammar<'_>, mark: Mark) -> Option<Mark> {
    grammar.revisit(mark, |grammar| skip(grammar).ok().map(|()| grammar.mark()))
}

/// Returns the span of the value at `mark`, or of its first character if it is malformed. `mark`
/// must be an offset in the text.
pub(crate) fn extent(grammar: &mut dyn Grammar<'_>, mark: Mark) -> Range<usize> {
    match end_of(grammar, mark) {
        Some(end) => mark.offset()..end.offset(),
        None => grammar.cursor().char_span(mark.offset()),
    }
}

/// Returns the source text of the value at `mark`, and its span.
pub(super) fn spelling(
    grammar: &mut dyn Grammar<'_>,
    mark: Mark,
) -> Option<(String, Range<usize>)> {
    let span = grammar.span(mark)?;
    Some((String::from_utf8_lossy(grammar.cursor().bytes.get(span.clone())?).into(), span))
}

/// Parses the key at `mark` again, and returns its step in a key path and its span.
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
    // An error during a revisit is discarded. Building its path would cost another nested revisit
    // at each level.
    if grammar.cursor().revisiting {
        return error;
    }
    match key_at(grammar, frame, mark) {
        Some((step, _)) => error.under_field(&step, fields),
        None => error,
    }
}
