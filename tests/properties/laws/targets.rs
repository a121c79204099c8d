//! What each fuzz target does with its input. The tests run the kept inputs through the same.

use notations::Format;

use super::*;

pub const STREAMED: [Format; 4] = [Format::Edn, Format::Djed, Format::Jevko, Format::Json];

pub fn edn(bytes: &[u8]) {
    text_reads_or_fails_in_place(Format::Edn, bytes);
    diagnosis_stays_in_place(Format::Edn, bytes);
}

pub fn djed(bytes: &[u8]) {
    text_reads_or_fails_in_place(Format::Djed, bytes);
    diagnosis_stays_in_place(Format::Djed, bytes);
}

pub fn djon(bytes: &[u8]) {
    text_reads_or_fails_in_place(Format::Djon, bytes);
    diagnosis_stays_in_place(Format::Djon, bytes);
}

pub fn jigson(bytes: &[u8]) {
    text_reads_or_fails_in_place(Format::Jigson, bytes);
    diagnosis_stays_in_place(Format::Jigson, bytes);
}

pub fn jevko(bytes: &[u8]) {
    text_reads_or_fails_in_place(Format::Jevko, bytes);
    diagnosis_stays_in_place(Format::Jevko, bytes);
}

pub fn json(bytes: &[u8]) {
    text_reads_or_fails_in_place(Format::Json, bytes);
    diagnosis_stays_in_place(Format::Json, bytes);
    json_reads_alike_everywhere(bytes);
}

#[cfg(feature = "aero")]
pub fn aero(bytes: &[u8]) {
    super::aero::tags_evaluate_or_fail_in_place(bytes);
}

pub fn values(bytes: &[u8]) {
    match bytes.split_first() {
        Some((choice, rest)) if choice % 3 == 0 => values_round_trip(rest),
        Some((choice, rest)) if choice % 3 == 1 => typed_values_round_trip(rest),
        _ => json_crosses_every_pair(bytes),
    }
}

/// The text's own bytes say where it is cut.
pub fn streams(bytes: &[u8]) {
    STREAMED.into_iter().for_each(|format| streams_agree_with_whole_reads(format, bytes, bytes));
}

/// The bytes are a text that chooses its own edits, from its end, or else choices for one format.
pub fn edits(bytes: &[u8]) {
    let backwards: Vec<u8> = bytes.iter().rev().copied().collect();
    let format = |choice: u8| Format::ALL[usize::from(choice) % Format::ALL.len()];
    match *bytes {
        [0, choice, ..] => edits_agree_with_value(format(choice), &bytes[2..]),
        [1, choice, ..] => update_gives_the_new_value(format(choice), &bytes[2..]),
        [2, choice, ..] => drop(items_keep_what_is_theirs(format(choice), &bytes[2..])),
        [3, choice, ..] => drop(the_rest_stays_as_it_is(format(choice), &bytes[2..])),
        [4, choice, ..] => a_batch_is_its_edits(format(choice), &bytes[2..]),
        _ => Format::ALL.iter().for_each(|&format| {
            tree_prints_back(format, bytes);
            edits_of_any_text_are_safe(format, &backwards, bytes)
        }),
    }
}

pub fn convert(bytes: &[u8]) {
    Format::ALL.iter().for_each(|&format| comments_cross_formats(format, bytes));
}
