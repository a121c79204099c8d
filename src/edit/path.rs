//! Paths: reading one as errors spell it, and following it through a `Value`.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::Value;
use crate::error::path::Step;
use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::text::escape;
use crate::value::Keyword;

/// A step as it was asked for.
#[derive(Clone)]
pub(crate) enum Segment {
    /// A key of any kind that is spelt so.
    Name(String),
    /// An item, or an integer key.
    Index(usize),
    Key(Value),
}

/// A step as it is in the document.
#[derive(Clone, PartialEq)]
pub(super) enum Place {
    Index(usize),
    Key(Value),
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
        let segment = text[..end].parse().map(Segment::Index).ok();
        let key = || {
            crate::ReadOptions::new().from_str(crate::Format::from_name("edn")?, &text[..end]).ok()
        };
        let segment = segment.or_else(|| key().map(Segment::Key));
        Some((segment?, &text[end + 1..]))
    })
}

impl Segment {
    /// The text of the key that this stands for where keys are text.
    pub(super) fn text(&self) -> Option<String> {
        match self {
            Self::Name(name) => Some(name.clone()),
            Self::Index(index) => Some(index.to_string()),
            Self::Key(key) => spelling(key),
        }
    }

    fn step(&self) -> Step {
        match self {
            Self::Name(name) => Step::Key(name.clone()),
            Self::Index(index) => Step::Index(*index),
            Self::Key(key) => key
                .as_str()
                .map_or_else(|| Step::Edn(key.to_string()), |text| Step::Key(text.into())),
        }
    }

    /// Where this leads inside `parent`. Where keys have kinds, a `Key` must be the very key.
    pub(super) fn find(&self, parent: &Value, has_kinds: bool) -> Option<Place> {
        let Value::Map(map) = untagged(parent) else {
            let Self::Index(index) = *self else { return None };
            return (index < items(parent)?.len()).then_some(Place::Index(index));
        };
        let key = match self {
            Self::Key(key) if has_kinds => map.key_of(key),
            Self::Index(index) if map.contains_key(*index) => map.key_of(*index),
            _ => self.text().and_then(|text| {
                map.key_of(&text)
                    .or_else(|| map.keys().find(|key| spelling(key).as_ref() == Some(&text)))
            }),
        };
        key.cloned().map(Place::Key)
    }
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

pub(super) fn at<'a>(value: &'a Value, places: &[Place]) -> Option<&'a Value> {
    places.iter().try_fold(value, |value, place| match place {
        Place::Key(key) => untagged(value).as_map()?.get(key),
        Place::Index(index) => items(value)?.get(*index).copied(),
    })
}

/// Follows `segments` as far as they lead: the places, and the value at the last.
pub(super) fn follow<'a>(
    mut value: &'a Value,
    segments: &[Segment],
    has_kinds: bool,
) -> (Vec<Place>, &'a Value) {
    let mut places = Vec::new();
    for segment in segments {
        let place = segment.find(value, has_kinds);
        let Some(child) = place.as_ref().and_then(|place| at(value, core::slice::from_ref(place)))
        else {
            break;
        };
        places.extend(place);
        value = child;
    }
    (places, value)
}

/// Puts `segments` on an error as its path.
pub(super) fn under(error: Error, segments: &[Segment]) -> Error {
    segments.iter().rev().fold(error, |error, segment| error.under(&segment.step()))
}

/// The error for a path whose segment at `missing` is not in `parent`.
pub(super) fn not_found(segments: &[Segment], missing: usize, parent: &Value) -> Error {
    let text = segments[missing].text().unwrap_or_default();
    let error = |message: &str| Error::new(ErrorKind::Path, message);
    let error = match (untagged(parent), items(parent)) {
        (Value::Map(map), _) => match nearest(&text, map.keys().filter_map(Value::as_str)) {
            Some(meant) => {
                error("there is no such key").with_hint(format!("did you mean `{meant}`?"))
            }
            None => error("there is no such key"),
        },
        (_, Some(items)) if matches!(segments[missing], Segment::Index(_)) => {
            error(&format!("there is no such item: the sequence has {}", items.len()))
        }
        (_, Some(_)) => error("a sequence has no keys").with_hint("an item is spelt `[0]`"),
        (_, None) => error("the path goes on past a value that is not a map or a sequence"),
    };
    under(error, &segments[..=missing])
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
        let (places, value) = follow(self, &segments, true);
        (places.len() == segments.len()).then_some(value)
    }
}
