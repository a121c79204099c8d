//! Builds the [`DocumentIndex`] by resolving every reference and listing the members of every
//! collection.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::arena::{ArenaId, CAPACITY, CompactSpan, Offset, SideTable};
use super::history::{DefinitionSource, FINISHED};
use super::index::{DocumentIndex, IndexedCollection, IndexedMember, IndexedValue};
use super::names::{HashMap, NameId};
use super::resolve::{Progress, Resolved, ResolvedTarget, Resolver};
use super::scope::{ObjectScope, ScopeId, ScopeView};
use super::syntax::{self, NodeId, ValueKind, ValueNode};
use crate::de::Cursor;
use crate::error::{Error, ErrorKind, Result};

use crate::text::kind::Shape;

/// The maximum number of restarts (see [`dynamic`](super::dynamic)). It keeps the running time
/// linear.
const MAX_RESTARTS: usize = 64;

/// How many members splices may copy before the document is known to be within its limits. A member
/// takes far more memory than it counts toward the expansion limit. Past this number, splices are
/// only measured, and the index is built again if the document passes.
const MAX_UNCHECKED_COPIES: usize = 1 << 20;

/// The number of items that each splice produces, by its start offset.
type WidthsByOffset = HashMap<Offset, usize>;

/// Indexes the document that starts at the cursor.
pub(super) fn build<'de>(cursor: &mut Cursor<'de>) -> Result<(DocumentIndex<'de>, WidthsByOffset)> {
    let expansion_limit = cursor.expansion_left;
    let (syntax, mut names) = syntax::parse(cursor)?;
    let work = expansion_limit.saturating_add(cursor.bytes.len().saturating_mul(4)).min(CAPACITY);
    let mut postponed = Vec::new();
    let (mut restarts, mut copies) = (0..MAX_RESTARTS, MAX_UNCHECKED_COPIES);
    loop {
        let resolver = Resolver::new(cursor, (&syntax, &mut names), &postponed, work);
        let mut builder = IndexBuilder::new(resolver, expansion_limit, copies);
        match (builder.document(), builder.resolver.restart_candidate) {
            (Ok(()), _) if !builder.uncopied.is_empty() => copies = usize::MAX,
            (Ok(()), _) => {
                let IndexBuilder { index, splice_widths, .. } = builder;
                return Ok((
                    DocumentIndex { names, references: syntax.references, ..index },
                    splice_widths,
                ));
            }
            (Err(error), Some(entry))
                if error.kind() == ErrorKind::Reference && restarts.next().is_some() =>
            {
                postponed.retain(|&other| other != entry);
                postponed.push(entry);
            }
            // If only a few entries kept being postponed, the error is real. With many, more
            // restarts might have succeeded, so report the limit instead.
            (Err(error), Some(_)) if postponed.len() > MAX_RESTARTS / 2 => {
                let message = format!(
                    "too many merges and computed keys need later ones, past the limit of {MAX_RESTARTS} restarts"
                );
                return Err(error.with_message_of(
                    Error::new(ErrorKind::Limit, message)
                        .with_hint("put each after the entries that it needs"),
                ));
            }
            (Err(error), _) => return Err(error),
        }
    }
}

/// Whether a collection is being indexed or is finished.
type Indexed = Progress<ArenaId<IndexedCollection>>;

/// The number of some members, their approximate size in bytes when written out, and their nesting
/// depth.
#[derive(Clone, Copy, Default)]
struct ExpandedSize {
    count: usize,
    size: usize,
    height: u32,
}

impl ExpandedSize {
    fn and(self, other: Self) -> Self {
        let (count, size) =
            (self.count.saturating_add(other.count), self.size.saturating_add(other.size));
        Self { count, size, height: self.height.max(other.height) }
    }
}

struct IndexBuilder<'a, 'de> {
    resolver: Resolver<'a, 'de>,
    index: DocumentIndex<'de>,
    splice_widths: WidthsByOffset,
    arrays: SideTable<ValueNode, Indexed>,
    objects: SideTable<ObjectScope, Indexed>,
    /// Objects that a reference saw before they were complete, by the number of entries that they
    /// had.
    partial_objects: HashMap<(ScopeId, usize), Option<Indexed>>,
    /// The members so far of all the collections that are being indexed.
    stack: Vec<IndexedMember>,
    nesting: usize,
    expansion_left: usize,
    copies_left: usize,
    /// The size of what splices would have added to each array after `copies_left` reached zero.
    uncopied: HashMap<usize, ExpandedSize>,
}

impl<'a, 'de> IndexBuilder<'a, 'de> {
    fn new(resolver: Resolver<'a, 'de>, expansion_left: usize, copies_left: usize) -> Self {
        let (index, splice_widths, arrays, objects, partial_objects, stack, nesting, uncopied) =
            Default::default();
        Self {
            resolver,
            index,
            splice_widths,
            arrays,
            objects,
            partial_objects,
            stack,
            nesting,
            expansion_left,
            copies_left,
            uncopied,
        }
    }

    /// Indexes the root. It also resolves overwritten definitions, so that their errors are
    /// reported.
    fn document(&mut self) -> Result<()> {
        let syntax = self.resolver.syntax;
        let arrays = || {
            syntax.nodes.ids().filter_map(|node| match syntax.nodes[node].kind {
                ValueKind::Array(first) => Some((node, first)),
                _ => None,
            })
        };
        // Resolve all keys first, because a merge or a computed key may need a value whose lookup
        // passes through that same entry.
        let mut todo: VecDeque<_> = core::iter::once(syntax.root())
            .chain(arrays().flat_map(|(_, first)| syntax.siblings(first)))
            .filter_map(|node| self.resolver.scopes.of_node(node))
            .collect();
        while let Some(scope) = todo.pop_front() {
            self.check_history(scope, &mut todo)?;
        }
        // In source order, the target of a reference has usually been indexed already.
        for reference in syntax.references.ids() {
            let target = self.resolver.reference(reference)?;
            let value = self.value(target)?;
            let (size, _) = self.index.extent(value);
            self.expansion_left = self.expansion_left.checked_sub(size).ok_or_else(|| {
                self.resolver.reference_stack.push(reference);
                self.resolver.expansion_error()
            })?;
        }
        for (array, _) in arrays() {
            self.node(array)?;
        }
        let value = self.node(syntax.root())?;
        self.index.members.push(IndexedMember { key: None, value, via: None });
        Ok(())
    }

    /// Resolves the dynamic entries of an object, and adds the objects in all of its definitions to
    /// `todo`.
    fn check_history(&mut self, scope: ScopeId, todo: &mut VecDeque<ScopeId>) -> Result<()> {
        for slot in self.resolver.members(ScopeView { scope, time: FINISHED })? {
            let mut time = FINISHED;
            loop {
                let definition = self.resolver.scopes.history(slot).finished(time);
                todo.extend(self.resolver.scopes.of_definition(slot, definition, time));
                // A merged definition has `start == end`, so step back one more to get before it.
                let before =
                    definition.and_then(|it| it.start.checked_sub((it.start == it.end).into()));
                let Some(before) = before else { break };
                time = before;
            }
        }
        Ok(())
    }

    fn node(&mut self, node: NodeId) -> Result<IndexedValue> {
        self.resolver.source(DefinitionSource::Node(node)).and_then(|target| self.value(target))
    }

    fn progress(&mut self, collection: Resolved) -> &mut Option<Indexed> {
        match collection {
            Resolved::Node(array) => self.arrays.entry(array),
            Resolved::Object(ScopeView { scope, time }) => {
                let ends = &self.resolver.scopes.scopes[scope].ends;
                if ends.last().is_none_or(|&end| end <= time) {
                    return self.objects.entry(scope);
                }
                self.partial_objects
                    .entry((scope, ends.partition_point(|&end| end <= time)))
                    .or_default()
            }
        }
    }

    fn value(&mut self, ResolvedTarget { found, via, .. }: ResolvedTarget) -> Result<IndexedValue> {
        if let Resolved::Node(node) = found
            && let ValueNode { kind: ValueKind::Scalar, span, .. } =
                self.resolver.syntax.nodes[node]
        {
            return Ok(IndexedValue::Scalar(span));
        }
        let length = self.resolver.reference_stack.len();
        self.resolver.enter(via)?;
        let running = Progress::Running(self.resolver.reference_stack.len() as u32);
        let collection = match self.progress(found) {
            &mut Some(Progress::Done(collection)) => collection,
            &mut Some(Progress::Running(length)) => {
                return Err(self.resolver.cycle(length as usize));
            }
            progress => {
                *progress = Some(running);
                let collection = self.collection(found)?;
                *self.progress(found) = Some(Progress::Done(collection));
                collection
            }
        };
        self.resolver.reference_stack.truncate(length);
        Ok(IndexedValue::Collection(collection))
    }

    fn collection(&mut self, found: Resolved) -> Result<ArenaId<IndexedCollection>> {
        let (span, base) = (self.resolver.span(found), self.stack.len());
        let at = span.range().start;
        let (shape, uncopied) = match found {
            Resolved::Node(node) => (Shape::Vector, self.items(node, at)?),
            Resolved::Object(view) => {
                self.entries(view, at).map(|()| (Shape::Map, ExpandedSize::default()))?
            }
        };
        let members = &self.stack[base..];
        let keys: usize = members.iter().filter_map(|member| Some(member.key?.1.len())).sum();
        let ExpandedSize { size, height, .. } = self.extent(members).and(uncopied);
        let (size, height) = (size.saturating_add(keys + 2), height + 1);
        if height as usize > self.resolver.cursor.max_depth {
            return Err(self.resolver.cursor.too_deep(at));
        }
        let members = self.index.members.extend(self.stack.drain(base..));
        let collection =
            self.index.collections.push(IndexedCollection { span, shape, members, size, height });
        if uncopied.count > 0 {
            self.uncopied.insert(collection.index(), uncopied);
        }
        Ok(collection)
    }

    /// Measures `members` without their keys.
    fn extent(&self, members: &[IndexedMember]) -> ExpandedSize {
        members.iter().fold(ExpandedSize::default(), |all, member| {
            let (size, height) = self.index.extent(member.value);
            all.and(ExpandedSize { count: 1, size: size.saturating_add(1), height })
        })
    }

    /// Indexes a member of the collection that opens at `at`.
    fn member(
        &mut self,
        key: Option<(NameId, CompactSpan)>,
        target: ResolvedTarget,
        at: usize,
    ) -> Result<()> {
        if self.nesting >= self.resolver.cursor.max_depth {
            return Err(self.resolver.cursor.too_deep(at));
        }
        self.nesting += 1;
        let value = self.value(target)?;
        self.nesting -= 1;
        self.stack.push(IndexedMember { key, value, via: target.via });
        Ok(())
    }

    /// Indexes an array's items. Returns the size of the spliced items that were not copied.
    fn items(&mut self, array: NodeId, at: usize) -> Result<ExpandedSize> {
        let (syntax, mut uncopied) = (self.resolver.syntax, ExpandedSize::default());
        let ValueKind::Array(first) = syntax.nodes[array].kind else { return Ok(uncopied) };
        for item in syntax.siblings(first) {
            let target = self.resolver.source(DefinitionSource::Node(item))?;
            match syntax.nodes[item].kind {
                ValueKind::Splice(_) => uncopied = uncopied.and(self.splice(item, target)?),
                _ => self.member(None, target, at)?,
            }
        }
        Ok(uncopied)
    }

    fn splice(&mut self, splice: NodeId, target: ResolvedTarget) -> Result<ExpandedSize> {
        let (value, via) = (self.value(target)?, target.via);
        let (spliced, uncopied) = self.resolver.through(via, |resolver| match value {
            IndexedValue::Collection(collection) => {
                let spliced = &self.index.members[self.index.collections[collection].members];
                let uncopied = self.uncopied.get(&collection.index()).copied().unwrap_or_default();
                resolver.spend(2 * (spliced.len() + uncopied.count)).map(|()| (spliced, uncopied))
            }
            IndexedValue::Scalar(_) => {
                Err(resolver
                    .type_mismatch("only an array or an object can be spliced", target.found))
            }
        })?;
        self.copies_left = self.copies_left.saturating_sub(spliced.len());
        if self.copies_left == 0 {
            return Ok(self.extent(spliced).and(uncopied));
        }
        self.splice_widths.insert(self.resolver.syntax.nodes[splice].span.start, spliced.len());
        self.stack.extend(spliced.iter().map(|member| IndexedMember { key: None, via, ..*member }));
        Ok(uncopied)
    }

    fn entries(&mut self, view: ScopeView, at: usize) -> Result<()> {
        let slots = self.resolver.members(view)?;
        // Index the whole target of each merge, so that errors are found even in overridden
        // members.
        let scope = &self.resolver.scopes.scopes[view.scope];
        if !scope.has_merged {
            for merge in scope.queue.merges().collect::<SmallVec<[_; 4]>>() {
                self.node(merge)?;
            }
            self.resolver.scopes.scopes[view.scope].has_merged = true;
        }
        for slot in slots {
            let scopes = &self.resolver.scopes;
            let key = (scopes.slots[slot].name, scopes.key_span(slot, view.time));
            let target = self.resolver.member(slot, view.time)?;
            self.member(Some(key), target, at)?;
        }
        Ok(())
    }
}
