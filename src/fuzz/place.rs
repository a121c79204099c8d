//! A place in a document, where values are tried.
//!
//! Under `flatten` and tagged enums serde takes a value as it comes and judges it later, so its fate
//! shows only in how the whole reading ends. The document around it is made to end in a known complaint
//! just after that value: its field stands twice, or its tuple is cut short.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::node::{Name, Node};
use super::probe::{self, Ask, Complaint, Load, Method};

/// One step from the root towards the place.
pub(super) enum Step {
    /// A struct's field, after those entries.
    Field(Vec<(Node, Node)>, Node),
    /// A map's value under that key, after those entries.
    Value(Vec<(Node, Node)>, Node),
    Key,
    /// An item after those, and whether the sequence wants more.
    Item(Vec<Node>, bool),
    Variant(Name),
    /// The variant of an untagged enum that makes the complaint of that number.
    Alternative(usize),
}

pub(super) struct Place {
    load: Load,
    pub(super) steps: Vec<Step>,
    pub(super) trials: usize,
}

pub(super) struct Trial {
    /// What was asked of the value, unless it was read with no type.
    pub(super) ask: Option<Ask>,
    /// Why it did not load.
    pub(super) refusal: Option<Complaint>,
    pub(super) complaints: Vec<Complaint>,
}

/// The value of a key on trial. A complaint of its type cannot be about the key.
const STAND_IN: Node = Node::Char('?');

impl Place {
    pub(super) fn root(load: Load) -> Self {
        Self { load, steps: Vec::new(), trials: 0 }
    }

    pub(super) fn is_in_alternative(&self) -> bool {
        self.steps.iter().any(|step| matches!(step, Step::Alternative(_)))
    }

    /// The complaint that follows `value`, be it about the value or not.
    pub(super) fn aftermath(&mut self, value: Node) -> Option<Complaint> {
        self.run(value).last
    }

    fn run(&mut self, value: Node) -> probe::Notes {
        self.trials += 1;
        let mut notes = probe::run(self.load, &self.document(value));
        for step in &self.steps {
            if let Step::Alternative(index) = step {
                notes.last = notes.complaints.get(*index).cloned();
            }
        }
        notes
    }

    pub(super) fn trial(&mut self, value: Node) -> Trial {
        let notes = self.run(value);
        let ask = notes.ask.filter(|ask| ask.method != Method::Any);
        let refusal = notes.last.filter(|complaint| match notes.is_taken {
            Some(true) if ask.is_some() => *complaint == Complaint::Panic,
            Some(false) => true,
            _ => !self.shows_passage(complaint),
        });
        Trial { ask, refusal, complaints: notes.complaints }
    }

    pub(super) fn refusal(&mut self, value: &Node) -> Option<Complaint> {
        self.trial(value.clone()).refusal
    }

    pub(super) fn loads(&mut self, value: &Node) -> bool {
        self.refusal(value).is_none()
    }

    /// Whether the value loads or panics, which is what a campaign is there to find.
    pub(super) fn admits(&mut self, value: &Node) -> bool {
        matches!(self.refusal(value), None | Some(Complaint::Panic))
    }

    fn document(&self, value: Node) -> Node {
        let mut is_ended = false;
        self.steps.iter().rev().fold(Node::Watched(Box::new(value)), |inner, step| match step {
            Step::Field(before, key) | Step::Value(before, key) => {
                let is_twice =
                    matches!(step, Step::Field(..)) && !core::mem::replace(&mut is_ended, true);
                let entries = core::iter::repeat_n((key.clone(), inner), 1 + usize::from(is_twice));
                Node::Map(before.iter().cloned().chain(entries).collect())
            }
            Step::Key => Node::Map(vec![(inner, STAND_IN)]),
            Step::Item(before, _) => Node::Seq(before.iter().cloned().chain([inner]).collect()),
            Step::Variant(name) => Node::Variant(name, Box::new(inner)),
            Step::Alternative(_) => inner,
        })
    }

    /// Whether this is the complaint that the document was made to end in.
    fn shows_passage(&self, complaint: &Complaint) -> bool {
        for step in self.steps.iter().rev() {
            match (step, complaint) {
                (Step::Field(..), _) => return matches!(complaint, Complaint::Duplicate(_)),
                (Step::Item(before, true), _) => {
                    return matches!(complaint, Complaint::Length { found, .. } if *found == before.len() + 1);
                }
                (Step::Key, Complaint::Type { found, .. }) if found.starts_with("character") => {
                    return true;
                }
                _ => {}
            }
        }
        false
    }
}
