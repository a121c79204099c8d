//! Where the parts of a document stand: its keys, values and references, as offsets.

use super::arena::{Arena, CAPACITY, Id, Offset, Run, Span};
use super::arithmetic::{bad_operand, operator};
use super::names::{NameId, Names, UNNUMBERED};
use super::token::{self, advance, ends_line, pass_sign, trivia, trivia_in_line};
use crate::de::{Cursor, Frame, Text, Want};
use crate::error::{Error, ErrorKind, Result};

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
}

/// Parses the document that the cursor is at the start of.
pub(super) fn parse<'de>(cursor: &mut Cursor<'de>) -> Result<(Syntax, Names<'de>)> {
    let (syntax, names, fault) = parse_to_fault(cursor)?;
    fault.map_or(Ok((syntax, names)), |fault| Err(fault.error))
}

/// Where a document stops being well formed.
pub(super) struct Fault {
    pub(super) error: Error,
    /// The nodes from this place on are the collections that were open.
    pub(super) first_open: usize,
}

/// Parses a document as far as it goes. It fails only where there is no root to speak of.
pub(super) fn parse_to_fault<'de>(
    cursor: &mut Cursor<'de>,
) -> Result<(Syntax, Names<'de>, Option<Fault>)> {
    let start = trivia(cursor, cursor.pos)?;
    if cursor.bytes.len() > CAPACITY {
        let message =
            "the document is past the limit of 2 GiB for references, dotted keys and edits";
        return Err(Error::new(ErrorKind::Limit, message).with_span(start..start));
    }
    let is_value = token::is_lone_value(cursor, start)?;
    let mut parser = Parser { cursor, syntax: Syntax::default(), fault: None };
    if is_value {
        parser.value()?;
        let end = trivia(parser.cursor, parser.cursor.pos).and_then(|end| {
            parser.cursor.pos = end;
            parser.cursor.expect_end()
        });
        parser.note(end);
    } else {
        let first = parser.collection(Frame::new(start, Frame::END), Parser::entry)?;
        let nodes = &parser.syntax.nodes;
        parser.cursor.pos = first.map_or(start, |_| nodes[nodes.last_id()].span.range().end);
        parser.push(start, Kind::Object(first));
    }
    let Parser { cursor, mut syntax, fault } = parser;
    let names = number_names(cursor, syntax.steps.items_mut())?;
    Ok((syntax, names, fault))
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
    fault: Option<Fault>,
}

impl Parser<'_, '_> {
    /// Keeps the first fault. From then on each collection ends where it is.
    fn note<T>(&mut self, result: Result<T>) -> Option<T> {
        let first_open = self.syntax.nodes.next_id().place();
        result.map_err(|error| self.fault.get_or_insert(Fault { error, first_open })).ok()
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
            let (mut first, mut latest) = (None, None);
            while parser.fault.is_none() {
                let node = advance(parser.cursor, &frame, first.is_none())
                    .and_then(|more| more.then(|| part(parser, &frame)).transpose());
                let Some(node) = parser.note(node).flatten() else { break };
                match latest.replace(node) {
                    Some(previous) => parser.syntax.nodes[previous].next = Some(node),
                    None => first = Some(node),
                }
            }
            Ok(first)
        })
    }

    fn value(&mut self) -> Result<NodeId> {
        let start = self.cursor.pos;
        let kind = match (token::scalar(self.cursor, Want::Nothing)?, self.cursor.byte(start)) {
            (Some(_), _) => Kind::Scalar,
            (None, b'{') => {
                let frame = self.cursor.open_next(b'}');
                Kind::Object(self.collection(frame, Self::entry)?)
            }
            (None, opener @ (b'[' | b'(')) => {
                let frame = self.cursor.open_next(if opener == b'[' { b']' } else { b')' });
                Kind::Array(self.collection(frame, Self::item)?)
            }
            (None, b'@') => {
                let reference = self.reference()?;
                if operator(self.cursor, self.cursor.pos)?.is_some() {
                    return Err(bad_operand(self.cursor, start));
                }
                Kind::Reference(reference)
            }
            (None, _) => return Err(token::unexpected(self.cursor, "a value")),
        };
        Ok(self.push(start, kind))
    }

    fn item(&mut self, frame: &Frame) -> Result<NodeId> {
        let start = self.cursor.pos;
        let kind = if self.cursor.has(start, "<@") {
            self.cursor.pos += 1;
            Kind::Splice(self.reference()?)
        } else if self.is_named_item(frame) {
            Kind::Object(Some(self.deeper(1, start, |parser| parser.entry(frame))?))
        } else {
            return self.value();
        };
        Ok(self.push(start, kind))
    }

    /// Whether a bare name and an object are next, as in `[ alpha { … } ]`.
    fn is_named_item(&mut self, frame: &Frame) -> bool {
        let (start, name) = (self.cursor.pos, token::bare(self.cursor, self.cursor.pos));
        let is_keyword =
            ["null", "true", "false"].iter().any(|word| name.eq_ignore_ascii_case(word));
        if name.is_empty() || is_keyword || token::keyword(self.cursor, start).is_some() {
            return false;
        }
        self.cursor.pos += name.len();
        let is_named = pass_sign(self.cursor, frame).is_ok() && self.cursor.peek() == b'{';
        self.cursor.pos = start;
        is_named
    }

    fn entry(&mut self, frame: &Frame) -> Result<NodeId> {
        let start = self.cursor.pos;
        let (head, dots) = if self.cursor.peek() == b'@' {
            let reference = self.reference()?;
            let after = trivia_in_line(self.cursor, self.cursor.pos)?;
            if ends_line(self.cursor, after)
                || matches!(self.cursor.byte(after), b',' | b';' | b'}')
            {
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
        let value = self.deeper(dots, start, Self::value)?;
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
