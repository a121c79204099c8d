//! Resolves dynamic entries: merges and computed keys, whose keys depend on a reference.
//!
//! The reference of a dynamic entry may point forward into its own object, past other dynamic
//! entries whose keys are still unknown. The lookup then *assumes* that they do not define the name
//! that it needs. The assumption is checked when they are resolved. If it was wrong, resolution
//! restarts with the entry that made it postponed.
//!
//! ```text
//! @a                      # needs `a`, and assumes that `@b` does not redefine it
//! a { x 1 }
//! @b                      # does redefine it, so restart and resolve `@b` first
//! b { a { x 2 } }
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

use super::history::{Definition, DefinitionSource, NameEvent, Time};
use super::names::NameId;
use super::queue::DynamicEntry;
use super::resolve::{Resolved, ResolvedTarget, Resolver};
use super::scope::{ScopeId, ScopeView, Scopes, SlotId};
use super::syntax::ReferenceId;
use crate::error::{Error, ErrorKind, Result, quote};

/// An assumption that no dynamic entry within `times` defines a certain name. It was made while
/// resolving the entry at `by`.
pub(super) struct Assumption {
    times: Range<Time>,
    by: Time,
    reference: Option<ReferenceId>,
}

type SlotList = SmallVec<[SlotId; 8]>;

/// The order in which dynamic entries are resolved: those that are not postponed in source order,
/// and then the postponed ones by their index in that list.
type Rank = (Option<usize>, Time);

impl Resolver<'_, '_> {
    fn rank(&self, time: Time) -> Rank {
        (self.postponed.iter().position(|&postponed| postponed == time), time)
    }

    /// Returns the time of the earliest pending dynamic entry within `times`.
    fn pending(&mut self, scope: ScopeId, times: Range<Time>) -> Option<Time> {
        self.scopes.scopes[scope].queue.first_in(times).map(|(time, _)| time)
    }

    /// Returns the dynamic entries of an object that are being resolved, innermost first.
    fn running_in(&self, scope: ScopeId) -> impl Iterator<Item = Time> {
        self.running.iter().rev().filter(move |(other, _)| *other == scope).map(|&(_, time)| time)
    }

    /// Resolves the pending entries within `times` that rank before `bound` and are not already in
    /// progress.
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

    /// Returns the slot of `name`, after resolving the dynamic entries that could define it. For
    /// those that cannot be resolved yet, it records an [`Assumption`].
    pub(super) fn settled_slot(
        &mut self,
        ScopeView { scope, time }: ScopeView,
        name: NameId,
    ) -> Result<Option<SlotId>> {
        if self.pending(scope, 0..Time::MAX).is_none() {
            return Ok(self.scopes.find(scope, name));
        }
        // Only the entries after the latest definition matter. Resolving them may add a later
        // definition, so the range is computed again afterwards.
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
                self.restart_candidate = Some(by);
            }
            let reference = self.reference_stack.last().copied();
            self.assumptions.entry((scope, name)).or_default().push(Assumption {
                times,
                by,
                reference,
            });
        }
        Ok(self.scopes.find(scope, name))
    }

    /// Returns the slots of all members of an object, in order.
    pub(super) fn members(&mut self, ScopeView { scope, time }: ScopeView) -> Result<SlotList> {
        let times = 0..time.saturating_add(1);
        if !self.running_in(scope).any(|running| times.contains(&running)) {
            self.settle(scope, times.clone(), None)?;
        }
        if let Some(running) = self.pending(scope, times) {
            let starts = |&reference: &ReferenceId| {
                self.syntax.references[reference].span.start + 1 == running
            };
            return Err(self.cycle(self.reference_stack.iter().position(starts).unwrap_or(0)));
        }
        self.spend(self.scopes.scopes[scope].slots.entries().len())?;
        let all = self.scopes.scopes[scope].slots.entries().iter().map(|&(_, slot)| slot);
        let mut slots: SlotList =
            all.filter(|&slot| self.scopes.history(slot).exists(time)).collect();
        slots.sort_by_key(|&slot| self.scopes.slots[slot].position);
        Ok(slots)
    }

    /// Resolves the dynamic entry at `time`, unless it is already settled or in progress.
    fn run(&mut self, scope: ScopeId, time: Time) -> Result<()> {
        let pending = self.scopes.scopes[scope].queue.first_in(time..time + 1);
        let Some((_, dynamic)) = pending.filter(|_| !self.running.contains(&(scope, time))) else {
            return Ok(());
        };
        self.running.push((scope, time));
        match dynamic {
            DynamicEntry::Key(reference, value) => {
                let name =
                    self.name_from(reference, "a reference that is a key must give a string")?;
                let (key, end) =
                    (self.syntax.references[reference].span, self.syntax.nodes[value].span.end);
                let definition =
                    Definition { start: time, end, key, source: DefinitionSource::Node(value) };
                self.through(Some(reference), |this| this.define(scope, name, 0, definition))?;
            }
            DynamicEntry::Merge(node) => {
                let target = self.source(DefinitionSource::Node(node))?;
                self.through(target.via, |this| match target.found {
                    Resolved::Object(view) => this.merge(scope, time, view, target.via),
                    found => Err(this
                        .type_mismatch("only an object can be merged", found)
                        .with_hint("a reference that is a key needs its value on the same line")),
                })?;
            }
            DynamicEntry::Base(source, step) => match self.source(source)? {
                ResolvedTarget { found: Resolved::Object(view), via, .. } => {
                    self.through(via, |this| this.merge(scope, time, view, via))?
                }
                ResolvedTarget { found: Resolved::Node(node), .. } => {
                    let key = self.syntax.segments[step].span.range();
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
        self.scopes.scopes[scope].queue.settle(time);
        self.restart_candidate.take_if(|restart_candidate| *restart_candidate == time);
        Ok(())
    }

    /// Defines each member of `from` in `scope`.
    fn merge(
        &mut self,
        scope: ScopeId,
        time: Time,
        from: ScopeView,
        via: Option<ReferenceId>,
    ) -> Result<()> {
        for (index, slot) in (0..).zip(self.members(from)?) {
            let (name, key) = (self.scopes.slots[slot].name, self.scopes.key_span(slot, from.time));
            let source = DefinitionSource::Merged { slot, time: from.time, via };
            self.spend(key.len())?;
            self.define(scope, name, index, Definition { start: time, end: time, key, source })?;
        }
        Ok(())
    }

    /// Records a definition from a dynamic entry. Returns a cycle error if it contradicts an
    /// assumption.
    fn define(
        &mut self,
        scope: ScopeId,
        name: NameId,
        index: u32,
        definition: Definition,
    ) -> Result<()> {
        let (time, assumed) =
            (definition.start, self.assumptions.get(&(scope, name)).map_or(&[][..], Vec::as_slice));
        if let Some(broken) = assumed.iter().find(|assumption| assumption.times.contains(&time)) {
            self.restart_candidate = Some(broken.by).filter(|&by| by != time);
            let length = self.reference_stack.len().saturating_sub(1);
            self.reference_stack.extend(broken.reference);
            return Err(self.cycle(length));
        }
        let checked = assumed.len();
        let moved = self.scopes.record(scope, name, (time, index), NameEvent::Derived(definition));
        self.spend(checked + moved)
    }
}
