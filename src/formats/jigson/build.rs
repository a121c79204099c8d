//! Building the index: every reference is followed, and every collection laid out.

use alloc::collections::VecDeque;
use alloc::vec::Vec;

use smallvec::SmallVec;

use super::arena::{CAPACITY, Id, Notes, Offset, Span};
use super::history::{FINISHED, Source};
use super::index::{Collection, Index, Member, Value};
use super::names::{HashMap, NameId};
use super::resolve::{Found, Progress, Resolver, Target};
use super::scope::{Scope, ScopeId, View};
use super::syntax::{self, Kind, Node, NodeId};
use crate::de::Cursor;
use crate::error::{Error, ErrorKind, Result};

use crate::text::kind::Shape;

/// How often resolving may start again, which keeps its time linear.
const MOST_RESTARTS: usize = 64;

/// How many members splices may copy before it is known that the document is within its limits. A
/// member takes many times the bytes that it counts for.
const MOST_UNTRIED: usize = 1 << 20;

/// How many items each splice gives, by where it starts.
type SpliceWidths = HashMap<Offset, usize>;

/// Indexes the document that the cursor is at the start of.
pub(super) fn build<'de>(cursor: &mut Cursor<'de>) -> Result<(Index<'de>, SpliceWidths)> {
    let expansion_limit = cursor.expansion_left;
    let (syntax, mut names) = syntax::parse(cursor)?;
    let work = expansion_limit.saturating_add(cursor.bytes.len().saturating_mul(4)).min(CAPACITY);
    let mut postponed = Vec::new();
    let (mut restarts, mut copies) = (0..MOST_RESTARTS, MOST_UNTRIED);
    loop {
        let resolver = Resolver::new(cursor, (&syntax, &mut names), &postponed, work);
        let mut builder = Builder::new(resolver, expansion_limit, copies);
        match (builder.document(), builder.resolver.doubt) {
            (Ok(()), _) if !builder.uncopied.is_empty() => copies = usize::MAX,
            (Ok(()), _) => {
                let Builder { index, splice_widths, .. } = builder;
                return Ok((
                    Index { names, references: syntax.references, ..index },
                    splice_widths,
                ));
            }
            (Err(error), Some(entry))
                if error.kind() == ErrorKind::Reference && restarts.next().is_some() =>
            {
                postponed.retain(|&other| other != entry);
                postponed.push(entry);
            }
            // With a few entries taking turns, the error is true. With many it may not be.
            (Err(error), Some(_)) if postponed.len() > MOST_RESTARTS / 2 => {
                let message = format!(
                    "too many merges and computed keys need later ones, past the limit of {MOST_RESTARTS} restarts"
                );
                return Err(error.recast(
                    Error::new(ErrorKind::Limit, message)
                        .with_hint("put each after the entries that it needs"),
                ));
            }
            (Err(error), _) => return Err(error),
        }
    }
}

/// How far a collection has been indexed.
type Indexed = Progress<Id<Collection>>;

/// The measures of members.
#[derive(Clone, Copy, Default)]
struct Extent {
    count: usize,
    size: usize,
    height: u32,
}

impl Extent {
    fn and(self, other: Self) -> Self {
        let (count, size) =
            (self.count.saturating_add(other.count), self.size.saturating_add(other.size));
        Self { count, size, height: self.height.max(other.height) }
    }
}

struct Builder<'a, 'de> {
    resolver: Resolver<'a, 'de>,
    index: Index<'de>,
    splice_widths: SpliceWidths,
    arrays: Notes<Node, Indexed>,
    objects: Notes<Scope, Indexed>,
    /// Objects as they stand with only that many of their entries.
    parts: HashMap<(ScopeId, usize), Option<Indexed>>,
    /// The members so far of all the collections that are being indexed.
    stack: Vec<Member>,
    nesting: usize,
    expansion_left: usize,
    copies_left: usize,
    /// Once no copies are left, what splices would have put in each array, which is only measured.
    uncopied: HashMap<usize, Extent>,
}

impl<'a, 'de> Builder<'a, 'de> {
    fn new(resolver: Resolver<'a, 'de>, expansion_left: usize, copies_left: usize) -> Self {
        let (index, splice_widths, arrays, objects, parts, stack, nesting, uncopied) =
            Default::default();
        Self {
            resolver,
            index,
            splice_widths,
            arrays,
            objects,
            parts,
            stack,
            nesting,
            expansion_left,
            copies_left,
            uncopied,
        }
    }

    /// Indexes the root, and checks all that later definitions hide.
    fn document(&mut self) -> Result<()> {
        let syntax = self.resolver.syntax;
        let arrays = || {
            syntax.nodes.ids().filter_map(|node| match syntax.nodes[node].kind {
                Kind::Array(first) => Some((node, first)),
                _ => None,
            })
        };
        // Names come first: a merge or a computed key may need a value whose look-up passes it.
        let mut todo: VecDeque<_> = core::iter::once(syntax.root())
            .chain(arrays().flat_map(|(_, first)| syntax.siblings(first)))
            .filter_map(|node| self.resolver.scopes.of_node(node))
            .collect();
        while let Some(scope) = todo.pop_front() {
            self.check_history(scope, &mut todo)?;
        }
        // In the order of the text, a reference mostly finds its target done.
        for reference in syntax.references.ids() {
            let target = self.resolver.reference(reference)?;
            let value = self.value(target)?;
            let (size, _) = self.index.extent(value);
            self.expansion_left = self.expansion_left.checked_sub(size).ok_or_else(|| {
                self.resolver.trail.push(reference);
                self.resolver.too_expansive()
            })?;
        }
        for (array, _) in arrays() {
            self.node(array)?;
        }
        let value = self.node(syntax.root())?;
        self.index.members.push(Member { key: None, value, via: None });
        Ok(())
    }

    /// Settles an object, and adds those that its definitions hold to `todo`.
    fn check_history(&mut self, scope: ScopeId, todo: &mut VecDeque<ScopeId>) -> Result<()> {
        for slot in self.resolver.members(View { scope, time: FINISHED })? {
            let mut time = FINISHED;
            loop {
                let definition = self.resolver.scopes.history(slot).finished(time);
                todo.extend(self.resolver.scopes.of_definition(slot, definition, time));
                // A merge ends as it starts, and so is not finished a moment before.
                let before =
                    definition.and_then(|it| it.start.checked_sub((it.start == it.end).into()));
                let Some(before) = before else { break };
                time = before;
            }
        }
        Ok(())
    }

    fn node(&mut self, node: NodeId) -> Result<Value> {
        self.resolver.source(Source::Node(node)).and_then(|target| self.value(target))
    }

    fn progress(&mut self, collection: Found) -> &mut Option<Indexed> {
        match collection {
            Found::Node(array) => self.arrays.entry(array),
            Found::Object(View { scope, time }) => {
                let ends = &self.resolver.scopes.scopes[scope].ends;
                if ends.last().is_none_or(|&end| end <= time) {
                    return self.objects.entry(scope);
                }
                self.parts.entry((scope, ends.partition_point(|&end| end <= time))).or_default()
            }
        }
    }

    fn value(&mut self, Target { found, via, .. }: Target) -> Result<Value> {
        if let Found::Node(node) = found
            && let Node { kind: Kind::Scalar, span, .. } = self.resolver.syntax.nodes[node]
        {
            return Ok(Value::Scalar(span));
        }
        let length = self.resolver.trail.len();
        self.resolver.enter(via)?;
        let running = Progress::Running(self.resolver.trail.len() as u32);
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
        self.resolver.trail.truncate(length);
        Ok(Value::Collection(collection))
    }

    fn collection(&mut self, found: Found) -> Result<Id<Collection>> {
        let (span, base) = (self.resolver.span(found), self.stack.len());
        let at = span.range().start;
        let (shape, uncopied) = match found {
            Found::Node(node) => (Shape::Vector, self.items(node, at)?),
            Found::Object(view) => {
                self.entries(view, at).map(|()| (Shape::Map, Extent::default()))?
            }
        };
        let members = &self.stack[base..];
        let keys: usize = members.iter().filter_map(|member| Some(member.key?.1.len())).sum();
        let Extent { size, height, .. } = self.extent(members).and(uncopied);
        let (size, height) = (size.saturating_add(keys + 2), height + 1);
        if height as usize > self.resolver.cursor.max_depth {
            return Err(self.resolver.cursor.too_deep(at));
        }
        let members = self.index.members.extend(self.stack.drain(base..));
        let collection =
            self.index.collections.push(Collection { span, shape, members, size, height });
        if uncopied.count > 0 {
            self.uncopied.insert(collection.place(), uncopied);
        }
        Ok(collection)
    }

    /// The measures of members as items.
    fn extent(&self, members: &[Member]) -> Extent {
        members.iter().fold(Extent::default(), |all, member| {
            let (size, height) = self.index.extent(member.value);
            all.and(Extent { count: 1, size: size.saturating_add(1), height })
        })
    }

    /// Indexes a member of the collection that opens at `at`.
    fn member(&mut self, key: Option<(NameId, Span)>, target: Target, at: usize) -> Result<()> {
        if self.nesting >= self.resolver.cursor.max_depth {
            return Err(self.resolver.cursor.too_deep(at));
        }
        self.nesting += 1;
        let value = self.value(target)?;
        self.nesting -= 1;
        self.stack.push(Member { key, value, via: target.via });
        Ok(())
    }

    /// Indexes an array's members, and measures those that it does not copy.
    fn items(&mut self, array: NodeId, at: usize) -> Result<Extent> {
        let (syntax, mut uncopied) = (self.resolver.syntax, Extent::default());
        let Kind::Array(first) = syntax.nodes[array].kind else { return Ok(uncopied) };
        for item in syntax.siblings(first) {
            let target = self.resolver.source(Source::Node(item))?;
            match syntax.nodes[item].kind {
                Kind::Splice(_) => uncopied = uncopied.and(self.splice(item, target)?),
                _ => self.member(None, target, at)?,
            }
        }
        Ok(uncopied)
    }

    fn splice(&mut self, splice: NodeId, target: Target) -> Result<Extent> {
        let (value, via) = (self.value(target)?, target.via);
        let (spliced, uncopied) = self.resolver.through(via, |resolver| match value {
            Value::Collection(collection) => {
                let spliced = &self.index.members[self.index.collections[collection].members];
                let uncopied = self.uncopied.get(&collection.place()).copied().unwrap_or_default();
                resolver.spend(2 * (spliced.len() + uncopied.count)).map(|()| (spliced, uncopied))
            }
            Value::Scalar(_) => {
                Err(resolver.misfit("only an array or an object can be spliced", target.found))
            }
        })?;
        self.copies_left = self.copies_left.saturating_sub(spliced.len());
        if self.copies_left == 0 {
            return Ok(self.extent(spliced).and(uncopied));
        }
        self.splice_widths.insert(self.resolver.syntax.nodes[splice].span.start, spliced.len());
        self.stack.extend(spliced.iter().map(|member| Member { key: None, via, ..*member }));
        Ok(uncopied)
    }

    fn entries(&mut self, view: View, at: usize) -> Result<()> {
        let slots = self.resolver.members(view)?;
        // A merge needs all of its target, even the members that are then overridden.
        let scope = &self.resolver.scopes.scopes[view.scope];
        if !scope.has_merged {
            for merge in scope.agenda.merges().collect::<SmallVec<[_; 4]>>() {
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
