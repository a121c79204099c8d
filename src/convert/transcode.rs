//! A visitor that passes each value on to a sink as it is read, with its kind and its comments.

use alloc::boxed::Box;
use alloc::string::String;
use core::cell::RefCell;
use core::fmt;

use serde_core::de::{
    self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, SeqAccess, VariantAccess, Visitor,
};

use super::notes::Notes;
use super::sink::Sink;
use crate::de::Variant;
use crate::error::path::Step;
use crate::error::{Error, Result};
use crate::ser::{Open, Scalar};
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::Num;

pub(super) struct Job {
    pub(super) sink: Box<dyn Sink>,
    /// Whether the source has keys of several kinds.
    keys_may_repeat: bool,
    /// The sink's own error, since a visitor can return only the reader's kind.
    fault: Option<Error>,
}

impl Job {
    pub(super) fn new(sink: Box<dyn Sink>, keys_may_repeat: bool) -> RefCell<Self> {
        RefCell::new(Self { sink, keys_may_repeat, fault: None })
    }

    fn try_to<T, E: de::Error>(
        &mut self,
        step: impl FnOnce(&mut dyn Sink) -> Result<T>,
    ) -> Result<T, E> {
        step(&mut *self.sink).map_err(|error| E::custom(self.fault.insert(error).message()))
    }

    /// The reader's `error`, as the sink raised it if it did.
    pub(super) fn blame(&mut self, error: Error) -> Error {
        match self.fault.take().filter(|fault| fault.message() == error.message()) {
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
        let (job, notes) =
            (&mut *self.job.borrow_mut(), &mut self.notes.cloned().unwrap_or_default());
        job.sink.restart();
        job.sink.comment(&core::mem::take(&mut notes.above));
        if !self.is_wrapped {
            return Pass { job, notes, key_of: None }.deserialize(deserializer);
        }
        let mut open = job.try_to(|sink| sink.open(Shape::Vector, false))?;
        job.sink.item(&mut open);
        Pass { job, notes, key_of: None }.deserialize(deserializer)?;
        job.sink.end_item(&mut open);
        job.try_to(|sink| sink.close(&open, &[]))
    }
}

/// Passes on one value or key.
struct Pass<'a> {
    job: &'a mut Job,
    /// The comments inside the value. For a key they are its map's, and are swapped for its entry's.
    notes: &'a mut Notes,
    key_of: Option<(&'a mut Open, &'a mut Notes)>,
}

impl Pass<'_> {
    /// Writes the comments above the entry whose key this is.
    fn announce(&mut self, key: Option<Scalar<'_>>) {
        if let Some((open, entry)) = self.key_of.as_mut().filter(|_| !self.notes.is_empty()) {
            **entry = self.notes.take(&match key {
                Some(Scalar::Atom(atom, text)) if atom.is_key_text() => Step::Key(text.into()),
                _ => Step::Index(open.count),
            });
            self.job.sink.comment(&core::mem::take(&mut entry.above));
        }
    }

    fn scalar<E: de::Error>(mut self, scalar: Scalar<'_>) -> Result<(), E> {
        self.announce(Some(scalar));
        match self.key_of {
            Some((open, _)) => self.job.try_to(|sink| sink.key(open, scalar)),
            None => self.job.try_to(|sink| sink.scalar(scalar)),
        }
    }

    fn compound<E: de::Error>(
        mut self,
        write: impl FnOnce(&mut Job, &mut Notes) -> Result<(), E>,
    ) -> Result<(), E> {
        self.announce(None);
        let Some((open, _)) = self.key_of else { return write(self.job, self.notes) };
        self.job.try_to(|sink| sink.begin_key(open))?;
        write(self.job, &mut Notes::default())?;
        self.job.sink.end_key(open);
        Ok(())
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
        self.1.scalar(Scalar::Atom(
            if let Marker::Atom(atom) = self.0 { atom } else { Atom::String },
            text,
        ))
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<(), E> {
        self.1.compound(|job, _| job.try_to(|sink| sink.bytes(bytes)))
    }

    fn visit_enum<A: EnumAccess<'de>>(self, data: A) -> Result<(), A::Error> {
        match data.variant()? {
            (Variant::Ours(marker), content) => content.tuple_variant(0, Marked(marker, self.1)),
            (Variant::Foreign(_), _) => Err(de::Error::invalid_type(de::Unexpected::Enum, &self)),
        }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let shape = if let Marker::Shape(shape) = self.0 { shape } else { Shape::Vector };
        self.1.compound(|job, notes| {
            let mut open = job.try_to(|sink| sink.open(shape, false))?;
            while items.next_element_seed(Item { job, notes, open: &mut open })?.is_some() {}
            job.try_to(|sink| sink.close(&open, &notes.take_all()))
        })
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<(), A::Error> {
        let is_tag = self.0 == Marker::Tagged;
        self.1.compound(|job, notes| {
            if is_tag {
                return pass_tagged(job, notes, entries);
            }
            let may_repeat = job.keys_may_repeat;
            let mut open = job.try_to(|sink| sink.open(Shape::Map, may_repeat))?;
            let mut entry = Notes::default();
            while entries
                .next_key_seed(Pass { job, notes, key_of: Some((&mut open, &mut entry)) })?
                .is_some()
            {
                entries.next_value_seed(Pass { job, notes: &mut entry, key_of: None })?;
                job.sink.end_item(&mut open);
                notes.below.extend(entry.take_all());
            }
            job.try_to(|sink| sink.close(&open, &notes.take_all()))
        })
    }
}

/// Passes on a tag and its element, as a map of one entry if the sink has no tags.
fn pass_tagged<'de, A: MapAccess<'de>>(
    job: &mut Job,
    notes: &mut Notes,
    mut tagged: A,
) -> Result<(), A::Error> {
    let tag: String = tagged.next_key()?.unwrap_or_default();
    if job.sink.has_kinds() {
        job.try_to(|sink| sink.tag(&tag))?;
        tagged.next_value_seed(Pass { job, notes, key_of: None })?;
        job.sink.end_tag();
        return Ok(());
    }
    let mut open = job.try_to(|sink| sink.open(Shape::Map, false))?;
    job.try_to(|sink| sink.key(&mut open, Scalar::Atom(Atom::String, &tag)))?;
    tagged.next_value_seed(Pass { job, notes, key_of: None })?;
    job.sink.end_item(&mut open);
    job.try_to(|sink| sink.close(&open, &[]))
}

/// An item of a sequence, which is started only once it is known to be there.
struct Item<'a> {
    job: &'a mut Job,
    notes: &'a mut Notes,
    open: &'a mut Open,
}

impl<'de> DeserializeSeed<'de> for Item<'_> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        let mut notes = self.notes.take(&Step::Index(self.open.count));
        self.job.sink.comment(&core::mem::take(&mut notes.above));
        self.job.sink.item(self.open);
        Pass { job: self.job, notes: &mut notes, key_of: None }.deserialize(deserializer)?;
        self.job.sink.end_item(self.open);
        self.notes.below.extend(notes.take_all());
        Ok(())
    }
}
