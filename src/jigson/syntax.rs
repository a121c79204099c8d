//! Where the parts of a document stand: its keys, values and references, as offsets.

use alloc::borrow::Cow;
use alloc::vec::Vec;
use core::ops::Range;

use super::arithmetic::{bad_operand, operator};
use super::token::{self, advance, ends_line, pass_sign, trivia, trivia_in_line};
use crate::de::{Cursor, Frame, Text, Want};
use crate::error::{Error, Result};

pub(super) type HashMap<K, V> = hashbrown::HashMap<K, V, foldhash::fast::RandomState>;

/// A name, by its number in [`Names`].
pub(crate) type NameId = usize;
/// A value, by its place in [`Syntax::nodes`].
pub(crate) type NodeId = usize;
/// A reference, by its place in [`Syntax::references`].
pub(crate) type ReferenceId = usize;

/// Every distinct name, borrowed from the input unless it has escapes.
#[derive(Default)]
pub(crate) struct Names<'de> {
    pub(crate) texts: Vec<Cow<'de, str>>,
    numbers: HashMap<Cow<'de, str>, NameId>,
}

impl<'de> Names<'de> {
    pub(super) fn number(&mut self, cursor: &Cursor<'de>, text: Text<'de>) -> NameId {
        let text = match text {
            Text::Input(text) => Cow::Borrowed(text),
            Text::Scratch => Cow::Owned(cursor.scratch.clone()),
        };
        *self.numbers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }
}

pub(crate) struct Node {
    pub(crate) span: Range<usize>,
    pub(crate) kind: Kind,
}

pub(crate) enum Kind {
    Scalar,
    Reference(ReferenceId),
    /// `<@path`, which only an array holds.
    Splice(ReferenceId),
    Array(Vec<NodeId>),
    Object(Vec<Entry>),
}

pub(crate) struct Entry {
    pub(crate) head: Head,
    /// For a merge, the reference itself.
    pub(crate) value: NodeId,
}

pub(crate) enum Head {
    /// A key, as a range of [`Syntax::steps`].
    Path(Range<usize>),
    Computed(ReferenceId),
    Merge(ReferenceId),
}

/// One name of a dotted key or of a reference's path.
pub(crate) struct Step {
    pub(crate) name: NameId,
    pub(crate) span: Range<usize>,
}

pub(crate) struct Reference {
    pub(crate) span: Range<usize>,
    /// The point from which it looks, which is where the outermost reference around it starts.
    pub(super) time: usize,
    pub(super) steps: Range<usize>,
    /// The reference that gives the last step.
    pub(super) inner: Option<ReferenceId>,
}

#[derive(Default)]
pub(crate) struct Syntax {
    /// The root is the last.
    pub(crate) nodes: Vec<Node>,
    pub(crate) steps: Vec<Step>,
    pub(crate) references: Vec<Reference>,
}

/// Parses the document that the cursor is at the start of.
pub(crate) fn parse<'de>(cursor: &mut Cursor<'de>) -> Result<(Syntax, Names<'de>)> {
    let start = trivia(cursor, cursor.pos)?;
    let is_value = token::is_lone_value(cursor, start)?;
    let mut parser = Parser { cursor, syntax: Syntax::default(), names: Names::default() };
    if is_value {
        parser.value()?;
        parser.cursor.pos = trivia(parser.cursor, parser.cursor.pos)?;
        parser.cursor.expect_end()?;
    } else {
        let entries = parser.collection(Frame::new(start, Frame::END), Parser::entry)?;
        parser.cursor.pos =
            entries.last().map_or(start, |entry| parser.syntax.nodes[entry.value].span.end);
        parser.push(start, Kind::Object(entries));
    }
    Ok((parser.syntax, parser.names))
}

struct Parser<'a, 'de> {
    cursor: &'a mut Cursor<'de>,
    syntax: Syntax,
    names: Names<'de>,
}

impl Parser<'_, '_> {
    fn push(&mut self, start: usize, kind: Kind) -> NodeId {
        self.syntax.nodes.push(Node { span: start..self.cursor.pos, kind });
        self.syntax.nodes.len() - 1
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

    fn collection<T>(
        &mut self,
        frame: Frame,
        part: fn(&mut Self, &Frame) -> Result<T>,
    ) -> Result<Vec<T>> {
        self.deeper(1, frame.open, |parser| {
            let mut parts = Vec::new();
            while advance(parser.cursor, &frame, parts.is_empty())? {
                parts.push(part(parser, &frame)?);
            }
            Ok(parts)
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
            Kind::Object(alloc::vec![self.deeper(1, start, |parser| parser.entry(frame))?])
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

    fn entry(&mut self, frame: &Frame) -> Result<Entry> {
        let start = self.cursor.pos;
        let (head, dots) = if self.cursor.peek() == b'@' {
            let reference = self.reference()?;
            let after = trivia_in_line(self.cursor, self.cursor.pos)?;
            if ends_line(self.cursor, after)
                || matches!(self.cursor.byte(after), b',' | b';' | b'}')
            {
                let value = self.push(start, Kind::Reference(reference));
                return Ok(Entry { head: Head::Merge(reference), value });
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
            (Head::Path(steps.clone()), steps.len() - 1)
        };
        pass_sign(self.cursor, frame)?;
        Ok(Entry { head, value: self.deeper(dots, start, Self::value)? })
    }

    /// Reads names with dots between them, up to any `@` that stands for a name.
    fn steps(&mut self, what: &str) -> Result<Range<usize>> {
        let first = self.syntax.steps.len();
        while self.cursor.peek() != b'@' {
            let (text, span) = token::name(self.cursor, what)?;
            if self.syntax.steps.len() - first == self.cursor.max_depth {
                return Err(self.cursor.too_deep(span.start));
            }
            self.syntax.steps.push(Step { name: self.names.number(self.cursor, text), span });
            if self.cursor.peek() != b'.' {
                break;
            }
            self.cursor.pos += 1;
        }
        Ok(first..self.syntax.steps.len())
    }

    fn reference(&mut self) -> Result<ReferenceId> {
        self.reference_at(self.cursor.pos)
    }

    fn reference_at(&mut self, time: usize) -> Result<ReferenceId> {
        let start = self.cursor.pos;
        self.cursor.pos += 1;
        let steps = self.steps("a name")?;
        let has_inner = steps.is_empty() || self.cursor.has(self.cursor.pos - 1, ".@");
        let inner = has_inner
            .then(|| self.deeper(1, start, |parser| parser.reference_at(time)))
            .transpose()?;
        self.syntax.references.push(Reference { span: start..self.cursor.pos, time, steps, inner });
        Ok(self.syntax.references.len() - 1)
    }
}
