//! Converts the validator's errors to violations, each attached to a node of the [`Instance`].

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};
use std::rc::Rc;
use std::string::{String, ToString};
use std::vec::Vec;

use jsonschema::error::{TypeKind, ValidationErrorKind as Kind};
use jsonschema::{JsonType, JsonTypeSet, Registry, ValidationError, Validator};
use serde_json::Value as Json;

use super::instance::{Instance, InstanceId};
use super::{branches, message, schema};
use crate::error::suggest::nearest;
use crate::error::{ErrorKind, quote};

/// The maximum number of times to validate again. Reinterpreting one unquoted text can make another
/// branch the best match, which may need further reinterpretations.
const MAX_ROUNDS: usize = 8;

#[derive(Clone)]
pub(super) struct Violation {
    pub(super) node: InstanceId,
    pub(super) problem: Problem,
    /// The index of an interpretation of the node's text that would satisfy the schema.
    pub(super) better_reading: Option<usize>,
}

#[derive(Clone, PartialEq)]
pub(super) enum Problem {
    /// The value has none of these types.
    Type(JsonTypeSet),
    /// The value is none of these.
    Value(Vec<Json>),
    /// The map has none of the `names`, and the schema knows the keys in `known`.
    Missing {
        names: Vec<String>,
        known: Rc<[String]>,
    },
    /// The node's key is not one of these.
    Unknown(Rc<[String]>),
    /// The node's key is invalid, with this message.
    Key(String),
    Other(ErrorKind, String),
}

pub(super) struct Checker<'a> {
    validator: &'a Validator,
    registry: Option<&'a Registry<'static>>,
    /// A cache of the keys that a subschema knows, by the location of one of its keywords.
    known_keys: RefCell<HashMap<String, Rc<[String]>>>,
}

impl<'a> Checker<'a> {
    pub(super) fn new(validator: &'a Validator, registry: Option<&'a Registry<'static>>) -> Self {
        Self { validator, registry, known_keys: RefCell::default() }
    }

    /// Returns the violations of `instance`, after giving its unquoted text the types that the schema asks for.
    pub(super) fn check(&self, instance: &mut Instance) -> Vec<Violation> {
        let mut rounds_left = MAX_ROUNDS;
        loop {
            let json = instance.to_json(Instance::ROOT);
            let errors: Vec<_> = self.validator.iter_errors(&json).collect();
            let violations = self.convert_all(&errors, instance, rounds_left > 0);
            let changes = violations.iter().filter_map(|it| Some((it.node, it.better_reading?)));
            if changes.map(|(node, reading)| instance.reread(node, reading)).count() == 0 {
                return violations;
            }
            rounds_left -= 1;
        }
    }

    fn convert_all(
        &self,
        errors: &[ValidationError<'_>],
        instance: &Instance,
        may_reread: bool,
    ) -> Vec<Violation> {
        let mut violations = Vec::new();
        for error in errors {
            let node = instance.find(error.instance_path().as_str());
            if let Kind::AnyOf { context } | Kind::OneOfNotValid { context } = error.kind() {
                let each =
                    context.iter().map(|errors| self.convert_all(errors, instance, may_reread));
                let mut best = branches::best(each.collect(), node, instance);
                // The name of a variant that has content is not an unknown variant.
                if let [
                    Violation {
                        problem: problem @ Problem::Value(_), better_reading: None, ..
                    },
                ] = &mut best[..]
                    && let Json::String(name) = &**error.instance()
                    && self.known_keys(error, true).contains(name)
                {
                    let message = format!("`{}` needs a value, as the key of a map", quote(name));
                    *problem = Problem::Other(ErrorKind::InvalidType, message);
                }
                violations.extend(best);
                continue;
            }
            for (node, problem) in self.problems(error, node, instance) {
                let mut readings = instance[node].readings.iter().filter(|_| may_reread);
                let better_reading = readings.position(|reading| problem.accepts(reading));
                violations.push(Violation { node, problem, better_reading });
            }
        }
        without_consequences(violations, instance)
    }

    fn problems(
        &self,
        error: &ValidationError<'_>,
        node: InstanceId,
        instance: &Instance,
    ) -> Vec<(InstanceId, Problem)> {
        let child = |key: &str| instance.child(node, key).unwrap_or(node);
        let problem = match error.kind() {
            Kind::Type { kind: TypeKind::Single(kind) } => {
                Problem::Type(JsonTypeSet::empty().insert(*kind))
            }
            Kind::Type { kind: TypeKind::Multiple(kinds) } => Problem::Type(*kinds),
            Kind::Constant { expected_value } => Problem::Value(vec![Json::clone(expected_value)]),
            Kind::Enum { options } => {
                Problem::Value(options.as_array().cloned().unwrap_or_default())
            }
            Kind::Required { property } => {
                let names = Vec::from_iter(property.as_str().map(String::from));
                Problem::Missing { names, known: self.known_keys(error, true) }
            }
            kind @ (Kind::AdditionalProperties { unexpected }
            | Kind::UnevaluatedProperties { unexpected }) => {
                let known =
                    self.known_keys(error, matches!(kind, Kind::UnevaluatedProperties { .. }));
                return unexpected
                    .iter()
                    .map(|key| (child(key), Problem::Unknown(known.clone())))
                    .collect();
            }
            Kind::PropertyNames { error: inner } => {
                let key = inner.instance().as_str().unwrap_or_default();
                let names = |options: &Json| {
                    options
                        .as_array()
                        .into_iter()
                        .flatten()
                        .filter_map(|it| Some(it.as_str()?.into()))
                        .collect()
                };
                let problem = match (inner.kind(), message::expectation(inner.kind())) {
                    (Kind::Enum { options }, _) => Problem::Unknown(names(options)),
                    (_, Some(expected)) => {
                        Problem::Key(format!("invalid key `{}`, expected {expected}", quote(key)))
                    }
                    (_, None) => Problem::Key(format!("the key `{}` is not allowed", quote(key))),
                };
                return vec![(child(key), problem)];
            }
            _ => message::other(error),
        };
        vec![(node, problem)]
    }

    /// Returns the keys of the subschema whose keyword failed. With `is_deep`, also returns those
    /// of the subschemas that it applies to the same value.
    fn known_keys(&self, error: &ValidationError<'_>, is_deep: bool) -> Rc<[String]> {
        let (Some(registry), Some(location)) = (self.registry, error.absolute_keyword_location())
        else {
            return Rc::default();
        };
        let mut cache = self.known_keys.borrow_mut();
        let find = || schema::known_keys(registry, location, is_deep).into();
        cache.entry(location.to_string()).or_insert_with(find).clone()
    }
}

impl Problem {
    fn accepts(&self, reading: &Json) -> bool {
        let is_same =
            |it: &Json| it == reading || it.is_number() && it.as_f64() == reading.as_f64();
        match self {
            Self::Type(types) => match reading {
                Json::Number(number) if !number.is_f64() => {
                    types.contains(JsonType::Integer) || types.contains(JsonType::Number)
                }
                _ => types.contains(JsonType::from(reading)),
            },
            Self::Value(allowed) => allowed.iter().any(is_same),
            _ => false,
        }
    }
}

/// Drops the violations that only follow from another one.
fn without_consequences(mut violations: Vec<Violation>, instance: &Instance) -> Vec<Violation> {
    // A misspelled key is one mistake, though it is both unknown and missing.
    let mut unknown: HashMap<InstanceId, Vec<&str>> = HashMap::new();
    let mut mistyped = HashSet::new();
    for Violation { node, problem, .. } in &violations {
        match (problem, instance.parent(*node), instance.key(*node)) {
            (Problem::Unknown(_), Some(map), Some(key)) => {
                unknown.entry(map).or_default().push(key)
            }
            (Problem::Type(_), ..) => _ = mistyped.insert(*node),
            _ => {}
        }
    }
    let is_misspelled = |map, name: &str| {
        unknown.get(&map).is_some_and(|keys| nearest(name, keys.iter().copied()).is_some())
    };
    // When a branch fails, `unevaluatedProperties` also rejects the keys that the branch knows.
    let is_known = |it: &Violation| matches!((&it.problem, instance.key(it.node)), (Problem::Unknown(known), Some(key)) if known.iter().any(|it| it == key));
    let has_cause = !violations.iter().all(is_known);
    violations.retain(|violation| match &violation.problem {
        Problem::Missing { names, .. } => {
            !names.iter().any(|name| is_misspelled(violation.node, name))
        }
        Problem::Value(_) | Problem::Other(..) => {
            !mistyped.contains(&violation.node) || violation.better_reading.is_some()
        }
        _ => !(has_cause && is_known(violation)),
    });
    violations
}
