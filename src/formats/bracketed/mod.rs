//! What Djed and Jevko have in common: every value stands in square brackets, but for the root.

mod reading;
mod writing;

pub(crate) use self::reading::{BRACKETS, DELIMITERS, mixed_entries, stray_character};
