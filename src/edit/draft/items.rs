//! A round's work in a sequence.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::take;

use super::{Phase, Round, width_of};
use crate::edit::insert::Addition;
use crate::edit::patch::{Items, Patch, Slot};
use crate::edit::path::Place;
use crate::edit::render::Setting;
use crate::error::Result;
use crate::syntax::{Form, Node, Parent};
use crate::text::order::sort_by;

impl Round<'_, '_, '_> {
    pub(super) fn items(&mut self, node: &Node, items: &mut Items) -> Result<()> {
        let (sheet, parent) = (self.sheet, Rc::new(self.sheet.parent(node)));
        let Some(starts) = self.count_by_entry(&parent, items)? else { return Ok(()) };
        if items.length != parent.len() {
            return Err(super::given_by_reference());
        }
        let before = self.splices.len();
        for slot in &mut items.slots {
            let Slot::Old(index, patch) = slot else { continue };
            match patch {
                Patch::Keep => {}
                Patch::Replace(new) if self.phase == Phase::Change => {
                    self.replace(&parent, &sheet.entry(&parent, *index), new)?;
                    *patch = Patch::Keep;
                }
                _ => {
                    self.path.push(Place::Index(starts.get(*index).copied().unwrap_or(*index)));
                    self.inside(&sheet.entry(&parent, *index).value, patch)?;
                    self.path.pop();
                }
            }
        }
        match self.phase {
            // An item moves only when all inside it has.
            Phase::Move if self.splices.len() == before => self.reorder(&parent, items),
            Phase::Add => self.add_items(&parent, items),
            Phase::Remove if items.slots.len() < items.length => {
                let mut kept = items.kept().peekable();
                let gone = (0..items.length).filter(|index| kept.next_if_eq(index).is_none());
                self.work(&parent).removals.extend(gone);
                drop(kept);
                items.length = items.slots.len();
                renumber(items, 0..);
            }
            _ => {}
        }
        Ok(())
    }

    fn reorder(&mut self, parent: &Parent, items: &mut Items) {
        let mut places: Vec<usize> = items.kept().collect();
        sort_by(&mut places, Ord::cmp);
        let moves = items.kept().zip(&places).filter(|(from, to)| from != *to);
        self.splices.extend(moves.map(|(from, &to)| self.sheet.move_item(parent, from, to)));
        renumber(items, places);
    }

    fn add_items(&mut self, parent: &Rc<Parent>, items: &mut Items) {
        let (mut next, mut added) = (0, 0);
        for slot in &mut items.slots {
            match slot {
                Slot::Old(index, _) => (next, *index) = (*index + 1, *index + added),
                Slot::New(new) => {
                    self.job.has_references |= new.has_references;
                    if self.add(parent, next, || Addition { keys: Vec::new(), new: take(new) }) {
                        (*slot, added) = (Slot::Old(next + added, Patch::Keep), added + 1);
                    }
                }
            }
        }
        items.length += added;
    }

    /// Makes `items` count written entries, and while unfolding gives the item that each starts at if
    /// that differs. It gives `None` if a splice must be written out first, which it then does.
    fn count_by_entry(&mut self, parent: &Parent, items: &mut Items) -> Result<Option<Vec<usize>>> {
        let sheet = self.sheet;
        let may_splice = self.phase == Phase::Unfold && sheet.editing.has_references;
        if !may_splice || !sheet.entries(parent).any(|entry| entry.value.form == Form::Splice) {
            return Ok(Some(Vec::new()));
        }
        if self.widths.is_none() {
            self.widths = Some((sheet.editing.splice_widths)(sheet.text, sheet.options)?);
        }
        let widths = self.widths.as_deref().unwrap_or_default();
        let mut starts = vec![0];
        sheet
            .entries(parent)
            .for_each(|entry| starts.push(starts[starts.len() - 1] + width_of(&entry, widths)));
        if items.is_by_entry {
            return Ok(Some(starts));
        }
        // A splice stays if its items are unchanged and together.
        let mut slot_of = vec![None; items.length.max(starts[parent.len()])];
        for (place, slot) in items.slots.iter().enumerate() {
            if let Slot::Old(index, Patch::Keep) = slot {
                slot_of[*index] = Some(place);
            }
        }
        let before = self.splices.len();
        for (index, entry) in
            sheet.entries(parent).enumerate().filter(|(_, entry)| entry.value.form == Form::Splice)
        {
            let own = starts[index]..starts[index + 1];
            let slots = &slot_of[own.clone()];
            if slots.iter().any(Option::is_none)
                || slots.windows(2).any(|pair| pair[0].map(|place| place + 1) != pair[1])
            {
                let values =
                    self.value_here()?.as_seq().and_then(|all| all.get(own)).unwrap_or_default();
                let texts = values
                    .iter()
                    .map(|value| sheet.value_text(value, &Setting::default()))
                    .collect::<Result<Vec<_>>>()?;
                self.splices.push(sheet.padded(entry.value.span, texts.join(&b", "[..])));
            }
        }
        if self.splices.len() > before {
            return Ok(None);
        }
        // A splice of no items has no slot yet, and gets one before the entry that follows it.
        let mut empty =
            (0..parent.len()).filter(|&index| starts[index] == starts[index + 1]).peekable();
        for slot in take(&mut items.slots) {
            let Slot::Old(item, patch) = slot else {
                items.slots.push(slot);
                continue;
            };
            let index = starts.partition_point(|&start| start <= item) - 1;
            while let Some(earlier) = empty.next_if(|&earlier| earlier < index) {
                items.slots.push(Slot::Old(earlier, Patch::Keep));
            }
            items.slots.extend((starts[index] == item).then_some(Slot::Old(index, patch)));
        }
        items.slots.extend(empty.map(|index| Slot::Old(index, Patch::Keep)));
        (items.length, items.is_by_entry) = (parent.len(), true);
        Ok(Some(starts))
    }
}

/// Gives the old items these indices.
fn renumber(items: &mut Items, indices: impl IntoIterator<Item = usize>) {
    let old = items
        .slots
        .iter_mut()
        .filter_map(|slot| if let Slot::Old(index, _) = slot { Some(index) } else { None });
    old.zip(indices).for_each(|(index, new)| *index = new);
}
