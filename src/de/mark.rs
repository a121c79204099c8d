//! Where a reader stands.

/// Where a value or a key starts. Going back to a mark reads the same thing again.
///
/// It is a [`Place`] packed into one word, in which an offset of the text is itself and any other
/// place is greater than every offset. So the cursor can hold either, and every quick path, which
/// looks for a byte there, finds none and declines.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Mark(usize);

/// What a [`Mark`] stands for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum MarkTarget {
    Text(usize),
    /// A root collection that has no brackets.
    Root,
    /// This offset of the text, inside a literal that has a grammar of its own.
    Literal(usize),
    /// This token of a `Value`, such as a tag handler's result.
    Value(usize),
    /// This step through the members of an index.
    Member(usize),
}

/// The top three bits tell the places apart. No offset has the first, as no text is that long.
const SHIFT: u32 = usize::BITS - 3;
const NUMBER: usize = (1 << SHIFT) - 1;

impl Default for Mark {
    fn default() -> Self {
        Self::NOWHERE
    }
}

impl Mark {
    pub(crate) const ROOT: Self = Self::of(MarkTarget::Root);
    /// Unlike any place that a reader comes to.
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

    /// The offset in the text, or for any other place one that is past its end. [`Self::at`] gives
    /// the mark back.
    #[inline(always)]
    pub(crate) const fn offset(self) -> usize {
        self.0
    }
}
