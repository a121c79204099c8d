//! Following references: a path, as the document stands at a time.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

use super::arena::{Notes, Span};
use super::dynamic::Assumption;
use super::history::{Definition, FINISHED, Source, Time};
use super::names::{HashMap, NameId, Names};
use super::scope::{ScopeId, Scopes, SlotId, View};
use super::syntax::{Kind, NodeId, Reference, ReferenceId, Syntax};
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
    hops: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Progress<T> {
    /// It started when the trail had this length.
    Running(u32),
    Done(T),
}

/// Where a path leads nowhere: the object, if it got to one, and the name.
type Miss = (Option<View>, NameId);

pub(super) struct Resolver<'a, 'de> {
    pub(super) cursor: &'a mut Cursor<'de>,
    pub(super) syntax: &'a Syntax,
    pub(super) scopes: Scopes<'a>,
    names: &'a mut Names<'de>,
    /// What the path of each reference leads to, before it counts as one more hop.
    targets: Notes<Reference, Progress<Target>>,
    /// The references that are being followed.
    pub(super) trail: Vec<ReferenceId>,
    /// The dynamic entries that are being worked on.
    pub(super) running: Vec<(ScopeId, Time)>,
    /// The times of the dynamic entries that wait for all others, in the order to take them.
    pub(super) postponed: &'a [Time],
    pub(super) assumptions: HashMap<(ScopeId, NameId), Vec<Assumption>>,
    /// The dynamic entry to postpone, if an error may come of what it assumed.
    pub(super) doubt: Option<Time>,
    work_left: usize,
}

impl<'a, 'de> Resolver<'a, 'de> {
    pub(super) fn new(
        cursor: &'a mut Cursor<'de>,
        (syntax, names): (&'a Syntax, &'a mut Names<'de>),
        postponed: &'a [Time],
        work_left: usize,
    ) -> Self {
        let scopes = Scopes::new(syntax);
        let (targets, trail, running, assumptions, doubt) = Default::default();
        Self {
            cursor,
            syntax,
            scopes,
            names,
            targets,
            trail,
            running,
            postponed,
            assumptions,
            doubt,
            work_left,
        }
    }

    /// The span of the reference that is being followed, or else of the root.
    pub(super) fn here(&self) -> Range<usize> {
        match self.trail.last() {
            Some(&reference) => self.syntax.references[reference].span.range(),
            None => self.syntax.nodes[self.syntax.root()].span.range(),
        }
    }

    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| self.too_expansive())?;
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
        // A reference that is done may have led through others, which are not on the trail.
        let onward = |&reference: &ReferenceId| match self.targets.get(reference) {
            Some(Progress::Done(target)) => target.via,
            _ => None,
        };
        let trail = &self.trail[length.min(self.trail.len().saturating_sub(1))..];
        let mut ring: Vec<_> = trail
            .iter()
            .flat_map(|&first| {
                core::iter::successors(Some(first), onward).take(self.cursor.max_depth)
            })
            .collect();
        ring.dedup();
        if ring.len() == 1 || ring.first() != ring.last() {
            ring.extend(ring.first().copied());
        }
        let names: Vec<_> =
            ring.iter().map(|&reference| format!("`{}`", self.spelling(reference))).collect();
        self.error(format!("a value needs itself, in the cycle {}", names.join(" → ")))
    }

    fn spelling(&self, reference: ReferenceId) -> String {
        let Range { start, end } = self.syntax.references[reference].span.range();
        quote(&self.cursor.text[start + 1..end]).into()
    }

    pub(super) fn error(&self, message: impl Into<crate::error::Words>) -> Error {
        Error::new(ErrorKind::Reference, message).with_span(self.here())
    }

    pub(super) fn span(&self, found: Found) -> Span {
        match found {
            Found::Node(node) => self.syntax.nodes[node].span,
            Found::Object(view) => self.scopes.scopes[view.scope].span,
        }
    }

    /// The error for a target that is not what its use needs.
    pub(super) fn misfit(&self, rule: &'static str, found: Found) -> Error {
        self.error(rule).with_related(self.span(found).range(), "the value is")
    }

    /// `target`, as reached by one more reference.
    fn hop(&self, target: Target, via: Option<ReferenceId>) -> Result<Target> {
        let target = Target {
            via: via.or(target.via),
            hops: target.hops + u32::from(via.is_some()),
            ..target
        };
        if target.hops as usize > self.cursor.max_depth { Err(self.too_long()) } else { Ok(target) }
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
    pub(super) fn member(&mut self, slot: SlotId, time: Time) -> Result<Target> {
        let definition = self.scopes.history(slot).finished(time);
        match (self.scopes.of_definition(slot, definition, time), definition) {
            (Some(scope), _) => {
                Ok(Target { found: Found::Object(View { scope, time }), via: None, hops: 0 })
            }
            (None, Some(definition)) => self.source(definition.source),
            (None, None) => Err(self.error("the key has no value at this point")),
        }
    }

    pub(super) fn reference(&mut self, id: ReferenceId) -> Result<Target> {
        self.through(Some(id), |this| {
            match this.targets.get(id) {
                Some(Progress::Done(target)) => return this.hop(target, Some(id)),
                Some(Progress::Running(length)) => return Err(this.cycle(length as usize)),
                None => {
                    *this.targets.entry(id) = Some(Progress::Running(this.trail.len() as u32 - 1))
                }
            }
            let reference = &this.syntax.references[id];
            let mut path: SmallVec<[_; 4]> =
                this.syntax.steps[reference.steps].iter().map(|step| step.name).collect();
            if let Some(inner) = reference.inner {
                path.push(
                    this.name_from(inner, "a reference that stands for a name must give a string")?,
                );
            }
            let target = match this.look_up(&path, reference.time)? {
                Ok(target) => target,
                Err(_) => this.look_up(&path, FINISHED)?.map_err(|miss| this.unknown(id, miss))?,
            };
            *this.targets.entry(id) = Some(Progress::Done(target));
            this.hop(target, Some(id))
        })
    }

    /// The string that a reference gives, as a name.
    pub(super) fn name_from(
        &mut self,
        reference: ReferenceId,
        rule: &'static str,
    ) -> Result<NameId> {
        let found = self.reference(reference)?.found;
        let span = self.span(found).range();
        self.through(Some(reference), |this| match found {
            Found::Node(_) if this.cursor.byte(span.start) == b'"' => {
                this.spend(span.len())?;
                this.cursor.pos = span.start;
                token::string(this.cursor).map(|text| this.names.number(this.cursor, text))
            }
            _ => Err(this.misfit(rule, found)),
        })
    }

    fn unknown(&self, reference: ReferenceId, (view, name): Miss) -> Error {
        let (path, name) = (self.spelling(reference), self.names.text(name));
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
        let slots = self.scopes.scopes[view.scope].slots.entries().iter();
        match nearest(name, slots.map(|&(name, _)| &**self.names.text(name))) {
            Some(meant) => error.with_hint(format!("did you mean `{meant}`?")),
            None => error.with_hint("a path starts at the root, wherever the reference stands"),
        }
    }

    /// Follows a path from the root, as the document stands at `time`.
    fn look_up(&mut self, path: &[NameId], time: Time) -> Result<Result<Target, Miss>> {
        let Some(root) = self.scopes.of_node(self.syntax.root()) else {
            return Ok(Err((None, path[0])));
        };
        let (mut view, mut step, mut hops) = (View { scope: root, time }, 0, 0);
        // Whether open definitions count, as they do around the reference but not inside a copy.
        let (mut live, mut may_open) = (true, true);
        // Where an open definition was entered: the one that it replaces is the next to try.
        let mut replaced = SmallVec::<[_; 4]>::new();
        loop {
            let (slot, is_last) = (self.settled_slot(view, path[step])?, step + 1 == path.len());
            let history = slot.map(|slot| self.scopes.history(slot));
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
}
