//! The seeds and the visitor that write each value to a [`Sink`] as it is deserialized, with its
//! kind and its comments.

use alloc::boxed::Box;
use alloc::string::String;
use core::cell::RefCell;
use core::fmt;

use serde_core::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use crate::de::VariantId;
use crate::edit::CommentTree;
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, Result};
use crate::ser::{CollectionState, KeyRole, Scalar, Sink};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::Num;

/// The sink of a conversion, and the state that goes with it.
pub(super) struct Transcoder {
    pub(super) sink: Box<dyn Sink>,
    shared: SharedState,
}

/// The state that is shared by all sinks, including the separate sink for a compound key.
struct SharedState {
    /// Whether the source has keys of several kinds, such as `:a` and `"a"`, which may collide in
    /// the target.
    keys_may_repeat: bool,
    /// The sink's error. It is kept here because a visitor can return only the deserializer's error
    /// type.
    sink_error: Option<Error>,
}

impl SharedState {
    fn check<T, E: de::Error>(&mut self, result: Result<T>) -> Result<T, E> {
        result.map_err(|error| E::custom(self.sink_error.insert(error).message()))
    }
}

impl Transcoder {
    #[inline]
    pub(super) fn new(sink: Box<dyn Sink>, keys_may_repeat: bool) -> RefCell<Self> {
        RefCell::new(Self { sink, shared: SharedState { keys_may_repeat, sink_error: None } })
    }

    /// If the deserializer's `error` came from the sink, restores the sink's kind, message and
    /// hint.
    #[inline]
    pub(super) fn restore_sink_error(&mut self, error: Error) -> Error {
        match self.shared.sink_error.take().filter(|_| error.kind() == ErrorKind::Custom) {
            Some(sink_error) => error.with_message_of(sink_error),
            None => error,
        }
    }
}

/// A seed for a whole document or one item of a stream. Deserializing it again restarts the output.
#[derive(Clone, Copy)]
pub(super) struct RootSeed<'a> {
    pub(super) transcoder: &'a RefCell<Transcoder>,
    pub(super) comments: Option<&'a CommentTree>,
    /// Whether to write the value as the only item of a sequence.
    pub(super) is_wrapped: bool,
}

impl<'de> DeserializeSeed<'de> for RootSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Transcoder { sink, shared } = &mut *self.transcoder.borrow_mut();
        let (sink, comments) = (&mut **sink, &mut self.comments.cloned().unwrap_or_default());
        sink.restart();
        shared.sink_error = None;
        sink.comment(&core::mem::take(&mut comments.above));
        if !self.is_wrapped {
            return ValueSeed { sink, shared, comments, key_of: None }.deserialize(deserializer);
        }
        let mut open = shared.check(sink.open(Shape::Vector, KeyRole::Data, false))?;
        sink.item(open);
        ValueSeed { sink, shared, comments, key_of: None }.deserialize(deserializer)?;
        open.count += 1;
        shared.check(sink.end_item(open))?;
        shared.check(sink.close(open))
    }
}

/// A seed that writes one value or key to the sink.
struct ValueSeed<'a> {
    sink: &'a mut dyn Sink,
    shared: &'a mut SharedState,
    /// The comments inside the value. For a key, these are the comments of its map.
    comments: &'a mut CommentTree,
    /// For a key: the open map, and where to put the comments of the key's entry.
    key_of: Option<(CollectionState, &'a mut CommentTree)>,
}

impl ValueSeed<'_> {
    /// If this is a key, takes its entry's comments from the map's, and writes those that go above
    /// the entry.
    #[inline]
    fn write_entry_comments(&mut self, key: Option<Scalar<'_>>) {
        if let Some((open, entry)) = self.key_of.as_mut().filter(|_| !self.comments.is_empty()) {
            **entry = self.comments.take(&match key {
                Some(Scalar::Atom(atom, text)) if atom.is_key_text() => KeyStep::Key(text.into()),
                _ => KeyStep::Index(open.count),
            });
            self.sink.comment(&core::mem::take(&mut entry.above));
        }
    }

    fn scalar<E: de::Error>(mut self, scalar: Scalar<'_>) -> Result<(), E> {
        self.write_entry_comments(Some(scalar));
        self.shared.check(match self.key_of {
            Some((open, _)) => self.sink.key(open, scalar),
            None => self.sink.scalar(scalar),
        })
    }

    fn compound<E: de::Error>(
        mut self,
        write: impl FnOnce(&mut dyn Sink, &mut SharedState, &mut CommentTree) -> Result<(), E>,
    ) -> Result<(), E> {
        self.write_entry_comments(None);
        let Some((open, _)) = self.key_of else {
            return write(self.sink, self.shared, self.comments);
        };
        let sink = self.shared.check(self.sink.compound_key(open))?;
        write(sink, self.shared, &mut CommentTree::default())
    }
}

impl<'de> DeserializeSeed<'de> for ValueSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_newtype_struct(
            Marker::Value.name(),
            ValueVisitor(Marker::Atom(Atom::String), self),
        )
    }
}

/// The visitor for a [`ValueSeed`], with the edn kind of the value that it is about to visit.
struct ValueVisitor<'a>(Marker, ValueSeed<'a>);

macro_rules! visit_scalars {
    ($($method:ident($($value:ident: $type:ty)?) => $scalar:expr;)*) => {$(
        fn $method<E: de::Error>(self, $($value: $type)?) -> Result<(), E> {
            self.1.scalar($scalar)
        }
    )*};
}

impl<'de> Visitor<'de> for ValueVisitor<'_> {
    type Value = ();

    #[inline]
    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("any value")
    }

    visit_scalars! {
        visit_unit() => Scalar::Null;
        visit_bool(value: bool) => Scalar::Bool(value);
        visit_u64(value: u64) => Scalar::Number(Num::U64(value));
        visit_i64(value: i64) => Scalar::Number(Num::I64(value));
        visit_u128(value: u128) => Scalar::Number(Num::U128(value));
        visit_i128(value: i128) => Scalar::Number(Num::I128(value));
        visit_f64(value: f64) => Scalar::Number(Num::F64(value));
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<(), E> {
        let atom = if let Marker::Atom(atom) = self.0 { atom } else { Atom::String };
        self.1.scalar(Scalar::Atom(atom, text))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.1.compound(|sink, shared, _| shared.check(sink.bytes(bytes)))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<(), A::Error> {
        match data.variant()? {
            (VariantId::Ours(marker), content) => {
                content.tuple_variant(0, ValueVisitor(marker, self.1))
            }
            (VariantId::Foreign(_), _) => Err(de::Error::invalid_type(de::Unexpected::Enum, &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let shape = if let Marker::Shape(shape) = self.0 { shape } else { Shape::Vector };
        self.1.compound(|sink, shared, comments| {
            let may_repeat = shape == Shape::Set && shared.keys_may_repeat;
            let mut open = shared.check(sink.open(shape, KeyRole::Data, may_repeat))?;
            while items.next_element_seed(ItemSeed { sink, shared, comments, open })?.is_some() {
                open.count += 1;
            }
            shared.check(sink.close_with_comments(open, &comments.take_all()))
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let is_tag = self.0 == Marker::Tagged;
        self.1.compound(|sink, shared, comments| {
            if is_tag {
                return write_tagged(sink, shared, comments, entries);
            }
            let may_repeat = shared.keys_may_repeat;
            let mut open = shared.check(sink.open(Shape::Map, KeyRole::Data, may_repeat))?;
            let mut entry = CommentTree::default();
            loop {
                sink.begin_key(open);
                let key_of = Some((open, &mut entry));
                if entries.next_key_seed(ValueSeed { sink, shared, comments, key_of })?.is_none() {
                    return shared.check(sink.close_with_comments(open, &comments.take_all()));
                }
                shared.check(sink.end_key(open))?;
                entries.next_value_seed(ValueSeed {
                    sink,
                    shared,
                    comments: &mut entry,
                    key_of: None,
                })?;
                open.count += 1;
                shared.check(sink.end_item(open))?;
                comments.below.extend(entry.take_all());
            }
        })
    }
}

/// Writes a tag and its element. A sink that has no tags writes them as a map of one entry.
fn write_tagged<'de, A: MapAccess<'de>>(
    sink: &mut dyn Sink,
    shared: &mut SharedState,
    comments: &mut CommentTree,
    mut tagged: A,
) -> Result<(), A::Error> {
    let tag: String = tagged.next_key()?.unwrap_or_default();
    sink.apply_marker(Marker::Tagged);
    let mut open = shared.check(sink.open(Shape::Map, KeyRole::Data, false))?;
    sink.begin_key(open);
    shared.check(sink.key(open, Scalar::Atom(Atom::String, &tag)))?;
    shared.check(sink.end_key(open))?;
    tagged.next_value_seed(ValueSeed { sink, shared, comments, key_of: None })?;
    open.count += 1;
    shared.check(sink.end_item(open))?;
    shared.check(sink.close(open))
}

/// A seed for an item of a sequence. It starts the item in the sink only once the item is known to
/// exist.
struct ItemSeed<'a> {
    sink: &'a mut dyn Sink,
    shared: &'a mut SharedState,
    comments: &'a mut CommentTree,
    open: CollectionState,
}

impl<'de> DeserializeSeed<'de> for ItemSeed<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Self { sink, shared, open, .. } = self;
        let mut comments = self.comments.take(&KeyStep::Index(open.count));
        sink.comment(&core::mem::take(&mut comments.above));
        sink.item(open);
        ValueSeed { sink, shared, comments: &mut comments, key_of: None }
            .deserialize(deserializer)?;
        shared.check(sink.end_item(open))?;
        self.comments.below.extend(comments.take_all());
        Ok(())
    }
}
