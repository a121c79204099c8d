//! The laws, on seeded random input and on the inputs that fuzzing has found to matter.

mod laws;
mod soup;

use std::cell::RefCell;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

use notations::Format;
use quickcheck::{Arbitrary, Gen};

use self::laws::keeping::Verdict;
use self::laws::targets::{self, STREAMED};
use self::soup::token_soup;

/// Runs `law` on random bytes of up to `size`, and shrinks the first that break it.
/// `NOTATIONS_ROUNDS` multiplies the number of runs.
fn check(runs: usize, size: usize, law: impl Fn(&[u8])) {
    let factor = std::env::var("NOTATIONS_ROUNDS").map_or(1, |factor| factor.parse().unwrap());
    let mut random = Gen::from_size_and_seed(size, 1);
    let breaks = |bytes: &Vec<u8>| catch_unwind(AssertUnwindSafe(|| law(bytes))).is_err();
    let Some(mut bytes) =
        (0..runs * factor).map(|_| Vec::<u8>::arbitrary(&mut random)).find(breaks)
    else {
        return;
    };
    while let Some(smaller) = bytes.shrink().take(200).find(breaks) {
        bytes = smaller;
    }
    println!("The smallest input that breaks the law is {bytes:?}:");
    law(&bytes);
}

fn in_every_format(formats: &[Format], runs: usize, size: usize, law: impl Fn(Format, &[u8])) {
    formats.iter().for_each(|&format| check(runs, size, |bytes| law(format, bytes)));
}

#[test]
fn any_bytes_give_a_value_or_a_placed_error() {
    in_every_format(Format::ALL, 500, 12, laws::text_reads_or_fails_in_place);
}

#[test]
fn any_tokens_give_a_value_or_a_placed_error() {
    in_every_format(Format::ALL, 5000, 10, |format, bytes| {
        laws::text_reads_or_fails_in_place(format, &token_soup(format, bytes))
    });
}

#[test]
fn errors_and_warnings_lie_in_the_text_and_change_no_value() {
    in_every_format(Format::ALL, 5000, 24, |format, bytes| {
        laws::diagnosis_stays_in_place(format, &token_soup(format, bytes))
    });
}

#[test]
fn json_reads_as_serde_json_does_and_alike_in_every_superset() {
    check(5000, 9, |bytes| laws::json_reads_alike_everywhere(&token_soup(Format::Json, bytes)));
}

#[cfg(feature = "aero")]
#[test]
fn aero_s_tags_evaluate_or_fail_in_place() {
    let loaded = std::cell::Cell::new(0);
    check(3000, 40, |bytes| {
        let text = soup::aero_document(&mut bytes.iter().copied());
        loaded.set(
            loaded.get() + usize::from(laws::aero::tags_evaluate_or_fail_in_place(text.as_bytes())),
        );
    });
    assert!(loaded.get() > 500, "{}", loaded.get());
}

#[test]
fn any_value_round_trips_exactly() {
    check(400, 300, laws::values_round_trip);
}

#[test]
fn a_writer_gets_the_text_of_to_vec() {
    check(4, 600, laws::a_writer_gets_the_same_text);
}

#[test]
fn any_typed_value_round_trips() {
    check(300, 400, laws::typed_values_round_trip);
}

#[test]
fn any_json_value_crosses_every_pair_of_formats() {
    check(200, 300, laws::json_crosses_every_pair);
}

#[test]
fn a_stream_cut_anywhere_gives_the_same_items() {
    in_every_format(&STREAMED, 1500, 12, |format, bytes| {
        laws::streams_agree_with_whole_reads(format, bytes, &token_soup(format, bytes))
    });
}

#[test]
fn edits_agree_with_value_and_keep_comments() {
    in_every_format(Format::ALL, 60, 600, laws::edits_agree_with_value);
}

#[test]
fn edits_of_any_text_are_right_or_refused() {
    in_every_format(Format::ALL, 3000, 50, |format, bytes| {
        let (text, choices) = bytes.split_at(bytes.len() / 6);
        laws::edits_of_any_text_are_safe(format, choices, &token_soup(format, text));
    });
}

#[test]
fn update_gives_the_new_value() {
    in_every_format(Format::ALL, 15, 600, laws::update_gives_the_new_value);
}

#[test]
fn a_batch_is_its_edits_one_by_one() {
    in_every_format(Format::ALL, 60, 600, laws::a_batch_is_its_edits);
}

/// Checks a law that may not reach its assertion, and that it does in at least half of the runs.
/// `refusals` is how many of a hundred may be refused.
fn counted(runs: usize, refusals: RangeInclusive<usize>, law: fn(Format, &[u8]) -> Verdict) {
    for &format in Format::ALL {
        let verdicts = RefCell::new(Vec::new());
        check(runs, 1000, |bytes| {
            let verdict = law(format, bytes);
            verdicts.borrow_mut().push(verdict);
        });
        let verdicts = verdicts.into_inner();
        let share = |wanted| {
            100 * verdicts.iter().filter(|&&verdict| verdict == wanted).count() / verdicts.len()
        };
        let (held, refused) = (share(Verdict::Held), share(Verdict::Refused));
        assert!(
            held >= 50 && refusals.contains(&refused),
            "{format}: {held}% held, {refused}% refused"
        );
    }
}

#[test]
fn items_keep_their_unknown_keys_and_comments() {
    counted(300, 1..=25, laws::items_keep_what_is_theirs);
}

#[test]
fn what_is_not_asked_to_change_keeps_its_kind_and_its_bytes() {
    counted(200, 0..=0, laws::the_rest_stays_as_it_is);
}

#[test]
fn the_tree_prints_back_any_bytes() {
    in_every_format(Format::ALL, 500, 12, laws::tree_prints_back);
    in_every_format(Format::ALL, 5000, 12, |format, bytes| {
        laws::tree_prints_back(format, &token_soup(format, bytes))
    });
}

#[test]
fn comments_stay_comments_across_formats() {
    in_every_format(Format::ALL, 2000, 10, |format, bytes| {
        laws::comments_cross_formats(format, &token_soup(format, bytes))
    });
}

/// Every starting input and every finding of the fuzzers, through every target.
#[test]
fn kept_inputs_pass_every_fuzz_target() {
    let targets = [
        targets::edn,
        targets::djed,
        targets::djon,
        targets::jigson,
        targets::jevko,
        targets::json,
        targets::values,
        targets::streams,
        targets::edits,
        targets::convert,
        #[cfg(feature = "aero")]
        targets::aero,
    ];
    let entries = |folder: std::path::PathBuf| {
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path())
    };
    let paths: Vec<_> = entries(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/seeds").into())
        .flat_map(entries)
        .collect();
    assert!(!paths.is_empty());
    for path in paths {
        println!("{}", path.display());
        let bytes = std::fs::read(path).unwrap();
        targets.iter().for_each(|target: &fn(&[u8])| target(&bytes));
    }
}
