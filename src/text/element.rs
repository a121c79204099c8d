//! The kinds of a syntax tree's nodes and tokens. JIGSon's parser names them even where there is no tree.

use super::kind::{Atom, Shape};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An entry of a map or an item of a sequence, with any metadata.
    Entry,
    Collection(Shape),
    /// A root that has no brackets.
    Bare(Shape),
    /// JIGSon's `name { … }` in an array.
    NamedItem,
    /// Where every value has brackets, one that holds no entries.
    BracketedScalar,
    Tagged,
    /// A key that is not text, which holds a value.
    KeyValue,
    /// This many entries or items that a [scan](Tree::scan) has freed.
    Omitted(u16),

    Open,
    Close,
    /// A key of text, or one step of a dotted key.
    Key(Atom),
    /// A key that a reference gives.
    ComputedKey,
    Scalar,
    /// A string that takes all the rest of its line.
    Naked,
    /// A word for an empty collection.
    Empty(Shape),
    Reference,
    Splice,
    /// A value in the format that [`Editing::embeds`] names.
    Literal,
    Tag,
    /// What stands between a key and its value.
    KeyValueSeparator,
    Separator,
    /// A dot between steps, or white space that is no blank.
    OtherTrivia,
    LineComment,
    BlockComment,
    /// Djed's `;[text]`, which may as well be an item that was switched off.
    IgnoredText,
    /// A discard or an ignored entry.
    Disabled,
    Metadata,
    /// All from the first fault on.
    Unparsed,

    /// A comment inside a token, such as a calculation.
    InnerComment,
}
