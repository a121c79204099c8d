//! The output buffer, and the layout helpers that several formats share.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;

use crate::error::Result;
use crate::options::WriteOptions;
use crate::text::scan::ByteSet;

const LINE_FEED_OR_NON_ASCII: ByteSet<2> = ByteSet::ranges([(b'\n', b'\n'), (0x80, 0xFF)]);

/// How many bytes of a sequence a layout may hold back from an `io::Write` before it must decide
/// how to lay the sequence out.
pub(crate) const LOOKAHEAD: usize = 128 << 10;

/// A callback that receives text which will not change any more.
pub(crate) type Drain<'a> = &'a mut dyn FnMut(&[u8]) -> Result<()>;

/// Enough for a small config file, which takes a tenth longer to write if the buffer has to grow.
const INITIAL_CAPACITY: usize = 1024;

/// Information, other than an edn kind, that a [`Converter`](crate::Converter) could not preserve.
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
    /// Comments were dropped, because the output is compact or its format has none.
    Comments,
    /// edn's discards, or Djed's ignored entries, were dropped.
    SwitchedOff,
    /// edn's metadata was dropped.
    Metadata,
    /// JIGSon's references, merges and splices were replaced by their values.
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

/// The text written so far, with the options and the current depth.
///
/// The methods take and return offsets from the start of the document, not indices into `bytes`, so
/// an offset stays valid when the text before it is drained.
pub(crate) struct Output {
    /// The text that has not been drained.
    pub(crate) bytes: Vec<u8>,
    /// The number of bytes that have been drained.
    drained: usize,
    pub(crate) options: WriteOptions,
    /// The number of open collections and tags, including one that is being opened or closed.
    pub(crate) depth: usize,
    /// Whether the bytes must be UTF-8.
    pub(crate) text_only: bool,
    pub(crate) losses: Vec<Loss>,
    /// The buffer of [`Self::rewrite`], kept to save allocations.
    scratch: Vec<u8>,
}

impl Output {
    #[inline]
    pub(crate) fn new(options: &WriteOptions, text_only: bool) -> Self {
        let bytes = Vec::with_capacity(INITIAL_CAPACITY);
        Self {
            bytes,
            drained: 0,
            options: options.clone(),
            depth: 0,
            text_only,
            losses: Vec::new(),
            scratch: Vec::new(),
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

    /// Returns the length of the document so far, including drained text.
    #[inline(always)]
    pub(crate) fn len(&self) -> usize {
        self.drained + self.bytes.len()
    }

    /// Converts an offset to an index into `bytes`. Code that holds an offset must keep its text
    /// from being drained.
    #[inline(always)]
    fn index(&self, at: usize) -> usize {
        debug_assert!(at >= self.drained);
        at - self.drained
    }

    /// Returns the text from offset `start` to the end.
    #[inline]
    pub(crate) fn since(&self, start: usize) -> &[u8] {
        &self.bytes[self.index(start)..]
    }

    /// Returns the byte at an offset, unless it has been drained.
    #[inline(always)]
    pub(crate) fn byte(&self, at: usize) -> Option<u8> {
        self.bytes.get(at.wrapping_sub(self.drained)).copied()
    }

    pub(crate) fn insert(&mut self, at: usize, text: &[u8]) {
        self.rewrite(at..at, |_, new| new.extend_from_slice(text));
    }

    pub(crate) fn remove(&mut self, at: usize) {
        self.bytes.remove(self.index(at));
    }

    pub(crate) fn split_off(&mut self, start: usize) -> Vec<u8> {
        self.bytes.split_off(self.index(start))
    }

    #[inline]
    pub(crate) fn truncate(&mut self, end: usize) {
        self.bytes.truncate(self.index(end));
    }

    /// Drains the text before offset `held`, except what closing a collection may still inspect.
    /// That is the last two bytes or, in pretty output, the current line and the two bytes before
    /// it.
    pub(crate) fn drain_before(&mut self, held: usize, drain: Drain<'_>) -> Result<()> {
        let mut end = self.index(held);
        if self.options.pretty {
            end = memchr::memrchr(b'\n', &self.bytes[..end]).map_or(0, |at| at + 1);
        }
        self.drain_to(self.drained + end.saturating_sub(2), drain)
    }

    /// Drains all the text before offset `end`.
    pub(crate) fn drain_to(&mut self, end: usize, drain: Drain<'_>) -> Result<()> {
        let count = end.saturating_sub(self.drained);
        drain(&self.bytes[..count])?;
        self.bytes.drain(..count);
        self.drained += count;
        Ok(())
    }

    /// Returns `true` if a layout may move the items of an open collection. Sorting and doc comments
    /// hold offsets into them until it closes.
    pub(crate) fn may_move_items(&self) -> bool {
        #[cfg(feature = "schemars-1")]
        if self.options.doc_comments.is_some() {
            return false;
        }
        !self.options.sort_keys
    }

    /// Returns the number of spaces in `levels` levels of indentation.
    #[inline(always)]
    pub(crate) fn spaces(&self, levels: usize) -> usize {
        usize::from(self.options.indent.unwrap_or(2)) * levels
    }

    /// Appends `count` copies of `byte`.
    #[inline(never)]
    pub(crate) fn repeat(&mut self, byte: u8, count: usize) {
        self.bytes.resize(self.bytes.len() + count, byte);
    }

    /// Returns `true` if [`Self::new_line`] will neither allocate nor call a function. A fast path
    /// that checks this first has no registers to save.
    #[inline(always)]
    pub(crate) fn has_room_for_line(&self, spaces: usize) -> bool {
        spaces < 32 && self.bytes.capacity() - self.bytes.len() >= 32
    }

    /// Starts a new line, indented by `spaces`.
    #[inline(always)]
    pub(crate) fn new_line(&mut self, spaces: usize) {
        new_line(&mut self.bytes, spaces);
    }

    /// Starts a line, indented for an item of the innermost collection.
    #[inline(never)]
    pub(crate) fn new_item_line(&mut self) {
        self.new_line(self.spaces(self.depth));
    }

    /// Writes the closer of the innermost collection on a line of its own.
    #[inline(never)]
    pub(crate) fn close_on_new_line(&mut self, closer: u8) {
        self.new_line(self.spaces(self.depth - 1));
        self.push(closer);
    }

    /// Writes a line comment, without its line break.
    pub(crate) fn push_comment(&mut self, opener: &str, line: &str) {
        self.push_str(opener);
        if !line.is_empty() {
            self.push(b' ');
            self.push_str(line);
        }
    }

    /// Closes a collection whose items each end with a one-byte separator, by overwriting the last
    /// separator: `[1,2,` becomes `[1,2]`.
    #[inline(always)]
    pub(crate) fn close_over_separator(&mut self, closer: u8, empty: bool) {
        match self.bytes.last_mut() {
            Some(separator) if !empty => *separator = closer,
            _ => self.push(closer),
        }
    }

    /// Returns the text after the last line feed, and its width in characters. Text before offset
    /// `from` is ignored.
    #[inline(always)]
    pub(crate) fn last_line(&self, from: usize) -> (&[u8], usize) {
        let text = &self.bytes[from.saturating_sub(self.drained)..];
        // Fast path for ASCII, where a byte is a column.
        match LINE_FEED_OR_NON_ASCII.rfind(text) {
            None => (text, text.len()),
            Some(at) if text[at] == b'\n' => (&text[at + 1..], text.len() - at - 1),
            Some(_) => {
                let line = &text[memchr::memrchr(b'\n', text).map_or(0, |at| at + 1)..];
                (line, width(line))
            }
        }
    }

    /// Replaces the text in `range` with what `write` appends to an empty buffer.
    ///
    /// `write` receives all the text from the start of the range on, followed by a line feed and 16
    /// bytes of padding, so that searching it needs no special case at the end.
    #[inline(always)]
    pub(crate) fn rewrite(&mut self, range: Range<usize>, write: impl FnOnce(&[u8], &mut Vec<u8>)) {
        let (start, end, length) =
            (self.index(range.start), self.index(range.end), self.bytes.len());
        self.bytes.extend_from_slice(b"\n................");
        self.scratch.clear();
        self.scratch.reserve(INITIAL_CAPACITY / 2);
        write(&self.bytes[start..], &mut self.scratch);
        let new_end = start + self.scratch.len();
        if end == length {
            self.bytes.truncate(start);
            self.bytes.extend_from_slice(&self.scratch);
        } else {
            self.bytes.resize(length.max(new_end + length - end), 0);
            self.bytes.copy_within(end..length, new_end);
            self.bytes[start..new_end].copy_from_slice(&self.scratch);
            self.bytes.truncate(new_end + length - end);
        }
    }

    /// Replaces each line feed from `start` on by a space.
    #[inline]
    pub(crate) fn join_lines(&mut self, start: usize) {
        let (start, end) = (self.index(start), self.bytes.len());
        // With padding, whole blocks can be mapped by vector instructions.
        self.bytes.extend_from_slice(&[0; 16]);
        let mut at = start;
        while let Some(block) =
            self.bytes.get_mut(at..end + 15).and_then(<[u8]>::first_chunk_mut::<16>)
        {
            *block = block.map(|byte| if byte == b'\n' { b' ' } else { byte });
            at += 16;
        }
        self.bytes.truncate(end);
    }

    pub(crate) fn record_loss(&mut self, loss: Loss) {
        if !self.losses.contains(&loss) {
            self.losses.push(loss);
        }
    }
}

/// Appends the first `count` bytes of `block`, repeating its last byte if `count` is larger.
///
/// Copying the whole block and truncating the excess is faster than calling `memset`.
#[inline(always)]
pub(crate) fn pad(out: &mut Vec<u8>, block: &[u8; 32], count: usize) {
    #[inline(never)]
    fn extend(out: &mut Vec<u8>, end: usize, byte: u8) {
        out.resize(end, byte);
    }
    let end = out.len() + count;
    out.extend_from_slice(block);
    if count <= block.len() { out.truncate(end) } else { extend(out, end, block[31]) }
}

/// Starts a new line, indented by `spaces`.
#[inline(always)]
pub(crate) fn new_line(out: &mut Vec<u8>, spaces: usize) {
    pad(out, &const { line_start(b' ') }, 1 + spaces);
}

/// Returns the block for [`pad`] that starts a line and indents it with `byte`.
pub(crate) const fn line_start(byte: u8) -> [u8; 32] {
    let mut block = [byte; 32];
    block[0] = b'\n';
    block
}

/// Returns JavaScript's name for a NaN or an infinity.
pub(crate) fn non_finite_name(value: f64) -> &'static str {
    match value {
        f64::INFINITY => "Infinity",
        f64::NEG_INFINITY => "-Infinity",
        _ => "NaN",
    }
}

/// Returns the number of characters in UTF-8 text.
pub(crate) fn width(text: &[u8]) -> usize {
    text.len() - ByteSet::ranges([(0x80, 0xBF)]).count(text)
}
