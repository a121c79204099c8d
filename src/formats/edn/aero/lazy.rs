//! Values that are evaluated one level at a time. So a reference can look into a collection that holds
//! it, and a branch that is not chosen is never evaluated.

use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use serde_core::Deserialize;

use super::super::reader::EdnReader;
use super::Session;
use crate::de::{Core, Grammar, Key, Moves, TextReader, Token, Want, walk};
use crate::error::path::Step;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::options::Tags;
use crate::text::kind::{Atom, Shape};
use crate::value::{Keyword, Map, Set, Symbol, Tagged, Value};

/// What each part of a value that a tag makes counts against the expansion limit, for its memory.
const HEAD_COST: usize = 48;

/// A value that may be yet to evaluate: the offset of its text among all the files, or from
/// [`Thunk::MADE`] on, one that a tag has made.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thunk(pub(super) usize);

impl Thunk {
    const MADE: usize = usize::MAX / 2;
}

/// The outermost level of a value.
#[derive(Clone)]
pub(super) struct Head {
    /// The thunk that it was first the value of.
    pub(super) id: Thunk,
    pub(super) span: Range<usize>,
    pub(super) form: Form,
    pub(super) variable: Variable,
}

/// The variable that a value came from, and whether that is set.
pub(super) type Variable = Option<(String, bool)>;

impl Head {
    fn unset(&self) -> Variable {
        self.variable.clone().filter(|(_, is_set)| !is_set)
    }
}

#[derive(Clone)]
pub(super) enum Form {
    Scalar(Value),
    /// A map's keys and values alternate.
    Collection(Shape, Vec<Thunk>),
    Tagged(String, Thunk),
}

/// The places of a map's keys: by value, and those that are tags, which may need the map.
#[derive(Default)]
pub(super) struct Index {
    written: Map,
    computed: Vec<usize>,
}

fn is_builtin(tag: &str) -> bool {
    matches!(tag, "inst" | "uuid")
}

pub(super) fn cycle(span: Range<usize>) -> Error {
    Error::new(ErrorKind::Reference, "this value needs itself, in a cycle of references")
        .with_span(span)
}

impl Session<'_> {
    /// A head that a tag has made, which has no thunk of the text.
    pub(super) fn make(&mut self, span: &Range<usize>, form: Form) -> Arc<Head> {
        let id = Thunk(Thunk::MADE + self.heads.len());
        let head = Arc::new(Head { id, span: span.clone(), form, variable: None });
        self.heads.insert(id, Some(head.clone()));
        head
    }

    /// A whole value that a tag has made.
    pub(super) fn adopt(&mut self, span: &Range<usize>, value: Value) -> Result<Arc<Head>> {
        self.produce(HEAD_COST + value.as_str().map_or(0, str::len))?;
        let (shape, parts): (_, Vec<_>) = match value {
            Value::Vector(items) => (Shape::Vector, items),
            Value::List(items) => (Shape::List, items),
            Value::Set(set) => (Shape::Set, set.into_iter().collect()),
            Value::Map(map) => (Shape::Map, map.into_iter().flat_map(<[_; 2]>::from).collect()),
            Value::Tagged(tagged) => {
                let Tagged { tag, value } = *tagged;
                let element = self.deeper(span, |this| this.adopt(span, value))?.id;
                return Ok(self.make(span, Form::Tagged(tag, element)));
            }
            scalar => return Ok(self.make(span, Form::Scalar(scalar))),
        };
        let adopt = |this: &mut Self| {
            parts.into_iter().map(|part| Ok(this.adopt(span, part)?.id)).collect()
        };
        let parts = self.deeper(span, adopt)?;
        Ok(self.make(span, Form::Collection(shape, parts)))
    }

    pub(super) fn head(&mut self, thunk: Thunk) -> Result<Arc<Head>> {
        match self.heads.get(&thunk) {
            Some(Some(head)) => return Ok(head.clone()),
            Some(None) => return Err(cycle(self.read(thunk)?.0)),
            None => {}
        }
        let (span, form) = self.read(thunk)?;
        self.heads.insert(thunk, None);
        let head = match form {
            Form::Tagged(tag, element) if self.table.handles(&tag) || is_builtin(&tag) => {
                let head = self.deeper(&span, |this| this.evaluate(&tag, element, &span));
                let unset = match &head {
                    Ok(head) => head.unset(),
                    Err(error) => error.span().is_none().then(|| self.unset_in(element)).flatten(),
                };
                self.imports.unset.extend(unset.map(|(name, _)| (span.start, name)));
                head.map_err(|error| error.with_span(span))
            }
            form => Ok(Arc::new(Head { id: thunk, span, form, variable: None })),
        };
        match &head {
            Ok(head) => self.heads.insert(thunk, Some(head.clone())),
            Err(_) => self.heads.remove(&thunk),
        };
        head
    }

    /// The span and the outermost level of the text of a thunk, as it is written.
    fn read(&mut self, Thunk(at): Thunk) -> Result<(Range<usize>, Form)> {
        let import = self.imports.at(at).map(|import| (import.start, import.text.clone()));
        let (base, text) = import.as_ref().map_or((0, self.text), |(base, text)| (*base, text));
        let mut reader = EdnReader::new(text.into(), &self.options);
        (reader.cursor.pos, reader.stops_at_refs) = (at - base, true);
        let (form, end) = self
            .form(reader, base)
            .map_err(|error| error.moved(&|span| base + span.start..base + span.end))?;
        Ok((at..base + end, form))
    }

    fn form(&mut self, mut reader: EdnReader<'_>, base: usize) -> Result<(Form, usize)> {
        let (start, mut parts) = (reader.mark(), Vec::new());
        let here = |reader: &mut dyn Grammar<'_>| Thunk(base + reader.cursor().pos);
        let tag = if reader.cursor.peek() == b'^' {
            reader.pass_metadata()?;
            Some("ref")
        } else {
            let tag = (reader.cursor.peek() == b'#').then(|| reader.token_at(start.offset() + 1));
            let tag = tag.filter(|tag| tag.starts_with(char::is_alphabetic));
            let tag = tag
                .map(|tag| reader.pass_prefix(1 + tag.len(), "a tag").map(|()| tag))
                .transpose()?;
            let is_atom =
                |tag| is_builtin(tag) && reader.cursor.peek() == b'"' && !self.table.handles(tag);
            tag.filter(|tag| !is_atom(tag)).or_else(|| {
                reader.go(start);
                None
            })
        };
        if let Some(tag) = tag {
            let element = here(&mut reader);
            return walk::skip(&mut reader)
                .map(|()| (Form::Tagged(tag.into(), element), reader.cursor.pos));
        }
        let Token::Open(shape, frame) = reader.next(Want::Nothing)? else {
            reader.go(start);
            let mut core = Core::new(reader, self.options.clone());
            return Ok((
                Form::Scalar(core.value(|core| Value::deserialize(core))?),
                core.reader.cursor.pos,
            ));
        };
        let mut part = |reader: &mut dyn Grammar<'_>, key: Option<Thunk>| {
            parts.extend(key.into_iter().chain([here(reader)]));
            walk::skip(reader)
        };
        match shape {
            // The namespace of a map is no part of a key's own text.
            Shape::Map => walk::each_entry(&mut reader, frame, &mut |reader, frame, key, mark| {
                let thunk = Thunk(base + mark.offset());
                if let Key::Text { atom: atom @ (Atom::Keyword | Atom::Symbol), text, span } = &key
                {
                    let name = reader.cursor().str(*text);
                    let key = if *atom == Atom::Keyword {
                        Keyword::new(name)?.into()
                    } else {
                        Symbol::new(name)?.into()
                    };
                    let (span, form) = (base + span.start..base + span.end, Form::Scalar(key));
                    self.heads.insert(
                        thunk,
                        Some(Arc::new(Head { id: thunk, span, form, variable: None })),
                    );
                }
                walk::pass_key(reader, frame, &key).and_then(|()| part(reader, Some(thunk)))
            })?,
            _ => walk::each_item(&mut reader, frame, &mut |reader| part(reader, None))?,
        }
        Ok((Form::Collection(shape, parts), reader.cursor.pos))
    }

    /// Returns an unset variable behind the value of `thunk` or one of its items, as far as they have
    /// been evaluated.
    pub(super) fn unset_in(&self, thunk: Thunk) -> Variable {
        let evaluated = |thunk: &Thunk| self.heads.get(thunk)?.as_deref();
        match evaluated(&thunk)? {
            Head { form: Form::Collection(Shape::Vector | Shape::List, items), .. } => {
                items.iter().find_map(|item| evaluated(item)?.unset())
            }
            head => head.unset(),
        }
    }

    /// Whether a thunk is text that starts with no tag.
    pub(super) fn is_plain(&self, Thunk(at): Thunk) -> bool {
        let (base, text) = self.imports.at(at).map_or((0, self.text), |it| (it.start, &it.text));
        match text.as_bytes().get(at - base..) {
            Some([b'#', next, ..]) => matches!(next, b'{' | b':' | b'#'),
            rest => rest.is_some_and(|rest| !rest.starts_with(b"^")),
        }
    }

    /// The whole value of a thunk.
    pub(super) fn whole(&mut self, thunk: Thunk) -> Result<Value> {
        self.value(thunk, &mut Vec::new())
    }

    /// The same, adding to `spans` one for each token that its tape will have.
    pub(super) fn value(&mut self, thunk: Thunk, spans: &mut Vec<Range<usize>>) -> Result<Value> {
        let head = self.head(thunk)?;
        spans.push(head.span.clone());
        if let Form::Scalar(value) = &head.form {
            return self
                .produce(value.as_str().map_or(head.span.len().min(1 << 16), str::len))
                .map(|()| value.clone());
        }
        if self.open.contains(&head.id) {
            return Err(cycle(
                self.read(if thunk.0 < Thunk::MADE { thunk } else { Thunk(head.span.start) })?.0,
            ));
        }
        self.produce(0)?;
        self.open.push(head.id);
        let value = self.deeper(&head.span, |this| match &head.form {
            Form::Tagged(tag, element) => {
                Ok(Tagged::new(tag.clone(), this.value(*element, spans)?).into())
            }
            Form::Collection(shape, parts) => {
                let value = this.collection(*shape, parts, spans)?;
                spans.push(head.span.clone());
                Ok(value)
            }
            Form::Scalar(value) => Ok(value.clone()),
        });
        self.open.pop();
        value
    }

    fn collection(
        &mut self,
        shape: Shape,
        parts: &[Thunk],
        spans: &mut Vec<Range<usize>>,
    ) -> Result<Value> {
        let (mut map, mut set, mut items) = (Map::new(), Set::new(), Vec::new());
        let mut are_plain = true;
        for (index, part) in parts.chunks(1 + usize::from(shape == Shape::Map)).enumerate() {
            are_plain &= shape == Shape::Set && self.is_plain(part[0]);
            let (before, under_index) =
                (spans.len(), |error: Error| error.under(&Step::Index(index)));
            let first = self
                .value(part[0], spans)
                .map_err(|error| if part.len() == 1 { under_index(error) } else { error })?;
            match (shape, part) {
                (Shape::Map, _) if map.contains_key(&first) => {
                    return Err(self.repeat(parts, 2, index, &first));
                }
                (Shape::Map, &[_, value]) => {
                    let step = || {
                        first.as_str().map_or_else(
                            || Step::Edn(format!("{first}")),
                            |name| Step::Key(name.into()),
                        )
                    };
                    let value = self.value(value, spans).map_err(|error| error.under(&step()))?;
                    map.insert(first, value);
                }
                (Shape::Set, _) if !set.contains(&first) => drop(set.insert(first)),
                (Shape::Set, _) if are_plain => {
                    return Err(self.repeat(parts, 1, index, &first));
                }
                // Tags that come to the same make one element.
                (Shape::Set, _) => spans.truncate(before),
                _ => items.push(first),
            }
        }
        Ok(match shape {
            Shape::Map => Value::Map(map),
            Shape::Set => Value::Set(set),
            Shape::List => Value::List(items),
            Shape::Vector => Value::Vector(items),
        })
    }

    /// The error for `again`, the key or the element at `index` of those that are `step` apart.
    pub(super) fn repeat(
        &mut self,
        parts: &[Thunk],
        step: usize,
        index: usize,
        again: &Value,
    ) -> Error {
        let first =
            parts.iter().step_by(step).find(|&&part| self.whole(part).is_ok_and(|it| it == *again));
        let [first, span] =
            [first, parts.get(index * step)].map(|part| Some(self.head(*part?).ok()?.span.clone()));
        let what = if step == 2 { "key" } else { "set element" };
        let error = Error::new(
            ErrorKind::Duplicate,
            format!("duplicate {what} `{}`", quote(&format!("{again}"))),
        );
        let error = span.into_iter().fold(error, Error::with_span);
        first.into_iter().fold(error, |error, first| error.with_related(first, "first given"))
    }

    /// What `key` leads to in a map, a vector or a list.
    pub(super) fn look_up(&mut self, head: &Head, key: &Value) -> Result<Option<Thunk>> {
        let parts = match &head.form {
            Form::Collection(Shape::Map, parts) => parts,
            Form::Collection(Shape::Vector | Shape::List, items) => {
                return Ok(key
                    .as_u64()
                    .and_then(|index| items.get(usize::try_from(index).ok()?))
                    .copied());
            }
            _ => return Ok(None),
        };
        if !self.indices.contains_key(&head.id) {
            let mut index = Index::default();
            for (place, &key) in parts.iter().enumerate().step_by(2) {
                match key.0 >= Thunk::MADE || self.is_plain(key) {
                    true => drop(index.written.insert(self.whole(key)?, place as u64)),
                    false => index.computed.push(place),
                }
            }
            self.indices.insert(head.id, Arc::new(index));
        }
        let index = self.indices[&head.id].clone();
        if let Some(place) = index.written.get(key).and_then(Value::as_u64) {
            return Ok(Some(parts[place as usize + 1]));
        }
        for &place in &index.computed {
            if self.whole(parts[place])? == *key {
                return Ok(Some(parts[place + 1]));
            }
        }
        Ok(None)
    }
}
