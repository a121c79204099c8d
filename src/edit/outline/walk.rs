//! An outline from any reader that reads in the order of the text.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Entry, Form, Kind, Node, Outline, Piece, with_trivia};
use crate::de::{Frame, Key, Mark, Moves, TextReader, Token, Want, walk};
use crate::error::path::Step;
use crate::error::{Error, Result};
use crate::text::kind::Shape;
use crate::text::utf8::after_bom;
use crate::{ReadOptions, Value};

/// What an outline needs of a format, beyond its reader.
pub(super) trait Outlined<'de>: TextReader<'de> {
    /// Adds what stands in a gap between tokens.
    fn scan(&mut self, _gap: Range<usize>, _: &mut Vec<Piece>) -> Result<()> {
        Ok(())
    }

    /// Whether the scalar that starts at `at` takes the rest of its line.
    fn is_naked(&mut self, _at: usize, _: &Token<'de>) -> bool {
        false
    }

    /// The span and the text of the JSON literal that is next, if one is.
    fn literal(&mut self) -> Option<[Range<usize>; 2]> {
        None
    }

    /// The value of a key that is no text.
    fn key_value(_spelling: &[u8]) -> Result<Value> {
        Ok(Value::Null)
    }
}

pub(super) fn outline<'de, R: Outlined<'de>>(
    bytes: &'de [u8],
    options: &ReadOptions,
) -> Result<Outline> {
    let (mut reader, mut tokens) = (R::new(R::input(bytes)?, options), Vec::new());
    reader.begin()?;
    let root = node(&mut reader, &mut tokens)?;
    reader.end()?;
    let pieces =
        with_trivia(tokens, after_bom(bytes)..bytes.len(), |gap, pieces| reader.scan(gap, pieces))?;
    Ok(Outline { root, pieces })
}

fn node<'de, R: Outlined<'de>>(reader: &mut R, tokens: &mut Vec<Piece>) -> Result<Node> {
    let (mark, bytes) = (reader.cursor().pos, reader.cursor().bytes);
    let is_bare = reader.mark() == Mark::ROOT;
    let mut node = match reader.literal() {
        Some([span, text]) => walk::skip(reader).map(|()| Node::leaf(span, Form::Literal(text)))?,
        None => match reader.next(if R::TRAITS.bracketed { Want::None } else { Want::Nothing })? {
            Token::Tag(tag) => {
                tokens
                    .push(Piece::new(mark..mark + 1 + reader.cursor().str(tag).len(), Kind::Token));
                let element = reader.nested(mark, |reader| node(reader, tokens))?;
                return Ok(Node { span: mark..element.span.end, ..element });
            }
            Token::Open(shape, frame) if !frame.closed => {
                let start = reader.cursor().pos;
                let entries = entries(reader, shape, frame, tokens)?;
                let form = if is_bare { Form::Bare(shape) } else { Form::Collection(shape) };
                Node {
                    span: mark..reader.cursor().pos,
                    inner: start..reader.cursor().pos.saturating_sub(1),
                    form,
                    entries,
                }
            }
            token if R::TRAITS.bracketed => {
                let form = if let Token::Open(shape, _) = token {
                    Form::Collection(shape)
                } else {
                    Form::Scalar
                };
                let keyword = Node::leaf(reader.span(Mark::at(mark)).unwrap_or_default(), form);
                tokens.push(Piece::new(keyword.span.clone(), Kind::Token));
                keyword
            }
            token => {
                let ends_line = reader.is_naked(mark, &token);
                tokens.push(Piece {
                    span: mark..reader.cursor().pos,
                    kind: Kind::Token,
                    ends_line,
                });
                return Ok(Node::leaf(mark..reader.cursor().pos, Form::Scalar));
            }
        },
    };
    let end = reader.cursor().pos;
    if is_bare {
        node.inner = after_bom(bytes)..bytes.len();
    } else if R::TRAITS.bracketed {
        node.inner = mark..end - 1;
        tokens.extend([
            Piece::new(mark - 1..mark, Kind::Open),
            Piece::new(end - 1..end, Kind::Close),
        ]);
    } else {
        tokens.extend([
            Piece::new(mark..node.inner.start, Kind::Open),
            Piece::new(end - 1..end, Kind::Close),
        ]);
        return Ok(node);
    }
    if let Form::Literal(_) = node.form {
        tokens.push(Piece::new(node.span.clone(), Kind::Token));
    } else if let Some(first) = node.entries.first() {
        node.span = first.span.start..bytes[..node.inner.end].trim_ascii_end().len();
    } else if !R::TRAITS.bracketed {
        node.span = bytes.len()..bytes.len();
    }
    Ok(node)
}

fn entries<'de, R: Outlined<'de>>(
    reader: &mut R,
    shape: Shape,
    mut frame: Frame,
    tokens: &mut Vec<Piece>,
) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    reader.cursor().descend(frame.open)?;
    let mut finish = |reader: &mut R,
                      tokens: &mut Vec<Piece>,
                      key: Option<(Value, Range<usize>)>| {
        let start = reader.cursor().pos - usize::from(R::TRAITS.bracketed);
        let (keys, key_span) =
            key.map_or((Vec::new(), start..start), |(key, span)| (vec![key], span));
        let value = node(reader, tokens)?;
        entries.push(Entry { span: key_span.start..reader.cursor().pos, keys, key_span, value });
        Ok(())
    };
    let mut index = 0;
    while shape != Shape::Map && reader.next_item(&mut frame)? {
        finish(reader, tokens, None).map_err(|error: Error| error.under(&Step::Index(index)))?;
        index += 1;
    }
    while shape == Shape::Map && reader.next_entry(&mut frame)? {
        let key = match reader.key(&frame)? {
            Some(Key::Text { atom, text, span }) => {
                tokens.push(Piece::new(span.clone(), Kind::Token));
                (Value::of_atom(atom, reader.cursor().str(text)), span)
            }
            Some(Key::Value) => {
                let span = node(reader, tokens)?.span;
                reader.after_key(&frame)?;
                (R::key_value(&reader.cursor().bytes[span.clone()])?, span)
            }
            None => break,
        };
        finish(reader, tokens, Some(key))?;
    }
    reader.cursor().ascend();
    Ok(entries)
}
