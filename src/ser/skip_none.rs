//! Leaving out the fields that are `None`.
//!
//! A field's key is written before its value is known. If the value turns out to be `None`, the key is
//! removed again. Text is passed on to a writer only after a whole entry, so the key is still there.

#![allow(private_bounds, reason = "users never hold an emitter")]

use super::emitter::{Emitter, Mode};
use super::sink::KeyRole;
use super::writer::Writer;
use crate::error::Result;
use crate::text::seen::Base;

#[derive(Default)]
pub(super) struct SkipNone {
    pub(super) field: Field,
    /// The length of the text and the count of noted keys, just before the latest key.
    pub(super) before_key: (usize, Base),
}

/// The state of the entry that is being written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Field {
    #[default]
    Kept,
    /// Its key has just been written, and is removed if `None` follows.
    Skippable,
    Skipped,
}

impl<W: Writer> Emitter<W> {
    /// Returns `true` if the option is on and the innermost map is a struct.
    #[inline]
    pub(super) fn skips_none_here(&mut self) -> bool {
        self.writer.out().options.skip_none
            && self
                .levels
                .last()
                .is_some_and(|it| it.role == KeyRole::Fields && it.mode != Mode::Tag)
    }

    /// Removes the key that has just been written.
    #[inline(never)]
    pub(super) fn take_field_back(&mut self) -> Result<()> {
        let (length, key_count) = self.skip_none.before_key;
        self.writer.out().truncate(length);
        self.repeats.truncate(key_count);
        if let Some(level) = self.levels.last_mut() {
            level.skipped += 1;
        }
        self.skip_none.field = Field::Skipped;
        #[cfg(feature = "schemars-1")]
        self.annotate_left_out();
        Ok(())
    }
}
