//! A file's value as a tree of JSON nodes, each with its span. JSON Schema calls this the instance.

use std::collections::BTreeMap;
use std::ops::Range;
use std::string::{String, ToString};
use std::vec::Vec;

use serde_json::Value as Json;

use crate::de::{Frame, Grammar, GrammarExt, KeyToken, Mark, Requested, Token, walk};
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::kind::Shape;
use crate::text::number::{self, Num};

/// The index of a [`InstanceNode`]. The root is the first.
pub(super) type InstanceId = usize;

pub(super) struct Instance(Vec<InstanceNode>);

pub(super) struct InstanceNode {
    /// The collection that holds it, and its key or index there.
    pub(super) parent: Option<(InstanceId, KeyStep)>,
    pub(super) mark: Mark,
    pub(super) span: Option<Range<usize>>,
    pub(super) key_span: Option<Range<usize>>,
    pub(super) content: InstanceContent,
    /// The possible interpretations of unquoted text in Djed and Jevko, such as `1` and `"1"`.
    pub(super) readings: Vec<Json>,
}

pub(super) enum InstanceContent {
    /// A scalar, or one of the node's `readings`.
    Leaf(Json),
    Seq(Vec<InstanceId>),
    Map(BTreeMap<String, InstanceId>),
}

impl std::ops::Index<InstanceId> for Instance {
    type Output = InstanceNode;

    fn index(&self, id: InstanceId) -> &InstanceNode {
        &self.0[id]
    }
}

impl Instance {
    pub(super) const ROOT: InstanceId = 0;

    /// Reads the next value, as `convert --to json` would write it.
    pub(super) fn read(reader: &mut dyn Grammar<'_>) -> Result<Self> {
        let mut instance = Self(Vec::new());
        instance.add(reader, None).map(|_| instance)
    }

    fn add(
        &mut self,
        reader: &mut dyn Grammar<'_>,
        parent: Option<(InstanceId, KeyStep)>,
    ) -> Result<InstanceId> {
        let (id, mark) = (self.0.len(), reader.mark());
        let mut readings = Vec::new();
        walk::each_reading(reader, &mut |reader, token| {
            let reading = to_json(reader, token).filter(|reading| !readings.contains(reading));
            readings.extend(reading);
        });
        let (span, content) = (reader.span(mark), InstanceContent::Leaf(Json::Null));
        self.0.push(InstanceNode { parent, mark, span, key_span: None, content, readings });
        self.0[id].content = match walk::next_or_text(reader)? {
            Token::Open(Shape::Map, frame) => {
                InstanceContent::Map(self.add_entries(reader, frame, id)?)
            }
            Token::Open(_, frame) => {
                let mut items = Vec::new();
                walk::each_item(reader, frame, &mut |reader| {
                    self.add(reader, Some((id, KeyStep::Index(items.len()))))
                        .map(|item| items.push(item))
                })?;
                InstanceContent::Seq(items)
            }
            Token::Tag(tag) => {
                let tag = String::from(reader.cursor().str(tag));
                let parent = Some((id, KeyStep::Key(tag.clone())));
                let element = reader.nested(mark.offset(), |reader| self.add(reader, parent))?;
                self.0[element].key_span = self[id].span.clone();
                InstanceContent::Map([(tag, element)].into())
            }
            scalar => InstanceContent::Leaf(to_json(reader, scalar).unwrap_or_default()),
        };
        Ok(id)
    }

    fn add_entries(
        &mut self,
        reader: &mut dyn Grammar<'_>,
        frame: Frame,
        map: InstanceId,
    ) -> Result<BTreeMap<String, InstanceId>> {
        let traits = reader.cursor().capabilities;
        let last_wins = traits.last_wins && (!traits.bracketed || frame.closer == b'}');
        let mut entries = BTreeMap::new();
        walk::each_entry(reader, frame, &mut |reader, frame, key, mark| {
            let (name, span) = match key {
                KeyToken::Text { text, span, .. } => (reader.cursor().str(text).into(), Some(span)),
                KeyToken::Value => {
                    let span = reader.span(mark);
                    let name = scalar_key(reader).map_err(|error| at(error, &span))?;
                    reader.after_key(frame).map(|()| (name, span))?
                }
            };
            if entries.contains_key(&name) && !last_wins {
                let message = format!("duplicate key `{}`", quote(&name));
                return Err(at(Error::new(ErrorKind::Duplicate, message), &span));
            }
            let value = self.add(reader, Some((map, KeyStep::Key(name.clone()))))?;
            self.0[value].key_span = span;
            entries.insert(name, value);
            Ok(())
        })?;
        Ok(entries)
    }

    pub(super) fn to_json(&self, id: InstanceId) -> Json {
        match &self[id].content {
            InstanceContent::Leaf(json) => json.clone(),
            InstanceContent::Seq(items) => items.iter().map(|&item| self.to_json(item)).collect(),
            InstanceContent::Map(entries) => {
                entries.iter().map(|(key, &id)| (key, self.to_json(id))).collect()
            }
        }
    }

    /// Replaces the content of node `id` with one of its `readings`.
    pub(super) fn reread(&mut self, id: InstanceId, reading: usize) {
        self.0[id].content = InstanceContent::Leaf(self[id].readings[reading].clone());
    }

    pub(super) fn child(&self, id: InstanceId, step: &str) -> Option<InstanceId> {
        match &self[id].content {
            InstanceContent::Leaf(_) => None,
            InstanceContent::Seq(items) => items.get(step.parse::<usize>().ok()?).copied(),
            InstanceContent::Map(entries) => entries.get(step).copied(),
        }
    }

    /// Returns the node that a JSON Pointer refers to, or its nearest existing ancestor.
    pub(super) fn find(&self, pointer: &str) -> InstanceId {
        let steps =
            pointer.split('/').skip(1).map(|step| step.replace("~1", "/").replace("~0", "~"));
        steps.fold(Self::ROOT, |id, step| self.child(id, &step).unwrap_or(id))
    }

    pub(super) fn parent(&self, id: InstanceId) -> Option<InstanceId> {
        Some(self[id].parent.as_ref()?.0)
    }

    /// Returns the key of node `id`, if it is in a map.
    pub(super) fn key(&self, id: InstanceId) -> Option<&str> {
        if let Some((_, KeyStep::Key(key))) = &self[id].parent { Some(key) } else { None }
    }

    pub(super) fn keys(&self, id: InstanceId) -> impl Iterator<Item = &str> {
        let entries = if let InstanceContent::Map(entries) = &self[id].content {
            Some(entries)
        } else {
            None
        };
        entries.into_iter().flatten().map(|(key, _)| key.as_str())
    }
}

pub(super) fn at(error: Error, span: &Option<Range<usize>>) -> Error {
    span.clone().into_iter().fold(error, Error::with_span)
}

/// Converts a scalar or an empty collection. JSON has no NaN and no infinities.
fn to_json<'de>(reader: &mut dyn Grammar<'de>, token: Token<'de>) -> Option<Json> {
    let number = |number| match number {
        Num::U64(value) => Some(value.into()),
        Num::I64(value) => Some(value.into()),
        _ => serde_json::Number::from_f64(number.to_float(false)).map(Json::Number),
    };
    match token {
        Token::Null => Some(Json::Null),
        Token::Bool(value) => Some(value.into()),
        Token::Number(value) => number(value),
        Token::Atom(atom, text) => match reader.cursor().str(text) {
            text if !atom.is_number() => Some(text.into()),
            text => {
                number(Num::parse_integer(text).or(number::approximate(text, false).map(Num::F64))?)
            }
        },
        Token::Bytes(bytes) => Some(bytes.iter().copied().collect()),
        Token::Open(Shape::Map, Frame { closed: true, .. }) => Some(serde_json::Map::new().into()),
        Token::Open(_, Frame { closed: true, .. }) => Some(Json::Array(Vec::new())),
        Token::Open(..) | Token::Tag(_) => None,
    }
}

fn scalar_key(reader: &mut dyn Grammar<'_>) -> Result<String> {
    match reader.next(Requested::Any)? {
        Token::Bool(value) => Ok(value.to_string()),
        Token::Number(number) => Ok(number.to_string()),
        Token::Atom(_, text) => Ok(reader.cursor().str(text).into()),
        _ => Err(Error::unsupported("JSON has no such key, so a schema cannot check this map")),
    }
}
