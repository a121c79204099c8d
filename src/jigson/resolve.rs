//! Following references, and giving merges and computed keys their names.
//!
//! Such a dynamic entry may look forward into its own object, past others that have not given their
//! names yet. The look-up then assumes that they do not touch the name. The assumption is checked
//! when they do give their names; if it fails, all starts again with that entry postponed.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::scope::{
    Definition, Dynamic, FINISHED, ScopeId, Scopes, SlotId, Source, View, last_finished,
};
use super::syntax::{HashMap, Kind, NameId, Names, NodeId, ReferenceId, Syntax};
use super::token;
use crate::de::Cursor;
use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, Result, quote};

#[derive(Clone, Copy)]
pub(super) enum Found {
    /// A scalar or an array.
    Node(NodeId),
    Object(View),
}

/// A value, and the references that led to it.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub(super) found: Found,
    /// The first of them, and their number.
    pub(super) via: Option<ReferenceId>,
    hops: usize,
}

#[derive(Clone, Copy)]
pub(super) enum Progress<T> {
    /// It started when the trail had this length.
    Running(usize),
    Done(T),
}

/// That no dynamic entry within `times` defines a name, as the entry at `by` needed.
struct Assumption {
    times: Range<usize>,
    by: usize,
    reference: Option<ReferenceId>,
}

/// Where a path leads nowhere: the object, if it got to one, and the name.
type Miss = (Option<View>, NameId);

pub(super) struct Resolver<'a, 'de> {
    pub(super) cursor: &'a mut Cursor<'de>,
    pub(super) syntax: &'a Syntax,
    pub(super) scopes: Scopes<'a>,
    names: &'a mut Names<'de>,
    targets: Vec<Option<Progress<Target>>>,
    /// The references that are being followed.
    pub(super) trail: Vec<ReferenceId>,
    /// The times of the dynamic entries that wait for all others, in the order to take them.
    postponed: &'a [usize],
    assumptions: HashMap<(ScopeId, NameId), Vec<Assumption>>,
    /// The dynamic entry to postpone, if an error may come of what it assumed.
    pub(super) doubt: Option<usize>,
    work_left: &'a mut usize,
}

impl<'a, 'de> Resolver<'a, 'de> {
    pub(super) fn new(
        cursor: &'a mut Cursor<'de>,
        (syntax, names): (&'a Syntax, &'a mut Names<'de>),
        postponed: &'a [usize],
        work_left: &'a mut usize,
    ) -> Self {
        let (scopes, targets) = (Scopes::new(syntax), alloc::vec![None; syntax.references.len()]);
        let (trail, assumptions, doubt) = Default::default();
        Self {
            cursor,
            syntax,
            scopes,
            names,
            targets,
            trail,
            postponed,
            assumptions,
            doubt,
            work_left,
        }
    }

    /// The span of the reference that is being followed, or else of the root.
    pub(super) fn here(&self) -> Range<usize> {
        match self.trail.last() {
            Some(&reference) => self.syntax.references[reference].span.clone(),
            None => self.syntax.nodes.last().map_or(0..0, |root| root.span.clone()),
        }
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        *self.work_left = self.work_left.checked_sub(work).ok_or_else(|| self.too_expansive())?;
        Ok(())
    }

    pub(super) fn too_expansive(&self) -> Error {
        Error::too_expansive("the references produce").with_span(self.here())
    }

    /// Runs `step` as part of following `reference`.
    pub(super) fn through<T>(
        &mut self,
        reference: Option<ReferenceId>,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let length = self.trail.len();
        self.enter(reference)?;
        let result = step(self)?;
        self.trail.truncate(length);
        Ok(result)
    }

    pub(super) fn enter(&mut self, reference: Option<ReferenceId>) -> Result<()> {
        self.trail.extend(reference);
        // A link of a chain is on the trail once for its path, and may be again for its content.
        if self.trail.len() > self.cursor.max_depth.saturating_mul(2) {
            Err(self.too_long())
        } else {
            Ok(())
        }
    }

    fn too_long(&self) -> Error {
        let message = format!(
            "a chain of references is longer than the depth limit of {}",
            self.cursor.max_depth
        );
        Error::new(ErrorKind::Limit, message)
            .with_span(self.here())
            .with_hint("the option `max_depth` sets this limit")
    }

    /// The error for coming back to what started when the trail had that length.
    pub(super) fn cycle(&self, length: usize) -> Error {
        let mut ring: Vec<_> =
            self.trail[length.min(self.trail.len().saturating_sub(1))..].to_vec();
        ring.dedup();
        if ring.len() == 1 || ring.first() != ring.last() {
            ring.extend(ring.first().copied());
        }
        let names: Vec<_> =
            ring.iter().map(|&reference| format!("`{}`", self.spelling(reference))).collect();
        self.error(format!("a value needs itself, in the cycle {}", names.join(" → ")))
    }

    fn spelling(&self, reference: ReferenceId) -> String {
        let Range { start, end } = self.syntax.references[reference].span;
        quote(&self.cursor.text[start + 1..end]).into()
    }

    pub(super) fn error(&self, message: impl Into<String>) -> Error {
        Error::new(ErrorKind::Reference, message).with_span(self.here())
    }

    /// The error for a target that is not what its use needs.
    pub(super) fn misfit(&self, rule: &str, found: Found) -> Error {
        let span = match found {
            Found::Node(node) => self.syntax.nodes[node].span.clone(),
            Found::Object(view) => self.scopes.scopes[view.scope].span.clone(),
        };
        self.error(rule).with_related(span, "the value is")
    }

    /// `target`, as reached by one more reference.
    fn hop(&self, target: Target, via: Option<ReferenceId>) -> Result<Target> {
        let target = Target {
            via: via.or(target.via),
            hops: target.hops + usize::from(via.is_some()),
            ..target
        };
        if target.hops > self.cursor.max_depth { Err(self.too_long()) } else { Ok(target) }
    }

    pub(super) fn source(&mut self, source: Source) -> Result<Target> {
        let found = match source {
            Source::Member { slot, time, via } => {
                return self.through(via, |this| {
                    this.member(slot, time).and_then(|target| this.hop(target, via))
                });
            }
            Source::Node(node) => {
                match (&self.syntax.nodes[node].kind, self.scopes.of_node(node)) {
                    (Kind::Reference(reference) | Kind::Splice(reference), _) => {
                        return self.reference(*reference);
                    }
                    (_, Some(scope)) => Found::Object(View { scope, time: FINISHED }),
                    (_, None) => Found::Node(node),
                }
            }
        };
        Ok(Target { found, via: None, hops: 0 })
    }

    /// The value of a slot that exists at `time`.
    pub(super) fn member(&mut self, slot: SlotId, time: usize) -> Result<Target> {
        let definition = self.scopes.slots[slot].finished(time).cloned();
        match (self.scopes.of_definition(slot, definition.as_ref(), time), definition) {
            (Some(scope), _) => {
                Ok(Target { found: Found::Object(View { scope, time }), via: None, hops: 0 })
            }
            (None, Some(definition)) => self.source(definition.source),
            (None, None) => Err(self.error("the key has no value at this point")),
        }
    }

    pub(super) fn reference(&mut self, id: ReferenceId) -> Result<Target> {
        self.through(Some(id), |this| {
            match this.targets[id] {
                Some(Progress::Done(target)) => return Ok(target),
                Some(Progress::Running(length)) => return Err(this.cycle(length)),
                None => this.targets[id] = Some(Progress::Running(this.trail.len() - 1)),
            }
            let reference = &this.syntax.references[id];
            let mut path: Vec<_> =
                this.syntax.steps[reference.steps.clone()].iter().map(|step| step.name).collect();
            if let Some(inner) = reference.inner {
                path.push(
                    this.name_from(inner, "a reference that stands for a name must give a string")?,
                );
            }
            let target = match this.look_up(&path, reference.time)? {
                Ok(target) => target,
                Err(_) => this.look_up(&path, FINISHED)?.map_err(|miss| this.unknown(id, miss))?,
            };
            let target = this.hop(target, Some(id))?;
            this.targets[id] = Some(Progress::Done(target));
            Ok(target)
        })
    }

    /// The string that a reference gives, as a name.
    fn name_from(&mut self, reference: ReferenceId, rule: &str) -> Result<NameId> {
        let found = self.reference(reference)?.found;
        self.through(Some(reference), |this| match found {
            Found::Node(node) if this.cursor.byte(this.syntax.nodes[node].span.start) == b'"' => {
                this.spend(this.syntax.nodes[node].span.len())?;
                this.cursor.pos = this.syntax.nodes[node].span.start;
                token::string(this.cursor).map(|text| this.names.number(this.cursor, text))
            }
            _ => Err(this.misfit(rule, found)),
        })
    }

    fn unknown(&self, reference: ReferenceId, (view, name): Miss) -> Error {
        let (path, name) = (self.spelling(reference), &self.names.texts[name]);
        let Some(view) = view else {
            return self
                .error(format!(
                    "unknown reference `@{path}`: there is no object to hold `{}`",
                    quote(name)
                ))
                .with_hint("a path starts at the root, and steps through objects only");
        };
        let error =
            self.error(format!("unknown reference `@{path}`: there is no key `{}`", quote(name)));
        let slots = self.scopes.scopes[view.scope].slots.iter();
        match nearest(name, slots.map(|&slot| &*self.names.texts[self.scopes.slots[slot].name])) {
            Some(meant) => error.with_hint(format!("did you mean `{meant}`?")),
            None => error.with_hint("a path starts at the root, wherever the reference stands"),
        }
    }

    /// Follows a path from the root, as the document stands at `time`.
    fn look_up(&mut self, path: &[NameId], time: usize) -> Result<Result<Target, Miss>> {
        let Some(root) = self.scopes.of_node(self.syntax.nodes.len() - 1) else {
            return Ok(Err((None, path[0])));
        };
        let (mut view, mut step, mut hops) = (View { scope: root, time }, 0, 0);
        // Whether open definitions count, as they do around the reference but not inside a copy.
        let (mut live, mut may_open) = (true, true);
        // Where an open definition was entered: the one that it replaces is the next to try.
        let mut replaced = Vec::new();
        loop {
            let (slot, is_last) = (self.settled_slot(view, path[step])?, step + 1 == path.len());
            let history = slot.map(|slot| &self.scopes.slots[slot]);
            let steps_in = history.filter(|_| live && !is_last);
            let is_adding =
                steps_in.is_some_and(|history| !history.additions_in(0, time).is_empty());
            let exists = history.is_some_and(|history| history.exists(view.time));
            if let Some(&Definition { source: Source::Node(node), .. }) =
                steps_in.and_then(|history| history.open(time))
                && may_open
                && let Some(scope) = self.scopes.of_node(node)
            {
                replaced.push((view, step));
                (view.scope, step) = (scope, step + 1);
                continue;
            }
            let Some(slot) = slot.filter(|_| exists || is_adding) else {
                let Some(earlier) = replaced.pop() else {
                    return Ok(Err((Some(view), path[step])));
                };
                ((view, step), live, may_open) = (earlier, true, false);
                continue;
            };
            if exists {
                replaced.clear();
            }
            let target = self.member(slot, view.time)?;
            hops = target.hops.max(hops);
            match target.found {
                _ if is_last => return Ok(Ok(Target { hops, ..target })),
                Found::Object(inner) => (view, step, may_open) = (inner, step + 1, true),
                Found::Node(_) => return Ok(Err((None, path[step + 1]))),
            }
            live &= target.hops == 0 && view.time == time;
        }
    }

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
    fn settled_slot(&mut self, View { scope, time }: View, name: NameId) -> Result<Option<SlotId>> {
        if self.scopes.scopes[scope].pending.is_empty() {
            return Ok(self.scopes.find(scope, name));
        }
        let written = self
            .scopes
            .find(scope, name)
            .and_then(|slot| last_finished(&self.scopes.slots[slot].written, time));
        let times = written.map_or(0, |definition| definition.start)..time.saturating_add(1);
        let by = self.scopes.scopes[scope].running.last().copied();
        self.settle(scope, times.clone(), by.map(|by| self.rank(by)))?;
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
        let at = derived.partition_point(|earlier| earlier.start < time);
        derived.insert(at, definition);
        let moved = derived.len() - at;
        self.spend(checked + moved)
    }
}
