//! The outline of JIGSon as it is written, before its references are followed.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Entry, Form, Kind, Node, Outline, Piece, scan_comments, with_trivia};
use crate::de::{Cursor, TextReader};
use crate::error::Result;
use crate::jigson::syntax::{self, Head, Names, NodeId, Syntax};
use crate::jigson::{FormatReader, comment_end, splice_widths};
use crate::text::kind::Shape;
use crate::text::utf8::after_bom;
use crate::{ReadOptions, Value};

pub(in crate::edit) fn outline(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    let input = FormatReader::input(bytes)?;
    let cursor = &mut Cursor::new(input, options);
    let (syntax, names) = syntax::parse(cursor)?;
    let has_splices = syntax.nodes.iter().any(|node| matches!(node.kind, syntax::Kind::Splice(_)));
    let widths = if has_splices { splice_widths(input, options)? } else { Vec::new() };
    let mut walk = Walk { bytes, syntax: &syntax, names: &names, widths, tokens: Vec::new() };
    let (mut root, whole) = (walk.node(syntax.nodes.len() - 1), after_bom(bytes)..bytes.len());
    if root.form == Form::NamedItem {
        (root.form, root.inner) = (Form::Bare(Shape::Map), whole.clone());
    }
    let pieces = with_trivia(walk.tokens, whole, |gap, pieces| {
        scan_comments(cursor, gap, comment_end, pieces)
    })?;
    Ok(Outline { root, pieces })
}

struct Walk<'a> {
    bytes: &'a [u8],
    syntax: &'a Syntax,
    names: &'a Names<'a>,
    /// How many items each splice gives, in the order of their nodes.
    widths: Vec<(NodeId, usize)>,
    tokens: Vec<Piece>,
}

impl Walk<'_> {
    fn token(&mut self, span: Range<usize>) -> Range<usize> {
        self.tokens.push(Piece::new(span.clone(), Kind::Token));
        span
    }

    fn node(&mut self, id: NodeId) -> Node {
        let syntax::Node { span, kind } = &self.syntax.nodes[id];
        let (shape, entries) = match kind {
            syntax::Kind::Scalar => return Node::leaf(self.token(span.clone()), Form::Scalar),
            syntax::Kind::Reference(_) => {
                return Node::leaf(self.token(span.clone()), Form::Reference);
            }
            syntax::Kind::Splice(_) => {
                let found = self.widths.binary_search_by_key(&id, |(node, _)| *node);
                let width = found.map_or(0, |at| self.widths[at].1);
                return Node::leaf(self.token(span.clone()), Form::Splice(width));
            }
            syntax::Kind::Array(items) => {
                (Shape::Vector, items.iter().map(|&item| self.entry(None, item)).collect())
            }
            syntax::Kind::Object(entries) => (
                Shape::Map,
                entries.iter().map(|entry| self.entry(Some(&entry.head), entry.value)).collect(),
            ),
        };
        if !matches!(self.bytes.get(span.start), Some(b'{' | b'[' | b'(')) {
            return Node { entries, ..Node::leaf(span.clone(), Form::NamedItem) };
        }
        let inner = span.start + 1..span.end - 1;
        self.tokens.extend([
            Piece::new(span.start..inner.start, Kind::Open),
            Piece::new(inner.end..span.end, Kind::Close),
        ]);
        Node { span: span.clone(), inner, form: Form::Collection(shape), entries }
    }

    fn entry(&mut self, head: Option<&Head>, value: NodeId) -> Entry {
        let value = self.node(value);
        let (keys, key_span) = match head {
            Some(Head::Path(steps)) => {
                let steps = &self.syntax.steps[steps.clone()];
                let keys =
                    steps.iter().map(|step| Value::from(&*self.names.texts[step.name])).collect();
                (keys, self.token(steps[0].span.start..steps[steps.len() - 1].span.end))
            }
            Some(&Head::Computed(reference)) => {
                (Vec::new(), self.token(self.syntax.references[reference].span.clone()))
            }
            Some(Head::Merge(_)) | None => (Vec::new(), value.span.start..value.span.start),
        };
        Entry { span: key_span.start..value.span.end, keys, key_span, value }
    }
}
