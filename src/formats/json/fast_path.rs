//! JSON's fast paths. Each handles the most common syntax, and returns `None` to fall back to the
//! full parser.

use super::reader::JsonReader;
use crate::de::{Capabilities, FastPath, Frame, NamePattern, Requested, Text, Token};
use crate::text::escape::JSON_SPECIAL;

impl<'de> FastPath<'de> for JsonReader<'de> {
    const CAPABILITIES: Capabilities = Capabilities { last_wins: true, ..Capabilities::NONE };

    #[inline(always)]
    fn fast_none(&mut self) -> Option<bool> {
        let is_null = self.0.has(self.0.pos, "null");
        self.0.pos += if is_null { 4 } else { 0 };
        Some(is_null)
    }

    #[inline(always)]
    fn fast_item(&mut self, frame: &mut Frame) -> Option<bool> {
        if self.fast_close(frame) {
            return Some(false);
        }
        let at = self.fast_gap(frame)?;
        self.0.pos = (!matches!(self.0.byte(at), 0 | b']' | b'}')).then_some(at)?;
        frame.start();
        Some(true)
    }

    #[inline(always)]
    fn fast_end(&mut self, at: usize) -> Option<usize> {
        (!matches!(self.0.byte(at), b'.' | b'e' | b'E')).then_some(at)
    }

    #[inline(always)]
    fn fast_str(&mut self) -> Option<&'de str> {
        self.0.plain_string(JSON_SPECIAL)
    }

    #[inline(never)]
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        self.0.escaped_string(JSON_SPECIAL)
    }

    #[inline(always)]
    fn fast_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        self.fast_json_token(requested)
    }

    #[inline(always)]
    fn fast_gap(&mut self, frame: &Frame) -> Option<usize> {
        match frame.is_started() {
            true => (self.0.peek() == b',').then(|| self.0.try_skip_blank(self.0.pos + 1))?,
            false => self.0.try_skip_blank(self.0.pos),
        }
    }

    #[inline(always)]
    fn fast_key(&mut self, _: &Frame, at: usize, name: impl NamePattern<'de>) -> Option<&'de str> {
        let (name, end) =
            self.0.quoted_name(at, name).filter(|&(_, end)| self.0.byte(end) == b':')?;
        self.0.pos = self.0.try_skip_blank(end + 1)?;
        Some(name)
    }
}
