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
pub(crate) enum Place {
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
    pub(crate) const ROOT: Self = Self::of(Place::Root);
    /// Unlike any place that a reader comes to.
    pub(crate) const NOWHERE: Self = Self(usize::MAX);

    #[inline(always)]
    pub(crate) const fn at(offset: usize) -> Self {
        Self(offset)
    }

    #[inline]
    pub(crate) const fn of(place: Place) -> Self {
        let (kind, number) = match place {
            Place::Text(offset) => return Self(offset),
            Place::Root => (4, 0),
            Place::Literal(offset) => (5, offset),
            Place::Value(token) => (6, token),
            Place::Member(step) => (7, step),
        };
        debug_assert!(
            number < NUMBER / 2,
            "quick paths add a little to a mark, which must not overflow"
        );
        Self(kind << SHIFT | number)
    }

    #[inline]
    pub(crate) fn place(self) -> Place {
        match self.0 >> SHIFT {
            0..4 => Place::Text(self.0),
            4 => Place::Root,
            5 => Place::Literal(self.0 & NUMBER),
            6 => Place::Value(self.0 & NUMBER),
            _ => Place::Member(self.0 & NUMBER),
        }
    }

    /// The offset in the text, or for any other place one that is past its end. [`Self::at`] gives
    /// the mark back.
    #[inline(always)]
    pub(crate) const fn offset(self) -> usize {
        self.0
    }
}
