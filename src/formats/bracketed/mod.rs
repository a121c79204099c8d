//! The code that Djed and Jevko share. In both, every value except the root is in square brackets.

mod reading;
mod writing;

pub(crate) use self::reading::{BRACKETS, DELIMITERS, mixed_entries, stray_character};
