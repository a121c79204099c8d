//! A text that is being edited: its tree, its habits, and splicing.

use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::{Deref, Range};

use super::habits::Habits;
use crate::error::Result;
use crate::syntax::{Entry, Family, Tree};
use crate::text::order::{order_by, pair};
use crate::text::utf8::after_bom;
use crate::{Format, ReadOptions, Value};

pub(super) struct Sheet<'a> {
    tree: Tree<'a>,
    pub(super) format: Format,
    pub(super) options: &'a ReadOptions,
    pub(super) is_root_new: bool,
    habits: OnceCell<Habits<'a>>,
}

/// Bytes to put in place of a span.
pub(super) type Splice = (Range<usize>, Vec<u8>);

impl<'a> Deref for Sheet<'a> {
    type Target = Tree<'a>;

    fn deref(&self) -> &Tree<'a> {
        &self.tree
    }
}

impl<'a> Sheet<'a> {
    pub(super) fn new(format: Format, text: &'a [u8], options: &'a ReadOptions) -> Result<Self> {
        Ok(Self::of(Tree::parse(format.editing(), text, options)?, format, options))
    }

    pub(super) fn of(tree: Tree<'a>, format: Format, options: &'a ReadOptions) -> Self {
        Self { tree, format, options, is_root_new: false, habits: OnceCell::new() }
    }

    pub(super) fn family(&self) -> Family {
        self.editing.family
    }

    pub(super) fn habits(&self) -> &Habits<'a> {
        self.habits.get_or_init(|| Habits::of(self, self.is_root_new))
    }

    /// A line break and `indent`.
    pub(super) fn new_line(&self, indent: &[u8]) -> Vec<u8> {
        [self.habits().line_break, indent].concat()
    }

    /// Whether the last token before `at` takes the rest of its line.
    pub(super) fn follows_line_end(&self, at: usize) -> bool {
        self.token_before(at).is_some_and(|token| token.kind.ends_line())
    }

    /// The step of an entry's key that has so many before it.
    pub(super) fn key(&self, entry: &Entry, step: usize) -> Option<Value> {
        match self.steps(entry).nth(step)? {
            (_, Some((atom, text))) => Some(Value::of_atom(atom, text)),
            (span, None) => ReadOptions::unlimited().from_slice(self.format, &self.text[span]).ok(),
        }
    }

    pub(super) fn spliced(&self, splices: Vec<Splice>) -> Vec<u8> {
        let order =
            order_by(splices.len(), &|index| pair(splices[index].0.start, splices[index].0.end));
        let added: usize = splices.iter().map(|(_, bytes)| bytes.len()).sum();
        let (mut text, mut from) = (Vec::with_capacity(self.text.len() + added), 0);
        for (span, bytes) in order.into_iter().map(|index| &splices[index]) {
            text.extend_from_slice(&self.text[from..span.start.max(from)]);
            text.extend(bytes);
            from = span.end.max(from);
        }
        text.extend_from_slice(&self.text[from..]);
        text
    }

    /// A splice with the spaces that keep it from running into its neighbours.
    pub(super) fn padded(&self, span: Range<usize>, mut bytes: Vec<u8>) -> Splice {
        if self.family() != Family::Bracketed {
            let before = self.text[after_bom(self.text)..span.start]
                .last()
                .is_some_and(|byte| !b" \t\r\n=:,;[{(".contains(byte));
            let after = self.text.get(span.end).is_some_and(|byte| !b" \t\r\n,;]})".contains(byte));
            if before && (after || !bytes.is_empty()) {
                bytes.insert(0, b' ');
            }
            if after && bytes.last().is_some_and(|&last| last != b' ') {
                bytes.push(b' ');
            }
        }
        (span, bytes)
    }
}
