//! Finding the end of an item in a JSON Lines stream. Any whitespace may separate items.

use crate::de::BLANK;
use crate::stream::Framer;
use crate::text::scan::ByteSet;

/// Returns `true` if `byte` could continue a number, `true`, `false` or `null`.
pub(super) fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || b"+-.".contains(&byte)
}

#[derive(Default)]
pub(super) struct JsonFramer {
    at: usize,
    depth: usize,
    in_string: bool,
    in_word: bool,
}

impl Framer for JsonFramer {
    fn is_complete(&mut self, text: &str) -> bool {
        loop {
            if self.in_string || self.depth > 0 {
                self.at = ByteSet::of(b"\"\\\n[]{}").find(text.as_bytes(), self.at);
            }
            let Some(&byte) = text.as_bytes().get(self.at) else { return false };
            self.at += 1;
            match byte {
                b'\\' if self.in_string => self.at += 1,
                // A string cannot contain a raw line break, so the item is invalid whatever
                // follows.
                b'\n' if self.in_string => return true,
                b'"' => self.in_string = !self.in_string,
                _ if self.in_string => continue,
                _ if self.in_word && !in_word(byte) => {
                    return true;
                }
                b'[' | b'{' => self.depth += 1,
                b']' | b'}' => self.depth = self.depth.saturating_sub(1),
                _ => {
                    self.in_word = self.depth == 0 && !BLANK.has(byte);
                    continue;
                }
            }
            if self.in_word || self.depth == 0 && !self.in_string {
                return true;
            }
        }
    }
}
