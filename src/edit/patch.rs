//! What is to change in a value, as a tree that has only the branches that lead to a change.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::path::Place;
use crate::Value;
use crate::value::Map;

/// A value to write.
#[derive(Clone, Default)]
pub(super) struct New {
    /// As it reads once it is written, or null if that depends on the rest of the document.
    pub(super) value: Value,
    /// Its spelling, if that is given.
    pub(super) literal: Option<String>,
    /// The offsets in `literal` of the lines that take the indentation of their new place.
    pub(super) line_starts: Vec<usize>,
    pub(super) has_references: bool,
}

impl New {
    pub(super) fn of(value: Value) -> Box<Self> {
        Box::new(Self { value, ..Self::default() })
    }
}

#[derive(Clone, Default)]
pub(super) enum Patch {
    #[default]
    Keep,
    Replace(Box<New>),
    Map(Box<Entries>),
    Seq(Box<Items>),
}

/// What is to happen to the entry of a key.
#[derive(Clone)]
pub(super) enum Edit {
    Change(Patch),
    Insert(Box<New>),
    Remove,
    Rename(Value),
    /// Its value has been replaced, and dotted keys that added to the old one are to go: those after
    /// it, or if it was `written_anew` all.
    Clear {
        written_anew: bool,
    },
}

impl Edit {
    pub(super) const DONE: Self = Self::Change(Patch::Keep);
}

#[derive(Clone, Default)]
pub(super) struct Entries {
    pub(super) edits: Vec<(Value, Edit)>,
    /// From a key to its place among the edits.
    places: Map,
}

impl Entries {
    pub(super) fn place(&self, key: &Value) -> Option<usize> {
        Some(self.places.get(key)?.as_u64()? as usize)
    }

    pub(super) fn get(&self, key: &Value) -> Option<&Edit> {
        Some(&self.edits[self.place(key)?].1)
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = &(Value, Edit)> {
        self.edits.iter()
    }

    pub(super) fn edit(&mut self, key: &Value) -> &mut Edit {
        let place = self.place(key).unwrap_or_else(|| {
            self.places.insert(key.clone(), self.edits.len());
            self.edits.push((key.clone(), Edit::DONE));
            self.edits.len() - 1
        });
        &mut self.edits[place].1
    }
}

/// A sequence as it is to be. An old item that has no slot goes.
#[derive(Clone)]
pub(super) struct Items {
    /// How many items there are now.
    pub(super) length: usize,
    pub(super) slots: Vec<Slot>,
    /// Whether a splice has come to count as one item.
    pub(super) is_by_entry: bool,
}

#[derive(Clone)]
pub(super) enum Slot {
    Old(usize, Patch),
    New(Box<New>),
}

impl Items {
    pub(super) fn of(length: usize, slots: Vec<Slot>) -> Patch {
        Patch::Seq(Box::new(Self { length, slots, is_by_entry: false }))
    }

    /// The indices of the items that stay, in their new order.
    pub(super) fn kept(&self) -> impl Iterator<Item = usize> {
        self.slots
            .iter()
            .filter_map(|slot| if let Slot::Old(index, _) = slot { Some(*index) } else { None })
    }
}

/// One edit, at the end of a path.
#[derive(Clone)]
pub(super) enum Action {
    Replace(Box<New>),
    Insert(Box<New>),
    Remove,
    Rename(Value),
}

impl Patch {
    pub(super) fn is_keep(&self) -> bool {
        matches!(self, Self::Keep)
    }
    /// How many changes it holds, where all that happens to the order of a sequence is one.
    pub(super) fn count(&self) -> usize {
        match self {
            Self::Keep => 0,
            Self::Replace(_) => 1,
            Self::Map(entries) => {
                let count = |(_, edit): &(_, Edit)| {
                    if let Edit::Change(patch) = edit { patch.count() } else { 1 }
                };
                entries.iter().map(count).sum()
            }
            Self::Seq(items) => {
                let count =
                    |slot: &Slot| if let Slot::Old(_, patch) = slot { patch.count() } else { 0 };
                let is_in_order =
                    items.slots.len() == items.length && items.kept().eq(0..items.length);
                usize::from(!is_in_order) + items.slots.iter().map(count).sum::<usize>()
            }
        }
    }

    /// Returns the path to its first change, or `None` if it changes nothing.
    #[inline]
    pub(super) fn first_change(&self) -> Option<Vec<Place>> {
        let under = |place, patch: &Self| Some([vec![place], patch.first_change()?].concat());
        match self {
            Self::Map(entries) => entries.iter().find_map(|(key, edit)| match edit {
                Edit::Change(patch) => under(Place::Key(key.clone()), patch),
                _ => Some(vec![Place::Key(key.clone())]),
            }),
            Self::Seq(items) => items.slots.iter().find_map(|slot| match slot {
                Slot::Old(index, patch) => under(Place::Index(*index), patch),
                Slot::New(_) => None,
            }),
            _ => None,
        }
        .or_else(|| (self.count() > 0).then(Vec::new))
    }

    /// Adds an edit of the value as it is with this patch. `route` has the length of each sequence on
    /// the way. An edit inside a literal is given back, since the text must have that first.
    pub(super) fn add(
        &mut self,
        route: &[(Place, usize)],
        action: Action,
        is_untyped: bool,
    ) -> Result<(), Action> {
        let Some(((place, length), rest)) = route.split_first() else {
            if let Action::Replace(new) = action {
                *self = Self::Replace(new);
            }
            return Ok(());
        };
        let inside = |new: &mut New, route: &[(Place, usize)], action| {
            match (route, action) {
                ([], Action::Replace(other)) => *new = *other,
                (_, action) if new.literal.is_some() || action.is_literal() => return Err(action),
                (_, action) => action.apply(&mut new.value, route, is_untyped),
            }
            Ok(())
        };
        match (&mut *self, place) {
            (Self::Replace(new), _) => inside(new, route, action),
            (Self::Map(entries), Place::Key(key)) => {
                let edit = entries.edit(key);
                *edit = match (&mut *edit, rest, action) {
                    (Edit::Insert(_), [], Action::Remove) => Edit::DONE,
                    (_, [], Action::Remove) => Edit::Remove,
                    (_, [], Action::Rename(name)) => Edit::Rename(name),
                    (Edit::Remove, [], Action::Insert(new)) => Edit::Change(Self::Replace(new)),
                    (_, [], Action::Insert(new)) => Edit::Insert(new),
                    (Edit::Insert(new), _, action) => return inside(new, rest, action),
                    (Edit::Change(patch), _, action) => return patch.add(rest, action, is_untyped),
                    (_, _, action) => return Err(action),
                };
                Ok(())
            }
            (Self::Seq(items), &Place::Index(index)) => {
                match (rest, action) {
                    ([], Action::Insert(new)) => items.slots.insert(index, Slot::New(new)),
                    ([], Action::Remove) => drop(items.slots.remove(index)),
                    (_, action) => match &mut items.slots[index] {
                        Slot::Old(_, patch) => patch.add(rest, action, is_untyped)?,
                        Slot::New(new) => inside(new, rest, action)?,
                    },
                }
                Ok(())
            }
            (Self::Keep, _) => {
                *self = match place {
                    Place::Key(_) => Self::Map(Box::default()),
                    Place::Index(_) => Items::of(
                        *length,
                        (0..*length).map(|index| Slot::Old(index, Self::Keep)).collect(),
                    ),
                };
                self.add(route, action, is_untyped)
            }
            _ => Err(action),
        }
    }

    /// `value` with this patch.
    pub(super) fn applied_to(&self, value: &Value) -> Value {
        match self {
            Self::Keep => value.clone(),
            Self::Replace(new) => new.value.clone(),
            Self::Map(entries) => {
                let old = value.as_map().into_iter().flatten().filter_map(|(key, value)| {
                    match entries.get(key) {
                        Some(Edit::Change(patch)) => Some((key.clone(), patch.applied_to(value))),
                        Some(Edit::Rename(name)) => Some((name.clone(), value.clone())),
                        Some(_) => None,
                        None => Some((key.clone(), value.clone())),
                    }
                });
                let mut map: Map = old.collect();
                for (key, edit) in entries.iter() {
                    if let Edit::Insert(new) = edit {
                        map.insert(key.clone(), new.value.clone());
                    }
                }
                map.into()
            }
            Self::Seq(items) => {
                Value::Vector(Vec::from_iter(items.slots.iter().map(|slot| match slot {
                    Slot::Old(index, patch) => patch.applied_to(&value[*index]),
                    Slot::New(new) => new.value.clone(),
                })))
            }
        }
    }
}

impl Action {
    fn is_literal(&self) -> bool {
        matches!(self, Self::Replace(new) | Self::Insert(new) if new.literal.is_some())
    }

    /// Like [`Self::apply`], but it may reorder a large map, so that removing a key takes constant time.
    pub(super) fn apply_to_model(
        self,
        model: &mut Value,
        route: &[(Place, usize)],
        is_untyped: bool,
    ) {
        if let (Self::Remove, Some(((Place::Key(key), _), above))) = (&self, route.split_last()) {
            let parent = above.iter().try_fold(&mut *model, |value, (place, _)| match place {
                Place::Key(key) => value.get_mut(key),
                Place::Index(index) => value.get_mut(*index),
            });
            if let Some(map) = parent.and_then(Value::as_map_mut).filter(|map| map.len() > 64) {
                return map.swap_remove(key);
            }
        }
        self.apply(model, route, is_untyped);
    }

    /// Does to a value what is to be done to the text. The route is known to be there.
    pub(super) fn apply(self, value: &mut Value, route: &[(Place, usize)], is_untyped: bool) {
        match (route, self, value) {
            ([], Self::Replace(new), value) => *value = new.value,
            (_, action, Value::Tagged(tagged)) => {
                action.apply(&mut tagged.value, route, is_untyped)
            }
            ([(Place::Index(index), _)], Self::Insert(new), Value::Set(set))
                if *index == set.len() && !set.contains(&new.value) =>
            {
                set.insert(new.value);
            }
            (_, action, value @ Value::Set(_)) => {
                // Until all edits are made, two elements may be equal.
                *value = value.as_set().into_iter().flatten().cloned().collect();
                action.apply(value, route, is_untyped);
                let set: crate::value::Set =
                    value.as_seq().into_iter().flatten().cloned().collect();
                if Some(set.len()) == value.as_seq().map(<[_]>::len) {
                    *value = set.into();
                }
            }
            ([(Place::Key(key), _)], Self::Insert(new), Value::Map(map)) => {
                drop(map.insert(key.clone(), new.value))
            }
            ([(Place::Key(key), _)], Self::Insert(new), blank) => {
                *blank = Map::from_iter([(key.clone(), new.value)]).into()
            }
            (
                [(Place::Index(index), _)],
                Self::Insert(new),
                Value::Vector(items) | Value::List(items),
            ) => items.insert(*index, new.value),
            ([_], Self::Insert(new), blank) => *blank = vec![new.value].into(),
            ([(place, _)], Self::Remove, value) => {
                let is_empty = match (place, &mut *value) {
                    (Place::Key(key), Value::Map(map)) => {
                        map.remove(key).is_some() && map.is_empty()
                    }
                    (Place::Index(index), Value::Vector(items) | Value::List(items)) => {
                        items.remove(*index);
                        items.is_empty()
                    }
                    _ => false,
                };
                if is_empty && is_untyped {
                    *value = "".into();
                }
            }
            ([(Place::Key(key), _), rest @ ..], action, value) => {
                action.apply(&mut value[key], rest, is_untyped)
            }
            ([(Place::Index(index), _), rest @ ..], action, value) => {
                action.apply(&mut value[*index], rest, is_untyped)
            }
            ([], ..) => {}
        }
    }
}
