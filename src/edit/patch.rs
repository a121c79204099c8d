//! Describes a change to a value, independently of how the value is written.
//!
//! A [`Patch`] is a tree with only the branches that lead to a change. In
//! `{a: [1, 2], b: 3, c: 4}`, removing `a[0]` and setting `b` to 5 is:
//!
//! ```text
//! Map { a: Change(Seq [Old(1, Keep)]), b: Change(Replace(5)) }
//! ```

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::path::ResolvedStep;
use crate::Value;
use crate::value::Map;

/// A value to write.
#[derive(Clone, Default)]
pub(super) struct NewValue {
    /// The value as it will read back, or null if that depends on the rest of the document.
    pub(super) value: Value,
    /// Its source text, if it is to be written verbatim.
    pub(super) literal: Option<String>,
    /// The offsets in `literal` of the lines that need the indentation of the new position.
    pub(super) line_starts: Vec<usize>,
    pub(super) has_references: bool,
}

impl NewValue {
    pub(super) fn of(value: Value) -> Box<Self> {
        Box::new(Self { value, ..Self::default() })
    }
}

/// A change to one value.
#[derive(Clone, Default)]
pub(super) enum Patch {
    #[default]
    Keep,
    Replace(Box<NewValue>),
    Map(Box<MapPatch>),
    Seq(Box<SeqPatch>),
}

/// A change to the entry with a given key.
#[derive(Clone)]
pub(super) enum EntryEdit {
    Change(Patch),
    Insert(Box<NewValue>),
    Remove,
    Rename(Value),
    /// The value has been replaced, and the dotted keys that added to the old value must still be
    /// removed: those after the entry, or all of them if the entry was `written_anew`.
    Clear {
        written_anew: bool,
    },
}

impl EntryEdit {
    /// An edit that has been applied and leaves nothing to do.
    pub(super) const DONE: Self = Self::Change(Patch::Keep);
}

/// The changes to a map, by key.
#[derive(Clone, Default)]
pub(super) struct MapPatch {
    pub(super) edits: Vec<(Value, EntryEdit)>,
    /// Maps each key to its index in `edits`.
    indices: Map,
}

impl MapPatch {
    pub(super) fn index_of(&self, key: &Value) -> Option<usize> {
        Some(self.indices.get(key)?.as_u64()? as usize)
    }

    pub(super) fn get(&self, key: &Value) -> Option<&EntryEdit> {
        Some(&self.edits[self.index_of(key)?].1)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &(Value, EntryEdit)> {
        self.edits.iter()
    }

    /// Returns the edit for `key`, after adding one that does nothing if there is none.
    pub(super) fn edit(&mut self, key: &Value) -> &mut EntryEdit {
        let index = self.index_of(key).unwrap_or_else(|| {
            self.indices.insert(key.clone(), self.edits.len());
            self.edits.push((key.clone(), EntryEdit::DONE));
            self.edits.len() - 1
        });
        &mut self.edits[index].1
    }
}

/// The new contents of a sequence, in order. An old item that has no slot is removed.
#[derive(Clone)]
pub(super) struct SeqPatch {
    /// The number of items that the sequence has now.
    pub(super) length: usize,
    pub(super) slots: Vec<ItemSlot>,
    /// Whether the indices count written entries, so that a JIGSon splice is one item.
    pub(super) is_by_entry: bool,
}

/// An item of a patched sequence: the old item at an index with its own patch, or a new item.
#[derive(Clone)]
pub(super) enum ItemSlot {
    Old(usize, Patch),
    New(Box<NewValue>),
}

impl SeqPatch {
    pub(super) fn of(length: usize, slots: Vec<ItemSlot>) -> Patch {
        Patch::Seq(Box::new(Self { length, slots, is_by_entry: false }))
    }

    /// Returns the old indices of the items that are kept, in their new order.
    pub(super) fn kept(&self) -> impl Iterator<Item = usize> {
        self.slots
            .iter()
            .filter_map(|slot| if let ItemSlot::Old(index, _) = slot { Some(*index) } else { None })
    }
}

/// A single edit, to be applied at the end of a path.
#[derive(Clone)]
pub(super) enum Action {
    Replace(Box<NewValue>),
    Insert(Box<NewValue>),
    Remove,
    Rename(Value),
}

impl Patch {
    pub(super) fn is_keep(&self) -> bool {
        matches!(self, Self::Keep)
    }
    /// Returns the number of changes. All insertions, removals and moves in one sequence count as
    /// one.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Keep => 0,
            Self::Replace(_) => 1,
            Self::Map(entries) => {
                let count = |(_, edit): &(_, EntryEdit)| {
                    if let EntryEdit::Change(patch) = edit { patch.count() } else { 1 }
                };
                entries.iter().map(count).sum()
            }
            Self::Seq(items) => {
                let count = |slot: &ItemSlot| {
                    if let ItemSlot::Old(_, patch) = slot { patch.count() } else { 0 }
                };
                let is_in_order =
                    items.slots.len() == items.length && items.kept().eq(0..items.length);
                usize::from(!is_in_order) + items.slots.iter().map(count).sum::<usize>()
            }
        }
    }

    /// Returns the path to its first change, or `None` if it changes nothing.
    #[inline]
    pub(super) fn first_change(&self) -> Option<Vec<ResolvedStep>> {
        let prefixed = |step, patch: &Self| Some([vec![step], patch.first_change()?].concat());
        match self {
            Self::Map(entries) => entries.iter().find_map(|(key, edit)| match edit {
                EntryEdit::Change(patch) => prefixed(ResolvedStep::Key(key.clone()), patch),
                _ => Some(vec![ResolvedStep::Key(key.clone())]),
            }),
            Self::Seq(items) => items.slots.iter().find_map(|slot| match slot {
                ItemSlot::Old(index, patch) => prefixed(ResolvedStep::Index(*index), patch),
                ItemSlot::New(_) => None,
            }),
            _ => None,
        }
        .or_else(|| (self.count() > 0).then(Vec::new))
    }

    /// Adds an edit. `route` refers to the value with this patch already applied, and has the
    /// length of each sequence on the way.
    ///
    /// Returns the action as the error if the patch must be applied to the text first, as for an
    /// edit inside a literal.
    pub(super) fn add(
        &mut self,
        route: &[(ResolvedStep, usize)],
        action: Action,
        is_untyped: bool,
    ) -> Result<(), Action> {
        let Some(((step, length), rest)) = route.split_first() else {
            if let Action::Replace(new) = action {
                *self = Self::Replace(new);
            }
            return Ok(());
        };
        let inside = |new: &mut NewValue, route: &[(ResolvedStep, usize)], action| {
            match (route, action) {
                ([], Action::Replace(other)) => *new = *other,
                (_, action) if new.literal.is_some() || action.is_literal() => return Err(action),
                (_, action) => action.apply(&mut new.value, route, is_untyped),
            }
            Ok(())
        };
        match (&mut *self, step) {
            (Self::Replace(new), _) => inside(new, route, action),
            (Self::Map(entries), ResolvedStep::Key(key)) => {
                let edit = entries.edit(key);
                *edit = match (&mut *edit, rest, action) {
                    (EntryEdit::Insert(_), [], Action::Remove) => EntryEdit::DONE,
                    (_, [], Action::Remove) => EntryEdit::Remove,
                    (_, [], Action::Rename(name)) => EntryEdit::Rename(name),
                    (EntryEdit::Remove, [], Action::Insert(new)) => {
                        EntryEdit::Change(Self::Replace(new))
                    }
                    (_, [], Action::Insert(new)) => EntryEdit::Insert(new),
                    (EntryEdit::Insert(new), _, action) => return inside(new, rest, action),
                    (EntryEdit::Change(patch), _, action) => {
                        return patch.add(rest, action, is_untyped);
                    }
                    (_, _, action) => return Err(action),
                };
                Ok(())
            }
            (Self::Seq(items), &ResolvedStep::Index(index)) => {
                match (rest, action) {
                    ([], Action::Insert(new)) => items.slots.insert(index, ItemSlot::New(new)),
                    ([], Action::Remove) => drop(items.slots.remove(index)),
                    (_, action) => match &mut items.slots[index] {
                        ItemSlot::Old(_, patch) => patch.add(rest, action, is_untyped)?,
                        ItemSlot::New(new) => inside(new, rest, action)?,
                    },
                }
                Ok(())
            }
            (Self::Keep, _) => {
                *self = match step {
                    ResolvedStep::Key(_) => Self::Map(Box::default()),
                    ResolvedStep::Index(_) => SeqPatch::of(
                        *length,
                        (0..*length).map(|index| ItemSlot::Old(index, Self::Keep)).collect(),
                    ),
                };
                self.add(route, action, is_untyped)
            }
            _ => Err(action),
        }
    }

    /// Returns a copy of `value` with this patch applied.
    pub(super) fn applied_to(&self, value: &Value) -> Value {
        match self {
            Self::Keep => value.clone(),
            Self::Replace(new) => new.value.clone(),
            Self::Map(entries) => {
                let old = value.as_map().into_iter().flatten().filter_map(|(key, value)| {
                    match entries.get(key) {
                        Some(EntryEdit::Change(patch)) => {
                            Some((key.clone(), patch.applied_to(value)))
                        }
                        Some(EntryEdit::Rename(name)) => Some((name.clone(), value.clone())),
                        Some(_) => None,
                        None => Some((key.clone(), value.clone())),
                    }
                });
                let mut map: Map = old.collect();
                for (key, edit) in entries.iter() {
                    if let EntryEdit::Insert(new) = edit {
                        map.insert(key.clone(), new.value.clone());
                    }
                }
                map.into()
            }
            Self::Seq(items) => {
                Value::Vector(Vec::from_iter(items.slots.iter().map(|slot| match slot {
                    ItemSlot::Old(index, patch) => patch.applied_to(&value[*index]),
                    ItemSlot::New(new) => new.value.clone(),
                })))
            }
        }
    }
}

impl Action {
    fn is_literal(&self) -> bool {
        matches!(self, Self::Replace(new) | Self::Insert(new) if new.literal.is_some())
    }

    /// Like [`Self::apply`], but may reorder a large map, so that removing a key takes constant
    /// time.
    pub(super) fn apply_unordered(
        self,
        root: &mut Value,
        route: &[(ResolvedStep, usize)],
        is_untyped: bool,
    ) {
        if let (Self::Remove, Some(((ResolvedStep::Key(key), _), above))) =
            (&self, route.split_last())
        {
            let parent = above.iter().try_fold(&mut *root, |value, (step, _)| match step {
                ResolvedStep::Key(key) => value.get_mut(key),
                ResolvedStep::Index(index) => value.get_mut(*index),
            });
            if let Some(map) = parent.and_then(Value::as_map_mut).filter(|map| map.len() > 64) {
                return map.swap_remove(key);
            }
        }
        self.apply(root, route, is_untyped);
    }

    /// Applies the action to a `Value` instead of the text. The route must exist.
    pub(super) fn apply(
        self,
        value: &mut Value,
        route: &[(ResolvedStep, usize)],
        is_untyped: bool,
    ) {
        match (route, self, value) {
            ([], Self::Replace(new), value) => *value = new.value,
            (_, action, Value::Tagged(tagged)) => {
                action.apply(&mut tagged.value, route, is_untyped)
            }
            ([(ResolvedStep::Index(index), _)], Self::Insert(new), Value::Set(set))
                if *index == set.len() && !set.contains(&new.value) =>
            {
                set.insert(new.value);
            }
            (_, action, value @ Value::Set(_)) => {
                // Edit the set as a vector, because two elements may be equal until all edits are
                // made.
                *value = value.as_set().into_iter().flatten().cloned().collect();
                action.apply(value, route, is_untyped);
                let set: crate::value::Set =
                    value.as_seq().into_iter().flatten().cloned().collect();
                if Some(set.len()) == value.as_seq().map(<[_]>::len) {
                    *value = set.into();
                }
            }
            ([(ResolvedStep::Key(key), _)], Self::Insert(new), Value::Map(map)) => {
                drop(map.insert(key.clone(), new.value))
            }
            ([(ResolvedStep::Key(key), _)], Self::Insert(new), blank) => {
                *blank = Map::from_iter([(key.clone(), new.value)]).into()
            }
            (
                [(ResolvedStep::Index(index), _)],
                Self::Insert(new),
                Value::Vector(items) | Value::List(items),
            ) => items.insert(*index, new.value),
            ([_], Self::Insert(new), blank) => *blank = vec![new.value].into(),
            ([(step, _)], Self::Remove, value) => {
                let is_empty = match (step, &mut *value) {
                    (ResolvedStep::Key(key), Value::Map(map)) => {
                        map.remove(key).is_some() && map.is_empty()
                    }
                    (ResolvedStep::Index(index), Value::Vector(items) | Value::List(items)) => {
                        items.remove(*index);
                        items.is_empty()
                    }
                    _ => false,
                };
                if is_empty && is_untyped {
                    *value = "".into();
                }
            }
            ([(ResolvedStep::Key(key), _), rest @ ..], action, value) => {
                action.apply(&mut value[key], rest, is_untyped)
            }
            ([(ResolvedStep::Index(index), _), rest @ ..], action, value) => {
                action.apply(&mut value[*index], rest, is_untyped)
            }
            ([], ..) => {}
        }
    }
}
