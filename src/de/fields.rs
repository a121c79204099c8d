//! Which structs have fields that can be guessed. All their names must be simple: `:a b` is not the
//! key of a field named `a b`.

use core::sync::atomic::{AtomicUsize, Ordering};

use crate::text::name::is_simple;

pub(super) type Fields = &'static [&'static str];

/// A map notes the fields that are left out as the bits of a word.
const MAX_FIELDS: usize = u64::BITS as usize;

/// The addresses of the lists of names met so far, with the lowest bit set if a name is not simple.
/// A slot is chosen by address and length, so it tells the length of the list that it holds.
static CACHE: [AtomicUsize; 1024] = [const { AtomicUsize::new(0) }; 1024];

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
