//! The kinds of nodes and tokens in a syntax tree.
//!
//! They are not in the `syntax` module, because JIGSon's parser uses them even in a build that has
//! no syntax tree.

use super::kind::{Atom, Shape};

/// The kind of a node or a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// An entry of a map or an item of a sequence, with any metadata.
    Entry,
    Collection(Shape),
    /// A root collection that has no brackets.
    Bare(Shape),
    /// JIGSon's `name { … }` in an array.
    NamedItem,
    /// In a format where every value has brackets, a value that contains no entries.
    BracketedScalar,
    Tagged,
    /// A key that is not text. Its child is a value.
    KeyValue,
    /// A placeholder for this many entries or items that `Tree::scan` has freed.
    Omitted(u16),

    Open,
    Close,
    /// A text key, or one segment of a dotted key.
    Key(Atom),
    /// A key that is computed from a reference.
    ComputedKey,
    Scalar,
    /// A naked string, which runs to the end of its line.
    Naked,
    /// A word that denotes an empty collection.
    Empty(Shape),
    Reference,
    Splice,
    /// A value in the embedded format that `EditingRules::embeds` names.
    Literal,
    Tag,
    /// The punctuation between a key and its value.
    KeyValueSeparator,
    Separator,
    /// A dot between the segments of a key, or whitespace that the tree does not count as blank.
    OtherTrivia,
    LineComment,
    BlockComment,
    /// Djed's `;[text]`, which may be either a comment or an item that was commented out.
    IgnoredText,
    /// A discard or an ignored entry.
    Disabled,
    Metadata,
    /// All the text from the first syntax error on.
    Unparsed,

    /// A comment inside a token, such as a calculation.
    InnerComment,
}
