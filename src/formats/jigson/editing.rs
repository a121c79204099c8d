//! What the tools must know of JIGSon. Its tree is of the text as it is written, before references
//! are followed, and so comes from the parser that the index comes from.

use alloc::vec::Vec;
use core::ops::Range;

use super::build::build;
use super::names::Names;
use super::reader::JigsonReader;
use super::syntax::{self, Head, NodeId, Syntax};
use super::token::comment_end;
use crate::de::{Cursor, TextReader, Traits};
use crate::error::Result;
use crate::options::ReadOptions;
use crate::syntax::{Builder, Editing, Family, Kind, Spelling, comment_kind, comment_text};
use crate::text::kind::{Atom, Shape};
use crate::text::order::sort_by;
use crate::text::utf8::after_bom;

pub(crate) const EDITING: Editing = Editing {
    comment_text: Some(comment_text),
    unit: "\t",
    has_bare_root: true,
    has_references: true,
    splice_widths: |text, options| {
        let cursor = &mut Cursor::new(JigsonReader::input(text)?, options, Traits::NONE);
        let mut widths = Vec::from_iter(
            build(cursor)?.1.into_iter().map(|(start, width)| (start as usize, width)),
        );
        sort_by(&mut widths, Ord::cmp);
        Ok(widths)
    },
    unfolded: [["{ ", " }"], ["[ <", " ]"]],
    ..Editing::new(build_tree, Family::Braced, " = ")
};

fn build_tree(text: &[u8], options: &ReadOptions, tree: &mut Builder<'_>) -> Result<()> {
    let reader = &mut JigsonReader::new(JigsonReader::input(text)?, options);
    let (syntax, names, fault) = syntax::parse_to_fault(&mut reader.cursor)?;
    let first_open = fault.as_ref().map_or(usize::MAX, |fault| fault.first_open);
    let mut walk = Walk { reader, syntax: &syntax, names: &names, first_open, tree };
    walk.value(syntax.root());
    tree.gap(reader, text.len(), fault.is_none());
    fault.map_or(Ok(()), |fault| Err(fault.error))
}

impl<'de> Spelling<'de> for JigsonReader<'de> {
    fn trivia_at(&mut self, gap: Range<usize>) -> Option<(Kind, usize)> {
        let end = comment_end(&self.cursor, gap.start).ok()??;
        Some((comment_kind(&self.cursor.bytes[gap]), end))
    }

    /// Only a calculation has room for one.
    fn comment_inside(&mut self, scalar: Range<usize>, from: usize) -> Option<Range<usize>> {
        let rest = (self.cursor.byte(scalar.start) != b'"').then_some(from..scalar.end)?;
        rest.into_iter().find_map(|at| Some(at..comment_end(&self.cursor, at).ok()??))
    }
}

struct Walk<'a, 'de, 't> {
    reader: &'a mut JigsonReader<'de>,
    syntax: &'a Syntax,
    names: &'a Names<'de>,
    /// The place of the first node that has no closer.
    first_open: usize,
    tree: &'a mut Builder<'t>,
}

impl Walk<'_, '_, '_> {
    fn value(&mut self, id: NodeId) {
        let span = self.syntax.nodes[id].span.range();
        let (shape, first) = match self.syntax.nodes[id].kind {
            syntax::Kind::Scalar => return self.tree.token(self.reader, Kind::Scalar, span),
            syntax::Kind::Reference(_) => {
                return self.tree.token(self.reader, Kind::Reference, span);
            }
            syntax::Kind::Splice(_) => return self.tree.token(self.reader, Kind::Splice, span),
            syntax::Kind::Array(first) => (Shape::Vector, first),
            syntax::Kind::Object(first) => (Shape::Map, first),
        };
        let has_brackets = matches!(self.reader.cursor.byte(span.start), b'{' | b'[' | b'(');
        if has_brackets {
            self.tree.open(self.reader, Kind::Collection(shape), span.start);
            self.tree.token(self.reader, Kind::Open, span.start..span.start + 1);
        } else if id == self.syntax.root() {
            let start = after_bom(self.reader.cursor.bytes);
            self.tree.open(self.reader, Kind::Bare(shape), start);
        } else {
            self.tree.open(self.reader, Kind::NamedItem, span.start);
        }
        self.syntax.siblings(first).for_each(|value| self.entry(value));
        if has_brackets && id.place() < self.first_open {
            self.tree.token(self.reader, Kind::Close, span.end - 1..span.end);
        }
        self.tree.close();
    }

    fn entry(&mut self, id: NodeId) {
        let node = &self.syntax.nodes[id];
        match node.head {
            Head::Path(steps) => {
                let steps = &self.syntax.steps[steps];
                self.tree.open(self.reader, Kind::Entry, steps[0].span.range().start);
                for step in steps {
                    self.tree.key(
                        self.reader,
                        Atom::String,
                        self.names.text(step.name),
                        step.span.range(),
                    );
                }
            }
            Head::Computed(reference) => {
                let span = self.syntax.references[reference].span.range();
                self.tree.open(self.reader, Kind::Entry, span.start);
                self.tree.token(self.reader, Kind::ComputedKey, span);
            }
            Head::Merge(_) | Head::None => {
                self.tree.open(self.reader, Kind::Entry, node.span.range().start)
            }
        }
        self.value(id);
        self.tree.close();
    }
}
