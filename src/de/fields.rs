//! Which structs have fields that can be guessed. All their names must be simple: `:a b` is not the
//! key of a field named `a b`.

use core::sync::atomic::{AtomicUsize, Ordering};

use crate::text::name::is_simple;

pub(super) type Fields = &'static [&'static str];

/// A map notes the fields that are left out as the bits of a word.
const MOST: usize = u64::BITS as usize;

/// The addresses of the lists of names met so far, with the lowest bit set if a name is not simple.
/// A slot is chosen by address and length, so it tells the length of the list that it holds.
static KNOWN: [AtomicUsize; 1024] = [const { AtomicUsize::new(0) }; 1024];

#[inline(always)]
pub(super) fn are_guessable(fields: Fields) -> bool {
    let address = fields.as_ptr().addr();
    let slot = &KNOWN[(address / size_of::<&str>() + fields.len()) % KNOWN.len()];
    fields.len() <= MOST && (slot.load(Ordering::Relaxed) == address || survey(fields, slot))
}

#[inline(never)]
fn survey(fields: Fields, slot: &AtomicUsize) -> bool {
    let address = fields.as_ptr().addr();
    if slot.load(Ordering::Relaxed) == address | 1 {
        return false;
    }
    let are_simple = fields.iter().all(|name| is_simple(name));
    slot.store(address | usize::from(!are_simple), Ordering::Relaxed);
    are_simple
}
