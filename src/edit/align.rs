//! Which item of a changed sequence was which.

use alloc::vec::Vec;

use super::path::{items, spelling, untagged};
use crate::Value;
use crate::text::order::order_by;
use crate::text::order::sort_by;
use crate::value::hash_of;

/// How many fields may be compared in looking for a better match than one that a field points to.
const MOST_COMPARISONS: usize = 1 << 20;

/// Indices by hash, in order.
pub(super) type Groups = hashbrown::HashMap<u64, Vec<usize>, foldhash::fast::FixedState>;

/// Calls `visit` with a hash of the path to each scalar inside `value`, of its last key, and the
/// scalar. Kinds, tags and the order of items make no difference.
#[inline]
pub(super) fn leaves(value: &Value, path: [u64; 2], visit: &mut dyn FnMut([u64; 2], &Value)) {
    match (untagged(value), items(value)) {
        (Value::Map(map), _) if !map.is_empty() => {
            for (key, value) in map {
                let key = loose_hash(key);
                leaves(value, [hash_of((path[0], key)), key], visit);
            }
        }
        (_, Some(items)) if !items.is_empty() => {
            items
                .into_iter()
                .for_each(|item| leaves(item, [hash_of((path[0], 0u64)), path[1]], visit));
        }
        (value, _) => visit(path, value),
    }
}

#[inline]
fn loose_hash(value: &Value) -> u64 {
    spelling(value).map_or_else(|| hash_of(value), |text| hash_of(text.as_str()))
}

/// The hashes of an item's fields at every depth, in order. What is null or empty says nothing of
/// who an item is, and neither does a default, which is not in the item as it is `written`.
#[inline]
pub(super) fn fields(item: &Value, written: Option<&Value>) -> Vec<u64> {
    let (mut fields, mut keys) = (Vec::new(), Vec::new());
    if let Some(written) = written {
        leaves(written, [0; 2], &mut |[_, key], _| keys.push(key));
        sort_by(&mut keys, Ord::cmp);
    }
    leaves(item, [0; 2], &mut |[path, key], leaf| {
        let is_written = written.is_none() || keys.binary_search(&key).is_ok();
        if let Some(text) =
            spelling(leaf).filter(|text| path != 0 && is_written && !text.is_empty())
        {
            fields.push(hash_of((path, hash_of(text.as_str()))));
        }
    });
    sort_by(&mut fields, Ord::cmp);
    fields.dedup();
    fields
}

#[inline]
fn shared(a: &[u64], b: &[u64]) -> usize {
    let (few, many) = if a.len() < b.len() { (a, b) } else { (b, a) };
    few.iter().filter(|field| many.binary_search(field).is_ok()).count()
}

#[inline]
pub(super) fn groups(hashes: impl Iterator<Item = (u64, usize)>) -> Groups {
    let mut groups = Groups::default();
    hashes.for_each(|(hash, index)| groups.entry(hash).or_default().push(index));
    groups
}

#[inline]
fn owners(fields: &[Vec<u64>]) -> Groups {
    groups(
        fields
            .iter()
            .enumerate()
            .flat_map(|(index, fields)| fields.iter().map(move |&field| (field, index))),
    )
}

/// A sequence before and after.
pub(super) struct Alignment {
    /// For each new item, the old one that it is.
    pub(super) sources: Vec<Option<usize>>,
    /// For each old item, whether a new one is it.
    pub(super) stays: Vec<bool>,
    /// The old items that have no successor, though there are signs of one.
    pub(super) doubtful: Vec<usize>,
    /// The groups of equal old items of which some stay and some do not.
    pub(super) thinned: Vec<Vec<usize>>,
}

impl Alignment {
    /// An item is the same if it is equal, or else if it is the best match and shares a field that no
    /// other item shares.
    #[inline]
    pub(super) fn of(written: &[&Value], old: &[&Value], new: &[&Value]) -> Self {
        let (sources, stays) = (vec![None; new.len()], vec![false; old.len()]);
        let mut alignment = Self { sources, stays, doubtful: Vec::new(), thinned: Vec::new() };
        alignment.match_equal(old, new);
        if alignment.stays.contains(&false) && alignment.sources.contains(&None) {
            let old: Vec<_> = old
                .iter()
                .zip(written)
                .map(|(item, written)| fields(item, Some(written)))
                .collect();
            alignment
                .match_changed(&old, &Vec::from_iter(new.iter().map(|item| fields(item, None))));
        }
        alignment
    }

    #[inline]
    pub(super) fn pair(&mut self, old: usize, new: usize) {
        (self.sources[new], self.stays[old]) = (Some(old), true);
    }

    #[inline]
    fn match_equal(&mut self, old: &[&Value], new: &[&Value]) {
        // Among equals, those at the ends are the ones that have not moved.
        let start = old.iter().zip(new).take_while(|(old, new)| old == new).count();
        let end = old[start..]
            .iter()
            .rev()
            .zip(new[start..].iter().rev())
            .take_while(|(old, new)| old == new)
            .count();
        (0..start).for_each(|index| self.pair(index, index));
        (1..=end).for_each(|back| self.pair(old.len() - back, new.len() - back));
        let [before, after] = [old, new].map(|items| groups(items.iter().map(hash_of).zip(0..)));
        for (hash, olds) in before {
            let news = after.get(&hash).map_or(&[][..], Vec::as_slice);
            let free = Vec::from_iter(olds.iter().copied().filter(|&index| !self.stays[index]));
            let wanting =
                Vec::from_iter(news.iter().copied().filter(|&index| self.sources[index].is_none()));
            free.into_iter()
                .zip(wanting)
                .filter(|&(from, to)| old[from] == new[to])
                .for_each(|(from, to)| self.pair(from, to));
            if (1..olds.len()).contains(&news.len()) {
                self.thinned.push(olds);
            }
        }
    }

    #[inline]
    fn match_changed(&mut self, old: &[Vec<u64>], new: &[Vec<u64>]) {
        let (old_owners, new_owners) = (owners(old), owners(new));
        // For each item, its best score so far and the only partner that has it.
        let (mut best_new, mut best_old) = (vec![(0, None); old.len()], vec![(0, None); new.len()]);
        let offer = |best: &mut (usize, Option<usize>), score, partner| match score {
            _ if score > best.0 => *best = (score, Some(partner)),
            _ if score == best.0 && best.1 != Some(partner) => best.1 = None,
            _ => {}
        };
        for from in (0..old.len()).filter(|&from| !self.stays[from]) {
            let mut last = None;
            for field in old[from].iter().filter(|field| old_owners[*field].len() == 1) {
                if let Some(&[to]) = new_owners.get(field).map(Vec::as_slice)
                    && self.sources[to].is_none()
                    && last.replace(to) != Some(to)
                {
                    let score = shared(&old[from], &new[to]);
                    offer(&mut best_new[from], score, to);
                    offer(&mut best_old[to], score, from);
                }
            }
        }
        let mutual = |from: usize| {
            best_new[from].1.filter(|&to| best_old[to].1 == Some(from)).map(|to| (from, to))
        };
        let pairs: Vec<_> = (0..old.len()).filter_map(mutual).collect();
        pairs.iter().for_each(|&(from, to)| self.pair(from, to));

        // An item that is left over may be a better match, though by fields that others have too.
        let gone = Vec::from_iter((0..old.len()).filter(|&from| !self.stays[from]));
        let come = Vec::from_iter((0..new.len()).filter(|&to| self.sources[to].is_none()));
        let mut budget = MOST_COMPARISONS;
        for (from, to) in pairs {
            let Some(left) = budget.checked_sub((gone.len() + come.len()) * old[from].len()) else {
                break;
            };
            budget = left;
            let score = best_new[from].0;
            if come.iter().any(|&rival| shared(&old[from], &new[rival]) > score)
                || gone.iter().any(|&rival| shared(&old[rival], &new[to]) > score)
            {
                (self.sources[to], self.stays[from]) = (None, false);
            }
        }
        let unclaimed = (0..new.len()).filter(|&to| self.sources[to].is_none());
        let signs = groups(unclaimed.flat_map(|to| new[to].iter().map(move |&field| (field, to))));
        self.doubtful.extend((0..old.len()).filter(|&from| {
            !self.stays[from] && old[from].iter().any(|field| signs.contains_key(field))
        }));
    }
}

#[inline]
fn marks(item: &&Value) -> Vec<u64> {
    match fields(item, None) {
        fields if fields.is_empty() => vec![loose_hash(untagged(item))],
        fields => fields,
    }
}

/// Whether a type has the items that are written, but in an order of its own.
#[inline]
pub(super) fn is_reordered(written: &[&Value], items: &[&Value]) -> bool {
    let [ours, theirs] = [written, items].map(|items| Vec::from_iter(items.iter().map(marks)));
    let count_known = |fields: &[u64], owners: &Groups| {
        fields.iter().filter(|field| owners.contains_key(*field)).count()
    };
    let owners = owners(&theirs);
    ours.iter().all(|ours| count_known(ours, &owners) > 0)
        && ours
            .iter()
            .zip(&theirs)
            .any(|(ours, theirs)| shared(ours, theirs) < count_known(ours, &owners))
}

/// For each element of a set as the type has it, the item that it was read from, if that can be told.
#[inline]
pub(super) fn origins(written: &[&Value], elements: &[&Value]) -> Option<Vec<usize>> {
    let theirs = Vec::from_iter(elements.iter().map(marks));
    let owners = owners(&theirs);
    let mut ours = Vec::from_iter(written.iter().map(marks));
    ours.iter_mut().for_each(|fields| fields.retain(|field| owners.contains_key(field)));
    // An item that leaves more to defaults fits more elements, and so chooses later.
    let order = order_by(ours.len(), &|index| u64::MAX - ours[index].len() as u64);
    let (mut origins, mut unknown) = (vec![None; elements.len()], Vec::new());
    for (fields, index) in order.into_iter().map(|index| (&ours[index], index)) {
        let rarest = fields.iter().map(|field| &owners[field]).min_by_key(|owners| owners.len());
        let fits = |&&element: &&usize| {
            origins[element].is_none() && shared(fields, &theirs[element]) == fields.len()
        };
        match rarest.and_then(|owners| owners.iter().find(fits)) {
            Some(&element) => origins[element] = Some(index),
            None => unknown.push(index),
        }
    }
    // The only one that is left over is the only one that is missing.
    let last = unknown.pop().filter(|_| unknown.is_empty());
    origins
        .into_iter()
        .map(|origin| origin.or(last))
        .collect::<Option<Vec<_>>>()
        .filter(|_| written.len() == elements.len())
}
