//! A round's work in a map, which with dotted keys is written in several places.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::mem::take;

use super::{Phase, Round, given_by_reference};
use crate::Value;
use crate::edit::insert::Addition;
use crate::edit::patch::{Edit, Entries, New, Patch};
use crate::edit::path::Place;
use crate::error::Result;
use crate::syntax::{Entry, Family, Form, Node, Parent};
use crate::value::Map;

/// A written entry, and how many steps of its key lead to the map.
#[derive(Clone)]
struct Member {
    parent: Rc<Parent>,
    index: usize,
    depth: usize,
}

/// The written map that takes a map's new entries, and the keys from there to it.
#[derive(Clone)]
struct Home {
    parent: Rc<Parent>,
    prefix: Vec<Value>,
    /// The index after the last of its entries that gives a part of the map.
    after_kin: usize,
}

impl Round<'_, '_, '_> {
    pub(super) fn written_map(&mut self, node: &Node, entries: &mut Entries) -> Result<()> {
        let (home, members) = self.braces(node);
        self.map(&home, members, entries)
    }

    fn braces(&self, node: &Node) -> (Home, Vec<Member>) {
        let parent = Rc::new(self.sheet.parent(node));
        let members = (0..parent.len())
            .map(|index| Member { parent: parent.clone(), index, depth: 0 })
            .collect();
        (Home { after_kin: parent.len(), parent, prefix: Vec::new() }, members)
    }

    fn entry(&self, member: &Member) -> Entry {
        self.sheet.entry(&member.parent, member.index)
    }

    fn is_whole(&self, member: &Member) -> bool {
        self.sheet.steps(&self.entry(member)).count() == member.depth + 1
    }

    fn map(&mut self, home: &Home, members: Vec<Member>, entries: &mut Entries) -> Result<()> {
        let mut groups = vec![Vec::new(); entries.edits.len()];
        for member in members {
            match self.sheet.key(&self.entry(&member), member.depth) {
                Some(key) => entries
                    .place(&key)
                    .into_iter()
                    .for_each(|place| groups[place].push(member.clone())),
                None => self.job.could_override = true,
            }
        }
        // A merge or a computed key may override any entry before it.
        let is_dynamic = |index: &usize| !self.sheet.entry(&home.parent, *index).has_key;
        let floor = (self.job.overrides && home.prefix.is_empty())
            .then(|| (0..home.parent.len()).rfind(is_dynamic))
            .flatten();
        for ((key, edit), mut group) in entries.edits.iter_mut().zip(groups) {
            if matches!(edit, Edit::Change(_)) {
                group.retain(|member| {
                    !Rc::ptr_eq(&member.parent, &home.parent)
                        || floor.is_none_or(|floor| member.index > floor)
                });
            }
            self.path.push(Place::Key(key.clone()));
            self.edit(home, key, edit, &group)?;
            self.path.pop();
        }
        Ok(())
    }

    /// `group` is all the entries whose key is `key` or starts with it.
    fn edit(&mut self, home: &Home, key: &Value, edit: &mut Edit, group: &[Member]) -> Result<()> {
        let whole = group.iter().rposition(|member| self.is_whole(member));
        let (whole, dotted) = (whole.map(|at| &group[at]), &group[whole.map_or(0, |at| at + 1)..]);
        let addition = |new: &mut alloc::boxed::Box<New>| Addition {
            keys: [&home.prefix[..], core::slice::from_ref(key)].concat(),
            new: take(new),
        };
        match (self.phase, &mut *edit, whole) {
            (Phase::Change, Edit::Change(Patch::Replace(new)), Some(whole)) => {
                self.replace(&whole.parent, &self.entry(whole), new)?;
                *edit = if dotted.is_empty() {
                    Edit::DONE
                } else {
                    Edit::Clear { written_anew: false }
                };
            }
            (Phase::Add, Edit::Change(Patch::Replace(new)), None) => {
                let index = if dotted.is_empty() && !self.job.overrides {
                    home.after_kin
                } else {
                    home.parent.len()
                };
                self.job.could_override = true;
                if self.add(&home.parent, index, || addition(new)) {
                    *edit = if dotted.is_empty() {
                        Edit::DONE
                    } else {
                        Edit::Clear { written_anew: true }
                    };
                }
            }
            (Phase::Add, Edit::Insert(new), _) => {
                let index = if self.job.overrides { home.parent.len() } else { home.after_kin };
                self.job.has_references |= new.has_references;
                if self.add(&home.parent, index, || addition(new)) {
                    *edit = Edit::DONE;
                }
            }
            (_, Edit::Change(patch @ (Patch::Map(_) | Patch::Seq(_))), _) => {
                self.change(home, key, patch, (whole, dotted))?
            }
            (_, Edit::Remove | Edit::Rename(_), _) if group.is_empty() => {
                return Err(given_by_reference());
            }
            (Phase::Change, Edit::Rename(name), _) => {
                for member in group {
                    let Some((span, _)) = self.sheet.steps(&self.entry(member)).nth(member.depth)
                    else {
                        continue;
                    };
                    let text = self.sheet.key_text(&member.parent, name, Some(span.start))?;
                    self.splices.push(if self.sheet.family() == Family::Braced {
                        (span, text)
                    } else {
                        self.sheet.padded(span, text)
                    });
                }
                *edit = Edit::DONE;
            }
            (Phase::Remove, Edit::Remove | Edit::Clear { .. }, _) => {
                for member in
                    if let Edit::Clear { written_anew: false } = edit { dotted } else { group }
                {
                    if matches!(edit, Edit::Remove) || !self.is_whole(member) {
                        self.work(&member.parent).removals.push(member.index);
                    }
                }
                *edit = Edit::DONE;
            }
            _ => {}
        }
        Ok(())
    }

    /// Goes into the value of `key`, which is that of its `whole` entry with the `dotted` ones after it.
    fn change(
        &mut self,
        home: &Home,
        key: &Value,
        patch: &mut Patch,
        (whole, dotted): (Option<&Member>, &[Member]),
    ) -> Result<()> {
        let node = whole.map(|whole| self.entry(whole).value);
        let deeper =
            dotted.iter().map(|member| Member { depth: member.depth + 1, ..member.clone() });
        let entries = match (&mut *patch, &node) {
            (Patch::Map(entries), Some(node))
                if node.form != Form::Reference && node.form != Form::Literal =>
            {
                let (home, mut members) = self.braces(node);
                members.extend(deeper);
                return self.map(&home, members, entries);
            }
            (Patch::Map(entries), None | Some(Node { form: Form::Reference, .. })) => entries,
            (_, Some(node)) => return self.inside(node, patch),
            // An array that came by a merge can only be overridden as a whole.
            _ if self.phase == Phase::Unfold => return self.make_whole(patch),
            _ => return Ok(()),
        };
        // A map that only dotted keys make would be gone with the last of them.
        if self.phase == Phase::Unfold
            && node.is_none()
            && entries.iter().all(|(_, edit)| matches!(edit, Edit::Remove))
        {
            let goes = |member: &Member| {
                self.sheet
                    .key(&self.entry(member), member.depth + 1)
                    .is_some_and(|key| entries.get(&key).is_some())
            };
            if !dotted.is_empty()
                && dotted.iter().all(goes)
                && self.value_here()?.as_map().map(Map::len) == Some(entries.edits.len())
            {
                *patch = Patch::Replace(New::of(Map::new().into()));
                return Ok(());
            }
        }
        // What is added must come after the last of these, wherever that is.
        let last = dotted.last().or(whole);
        let mut prefix = match last {
            Some(last) => {
                (0..last.depth).filter_map(|step| self.sheet.key(&self.entry(last), step)).collect()
            }
            None => home.prefix.clone(),
        };
        prefix.push(key.clone());
        let (parent, after_kin) = last.map_or((home.parent.clone(), home.after_kin), |last| {
            (last.parent.clone(), last.index + 1)
        });
        self.map(&Home { parent, prefix, after_kin }, deeper.collect(), entries)
    }
}
