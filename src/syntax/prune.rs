//! Freeing the finished parts of a tree that is still being built.

use alloc::string::String;
use alloc::vec::Vec;

use super::{Element, Kind, Tree};

impl Tree<'_> {
    /// Removes everything but the `open` nodes and their own tokens, and updates their indices.
    ///
    /// Of an open map's finished entries the keys stay, so that a later repeat is still found. Finished
    /// items become a count, so that later paths are still right. The first item stays if it is a
    /// single token, since it tells a call from a list of data.
    pub(super) fn prune(&mut self, open: &mut [usize]) {
        // Whether a value is lost depends on the references to it, wherever they are.
        if self.has_references() {
            return;
        }
        let mut kept = Pruned::default();
        for level in 0..open.len() {
            let (node, inner) = (open[level], open.get(level + 1).copied());
            open[level] = kept.elements.len();
            kept.push(self.elements[node]);
            for (rank, child) in
                self.children(node).filter(|&child| Some(child) != inner).enumerate()
            {
                match self.elements[child].kind {
                    Kind::Entry if rank <= 1 && self.elements[child].next as usize == child + 2 => {
                        kept.copy(self, child)
                    }
                    Kind::Entry => kept.summarise(self, child),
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

    /// Copies an entry with an empty value, or counts it if it has no key of text.
    fn summarise(&mut self, tree: &Tree<'_>, id: usize) {
        let (at, entry) = (self.elements.len(), tree.elements[id]);
        let mut keys = tree
            .children(id)
            .filter(|&child| matches!(tree.elements[child].kind, Kind::Key(_)))
            .peekable();
        if keys.peek().is_none() {
            return self.omit(entry.start, 1);
        }
        self.push(entry);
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
