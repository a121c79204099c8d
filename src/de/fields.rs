//! Deciding whether to guess a struct's keys from its list of fields.
//!
//! A guess compares the name of a field with the raw input, so all the names must be simple: the
//! text `:a b` is not the key of a field named `a b`. The answer is cached for each list.

use core::sync::atomic::{AtomicUsize, Ordering};

use crate::text::name::is_simple;

/// The names of a struct's fields or an enum's variants, as serde passes them.
pub(super) type Fields = &'static [&'static str];

/// The most fields that can be tracked, because a map records the skipped ones as the bits of a
/// `u64`.
const MAX_FIELDS: usize = u64::BITS as usize;

/// The addresses of the lists that have been checked, with the lowest bit set if a name is not
/// simple.
///
/// The slot depends on both the address and the length. Two lists that start at one address but
/// differ in length therefore use different slots, and the length need not be stored.
static CACHE: [AtomicUsize; 1024] = [const { AtomicUsize::new(0) }; 1024];

/// Returns `true` if all of `fields` are simple names, and there are few enough to track.
#[inline(always)]
pub(super) fn are_guessable(fields: Fields) -> bool {
    let (address, slot) = (fields.as_ptr().addr(), &CACHE[slot_of(fields) % CACHE.len()]);
    fields.len() <= MAX_FIELDS
        && (slot.load(Ordering::Relaxed) == address || check_and_cache(fields, slot))
}

#[inline(never)]
fn check_and_cache(fields: Fields, slot: &AtomicUsize) -> bool {
    let address = fields.as_ptr().addr();
    if slot.load(Ordering::Relaxed) == address | 1 {
        return false;
    }
    let are_simple = fields.iter().all(|name| is_simple(name));
    slot.store(address | usize::from(!are_simple), Ordering::Relaxed);
    are_simple
}

/// Predicts whether a struct's keys come in the order of its fields, from the earlier maps of that
/// struct in the document. Guessing only costs time where another program has sorted or shuffled
/// the keys. A wrong prediction does not change the result.
///
/// Each struct has a score, which a few structs may share. A map in order lowers it by one, and a
/// map out of order raises it by one. At `LIMIT`, the next `PAUSE` maps are read without guessing.
#[derive(Default)]
pub(super) struct OrderPredictor([u8; 16]);

impl OrderPredictor {
    const LIMIT: u8 = 8;
    const PAUSE: u8 = 32;

    #[inline(always)]
    fn score(&mut self, fields: Fields) -> &mut u8 {
        &mut self.0[slot_of(fields) % self.0.len()]
    }

    /// Returns `true` if the keys of the map that is opening should be guessed. The map counts as
    /// in order until [`Self::note_out_of_order`] is called.
    #[inline(always)]
    pub(super) fn predicts_in_order(&mut self, fields: Fields) -> bool {
        let score = self.score(fields);
        *score == 0 || {
            *score -= 1;
            *score < Self::LIMIT
        }
    }

    pub(super) fn note_out_of_order(&mut self, fields: Fields) {
        let score = self.score(fields);
        *score = if *score + 2 > Self::LIMIT { Self::LIMIT + Self::PAUSE } else { *score + 2 };
    }
}

#[inline(always)]
fn slot_of(fields: Fields) -> usize {
    fields.as_ptr().addr() / size_of::<&str>() + fields.len()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Returns how many of 1,000 maps are guessed, if `is_in_order` says which are in order.
    fn guessed(is_in_order: impl Fn(usize) -> bool) -> usize {
        let (mut predictor, fields): (_, Fields) = (OrderPredictor::default(), &["a", "b"]);
        let read = |&index: &usize| {
            let is_guessed = predictor.predicts_in_order(fields);
            if is_guessed && !is_in_order(index) {
                predictor.note_out_of_order(fields);
            }
            is_guessed
        };
        (0..1000).filter(read).count()
    }

    #[test]
    fn guessing_pauses_only_while_most_maps_are_out_of_order() {
        assert_eq!(guessed(|index| index % 10 >= 4), 1000);
        assert!(guessed(|_| false) < 50);
        assert!((470..550).contains(&guessed(|index| index >= 500)));
    }
}
