//! The outline of JIGSon as it is written, before its references are followed.

use alloc::vec::Vec;
use core::ops::Range;

use super::{Entry, Form, Kind, Node, Outline, Piece, scan_comments, with_trivia};
use crate::de::{Cursor, TextReader, Traits};
use crate::error::Result;
use crate::formats::jigson::syntax::{self, Head, NodeId, Syntax};
use crate::formats::jigson::{FormatReader, Names, SpliceWidths, comment_end, splice_widths};
use crate::text::kind::Shape;
use crate::text::utf8::after_bom;
use crate::{ReadOptions, Value};

pub(in crate::edit) fn outline(bytes: &[u8], options: &ReadOptions) -> Result<Outline> {
    let input = FormatReader::input(bytes)?;
    let cursor = &mut Cursor::new(input, options, Traits::NONE);
    let (syntax, names) = syntax::parse(cursor)?;
    let has_splices =
        syntax.nodes.ids().any(|id| matches!(syntax.nodes[id].kind, syntax::Kind::Splice(_)));
    let widths = if has_splices { splice_widths(input, options)? } else { SpliceWidths::default() };
    let mut walk = Walk { bytes, syntax: &syntax, names: &names, widths, tokens: Vec::new() };
    let (mut root, whole) = (walk.node(syntax.root()), after_bom(bytes)..bytes.len());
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
    widths: SpliceWidths,
    tokens: Vec<Piece>,
}

impl Walk<'_> {
    fn token(&mut self, span: Range<usize>) -> Range<usize> {
        self.tokens.push(Piece::new(span.clone(), Kind::Token));
        span
    }

    fn node(&mut self, id: NodeId) -> Node {
        let syntax = self.syntax;
        let span = syntax.nodes[id].span.range();
        let (shape, first) = match syntax.nodes[id].kind {
            syntax::Kind::Scalar => return Node::leaf(self.token(span), Form::Scalar),
            syntax::Kind::Reference(_) => return Node::leaf(self.token(span), Form::Reference),
            syntax::Kind::Splice(_) => {
                let width = self.widths.get(&id).copied().unwrap_or(0);
                return Node::leaf(self.token(span), Form::Splice(width));
            }
            syntax::Kind::Array(first) => (Shape::Vector, first),
            syntax::Kind::Object(first) => (Shape::Map, first),
        };
        let entries = syntax.siblings(first).map(|value| self.entry(value)).collect();
        if !matches!(self.bytes.get(span.start), Some(b'{' | b'[' | b'(')) {
            return Node { entries, ..Node::leaf(span, Form::NamedItem) };
        }
        let inner = span.start + 1..span.end - 1;
        self.tokens.extend([
            Piece::new(span.start..inner.start, Kind::Open),
            Piece::new(inner.end..span.end, Kind::Close),
        ]);
        Node { span, inner, form: Form::Collection(shape), entries }
    }

    fn entry(&mut self, id: NodeId) -> Entry {
        let value = self.node(id);
        let (keys, key_span) = match self.syntax.nodes[id].head {
            Head::Path(steps) => {
                let steps = &self.syntax.steps[steps];
                let keys =
                    steps.iter().map(|step| Value::from(&**self.names.text(step.name))).collect();
                let (first, last) = (steps[0].span.range(), steps[steps.len() - 1].span.range());
                (keys, self.token(first.start..last.end))
            }
            Head::Computed(reference) => {
                (Vec::new(), self.token(self.syntax.references[reference].span.range()))
            }
            Head::Merge(_) | Head::None => (Vec::new(), value.span.start..value.span.start),
        };
        Entry { span: key_span.start..value.span.end, keys, key_span, value }
    }
}
