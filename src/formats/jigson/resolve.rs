//! Resolves references.
//!
//! A path is first looked up in the document as it is where the reference appears. If that fails,
//! it is looked up in the finished document, which allows forward references.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use smallvec::SmallVec;

use super::arena::{CompactSpan, SideTable};
use super::dynamic::Assumption;
use super::history::{Definition, DefinitionSource, FINISHED, Time};
use super::names::{HashMap, NameId, NameTable};
use super::scope::{ScopeId, ScopeView, Scopes, SlotId};
use super::syntax::{NodeId, ParsedDocument, Reference, ReferenceId, ValueKind};
use super::token;
use crate::de::Cursor;
use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, Result, quote};

/// A value that is not itself a reference.
#[derive(Clone, Copy)]
pub(super) enum Resolved {
    /// A scalar or an array.
    Node(NodeId),
    Object(ScopeView),
}

/// A value, and the references that led to it.
#[derive(Clone, Copy)]
pub(super) struct ResolvedTarget {
    pub(super) found: Resolved,
    /// The first reference in the chain.
    pub(super) via: Option<ReferenceId>,
    /// The length of the chain.
    hops: u32,
}

/// The state of a memoized computation. Finding it `Running` again means that there is a cycle.
#[derive(Clone, Copy)]
pub(super) enum Progress<T> {
    /// In progress. It started when the reference stack had this length.
    Running(u32),
    Done(T),
}

/// Where a lookup failed: the object that was searched, unless the value was not an object, and the
/// missing name.
type LookupFailure = (Option<ScopeView>, NameId);

pub(super) struct Resolver<'a, 'de> {
    pub(super) cursor: &'a mut Cursor<'de>,
    pub(super) syntax: &'a ParsedDocument,
    pub(super) scopes: Scopes<'a>,
    names: &'a mut NameTable<'de>,
    /// A cache of each reference's target, not counting that reference as a hop.
    targets: SideTable<Reference, Progress<ResolvedTarget>>,
    /// The references that are being resolved, outermost first.
    pub(super) reference_stack: Vec<ReferenceId>,
    /// The dynamic entries that are being resolved.
    pub(super) running: Vec<(ScopeId, Time)>,
    /// The times of the dynamic entries to resolve after all others, in that order.
    pub(super) postponed: &'a [Time],
    pub(super) assumptions: HashMap<(ScopeId, NameId), Vec<Assumption>>,
    /// The dynamic entry to postpone on a restart, if an error may be due to its assumptions.
    pub(super) restart_candidate: Option<Time>,
    work_left: usize,
}

impl<'a, 'de> Resolver<'a, 'de> {
    pub(super) fn new(
        cursor: &'a mut Cursor<'de>,
        (syntax, names): (&'a ParsedDocument, &'a mut NameTable<'de>),
        postponed: &'a [Time],
        work_left: usize,
    ) -> Self {
        let scopes = Scopes::new(syntax);
        let (targets, reference_stack, running, assumptions, restart_candidate) =
            Default::default();
        Self {
            cursor,
            syntax,
            scopes,
            names,
            targets,
            reference_stack,
            running,
            postponed,
            assumptions,
            restart_candidate,
            work_left,
        }
    }

    /// Returns the span of the reference that is being resolved, or of the root if there is none.
    pub(super) fn here(&self) -> Range<usize> {
        match self.reference_stack.last() {
            Some(&reference) => self.syntax.references[reference].span.range(),
            None => self.syntax.nodes[self.syntax.root()].span.range(),
        }
    }

    /// Counts `work` toward the expansion limit, and returns an error if that is exceeded.
    pub(super) fn spend(&mut self, work: usize) -> Result<()> {
        self.work_left = self.work_left.checked_sub(work).ok_or_else(|| self.expansion_error())?;
        Ok(())
    }

    pub(super) fn expansion_error(&self) -> Error {
        Error::expansion_limit_exceeded("the references produce").with_span(self.here())
    }

    /// Runs `step` with `reference` pushed on the reference stack.
    pub(super) fn through<T>(
        &mut self,
        reference: Option<ReferenceId>,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let length = self.reference_stack.len();
        self.enter(reference)?;
        let result = step(self)?;
        self.reference_stack.truncate(length);
        Ok(result)
    }

    pub(super) fn enter(&mut self, reference: Option<ReferenceId>) -> Result<()> {
        self.reference_stack.extend(reference);
        // Each reference in a chain is on the stack once for its path, and possibly again for its
        // content.
        if self.reference_stack.len() > self.cursor.max_depth.saturating_mul(2) {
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

    /// Returns the error for a cycle that began when the reference stack had this length.
    pub(super) fn cycle(&self, length: usize) -> Error {
        // A cached reference may have led through others, which are not on the stack.
        let onward = |&reference: &ReferenceId| match self.targets.get(reference) {
            Some(Progress::Done(target)) => target.via,
            _ => None,
        };
        let reference_stack =
            &self.reference_stack[length.min(self.reference_stack.len().saturating_sub(1))..];
        let mut ring: Vec<_> = reference_stack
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

    pub(super) fn error(&self, message: impl Into<crate::error::RedactableMessage>) -> Error {
        Error::new(ErrorKind::Reference, message).with_span(self.here())
    }

    pub(super) fn span(&self, found: Resolved) -> CompactSpan {
        match found {
            Resolved::Node(node) => self.syntax.nodes[node].span,
            Resolved::Object(view) => self.scopes.scopes[view.scope].span,
        }
    }

    /// Returns the error for a target of the wrong type, with `rule` as its message.
    pub(super) fn type_mismatch(&self, rule: &'static str, found: Resolved) -> Error {
        self.error(rule).with_related(self.span(found).range(), "the value is")
    }

    /// Returns `target` with `via` added to the front of its chain of references.
    fn hop(&self, target: ResolvedTarget, via: Option<ReferenceId>) -> Result<ResolvedTarget> {
        let target = ResolvedTarget {
            via: via.or(target.via),
            hops: target.hops + u32::from(via.is_some()),
            ..target
        };
        if target.hops as usize > self.cursor.max_depth { Err(self.too_long()) } else { Ok(target) }
    }

    pub(super) fn source(&mut self, source: DefinitionSource) -> Result<ResolvedTarget> {
        let found = match source {
            DefinitionSource::Merged { slot, time, via } => {
                return self.through(via, |this| {
                    this.member(slot, time).and_then(|target| this.hop(target, via))
                });
            }
            DefinitionSource::Node(node) => {
                match (&self.syntax.nodes[node].kind, self.scopes.of_node(node)) {
                    (ValueKind::Reference(reference) | ValueKind::Splice(reference), _) => {
                        return self.reference(*reference);
                    }
                    (_, Some(scope)) => Resolved::Object(ScopeView { scope, time: FINISHED }),
                    (_, None) => Resolved::Node(node),
                }
            }
        };
        Ok(ResolvedTarget { found, via: None, hops: 0 })
    }

    /// Returns the value of a slot at `time`. The slot must exist at that time.
    pub(super) fn member(&mut self, slot: SlotId, time: Time) -> Result<ResolvedTarget> {
        let definition = self.scopes.history(slot).finished(time);
        match (self.scopes.of_definition(slot, definition, time), definition) {
            (Some(scope), _) => Ok(ResolvedTarget {
                found: Resolved::Object(ScopeView { scope, time }),
                via: None,
                hops: 0,
            }),
            (None, Some(definition)) => self.source(definition.source),
            (None, None) => Err(self.error("the key has no value at this point")),
        }
    }

    pub(super) fn reference(&mut self, id: ReferenceId) -> Result<ResolvedTarget> {
        self.through(Some(id), |this| {
            match this.targets.get(id) {
                Some(Progress::Done(target)) => return this.hop(target, Some(id)),
                Some(Progress::Running(length)) => return Err(this.cycle(length as usize)),
                None => {
                    *this.targets.entry(id) =
                        Some(Progress::Running(this.reference_stack.len() as u32 - 1))
                }
            }
            let reference = &this.syntax.references[id];
            let mut path: SmallVec<[_; 4]> =
                this.syntax.segments[reference.segments].iter().map(|step| step.name).collect();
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

    /// Resolves `reference` to a string and interns it. `rule` is the error message for any other
    /// type.
    pub(super) fn name_from(
        &mut self,
        reference: ReferenceId,
        rule: &'static str,
    ) -> Result<NameId> {
        let found = self.reference(reference)?.found;
        let span = self.span(found).range();
        self.through(Some(reference), |this| match found {
            Resolved::Node(_) if this.cursor.byte(span.start) == b'"' => {
                this.spend(span.len())?;
                this.cursor.pos = span.start;
                token::string(this.cursor).map(|text| this.names.intern(this.cursor, text))
            }
            _ => Err(this.type_mismatch(rule, found)),
        })
    }

    fn unknown(&self, reference: ReferenceId, (view, name): LookupFailure) -> Error {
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

    /// Follows a path from the root, in the document as it is at `time`.
    ///
    /// The path may lead into a definition that is still open because it encloses the reference. If
    /// the rest of the path is not there, the lookup backtracks to the previous definition of that
    /// key. So in `a { x 1 }  a { y @a.x }`, `@a.x` is not found in the second `a`, and resolves in
    /// the first.
    fn look_up(
        &mut self,
        path: &[NameId],
        time: Time,
    ) -> Result<Result<ResolvedTarget, LookupFailure>> {
        let Some(root) = self.scopes.of_node(self.syntax.root()) else {
            return Ok(Err((None, path[0])));
        };
        let (mut view, mut step, mut hops) = (ScopeView { scope: root, time }, 0, 0);
        // Whether the lookup may enter open definitions. It may on the way to the reference, but
        // not inside a copy made by another reference.
        let (mut live, mut may_open) = (true, true);
        // The backtracking points: each place where an open definition was entered.
        let mut replaced = SmallVec::<[_; 4]>::new();
        loop {
            let (slot, is_last) = (self.settled_slot(view, path[step])?, step + 1 == path.len());
            let history = slot.map(|slot| self.scopes.history(slot));
            let steps_in = history.filter(|_| live && !is_last);
            let is_adding =
                steps_in.is_some_and(|history| !history.additions_in(0, time).is_empty());
            let exists = history.is_some_and(|history| history.exists(view.time));
            if let Some(&Definition { source: DefinitionSource::Node(node), .. }) =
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
                _ if is_last => return Ok(Ok(ResolvedTarget { hops, ..target })),
                Resolved::Object(inner) => (view, step, may_open) = (inner, step + 1, true),
                Resolved::Node(_) => return Ok(Err((None, path[step + 1]))),
            }
            live &= target.hops == 0 && view.time == time;
        }
    }
}
