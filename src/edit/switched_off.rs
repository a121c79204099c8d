//! The comments that an entry does not take along, though they stand by it.

use alloc::string::String;
use alloc::vec::Vec;

use super::sheet::Sheet;
use crate::syntax::{Element, Entry, Extent, Family, Form, Kind, Parent, Tree};
use crate::text::kind::{Atom, Shape};
use crate::{ReadOptions, Value};

/// The most lines of comment that are tried as one entry.
const MOST_LINES: usize = 32;

impl Sheet<'_> {
    /// An entry with what goes where it goes. That is not a comment that is itself an entry, with
    /// those above that one, nor a comment that ends a line that other entries share.
    pub(super) fn own_extent(&self, parent: &Parent, index: usize) -> Extent {
        let (mut extent, entry) = (self.extent(parent, index), self.entry(parent, index));
        let above: Vec<&Element> = self.tokens_in(extent.span.start..entry.span.start).collect();
        if let Some(count) = self.last_switched_off(parent, &entry, &above) {
            extent.span.start =
                above.get(count).map_or(entry.span.start, |comment| comment.start());
        }
        let after: Vec<&Element> = self.extras_in(entry.span.end..extent.span.end).collect();
        let Some(first) = after.first() else { return extent };
        let is_shared = index > 0
            && first.kind == Kind::LineComment
            && self.line_feeds(self.entry_span(parent, index - 1).end..first.start()) == 0;
        if is_shared || self.last_switched_off(parent, &entry, &after).is_some() {
            extent.span.end = extent
                .separator
                .filter(|&at| at < first.start())
                .map_or(entry.span.end, |at| at + 1);
        }
        extent
    }

    /// How many of `comments` there are up to the end of the last entry among them.
    fn last_switched_off(
        &self,
        parent: &Parent,
        model: &Entry,
        comments: &[&Element],
    ) -> Option<usize> {
        // There an entry is switched off by a mark of its own, and is no comment.
        if self.family() == Family::Bracketed {
            return None;
        }
        let lines: Vec<String> =
            comments.iter().map(|comment| self.comment_lines([*comment]).join("\n")).collect();
        (1..=lines.len()).rev().find(|&end| {
            // Only a line that closes something can end an entry of several.
            let is_closer =
                lines[end - 1].contains([']', '}', ')', '"']) || lines[end - 1].starts_with(' ');
            let first = end.saturating_sub(if is_closer && lines.len() - end < MOST_LINES {
                MOST_LINES
            } else {
                1
            });
            (first..end)
                .rev()
                .any(|start| self.reads_as_entries(parent, model, &lines[start..end].join("\n")))
        })
    }

    fn reads_as_entries(&self, parent: &Parent, model: &Entry, comment: &str) -> bool {
        let is_map = parent.node.shape() == Some(Shape::Map);
        let text = if is_map { format!("{{{comment}\n}}") } else { format!("[{comment}\n]") };
        let options = ReadOptions::new().max_depth(self.options.max_depth);
        let tree = Tree::of(self.editing, text.as_bytes(), &options);
        if tree.error.is_some() {
            return false;
        }
        let sheet = Sheet::of(tree, self.format, &options);
        let root = sheet.parent(&sheet.root());
        root.len() > 0 && sheet.entries(&root).all(|entry| self.is_like(model, &sheet, &entry))
    }

    /// Whether `entry` looks like `model` and not like prose, much of which reads as symbols, as naked
    /// strings or as keys with no sign.
    fn is_like(&self, model: &Entry, sheet: &Sheet<'_>, entry: &Entry) -> bool {
        let is_naked = sheet.follows_line_end(entry.span.end);
        let value = ReadOptions::new()
            .from_slice::<Value>(self.format, &sheet.text[entry.value.span.clone()]);
        let is_word = entry.value.form == Form::Scalar
            && matches!(&value, Ok(Value::Symbol(name)) if name.namespace().is_none());
        let atom = |sheet: &Sheet<'_>, entry| {
            sheet.steps(entry).next().map(|(_, text)| text.map(|(atom, _)| atom))
        };
        let sign = |sheet: &Sheet<'_>, entry| {
            sheet.sign_of(entry).and_then(|sign| sign.trim_ascii().first().copied())
        };
        match (self.family(), atom(sheet, entry)) {
            (_, None) => !is_naked && !is_word,
            (Family::Aligned, Some(Some(Atom::Keyword))) => {
                !is_word || atom(self, model) == Some(Some(Atom::Keyword))
            }
            (Family::Aligned, key) => !is_word && key == atom(self, model),
            _ => match sign(sheet, entry) {
                Some(b'=') => true,
                Some(_) => !is_naked,
                None => entry.value.form != Form::Scalar || sign(self, model).is_none(),
            },
        }
    }
}
