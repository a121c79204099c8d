//! The dynamic entries of one object: those whose keys are unknown until a reference is resolved.

use core::ops::Range;

use smallvec::SmallVec;

use super::history::{DefinitionSource, Time};
use super::syntax::{NodeId, ReferenceId, SegmentId};

#[derive(Clone, Copy)]
pub(super) enum DynamicEntry {
    /// `@path` as a whole entry.
    Merge(NodeId),
    /// The existing value of a name that a dotted key adds to, when that value is not an object
    /// literal, and the first segment of that key. In `a = @b  a.c = 1`, it is `@b`.
    Base(DefinitionSource, SegmentId),
    /// A computed key, and its value.
    Key(ReferenceId, NodeId),
}

struct QueuedEntry {
    time: Time,
    dynamic: DynamicEntry,
    /// How many consecutive entries, starting with this one, are known to be settled.
    settled: u32,
}

/// An object's dynamic entries in source order. An entry is *pending* until it has defined its
/// keys, and *settled* afterwards.
#[derive(Default)]
pub(super) struct DynamicQueue(SmallVec<[QueuedEntry; 1]>);

impl DynamicQueue {
    /// Adds an entry that is later than all others.
    pub(super) fn push(&mut self, time: Time, dynamic: DynamicEntry) {
        self.0.push(QueuedEntry { time, dynamic, settled: 0 });
    }

    /// Returns all merges, whether pending or settled.
    pub(super) fn merges(&self) -> impl Iterator<Item = NodeId> {
        self.0.iter().filter_map(|entry| match entry.dynamic {
            DynamicEntry::Merge(node) => Some(node),
            _ => None,
        })
    }

    /// Returns the earliest pending entry within `times`.
    pub(super) fn first_in(&mut self, times: Range<Time>) -> Option<(Time, DynamicEntry)> {
        let index = self.first_pending_from(times.start);
        let entry = self.0.get(index).filter(|entry| entry.time < times.end)?;
        Some((entry.time, entry.dynamic))
    }

    /// Marks the pending entry at `time` as settled.
    pub(super) fn settle(&mut self, time: Time) {
        let index = self.first_pending_from(time);
        self.0[index].settled = 1;
    }

    /// Returns the index of the earliest pending entry from `time` on. Entries usually settle in
    /// order, so the earliest pending entry overall is tried before a binary search.
    fn first_pending_from(&mut self, time: Time) -> usize {
        let earliest = self.skip_settled(0);
        if self.0.get(earliest).is_none_or(|entry| entry.time >= time) {
            return earliest;
        }
        self.skip_settled(self.0.partition_point(|entry| entry.time < time))
    }

    /// Returns the index of the first pending entry from `index` on, or the length. It shortens the
    /// skips as it goes, like path halving in a union-find structure.
    fn skip_settled(&mut self, mut index: usize) -> usize {
        let entries = &mut self.0[..];
        while let Some(&QueuedEntry { settled: settled @ 1.., .. }) = entries.get(index) {
            let further = entries.get(index + settled as usize).map_or(0, |next| next.settled);
            entries[index].settled += further;
            index += (settled + further) as usize;
        }
        index
    }
}
