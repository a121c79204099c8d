//! Giving merges and computed keys their names.
//!
//! Such a dynamic entry may look forward into its own object, past others that have not given their
//! names yet. The look-up then assumes that they do not touch the name. The assumption is checked
//! when they do give their names; if it fails, all starts again with that entry postponed.

use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::resolve::{Found, Resolver, Target};
use super::scope::{Definition, Dynamic, ScopeId, Scopes, SlotId, Source, View};
use super::syntax::{NameId, ReferenceId};
use crate::error::{Error, ErrorKind, Result, quote};

/// That no dynamic entry within `times` defines a name, as the entry at `by` needed.
pub(super) struct Assumption {
    times: Range<usize>,
    by: usize,
    reference: Option<ReferenceId>,
}

impl Resolver<'_, '_> {
    /// A dynamic entry's place in the order of work.
    fn rank(&self, time: usize) -> (Option<usize>, usize) {
        (self.postponed.iter().position(|&postponed| postponed == time), time)
    }

    /// Runs the dynamic entries within `times` that are not running, and rank before `bound`.
    fn settle(
        &mut self,
        scope: ScopeId,
        times: Range<usize>,
        bound: Option<(Option<usize>, usize)>,
    ) -> Result<()> {
        let mut from = times.start;
        while let Some((&time, _)) = self.scopes.scopes[scope].pending.range(from..times.end).next()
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
        if self.scopes.scopes[scope].pending.is_empty() {
            return Ok(self.scopes.find(scope, name));
        }
        // Only entries after the latest definition matter, and those that settle may bring a later one.
        let since_latest = |scopes: &Scopes<'_>| {
            let latest =
                scopes.find(scope, name).and_then(|slot| scopes.slots[slot].finished(time));
            latest.map_or(0, |definition| definition.start)..time.saturating_add(1)
        };
        let by = self.scopes.scopes[scope].running.last().copied();
        self.settle(scope, since_latest(&self.scopes), by.map(|by| self.rank(by)))?;
        let times = since_latest(&self.scopes);
        let object = &self.scopes.scopes[scope];
        let mut unsettled = object.pending.range(times.clone()).map(|(time, _)| time).peekable();
        if let Some(by) = by.filter(|_| unsettled.peek().is_some()) {
            if unsettled.any(|time| !object.running.contains(time)) {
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
    pub(super) fn members(&mut self, View { scope, time }: View) -> Result<Vec<SlotId>> {
        let times = 0..time.saturating_add(1);
        if !self.scopes.scopes[scope].running.iter().any(|running| times.contains(running)) {
            self.settle(scope, times.clone(), None)?;
        }
        if let Some((&running, _)) = self.scopes.scopes[scope].pending.range(times).next() {
            let starts = |&reference: &ReferenceId| {
                self.syntax.references[reference].span.start + 1 == running
            };
            return Err(self.cycle(self.trail.iter().position(starts).unwrap_or(0)));
        }
        let mut slots = self.scopes.scopes[scope].slots.clone();
        self.spend(slots.len())?;
        slots.retain(|&slot| self.scopes.slots[slot].exists(time));
        slots.sort_by_key(|&slot| self.scopes.slots[slot].position);
        Ok(slots)
    }

    /// Lets the dynamic entry at `time` give its names, unless it has or is about to.
    fn run(&mut self, scope: ScopeId, time: usize) -> Result<()> {
        let object = &mut self.scopes.scopes[scope];
        let Some(&dynamic) = object.pending.get(&time).filter(|_| !object.running.contains(&time))
        else {
            return Ok(());
        };
        object.running.push(time);
        match dynamic {
            Dynamic::Key(reference, value) => {
                let name =
                    self.name_from(reference, "a reference that is a key must give a string")?;
                let (key, end) = (
                    self.syntax.references[reference].span.clone(),
                    self.syntax.nodes[value].span.end,
                );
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
                    let key = self.syntax.steps[step].span.clone();
                    let message = format!(
                        "a dotted key adds to `{}`, which is not an object",
                        quote(&self.cursor.text[key.clone()])
                    );
                    let error = Error::new(ErrorKind::Reference, message).with_span(key);
                    return Err(
                        error.with_related(self.syntax.nodes[node].span.clone(), "its value is")
                    );
                }
            },
        }
        let object = &mut self.scopes.scopes[scope];
        object.running.pop();
        object.pending.remove(&time);
        self.doubt.take_if(|doubt| *doubt == time);
        Ok(())
    }

    fn merge(
        &mut self,
        scope: ScopeId,
        time: usize,
        from: View,
        via: Option<ReferenceId>,
    ) -> Result<()> {
        for (place, slot) in self.members(from)?.into_iter().enumerate() {
            let (name, key) = (self.scopes.slots[slot].name, self.key_span(slot, from.time));
            let source = Source::Member { slot, time: from.time, via };
            self.spend(key.len())?;
            self.define(scope, name, place, Definition { start: time, end: time, key, source })?;
        }
        Ok(())
    }

    /// Where the key of a slot's value is written.
    pub(super) fn key_span(&self, slot: SlotId, time: usize) -> Range<usize> {
        let slot = &self.scopes.slots[slot];
        let dotted = || {
            slot.additions.first().map(|first| self.syntax.steps[first.steps.start].span.clone())
        };
        slot.finished(time)
            .map(|definition| definition.key.clone())
            .or_else(dotted)
            .unwrap_or_default()
    }

    fn define(
        &mut self,
        scope: ScopeId,
        name: NameId,
        place: usize,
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
        let derived = &mut self.scopes.slot(scope, name, (time, place)).derived;
        derived.reserve_exact(usize::from(derived.is_empty()));
        let at = derived.partition_point(|earlier| earlier.start < time);
        derived.insert(at, definition);
        let moved = derived.len() - at;
        self.spend(checked + moved)
    }
}
