//! Finding the end of a top-level element in an edn stream.

use super::token::STRING_SPECIAL;
use crate::stream::Framer;
use crate::text::name::{ends_edn_token, is_edn_space, starts_number};
use crate::text::scan::ByteSet;

#[derive(Default)]
pub(super) struct EdnFramer {
    at: usize,
    depth: usize,
    /// The number of upcoming top-level forms that belong to discards or metadata, and so are not
    /// items.
    dropped: usize,
    state: FramerState,
}

#[derive(Clone, Copy, Default)]
enum FramerState {
    #[default]
    Between,
    Comment,
    String,
    StringEscape,
    /// After the backslash of a character literal, which is at this offset.
    Character(usize),
    /// In a token that starts at this offset.
    Token(usize),
}

impl EdnFramer {
    /// Consumes `c`, the character at `self.at`, and returns `true` if a form ends. If `c` ends a
    /// token, it is left for the next call.
    fn step(&mut self, text: &str, c: char) -> bool {
        let (mut ends_form, mut length) = (false, c.len_utf8());
        self.state = match (self.state, c) {
            (FramerState::Comment, '\n' | '\r') => FramerState::Between,
            (FramerState::Comment, _) => FramerState::Comment,
            (FramerState::String, '"') => {
                ends_form = true;
                FramerState::Between
            }
            (FramerState::String, '\\') => FramerState::StringEscape,
            (FramerState::String | FramerState::StringEscape, _) | (FramerState::Between, '"') => {
                FramerState::String
            }
            (FramerState::Character(start), _) => FramerState::Token(start),
            (FramerState::Token(start), '_') if &text[start..self.at] == "#" => self.drop_next(),
            (FramerState::Token(start), _)
                if ends_edn_token(c) || c == '#' && starts_number(&text[start..self.at]) =>
            {
                // A tag, a namespace or a lone `#` or `##` only introduces a form.
                let token = &text[start..self.at];
                (ends_form, length) =
                    (!token.starts_with('#') || token.starts_with("##") && token.len() > 2, 0);
                FramerState::Between
            }
            (FramerState::Token(start), _) => FramerState::Token(start),
            (FramerState::Between, ';') => FramerState::Comment,
            (FramerState::Between, '\\') => FramerState::Character(self.at),
            (FramerState::Between, '^') => self.drop_next(),
            (FramerState::Between, '(' | '[' | '{') => {
                self.depth += 1;
                FramerState::Between
            }
            (FramerState::Between, ')' | ']' | '}') => {
                self.dropped = if self.depth == 0 { 0 } else { self.dropped };
                (self.depth, ends_form) = (self.depth.saturating_sub(1), true);
                FramerState::Between
            }
            (FramerState::Between, _) if is_edn_space(c) => FramerState::Between,
            (FramerState::Between, _) => FramerState::Token(self.at),
        };
        self.at += length;
        ends_form
    }

    /// Skips the bytes that can neither end the item nor change how the rest is parsed.
    fn skip_ordinary_bytes(&mut self, bytes: &[u8]) {
        match self.state {
            FramerState::String => self.at = STRING_SPECIAL.find(bytes, self.at),
            FramerState::Between if self.depth > 0 => {
                self.at = ByteSet::of(b"\"\\;()[]{}").find(bytes, self.at);
            }
            _ => {}
        }
    }

    fn drop_next(&mut self) -> FramerState {
        self.dropped += usize::from(self.depth == 0);
        FramerState::Between
    }
}

impl Framer for EdnFramer {
    fn is_complete(&mut self, text: &str) -> bool {
        loop {
            self.skip_ordinary_bytes(text.as_bytes());
            let Some(c) = text[self.at..].chars().next() else { return false };
            if self.step(text, c) && self.depth == 0 {
                let Some(dropped) = self.dropped.checked_sub(1) else { return true };
                self.dropped = dropped;
            }
        }
    }
}

/// Returns the text after the semicolons, if the rest of an item's line is a comment.
pub(super) fn trailing_comment(line: &str) -> Option<&str> {
    line.starts_with(';').then(|| line.trim_start_matches(';'))
}
