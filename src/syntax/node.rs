//! Values and entries, as views of the tree of a text that is well formed.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Element, Family, Kind, Tree};
use crate::text::kind::{Atom, Shape};
use crate::text::utf8::after_bom;

#[derive(Clone)]
pub(crate) struct Node {
    /// The element of the value inside any tags.
    pub(crate) id: usize,
    /// The value with any tag. Where every value has brackets, it is without them.
    pub(crate) span: Range<usize>,
    /// What is between the brackets.
    pub(crate) inner: Range<usize>,
    pub(crate) form: Form,
    pub(crate) has_entries: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Scalar,
    Collection(Shape),
    Bare(Shape),
    NamedItem,
    Reference,
    Splice,
    Literal,
}

impl Node {
    pub(crate) fn shape(&self) -> Option<Shape> {
        match self.form {
            Form::Collection(shape) | Form::Bare(shape) => Some(shape),
            Form::NamedItem => Some(Shape::Map),
            _ => None,
        }
    }
}

/// An entry of a map, or an item of a sequence.
pub(crate) struct Entry {
    pub(crate) span: Range<usize>,
    /// All the steps of its key. That of an item or a merge is empty.
    pub(crate) key_span: Range<usize>,
    /// Whether it has a key that is written out: an item, a merge and a computed key have none.
    pub(crate) has_key: bool,
    id: usize,
    pub(crate) value: Node,
}

/// A value, with its entries at hand.
pub(crate) struct Parent {
    pub(crate) node: Node,
    entries: Vec<u32>,
}

impl Parent {
    pub(crate) fn len(&self) -> usize {
        self.entries.len()
    }
}

fn is_value(kind: Kind) -> bool {
    use Kind::*;
    matches!(
        kind,
        Collection(_)
            | Bare(_)
            | NamedItem
            | Boxed
            | Tagged
            | Scalar
            | Naked
            | Empty(_)
            | Reference
            | Splice
            | Literal
    )
}

impl Tree<'_> {
    fn siblings(&self, ids: Range<usize>) -> impl Iterator<Item = usize> {
        let within = move |id: &usize| *id < ids.end;
        core::iter::successors(Some(ids.start).filter(within), move |&id| {
            Some(self.elements[id].next as usize).filter(within)
        })
    }

    pub(super) fn children(&self, id: usize) -> impl Iterator<Item = usize> {
        self.siblings(id + 1..self.elements[id].next as usize)
    }

    /// The value among the children of an entry, a tag or a box.
    fn content(&self, id: usize) -> usize {
        self.children(id).find(|&child| is_value(self.elements[child].kind)).unwrap_or(id)
    }

    pub(crate) fn root(&self) -> Node {
        debug_assert!(self.error.is_none());
        let mut top = self.siblings(0..self.elements.len());
        self.node(top.find(|&id| is_value(self.elements[id].kind)).unwrap_or(0))
    }

    /// Whether there is no value, but comments at most.
    pub(crate) fn is_vacant(&self) -> bool {
        self.tokens().all(|token| {
            token.kind.is_extra() || matches!(token.kind, Kind::Mark | Kind::Separator)
        })
    }

    fn node(&self, mut id: usize) -> Node {
        let mut span = self.elements[id].span();
        while self.elements[id].kind == Kind::Tagged {
            id = self.content(id);
        }
        let element = &self.elements[id];
        let mut entries = self
            .children(id)
            .map(|id| &self.elements[id])
            .filter(|child| child.kind == Kind::Entry);
        let first = entries.next();
        let inner = match (element.kind, self.children(id).next().map(|id| &self.elements[id])) {
            (_, Some(opener)) if opener.kind == Kind::Open => opener.end()..element.end() - 1,
            (Kind::Bare(_) | Kind::Boxed, _) => after_bom(self.text)..self.text.len(),
            _ => element.span(),
        };
        let content =
            if element.kind == Kind::Boxed { &self.elements[self.content(id)] } else { element };
        match (element.kind, first) {
            (Kind::Boxed, _) => span = content.span(),
            (_, Some(first)) if self.editing.family == Family::Bracketed => {
                span = first.start()..self.text[..inner.end].trim_ascii_end().len();
            }
            (Kind::Bare(_), Some(first)) => span.start = first.start(),
            (Kind::Bare(_), None) => span = inner.end..inner.end,
            _ => {}
        }
        let form = match content.kind {
            Kind::Collection(shape) | Kind::Empty(shape) => Form::Collection(shape),
            Kind::Bare(shape) => Form::Bare(shape),
            Kind::NamedItem => Form::NamedItem,
            Kind::Reference => Form::Reference,
            Kind::Splice => Form::Splice,
            Kind::Literal => Form::Literal,
            _ => Form::Scalar,
        };
        Node { id, span, inner, form, has_entries: first.is_some() }
    }

    pub(crate) fn parent(&self, node: &Node) -> Parent {
        let entries = self.children(node.id).filter(|&id| self.elements[id].kind == Kind::Entry);
        Parent { node: node.clone(), entries: entries.map(|id| id as u32).collect() }
    }

    pub(crate) fn entry_span(&self, parent: &Parent, index: usize) -> Range<usize> {
        self.elements[parent.entries[index] as usize].span()
    }

    pub(crate) fn entry(&self, parent: &Parent, index: usize) -> Entry {
        let id = parent.entries[index] as usize;
        let value = self.content(id);
        let is_key = |part: &&Element| {
            matches!(part.kind, Kind::Key(_) | Kind::KeyValue | Kind::ComputedKey)
        };
        let mut keys = self.siblings(id + 1..value).map(|id| &self.elements[id]).filter(is_key);
        let (first, start) = (keys.next(), self.elements[value].start());
        Entry {
            span: self.elements[id].span(),
            key_span: first
                .map_or(start..start, |first| first.start()..keys.last().unwrap_or(first).end()),
            has_key: first.is_some_and(|key| key.kind != Kind::ComputedKey),
            id,
            value: self.node(value),
        }
    }

    pub(crate) fn entries<'t>(
        &'t self,
        parent: &'t Parent,
    ) -> impl DoubleEndedIterator<Item = Entry> + 't {
        (0..parent.len()).map(|index| self.entry(parent, index))
    }

    /// The steps of an entry's key: the span of each, and if it is text its kind and that text.
    pub(crate) fn steps(
        &self,
        entry: &Entry,
    ) -> impl Iterator<Item = (Range<usize>, Option<(Atom, &str)>)> {
        self.steps_of(entry.id)
    }

    pub(super) fn key_name(&self, id: usize) -> &str {
        let place = self.keys.partition_point(|&(key, _)| (key as usize) < id);
        let start = place.checked_sub(1).map_or(0, |before| self.keys[before].1 as usize);
        &self.names[start..self.keys[place].1 as usize]
    }

    pub(super) fn steps_of(
        &self,
        entry: usize,
    ) -> impl Iterator<Item = (Range<usize>, Option<(Atom, &str)>)> {
        self.children(entry).filter_map(|id| match self.elements[id].kind {
            Kind::Key(atom) => Some((self.elements[id].span(), Some((atom, self.key_name(id))))),
            Kind::KeyValue => Some((self.elements[id].span(), None)),
            _ => None,
        })
    }
}
