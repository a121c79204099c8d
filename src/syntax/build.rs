//! Builds a [`Tree`] from the [`Events`] of a format's grammar.
//!
//! The grammar reports only keys, values and brackets. The builder asks the format's [`TriviaGrammar`]
//! about the gaps between them, to find the comments, separators and signs.

use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::{EditingRules, Element, Events, Kind, Tree, TriviaGrammar};
use crate::de::BLANK;
use crate::error::{Error, ErrorKind};
use crate::options::ReadOptions;
use crate::text::kind::Atom;
use crate::text::utf8::after_bom;

/// The minimum number of elements that [`Tree::scan`] builds between two calls to its visitor.
const SCAN_BATCH: usize = 8 << 10;

pub(super) type Visit<'v> = &'v mut dyn FnMut(&Tree<'_>);

pub(super) struct TreeBuilder<'a, 'v> {
    tree: Tree<'a>,
    /// The indices of the nodes that have been opened and not yet closed, outermost first.
    open: Vec<usize>,
    /// The offset at which the last token ends.
    done: usize,
    /// The visitor of [`Tree::scan`], and the element count at which it is next called.
    visit: Option<(Visit<'v>, usize)>,
}

impl<'a, 'v> TreeBuilder<'a, 'v> {
    /// Builds the tree of `text`. After a syntax error, the rest of the text becomes one token.
    pub(super) fn run(
        editing: &'static EditingRules,
        text: &'a [u8],
        options: &ReadOptions,
        visit: Option<Visit<'v>>,
    ) -> Tree<'a> {
        let (elements, keys, names, feeds) = (Vec::new(), Vec::new(), String::new(), Vec::new());
        let mut tree =
            Tree { text, editing, elements, keys, names, feeds, error: None, built_to: None };
        if text.len() > Tree::LONGEST_TEXT {
            tree.error = Some(Error::new(
                ErrorKind::Limit,
                "the document is past the limit of 1 GiB for edits",
            ));
            return tree;
        }
        tree.feeds.extend(memchr::memchr_iter(b'\n', text).map(|at| at as u32));
        let mut builder = TreeBuilder {
            tree,
            open: Vec::new(),
            done: after_bom(text),
            visit: visit.map(|visit| (visit, SCAN_BATCH)),
        };
        builder.tree.error = (editing.build)(text, options, &mut builder).err();
        builder.visit = None;
        let rest = BLANK.skip(text, builder.done);
        if rest < text.len() {
            debug_assert!(builder.tree.error.is_some(), "a grammar left text without a fault");
            builder.push(Kind::Unparsed, rest..text.len());
        }
        while !builder.open.is_empty() {
            builder.close();
        }
        builder.tree
    }

    fn push(&mut self, kind: Kind, span: Range<usize>) {
        debug_assert!(self.done <= span.start, "tokens come in order");
        let next = self.tree.elements.len() as u32 + 1;
        self.tree.elements.push(Element {
            start: span.start as u32,
            end: span.end as u32,
            next,
            kind,
        });
        self.done = span.end;
    }

    /// Calls the visitor with the unfinished tree, and then frees the parts that are complete.
    fn visit_and_prune(&mut self) {
        let Some((visit, due)) = &mut self.visit else { return };
        let count = self.tree.elements.len() as u32;
        for &node in &self.open {
            let node = &mut self.tree.elements[node];
            (node.end, node.next) = (self.done as u32, count);
        }
        self.tree.built_to = Some(self.done);
        visit(&self.tree);
        self.tree.built_to = None;
        self.tree.prune(&mut self.open);
        *due = SCAN_BATCH + 2 * self.tree.elements.len();
    }
}

impl Events for TreeBuilder<'_, '_> {
    fn gap(&mut self, spelling: &mut dyn TriviaGrammar<'_>, end: usize, is_known: bool) {
        let text = self.tree.text;
        loop {
            let at = BLANK.skip(&text[..end], self.done.min(end));
            let (kind, end) = match (at < end).then(|| spelling.trivia_at(at..end)) {
                None => return,
                Some(Some((kind, end))) if kind.is_extra() && kind != Kind::Disabled => {
                    (kind, at + text[at..end].trim_ascii_end().len().max(1))
                }
                Some(Some(piece)) => piece,
                Some(None) if !is_known => return,
                Some(None) => match text[at] {
                    b',' | b';' => (Kind::Separator, at + 1),
                    b'=' | b':' => (Kind::KeyValueSeparator, at + 1),
                    _ => (Kind::OtherTrivia, at + 1),
                },
            };
            self.push(kind, at..end);
        }
    }

    fn token(&mut self, spelling: &mut dyn TriviaGrammar<'_>, kind: Kind, span: Range<usize>) {
        self.gap(spelling, span.start, true);
        self.push(kind, span.clone());
        let mut from = span.start;
        while kind == Kind::Scalar
            && let Some(comment) = spelling.comment_inside(span.clone(), from)
        {
            (self.done, from) = (comment.start, comment.end);
            self.push(Kind::InnerComment, comment);
        }
        self.done = span.end;
    }

    fn key(
        &mut self,
        spelling: &mut dyn TriviaGrammar<'_>,
        atom: Atom,
        name: &str,
        span: Range<usize>,
    ) {
        self.token(spelling, Kind::Key(atom), span);
        self.tree.names.push_str(name);
        self.tree.keys.push((self.tree.elements.len() as u32 - 1, self.tree.names.len() as u32));
    }

    /// An entry starts at its metadata, so that the two are moved and removed together.
    fn open(&mut self, spelling: &mut dyn TriviaGrammar<'_>, kind: Kind, start: usize) {
        self.gap(spelling, start, true);
        let metadata =
            self.tree.elements.pop_if(|last| last.kind == Kind::Metadata && kind == Kind::Entry);
        let start = metadata.map_or(start, |metadata| metadata.start());
        self.open.push(self.tree.elements.len());
        self.done = self.done.min(start);
        self.push(kind, start..start);
        if let Some(metadata) = metadata {
            self.push(Kind::Metadata, metadata.span());
        }
    }

    fn close(&mut self) {
        let count = self.tree.elements.len();
        let Some(node) = self.open.pop().map(|node| &mut self.tree.elements[node]) else { return };
        (node.end, node.next) = (self.done as u32, count as u32);
        if node.kind == Kind::Entry && self.visit.as_ref().is_some_and(|&(_, due)| count >= due) {
            self.visit_and_prune();
        }
    }
}
