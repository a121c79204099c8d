//! Where a top-level element ends.

use super::token::STRING_SPECIAL;
use crate::stream::Framer;
use crate::text::name::{ends_edn_token, is_edn_space, starts_number};
use crate::text::scan::ByteSet;

#[derive(Default)]
pub(super) struct EdnFramer {
    at: usize,
    depth: usize,
    /// How many top-level forms belong to discards and metadata, and are yet to end.
    dropped: usize,
    state: State,
}

#[derive(Clone, Copy, Default)]
enum State {
    #[default]
    Between,
    Comment,
    String,
    StringEscape,
    /// After the backslash of a character, which starts there.
    Character(usize),
    /// In a token that starts there.
    Token(usize),
}

impl EdnFramer {
    /// Takes the character at `self.at`, or only ends the token before it. Tells whether a form ends.
    fn step(&mut self, text: &str, c: char) -> bool {
        let (mut ends_form, mut length) = (false, c.len_utf8());
        self.state = match (self.state, c) {
            (State::Comment, '\n' | '\r') => State::Between,
            (State::Comment, _) => State::Comment,
            (State::String, '"') => {
                ends_form = true;
                State::Between
            }
            (State::String, '\\') => State::StringEscape,
            (State::String | State::StringEscape, _) | (State::Between, '"') => State::String,
            (State::Character(start), _) => State::Token(start),
            (State::Token(start), '_') if &text[start..self.at] == "#" => self.drop_next(),
            (State::Token(start), _)
                if ends_edn_token(c) || c == '#' && starts_number(&text[start..self.at]) =>
            {
                // A tag, a namespace or a lone `#` or `##` only introduces a form.
                let token = &text[start..self.at];
                (ends_form, length) =
                    (!token.starts_with('#') || token.starts_with("##") && token.len() > 2, 0);
                State::Between
            }
            (State::Token(start), _) => State::Token(start),
            (State::Between, ';') => State::Comment,
            (State::Between, '\\') => State::Character(self.at),
            (State::Between, '^') => self.drop_next(),
            (State::Between, '(' | '[' | '{') => {
                self.depth += 1;
                State::Between
            }
            (State::Between, ')' | ']' | '}') => {
                self.dropped = if self.depth == 0 { 0 } else { self.dropped };
                (self.depth, ends_form) = (self.depth.saturating_sub(1), true);
                State::Between
            }
            (State::Between, _) if is_edn_space(c) => State::Between,
            (State::Between, _) => State::Token(self.at),
        };
        self.at += length;
        ends_form
    }

    /// Passes over what cannot end the item, nor change how the rest is to be taken.
    fn skip_idle(&mut self, bytes: &[u8]) {
        match self.state {
            State::String => self.at = STRING_SPECIAL.find(bytes, self.at),
            State::Between if self.depth > 0 => {
                self.at = ByteSet::of(b"\"\\;()[]{}").find(bytes, self.at);
            }
            _ => {}
        }
    }

    fn drop_next(&mut self) -> State {
        self.dropped += usize::from(self.depth == 0);
        State::Between
    }
}

impl Framer for EdnFramer {
    fn is_complete(&mut self, text: &str) -> bool {
        loop {
            self.skip_idle(text.as_bytes());
            let Some(c) = text[self.at..].chars().next() else { return false };
            if self.step(text, c) && self.depth == 0 {
                let Some(dropped) = self.dropped.checked_sub(1) else { return true };
                self.dropped = dropped;
            }
        }
    }
}

pub(super) fn trailing_comment(line: &str) -> Option<&str> {
    line.starts_with(';').then(|| line.trim_start_matches(';'))
}
