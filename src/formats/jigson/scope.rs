//! Objects during resolution. Each object is a [`ObjectScope`], with a [`NameSlot`] that holds the
//! history of each key.

use smallvec::SmallVec;

use super::arena::{Arena, ArenaId, CompactSpan, IdRange, SideTable};
use super::history::{Definition, DefinitionSource, DottedAddition, History, NameEvent, Time};
use super::names::{NameId, NameMap};
use super::queue::{DynamicEntry, DynamicQueue};
use super::syntax::{KeySyntax, NodeId, ParsedDocument, PathSegment, ValueKind, ValueNode};

pub(super) type ScopeId = ArenaId<ObjectScope>;
pub(super) type SlotId = ArenaId<NameSlot>;

/// An object as it is at `time`, with only the entries that end by then.
#[derive(Clone, Copy)]
pub(super) struct ScopeView {
    pub(super) scope: ScopeId,
    pub(super) time: Time,
}

/// The sort key of a member: when it was first defined, and then its index within a merge.
type MemberOrder = (Time, u32);

pub(super) struct NameSlot {
    pub(super) name: NameId,
    pub(super) position: MemberOrder,
    pub(super) history: History,
}

#[derive(Default)]
pub(super) struct ObjectScope {
    pub(super) span: CompactSpan,
    pub(super) slots: NameMap<SlotId>,
    /// Where each entry ends, in order.
    pub(super) ends: SmallVec<[Time; 4]>,
    pub(super) queue: DynamicQueue,
    /// Whether the targets of its merges have been indexed.
    pub(super) has_merged: bool,
    /// How many additions in the history of its key have been applied or skipped.
    added: u32,
}

pub(super) struct Scopes<'a> {
    syntax: &'a ParsedDocument,
    pub(super) scopes: Arena<ObjectScope>,
    pub(super) slots: Arena<NameSlot>,
    by_node: SideTable<ValueNode, ScopeId>,
}

impl<'a> Scopes<'a> {
    pub(super) fn new(syntax: &'a ParsedDocument) -> Self {
        let (scopes, slots, by_node) = Default::default();
        Self { syntax, scopes, slots, by_node }
    }

    pub(super) fn find(&mut self, scope: ScopeId, name: NameId) -> Option<SlotId> {
        self.scopes[scope].slots.find(name)
    }

    pub(super) fn history(&self, slot: SlotId) -> &History {
        &self.slots[slot].history
    }

    /// Adds an event to the history of a key. Returns the work done, as [`History::record`] does.
    pub(super) fn record(
        &mut self,
        scope: ScopeId,
        name: NameId,
        position: MemberOrder,
        event: NameEvent,
    ) -> usize {
        let Some(slot) = self.find(scope, name) else {
            let slot = self.slots.push(NameSlot { name, position, history: History::One(event) });
            self.scopes[scope].slots.push(name, slot);
            return 1;
        };
        let slot = &mut self.slots[slot];
        slot.position = slot.position.min(position);
        slot.history.record(event)
    }

    /// Returns the span of the key that defines the slot's value at `time`.
    pub(super) fn key_span(&self, slot: SlotId, time: Time) -> CompactSpan {
        let history = self.history(slot);
        let dotted =
            || history.additions().first().map(|it| self.syntax.segments[it.segments.first].span);
        history.finished(time).map(|definition| definition.key).or_else(dotted).unwrap_or_default()
    }

    /// Returns the scope of `node` if it is an object, creating the scope on first use.
    pub(super) fn of_node(&mut self, node: NodeId) -> Option<ScopeId> {
        let ValueNode { kind: ValueKind::Object(first), span, .. } = self.syntax.nodes[node] else {
            return None;
        };
        if let Some(scope) = self.by_node.get(node) {
            return Some(scope);
        }
        let scope = self.scopes.push(ObjectScope { span, ..ObjectScope::default() });
        self.syntax.siblings(first).for_each(|value| self.enter(scope, value));
        Some(*self.by_node.entry(node).insert(scope))
    }

    fn enter(&mut self, scope: ScopeId, value: NodeId) {
        let ValueNode { head, span, .. } = self.syntax.nodes[value];
        let (reference, dynamic) = match head {
            KeySyntax::None => return,
            KeySyntax::Path(segments) => return self.enter_path(scope, segments, value),
            KeySyntax::Computed(reference) => (reference, DynamicEntry::Key(reference, value)),
            KeySyntax::Merge(reference) => (reference, DynamicEntry::Merge(value)),
        };
        // The entry takes effect just after its own lookup, so that the lookup does not see it.
        let time = self.syntax.references[reference].span.start + 1;
        self.scopes[scope].queue.push(time, dynamic);
        self.scopes[scope].ends.push(span.end);
    }

    fn enter_path(&mut self, scope: ScopeId, segments: IdRange<PathSegment>, value: NodeId) {
        let PathSegment { name, span: key } = self.syntax.segments[segments.first];
        let (start, end) = (key.start, self.syntax.nodes[value].span.end);
        self.scopes[scope].ends.push(end);
        let event = match segments.len() {
            1 => NameEvent::Written(Definition {
                start,
                end,
                key,
                source: DefinitionSource::Node(value),
            }),
            _ => NameEvent::Added(DottedAddition { segments, value, start, end, scope: None }),
        };
        self.record(scope, name, (start, 0), event);
    }

    /// Returns the object for a definition of `slot`, with the additions up to `time` applied.
    /// Returns `None` if the definition is not an object literal and has no additions.
    pub(super) fn of_definition(
        &mut self,
        slot: SlotId,
        definition: Option<Definition>,
        time: Time,
    ) -> Option<ScopeId> {
        let additions = self.history(slot).additions_in(definition.map_or(0, |it| it.start), time);
        let scope = if let Some(Definition { source: DefinitionSource::Node(node), .. }) =
            definition
            && let Some(scope) = self.of_node(node)
        {
            scope
        } else {
            let first =
                self.slots[slot].history.additions_mut().get_mut(additions.clone())?.first_mut()?;
            *first.scope.get_or_insert_with(|| {
                let step = first.segments.first;
                let mut scope =
                    ObjectScope { span: self.syntax.segments[step].span, ..ObjectScope::default() };
                if let Some(Definition { start, source, .. }) = definition {
                    scope.queue.push(start, DynamicEntry::Base(source, step));
                }
                self.scopes.push(scope)
            })
        };
        for index in additions.start.max(self.scopes[scope].added as usize)..additions.end {
            let DottedAddition { segments, value, .. } = self.history(slot).additions()[index];
            self.enter_path(scope, segments.rest(), value);
            self.scopes[scope].added = index as u32 + 1;
        }
        Some(scope)
    }
}
