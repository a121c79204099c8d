//! Shortcuts for the commonest spellings, which are inlined into a user's type.
//!
//! Each may decline, and then has not moved. One that does not decline does just what the
//! [`Grammar`] would have done.

use core::ops::Range;

use super::{Frame, Grammar, Key, Mark, Text, Traits, Want};
use crate::text::kind::Atom;
use crate::text::name::SIMPLE;
use crate::text::number::Num;
use crate::text::quick;
use crate::text::scan::same;

/// Finds where a simple name that starts at an offset ends.
pub(crate) trait Name: FnOnce(&[u8], usize) -> Option<usize> {}

impl<F: FnOnce(&[u8], usize) -> Option<usize>> Name for F {}

/// The [`Name`] that takes any simple name.
#[inline(always)]
pub(crate) fn any_name(bytes: &[u8], start: usize) -> Option<usize> {
    bytes.get(start)?.is_ascii_alphabetic().then(|| SIMPLE.skip(bytes, start))
}

pub(crate) trait Quick<'de>: Grammar<'de> + Sized {
    /// What the format has. A reader of several has all that any of them has, and its cursor tells.
    const TRAITS: Traits;

    /// If a number or a word that stops at `at` is a whole value, where the cursor goes next.
    fn quick_end(&mut self, _at: usize) -> Option<usize> {
        None
    }

    fn quick_str(&mut self) -> Option<&'de str> {
        None
    }

    /// Tells whether the next value is the format's `None`, and reads it if so.
    fn quick_none(&mut self) -> Option<bool> {
        None
    }

    #[inline(always)]
    fn quick_seq(&mut self) -> Option<Frame> {
        self.cursor().open(b'[', b']')
    }

    #[inline(always)]
    fn quick_map(&mut self) -> Option<Frame> {
        self.cursor().open(b'{', b'}')
    }

    /// As [`Grammar::next_item`].
    fn quick_item(&mut self, _: &mut Frame) -> Option<bool> {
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

    // The rest are made of those above, and few formats have more to say.

    /// Reads the name of a unit variant.
    #[inline(always)]
    fn quick_name(&mut self) -> Option<&'de str> {
        self.quick_str()
    }

    /// As [`Grammar::next_entry`].
    #[inline(always)]
    fn quick_entry(&mut self, frame: &mut Frame) -> Option<bool> {
        self.quick_item(frame)
    }

    /// Moves over a map's next key if it is `field`, a simple name, and gives the key's mark.
    #[inline(always)]
    fn quick_field(&mut self, frame: &mut Frame, field: &str) -> Option<Mark> {
        let at = self.quick_gap(frame)?;
        self.quick_key(frame, at, |bytes: &[u8], start: usize| {
            let end = start + field.len();
            same(bytes.get(start..end)?, field.as_bytes()).then_some(end)
        })?;
        // edn has no first item to tell, and its own use for the state.
        if !Self::TRAITS.kinds {
            frame.start();
        }
        Some(Mark::at(at))
    }

    /// Moves over a map's next key if it is a simple name, and gives its mark and that name.
    #[inline(always)]
    fn quick_named(&mut self, frame: &mut Frame) -> Option<(Mark, &'de str)> {
        let whole = Some(self.cursor().text).filter(|whole| !whole.is_empty())?;
        let at = self.quick_gap(frame)?;
        let name = self.quick_key(frame, at, any_name)?;
        if !Self::TRAITS.kinds {
            frame.start();
        }
        Some((Mark::at(at), &whole[name]))
    }

    /// As [`Grammar::key`].
    #[inline(always)]
    fn quick_any_key(&mut self, frame: &Frame) -> Option<Key<'de>> {
        let (whole, start) = (self.cursor().text, self.cursor().pos);
        let name = (!whole.is_empty()).then(|| self.quick_key(frame, start, any_name))??;
        let atom = if Self::TRAITS.kinds { Atom::Keyword } else { Atom::String };
        let span = start..name.end + usize::from(whole.as_bytes()[start] == b'"');
        Some(Key::Text { atom, text: Text::Input(&whole[name]), span })
    }

    #[inline(always)]
    fn quick_finish<T>(&mut self, (value, end): (T, usize)) -> Option<T> {
        self.cursor().pos = self.quick_end(end)?;
        Some(value)
    }

    #[inline(always)]
    fn quick_word(&mut self, word: &str) -> bool {
        let pos = self.cursor().pos;
        self.cursor().has(pos, word) && self.quick_finish(((), pos + word.len())).is_some()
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

    /// A float is rounded twice, which is right unless the first time leaves it at a tie.
    #[inline(always)]
    fn quick_f32(&mut self) -> Option<f32> {
        let cursor = self.cursor();
        let (number, end) = quick::number(cursor.bytes, cursor.pos)?;
        let (wide, single) = (number.to_float(false), number.to_float(true) as f32);
        let is_sure =
            wide.to_bits() & 0x1FFF_FFFF != 0x1000_0000 && (single.is_normal() || wide == 0.0);
        is_sure.then(|| self.quick_finish((single, end)))?
    }

    /// Reads an untyped number: an integer literal as an integer, and any other as a float.
    #[inline(always)]
    fn quick_number(&mut self, want: Want) -> Option<Num> {
        let cursor = self.cursor();
        let found = matches!(want, Want::Any | Want::Nothing)
            .then(|| quick::number(cursor.bytes, cursor.pos));
        self.quick_finish(found??)
    }
}
