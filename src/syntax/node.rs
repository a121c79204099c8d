//! Views of a [`Tree`] as values and entries. The text must be well formed.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Element, Family, Kind, Tree};
use crate::text::kind::{Atom, Shape};
use crate::text::utf8::after_bom;

/// A value in a tree.
#[derive(Clone)]
pub(crate) struct ValueView {
    /// The index of the value's element, inside any tags.
    pub(crate) id: usize,
    /// The span of the value, including its tags. In Djed and Jevko it excludes the brackets.
    pub(crate) span: Range<usize>,
    /// The span between the brackets.
    pub(crate) inner: Range<usize>,
    pub(crate) form: ValueForm,
    pub(crate) has_entries: bool,
}

/// How a value is written. See the variants of [`Kind`] that have the same names.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum ValueForm {
    Scalar,
    Collection(Shape),
    Bare(Shape),
    NamedItem,
    Reference,
    Splice,
    Literal,
}

impl ValueView {
    pub(crate) fn shape(&self) -> Option<Shape> {
        match self.form {
            ValueForm::Collection(shape) | ValueForm::Bare(shape) => Some(shape),
            ValueForm::NamedItem => Some(Shape::Map),
            _ => None,
        }
    }
}

/// An entry of a map, or an item of a sequence.
pub(crate) struct EntryView {
    pub(crate) span: Range<usize>,
    /// The span of the key, with all parts of a dotted key. It is empty for an item or a merge.
    pub(crate) key_span: Range<usize>,
    /// Whether it has a literal key. An item, a merge and an entry with a computed key do not.
    pub(crate) has_key: bool,
    id: usize,
    pub(crate) value: ValueView,
}

/// A value together with the element indices of its entries, for access by position.
pub(crate) struct Parent {
    pub(crate) node: ValueView,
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
            | BracketedScalar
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

    /// Returns the index of the value among the children of an entry, a tag or a [`Kind::BracketedScalar`].
    fn content(&self, id: usize) -> usize {
        self.children(id).find(|&child| is_value(self.elements[child].kind)).unwrap_or(id)
    }

    pub(crate) fn root(&self) -> ValueView {
        debug_assert!(self.error.is_none());
        let mut top = self.siblings(0..self.elements.len());
        self.node(top.find(|&id| is_value(self.elements[id].kind)).unwrap_or(0))
    }

    /// Returns `true` if the text has no value: it is empty or has only comments and other trivia.
    pub(crate) fn has_no_value(&self) -> bool {
        self.tokens().all(|token| {
            token.kind.is_extra() || matches!(token.kind, Kind::OtherTrivia | Kind::Separator)
        })
    }

    fn node(&self, mut id: usize) -> ValueView {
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
            (Kind::Bare(_) | Kind::BracketedScalar, _) => after_bom(self.text)..self.text.len(),
            _ => element.span(),
        };
        let content = if element.kind == Kind::BracketedScalar {
            &self.elements[self.content(id)]
        } else {
            element
        };
        match (element.kind, first) {
            (Kind::BracketedScalar, _) => span = content.span(),
            (_, Some(first)) if self.editing.family == Family::Bracketed => {
                span = first.start()..self.text[..inner.end].trim_ascii_end().len();
            }
            (Kind::Bare(_), Some(first)) => span.start = first.start(),
            (Kind::Bare(_), None) => span = inner.end..inner.end,
            _ => {}
        }
        let form = match content.kind {
            Kind::Collection(shape) | Kind::Empty(shape) => ValueForm::Collection(shape),
            Kind::Bare(shape) => ValueForm::Bare(shape),
            Kind::NamedItem => ValueForm::NamedItem,
            Kind::Reference => ValueForm::Reference,
            Kind::Splice => ValueForm::Splice,
            Kind::Literal => ValueForm::Literal,
            _ => ValueForm::Scalar,
        };
        ValueView { id, span, inner, form, has_entries: first.is_some() }
    }

    pub(crate) fn parent(&self, node: &ValueView) -> Parent {
        let entries = self.children(node.id).filter(|&id| self.elements[id].kind == Kind::Entry);
        Parent { node: node.clone(), entries: entries.map(|id| id as u32).collect() }
    }

    pub(crate) fn entry_span(&self, parent: &Parent, index: usize) -> Range<usize> {
        self.elements[parent.entries[index] as usize].span()
    }

    pub(crate) fn entry(&self, parent: &Parent, index: usize) -> EntryView {
        let id = parent.entries[index] as usize;
        let value = self.content(id);
        let is_key = |part: &&Element| {
            matches!(part.kind, Kind::Key(_) | Kind::KeyValue | Kind::ComputedKey)
        };
        let mut keys = self.siblings(id + 1..value).map(|id| &self.elements[id]).filter(is_key);
        let (first, start) = (keys.next(), self.elements[value].start());
        EntryView {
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
    ) -> impl DoubleEndedIterator<Item = EntryView> + 't {
        (0..parent.len()).map(|index| self.entry(parent, index))
    }

    /// Returns the parts of an entry's key, of which a dotted key has several. Each is a span and,
    /// if the part is text, its kind and its name.
    pub(crate) fn steps(
        &self,
        entry: &EntryView,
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
