//! Splitting Djed into runs.
//!
//! A *run* is the text from one bracket to the next. It consists of any comment lines, followed by
//! a key, an unquoted line or quoted text. This document has three runs: the comment and `port`,
//! then `80`, then the empty text after the `]`.
//!
//! ```text
//! The port to listen on.
//! port [80]
//! ```
//!
//! A run may have a *sigil*: the `;` of an ignored entry, or the `$` of a reserved one.

use core::ops::Range;

use crate::de::Cursor;
use crate::error::{Error, RedactableMessage, Result};
use crate::formats::bracketed::{BRACKETS, DELIMITERS};

const BACKTICK_IN_COMMENT: &str =
    "a backtick starts quoted text, so a comment that has one goes in an ignored entry: ;[`…`]";

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Returns the range of `bytes` without leading and trailing whitespace.
pub(super) fn trim(bytes: &[u8], Range { mut start, mut end }: Range<usize>) -> Range<usize> {
    while start < end && is_space(bytes[end - 1]) {
        end -= 1;
    }
    while start < end && is_space(bytes[start]) {
        start += 1;
    }
    start..end
}

/// Returns the part of `span` after its last line feed.
fn last_line(bytes: &[u8], span: Range<usize>) -> Range<usize> {
    let feed = bytes[span.clone()].iter().rposition(|&byte| byte == b'\n');
    span.start + feed.map_or(0, |at| at + 1)..span.end
}

/// Returns the offset of the first carriage return in `line`.
fn find_cr(bytes: &[u8], line: Range<usize>) -> Option<usize> {
    Some(line.start + bytes[line].iter().position(|&byte| byte == b'\r')?)
}

/// Returns `true` if `text` has more lone carriage returns than line feeds.
pub(super) fn has_cr_line_endings(text: &[u8]) -> bool {
    let returns = memchr::memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
    returns.count() > memchr::memchr_iter(b'\n', text).count()
}

#[cold]
pub(super) fn lone_cr_error(at: usize) -> Error {
    Error::syntax(at..at + 1, "a carriage return alone does not end a line")
        .with_hint("save the file with LF or CRLF line ends, or put this text in backticks")
}

/// The text before a `[` or a backtick on the same line.
pub(super) struct LinePrefix {
    pub(super) start: usize,
    /// The `;` of an ignored entry, or the `$` of a reserved one.
    pub(super) sigil: Option<u8>,
    /// The text after the sigil and any whitespace. Before a backtick, this is the fence.
    pub(super) rest: Range<usize>,
}

impl LinePrefix {
    /// Returns the prefix of the delimiter at `span.end`, in the run that starts at `span.start`.
    pub(super) fn of(bytes: &[u8], span: Range<usize>) -> Self {
        let (end, start) = (span.end, trim(bytes, last_line(bytes, span)));
        let start = if start.is_empty() { end } else { start.start };
        let sigil = Some(bytes[start]).filter(|byte| matches!(byte, b';' | b'$'));
        let rest = trim(bytes, start + usize::from(sigil.is_some())..end);
        Self { start, sigil, rest: if rest.is_empty() { end..end } else { rest.start..end } }
    }
}

/// Returns the index of the closing backtick in `stretch`, if it closes quoted text whose fence is
/// `tag`. `stretch` must contain no bracket, and end just before one or at the end of the input.
pub(super) fn closing_backtick(stretch: &[u8], tag: &[u8]) -> Option<usize> {
    let end = trim(stretch, 0..stretch.len()).end;
    stretch[..end].strip_suffix(tag)?.strip_suffix(b"`").map(<[u8]>::len)
}

pub(super) struct Run<'de> {
    /// The key or the value: trimmed, or without its quotes.
    pub(super) text: &'de str,
    /// The span of its source text, including any sigil and quotes.
    pub(super) span: Range<usize>,
    pub(super) quoted: bool,
    pub(super) sigil: Option<u8>,
    /// The offset of the bracket that ends the run, or of the end of the input.
    pub(super) bracket: usize,
    /// Whether that bracket is a `[`.
    pub(super) opens: bool,
    /// The offset of a carriage return inside its unquoted text or its fence, or in an ignored
    /// entry before it.
    pub(super) inner_cr: Option<usize>,
}

impl<'de> Run<'de> {
    /// Parses the run that starts at `start`.
    pub(super) fn at(cursor: &Cursor<'de>, start: usize) -> Result<Self> {
        let (bytes, stop) = (cursor.bytes, DELIMITERS.find(cursor.bytes, start));
        let opens = match cursor.byte(stop) {
            b'`' => return Self::quoted(cursor, LinePrefix::of(bytes, start..stop)),
            byte => byte == b'[',
        };
        let lines = if opens { start..stop } else { trim(bytes, start..stop) };
        let span = trim(bytes, last_line(bytes, lines));
        let span = if span.is_empty() { stop..stop } else { span };

        let sigil =
            Some(cursor.byte(span.start)).filter(|byte| opens && matches!(byte, b';' | b'$'));
        Ok(Self {
            text: &cursor.text[span.clone()],
            inner_cr: find_cr(bytes, span.clone()),
            span,
            quoted: false,
            sigil,
            bracket: stop,
            opens,
        })
    }

    fn quoted(cursor: &Cursor<'de>, prefix: LinePrefix) -> Result<Self> {
        let (tag, open) = (&cursor.bytes[prefix.rest.clone()], prefix.rest.end);
        let inner_cr = find_cr(cursor.bytes, prefix.start..open);
        if tag.last().copied().is_some_and(is_space) {
            if let Some(at) = inner_cr {
                return Err(lone_cr_error(at));
            }
            let message = "this backtick starts quoted text, but words stand before it on its line";
            return Err(Error::syntax(open..open + 1, message).with_hint(BACKTICK_IN_COMMENT));
        }
        let mut from = open + 1;
        loop {
            let bracket = BRACKETS.find(cursor.bytes, from);
            if let Some(close) = closing_backtick(&cursor.bytes[from..bracket], tag) {
                return Ok(Self {
                    text: &cursor.text[open + 1..from + close],
                    span: prefix.start..from + close + 1 + tag.len(),
                    quoted: true,
                    sigil: prefix.sigil,
                    bracket,
                    opens: cursor.byte(bracket) == b'[',
                    inner_cr,
                });
            }
            if cursor.is_end(bracket) {
                if let Some(at) = inner_cr {
                    return Err(lone_cr_error(at));
                }
                return Err(cursor.unclosed(prefix.rest.start..open + 1, "quoted text").with_hint(RedactableMessage::without_input(format!( "only a bracket may follow its closing backtick and fence; {BACKTICK_IN_COMMENT}" ))));
            }
            from = bracket + 1;
        }
    }

    /// Skips any ignored entries from `start` on, and returns the offset of the next run and the
    /// run itself.
    pub(super) fn next_active(cursor: &Cursor<'de>, mut start: usize) -> Result<(usize, Self)> {
        let mut inner_cr = None;
        loop {
            let mut run = Self::at(cursor, start)?;
            run.inner_cr = inner_cr.or(run.inner_cr);
            match run.sigil {
                None => return Ok((start, run)),
                Some(b';') if run.opens => start = run.skip_entry(cursor)?,
                Some(_) => return Err(run.misplaced_sigil()),
            }
            inner_cr = run.inner_cr;
        }
    }

    /// Returns the end of the entry that this run opens, and records any `inner_cr` in it. Only its
    /// brackets and quotes are checked. If the run ends at a `]` instead, returns the end of that.
    pub(super) fn skip_entry(&mut self, cursor: &Cursor<'de>) -> Result<usize> {
        let (mut depth, mut bracket) = (0, self.bracket);
        loop {
            match cursor.byte(bracket) {
                b'[' if depth > cursor.depth_left => return Err(cursor.too_deep(bracket)),
                b'[' => depth += 1,
                b']' if depth <= 1 => return Ok(bracket + 1),
                b']' => depth -= 1,
                _ => return Err(cursor.unclosed(self.bracket..self.bracket + 1, "`[`")),
            }
            let inner = Self::at(cursor, bracket + 1)?;
            (bracket, self.inner_cr) = (inner.bracket, self.inner_cr.or(inner.inner_cr));
        }
    }

    /// Returns the span of the text inside any quotes. The run must have no sigil.
    pub(super) fn text_span(&self) -> Range<usize> {
        let start = self.span.start + (self.span.len() - self.text.len()) / 2;
        start..start + self.text.len()
    }

    /// Returns `true` if the run has neither a key nor a value.
    pub(super) fn is_blank(&self) -> bool {
        self.span.is_empty()
    }

    #[cold]
    fn misplaced_sigil(&self) -> Error {
        let span = self.span.start..self.span.start + 1;
        match self.opens {
            true => Error::syntax(span, "an entry that starts with `$` is reserved")
                .with_hint("put the key in backticks to use it as it is"),
            false => Error::syntax(
                span,
                "only an entry can have a mark, and no `[` follows this quoted text",
            )
            .with_hint("to ignore it, put it in brackets: ;[`…`]"),
        }
    }
}
