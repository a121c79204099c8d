//! Detects the comments next to an entry that must stay when the entry is moved or removed.
//!
//! Most of these are commented-out entries. Here, removing `:c` removes its description but keeps
//! `:b`:
//!
//! ```text
//! {:a 1
//!  ;; :b 2
//!  ;; the number of retries
//!  :c 3}
//! ```

use alloc::string::String;
use alloc::vec::Vec;

use super::context::EditContext;
use crate::syntax::{Element, EntryExtent, EntryView, Family, Kind, Parent, Tree, ValueForm};
use crate::text::kind::{Atom, Shape};
use crate::{ReadOptions, Value};

/// The maximum number of comment lines that are tried as one commented-out entry.
const MAX_LINES: usize = 32;

impl EditContext<'_> {
    /// Returns the extent of an entry with only the comments that move or are removed with it.
    ///
    /// This excludes a commented-out entry and the comments above that, and a comment at the end of
    /// a line that other entries share.
    pub(super) fn own_extent(&self, parent: &Parent, index: usize) -> EntryExtent {
        let (mut extent, entry) = (self.extent(parent, index), self.entry(parent, index));
        let above: Vec<&Element> = self.tokens_in(extent.span.start..entry.span.start).collect();
        if let Some(count) = self.last_commented_out(parent, &entry, &above) {
            extent.span.start =
                above.get(count).map_or(entry.span.start, |comment| comment.start());
        }
        let after: Vec<&Element> = self.extras_in(entry.span.end..extent.span.end).collect();
        let Some(first) = after.first() else { return extent };
        let is_shared = index > 0
            && first.kind == Kind::LineComment
            && self.line_feeds(self.entry_span(parent, index - 1).end..first.start()) == 0;
        if is_shared || self.last_commented_out(parent, &entry, &after).is_some() {
            extent.span.end = extent
                .separator
                .filter(|&at| at < first.start())
                .map_or(entry.span.end, |at| at + 1);
        }
        extent
    }

    /// Returns the number of `comments` up to the end of the last commented-out entry among them,
    /// or `None` if there is none.
    fn last_commented_out(
        &self,
        parent: &Parent,
        example: &EntryView,
        comments: &[&Element],
    ) -> Option<usize> {
        // Djed disables an entry by making it an ignored entry, not a comment, and Jevko has no
        // comments.
        if self.family() == Family::Bracketed {
            return None;
        }
        let lines: Vec<String> =
            comments.iter().map(|comment| self.comment_lines([*comment]).join("\n")).collect();
        (1..=lines.len()).rev().find(|&end| {
            // Only a line that closes something or is indented can end an entry of several lines.
            let is_closer =
                lines[end - 1].contains([']', '}', ')', '"']) || lines[end - 1].starts_with(' ');
            let first = end.saturating_sub(if is_closer && lines.len() - end < MAX_LINES {
                MAX_LINES
            } else {
                1
            });
            (first..end)
                .rev()
                .any(|start| self.reads_as_entries(parent, example, &lines[start..end].join("\n")))
        })
    }

    fn reads_as_entries(&self, parent: &Parent, example: &EntryView, comment: &str) -> bool {
        let is_map = parent.node.shape() == Some(Shape::Map);
        let text = if is_map { format!("{{{comment}\n}}") } else { format!("[{comment}\n]") };
        let options = ReadOptions::new().max_depth(self.options.max_depth);
        let tree = Tree::of(self.editing, text.as_bytes(), &options);
        if tree.error.is_some() {
            return false;
        }
        let context = EditContext::of(tree, self.format, &options);
        let root = context.parent(&context.root());
        root.len() > 0
            && context.entries(&root).all(|entry| self.is_like(example, &context, &entry))
    }

    /// Returns `true` if `entry`, which was parsed from a comment, resembles `example` and not
    /// prose. Much prose also parses: as symbols, as naked strings, or as keys with no sign.
    fn is_like(&self, example: &EntryView, context: &EditContext<'_>, entry: &EntryView) -> bool {
        let is_naked = context.follows_line_end(entry.span.end);
        let value = ReadOptions::new()
            .from_slice::<Value>(self.format, &context.text[entry.value.span.clone()]);
        let is_word = entry.value.form == ValueForm::Scalar
            && matches!(&value, Ok(Value::Symbol(name)) if name.namespace().is_none());
        let atom = |context: &EditContext<'_>, entry| {
            context.steps(entry).next().map(|(_, text)| text.map(|(atom, _)| atom))
        };
        let sign = |context: &EditContext<'_>, entry| {
            context.sign_of(entry).and_then(|sign| sign.trim_ascii().first().copied())
        };
        match (self.family(), atom(context, entry)) {
            (_, None) => !is_naked && !is_word,
            (Family::Aligned, Some(Some(Atom::Keyword))) => {
                !is_word || atom(self, example) == Some(Some(Atom::Keyword))
            }
            (Family::Aligned, key) => !is_word && key == atom(self, example),
            _ => match sign(context, entry) {
                Some(b'=') => true,
                Some(_) => !is_naked,
                None => entry.value.form != ValueForm::Scalar || sign(self, example).is_none(),
            },
        }
    }
}
