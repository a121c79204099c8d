//! Positions that a reader can return to.
//!
//! A successful read keeps no spans and no key paths. It keeps only the marks of the current keys
//! and values, which are one word each. Anything else is found by going back to a mark and parsing
//! again.
//!
//! For example, when `{:port "x"}` is deserialized and `port` is a `u16`, the map holds the marks 1
//! and 7. After the type mismatch, parsing the value at 7 again yields the span `7..10`, and
//! parsing the key at 1 again yields the path `port`.

/// The start of a value or a key. Going back to a mark parses the same thing again.
///
/// It is a [`MarkTarget`] packed into one word. An offset in the text is stored as itself, and
/// every other target as a number greater than any offset. The cursor can therefore hold either. A
/// fast path needs no check for the other targets: it finds no byte at such an offset, and falls
/// back to the grammar.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark(usize);

/// What a [`Mark`] points to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MarkTarget {
    /// An offset in the text.
    Text(usize),
    /// A root collection that has no brackets.
    Root,
    /// An offset in the text, inside a literal that has its own grammar, such as JSON in Djed.
    Literal(usize),
    /// The index of a token of a `Value`, such as the result of a tag handler.
    Value(usize),
    /// A position among the members of JIGSon's index.
    Member(usize),
}

/// The top three bits hold the kind of target. The highest is clear in every offset, because no
/// slice is longer than `isize::MAX`.
const SHIFT: u32 = usize::BITS - 3;
const NUMBER: usize = (1 << SHIFT) - 1;

impl Default for Mark {
    fn default() -> Self {
        Self::NOWHERE
    }
}

impl Mark {
    pub(crate) const ROOT: Self = Self::of(MarkTarget::Root);
    /// A mark that differs from every position that a reader can reach.
    pub(crate) const NOWHERE: Self = Self(usize::MAX);

    #[inline(always)]
    pub(crate) const fn at(offset: usize) -> Self {
        Self(offset)
    }

    #[inline]
    pub(crate) const fn of(target: MarkTarget) -> Self {
        let (kind, number) = match target {
            MarkTarget::Text(offset) => return Self(offset),
            MarkTarget::Root => (4, 0),
            MarkTarget::Literal(offset) => (5, offset),
            MarkTarget::Value(token) => (6, token),
            MarkTarget::Member(step) => (7, step),
        };
        debug_assert!(
            number < NUMBER / 2,
            "quick paths add a little to a mark, which must not overflow"
        );
        Self(kind << SHIFT | number)
    }

    #[inline]
    pub(crate) fn target(self) -> MarkTarget {
        match self.0 >> SHIFT {
            0..4 => MarkTarget::Text(self.0),
            4 => MarkTarget::Root,
            5 => MarkTarget::Literal(self.0 & NUMBER),
            6 => MarkTarget::Value(self.0 & NUMBER),
            _ => MarkTarget::Member(self.0 & NUMBER),
        }
    }

    /// Returns the offset in the text, or for any other target a number past the end of the text.
    /// [`Self::at`] is the inverse.
    #[inline(always)]
    pub(crate) const fn offset(self) -> usize {
        self.0
    }
}
