//! Chooses the branch of a failed `anyOf` or `oneOf` that the user most likely meant.

use std::string::String;
use std::vec::Vec;

use super::instance::{Instance, InstanceId};
use super::violation::{Problem, Violation};
use crate::error::ErrorKind;

/// How far a value is from a branch. The nearest comes first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Distance {
    /// It has the branch's type and tag. The counts are of the keys that are missing or unknown, of
    /// all violations, and of the texts that must be read as another type.
    Inside {
        keys: usize,
        all: usize,
        rereadings: usize,
    },
    /// One of its fields can have only one value, as the tag of an enum, and has another.
    OtherTag,
    OtherValue,
    OtherType,
}

fn is_wrong_tag(violation: &Violation, node: InstanceId, instance: &Instance) -> bool {
    instance.parent(violation.node) == Some(node)
        && matches!(&violation.problem, Problem::Value(allowed) if allowed.len() == 1)
}

fn distance(branch: &[Violation], node: InstanceId, instance: &Instance) -> Distance {
    let real = || branch.iter().filter(|violation| violation.better_reading.is_none());
    let outright = real().filter_map(|violation| match violation.problem {
        Problem::Type(_) if violation.node == node => Some(Distance::OtherType),
        Problem::Value(_) if violation.node == node => Some(Distance::OtherValue),
        _ => is_wrong_tag(violation, node, instance).then_some(Distance::OtherTag),
    });
    let is_about_key = |violation: &&Violation| match violation.problem {
        Problem::Missing { .. } => violation.node == node,
        Problem::Unknown(_) => instance.parent(violation.node) == Some(node),
        _ => false,
    };
    outright.max().unwrap_or_else(|| {
        let all = real().count();
        Distance::Inside {
            keys: real().filter(is_about_key).count(),
            all,
            rereadings: branch.len() - all,
        }
    })
}

/// Returns the violations of the branch that matches `node` best. If several match equally well,
/// returns the violations that they share, with the values or keys that any of them would accept.
pub(super) fn best(
    mut branches: Vec<Vec<Violation>>,
    node: InstanceId,
    instance: &Instance,
) -> Vec<Violation> {
    let least = branches.iter().map(|branch| distance(branch, node, instance)).min();
    branches.retain(|branch| Some(distance(branch, node, instance)) == least);
    let mut branches = branches.into_iter();
    let Some(first) = branches.next().filter(|first| !first.is_empty()) else {
        let problem =
            Problem::Other(ErrorKind::InvalidValue, String::from("no value is allowed here"));
        return vec![Violation { node, problem, better_reading: None }];
    };
    if branches.len() == 0 || first.iter().any(|violation| violation.better_reading.is_some()) {
        return first;
    }
    let others: Vec<_> = branches.map(sorted).collect();
    let in_all = |violation: &Violation| {
        others.iter().try_fold(violation.clone(), |merged, branch| {
            let start = branch.partition_point(|other| other.node < violation.node);
            let mut same_part =
                branch[start..].iter().take_while(|other| other.node == violation.node);
            let problem = same_part.find_map(|other| union(&merged.problem, &other.problem))?;
            Some(Violation { problem, ..merged })
        })
    };
    let common: Vec<Violation> = first.iter().filter_map(in_all).collect();
    if !common.is_empty() {
        return common;
    }
    one_of_the_keys(&first, &others).map_or(first, |violation| vec![violation])
}

fn sorted(mut branch: Vec<Violation>) -> Vec<Violation> {
    branch.sort_by_key(|violation| violation.node);
    branch
}

/// Combines the problems of two alternative branches into one, if they are of the same kind.
fn union(one: &Problem, other: &Problem) -> Option<Problem> {
    fn join<T: Clone + PartialEq>(one: &[T], other: &[T]) -> Vec<T> {
        one.iter().chain(other.iter().filter(|item| !one.contains(item))).cloned().collect()
    }
    match (one, other) {
        (Problem::Type(one), Problem::Type(other)) => Some(Problem::Type(one.union(*other))),
        (Problem::Value(one), Problem::Value(other)) => Some(Problem::Value(join(one, other))),
        (Problem::Unknown(one), Problem::Unknown(other)) => {
            Some(Problem::Unknown(join(one, other).into()))
        }
        (Problem::Missing { names, known }, Problem::Missing { names: same, known: more })
            if names == same =>
        {
            Some(Problem::Missing { names: names.clone(), known: join(known, more).into() })
        }
        _ => (one == other).then(|| one.clone()),
    }
}

/// If each branch lacks only one key of the same map, returns the violation that it has none of them.
fn one_of_the_keys(first: &[Violation], others: &[Vec<Violation>]) -> Option<Violation> {
    let (mut all_names, mut all_known) = (Vec::new(), Vec::new());
    for branch in [first].into_iter().chain(others.iter().map(Vec::as_slice)) {
        match branch {
            [Violation { node, problem: Problem::Missing { names, known }, .. }]
                if *node == first[0].node =>
            {
                all_names.extend(names.iter().cloned());
                all_known.extend(known.iter().cloned());
            }
            _ => return None,
        }
    }
    let problem = Problem::Missing { names: all_names, known: all_known.into() };
    Some(Violation { problem, ..first[0].clone() })
}
