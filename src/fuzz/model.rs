//! What has been learned about a type.

use std::collections::BTreeSet;
use std::vec::Vec;

use super::data::{Data, Str};
use super::report::Gap;

/// The index of a [`Pattern`]. Patterns refer to each other by these, and may form cycles.
pub(super) type PatternId = usize;

/// A pattern, and which of its alternatives or optional fields was taken.
pub(super) type Choice = (PatternId, usize);

#[derive(Default)]
pub(super) struct TypeModel {
    pub(super) patterns: Vec<Pattern>,
    pub(super) root: PatternId,
    /// The choices that were seen to keep samples from loading. Only risky samples make them.
    pub(super) risky: BTreeSet<Choice>,
    /// How many patterns are text that the type parses.
    pub(super) parsed_texts: usize,
    pub(super) gaps: Vec<Gap>,
}

/// The values that one place in the document accepts.
pub(super) struct Pattern {
    pub(super) rule: Rule,
    /// A small value that was seen to load, if any did.
    pub(super) simplest: Option<Data>,
    /// Whether it is read with no type asked for, as is all inside it.
    pub(super) is_untyped: bool,
}

pub(super) enum Rule {
    /// One of these values.
    Pool(Vec<Data>),
    /// One of these patterns, the smallest first.
    OneOf(Vec<PatternId>),
    /// A type that may hold itself.
    Named(PatternId),
    Integer {
        low: i128,
        high: i128,
    },
    Float {
        is_single: bool,
    },
    /// Any text. The examples are varied too.
    Text {
        may_be_empty: bool,
        examples: Vec<Str>,
    },
    /// Text that the type parses: one of these, or rarely an untried variation of one.
    Parsed(Vec<Str>),
    Bytes,
    /// A value of any shape.
    Any,
    Optional(PatternId),
    Seq {
        item: PatternId,
        min: usize,
    },
    Tuple(Vec<PatternId>),
    /// A struct, a map, or a struct with flattened maps. Each map is a pattern of keys and one of values.
    Record {
        fields: Vec<FieldPattern>,
        maps: Vec<(PatternId, PatternId)>,
    },
}

impl Rule {
    pub(super) const NOTHING: Self = Self::Pool(Vec::new());
}

#[derive(Clone)]
pub(super) struct FieldPattern {
    /// Its name, and then any aliases that the examples use.
    pub(super) keys: Vec<Data>,
    pub(super) value: PatternId,
    /// In how many samples of [`Self::ALWAYS`] it is present.
    pub(super) frequency: usize,
}

impl FieldPattern {
    pub(super) const ALWAYS: usize = 8;
    pub(super) const USUALLY: usize = 6;
    pub(super) const SOMETIMES: usize = 3;

    pub(super) fn new(name: &'static str, value: PatternId, frequency: usize) -> Self {
        Self { keys: vec![Data::name(name)], value, frequency }
    }

    pub(super) fn is_required(&self) -> bool {
        self.frequency == Self::ALWAYS
    }

    pub(super) fn has_name(&self, name: &str) -> bool {
        self.keys.iter().any(|key| key.as_str().is_some_and(|key| key == name))
    }
}

impl TypeModel {
    pub(super) fn simplest(&self, id: PatternId) -> Option<Data> {
        self.patterns[id].simplest.clone()
    }
}
