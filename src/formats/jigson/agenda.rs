//! The entries of one object whose names are not known until a reference has been followed.

use core::ops::Range;

use smallvec::SmallVec;

use super::history::{Source, Time};
use super::syntax::{NodeId, ReferenceId, StepId};

#[derive(Clone, Copy)]
pub(super) enum Dynamic {
    Merge(NodeId),
    /// What a definition holds that is no object in braces, with the first key that adds to it.
    Base(Source, StepId),
    Key(ReferenceId, NodeId),
}

struct Entry {
    time: Time,
    dynamic: Dynamic,
    /// How many entries, from this one on, are known to have given their names.
    settled: u32,
}

/// An entry is pending until it has given its names.
#[derive(Default)]
pub(super) struct Agenda(SmallVec<[Entry; 1]>);

impl Agenda {
    /// Adds an entry that is later than all others.
    pub(super) fn push(&mut self, time: Time, dynamic: Dynamic) {
        self.0.push(Entry { time, dynamic, settled: 0 });
    }

    /// The merges, pending or not.
    pub(super) fn merges(&self) -> impl Iterator<Item = NodeId> {
        self.0.iter().filter_map(|entry| match entry.dynamic {
            Dynamic::Merge(node) => Some(node),
            _ => None,
        })
    }

    /// The earliest pending entry within `times`.
    pub(super) fn first_in(&mut self, times: Range<Time>) -> Option<(Time, Dynamic)> {
        let place = self.place_from(times.start);
        let entry = self.0.get(place).filter(|entry| entry.time < times.end)?;
        Some((entry.time, entry.dynamic))
    }

    /// Notes that the pending entry at `time` has given its names.
    pub(super) fn settle(&mut self, time: Time) {
        let place = self.place_from(time);
        self.0[place].settled = 1;
    }

    /// The place of the earliest pending entry from `time` on. Entries mostly settle in order, so
    /// that it is the earliest of all.
    fn place_from(&mut self, time: Time) -> usize {
        let earliest = self.pass_settled(0);
        if self.0.get(earliest).is_none_or(|entry| entry.time >= time) {
            return earliest;
        }
        self.pass_settled(self.0.partition_point(|entry| entry.time < time))
    }

    /// Moves on to a pending entry or the end, and halves the way for the next time.
    fn pass_settled(&mut self, mut place: usize) -> usize {
        let entries = &mut self.0[..];
        while let Some(&Entry { settled: settled @ 1.., .. }) = entries.get(place) {
            let further = entries.get(place + settled as usize).map_or(0, |next| next.settled);
            entries[place].settled += further;
            place += (settled + further) as usize;
        }
        place
    }
}
