//! Objects as histories: for each name, its definitions and dotted additions in the order of the
//! text. An offset serves as a time, so an object can be seen as it stands at any point.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::ops::Range;

use super::syntax::{Entry, HashMap, Head, Kind, NameId, NodeId, ReferenceId, Syntax};

pub(super) type ScopeId = usize;
pub(super) type SlotId = usize;

/// The time at which the whole document has been read.
pub(super) const FINISHED: usize = usize::MAX;

/// An object with the entries that end by `time`.
#[derive(Clone, Copy)]
pub(super) struct View {
    pub(super) scope: ScopeId,
    pub(super) time: usize,
}

/// Where a definition's value comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Node(NodeId),
    /// A member of a merge's target, as that stands at `time`.
    Member {
        slot: SlotId,
        time: usize,
        via: Option<ReferenceId>,
    },
}

#[derive(Clone)]
pub(super) struct Definition {
    pub(super) start: usize,
    pub(super) end: usize,
    pub(super) key: Range<usize>,
    pub(super) source: Source,
}

/// A dotted key whose first step is its slot's name.
#[derive(Clone)]
pub(super) struct Addition {
    pub(super) steps: Range<usize>,
    pub(super) value: NodeId,
    pub(super) start: usize,
    pub(super) end: usize,
}

/// The history of one name in one object.
pub(super) struct Slot {
    pub(super) name: NameId,
    /// When the name was first given, and its place among the members of a merge.
    pub(super) position: (usize, usize),
    pub(super) written: Vec<Definition>,
    /// Those made by merges and computed keys.
    pub(super) derived: Vec<Definition>,
    pub(super) additions: Vec<Addition>,
}

/// The last of `definitions` that ends by `time`.
fn last_finished(definitions: &[Definition], time: usize) -> Option<&Definition> {
    definitions[..definitions.partition_point(|definition| definition.end <= time)].last()
}

impl Slot {
    pub(super) fn finished(&self, time: usize) -> Option<&Definition> {
        let both =
            [&self.written, &self.derived].map(|definitions| last_finished(definitions, time));
        both.into_iter().flatten().max_by_key(|definition| definition.start)
    }

    /// The definition whose text holds `time`.
    pub(super) fn open(&self, time: usize) -> Option<&Definition> {
        [&self.written, &self.derived].into_iter().find_map(|definitions| {
            let next = definitions.partition_point(|definition| definition.end <= time);
            definitions.get(next).filter(|definition| definition.start <= time)
        })
    }

    /// The places of the additions that start from `from` to `to`.
    pub(super) fn additions_in(&self, from: usize, to: usize) -> Range<usize> {
        let before = |time| self.additions.partition_point(|addition| addition.start < time);
        before(from)..before(to)
    }

    pub(super) fn exists(&self, time: usize) -> bool {
        self.finished(time).is_some()
            || self.additions.first().is_some_and(|first| first.end <= time)
    }
}

/// An entry whose names are not known until a reference has been followed.
#[derive(Clone, Copy)]
pub(super) enum Dynamic {
    Merge(NodeId),
    /// What a definition holds that is no object in braces, with the first key that adds to it.
    Base(Source, usize),
    Key(ReferenceId, NodeId),
}

#[derive(Default)]
pub(super) struct Scope {
    pub(super) span: Range<usize>,
    pub(super) slots: Vec<SlotId>,
    /// Where each entry ends, in order.
    pub(super) ends: Vec<usize>,
    /// The dynamic entries that have not given their names yet, by time.
    pub(super) pending: BTreeMap<usize, Dynamic>,
    /// The times of those that are being worked on.
    pub(super) running: Vec<usize>,
    /// Its merges, until their targets have been indexed.
    pub(super) merges: Vec<NodeId>,
    /// How many of its slot's additions have been entered or passed.
    added: usize,
}

pub(super) struct Scopes<'a> {
    syntax: &'a Syntax,
    pub(super) scopes: Vec<Scope>,
    pub(super) slots: Vec<Slot>,
    by_name: HashMap<(ScopeId, NameId), SlotId>,
    by_node: Vec<Option<ScopeId>>,
    /// The objects that additions make of definitions with no braces, by when those start.
    by_definition: HashMap<(SlotId, Option<usize>), ScopeId>,
}

impl<'a> Scopes<'a> {
    pub(super) fn new(syntax: &'a Syntax) -> Self {
        let by_node = alloc::vec![None; syntax.nodes.len()];
        let (by_name, by_definition) = Default::default();
        Self { syntax, scopes: Vec::new(), slots: Vec::new(), by_name, by_node, by_definition }
    }

    pub(super) fn find(&self, scope: ScopeId, name: NameId) -> Option<SlotId> {
        self.by_name.get(&(scope, name)).copied()
    }

    /// The slot of a name that is given at `position`.
    pub(super) fn slot(
        &mut self,
        scope: ScopeId,
        name: NameId,
        position: (usize, usize),
    ) -> &mut Slot {
        let id = *self.by_name.entry((scope, name)).or_insert_with(|| {
            let (written, derived, additions) = Default::default();
            self.scopes[scope].slots.push(self.slots.len());
            self.slots.push(Slot { name, position, written, derived, additions });
            self.slots.len() - 1
        });
        let slot = &mut self.slots[id];
        slot.position = slot.position.min(position);
        slot
    }

    fn push(&mut self, span: Range<usize>) -> ScopeId {
        self.scopes.push(Scope { span, ..Scope::default() });
        self.scopes.len() - 1
    }

    /// The scope of a node, if that is an object.
    pub(super) fn of_node(&mut self, node: NodeId) -> Option<ScopeId> {
        let Kind::Object(entries) = &self.syntax.nodes[node].kind else { return None };
        if self.by_node[node].is_none() {
            let scope = self.push(self.syntax.nodes[node].span.clone());
            self.by_node[node] = Some(scope);
            entries.iter().for_each(|entry| self.enter(scope, entry));
        }
        self.by_node[node]
    }

    fn enter(&mut self, scope: ScopeId, Entry { head, value }: &Entry) {
        let (reference, dynamic) = match *head {
            Head::Path(ref steps) => return self.enter_path(scope, steps.clone(), *value),
            Head::Computed(reference) => (reference, Dynamic::Key(reference, *value)),
            Head::Merge(reference) => {
                self.scopes[scope].merges.push(*value);
                (reference, Dynamic::Merge(*value))
            }
        };
        // Just after the point at which its own reference looks.
        let time = self.syntax.references[reference].span.start + 1;
        self.scopes[scope].pending.insert(time, dynamic);
        self.scopes[scope].ends.push(self.syntax.nodes[*value].span.end);
    }

    fn enter_path(&mut self, scope: ScopeId, steps: Range<usize>, value: NodeId) {
        let (step, end) = (&self.syntax.steps[steps.start], self.syntax.nodes[value].span.end);
        let start = step.span.start;
        self.scopes[scope].ends.push(end);
        let slot = self.slot(scope, step.name, (start, 0));
        // Most names are defined once, and a vector's first growth makes room for four.
        slot.written.reserve_exact(usize::from(steps.len() == 1 && slot.written.is_empty()));
        match steps.len() {
            1 => slot.written.push(Definition {
                start,
                end,
                key: step.span.clone(),
                source: Source::Node(value),
            }),
            _ => slot.additions.push(Addition { steps, value, start, end }),
        }
    }

    /// The object that a definition of `slot` is, with its additions up to `time` entered. It is
    /// `None` if the definition has neither braces nor additions.
    pub(super) fn of_definition(
        &mut self,
        slot: SlotId,
        definition: Option<&Definition>,
        time: usize,
    ) -> Option<ScopeId> {
        let start = definition.map(|definition| definition.start);
        let additions = self.slots[slot].additions_in(start.unwrap_or(0), time);
        let scope = if let Some(&Definition { source: Source::Node(node), .. }) = definition
            && let Some(scope) = self.of_node(node)
        {
            scope
        } else if additions.is_empty() {
            return None;
        } else if let Some(&scope) = self.by_definition.get(&(slot, start)) {
            scope
        } else {
            let step = self.slots[slot].additions[additions.start].steps.start;
            let scope = self.push(self.syntax.steps[step].span.clone());
            let base = definition
                .map(|definition| (definition.start, Dynamic::Base(definition.source, step)));
            self.scopes[scope].pending.extend(base);
            self.by_definition.insert((slot, start), scope);
            scope
        };
        for place in additions.start.max(self.scopes[scope].added)..additions.end {
            let Addition { steps, value, .. } = self.slots[slot].additions[place].clone();
            self.enter_path(scope, steps.start + 1..steps.end, value);
            self.scopes[scope].added = place + 1;
        }
        Some(scope)
    }
}
