//! Paths: reading one as errors spell it, and following it through a `Value`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::kinds::as_kind;
use crate::Value;
use crate::error::path::Step;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::escape;
use crate::text::kind::Atom;
use crate::text::name::Rules;
use crate::value::{Keyword, Map, Set, Tagged};

/// A step as it was asked for.
#[derive(Clone)]
pub(crate) enum Segment {
    /// A key of any kind that is spelt so.
    Name(String),
    /// An item, or an integer key.
    Index(usize),
    /// The item that is so many from the end, or the integer key that is minus that.
    Back(usize),
    Key(Value),
}

/// A step as it is in the document.
#[derive(Clone, PartialEq)]
pub(super) enum Place {
    Index(usize),
    Key(Value),
}

impl Place {
    pub(super) fn segment(&self) -> Segment {
        match self {
            Self::Index(index) => Segment::Index(*index),
            Self::Key(key) => Segment::Key(key.clone()),
        }
    }
}

/// Where keys have kinds, a name with a colon is that keyword.
pub(crate) fn parse(path: &str, has_kinds: bool) -> Result<Vec<Segment>> {
    let (mut segments, mut rest) = (Vec::new(), path.strip_prefix('.').unwrap_or(path));
    while !rest.is_empty() {
        let parsed = match (rest.strip_prefix('['), rest.strip_prefix('.')) {
            (Some(inside), _) => bracketed(inside),
            (None, after_dot) => after_dot
                .or(segments.is_empty().then_some(rest))
                .and_then(|text| name(text, has_kinds)),
        };
        let (segment, after) = parsed.ok_or_else(|| {
            Error::new(
                ErrorKind::Path,
                format!("the path `{}` is malformed at `{}`", quote(path), quote(rest)),
            )
            .with_hint("a path is spelt like `upstreams[1].port` or `deps.\"org.clojure/clojure\"`")
        })?;
        segments.push(segment);
        rest = after;
    }
    Ok(segments)
}

fn name(text: &str, has_kinds: bool) -> Option<(Segment, &str)> {
    let Some(mut rest) = text.strip_prefix('"') else {
        let (name, rest) = text.split_at(text.find(['.', '[', ']', '"']).unwrap_or(text.len()));
        let keyword = Keyword::new(name).ok().filter(|_| has_kinds && name.starts_with(':'));
        let segment =
            keyword.map_or_else(|| Segment::Name(name.into()), |key| Segment::Key(key.into()));
        return (!name.is_empty()).then_some((segment, rest));
    };
    let mut name = String::new();
    loop {
        let at = rest.find(['"', '\\'])?;
        name.push_str(&rest[..at]);
        if let Some(rest) = rest[at..].strip_prefix('"') {
            return Some((Segment::Name(name), rest));
        }
        let (c, end) = escape::json(rest.as_bytes(), at).ok()?;
        name.push(c);
        rest = &rest[end..];
    }
}

fn bracketed(text: &str) -> Option<(Segment, &str)> {
    text.match_indices(']').find_map(|(end, _)| {
        let back = || {
            text[..end].strip_prefix('-')?.parse().ok().filter(|&back| back > 0).map(Segment::Back)
        };
        let segment = text[..end].parse().map(Segment::Index).ok().or_else(back);
        let key = || {
            crate::ReadOptions::new().from_str(crate::Format::from_name("edn")?, &text[..end]).ok()
        };
        let segment = segment.or_else(|| key().map(Segment::Key));
        Some((segment?, &text[end + 1..]))
    })
}

impl Segment {
    /// The text of the key that this stands for where keys are text.
    pub(crate) fn text(&self) -> Option<String> {
        match self {
            Self::Name(name) => Some(name.clone()),
            Self::Index(index) => Some(index.to_string()),
            Self::Back(back) => Some(format!("-{back}")),
            Self::Key(key) => spelling(key),
        }
    }

    fn step(&self) -> Step {
        match self {
            Self::Name(name) => Step::Key(name.clone()),
            Self::Index(index) => Step::Index(*index),
            Self::Back(back) => Step::Edn(format!("-{back}")),
            Self::Key(key) => key
                .as_str()
                .map_or_else(|| Step::Edn(key.to_string()), |text| Step::Key(text.into())),
        }
    }

    /// The index that this is in a sequence of that length, if it is in it or just past it.
    pub(super) fn index(&self, length: usize) -> Option<usize> {
        match *self {
            Self::Index(index) => Some(index).filter(|&index| index <= length),
            Self::Back(back) => length.checked_sub(back),
            _ => None,
        }
    }
}

/// The keys that `segments` may start with, each with how many of them it takes. The first that a
/// map has is meant.
pub(super) fn candidates(segments: &[Segment], has_kinds: bool) -> Vec<(Value, usize)> {
    let (mut keys, Some(first)) = (Vec::new(), segments.first()) else { return Vec::new() };
    let mut add = |text: &str, taken| match first {
        Segment::Key(Value::Keyword(_)) if has_kinds => {
            keys.push((Value::of_atom(Atom::Keyword, text), taken))
        }
        _ if has_kinds => keys.extend(spelt_so(text).into_iter().map(|key| (key, taken))),
        _ => keys.push((text.into(), taken)),
    };
    let mut names = Vec::new();
    match first {
        Segment::Key(key) if has_kinds && !matches!(key, Value::Keyword(_)) => {
            return vec![(key.clone(), 1)];
        }
        _ => names.extend(first.text()),
    }
    let Some(name) = names.first() else { return keys };
    add(name, 1);
    names.extend(segments[1..].iter().map_while(|segment| match segment {
        Segment::Name(name) => Some(name.clone()),
        _ => None,
    }));
    (2..=names.len()).rev().for_each(|taken| add(&names[..taken].join("."), taken));
    if matches!(first, Segment::Index(_) | Segment::Back(_))
        && let Some(at) = keys.iter().position(|(key, _)| key.is_number())
    {
        keys[..=at].rotate_right(1);
    }
    keys
}

/// The keys whose [`spelling`] is `text`.
fn spelt_so(text: &str) -> Vec<Value> {
    let mut keys = Vec::from(
        [Atom::String, Atom::Keyword, Atom::Symbol].map(|atom| Value::of_atom(atom, text)),
    );
    keys.extend(text.parse::<i128>().ok().map(Value::from));
    keys.extend(text.parse::<f64>().ok().map(Value::from));
    keys.extend(text.parse::<bool>().ok().map(Value::from));
    let atoms = [Atom::Char, Atom::BigInt, Atom::Decimal, Atom::Inst, Atom::Uuid];
    keys.extend(atoms.into_iter().filter_map(|atom| as_kind(text, atom, Rules::Either)));
    keys.retain(|key| spelling(key).as_deref() == Some(text));
    keys
}

/// The text that a scalar is where keys are text.
pub(super) fn spelling(value: &Value) -> Option<String> {
    match value {
        Value::Char(c) => Some(c.to_string()),
        Value::Bool(_) | Value::Number(_) => {
            Some(value.to_string().trim_end_matches(['N', 'M']).into())
        }
        _ => value.as_str().map(Into::into),
    }
}

pub(super) fn as_tagged(value: &Value) -> Option<&Tagged<Value>> {
    if let Value::Tagged(tagged) = value { Some(tagged) } else { None }
}

/// A path passes through tags, as it does in an error.
pub(super) fn untagged(mut value: &Value) -> &Value {
    while let Value::Tagged(tagged) = value {
        value = &tagged.value;
    }
    value
}

pub(super) fn items(value: &Value) -> Option<Vec<&Value>> {
    match untagged(value) {
        Value::Set(set) => Some(set.iter().collect()),
        other => other.as_seq().map(|items| items.iter().collect()),
    }
}

pub(super) fn item(value: &Value, index: usize) -> Option<&Value> {
    match untagged(value) {
        Value::Set(set) => set.iter().nth(index),
        other => other.as_seq()?.get(index),
    }
}

pub(super) fn is_collection(value: &Value) -> bool {
    untagged(value).as_map().is_some() || length(value).is_some()
}

/// Returns the key of `map` that equals `key`, or else one of another kind that is spelt the same.
pub(super) fn counterpart<'m>(map: &'m Map, key: &Value) -> Option<&'m Value> {
    map.key_of(key).or_else(|| {
        let name = spelling(key)?;
        map.key_of(name.as_str()).or_else(|| spelt_so(&name).iter().find_map(|key| map.key_of(key)))
    })
}

/// How many items a sequence has.
pub(super) fn length(value: &Value) -> Option<usize> {
    untagged(value).as_set().map(Set::len).or(untagged(value).as_seq().map(<[_]>::len))
}

/// Takes a step into `parent`: its place, how many of `segments` it takes, and the value there.
pub(super) fn step<'a>(
    parent: &'a Value,
    segments: &[Segment],
    has_kinds: bool,
) -> Option<(Place, usize, &'a Value)> {
    let Value::Map(map) = untagged(parent) else {
        let index = segments.first()?.index(length(parent)?)?;
        return Some((Place::Index(index), 1, item(parent, index)?));
    };
    let mut keys = candidates(segments, has_kinds).into_iter();
    keys.find_map(|(key, taken)| {
        Some((Place::Key(map.key_of(&key)?.clone()), taken, map.get(&key)?))
    })
}

/// Calls `visit` with `value` and with each key and value inside it.
#[inline]
pub(super) fn walk(value: &Value, visit: &mut dyn FnMut(&Value)) {
    visit(value);
    match value {
        Value::Tagged(tagged) => walk(&tagged.value, visit),
        Value::Map(map) => {
            map.iter().flat_map(|(key, value)| [key, value]).for_each(|part| walk(part, visit))
        }
        _ => items(value).into_iter().flatten().for_each(|item| walk(item, visit)),
    }
}

/// Returns the value at `places`.
pub(super) fn follow<'a>(root: &'a Value, places: &[Place]) -> Option<&'a Value> {
    places.iter().try_fold(root, |value, place| match place {
        Place::Key(key) => untagged(value).as_map()?.get(key),
        Place::Index(index) => item(value, *index),
    })
}

/// Puts `segments` on an error as its path.
pub(super) fn under(error: Error, segments: &[Segment]) -> Error {
    segments.iter().rev().fold(error, |error, segment| error.under(&segment.step()))
}

impl Value {
    /// The value at a path, which is spelt as [`Document`](crate::Document) takes it. `None` if the
    /// path is malformed or leads to nothing.
    ///
    /// ```
    /// let config: notations::Value = "{:db {:ports [80 443]}}".parse()?;
    /// assert_eq!(config.get_path("db.ports[1]").and_then(|port| port.as_u64()), Some(443));
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn get_path(&self, path: &str) -> Option<&Self> {
        let segments = parse(path, true).ok()?;
        let (mut value, mut rest) = (self, &segments[..]);
        while !rest.is_empty() {
            let (_, taken, child) = step(value, rest, true)?;
            (value, rest) = (child, &rest[taken..]);
        }
        Some(value)
    }
}
