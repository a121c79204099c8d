//! Finds the written item that each item of the type was deserialized from.
//!
//! The indices need not agree: a set has its own order, and another type may sort or filter its
//! items. So items are compared by the scalars that they contain.

use alloc::vec::Vec;

use super::matching::groups;
use crate::Value;
use crate::edit::path::{items, scalar_text, untagged};
use crate::edit::snapshot::TypedValue;
use crate::text::order::{order_by, sort_by};
use crate::value::hash_of;

/// Returns the sorted hashes of the scalars in `item`, each hashed with its path. Kinds, tags and
/// the order of items are ignored, as are null and empty values.
#[inline]
pub(super) fn fingerprints(item: &Value) -> Vec<u64> {
    fn collect(value: &Value, path: u64, hashes: &mut Vec<u64>) {
        for (key, value) in untagged(value).as_map().into_iter().flatten() {
            collect(
                value,
                scalar_text(key).map_or_else(|| hash_of((path, key)), |key| hash_of((path, key))),
                hashes,
            );
        }
        items(value).into_iter().flatten().for_each(|item| collect(item, hash_of(path), hashes));
        hashes.extend(
            scalar_text(untagged(value))
                .filter(|text| !text.is_empty())
                .map(|text| hash_of((path, text))),
        );
    }
    let mut hashes = Vec::new();
    collect(item, 0, &mut hashes);
    sort_by(&mut hashes, Ord::cmp);
    hashes.dedup();
    hashes
}

/// Returns, for each of `elements`, the index of the `written` item that it was deserialized from,
/// if that is known.
#[inline]
pub(super) fn origins(
    written: &[&Value],
    elements: &[TypedValue<'_>],
    is_set: bool,
) -> Vec<Option<usize>> {
    let theirs = Vec::from_iter(elements.iter().map(|element| fingerprints(element.value)));
    let owners = groups(
        theirs
            .iter()
            .zip(0..)
            .flat_map(|(leaves, index)| leaves.iter().map(move |&leaf| (leaf, index))),
    );
    let mut ours = Vec::from_iter(written.iter().map(|item| fingerprints(item)));
    ours.iter_mut().for_each(|leaves| leaves.retain(|leaf| owners.contains_key(leaf)));
    let fits = |item: usize, element: usize| {
        ours[item].iter().all(|leaf| theirs[element].binary_search(leaf).is_ok())
    };

    let is_in_order = !is_set && written.len() == elements.len();
    let in_order = || (0..elements.len()).map(Some).collect();
    if is_in_order
        && (ours.iter().any(Vec::is_empty) || (0..ours.len()).all(|index| fits(index, index)))
    {
        return in_order();
    }
    // An item that leaves more fields to their defaults fits more elements, so match it later.
    let (mut origins, mut left) = (vec![None; elements.len()], Vec::new());
    for item in order_by(ours.len(), &|index| u64::MAX - ours[index].len() as u64) {
        let rarest = ours[item].iter().map(|leaf| &owners[leaf]).min_by_key(|owners| owners.len());
        match rarest.and_then(|owners| {
            owners.iter().find(|&&element| origins[element].is_none() && fits(item, element))
        }) {
            Some(&element) => origins[element] = Some(item),
            None => left.push(item),
        }
    }
    match left[..] {
        [last] if written.len() == elements.len() => {
            origins.into_iter().map(|origin| origin.or(Some(last))).collect()
        }
        [_, _, ..] if is_in_order => in_order(),
        _ => origins,
    }
}
