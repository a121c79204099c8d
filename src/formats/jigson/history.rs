//! The history of one key in one object: its definitions and dotted-key additions in source order.
//!
//! A JIGSon reference sees its target as it is at that point in the text: in `a 1  b @a  a 2`, `b`
//! is 1. So byte offsets are used as *times*, and a key's value can be looked up at any time.

use alloc::boxed::Box;
use core::ops::Range;
use core::slice;

use smallvec::SmallVec;

use super::arena::{CompactSpan, IdRange, Offset};
use super::scope::{ScopeId, SlotId};
use super::syntax::{NodeId, PathSegment, ReferenceId};

/// A byte offset, used as a point in the document's history.
pub(super) type Time = Offset;

/// The time at which the whole document has been read.
pub(super) const FINISHED: Time = Time::MAX;

/// Where a definition's value comes from.
#[derive(Clone, Copy)]
pub(super) enum DefinitionSource {
    Node(NodeId),
    /// A member of a merged object, with the value that it has at `time`.
    Merged {
        slot: SlotId,
        time: Time,
        via: Option<ReferenceId>,
    },
}

/// An entry that replaces the whole value of a key. It takes effect at `end`.
#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) start: Time,
    pub(super) end: Time,
    pub(super) key: CompactSpan,
    pub(super) source: DefinitionSource,
}

/// A dotted key such as `a.b = 1`, in the history of its first segment.
#[derive(Clone, Copy)]
pub(super) struct DottedAddition {
    pub(super) segments: IdRange<PathSegment>,
    pub(super) value: NodeId,
    pub(super) start: Time,
    pub(super) end: Time,
    /// The implicit object that it creates, if it is the first addition to a key whose value is not
    /// an object literal.
    pub(super) scope: Option<ScopeId>,
}

#[derive(Clone, Copy)]
pub(super) enum NameEvent {
    Written(Definition),
    /// A definition by a merge or a computed key. These are discovered in any order.
    Derived(Definition),
    Added(DottedAddition),
}

/// The events of one key. Most keys are defined once, which needs no allocation.
pub(super) enum History {
    One(NameEvent),
    Many(Box<NameEvents>),
}

#[derive(Default)]
pub(super) struct NameEvents {
    written: SmallVec<[Definition; 1]>,
    derived: SmallVec<[Definition; 1]>,
    additions: SmallVec<[DottedAddition; 2]>,
}

impl NameEvents {
    fn record(&mut self, event: NameEvent) -> usize {
        match event {
            NameEvent::Written(definition) => self.written.push(definition),
            NameEvent::Added(addition) => self.additions.push(addition),
            NameEvent::Derived(definition) => {
                let at = count_early(&self.derived, |earlier| earlier.start < definition.start);
                self.derived.insert(at, definition);
                return self.derived.len() - at;
            }
        }
        1
    }
}

/// Returns the length of the prefix of `events` for which `is_early` holds. This is usually all of
/// them, so the last is checked before a binary search.
fn count_early<T>(events: &[T], is_early: impl Fn(&T) -> bool) -> usize {
    if events.last().is_none_or(&is_early) {
        events.len()
    } else {
        events.partition_point(is_early)
    }
}

impl History {
    /// Adds an event. Returns the number of events written or shifted, which counts toward the work
    /// limit.
    pub(super) fn record(&mut self, event: NameEvent) -> usize {
        match self {
            Self::Many(events) => events.record(event),
            &mut Self::One(first) => {
                *self = Self::Many(Box::default());
                self.record(first);
                self.record(event)
            }
        }
    }

    /// Returns the written definitions and the derived ones, each in source order.
    fn definitions(&self) -> [&[Definition]; 2] {
        match self {
            Self::One(NameEvent::Written(one) | NameEvent::Derived(one)) => {
                [slice::from_ref(one), &[]]
            }
            Self::One(NameEvent::Added(_)) => [&[], &[]],
            Self::Many(events) => [&events.written, &events.derived],
        }
    }

    pub(super) fn additions(&self) -> &[DottedAddition] {
        match self {
            Self::One(NameEvent::Added(one)) => slice::from_ref(one),
            Self::One(_) => &[],
            Self::Many(events) => &events.additions,
        }
    }

    pub(super) fn additions_mut(&mut self) -> &mut [DottedAddition] {
        match self {
            Self::One(NameEvent::Added(one)) => slice::from_mut(one),
            Self::One(_) => &mut [],
            Self::Many(events) => &mut events.additions,
        }
    }

    /// Returns the latest definition that ends at or before `time`.
    pub(super) fn finished(&self, time: Time) -> Option<Definition> {
        let [written, derived] = self
            .definitions()
            .map(|all| all[..count_early(all, |definition| definition.end <= time)].last());
        written.into_iter().chain(derived).max_by_key(|definition| definition.start).copied()
    }

    /// Returns the definition whose text contains `time`.
    pub(super) fn open(&self, time: Time) -> Option<&Definition> {
        self.definitions().into_iter().find_map(|all| {
            let next = all.get(count_early(all, |definition| definition.end <= time));
            next.filter(|definition| definition.start <= time)
        })
    }

    /// Returns the indices of the additions that start within `from..to`.
    pub(super) fn additions_in(&self, from: Time, to: Time) -> Range<usize> {
        let before = |time| count_early(self.additions(), |addition| addition.start < time);
        before(from)..before(to)
    }

    /// Returns `true` if the key has a value at `time`.
    pub(super) fn exists(&self, time: Time) -> bool {
        self.definitions().into_iter().filter_map(<[_]>::first).any(|first| first.end <= time)
            || self.additions().first().is_some_and(|first| first.end <= time)
    }
}
