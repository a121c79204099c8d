//! The `MapAccess`, `SeqAccess` and `EnumAccess` implementations for merged values.

use std::borrow::Cow;
use std::marker::PhantomData;
use std::vec::Vec;

use serde_core::de::value::BytesDeserializer;
use serde_core::de::{
    Deserialize, DeserializeSeed, Deserializer, EnumAccess, Error as _, MapAccess, SeqAccess,
    VariantAccess, Visitor,
};

use super::fields::{Classifier, FieldNames, KnownField, classifier, spellings};
use super::keys::{LayerEntry, MergedEntry};
use super::loader::Loader;
use super::merge::{MergeRequest, PatchedSequence};
use crate::error::path::KeyStep;
use crate::error::suggest::nearest;
use crate::error::{BufferedErrorHint, Error, ErrorKind, RedactableMessage, Result, quote};

pub(super) struct MergedMap<'a, 'de> {
    loader: &'a mut Loader<'de>,
    request: MergeRequest,
    /// The fields of a struct or the variants of an enum, aliases included.
    names: FieldNames,
    /// The entries of all layers. They are grouped when the first key is requested, because the
    /// key's type reveals the aliases.
    members: Option<Vec<LayerEntry<'de>>>,
    entries: Vec<MergedEntry<'de>>,
    taken: usize,
}

impl<'a, 'de> MergedMap<'a, 'de> {
    pub(super) fn new(
        loader: &'a mut Loader<'de>,
        members: Vec<LayerEntry<'de>>,
        request: MergeRequest,
        names: FieldNames,
    ) -> Self {
        Self { loader, request, names, members: Some(members), entries: Vec::new(), taken: 0 }
    }

    pub(super) fn visit<V: Visitor<'de>>(mut self, visitor: V) -> Result<V::Value> {
        match visitor.visit_map(&mut self) {
            Ok(value) => self.end().map(|()| value),
            Err(error) => Err(self.suggest_key(error)),
        }
    }

    fn end(&mut self) -> Result<()> {
        self.group(None)?;
        let Some(entry) = self.entries.get(self.taken) else { return Ok(()) };
        let message = "the map has more entries than the type takes; an enum takes exactly one";
        let error = Error::new(ErrorKind::InvalidLength, message);
        Err(self.loader.locate_key_error(entry.latest(), self.names, error))
    }

    /// Like [`Self::group`], for keys of the type `K`.
    fn group_by<K: Deserialize<'de>>(&mut self) -> Result<()> {
        match self.members.as_ref().and_then(|_| classifier::<K>()) {
            Some(mut classify) => self.group(Some(&mut classify)),
            None => self.group(None),
        }
    }

    /// Groups the members into entries, unless that has been done.
    fn group(&mut self, classify: Option<&mut Classifier<'_>>) -> Result<()> {
        let Some(members) = self.members.take() else { return Ok(()) };
        // A derived struct that passes no names has flattened fields, which go into serde's buffer.
        let is_buffered =
            self.request == MergeRequest::Any || classify.is_some() && self.names.is_empty();
        let mut fields = self.known_fields(&members, classify);
        let has_hidden_names = self.names.is_empty() && self.request != MergeRequest::Value;
        if has_hidden_names {
            self.loader.add_hidden_fields(&members, &mut fields);
        }
        self.loader.remember_aliases(&fields);
        self.entries = self.loader.merged_entries(members, &fields, self.request)?;
        if has_hidden_names {
            self.loader.note_new_keys(&self.entries, &fields, is_buffered);
        }
        if is_buffered {
            self.loader.arrange_for_buffer(&mut self.entries, &fields);
        } else if !self.names.is_empty() {
            // An adjacently tagged enum buffers its content unless the tag comes first.
            let position = |entry: &MergedEntry<'_>| {
                self.names.iter().position(|name| *name == entry.latest().key.name)
            };
            self.entries.sort_by_cached_key(position);
        }
        Ok(())
    }

    fn known_fields(
        &self,
        members: &[LayerEntry<'de>],
        classify: Option<&mut Classifier<'_>>,
    ) -> Vec<KnownField> {
        let listed = self.names.iter().map(|&name| Cow::Borrowed(name));
        let Some(classify) = classify else {
            return listed.enumerate().map(|(id, name)| KnownField { name, id }).collect();
        };
        let candidates = members.iter().filter(|_| self.names.is_empty()).flat_map(|member| {
            match self.loader.is_variable_step(member) {
                true => spellings(&member.key.name),
                false => vec![member.key.name.clone().into_owned()],
            }
        });
        let mut fields: Vec<KnownField> = Vec::new();
        for name in listed.chain(candidates.map(Cow::Owned)) {
            // The variant that is marked `#[serde(other)]` looks like any unknown name.
            let other = matches!(name, Cow::Borrowed(_)).then_some(usize::MAX);
            if let Some(id) = classify(&name).or(other)
                && !fields.iter().any(|field| field.name == name)
            {
                fields.push(KnownField { name, id });
            }
        }
        fields
    }

    fn key<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(entry) = self.entries.get(self.taken) else { return Ok(None) };
        self.taken += 1;
        let member = entry.spelling();
        let key = self.loader.core(member.value.layer).read_key(&member.key, self.names, seed);
        key.map(Some).map_err(|error| self.loader.locate_key_error(member, self.names, error))
    }

    /// Runs `read` on the entry whose key was read last.
    fn value<T>(
        &mut self,
        read: impl FnOnce(&mut Loader<'de>, &MergedEntry<'de>) -> Result<T>,
    ) -> Result<T> {
        let Some(entry) = self.entries[..self.taken].last() else {
            return Err(Error::custom("a value was asked for before its key"));
        };
        let step = self.loader.step_of(entry.latest());
        self.loader.under(step, self.names, |loader| read(loader, entry))
    }

    /// Returns `true` if the latest key is not a field, and warnings are enabled.
    fn is_reportable(&self) -> bool {
        let is_unknown = |entry: &MergedEntry<'_>| !self.names.contains(&&*entry.latest().key.name);
        self.loader.options.warning_handler.is_some()
            && !self.names.is_empty()
            && self.entries[..self.taken].last().is_some_and(is_unknown)
    }

    fn warn_if_ignored(&mut self) {
        if self.loader.ignored_at == Some(self.loader.path.len() + 1) {
            for member in &self.entries[self.taken - 1].members {
                self.loader.warn_unknown(member.value.layer, &member.key, self.names);
            }
        }
    }

    /// Adds a hint to a missing field error, if an unused key has a similar name.
    #[cold]
    fn suggest_key(&mut self, error: Error) -> Error {
        let Some(&BufferedErrorHint::MissingField(field)) =
            error.buffered_hint().filter(|_| !error.has_layer())
        else {
            return error;
        };
        let members = self.entries.iter().map(MergedEntry::latest);
        let mut unused = members.filter(|member| !self.names.contains(&&*member.key.name));
        let key = nearest(field, unused.clone().map(|member| &*member.key.name));
        let Some(member) = unused.find(|member| Some(&*member.key.name) == key) else {
            return error;
        };
        let (origin, key) = (self.loader.origin_of_key(member), quote(&member.key.name));
        let question = format!("did you mean `{field}`?");
        error.with_hint(RedactableMessage::with_fallback(
            format!("{origin} has `{key}`; {question}"),
            question,
        ))
    }
}

impl<'de> MapAccess<'de> for MergedMap<'_, 'de> {
    type Error = Error;

    fn next_key<K: Deserialize<'de>>(&mut self) -> Result<Option<K>> {
        self.group_by::<K>()?;
        self.key(PhantomData)
    }

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        self.group(None)?;
        self.key(seed)
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value> {
        if self.entries[..self.taken].last().is_some_and(|entry| entry.is_poisoned) {
            return seed.deserialize(BytesDeserializer::new(b"\xFF"));
        }
        if !self.is_reportable() {
            return self.value(|loader, entry| loader.read(&entry.sources(), seed));
        }
        self.loader.ignored_at = None;
        let value = self.value(|loader, entry| {
            loader.read_with(&entry.sources(), |value| seed.deserialize(value))
        });
        self.warn_if_ignored();
        value
    }
}

impl<'de> EnumAccess<'de> for MergedMap<'_, 'de> {
    type Error = Error;
    type Variant = Self;

    fn variant<V: Deserialize<'de>>(mut self) -> Result<(V, Self)> {
        self.group_by::<V>()?;
        self.variant_seed(PhantomData)
    }

    fn variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<(S::Value, Self)> {
        match self.next_key_seed(seed)? {
            Some(variant) => Ok((variant, self)),
            None => Err(Error::invalid_length(0, &"a map of one entry, named for the variant")),
        }
    }
}

impl<'de> VariantAccess<'de> for MergedMap<'_, 'de> {
    type Error = Error;

    fn unit_variant(self) -> Result<()> {
        self.newtype_variant()
    }

    fn newtype_variant_seed<S: DeserializeSeed<'de>>(mut self, seed: S) -> Result<S::Value> {
        self.value(|loader, entry| loader.read(&entry.sources(), seed))
    }

    fn tuple_variant<V: Visitor<'de>>(mut self, length: usize, visitor: V) -> Result<V::Value> {
        self.value(|loader, entry| {
            loader.read_with(&entry.sources(), |value| value.deserialize_tuple(length, visitor))
        })
    }

    fn struct_variant<V: Visitor<'de>>(
        mut self,
        fields: FieldNames,
        visitor: V,
    ) -> Result<V::Value> {
        self.value(|loader, entry| {
            loader
                .read_with(&entry.sources(), |value| value.deserialize_struct("", fields, visitor))
        })
    }
}

pub(super) struct MergedSeq<'a, 'de> {
    loader: &'a mut Loader<'de>,
    sequence: &'a PatchedSequence,
    taken: usize,
}

impl<'a, 'de> MergedSeq<'a, 'de> {
    pub(super) fn new(loader: &'a mut Loader<'de>, sequence: &'a PatchedSequence) -> Self {
        Self { loader, sequence, taken: 0 }
    }

    /// Returns an error if the visitor has left items unread, as that of a tuple may.
    pub(super) fn end(&self) -> Result<()> {
        match self.sequence.items.len() {
            length if length == self.taken => Ok(()),
            length => Err(Error::invalid_length(length, &&*format!("a length of {}", self.taken))),
        }
    }
}

impl<'de> SeqAccess<'de> for MergedSeq<'_, 'de> {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>> {
        let Some(sources) = self.sequence.sources(self.taken) else { return Ok(None) };
        self.taken += 1;
        let step = KeyStep::Index(self.taken - 1);
        self.loader.under(step, &[], |loader| loader.read(&sources, seed)).map(Some)
    }
}
