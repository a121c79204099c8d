//! The difference between two states of a sequence or a set.

use alloc::vec::Vec;

use super::{Diff, Sides};
use crate::Value;
use crate::edit::align::{Alignment, is_reordered, origins};
use crate::edit::kinds::MOST_MODELS;
use crate::edit::patch::{Action, Items, Patch, Slot};
use crate::edit::path::Place;
use crate::edit::refusal;
use crate::error::path::Step;
use crate::error::{Error, ErrorKind, Result};
use crate::text::order::order_by;
use crate::value::hash_of;

/// How many kinds of sequence the type is asked about, since each takes a reading of the document.
const MOST_QUESTIONS: usize = 32;

impl Diff<'_> {
    #[inline]
    pub(super) fn items(
        &mut self,
        [raw, mut old, new]: [Vec<&Value>; 3],
        sides: Sides<'_>,
    ) -> Result<Patch> {
        let notes = |index| sides.notes?.inside.get(&Step::Index(index));
        // A set has its elements in an order of its own, and so may another type.
        let is_set = sides.old.as_set().is_some() && sides.new.as_set().is_some();
        let own_order = (is_set || is_reordered(&raw, &old)).then(|| origins(&raw, &old)).flatten();
        let (is_set, in_order) = (
            is_set || own_order.as_ref().is_some_and(|order| !order.is_sorted()),
            !is_set && raw.len() == old.len(),
        );
        let origins = own_order.or_else(|| in_order.then(|| (0..raw.len()).collect()));
        let Some(origins) = origins else {
            let has_notes = sides
                .notes
                .is_some_and(|notes| !notes.inside.is_empty() || !notes.below.is_empty());
            if has_notes
                || raw.iter().any(|item| {
                    old.iter().take(MOST_MODELS).all(|old| self.has_unknown(item, old, None))
                })
            {
                return Err(self.cannot_tell(None));
            }
            return self.replace(sides);
        };
        origins.into_iter().zip(old.clone()).for_each(|(origin, element)| old[origin] = element);

        let mut alignment = Alignment::of(&raw, &old, &new);
        let has_unknown =
            |diff: &Self, index: usize| diff.has_unknown(raw[index], old[index], notes(index));
        let is_moved = alignment
            .sources
            .iter()
            .enumerate()
            .any(|(to, from)| from.is_some_and(|from| from != to));
        let is_at_stake =
            || (0..old.len()).any(|index| !alignment.stays[index] && has_unknown(self, index));
        if !is_set
            && old.len() == new.len()
            && (is_at_stake() || is_moved && sides.notes.is_some())
            && self.is_tuple(old.len())
        {
            (0..old.len()).for_each(|index| alignment.pair(index, index));
            (alignment.doubtful, alignment.thinned) = Default::default();
        }
        let differs = |group: &&Vec<usize>| {
            let is_alike =
                |&index: &usize| raw[index] == raw[group[0]] && notes(index) == notes(group[0]);
            !group.iter().all(is_alike) && group.iter().any(|&index| has_unknown(self, index))
        };
        let doubtful = alignment.doubtful.iter().copied().filter(|&index| has_unknown(self, index));
        if let Some(index) =
            doubtful.chain(alignment.thinned.iter().filter(differs).map(|group| group[0])).min()
        {
            return Err(self.cannot_tell(Some(index)));
        }

        let place =
            |to: usize| if is_set { alignment.sources[to].unwrap_or(usize::MAX) } else { to };
        let order = order_by(new.len(), &|to| place(to) as u64);
        let (mut slots, mut next) = (Vec::new(), 0);
        for to in order {
            // Where nothing can be handed over, a new item may as well be written over one that goes.
            let is_free = !is_set && next < old.len() && !alignment.stays[next];
            if alignment.sources[to].is_none() && is_free && !has_unknown(self, next) {
                alignment.pair(next, to);
            }
            slots.push(match alignment.sources[to] {
                Some(from) => {
                    next = from + 1;
                    let sides =
                        Sides { raw: raw[from], old: old[from], new: new[to], notes: notes(from) };
                    Slot::Old(from, self.under((Place::Index(from), raw.len()), sides)?)
                }
                None => {
                    let nearest = (0..next).rev().chain(next..old.len()).take(MOST_MODELS);
                    Slot::New(self.fresh(
                        new[to],
                        &Vec::from_iter(nearest.map(|index| (raw[index], old[index]))),
                    )?)
                }
            });
        }
        raw.iter()
            .zip(alignment.stays)
            .filter(|(_, stays)| !stays)
            .for_each(|(raw, _)| self.drop_value(raw));
        Ok(Items::of(raw.len(), slots))
    }

    /// Whether the type takes the sequence at hand in no other length, so that its places are fields.
    #[inline]
    fn is_tuple(&mut self, length: usize) -> bool {
        let near = hash_of((self.route.len() as u64, length as u64));
        let key = self.route.iter().rev().find_map(|(place, _)| {
            if let Place::Key(key) = place { Some(hash_of(key)) } else { None }
        });
        let question = hash_of((near, key.unwrap_or(0)));
        if self.answers.len() >= MOST_QUESTIONS && !self.answers.contains_key(&question) {
            return self.answer(near, &|_| None).is_some();
        }
        let shortened =
            |diff: &Self| diff.trial(vec![((Place::Index(length - 1), length), Action::Remove)]);
        let is_too_short = |error: Error| (error.kind() == ErrorKind::InvalidLength).then_some(0);
        let answer = self.answer(question, &|diff| shortened(diff).err().and_then(is_too_short));
        self.answer(near, &|_| answer);
        answer.is_some()
    }

    #[inline]
    fn cannot_tell(&self, index: Option<usize>) -> Error {
        let error = refusal("it cannot be told which of the new items this is, and it holds keys or comments that the type does not know")
            .with_hint("change one thing at a time, or remove the old item in one update and add the new one in another");
        self.here(index.into_iter().fold(error, |error, index| error.under(&Step::Index(index))))
    }
}
