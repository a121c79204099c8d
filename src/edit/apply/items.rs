//! Applies one round of a patch to a sequence.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::take;

use super::{Phase, Round, width_of};
use crate::edit::insert::NewEntry;
use crate::edit::patch::{ItemSlot, Patch, SeqPatch};
use crate::edit::path::ResolvedStep;
use crate::edit::render::Placement;
use crate::error::Result;
use crate::syntax::{Parent, ValueForm, ValueView};
use crate::text::order::sort_by;

impl Round<'_, '_, '_> {
    pub(super) fn items(&mut self, node: &ValueView, items: &mut SeqPatch) -> Result<()> {
        let (context, parent) = (self.context, Rc::new(self.context.parent(node)));
        let Some(starts) = self.count_by_entry(&parent, items)? else { return Ok(()) };
        if items.length != parent.len() {
            return Err(super::reference_error());
        }
        let before = self.text_edits.len();
        for slot in &mut items.slots {
            let ItemSlot::Old(index, patch) = slot else { continue };
            match patch {
                Patch::Keep => {}
                Patch::Replace(new) if self.phase == Phase::Change => {
                    self.replace(&parent, &context.entry(&parent, *index), new)?;
                    *patch = Patch::Keep;
                }
                _ => {
                    self.path
                        .push(ResolvedStep::Index(starts.get(*index).copied().unwrap_or(*index)));
                    self.inside(&context.entry(&parent, *index).value, patch)?;
                    self.path.pop();
                }
            }
        }
        match self.phase {
            // Move items only after all moves inside them are done, so that the edits do not
            // overlap.
            Phase::Move if self.text_edits.len() == before => self.reorder(&parent, items),
            Phase::Add => self.add_items(&parent, items),
            Phase::Remove if items.slots.len() < items.length => {
                let mut kept = items.kept().peekable();
                let gone = (0..items.length).filter(|index| kept.next_if_eq(index).is_none());
                self.entry_changes(&parent).removals.extend(gone);
                drop(kept);
                items.length = items.slots.len();
                renumber(items, 0..);
            }
            _ => {}
        }
        Ok(())
    }

    fn reorder(&mut self, parent: &Parent, items: &mut SeqPatch) {
        let mut positions: Vec<usize> = items.kept().collect();
        sort_by(&mut positions, Ord::cmp);
        let moves = items.kept().zip(&positions).filter(|(from, to)| from != *to);
        self.text_edits.extend(moves.map(|(from, &to)| self.context.move_item(parent, from, to)));
        renumber(items, positions);
    }

    fn add_items(&mut self, parent: &Rc<Parent>, items: &mut SeqPatch) {
        let (mut next, mut added) = (0, 0);
        for slot in &mut items.slots {
            match slot {
                ItemSlot::Old(index, _) => (next, *index) = (*index + 1, *index + added),
                ItemSlot::New(new) => {
                    self.state.has_references |= new.has_references;
                    if self.add(parent, next, || NewEntry { keys: Vec::new(), new: take(new) }) {
                        (*slot, added) = (ItemSlot::Old(next + added, Patch::Keep), added + 1);
                    }
                }
            }
        }
        items.length += added;
    }

    /// Converts the indices in `items` from values to written entries. The two differ if the
    /// sequence has a JIGSon splice, which is one entry for any number of values.
    ///
    /// Returns the index of the first value of each entry, or an empty list if there is no splice
    /// or this is not the unfold phase. Returns `None` if a splice must be expanded first, after
    /// adding the edit that does so.
    fn count_by_entry(
        &mut self,
        parent: &Parent,
        items: &mut SeqPatch,
    ) -> Result<Option<Vec<usize>>> {
        let context = self.context;
        let may_splice = self.phase == Phase::Unfold && context.editing.has_references;
        if !may_splice
            || !context.entries(parent).any(|entry| entry.value.form == ValueForm::Splice)
        {
            return Ok(Some(Vec::new()));
        }
        if self.widths.is_none() {
            self.widths = Some(context.splice_widths(context.options)?);
        }
        let widths = self.widths.as_deref().unwrap_or_default();
        let mut starts = vec![0];
        context
            .entries(parent)
            .for_each(|entry| starts.push(starts[starts.len() - 1] + width_of(&entry, widths)));
        if items.is_by_entry {
            return Ok(Some(starts));
        }
        // A splice is kept if its items are unchanged and still adjacent.
        let mut slot_of = vec![None; items.length.max(starts[parent.len()])];
        for (position, slot) in items.slots.iter().enumerate() {
            if let ItemSlot::Old(index, Patch::Keep) = slot {
                slot_of[*index] = Some(position);
            }
        }
        let before = self.text_edits.len();
        for (index, entry) in context
            .entries(parent)
            .enumerate()
            .filter(|(_, entry)| entry.value.form == ValueForm::Splice)
        {
            let own = starts[index]..starts[index + 1];
            let slots = &slot_of[own.clone()];
            if slots.iter().any(Option::is_none)
                || slots.windows(2).any(|pair| pair[0].map(|position| position + 1) != pair[1])
            {
                let values =
                    self.value_here()?.as_seq().and_then(|all| all.get(own)).unwrap_or_default();
                let texts = values
                    .iter()
                    .map(|value| context.value_text(value, &Placement::default()))
                    .collect::<Result<Vec<_>>>()?;
                self.text_edits.push(context.padded(entry.value.span, texts.join(&b", "[..])));
            }
        }
        if self.text_edits.len() > before {
            return Ok(None);
        }
        // An empty splice has no slot yet. Add one before the entry that follows it.
        let mut empty =
            (0..parent.len()).filter(|&index| starts[index] == starts[index + 1]).peekable();
        for slot in take(&mut items.slots) {
            let ItemSlot::Old(item, patch) = slot else {
                items.slots.push(slot);
                continue;
            };
            let index = starts.partition_point(|&start| start <= item) - 1;
            while let Some(earlier) = empty.next_if(|&earlier| earlier < index) {
                items.slots.push(ItemSlot::Old(earlier, Patch::Keep));
            }
            items.slots.extend((starts[index] == item).then_some(ItemSlot::Old(index, patch)));
        }
        items.slots.extend(empty.map(|index| ItemSlot::Old(index, Patch::Keep)));
        (items.length, items.is_by_entry) = (parent.len(), true);
        Ok(Some(starts))
    }
}

/// Assigns `indices` to the old items, in order.
fn renumber(items: &mut SeqPatch, indices: impl IntoIterator<Item = usize>) {
    let old = items
        .slots
        .iter_mut()
        .filter_map(|slot| if let ItemSlot::Old(index, _) = slot { Some(index) } else { None });
    old.zip(indices).for_each(|(index, new)| *index = new);
}
