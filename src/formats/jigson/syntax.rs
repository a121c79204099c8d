//! Parses a document into flat arenas of values, keys and references, which hold offsets into the
//! text. References are not resolved here.

use core::ops::Range;

use super::arena::{Arena, ArenaId, CAPACITY, CompactSpan, IdRange, Offset};
use super::arithmetic::{bad_operand, operator};
use super::names::{NOT_INTERNED, NameId, NameTable};
use super::token::{self, advance, ends_line, skip_key_separator, trivia, trivia_in_line};
use crate::de::{Cursor, Frame, Requested, Text};
use crate::error::{Error, ErrorKind, Result};
use crate::text::element::Kind as Element;
use crate::text::kind::{Atom, Shape};
use crate::text::utf8::after_bom;

pub(super) type NodeId = ArenaId<ValueNode>;
pub(super) type SegmentId = ArenaId<PathSegment>;
pub(super) type ReferenceId = ArenaId<Reference>;

/// A value, with its key and a link to its next sibling.
pub(super) struct ValueNode {
    pub(super) span: CompactSpan,
    pub(super) kind: ValueKind,
    pub(super) head: KeySyntax,
    next: Option<NodeId>,
}

#[derive(Clone, Copy)]
pub(super) enum ValueKind {
    Scalar,
    Reference(ReferenceId),
    /// `<@path`, which can occur only in an array.
    Splice(ReferenceId),
    /// A collection holds its first child. [`ParsedDocument::siblings`] returns the rest.
    Array(Option<NodeId>),
    Object(Option<NodeId>),
}

/// The key of a value in its object.
#[derive(Clone, Copy)]
pub(super) enum KeySyntax {
    /// The value is an array item or the root.
    None,
    Path(IdRange<PathSegment>),
    Computed(ReferenceId),
    /// A merge has no key. The value is this reference itself.
    Merge(ReferenceId),
}

/// One name of a dotted key or of a reference's path.
pub(super) struct PathSegment {
    pub(super) name: NameId,
    pub(super) span: CompactSpan,
}

pub(super) struct Reference {
    pub(super) span: CompactSpan,
    /// The time at which the path is looked up: the start of the outermost reference that contains
    /// this one.
    pub(super) time: Offset,
    pub(super) segments: IdRange<PathSegment>,
    /// The nested reference that provides the last segment, as in `@a.@b`.
    pub(super) inner: Option<ReferenceId>,
}

#[derive(Default)]
pub(super) struct ParsedDocument {
    /// Ordered by end offset, so the root is last.
    pub(super) nodes: Arena<ValueNode>,
    pub(super) segments: Arena<PathSegment>,
    pub(super) references: Arena<Reference>,
}

impl ParsedDocument {
    pub(super) fn root(&self) -> NodeId {
        self.nodes.last_id()
    }

    /// Returns `first` and the values that follow it in its collection.
    pub(super) fn siblings(&self, first: Option<NodeId>) -> impl Iterator<Item = NodeId> {
        core::iter::successors(first, |&node| self.nodes[node].next)
    }

    fn emit_head(&self, head: KeySyntax, start: usize, listener: &mut dyn Listener) {
        listener.open(Element::Entry, start);
        match head {
            KeySyntax::Path(segments) => self.segments[segments]
                .iter()
                .for_each(|step| listener.token(Element::Key(Atom::String), step.span.range())),
            KeySyntax::Computed(reference) => {
                listener.token(Element::ComputedKey, self.references[reference].span.range())
            }
            KeySyntax::Merge(_) | KeySyntax::None => {}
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

/// Parses the document that starts at the cursor.
pub(super) fn parse<'de>(cursor: &mut Cursor<'de>) -> Result<(ParsedDocument, NameTable<'de>)> {
    // The arenas take several times the size of the text, so check the syntax of a large document
    // before allocating them.
    if cursor.bytes.len() > 1 << 20 {
        scan(&mut cursor.fork(), &mut ())?;
    }
    let mut syntax = DocumentParser::document(cursor, None)?;
    let names = intern_names(cursor, syntax.segments.items_mut())?;
    Ok((syntax, names))
}

/// Parses the document and sends its events to `listener`, without storing anything.
pub(super) fn scan(cursor: &mut Cursor<'_>, listener: &mut dyn Listener) -> Result<()> {
    DocumentParser::document(cursor, Some(listener)).map(drop)
}

/// Interns the name of each segment. This is a separate pass so that the table can be allocated
/// once, and so that its cache misses overlap.
fn intern_names<'de>(
    cursor: &mut Cursor<'de>,
    segments: &mut [PathSegment],
) -> Result<NameTable<'de>> {
    let mut names = NameTable::with_capacity(segments.len());
    for PathSegment { name, span } in segments {
        cursor.pos = span.range().start;
        let text = match cursor.peek() {
            b'"' => token::string(cursor)?,
            _ => Text::Input(&cursor.text[span.range()]),
        };
        *name = names.intern(cursor, text);
    }
    Ok(names)
}

struct DocumentParser<'a, 'de> {
    cursor: &'a mut Cursor<'de>,
    syntax: ParsedDocument,
    listener: Option<&'a mut dyn Listener>,
    /// The key and the start offset of an entry that is sent to the listener only once its value
    /// has started without an error.
    pending: Option<(KeySyntax, usize)>,
}

impl<'a, 'de> DocumentParser<'a, 'de> {
    fn document(
        cursor: &'a mut Cursor<'de>,
        listener: Option<&'a mut dyn Listener>,
    ) -> Result<ParsedDocument> {
        let start = trivia(cursor, cursor.pos)?;
        if cursor.bytes.len() > CAPACITY {
            let message =
                "the document is past the limit of 2 GiB for references, dotted keys and edits";
            return Err(Error::new(ErrorKind::Limit, message).with_span(start..start));
        }
        let is_value = token::is_lone_value(cursor, start)?;
        let mut parser =
            Self { cursor, syntax: ParsedDocument::default(), listener, pending: None };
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
            parser.push(start, ValueKind::Object(first));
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

    /// Emits the token that ends at the cursor.
    fn emit_token(&mut self, kind: Element, start: usize) {
        let end = self.cursor.pos;
        self.emit(|listener| listener.token(kind, start..end));
    }

    fn push(&mut self, start: usize, kind: ValueKind) -> NodeId {
        let span = CompactSpan::new(start..self.cursor.pos);
        self.syntax.nodes.push(ValueNode { span, kind, head: KeySyntax::None, next: None })
    }

    /// Runs `parse` with the depth increased by `levels`. A depth error is reported at `at`.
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

    /// Parses the children of a collection with `part`, links them, and returns the first.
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
                    // Every key so far has been emitted, so nothing refers to the arenas.
                    let ParsedDocument { nodes, segments, references } = &mut parser.syntax;
                    nodes.clear();
                    segments.clear();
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
        let kind = match (token::scalar(self.cursor, Requested::Nothing)?, self.cursor.byte(start))
        {
            (Some(_), _) => {
                self.emit_token(Element::Scalar, start);
                ValueKind::Scalar
            }
            (None, b'{') => ValueKind::Object(self.bracketed(Shape::Map, b'}')?),
            (None, b'[') => ValueKind::Array(self.bracketed(Shape::Vector, b']')?),
            (None, b'(') => ValueKind::Array(self.bracketed(Shape::Vector, b')')?),
            (None, b'@') => {
                let reference = self.reference()?;
                if operator(self.cursor, self.cursor.pos)?.is_some() {
                    return Err(bad_operand(self.cursor, start));
                }
                self.emit_token(Element::Reference, start);
                ValueKind::Reference(reference)
            }
            (None, _) => return Err(token::unexpected(self.cursor, "a value")),
        };
        Ok(self.push(start, kind))
    }

    fn item(&mut self, frame: &Frame) -> Result<NodeId> {
        let start = self.cursor.pos;
        self.pending = Some((KeySyntax::None, start));
        let node = if self.cursor.has(start, "<@") {
            self.cursor.pos += 1;
            let reference = self.reference()?;
            self.emit_token(Element::Splice, start);
            self.push(start, ValueKind::Splice(reference))
        } else if token::is_named_item(self.cursor) {
            self.emit(|listener| listener.open(Element::NamedItem, start));
            let entry = self.deeper(1, start, |parser| parser.entry(frame))?;
            self.emit(|listener| listener.close());
            self.push(start, ValueKind::Object(Some(entry)))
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
                self.pending = Some((KeySyntax::Merge(reference), start));
                self.emit_token(Element::Reference, start);
                self.emit(|listener| listener.close());
                let value = self.push(start, ValueKind::Reference(reference));
                self.syntax.nodes[value].head = KeySyntax::Merge(reference);
                return Ok(value);
            }
            (KeySyntax::Computed(reference), 0)
        } else {
            let segments = self.segments("a key")?;
            if self.cursor.peek() == b'@' && self.cursor.byte(self.cursor.pos - 1) == b'.' {
                let at = self.cursor.pos;
                return Err(Error::syntax(
                    at..at + 1,
                    "a reference cannot be a step of a dotted key",
                ));
            }
            (KeySyntax::Path(segments), segments.len() - 1)
        };
        skip_key_separator(self.cursor, frame)?;
        self.pending = Some((head, start));
        let value = self.deeper(dots, start, Self::value)?;
        self.emit(|listener| listener.close());
        self.syntax.nodes[value].head = head;
        Ok(value)
    }

    /// Parses a dotted path, stopping at an `@` that starts a nested reference.
    fn segments(&mut self, what: &str) -> Result<IdRange<PathSegment>> {
        let first = self.syntax.segments.next_id();
        while self.cursor.peek() != b'@' {
            let (_, span) = token::name(self.cursor, what)?;
            if self.syntax.segments.since(first).len() == self.cursor.max_depth {
                return Err(self.cursor.too_deep(span.start));
            }
            self.syntax
                .segments
                .push(PathSegment { name: NOT_INTERNED, span: CompactSpan::new(span) });
            if self.cursor.peek() != b'.' {
                break;
            }
            self.cursor.pos += 1;
        }
        Ok(self.syntax.segments.since(first))
    }

    fn reference(&mut self) -> Result<ReferenceId> {
        self.reference_at(self.cursor.pos as Offset)
    }

    fn reference_at(&mut self, time: Offset) -> Result<ReferenceId> {
        let start = self.cursor.pos;
        self.cursor.pos += 1;
        let segments = self.segments("a name")?;
        let has_inner = segments.len() == 0 || self.cursor.has(self.cursor.pos - 1, ".@");
        let inner = has_inner
            .then(|| self.deeper(1, start, |parser| parser.reference_at(time)))
            .transpose()?;
        let span = CompactSpan::new(start..self.cursor.pos);
        Ok(self.syntax.references.push(Reference { span, time, segments, inner }))
    }
}
