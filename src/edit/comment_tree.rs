//! Collects a document's comments by the entry they belong to, so that the converter can write them
//! in another format.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::apply::width_of;
use crate::ReadOptions;
use crate::error::Result;
use crate::error::path::KeyStep;
use crate::syntax::{Tree, ValueForm, ValueView};
use crate::text::kind::Shape;

/// The comment lines in and around one value.
#[derive(Clone, Default)]
pub(crate) struct CommentTree {
    pub(crate) above: Vec<String>,
    /// The comments of its entries, by key if the key is text, and otherwise by index.
    pub(crate) inside: BTreeMap<KeyStep, Self>,
    /// The comments after its last entry.
    pub(crate) below: Vec<String>,
}

impl CommentTree {
    /// Collects the comments of a document. Returns those of the root, with the header in `above`,
    /// and the lines of the footer.
    #[inline]
    pub(crate) fn collect(tree: &Tree<'_>, options: &ReadOptions) -> Result<(Self, Vec<String>)> {
        CommentCollector::of(tree, options).map(|collector| collector.document())
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.above.is_empty() && self.inside.is_empty() && self.below.is_empty()
    }

    /// Merges `comments` into the subtree at the path `steps`.
    #[inline]
    fn add(&mut self, steps: &mut dyn Iterator<Item = KeyStep>, mut comments: Self) {
        let known = steps.fold(self, |comments, step| comments.inside.entry(step).or_default());
        known.above.append(&mut comments.above);
        known.below.append(&mut comments.below);
        comments
            .inside
            .into_iter()
            .for_each(|(step, inner)| known.add(&mut [step].into_iter(), inner));
    }

    #[inline]
    pub(crate) fn take(&mut self, step: &KeyStep) -> Self {
        self.inside.remove(step).unwrap_or_default()
    }

    /// Removes and returns all remaining lines. These include the comments of entries that a later
    /// duplicate key replaced.
    #[inline]
    pub(crate) fn take_all(&mut self) -> Vec<String> {
        let mut lines = core::mem::take(&mut self.above);
        lines.extend(
            core::mem::take(&mut self.inside).into_values().flat_map(|mut inner| inner.take_all()),
        );
        lines.append(&mut self.below);
        lines
    }
}

struct CommentCollector<'t> {
    tree: &'t Tree<'t>,
    widths: Vec<(usize, usize)>,
}

impl<'t> CommentCollector<'t> {
    #[inline]
    fn of(tree: &'t Tree<'t>, options: &ReadOptions) -> Result<Self> {
        let has_extras = tree.extras_in(0..usize::MAX).next().is_some();
        let widths = if has_extras { tree.splice_widths(options)? } else { Vec::new() };
        Ok(Self { tree, widths })
    }

    #[inline]
    fn lines(&self, span: Range<usize>) -> Vec<String> {
        self.tree.comment_lines(self.tree.extras_in(span))
    }

    #[inline]
    fn document(&self) -> (CommentTree, Vec<String>) {
        let (tree, mut comments) = (self.tree, CommentTree::default());
        if tree.has_no_value() || tree.extras_in(0..usize::MAX).next().is_none() {
            return (CommentTree { above: self.lines(0..usize::MAX), ..comments }, Vec::new());
        }
        let (root, header) = (tree.root(), tree.header());
        comments.above = self.lines(header.clone());
        let end = match root.form {
            ValueForm::Bare(_) if root.has_entries => {
                self.entries(&root, header.end, &mut comments)
            }
            _ => {
                self.value(&root, header.end..root.span.end, &mut comments);
                root.span.end
            }
        };
        (comments, self.lines(end..usize::MAX))
    }

    /// Collects the comments in `span`, which are around and inside the value `node`.
    #[inline]
    fn value(&self, node: &ValueView, span: Range<usize>, comments: &mut CommentTree) {
        let tree = self.tree;
        if tree.extras_in(span.clone()).next().is_none() {
            return;
        }
        if !node.has_entries {
            return comments.above.extend(self.lines(span));
        }
        // A comment on the opening bracket's line describes the whole collection, unless it belongs
        // to the first entry.
        let first = tree.extent(&tree.parent(node), 0).span.start;
        let line =
            tree.text[node.inner.start..first].iter().take_while(|&&byte| byte != b'\n').count();
        comments.above.extend(self.lines(span.start..node.inner.start + line));
        comments.above.extend(self.lines(node.inner.end..span.end));
        let end = self.entries(node, node.inner.start + line, comments);
        comments.below.extend(self.lines(end..node.inner.end));
    }

    /// Collects the comments of the entries of `node`, starting at the offset `from`. Returns the
    /// offset at which the last entry ends.
    #[inline]
    fn entries(&self, node: &ValueView, mut from: usize, comments: &mut CommentTree) -> usize {
        let (tree, parent) = (self.tree, self.tree.parent(node));
        let (mut position, mut inner) = (0, CommentTree::default());
        for (index, entry) in tree.entries(&parent).enumerate() {
            let extent = tree.extent(&parent, index).span;

            self.value(
                &entry.value,
                core::mem::replace(&mut from, extent.end)..extent.end,
                &mut inner,
            );
            let step = |(_, key): (_, Option<(_, &str)>)| {
                key.map_or(KeyStep::Index(position), |(_, text)| KeyStep::Key(text.into()))
            };
            match entry.has_key {
                _ if inner.is_empty() => {}
                true => {
                    comments.add(&mut tree.steps(&entry).map(step), core::mem::take(&mut inner))
                }
                // A merge has no entry in the output, so its comments move to the next entry.
                false if node.shape() == Some(Shape::Map) => inner.above = inner.take_all(),
                false => comments
                    .add(&mut [KeyStep::Index(position)].into_iter(), core::mem::take(&mut inner)),
            }
            position += width_of(&entry, &self.widths);
        }
        comments.below.extend(inner.take_all());
        from
    }
}
