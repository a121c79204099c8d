//! Djed's fast paths. Each handles the most common syntax, and returns `None` to fall back to the
//! full parser.

use super::line;
use super::reader::DjedReader;
use super::run::is_space;
use crate::de::{AnyName, Capabilities, FastPath, Frame, NamePattern, Requested, Text, Token};
use crate::text::kind::{Atom, Shape};
use crate::text::scan::ByteSet;

impl DjedReader<'_> {
    /// Parses `word`, which is `seq` or `map`, as an empty collection.
    #[inline(always)]
    fn fast_empty(&mut self, word: &str) -> Option<Frame> {
        let mark = self.cursor.pos;
        self.fast_word(word).then(|| Frame::empty(mark))
    }
}

impl<'de> FastPath<'de> for DjedReader<'de> {
    const CAPABILITIES: Capabilities =
        Capabilities { last_wins: true, bracketed: true, ..Capabilities::NONE };

    #[inline(always)]
    fn fast_none(&mut self) -> Option<bool> {
        if self.fast_word("null") {
            return Some(true);
        }
        let stop = ByteSet::of(b"[]`;").find(self.cursor.bytes, self.cursor.pos);
        let may_be_null = match self.cursor.byte(stop) {
            b'`' => false,
            b']' => matches!(self.cursor.byte(stop - 1), b'l' | ..=b' '),
            b'[' => self.may_be_json(stop + 1),
            _ => true,
        };
        (!may_be_null).then_some(false)
    }

    #[inline(always)]
    fn fast_item(&mut self, frame: &mut Frame) -> Option<bool> {
        self.cursor.fast_bracket(frame)
    }

    #[inline(always)]
    fn fast_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        if self.keeps_spelling {
            return None;
        }
        let (start, first) = (self.cursor.pos, self.cursor.peek());
        if matches!(first, b'0'..=b'9' | b'-')
            && let Some(number) = self.fast_number(requested)
        {
            return Some(Token::Number(number));
        }
        if !matches!(
            requested,
            Requested::Any | Requested::Nothing | Requested::None | Requested::Variant
        ) {
            return None;
        }
        let Some(text) = (if first == b'[' { None } else { self.fast_str() }) else {
            return match first {
                b'`' => self.fast_escaped().map(|text| Token::Atom(Atom::String, text)),
                _ => match self.fast_seq() {
                    Some(frame) => Some(Token::Open(Shape::Vector, frame)),
                    None => self.fast_map().map(|frame| Token::Open(Shape::Map, frame)),
                },
            };
        };
        // A skipped value need not be classified, except at the depth limit, where `seq` and `map`
        // are errors.
        if first == b'`'
            || !line::may_be_special(first)
            || requested == Requested::Nothing && self.cursor.depth_left > 0
        {
            return Some(Token::string(text));
        }
        line::token(&mut self.cursor, (text, start), requested)
            .inspect_err(|_| self.cursor.pos = start)
            .ok()
    }

    #[inline(always)]
    fn fast_end(&mut self, at: usize) -> Option<usize> {
        (self.cursor.byte(at) == b']').then_some(at + 1)
    }

    #[inline(always)]
    fn fast_str(&mut self) -> Option<&'de str> {
        const ENDS_LINE: ByteSet<4> =
            ByteSet::ranges([(b'[', b'['), (b']', b']'), (b'`', b'`'), (b'\n', b'\r')]);
        let (whole, start) = (self.cursor.text, self.cursor.pos);
        match self.cursor.ahead(start)?[0] {
            b'`' => {
                let (text, _) = ByteSet::of(b"`").text_until(whole, start + 1)?;
                self.fast_finish((text, start + text.len() + 2))
            }
            ..=b' ' => None,
            _ => {
                let (text, b']') = ENDS_LINE.text_until(whole, start)? else { return None };
                text.as_bytes().last().filter(|&&last| last > b' ')?;
                self.cursor.pos += text.len() + 1;
                Some(text)
            }
        }
    }

    /// Djed has no escapes. This handles quoted text that contains backticks, which close it only
    /// if a bracket follows.
    #[inline(never)]
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        if self.cursor.peek() != b'`' {
            return None;
        }
        let (text, bytes, start) = (self.cursor.text, self.cursor.bytes, self.cursor.pos + 1);
        let mut end = start;
        loop {
            end = ByteSet::of(b"`").find(bytes, end);
            match bytes.get(end + 1..)?.iter().find(|&&byte| !is_space(byte))? {
                b'[' | b']' => return self.fast_finish((Text::Input(&text[start..end]), end + 1)),
                _ => end += 1,
            }
        }
    }

    #[inline(always)]
    fn fast_seq(&mut self) -> Option<Frame> {
        let at = self.cursor.try_skip_blank(self.cursor.pos)?;
        if self.cursor.byte(at) != b'[' {
            return self.fast_empty("seq");
        }
        (!self.may_be_json(at + 1))
            .then(|| Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']'))
    }

    #[inline(always)]
    fn fast_map(&mut self) -> Option<Frame> {
        let at = self.cursor.try_skip_blank(self.cursor.pos)?;
        match self.cursor.name_and_bracket(at, AnyName) {
            Some(_) => Some(Frame::new(core::mem::replace(&mut self.cursor.pos, at) - 1, b']')),
            None => self.fast_empty("map"),
        }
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
}
