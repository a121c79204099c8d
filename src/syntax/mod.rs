//! The lossless tree, which the tools read in place of the text. A plain serde read never builds it.
//!
//! It is one vector of elements in source order. Its tokens, with the blanks between them, are every
//! byte of the text, whether or not that is well formed.

mod build;
mod editing;
mod events;
mod lines;
mod node;
mod owners;
mod paths;
mod prune;

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use self::build::Builder;
pub(crate) use self::editing::{Editing, Family, comment_kind, comment_text};
pub(crate) use self::events::{Events, Spelling, drive};
pub(crate) use self::lines::{is_blank, split_lines};
pub(crate) use self::node::{Entry, Form, Node, Parent};
pub(crate) use self::owners::Extent;
pub(crate) use self::paths::Paths;
use crate::de::BLANK;
use crate::error::{Error, Result};
use crate::options::ReadOptions;
pub(crate) use crate::text::element::Kind;
use crate::text::utf8::after_bom;

pub(crate) struct Tree<'a> {
    pub(crate) text: &'a [u8],
    pub(crate) editing: &'static Editing,
    elements: Vec<Element>,
    /// For each key of text, its element and where it ends in `names`.
    keys: Vec<(u32, u32)>,
    names: String,
    /// The offsets of the line feeds.
    feeds: Vec<u32>,
    /// Why the last token is [`Kind::Unparsed`], or the text ends too soon.
    pub(crate) error: Option<Error>,
    /// During a [scan](Self::scan), where the unfinished tree ends.
    pub(crate) built_to: Option<usize>,
}

#[derive(Clone, Copy)]
pub(crate) struct Element {
    start: u32,
    end: u32,
    /// The index past its last descendant.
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
                | Boxed
                | Tagged
                | KeyValue
                | Omitted(_)
                | InnerComment
        )
    }

    pub(crate) fn is_comment(self) -> bool {
        matches!(self, Self::LineComment | Self::BlockComment | Self::Remark | Self::InnerComment)
    }

    /// Whether it means nothing to a reader, and something to a person.
    pub(crate) fn is_extra(self) -> bool {
        self.is_comment() || matches!(self, Self::Aside | Self::Metadata)
    }

    /// Whether it takes all the rest of its line.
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
    /// No element is empty but one for each pair of brackets, so a quarter of `u32` leaves room for all.
    pub(crate) const LONGEST_TEXT: usize = (u32::MAX / 4) as usize + 1;

    /// The tree of any bytes. Only their syntax is looked at.
    pub(crate) fn of(editing: &'static Editing, text: &'a [u8], options: &ReadOptions) -> Self {
        Builder::run(editing, text, &options.without_handlers(), None)
    }

    /// Shows `visit` the tree in parts, so that memory stays small for a large text. Each token is in
    /// at least one part, inside its ancestors. Returns `true` if the text is well formed.
    pub(crate) fn scan(
        editing: &'static Editing,
        text: &[u8],
        options: &ReadOptions,
        visit: &mut dyn FnMut(&Tree<'_>),
    ) -> bool {
        let last = Builder::run(editing, text, &options.without_handlers(), Some(visit));
        visit(&last);
        last.error.is_none()
    }

    /// The tree of a text that is well formed.
    pub(crate) fn parse(
        editing: &'static Editing,
        text: &'a [u8],
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut tree = Self::of(editing, text, options);
        tree.error.take().map_or(Ok(tree), |error| Err(error.resolve(text)))
    }

    /// The elements that start in `span`.
    pub(crate) fn elements_in(&self, span: Range<usize>) -> &[Element] {
        let before = |at| self.elements.partition_point(|element| element.start() < at);
        &self.elements[before(span.start)..before(span.end.max(span.start))]
    }

    pub(crate) fn elements(&self) -> &[Element] {
        &self.elements
    }

    /// The tokens that start in `span`.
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

    /// The last token that starts before `at`.
    pub(crate) fn token_before(&self, at: usize) -> Option<&Element> {
        self.tokens_in(0..at).next_back()
    }

    pub(crate) fn has(&self, kind: Kind) -> bool {
        self.elements.iter().any(|element| element.kind == kind)
    }

    /// Whether a value may depend on another.
    pub(crate) fn has_references(&self) -> bool {
        self.editing.has_references
            && [Kind::Reference, Kind::Splice, Kind::ComputedKey]
                .into_iter()
                .any(|kind| self.has(kind))
    }

    pub(crate) fn spelling(&self, element: &Element) -> &'a [u8] {
        &self.text[element.span()]
    }

    /// The text again, from nothing but the tokens and the blanks between them.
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
