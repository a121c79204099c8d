//! Where the parts of a document stand: its keys, values and references, as offsets.

use core::ops::Range;

use super::arena::{Arena, CAPACITY, Id, Offset, Run, Span};
use super::arithmetic::{bad_operand, operator};
use super::names::{NameId, Names, UNNUMBERED};
use super::token::{self, advance, ends_line, pass_sign, trivia, trivia_in_line};
use crate::de::{Cursor, Frame, Text, Want};
use crate::error::{Error, ErrorKind, Result};
use crate::text::element::Kind as Element;
use crate::text::kind::{Atom, Shape};
use crate::text::utf8::after_bom;

pub(super) type NodeId = Id<Node>;
pub(super) type StepId = Id<Step>;
pub(super) type ReferenceId = Id<Reference>;

/// A value, with its place in the collection that holds it.
pub(super) struct Node {
    pub(super) span: Span,
    pub(super) kind: Kind,
    pub(super) head: Head,
    next: Option<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Scalar,
    Reference(ReferenceId),
    /// `<@path`, which only an array holds.
    Splice(ReferenceId),
    /// A collection has the first of the [`Syntax::siblings`] inside it.
    Array(Option<NodeId>),
    Object(Option<NodeId>),
}

/// What makes a value an entry.
#[derive(Clone, Copy)]
pub(super) enum Head {
    /// It is an item, or the root.
    None,
    Path(Run<Step>),
    Computed(ReferenceId),
    /// The value is this reference itself.
    Merge(ReferenceId),
}

/// One name of a dotted key or of a reference's path.
pub(super) struct Step {
    pub(super) name: NameId,
    pub(super) span: Span,
}

pub(super) struct Reference {
    pub(super) span: Span,
    /// The point from which it looks, which is where the outermost reference around it starts.
    pub(super) time: Offset,
    pub(super) steps: Run<Step>,
    /// The reference that gives the last step.
    pub(super) inner: Option<ReferenceId>,
}

#[derive(Default)]
pub(super) struct Syntax {
    /// In the order in which they end.
    pub(super) nodes: Arena<Node>,
    pub(super) steps: Arena<Step>,
    pub(super) references: Arena<Reference>,
}

impl Syntax {
    pub(super) fn root(&self) -> NodeId {
        self.nodes.last_id()
    }

    /// A value, and those that follow it in its collection.
    pub(super) fn siblings(&self, first: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        core::iter::successors(first, |&node| self.nodes[node].next)
    }

    fn emit_head(&self, head: Head, start: usize, listener: &mut dyn Listener) {
        listener.open(Element::Entry, start);
        match head {
            Head::Path(steps) => self.steps[steps]
                .iter()
                .for_each(|step| listener.token(Element::Key(Atom::String), step.span.range())),
            Head::Computed(reference) => {
                listener.token(Element::ComputedKey, self.references[reference].span.range())
            }
            Head::Merge(_) | Head::None => {}
        }
    }
}

/// Receives the parts of a document as they are parsed. The methods are those of
/// [`Events`](crate::syntax::Events).
pub(super) trait Listener {
    fn open(&mut self, _: Element, _start: usize) {}
    fn close(&mut self) {}
    fn token(&mut self, _: Element, _: Range<usize>) {}
}

impl Listener for () {}

/// Parses the document that the cursor is at the start of.
pub(super) fn parse<'de>(cursor: &mut Cursor<'de>) -> Result<(Syntax, Names<'de>)> {
    // The arenas take several times the text, which a large malformed document should not cost.
    if cursor.bytes.len() > 1 << 20 {
        scan(&mut cursor.fork(), &mut ())?;
    }
    let mut syntax = Parser::document(cursor, None)?;
    let names = number_names(cursor, syntax.steps.items_mut())?;
    Ok((syntax, names))
}

/// Parses the document for `listener`, and keeps none of it.
pub(super) fn scan(cursor: &mut Cursor<'_>, listener: &mut dyn Listener) -> Result<()> {
    Parser::document(cursor, Some(listener)).map(drop)
}

/// This has a loop of its own so that the table never grows, and its waits for memory overlap.
fn number_names<'de>(cursor: &mut Cursor<'de>, steps: &mut [Step]) -> Result<Names<'de>> {
    let mut names = Names::with_capacity(steps.len());
    for Step { name, span } in steps {
        cursor.pos = span.range().start;
        let text = match cursor.peek() {
            b'"' => token::string(cursor)?,
            _ => Text::Input(&cursor.text[span.range()]),
        };
        *name = names.number(cursor, text);
    }
    Ok(names)
}

struct Parser<'a, 'de> {
    cursor: &'a mut Cursor<'de>,
    syntax: Syntax,
    listener: Option<&'a mut dyn Listener>,
    /// The head and the start of the entry that the listener gets once its value has started well.
    pending: Option<(Head, usize)>,
}

impl<'a, 'de> Parser<'a, 'de> {
    fn document(
        cursor: &'a mut Cursor<'de>,
        listener: Option<&'a mut dyn Listener>,
    ) -> Result<Syntax> {
        let start = trivia(cursor, cursor.pos)?;
        if cursor.bytes.len() > CAPACITY {
            let message =
                "the document is past the limit of 2 GiB for references, dotted keys and edits";
            return Err(Error::new(ErrorKind::Limit, message).with_span(start..start));
        }
        let is_value = token::is_lone_value(cursor, start)?;
        let mut parser = Self { cursor, syntax: Syntax::default(), listener, pending: None };
        if is_value {
            parser.value()?;
            parser.cursor.pos = trivia(parser.cursor, parser.cursor.pos)?;
            parser.cursor.expect_end()?;
        } else {
            let text_start = after_bom(parser.cursor.bytes);
            parser.emit(|listener| listener.open(Element::Bare(Shape::Map), text_start));
            let first = parser.collection(Frame::new(start, Frame::END), Self::entry)?;
            parser.emit(|listener| listener.close());
            let nodes = &parser.syntax.nodes;
            parser.cursor.pos = first.map_or(start, |_| nodes[nodes.last_id()].span.range().end);
            parser.push(start, Kind::Object(first));
        }
        Ok(parser.syntax)
    }

    /// Passes an event to the listener, if there is one, after the head of a pending entry.
    #[inline]
    fn emit(&mut self, event: impl FnOnce(&mut dyn Listener)) {
        let Some(listener) = self.listener.as_deref_mut() else { return };
        if let Some((head, start)) = self.pending.take() {
            self.syntax.emit_head(head, start, listener);
        }
        event(listener);
    }

    /// Passes on the token that ends at the cursor.
    fn emit_token(&mut self, kind: Element, start: usize) {
        let end = self.cursor.pos;
        self.emit(|listener| listener.token(kind, start..end));
    }

    fn push(&mut self, start: usize, kind: Kind) -> NodeId {
        let span = Span::new(start..self.cursor.pos);
        self.syntax.nodes.push(Node { span, kind, head: Head::None, next: None })
    }

    /// Runs `parse` that many levels deeper, for what opens at `at`.
    fn deeper<T>(
        &mut self,
        levels: usize,
        at: usize,
        parse: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let depth_left = self.cursor.depth_left;
        self.cursor.depth_left =
            depth_left.checked_sub(levels).ok_or_else(|| self.cursor.too_deep(at))?;
        let result = parse(self);
        self.cursor.depth_left = depth_left;
        result
    }

    /// Links the parts of a collection, and gives the first.
    fn collection(
        &mut self,
        frame: Frame,
        part: fn(&mut Self, &Frame) -> Result<NodeId>,
    ) -> Result<Option<NodeId>> {
        self.deeper(1, frame.open, |parser| {
            let (mut first, mut latest, mut is_first) = (None, None, true);
            while advance(parser.cursor, &frame, core::mem::take(&mut is_first))? {
                let node = part(parser, &frame)?;
                if parser.listener.is_some() {
                    // Every head so far has been passed on, so nothing refers to the arenas.
                    let Syntax { nodes, steps, references } = &mut parser.syntax;
                    nodes.clear();
                    steps.clear();
                    references.clear();
                    continue;
                }
                match latest.replace(node) {
                    Some(previous) => parser.syntax.nodes[previous].next = Some(node),
                    None => first = Some(node),
                }
            }
            Ok(first)
        })
    }

    /// Parses a collection from its opener to its closer.
    fn bracketed(&mut self, shape: Shape, closer: u8) -> Result<Option<NodeId>> {
        let frame = self.cursor.open_next(closer);
        self.emit(|listener| listener.open(Element::Collection(shape), frame.open));
        self.emit_token(Element::Open, frame.open);
        let first =
            self.collection(frame, if shape == Shape::Map { Self::entry } else { Self::item })?;
        self.emit_token(Element::Close, self.cursor.pos - 1);
        self.emit(|listener| listener.close());
        Ok(first)
    }

    fn value(&mut self) -> Result<NodeId> {
        let start = self.cursor.pos;
        let kind = match (token::scalar(self.cursor, Want::Nothing)?, self.cursor.byte(start)) {
            (Some(_), _) => {
                self.emit_token(Element::Scalar, start);
                Kind::Scalar
            }
            (None, b'{') => Kind::Object(self.bracketed(Shape::Map, b'}')?),
            (None, b'[') => Kind::Array(self.bracketed(Shape::Vector, b']')?),
            (None, b'(') => Kind::Array(self.bracketed(Shape::Vector, b')')?),
            (None, b'@') => {
                let reference = self.reference()?;
                if operator(self.cursor, self.cursor.pos)?.is_some() {
                    return Err(bad_operand(self.cursor, start));
                }
                self.emit_token(Element::Reference, start);
                Kind::Reference(reference)
            }
            (None, _) => return Err(token::unexpected(self.cursor, "a value")),
        };
        Ok(self.push(start, kind))
    }

    fn item(&mut self, frame: &Frame) -> Result<NodeId> {
        let start = self.cursor.pos;
        self.pending = Some((Head::None, start));
        let node = if self.cursor.has(start, "<@") {
            self.cursor.pos += 1;
            let reference = self.reference()?;
            self.emit_token(Element::Splice, start);
            self.push(start, Kind::Splice(reference))
        } else if token::is_named_item(self.cursor) {
            self.emit(|listener| listener.open(Element::NamedItem, start));
            let entry = self.deeper(1, start, |parser| parser.entry(frame))?;
            self.emit(|listener| listener.close());
            self.push(start, Kind::Object(Some(entry)))
        } else {
            self.value()?
        };
        self.emit(|listener| listener.close());
        Ok(node)
    }

    fn entry(&mut self, frame: &Frame) -> Result<NodeId> {
        let start = self.cursor.pos;
        let (head, dots) = if self.cursor.peek() == b'@' {
            let reference = self.reference()?;
            let after = trivia_in_line(self.cursor, self.cursor.pos)?;
            if ends_line(self.cursor, after)
                || matches!(self.cursor.byte(after), b',' | b';' | b'}')
            {
                self.pending = Some((Head::Merge(reference), start));
                self.emit_token(Element::Reference, start);
                self.emit(|listener| listener.close());
                let value = self.push(start, Kind::Reference(reference));
                self.syntax.nodes[value].head = Head::Merge(reference);
                return Ok(value);
            }
            (Head::Computed(reference), 0)
        } else {
            let steps = self.steps("a key")?;
            if self.cursor.peek() == b'@' && self.cursor.byte(self.cursor.pos - 1) == b'.' {
                let at = self.cursor.pos;
                return Err(Error::syntax(
                    at..at + 1,
                    "a reference cannot be a step of a dotted key",
                ));
            }
            (Head::Path(steps), steps.len() - 1)
        };
        pass_sign(self.cursor, frame)?;
        self.pending = Some((head, start));
        let value = self.deeper(dots, start, Self::value)?;
        self.emit(|listener| listener.close());
        self.syntax.nodes[value].head = head;
        Ok(value)
    }

    /// Reads names with dots between them, up to any `@` that stands for a name.
    fn steps(&mut self, what: &str) -> Result<Run<Step>> {
        let first = self.syntax.steps.next_id();
        while self.cursor.peek() != b'@' {
            let (_, span) = token::name(self.cursor, what)?;
            if self.syntax.steps.since(first).len() == self.cursor.max_depth {
                return Err(self.cursor.too_deep(span.start));
            }
            self.syntax.steps.push(Step { name: UNNUMBERED, span: Span::new(span) });
            if self.cursor.peek() != b'.' {
                break;
            }
            self.cursor.pos += 1;
        }
        Ok(self.syntax.steps.since(first))
    }

    fn reference(&mut self) -> Result<ReferenceId> {
        self.reference_at(self.cursor.pos as Offset)
    }

    fn reference_at(&mut self, time: Offset) -> Result<ReferenceId> {
        let start = self.cursor.pos;
        self.cursor.pos += 1;
        let steps = self.steps("a name")?;
        let has_inner = steps.len() == 0 || self.cursor.has(self.cursor.pos - 1, ".@");
        let inner = has_inner
            .then(|| self.deeper(1, start, |parser| parser.reference_at(time)))
            .transpose()?;
        let span = Span::new(start..self.cursor.pos);
        Ok(self.syntax.references.push(Reference { span, time, steps, inner }))
    }
}
