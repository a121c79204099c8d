//! Reading and setting the comment on an entry, and the header.

use alloc::string::String;
use alloc::vec::Vec;

use super::path::Place;
use super::sheet::{Sheet, Splice};
use crate::ser::Sink;
use crate::syntax::{Element, Family, Form, Kind, Node, Parent, split_lines};
use crate::{Format, WriteOptions};

/// Lines of comment, each with its line feed, as they stand where no entry follows.
pub(crate) fn remarks(format: Format, lines: &[String]) -> Vec<u8> {
    spell(format, &|sink| sink.remark(lines))
}

/// Lines of comment, each with its line feed, as they stand above an entry.
pub(crate) fn comments(format: Format, lines: &[String]) -> Vec<u8> {
    spell(format, &|sink| sink.comment(lines))
}

fn spell(format: Format, write: &dyn Fn(&mut dyn Sink)) -> Vec<u8> {
    let mut sink = WriteOptions::new().pretty(true).sink(format, true);
    write(&mut *sink);
    core::mem::take(&mut sink.out().bytes)
}

impl Sheet<'_> {
    /// The entry that is written for `places` inside `node`: the last that is no dotted key going on
    /// past them, or else the first.
    pub(super) fn written_entry(
        &self,
        node: &Node,
        places: &[Place],
        widths: &[(usize, usize)],
    ) -> Option<(Parent, usize)> {
        let parent = self.parent(node);
        let inside = |index, rest: &[Place]| {
            self.written_entry(&self.entry(&parent, index).value, rest, widths)
        };
        if let [Place::Index(wanted), rest @ ..] = places {
            let mut ends = self.entries(&parent).scan(0, |end, entry| {
                *end += super::draft::width_of(&entry, widths);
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
            let agrees = |(step, place): (usize, &Place)| {
                self.key(&entry, step).map(Place::Key).as_ref() == Some(place)
            };
            match steps.cmp(&places.len()) {
                _ if steps == 0 || !places.iter().take(steps).enumerate().all(agrees) => {}
                core::cmp::Ordering::Equal => return Some((parent, index)),
                core::cmp::Ordering::Greater => first_longer = Some(index),
                core::cmp::Ordering::Less => match inside(index, &places[steps..]) {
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
        let header = if self.is_vacant() { 0..self.text.len() } else { self.header() };
        self.extras_in(header).filter(|token| token.kind.is_comment()).collect()
    }

    /// The comment on an entry, or with none the header.
    pub(super) fn comment(&self, entry: Option<&(Parent, usize)>) -> Option<String> {
        let own = entry.map_or_else(
            || self.header_comments(),
            |(parent, index)| self.own_comments(parent, *index),
        );
        (!own.is_empty()).then(|| self.comment_lines(own).join("\n"))
    }

    fn spelt_lines(&self, comment: Option<&str>, is_followed: bool) -> Vec<Vec<u8>> {
        let spell = |line: String| {
            // A blank line would part the lines above it from the entry.
            let is_remark = !is_followed || line.trim().is_empty();
            let text = match self.family() {
                Family::Bracketed if line.trim().is_empty() => b";[``]".into(),
                _ if is_remark => remarks(self.format, &[line]),
                _ => comments(self.format, &[line]),
            };
            match text.trim_ascii_end() {
                [b'#', rest @ ..] if self.habits().punctuation.is_json => [b"//", rest].concat(),
                text => text.to_vec(),
            }
        };
        comment.into_iter().flat_map(split_lines).map(spell).collect()
    }

    /// Puts `comment` at the top, in place of the header.
    pub(super) fn set_header(&self, comment: Option<&str>) -> Vec<Splice> {
        let (old, line_break) = (self.header_comments(), self.habits().line_break);
        let top = crate::text::utf8::after_bom(self.text);
        let lines = self.spelt_lines(comment, !self.is_vacant());
        let mut text: Vec<u8> = lines.iter().flat_map(|line| [line, line_break].concat()).collect();
        // Without a blank line it would be the first entry's.
        let is_bare = !self.is_vacant() && matches!(self.root().form, Form::Bare(_));
        if is_bare && old.is_empty() && !lines.is_empty() {
            text.extend(line_break);
        }
        let mut splices = vec![(top..top, text)];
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
            splices.push((self.skip_blanks_back(comment.start())..end, Vec::new()));
        }
        splices
    }

    /// Puts `comment` above an entry, in place of its own comments. One line takes the place of one
    /// that follows the entry.
    pub(super) fn set_comment(
        &self,
        parent: &Parent,
        index: usize,
        comment: Option<&str>,
    ) -> Vec<Splice> {
        let (entry, own) = (self.entry_span(parent, index), self.own_comments(parent, index));
        let mut lines = self.spelt_lines(comment, true);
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
        let mut splices = vec![(from..entry.start, above)];
        let trailing = own.iter().filter(|comment| comment.start() >= entry.end);
        splices.extend(trailing.map(|comment| {
            self.padded(self.skip_blanks_back(comment.start())..comment.end(), Vec::new())
        }));
        splices
    }
}
