//! Deciding whether a struct's keys can be guessed from its list of fields.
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
    let address = fields.as_ptr().addr();
    let slot = &CACHE[(address / size_of::<&str>() + fields.len()) % CACHE.len()];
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
