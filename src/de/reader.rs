//! What a format must provide to be read: its grammar, one step at a time.
//!
//! Between steps the cursor rests at the start of a value or key. That offset is its *mark*, and
//! setting the cursor back to a mark reads the same thing again. A step that fails does not move
//! past the value.
//!
//! [`Reader::next`] and [`Reader::key`] hold the whole grammar. The `quick_` methods are shortcuts
//! for the commonest spellings: they may always decline, and then have not moved.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::cursor::{Cursor, Input};
use super::item::NewFramer;
use super::token::{Frame, Key, Text, Token, Want};
use crate::error::path::Step;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::name::SIMPLE;
use crate::text::number::Num;
use crate::text::seen::Class;
use crate::text::{quick, utf8};

/// Finds where a simple name that starts at an offset ends.
pub(crate) trait Name: FnOnce(&[u8], usize) -> Option<usize> {}

impl<F: FnOnce(&[u8], usize) -> Option<usize>> Name for F {}

/// The [`Name`] that takes any simple name.
#[inline(always)]
pub(crate) fn any_name(bytes: &[u8], start: usize) -> Option<usize> {
    bytes.get(start)?.is_ascii_alphabetic().then(|| SIMPLE.skip(bytes, start))
}

/// A reader of text.
pub(crate) trait TextReader<'de>: Reader<'de> {
    /// Present if the format has streams.
    const FRAMER: Option<NewFramer> = None;

    fn new(input: Input<'de>, options: &ReadOptions) -> Self;

    /// Moves to a stream's next item, and tells whether it has a key. `keyed` is whether those
    /// before it had.
    #[inline]
    fn next_in_stream(&mut self, _keyed: Option<bool>) -> Result<Option<bool>> {
        self.begin()?;
        let cursor = self.cursor();
        Ok((!cursor.is_end(cursor.pos)).then_some(false))
    }

    /// Checks the encoding.
    fn input(bytes: &'de [u8]) -> Result<Input<'de>> {
        utf8::check(bytes).map(Input::from)
    }
}

pub(crate) trait Reader<'de>: Sized {
    /// Whether values have edn's kinds: tags, keywords, sets and keys of any type.
    const KINDS: bool = false;
    /// Whether strings are bytes.
    const BYTE_STRINGS: bool = false;
    /// Whether there are maps in which the last of two equal keys wins.
    const LAST_WINS: bool = false;
    /// Whether an item of a stream can have a key.
    const KEYED_ITEMS: bool = false;

    fn cursor(&mut self) -> &mut Cursor<'de>;

    /// Moves to the root value.
    fn begin(&mut self) -> Result<()>;

    /// Checks that nothing follows the root value.
    fn end(&mut self) -> Result<()>;

    fn next(&mut self, want: Want) -> Result<Token<'de>>;

    /// Reads the next value if it is the format's `None`.
    fn take_none(&mut self) -> Result<bool>;

    /// Moves to a sequence's next item, or past its closer.
    fn next_item(&mut self, frame: &mut Frame) -> Result<bool>;

    /// Moves to a map's next key, or past its closer.
    #[inline(always)]
    fn next_entry(&mut self, frame: &mut Frame) -> Result<bool> {
        self.next_item(frame)
    }

    /// Reads a key. A format that cannot tell a key from the map's end until it has read it gives
    /// `None` for the end.
    fn key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>>;

    /// Moves from the end of a [`Key::Value`] to its value.
    fn after_key(&mut self, _: &Frame) -> Result<()> {
        Ok(())
    }

    /// If a number or a word that stops at `at` is a whole value, where the cursor goes next.
    fn quick_end(&mut self, _at: usize) -> Option<usize> {
        None
    }

    fn quick_str(&mut self) -> Option<&'de str> {
        None
    }

    /// Reads the name of a unit variant.
    #[inline(always)]
    fn quick_name(&mut self) -> Option<&'de str> {
        self.quick_str()
    }

    fn quick_seq(&mut self) -> Option<Frame> {
        None
    }

    fn quick_map(&mut self) -> Option<Frame> {
        None
    }

    /// Where a map's next key starts, if that is a simple name. It need not check that it is.
    fn quick_gap(&mut self, _: &Frame) -> Option<usize> {
        None
    }

    /// Reads a key at an offset that is spelt as a simple name, and gives that name's span.
    fn quick_key(&mut self, _: &Frame, _at: usize, _: impl Name) -> Option<Range<usize>> {
        None
    }

    /// Whether the last of two equal keys wins in this map.
    fn last_wins(&self, _: &Frame) -> bool {
        Self::LAST_WINS
    }

    /// Whether a value may depend on text that follows it.
    fn looks_ahead(&mut self) -> bool {
        Self::LAST_WINS
    }

    /// Called when one direct pass over the document failed. `Ok` means that the reader has
    /// prepared another way, and the document is to be read again.
    fn recover(&mut self, error: Error) -> Result<()> {
        Err(error)
    }

    /// Forgets what an earlier pass over the document has checked and spent.
    fn restart(&mut self) {}

    /// Appends bytes that are equal for equal values, for the next value, without moving. `None`
    /// means that it is already known to be unique.
    fn identify(&mut self, _: &mut Vec<u8>) -> Result<Option<Class>> {
        Ok(None)
    }

    /// Adds what the format knows about an error in the value at `mark`.
    fn explain(&mut self, error: Error, _mark: usize) -> Error {
        error
    }

    /// The text of the value at `mark`.
    fn span(&mut self, mark: usize) -> Option<Range<usize>> {
        Some(self.extent(mark))
    }

    #[inline(always)]
    fn pos(&mut self) -> usize {
        self.cursor().pos
    }

    /// Runs `read` at `mark`, then returns to the present place.
    fn revisit<T>(&mut self, mark: usize, read: impl FnOnce(&mut Self) -> T) -> T {
        let cursor = self.cursor();
        let before = (cursor.pos, cursor.revisiting);
        (cursor.pos, cursor.revisiting) = (mark, true);
        let result = read(self);
        let cursor = self.cursor();
        (cursor.pos, cursor.revisiting) = before;
        result
    }

    /// From `mark` to where the value there ends, or its first character if it is malformed.
    fn extent(&mut self, mark: usize) -> Range<usize> {
        self.revisit(mark, |reader| match reader.skip() {
            Ok(()) => mark..reader.pos(),
            Err(_) => reader.cursor().char_span(mark),
        })
    }

    #[inline(always)]
    fn quick_word(&mut self, word: &str) -> bool {
        let pos = self.pos();
        self.cursor().has(pos, word) && self.quick_finish(((), pos + word.len())).is_some()
    }

    #[inline(always)]
    fn quick_finish<T>(&mut self, (value, end): (T, usize)) -> Option<T> {
        self.cursor().pos = self.quick_end(end)?;
        Some(value)
    }

    #[inline(always)]
    fn quick_bool(&mut self) -> Option<bool> {
        if self.quick_word("true") { Some(true) } else { self.quick_word("false").then_some(false) }
    }

    #[inline(always)]
    fn quick_u64(&mut self) -> Option<u64> {
        let cursor = self.cursor();
        quick::digits(cursor.bytes, cursor.pos).and_then(|found| self.quick_finish(found))
    }

    #[inline(always)]
    fn quick_i64(&mut self) -> Option<i64> {
        let cursor = self.cursor();
        quick::integer(cursor.bytes, cursor.pos).and_then(|found| self.quick_finish(found))
    }

    #[inline(always)]
    fn quick_f64(&mut self) -> Option<f64> {
        self.quick_number(Want::Any).map(|number| number.to_float(false))
    }

    /// Reads an untyped number: an integer literal as an integer, and any other as a float.
    #[inline(always)]
    fn quick_number(&mut self, want: Want) -> Option<Num> {
        let cursor = self.cursor();
        let found = matches!(want, Want::Any | Want::Nothing)
            .then(|| quick::number(cursor.bytes, cursor.pos));
        self.quick_finish(found??)
    }

    /// [`Self::take_none`] by the general path.
    fn take_null(&mut self, want: Want) -> Result<bool> {
        let mark = self.pos();
        let is_null = matches!(self.next(want)?, Token::Null);
        if !is_null {
            self.cursor().pos = mark;
        }
        Ok(is_null)
    }

    /// Runs `read` one level deeper, for what opens at `at`.
    #[inline(always)]
    fn nested<T>(&mut self, at: usize, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        self.cursor().descend(at)?;
        let result = read(self);
        self.cursor().ascend();
        result
    }

    /// Calls `item` at each item of a sequence, which it must read.
    #[inline]
    fn each_item(
        &mut self,
        mut frame: Frame,
        mut item: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        self.nested(frame.open, |reader| {
            let mut index = 0;
            while !frame.closed && reader.next_item(&mut frame)? {
                item(reader).map_err(|error| error.under(&Step::Index(index)))?;
                index += 1;
            }
            Ok(())
        })
    }

    /// Calls `entry` with each key of a map and its mark. It must read the rest of the entry.
    #[inline]
    fn each_entry(
        &mut self,
        mut frame: Frame,
        mut entry: impl FnMut(&mut Self, &Frame, Key<'de>, usize) -> Result<()>,
    ) -> Result<()> {
        self.nested(frame.open, |reader| {
            while !frame.closed && reader.next_entry(&mut frame)? {
                let mark = reader.pos();
                let Some(key) = reader.any_key(&frame)? else { break };
                entry(reader, &frame, key, mark)
                    .map_err(|error| reader.under_key(error, &frame, mark))?;
            }
            Ok(())
        })
    }

    /// [`Self::key`], by the quick path if it can.
    #[inline(always)]
    fn any_key(&mut self, frame: &Frame) -> Result<Option<Key<'de>>> {
        let whole = self.cursor().text;
        let atom = if Self::KINDS { Atom::Keyword } else { Atom::String };
        let mark = self.pos();
        match if whole.is_empty() { None } else { self.quick_key(frame, mark, any_name) } {
            Some(name) => {
                let span = mark..name.end + usize::from(whole.as_bytes()[mark] == b'"');
                Ok(Some(Key::Text { atom, text: Text::Input(&whole[name]), span }))
            }
            None => self.key(frame),
        }
    }

    /// Moves to a key's value, skipping the key if it is yet to be read.
    #[inline]
    fn pass_key(&mut self, frame: &Frame, key: &Key<'de>) -> Result<()> {
        match key {
            Key::Text { .. } => Ok(()),
            Key::Value => self.skip().and_then(|()| self.after_key(frame)),
        }
    }

    /// Passes over a value, checking its syntax but not that its keys are unique.
    #[inline(always)]
    fn skip(&mut self) -> Result<()> {
        // Djed's `seq` and `map` look like text, but take a level.
        let may_be_text = !Self::KEYED_ITEMS || self.cursor().depth_left > 0;
        if self.quick_u64().is_some() || may_be_text && self.quick_str().is_some() {
            Ok(())
        } else {
            self.skip_any()
        }
    }

    #[inline(never)]
    fn skip_any(&mut self) -> Result<()> {
        let mark = self.pos();
        match self.next(Want::Nothing)? {
            Token::Open(Shape::Map, frame) => self.each_entry(frame, |reader, frame, key, _| {
                reader.pass_key(frame, &key)?;
                reader.skip()
            }),
            Token::Open(_, frame) => self.each_item(frame, Self::skip),
            Token::Tag(_) => self.nested(mark, Self::skip),
            _ => Ok(()),
        }
    }

    /// Reads the key at `mark` again, for its step in a key path and its span.
    #[cold]
    fn key_at(&mut self, frame: &Frame, mark: usize) -> Option<(Step, Range<usize>)> {
        match self.revisit(mark, |reader| reader.key(frame)).ok()?? {
            Key::Text { text, span, .. } => Some((Step::Key(self.cursor().str(text).into()), span)),
            Key::Value => {
                let span = self.span(mark)?;
                let spelling = String::from_utf8_lossy(self.cursor().bytes.get(span.clone())?);
                Some((Step::Edn(spelling.into()), span))
            }
        }
    }

    /// The text of the value at `mark`, or else something that no other value there has.
    #[cold]
    fn spelling(&mut self, mark: usize) -> String {
        match self.span(mark).and_then(|span| self.cursor().bytes.get(span)) {
            Some(text) => String::from_utf8_lossy(text).into(),
            None => alloc::format!("(the key at {mark})"),
        }
    }

    /// Adds the key at `mark` to an error's path.
    #[cold]
    fn under_key(&mut self, error: Error, frame: &Frame, mark: usize) -> Error {
        // Such an error is dropped, and its path would cost a revisit within a revisit at each level.
        if self.cursor().revisiting {
            return error;
        }
        match self.key_at(frame, mark) {
            Some((step, _)) => error.under(&step),
            None => error,
        }
    }
}
