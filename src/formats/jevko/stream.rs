//! Where a top-level subjevko ends.

use super::text::Opener;
use crate::formats::bracketed::BRACKETS;
use crate::stream::Framer;

#[derive(Default)]
pub(super) struct JevkoFramer {
    at: usize,
    depth: usize,
    /// Where the prefix or suffix that is being read starts.
    from: usize,
}

impl Framer for JevkoFramer {
    fn is_complete(&mut self, text: &str) -> bool {
        loop {
            self.at = BRACKETS.find(text.as_bytes(), self.at);
            let Some(&bracket) = text.as_bytes().get(self.at) else { return false };
            let before = &text.as_bytes()[self.from..self.at];
            self.at += 1;
            let is_text = match Opener::of(before) {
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
