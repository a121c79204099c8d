//! What must hold for any input. Each law takes raw bytes and panics if it is broken, so that
//! quickcheck and the fuzz targets share it.

#[cfg(feature = "aero")]
pub mod aero;
mod compare;

mod converting;
mod diagnosing;
mod editing;
mod generate;
pub mod keeping;
mod reading;
mod streaming;
pub mod targets;
mod writing;

pub use self::converting::comments_cross_formats;
pub use self::diagnosing::diagnosis_stays_in_place;
pub use self::editing::{
    a_batch_is_its_edits, edits_agree_with_value, edits_of_any_text_are_safe,
    update_gives_the_new_value,
};
pub use self::keeping::{items_keep_what_is_theirs, the_rest_stays_as_it_is, tree_prints_back};
pub use self::reading::{json_reads_alike_everywhere, text_reads_or_fails_in_place};
pub use self::streaming::streams_agree_with_whole_reads;
pub use self::writing::{
    a_writer_gets_the_same_text, json_crosses_every_pair, typed_values_round_trip,
    values_round_trip,
};
