//! The full JSON parser. It consists of functions on a cursor, so that Djed can reuse it for its
//! `[json]` literals.

use crate::de::{Cursor, Frame, KeyToken, Numbers, Requested, Text, Token};
use crate::error::{Error, Result};
use crate::text::escape::{self, JSON_SPECIAL};
use crate::text::kind::{Atom, Shape};
use crate::text::number;

/// Parses a scalar, or the opening bracket of a collection.
pub(crate) fn next<'de>(cursor: &mut Cursor<'de>, requested: Requested) -> Result<Token<'de>> {
    let start = cursor.pos;
    let (word, token) = match cursor.peek() {
        b'"' => return string(cursor).map(|text| Token::Atom(Atom::String, text)),
        b'[' => return Ok(Token::Open(Shape::Vector, cursor.open_next(b']'))),
        b'{' => return Ok(Token::Open(Shape::Map, cursor.open_next(b'}'))),
        b'-' | b'0'..=b'9' => return number(cursor, requested),
        b't' => ("true", Token::Bool(true)),
        b'f' => ("false", Token::Bool(false)),
        _ => ("null", Token::Null),
    };
    if !cursor.has(start, word) {
        return Err(cursor.expected(start, "a value"));
    }
    cursor.pos += word.len();
    Ok(token)
}

fn string<'de>(cursor: &mut Cursor<'de>) -> Result<Text<'de>> {
    cursor.string(JSON_SPECIAL, |cursor, at| match cursor.byte(at) {
        b'\\' => escape::json(cursor.bytes, at),
        _ => Err(escape::RAW_CONTROL),
    })
}

fn number<'de>(cursor: &mut Cursor<'de>, requested: Requested) -> Result<Token<'de>> {
    let start = cursor.pos;
    let Some((end, integer)) = number::scan_json(cursor.bytes, start) else {
        let rest = cursor.bytes[start..].iter();
        let length =
            rest.take_while(|byte| byte.is_ascii_digit() || b"+-.eE".contains(byte)).count();
        return Err(Error::syntax(start..start + length, "invalid number"));
    };
    let token =
        cursor.decimal((&cursor.text[start..end], start), integer, requested, Numbers::TwoTypes)?;
    cursor.pos = end;
    Ok(token)
}

/// Moves to the next item or key and returns `Some(true)`, or past the closing bracket and returns
/// `Some(false)`. Returns `None` on a syntax error.
fn advance(cursor: &mut Cursor<'_>, frame: &mut Frame) -> Option<bool> {
    let at = cursor.skip_blank(cursor.pos);
    let byte = cursor.byte(at);
    if byte == frame.closer {
        cursor.pos = at + 1;
        return Some(false);
    }
    let is_first = !frame.is_started();
    let item = if is_first { at } else { cursor.skip_blank(at + 1) };
    if !is_first && byte != b',' || matches!(cursor.byte(item), 0 | b']' | b'}') {
        return None;
    }
    frame.start();
    cursor.pos = item;
    Some(true)
}

pub(crate) fn next_item(cursor: &mut Cursor<'_>, frame: &mut Frame) -> Result<bool> {
    advance(cursor, frame).ok_or_else(|| {
        unexpected_in_collection(cursor, *frame, cursor.skip_blank(cursor.pos), frame.start())
    })
}

#[cold]
fn unexpected_in_collection(cursor: &Cursor<'_>, frame: Frame, at: usize, is_first: bool) -> Error {
    let item = if frame.closer == b'}' { "a key" } else { "a value" };
    let after = cursor.skip_blank(at + 1);
    match cursor.byte(at) {
        _ if is_first => cursor.unexpected_in(&frame, at, item),
        b',' if cursor.byte(after) == frame.closer => {
            Error::syntax(at..at + 1, "JSON allows no trailing comma")
        }
        b',' => cursor.unexpected_in(&frame, after, item),
        _ if frame.closer == b'}' => cursor.unexpected_in(&frame, at, "`,` or `}`"),
        _ => cursor.unexpected_in(&frame, at, "`,` or `]`"),
    }
}

/// Parses a key and its colon, and moves to the value.
pub(crate) fn key<'de>(cursor: &mut Cursor<'de>, frame: &Frame) -> Result<KeyToken<'de>> {
    let start = cursor.pos;
    if cursor.peek() != b'"' {
        return Err(cursor.expected(start, "a key in double quotes"));
    }
    let text = string(cursor)?;
    let (end, colon) = (cursor.pos, cursor.skip_blank(cursor.pos));
    if cursor.byte(colon) != b':' {
        return Err(cursor.unexpected_in(frame, colon, "`:`"));
    }
    cursor.pos = cursor.skip_blank(colon + 1);
    if cursor.is_end(cursor.pos) {
        return Err(cursor.unexpected_in(frame, cursor.pos, "a value"));
    }
    Ok(KeyToken::string(text, start..end))
}
