//! The history of one name in one object: its definitions and dotted additions in the order of the
//! text. An offset serves as a time, so a name can be seen as it stands at any point.

use alloc::boxed::Box;
use core::ops::Range;
use core::slice;

use smallvec::SmallVec;

use super::arena::{Offset, Run, Span};
use super::scope::{ScopeId, SlotId};
use super::syntax::{NodeId, ReferenceId, Step};

pub(super) type Time = Offset;

/// The time at which the whole document has been read.
pub(super) const FINISHED: Time = Time::MAX;

/// Where a definition's value comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Node(NodeId),
    /// A member of a merge's target, as that stands at `time`.
    Member {
        slot: SlotId,
        time: Time,
        via: Option<ReferenceId>,
    },
}

#[derive(Clone, Copy)]
pub(super) struct Definition {
    pub(super) start: Time,
    pub(super) end: Time,
    pub(super) key: Span,
    pub(super) source: Source,
}

/// A dotted key whose first step is the name.
#[derive(Clone, Copy)]
pub(super) struct Addition {
    pub(super) steps: Run<Step>,
    pub(super) value: NodeId,
    pub(super) start: Time,
    pub(super) end: Time,
    /// The object that it starts, if it is the first to add to something with no braces.
    pub(super) scope: Option<ScopeId>,
}

#[derive(Clone, Copy)]
pub(super) enum Event {
    Written(Definition),
    /// A definition by a merge or a computed key. These come to light in any order.
    Derived(Definition),
    Added(Addition),
}

/// Most names are given once, which takes no allocation.
pub(super) enum History {
    One(Event),
    Many(Box<Events>),
}

#[derive(Default)]
pub(super) struct Events {
    written: SmallVec<[Definition; 1]>,
    derived: SmallVec<[Definition; 1]>,
    additions: SmallVec<[Addition; 2]>,
}

impl Events {
    fn record(&mut self, event: Event) -> usize {
        match event {
            Event::Written(definition) => self.written.push(definition),
            Event::Added(addition) => self.additions.push(addition),
            Event::Derived(definition) => {
                let at = count(&self.derived, |earlier| earlier.start < definition.start);
                self.derived.insert(at, definition);
                return self.derived.len() - at;
            }
        }
        1
    }
}

/// How many of `events` are early. It is usually all of them.
fn count<T>(events: &[T], is_early: impl Fn(&T) -> bool) -> usize {
    if events.last().is_none_or(&is_early) {
        events.len()
    } else {
        events.partition_point(is_early)
    }
}

impl History {
    /// Adds an event, and tells how many had to be moved into place.
    pub(super) fn record(&mut self, event: Event) -> usize {
        match self {
            Self::Many(events) => events.record(event),
            &mut Self::One(first) => {
                *self = Self::Many(Box::default());
                self.record(first);
                self.record(event)
            }
        }
    }

    /// The written definitions and the derived ones, each in order.
    fn definitions(&self) -> [&[Definition]; 2] {
        match self {
            Self::One(Event::Written(one) | Event::Derived(one)) => [slice::from_ref(one), &[]],
            Self::One(Event::Added(_)) => [&[], &[]],
            Self::Many(events) => [&events.written, &events.derived],
        }
    }

    pub(super) fn additions(&self) -> &[Addition] {
        match self {
            Self::One(Event::Added(one)) => slice::from_ref(one),
            Self::One(_) => &[],
            Self::Many(events) => &events.additions,
        }
    }

    pub(super) fn additions_mut(&mut self) -> &mut [Addition] {
        match self {
            Self::One(Event::Added(one)) => slice::from_mut(one),
            Self::One(_) => &mut [],
            Self::Many(events) => &mut events.additions,
        }
    }

    /// The latest definition that ends by `time`.
    pub(super) fn finished(&self, time: Time) -> Option<Definition> {
        let [written, derived] = self
            .definitions()
            .map(|all| all[..count(all, |definition| definition.end <= time)].last());
        written.into_iter().chain(derived).max_by_key(|definition| definition.start).copied()
    }

    /// The definition whose text holds `time`.
    pub(super) fn open(&self, time: Time) -> Option<&Definition> {
        self.definitions().into_iter().find_map(|all| {
            let next = all.get(count(all, |definition| definition.end <= time));
            next.filter(|definition| definition.start <= time)
        })
    }

    /// The places of the additions that start from `from` to `to`.
    pub(super) fn additions_in(&self, from: Time, to: Time) -> Range<usize> {
        let before = |time| count(self.additions(), |addition| addition.start < time);
        before(from)..before(to)
    }

    pub(super) fn exists(&self, time: Time) -> bool {
        self.definitions().into_iter().filter_map(<[_]>::first).any(|first| first.end <= time)
            || self.additions().first().is_some_and(|first| first.end <= time)
    }
}
