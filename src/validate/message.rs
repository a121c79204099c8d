//! Builds the error for a violation, with the wording that deserialization uses for the same
//! mistake.

use std::iter::successors;
use std::string::{String, ToString};
use std::vec::Vec;

use jsonschema::error::ValidationErrorKind as Kind;
use jsonschema::{JsonType, ValidationError};
use serde_json::Value as Json;

use super::instance::{Instance, InstanceContent, at};
use super::violation::{Problem, Violation};
use crate::error::suggest::nearest;
use crate::error::{Error, ErrorKind, quote};

impl Violation {
    /// Returns the error, with its span and its key path.
    pub(super) fn error(&self, instance: &Instance) -> Error {
        let part = &instance[self.node];
        let found = match &part.content {
            InstanceContent::Leaf(json) => describe(json),
            InstanceContent::Seq(_) => "sequence".into(),
            InstanceContent::Map(_) => "map".into(),
        };
        let error = match (&self.problem, &part.content) {
            (Problem::Type(types), _) => {
                let nouns = TYPES.iter().filter(|it| types.contains(it.0)).map(|it| it.1.into());
                Error::new(
                    ErrorKind::InvalidType,
                    format!("invalid type: {found}, expected {}", any_of(nouns)),
                )
            }
            (Problem::Value(allowed), InstanceContent::Leaf(Json::String(name)))
                if allowed.iter().any(Json::is_string)
                    && allowed.iter().all(|it| it.is_string() || it.is_null()) =>
            {
                let names: Vec<&str> = allowed.iter().filter_map(Json::as_str).collect();
                Error::unknown(ErrorKind::UnknownVariant, "variant", name, &names)
            }
            (Problem::Value(allowed), _) => {
                let values = allowed.iter().map(|value| format!("`{}`", quote(&value.to_string())));
                Error::new(
                    ErrorKind::InvalidValue,
                    format!("invalid value: {found}, expected {}", any_of(values)),
                )
            }
            (Problem::Missing { names, known }, _) => self.missing(names, known, instance),
            (Problem::Unknown(known), _) => at(self.unknown(known, instance), &part.key_span),
            (Problem::Key(message), _) => {
                at(Error::new(ErrorKind::InvalidValue, message.clone()), &part.key_span)
            }
            (Problem::Other(kind, message), _) => Error::new(*kind, message.clone()),
        };
        let ancestry =
            successors(part.parent.as_ref(), |(parent, _)| instance[*parent].parent.as_ref());
        ancestry.fold(at(error, &part.span), |error, (_, step)| error.under(step))
    }

    fn missing(&self, names: &[String], known: &[String], instance: &Instance) -> Error {
        let message =
            format!("missing field {}", any_of(names.iter().map(|name| format!("`{name}`"))));
        let error = Error::new(ErrorKind::MissingField, message);
        let unused =
            || instance.keys(self.node).filter(|key| !known.iter().any(|name| name == key));
        let Some((name, key)) =
            names.iter().find_map(|name| Some((name, nearest(name, unused())?)))
        else {
            return error;
        };
        let span =
            instance.child(self.node, key).and_then(|value| instance[value].key_span.clone());
        let error =
            span.into_iter().fold(error, |error, span| error.with_related(span, "a similar key"));
        error.with_hint(format!("the map has `{}`; did you mean `{name}`?", quote(key)))
    }

    fn unknown(&self, known: &[String], instance: &Instance) -> Error {
        let key = instance.key(self.node).unwrap_or_default();
        let known: Vec<&str> = known.iter().map(String::as_str).collect();
        if known.is_empty() || known.contains(&key) {
            return Error::new(
                ErrorKind::UnknownField,
                format!("the key `{}` is not allowed here", quote(key)),
            );
        }
        // Renaming the key to one that the map already has would not help.
        let is_free = |name: &&str| {
            instance.parent(self.node).and_then(|map| instance.child(map, name)).is_none()
        };
        let meant = nearest(key, known.iter().copied().filter(is_free));
        Error::unknown_with_suggestion(ErrorKind::UnknownField, "field", key, &known, meant)
    }
}

const TYPES: [(JsonType, &str); 7] = [
    (JsonType::String, "a string"),
    (JsonType::Integer, "an integer"),
    (JsonType::Number, "a number"),
    (JsonType::Boolean, "a boolean"),
    (JsonType::Array, "a sequence"),
    (JsonType::Object, "a map"),
    (JsonType::Null, "null"),
];

fn any_of(choices: impl Iterator<Item = String>) -> String {
    let mut choices: Vec<String> = choices.collect();
    match choices.pop() {
        None => "nothing".into(),
        Some(only) if choices.is_empty() => only,
        Some(last) => format!("{} or {last}", choices.join(", ")),
    }
}

fn describe(json: &Json) -> String {
    match json {
        Json::Null => "null".into(),
        Json::Bool(value) => format!("boolean `{value}`"),
        Json::Number(number) if number.is_f64() => format!("floating point `{number}`"),
        Json::Number(number) => format!("integer `{number}`"),
        Json::String(text) => format!("string {:?}", quote(text)),
        Json::Array(items) => format!("sequence of {}", count(items.len() as u64, "item")),
        Json::Object(entries) => format!("map of {}", count(entries.len() as u64, "key")),
    }
}

fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Returns what a keyword expects, to follow the word "expected".
pub(super) fn expectation(kind: &Kind) -> Option<String> {
    Some(match kind {
        Kind::Minimum { limit } => format!("at least {limit}"),
        Kind::Maximum { limit } => format!("at most {limit}"),
        Kind::ExclusiveMinimum { limit } => format!("more than {limit}"),
        Kind::ExclusiveMaximum { limit } => format!("less than {limit}"),
        Kind::MultipleOf { multiple_of } => format!("a multiple of {multiple_of}"),
        Kind::MinLength { limit } => format!("at least {}", count(*limit, "character")),
        Kind::MaxLength { limit } => format!("at most {}", count(*limit, "character")),
        Kind::MinItems { limit } => format!("at least {}", count(*limit, "item")),
        Kind::MaxItems { limit } => format!("at most {}", count(*limit, "item")),
        Kind::AdditionalItems { limit } => format!("at most {}", count(*limit as u64, "item")),
        Kind::MinProperties { limit } => format!("at least {}", count(*limit, "key")),
        Kind::MaxProperties { limit } => format!("at most {}", count(*limit, "key")),
        Kind::Pattern { pattern } => format!("text that matches `{pattern}`"),
        Kind::Format { format } => format!("text in the format `{format}`"),
        Kind::UniqueItems => "no item to be repeated".into(),
        Kind::Contains => "an item that fits the schema's `contains`".into(),
        Kind::Not { .. } => "a value that the schema's `not` does not rule out".into(),
        Kind::OneOfMultipleValid { .. } => {
            "a value that fits only one branch of the schema's `oneOf`".into()
        }
        _ => return None,
    })
}

/// Returns the problem for a keyword that needs no more than a message.
pub(super) fn other(error: &ValidationError<'_>) -> Problem {
    let message = match (error.kind(), expectation(error.kind())) {
        (_, Some(expected)) => {
            format!("invalid value: {}, expected {expected}", describe(error.instance()))
        }
        (Kind::FalseSchema, _) => "no value is allowed here".into(),
        _ => quote(&error.masked_with("the value").to_string()).into(),
    };
    Problem::Other(ErrorKind::InvalidValue, message)
}
