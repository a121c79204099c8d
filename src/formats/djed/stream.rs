//! Finding the end of a top-level entry in a Djed stream.

use core::ops::Range;

use super::run::{LinePrefix, closing_backtick, is_space};
use crate::formats::bracketed::{BRACKETS, DELIMITERS};
use crate::stream::Framer;

#[derive(Default)]
pub(super) struct DjedFramer {
    at: usize,
    depth: usize,
    /// The offset after the latest bracket or opening backtick.
    from: usize,
    /// The span of the tag, while inside quoted text.
    tag: Option<Range<usize>>,
    /// Whether the current top-level entry is an ignored entry, which does not count as an item.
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
            let span = core::mem::replace(&mut self.from, self.at)..stop;
            match self.tag.clone() {
                Some(tag)
                    if closing_backtick(&bytes[span.clone()], &bytes[tag.clone()]).is_none() =>
                {
                    continue;
                }
                Some(_) => self.tag = None,
                None => {
                    let prefix = LinePrefix::of(bytes, span);
                    if self.depth == 0 {
                        self.is_ignored = prefix.sigil == Some(b';');
                    }
                    self.tag = (byte == b'`').then_some(prefix.rest);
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

/// Returns the rest of an item's line if it is a comment, which is any text without delimiters.
pub(super) fn trailing_comment(line: &str) -> Option<&str> {
    (!DELIMITERS.any(line.as_bytes())).then_some(line)
}
