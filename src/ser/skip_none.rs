//! The `skip_none` option, which omits struct fields whose value is `None`.
//!
//! A field's key is written before its value is known. If the value turns out to be `None`, the key
//! is removed again. The buffer is flushed only after a complete entry, so the key is still in it.

#![allow(private_bounds, reason = "users never hold an emitter")]

use super::emitter::Emitter;
use super::sink::KeyRole;
use super::tracked::CollectionMode;
use super::writer::Writer;
use crate::error::Result;
use crate::text::seen::StackBase;

#[derive(Default)]
pub(super) struct SkipNone {
    pub(super) field: FieldState,
    /// The length of the output and the number of recorded keys, just before the latest key.
    pub(super) before_key: (usize, StackBase),
}

/// The state of the entry that is being written.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum FieldState {
    #[default]
    Kept,
    /// The key has just been written, and will be removed if `None` follows.
    Skippable,
    /// The key has been removed, so the entry needs no separator.
    Skipped,
}

impl<W: Writer> Emitter<W> {
    /// Returns `true` if the option is on and the innermost map is a struct.
    #[inline]
    pub(super) fn skips_none_here(&mut self) -> bool {
        self.writer.out().options.skip_none
            && self
                .tracked
                .last()
                .is_some_and(|it| it.role == KeyRole::Fields && it.mode != CollectionMode::Tag)
    }

    /// Removes the key that has just been written.
    #[inline(never)]
    pub(super) fn remove_skipped_key(&mut self) -> Result<()> {
        let (length, key_count) = self.skip_none.before_key;
        self.writer.out().truncate(length);
        self.duplicates.truncate(key_count);
        if let Some(collection) = self.tracked.last_mut() {
            collection.skipped += 1;
        }
        self.skip_none.field = FieldState::Skipped;
        #[cfg(feature = "schemars-1")]
        self.annotate_omitted();
        Ok(())
    }
}
