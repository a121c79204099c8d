//! The parsed text that an edit works on, and the byte-level edits that it produces.

use alloc::vec::Vec;
use core::cell::OnceCell;
use core::ops::{Deref, Range};

use super::style::TextStyle;
use crate::error::Result;
use crate::syntax::{EntryView, Family, Tree};
use crate::text::order::{order_by, pair};
use crate::text::utf8::after_bom;
use crate::{Format, ReadOptions, Value};

/// The syntax tree of a text that is being edited, with its format, options and style.
///
/// It dereferences to the [`Tree`]. Other modules add the methods that compute [`TextEdit`]s.
pub(super) struct EditContext<'a> {
    tree: Tree<'a>,
    pub(super) format: Format,
    pub(super) options: &'a ReadOptions,
    /// Whether the editor has just added the root. See [`TextStyle::of`].
    pub(super) is_root_new: bool,
    style: OnceCell<TextStyle<'a>>,
}

/// A span of the text, and the bytes to replace it with.
pub(super) type TextEdit = (Range<usize>, Vec<u8>);

impl<'a> Deref for EditContext<'a> {
    type Target = Tree<'a>;

    fn deref(&self) -> &Tree<'a> {
        &self.tree
    }
}

impl<'a> EditContext<'a> {
    pub(super) fn new(format: Format, text: &'a [u8], options: &'a ReadOptions) -> Result<Self> {
        Ok(Self::of(Tree::parse(format.editing(), text, options)?, format, options))
    }

    pub(super) fn of(tree: Tree<'a>, format: Format, options: &'a ReadOptions) -> Self {
        Self { tree, format, options, is_root_new: false, style: OnceCell::new() }
    }

    pub(super) fn family(&self) -> Family {
        self.editing.family
    }

    pub(super) fn style(&self) -> &TextStyle<'a> {
        self.style.get_or_init(|| TextStyle::of(self, self.is_root_new))
    }

    /// Returns a line ending followed by `indent`.
    pub(super) fn new_line(&self, indent: &[u8]) -> Vec<u8> {
        [self.style().line_break, indent].concat()
    }

    /// Returns `true` if the last token before `at` runs to the end of its line.
    pub(super) fn follows_line_end(&self, at: usize) -> bool {
        self.token_before(at).is_some_and(|token| token.kind.ends_line())
    }

    /// Returns the part of an entry's key at the index `step`. Only a dotted key has more than one
    /// part.
    pub(super) fn key(&self, entry: &EntryView, step: usize) -> Option<Value> {
        match self.steps(entry).nth(step)? {
            (_, Some((atom, text))) => Some(Value::of_atom(atom, text)),
            (span, None) => ReadOptions::unlimited().from_slice(self.format, &self.text[span]).ok(),
        }
    }

    /// Returns the text with `text_edits` applied. They may be in any order, and may overlap.
    pub(super) fn with_edits(&self, text_edits: Vec<TextEdit>) -> Vec<u8> {
        let order = order_by(text_edits.len(), &|index| {
            pair(text_edits[index].0.start, text_edits[index].0.end)
        });
        let added: usize = text_edits.iter().map(|(_, bytes)| bytes.len()).sum();
        let (mut text, mut from) = (Vec::with_capacity(self.text.len() + added), 0);
        for (span, bytes) in order.into_iter().map(|index| &text_edits[index]) {
            text.extend_from_slice(&self.text[from..span.start.max(from)]);
            text.extend(bytes);
            from = span.end.max(from);
        }
        text.extend_from_slice(&self.text[from..]);
        text
    }

    /// Creates an edit, adding spaces where the new bytes would otherwise join a neighbouring
    /// token.
    pub(super) fn padded(&self, span: Range<usize>, mut bytes: Vec<u8>) -> TextEdit {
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
