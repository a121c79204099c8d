//! Detects *hidden data*: what the text contains but the program's type does not serialize back.
//!
//! Examples are unknown keys, `skip_serializing` fields, redacted values and evaluated tags.
//! `update` returns an error instead of losing any of it.

use core::fmt;

use super::diff::variant;
use super::origins::origins;
use crate::edit::path::{counterpart, is_collection, items, key_label, length, scalar_text, walk};
use crate::edit::snapshot::TypedValue;
use crate::error::quote;
use crate::value::Map;
use crate::{Document, Value};

#[derive(Clone, Copy)]
pub(super) enum Hidden<'v> {
    Key(&'v Value),
    Tag(&'v str),
    /// A value that the type redacts, or serializes differently from how it is written.
    Value,
    /// Comments, which count as hidden data only where items cannot be distinguished or traced to
    /// the text.
    Comments,
}

impl fmt::Display for Hidden<'_> {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Key(key) => {
                write!(f, "a key that the type does not serialize: `{}`", quote(&key_label(key)))
            }
            Self::Tag(tag) => write!(f, "the tag `#{}`", quote(tag)),
            Self::Value => f.write_str("a value that the type does not serialize as it is written"),
            Self::Comments => f.write_str("comments"),
        }
    }
}

/// Returns `true` for `***` and `[REDACTED]`, which serializers write in place of a secret.
#[inline]
pub(super) fn is_mask(value: &Value) -> bool {
    let Value::String(text) = value else { return false };
    text.len() >= 3 && text.chars().all(|c| matches!(c, '*' | '•'))
        || text.trim_matches(|c: char| c.is_ascii_punctuation()).eq_ignore_ascii_case("redacted")
}

/// Returns `true` if a string contains a mask, or a word that may be one. This is meaningful only
/// where the document has a different value.
#[inline]
pub(super) fn may_be_mask(value: &Value) -> bool {
    let words = ["***", "•", "xxx", "redacted", "hidden", "masked", "secret", "filtered"];
    let text =
        if let Value::String(text) = value { text.to_ascii_lowercase() } else { return false };
    words.iter().any(|word| text.contains(word))
}

/// Returns `true` if the written scalar `raw` can be recognised in `old`, in any kind or precision.
#[inline]
fn is_within(raw: &Value, old: &Value) -> bool {
    let Some(text) = scalar_text(raw) else { return raw.is_null() || raw == old };
    let (text, mut found) =
        (text.trim(), text.trim().is_empty() || old.as_bytes() == Some(text.as_bytes()));
    let as_float = |text: &str| text.parse::<f32>().ok();
    walk(old, &mut |value| {
        found |= scalar_text(value).is_some_and(|part| {
            part.eq_ignore_ascii_case(text)
                || part.contains(text) && !may_be_mask(value)
                || as_float(text).is_some_and(|number| as_float(&part) == Some(number))
        });
    });
    found
}

impl Document {
    #[inline]
    pub(super) fn handles(&self, tag: &str) -> bool {
        self.options.tags().is_some_and(|tags| tags.handles(tag))
    }

    /// Returns the first thing that `raw` contains and `old` does not. Null and empty values are
    /// ignored.
    #[inline]
    pub(super) fn hidden<'v>(&self, raw: &'v Value, old: TypedValue<'_>) -> Option<Hidden<'v>> {
        match raw {
            Value::Tagged(tagged) => match variant(old) {
                Some((name, content))
                    if tagged.tag.ends_with(&name) && !self.handles(&tagged.tag) =>
                {
                    self.hidden(&tagged.value, content)
                }
                _ => Some(Hidden::Tag(&tagged.tag)),
            },
            Value::Map(map) => map.iter().find_map(|(key, raw)| {
                let known = old.value.as_map().and_then(|known| old.get(counterpart(known, key)?));
                let content = || {
                    old.element()
                        .filter(|(tag, _)| key.as_str() == Some(tag))
                        .map(|(_, content)| content)
                };
                match known.or_else(content) {
                    Some(old) => self.hidden(raw, old),
                    // The type may serialize a map in another form, such as a string.
                    None if old.value.as_map().is_none() => {
                        self.hidden(raw, old).map(|_| Hidden::Key(key))
                    }
                    None => (!self.is_empty(raw)).then_some(Hidden::Key(key)),
                }
            }),
            _ => match (items(raw), old.items()) {
                (Some(raw), Some(elements)) => {
                    let mut typed = vec![old; raw.len()];
                    for (origin, element) in origins(&raw, &elements, old.value.as_set().is_some())
                        .into_iter()
                        .zip(elements)
                    {
                        origin.into_iter().for_each(|origin| typed[origin] = element);
                    }
                    raw.into_iter().zip(typed).find_map(|(raw, old)| self.hidden(raw, old))
                }
                (Some(_), None) if old.value.as_bytes().is_some() => None,
                (Some(raw), None) => raw.into_iter().find_map(|raw| self.hidden(raw, old)),
                // The type may expand a short form, such as `"host:80"`, into a struct.
                _ if is_collection(old.value) && length(old.value).is_none() => None,
                _ => (!is_within(raw, old.value)).then_some(Hidden::Value),
            },
        }
    }

    #[inline]
    fn is_empty(&self, raw: &Value) -> bool {
        raw.is_null()
            || raw.as_str().is_some_and(|text| self.is_blank(text))
            || length(raw) == Some(0)
            || raw.as_map().is_some_and(Map::is_empty)
    }
}
