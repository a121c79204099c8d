//! Learning a type's schema by trials: from the method that it calls, or else from its complaints.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::draw;
use super::node::Node;
use super::place::{Place, Step, Trial};
use super::probe::{Complaint, Load, Method, Names};
use super::schema::{Id, Kind, Schema, Shape};

/// Bounds for a type whose recursion is not recognised. What lies past them is left out of samples.
const MOST_STEPS: usize = 48;
const MOST_TRIALS: usize = 400_000;

/// No field and no variant has this name.
pub(super) const STRANGER: Node = Node::text("\u{1}?");

/// What tells that a struct or an enum has been met before. Its visitor is not known if it is untyped.
#[derive(Clone, PartialEq)]
struct Identity(String, Option<&'static str>);

pub(super) struct Learner {
    pub(super) place: Place,
    pub(super) schema: Schema,
    /// The structs and enums that are being learnt, and those that have been.
    open: Vec<(Identity, Id)>,
    done: Vec<(Identity, Id)>,
    /// Examples for a type that is met inside itself, from the round before.
    examples: Vec<(Identity, Node)>,
    lacks_an_example: bool,
}

/// A recursive type takes several rounds, since what follows a field is reached only past a value of it.
pub(super) fn schema(load: Load) -> Schema {
    let mut examples = Vec::new();
    loop {
        let (place, count) = (Place::root(load), examples.len());
        let (schema, open, done) = Default::default();
        let mut learner = Learner { place, schema, open, done, examples, lacks_an_example: false };
        learner.schema.root = learner.learn();
        if !learner.lacks_an_example || learner.examples.len() == count {
            return learner.schema;
        }
        examples = learner.examples;
    }
}

impl Learner {
    pub(super) fn within<T>(&mut self, step: Step, work: impl FnOnce(&mut Self) -> T) -> T {
        self.place.steps.push(step);
        let result = work(self);
        self.place.steps.pop();
        result
    }

    /// Learns the kind of the present place.
    pub(super) fn learn(&mut self) -> Id {
        if self.place.steps.len() > MOST_STEPS || self.place.trials > MOST_TRIALS {
            return self.add(Shape::NOTHING, None);
        }
        let (first, count) = (self.place.trial(Node::Bool(true)), self.schema.kinds.len());
        let mut id = match &first.ask {
            Some(ask) => self.typed(ask.method, Identity(ask.expected.clone(), Some(ask.visitor))),
            None => self.untyped(&first),
        };
        let kind = &mut self.schema.kinds[id];
        kind.is_untyped |= first.ask.is_none() && id >= count;
        let is_any = matches!(kind.shape, Shape::Any);
        if !is_any && self.place.loads(&Node::Unit) {
            id = match id >= count && self.schema.example(id).is_none() {
                true => self.constant(Node::Unit),
                false => self.add(Shape::Optional(id), Some(Node::None)),
            };
            self.schema.kinds[id].is_untyped = first.ask.is_none();
        }
        id
    }

    fn typed(&mut self, method: Method, identity: Identity) -> Id {
        match method {
            Method::Struct(fields) => {
                let is_adjacent = identity.0.starts_with("adjacently");
                self.named(identity, |this| this.record(Vec::new(), Some(fields), is_adjacent))
            }
            Method::Enum(variants) => self.named(identity, |this| this.variants(variants)),
            Method::Map => self.map_or_record(identity),
            Method::Seq => self.seq(),
            Method::Tuple(length) => self.tuple(length),
            Method::Bytes => self.add(Shape::Bytes, Some(Node::Bytes(b"a".into()))),
            Method::Any | Method::Scalar | Method::F32 => self.scalars(method == Method::F32),
        }
    }

    fn untyped(&mut self, first: &Trial) -> Id {
        if let Some(Complaint::UnknownVariant(variants)) = self.place.refusal(&STRANGER) {
            return self.named(Identity(variants.join("|"), None), |this| this.variants(variants));
        }
        if let Some(id) = self.untagged() {
            return id;
        }
        let as_map = self.place.refusal(&Node::Map(Vec::new()));
        let as_seq = self.place.refusal(&Node::Seq(Vec::new()));
        match (&first.refusal, as_map, as_seq) {
            (None, None, None) => self.add(Shape::Any, Some(Node::Bool(false))),
            (Some(Complaint::Type { expected, .. }), None | Some(Complaint::Missing(_)), _) => {
                self.map_or_record(Identity(expected.clone(), None))
            }
            (.., Some(Complaint::Length { expected, .. })) => {
                // serde says "a tuple of size 2", or "tuple variant E::V with 2 elements".
                let length = expected.rsplit(' ').find_map(|word| word.parse().ok());
                self.tuple(length.unwrap_or(1))
            }
            (.., None) if !self.place.loads(&STRANGER) => self.seq(),
            _ => self.scalars(false),
        }
    }

    /// Learns a struct or an enum, unless it is known already.
    fn named(&mut self, identity: Identity, learn: impl FnOnce(&mut Self) -> Id) -> Id {
        let may_be = |other: &Identity| {
            other.0 == identity.0
                && (other.1 == identity.1 || other.1.is_none() || identity.1.is_none())
        };
        if let Some(&(_, id)) = self.open.iter().find(|open| may_be(&open.0)) {
            self.lacks_an_example |= self.schema.example(id).is_none();
            return id;
        }
        // Two untyped ones of one name may differ in their type parameters.
        if let Some(&(_, id)) =
            self.done.iter().find(|done| done.0 == identity && identity.1.is_some())
        {
            return id;
        }
        let earlier = self.examples.iter().find(|it| it.0 == identity).map(|it| it.1.clone());
        let (is_new, id) = (earlier.is_none(), self.add(Shape::NOTHING, earlier));
        self.open.push((identity.clone(), id));
        let learnt = learn(self);
        self.done.extend(self.open.pop());
        let example = self.schema.example(learnt);
        self.examples.extend(example.clone().filter(|_| is_new).map(|example| (identity, example)));
        self.schema.kinds[id] =
            Kind { shape: Shape::OneOf(vec![learnt]), example, is_untyped: false };
        id
    }

    pub(super) fn add(&mut self, shape: Shape, example: Option<Node>) -> Id {
        self.schema.kinds.push(Kind { shape, example, is_untyped: false });
        self.schema.kinds.len() - 1
    }

    /// Adds a kind whose example is `plainest`, or if the type refuses that, one that is found by chance.
    pub(super) fn add_checked(&mut self, shape: Shape, plainest: Option<Node>) -> Id {
        let (id, is_whole) = (self.add(shape, None), plainest.is_some());
        let others =
            (0..64).filter(|_| is_whole).map(|round| draw::by_chance(&self.schema, id, round));
        let example = plainest.into_iter().chain(others).find(|example| self.place.loads(example));
        self.schema.kinds[id].example = example;
        id
    }

    pub(super) fn constant(&mut self, value: Node) -> Id {
        self.add(Shape::Pool(vec![value.clone()]), Some(value))
    }

    pub(super) fn one_of(&mut self, mut kinds: Vec<Id>) -> Id {
        let size = |id: &Id| self.schema.kinds[*id].example.as_ref().map(Node::size);
        kinds.retain(|id| size(id).is_some());
        kinds.sort_by_key(size);
        let example = kinds.first().and_then(|&id| self.schema.example(id));
        self.add(Shape::OneOf(kinds), example)
    }

    fn variants(&mut self, variants: Names) -> Id {
        let kinds = variants.iter().map(|&name| {
            if self.place.admits(&Node::Name(name)) {
                return self.constant(Node::Name(name));
            }
            let content = self.within(Step::Variant(name), Self::learn);
            let example = self.schema.example(content).map(|it| Node::Variant(name, Box::new(it)));
            self.add(Shape::Variant(name, content), example)
        });
        let kinds = kinds.collect();
        self.one_of(kinds)
    }

    /// An untagged enum drops one complaint for each variant, and then makes its own.
    fn untagged(&mut self) -> Option<Id> {
        let pairs = [[true, false].map(Node::Bool), [0.5, 0.25].map(Node::Float)];
        let is_nested = self.place.is_in_alternative();
        let [one, other] = (pairs.into_iter().filter(|_| !is_nested))
            .map(|pair| pair.map(|value| self.place.trial(value)))
            .find(|pair| {
                pair.iter().all(|trial| matches!(trial.refusal, Some(Complaint::Other(_))))
            })?;
        // What two values have in common are the complaints of what stands before them.
        let first =
            one.complaints.iter().zip(&other.complaints).take_while(|(a, b)| a == b).count();
        let indices =
            Some(first..one.complaints.len().saturating_sub(1)).filter(|it| !it.is_empty())?;
        let mut kinds =
            Vec::from_iter(indices.map(|index| self.within(Step::Alternative(index), Self::learn)));
        kinds.retain(|&id| {
            self.schema.example(id).is_some_and(|example| self.place.loads(&example))
        });
        Some(self.one_of(kinds))
    }

    fn seq(&mut self) -> Id {
        let item = self.within(Step::Item(Vec::new(), false), Self::learn);
        self.add_checked(Shape::Seq(item), Some(Node::Seq(Vec::new())))
    }

    fn tuple(&mut self, length: usize) -> Id {
        let (mut kinds, mut items) = (Vec::new(), Vec::new());
        while items.len() < length {
            let id = self.within(Step::Item(items.clone(), items.len() + 1 < length), Self::learn);
            let Some(example) = self.schema.example(id) else {
                return self.add(Shape::NOTHING, None);
            };
            kinds.push(id);
            items.push(example);
        }
        self.add_checked(Shape::Tuple(kinds), Some(Node::Seq(items)))
    }

    fn map_or_record(&mut self, identity: Identity) -> Id {
        let is_struct = identity.0.starts_with("struct ");
        if is_struct
            || matches!(self.place.refusal(&Node::Map(Vec::new())), Some(Complaint::Missing(_)))
        {
            let is_adjacent = identity.0.starts_with("adjacently");
            return self.named(identity, |this| this.record(Vec::new(), None, is_adjacent));
        }
        let key = self.within(Step::Key, Self::learn);
        let value = match self.schema.example(key) {
            Some(key) => self.within(Step::Value(Vec::new(), key), Self::learn),
            None => key,
        };
        self.add_checked(Shape::Map(key, value), Some(Node::Map(Vec::new())))
    }
}
