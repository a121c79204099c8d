//! Runs: the text from one bracket to the next, which holds comment lines and then a key, an
//! unquoted line or quoted text.

use core::ops::Range;

use crate::de::Cursor;
use crate::error::{Error, RedactableMessage, Result};
use crate::formats::bracketed::{BRACKETS, DELIMITERS};

const BACKTICK_IN_COMMENT: &str =
    "a backtick starts quoted text, so a comment that has one goes in an ignored entry: ;[`…`]";

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// `span` of `bytes` without the whitespace at its ends.
pub(super) fn trim(bytes: &[u8], Range { mut start, mut end }: Range<usize>) -> Range<usize> {
    while start < end && is_space(bytes[end - 1]) {
        end -= 1;
    }
    while start < end && is_space(bytes[start]) {
        start += 1;
    }
    start..end
}

/// The part of `span` after its last line feed.
fn last_line(bytes: &[u8], span: Range<usize>) -> Range<usize> {
    let feed = bytes[span.clone()].iter().rposition(|&byte| byte == b'\n');
    span.start + feed.map_or(0, |at| at + 1)..span.end
}

/// Returns the offset of the first carriage return in `line`.
fn find_return(bytes: &[u8], line: Range<usize>) -> Option<usize> {
    Some(line.start + bytes[line].iter().position(|&byte| byte == b'\r')?)
}

/// Returns `true` if `text` has more carriage returns that stand alone than line feeds.
pub(super) fn has_return_line_ends(text: &[u8]) -> bool {
    let returns = memchr::memchr_iter(b'\r', text).filter(|&at| text.get(at + 1) != Some(&b'\n'));
    returns.count() > memchr::memchr_iter(b'\n', text).count()
}

#[cold]
pub(super) fn return_is_no_line_end(at: usize) -> Error {
    Error::syntax(at..at + 1, "a carriage return alone does not end a line")
        .with_hint("save the file with LF or CRLF line ends, or put this text in backticks")
}

/// What stands before a `[` or a backtick on its line.
pub(super) struct Lead {
    pub(super) start: usize,
    /// The `;` of an ignored entry, or the `$` of a reserved one.
    pub(super) mark: Option<u8>,
    /// What follows the mark and the whitespace after it.
    pub(super) rest: Range<usize>,
}

impl Lead {
    /// Of the run that starts at `span.start`, before the delimiter at `span.end`.
    pub(super) fn of(bytes: &[u8], span: Range<usize>) -> Self {
        let (end, start) = (span.end, trim(bytes, last_line(bytes, span)));
        let start = if start.is_empty() { end } else { start.start };
        let mark = Some(bytes[start]).filter(|byte| matches!(byte, b';' | b'$'));
        let rest = trim(bytes, start + usize::from(mark.is_some())..end);
        Self { start, mark, rest: if rest.is_empty() { end..end } else { rest.start..end } }
    }
}

/// If `stretch`, which holds no bracket and ends at one, closes quoted text: where the closing
/// backtick is in it.
pub(super) fn closing_backtick(stretch: &[u8], tag: &[u8]) -> Option<usize> {
    let end = trim(stretch, 0..stretch.len()).end;
    stretch[..end].strip_suffix(tag)?.strip_suffix(b"`").map(<[u8]>::len)
}

pub(super) struct Run<'de> {
    /// The key or the value: trimmed, or without its quotes.
    pub(super) text: &'de str,
    /// How it is spelt, with any mark and quotes.
    pub(super) span: Range<usize>,
    pub(super) quoted: bool,
    pub(super) mark: Option<u8>,
    /// The offset of the bracket that ends the run, or of the end of the input.
    pub(super) bracket: usize,
    /// Whether that bracket is a `[`.
    pub(super) opens: bool,
    /// A carriage return inside its unquoted text or its fence, or in an ignored entry before it.
    pub(super) inner_return: Option<usize>,
}

impl<'de> Run<'de> {
    pub(super) fn at(cursor: &Cursor<'de>, start: usize) -> Result<Self> {
        let (bytes, stop) = (cursor.bytes, DELIMITERS.find(cursor.bytes, start));
        let opens = match cursor.byte(stop) {
            b'`' => return Self::quoted(cursor, Lead::of(bytes, start..stop)),
            byte => byte == b'[',
        };
        let lines = if opens { start..stop } else { trim(bytes, start..stop) };
        let span = trim(bytes, last_line(bytes, lines));
        let span = if span.is_empty() { stop..stop } else { span };

        let mark =
            Some(cursor.byte(span.start)).filter(|byte| opens && matches!(byte, b';' | b'$'));
        Ok(Self {
            text: &cursor.text[span.clone()],
            inner_return: find_return(bytes, span.clone()),
            span,
            quoted: false,
            mark,
            bracket: stop,
            opens,
        })
    }

    fn quoted(cursor: &Cursor<'de>, lead: Lead) -> Result<Self> {
        let (tag, open) = (&cursor.bytes[lead.rest.clone()], lead.rest.end);
        let inner_return = find_return(cursor.bytes, lead.start..open);
        if tag.last().copied().is_some_and(is_space) {
            if let Some(at) = inner_return {
                return Err(return_is_no_line_end(at));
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
                    span: lead.start..from + close + 1 + tag.len(),
                    quoted: true,
                    mark: lead.mark,
                    bracket,
                    opens: cursor.byte(bracket) == b'[',
                    inner_return,
                });
            }
            if cursor.is_end(bracket) {
                if let Some(at) = inner_return {
                    return Err(return_is_no_line_end(at));
                }
                return Err(cursor.unclosed(lead.rest.start..open + 1, "quoted text").with_hint(RedactableMessage::without_input(format!( "only a bracket may follow its closing backtick and fence; {BACKTICK_IN_COMMENT}" ))));
            }
            from = bracket + 1;
        }
    }

    /// The first run from `start` on that does not open an ignored entry, and where it starts.
    pub(super) fn live(cursor: &Cursor<'de>, mut start: usize) -> Result<(usize, Self)> {
        let mut inner_return = None;
        loop {
            let mut run = Self::at(cursor, start)?;
            run.inner_return = inner_return.or(run.inner_return);
            match run.mark {
                None => return Ok((start, run)),
                Some(b';') if run.opens => start = run.pass_entry(cursor)?,
                Some(_) => return Err(run.misused_mark()),
            }
            inner_return = run.inner_return;
        }
    }

    /// Returns the end of the entry that this run opens, and records any `inner_return` in it. Only
    /// its brackets and quotes are checked.
    pub(super) fn pass_entry(&mut self, cursor: &Cursor<'de>) -> Result<usize> {
        let (mut depth, mut bracket) = (0, self.bracket);
        loop {
            match cursor.byte(bracket) {
                b'[' if depth > cursor.depth_left => return Err(cursor.too_deep(bracket)),
                b'[' => depth += 1,
                b']' if depth == 1 => return Ok(bracket + 1),
                b']' => depth -= 1,
                _ => return Err(cursor.unclosed(self.bracket..self.bracket + 1, "`[`")),
            }
            let inner = Self::at(cursor, bracket + 1)?;
            (bracket, self.inner_return) =
                (inner.bracket, self.inner_return.or(inner.inner_return));
        }
    }

    /// Where the text of a run with no mark stands, which is inside any quotes.
    pub(super) fn text_span(&self) -> Range<usize> {
        let start = self.span.start + (self.span.len() - self.text.len()) / 2;
        start..start + self.text.len()
    }

    /// Whether this is no key and no value.
    pub(super) fn is_blank(&self) -> bool {
        self.span.is_empty()
    }

    #[cold]
    fn misused_mark(&self) -> Error {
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
