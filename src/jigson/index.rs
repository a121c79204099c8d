//! The index of a document: for each object and array, the offsets of its members once all
//! references have been followed. A value that is used twice is indexed once.

use alloc::borrow::Cow;
use alloc::collections::VecDeque;
use alloc::format;
use alloc::vec::Vec;
use core::ops::Range;

use super::resolve::{Found, Progress, Resolver, Target};
use super::scope::{FINISHED, ScopeId, Source, View};
use super::syntax::{self, HashMap, Kind, NameId, NodeId, ReferenceId};
use super::token;
use crate::de::{Cursor, Frame, Input, Key, Text, Token, Want};
use crate::error::{Error, ErrorKind, Result};
use crate::options::ReadOptions;
use crate::text::kind::Shape;

/// How often resolving may start again, which keeps its time linear.
const MOST_RESTARTS: usize = 64;

/// A mark is the index's base, plus four for each member before it, plus one of these.
const AT_KEY: usize = 0;
const AT_VALUE: usize = 1;
const INSIDE: usize = 2;
const AFTER: usize = 3;

struct Value {
    span: Range<usize>,
    members: Option<(Shape, Range<usize>)>,
    /// About how many bytes it would take if it were written out, and how deeply it nests.
    size: usize,
    height: usize,
}

#[derive(Clone, Copy)]
struct Member {
    /// Its place in `keys`. An item of an array has any.
    key: usize,
    value: usize,
    via: Option<ReferenceId>,
}

#[derive(Default)]
pub(super) struct Index<'de> {
    base: usize,
    values: Vec<Value>,
    /// The root is the last.
    members: Vec<Member>,
    keys: Vec<(NameId, Range<usize>)>,
    names: Vec<Cow<'de, str>>,
    references: Vec<Range<usize>>,
    splice_widths: Vec<(NodeId, usize)>,
}

/// How many items each splice of a document gives, in the order of their nodes.
pub(crate) fn splice_widths(
    input: Input<'_>,
    options: &ReadOptions,
) -> Result<Vec<(NodeId, usize)>> {
    let limit = options.expansion_limit(input.bytes.len());
    let mut widths = Index::build(&mut Cursor::new(input, options), limit)?.splice_widths;
    widths.sort_unstable();
    Ok(widths)
}

impl<'de> Index<'de> {
    pub(super) fn build(cursor: &mut Cursor<'de>, expansion_limit: usize) -> Result<Self> {
        let (syntax, mut names) = syntax::parse(cursor)?;
        let mut postponed = Vec::new();
        let mut restarts = 0..MOST_RESTARTS;
        loop {
            let mut work_left = expansion_limit.saturating_add(4 * cursor.bytes.len());
            let resolver = Resolver::new(cursor, (&syntax, &mut names), &postponed, &mut work_left);
            let (index, done) = Default::default();
            let mut builder =
                Builder { resolver, index, done, nesting: 0, expansion_left: expansion_limit };
            match (builder.document(), builder.resolver.doubt) {
                (Ok(()), _) => {
                    let index = builder.index;
                    let references =
                        syntax.references.into_iter().map(|reference| reference.span).collect();
                    return Ok(Self {
                        base: cursor.root_mark() + 1,
                        names: names.texts,
                        references,
                        ..index
                    });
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

    fn mark(&self, member: usize, phase: usize) -> usize {
        self.base + 4 * member + phase
    }

    /// The place of the member that a mark is in.
    fn place(&self, mark: usize) -> usize {
        (mark - self.base) / 4
    }

    fn value_at(&self, place: usize) -> &Value {
        &self.values[self.members[place].value]
    }

    pub(super) fn root_mark(&self) -> usize {
        self.mark(self.members.len() - 1, AT_VALUE)
    }

    pub(super) fn next(&self, cursor: &mut Cursor<'de>, want: Want) -> Result<Token<'de>> {
        let (mark, place) = (cursor.pos, self.place(cursor.pos));
        let Value { span, members, .. } = self.value_at(place);
        if let Some((shape, _)) = members {
            cursor.pos = self.mark(place, INSIDE);
            return Ok(Token::Open(
                *shape,
                Frame { state: place << 1, ..Frame::new(span.start, Frame::END) },
            ));
        }
        // The depth of a calculation was checked where it stands.
        let depth_left = core::mem::replace(&mut cursor.depth_left, usize::MAX);
        cursor.pos = span.start;
        let token = token::scalar(cursor, want);
        (cursor.pos, cursor.depth_left) =
            (if token.is_ok() { self.mark(place, AFTER) } else { mark }, depth_left);
        Ok(token?.unwrap_or(Token::Null))
    }

    pub(super) fn advance(&self, cursor: &mut Cursor<'_>, frame: &Frame) -> bool {
        let (owner, place) = (frame.state >> 1, self.place(cursor.pos));
        let Some((shape, members)) = &self.value_at(owner).members else { return false };
        let next = if place == owner { members.start } else { place + 1 };
        cursor.pos = match (members.contains(&next), shape) {
            (false, _) => self.mark(owner, AFTER),
            (true, Shape::Map) => self.mark(next, AT_KEY),
            (true, _) => self.mark(next, AT_VALUE),
        };
        members.contains(&next)
    }

    pub(super) fn key(&self, cursor: &mut Cursor<'de>) -> Key<'de> {
        let place = self.place(cursor.pos);
        let (name, span) = self.keys[self.members[place].key].clone();
        cursor.pos = self.mark(place, AT_VALUE);
        match &self.names[name] {
            Cow::Borrowed(name) => Key::string(Text::Input(name), span),
            Cow::Owned(name) => {
                cursor.scratch.clone_from(name);
                Key::string(Text::Scratch, span)
            }
        }
    }

    pub(super) fn span(&self, mark: usize) -> Range<usize> {
        self.value_at(self.place(mark)).span.clone()
    }

    /// The span of the reference by which the value at `mark` came.
    pub(super) fn reference_to(&self, mark: usize) -> Option<Range<usize>> {
        Some(self.references[self.members[self.place(mark)].via?].clone())
    }
}

/// What is indexed once: a scalar or an array, or an object with that many of its entries.
#[derive(PartialEq, Eq, Hash, Clone, Copy)]
enum Identity {
    Node(NodeId),
    Object(ScopeId, usize),
}

struct Builder<'a, 'de> {
    resolver: Resolver<'a, 'de>,
    index: Index<'de>,
    done: HashMap<Identity, Progress<usize>>,
    nesting: usize,
    expansion_left: usize,
}

impl Builder<'_, '_> {
    /// Indexes the root, and checks all that later definitions hide.
    fn document(&mut self) -> Result<()> {
        let syntax = self.resolver.syntax;
        let root = syntax.nodes.len() - 1;
        let items = syntax
            .nodes
            .iter()
            .flat_map(|node| if let Kind::Array(items) = &node.kind { &items[..] } else { &[] });
        // Names come first: a merge or a computed key may need a value whose look-up passes it.
        let mut todo: VecDeque<_> = [root]
            .iter()
            .chain(items)
            .filter_map(|&node| self.resolver.scopes.of_node(node))
            .collect();
        while let Some(scope) = todo.pop_front() {
            self.check_history(scope, &mut todo)?;
        }
        // In the order of the text, a reference mostly finds its target done.
        for reference in 0..syntax.references.len() {
            let target = self.resolver.reference(reference)?;
            let value = self.value(target)?;
            self.expansion_left = self
                .expansion_left
                .checked_sub(self.index.values[value].size)
                .ok_or_else(|| {
                    self.resolver.trail.push(reference);
                    self.resolver.too_expansive()
                })?;
        }
        for node in (0..root).filter(|&node| matches!(syntax.nodes[node].kind, Kind::Array(_))) {
            self.node(node)?;
        }
        let value = self.node(root)?;
        self.index.members.push(Member { key: 0, value, via: None });
        Ok(())
    }

    /// Settles an object, and adds those that its definitions hold to `todo`.
    fn check_history(&mut self, scope: ScopeId, todo: &mut VecDeque<ScopeId>) -> Result<()> {
        for slot in self.resolver.members(View { scope, time: FINISHED })? {
            let mut time = FINISHED;
            loop {
                let definition = self.resolver.scopes.slots[slot].finished(time).cloned();
                todo.extend(self.resolver.scopes.of_definition(slot, definition.as_ref(), time));
                // A merge ends as it starts, and so is not finished a moment before.
                let before =
                    definition.and_then(|it| it.start.checked_sub(usize::from(it.start == it.end)));
                let Some(before) = before else { break };
                time = before;
            }
        }
        Ok(())
    }

    fn node(&mut self, node: NodeId) -> Result<usize> {
        self.resolver.source(Source::Node(node)).and_then(|target| self.value(target))
    }

    /// Indexes a value, and gives its place in the index.
    fn value(&mut self, Target { found, via, .. }: Target) -> Result<usize> {
        let (syntax, scopes) = (self.resolver.syntax, &self.resolver.scopes.scopes);
        let (identity, span) = match found {
            Found::Node(node) if matches!(syntax.nodes[node].kind, Kind::Scalar) => {
                let span = syntax.nodes[node].span.clone();
                self.index.values.push(Value { size: span.len(), height: 0, span, members: None });
                return Ok(self.index.values.len() - 1);
            }
            Found::Node(node) => (Identity::Node(node), syntax.nodes[node].span.clone()),
            Found::Object(View { scope, time }) => {
                let entries = scopes[scope].ends.partition_point(|&end| end <= time);
                (Identity::Object(scope, entries), scopes[scope].span.clone())
            }
        };
        let length = self.resolver.trail.len();
        self.resolver.enter(via)?;
        let value = match self.done.get(&identity) {
            Some(&Progress::Done(value)) => value,
            Some(&Progress::Running(length)) => return Err(self.resolver.cycle(length)),
            None => {
                self.done.insert(identity, Progress::Running(self.resolver.trail.len()));
                let value = self.collection(found, span)?;
                self.done.insert(identity, Progress::Done(value));
                value
            }
        };
        self.resolver.trail.truncate(length);
        Ok(value)
    }

    fn collection(&mut self, found: Found, span: Range<usize>) -> Result<usize> {
        let (shape, members) = match found {
            Found::Node(node) => (Shape::Vector, self.items(node, span.start)?),
            Found::Object(view) => (Shape::Map, self.entries(view, span.start)?),
        };
        let (mut size, mut height) = (2usize, 1);
        for member in &members {
            let value = &self.index.values[member.value];
            let key = if shape == Shape::Map { self.index.keys[member.key].1.len() } else { 0 };
            (size, height) = (
                size.saturating_add(value.size).saturating_add(key + 1),
                height.max(value.height + 1),
            );
        }
        if height > self.resolver.cursor.max_depth {
            return Err(self.resolver.cursor.too_deep(span.start));
        }
        let start = self.index.members.len();
        self.index.members.extend(members);
        self.index.values.push(Value {
            span,
            members: Some((shape, start..self.index.members.len())),
            size,
            height,
        });
        Ok(self.index.values.len() - 1)
    }

    /// Indexes a member of the collection that opens at `at`.
    fn member(&mut self, key: usize, target: Target, at: usize) -> Result<Member> {
        if self.nesting >= self.resolver.cursor.max_depth {
            return Err(self.resolver.cursor.too_deep(at));
        }
        self.nesting += 1;
        let value = self.value(target)?;
        self.nesting -= 1;
        Ok(Member { key, value, via: target.via })
    }

    fn items(&mut self, array: NodeId, at: usize) -> Result<Vec<Member>> {
        let (nodes, mut members) = (&self.resolver.syntax.nodes, Vec::new());
        let Kind::Array(items) = &nodes[array].kind else { return Ok(members) };
        for &item in items {
            let target = self.resolver.source(Source::Node(item))?;
            if !matches!(nodes[item].kind, Kind::Splice(_)) {
                members.push(self.member(0, target, at)?);
                continue;
            }
            let value = self.value(target)?;
            let spliced = self.index.values[value].members.clone();
            let spliced = self.resolver.through(target.via, |resolver| match spliced {
                Some((_, spliced)) => resolver.spend(2 * spliced.len()).map(|()| spliced),
                None => {
                    Err(resolver.misfit("only an array or an object can be spliced", target.found))
                }
            })?;
            self.index.splice_widths.push((item, spliced.len()));
            members.extend(
                self.index.members[spliced]
                    .iter()
                    .map(|member| Member { via: target.via, ..*member }),
            );
        }
        Ok(members)
    }

    fn entries(&mut self, view: View, at: usize) -> Result<Vec<Member>> {
        let slots = self.resolver.members(view)?;
        // A merge needs all of its target, even the members that are then overridden.
        let merges = self.resolver.scopes.scopes[view.scope].merges.clone();
        for merge in merges {
            self.node(merge)?;
        }
        self.resolver.scopes.scopes[view.scope].merges.clear();
        let mut members = Vec::with_capacity(slots.len());
        for slot in slots {
            let key = self.index.keys.len();
            self.index.keys.push((
                self.resolver.scopes.slots[slot].name,
                self.resolver.key_span(slot, view.time),
            ));
            let target = self.resolver.member(slot, view.time)?;
            members.push(self.member(key, target, at)?);
        }
        Ok(members)
    }
}
