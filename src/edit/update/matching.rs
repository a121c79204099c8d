//! Matches the items of a changed sequence to the old items. `docs/editing.md` has the rules as a
//! table.
//!
//! Items are matched by the user's key fields, then by equality, then by [`Link`]s, and last by
//! position. Take this change:
//!
//! ```text
//! old: [{id: 1, n: 5}, {id: 2, n: 5}, {id: 3, n: 5}]
//! new: [{id: 2, n: 6}, {id: 1, n: 5}]
//! ```
//!
//! The item with `id` 1 is equal, so it has only moved. The item with `id` 2 is linked by that
//! field, so it was edited. No new item is left for `id` 3, so it was removed.

use alloc::vec::Vec;

use super::UpdateOptions;
use super::hidden::is_mask;
use super::origins::fingerprints;
use crate::Value;
use crate::edit::path::is_collection;
use crate::edit::snapshot::TypedValue;
use crate::ser::CollectionOrigin;
use crate::value::hash_of;

/// Lists of indices, grouped by a hash. Each list is in insertion order.
pub(super) type Groups = hashbrown::HashMap<u64, Vec<usize>, foldhash::fast::FixedState>;

#[inline]
pub(super) fn groups(hashes: impl Iterator<Item = (u64, usize)>) -> Groups {
    let mut groups = Groups::default();
    hashes.for_each(|(hash, index)| groups.entry(hash).or_default().push(index));
    groups
}

/// A field of an item, or an element of an item that is a tuple.
struct ItemField<'v> {
    name: Option<&'v str>,
    /// A hash of the key or the tuple index, and of the enum variant that contains it.
    key: u64,
    value: &'v Value,
}

impl ItemField<'_> {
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
fn fields(item: TypedValue<'_>, variant: u64) -> Vec<ItemField<'_>> {
    match (item.element(), item.origin()) {
        (Some((tag, element)), _) => fields(element, hash_of((variant, tag))),
        (_, CollectionOrigin::Variant) => item
            .entries()
            .flat_map(|(name, content)| fields(content, hash_of((variant, name))))
            .collect(),
        (_, CollectionOrigin::Tuple) => {
            let positions = item.items().into_iter().flatten().zip(0u64..);
            positions
                .map(|(part, index)| ItemField {
                    name: None,
                    key: hash_of((variant, index)),
                    value: part.value,
                })
                .collect()
        }
        _ => item
            .entries()
            .map(|(key, part)| ItemField {
                name: key.key_text(),
                key: hash_of((variant, key)),
                value: part.value,
            })
            .collect(),
    }
}

/// A string or an integer that one old and one new item have in the same field, and that no other
/// item has.
#[derive(Clone, Copy)]
struct Link {
    /// The index of the item on the other side.
    partner: usize,
    by_name: bool,
    by_first_field: bool,
}

/// The links of each item. In these arrays, side 0 is the old items and side 1 the new ones.
pub(super) struct Links<'v> {
    fields: [Vec<Vec<ItemField<'v>>>; 2],
    links: [Vec<Vec<Link>>; 2],
}

impl<'v> Links<'v> {
    #[inline]
    pub(super) fn new(old: &[TypedValue<'v>], new: &[TypedValue<'v>]) -> Self {
        let fields =
            [old, new].map(|items| Vec::from_iter(items.iter().map(|item| fields(*item, 0))));
        let hash = |field: &ItemField<'_>| hash_of((field.key, field.value));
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
            let links_of = |item: &Vec<ItemField<'_>>| {
                let link = |(rank, field): (usize, &ItemField<'_>)| match (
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

    /// Returns the new item that is linked to `old`, if neither of the two is linked to another
    /// item. Only links for which `counts` returns `true` are considered.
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
        self.fields[side][index].iter().any(ItemField::is_name)
    }

    /// Returns the new item that the links identify as `old`.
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

/// Whether an item has been matched.
#[derive(Clone, Copy, PartialEq, Eq)]
enum MatchState {
    Unmatched,
    /// It is matched to the item with this index on the other side.
    Matched(usize),
    /// Its key field shows that it was removed or added.
    Alone,
}

pub(super) struct Matching<'m, 'v> {
    /// The old items and the new ones.
    items: [&'m [TypedValue<'v>]; 2],
    states: [Vec<MatchState>; 2],
    /// The old items for which it is unclear whether they were edited or replaced.
    pub(super) undecided: Vec<usize>,
    /// The groups of equal old items of which only some remain.
    pub(super) partly_removed: Vec<Vec<usize>>,
}

impl<'m, 'v> Matching<'m, 'v> {
    #[inline]
    pub(super) fn new(
        old: &'m [TypedValue<'v>],
        new: &'m [TypedValue<'v>],
        order: Order,
        options: &UpdateOptions,
    ) -> Self {
        let states = [old, new].map(|items| vec![MatchState::Unmatched; items.len()]);
        let mut matching =
            Self { items: [old, new], states, undecided: Vec::new(), partly_removed: Vec::new() };
        if !options.keys.is_empty() {
            matching.match_by_key(options);
        }
        let positions = 0..old.len().min(new.len());
        if options.by_position && order != Order::Set {
            positions.for_each(|index| matching.pair(index, index));
            return matching;
        }
        if order == Order::Tuple {
            // A scalar that equals the one at another index is a coincidence, not a move.
            let stays = |&index: &usize| {
                old[index].value == new[index].value || !is_collection(old[index].value)
            };
            positions.clone().filter(stays).for_each(|index| matching.pair(index, index));
        }
        matching.match_equal();
        positions.filter(|_| order == Order::Tuple).for_each(|index| matching.pair(index, index));
        if matching.unmatched(0).next().is_some() && matching.unmatched(1).next().is_some() {
            let links = Links::new(old, new);
            for from in Vec::from_iter(matching.unmatched(0)) {
                links.successor(from).into_iter().for_each(|to| matching.pair(from, to));
            }
            matching.match_leftovers(&links, order);
        }
        matching
    }

    /// Returns the index of the old item that is matched to a new one.
    #[inline]
    pub(super) fn source(&self, new: usize) -> Option<usize> {
        if let MatchState::Matched(old) = self.states[1][new] { Some(old) } else { None }
    }

    /// Returns the index of the new item that is matched to an old one.
    #[inline]
    pub(super) fn target(&self, old: usize) -> Option<usize> {
        if let MatchState::Matched(new) = self.states[0][old] { Some(new) } else { None }
    }

    /// Matches two items, if both are still unmatched.
    #[inline]
    fn pair(&mut self, old: usize, new: usize) {
        if (self.states[0][old], self.states[1][new])
            == (MatchState::Unmatched, MatchState::Unmatched)
        {
            (self.states[0][old], self.states[1][new]) =
                (MatchState::Matched(new), MatchState::Matched(old));
        }
    }

    #[inline]
    fn unmatched(&self, side: usize) -> impl Iterator<Item = usize> {
        (0..self.states[side].len())
            .filter(move |&index| self.states[side][index] == MatchState::Unmatched)
    }

    /// Matches items by the key fields in `options`. Items that share a key with others are left to
    /// the other rules.
    #[inline]
    fn match_by_key(&mut self, options: &UpdateOptions) {
        let key = |item: TypedValue<'_>| {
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
                (&[index], Some(&[partner])) => {
                    self.states[side][index] = MatchState::Matched(partner)
                }
                (_, None) => {
                    indices.iter().for_each(|&index| self.states[side][index] = MatchState::Alone)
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
        // Among equal items, assume that those in the common prefix and suffix have not moved.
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
            self.pair_in_order(&olds, news, is_equal);
            if (1..olds.len()).contains(&news.len()) {
                self.partly_removed.push(olds);
            }
        }
    }

    /// Matches the remaining items that are linked or in the same gap between matched items, and
    /// records them as undecided.
    #[inline]
    fn match_leftovers(&mut self, links: &Links<'_>, order: Order) {
        // An item's gap is the number of matched items before it. In a set, all items are in the
        // same gap.
        let [before, after] = self.states.each_ref().map(|states| {
            let positions = states.iter().scan(0, |count, state| {
                *count += u64::from(matches!(state, MatchState::Matched(_)) && order != Order::Set);
                Some(*count)
            });
            groups(positions.zip(0..).filter(|&(_, index)| states[index] == MatchState::Unmatched))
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
        pairs.retain(|&(_, to)| self.states[1][to] == MatchState::Unmatched);
        self.undecided.extend(pairs.iter().map(|&(from, _)| from));
        pairs.into_iter().for_each(|(from, to)| self.pair(from, to));
        for (olds, news) in before.iter().filter_map(|(gap, olds)| Some(olds).zip(after.get(gap))) {
            self.undecided.extend(olds);
            self.pair_in_order(olds, news, |_| order != Order::Set);
        }
    }

    /// Pairs the unmatched items of `olds` and `news` in order, and matches the pairs that `accept`
    /// returns `true` for.
    #[inline]
    fn pair_in_order(
        &mut self,
        olds: &[usize],
        news: &[usize],
        accept: impl Fn(&(usize, usize)) -> bool,
    ) {
        let [olds, news] = [(0, olds), (1, news)].map(|(side, indices)| {
            let is_unmatched = |&index: &usize| self.states[side][index] == MatchState::Unmatched;
            Vec::from_iter(indices.iter().copied().filter(is_unmatched))
        });
        olds.into_iter().zip(news).filter(accept).for_each(|(from, to)| self.pair(from, to));
    }
}
