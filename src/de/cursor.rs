//! The input and the current offset in it, with the scanning helpers and syntax errors that all
//! grammars share.

use alloc::string::String;
use core::ops::Range;

use super::{Capabilities, Frame, Mark, NamePattern, Text};
use crate::error::{Error, ErrorKind, RedactableMessage, Result};
use crate::options::ReadOptions;
use crate::text::escape;
use crate::text::kind::Atom;
use crate::text::look_alike::LookAlike;
use crate::text::scan::{self, ByteSet};
use crate::text::utf8;

/// The whitespace bytes of JSON.
pub(crate) const BLANK: ByteSet<4> = ByteSet::of(b" \n\t\r");

/// The bytes of a document, after their encoding has been checked.
#[derive(Clone, Copy)]
pub(crate) struct Input<'de> {
    pub(crate) bytes: &'de [u8],
    /// The same bytes as a string if they are UTF-8, and otherwise empty. Only DJON accepts input
    /// that is not UTF-8.
    pub(crate) text: &'de str,
}

impl<'de> From<&'de str> for Input<'de> {
    #[inline]
    fn from(text: &'de str) -> Self {
        Self { bytes: text.as_bytes(), text }
    }
}

/// A position in the input, with the buffer and the limits that every reader needs.
pub(crate) struct Cursor<'de> {
    pub(crate) bytes: &'de [u8],
    pub(crate) text: &'de str,
    /// The offset of the next byte to read, or the [`Mark::offset`] of a mark that is not in the
    /// text.
    pub(crate) pos: usize,
    /// The latest string that could not be borrowed from the input.
    pub(crate) scratch: String,
    pub(crate) capabilities: Capabilities,
    pub(crate) strict: bool,
    /// Whether the grammar may take fast paths. Only the tests' reference reader turns this off.
    pub(crate) has_fast_paths: bool,
    /// Whether text is being parsed again only to describe it, as for the span of an error.
    pub(crate) revisiting: bool,
    /// How many more levels of nesting are allowed.
    pub(crate) depth_left: usize,
    pub(crate) max_depth: usize,
    /// How much of the expansion limit is left.
    pub(crate) expansion_left: usize,
    max_expansion: usize,
    /// The offset up to which sets and maps are known to have no repeated elements or keys.
    pub(crate) checked: usize,
}

impl<'de> Cursor<'de> {
    #[inline]
    pub(crate) fn new(
        input: Input<'de>,
        options: &ReadOptions,
        capabilities: Capabilities,
    ) -> Self {
        let max_expansion = options.expansion_limit(input.bytes.len());
        Self {
            bytes: input.bytes,
            text: input.text,
            pos: utf8::after_bom(input.bytes),
            scratch: String::new(),
            capabilities,
            strict: options.strict,
            has_fast_paths: true,
            revisiting: false,
            depth_left: options.max_depth,
            max_depth: options.max_depth,
            expansion_left: max_expansion,
            max_expansion,
            checked: 0,
        }
    }

    #[inline(always)]
    pub(crate) fn mark(&self) -> Mark {
        Mark::at(self.pos)
    }

    #[inline(always)]
    pub(crate) fn go(&mut self, mark: Mark) {
        self.pos = mark.offset();
    }

    /// Moves to `mark` for a new pass, and resets the checked range and the expansion limit.
    pub(super) fn restart(&mut self, mark: Mark) {
        (self.pos, self.checked, self.expansion_left) = (mark.offset(), 0, self.max_expansion);
    }

    /// Returns a cursor at the same position, with its own empty scratch buffer.
    pub(crate) fn fork(&self) -> Self {
        Self { scratch: String::new(), ..*self }
    }

    /// Returns the byte at `at`, or NUL if that is past the end.
    #[inline(always)]
    pub(crate) fn byte(&self, at: usize) -> u8 {
        self.bytes.get(at).copied().unwrap_or(0)
    }

    #[inline(always)]
    pub(crate) fn peek(&self) -> u8 {
        self.byte(self.pos)
    }

    #[inline(always)]
    pub(crate) fn is_end(&self, at: usize) -> bool {
        at >= self.bytes.len()
    }

    /// Returns `true` if the input has `expected` at `at`.
    #[inline(always)]
    pub(crate) fn has(&self, at: usize, expected: &str) -> bool {
        self.bytes.get(at..).is_some_and(|rest| rest.starts_with(expected.as_bytes()))
    }

    /// Returns the first offset at or after `at` that is not JSON whitespace.
    #[inline(always)]
    pub(crate) fn skip_blank(&self, at: usize) -> usize {
        match self.byte(at) {
            b'!'.. => at,
            b' ' if self.byte(at + 1) > b' ' => at + 1,
            _ => BLANK.skip(self.bytes, at),
        }
    }

    /// Returns the sixteen bytes at `at`, or `None` if fewer are left.
    #[inline(always)]
    pub(crate) fn ahead(&self, at: usize) -> Option<&'de [u8; 16]> {
        scan::ahead(self.bytes, at)
    }

    /// Like [`Self::skip_blank`], but returns `None` near the end of the input.
    #[inline(always)]
    pub(crate) fn try_skip_blank(&self, at: usize) -> Option<usize> {
        match self.ahead(at)? {
            [b'!'..=0xFF, ..] => Some(at),
            [b' ', b'!'..=0xFF, ..] => Some(at + 1),
            _ => BLANK.try_skip(self.bytes, at),
        }
    }

    /// Like [`Self::try_skip_blank`] from the current position, but also skips a comma that follows
    /// an item.
    #[inline(always)]
    pub(crate) fn try_skip_comma(&self, frame: &Frame) -> Option<usize> {
        // A branch, unlike arithmetic on the offset, lets the processor run ahead of the load.
        match self.ahead(self.pos)? {
            [b',', b'!'..=0xFF, ..] if frame.is_started() => Some(self.pos + 1),
            [b',', ..] if frame.is_started() => BLANK.try_skip(self.bytes, self.pos + 1),
            [b'!'..=0xFF, ..] => Some(self.pos),
            _ => BLANK.try_skip(self.bytes, self.pos),
        }
    }

    /// Moves to the item at `at` and returns `Some(true)` if `is_item`. Otherwise moves past the
    /// closer at `at` and returns `Some(false)`, or returns `None` if the closer is not there.
    #[inline(always)]
    pub(crate) fn enter_item(
        &mut self,
        frame: &mut Frame,
        at: usize,
        is_item: bool,
    ) -> Option<bool> {
        if is_item {
            frame.start();
            self.pos = at;
            return Some(true);
        }
        self.pos = (self.byte(at) == frame.closer).then_some(at + 1)?;
        Some(false)
    }

    /// Returns the first offset at or after `at` where `needle` starts.
    pub(crate) fn find(&self, at: usize, needle: &[u8]) -> Option<usize> {
        Some(at + memchr::memmem::find(self.bytes.get(at..)?, needle)?)
    }

    /// Returns the end of the block comment that starts with `opener`, or an error if it is
    /// unclosed.
    pub(crate) fn block_comment(&self, opener: Range<usize>, closer: &str) -> Result<usize> {
        match self.find(opener.end, closer.as_bytes()) {
            Some(at) => Ok(at + closer.len()),
            None => Err(self
                .unclosed(opener, "comment")
                .with_hint(RedactableMessage::without_input(format!("`{closer}` closes it")))),
        }
    }

    /// Returns the name at `at`, bare or in double quotes, and where it ends.
    #[inline(always)]
    pub(crate) fn name_or_quoted(
        &self,
        at: usize,
        name: impl NamePattern<'de>,
    ) -> Option<(&'de str, usize)> {
        match self.ahead(at)?[0] {
            b'"' => self.quoted_name(at, name),
            _ => name.bare(self, at).map(|name| (name, at + name.len())),
        }
    }

    /// Returns the name in double quotes at `at`, and where it ends.
    #[inline(always)]
    pub(crate) fn quoted_name(
        &self,
        at: usize,
        name: impl NamePattern<'de>,
    ) -> Option<(&'de str, usize)> {
        let name = (self.ahead(at)?[0] == b'"').then(|| name.quoted(self, at + 1))??;
        let end = at + 1 + name.len();
        (self.ahead(end)?[0] == b'"').then_some((name, end + 1))
    }

    /// Returns the kind of a key that a fast path has read at `mark`.
    #[inline(always)]
    pub(crate) fn kind_of_name(&self, mark: Mark) -> Atom {
        if self.byte(mark.offset()) == b':' { Atom::Keyword } else { Atom::String }
    }

    /// Returns the offset of the first line feed at or after `at`, or the end of the input.
    #[inline]
    pub(crate) fn line_end(&self, at: usize) -> usize {
        ByteSet::of(b"\n").find(self.bytes, at)
    }

    /// Returns the string that `text` refers to.
    #[inline(always)]
    pub(crate) fn str<'a>(&'a self, text: Text<'de>) -> &'a str {
        match text {
            Text::Input(text) => text,
            Text::Scratch => &self.scratch,
        }
    }

    /// Returns the character at `at`, if a valid one starts there.
    pub(crate) fn char_at(&self, at: usize) -> Option<char> {
        let bytes = self.bytes.get(at..self.bytes.len().min(at + 4))?;
        bytes.utf8_chunks().next()?.valid().chars().next()
    }

    /// Returns the span of the character at `at`. It is empty at the end of the input.
    pub(crate) fn char_span(&self, at: usize) -> Range<usize> {
        at..self.bytes.len().min(at + self.char_at(at).map_or(1, char::len_utf8))
    }

    /// Parses the double-quoted string at the cursor.
    ///
    /// `special` must contain the quote, the backslash and every other byte that needs `decode`.
    /// `decode` is called with the offset of such a byte, and returns a character and the offset at
    /// which to continue.
    #[inline]
    pub(crate) fn string<const N: usize>(
        &mut self,
        special: ByteSet<N>,
        decode: impl Fn(&Self, usize) -> Result<(char, usize), &'static str>,
    ) -> Result<Text<'de>> {
        debug_assert!(self.peek() == b'"' && special.has(b'"') && special.has(b'\\'));
        let (open, bytes) = (self.pos, self.bytes);
        let mut at = special.find(bytes, open + 1);
        if self.byte(at) == b'"' {
            self.pos = at + 1;
            return Ok(Text::Input(&self.text[open + 1..at]));
        }
        self.scratch.clear();
        self.scratch.push_str(&self.text[open + 1..at]);
        loop {
            match bytes[at..] {
                [b'"', ..] => break,
                [] | [b'\\'] => return Err(self.unclosed(open..open + 1, "string")),
                _ => {}
            }
            let (c, from) =
                decode(self, at).map_err(|message| self.bad_escape(open, at, message))?;
            self.scratch.push(c);
            at = special.find(bytes, from);
            self.scratch.push_str(&self.text[from..at]);
        }
        self.pos = at + 1;
        Ok(Text::Scratch)
    }

    /// Parses a double-quoted string that contains no byte of `special`. Returns `None` without
    /// moving for anything else.
    #[inline(always)]
    pub(crate) fn plain_string<const N: usize>(&mut self, special: ByteSet<N>) -> Option<&'de str> {
        if scan::ahead(self.text.as_bytes(), self.pos)?[0] != b'"' {
            return None;
        }
        let (text, b'"') = special.text_until(self.text, self.pos + 1)? else { return None };
        self.pos += text.len() + 2;
        Some(text)
    }

    /// Parses a double-quoted string whose only escapes are in [`escape::COMMON`]. Returns `None`
    /// without moving for anything else.
    #[inline(always)]
    pub(crate) fn escaped_string<const N: usize>(
        &mut self,
        special: ByteSet<N>,
    ) -> Option<Text<'de>> {
        if self.text.as_bytes().get(self.pos) != Some(&b'"') {
            return None;
        }
        let (text, end) = self.unescape(special, self.pos + 1, (b'\\', &escape::COMMON));
        self.pos = (self.byte(end) == b'"').then_some(end + 1)?;
        Some(text)
    }

    /// Unescapes the text at `from` with [`ByteSet::push_unescaped`], and returns the result and
    /// the offset at which it stopped. Text that turns out to have no escapes is borrowed.
    #[inline(always)]
    pub(crate) fn unescape<const N: usize>(
        &mut self,
        special: ByteSet<N>,
        from: usize,
        escapes: (u8, &[u8; 256]),
    ) -> (Text<'de>, usize) {
        self.scratch.clear();
        self.scratch.reserve(128);
        let end = special.push_unescaped(&mut self.scratch, (self.text, from), escapes);
        let has_escapes = self.scratch.len() < end - from;
        (if has_escapes { Text::Scratch } else { Text::Input(&self.text[from..end]) }, end)
    }

    /// Returns `true` if the value just read at `mark` is an integer that a float holds exactly.
    #[inline]
    pub(super) fn has_short_integer(&self, mark: Mark) -> bool {
        let literal = self.bytes.get(mark.offset()..self.pos).unwrap_or_default();
        self.has_fast_paths && literal.len() < 16 && !ByteSet::of(b".eE").any(literal)
    }

    /// Moves past `opener` and returns a new frame, if `opener` is the next byte.
    #[inline(always)]
    pub(crate) fn open(&mut self, opener: u8, closer: u8) -> Option<Frame> {
        (self.peek() == opener).then(|| self.open_next(closer))
    }

    /// Moves past the next byte, which opens a collection, and returns a new frame.
    #[inline(always)]
    pub(crate) fn open_next(&mut self, closer: u8) -> Frame {
        self.pos += 1;
        Frame::new(self.pos - 1, closer)
    }

    /// Enters one level of nesting for the value that opens at `at`, or returns an error if that
    /// would exceed the depth limit.
    #[inline(always)]
    pub(crate) fn descend(&mut self, at: usize) -> Result<()> {
        self.depth_left = self.depth_left.checked_sub(1).ok_or_else(|| self.too_deep(at))?;
        Ok(())
    }

    #[inline(always)]
    pub(crate) fn ascend(&mut self) {
        debug_assert!(self.depth_left < self.max_depth, "each ascent follows a descent");
        self.depth_left += 1;
    }

    #[cold]
    pub(crate) fn too_deep(&self, at: usize) -> Error {
        let error = Error::too_deep(self.max_depth);
        if self.is_end(at) { error } else { error.with_span(self.char_span(at)) }
    }

    #[cold]
    fn bad_escape(&self, open: usize, at: usize, message: &'static str) -> Error {
        match self.byte(at) {
            b'\\' => Error::syntax(at..self.char_span(at + 1).end, message),
            _ => {
                Error::syntax(at..at + 1, message).with_related(open..open + 1, "the string opens")
            }
        }
    }

    /// Creates an "expected `what`, found …" error for the character at `at`.
    #[cold]
    pub(crate) fn expected(&self, at: usize, what: &str) -> Error {
        if self.is_end(at) {
            return self.ends_early(RedactableMessage::without_input(format!(
                "expected {what}, found the end of the input"
            )));
        }
        let look_alike = self.char_at(at).and_then(LookAlike::of);
        let found = match (self.char_at(at), look_alike) {
            (_, Some(look_alike)) => format!("{look_alike}"),
            (Some('`'), _) => "a backtick".into(),
            (Some(c), _) if c.is_whitespace() => format!("U+{:04X}", u32::from(c)),
            (Some(c), _) => format!("`{c}`"),
            (None, _) => format!("the byte 0x{:02X}", self.byte(at)),
        };
        let message = RedactableMessage::with_fallback(
            format!("expected {what}, found {found}"),
            format!("expected {what}"),
        );
        look_alike
            .map(LookAlike::hint)
            .into_iter()
            .fold(Error::syntax(self.char_span(at), message), Error::with_hint)
    }

    /// Creates an error for an unexpected end of the input. It points just past the last byte that
    /// is not whitespace.
    #[cold]
    pub(crate) fn ends_early(&self, message: impl Into<RedactableMessage>) -> Error {
        let end = self.bytes.trim_ascii_end().len();
        if end <= utf8::after_bom(self.bytes) {
            return Error::new(
                ErrorKind::UnexpectedEnd,
                "the input is empty, but a value is needed",
            )
            .with_span(end..end);
        }
        Error::new(ErrorKind::UnexpectedEnd, message).with_span(end..end)
    }

    #[cold]
    pub(crate) fn unclosed(&self, opener: Range<usize>, what: &str) -> Error {
        self.ends_early(RedactableMessage::without_input(format!(
            "the input ends inside an unclosed {what}"
        )))
        .with_related(opener, "opened")
    }

    /// Like [`Self::expected`], inside a collection. If the input ends or has the wrong closer, the
    /// error also points to the opener.
    #[cold]
    pub(crate) fn unexpected_in(&self, frame: &Frame, at: usize, what: &str) -> Error {
        let opener = frame.open..frame.open + 1 + usize::from(self.byte(frame.open) == b'#');
        let spelling = String::from_utf8_lossy(self.bytes.get(opener.clone()).unwrap_or_default());
        match self.byte(at) {
            _ if frame.closer == Frame::END => self.expected(at, what),
            _ if self.is_end(at) => self.unclosed(opener, &format!("`{spelling}`")),
            found @ (b']' | b'}' | b')') if found != frame.closer => self
                .expected(at, &format!("`{}`", char::from(frame.closer)))
                .with_related(opener, format!("`{spelling}` opened")),
            _ => self.expected(at, what),
        }
    }

    /// Returns an error unless the cursor is at the end of the input.
    #[inline]
    pub(crate) fn expect_end(&self) -> Result<()> {
        match self.is_end(self.pos) {
            true => Ok(()),
            false => Err(self.expected(self.pos, "the end of the input")),
        }
    }
}
