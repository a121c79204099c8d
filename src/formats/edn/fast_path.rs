//! edn's fast paths. Each handles the most common syntax, and returns `None` to fall back to the
//! full parser.

use super::reader::EdnReader;
use super::token::STRING_SPECIAL;
use super::trivia::SPACE;
use crate::de::{AnyName, Capabilities, FastPath, Frame, NamePattern, Requested, Text, Token};
use crate::text::kind::Atom;
use crate::text::scan::table;

/// Returns `true` if `byte` definitely starts an element, and not trivia or a closing bracket.
#[inline(always)]
fn starts_value(byte: u8) -> bool {
    const STARTS_VALUE: [bool; 256] = table(b'!', b'~', b",;#^')]}");
    STARTS_VALUE[usize::from(byte)]
}

impl EdnReader<'_> {
    /// Returns the offset of the next element, if only whitespace separates it from the token that
    /// ends at `end`.
    #[inline(always)]
    fn value_after(&self, end: usize) -> Option<usize> {
        match *self.cursor.ahead(end)? {
            [b' ', next, ..] if starts_value(next) => Some(end + 1),
            [b' ' | b'\n' | b',', ..] => SPACE
                .try_skip(self.cursor.bytes, end)
                .filter(|&at| starts_value(self.cursor.byte(at))),
            _ => None,
        }
    }
}

impl<'de> FastPath<'de> for EdnReader<'de> {
    const CAPABILITIES: Capabilities = Capabilities { kinds: true, ..Capabilities::NONE };

    #[inline(always)]
    fn fast_none(&mut self) -> Option<bool> {
        match self.cursor.peek() {
            b'n' => self.fast_word("nil").then_some(true),
            b'#' | b'^' | 0 if self.handlers.is_some() => None,
            _ => Some(false),
        }
    }

    #[inline(always)]
    fn fast_item(&mut self, frame: &mut Frame) -> Option<bool> {
        if self.cursor.peek() == frame.closer {
            self.cursor.pos += 1;
            return Some(false);
        }
        let here = || starts_value(self.cursor.peek()).then_some(self.cursor.pos);
        self.cursor.pos = self.value_after(self.cursor.pos).or_else(here)?;
        Some(true)
    }

    #[inline(always)]
    fn fast_end(&mut self, at: usize) -> Option<usize> {
        const IN_TOKEN: [bool; 256] = table(0, 255, b" \n,]})");
        (!IN_TOKEN[usize::from(self.cursor.ahead(at)?[0])]).then_some(at)
    }

    #[inline(always)]
    fn fast_str(&mut self) -> Option<&'de str> {
        self.cursor.plain_string(STRING_SPECIAL)
    }

    #[inline(never)]
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        self.cursor.escaped_string(STRING_SPECIAL)
    }

    #[inline(always)]
    fn fast_gap(&mut self, _: &Frame) -> Option<usize> {
        let at = self.cursor.pos;
        match self.cursor.ahead(at)? {
            [b' ', b':', ..] => Some(at + 1),
            [b':' | b'"', ..] => Some(at),
            _ => SPACE.try_skip(self.cursor.bytes, at),
        }
    }

    #[inline(always)]
    fn fast_key(
        &mut self,
        frame: &Frame,
        at: usize,
        name: impl NamePattern<'de>,
    ) -> Option<&'de str> {
        let (name, end) = match self.cursor.ahead(at)? {
            // In `#:ns{…}`, the state is the offset of the namespace, and keywords take the slow
            // path.
            [b':', ..] if frame.state == 0 => {
                name.bare(&self.cursor, at + 1).map(|name| (name, at + 1 + name.len()))?
            }
            _ => self.cursor.quoted_name(at, name)?,
        };
        self.cursor.pos = self.value_after(end)?;
        Some(name)
    }

    #[inline(always)]
    fn fast_name(&mut self) -> Option<&'de str> {
        let is_keyword = self.cursor.ahead(self.cursor.pos)?[0] == b':';
        let name = is_keyword.then(|| AnyName.bare(&self.cursor, self.cursor.pos + 1))??;
        self.fast_finish((name, self.cursor.pos + 1 + name.len()))
    }

    #[inline(always)]
    fn fast_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        match self.cursor.peek() {
            b':' => self.fast_name().map(|name| Token::Atom(Atom::Keyword, Text::Input(name))),
            _ => self.fast_json_token(requested),
        }
    }
}
