//! Jevko's fast paths. Each handles the most common syntax, and returns `None` to fall back to the
//! full parser.

use super::reader::JevkoReader;
use crate::de::{AnyName, Capabilities, FastPath, Frame, NamePattern, Requested, Text, Token};
use crate::formats::bracketed::DELIMITERS;
use crate::text::kind::{Atom, Shape};

/// The unescaping table. A backtick followed by a delimiter means that delimiter.
const DIGRAPHS: [u8; 256] = {
    let mut table = [0; 256];
    (table[b'[' as usize], table[b']' as usize], table[b'`' as usize]) = (b'[', b']', b'`');
    table
};

impl<'de> FastPath<'de> for JevkoReader<'de> {
    const CAPABILITIES: Capabilities = Capabilities { bracketed: true, ..Capabilities::NONE };

    #[inline(always)]
    fn fast_none(&mut self) -> Option<bool> {
        match self.cursor.peek() {
            b']' => self.fast_word("").then_some(true),
            0 | b'`' => None,
            _ => {
                self.some_mark = self.cursor.mark();
                Some(false)
            }
        }
    }

    #[inline(always)]
    fn fast_item(&mut self, frame: &mut Frame) -> Option<bool> {
        self.cursor.fast_bracket(frame)
    }

    #[inline(always)]
    fn fast_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        let (start, first) = (self.cursor.pos, self.cursor.peek());
        if !matches!(requested, Requested::Any | Requested::Nothing) {
            return None;
        }
        if first == b'[' {
            return Some(Token::Open(Shape::Vector, Frame::new(start - 1, b']')));
        }
        // Only text that starts with a digit, `-`, `t` or `f` can be inferred as a number or a
        // boolean.
        let may_infer = requested == Requested::Any && self.infer_scalars;
        let scalar = match first {
            b'0'..=b'9' | b'-' if may_infer => self.fast_number(requested).map(Token::Number),
            b't' | b'f' if may_infer => {
                self.fast_bool().map(Token::Bool).or_else(|| self.fast_str().map(Token::string))
            }
            _ => self.fast_str().map(Token::string),
        };
        if scalar.is_some() {
            return scalar;
        }
        let at = self.cursor.try_skip_blank(start)?;
        let shape = match self.cursor.byte(at) {
            b'[' => Shape::Vector,
            _ if self.cursor.name_and_bracket(at, AnyName).is_some() => Shape::Map,
            _ if may_infer && matches!(first, b'0'..=b'9' | b'-') => return None,
            _ => return self.fast_escaped().map(|text| Token::Atom(Atom::String, text)),
        };
        self.cursor.pos = at;
        Some(Token::Open(shape, Frame::new(start - 1, b']')))
    }

    #[inline(always)]
    fn fast_end(&mut self, at: usize) -> Option<usize> {
        (self.cursor.byte(at) == b']').then_some(at + 1)
    }

    #[inline(always)]
    fn fast_str(&mut self) -> Option<&'de str> {
        let (text, b']') = DELIMITERS.text_until(self.cursor.text, self.cursor.pos)? else {
            return None;
        };
        self.cursor.pos += text.len() + 1;
        Some(text)
    }

    #[inline(never)]
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        let start = self.cursor.pos;
        // Backticks at the start may open fenced text.
        if matches!(self.cursor.ahead(start)?, [b'`', b'`', b'`', ..]) {
            return None;
        }
        let found = self.cursor.unescape(DELIMITERS, start, (b'`', &DIGRAPHS));
        self.fast_finish(found)
    }

    #[inline(always)]
    fn fast_seq(&mut self) -> Option<Frame> {
        let at = self.cursor.try_skip_blank(self.cursor.pos)?;
        matches!(self.cursor.byte(at), b'[' | b']')
            .then(|| Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']'))
    }

    #[inline(always)]
    fn fast_map(&mut self) -> Option<Frame> {
        let at = self.cursor.try_skip_blank(self.cursor.pos)?;
        (self.cursor.byte(at) == b']' || self.cursor.name_and_bracket(at, AnyName).is_some())
            .then(|| Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']'))
    }

    #[inline(always)]
    fn fast_gap(&mut self, frame: &Frame) -> Option<usize> {
        self.cursor.next_key_start(frame)
    }

    #[inline(always)]
    fn fast_key(&mut self, _: &Frame, at: usize, name: impl NamePattern<'de>) -> Option<&'de str> {
        let (name, value) = self.cursor.name_and_bracket(at, name)?;
        self.cursor.pos = value;
        Some(name)
    }

    #[inline(always)]
    fn fast_name(&mut self) -> Option<&'de str> {
        let name = AnyName.bare(&self.cursor, self.cursor.pos)?;
        self.fast_finish((name, self.cursor.pos + name.len()))
    }
}
