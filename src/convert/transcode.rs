//! A visitor that passes each value on to a sink as it is read, with its kind and its comments.

use alloc::boxed::Box;
use alloc::string::String;
use core::cell::RefCell;
use core::fmt;

use serde_core::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use crate::de::Variant;
use crate::edit::Notes;
use crate::error::path::Step;
use crate::error::{Error, ErrorKind, Result};
use crate::ser::{KeyRole, Open, Scalar, Sink};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::Num;

pub(super) struct Job {
    pub(super) sink: Box<dyn Sink>,
    shared: Shared,
}

/// What lasts while a value is passed on, even inside a key that goes to a sink of its own.
struct Shared {
    /// Whether the source has keys of several kinds.
    keys_may_repeat: bool,
    /// The sink's own error, since a visitor can return only the reader's kind.
    fault: Option<Error>,
}

impl Shared {
    fn check<T, E: de::Error>(&mut self, result: Result<T>) -> Result<T, E> {
        result.map_err(|error| E::custom(self.fault.insert(error).message()))
    }
}

impl Job {
    #[inline]
    pub(super) fn new(sink: Box<dyn Sink>, keys_may_repeat: bool) -> RefCell<Self> {
        RefCell::new(Self { sink, shared: Shared { keys_may_repeat, fault: None } })
    }

    /// The reader's `error`, as the sink raised it if it did.
    #[inline]
    pub(super) fn blame(&mut self, error: Error) -> Error {
        match self.shared.fault.take().filter(|_| error.kind() == ErrorKind::Custom) {
            Some(fault) => error.recast(fault),
            None => error,
        }
    }
}

/// A whole document, or an item of a stream. Reading it again starts the output again.
#[derive(Clone, Copy)]
pub(super) struct Root<'a> {
    pub(super) job: &'a RefCell<Job>,
    pub(super) notes: Option<&'a Notes>,
    /// Whether it is written as the one item of a sequence.
    pub(super) is_wrapped: bool,
}

impl<'de> DeserializeSeed<'de> for Root<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Job { sink, shared } = &mut *self.job.borrow_mut();
        let (sink, notes) = (&mut **sink, &mut self.notes.cloned().unwrap_or_default());
        sink.restart();
        shared.fault = None;
        sink.comment(&core::mem::take(&mut notes.above));
        if !self.is_wrapped {
            return Pass { sink, shared, notes, key_of: None }.deserialize(deserializer);
        }
        let mut open = shared.check(sink.open(Shape::Vector, KeyRole::Data, false))?;
        sink.item(open);
        Pass { sink, shared, notes, key_of: None }.deserialize(deserializer)?;
        open.count += 1;
        shared.check(sink.end_item(open))?;
        shared.check(sink.close(open))
    }
}

/// Passes on one value or key.
struct Pass<'a> {
    sink: &'a mut dyn Sink,
    shared: &'a mut Shared,
    /// The comments inside the value. For a key they are its map's, and are swapped for its entry's.
    notes: &'a mut Notes,
    key_of: Option<(Open, &'a mut Notes)>,
}

impl Pass<'_> {
    /// Writes the comments above the entry whose key this is.
    #[inline]
    fn announce(&mut self, key: Option<Scalar<'_>>) {
        if let Some((open, entry)) = self.key_of.as_mut().filter(|_| !self.notes.is_empty()) {
            **entry = self.notes.take(&match key {
                Some(Scalar::Atom(atom, text)) if atom.is_key_text() => Step::Key(text.into()),
                _ => Step::Index(open.count),
            });
            self.sink.comment(&core::mem::take(&mut entry.above));
        }
    }

    fn scalar<E: de::Error>(mut self, scalar: Scalar<'_>) -> Result<(), E> {
        self.announce(Some(scalar));
        self.shared.check(match self.key_of {
            Some((open, _)) => self.sink.key(open, scalar),
            None => self.sink.scalar(scalar),
        })
    }

    fn compound<E: de::Error>(
        mut self,
        write: impl FnOnce(&mut dyn Sink, &mut Shared, &mut Notes) -> Result<(), E>,
    ) -> Result<(), E> {
        self.announce(None);
        let Some((open, _)) = self.key_of else { return write(self.sink, self.shared, self.notes) };
        let sink = self.shared.check(self.sink.compound_key(open))?;
        write(sink, self.shared, &mut Notes::default())
    }
}

impl<'de> DeserializeSeed<'de> for Pass<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_newtype_struct(
            Marker::Value.name(),
            Marked(Marker::Atom(Atom::String), self),
        )
    }
}

/// A pass that knows the kind of what it is to visit.
struct Marked<'a>(Marker, Pass<'a>);

macro_rules! visit_scalars {
    ($($method:ident($($value:ident: $type:ty)?) => $scalar:expr;)*) => {$(
        fn $method<E: de::Error>(self, $($value: $type)?) -> Result<(), E> {
            self.1.scalar($scalar)
        }
    )*};
}

impl<'de> Visitor<'de> for Marked<'_> {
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
            (Variant::Ours(marker), content) => content.tuple_variant(0, Marked(marker, self.1)),
            (Variant::Foreign(_), _) => Err(de::Error::invalid_type(de::Unexpected::Enum, &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let shape = if let Marker::Shape(shape) = self.0 { shape } else { Shape::Vector };
        self.1.compound(|sink, shared, notes| {
            let may_repeat = shape == Shape::Set && shared.keys_may_repeat;
            let mut open = shared.check(sink.open(shape, KeyRole::Data, may_repeat))?;
            while items.next_element_seed(Item { sink, shared, notes, open })?.is_some() {
                open.count += 1;
            }
            shared.check(sink.close_below(open, &notes.take_all()))
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let is_tag = self.0 == Marker::Tagged;
        self.1.compound(|sink, shared, notes| {
            if is_tag {
                return pass_tagged(sink, shared, notes, entries);
            }
            let may_repeat = shared.keys_may_repeat;
            let mut open = shared.check(sink.open(Shape::Map, KeyRole::Data, may_repeat))?;
            let mut entry = Notes::default();
            loop {
                sink.begin_key(open);
                let key_of = Some((open, &mut entry));
                if entries.next_key_seed(Pass { sink, shared, notes, key_of })?.is_none() {
                    return shared.check(sink.close_below(open, &notes.take_all()));
                }
                shared.check(sink.end_key(open))?;
                entries.next_value_seed(Pass { sink, shared, notes: &mut entry, key_of: None })?;
                open.count += 1;
                shared.check(sink.end_item(open))?;
                notes.below.extend(entry.take_all());
            }
        })
    }
}

/// Passes on a tag and its element, which is a map of one entry to a sink that has no tags.
fn pass_tagged<'de, A: MapAccess<'de>>(
    sink: &mut dyn Sink,
    shared: &mut Shared,
    notes: &mut Notes,
    mut tagged: A,
) -> Result<(), A::Error> {
    let tag: String = tagged.next_key()?.unwrap_or_default();
    sink.mark(Marker::Tagged);
    let mut open = shared.check(sink.open(Shape::Map, KeyRole::Data, false))?;
    sink.begin_key(open);
    shared.check(sink.key(open, Scalar::Atom(Atom::String, &tag)))?;
    shared.check(sink.end_key(open))?;
    tagged.next_value_seed(Pass { sink, shared, notes, key_of: None })?;
    open.count += 1;
    shared.check(sink.end_item(open))?;
    shared.check(sink.close(open))
}

/// An item of a sequence, which is started only once it is known to be there.
struct Item<'a> {
    sink: &'a mut dyn Sink,
    shared: &'a mut Shared,
    notes: &'a mut Notes,
    open: Open,
}

impl<'de> DeserializeSeed<'de> for Item<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let Self { sink, shared, open, .. } = self;
        let mut notes = self.notes.take(&Step::Index(open.count));
        sink.comment(&core::mem::take(&mut notes.above));
        sink.item(open);
        Pass { sink, shared, notes: &mut notes, key_of: None }.deserialize(deserializer)?;
        shared.check(sink.end_item(open))?;
        self.notes.below.extend(notes.take_all());
        Ok(())
    }
}
