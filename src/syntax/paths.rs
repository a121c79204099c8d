//! Finds the key path, such as `servers[1].port`, of an offset in a [`Tree`].

use alloc::string::String;
use alloc::vec::Vec;

use super::{Kind, Tree};
use crate::error::path::KeyStep;
use crate::error::quote;

/// Finds the key paths of ascending offsets in a single pass over the tree.
pub(crate) struct Paths<'t, 'a> {
    tree: &'t Tree<'a>,
    /// The index of the first element that has not been visited.
    next: usize,
    steps: Vec<KeyStep>,
    /// For each open entry: its end offset, the length of the path to its collection, and the
    /// number of entries seen inside it so far.
    open: Vec<(usize, usize, usize)>,
    /// The number of entries seen in the root so far.
    roots: usize,
}

impl<'t, 'a> Paths<'t, 'a> {
    #[inline]
    pub(crate) fn new(tree: &'t Tree<'a>) -> Self {
        Self { tree, next: 0, steps: Vec::new(), open: Vec::new(), roots: 0 }
    }

    /// Returns the key path of `at`, which must not be less than the offset of the previous call.
    #[inline]
    pub(crate) fn to(&mut self, at: usize) -> &[KeyStep] {
        let tree = self.tree;
        while let Some(element) = tree.elements.get(self.next).filter(|it| it.start() <= at) {
            self.leave(element.start());
            let count = self.open.last_mut().map_or(&mut self.roots, |outer| &mut outer.2);
            if let Kind::Omitted(items) = element.kind {
                *count += usize::from(items);
            } else if element.kind == Kind::Entry {
                let (index, before) = (core::mem::replace(count, *count + 1), self.steps.len());
                // Truncate a long key, which would otherwise be copied for each warning under it.
                let cut = |text: &str| {
                    String::from(if text.len() > 1024 { quote(text) } else { text.into() })
                };
                self.steps.extend(tree.steps_of(self.next).map(|(span, name)| match name {
                    Some((_, name)) => KeyStep::Key(cut(name)),
                    None => KeyStep::Edn(cut(&String::from_utf8_lossy(&tree.text[span]))),
                }));
                self.steps.extend((self.steps.len() == before).then_some(KeyStep::Index(index)));
                self.open.push((element.end(), before, 0));
            }
            self.next += 1;
        }
        self.leave(at);
        &self.steps
    }

    /// Closes the entries that end at or before `at`.
    #[inline]
    fn leave(&mut self, at: usize) {
        while let Some((_, before, _)) = self.open.pop_if(|(end, ..)| *end <= at) {
            self.steps.truncate(before);
        }
    }
}
