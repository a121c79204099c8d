//! `to_value`, which serializes through a `Writer` that builds a `Value` instead of text.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

use super::{Map, Set, Tagged, Value};
use crate::error::{Error, ErrorKind, Result};
use crate::options::WriteOptions;
use crate::ser::{CollectionOrigin, Emitter, Float, Output, Serializer, Sink, Writer};
use crate::text::kind::{Atom, Shape};

/// Converts any serializable value into a [`Value`].
///
/// The result is what would be written in edn: field names and unit variants become keywords, and
/// sets stay sets.
///
/// ```
/// let value = notations::to_value(std::ops::Range { start: 1, end: 4 })?;
/// assert_eq!(value.to_string(), "{:start 1 :end 4}");
/// assert_eq!(value["end"], 4);
/// # Ok::<(), notations::Error>(())
/// ```
///
/// # Errors
///
/// Returns an error if the `Serialize` implementation fails, repeats a key or a set element, or
/// nests deeper than the default limit of 128.
pub fn to_value<T: Serialize>(value: T) -> Result<Value> {
    build(&mut |sink| value.serialize(Serializer(sink)), None).map(|(value, _)| value)
}

/// The [`CollectionOrigin`] of a value and of each of its items or entries, in their order.
#[derive(Clone, Default)]
pub(crate) struct TypeInfo {
    pub(crate) origin: CollectionOrigin,
    pub(crate) children: Vec<TypeInfo>,
}

/// Like [`to_value`], but also returns what kind of Rust type each collection came from.
pub(crate) fn to_value_with_info<T: Serialize + ?Sized>(value: &T) -> Result<(Value, TypeInfo)> {
    build(&mut |sink| value.serialize(Serializer(sink)), Some(Vec::new()))
}

/// Runs `write` on a [`ValueBuilder`]. The sink is a trait object, so that a type that is also
/// written to a path is compiled only once for both.
fn build(
    write: &mut dyn FnMut(&mut (dyn Sink + 'static)) -> Result<()>,
    infos: Option<Vec<TypeInfo>>,
) -> Result<(Value, TypeInfo)> {
    let mut emitter = Emitter::<ValueBuilder>::new(Output::new(&WriteOptions::new(), false));
    emitter.writer.infos = infos;
    write(&mut emitter)?;
    let ValueBuilder { values, infos, .. } = &mut emitter.writer;
    Ok((values.pop().unwrap_or_default(), infos.as_mut().and_then(Vec::pop).unwrap_or_default()))
}

struct ValueBuilder {
    out: Output,
    /// The finished items of every open collection.
    values: Vec<Value>,
    /// The type information for each of `values`, if the caller asked for it.
    infos: Option<Vec<TypeInfo>>,
    open: Vec<OpenValue>,
    next_origin: CollectionOrigin,
}

/// A collection or a tag whose content is still being serialized.
enum OpenValue {
    /// A collection, and the index in `values` of its first item.
    Collection(CollectionOrigin, usize),
    Tag(String),
}

impl ValueBuilder {
    /// Adds a finished value, wrapped in the tags that directly precede it.
    fn push(&mut self, value: impl Into<Value>) {
        let mut value = value.into();
        while let Some(OpenValue::Tag(tag)) =
            self.open.pop_if(|open| matches!(open, OpenValue::Tag(_)))
        {
            value = Tagged::new(tag, value).into();
        }
        self.values.push(value);
        self.infos.iter_mut().for_each(|infos| infos.push(TypeInfo::default()));
    }
}

impl Writer for ValueBuilder {
    const HAS_EDN_KINDS: bool = true;

    fn new(out: Output) -> Self {
        Self {
            out,
            values: Vec::new(),
            infos: None,
            open: Vec::new(),
            next_origin: CollectionOrigin::Unknown,
        }
    }

    fn out(&mut self) -> &mut Output {
        &mut self.out
    }

    fn null(&mut self) -> Result<()> {
        self.push(());
        Ok(())
    }

    fn bool(&mut self, value: bool) {
        self.push(value);
    }

    fn integer(&mut self, digits: &str, big: bool) {
        match digits.parse::<i64>() {
            Ok(value) if !big => self.push(value),
            _ => self.push(Value::of_atom(Atom::BigInt, digits)),
        }
    }

    fn i64(&mut self, value: i64) {
        self.push(value);
    }

    fn u64(&mut self, value: u64) {
        self.integer(itoa::Buffer::new().format(value), i64::try_from(value).is_err());
    }

    fn float<F: Float>(&mut self, value: F) -> Result<()> {
        let wide: f64 = value.into();
        self.push(if size_of::<F>() == size_of::<f32>() {
            Value::from(wide as f32)
        } else {
            wide.into()
        });
        Ok(())
    }

    fn str(&mut self, text: &str) -> Result<()> {
        self.atom(Atom::String, text)
    }

    fn bytes(&mut self, bytes: &[u8]) -> bool {
        self.push(Value::Bytes(bytes.into()));
        true
    }

    fn atom(&mut self, atom: Atom, text: &str) -> Result<()> {
        self.push(Value::of_atom(atom, text));
        Ok(())
    }

    fn tag(&mut self, tag: &str) {
        self.open.push(OpenValue::Tag(tag.into()));
    }

    fn set_origin(&mut self, origin: CollectionOrigin) {
        self.next_origin = origin;
    }

    fn open(&mut self, _: Shape) {
        self.open.push(OpenValue::Collection(self.next_origin, self.values.len()));
    }

    fn item(&mut self) {}

    fn simple_key(&mut self, name: &str) {
        self.push(Value::of_atom(Atom::Keyword, name));
    }

    fn key(&mut self, text: &str) -> Result<()> {
        self.str(text)
    }

    fn end_item(&mut self) {}

    fn close(&mut self, shape: Shape, _: bool) -> Result<()> {
        let Some(OpenValue::Collection(origin, start)) = self.open.pop() else { return Ok(()) };
        let items = self.values.split_off(start);
        let (count, mut distinct) = (items.len(), items.len());
        let collection = match shape {
            Shape::Vector => Value::Vector(items),
            Shape::List => Value::List(items),
            Shape::Set => {
                let set: Set = items.into_iter().collect();
                distinct = set.len();
                set.into()
            }
            Shape::Map => {
                let mut items = items.into_iter();
                let map: Map = core::iter::from_fn(|| items.next().zip(items.next())).collect();
                distinct = 2 * map.len();
                map.into()
            }
        };
        if distinct != count {
            return Err(Error::new(
                ErrorKind::Duplicate,
                "a key or a set element would be written twice",
            ));
        }
        self.push(collection);
        if let Some(infos) = &mut self.infos {
            // The last one is the placeholder that `push` added, and a map has one for each key too.
            infos.pop();
            let stride = if shape == Shape::Map { 2 } else { 1 };
            let children = infos.drain(start..).skip(stride - 1).step_by(stride).collect();
            infos.push(TypeInfo { origin, children });
        }
        Ok(())
    }
}
