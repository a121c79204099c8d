//! Parses key paths such as `upstreams[1].port`, and follows them through a [`Value`].
//!
//! A path is parsed into [`Segment`]s, which may be ambiguous: `a.b` can mean two keys or the
//! single key `"a.b"`, and `a` can be a string, a keyword or a symbol. Following it through a
//! document yields [`ResolvedStep`]s, which are exact.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::kinds::as_kind;
use crate::Value;
use crate::error::path::KeyStep;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::escape;
use crate::text::kind::Atom;
use crate::text::name::Rules;
use crate::value::{Keyword, Map, Set, Tagged};

/// A step of a path as the user wrote it.
#[derive(Clone)]
pub(crate) enum Segment {
    /// A key of any kind that has this text.
    Name(String),
    /// An index, or an integer key.
    Index(usize),
    /// An index from the end, or a negative integer key. `[-1]` is `Back(1)`.
    Back(usize),
    /// Exactly this key.
    Key(Value),
}

/// A step of a path as the document has it: an actual index or key.
#[derive(Clone, PartialEq)]
pub(super) enum ResolvedStep {
    Index(usize),
    Key(Value),
}

impl ResolvedStep {
    pub(super) fn segment(&self) -> Segment {
        match self {
            Self::Index(index) => Segment::Index(*index),
            Self::Key(key) => Segment::Key(key.clone()),
        }
    }
}

pub(super) fn to_segments(resolved: &[ResolvedStep]) -> Vec<Segment> {
    resolved.iter().map(ResolvedStep::segment).collect()
}

pub(super) fn path_error(message: &'static str) -> Error {
    Error::new(ErrorKind::Path, message)
}

/// Parses a path. If the format `has_kinds`, a name that starts with a colon is that keyword.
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

/// Joins `first` and the names in `rest` with dots. Returns `None` if a segment is not a name.
pub(super) fn dotted_name(first: &str, rest: &[Segment]) -> Option<String> {
    rest.iter().try_fold(String::from(first), |joined, next| Some(joined + "." + next.name()?))
}

impl Segment {
    pub(super) fn name(&self) -> Option<&str> {
        if let Self::Name(name) = self { Some(name) } else { None }
    }

    /// Returns the key that this segment means in a format whose keys are all text.
    pub(crate) fn text(&self) -> Option<String> {
        match self {
            Self::Name(name) => Some(name.clone()),
            Self::Index(index) => Some(index.to_string()),
            Self::Back(back) => Some(format!("-{back}")),
            Self::Key(key) => scalar_text(key),
        }
    }

    fn step(&self) -> KeyStep {
        match self {
            Self::Name(name) => KeyStep::Key(name.clone()),
            Self::Index(index) => KeyStep::Index(*index),
            Self::Back(back) => KeyStep::Edn(format!("-{back}")),
            Self::Key(key) => key
                .as_str()
                .map_or_else(|| KeyStep::Edn(key.to_string()), |text| KeyStep::Key(text.into())),
        }
    }

    /// Returns the index that this segment means in a sequence of `length` items, if that is at
    /// most `length`.
    pub(super) fn index(&self, length: usize) -> Option<usize> {
        match *self {
            Self::Index(index) => Some(index).filter(|&index| index <= length),
            Self::Back(back) => length.checked_sub(back),
            _ => None,
        }
    }
}

/// Returns the keys that the start of `segments` may mean, each with the number of segments it
/// consumes. The first one that a map has is the one meant.
///
/// For `a.b.c` they are `a`, `a.b.c` and `a.b`, in that order, and in edn each comes in several
/// kinds.
pub(super) fn candidates(segments: &[Segment], has_kinds: bool) -> Vec<(Value, usize)> {
    let (mut keys, Some(first)) = (Vec::new(), segments.first()) else { return Vec::new() };
    let mut add = |text: &str, consumed| match first {
        Segment::Key(Value::Keyword(_)) if has_kinds => {
            keys.push((Value::of_atom(Atom::Keyword, text), consumed))
        }
        _ if has_kinds => keys.extend(keys_with_text(text).into_iter().map(|key| (key, consumed))),
        _ => keys.push((text.into(), consumed)),
    };
    let name = match first {
        Segment::Key(key) if has_kinds && !matches!(key, Value::Keyword(_)) => {
            return vec![(key.clone(), 1)];
        }
        _ => first.text(),
    };
    let Some(name) = name else { return keys };
    add(&name, 1);
    let names = segments[1..].iter().map_while(Segment::name).count();
    for consumed in (2..=names + 1).rev() {
        add(&dotted_name(&name, &segments[1..consumed]).unwrap_or_default(), consumed);
    }
    if matches!(first, Segment::Index(_) | Segment::Back(_))
        && let Some(at) = keys.iter().position(|(key, _)| key.is_number())
    {
        keys[..=at].rotate_right(1);
    }
    keys
}

/// Returns the keys of every kind whose [`scalar_text`] is `text`.
fn keys_with_text(text: &str) -> Vec<Value> {
    let mut keys = Vec::from(
        [Atom::String, Atom::Keyword, Atom::Symbol].map(|atom| Value::of_atom(atom, text)),
    );
    keys.extend(text.parse::<i128>().ok().map(Value::from));
    keys.extend(text.parse::<f64>().ok().map(Value::from));
    keys.extend(text.parse::<bool>().ok().map(Value::from));
    let atoms = [Atom::Char, Atom::BigInt, Atom::Decimal, Atom::Inst, Atom::Uuid];
    keys.extend(atoms.into_iter().filter_map(|atom| as_kind(text, atom, Rules::Either)));
    keys.retain(|key| scalar_text(key).as_deref() == Some(text));
    keys
}

/// Returns the text of a scalar, as it would be written as a key in a format whose keys are all
/// text.
pub(super) fn scalar_text(value: &Value) -> Option<String> {
    match value {
        Value::Char(c) => Some(c.to_string()),
        Value::Bool(_) | Value::Number(_) => {
            Some(value.to_string().trim_end_matches(['N', 'M']).into())
        }
        _ => value.as_str().map(Into::into),
    }
}

/// Returns the text of a key, or its edn if it has no text.
pub(super) fn key_label(key: &Value) -> String {
    scalar_text(key).unwrap_or_else(|| key.to_string())
}

pub(super) fn as_tagged(value: &Value) -> Option<&Tagged<Value>> {
    if let Value::Tagged(tagged) = value { Some(tagged) } else { None }
}

/// Returns `value` without its tags. A path passes through tags, as the path of an error does.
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

/// Returns the key of `map` that equals `key`, or else a key of another kind that has the same
/// text.
pub(super) fn counterpart<'m>(map: &'m Map, key: &Value) -> Option<&'m Value> {
    map.key_of(key).or_else(|| {
        let name = scalar_text(key)?;
        map.key_of(name.as_str())
            .or_else(|| keys_with_text(&name).iter().find_map(|key| map.key_of(key)))
    })
}

/// Returns the number of items in a sequence or a set.
pub(super) fn length(value: &Value) -> Option<usize> {
    untagged(value).as_set().map(Set::len).or(untagged(value).as_seq().map(<[_]>::len))
}

/// Follows one step into `parent`. Returns the step, the number of `segments` it consumed, and the
/// child.
pub(super) fn descend<'a>(
    parent: &'a Value,
    segments: &[Segment],
    has_kinds: bool,
) -> Option<(ResolvedStep, usize, &'a Value)> {
    let Value::Map(map) = untagged(parent) else {
        let index = segments.first()?.index(length(parent)?)?;
        return Some((ResolvedStep::Index(index), 1, item(parent, index)?));
    };
    let mut keys = candidates(segments, has_kinds).into_iter();
    keys.find_map(|(key, consumed)| {
        Some((ResolvedStep::Key(map.key_of(&key)?.clone()), consumed, map.get(&key)?))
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

/// Returns the value at the path `resolved`.
pub(super) fn follow<'a>(root: &'a Value, resolved: &[ResolvedStep]) -> Option<&'a Value> {
    resolved.iter().try_fold(root, |value, step| match step {
        ResolvedStep::Key(key) => untagged(value).as_map()?.get(key),
        ResolvedStep::Index(index) => item(value, *index),
    })
}

/// Prepends `segments` to the path of `error`.
pub(super) fn with_path(error: Error, segments: &[Segment]) -> Error {
    segments.iter().rev().fold(error, |error, segment| error.under(&segment.step()))
}

impl Value {
    /// Returns the value at `path`, or `None` if the path is malformed or does not exist.
    ///
    /// The path has [the same syntax](crate::Document#paths) as for a `Document`. This method
    /// requires the `edit` feature.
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
            let (_, consumed, child) = descend(value, rest, true)?;
            (value, rest) = (child, &rest[consumed..]);
        }
        Some(value)
    }
}
