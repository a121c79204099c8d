//! edn's equality, for the keys of maps and the elements of sets.
//!
//! An element's identity is a string of bytes that is equal for equal elements, and never the start
//! of another's. Making it checks every set and map inside the element for repeats.

use alloc::string::ToString;
use alloc::vec::Vec;
use core::ops::Range;

use super::reader::EdnReader;
use crate::de::{Frame, Key, Reader, Repeat, TextReader, Token, Want};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::number::{Num, float_identity};
use crate::text::seen::Class;

/// A set's element or a map's entry, within the identity of its collection.
struct Member {
    key: Range<usize>,
    end: usize,
    mark: usize,
}

/// The identity of the element that `text` spells.
pub(super) fn of_text(text: &[u8]) -> Option<Vec<u8>> {
    let mut reader = EdnReader::new(str::from_utf8(text).ok()?.into(), &ReadOptions::unlimited());
    let mut identity = Vec::new();
    reader.element(&mut identity).ok().map(|_| identity)
}

impl EdnReader<'_> {
    /// Reads an element, and appends its identity.
    pub(super) fn identity(&mut self, out: &mut Vec<u8>) -> Result<Class> {
        self.without_handlers(|reader| {
            let start = out.len();
            let class = reader.element(out)?;
            // An integer is known by its digits alone, as a key that is text would be.
            if class != Class::Other {
                out.drain(start..start + TEXT_HEADER);
            }
            Ok(class)
        })
    }

    fn element(&mut self, out: &mut Vec<u8>) -> Result<Class> {
        let mark = self.cursor.pos;
        match self.next(Want::Any)? {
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
                return Ok(Class::Integer);
            }
            Token::Atom(atom, text) => return Ok(push_atom(out, atom, self.cursor.str(text))),
            Token::Bytes(bytes) => push_text(out, b'b', &bytes),
            Token::Tag(tag) => {
                push_text(out, b'#', self.cursor.str(tag).as_bytes());
                self.nested(mark, |reader| reader.element(out))?;
            }
            Token::Open(Shape::Vector | Shape::List, frame) => {
                out.push(b'[');
                self.each_item(frame, |reader| reader.element(out).map(drop))?;
                out.push(b']');
            }
            Token::Open(shape, frame) => self.unordered(shape, frame, out)?,
        }
        Ok(Class::Other)
    }

    /// A set or a map, with its members in the order of their bytes.
    fn unordered(&mut self, shape: Shape, frame: Frame, out: &mut Vec<u8>) -> Result<()> {
        out.push(if shape == Shape::Map { b'{' } else { b'<' });
        let (start, mut members) = (out.len(), Vec::new());
        if shape == Shape::Map {
            self.each_entry(frame, |reader, frame, key, mark| {
                let key_start = out.len();
                if let Key::Text { atom, text, .. } = key {
                    push_atom(out, atom, reader.cursor.str(text));
                } else {
                    reader.element(out)?;
                    reader.after_key(frame)?;
                }
                let key = key_start..out.len();
                reader.element(out)?;
                members.push(Member { key, end: out.len(), mark });
                Ok(())
            })?;
        } else {
            self.each_item(frame, |reader| {
                let (key_start, mark) = (out.len(), reader.cursor.pos);
                reader.element(out)?;
                members.push(Member { key: key_start..out.len(), end: out.len(), mark });
                Ok(())
            })?;
        }
        let key = |member: &Member| &out[member.key.clone()];
        members.sort_by(|a, b| key(a).cmp(key(b)));
        let repeats = members.windows(2).filter(|pair| key(&pair[0]) == key(&pair[1]));
        if let Some(marks) =
            repeats.map(|pair| [pair[0].mark, pair[1].mark]).min_by_key(|marks| marks[1])
        {
            return Err(match shape {
                Shape::Map => Repeat::keys(self, &frame, marks).error(),
                _ => Repeat::elements(self, marks).error(),
            });
        }
        let unsorted = out.split_off(start);
        for member in members {
            out.extend_from_slice(&unsorted[member.key.start - start..member.end - start]);
        }
        out.push(b'}');
        Ok(())
    }
}

/// The length of what [`push_text`] puts before the text.
const TEXT_HEADER: usize = 1 + size_of::<usize>();

fn push_text(out: &mut Vec<u8>, kind: u8, text: &[u8]) {
    out.push(kind);
    out.extend_from_slice(&text.len().to_le_bytes());
    out.extend_from_slice(text);
}

fn push_atom(out: &mut Vec<u8>, atom: Atom, text: &str) -> Class {
    push_text(out, atom as u8, atom.identity(text).as_bytes());
    if atom == Atom::BigInt { Class::Atom(atom) } else { Class::Other }
}
