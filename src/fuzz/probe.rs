//! Giving a document to a `Deserialize`, and noting what it asks for and what it complains of.
//!
//! The notes are kept by the thread, since serde makes an error with no deserializer at hand.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::any::type_name;
use core::cell::RefCell;
use core::fmt;
use std::panic;
use std::sync::Once;

use serde_core::de::{
    self, Deserialize, DeserializeSeed, Deserializer, Expected, IntoDeserializer, MapAccess,
    SeqAccess, Unexpected, Visitor,
};

use super::node::{Name, Node};

pub(super) type Names = &'static [Name];
pub(super) type Load = fn(&Node) -> Result<(), Complaint>;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Complaint {
    Missing(Name),
    Duplicate(Name),
    UnknownField(Names),
    UnknownVariant(Names),
    Type { found: String, expected: String },
    Length { found: usize, expected: String },
    Other(String),
    Panic,
}

/// The method that a type calls.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Method {
    Any,
    Scalar,
    F32,
    Bytes,
    Seq,
    Tuple(usize),
    Map,
    Struct(Names),
    Enum(Names),
}

#[derive(Clone)]
pub(super) struct Ask {
    pub(super) method: Method,
    pub(super) visitor: &'static str,
    pub(super) expected: String,
}

#[derive(Default)]
pub(super) struct Notes {
    /// What was asked of the watched value, and whether its taker was content.
    pub(super) ask: Option<Ask>,
    pub(super) is_taken: Option<bool>,
    /// Every complaint, also those that an untagged enum dropped.
    pub(super) complaints: Vec<Complaint>,
    /// The one that ended the reading.
    pub(super) last: Option<Complaint>,
}

std::thread_local! {
    static NOTES: RefCell<Option<Notes>> = const { RefCell::new(None) };
}

fn note(change: impl FnOnce(&mut Notes)) {
    NOTES.with_borrow_mut(|notes| notes.as_mut().map(change));
}

pub(super) fn load<T: Deserialize<'static>>(document: &Node) -> Result<(), Complaint> {
    give(core::marker::PhantomData::<T>, document).map(drop)
}

pub(super) fn run(load: Load, document: &Node) -> Notes {
    // A fuzzer's hook would abort, and blame an input that has nothing to do with the trial.
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !NOTES.try_with(|notes| notes.borrow().is_some()).unwrap_or(false) {
                hook(panic);
            }
        }));
    });
    NOTES.set(Some(Notes::default()));
    let result = panic::catch_unwind(|| load(document)).unwrap_or(Err(Complaint::Panic));
    Notes { last: result.err(), ..NOTES.take().unwrap_or_default() }
}

impl Complaint {
    fn noted(self) -> Self {
        note(|notes| notes.complaints.push(self.clone()));
        self
    }
}

impl de::Error for Complaint {
    fn custom<M: fmt::Display>(message: M) -> Self {
        Self::Other(message.to_string()).noted()
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::Type { found: found.to_string(), expected: expected.to_string() }.noted()
    }

    fn invalid_length(found: usize, expected: &dyn Expected) -> Self {
        Self::Length { found, expected: expected.to_string() }.noted()
    }

    fn unknown_variant(_: &str, variants: Names) -> Self {
        Self::UnknownVariant(variants).noted()
    }

    fn unknown_field(_: &str, fields: Names) -> Self {
        Self::UnknownField(fields).noted()
    }

    fn missing_field(field: Name) -> Self {
        Self::Missing(field).noted()
    }

    fn duplicate_field(field: Name) -> Self {
        Self::Duplicate(field).noted()
    }
}

impl fmt::Display for Complaint {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self, f)
    }
}

impl core::error::Error for Complaint {}

#[derive(Clone, Copy)]
struct Probe<'a> {
    node: &'a Node,
    is_watched: bool,
}

fn give<S: DeserializeSeed<'static>>(seed: S, node: &Node) -> Result<S::Value, Complaint> {
    with_probe(node, |probe| seed.deserialize(probe))
}

fn with_probe<T>(
    node: &Node,
    take: impl FnOnce(Probe<'_>) -> Result<T, Complaint>,
) -> Result<T, Complaint> {
    let Node::Watched(node) = node else { return take(Probe { node, is_watched: false }) };
    let result = take(Probe { node, is_watched: true });
    note(|notes| _ = notes.is_taken.get_or_insert(result.is_ok()));
    result
}

impl Probe<'_> {
    /// Visits the value if it `fits` the method, as the reader of a text would.
    fn answer<V: Visitor<'static>>(
        self,
        method: Method,
        fits: fn(&Node) -> bool,
        visitor: V,
    ) -> Result<V::Value, Complaint> {
        if self.is_watched {
            let ask = Ask {
                method,
                visitor: type_name::<V>(),
                expected: (&visitor as &dyn Expected).to_string(),
            };
            note(|notes| _ = notes.ask.get_or_insert(ask));
        }
        match self.node {
            Node::Some(node) => Probe { node, ..self }.answer(method, fits, visitor),
            node if !fits(node) => {
                Err(de::Error::invalid_type(Unexpected::Other("another"), &visitor))
            }
            Node::Text(Cow::Borrowed(name)) | Node::Name(name)
                if matches!(method, Method::Enum(_)) =>
            {
                visitor.visit_enum(name.into_deserializer())
            }
            Node::Variant(name, content) if matches!(method, Method::Enum(_)) => {
                visitor.visit_enum(Variant(name, content))
            }
            Node::Variant(name, content) => {
                visitor.visit_map(Entries(&[(Node::Name(name), (**content).clone())], false))
            }
            Node::Unit | Node::None => visitor.visit_unit(),
            Node::Bool(value) => visitor.visit_bool(*value),
            Node::Integer(value) => match (u64::try_from(*value), i64::try_from(*value)) {
                (Ok(value), _) => visitor.visit_u64(value),
                (_, Ok(value)) => visitor.visit_i64(value),
                _ => visitor.visit_i128(*value),
            },
            Node::U128Max => visitor.visit_u128(u128::MAX),
            Node::Float(value) => visitor.visit_f64(*value),
            Node::F32(value) => visitor.visit_f32(*value),
            Node::Char(c) => visitor.visit_char(*c),
            Node::Text(Cow::Borrowed(text)) | Node::Name(text) => visitor.visit_borrowed_str(text),
            Node::Text(text) => visitor.visit_str(text),
            Node::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Node::Bytes(bytes) => visitor.visit_bytes(bytes),
            Node::Seq(items) => visitor.visit_seq(Items(items.iter())),
            Node::Map(entries) => visitor.visit_map(Entries(entries, false)),
            Node::Watched(node) => Probe { node, is_watched: true }.answer(method, fits, visitor),
        }
    }
}

macro_rules! methods {
    ($($($name:ident($($argument:tt: $type:ty),*))+ => $method:expr, [$fitting:pat];)*) => {$($(
        fn $name<V: Visitor<'static>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, Complaint> {
            self.answer($method, |node| matches!(node, $fitting), visitor)
        }
    )+)*};
}

impl Deserializer<'static> for Probe<'_> {
    type Error = Complaint;

    methods! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() => Method::Any, [_];
        deserialize_bool() => Method::Scalar, [Node::Bool(_)];
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            => Method::Scalar, [Node::Integer(_) | Node::U128Max];
        deserialize_f32() => Method::F32, [Node::Float(_) | Node::F32(_)];
        deserialize_f64() => Method::Scalar, [Node::Float(_)];
        deserialize_char() deserialize_str() deserialize_string() => Method::Scalar, [Node::Text(_) | Node::Name(_)];
        deserialize_bytes() deserialize_byte_buf() => Method::Bytes, [Node::Bytes(_)];
        deserialize_unit() deserialize_unit_struct(_: Name) => Method::Scalar, [Node::Unit];
        deserialize_seq() => Method::Seq, [Node::Seq(_)];
        deserialize_tuple(length: usize) deserialize_tuple_struct(_: Name, length: usize)
            => Method::Tuple(length), [Node::Seq(_)];
        deserialize_map() => Method::Map, [Node::Map(_)];
        deserialize_struct(_: Name, fields: Names) => Method::Struct(fields), [Node::Map(_)];
        deserialize_enum(_: Name, variants: Names)
            => Method::Enum(variants), [Node::Text(_) | Node::Name(_) | Node::Variant(..)];
    }

    fn deserialize_option<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, Complaint> {
        match self.node {
            Node::Unit | Node::None => visitor.visit_none(),
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'static>>(
        self,
        _: Name,
        visitor: V,
    ) -> Result<V::Value, Complaint> {
        visitor.visit_newtype_struct(self)
    }
}

struct Items<'a>(core::slice::Iter<'a, Node>);

impl SeqAccess<'static> for Items<'_> {
    type Error = Complaint;

    fn next_element_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Complaint> {
        self.0.next().map(|item| give(seed, item)).transpose()
    }
}

/// The entries that are left, and whether the first one's key has been taken.
struct Entries<'a>(&'a [(Node, Node)], bool);

impl MapAccess<'static> for Entries<'_> {
    type Error = Complaint;

    fn next_key_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, Complaint> {
        if core::mem::replace(&mut self.1, true) {
            self.0 = self.0.get(1..).unwrap_or_default();
        }
        self.0.first().map(|(key, _)| give(seed, key)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, Complaint> {
        give(seed, self.0.first().map_or(&Node::Unit, |(_, value)| value))
    }
}

struct Variant<'a>(Name, &'a Node);

impl de::EnumAccess<'static> for Variant<'_> {
    type Error = Complaint;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'static>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self), Complaint> {
        Ok((give(seed, &Node::Name(self.0))?, self))
    }
}

impl de::VariantAccess<'static> for Variant<'_> {
    type Error = Complaint;

    fn unit_variant(self) -> Result<(), Complaint> {
        self.newtype_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'static>>(
        self,
        seed: S,
    ) -> Result<S::Value, Complaint> {
        give(seed, self.1)
    }

    fn tuple_variant<V: Visitor<'static>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, Complaint> {
        with_probe(self.1, |probe| probe.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'static>>(
        self,
        fields: Names,
        visitor: V,
    ) -> Result<V::Value, Complaint> {
        with_probe(self.1, |probe| probe.deserialize_struct("", fields, visitor))
    }
}
