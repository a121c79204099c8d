//! Keeping what tag handlers return out of the text, when `update` moves or rewrites their tags.

use alloc::string::ToString;
use alloc::vec::Vec;

use super::path::{items, spelling};
use crate::value::{Map, Set};
use crate::{Format, ReadOptions, Value};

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

#[inline]
pub(super) fn collect(written: &Value, options: &ReadOptions, secrets: &mut Vec<Secret>) {
    walk(written, &mut |value| {
        let edn = Format::from_name("edn").filter(|_| is_handled(value, options));
        let result =
            edn.and_then(|edn| options.clone().one_root().from_str(edn, &value.to_string()).ok());
        secrets.extend(result.map(|result| Secret { element: value.clone(), result }));
        edn.is_none()
    });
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
