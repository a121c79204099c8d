//! The index of a document: for each object and array, the offsets of its members once all
//! references have been followed. A collection that is used twice is indexed once.

use alloc::borrow::Cow;
use core::ops::Range;

use super::arena::{Arena, Id, Run, Span};
use super::names::{NameId, Names};
use super::syntax::{Reference, ReferenceId};
use super::token;
use crate::de::{Cursor, Frame, Key, Mark, Place, Text, Token, Want};
use crate::error::Result;
use crate::text::kind::Shape;

/// A step is four for each member before it, plus one of these.
const AT_KEY: usize = 0;
const AT_VALUE: usize = 1;
const INSIDE: usize = 2;
const AFTER: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum Value {
    Scalar(Span),
    Collection(Id<Collection>),
}

pub(super) struct Collection {
    pub(super) span: Span,
    pub(super) shape: Shape,
    pub(super) members: Run<Member>,
    /// About how many bytes it would take if it were written out, and how deeply it nests.
    pub(super) size: usize,
    pub(super) height: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Member {
    pub(super) key: Option<(NameId, Span)>,
    pub(super) value: Value,
    pub(super) via: Option<ReferenceId>,
}

#[derive(Default)]
pub(super) struct Index<'de> {
    pub(super) collections: Arena<Collection>,
    /// The root is the last.
    pub(super) members: Arena<Member>,
    pub(super) names: Names<'de>,
    pub(super) references: Arena<Reference>,
}

impl<'de> Index<'de> {
    fn mark(&self, place: usize, phase: usize) -> Mark {
        Mark::of(Place::Member(4 * place + phase))
    }

    /// The place of the member that a mark is in. Once there is an index, all marks are its own.
    fn place(&self, mark: Mark) -> usize {
        let Place::Member(step) = mark.place() else { unreachable!("the mark is not the index's") };
        step / 4
    }

    fn member(&self, place: usize) -> &Member {
        &self.members[Id::at(place)]
    }

    pub(super) fn root_mark(&self) -> Mark {
        self.mark(self.members.last_id().place(), AT_VALUE)
    }

    pub(super) fn next(&self, cursor: &mut Cursor<'de>, want: Want) -> Result<Token<'de>> {
        let (mark, place) = (cursor.mark(), self.place(cursor.mark()));
        match self.member(place).value {
            Value::Collection(collection) => {
                let Collection { span, shape, .. } = self.collections[collection];
                cursor.go(self.mark(place, INSIDE));
                let frame = Frame::new(span.range().start, Frame::END);
                Ok(Token::Open(shape, Frame { state: place << 1, ..frame }))
            }
            Value::Scalar(span) => {
                // The depth of a calculation was checked where it stands.
                let depth_left = core::mem::replace(&mut cursor.depth_left, usize::MAX);
                cursor.pos = span.range().start;
                let token = token::scalar(cursor, want);
                cursor.go(if token.is_ok() { self.mark(place, AFTER) } else { mark });
                cursor.depth_left = depth_left;
                Ok(token?.unwrap_or(Token::Null))
            }
        }
    }

    pub(super) fn advance(&self, cursor: &mut Cursor<'_>, frame: &Frame) -> bool {
        let (owner, place) = (frame.state >> 1, self.place(cursor.mark()));
        let Value::Collection(collection) = self.member(owner).value else { return false };
        let Collection { shape, members, .. } = self.collections[collection];
        let members = members.places();
        let next = if place == owner { members.start } else { place + 1 };
        cursor.go(match (members.contains(&next), shape) {
            (false, _) => self.mark(owner, AFTER),
            (true, Shape::Map) => self.mark(next, AT_KEY),
            (true, _) => self.mark(next, AT_VALUE),
        });
        members.contains(&next)
    }

    pub(super) fn key(&self, cursor: &mut Cursor<'de>) -> Option<Key<'de>> {
        let place = self.place(cursor.mark());
        let (name, span) = self.member(place).key?;
        cursor.go(self.mark(place, AT_VALUE));
        let text = match self.names.text(name) {
            Cow::Borrowed(name) => Text::Input(name),
            Cow::Owned(name) => {
                cursor.scratch.clone_from(name);
                Text::Scratch
            }
        };
        Some(Key::string(text, span.range()))
    }

    pub(super) fn span(&self, mark: Mark) -> Range<usize> {
        match self.member(self.place(mark)).value {
            Value::Scalar(span) => span.range(),
            Value::Collection(collection) => self.collections[collection].span.range(),
        }
    }

    /// The span of the reference by which the value at `mark` came.
    pub(super) fn reference_to(&self, mark: Mark) -> Option<Range<usize>> {
        Some(self.references[self.member(self.place(mark)).via?].span.range())
    }

    /// The size and the height of a value, as those of a [`Collection`].
    pub(super) fn extent(&self, value: Value) -> (usize, u32) {
        match value {
            Value::Scalar(span) => (span.len(), 0),
            Value::Collection(id) => (self.collections[id].size, self.collections[id].height),
        }
    }
}
