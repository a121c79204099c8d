//! Giving merges and computed keys their names.
//!
//! Such a dynamic entry may look forward into its own object, past others that have not given their
//! names yet. The look-up then assumes that they do not touch the name. The assumption is checked
//! when they do give their names; if it fails, all starts again with that entry postponed.

use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

use super::agenda::Dynamic;
use super::history::{Definition, Event, Source, Time};
use super::names::NameId;
use super::resolve::{Found, Resolver, Target};
use super::scope::{ScopeId, Scopes, SlotId, View};
use super::syntax::ReferenceId;
use crate::error::{Error, ErrorKind, Result, quote};

/// That no dynamic entry within `times` defines a name, as the entry at `by` needed.
pub(super) struct Assumption {
    times: Range<Time>,
    by: Time,
    reference: Option<ReferenceId>,
}

type Slots = SmallVec<[SlotId; 8]>;

/// A dynamic entry's place in the order of work: among the postponed, if it is one, and in time.
type Rank = (Option<usize>, Time);

impl Resolver<'_, '_> {
    fn rank(&self, time: Time) -> Rank {
        (self.postponed.iter().position(|&postponed| postponed == time), time)
    }

    /// The earliest dynamic entry within `times` that has not given its names.
    fn pending(&mut self, scope: ScopeId, times: Range<Time>) -> Option<Time> {
        self.scopes.scopes[scope].agenda.first_in(times).map(|(time, _)| time)
    }

    /// The dynamic entries of an object that are being worked on, the innermost first.
    fn running_in(&self, scope: ScopeId) -> impl Iterator<Item = Time> {
        self.running.iter().rev().filter(move |(other, _)| *other == scope).map(|&(_, time)| time)
    }

    /// Runs the dynamic entries within `times` that are not running, and rank before `bound`.
    fn settle(&mut self, scope: ScopeId, times: Range<Time>, bound: Option<Rank>) -> Result<()> {
        let mut from = times.start;
        while let Some(time) = self.pending(scope, from..times.end)
            && bound.is_none_or(|bound| (None, time) < bound)
        {
            from = time + 1;
            if !self.postponed.contains(&time) {
                self.run(scope, time)?;
            }
        }
        for &time in self.postponed {
            if times.contains(&time) && bound.is_none_or(|bound| self.rank(time) < bound) {
                self.run(scope, time)?;
            }
        }
        Ok(())
    }

    /// The slot of a name, once every entry that could define it has had its say.
    pub(super) fn settled_slot(
        &mut self,
        View { scope, time }: View,
        name: NameId,
    ) -> Result<Option<SlotId>> {
        if self.pending(scope, 0..Time::MAX).is_none() {
            return Ok(self.scopes.find(scope, name));
        }
        // Only entries after the latest definition matter, and those that settle may bring a later one.
        let since_latest = |scopes: &mut Scopes<'_>| {
            let latest =
                scopes.find(scope, name).and_then(|slot| scopes.history(slot).finished(time));
            latest.map_or(0, |definition| definition.start)..time.saturating_add(1)
        };
        let by = self.running_in(scope).next();
        let times = since_latest(&mut self.scopes);
        self.settle(scope, times, by.map(|by| self.rank(by)))?;
        let times = since_latest(&mut self.scopes);
        if let Some(by) = by
            && let mut unsettled @ Some(_) = self.pending(scope, times.clone())
        {
            while let Some(time) = unsettled.filter(|&time| self.running.contains(&(scope, time))) {
                unsettled = self.pending(scope, time + 1..times.end);
            }
            if unsettled.is_some() {
                self.doubt = Some(by);
            }
            let reference = self.trail.last().copied();
            self.assumptions.entry((scope, name)).or_default().push(Assumption {
                times,
                by,
                reference,
            });
        }
        Ok(self.scopes.find(scope, name))
    }

    /// The slots of all the members of an object, in order.
    pub(super) fn members(&mut self, View { scope, time }: View) -> Result<Slots> {
        let times = 0..time.saturating_add(1);
        if !self.running_in(scope).any(|running| times.contains(&running)) {
            self.settle(scope, times.clone(), None)?;
        }
        if let Some(running) = self.pending(scope, times) {
            let starts = |&reference: &ReferenceId| {
                self.syntax.references[reference].span.start + 1 == running
            };
            return Err(self.cycle(self.trail.iter().position(starts).unwrap_or(0)));
        }
        self.spend(self.scopes.scopes[scope].slots.entries().len())?;
        let all = self.scopes.scopes[scope].slots.entries().iter().map(|&(_, slot)| slot);
        let mut slots: Slots = all.filter(|&slot| self.scopes.history(slot).exists(time)).collect();
        slots.sort_by_key(|&slot| self.scopes.slots[slot].position);
        Ok(slots)
    }

    /// Lets the dynamic entry at `time` give its names, unless it has or is about to.
    fn run(&mut self, scope: ScopeId, time: Time) -> Result<()> {
        let pending = self.scopes.scopes[scope].agenda.first_in(time..time + 1);
        let Some((_, dynamic)) = pending.filter(|_| !self.running.contains(&(scope, time))) else {
            return Ok(());
        };
        self.running.push((scope, time));
        match dynamic {
            Dynamic::Key(reference, value) => {
                let name =
                    self.name_from(reference, "a reference that is a key must give a string")?;
                let (key, end) =
                    (self.syntax.references[reference].span, self.syntax.nodes[value].span.end);
                let definition = Definition { start: time, end, key, source: Source::Node(value) };
                self.through(Some(reference), |this| this.define(scope, name, 0, definition))?;
            }
            Dynamic::Merge(node) => {
                let target = self.source(Source::Node(node))?;
                self.through(target.via, |this| match target.found {
                    Found::Object(view) => this.merge(scope, time, view, target.via),
                    found => Err(this
                        .misfit("only an object can be merged", found)
                        .with_hint("a reference that is a key needs its value on the same line")),
                })?;
            }
            Dynamic::Base(source, step) => match self.source(source)? {
                Target { found: Found::Object(view), via, .. } => {
                    self.through(via, |this| this.merge(scope, time, view, via))?
                }
                Target { found: Found::Node(node), .. } => {
                    let key = self.syntax.steps[step].span.range();
                    let message = format!(
                        "a dotted key adds to `{}`, which is not an object",
                        quote(&self.cursor.text[key.clone()])
                    );
                    let error = Error::new(ErrorKind::Reference, message).with_span(key);
                    return Err(
                        error.with_related(self.syntax.nodes[node].span.range(), "its value is")
                    );
                }
            },
        }
        self.running.pop();
        self.scopes.scopes[scope].agenda.settle(time);
        self.doubt.take_if(|doubt| *doubt == time);
        Ok(())
    }

    fn merge(
        &mut self,
        scope: ScopeId,
        time: Time,
        from: View,
        via: Option<ReferenceId>,
    ) -> Result<()> {
        for (place, slot) in (0..).zip(self.members(from)?) {
            let (name, key) = (self.scopes.slots[slot].name, self.scopes.key_span(slot, from.time));
            let source = Source::Member { slot, time: from.time, via };
            self.spend(key.len())?;
            self.define(scope, name, place, Definition { start: time, end: time, key, source })?;
        }
        Ok(())
    }

    fn define(
        &mut self,
        scope: ScopeId,
        name: NameId,
        place: u32,
        definition: Definition,
    ) -> Result<()> {
        let (time, assumed) =
            (definition.start, self.assumptions.get(&(scope, name)).map_or(&[][..], Vec::as_slice));
        if let Some(broken) = assumed.iter().find(|assumption| assumption.times.contains(&time)) {
            self.doubt = Some(broken.by).filter(|&by| by != time);
            let length = self.trail.len().saturating_sub(1);
            self.trail.extend(broken.reference);
            return Err(self.cycle(length));
        }
        let checked = assumed.len();
        let moved = self.scopes.record(scope, name, (time, place), Event::Derived(definition));
        self.spend(checked + moved)
    }
}
