//! The serde `Deserializer` for a value that is merged from several layers.

use std::vec::Vec;

use serde_core::de::{Deserializer, Error as _, Expected, Unexpected, Visitor};

use super::access::{MergedMap, MergedSeq};
use super::buffered::SENTINEL_VARIANT;
use super::fields::FieldNames;
use super::loader::{Contribution, LayerSource, Loader};
use super::merge::{MergeRequest, Merged, PatchedSequence};
use crate::de::{Mark, tag_names, visit_shaped};
use crate::error::{Error, ErrorKind, RedactableMessage, Result, quote};
use crate::text::kind::Marker;

pub(super) struct MergedValue<'a, 'de> {
    loader: &'a mut Loader<'de>,
    sources: Vec<LayerSource>,
    is_optional: bool,
}

/// Forwards a method to the deserializer of one layer.
macro_rules! delegate {
    ($this:ident, $layer:expr, $mark:expr, $method:ident($($argument:expr),*)) => {
        $this.loader.delegate($layer, $mark, |core| core.$method($($argument),*))
    };
}

impl<'a, 'de> MergedValue<'a, 'de> {
    pub(super) fn new(loader: &'a mut Loader<'de>, sources: &[LayerSource]) -> Self {
        Self { loader, sources: sources.into(), is_optional: false }
    }

    fn merge(&mut self, request: MergeRequest) -> Result<Merged<'de>> {
        self.loader.merge(&self.sources, request, self.is_optional)
    }

    /// Returns the latest layer and the mark of its value, unless it has only a path here.
    fn latest(&self) -> Option<(usize, Mark)> {
        self.sources.last().and_then(|source| Some((source.layer, source.mark()?)))
    }

    /// Like [`Self::latest`], but for a scalar type, where a remaining path is an error.
    fn scalar(&mut self, expected: &dyn Expected) -> Result<(usize, Mark)> {
        match self.sources.last().copied() {
            Some(LayerSource { layer, has: Contribution::Value(mark) }) => Ok((layer, mark)),
            Some(path) => {
                let step = quote(&self.loader.steps(path)[0].name);
                let message = format!("this is a scalar ({expected}), so it has no key `{step}`");
                Err(self.loader.locate_error(
                    path,
                    Error::new(ErrorKind::Path, RedactableMessage::without_input(message)),
                ))
            }
            None => Err(Error::invalid_type(Unexpected::Map, expected)),
        }
    }

    /// Moves past any tags that name the type, as `#app/Config` does for `Config`.
    fn enter_tags(&mut self, name: &str) {
        self.loader.enter_tags(&mut self.sources, &|tag| tag_names(tag, name));
    }

    fn visit_seq<V: Visitor<'de>>(
        self,
        sequence: &PatchedSequence,
        visitor: V,
    ) -> Result<V::Value> {
        let items = &mut MergedSeq::new(self.loader, sequence);
        let value = visitor.visit_seq(&mut *items)?;
        items.end().map(|()| value)
    }

    /// Deserializes a sequence, or calls `delegate` if one layer has all of it.
    fn seq<V: Visitor<'de>>(
        mut self,
        visitor: V,
        delegate: impl FnOnce(Self, usize, Mark, V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        match self.merge(MergeRequest::Seq)? {
            Merged::Winner(layer, mark) => delegate(self, layer, mark, visitor),
            Merged::Seq(sequence) => self.visit_seq(&sequence, visitor),
            Merged::Map(_) => Err(Error::invalid_type(Unexpected::Map, &visitor)),
        }
    }

    /// Deserializes a map or a struct, or calls `delegate` if one layer has all of it.
    fn map<V: Visitor<'de>>(
        mut self,
        fields: FieldNames,
        visitor: V,
        delegate: impl FnOnce(Self, usize, Mark, V) -> Result<V::Value>,
    ) -> Result<V::Value> {
        match self.merge(MergeRequest::Map)? {
            Merged::Winner(layer, mark) => delegate(self, layer, mark, visitor),
            Merged::Map(members) => {
                MergedMap::new(self.loader, members, MergeRequest::Map, fields).visit(visitor)
            }
            Merged::Seq(_) => Err(Error::invalid_type(Unexpected::Seq, &visitor)),
        }
    }

    /// Deserializes a `Value`, or anything else that keeps the kinds of edn.
    fn value<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.merge(MergeRequest::Value)? {
            Merged::Winner(layer, mark) => {
                delegate!(
                    self,
                    layer,
                    mark,
                    deserialize_newtype_struct(Marker::Value.name(), visitor)
                )
            }
            Merged::Map(members) => {
                MergedMap::new(self.loader, members, MergeRequest::Value, &[]).visit(visitor)
            }
            Merged::Seq(sequence) => {
                visit_shaped(sequence.shape, MergedSeq::new(self.loader, &sequence), visitor)
            }
        }
    }
}

macro_rules! scalars {
    ($($method:ident($($argument:ident: $type:ty)?))*) => {$(
        fn $method<V: Visitor<'de>>(mut self, $($argument: $type,)? visitor: V) -> Result<V::Value> {
            let (layer, mark) = self.scalar(&visitor)?;
            delegate!(self, layer, mark, $method($($argument,)? visitor))
        }
    )*};
}

macro_rules! sequences {
    ($($method:ident($($argument:ident: $type:ty)?))*) => {$(
        fn $method<V: Visitor<'de>>(self, $($argument: $type,)? visitor: V) -> Result<V::Value> {
            self.seq(visitor, |this, layer, mark, visitor| {
                delegate!(this, layer, mark, $method($($argument,)? visitor))
            })
        }
    )*};
}

impl<'de> Deserializer<'de> for MergedValue<'_, 'de> {
    type Error = Error;

    scalars! {
        deserialize_bool() deserialize_char() deserialize_str() deserialize_string()
        deserialize_i8() deserialize_i16() deserialize_i32() deserialize_i64() deserialize_i128()
        deserialize_u8() deserialize_u16() deserialize_u32() deserialize_u64() deserialize_u128()
        deserialize_f32() deserialize_f64() deserialize_identifier() deserialize_unit()
        deserialize_unit_struct(name: &'static str)
    }

    sequences! { deserialize_seq() deserialize_tuple(length: usize) }

    fn deserialize_any<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match self.merge(MergeRequest::Any)? {
            Merged::Winner(layer, mark) => delegate!(self, layer, mark, deserialize_any(visitor)),
            Merged::Map(members) if self.loader.is_tested_as_enum(&members) => {
                visitor.visit_str(SENTINEL_VARIANT)
            }
            Merged::Map(members) => {
                MergedMap::new(self.loader, members, MergeRequest::Any, &[]).visit(visitor)
            }
            Merged::Seq(sequence) => self.visit_seq(&sequence, visitor),
        }
    }

    fn deserialize_bytes<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        match self.latest() {
            Some((layer, mark)) => delegate!(self, layer, mark, deserialize_bytes(visitor)),
            None => self.deserialize_seq(visitor),
        }
    }

    fn deserialize_byte_buf<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.deserialize_bytes(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        self.is_optional = true;
        match self.latest() {
            Some((layer, mark))
                if self.loader.peek(layer, mark, |core| core.as_dyn().none())? =>
            {
                visitor.visit_none()
            }
            _ => visitor.visit_some(self),
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        visitor: V,
    ) -> Result<V::Value> {
        match Marker::from_name(name) {
            None => self.enter_tags(name),
            Some(Marker::Value) => return self.value(visitor),
            Some(Marker::Spanned) => {
                if let Some((layer, mark)) = self.latest() {
                    self.loader.at(layer, mark).as_dyn().send_value_span(&visitor);
                }
            }
            Some(Marker::Forced(atom))
                if !matches!(self.merge(MergeRequest::Value)?, Merged::Winner(..)) =>
            {
                let Self { loader, sources, is_optional } = self;
                let outer = loader.forced_kind.replace(atom);
                let value =
                    visitor.visit_newtype_struct(MergedValue { loader, sources, is_optional });
                loader.forced_kind = outer;
                return value;
            }
            Some(_) => {
                let (layer, mark) = self.scalar(&visitor)?;
                return delegate!(self, layer, mark, deserialize_newtype_struct(name, visitor));
            }
        }
        visitor.visit_newtype_struct(self)
    }

    fn deserialize_tuple_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        length: usize,
        visitor: V,
    ) -> Result<V::Value> {
        self.enter_tags(name);
        self.seq(visitor, |this, layer, mark, visitor| {
            delegate!(this, layer, mark, deserialize_tuple_struct(name, length, visitor))
        })
    }

    fn deserialize_map<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.map(&[], visitor, |this, layer, mark, visitor| {
            delegate!(this, layer, mark, deserialize_map(visitor))
        })
    }

    fn deserialize_struct<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        fields: FieldNames,
        visitor: V,
    ) -> Result<V::Value> {
        self.enter_tags(name);
        // An empty list of fields would mean a map, so pass a dummy name for a struct that has
        // none.
        self.map(
            if fields.is_empty() { &[""] } else { fields },
            visitor,
            |this, layer, mark, visitor| {
                delegate!(this, layer, mark, deserialize_struct(name, fields, visitor))
            },
        )
    }

    fn deserialize_enum<V: Visitor<'de>>(
        mut self,
        name: &'static str,
        variants: FieldNames,
        visitor: V,
    ) -> Result<V::Value> {
        let request = MergeRequest::Enum(variants);
        if self.sources.len() > 1 {
            self.loader.type_info.enums.insert(self.loader.path.clone());
        }
        match self.merge(request)? {
            Merged::Winner(layer, mark) => {
                delegate!(self, layer, mark, deserialize_enum(name, variants, visitor))
            }
            Merged::Map(members) => {
                visitor.visit_enum(MergedMap::new(self.loader, members, request, variants))
            }
            Merged::Seq(_) => Err(Error::invalid_type(Unexpected::Seq, &visitor)),
        }
    }

    fn deserialize_ignored_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value> {
        self.loader.ignored_at = Some(self.loader.path.len());
        visitor.visit_unit()
    }
}
