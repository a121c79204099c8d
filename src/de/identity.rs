//! edn's equality, for map keys and set elements.
//!
//! The identity of a value is a byte string that is the same exactly for values that are equal, and
//! is never a prefix of another identity. So `[1 2]` and `(1 2)` have one identity, and so do
//! `#{1 2}` and `#{2 1}`, whose elements are sorted. Computing it also checks every set and map
//! inside the value for repeats.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Frame, Grammar, GrammarExt, KeyToken, Mark, Repeat, Requested, Token, walk};
use crate::error::Result;
use crate::text::kind::{Atom, Shape};
use crate::text::number::{Num, float_identity};
use crate::text::order::sort_by;
use crate::text::seen::KeyClass;

/// The position of a set's element or a map's entry within the identity of its collection.
struct MemberIdentity {
    key: Range<usize>,
    end: usize,
    mark: Mark,
}

/// Parses a value, and appends its identity in the form that the stack of seen keys uses.
pub(crate) fn of_key(grammar: &mut dyn Grammar<'_>, out: &mut Vec<u8>) -> Result<KeyClass> {
    let start = out.len();
    let class = element(grammar, out)?;
    // An integer is stored as its digits alone, like an integer that was parsed from a text key.
    if class != KeyClass::Other {
        out.drain(start..start + TEXT_HEADER);
    }
    Ok(class)
}

/// Parses a value, and appends its identity.
pub(crate) fn element(grammar: &mut dyn Grammar<'_>, out: &mut Vec<u8>) -> Result<KeyClass> {
    let mark = grammar.mark();
    match grammar.next(Requested::Any)? {
        Token::Null => out.push(b'n'),
        Token::Bool(value) => out.push(if value { b't' } else { b'f' }),
        Token::Number(Num::F64(value)) => {
            push_text(out, b'.', &float_identity(value).to_le_bytes())
        }
        Token::Number(integer) => {
            let digits = integer.to_string();
            if digits.parse::<i64>().is_err() {
                return Ok(push_atom(out, Atom::BigInt, &digits));
            }
            push_text(out, b'i', digits.as_bytes());
            return Ok(KeyClass::Integer);
        }
        Token::Atom(atom, text) => return Ok(push_atom(out, atom, grammar.cursor().str(text))),
        Token::Bytes(bytes) => push_text(out, b'b', &bytes),
        Token::Tag(tag) => {
            push_text(out, b'#', grammar.cursor().str(tag).as_bytes());
            grammar.nested(mark.offset(), |grammar| element(grammar, out))?;
        }
        Token::Open(Shape::Vector | Shape::List, frame) => {
            out.push(b'[');
            walk::each_item(grammar, frame, &mut |grammar| element(grammar, out).map(drop))?;
            out.push(b']');
        }
        Token::Open(shape, frame) => unordered(grammar, shape, frame, out)?,
    }
    Ok(KeyClass::Other)
}

/// Appends the identity of a set or a map, with its members sorted by their identities.
fn unordered(
    grammar: &mut dyn Grammar<'_>,
    shape: Shape,
    frame: Frame,
    out: &mut Vec<u8>,
) -> Result<()> {
    out.push(if shape == Shape::Map { b'{' } else { b'<' });
    let (start, mut members) = (out.len(), Vec::new());
    if shape == Shape::Map {
        walk::each_entry(grammar, frame, &mut |grammar, frame, key, mark| {
            let key_start = out.len();
            if let KeyToken::Text { atom, text, .. } = key {
                push_atom(out, atom, grammar.cursor().str(text));
            } else {
                element(grammar, out)?;
                grammar.after_key(frame)?;
            }
            let key = key_start..out.len();
            element(grammar, out)?;
            members.push(MemberIdentity { key, end: out.len(), mark });
            Ok(())
        })?;
    } else {
        walk::each_item(grammar, frame, &mut |grammar| {
            let (key_start, mark) = (out.len(), grammar.mark());
            element(grammar, out)?;
            members.push(MemberIdentity { key: key_start..out.len(), end: out.len(), mark });
            Ok(())
        })?;
    }
    let key = |member: &MemberIdentity| &out[member.key.clone()];
    sort_by(&mut members, |a, b| key(a).cmp(key(b)));
    let repeats = members.windows(2).filter(|pair| key(&pair[0]) == key(&pair[1]));
    if let Some(marks) =
        repeats.map(|pair| [pair[0].mark, pair[1].mark]).min_by_key(|marks| marks[1])
    {
        return Err(match shape {
            Shape::Map => Repeat::keys(grammar, &frame, marks).error(),
            _ => Repeat::elements(grammar, marks).error(),
        });
    }
    let unsorted = out.split_off(start);
    for member in members {
        out.extend_from_slice(&unsorted[member.key.start - start..member.end - start]);
    }
    out.push(b'}');
    Ok(())
}

/// The length of the kind and the size that [`push_text`] writes before the text.
const TEXT_HEADER: usize = 1 + size_of::<usize>();

fn push_text(out: &mut Vec<u8>, kind: u8, text: &[u8]) {
    out.push(kind);
    out.extend_from_slice(&text.len().to_le_bytes());
    out.extend_from_slice(text);
}

fn push_atom(out: &mut Vec<u8>, atom: Atom, text: &str) -> KeyClass {
    push_text(out, atom as u8, atom.identity(text).as_bytes());
    if atom == Atom::BigInt { KeyClass::Atom(atom) } else { KeyClass::Other }
}
