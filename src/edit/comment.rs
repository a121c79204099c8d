//! Reading and setting the comment on an entry.

use alloc::string::String;
use alloc::vec::Vec;

use super::dialect::{Family, comments};
use super::outline::{Node, Piece};
use super::sheet::{Sheet, split_lines};

impl Sheet<'_> {
    fn own_comments<'p>(&'p self, parent: &'p Node, index: usize) -> Vec<&'p Piece> {
        let (entry, span) = (&parent.entries[index].span, self.extent(parent, index).span);
        let around = self
            .pieces_in(span.start..entry.start)
            .iter()
            .chain(self.pieces_in(entry.end..span.end));
        around.collect()
    }

    pub(super) fn comment(&self, parent: &Node, index: usize) -> Option<String> {
        let own = self.own_comments(parent, index);
        (!own.is_empty()).then(|| self.lines(own).join("\n"))
    }

    /// The text with `comment` above an entry, in place of its own comments. One line takes the
    /// place of one that follows the entry.
    pub(super) fn set_comment(
        &self,
        parent: &Node,
        index: usize,
        comment: Option<&str>,
    ) -> Vec<u8> {
        let (entry, own) = (&parent.entries[index], self.own_comments(parent, index));
        let spell = |line: String| match line.trim().is_empty()
            && self.dialect.family == Family::Bracketed
        {
            // A blank line would part the lines above it from the entry.
            true => b";[``]".into(),
            false => comments(self.format, &[line]).trim_ascii_end().to_vec(),
        };
        let mut lines: Vec<Vec<u8>> =
            comment.into_iter().flat_map(split_lines).map(spell).collect();
        if let ([old], [new]) = (&own[..], &mut lines[..])
            && old.ends_line
            && old.span.start >= entry.span.end
        {
            return self.spliced(vec![(old.span.clone(), core::mem::take(new))]);
        }
        let start = self.extent(parent, index).span.start;
        let opens_line = self.starts_line(start)
            || start == parent.inner.start && self.dialect.family == Family::Aligned;
        let indent = match opens_line {
            true => self.indent_to(start),
            false if self.dialect.family == Family::Aligned => self.indent_to(parent.inner.start),
            false => [self.line_indent(start), self.unit()].concat(),
        };
        let new_line = [self.line_break(), &indent].concat();
        let mut above: Vec<u8> =
            lines.iter().flat_map(|line| [&line[..], &new_line].concat()).collect();
        let mut from = start;
        if !opens_line && !lines.is_empty() {
            (from, above) = (self.skip_blanks_back(start), [new_line, above].concat());
        }
        let mut splices = vec![(from..entry.span.start, above)];
        let trailing = own.iter().filter(|piece| piece.span.start >= entry.span.end);
        splices.extend(trailing.map(|piece| {
            self.padded(self.skip_blanks_back(piece.span.start)..piece.span.end, Vec::new())
        }));
        self.spliced(splices)
    }
}
