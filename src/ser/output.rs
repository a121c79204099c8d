//! The text written so far, and the layout steps that several formats take.

use alloc::vec::Vec;
use core::fmt;

use crate::options::WriteOptions;

/// The column that pretty output tries to stay within.
pub(crate) const WIDTH: usize = 80;

/// Enough for a small config, which growing would take a tenth longer to write.
const FIRST_CAPACITY: usize = 1024;

/// Something more than a kind that a [`Converter`](crate::Converter) could not carry over.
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

pub(crate) struct Output {
    pub(crate) bytes: Vec<u8>,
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
        Self { bytes, options: options.clone(), depth: 0, text_only, losses: Vec::new() }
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
        self.bytes.len()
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
        let line = memchr::memrchr(b'\n', &self.bytes[..at]).map_or(0, |at| at + 1);
        width(&self.bytes[line..at])
    }

    /// Replaces each line break from `start` on, with the indentation after it, by `gap`.
    pub(crate) fn join_lines(&mut self, start: usize, gap: u8) {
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
