//! Diffs the old and new states of a sequence or a set.
//!
//! Two mappings are combined: `origins` maps each old item to the written item it was deserialized
//! from, and a [`Matching`] maps each new item to an old one.

use alloc::vec::Vec;

use super::UpdateOptions;
use super::diff::{Diff, ValueStates};
use super::hidden::{Hidden, may_be_mask};
use super::matching::{Matching, Order};
use super::origins::origins;
use crate::Value;
use crate::edit::kinds::{MAX_TEMPLATES, Template, siblings_below};
use crate::edit::patch::{ItemSlot, Patch, SeqPatch};
use crate::edit::path::{ResolvedStep, is_collection};
use crate::edit::snapshot::TypedValue;
use crate::error::{Error, Result};
use crate::ser::CollectionOrigin;
use crate::text::order::order_by;

impl Diff<'_> {
    #[inline]
    pub(super) fn items(
        &mut self,
        raw: &[&Value],
        old: &[TypedValue<'_>],
        new: &[TypedValue<'_>],
        states: ValueStates<'_>,
    ) -> Result<Patch> {
        let is_set = states.old.value.as_set().is_some() && states.new.value.as_set().is_some();
        let origins = origins(raw, old, is_set);
        let keeps_order = !is_set && origins.is_sorted() && !origins.contains(&None);
        let order = match states.old.origin() {
            _ if is_set => Order::Set,
            CollectionOrigin::Tuple if old.len() == new.len() => Order::Tuple,
            _ => Order::List,
        };
        // After the first round, each item is already at its final index.
        let in_place = UpdateOptions::new().by_position(true);
        let options = if self.is_follow_up && keeps_order { &in_place } else { self.options };
        let matching = Matching::new(old, new, order, options);
        let template =
            |index: usize| Some(Template { raw: raw[origins[index]?], typed: old[index] });

        let is_kept = |index| {
            matching
                .target(index)
                .is_some_and(|to| self.document.is_same(old[index].value, new[to].value))
        };
        if (0..old.len()).any(|index| origins[index].is_none() && !is_kept(index)) {
            return self.rewrite(raw, states);
        }
        self.check_matching(&matching, raw.len(), &origins, &template)?;

        // A written item that the type dropped when deserializing stays where it is.
        let mut is_unseen = vec![true; raw.len() + 1];
        origins.iter().flatten().chain([&raw.len()]).for_each(|&origin| is_unseen[origin] = false);
        let mut unseen_from = |slots: &mut Vec<ItemSlot>, mut index: usize| {
            while core::mem::take(&mut is_unseen[index]) {
                slots.push(ItemSlot::Old(index, Patch::Keep));
                index += 1;
            }
        };
        let below = siblings_below(&[&[states.template()], states.siblings]);
        let (mut slots, mut next) = (Vec::new(), 0);
        unseen_from(&mut slots, 0);
        // If the type chooses the order, as a set does, the text keeps its own order.
        let rank = |to| {
            if keeps_order {
                to
            } else {
                matching.source(to).and_then(|from| origins[from]).unwrap_or(usize::MAX)
            }
        };
        let mut added = Vec::new();
        for to in order_by(new.len(), &|to| rank(to) as u64) {
            match matching.source(to).map(|from| (from, origins[from])) {
                Some((from, Some(origin))) => {
                    let item = ValueStates {
                        raw: raw[origin],
                        old: old[from],
                        new: new[to],
                        siblings: &below,
                    };
                    slots.push(ItemSlot::Old(
                        origin,
                        self.in_child((ResolvedStep::Index(origin), raw.len()), |diff| {
                            diff.value(item)
                        })?,
                    ));
                    unseen_from(&mut slots, origin + 1);
                    next = from + 1;
                }
                Some((_, None)) => {}
                None => {
                    let nearest = (0..next).rev().chain(next..old.len()).take(MAX_TEMPLATES);
                    let item = self.new_value(
                        new[to],
                        &Vec::from_iter(nearest.filter_map(template)),
                        &below,
                    )?;
                    if keeps_order { &mut slots } else { &mut added }.push(ItemSlot::New(item));
                }
            }
        }
        (0..raw.len()).for_each(|index| unseen_from(&mut slots, index));
        slots.append(&mut added);
        Ok(SeqPatch::of(raw.len(), slots))
    }

    /// Returns an error if a wrong guess in `matching` could lose hidden data or attach it to
    /// another item.
    #[inline]
    fn check_matching<'v>(
        &mut self,
        matching: &Matching<'_, '_>,
        length: usize,
        origins: &[Option<usize>],
        template: &dyn Fn(usize) -> Option<Template<'v>>,
    ) -> Result<()> {
        let hidden = |index| {
            let Template { raw, typed } = template(index)?;
            // A scalar that the type only normalizes, such as a URL, hides nothing.
            let is_plain = |hidden: &Hidden<'_>| {
                matches!(hidden, Hidden::Value) && !is_collection(raw) && !may_be_mask(typed.value)
            };
            Some((index, self.document.hidden(raw, typed).filter(|hidden| !is_plain(hidden))?))
        };
        let is_removed = |index: &usize| matching.target(*index).is_none();
        // The program's own removals were made in the first round.
        let side_effects =
            (0..origins.len()).filter(|index| self.is_follow_up && is_removed(index));
        let mut at_stake = Vec::from_iter(
            matching.undecided.iter().copied().chain(side_effects).filter_map(hidden),
        );
        for group in &matching.partly_removed {
            let raw = |index: usize| template(index).map(|template| template.raw);
            if group.iter().any(|&index| raw(index) != raw(group[0])) {
                at_stake.extend(group.iter().copied().find_map(hidden));
            }
        }
        let mut partly_removed =
            matching.partly_removed.iter().filter(|group| group.iter().any(is_removed)).peekable();
        if let Some(comments) = partly_removed.peek().and_then(|_| self.comments(length)) {
            let of = |index: usize| origins[index].map(|origin| &comments[origin]);
            let differing =
                partly_removed.filter(|group| group.iter().any(|&index| of(index) != of(group[0])));
            at_stake.extend(differing.map(|group| (group[0], Hidden::Comments)));
        }
        let Some((index, hidden)) = at_stake.into_iter().min_by_key(|(index, _)| *index) else {
            return Ok(());
        };
        self.route.extend(origins[index].map(|origin| (ResolvedStep::Index(origin), length)));
        Err(self.undecided(hidden))
    }

    #[inline]
    fn undecided(&self, hidden: Hidden<'_>) -> Error {
        self.reject(
            &format!("it is unclear whether this item was changed or removed, and it holds {hidden}"),
            "call `update_with`, with a `key` field that identifies each item, or with `by_position` if no \
             item moved; to delete this item, call `remove` first",
        )
    }

    /// Replaces a whole sequence whose items cannot be traced to the text, if that loses nothing.
    #[inline]
    fn rewrite(&mut self, raw: &[&Value], states: ValueStates<'_>) -> Result<Patch> {
        let has_comments =
            self.comments(raw.len()).is_some_and(|items| items.iter().any(|item| !item.is_empty()));
        match self
            .document
            .hidden(states.raw, states.old)
            .or(has_comments.then_some(Hidden::Comments))
        {
            _ if self.is_follow_up && self.document.options.tags().is_some() => Ok(Patch::Keep),
            Some(hidden) => Err(self.would_lose(hidden)),
            None => self.replace(states),
        }
    }

    /// Returns the comments, discards and metadata of each item of the current sequence.
    #[inline]
    fn comments(&self, length: usize) -> Option<Vec<Vec<&[u8]>>> {
        let context = self.context.get_or_init(|| self.document.context().ok()).as_ref()?;
        context.extras_in(0..usize::MAX).next()?;
        let first = [self.resolved_path(), vec![ResolvedStep::Index(0)]].concat();
        let (parent, _) = context
            .written_entry(&context.root(), &first, &[])
            .filter(|(parent, _)| parent.len() == length)?;
        let extras = |index| {
            context
                .extras_in(context.extent(&parent, index).span)
                .map(|extra| context.spelling(extra))
                .collect()
        };
        Some((0..length).map(extras).collect())
    }
}
