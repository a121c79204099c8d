//! Objects as they grow: a slot with a history for each name.

use smallvec::SmallVec;

use super::agenda::{Agenda, Dynamic};
use super::arena::{Arena, Id, Notes, Run, Span};
use super::history::{Addition, Definition, Event, History, Source, Time};
use super::names::{NameId, NameMap};
use super::syntax::{Head, Kind, Node, NodeId, Step, Syntax};

pub(super) type ScopeId = Id<Scope>;
pub(super) type SlotId = Id<Slot>;

/// An object with the entries that end by `time`.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub(super) scope: ScopeId,
    pub(super) time: Time,
}

/// When a name was first given, and its place among the members of a merge.
type Position = (Time, u32);

pub(super) struct Slot {
    pub(super) name: NameId,
    pub(super) position: Position,
    pub(super) history: History,
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) span: Span,
    pub(super) slots: NameMap<SlotId>,
    /// Where each entry ends, in order.
    pub(super) ends: SmallVec<[Time; 4]>,
    pub(super) agenda: Agenda,
    /// Whether the targets of its merges have been indexed.
    pub(super) has_merged: bool,
    /// How many of its slot's additions have been entered or passed.
    added: u32,
}

pub(super) struct Scopes<'a> {
    syntax: &'a Syntax,
    pub(super) scopes: Arena<Scope>,
    pub(super) slots: Arena<Slot>,
    by_node: Notes<Node, ScopeId>,
}

impl<'a> Scopes<'a> {
    pub(super) fn new(syntax: &'a Syntax) -> Self {
        let (scopes, slots, by_node) = Default::default();
        Self { syntax, scopes, slots, by_node }
    }

    pub(super) fn find(&mut self, scope: ScopeId, name: NameId) -> Option<SlotId> {
        self.scopes[scope].slots.find(name)
    }

    pub(super) fn history(&self, slot: SlotId) -> &History {
        &self.slots[slot].history
    }

    /// Adds an event to the history of a name, and tells how many had to be moved into place.
    pub(super) fn record(
        &mut self,
        scope: ScopeId,
        name: NameId,
        position: Position,
        event: Event,
    ) -> usize {
        let Some(slot) = self.find(scope, name) else {
            let slot = self.slots.push(Slot { name, position, history: History::One(event) });
            self.scopes[scope].slots.push(name, slot);
            return 1;
        };
        let slot = &mut self.slots[slot];
        slot.position = slot.position.min(position);
        slot.history.record(event)
    }

    /// Where the key of a slot's value is written.
    pub(super) fn key_span(&self, slot: SlotId, time: Time) -> Span {
        let history = self.history(slot);
        let dotted =
            || history.additions().first().map(|it| self.syntax.steps[it.steps.first].span);
        history.finished(time).map(|definition| definition.key).or_else(dotted).unwrap_or_default()
    }

    /// The scope of a node, if that is an object.
    pub(super) fn of_node(&mut self, node: NodeId) -> Option<ScopeId> {
        let Node { kind: Kind::Object(first), span, .. } = self.syntax.nodes[node] else {
            return None;
        };
        if let Some(scope) = self.by_node.get(node) {
            return Some(scope);
        }
        let scope = self.scopes.push(Scope { span, ..Scope::default() });
        self.syntax.siblings(first).for_each(|value| self.enter(scope, value));
        Some(*self.by_node.entry(node).insert(scope))
    }

    fn enter(&mut self, scope: ScopeId, value: NodeId) {
        let Node { head, span, .. } = self.syntax.nodes[value];
        let (reference, dynamic) = match head {
            Head::None => return,
            Head::Path(steps) => return self.enter_path(scope, steps, value),
            Head::Computed(reference) => (reference, Dynamic::Key(reference, value)),
            Head::Merge(reference) => (reference, Dynamic::Merge(value)),
        };
        // Just after the point at which its own reference looks.
        let time = self.syntax.references[reference].span.start + 1;
        self.scopes[scope].agenda.push(time, dynamic);
        self.scopes[scope].ends.push(span.end);
    }

    fn enter_path(&mut self, scope: ScopeId, steps: Run<Step>, value: NodeId) {
        let Step { name, span: key } = self.syntax.steps[steps.first];
        let (start, end) = (key.start, self.syntax.nodes[value].span.end);
        self.scopes[scope].ends.push(end);
        let event = match steps.len() {
            1 => Event::Written(Definition { start, end, key, source: Source::Node(value) }),
            _ => Event::Added(Addition { steps, value, start, end, scope: None }),
        };
        self.record(scope, name, (start, 0), event);
    }

    /// The object that a definition of `slot` is, with its additions up to `time` entered. It is
    /// `None` if the definition has neither braces nor additions.
    pub(super) fn of_definition(
        &mut self,
        slot: SlotId,
        definition: Option<Definition>,
        time: Time,
    ) -> Option<ScopeId> {
        let additions = self.history(slot).additions_in(definition.map_or(0, |it| it.start), time);
        let scope = if let Some(Definition { source: Source::Node(node), .. }) = definition
            && let Some(scope) = self.of_node(node)
        {
            scope
        } else {
            let first =
                self.slots[slot].history.additions_mut().get_mut(additions.clone())?.first_mut()?;
            *first.scope.get_or_insert_with(|| {
                let step = first.steps.first;
                let mut scope = Scope { span: self.syntax.steps[step].span, ..Scope::default() };
                if let Some(Definition { start, source, .. }) = definition {
                    scope.agenda.push(start, Dynamic::Base(source, step));
                }
                self.scopes.push(scope)
            })
        };
        for place in additions.start.max(self.scopes[scope].added as usize)..additions.end {
            let Addition { steps, value, .. } = self.history(slot).additions()[place];
            self.enter_path(scope, steps.rest(), value);
            self.scopes[scope].added = place as u32 + 1;
        }
        Some(scope)
    }
}
