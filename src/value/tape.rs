//! `from_value`: a `Value` laid out as a row of tokens, so that the one deserializer can read it.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use serde_core::de::{DeserializeOwned, IntoDeserializer};

use super::Value;
use super::number::Repr;
use crate::de::{Core, Cursor, Frame, Grammar, Key, Mark, Place, Quick, Text, Token, Traits, Want};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::number::Num;

/// Reads any type out of a [`Value`], by the same rules as from edn text. To borrow from the value,
/// use `T::deserialize(&value)`.
///
/// ```
/// let ports: Vec<u16> = notations::from_value(notations::value!([80, 443]))?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), notations::Error>(())
/// ```
/// # Errors
/// If the value does not fit `T`. The error has a key path, but no line.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    core_of(&value).document(core::marker::PhantomData)
}

enum Node<'a> {
    Null,
    Bool(bool),
    Number(Num),
    /// A float, and the digits that it was written with.
    Literal(f64, Cow<'a, str>),
    Atom(Atom, Cow<'a, str>),
    Bytes(Cow<'a, [u8]>),
    Open(Shape),
    Close,
    Tag(Cow<'a, str>),
}

pub(crate) struct Tape<'a> {
    nodes: Vec<Node<'a>>,
    /// Where the cursor goes after the last node.
    exit: Mark,
}

impl<'a> Tape<'a> {
    pub(crate) const START: Mark = Mark::of(Place::Value(0));
    fn of(value: &'a Value, exit: Mark) -> Self {
        let mut nodes = Vec::new();
        // `None` closes a collection. A stack of our own takes a value of any depth.
        let mut todo = vec![Some(value)];
        while let Some(next) = todo.pop() {
            let Some(value) = next else {
                nodes.push(Node::Close);
                continue;
            };
            let mut open = |shape, items: &mut dyn DoubleEndedIterator<Item = &'a Value>| {
                todo.push(None);
                todo.extend(items.rev().map(Some));
                Node::Open(shape)
            };
            nodes.push(match value {
                Value::Null => Node::Null,
                Value::Bool(value) => Node::Bool(*value),
                Value::Number(number) => match &number.0 {
                    Repr::Integer(value) => {
                        Node::Number(u64::try_from(*value).map_or(Num::I64(*value), Num::U64))
                    }
                    Repr::Float(value) => Node::Number(Num::F64(*value)),
                    Repr::Literal(digits) => Node::Literal(number.to_f64(), Cow::Borrowed(digits)),
                    Repr::Exact(atom, text) => Node::Atom(*atom, Cow::Borrowed(text)),
                },
                Value::String(text) => Node::Atom(Atom::String, text.into()),
                Value::Bytes(bytes) => Node::Bytes(bytes.into()),
                Value::Char(c) => Node::Atom(Atom::Char, String::from(*c).into()),
                Value::Keyword(text) => Node::Atom(Atom::Keyword, text.as_str().into()),
                Value::Symbol(text) => Node::Atom(Atom::Symbol, text.as_str().into()),
                Value::Inst(text) => Node::Atom(Atom::Inst, text.as_str().into()),
                Value::Uuid(text) => Node::Atom(Atom::Uuid, text.as_str().into()),
                Value::Vector(items) => open(Shape::Vector, &mut items.iter()),
                Value::List(items) => open(Shape::List, &mut items.iter()),
                Value::Set(set) => open(Shape::Set, &mut set.iter()),
                Value::Map(map) => open(Shape::Map, &mut map.iter().flat_map(<[_; 2]>::from)),
                Value::Tagged(tagged) => {
                    todo.push(Some(&tagged.value));
                    Node::Tag(tagged.tag.as_str().into())
                }
            });
        }
        Self { nodes, exit }
    }

    pub(crate) fn of_owned(value: &Value, exit: Mark) -> Tape<'static> {
        let own = |node| match node {
            Node::Null => Node::Null,
            Node::Bool(value) => Node::Bool(value),
            Node::Number(number) => Node::Number(number),
            Node::Literal(value, digits) => Node::Literal(value, digits.into_owned().into()),
            Node::Atom(atom, text) => Node::Atom(atom, text.into_owned().into()),
            Node::Bytes(bytes) => Node::Bytes(bytes.into_owned().into()),
            Node::Open(shape) => Node::Open(shape),
            Node::Close => Node::Close,
            Node::Tag(tag) => Node::Tag(tag.into_owned().into()),
        };
        Tape { nodes: Tape::of(value, exit).nodes.into_iter().map(own).collect(), exit }
    }

    /// Makes each atom borrow from its spelling, if that holds its text as it is.
    #[cfg(feature = "aero")]
    pub(crate) fn borrow(&mut self, spellings: impl Iterator<Item = Option<&'a str>>) {
        for (node, spelling) in self.nodes.iter_mut().zip(spellings) {
            let (Node::Atom(_, text), Some(spelling)) = (node, spelling) else { continue };
            let inner = spelling.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let inner = inner.or(spelling.strip_prefix(':')).unwrap_or(spelling);
            if inner == text {
                *text = inner.into();
            }
        }
    }

    /// The node at the cursor, and the mark after it.
    fn node(&self, cursor: &Cursor<'_>) -> (&Node<'a>, Mark) {
        match cursor.mark().place() {
            Place::Value(at) if at + 1 < self.nodes.len() => {
                (&self.nodes[at], Mark::of(Place::Value(at + 1)))
            }
            Place::Value(at) if at < self.nodes.len() => (&self.nodes[at], self.exit),
            _ => (&Node::Close, self.exit),
        }
    }

    pub(crate) fn next(&self, cursor: &mut Cursor<'a>, want: Want) -> Token<'a> {
        let ((node, after), frame) =
            (self.node(cursor), Frame::new(cursor.bytes.len(), Frame::END));
        cursor.go(after);
        let mut lend = |text: &Cow<'a, str>| match text {
            Cow::Borrowed(text) => Text::Input(text),
            Cow::Owned(text) => {
                cursor.scratch.clone_from(text);
                Text::Scratch
            }
        };
        match node {
            Node::Null | Node::Close => Token::Null,
            Node::Bool(value) => Token::Bool(*value),
            // A float stands for its shortest digits, which is what its text would have held.
            &Node::Number(number @ Num::F64(value)) if value.is_finite() => match want {
                Want::Digits | Want::F32 => {
                    cursor.scratch = number.to_string();
                    Token::Atom(Atom::Decimal, Text::Scratch)
                }
                _ => Token::Number(number),
            },
            Node::Number(number) => Token::Number(*number),
            Node::Literal(_, digits) if matches!(want, Want::Digits | Want::F32) => {
                Token::Atom(Atom::Decimal, lend(digits))
            }
            Node::Literal(value, _) => Token::Number(Num::F64(*value)),
            Node::Atom(atom, text) => Token::Atom(*atom, lend(text)),
            Node::Bytes(bytes) => Token::Bytes(bytes.clone()),
            Node::Open(shape) => Token::Open(*shape, frame),
            Node::Tag(tag) => Token::Tag(lend(tag)),
        }
    }

    pub(crate) fn next_item(&self, cursor: &mut Cursor<'_>) -> bool {
        let (Node::Close, after) = self.node(cursor) else { return true };
        cursor.go(after);
        false
    }
}

#[repr(C)]
pub(crate) struct ValueReader<'de> {
    cursor: Cursor<'de>,
    tape: Tape<'de>,
}

impl<'de> ValueReader<'de> {
    pub(crate) fn new(value: &'de Value, options: &ReadOptions) -> Self {
        let cursor = Cursor::new("".into(), options, Self::TRAITS);
        Self { cursor, tape: Tape::of(value, Mark::at(0)) }
    }
}

impl<'de> Quick<'de> for ValueReader<'de> {
    const TRAITS: Traits = Traits { kinds: true, byte_strings: true, ..Traits::NONE };
}

impl<'de> Grammar<'de> for ValueReader<'de> {
    fn cursor(&mut self) -> &mut Cursor<'de> {
        &mut self.cursor
    }

    fn begin(&mut self) -> Result<()> {
        self.cursor.go(Tape::START);
        Ok(())
    }

    fn end(&mut self) -> Result<()> {
        Ok(())
    }

    fn next(&mut self, want: Want) -> Result<Token<'de>> {
        Ok(self.tape.next(&mut self.cursor, want))
    }

    fn next_item(&mut self, _: &mut Frame) -> Result<bool> {
        Ok(self.tape.next_item(&mut self.cursor))
    }

    fn key(&mut self, _: &Frame) -> Result<Option<Key<'de>>> {
        let mark = self.cursor.pos;
        if let Token::Atom(atom, text) = self.tape.next(&mut self.cursor, Want::Any)
            && atom.is_key_text()
        {
            return Ok(Some(Key::Text { atom, text, span: 0..0 }));
        }
        self.cursor.pos = mark;
        Ok(Some(Key::Value))
    }

    fn span(&mut self, _: Mark) -> Option<Range<usize>> {
        None
    }
}

fn core_of(value: &Value) -> Core<'_, ValueReader<'_>> {
    Core::new(ValueReader::new(value, &ReadOptions::new()), ReadOptions::new())
}

impl<'de> serde_core::Deserializer<'de> for &'de Value {
    crate::de::forward_to_core!(|value| core_of(value));
}

impl<'de> IntoDeserializer<'de, Error> for &'de Value {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}
