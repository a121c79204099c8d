//! What has been learnt of a type.

use alloc::vec::Vec;

use super::node::{Name, Node};

/// The place of a kind in its schema. Kinds name each other so, and may form circles.
pub(super) type Id = usize;

#[derive(Default)]
pub(super) struct Schema {
    pub(super) kinds: Vec<Kind>,
    pub(super) root: Id,
}

pub(super) struct Kind {
    pub(super) shape: Shape,
    /// A small value that was seen to load. There is none if nothing did.
    pub(super) example: Option<Node>,
    /// Whether it is read with no type asked for, and so is all inside it.
    pub(super) is_untyped: bool,
}

pub(super) enum Shape {
    /// One of these values.
    Pool(Vec<Node>),
    /// One of these kinds, the smallest first.
    OneOf(Vec<Id>),
    Integer {
        low: i128,
        high: i128,
    },
    Float {
        is_single: bool,
    },
    Text {
        may_be_empty: bool,
    },
    Bytes,
    /// A value of any shape.
    Any,
    Optional(Id),
    Seq(Id),
    Tuple(Vec<Id>),
    Map(Id, Id),
    Record(Vec<Field>),
    Variant(Name, Id),
}

impl Shape {
    pub(super) const NOTHING: Self = Self::Pool(Vec::new());
}

#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) name: Name,
    pub(super) kind: Id,
    pub(super) is_required: bool,
}

impl Schema {
    pub(super) fn example(&self, id: Id) -> Option<Node> {
        self.kinds[id].example.clone()
    }
}
