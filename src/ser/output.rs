//! The text written so far, and the layout steps that several formats take.

use alloc::vec::Vec;
use core::fmt;

use crate::error::Result;
use crate::options::WriteOptions;

/// How much of a sequence a layout may see before its start is passed on to a writer.
pub(crate) const LOOKAHEAD: usize = 128 << 10;

/// Takes text that is final.
pub(crate) type Drain<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Enough for a small config, which growing would take a tenth longer to write.
const FIRST_CAPACITY: usize = 1024;

/// Something more than a kind that a [`Converter`](crate::Converter) could not carry over.
///
/// ```
/// assert_eq!(notations::Loss::Ratio.to_string(), "ratios were rounded to floats");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Loss {
    /// A ratio was rounded to a float.
    Ratio,
    /// A binary string was written as a sequence of integers.
    Bytes,
    /// NaN or an infinity was written as null.
    NonFinite,
    /// Null or an empty collection was written as Jevko's empty text.
    Empty,
    /// Comments were dropped, since the output is compact or its format has none.
    Comments,
    /// edn's discards, or Djed's ignored entries, were dropped.
    SwitchedOff,
    /// edn's metadata was dropped.
    Metadata,
    /// JIGSon's references, merges and splices were written out.
    References,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Ratio => "ratios were rounded to floats",
            Self::Bytes => "binary strings were written as sequences of numbers",
            Self::NonFinite => "NaN or infinite numbers were written as null",
            Self::Empty => "null and empty collections were written as empty text",
            Self::Comments => "comments were dropped",
            Self::SwitchedOff => "discards and ignored entries were dropped",
            Self::Metadata => "metadata was dropped",
            Self::References => "references were written out as their values",
        })
    }
}

/// An offset counts from the start of the document, and so holds when text before it is drained.
pub(crate) struct Output {
    /// The text that has not been drained.
    pub(crate) bytes: Vec<u8>,
    drained: usize,
    pub(crate) options: WriteOptions,
    /// How many collections and tags are open, counting one that is opening or closing.
    pub(crate) depth: usize,
    /// Whether the bytes must be UTF-8.
    pub(crate) text_only: bool,
    pub(crate) losses: Vec<Loss>,
}

impl Output {
    #[inline]
    pub(crate) fn new(options: &WriteOptions, text_only: bool) -> Self {
        let bytes = Vec::with_capacity(FIRST_CAPACITY);
        Self {
            bytes,
            drained: 0,
            options: options.clone(),
            depth: 0,
            text_only,
            losses: Vec::new(),
        }
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    #[inline(always)]
    pub(crate) fn push_str(&mut self, text: &str) {
        self.bytes.extend_from_slice(text.as_bytes());
    }

    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.drained + self.bytes.len()
    }

    /// Where in `bytes` an offset is. Whoever holds one keeps its text from being drained.
    #[inline(always)]
    fn index(&self, at: usize) -> usize {
        debug_assert!(at >= self.drained);
        at - self.drained
    }

    #[inline]
    pub(crate) fn since(&self, start: usize) -> &[u8] {
        &self.bytes[self.index(start)..]
    }

    pub(crate) fn split_off(&mut self, start: usize) -> Vec<u8> {
        self.bytes.split_off(self.index(start))
    }

    pub(crate) fn truncate(&mut self, end: usize) {
        self.bytes.truncate(self.index(end));
    }

    /// Passes on the text before `held`, but for what a closer may still look back on: the last two
    /// bytes, and in pretty text the line that follows them.
    pub(crate) fn drain_before(&mut self, held: usize, drain: Drain<'_>) -> Result<()> {
        let mut end = self.index(held);
        if self.options.pretty {
            end = memchr::memrchr(b'\n', &self.bytes[..end]).map_or(0, |at| at + 1);
        }
        let count = end.saturating_sub(2);
        drain(&self.bytes[..count]).map(|()| self.forget(count))
    }

    /// Drops the first bytes that are still here.
    pub(crate) fn forget(&mut self, count: usize) {
        self.bytes.drain(..count);
        self.drained += count;
    }

    /// How many spaces that many levels are indented by.
    #[inline(always)]
    pub(crate) fn spaces(&self, levels: usize) -> usize {
        usize::from(self.options.indent.unwrap_or(2)) * levels
    }

    #[inline]
    pub(crate) fn repeat(&mut self, byte: u8, count: usize) {
        self.bytes.resize(self.bytes.len() + count, byte);
    }

    /// Starts a line, indented by that many spaces.
    #[inline]
    pub(crate) fn new_line(&mut self, spaces: usize) {
        self.push(b'\n');
        self.repeat(b' ', spaces);
    }

    /// Writes a line comment, without its line break.
    pub(crate) fn push_comment(&mut self, opener: &str, line: &str) {
        self.push_str(opener);
        if !line.is_empty() {
            self.push(b' ');
            self.push_str(line);
        }
    }

    /// Ends a collection whose items each end with a one-byte separator.
    #[inline(always)]
    pub(crate) fn close_over_separator(&mut self, closer: u8, empty: bool) {
        match self.bytes.last_mut() {
            Some(separator) if !empty => *separator = closer,
            _ => self.push(closer),
        }
    }

    /// How many characters the current line holds before `at`.
    pub(crate) fn column(&self, at: usize) -> usize {
        let at = self.index(at);
        let line = memchr::memrchr(b'\n', &self.bytes[..at]).map_or(0, |at| at + 1);
        width(&self.bytes[line..at])
    }

    /// Replaces each line break from `start` on, with the indentation after it, by `gap`.
    pub(crate) fn join_lines(&mut self, start: usize, gap: u8) {
        let start = self.index(start);
        let (mut kept, mut indenting) = (start, false);
        for at in start..self.bytes.len() {
            let byte = self.bytes[at];
            if !(indenting && matches!(byte, b' ' | b'\t')) {
                indenting = byte == b'\n';
                self.bytes[kept] = if indenting { gap } else { byte };
                kept += 1;
            }
        }
        self.bytes.truncate(kept);
    }

    pub(crate) fn lose(&mut self, loss: Loss) {
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }
}

/// JavaScript's name for a NaN or an infinity.
pub(crate) fn non_finite_name(value: f64) -> &'static str {
    match value {
        f64::INFINITY => "Infinity",
        f64::NEG_INFINITY => "-Infinity",
        _ => "NaN",
    }
}

/// How many characters UTF-8 text holds.
pub(crate) fn width(text: &[u8]) -> usize {
    text.iter().filter(|&&byte| byte & 0xC0 != 0x80).count()
}
