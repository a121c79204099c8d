//! Frees the finished parts of a tree that is still being built, for [`Tree::scan`].

use alloc::string::String;
use alloc::vec::Vec;

use super::{Element, Kind, Tree};

impl Tree<'_> {
    /// Removes everything except the `open` nodes and their own tokens, and updates the indices in
    /// `open`.
    ///
    /// Finished entries are replaced by a count, so that later key paths are still right. The first
    /// entry of each collection is kept, with an empty value if it is more than one token. Lints
    /// compare later entries with it, and use it to distinguish a call from a list of data.
    pub(super) fn prune(&mut self, open: &mut [usize]) {
        let mut kept = Pruned::default();
        for level in 0..open.len() {
            let (node, inner) = (open[level], open.get(level + 1).copied());
            open[level] = kept.elements.len();
            kept.push(self.elements[node]);
            let mut is_first = true;
            for child in self.children(node).filter(|&child| Some(child) != inner) {
                match self.elements[child].kind {
                    Kind::Entry if core::mem::take(&mut is_first) => kept.summarise(self, child),
                    Kind::Entry => kept.omit(self.elements[child].start, 1),
                    Kind::Omitted(count) => kept.omit(self.elements[child].start, count),
                    Kind::Open | Kind::Tag | Kind::Key(_) | Kind::KeyValue => {
                        kept.copy(self, child)
                    }
                    _ => {}
                }
            }
        }
        (self.elements, self.keys, self.names) = (kept.elements, kept.keys, kept.names);
    }
}

/// The fields of a [`Tree`] that pruning replaces.
#[derive(Default)]
struct Pruned {
    elements: Vec<Element>,
    keys: Vec<(u32, u32)>,
    names: String,
}

impl Pruned {
    fn push(&mut self, element: Element) {
        self.elements.push(Element { next: self.elements.len() as u32 + 1, ..element });
    }

    /// Copies an element with its descendants.
    fn copy(&mut self, tree: &Tree<'_>, id: usize) {
        let at = self.elements.len();
        self.push(tree.elements[id]);
        if let Kind::Key(_) = tree.elements[id].kind {
            self.names.push_str(tree.key_name(id));
            self.keys.push((at as u32, self.names.len() as u32));
        }
        tree.children(id).for_each(|child| self.copy(tree, child));
        self.elements[at].next = self.elements.len() as u32;
    }

    /// Copies an entry. Unless it is a single token, its value is replaced by an empty scalar.
    fn summarise(&mut self, tree: &Tree<'_>, id: usize) {
        let (at, entry) = (self.elements.len(), tree.elements[id]);
        if entry.next as usize == id + 2 {
            return self.copy(tree, id);
        }
        self.push(entry);
        let keys = tree.children(id).filter(|&it| matches!(tree.elements[it].kind, Kind::Key(_)));
        keys.for_each(|key| self.copy(tree, key));
        self.push(Element { start: entry.end, kind: Kind::Scalar, ..entry });
        self.elements[at].next = self.elements.len() as u32;
    }

    fn omit(&mut self, start: u32, count: u16) {
        match self.elements.last_mut() {
            Some(Element { kind: Kind::Omitted(before), .. }) if *before <= u16::MAX - count => {
                *before += count
            }
            _ => self.push(Element { start, end: start, next: 0, kind: Kind::Omitted(count) }),
        }
    }
}
