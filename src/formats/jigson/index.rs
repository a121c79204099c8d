//! The index of a document: for each object and array, the offsets of its members after all
//! references are resolved. A collection that is referenced twice is stored once.
//!
//! The reader walks the index in place of the text, and parses only scalars from the text.

use alloc::borrow::Cow;
use core::ops::Range;

use super::arena::{Arena, ArenaId, CompactSpan, IdRange};
use super::names::{NameId, NameTable};
use super::syntax::{Reference, ReferenceId};
use super::token;
use crate::de::{Cursor, Frame, KeyToken, Mark, MarkTarget, Requested, Text, Token};
use crate::error::Result;
use crate::text::kind::Shape;

/// A mark's position is four times the index of a member, plus one of these phases.
const AT_KEY: usize = 0;
const AT_VALUE: usize = 1;
const INSIDE: usize = 2;
const AFTER: usize = 3;

#[derive(Clone, Copy)]
pub(super) enum IndexedValue {
    Scalar(CompactSpan),
    Collection(ArenaId<IndexedCollection>),
}

pub(super) struct IndexedCollection {
    pub(super) span: CompactSpan,
    pub(super) shape: Shape,
    pub(super) members: IdRange<IndexedMember>,
    /// The approximate size in bytes with all references expanded, and the nesting depth.
    pub(super) size: usize,
    pub(super) height: u32,
}

#[derive(Clone, Copy)]
pub(super) struct IndexedMember {
    pub(super) key: Option<(NameId, CompactSpan)>,
    pub(super) value: IndexedValue,
    /// The reference through which the value was reached, for error messages.
    pub(super) via: Option<ReferenceId>,
}

#[derive(Default)]
pub(super) struct DocumentIndex<'de> {
    pub(super) collections: Arena<IndexedCollection>,
    /// The last member is the root.
    pub(super) members: Arena<IndexedMember>,
    pub(super) names: NameTable<'de>,
    pub(super) references: Arena<Reference>,
}

impl<'de> DocumentIndex<'de> {
    fn mark(&self, index: usize, phase: usize) -> Mark {
        Mark::of(MarkTarget::Member(4 * index + phase))
    }

    /// Returns the index of the member that `mark` is in. Once a document is indexed, every mark is
    /// a member mark.
    fn index_of(&self, mark: Mark) -> usize {
        let MarkTarget::Member(position) = mark.target() else {
            unreachable!("the mark is not the index's")
        };
        position / 4
    }

    fn member(&self, index: usize) -> &IndexedMember {
        &self.members[ArenaId::at(index)]
    }

    pub(super) fn root_mark(&self) -> Mark {
        self.mark(self.members.last_id().index(), AT_VALUE)
    }

    pub(super) fn next(
        &self,
        cursor: &mut Cursor<'de>,
        requested: Requested,
    ) -> Result<Token<'de>> {
        let (mark, index) = (cursor.mark(), self.index_of(cursor.mark()));
        match self.member(index).value {
            IndexedValue::Collection(collection) => {
                let IndexedCollection { span, shape, .. } = self.collections[collection];
                cursor.go(self.mark(index, INSIDE));
                let frame = Frame::new(span.range().start, Frame::END);
                Ok(Token::Open(shape, Frame { state: index << 1, ..frame }))
            }
            IndexedValue::Scalar(span) => {
                // The nesting depth of a calculation was already checked when it was first parsed.
                let depth_left = core::mem::replace(&mut cursor.depth_left, usize::MAX);
                cursor.pos = span.range().start;
                let token = token::scalar(cursor, requested);
                cursor.go(if token.is_ok() { self.mark(index, AFTER) } else { mark });
                cursor.depth_left = depth_left;
                Ok(token?.unwrap_or(Token::Null))
            }
        }
    }

    pub(super) fn advance(&self, cursor: &mut Cursor<'_>, frame: &Frame) -> bool {
        let (owner, index) = (frame.state >> 1, self.index_of(cursor.mark()));
        let IndexedValue::Collection(collection) = self.member(owner).value else { return false };
        let IndexedCollection { shape, members, .. } = self.collections[collection];
        let members = members.indices();
        let next = if index == owner { members.start } else { index + 1 };
        cursor.go(match (members.contains(&next), shape) {
            (false, _) => self.mark(owner, AFTER),
            (true, Shape::Map) => self.mark(next, AT_KEY),
            (true, _) => self.mark(next, AT_VALUE),
        });
        members.contains(&next)
    }

    pub(super) fn key(&self, cursor: &mut Cursor<'de>) -> Option<KeyToken<'de>> {
        let index = self.index_of(cursor.mark());
        let (name, span) = self.member(index).key?;
        cursor.go(self.mark(index, AT_VALUE));
        let text = match self.names.text(name) {
            Cow::Borrowed(name) => Text::Input(name),
            Cow::Owned(name) => {
                cursor.scratch.clone_from(name);
                Text::Scratch
            }
        };
        Some(KeyToken::string(text, span.range()))
    }

    pub(super) fn span(&self, mark: Mark) -> Range<usize> {
        match self.member(self.index_of(mark)).value {
            IndexedValue::Scalar(span) => span.range(),
            IndexedValue::Collection(collection) => self.collections[collection].span.range(),
        }
    }

    /// Returns the span of the reference through which the value at `mark` was reached.
    pub(super) fn reference_to(&self, mark: Mark) -> Option<Range<usize>> {
        Some(self.references[self.member(self.index_of(mark)).via?].span.range())
    }

    /// Returns the size and the height of a value, as defined for [`IndexedCollection`].
    pub(super) fn extent(&self, value: IndexedValue) -> (usize, u32) {
        match value {
            IndexedValue::Scalar(span) => (span.len(), 0),
            IndexedValue::Collection(id) => {
                (self.collections[id].size, self.collections[id].height)
            }
        }
    }
}
