//! Learning a type's model by trials: from the method that it calls, or else from its errors.

use std::collections::{BTreeMap, BTreeSet};
use std::string::String;
use std::vec::Vec;

use super::data::{Data, DataEntries};
use super::model::{FieldPattern, Pattern, PatternId, Rule, TypeModel};
use super::panics::HookGuard;
use super::probe::{DeserializeCall, DeserializeMethod, LoadFn, StaticNames, TrialError};
use super::report::{ExampleShapes, Gap, GapKind};
use super::site::{Nesting, TrialOutcome, TrialSite, UntaggedVariant};
use super::{calibrate, draw};

/// Bounds for a type whose recursion is not recognized. What lies beyond them is a gap.
const MAX_DEPTH: usize = 48;
const MAX_TRIALS: usize = 400_000;

/// No field and no variant has this name.
pub(super) const UNKNOWN_NAME: Data = Data::text("\u{1}?");

/// What shows that a type has been met before.
#[derive(Clone, PartialEq)]
pub(super) enum TypeFingerprint {
    /// Its visitor, and what that expects.
    Typed(&'static str, String),
    /// The errors that it raises for a few fixed values.
    Untyped(Vec<Option<TrialError>>),
}

impl TypeFingerprint {
    pub(super) fn of(request: &DeserializeCall) -> Self {
        Self::Typed(request.visitor, request.expected.clone())
    }
}

pub(super) struct Learner {
    pub(super) site: TrialSite,
    pub(super) model: TypeModel,
    /// The types that are being learned, and those that have been.
    open: Vec<(TypeFingerprint, PatternId)>,
    pub(super) done: Vec<(TypeFingerprint, PatternId)>,
    /// The simplest values from the round before, for the types that hold themselves.
    simplest: Vec<(TypeFingerprint, Data)>,
    needs_another_round: bool,
    pub(super) shown: ExampleShapes,
    /// The entries of the maps that the examples have at each path.
    pub(super) shown_entries: BTreeMap<String, DataEntries>,
}

/// Learns the model of a type. A recursive one takes several rounds, since the fields after a recursive
/// field are reached only with a value for it.
pub(super) fn model(load: LoadFn, examples: &[Data]) -> TypeModel {
    let (_hook, mut simplest) = (HookGuard::new(), Vec::new());
    loop {
        let (site, count) = (TrialSite::root(load), simplest.len());
        let (model, open, done, shown, shown_entries) = Default::default();
        let mut learner = Learner {
            site,
            model,
            open,
            done,
            simplest,
            needs_another_round: false,
            shown,
            shown_entries,
        };
        learner.model.root = learner.learn_from(examples);
        if !learner.needs_another_round || learner.simplest.len() == count {
            let Learner { mut model, shown, .. } = learner;
            model.gaps.retain(|gap| !gap.is_closed_by(&shown));
            let mut paths = BTreeSet::new();
            model.gaps.retain(|gap| paths.insert(String::from(gap.path())));
            calibrate::avoid_risky_choices(&mut model, load);
            return model;
        }
        simplest = learner.simplest;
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
        self.model.gaps.push(Gap::new(self.site.path(), self.site.is_key(), kind));
    }

    /// Learns the pattern of the current place, with no example.
    pub(super) fn learn(&mut self) -> PatternId {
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
            (matches!(pattern.rule, Rule::Any), id >= count && pattern.simplest.is_none());
        let is_optional = !is_any && self.site.loads(&Data::Unit);
        let is_unit = is_optional
            && matches!(&first.rejection, Some(TrialError::Type { expected, .. }) if expected.starts_with("unit"));
        if is_empty && !is_unit && self.model.gaps.len() == gaps {
            let reason = self.site.rejection(&Data::text("a"));
            let reason = reason.filter(|it| matches!(it, TrialError::Other(_)));
            let takes_only_text = matches!(first.rejection, Some(TrialError::Type { .. }));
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

    fn typed(&mut self, request: &DeserializeCall) -> PatternId {
        let identity = TypeFingerprint::of(request);
        match request.method {
            DeserializeMethod::Struct(fields) => {
                self.named(identity, |this| this.record(Vec::new(), Some(fields)))
            }
            DeserializeMethod::Enum(variants) => {
                self.named(identity, |this| this.variants(variants))
            }
            DeserializeMethod::Map => {
                self.named(identity, |this| this.map_or_record(Some(request)))
            }
            DeserializeMethod::Seq => self.named(identity, Self::seq),
            DeserializeMethod::Tuple => self.named(identity, Self::tuple),
            DeserializeMethod::Bytes => self.add(Rule::Bytes, Some(Data::Bytes(b"a".into()))),
            DeserializeMethod::Any | DeserializeMethod::Scalar | DeserializeMethod::F32 => {
                self.scalars(request.method == DeserializeMethod::F32)
            }
        }
    }

    fn untyped(&mut self, first: &TrialOutcome) -> PatternId {
        if let Some(rejection @ TrialError::UnknownVariant(variants)) =
            self.site.rejection(&UNKNOWN_NAME)
        {
            return self.named(TypeFingerprint::Untyped(vec![Some(rejection)]), |this| {
                let names = this.variants(variants);
                // A visitor may take more than its names. An identifier takes an index too, but samples do not use it.
                let others = [Data::Bool(true), Data::Integer(1)];
                let is_identifier = matches!(&first.rejection, Some(TrialError::Type { expected, .. }) if expected.ends_with("identifier"));
                if is_identifier || !others.iter().any(|it| this.site.loads(it)) {
                    return names;
                }
                let scalars = this.scalars(false);
                this.one_of(vec![names, scalars])
            });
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
        let takes_map = matches!(as_map, None | Some(TrialError::Missing(_)));
        let is_struct = takes_map && self.is_struct();
        let (mut shapes, known_gaps) = (Vec::new(), self.model.gaps.len());
        if is_struct {
            // What a map holds shows only in its values, so only a struct can be recognized.
            let first_field = self.site.rejection(&Data::entry(Data::Integer(0), Data::Char('?')));
            let identity = TypeFingerprint::Untyped(vec![
                first.rejection.clone(),
                as_map.clone(),
                first_field,
            ]);
            shapes.push(self.named(identity, |this| this.record(Vec::new(), None)));
        } else if takes_map {
            shapes.push(self.anonymous(|this| this.map_or_record(None)));
        }
        let gaps = self.model.gaps.len();
        match as_seq {
            Some(TrialError::Length { .. }) if !takes_map => {
                shapes.push(self.anonymous(Self::tuple))
            }
            // A struct also takes its fields as a sequence, which is empty if none is required.
            None if !(is_struct && as_map.is_none()) => shapes.push(self.anonymous(Self::seq)),
            _ => {}
        }
        // A type that checks its value by its own code has one gap, for the map, whatever else it holds.
        if gaps > known_gaps && matches!(first.rejection, Some(TrialError::Other(_))) {
            self.model.gaps.truncate(gaps);
        }
        if shapes.is_empty() || self.takes_scalars() || self.text_error().is_some() {
            shapes.push(self.scalars(false));
        }
        if let [only] = shapes[..] { only } else { self.one_of(shapes) }
    }

    /// Returns `true` if the place accepts a plain boolean, number or text.
    pub(super) fn takes_scalars(&mut self) -> bool {
        [Data::Bool(true), Data::Integer(1), Data::text("a")].iter().any(|it| self.site.loads(it))
    }

    /// Returns the error for ordinary text, if the place parses text and rejects that. The error is then
    /// the type's own, while the one for a value of another type is serde's.
    pub(super) fn text_error(&mut self) -> Option<TrialError> {
        let error = self
            .site
            .rejection(&Data::text("a"))
            .filter(|it| matches!(it, TrialError::Other(_)))?;
        let is_wrong_type = |it| matches!(self.site.rejection(it), Some(TrialError::Type { .. }));
        [Data::Bool(true), Data::Float(0.5)].iter().any(is_wrong_type).then_some(error)
    }

    /// Learns a type that can be recognized, unless it is known already.
    fn named(
        &mut self,
        identity: TypeFingerprint,
        learn: impl FnOnce(&mut Self) -> PatternId,
    ) -> PatternId {
        if let Some(&(_, id)) = self.open.iter().find(|open| open.0 == identity) {
            self.needs_another_round |= self.model.patterns[id].simplest.is_none();
            return id;
        }
        // The same visitor or the same errors may come with other type parameters, or other checks.
        let known =
            Vec::from_iter(self.done.iter().filter(|done| done.0 == identity).map(|done| done.1));
        if let Some(id) = known.into_iter().find(|&id| self.fits_here(id)) {
            return id;
        }
        let earlier = self.simplest.iter().find(|it| it.0 == identity).map(|it| it.1.clone());
        let (is_new, id) = (earlier.is_none(), self.add(Rule::NOTHING, earlier));
        self.open.push((identity.clone(), id));
        let learned = learn(self);
        self.done.extend(self.open.pop());
        let simplest = self.model.simplest(learned);
        self.simplest.extend(simplest.clone().filter(|_| is_new).map(|value| (identity, value)));
        self.model.patterns[id] =
            Pattern { rule: Rule::Named(learned), simplest, is_untyped: false };
        id
    }

    /// Returns `true` if most values of a pattern that was learned elsewhere load at the current place.
    fn fits_here(&mut self, id: PatternId) -> bool {
        let Some(simplest) = self.model.simplest(id) else { return true };
        let values = Vec::from_iter((0..8).map(|seed| draw::random_value(&self.model, id, seed)));
        self.site.loads(&simplest)
            && values.iter().filter(|value| self.site.loads_or_panics(value)).count() > 5
    }

    /// Learns a collection that cannot be recognized. If it holds itself, only a few levels are learned.
    fn anonymous(&mut self, learn: impl FnOnce(&mut Self) -> PatternId) -> PatternId {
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

    pub(super) fn add(&mut self, rule: Rule, simplest: Option<Data>) -> PatternId {
        self.model.parsed_texts += usize::from(matches!(rule, Rule::Parsed(_)));
        self.model.patterns.push(Pattern { rule, simplest, is_untyped: false });
        self.model.patterns.len() - 1
    }

    /// Adds a pattern. If the type rejects `simplest`, a value that it accepts is searched for at random.
    pub(super) fn add_checked(&mut self, rule: Rule, simplest: Data) -> PatternId {
        let id = self.add(rule, None);
        let others = (0..64).map(|seed| draw::random_value(&self.model, id, seed));
        let simplest = [simplest].into_iter().chain(others).find(|value| self.site.loads(value));
        self.model.patterns[id].simplest = simplest;
        id
    }

    pub(super) fn constant(&mut self, value: Data) -> PatternId {
        self.add(Rule::Pool(vec![value.clone()]), Some(value))
    }

    pub(super) fn one_of(&mut self, mut patterns: Vec<PatternId>) -> PatternId {
        let size = |id: &PatternId| self.model.patterns[*id].simplest.as_ref().map(Data::size);
        patterns.retain(|id| size(id).is_some());
        patterns.sort_by_key(size);
        let simplest = patterns.first().and_then(|&id| self.model.simplest(id));
        self.add(Rule::OneOf(patterns), simplest)
    }

    fn variants(&mut self, variants: StaticNames) -> PatternId {
        let patterns = variants.iter().map(|&name| {
            let key = Data::name(name);
            if self.site.loads_or_panics(&key) {
                return self.constant(key);
            }
            let nesting = Nesting::Value { before: Vec::new(), key: key.clone(), is_named: true };
            let content = self.within(nesting, Self::learn);
            let simplest = self.model.simplest(content).map(|content| Data::entry(key, content));
            self.add(
                Rule::Record {
                    fields: vec![FieldPattern::new(name, content, FieldPattern::ALWAYS)],
                    maps: Vec::new(),
                },
                simplest,
            )
        });
        let patterns = patterns.collect();
        self.one_of(patterns)
    }

    /// Returns the variants of the untagged enum at the current place, if it is one.
    pub(super) fn alternatives(&mut self) -> Option<(Vec<UntaggedVariant>, TypeFingerprint)> {
        let pairs = [['a', 'b'].map(Data::Char), [true, false].map(Data::Bool)];
        let mut trials = pairs.into_iter().map(|pair| pair.map(|value| self.site.trial(value)));
        let [one, other] = trials.find(|[one, other]| {
            one.request.is_none()
                && matches!(one.rejection, Some(TrialError::Other(_)))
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
            masks.iter().flatten().any(|it| it.get(index).is_some_and(|it| !is_wrong_type(it)))
        };
        // An error that is the same for both values is that of an inner enum, whose variants are listed too.
        let indices = (first..end).filter(|&index| {
            !matches!(one.all[index], TrialError::Other(_))
                || other.all.get(index) != Some(&one.all[index])
        });
        let alternative = |index: usize| UntaggedVariant {
            mismatch: mismatch.clone(),
            index,
            later: end - 1 - index,
            wrong_type: one.all[index].clone(),
            is_masked: is_masked(index),
        };
        Some((
            indices.map(alternative).collect(),
            TypeFingerprint::Untyped(one.all[first..].iter().cloned().map(Some).collect()),
        ))
    }

    fn untagged(&mut self, alternatives: Vec<UntaggedVariant>) -> PatternId {
        let each =
            alternatives.into_iter().map(|it| self.within(Nesting::Alternative(it), Self::learn));
        let mut patterns: Vec<PatternId> = each.collect();
        patterns.retain(|&id| self.model.simplest(id).is_some_and(|value| self.site.loads(&value)));
        self.one_of(patterns)
    }
}

/// Returns `true` if the error rejects a collection as such, and not for what it holds.
fn is_wrong_type(rejection: &TrialError) -> bool {
    match rejection {
        TrialError::Type { found, .. } => matches!(&**found, "map" | "sequence"),
        rejection => matches!(rejection, TrialError::Other(_)),
    }
}
