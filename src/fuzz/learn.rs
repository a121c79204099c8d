//! Learning a type's model by trials: from the method that it calls, or else from its errors.

use std::collections::{BTreeMap, BTreeSet};
use std::string::String;
use std::vec::Vec;

use super::data::{Data, Entries};
use super::model::{Field, Id, Model, Pattern, Rule};
use super::panics::HookGuard;
use super::probe::{Load, Method, Names, Rejection, Request};
use super::report::{Gap, GapKind, Shown};
use super::site::{Alternative, Nesting, Site, Trial};
use super::{calibrate, draw};

/// Bounds for a type whose recursion is not recognized. What lies beyond them is a gap.
const MAX_DEPTH: usize = 48;
const MAX_TRIALS: usize = 400_000;

/// No field and no variant has this name.
pub(super) const UNKNOWN_NAME: Data = Data::text("\u{1}?");

/// What shows that a type has been met before.
#[derive(Clone, PartialEq)]
pub(super) enum Identity {
    /// Its visitor, and what that expects.
    Typed(&'static str, String),
    /// The errors that it raises for a few fixed values.
    Untyped(Vec<Option<Rejection>>),
}

impl Identity {
    pub(super) fn of(request: &Request) -> Self {
        Self::Typed(request.visitor, request.expected.clone())
    }
}

pub(super) struct Learner {
    pub(super) site: Site,
    pub(super) model: Model,
    /// The types that are being learned, and those that have been.
    open: Vec<(Identity, Id)>,
    pub(super) done: Vec<(Identity, Id)>,
    /// The plainest values from the round before, for the types that hold themselves.
    plainest: Vec<(Identity, Data)>,
    needs_another_round: bool,
    /// The paths that the examples have, and what they have there.
    pub(super) shown: BTreeSet<(String, Shown)>,
    /// The entries of the maps that the examples have at each path.
    pub(super) shown_entries: BTreeMap<String, Entries>,
}

/// Learns the model of a type. A recursive one takes several rounds, since the fields after a recursive
/// field are reached only with a value for it.
pub(super) fn model(load: Load, examples: &[Data]) -> Model {
    let (_hook, mut plainest) = (HookGuard::new(), Vec::new());
    loop {
        let (site, count) = (Site::root(load), plainest.len());
        let (model, open, done, shown, shown_entries) = Default::default();
        let mut learner = Learner {
            site,
            model,
            open,
            done,
            plainest,
            needs_another_round: false,
            shown,
            shown_entries,
        };
        learner.model.root = learner.learn_from(examples);
        if !learner.needs_another_round || learner.plainest.len() == count {
            let Learner { mut model, shown, .. } = learner;
            model.gaps.retain(|gap| !gap.is_closed_by(&shown));
            let mut paths = BTreeSet::new();
            model.gaps.retain(|gap| paths.insert(String::from(gap.path())));
            calibrate::avoid_risky_choices(&mut model, load);
            return model;
        }
        plainest = learner.plainest;
    }
}

impl Learner {
    pub(super) fn within<T>(&mut self, nesting: Nesting, work: impl FnOnce(&mut Self) -> T) -> T {
        self.site.nestings.push(nesting);
        let result = work(self);
        self.site.nestings.pop();
        result
    }

    pub(super) fn note_gap(&mut self, kind: GapKind) {
        self.model.gaps.push(Gap::new(self.site.path(), kind));
    }

    /// Learns the pattern of the current place, with no example.
    pub(super) fn learn(&mut self) -> Id {
        if self.site.nestings.len() > MAX_DEPTH || self.site.trials > MAX_TRIALS {
            self.note_gap(GapKind::TooLarge);
            return self.add(Rule::NOTHING, None);
        }
        let (count, gaps) = (self.model.patterns.len(), self.model.gaps.len());
        let first = self.site.trial(Data::Bool(true));
        let id = match &first.request {
            Some(request) => self.typed(request),
            None => self.untyped(&first),
        };
        let pattern = &mut self.model.patterns[id];
        pattern.is_untyped |= first.request.is_none() && id >= count;
        let (is_any, is_empty) =
            (matches!(pattern.rule, Rule::Any), id >= count && pattern.plainest.is_none());
        let is_optional = !is_any && self.site.loads(&Data::Unit);
        let is_unit = is_optional
            && matches!(&first.rejection, Some(Rejection::Type { expected, .. }) if expected.starts_with("unit"));
        if is_empty && !is_unit && self.model.gaps.len() == gaps {
            let reason = self.site.rejection(&Data::text("a"));
            let reason = reason.filter(|it| matches!(it, Rejection::Other(_)));
            let takes_only_text = matches!(first.rejection, Some(Rejection::Type { .. }));
            self.note_gap(match reason {
                // An example of another variant must not close this gap.
                Some(reason) if takes_only_text => GapKind::NoText(reason),
                reason => GapKind::NoValue(reason.or(first.rejection)),
            });
        }
        let id = match (is_optional, is_empty) {
            (false, _) => return id,
            (true, true) => self.constant(Data::Unit),
            (true, false) => self.add(Rule::Optional(id), Some(Data::None)),
        };
        self.model.patterns[id].is_untyped = first.request.is_none();
        id
    }

    fn typed(&mut self, request: &Request) -> Id {
        let identity = Identity::of(request);
        match request.method {
            Method::Struct(fields) => {
                self.named(identity, |this| this.record(Vec::new(), Some(fields)))
            }
            Method::Enum(variants) => self.named(identity, |this| this.variants(variants)),
            Method::Map => self.named(identity, |this| this.map_or_record(Some(request))),
            Method::Seq => self.named(identity, Self::seq),
            Method::Tuple => self.named(identity, Self::tuple),
            Method::Bytes => self.add(Rule::Bytes, Some(Data::Bytes(b"a".into()))),
            Method::Any | Method::Scalar | Method::F32 => {
                self.scalars(request.method == Method::F32)
            }
        }
    }

    fn untyped(&mut self, first: &Trial) -> Id {
        if let Some(rejection @ Rejection::UnknownVariant(variants)) =
            self.site.rejection(&UNKNOWN_NAME)
        {
            return self
                .named(Identity::Untyped(vec![Some(rejection)]), |this| this.variants(variants));
        }
        if let Some((alternatives, identity)) = self.alternatives() {
            return self.named(identity, |this| this.untagged(alternatives));
        }
        let as_map = self.site.rejection(&Data::Map(Vec::new()));
        let as_seq = self.site.rejection(&Data::Seq(Vec::new()));
        if first.rejection.is_none() && as_map.is_none() && as_seq.is_none() {
            return self.add(Rule::Any, Some(Data::Bool(false)));
        }
        // A visitor may take several shapes, as one for "a string or a struct" does.
        let takes_map = matches!(as_map, None | Some(Rejection::Missing(_)));
        let is_struct = takes_map && self.is_struct();
        let (mut shapes, known_gaps) = (Vec::new(), self.model.gaps.len());
        if is_struct {
            // What a map holds shows only in its values, so only a struct can be recognized.
            let first_field = self.site.rejection(&Data::entry(Data::Integer(0), Data::Char('?')));
            let identity =
                Identity::Untyped(vec![first.rejection.clone(), as_map.clone(), first_field]);
            shapes.push(self.named(identity, |this| this.record(Vec::new(), None)));
        } else if takes_map {
            shapes.push(self.anonymous(|this| this.map_or_record(None)));
        }
        let gaps = self.model.gaps.len();
        match as_seq {
            Some(Rejection::Length { .. }) if !takes_map => {
                shapes.push(self.anonymous(Self::tuple))
            }
            // A struct also takes its fields as a sequence, which is empty if none is required.
            None if !(is_struct && as_map.is_none()) => shapes.push(self.anonymous(Self::seq)),
            _ => {}
        }
        // A type that checks its value by its own code has one gap, for the map, whatever else it holds.
        if gaps > known_gaps && matches!(first.rejection, Some(Rejection::Other(_))) {
            self.model.gaps.truncate(gaps);
        }
        if shapes.is_empty() || self.takes_scalars() {
            shapes.push(self.scalars(false));
        }
        if let [only] = shapes[..] { only } else { self.one_of(shapes) }
    }

    /// Returns `true` if the place accepts a plain boolean, number or text.
    pub(super) fn takes_scalars(&mut self) -> bool {
        [Data::Bool(true), Data::Integer(1), Data::text("a")].iter().any(|it| self.site.loads(it))
    }

    /// Learns a type that can be recognized, unless it is known already.
    fn named(&mut self, identity: Identity, learn: impl FnOnce(&mut Self) -> Id) -> Id {
        if let Some(&(_, id)) = self.open.iter().find(|open| open.0 == identity) {
            self.needs_another_round |= self.model.patterns[id].plainest.is_none();
            return id;
        }
        // The same visitor or the same errors may come with other type parameters, or other checks.
        let known =
            Vec::from_iter(self.done.iter().filter(|done| done.0 == identity).map(|done| done.1));
        if let Some(id) = known.into_iter().find(|&id| self.fits_here(id)) {
            return id;
        }
        let earlier = self.plainest.iter().find(|it| it.0 == identity).map(|it| it.1.clone());
        let (is_new, id) = (earlier.is_none(), self.add(Rule::NOTHING, earlier));
        self.open.push((identity.clone(), id));
        let learned = learn(self);
        self.done.extend(self.open.pop());
        let plainest = self.model.plainest(learned);
        self.plainest.extend(plainest.clone().filter(|_| is_new).map(|value| (identity, value)));
        self.model.patterns[id] =
            Pattern { rule: Rule::Named(learned), plainest, is_untyped: false };
        id
    }

    /// Returns `true` if most values of a pattern that was learned elsewhere load at the current place.
    fn fits_here(&mut self, id: Id) -> bool {
        let Some(plainest) = self.model.plainest(id) else { return true };
        let values = Vec::from_iter((0..8).map(|seed| draw::by_chance(&self.model, id, seed)));
        self.site.loads(&plainest)
            && values.iter().filter(|value| self.site.admits(value)).count() > 5
    }

    /// Learns a collection that cannot be recognized. If it holds itself, only a few levels are learned.
    fn anonymous(&mut self, learn: impl FnOnce(&mut Self) -> Id) -> Id {
        const MAX_LEVELS: usize = 6;
        let is_collection = |it: &&Nesting| {
            matches!(it, Nesting::Item { .. } | Nesting::Value { is_named: false, .. })
        };
        if self.site.nestings.iter().rev().take_while(is_collection).count() < MAX_LEVELS {
            return learn(self);
        }
        let empty = [Data::Seq(Vec::new()), Data::Map(Vec::new())]
            .into_iter()
            .filter(|it| self.site.loads(it));
        let empty: Vec<Data> = empty.collect();
        self.add(Rule::NOTHING, empty.into_iter().next())
    }

    pub(super) fn add(&mut self, rule: Rule, plainest: Option<Data>) -> Id {
        self.model.parsed_texts += usize::from(matches!(rule, Rule::Parsed(_)));
        self.model.patterns.push(Pattern { rule, plainest, is_untyped: false });
        self.model.patterns.len() - 1
    }

    /// Adds a pattern. If the type rejects `plainest`, a value that it accepts is looked for by chance.
    pub(super) fn add_checked(&mut self, rule: Rule, plainest: Data) -> Id {
        let id = self.add(rule, None);
        let others = (0..64).map(|seed| draw::by_chance(&self.model, id, seed));
        let plainest = [plainest].into_iter().chain(others).find(|value| self.site.loads(value));
        self.model.patterns[id].plainest = plainest;
        id
    }

    pub(super) fn constant(&mut self, value: Data) -> Id {
        self.add(Rule::Pool(vec![value.clone()]), Some(value))
    }

    pub(super) fn one_of(&mut self, mut patterns: Vec<Id>) -> Id {
        let size = |id: &Id| self.model.patterns[*id].plainest.as_ref().map(Data::size);
        patterns.retain(|id| size(id).is_some());
        patterns.sort_by_key(size);
        let plainest = patterns.first().and_then(|&id| self.model.plainest(id));
        self.add(Rule::OneOf(patterns), plainest)
    }

    fn variants(&mut self, variants: Names) -> Id {
        let patterns = variants.iter().map(|&name| {
            let key = Data::name(name);
            if self.site.admits(&key) {
                return self.constant(key);
            }
            let nesting = Nesting::Value { before: Vec::new(), key: key.clone(), is_named: true };
            let content = self.within(nesting, Self::learn);
            let plainest = self.model.plainest(content).map(|content| Data::entry(key, content));
            self.add(
                Rule::Record {
                    fields: vec![Field::new(name, content, Field::ALWAYS)],
                    maps: Vec::new(),
                },
                plainest,
            )
        });
        let patterns = patterns.collect();
        self.one_of(patterns)
    }

    /// Returns the variants of the untagged enum at the current place, if it is one.
    pub(super) fn alternatives(&mut self) -> Option<(Vec<Alternative>, Identity)> {
        let pairs = [['a', 'b'].map(Data::Char), [true, false].map(Data::Bool)];
        let mut trials = pairs.into_iter().map(|pair| pair.map(|value| self.site.trial(value)));
        let [one, other] = trials.find(|[one, other]| {
            one.request.is_none()
                && matches!(one.rejection, Some(Rejection::Other(_)))
                && one.rejection == other.rejection
        })?;
        // The errors that two values have in common come from what stands before them.
        let first = one.all.iter().zip(&other.all).take_while(|(a, b)| a == b).count();
        let (mismatch, end) =
            (one.rejection?, one.all.len().checked_sub(1).filter(|&end| first < end)?);
        let collections = [
            Data::Map(Vec::new()),
            Data::Seq(Vec::new()),
            Data::entry(Data::Integer(0), Data::Char('?')),
        ];
        // How many variants had failed when one accepted a collection.
        let masks = collections.map(|value| self.site.dropped_errors(value));
        let is_masked = |index: usize| {
            masks.iter().flatten().any(|it| it.get(index).is_some_and(|it| !is_outright(it)))
        };
        // An error that is the same for both values is that of an inner enum, whose variants are listed too.
        let indices = (first..end).filter(|&index| {
            !matches!(one.all[index], Rejection::Other(_))
                || other.all.get(index) != Some(&one.all[index])
        });
        let alternative = |index: usize| Alternative {
            mismatch: mismatch.clone(),
            index,
            later: end - 1 - index,
            wrong_type: one.all[index].clone(),
            is_masked: is_masked(index),
        };
        Some((
            indices.map(alternative).collect(),
            Identity::Untyped(one.all[first..].iter().cloned().map(Some).collect()),
        ))
    }

    fn untagged(&mut self, alternatives: Vec<Alternative>) -> Id {
        let each =
            alternatives.into_iter().map(|it| self.within(Nesting::Alternative(it), Self::learn));
        let mut patterns: Vec<Id> = each.collect();
        patterns.retain(|&id| self.model.plainest(id).is_some_and(|value| self.site.loads(&value)));
        self.one_of(patterns)
    }
}

/// Returns `true` if the error rejects a collection as such, and not for what it holds.
fn is_outright(rejection: &Rejection) -> bool {
    match rejection {
        Rejection::Type { found, .. } => matches!(&**found, "map" | "sequence"),
        rejection => matches!(rejection, Rejection::Other(_)),
    }
}
