//! Where a top-level entry ends.

use core::ops::Range;

use super::run::{Lead, closing_backtick, is_space};
use crate::formats::bracketed::{BRACKETS, DELIMITERS};
use crate::stream::Framer;

#[derive(Default)]
pub(super) struct DjedFramer {
    at: usize,
    depth: usize,
    /// Where the text after the latest bracket or opening backtick starts.
    from: usize,
    /// The tag of the quoted text that is open.
    tag: Option<Range<usize>>,
    /// Whether the top-level entry is an ignored one, which is no item.
    is_ignored: bool,
}

impl Framer for DjedFramer {
    fn is_complete(&mut self, text: &str) -> bool {
        let bytes = text.as_bytes();
        loop {
            let stop = if self.tag.is_some() {
                BRACKETS.find(bytes, self.at)
            } else {
                DELIMITERS.find(bytes, self.at)
            };
            self.at = stop;
            let Some(&byte) = bytes.get(stop) else { return false };
            self.at += 1;
            let stretch = core::mem::replace(&mut self.from, self.at)..stop;
            match self.tag.clone() {
                Some(tag)
                    if closing_backtick(&bytes[stretch.clone()], &bytes[tag.clone()]).is_none() =>
                {
                    continue;
                }
                Some(_) => self.tag = None,
                None => {
                    let lead = Lead::of(bytes, stretch);
                    if self.depth == 0 {
                        self.is_ignored = lead.mark == Some(b';');
                    }
                    self.tag = (byte == b'`').then_some(lead.rest);
                }
            }
            match (byte, self.depth) {
                (b'`', _)
                    if self
                        .tag
                        .clone()
                        .is_some_and(|tag| !tag.is_empty() && is_space(bytes[tag.end - 1])) =>
                {
                    return true;
                }
                (b'`', _) => {}
                (b'[', _) => self.depth += 1,
                (_, 1..) if self.depth > 1 || self.is_ignored => self.depth -= 1,
                _ => return true,
            }
        }
    }
}

pub(super) fn trailing_comment(line: &str) -> Option<&str> {
    (!DELIMITERS.any(line.as_bytes())).then_some(line)
}
