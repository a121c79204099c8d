//! Reads and replaces the comment on an entry, and the header comment of a file.

use alloc::string::String;
use alloc::vec::Vec;

use super::context::{EditContext, TextEdit};
use super::path::ResolvedStep;
use crate::ser::Sink;
use crate::syntax::{Element, Family, Kind, Parent, ValueForm, ValueView, split_lines};
use crate::{Format, WriteOptions};

/// Formats `lines` as comments that no entry follows, which Djed writes differently. Each ends in a
/// line feed.
pub(crate) fn dangling_comments(format: Format, lines: &[String]) -> Vec<u8> {
    format_comment(format, &|sink| sink.trailing_comment(lines))
}

/// Formats `lines` as comments above an entry. Each ends in a line feed.
pub(crate) fn leading_comments(format: Format, lines: &[String]) -> Vec<u8> {
    format_comment(format, &|sink| sink.comment(lines))
}

fn format_comment(format: Format, write: &dyn Fn(&mut dyn Sink)) -> Vec<u8> {
    let mut sink = WriteOptions::new().pretty(true).sink(format, true);
    write(&mut *sink);
    core::mem::take(&mut sink.out().bytes)
}

impl EditContext<'_> {
    /// Returns the collection and the index of the entry that is written for the path `resolved`
    /// inside `node`.
    ///
    /// If several entries match, the last whose key ends at the path is chosen. If there are only
    /// dotted keys that continue past the path, the first of those is chosen.
    pub(super) fn written_entry(
        &self,
        node: &ValueView,
        resolved: &[ResolvedStep],
        widths: &[(usize, usize)],
    ) -> Option<(Parent, usize)> {
        let parent = self.parent(node);
        let inside = |index, rest: &[ResolvedStep]| {
            self.written_entry(&self.entry(&parent, index).value, rest, widths)
        };
        if let [ResolvedStep::Index(wanted), rest @ ..] = resolved {
            let mut ends = self.entries(&parent).scan(0, |end, entry| {
                *end += super::apply::width_of(&entry, widths);
                Some(*end)
            });
            let index = ends.position(|end| end > *wanted)?;
            drop(ends);
            return if rest.is_empty() { Some((parent, index)) } else { inside(index, rest) };
        }
        let mut first_longer = None;
        for index in (0..parent.len()).rev() {
            let entry = self.entry(&parent, index);
            let steps = self.steps(&entry).count();
            let agrees = |(part, step): (usize, &ResolvedStep)| {
                self.key(&entry, part).map(ResolvedStep::Key).as_ref() == Some(step)
            };
            match steps.cmp(&resolved.len()) {
                _ if steps == 0 || !resolved.iter().take(steps).enumerate().all(agrees) => {}
                core::cmp::Ordering::Equal => return Some((parent, index)),
                core::cmp::Ordering::Greater => first_longer = Some(index),
                core::cmp::Ordering::Less => match inside(index, &resolved[steps..]) {
                    None if steps > 1 => {}
                    None => break,
                    found => return found,
                },
            }
        }
        first_longer.map(|index| (parent, index))
    }

    fn own_comments(&self, parent: &Parent, index: usize) -> Vec<&Element> {
        let (entry, span) = (self.entry_span(parent, index), self.extent(parent, index).span);
        self.extras_in(span.start..entry.start).chain(self.extras_in(entry.end..span.end)).collect()
    }

    fn header_comments(&self) -> Vec<&Element> {
        let header = if self.has_no_value() { 0..self.text.len() } else { self.header() };
        self.extras_in(header).filter(|token| token.kind.is_comment()).collect()
    }

    /// Returns the comment on `entry`, or the header if `entry` is `None`.
    pub(super) fn comment(&self, entry: Option<&(Parent, usize)>) -> Option<String> {
        let own = entry.map_or_else(
            || self.header_comments(),
            |(parent, index)| self.own_comments(parent, *index),
        );
        (!own.is_empty()).then(|| self.comment_lines(own).join("\n"))
    }

    /// Formats each line of `comment`, without a line ending. `is_followed` says whether a value
    /// comes after the comment.
    fn formatted_lines(&self, comment: Option<&str>, is_followed: bool) -> Vec<Vec<u8>> {
        let format_line = |line: String| {
            // A blank line would detach the lines above it from the entry.
            let is_remark = !is_followed || line.trim().is_empty();
            let text = match self.family() {
                Family::Bracketed if line.trim().is_empty() => b";[``]".into(),
                _ if is_remark => dangling_comments(self.format, &[line]),
                _ => leading_comments(self.format, &[line]),
            };
            match text.trim_ascii_end() {
                [b'#', rest @ ..] if self.style().punctuation.is_json => [b"//", rest].concat(),
                text => text.to_vec(),
            }
        };
        comment.into_iter().flat_map(split_lines).map(format_line).collect()
    }

    /// Returns the edits that replace the header with `comment`.
    pub(super) fn set_header(&self, comment: Option<&str>) -> Vec<TextEdit> {
        let (old, line_break) = (self.header_comments(), self.style().line_break);
        let top = crate::text::utf8::after_bom(self.text);
        let lines = self.formatted_lines(comment, !self.has_no_value());
        let mut text: Vec<u8> = lines.iter().flat_map(|line| [line, line_break].concat()).collect();
        // Without a blank line, the comment would belong to the first entry.
        let is_bare = !self.has_no_value() && matches!(self.root().form, ValueForm::Bare(_));
        if is_bare && old.is_empty() && !lines.is_empty() {
            text.extend(line_break);
        }
        let mut text_edits = vec![(top..top, text)];
        for (count, comment) in (1..).zip(&old) {
            let mut end =
                self.next_line(comment.end()).unwrap_or_else(|| self.skip_blanks(comment.end()));
            let is_followed = old.get(count).is_some_and(|next| {
                self.token_before(next.start())
                    .is_some_and(|token| token.start() == comment.start())
            });
            while let Some(next) =
                self.next_line(end).filter(|&next| next > end && (is_followed || lines.is_empty()))
            {
                end = next;
            }
            text_edits.push((self.skip_blanks_back(comment.start())..end, Vec::new()));
        }
        text_edits
    }

    /// Returns the edits that replace an entry's comments with `comment`, written above the entry.
    /// If the only old comment follows the entry and the new one is a single line, it is replaced
    /// in place.
    pub(super) fn set_comment(
        &self,
        parent: &Parent,
        index: usize,
        comment: Option<&str>,
    ) -> Vec<TextEdit> {
        let (entry, own) = (self.entry_span(parent, index), self.own_comments(parent, index));
        let mut lines = self.formatted_lines(comment, true);
        if let ([old], [new]) = (&own[..], &mut lines[..])
            && old.kind == Kind::LineComment
            && old.start() >= entry.end
        {
            return vec![(old.span(), core::mem::take(new))];
        }
        let start = self.extent(parent, index).span.start;
        let opens_line = self.starts_line(start)
            || start == parent.node.inner.start && self.family() == Family::Aligned;
        let new_line = self.new_line(&self.item_indent(parent, start));
        let mut above: Vec<u8> =
            lines.iter().flat_map(|line| [&line[..], &new_line].concat()).collect();
        let mut from = start;
        if !opens_line && !lines.is_empty() {
            (from, above) = (self.skip_blanks_back(start), [new_line, above].concat());
        }
        let mut text_edits = vec![(from..entry.start, above)];
        let trailing = own.iter().filter(|comment| comment.start() >= entry.end);
        text_edits.extend(trailing.map(|comment| {
            self.padded(self.skip_blanks_back(comment.start())..comment.end(), Vec::new())
        }));
        text_edits
    }
}
