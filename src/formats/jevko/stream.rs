//! Finding the end of a top-level subjevko in a Jevko stream.

use super::text::VerbatimOpener;
use crate::formats::bracketed::BRACKETS;
use crate::stream::Framer;

#[derive(Default)]
pub(super) struct JevkoFramer {
    at: usize,
    depth: usize,
    /// The offset where the current prefix or suffix starts.
    from: usize,
}

impl Framer for JevkoFramer {
    fn is_complete(&mut self, text: &str) -> bool {
        loop {
            self.at = BRACKETS.find(text.as_bytes(), self.at);
            let Some(&bracket) = text.as_bytes().get(self.at) else { return false };
            let before = &text.as_bytes()[self.from..self.at];
            self.at += 1;
            // A bracket is text if it is inside fenced or tagged text, or is escaped by a backtick.
            let is_text = match VerbatimOpener::of(before) {
                Some(opener) => opener.content_length(before).is_none(),
                None => before.iter().rev().take_while(|&&byte| byte == b'`').count() % 2 == 1,
            };
            match (is_text, bracket) {
                (true, _) => continue,
                (_, b'[') => self.depth += 1,
                _ if self.depth > 1 => self.depth -= 1,
                _ => return true,
            }
            self.from = self.at;
        }
    }
}
