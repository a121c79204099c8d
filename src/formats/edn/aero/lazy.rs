//! Lazy evaluation of values, one level at a time.
//!
//! A [`Thunk`] identifies a value that may not have been evaluated yet. [`AeroEvaluator::shallow`]
//! evaluates its outermost level, whose children are thunks again, and [`AeroEvaluator::force`] evaluates
//! all of it. In `{:a 1 :b #ref [:a]}`, the reference needs only the root's keys and the value of
//! `:a`, so it can look into the map that contains it. For the same reason, a branch that is not
//! selected is never evaluated.

use std::ops::Range;
use std::string::String;
use std::sync::Arc;
use std::vec::Vec;

use serde_core::Deserialize;

use super::super::reader::EdnReader;
use super::AeroEvaluator;
use crate::de::{Core, Grammar, GrammarExt, KeyToken, Requested, TextReader, Token, walk};
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::options::Tags;
use crate::text::kind::{Atom, Shape};
use crate::value::{Keyword, Map, Set, Symbol, Tagged, Value};

/// How much each node of a generated value counts toward the expansion limit, to account for its
/// memory.
const NODE_COST: usize = 48;

/// A value that may not have been evaluated yet.
///
/// Below [`Thunk::FIRST_GENERATED`], the number is the offset of the value's text, where included
/// files follow the main text. From there on, it identifies a value that a tag generated.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Thunk(pub(super) usize);

impl Thunk {
    const FIRST_GENERATED: usize = usize::MAX / 2;
}

/// The outermost level of a value.
#[derive(Clone)]
pub(super) struct ShallowValue {
    /// The thunk that first evaluated to this value.
    pub(super) id: Thunk,
    pub(super) span: Range<usize>,
    pub(super) content: ShallowContent,
    pub(super) variable: SourceVariable,
}

/// The name of the environment variable that a value came from, and whether it is set. This is used
/// in error messages.
pub(super) type SourceVariable = Option<(String, bool)>;

impl ShallowValue {
    fn unset(&self) -> SourceVariable {
        self.variable.clone().filter(|(_, is_set)| !is_set)
    }
}

#[derive(Clone)]
pub(super) enum ShallowContent {
    Scalar(Value),
    /// A map's keys and values alternate.
    Collection(Shape, Vec<Thunk>),
    Tagged(String, Thunk),
}

/// The positions of a map's keys, for lookups.
#[derive(Default)]
pub(super) struct KeyIndex {
    /// Maps each key that has no tag to its position.
    written: Map,
    /// The positions of tagged keys. They may depend on the map itself, so they are evaluated only
    /// if `written` has no match.
    computed: Vec<usize>,
}

fn is_builtin(tag: &str) -> bool {
    matches!(tag, "inst" | "uuid")
}

pub(super) fn cycle(span: Range<usize>) -> Error {
    Error::new(ErrorKind::Reference, "this value needs itself, in a cycle of references")
        .with_span(span)
}

impl AeroEvaluator<'_> {
    /// Registers a value that a tag generated, under a new thunk.
    pub(super) fn generate(
        &mut self,
        span: &Range<usize>,
        content: ShallowContent,
    ) -> Arc<ShallowValue> {
        let id = Thunk(Thunk::FIRST_GENERATED + self.cache.len());
        let shallow = Arc::new(ShallowValue { id, span: span.clone(), content, variable: None });
        self.cache.insert(id, Some(shallow.clone()));
        shallow
    }

    /// Registers a generated [`Value`] and everything in it.
    pub(super) fn generate_from(
        &mut self,
        span: &Range<usize>,
        value: Value,
    ) -> Result<Arc<ShallowValue>> {
        self.count_expansion(NODE_COST + value.as_str().map_or(0, str::len))?;
        let (shape, parts): (_, Vec<_>) = match value {
            Value::Vector(items) => (Shape::Vector, items),
            Value::List(items) => (Shape::List, items),
            Value::Set(set) => (Shape::Set, set.into_iter().collect()),
            Value::Map(map) => (Shape::Map, map.into_iter().flat_map(<[_; 2]>::from).collect()),
            Value::Tagged(tagged) => {
                let Tagged { tag, value } = *tagged;
                let element = self.deeper(span, |this| this.generate_from(span, value))?.id;
                return Ok(self.generate(span, ShallowContent::Tagged(tag, element)));
            }
            scalar => return Ok(self.generate(span, ShallowContent::Scalar(scalar))),
        };
        let generate_parts = |this: &mut Self| {
            parts.into_iter().map(|part| Ok(this.generate_from(span, part)?.id)).collect()
        };
        let parts = self.deeper(span, generate_parts)?;
        Ok(self.generate(span, ShallowContent::Collection(shape, parts)))
    }

    /// Evaluates the outermost level of `thunk`, and caches the result.
    pub(super) fn shallow(&mut self, thunk: Thunk) -> Result<Arc<ShallowValue>> {
        match self.cache.get(&thunk) {
            Some(Some(shallow)) => return Ok(shallow.clone()),
            Some(None) => return Err(cycle(self.read(thunk)?.0)),
            None => {}
        }
        let (span, content) = self.read(thunk)?;
        self.cache.insert(thunk, None);
        let shallow = match content {
            ShallowContent::Tagged(tag, element)
                if self.table.handles(&tag) || is_builtin(&tag) =>
            {
                let shallow = self.deeper(&span, |this| this.evaluate(&tag, element, &span));
                let unset = match &shallow {
                    Ok(shallow) => shallow.unset(),
                    Err(error) => error.span().is_none().then(|| self.unset_in(element)).flatten(),
                };
                self.imports.unset.extend(unset.map(|(name, _)| (span.start, name)));
                shallow.map_err(|error| error.with_span(span))
            }
            content => Ok(Arc::new(ShallowValue { id: thunk, span, content, variable: None })),
        };
        match &shallow {
            Ok(shallow) => self.cache.insert(thunk, Some(shallow.clone())),
            Err(_) => self.cache.remove(&thunk),
        };
        shallow
    }

    /// Parses the outermost level of a thunk's text without evaluating it, and returns it with its
    /// span.
    fn read(&mut self, Thunk(at): Thunk) -> Result<(Range<usize>, ShallowContent)> {
        let import = self.imports.at(at).map(|import| (import.start, import.text.clone()));
        let (base, text) = import.as_ref().map_or((0, self.text), |(base, text)| (*base, text));
        let mut reader = EdnReader::new(text.into(), &self.options);
        (reader.cursor.pos, reader.stops_at_refs) = (at - base, true);
        let (content, end) = self
            .parse_shallow(reader, base)
            .map_err(|error| error.moved(&|span| base + span.start..base + span.end))?;
        Ok((at..base + end, content))
    }

    fn parse_shallow(
        &mut self,
        mut reader: EdnReader<'_>,
        base: usize,
    ) -> Result<(ShallowContent, usize)> {
        let (start, mut parts) = (reader.mark(), Vec::new());
        let here = |reader: &mut dyn Grammar<'_>| Thunk(base + reader.cursor().pos);
        let tag = if reader.cursor.peek() == b'^' {
            reader.skip_metadata()?;
            Some("ref")
        } else {
            let tag = (reader.cursor.peek() == b'#').then(|| reader.token_at(start.offset() + 1));
            let tag = tag.filter(|tag| tag.starts_with(char::is_alphabetic));
            let tag = tag
                .map(|tag| reader.skip_prefix(1 + tag.len(), "a tag").map(|()| tag))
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
                .map(|()| (ShallowContent::Tagged(tag.into(), element), reader.cursor.pos));
        }
        let Token::Open(shape, frame) = reader.next(Requested::Nothing)? else {
            reader.go(start);
            let mut core = Core::new(reader, self.options.clone());
            return Ok((
                ShallowContent::Scalar(core.value(|core| Value::deserialize(core))?),
                core.reader.cursor.pos,
            ));
        };
        let mut part = |reader: &mut dyn Grammar<'_>, key: Option<Thunk>| {
            parts.extend(key.into_iter().chain([here(reader)]));
            walk::skip(reader)
        };
        match shape {
            // In `#:ns{:key 1}` the key's own text lacks the namespace, so cache the full key now.
            Shape::Map => walk::each_entry(&mut reader, frame, &mut |reader, frame, key, mark| {
                let thunk = Thunk(base + mark.offset());
                if let KeyToken::Text { atom: atom @ (Atom::Keyword | Atom::Symbol), text, span } =
                    &key
                {
                    let name = reader.cursor().str(*text);
                    let key = if *atom == Atom::Keyword {
                        Keyword::new(name)?.into()
                    } else {
                        Symbol::new(name)?.into()
                    };
                    let (span, content) =
                        (base + span.start..base + span.end, ShallowContent::Scalar(key));
                    self.cache.insert(
                        thunk,
                        Some(Arc::new(ShallowValue { id: thunk, span, content, variable: None })),
                    );
                }
                walk::pass_key(reader, frame, &key).and_then(|()| part(reader, Some(thunk)))
            })?,
            _ => walk::each_item(&mut reader, frame, &mut |reader| part(reader, None))?,
        }
        Ok((ShallowContent::Collection(shape, parts), reader.cursor.pos))
    }

    /// Returns an unset variable that the value of `thunk` or one of its items came from. Only
    /// values that have already been evaluated are checked.
    pub(super) fn unset_in(&self, thunk: Thunk) -> SourceVariable {
        let evaluated = |thunk: &Thunk| self.cache.get(thunk)?.as_deref();
        match evaluated(&thunk)? {
            ShallowValue {
                content: ShallowContent::Collection(Shape::Vector | Shape::List, items),
                ..
            } => items.iter().find_map(|item| evaluated(item)?.unset()),
            shallow => shallow.unset(),
        }
    }

    /// Returns `true` if `thunk` is source text that starts with neither a tag nor metadata.
    pub(super) fn is_plain(&self, Thunk(at): Thunk) -> bool {
        let (base, text) = self.imports.at(at).map_or((0, self.text), |it| (it.start, &it.text));
        match text.as_bytes().get(at - base..) {
            Some([b'#', next, ..]) => matches!(next, b'{' | b':' | b'#'),
            rest => rest.is_some_and(|rest| !rest.starts_with(b"^")),
        }
    }

    /// Evaluates `thunk` completely.
    pub(super) fn force(&mut self, thunk: Thunk) -> Result<Value> {
        self.force_with_spans(thunk, &mut Vec::new())
    }

    /// Like [`Self::force`], but also pushes a span for each token that the value's tape will have.
    pub(super) fn force_with_spans(
        &mut self,
        thunk: Thunk,
        spans: &mut Vec<Range<usize>>,
    ) -> Result<Value> {
        let shallow = self.shallow(thunk)?;
        spans.push(shallow.span.clone());
        if let ShallowContent::Scalar(value) = &shallow.content {
            return self
                .count_expansion(value.as_str().map_or(shallow.span.len().min(1 << 16), str::len))
                .map(|()| value.clone());
        }
        if self.open.contains(&shallow.id) {
            return Err(cycle(
                self.read(if thunk.0 < Thunk::FIRST_GENERATED {
                    thunk
                } else {
                    Thunk(shallow.span.start)
                })?
                .0,
            ));
        }
        self.count_expansion(0)?;
        self.open.push(shallow.id);
        let value = self.deeper(&shallow.span, |this| match &shallow.content {
            ShallowContent::Tagged(tag, element) => {
                Ok(Tagged::new(tag.clone(), this.force_with_spans(*element, spans)?).into())
            }
            ShallowContent::Collection(shape, parts) => {
                let value = this.collection(*shape, parts, spans)?;
                spans.push(shallow.span.clone());
                Ok(value)
            }
            ShallowContent::Scalar(value) => Ok(value.clone()),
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
                (spans.len(), |error: Error| error.under(&KeyStep::Index(index)));
            let first = self
                .force_with_spans(part[0], spans)
                .map_err(|error| if part.len() == 1 { under_index(error) } else { error })?;
            match (shape, part) {
                (Shape::Map, _) if map.contains_key(&first) => {
                    return Err(self.duplicate_error(parts, 2, index, &first));
                }
                (Shape::Map, &[_, value]) => {
                    let step = || {
                        first.as_str().map_or_else(
                            || KeyStep::Edn(format!("{first}")),
                            |name| KeyStep::Key(name.into()),
                        )
                    };
                    let value = self
                        .force_with_spans(value, spans)
                        .map_err(|error| error.under(&step()))?;
                    map.insert(first, value);
                }
                (Shape::Set, _) if !set.contains(&first) => drop(set.insert(first)),
                (Shape::Set, _) if are_plain => {
                    return Err(self.duplicate_error(parts, 1, index, &first));
                }
                // Tags that evaluate to equal values become one element, and are not an error.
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

    /// Returns the error for `again`, the duplicate key or set element at `index`. `step` is 2 for
    /// a map and 1 for a set.
    pub(super) fn duplicate_error(
        &mut self,
        parts: &[Thunk],
        step: usize,
        index: usize,
        again: &Value,
    ) -> Error {
        let first =
            parts.iter().step_by(step).find(|&&part| self.force(part).is_ok_and(|it| it == *again));
        let [first, span] = [first, parts.get(index * step)]
            .map(|part| Some(self.shallow(*part?).ok()?.span.clone()));
        let what = if step == 2 { "key" } else { "set element" };
        let error = Error::new(
            ErrorKind::Duplicate,
            format!("duplicate {what} `{}`", quote(&format!("{again}"))),
        );
        let error = span.into_iter().fold(error, Error::with_span);
        first.into_iter().fold(error, |error, first| error.with_related(first, "first given"))
    }

    /// Looks up `key` in a map, or an index in a vector or a list.
    pub(super) fn look_up(&mut self, shallow: &ShallowValue, key: &Value) -> Result<Option<Thunk>> {
        let parts = match &shallow.content {
            ShallowContent::Collection(Shape::Map, parts) => parts,
            ShallowContent::Collection(Shape::Vector | Shape::List, items) => {
                return Ok(key
                    .as_u64()
                    .and_then(|index| items.get(usize::try_from(index).ok()?))
                    .copied());
            }
            _ => return Ok(None),
        };
        if !self.indices.contains_key(&shallow.id) {
            let mut index = KeyIndex::default();
            for (position, &key) in parts.iter().enumerate().step_by(2) {
                match key.0 >= Thunk::FIRST_GENERATED || self.is_plain(key) {
                    true => drop(index.written.insert(self.force(key)?, position as u64)),
                    false => index.computed.push(position),
                }
            }
            self.indices.insert(shallow.id, Arc::new(index));
        }
        let index = self.indices[&shallow.id].clone();
        if let Some(position) = index.written.get(key).and_then(Value::as_u64) {
            return Ok(Some(parts[position as usize + 1]));
        }
        for &position in &index.computed {
            if self.force(parts[position])? == *key {
                return Ok(Some(parts[position + 1]));
            }
        }
        Ok(None)
    }
}
