//! Keeping what tag handlers return out of the text, when `update` moves or rewrites their tags.

use alloc::string::ToString;
use alloc::vec::Vec;

use serde_core::de::IgnoredAny;

use super::path::{items, spelling};
use crate::syntax::Kind;
use crate::value::{Map, Set};
use crate::{Document, ReadOptions, Result, Value};

/// An element with a handled tag, and what its handler makes of it.
#[derive(Clone)]
pub(super) struct Secret {
    element: Value,
    result: Value,
}

#[inline]
pub(super) fn is_handled(value: &Value, options: &ReadOptions) -> bool {
    matches!(value, Value::Tagged(tagged) if options.tags().is_some_and(|tags| tags.handles(&tagged.tag)))
}

/// Calls `visit` with `value` and, where it says so, with what is inside.
#[inline]
pub(super) fn walk(value: &Value, visit: &mut dyn FnMut(&Value) -> bool) {
    match value {
        _ if !visit(value) => {}
        Value::Tagged(tagged) => walk(&tagged.value, visit),
        Value::Map(map) => map.values().for_each(|value| walk(value, visit)),
        _ => items(value).into_iter().flatten().for_each(|item| walk(item, visit)),
    }
}

impl Document {
    /// The value as it is written. To Aero `^:ref` is a tag, and it is given as that.
    #[inline]
    pub(super) fn written(&self) -> Result<Value> {
        if !self.options.has_aero() {
            return self.model(&[]);
        }
        let (mut tagged, sheet) = (self.clone(), self.sheet()?);
        for metadata in sheet.tokens().filter(|token| token.kind == Kind::Metadata) {
            if matches!(sheet.spelling(metadata), b"^:ref" | b"^{:ref true}") {
                tagged.text[metadata.span()].fill(b' ');
                tagged.text[metadata.start()..][..4].copy_from_slice(b"#ref");
            }
        }
        tagged.model(&[])
    }

    /// Adds each element of `written` that has a handled tag.
    #[inline]
    pub(super) fn collect_secrets(&self, written: &Value, secrets: &mut Vec<Secret>) {
        walk(written, &mut |value| {
            let is_handled = is_handled(value, &self.options);
            let result = is_handled.then(|| self.evaluated(&value.to_string())).flatten();
            secrets.extend(result.map(|result| Secret { element: value.clone(), result }));
            !is_handled
        });
    }

    #[inline]
    fn evaluated(&self, element: &str) -> Option<Value> {
        let mut options = self.options.clone();
        options.several_roots = true;
        // References start from the first of several values.
        let context =
            if options.has_aero() && element.contains("#ref") { &self.text[..] } else { b"nil" };
        let text = [context, b"\n", element.as_bytes()].concat();
        options.from_slice::<(IgnoredAny, Value)>(self.format, &text).ok().map(|(_, value)| value)
    }
}

/// A value as the type may have it, which may be its text.
#[inline]
fn loosely(value: &Value) -> Value {
    spelling(value).map_or_else(|| value.clone(), Value::from)
}

/// From what each secret is to its tagged element.
#[inline]
pub(super) fn table(secrets: &[Secret]) -> Map {
    secrets.iter().rev().map(|secret| (loosely(&secret.result), secret.element.clone())).collect()
}

/// `value`, with each secret in it as its tagged element.
#[inline]
pub(super) fn conceal(value: &Value, secrets: &Map) -> Value {
    if secrets.is_empty() {
        return value.clone();
    }
    let within = |value| conceal(value, secrets);
    match (secrets.get(loosely(value)), value) {
        (Some(element), _) => element.clone(),
        (_, Value::Map(map)) => {
            Value::Map(map.iter().map(|(key, value)| (key.clone(), within(value))).collect())
        }
        (_, Value::Set(set)) => Value::Set(set.iter().map(within).collect()),
        (_, Value::List(items)) => Value::List(items.iter().map(within).collect()),
        (_, Value::Vector(items)) => items.iter().map(within).collect(),
        (_, Value::Tagged(tagged)) => {
            crate::value::Tagged::new(tagged.tag.clone(), within(&tagged.value)).into()
        }
        _ => value.clone(),
    }
}

/// Whether any of `written` holds a secret, or a string out of one.
#[inline]
pub(super) fn leaks(written: &[Value], secrets: &[Secret], options: &ReadOptions) -> bool {
    let mut parts = Set::new();
    for Secret { result, .. } in secrets {
        parts.insert(loosely(result));
        walk(result, &mut |part| {
            parts.extend(matches!(part, Value::String(_)).then(|| part.clone()));
            true
        });
    }
    let mut found = false;
    for value in written.iter().filter(|_| !parts.is_empty()) {
        walk(value, &mut |value| {
            found |= parts.contains(&loosely(value));
            !is_handled(value, options)
        });
    }
    found
}
