//! Passing a document to a `Deserialize`, and recording what it asks for and why it fails.
//!
//! The record is kept by the thread, since serde creates an error with no deserializer at hand.

use core::any::type_name;
use core::cell::RefCell;
use core::fmt;
use std::borrow::Cow;
use std::string::{String, ToString};
use std::vec::Vec;

use serde_core::de::{
    self, Deserialize, DeserializeSeed, Deserializer, Expected, MapAccess, SeqAccess, Unexpected,
    Visitor,
};

use super::data::{Data, narrowest};
use super::panics;
use crate::text::number::Num;

pub(super) type StaticNames = &'static [&'static str];
pub(super) type LoadFn = fn(&Data) -> Result<(), TrialError>;

/// A type such as `struct A(Option<Box<A>>)` would unwrap one value forever.
const MAX_WRAPPERS: usize = 32;

/// An error that a `Deserialize` raised.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum TrialError {
    Missing(&'static str),
    Duplicate(&'static str),
    UnknownField(StaticNames),
    UnknownVariant(StaticNames),
    Type { found: String, expected: String },
    Length { found: usize, expected: String },
    Other(String),
    Panic,
}

/// The method that a type calls.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum DeserializeMethod {
    Any,
    Scalar,
    F32,
    Bytes,
    Seq,
    Tuple,
    Map,
    Struct(StaticNames),
    Enum(StaticNames),
}

#[derive(Clone)]
pub(super) struct DeserializeCall {
    pub(super) method: DeserializeMethod,
    pub(super) visitor: &'static str,
    pub(super) expected: String,
}

impl DeserializeCall {
    /// Returns `true` for a derived struct with a flattened field, which asks for a map.
    pub(super) fn is_flattening_struct(&self) -> bool {
        self.method == DeserializeMethod::Map && self.visitor.contains("::__Visitor")
    }
}

#[derive(Default)]
pub(super) struct TrialLog {
    /// What was asked of the watched value, and whether its `Deserialize` succeeded.
    pub(super) request: Option<DeserializeCall>,
    pub(super) is_accepted: Option<bool>,
    /// Every error, also those that an untagged enum dropped.
    pub(super) rejections: Vec<TrialError>,
    /// The error that ended the reading.
    pub(super) result: Option<TrialError>,
    /// Which reading was taken of each ambiguous value.
    pub(super) readings: Vec<(usize, usize)>,
}

std::thread_local! {
    static LOG: RefCell<Option<TrialLog>> = const { RefCell::new(None) };
}

fn log(change: impl FnOnce(&mut TrialLog)) {
    LOG.with_borrow_mut(|log| log.as_mut().map(change));
}

pub(super) fn load<T: Deserialize<'static>>(document: &Data) -> Result<(), TrialError> {
    pass(core::marker::PhantomData::<T>, document).map(drop)
}

pub(super) fn run(load: LoadFn, document: Data) -> TrialLog {
    LOG.set(Some(TrialLog::default()));
    let result = panics::catch(document, load).unwrap_or(Err(TrialError::Panic));
    TrialLog { result: result.err(), ..LOG.take().unwrap_or_default() }
}

impl TrialError {
    fn logged(self) -> Self {
        log(|log| log.rejections.push(self.clone()));
        self
    }
}

impl de::Error for TrialError {
    fn custom<M: fmt::Display>(message: M) -> Self {
        Self::Other(message.to_string()).logged()
    }

    fn invalid_type(found: Unexpected<'_>, expected: &dyn Expected) -> Self {
        Self::Type { found: found.to_string(), expected: expected.to_string() }.logged()
    }

    fn invalid_length(found: usize, expected: &dyn Expected) -> Self {
        Self::Length { found, expected: expected.to_string() }.logged()
    }

    fn unknown_variant(_: &str, variants: StaticNames) -> Self {
        Self::UnknownVariant(variants).logged()
    }

    fn unknown_field(_: &str, fields: StaticNames) -> Self {
        Self::UnknownField(fields).logged()
    }

    fn missing_field(field: &'static str) -> Self {
        Self::Missing(field).logged()
    }

    fn duplicate_field(field: &'static str) -> Self {
        Self::Duplicate(field).logged()
    }
}

impl fmt::Display for TrialError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Missing(name) => write!(f, "missing field `{name}`"),
            Self::Duplicate(name) => write!(f, "duplicate field `{name}`"),
            Self::UnknownField(_) => f.write_str("unknown field"),
            Self::UnknownVariant(_) => f.write_str("unknown variant"),
            Self::Type { expected, .. } => write!(f, "invalid type, expected {expected}"),
            Self::Length { expected, .. } => write!(f, "invalid length, expected {expected}"),
            Self::Other(message) => f.write_str(message),
            Self::Panic => f.write_str("a panic"),
        }
    }
}

impl core::error::Error for TrialError {}

#[derive(Clone, Copy)]
struct TrialDeserializer<'a> {
    data: &'a Data,
    reports_warnings: bool,
    wrappers: usize,
}

fn pass<S: DeserializeSeed<'static>>(seed: S, data: &Data) -> Result<S::Value, TrialError> {
    with_deserializer(data, |probe| seed.deserialize(probe))
}

fn with_deserializer<T>(
    data: &Data,
    read: impl FnOnce(TrialDeserializer<'_>) -> Result<T, TrialError>,
) -> Result<T, TrialError> {
    let Data::Watched(data) = data else {
        return read(TrialDeserializer { data, reports_warnings: false, wrappers: 0 });
    };
    let result = read(TrialDeserializer { data, reports_warnings: true, wrappers: 0 });
    log(|log| _ = log.is_accepted.get_or_insert(result.is_ok()));
    result
}

impl<'a> TrialDeserializer<'a> {
    /// Returns the value inside any wrappers, or the first of its readings that `fits`.
    fn content(self, fits: fn(&Data) -> bool) -> Option<&'a Data> {
        match self.data {
            Data::Some(data) | Data::Marked(_, data) => Self { data, ..self }.content(fits),
            Data::Ambiguous(id, readings) => {
                readings.iter().enumerate().find_map(|(index, data)| {
                    let content = Self { data, ..self }.content(fits)?;
                    log(|log| log.readings.push((*id, index)));
                    Some(content)
                })
            }
            data => fits(data).then_some(data),
        }
    }

    fn unwrap(self) -> Result<Self, TrialError> {
        match self.wrappers < MAX_WRAPPERS {
            true => Ok(Self { wrappers: self.wrappers + 1, ..self }),
            false => Err(de::Error::custom("the type holds itself without end")),
        }
    }

    /// Visits the value if it `fits` the method, as the reader of a text would.
    fn visit<V: Visitor<'static>>(
        self,
        method: DeserializeMethod,
        fits: fn(&Data) -> bool,
        visitor: V,
    ) -> Result<V::Value, TrialError> {
        let is_enum = matches!(method, DeserializeMethod::Enum(_));
        match self.start(method, fits, type_name::<V>(), &visitor)? {
            Data::Map(entries) if is_enum => {
                visitor.visit_enum(TrialEnumAccess(&entries[0].0, Some(&entries[0].1)))
            }
            name if is_enum => visitor.visit_enum(TrialEnumAccess(name, None)),
            Data::Bool(value) => visitor.visit_bool(*value),
            Data::Integer(value) => match narrowest(*value) {
                Num::U64(value) => visitor.visit_u64(value),
                Num::I64(value) => visitor.visit_i64(value),
                _ => visitor.visit_i128(*value),
            },
            Data::U128Max => visitor.visit_u128(u128::MAX),
            Data::Float(value) => visitor.visit_f64(*value),
            Data::F32(value) => visitor.visit_f32(*value),
            Data::Char(c) => visitor.visit_char(*c),
            Data::Text(Cow::Borrowed(text)) | Data::Name(Cow::Borrowed(text)) => {
                visitor.visit_borrowed_str(text)
            }
            Data::Text(text) | Data::Name(text) => visitor.visit_str(text),
            Data::Bytes(Cow::Borrowed(bytes)) => visitor.visit_borrowed_bytes(bytes),
            Data::Bytes(bytes) => visitor.visit_bytes(bytes),
            Data::Seq(items) => {
                let rest = &mut TrialSeqAccess(items.iter());
                visitor
                    .visit_seq(&mut *rest)
                    .and_then(|value| rest.end(items.len()).map(|()| value))
            }
            Data::Map(entries) => visitor.visit_map(TrialMapAccess(entries, false)),
            _ => visitor.visit_unit(),
        }
    }

    /// The part of [`Self::visit`] that does not depend on the visitor's type.
    fn start(
        self,
        method: DeserializeMethod,
        fits: fn(&Data) -> bool,
        visitor: &'static str,
        expected: &dyn Expected,
    ) -> Result<&'a Data, TrialError> {
        if self.reports_warnings {
            let request = DeserializeCall { method, visitor, expected: expected.to_string() };
            log(|log| _ = log.request.get_or_insert(request));
        }
        let found = match self.data {
            Data::Char(c) => Unexpected::Char(*c),
            _ => Unexpected::Other("another"),
        };
        self.content(fits).ok_or_else(|| de::Error::invalid_type(found, expected))
    }
}

macro_rules! methods {
    ($($($name:ident($($argument:tt: $type:ty),*))+ => $method:expr, [$($fitting:tt)*];)*) => {$(
        methods!(@each [$($name($($argument: $type),*))+] $method, |data| matches!(data, $($fitting)*));
    )*};
    (@each [$($name:ident($($argument:tt: $type:ty),*))+] $method:expr, $fits:expr) => {$(
        fn $name<V: Visitor<'static>>(self, $($argument: $type,)* visitor: V) -> Result<V::Value, TrialError> {
            self.visit($method, $fits, visitor)
        }
    )+};
}

impl Deserializer<'static> for TrialDeserializer<'_> {
    type Error = TrialError;

    methods! {
        deserialize_any() deserialize_ignored_any() deserialize_identifier() => DeserializeMethod::Any, [_];
        deserialize_bool() => DeserializeMethod::Scalar, [Data::Bool(_)];
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
            => DeserializeMethod::Scalar, [Data::Integer(_) | Data::U128Max];
        deserialize_f32() => DeserializeMethod::F32, [Data::Float(_) | Data::F32(_) | Data::Integer(_)];
        deserialize_f64() => DeserializeMethod::Scalar, [Data::Float(_) | Data::Integer(_)];
        deserialize_char() deserialize_str() deserialize_string() => DeserializeMethod::Scalar, [Data::Text(_) | Data::Name(_)];
        deserialize_bytes() deserialize_byte_buf() => DeserializeMethod::Bytes, [Data::Bytes(_) | Data::Text(_) | Data::Seq(_)];
        deserialize_unit() deserialize_unit_struct(_: &'static str) => DeserializeMethod::Scalar, [Data::Unit | Data::None];
        deserialize_seq() => DeserializeMethod::Seq, [Data::Seq(_)];
        deserialize_tuple(_: usize) deserialize_tuple_struct(_: &'static str, _: usize) => DeserializeMethod::Tuple, [Data::Seq(_)];
        deserialize_map() => DeserializeMethod::Map, [Data::Map(_)];
        deserialize_struct(_: &'static str, fields: StaticNames) => DeserializeMethod::Struct(fields), [Data::Map(_)];
    }

    fn deserialize_enum<V: Visitor<'static>>(
        self,
        _: &'static str,
        variants: StaticNames,
        visitor: V,
    ) -> Result<V::Value, TrialError> {
        let fits = |data: &Data| {
            data.as_str().is_some() || matches!(data, Data::Map(entries) if entries.len() == 1)
        };
        self.visit(DeserializeMethod::Enum(variants), fits, visitor)
    }

    fn deserialize_option<V: Visitor<'static>>(self, visitor: V) -> Result<V::Value, TrialError> {
        match self.content(|data| matches!(data, Data::Unit | Data::None)) {
            Some(_) => visitor.visit_none(),
            None => visitor.visit_some(self.unwrap()?),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'static>>(
        self,
        _: &'static str,
        visitor: V,
    ) -> Result<V::Value, TrialError> {
        visitor.visit_newtype_struct(self.unwrap()?)
    }
}

struct TrialSeqAccess<'a>(core::slice::Iter<'a, Data>);

impl TrialSeqAccess<'_> {
    fn end(&self, length: usize) -> Result<(), TrialError> {
        if self.0.len() == 0 {
            Ok(())
        } else {
            Err(de::Error::invalid_length(length, &"fewer items"))
        }
    }
}

impl SeqAccess<'static> for TrialSeqAccess<'_> {
    type Error = TrialError;

    fn next_element_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, TrialError> {
        self.0.next().map(|item| pass(seed, item)).transpose()
    }
}

/// The entries that are left, and whether the first one's key has been taken.
struct TrialMapAccess<'a>(&'a [(Data, Data)], bool);

impl MapAccess<'static> for TrialMapAccess<'_> {
    type Error = TrialError;

    fn next_key_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<Option<S::Value>, TrialError> {
        if core::mem::replace(&mut self.1, true) {
            self.0 = self.0.get(1..).unwrap_or_default();
        }
        self.0.first().map(|(key, _)| pass(seed, key)).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'static>>(
        &mut self,
        seed: S,
    ) -> Result<S::Value, TrialError> {
        pass(seed, self.0.first().map_or(&Data::Unit, |(_, value)| value))
    }
}

/// The name of a variant, and its content unless it is the name alone.
struct TrialEnumAccess<'a>(&'a Data, Option<&'a Data>);

impl<'a> TrialEnumAccess<'a> {
    fn content(&self) -> Result<&'a Data, TrialError> {
        self.1.ok_or_else(|| {
            de::Error::invalid_type(Unexpected::UnitVariant, &"a variant with content")
        })
    }
}

impl de::EnumAccess<'static> for TrialEnumAccess<'_> {
    type Error = TrialError;
    type Variant = Self;

    fn variant_seed<S: DeserializeSeed<'static>>(
        self,
        seed: S,
    ) -> Result<(S::Value, Self), TrialError> {
        Ok((pass(seed, self.0)?, self))
    }
}

impl de::VariantAccess<'static> for TrialEnumAccess<'_> {
    type Error = TrialError;

    fn unit_variant(self) -> Result<(), TrialError> {
        pass(core::marker::PhantomData, self.1.unwrap_or(&Data::Unit))
    }

    fn newtype_variant_seed<S: DeserializeSeed<'static>>(
        self,
        seed: S,
    ) -> Result<S::Value, TrialError> {
        pass(seed, self.content()?)
    }

    fn tuple_variant<V: Visitor<'static>>(
        self,
        length: usize,
        visitor: V,
    ) -> Result<V::Value, TrialError> {
        with_deserializer(self.content()?, |probe| probe.deserialize_tuple(length, visitor))
    }

    fn struct_variant<V: Visitor<'static>>(
        self,
        fields: StaticNames,
        visitor: V,
    ) -> Result<V::Value, TrialError> {
        with_deserializer(self.content()?, |probe| probe.deserialize_struct("", fields, visitor))
    }
}
