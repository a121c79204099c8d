//! Parses a text into a flat series of events: start a node, add a token, end a node.
//!
//! The tree builder is one consumer of the events. Diagnostics that need no tree are others.

use alloc::borrow::Cow;
use core::ops::Range;

use super::Kind;
use crate::de::{Frame, Grammar, GrammarExt, KeyToken, Mark, Requested, Text, Token, walk};
use crate::error::Result;
use crate::text::kind::{Atom, Shape};
use crate::text::scan::ByteSet;
use crate::text::utf8::after_bom;

/// Extends a grammar to describe what it normally skips but the tree keeps, such as comments.
pub(crate) trait TriviaGrammar<'de>: Grammar<'de> {
    /// Returns the kind and the end offset of the comment or other trivia at the start of `gap`.
    /// Does not move the cursor.
    fn trivia_at(&mut self, _gap: Range<usize>) -> Option<(Kind, usize)> {
        None
    }

    /// Returns `true` if the scalar at `at` is a naked string, which runs to the end of its line.
    fn is_naked(&mut self, _at: usize, _: &Token<'de>) -> bool {
        false
    }

    /// Returns the span of the next value if that is an embedded literal, such as JSON in Djed.
    fn literal(&mut self) -> Option<Range<usize>> {
        None
    }

    /// Returns the span of the first comment inside `scalar` that starts at or after `from`.
    fn comment_inside(&mut self, _scalar: Range<usize>, _from: usize) -> Option<Range<usize>> {
        None
    }
}

/// Receives the nodes and tokens of a text in order, up to its first syntax error.
pub(crate) trait Events {
    /// Starts a node at the offset `start`.
    fn open(&mut self, spelling: &mut dyn TriviaGrammar<'_>, kind: Kind, start: usize);

    /// Ends the innermost open node at the end of the last token.
    fn close(&mut self);

    /// Adds a token to the innermost open node.
    fn token(&mut self, spelling: &mut dyn TriviaGrammar<'_>, kind: Kind, span: Range<usize>);

    /// Adds a key token. `name` is its text without quotes or escapes.
    fn key(
        &mut self,
        spelling: &mut dyn TriviaGrammar<'_>,
        atom: Atom,
        _name: &str,
        span: Range<usize>,
    ) {
        self.token(spelling, Kind::Key(atom), span);
    }

    /// Adds the trivia between the last token and `end`. Unless the whole gap `is_known` to be
    /// trivia, this stops at the first byte that is not.
    fn gap(&mut self, _: &mut dyn TriviaGrammar<'_>, _end: usize, _is_known: bool) {}
}

/// Parses a whole text and reports its events. The grammar must read in source order, which
/// JIGSon's does not.
pub(crate) fn drive(reader: &mut dyn TriviaGrammar<'_>, tree: &mut dyn Events) -> Result<()> {
    let (end, is_bracketed) = (reader.cursor().bytes.len(), reader.cursor().capabilities.bracketed);
    let read = reader.begin().and_then(|()| value(reader, tree)).and_then(|()| reader.end());
    if read.is_ok() || !is_bracketed {
        tree.gap(reader, end, read.is_ok());
    }
    read
}

fn value<'de>(reader: &mut dyn TriviaGrammar<'de>, tree: &mut dyn Events) -> Result<()> {
    if reader.cursor().capabilities.bracketed {
        return bracketed(reader, tree);
    }
    let (mark, start) = (reader.mark(), reader.cursor().pos);
    match reader.next(Requested::Nothing)? {
        Token::Tag(tag) => {
            let end = start + 1 + reader.cursor().str(tag).len();
            tree.open(reader, Kind::Tagged, start);
            tree.token(reader, Kind::Tag, start..end);
            reader.nested(start, |reader| value(reader, tree))?;
        }
        Token::Open(shape, frame) if mark == Mark::ROOT => {
            let start = after_bom(reader.cursor().bytes);
            tree.open(reader, Kind::Bare(shape), start);
            entries(reader, tree, shape, frame)?;
        }
        Token::Open(shape, frame) => {
            let opener = start..reader.cursor().pos;
            tree.open(reader, Kind::Collection(shape), start);
            tree.token(reader, Kind::Open, opener);
            entries(reader, tree, shape, frame)?;
            closer(reader, tree);
        }
        token => {
            let kind = if reader.is_naked(start, &token) { Kind::Naked } else { Kind::Scalar };
            let span = start..reader.cursor().pos;
            tree.token(reader, kind, span);
            return Ok(());
        }
    }
    tree.close();
    Ok(())
}

/// Parses a Djed or Jevko value whose `[` has been consumed, or the root.
fn bracketed(reader: &mut dyn TriviaGrammar<'_>, tree: &mut dyn Events) -> Result<()> {
    let mark = reader.mark();
    let mut open = |reader: &mut dyn TriviaGrammar<'_>, kind| {
        if mark == Mark::ROOT {
            let start = after_bom(reader.cursor().bytes);
            return tree.open(reader, kind, start);
        }
        tree.open(reader, kind, mark.offset() - 1);
        tree.token(reader, Kind::Open, mark.offset() - 1..mark.offset());
    };
    if let Some(span) = reader.literal() {
        walk::skip(reader)?;
        open(reader, Kind::BracketedScalar);
        tree.token(reader, Kind::Literal, span);
    } else {
        match reader.next(Requested::None)? {
            Token::Open(shape, frame) if !frame.closed => {
                open(
                    reader,
                    if mark == Mark::ROOT { Kind::Bare(shape) } else { Kind::Collection(shape) },
                );
                entries(reader, tree, shape, frame)?;
            }
            token => {
                let kind = if let Token::Open(shape, _) = token {
                    Kind::Empty(shape)
                } else {
                    Kind::Scalar
                };
                let span =
                    plain_span(reader, mark).or_else(|| reader.span(mark)).unwrap_or_default();
                open(reader, Kind::BracketedScalar);
                tree.token(reader, kind, span);
            }
        }
    }
    if mark != Mark::ROOT {
        closer(reader, tree);
    }
    tree.close();
    Ok(())
}

/// A fast path for the span of the scalar that was just read at `mark`. Returns `None` to fall back
/// unless the scalar fills its brackets.
fn plain_span(reader: &mut dyn TriviaGrammar<'_>, mark: Mark) -> Option<Range<usize>> {
    let span = mark.offset()..reader.cursor().pos.checked_sub(1)?;
    let text = reader.cursor().bytes.get(span.clone())?;
    (text.first()? > &b' ' && text.last()? > &b' ' && !ByteSet::of(b"\n[").any(text))
        .then_some(span)
}

/// Adds the closing bracket that was just consumed.
fn closer(reader: &mut dyn TriviaGrammar<'_>, tree: &mut dyn Events) {
    let end = reader.cursor().pos;
    tree.token(reader, Kind::Close, end - 1..end);
}

fn entries(
    reader: &mut dyn TriviaGrammar<'_>,
    tree: &mut dyn Events,
    shape: Shape,
    mut frame: Frame,
) -> Result<()> {
    reader.nested(frame.open, |reader| {
        while shape != Shape::Map && reader.next_item(&mut frame)? {
            let start = reader.cursor().pos - usize::from(reader.cursor().capabilities.bracketed);
            tree.open(reader, Kind::Entry, start);
            value(reader, tree)?;
            tree.close();
        }
        while shape == Shape::Map && reader.next_entry(&mut frame)? {
            let start = reader.cursor().pos;
            match reader.key(&frame)? {
                Some(KeyToken::Text { atom, text, span }) => {
                    let name = match text {
                        Text::Input(name) => Cow::Borrowed(name),
                        Text::Scratch => Cow::Owned(reader.cursor().scratch.clone()),
                    };
                    tree.open(reader, Kind::Entry, span.start);
                    tree.key(reader, atom, &name, span);
                }
                Some(KeyToken::Value) => {
                    tree.open(reader, Kind::Entry, start);
                    tree.open(reader, Kind::KeyValue, start);
                    value(reader, tree)?;
                    tree.close();
                    reader.after_key(&frame)?;
                }
                None => break,
            }
            value(reader, tree)?;
            tree.close();
        }
        Ok(())
    })
}
