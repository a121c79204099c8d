//! `Document::update`: the difference between two states of a type, as edits.

use alloc::vec::Vec;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::align::align;
use super::path::{Place, Segment, at, items, spelling, untagged};
use super::secrets::{self, Secret};
use super::{Document, KeyStyle, refusal};
use crate::error::{ErrorKind, Result};
use crate::value::Map;
use crate::{Value, to_value};

/// An edit in JIGSon can change what refers to it, which the next round then overrides.
const MOST_ROUNDS: usize = 8;

/// Reads a document as the user's type, and gives that as a `Value`.
type Read<'a> = &'a dyn Fn(&Document) -> Result<Value>;

impl Document {
    /// Makes the document hold `value`, by changing only what differs from what it holds now.
    ///
    /// The old `T` is read with the document's options, and compared with the new. So whatever is
    /// unchanged keeps its spelling, defaults are not written out, keys that `T` does not know stay,
    /// and a tag such as `#env "SECRET"` is never replaced by what its handler returns.
    ///
    /// ```
    /// use notations::{Document, Format};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Server { port: u16, workers: u8 }
    ///
    /// let mut document = Document::from_str(Format::Edn, "{:port 0x50 :workers 2} ; per core")?;
    /// let mut server: Server = document.get("")?;
    /// server.workers = 4;
    /// document.update(&server)?;
    /// assert_eq!(document.to_string(), "{:port 0x50 :workers 4} ; per core");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the document does not read as `T`, or cannot be made to read as `value`. It is then
    /// unchanged.
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        let wanted = self.snapshot(value)?;
        // A field that is written but never read comes back as its default.
        let reread = T::deserialize(&wanted).and_then(|value| self.snapshot(&value)).ok();
        let read: Read<'_> = &|document| document.snapshot(&document.get::<T>("")?);
        let attempt = |style| self.updated(&wanted, reread.as_ref(), read, style);
        *self = attempt(KeyStyle::Neighbours)
            .or_else(|error| attempt(KeyStyle::Exact).map_err(|_| error))?;
        Ok(())
    }

    fn snapshot<T: Serialize>(&self, value: &T) -> Result<Value> {
        let mut snapshot = to_value(value)?;
        if self.dialect().is_untyped {
            mark_somes(&mut snapshot, &self.normal_form(value, false)?);
        }
        Ok(snapshot)
    }

    fn updated(
        &self,
        wanted: &Value,
        reread: Option<&Value>,
        read: Read<'_>,
        style: KeyStyle,
    ) -> Result<Self> {
        let (mut document, mut old) = (self.clone(), read(self)?);
        for _ in 0..MOST_ROUNDS {
            let pass = |concealed| {
                let (dropped, written, path) = Default::default();
                let mut diff = Diff {
                    before: &document,
                    after: document.clone(),
                    read,
                    style,
                    path,
                    concealed,
                    dropped,
                    written,
                };
                diff.value(&document.model()?, &old, wanted).map(|()| diff)
            };
            let mut diff = pass(Vec::new())?;
            if secrets::leaks(&diff.written, &diff.dropped, &self.options) {
                diff = pass(diff.dropped)?;
            }
            if secrets::leaks(&diff.written, &diff.dropped, &self.options) {
                return Err(refusal("it would write out part of what a tag handler returned"));
            }
            document = diff.after;
            old = read(&document)
                .map_err(|error| refusal(&format!("the text would not read back: {error}")))?;
            if old == *wanted || Some(&old) == reread {
                return Ok(document);
            }
        }
        Err(refusal("the text would not read back as the new value"))
    }
}

/// Jevko spells `Some` of something empty in ways of its own, which `spelt` has and `value` lacks.
fn mark_somes(value: &mut Value, spelt: &Value) {
    match (&mut *value, spelt) {
        (Value::Map(map), Value::Map(spelt)) => map
            .iter_mut()
            .zip(spelt.values())
            .for_each(|((_, value), spelt)| mark_somes(value, spelt)),
        (Value::Vector(items) | Value::List(items), Value::Vector(spelt)) => {
            items.iter_mut().zip(spelt).for_each(|(item, spelt)| mark_somes(item, spelt));
        }
        (Value::String(_), Value::Vector(_)) => *value = spelt.clone(),
        (_, Value::String(text)) if text == " " => *value = spelt.clone(),
        _ => {}
    }
}

/// Only the entries of `new` that differ from `old`, at every depth.
fn changed_part(old: &Value, new: &Value) -> Value {
    let (Value::Map(old), Value::Map(new)) = (old, new) else { return new.clone() };
    let part = |(key, value): (&Value, &Value)| match old.get(key) {
        Some(old) => (old != value).then(|| (key.clone(), changed_part(old, value))),
        None => Some((key.clone(), value.clone())),
    };
    Value::Map(new.iter().filter_map(part).collect())
}

/// One pass of edits. Within a sequence it goes from the end, so that `path` is right both before
/// and after.
struct Diff<'a> {
    before: &'a Document,
    after: Document,
    read: Read<'a>,
    style: KeyStyle,
    path: Vec<Segment>,
    concealed: Vec<Secret>,
    dropped: Vec<Secret>,
    written: Vec<Value>,
}

impl Diff<'_> {
    fn under<T>(
        &mut self,
        segment: Segment,
        step: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.path.push(segment);
        let result = step(self);
        self.path.pop();
        result
    }

    fn prepare(&mut self, value: &Value) -> Value {
        let value = secrets::conceal(value, &self.concealed);
        self.written.push(value.clone());
        value
    }

    fn set(&mut self, raw: &Value, value: &Value) -> Result<()> {
        secrets::collect(raw, &self.before.options, &mut self.dropped);
        let value = self.prepare(value);
        self.after.put(&self.path, &value, self.style, false)
    }

    fn insert(&mut self, segment: Segment, value: &Value) -> Result<()> {
        let value = self.prepare(value);
        self.under(segment, |diff| diff.after.put(&diff.path, &value, diff.style, true))
    }

    fn remove(&mut self, segment: Segment, raw: &Value) -> Result<()> {
        secrets::collect(raw, &self.before.options, &mut self.dropped);
        self.under(segment, |diff| diff.after.remove_at(&diff.path))
    }

    /// Makes the value that is written as `raw`, and was read as `old`, read as `new`.
    fn value(&mut self, raw: &Value, old: &Value, new: &Value) -> Result<()> {
        let variant = |value: &'_ Value| match value {
            Value::Tagged(tagged) => Some((tagged.tag.clone(), tagged.value.clone())),
            Value::Map(map) if map.len() == 1 => map
                .iter()
                .next()
                .and_then(|(name, content)| Some((spelling(name)?, content.clone()))),
            _ => None,
        };
        match (raw, old, new) {
            _ if old == new => Ok(()),
            _ if secrets::is_handled(raw, &self.before.options) => self.set(raw, new),
            (Value::Tagged(tagged), ..) => match (
                variant(old).filter(|(name, _)| tagged.tag.ends_with(name.as_str())),
                variant(new),
            ) {
                (Some((name, old)), Some((same, new)))
                    if name == same && is_collection(&tagged.value) =>
                {
                    self.value(&tagged.value, &old, &new)
                }
                (None, _) if is_collection(&tagged.value) => self.value(&tagged.value, old, new),
                _ => self.set(raw, new),
            },
            (Value::Map(_), Value::Tagged(_), _) | (Value::Map(_), _, Value::Tagged(_)) => {
                let as_map =
                    |value| variant(value).map(|entry| Value::Map(Map::from_iter([entry])));
                match as_map(old).zip(as_map(new)) {
                    Some((old, new)) => self.value(raw, &old, &new),
                    None => self.set(raw, new),
                }
            }
            (Value::Map(_), Value::Map(old), Value::Map(new)) if !self.needs_whole(new.len()) => {
                self.map(raw, old, new)
            }
            (Value::String(blank), Value::Map(old), Value::Map(new))
                if blank.trim().is_empty() && self.before.takes_blank_as_collection() =>
            {
                self.map(raw, old, new)
            }
            (_, Value::Set(_), Value::Set(set)) if !self.needs_whole(set.len()) => {
                self.set_elements(raw, old, new)
            }
            _ => match (items(raw), old.as_seq(), new.as_seq()) {
                (Some(written), Some(old), Some(new))
                    if written.len() == old.len() && !self.needs_whole(new.len()) =>
                {
                    self.items(&written, old, new)
                }
                _ => self.set(raw, new),
            },
        }
    }

    /// Whether a collection of that length is better written anew, as Jevko's empty ones are.
    fn needs_whole(&self, length: usize) -> bool {
        length == 0 && self.before.dialect().is_untyped
    }

    fn items(&mut self, raw: &[&Value], old: &[Value], new: &[Value]) -> Result<()> {
        let (old, new) = (Vec::from_iter(old), Vec::from_iter(new));
        let matches = align(&old, &new);
        // Where the next new item goes: before the old item that was dealt with last.
        let after_old = matches.iter().find_map(|&(old, _)| old.map(|index| index + 1));
        let mut next = after_old.or(matches.last().and_then(|&(_, new)| new)).unwrap_or(0);
        for (from, to) in matches {
            match (from, to) {
                (Some(from), Some(to)) => self.under(Segment::Index(from), |diff| {
                    diff.value(raw[from], old[from], new[to])
                })?,
                (Some(from), None) => self.remove(Segment::Index(from), raw[from])?,
                (None, Some(to)) => self.insert(Segment::Index(next), new[to])?,
                (None, None) => {}
            }
            next = from.unwrap_or(next);
        }
        Ok(())
    }

    fn set_elements(&mut self, raw: &Value, old: &Value, new: &Value) -> Result<()> {
        let [written, old_items, new_items] =
            [raw, old, new].map(|set| items(set).unwrap_or_default());
        let place = |gone: &&Value| {
            written.iter().position(|item| {
                item == gone || spelling(item).is_some() && spelling(item) == spelling(gone)
            })
        };
        let gone: Option<Vec<usize>> =
            old_items.iter().filter(|item| !new_items.contains(item)).map(place).collect();
        let Some(mut gone) = gone.filter(|_| items(raw).is_some()) else {
            return self.set(raw, new);
        };
        for (count, added) in new_items.iter().filter(|item| !old_items.contains(item)).enumerate()
        {
            self.insert(Segment::Index(written.len() + count), added)?;
        }
        gone.sort_unstable();
        gone.into_iter()
            .rev()
            .try_for_each(|index| self.remove(Segment::Index(index), written[index]))
    }

    fn map(&mut self, raw: &Value, old: &Map, new: &Map) -> Result<()> {
        // Additions come first, so that the map is never empty on the way and they have neighbours.
        for (key, value) in new.iter().filter(|&(key, value)| old.get(key) != Some(value)) {
            match (self.written_key(raw, old, key, value), old.get(key)) {
                (Some((key, raw)), Some(old)) => {
                    self.under(Segment::Key(key), |diff| diff.value(raw, old, value))?
                }
                (Some((key, raw)), None) => {
                    self.under(Segment::Key(key), |diff| diff.set(raw, value))?
                }
                (None, old) => {
                    let part = old.map(|old| changed_part(old, value));
                    let suffices = |part: &Value| {
                        part != value
                            && self
                                .probe(key, part, None)
                                .ok()
                                .is_some_and(|read| self.probe(key, value, None).ok() == Some(read))
                    };
                    let value = part.filter(suffices).unwrap_or_else(|| value.clone());
                    self.insert(self.new_key(key), &value)?;
                }
            }
        }
        for (key, value) in old.iter().filter(|(key, _)| !new.contains_key(*key)) {
            match self.written_key(raw, old, key, value) {
                Some((key, raw)) => self.remove(Segment::Key(key), raw)?,
                // It came from a default, which only a null can override.
                None => self.insert(self.new_key(key), &Value::Null)?,
            }
        }
        Ok(())
    }

    fn new_key(&self, key: &Value) -> Segment {
        match key {
            Value::String(_) | Value::Keyword(_) if self.style == KeyStyle::Neighbours => {
                Segment::Name(spelling(key).unwrap_or_default())
            }
            _ => Segment::Key(key.clone()),
        }
    }

    /// What the document reads as with `key` added to this map, and `without` taken from it.
    fn probe(&self, key: &Value, value: &Value, without: Option<&Value>) -> Result<Value> {
        let (mut document, path) =
            (self.before.clone(), |segment| [&self.path[..], &[segment]].concat());
        document.put(&path(self.new_key(key)), value, self.style, true)?;
        without.map(|alias| document.remove_at(&path(Segment::Key(alias.clone())))).transpose()?;
        (self.read)(&document)
    }

    /// The key and the value that stand for `key` in `raw`. An alias shows itself by clashing with it.
    fn written_key<'r>(
        &self,
        raw: &'r Value,
        old: &Map,
        key: &Value,
        value: &Value,
    ) -> Option<(Value, &'r Value)> {
        let find = |map: &Value, key: &Value| {
            let by_text = || {
                spelling(key)
                    .filter(|_| self.style == KeyStyle::Neighbours)
                    .and_then(|text| Segment::Name(text).find(map, true))
            };
            Segment::Key(key.clone()).find(map, self.before.has_kinds()).or_else(by_text)
        };
        let alias = || {
            let known = Value::Map(old.keys().map(|key| (key.clone(), ())).collect());
            let is_unknown = |key: &&Value| {
                spelling(key).is_some_and(|text| Segment::Name(text).find(&known, true).is_none())
            };
            let mut unknown = untagged(raw).as_map()?.keys().filter(is_unknown).peekable();
            unknown.peek()?;
            self.probe(key, value, None)
                .err()
                .filter(|error| error.kind() == ErrorKind::Duplicate)?;
            unknown
                .find(|alias| self.probe(key, value, Some(alias)).is_ok())
                .cloned()
                .map(Place::Key)
        };
        let place = find(raw, key).or_else(alias)?;
        let value = at(raw, core::slice::from_ref(&place))?;
        if let Place::Key(key) = place { Some((key, value)) } else { None }
    }
}

fn is_collection(value: &Value) -> bool {
    untagged(value).as_map().is_some() || items(value).is_some()
}
