//! Applies one round of a patch to a map.
//!
//! With JIGSon's dotted keys, one map can be written in several places: in `a = { x = 1 }` followed
//! by `a.y = 2`, both entries contribute to `a`. So a map is handled as a list of
//! [`WrittenEntry`]s.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::take;

use super::{Phase, Round, reference_error};
use crate::Value;
use crate::edit::insert::NewEntry;
use crate::edit::patch::{EntryEdit, MapPatch, NewValue, Patch};
use crate::edit::path::ResolvedStep;
use crate::error::Result;
use crate::syntax::{EntryView, Family, Parent, ValueForm, ValueView};
use crate::value::Map;

/// An entry in the text that contributes to the current map. `depth` is the number of parts of its
/// key that lead to that map.
#[derive(Clone)]
struct WrittenEntry {
    parent: Rc<Parent>,
    index: usize,
    depth: usize,
}

/// The written map that receives the new entries of the current map. `prefix` is the dotted key
/// from there to the current map.
#[derive(Clone)]
struct InsertionTarget {
    parent: Rc<Parent>,
    prefix: Vec<Value>,
    /// The index after the last entry of `parent` that contributes to the current map.
    after_related: usize,
}

impl Round<'_, '_, '_> {
    pub(super) fn written_map(&mut self, node: &ValueView, entries: &mut MapPatch) -> Result<()> {
        let (target, members) = self.braces(node);
        self.map(&target, members, entries)
    }

    fn braces(&self, node: &ValueView) -> (InsertionTarget, Vec<WrittenEntry>) {
        let parent = Rc::new(self.context.parent(node));
        let members = (0..parent.len())
            .map(|index| WrittenEntry { parent: parent.clone(), index, depth: 0 })
            .collect();
        (InsertionTarget { after_related: parent.len(), parent, prefix: Vec::new() }, members)
    }

    fn entry(&self, member: &WrittenEntry) -> EntryView {
        self.context.entry(&member.parent, member.index)
    }

    /// Returns `true` if the entry's key ends in the current map, and does not continue with a dot.
    fn is_whole(&self, member: &WrittenEntry) -> bool {
        self.context.steps(&self.entry(member)).count() == member.depth + 1
    }

    fn map(
        &mut self,
        target: &InsertionTarget,
        members: Vec<WrittenEntry>,
        entries: &mut MapPatch,
    ) -> Result<()> {
        let mut groups = vec![Vec::new(); entries.edits.len()];
        for member in members {
            match self.context.key(&self.entry(&member), member.depth) {
                Some(key) => entries
                    .index_of(&key)
                    .into_iter()
                    .for_each(|position| groups[position].push(member.clone())),
                None => self.state.could_override = true,
            }
        }
        // A merge or a computed key may override any entry before it.
        let is_dynamic = |index: &usize| !self.context.entry(&target.parent, *index).has_key;
        let floor = (self.state.overrides && target.prefix.is_empty())
            .then(|| (0..target.parent.len()).rfind(is_dynamic))
            .flatten();
        for ((key, edit), mut group) in entries.edits.iter_mut().zip(groups) {
            if matches!(edit, EntryEdit::Change(_)) {
                group.retain(|member| {
                    !Rc::ptr_eq(&member.parent, &target.parent)
                        || floor.is_none_or(|floor| member.index > floor)
                });
            }
            self.path.push(ResolvedStep::Key(key.clone()));
            self.edit(target, key, edit, &group)?;
            self.path.pop();
        }
        Ok(())
    }

    /// Applies `edit` if it belongs to this phase. `group` is all the entries whose key is `key` or
    /// starts with it.
    fn edit(
        &mut self,
        target: &InsertionTarget,
        key: &Value,
        edit: &mut EntryEdit,
        group: &[WrittenEntry],
    ) -> Result<()> {
        let whole = group.iter().rposition(|member| self.is_whole(member));
        let (whole, dotted) = (whole.map(|at| &group[at]), &group[whole.map_or(0, |at| at + 1)..]);
        let addition = |new: &mut alloc::boxed::Box<NewValue>| NewEntry {
            keys: [&target.prefix[..], core::slice::from_ref(key)].concat(),
            new: take(new),
        };
        match (self.phase, &mut *edit, whole) {
            (Phase::Change, EntryEdit::Change(Patch::Replace(new)), Some(whole)) => {
                self.replace(&whole.parent, &self.entry(whole), new)?;
                *edit = if dotted.is_empty() {
                    EntryEdit::DONE
                } else {
                    EntryEdit::Clear { written_anew: false }
                };
            }
            (Phase::Add, EntryEdit::Change(Patch::Replace(new)), None) => {
                let index = if dotted.is_empty() && !self.state.overrides {
                    target.after_related
                } else {
                    target.parent.len()
                };
                self.state.could_override = true;
                if self.add(&target.parent, index, || addition(new)) {
                    *edit = if dotted.is_empty() {
                        EntryEdit::DONE
                    } else {
                        EntryEdit::Clear { written_anew: true }
                    };
                }
            }
            (Phase::Add, EntryEdit::Insert(new), _) => {
                let index =
                    if self.state.overrides { target.parent.len() } else { target.after_related };
                self.state.has_references |= new.has_references;
                if self.add(&target.parent, index, || addition(new)) {
                    *edit = EntryEdit::DONE;
                }
            }
            (_, EntryEdit::Change(patch @ (Patch::Map(_) | Patch::Seq(_))), _) => {
                self.change(target, key, patch, (whole, dotted))?
            }
            (_, EntryEdit::Remove | EntryEdit::Rename(_), _) if group.is_empty() => {
                return Err(reference_error());
            }
            (Phase::Change, EntryEdit::Rename(name), _) => {
                for member in group {
                    let Some((span, _)) = self.context.steps(&self.entry(member)).nth(member.depth)
                    else {
                        continue;
                    };
                    let text = self.context.key_text(&member.parent, name, Some(span.start))?;
                    self.text_edits.push(if self.context.family() == Family::Braced {
                        (span, text)
                    } else {
                        self.context.padded(span, text)
                    });
                }
                *edit = EntryEdit::DONE;
            }
            (Phase::Remove, EntryEdit::Remove | EntryEdit::Clear { .. }, _) => {
                for member in
                    if let EntryEdit::Clear { written_anew: false } = edit { dotted } else { group }
                {
                    if matches!(edit, EntryEdit::Remove) || !self.is_whole(member) {
                        self.entry_changes(&member.parent).removals.push(member.index);
                    }
                }
                *edit = EntryEdit::DONE;
            }
            _ => {}
        }
        Ok(())
    }

    /// Applies `patch` inside the value of `key`, which consists of its `whole` entry and the
    /// `dotted` entries after that.
    fn change(
        &mut self,
        target: &InsertionTarget,
        key: &Value,
        patch: &mut Patch,
        (whole, dotted): (Option<&WrittenEntry>, &[WrittenEntry]),
    ) -> Result<()> {
        let node = whole.map(|whole| self.entry(whole).value);
        let deeper =
            dotted.iter().map(|member| WrittenEntry { depth: member.depth + 1, ..member.clone() });
        let entries = match (&mut *patch, &node) {
            (Patch::Map(entries), Some(node))
                if node.form != ValueForm::Reference && node.form != ValueForm::Literal =>
            {
                let (target, mut members) = self.braces(node);
                members.extend(deeper);
                return self.map(&target, members, entries);
            }
            (Patch::Map(entries), None | Some(ValueView { form: ValueForm::Reference, .. })) => {
                entries
            }
            (_, Some(node)) => return self.inside(node, patch),
            // An array that comes from a merge can only be overridden as a whole.
            _ if self.phase == Phase::Unfold => return self.make_whole(patch),
            _ => return Ok(()),
        };
        // A map that exists only through dotted keys would disappear with the last of them, so
        // write it as an empty map.
        if self.phase == Phase::Unfold
            && node.is_none()
            && entries.iter().all(|(_, edit)| matches!(edit, EntryEdit::Remove))
        {
            let goes = |member: &WrittenEntry| {
                self.context
                    .key(&self.entry(member), member.depth + 1)
                    .is_some_and(|key| entries.get(&key).is_some())
            };
            if !dotted.is_empty()
                && dotted.iter().all(goes)
                && self.value_here()?.as_map().map(Map::len) == Some(entries.edits.len())
            {
                *patch = Patch::Replace(NewValue::of(Map::new().into()));
                return Ok(());
            }
        }
        // New entries must come after the last of these entries, whichever map that is written in.
        let last = dotted.last().or(whole);
        let mut prefix = match last {
            Some(last) => (0..last.depth)
                .filter_map(|step| self.context.key(&self.entry(last), step))
                .collect(),
            None => target.prefix.clone(),
        };
        prefix.push(key.clone());
        let (parent, after_related) = last
            .map_or((target.parent.clone(), target.after_related), |last| {
                (last.parent.clone(), last.index + 1)
            });
        self.map(&InsertionTarget { parent, prefix, after_related }, deeper.collect(), entries)
    }
}
