//! Random access to a document, for merging it with others.
//!
//! The document is checked once. After that a collection can be listed as the marks of its values,
//! and any of those values can be deserialized or left alone.

use alloc::borrow::Cow;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use serde_core::de::value::SeqAccessDeserializer;
use serde_core::de::{DeserializeSeed, SeqAccess, Visitor};

use super::entries::{EntryAccess, MapState, NextKey};
use super::key::KeyDeserializer;
use super::marker_protocol::MarkedContent;
use super::{
    Core, DynCore, FastPath, Frame, GrammarExt, Mark, Requested, Text, Token, identity, walk,
};
use crate::error::path::KeyStep;
use crate::error::{Error, Result};
use crate::options::PendingWarning;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::seen::KeyClass;

/// The key of a listed entry.
#[derive(Clone)]
pub(crate) struct EntryKey<'de> {
    /// Text that is the same for equal keys in any format, such as `:port` and `"port"`, or `1` and
    /// `"1"`.
    pub(crate) name: Cow<'de, str>,
    pub(crate) class: KeyClass,
    /// The frame of the key's map and the key's mark, or `None` if it is not written as a key.
    written: Option<(Frame, Mark)>,
}

impl<'de> EntryKey<'de> {
    /// Creates a key that is not in any map, such as a step of a path or the name of a tag.
    pub(crate) fn unwritten(name: Cow<'de, str>) -> Self {
        Self { name, class: KeyClass::Atom(Atom::String), written: None }
    }

    fn text_atom(&self) -> Option<Atom> {
        match self.class {
            KeyClass::Atom(atom) if atom.is_key_text() => Some(atom),
            _ => None,
        }
    }

    pub(crate) fn is_unwritten(&self) -> bool {
        self.written.is_none()
    }

    fn is_text(&self) -> bool {
        self.text_atom().is_some()
    }

    /// Returns the state of a map that has just parsed this key.
    fn map(&self) -> MapState {
        let mut map = MapState::default();
        (map.frame, map.key_mark) = self.written.unwrap_or_default();
        map
    }
}

impl<'de, R: FastPath<'de>> Core<'de, R> {
    /// Checks the syntax of the whole document, and returns the mark of its root value.
    pub(crate) fn check_document(&mut self) -> Result<Mark> {
        let start = self.reader.mark();
        self.as_dyn().look_ahead(start)?;
        self.reader.begin()?;
        let root = self.reader.mark();
        self.skip()?;
        self.reader.end()?;
        self.as_dyn().restart(root);
        Ok(root)
    }

    /// Lists the map that was opened at `start`: each key, and the mark of its value. With
    /// `keeps_kinds`, `:a` and `"a"` are different keys.
    pub(crate) fn list_entries(
        &mut self,
        start: Mark,
        frame: Frame,
        keeps_kinds: bool,
    ) -> Result<Vec<(EntryKey<'de>, Mark)>> {
        self.opened_map(start, frame, |EntryAccess { core, map }| {
            let mut entries = Vec::new();
            loop {
                let (name, class) = match core.next_key(map)? {
                    NextKey::End => return Ok(entries),
                    NextKey::Text(atom, text) => (core.as_dyn().keep(text), KeyClass::Atom(atom)),
                    NextKey::Value => core.as_dyn().name_value_key(map)?,
                };
                if keeps_kinds && class != KeyClass::Other {
                    core.state.seen.reclassify(map.key_mark.offset(), class);
                }
                let written = Some((map.frame, map.key_mark));
                entries.push((EntryKey { name, class, written }, map.value_mark));
                core.skip()?;
            }
        })
    }

    /// Lists the marks of the items of a sequence that has been opened.
    pub(crate) fn list_items(&mut self, mut frame: Frame) -> Result<Vec<Mark>> {
        let mut items = Vec::new();
        while !frame.closed && self.reader.next_item(&mut frame)? {
            items.push(self.reader.mark());
            self.skip()?;
        }
        Ok(items)
    }

    /// Deserializes a listed key, for a map or for a struct with these fields.
    pub(crate) fn read_key<S: DeserializeSeed<'de>>(
        &mut self,
        key: &EntryKey<'de>,
        fields: &'static [&'static str],
        seed: S,
    ) -> Result<S::Value> {
        let map = &mut key.map();
        map.fields = fields;
        let next = match (key.text_atom(), &key.name) {
            (Some(atom), Cow::Borrowed(name)) => NextKey::Text(atom, Text::Input(name)),
            (Some(atom), Cow::Owned(name)) => {
                self.reader.cursor().scratch.clone_from(name);
                NextKey::Text(atom, Text::Scratch)
            }
            (None, _) => {
                self.reader.go(map.key_mark);
                NextKey::Value
            }
        };
        seed.deserialize(KeyDeserializer { core: self, map, next })
    }
}

impl<'de> DynCore<'_, 'de> {
    /// Returns `text` in a form that stays valid when the scratch buffer is reused.
    pub(crate) fn keep(&mut self, text: Text<'de>) -> Cow<'de, str> {
        match text {
            Text::Input(text) => text.into(),
            Text::Scratch => self.reader.cursor().scratch.clone().into(),
        }
    }

    /// Parses a key that is not text, and moves to its value. Returns its name and its class.
    fn name_value_key(&mut self, map: &mut MapState) -> Result<(Cow<'de, str>, KeyClass)> {
        self.begin_value_key(map)?;
        let key = match self.reader.next(Requested::Any)? {
            Token::Bool(value) => (value.to_string().into(), KeyClass::Other),
            Token::Number(number) => (number.to_string().into(), KeyClass::Integer),
            Token::Atom(atom, text) => (self.keep(text), KeyClass::Atom(atom)),
            _ => {
                self.reader.go(map.key_mark);
                // The leading NUL distinguishes the name from that of a scalar.
                let mut bytes = vec![0];
                identity::element(&mut self.reader, &mut bytes)?;
                (bytes.into_iter().map(char::from).collect::<String>().into(), KeyClass::Other)
            }
        };
        self.end_value_key(map).map(|()| key)
    }

    /// Returns the step of a key path for `key`.
    pub(crate) fn step_of(&mut self, key: &EntryKey<'_>) -> KeyStep {
        match key.written.filter(|_| !key.is_text()) {
            None => KeyStep::Key(key.name.to_string()),
            Some((frame, mark)) => match walk::key_at(&mut self.reader, &frame, mark) {
                Some((step, _)) => step,
                None => KeyStep::Edn(key.name.escape_debug().to_string()),
            },
        }
    }

    /// Adds the span of `key`, if it has one, and its step of the path to an error.
    pub(crate) fn locate_listed_key(
        &mut self,
        error: Error,
        key: &EntryKey<'_>,
        fields: &'static [&'static str],
    ) -> Error {
        let map = &mut key.map();
        map.fields = fields;
        match key.written {
            Some(_) => self.locate_key(map, error),
            None => error.under_field(&self.step_of(key), fields),
        }
    }

    /// Records a warning, for [`Self::emit_warnings`], that a struct with these fields ignored
    /// `key`.
    pub(crate) fn note_unknown_key(&mut self, key: &EntryKey<'_>, fields: &'static [&'static str]) {
        let found = key.written.and_then(|(frame, at)| walk::key_at(&mut self.reader, &frame, at));
        if let Some((KeyStep::Key(name) | KeyStep::Edn(name), span)) = found {
            self.state.warnings.notes.push(PendingWarning::UnknownKey(span, name, fields));
        }
    }
}

/// Passes the items of a sequence to the visitor of a `Value`, along with the kind of sequence.
pub(crate) fn visit_shaped<'de, V: Visitor<'de>>(
    shape: Shape,
    items: impl SeqAccess<'de, Error = Error>,
    visitor: V,
) -> Result<V::Value> {
    visitor.visit_enum(MarkedContent(Marker::Shape(shape), SeqAccessDeserializer::new(items)))
}
