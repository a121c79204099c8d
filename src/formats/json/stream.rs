//! Where an item of JSON Lines ends. Any whitespace may separate items.

use crate::de::BLANK;
use crate::stream::Framer;
use crate::text::scan::ByteSet;

/// Whether a number or a keyword could go on with `byte`.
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
                // No string holds a raw line break, so this item is broken, and need not be awaited.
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
