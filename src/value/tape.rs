//! `from_value`, and `&Value` as a `Deserializer`.
//!
//! The value is flattened into a [`Tape`] of tokens, which the shared deserializer reads as it
//! would read text. For example, `{:a [1]}` becomes `Open(Map)`, `Atom(Keyword, "a")`,
//! `Open(Vector)`, `Number(1)`, `Close`, `Close`.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use serde_core::de::{DeserializeOwned, IntoDeserializer};

use super::Value;
use super::number::Repr;
use crate::de::{
    Capabilities, Core, Cursor, FastPath, Frame, Grammar, KeyToken, Mark, MarkTarget, Requested,
    Text, Token,
};
use crate::error::{Error, Result};
use crate::options::ReadOptions;
use crate::text::kind::{Atom, Shape};
use crate::text::number::Num;

/// Deserializes a `T` from a [`Value`], by the same rules as from edn text.
///
/// To borrow from the value, use `T::deserialize(&value)`.
///
/// ```
/// let ports: Vec<u16> = notations::from_value(notations::value!([80, 443]))?;
/// assert_eq!(ports, [80, 443]);
/// # Ok::<(), notations::Error>(())
/// ```
///
/// # Errors
///
/// Returns an error if the value does not match the structure of `T`, or if the `Deserialize`
/// implementation rejects it. The error has a key path, but no line or column.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T> {
    core_of(&value).document(core::marker::PhantomData)
}

enum TapeToken<'a> {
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

/// A `Value` as a flat list of tokens in source order.
pub(crate) struct Tape<'a> {
    tokens: Vec<TapeToken<'a>>,
    /// The mark that the cursor moves to after the last token.
    exit: Mark,
}

impl<'a> Tape<'a> {
    pub(crate) const START: Mark = Mark::of(MarkTarget::Value(0));
    fn of(value: &'a Value, exit: Mark) -> Self {
        let mut tokens = Vec::new();
        // `None` closes a collection. An explicit stack handles any depth without recursion.
        let mut todo = vec![Some(value)];
        while let Some(next) = todo.pop() {
            let Some(value) = next else {
                tokens.push(TapeToken::Close);
                continue;
            };
            let mut open = |shape, items: &mut dyn DoubleEndedIterator<Item = &'a Value>| {
                todo.push(None);
                todo.extend(items.rev().map(Some));
                TapeToken::Open(shape)
            };
            tokens.push(match value {
                Value::Null => TapeToken::Null,
                Value::Bool(value) => TapeToken::Bool(*value),
                Value::Number(number) => match &number.0 {
                    Repr::Integer(value) => {
                        TapeToken::Number(u64::try_from(*value).map_or(Num::I64(*value), Num::U64))
                    }
                    Repr::Float(value) => TapeToken::Number(Num::F64(*value)),
                    Repr::Literal(digits) => {
                        TapeToken::Literal(number.to_f64(), Cow::Borrowed(digits))
                    }
                    Repr::Exact(atom, text) => TapeToken::Atom(*atom, Cow::Borrowed(text)),
                },
                Value::String(text) => TapeToken::Atom(Atom::String, text.into()),
                Value::Bytes(bytes) => TapeToken::Bytes(bytes.into()),
                Value::Char(c) => TapeToken::Atom(Atom::Char, String::from(*c).into()),
                Value::Keyword(text) => TapeToken::Atom(Atom::Keyword, text.as_str().into()),
                Value::Symbol(text) => TapeToken::Atom(Atom::Symbol, text.as_str().into()),
                Value::Inst(text) => TapeToken::Atom(Atom::Inst, text.as_str().into()),
                Value::Uuid(text) => TapeToken::Atom(Atom::Uuid, text.as_str().into()),
                Value::Vector(items) => open(Shape::Vector, &mut items.iter()),
                Value::List(items) => open(Shape::List, &mut items.iter()),
                Value::Set(set) => open(Shape::Set, &mut set.iter()),
                Value::Map(map) => open(Shape::Map, &mut map.iter().flat_map(<[_; 2]>::from)),
                Value::Tagged(tagged) => {
                    todo.push(Some(&tagged.value));
                    TapeToken::Tag(tagged.tag.as_str().into())
                }
            });
        }
        Self { tokens, exit }
    }

    /// Creates a tape that owns copies of the value's strings.
    pub(crate) fn of_owned(value: &Value, exit: Mark) -> Tape<'static> {
        let own = |token| match token {
            TapeToken::Null => TapeToken::Null,
            TapeToken::Bool(value) => TapeToken::Bool(value),
            TapeToken::Number(number) => TapeToken::Number(number),
            TapeToken::Literal(value, digits) => {
                TapeToken::Literal(value, digits.into_owned().into())
            }
            TapeToken::Atom(atom, text) => TapeToken::Atom(atom, text.into_owned().into()),
            TapeToken::Bytes(bytes) => TapeToken::Bytes(bytes.into_owned().into()),
            TapeToken::Open(shape) => TapeToken::Open(shape),
            TapeToken::Close => TapeToken::Close,
            TapeToken::Tag(tag) => TapeToken::Tag(tag.into_owned().into()),
        };
        Tape { tokens: Tape::of(value, exit).tokens.into_iter().map(own).collect(), exit }
    }

    /// Makes each atom borrow from its source text in `spellings`, if that needs no unescaping.
    #[cfg(feature = "aero")]
    pub(crate) fn borrow(&mut self, spellings: impl Iterator<Item = Option<&'a str>>) {
        for (token, spelling) in self.tokens.iter_mut().zip(spellings) {
            let (TapeToken::Atom(_, text), Some(spelling)) = (token, spelling) else { continue };
            let inner = spelling.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
            let inner = inner.or(spelling.strip_prefix(':')).unwrap_or(spelling);
            if inner == text {
                *text = inner.into();
            }
        }
    }

    /// Returns the token at the cursor, and the mark after it.
    fn token(&self, cursor: &Cursor<'_>) -> (&TapeToken<'a>, Mark) {
        match cursor.mark().target() {
            MarkTarget::Value(at) if at + 1 < self.tokens.len() => {
                (&self.tokens[at], Mark::of(MarkTarget::Value(at + 1)))
            }
            MarkTarget::Value(at) if at < self.tokens.len() => (&self.tokens[at], self.exit),
            _ => (&TapeToken::Close, self.exit),
        }
    }

    pub(crate) fn next(&self, cursor: &mut Cursor<'a>, requested: Requested) -> Token<'a> {
        let ((token, after), frame) =
            (self.token(cursor), Frame::new(cursor.bytes.len(), Frame::END));
        cursor.go(after);
        let mut str_deserializer = |text: &Cow<'a, str>| match text {
            Cow::Borrowed(text) => Text::Input(text),
            Cow::Owned(text) => {
                cursor.scratch.clone_from(text);
                Text::Scratch
            }
        };
        match token {
            TapeToken::Null | TapeToken::Close => Token::Null,
            TapeToken::Bool(value) => Token::Bool(*value),
            // A float is treated as its shortest decimal digits, which is what the text would have
            // contained.
            &TapeToken::Number(number @ Num::F64(value)) if value.is_finite() => match requested {
                Requested::Digits | Requested::F32 => {
                    cursor.scratch = number.to_string();
                    Token::Atom(Atom::Decimal, Text::Scratch)
                }
                _ => Token::Number(number),
            },
            TapeToken::Number(number) => Token::Number(*number),
            TapeToken::Literal(_, digits)
                if matches!(requested, Requested::Digits | Requested::F32) =>
            {
                Token::Atom(Atom::Decimal, str_deserializer(digits))
            }
            TapeToken::Literal(value, _) => Token::Number(Num::F64(*value)),
            TapeToken::Atom(atom, text) => Token::Atom(*atom, str_deserializer(text)),
            TapeToken::Bytes(bytes) => Token::Bytes(bytes.clone()),
            TapeToken::Open(shape) => Token::Open(*shape, frame),
            TapeToken::Tag(tag) => Token::Tag(str_deserializer(tag)),
        }
    }

    /// Returns `true` if the collection has another item. Otherwise moves past its end.
    pub(crate) fn next_item(&self, cursor: &mut Cursor<'_>) -> bool {
        let (TapeToken::Close, after) = self.token(cursor) else { return true };
        cursor.go(after);
        false
    }
}

/// The reader of a `Value`. Like every reader, it has its cursor as the first field.
#[repr(C)]
pub(crate) struct ValueReader<'de> {
    cursor: Cursor<'de>,
    tape: Tape<'de>,
}

impl<'de> ValueReader<'de> {
    pub(crate) fn new(value: &'de Value, options: &ReadOptions) -> Self {
        let cursor = Cursor::new("".into(), options, Self::CAPABILITIES);
        Self { cursor, tape: Tape::of(value, Mark::at(0)) }
    }
}

impl<'de> FastPath<'de> for ValueReader<'de> {
    const CAPABILITIES: Capabilities =
        Capabilities { kinds: true, byte_strings: true, ..Capabilities::NONE };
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

    fn next(&mut self, requested: Requested) -> Result<Token<'de>> {
        Ok(self.tape.next(&mut self.cursor, requested))
    }

    fn next_item(&mut self, _: &mut Frame) -> Result<bool> {
        Ok(self.tape.next_item(&mut self.cursor))
    }

    fn key(&mut self, _: &Frame) -> Result<Option<KeyToken<'de>>> {
        let mark = self.cursor.pos;
        if let Token::Atom(atom, text) = self.tape.next(&mut self.cursor, Requested::Any)
            && atom.is_key_text()
        {
            return Ok(Some(KeyToken::Text { atom, text, span: 0..0 }));
        }
        self.cursor.pos = mark;
        Ok(Some(KeyToken::Value))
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
