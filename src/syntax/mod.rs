//! The lossless syntax tree, which the editor, the formatter and the diagnostics read.
//!
//! Plain deserialization never builds it. The tree is one vector of [`Element`]s in source order,
//! where each node is followed by its descendants. Its tokens and the whitespace between them cover
//! every byte of the text, even if that has a syntax error. This is the tree of the JSON
//! `{"a": 1}`:
//!
//! ```text
//! index  kind                   span  next
//! 0      Collection             0..8  7
//! 1        Open                 0..1  2
//! 2        Entry                1..7  6
//! 3          Key                1..4  4
//! 4          KeyValueSeparator  4..5  5
//! 5          Scalar             6..7  6
//! 6        Close                7..8  7
//! ```

mod build;
mod editing;
mod events;
mod extent;
mod lines;
mod node;
mod paths;
mod prune;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use self::build::TreeBuilder;
pub(crate) use self::editing::{EditingRules, Family, comment_kind, comment_text};
pub(crate) use self::events::{Events, TriviaGrammar, drive};
pub(crate) use self::extent::EntryExtent;
pub(crate) use self::lines::{is_blank, split_lines};
pub(crate) use self::node::{EntryView, Parent, ValueForm, ValueView};
pub(crate) use self::paths::Paths;
use crate::de::BLANK;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
pub(crate) use crate::text::element::Kind;
use crate::text::utf8::after_bom;

/// The syntax tree of a text. See the [module documentation](self) for its layout.
pub(crate) struct Tree<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) editing: &'static EditingRules,
    elements: Vec<Element>,
    /// For each text key, the index of its element and the offset at which its name ends in
    /// `names`.
    keys: Vec<(u32, u32)>,
    /// The decoded names of all text keys, concatenated.
    names: String,
    /// The offsets of the line feeds.
    feeds: Vec<u32>,
    /// The syntax error, if the last token is [`Kind::Unparsed`] or the text ends too early.
    pub(crate) error: Option<Error>,
    /// During a [scan](Self::scan), the offset at which the unfinished tree ends.
    pub(crate) built_to: Option<usize>,
}

/// A node or a token of a [`Tree`].
#[derive(Clone, Copy)]
pub(crate) struct Element {
    start: u32,
    end: u32,
    /// The index after its last descendant, which is that of its next sibling if it has one.
    next: u32,
    pub(crate) kind: Kind,
}

const _: () = assert!(size_of::<Element>() == 16);

impl Kind {
    pub(crate) fn is_token(self) -> bool {
        use Kind::*;
        !matches!(
            self,
            Entry
                | Collection(_)
                | Bare(_)
                | NamedItem
                | BracketedScalar
                | Tagged
                | KeyValue
                | Omitted(_)
                | InnerComment
        )
    }

    pub(crate) fn is_comment(self) -> bool {
        matches!(
            self,
            Self::LineComment | Self::BlockComment | Self::IgnoredText | Self::InnerComment
        )
    }

    /// Returns `true` for comments, discards, ignored entries and metadata, which deserializing
    /// skips but an edit must keep.
    pub(crate) fn is_extra(self) -> bool {
        self.is_comment() || matches!(self, Self::Disabled | Self::Metadata)
    }

    /// Returns `true` if a token of this kind runs to the end of its line.
    pub(crate) fn ends_line(self) -> bool {
        matches!(self, Self::LineComment | Self::Naked)
    }
}

impl Element {
    pub(crate) fn start(&self) -> usize {
        self.start as usize
    }

    pub(crate) fn end(&self) -> usize {
        self.end as usize
    }

    pub(crate) fn span(&self) -> Range<usize> {
        self.start()..self.end()
    }
}

impl<'a> Tree<'a> {
    /// The maximum length of a text. At most one element per pair of brackets is empty, so with a
    /// quarter of the range of `u32` every element index fits too.
    pub(crate) const LONGEST_TEXT: usize = (u32::MAX / 4) as usize + 1;

    /// Builds the tree of any bytes, checking only their syntax. An error is stored in
    /// [`Self::error`].
    pub(crate) fn of(
        editing: &'static EditingRules,
        text: &'a [u8],
        options: &ReadOptions,
    ) -> Self {
        TreeBuilder::run(editing, text, &options.without_handlers(), None)
    }

    /// Calls `visit` with the tree in parts, so that a large text needs little memory. Each token
    /// is in at least one part, inside its ancestors. Returns `true` if the text is well formed.
    pub(crate) fn scan(
        editing: &'static EditingRules,
        text: &[u8],
        options: &ReadOptions,
        visit: &mut dyn FnMut(&Tree<'_>),
    ) -> bool {
        let last = TreeBuilder::run(editing, text, &options.without_handlers(), Some(visit));
        visit(&last);
        last.error.is_none()
    }

    /// Builds the tree of a text, or returns its first syntax error.
    pub(crate) fn parse(
        editing: &'static EditingRules,
        text: &'a [u8],
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut tree = Self::of(editing, text, options);
        tree.error.take().map_or(Ok(tree), |error| Err(error.resolve(text)))
    }

    /// Returns the elements that start in `span`.
    pub(crate) fn elements_in(&self, span: Range<usize>) -> &[Element] {
        let before = |at| self.elements.partition_point(|element| element.start() < at);
        &self.elements[before(span.start)..before(span.end.max(span.start))]
    }

    pub(crate) fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// Returns the tokens that start in `span`.
    pub(crate) fn tokens_in(
        &self,
        span: Range<usize>,
    ) -> impl DoubleEndedIterator<Item = &Element> + Clone {
        self.elements_in(span)
            .iter()
            .filter(|element| element.kind.is_token() && element.start < element.end)
    }

    pub(crate) fn tokens(&self) -> impl DoubleEndedIterator<Item = &Element> + Clone {
        self.tokens_in(0..usize::MAX)
    }

    /// Returns the last token that starts before `at`.
    pub(crate) fn token_before(&self, at: usize) -> Option<&Element> {
        self.tokens_in(0..at).next_back()
    }

    pub(crate) fn has(&self, kind: Kind) -> bool {
        self.elements.iter().any(|element| element.kind == kind)
    }

    /// Returns `true` if the text has a reference, so that one value may depend on another.
    pub(crate) fn has_references(&self) -> bool {
        self.editing.has_references
            && [Kind::Reference, Kind::Splice, Kind::ComputedKey]
                .into_iter()
                .any(|kind| self.has(kind))
    }

    /// Returns the offset of each JIGSon splice and the number of items it expands to, sorted by
    /// offset. This resolves the document's references, but only if it has a splice.
    pub(crate) fn splice_widths(&self, options: &ReadOptions) -> Result<Vec<(usize, usize)>> {
        match self.has(Kind::Splice) {
            true => (self.editing.splice_widths)(self.text, options),
            false => Ok(Vec::new()),
        }
    }

    /// Returns the source text of `element`.
    pub(crate) fn spelling(&self, element: &Element) -> &'a [u8] {
        &self.text[element.span()]
    }

    /// Rebuilds the text from only the tokens and the whitespace between them. Tests use this to
    /// check that the tree is lossless.
    pub(crate) fn print(&self) -> Vec<u8> {
        let mut from = after_bom(self.text);
        let mut out = self.text[..from].to_vec();
        let blanks = |gap: &'a [u8]| gap.iter().filter(|&&byte| BLANK.has(byte));
        for token in self.tokens() {
            out.extend(blanks(&self.text[from..token.start()]).chain(self.spelling(token)));
            from = token.end();
        }
        out.extend(blanks(&self.text[from..]));
        out
    }
}
