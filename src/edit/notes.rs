//! A document's comments, by the entry that each belongs to.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::draft::width_of;
use crate::ReadOptions;
use crate::error::Result;
use crate::error::path::Step;
use crate::syntax::{Form, Kind, Node, Tree};
use crate::text::kind::Shape;

/// The lines of comment in and around one value.
#[derive(Clone, Default)]
pub(crate) struct Notes {
    pub(crate) above: Vec<String>,
    /// By key if that is text, and otherwise by place.
    pub(crate) inside: BTreeMap<Step, Self>,
    /// After the last entry.
    pub(crate) below: Vec<String>,
}

impl Notes {
    /// The comments of a document, with its header above the root, and its footer.
    #[inline]
    pub(crate) fn of_comments(
        tree: &Tree<'_>,
        options: &ReadOptions,
    ) -> Result<(Self, Vec<String>)> {
        Gathering::of(tree, options).map(|gathering| gathering.document())
    }

    #[inline]
    pub(crate) fn is_empty(&self) -> bool {
        self.above.is_empty() && self.inside.is_empty() && self.below.is_empty()
    }

    /// Adds `notes` to those at the end of `steps`.
    #[inline]
    fn add(&mut self, steps: &mut dyn Iterator<Item = Step>, mut notes: Self) {
        let known = steps.fold(self, |notes, step| notes.inside.entry(step).or_default());
        known.above.append(&mut notes.above);
        known.below.append(&mut notes.below);
        notes
            .inside
            .into_iter()
            .for_each(|(step, inner)| known.add(&mut [step].into_iter(), inner));
    }

    #[inline]
    pub(crate) fn take(&mut self, step: &Step) -> Self {
        self.inside.remove(step).unwrap_or_default()
    }

    /// Takes all that is left, which includes the comments of entries that a later one replaced.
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

struct Gathering<'t> {
    tree: &'t Tree<'t>,
    widths: Vec<(usize, usize)>,
}

impl<'t> Gathering<'t> {
    #[inline]
    fn of(tree: &'t Tree<'t>, options: &ReadOptions) -> Result<Self> {
        let needs_widths = tree.has(Kind::Splice) && tree.extras_in(0..usize::MAX).next().is_some();
        let widths =
            needs_widths.then(|| (tree.editing.splice_widths)(tree.text, options)).transpose()?;
        Ok(Self { tree, widths: widths.unwrap_or_default() })
    }

    #[inline]
    fn lines(&self, span: Range<usize>) -> Vec<String> {
        self.tree.comment_lines(self.tree.extras_in(span))
    }

    #[inline]
    fn document(&self) -> (Notes, Vec<String>) {
        let (tree, mut notes) = (self.tree, Notes::default());
        if tree.is_vacant() || tree.extras_in(0..usize::MAX).next().is_none() {
            return (Notes { above: self.lines(0..usize::MAX), ..notes }, Vec::new());
        }
        let (root, header) = (tree.root(), tree.header());
        notes.above = self.lines(header.clone());
        let end = match root.form {
            Form::Bare(_) if root.has_entries => self.entries(&root, header.end, &mut notes),
            _ => {
                self.value(&root, header.end..root.span.end, &mut notes);
                root.span.end
            }
        };
        (notes, self.lines(end..usize::MAX))
    }

    /// Adds what is in `span`, around and inside a value.
    #[inline]
    fn value(&self, node: &Node, span: Range<usize>, notes: &mut Notes) {
        let tree = self.tree;
        if tree.extras_in(span.clone()).next().is_none() {
            return;
        }
        if !node.has_entries {
            return notes.above.extend(self.lines(span));
        }
        // What follows the opener on its line, and is not the first entry's, is about the whole.
        let first = tree.extent(&tree.parent(node), 0).span.start;
        let line =
            tree.text[node.inner.start..first].iter().take_while(|&&byte| byte != b'\n').count();
        notes.above.extend(self.lines(span.start..node.inner.start + line));
        notes.above.extend(self.lines(node.inner.end..span.end));
        let end = self.entries(node, node.inner.start + line, notes);
        notes.below.extend(self.lines(end..node.inner.end));
    }

    /// Adds what stands by the entries of `node`, `from` there on, and tells where the last ends.
    #[inline]
    fn entries(&self, node: &Node, mut from: usize, notes: &mut Notes) -> usize {
        let (tree, parent) = (self.tree, self.tree.parent(node));
        let (mut place, mut inner) = (0, Notes::default());
        for (index, entry) in tree.entries(&parent).enumerate() {
            let extent = tree.extent(&parent, index).span;

            self.value(
                &entry.value,
                core::mem::replace(&mut from, extent.end)..extent.end,
                &mut inner,
            );
            let step = |(_, key): (_, Option<(_, &str)>)| {
                key.map_or(Step::Index(place), |(_, text)| Step::Key(text.into()))
            };
            match entry.has_key {
                _ if inner.is_empty() => {}
                true => notes.add(&mut tree.steps(&entry).map(step), core::mem::take(&mut inner)),
                // A merge has no entry of its own, so its comments go to the next.
                false if node.shape() == Some(Shape::Map) => inner.above = inner.take_all(),
                false => {
                    notes.add(&mut [Step::Index(place)].into_iter(), core::mem::take(&mut inner))
                }
            }
            place += width_of(&entry, &self.widths);
        }
        notes.below.extend(inner.take_all());
        from
    }
}
