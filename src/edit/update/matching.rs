//! Decides which item of a changed sequence is which. `docs/editing.md` has the rules as a table.

use alloc::vec::Vec;

use super::UpdateOptions;
use super::hidden::is_mask;
use super::origins::fingerprints;
use crate::Value;
use crate::edit::path::is_collection;
use crate::edit::snapshot::Typed;
use crate::ser::Origin;
use crate::value::hash_of;

/// Indices, grouped by a hash and in order.
pub(super) type Groups = hashbrown::HashMap<u64, Vec<usize>, foldhash::fast::FixedState>;

#[inline]
pub(super) fn groups(hashes: impl Iterator<Item = (u64, usize)>) -> Groups {
    let mut groups = Groups::default();
    hashes.for_each(|(hash, index)| groups.entry(hash).or_default().push(index));
    groups
}

/// A field of an item, or a place of one that is a tuple.
struct Field<'v> {
    name: Option<&'v str>,
    /// A hash of the key, and of the variant that has it.
    key: u64,
    value: &'v Value,
}

impl Field<'_> {
    #[inline]
    fn is_name(&self) -> bool {
        matches!(self.name, Some("id" | "key" | "name")) && !self.value.is_null()
    }

    #[inline]
    fn can_link(&self) -> bool {
        self.value.as_str().is_some() && !is_mask(self.value)
            || self.value.as_number().is_some_and(|number| number.is_integer())
    }
}

#[inline]
fn fields(item: Typed<'_>, variant: u64) -> Vec<Field<'_>> {
    match (item.element(), item.origin()) {
        (Some((tag, element)), _) => fields(element, hash_of((variant, tag))),
        (_, Origin::Variant) => item
            .entries()
            .flat_map(|(name, content)| fields(content, hash_of((variant, name))))
            .collect(),
        (_, Origin::Tuple) => {
            let places = item.items().into_iter().flatten().zip(0u64..);
            places
                .map(|(part, index)| Field {
                    name: None,
                    key: hash_of((variant, index)),
                    value: part.value,
                })
                .collect()
        }
        _ => item
            .entries()
            .map(|(key, part)| Field {
                name: key.key_text(),
                key: hash_of((variant, key)),
                value: part.value,
            })
            .collect(),
    }
}

/// A text or an integer that one old and one new item have in the same field, and no other item has.
#[derive(Clone, Copy)]
struct Link {
    /// The index of the item on the other side.
    partner: usize,
    by_name: bool,
    by_first_field: bool,
}

/// The links of each old item, and of each new one.
pub(super) struct Links<'v> {
    fields: [Vec<Vec<Field<'v>>>; 2],
    links: [Vec<Vec<Link>>; 2],
}

impl<'v> Links<'v> {
    #[inline]
    pub(super) fn new(old: &[Typed<'v>], new: &[Typed<'v>]) -> Self {
        let fields =
            [old, new].map(|items| Vec::from_iter(items.iter().map(|item| fields(*item, 0))));
        let hash = |field: &Field<'_>| hash_of((field.key, field.value));
        let owners = fields.each_ref().map(|items| {
            let owned = items
                .iter()
                .enumerate()
                .flat_map(|(index, item)| item.iter().map(move |field| (field, index)));
            groups(
                owned
                    .filter(|(field, _)| field.can_link())
                    .map(|(field, index)| (hash(field), index)),
            )
        });
        let links = [0, 1].map(|side| {
            let links_of = |item: &Vec<Field<'_>>| {
                let link = |(rank, field): (usize, &Field<'_>)| match (
                    &owners[side][&hash(field)][..],
                    &owners[1 - side].get(&hash(field))?[..],
                ) {
                    ([_], &[partner]) => {
                        Some(Link { partner, by_name: field.is_name(), by_first_field: rank == 0 })
                    }
                    _ => None,
                };
                item.iter().filter(|field| field.can_link()).enumerate().filter_map(link).collect()
            };
            fields[side].iter().map(links_of).collect()
        });
        Self { fields, links }
    }

    /// Returns the new items that an old one is linked to.
    #[inline]
    pub(super) fn partners(&self, old: usize) -> impl Iterator<Item = usize> {
        self.links[0][old].iter().map(|link| link.partner)
    }

    /// Returns the new item that is linked to `old`, if no link that `counts` leads from either to another.
    #[inline]
    fn exclusive(&self, old: usize, counts: fn(&&Link) -> bool) -> Option<usize> {
        let only = |links: &[Link]| {
            let mut partners = links.iter().filter(counts).map(|link| link.partner);
            partners.next().filter(|first| partners.all(|other| other == *first))
        };
        only(&self.links[0][old]).filter(|&new| only(&self.links[1][new]) == Some(old))
    }

    #[inline]
    fn has_name(&self, side: usize, index: usize) -> bool {
        self.fields[side][index].iter().any(Field::is_name)
    }

    /// Returns the new item that the links prove `old` to be.
    #[inline]
    fn successor(&self, old: usize) -> Option<usize> {
        let by_other_fields = |&new: &usize| {
            let (before, after) = (&self.fields[0][old], &self.fields[1][new]);
            let all = before.iter().chain(after);
            let counts = groups(all.clone().map(|field| (hash_of((field.key, field.value)), 0)));
            let differing =
                all.filter(|field| counts[&hash_of((field.key, field.value))].len() == 1);
            let by_first_field = [&self.links[0][old], &self.links[1][new]]
                .iter()
                .all(|links| links[0].by_first_field);
            groups(differing.map(|field| (field.key, 0))).len() == 1
                || by_first_field && !self.has_name(0, old) && !self.has_name(1, new)
        };
        self.exclusive(old, |link| link.by_name)
            .or_else(|| self.exclusive(old, |_| true).filter(by_other_fields))
    }
}

/// What the position of an item means.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    List,
    Tuple,
    Set,
}

/// An item's part in a matching.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Unmatched,
    /// It is the item with this index on the other side.
    Matched(usize),
    /// An option has settled that it was removed or added.
    Alone,
}

pub(super) struct Matching<'m, 'v> {
    /// The old items and the new ones.
    items: [&'m [Typed<'v>]; 2],
    roles: [Vec<Role>; 2],
    /// The old items that may have been edited, or else replaced.
    pub(super) undecided: Vec<usize>,
    /// The groups of equal old items of which only some are still there.
    pub(super) thinned: Vec<Vec<usize>>,
}

impl<'m, 'v> Matching<'m, 'v> {
    #[inline]
    pub(super) fn new(
        old: &'m [Typed<'v>],
        new: &'m [Typed<'v>],
        order: Order,
        options: &UpdateOptions,
    ) -> Self {
        let roles = [old, new].map(|items| vec![Role::Unmatched; items.len()]);
        let mut matching =
            Self { items: [old, new], roles, undecided: Vec::new(), thinned: Vec::new() };
        if !options.keys.is_empty() {
            matching.match_by_key(options);
        }
        let places = 0..old.len().min(new.len());
        if options.by_position && order != Order::Set {
            places.for_each(|index| matching.pair(index, index));
            return matching;
        }
        if order == Order::Tuple {
            // A scalar that equals the one in another place is a coincidence, not a move.
            let stays = |&index: &usize| {
                old[index].value == new[index].value || !is_collection(old[index].value)
            };
            places.clone().filter(stays).for_each(|index| matching.pair(index, index));
        }
        matching.match_equal();
        places.filter(|_| order == Order::Tuple).for_each(|index| matching.pair(index, index));
        if matching.unmatched(0).next().is_some() && matching.unmatched(1).next().is_some() {
            let links = Links::new(old, new);
            for from in Vec::from_iter(matching.unmatched(0)) {
                links.successor(from).into_iter().for_each(|to| matching.pair(from, to));
            }
            matching.match_leftovers(&links, order);
        }
        matching
    }

    /// Returns the old item that a new one is.
    #[inline]
    pub(super) fn source(&self, new: usize) -> Option<usize> {
        if let Role::Matched(old) = self.roles[1][new] { Some(old) } else { None }
    }

    /// Returns the new item that an old one is.
    #[inline]
    pub(super) fn target(&self, old: usize) -> Option<usize> {
        if let Role::Matched(new) = self.roles[0][old] { Some(new) } else { None }
    }

    /// Matches two items, if both are still unmatched.
    #[inline]
    fn pair(&mut self, old: usize, new: usize) {
        if (self.roles[0][old], self.roles[1][new]) == (Role::Unmatched, Role::Unmatched) {
            (self.roles[0][old], self.roles[1][new]) = (Role::Matched(new), Role::Matched(old));
        }
    }

    #[inline]
    fn unmatched(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.roles[side].len()).filter(move |&index| self.roles[side][index] == Role::Unmatched)
    }

    /// Items that have the same value in a key field are left to the other rules.
    #[inline]
    fn match_by_key(&mut self, options: &UpdateOptions) {
        let key = |item: Typed<'_>| {
            let fields = fields(item, 0);
            let value = |name: &str| {
                fields.iter().find(|field| field.name == Some(name) && !field.value.is_null())
            };
            options.keys.iter().find_map(|name| Some(hash_of((name, value(name)?.value))))
        };
        let owners = self.items.map(|items| {
            groups(items.iter().zip(0..).filter_map(|(item, index)| Some((key(*item)?, index))))
        });
        for (side, key, indices) in [0, 1]
            .into_iter()
            .flat_map(|side| owners[side].iter().map(move |(key, indices)| (side, key, indices)))
        {
            match (&indices[..], owners[1 - side].get(key).map(Vec::as_slice)) {
                (&[index], Some(&[partner])) => self.roles[side][index] = Role::Matched(partner),
                (_, None) => {
                    indices.iter().for_each(|&index| self.roles[side][index] = Role::Alone)
                }
                _ => {}
            }
        }
    }

    #[inline]
    fn match_equal(&mut self) {
        let [old, new] = self.items;
        let [before, after] = [0, 1].map(|side| {
            groups(
                self.unmatched(side).map(|index| (hash_of(self.items[side][index].value), index)),
            )
        });
        // Among equal items, those at the two ends are the ones that have not moved.
        let is_equal = |&(from, to): &(usize, usize)| old[from].value == new[to].value;
        (0..old.len())
            .zip(0..new.len())
            .take_while(is_equal)
            .for_each(|(from, to)| self.pair(from, to));
        (0..old.len())
            .rev()
            .zip((0..new.len()).rev())
            .take_while(is_equal)
            .for_each(|(from, to)| self.pair(from, to));
        for (hash, olds) in before {
            let news = after.get(&hash).map_or(&[][..], Vec::as_slice);
            let [free, wanting] = [(0, &olds[..]), (1, news)].map(|(side, indices)| {
                Vec::from_iter(
                    indices
                        .iter()
                        .copied()
                        .filter(|&index| self.roles[side][index] == Role::Unmatched),
                )
            });
            free.into_iter()
                .zip(wanting)
                .filter(is_equal)
                .for_each(|(from, to)| self.pair(from, to));
            if (1..olds.len()).contains(&news.len()) {
                self.thinned.push(olds);
            }
        }
    }

    /// Matches the unmatched items that are linked or have the same place, and records them as undecided.
    #[inline]
    fn match_leftovers(&mut self, links: &Links<'_>, order: Order) {
        // An item's place is the number of matched items before it. In a set, all have the same place.
        let [before, after] = self.roles.each_ref().map(|roles| {
            let places = roles.iter().scan(0, |count, role| {
                *count += u64::from(matches!(role, Role::Matched(_)) && order != Order::Set);
                Some(*count)
            });
            groups(places.zip(0..).filter(|&(_, index)| roles[index] == Role::Unmatched))
        });
        let mut pairs = Vec::from_iter(
            self.unmatched(0).flat_map(|from| links.partners(from).map(move |to| (from, to))),
        );
        // An item without a name may be identified by something nested, such as `metadata.name`.
        if self.unmatched(0).any(|from| !links.has_name(0, from)) {
            let [olds, news] = self.items.map(|items| {
                groups(items.iter().zip(0..).flat_map(|(item, index)| {
                    fingerprints(item.value).into_iter().map(move |leaf| (leaf, index))
                }))
            });
            for from in self.unmatched(0).filter(|&from| !links.has_name(0, from)) {
                let unique = fingerprints(self.items[0][from].value)
                    .into_iter()
                    .filter(|leaf| olds[leaf].len() == 1);
                pairs.extend(unique.filter_map(|leaf| {
                    news.get(&leaf).filter(|news| news.len() == 1).map(|news| (from, news[0]))
                }));
            }
        }
        pairs.retain(|&(_, to)| self.roles[1][to] == Role::Unmatched);
        self.undecided.extend(pairs.iter().map(|&(from, _)| from));
        pairs.into_iter().for_each(|(from, to)| self.pair(from, to));
        for (olds, news) in
            before.iter().filter_map(|(place, olds)| Some(olds).zip(after.get(place)))
        {
            self.undecided.extend(olds);
            let [olds, news] = [(0, olds), (1, news)].map(|(side, indices)| {
                Vec::from_iter(
                    indices
                        .iter()
                        .copied()
                        .filter(|&index| self.roles[side][index] == Role::Unmatched),
                )
            });
            olds.into_iter()
                .zip(news)
                .filter(|_| order != Order::Set)
                .for_each(|(from, to)| self.pair(from, to));
        }
    }
}
