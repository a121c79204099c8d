//! Queries about the lines of a [`Tree`]'s text: indentation, line endings and comment text.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{Element, Kind, Tree};
use crate::text::utf8::after_bom;

/// Returns `true` for a space or a tab.
pub(crate) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t')
}

/// Splits a comment into lines. A lone carriage return also ends a line, as it does in edn.
pub(crate) fn split_lines(text: &str) -> impl Iterator<Item = String> {
    text.split('\n').flat_map(|line| line.trim_end().split('\r')).map(|line| line.trim_end().into())
}

impl<'a> Tree<'a> {
    /// Returns the zero-based number of the line that contains the offset `at`.
    pub(crate) fn line(&self, at: usize) -> usize {
        self.feeds.partition_point(|&feed| (feed as usize) < at)
    }

    /// Returns the number of line feeds in `span`.
    pub(crate) fn line_feeds(&self, span: Range<usize>) -> usize {
        self.line(span.end).saturating_sub(self.line(span.start))
    }

    pub(crate) fn line_start(&self, at: usize) -> usize {
        let before = self.line(at).checked_sub(1);
        before.map_or(after_bom(self.text).min(at), |line| self.feeds[line] as usize + 1)
    }

    pub(crate) fn skip_blanks(&self, at: usize) -> usize {
        at + self.text[at..].iter().take_while(|&&byte| is_blank(byte)).count()
    }

    pub(crate) fn skip_blanks_back(&self, at: usize) -> usize {
        at - self.text[..at].iter().rev().take_while(|&&byte| is_blank(byte)).count()
    }

    /// Returns `true` if only spaces and tabs come before `at` on its line.
    pub(crate) fn starts_line(&self, at: usize) -> bool {
        let start = self.skip_blanks_back(at);
        start <= after_bom(self.text) || self.text[start - 1] == b'\n'
    }

    /// Returns the offset of the next line, or of the end of the text, if only spaces and tabs
    /// follow `at` on its line.
    pub(crate) fn next_line(&self, at: usize) -> Option<usize> {
        let end = self.skip_blanks(at);
        match self.text[end..] {
            [] => Some(end),
            [b'\n', ..] => Some(end + 1),
            [b'\r', b'\n', ..] => Some(end + 2),
            _ => None,
        }
    }

    pub(crate) fn line_indent(&self, at: usize) -> &'a [u8] {
        let start = self.line_start(at);
        &self.text[start..self.skip_blanks(start).min(at)]
    }

    /// Returns the indentation that aligns a new line with the column of `at`.
    pub(crate) fn indent_to(&self, at: usize) -> Vec<u8> {
        let lead = String::from_utf8_lossy(&self.text[self.line_start(at)..at]);
        lead.chars().map(|c| if c == '\t' { b'\t' } else { b' ' }).collect()
    }

    pub(crate) fn is_in_token(&self, at: usize) -> bool {
        self.token_before(at + 1).is_some_and(|token| token.end() > at)
    }

    /// Returns the text's line ending, judging by the first one that is outside a token.
    pub(crate) fn line_break(&self) -> &'static [u8] {
        let first = self.feeds.iter().map(|&at| at as usize).find(|&at| !self.is_in_token(at));
        // An edn character literal can end in a carriage return, which is then not part of the line
        // ending.
        let is_pair = |at: usize| self.text[..at].ends_with(b"\r") && !self.is_in_token(at - 1);
        if first.is_some_and(is_pair) { b"\r\n" } else { b"\n" }
    }

    /// Returns `true` if the first token needs a space before it, because at the very start of the
    /// text it could be mistaken for a byte-order mark or another encoding.
    pub(crate) fn needs_first_space(&self) -> bool {
        self.tokens()
            .next()
            .is_some_and(|first| matches!(self.spelling(first), [0 | 0xEF | 0xFE | 0xFF, ..]))
    }

    /// Returns one level of the text's indentation.
    ///
    /// Each line votes for what it adds to the indentation of the line with its opening bracket.
    /// The format's default wins a tie.
    pub(crate) fn indent_unit(&self) -> &'a [u8] {
        let default = self.editing.indent_unit.as_bytes();
        let (mut votes, mut open) = (Vec::<(&[u8], usize)>::new(), Vec::new());
        let (mut indent, mut from) = (self.line_indent(self.skip_blanks(after_bom(self.text))), 0);
        if self.needs_first_space() {
            indent = b"";
        }
        for token in self.tokens() {
            let starts_line = self.text[from..token.start()].contains(&b'\n');
            if starts_line {
                indent = self.line_indent(token.start());
            }
            let step = open.last().and_then(|outer: &&[u8]| indent.strip_prefix(*outer));
            let step = step.map(|step| if step.is_empty() { default } else { step });
            let is_unit = |step: &&[u8]| {
                *step == b"\t" || (1..=16).contains(&step.len()) && !step.contains(&b'\t')
            };
            if starts_line
                && token.kind != Kind::Close
                && !token.kind.is_comment()
                && let Some(step) = step.filter(is_unit)
            {
                match votes.iter_mut().find(|(known, _)| *known == step) {
                    Some((_, count)) => *count += 1,
                    None => votes.push((step, 1)),
                }
            }
            match token.kind {
                Kind::Open => open.push(indent),
                Kind::Close => drop(open.pop()),
                _ => {}
            }
            from = token.end();
        }

        let best = votes.iter().rev().max_by_key(|(step, count)| (*count, *step == default));
        best.map_or(default, |(step, _)| step)
    }

    /// Returns the lines of the comments among `elements`, without the comment markers.
    pub(crate) fn comment_lines<'e>(
        &self,
        elements: impl IntoIterator<Item = &'e Element>,
    ) -> Vec<String> {
        let mut lines = Vec::new();
        elements.into_iter().for_each(|element| self.push_lines(element, &mut lines));
        lines
    }

    fn push_lines(&self, comment: &Element, lines: &mut Vec<String>) {
        let Some(text_of) = self.editing.comment_text.filter(|_| comment.kind.is_comment()) else {
            return;
        };
        let spelling = self.spelling(comment);
        let text = String::from_utf8_lossy(&spelling[text_of(spelling)]);
        match comment.kind.ends_line() {
            true => lines.extend(split_lines(text.strip_prefix(' ').unwrap_or(&text))),
            false => lines.extend(split_lines(text.trim()).map(|line| line.trim_start().into())),
        }
    }
}
