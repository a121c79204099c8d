//! Fast paths for the most common spellings of values and keys.
//!
//! A fast path returns `None`, without moving the cursor, to fall back to the [`Grammar`]. When it
//! succeeds, it must do exactly what the grammar would have done.

use super::{Capabilities, Cursor, Frame, Grammar, KeyToken, Mark, Requested, Text, Token};
use crate::text::escape::JSON_SPECIAL;
use crate::text::kind::{Atom, Shape};
use crate::text::name::SIMPLE;
use crate::text::number::Num;
use crate::text::{fast_number, scan};

/// The names that a fast path for keys accepts: one expected field, or [`AnyName`].
pub(crate) trait NamePattern<'de>: Copy {
    /// Returns the matching unquoted name at `at`. The caller checks what follows it.
    fn bare(self, cursor: &Cursor<'de>, at: usize) -> Option<&'de str>;

    /// Returns the matching name at `at`, which is just after a double quote.
    #[inline(always)]
    fn quoted(self, cursor: &Cursor<'de>, at: usize) -> Option<&'de str> {
        self.bare(cursor, at)
    }
}

/// Matches exactly this simple name.
impl<'de> NamePattern<'de> for &'static str {
    #[inline(always)]
    fn bare(self, cursor: &Cursor<'de>, at: usize) -> Option<&'de str> {
        scan::starts_with(cursor.bytes, at, self.as_bytes()).then_some(self)
    }
}

/// Matches any simple name, or in quotes any text without escapes.
#[derive(Clone, Copy)]
pub(crate) struct AnyName;

impl<'de> NamePattern<'de> for AnyName {
    #[inline(always)]
    fn bare(self, cursor: &Cursor<'de>, at: usize) -> Option<&'de str> {
        cursor.ahead(at)?[0]
            .is_ascii_alphabetic()
            .then(|| SIMPLE.text_of_members(cursor.bytes, at))?
    }

    #[inline(always)]
    fn quoted(self, cursor: &Cursor<'de>, at: usize) -> Option<&'de str> {
        JSON_SPECIAL.text_until(cursor.text, at).map(|(text, _)| text)
    }
}

/// A format's fast paths. They are inlined into the code that deserializes a user's type.
pub(crate) trait FastPath<'de>: Grammar<'de> + Sized {
    /// The capabilities of the format. A reader of several formats declares all that any of them
    /// has, and its cursor holds the actual ones.
    const CAPABILITIES: Capabilities;

    /// Whether the core may take fast paths of its own. Only the tests' reference reader turns this off.
    const HAS_FAST_PATHS: bool = true;

    /// If a number or a word that ends at `at` is a complete value, returns the offset at which to
    /// continue.
    fn fast_end(&mut self, _at: usize) -> Option<usize> {
        None
    }

    /// Parses a string that can be borrowed from the input.
    fn fast_str(&mut self) -> Option<&'de str> {
        None
    }

    /// Parses a string with escapes into the scratch buffer. It is tried after [`Self::fast_str`]
    /// has failed.
    fn fast_escaped(&mut self) -> Option<Text<'de>> {
        None
    }

    /// Consumes the next value and returns `Some(true)` if it is the format's `None`. Returns
    /// `Some(false)` without moving if it is certainly something else.
    fn fast_none(&mut self) -> Option<bool> {
        None
    }

    #[inline(always)]
    fn fast_seq(&mut self) -> Option<Frame> {
        self.cursor().open(b'[', b']')
    }

    #[inline(always)]
    fn fast_map(&mut self) -> Option<Frame> {
        self.cursor().open(b'{', b'}')
    }

    /// The fast path of [`Grammar::next`].
    fn fast_token(&mut self, _: Requested) -> Option<Token<'de>> {
        None
    }

    /// The fast path of [`Grammar::next_item`].
    fn fast_item(&mut self, _: &mut Frame) -> Option<bool> {
        None
    }

    /// Returns the offset at which a map's next key would start. It need not check that there is
    /// one.
    fn fast_gap(&mut self, _: &Frame) -> Option<usize> {
        None
    }

    /// Parses the key at an offset if it matches the pattern, moves to its value, and returns the
    /// name.
    fn fast_key(&mut self, _: &Frame, _at: usize, _: impl NamePattern<'de>) -> Option<&'de str> {
        None
    }

    // The remaining methods are built from those above, and few formats override them.

    /// Parses the name of a unit variant.
    #[inline(always)]
    fn fast_name(&mut self) -> Option<&'de str> {
        self.fast_str()
    }

    /// Moves past a map's closer and returns `true`, if the closer is next.
    #[inline(always)]
    fn fast_close(&mut self, frame: &Frame) -> bool {
        let cursor = self.cursor();
        let closer =
            cursor.try_skip_blank(cursor.pos).filter(|&at| cursor.byte(at) == frame.closer);
        closer.map(|at| cursor.pos = at + 1).is_some()
    }

    /// Moves past a map's next key if it is `field`, which must be a simple name. Returns the key's
    /// mark.
    #[inline(always)]
    fn fast_field(&mut self, frame: &mut Frame, field: &'static str) -> Option<Mark> {
        let at = self.fast_gap(frame)?;
        self.fast_key(frame, at, field)?;
        // edn treats the first entry like any other, and uses the frame's state for something else.
        if !Self::CAPABILITIES.kinds {
            frame.start();
        }
        Some(Mark::at(at))
    }

    /// Moves past a map's next key if it matches [`AnyName`]. Returns the key's mark and the name.
    #[inline(always)]
    fn fast_named(&mut self, frame: &mut Frame) -> Option<(Mark, &'de str)> {
        let at = self.fast_gap(frame)?;
        let name = self.fast_key(frame, at, AnyName)?;
        if !Self::CAPABILITIES.kinds {
            frame.start();
        }
        Some((Mark::at(at), name))
    }

    /// The fast path of [`Grammar::key`].
    #[inline(always)]
    fn fast_any_key(&mut self, frame: &Frame) -> Option<KeyToken<'de>> {
        let (start, first) = (self.cursor().pos, self.cursor().peek());
        let name = self.fast_key(frame, start, AnyName)?;
        let end = start + name.len() + usize::from(first == b':') + 2 * usize::from(first == b'"');
        let atom = self.cursor().kind_of_name(Mark::at(start));
        Some(KeyToken::Text { atom, text: Text::Input(name), span: start..end })
    }

    /// An implementation of [`Self::fast_token`] for JSON's tokens.
    #[inline(always)]
    fn fast_json_token(&mut self, requested: Requested) -> Option<Token<'de>> {
        match self.cursor().peek() {
            b'"' => match self.fast_str() {
                Some(text) => Some(Token::string(text)),
                None => self.fast_escaped().map(|text| Token::Atom(Atom::String, text)),
            },
            b'0'..=b'9' | b'-' => self.fast_number(requested).map(Token::Number),
            b'[' => self.fast_seq().map(|frame| Token::Open(Shape::Vector, frame)),
            b'{' => self.fast_map().map(|frame| Token::Open(Shape::Map, frame)),
            b'n' => self.fast_none()?.then_some(Token::Null),
            _ => self.fast_bool().map(Token::Bool),
        }
    }

    /// Takes a fast path from inside the grammar, unless fast paths are turned off.
    #[inline(always)]
    fn try_fast<T>(&mut self, path: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        if self.cursor().has_fast_paths { path(self) } else { None }
    }

    /// Moves past a value that ends at `end` and returns it, if [`Self::fast_end`] accepts that
    /// end.
    #[inline(always)]
    fn fast_finish<T>(&mut self, (value, end): (T, usize)) -> Option<T> {
        self.cursor().pos = self.fast_end(end)?;
        Some(value)
    }

    #[inline(always)]
    fn fast_word(&mut self, word: &str) -> bool {
        let pos = self.cursor().pos;
        self.cursor().has(pos, word) && self.fast_finish(((), pos + word.len())).is_some()
    }

    #[inline(always)]
    fn fast_bool(&mut self) -> Option<bool> {
        if self.fast_word("true") { Some(true) } else { self.fast_word("false").then_some(false) }
    }

    #[inline(always)]
    fn fast_u64(&mut self) -> Option<u64> {
        let cursor = self.cursor();
        fast_number::digits(cursor.bytes, cursor.pos).and_then(|found| self.fast_finish(found))
    }

    #[inline(always)]
    fn fast_i64(&mut self) -> Option<i64> {
        let cursor = self.cursor();
        fast_number::integer(cursor.bytes, cursor.pos).and_then(|found| self.fast_finish(found))
    }

    #[inline(always)]
    fn fast_f64(&mut self) -> Option<f64> {
        self.fast_number(Requested::Any).map(|number| number.to_float(false))
    }

    /// Parses an `f64` and rounds it to an `f32`.
    ///
    /// Rounding twice is correct unless the `f64` lies exactly halfway between two `f32` values,
    /// that is, unless the 29 bits that are dropped are a one followed by zeros. That case falls
    /// back, as does a result that is subnormal or out of range.
    #[inline(always)]
    fn fast_f32(&mut self) -> Option<f32> {
        let cursor = self.cursor();
        let (number, end) = fast_number::number(cursor.bytes, cursor.pos)?;
        let (wide, single) = (number.to_float(false), number.to_float(true) as f32);
        let is_sure =
            wide.to_bits() & 0x1FFF_FFFF != 0x1000_0000 && (single.is_normal() || wide == 0.0);
        is_sure.then(|| self.fast_finish((single, end)))?
    }

    /// Parses a number of no particular type: an integer literal as an integer, and any other as a
    /// float.
    #[inline(always)]
    fn fast_number(&mut self, requested: Requested) -> Option<Num> {
        let cursor = self.cursor();
        let found = matches!(requested, Requested::Any | Requested::Nothing)
            .then(|| fast_number::number(cursor.bytes, cursor.pos));
        self.fast_finish(found??)
    }
}
