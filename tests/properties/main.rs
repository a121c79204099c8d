//! The laws, on seeded random input and on the inputs that fuzzing has found to matter.

#[cfg(feature = "schemars-1")]
mod doc_text;
mod laws;
mod soup;

use std::cell::RefCell;
use std::io::Write;
use std::ops::RangeInclusive;
use std::panic::{AssertUnwindSafe, catch_unwind};

use notations::Format;
use quickcheck::{Arbitrary, Gen};

use self::laws::keeping::Verdict;
use self::laws::targets::{
    self, Law, OF_EDITED_TEXT, OF_EDITS, OF_STREAMS, OF_TEXT, OF_VALUES, STREAMED,
};
use self::laws::{converting, editing, identity, keeping, reading, writing};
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
    OF_TEXT.iter().for_each(|(law, _)| in_every_format(Format::ALL, 500, 12, law));
}

#[test]
fn any_tokens_keep_every_law_of_text() {
    for (law, _) in OF_TEXT {
        in_every_format(Format::ALL, 4000, 16, |format, bytes| {
            law(format, &token_soup(format, bytes))
        });
    }
}

#[cfg(feature = "arbitrary-1")]
#[test]
fn fast_paths_change_neither_a_value_nor_an_error() {
    for &format in Format::ALL {
        let loaded = std::cell::Cell::new(0);
        check(1000, 300, |bytes| {
            loaded.set(
                loaded.get()
                    + usize::from(laws::fast_paths::fast_paths_change_no_sample(format, bytes)),
            )
        });
        assert!(loaded.get() > 250, "{format}: {}", loaded.get());
    }
}

#[test]
fn json_reads_as_serde_json_does_and_alike_in_every_superset() {
    check(5000, 9, |bytes| reading::json_reads_alike_everywhere(&token_soup(Format::Json, bytes)));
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

/// Runs a law that returns `true` if it reached its assertions, which it must in that share of the runs.
#[cfg(feature = "layers")]
#[track_caller]
fn check_reaching(percent: usize, runs: usize, size: usize, law: impl Fn(&[u8]) -> bool) {
    let reached = std::cell::Cell::new(0);
    check(runs, size, |bytes| reached.set(reached.get() + usize::from(law(bytes))));
    assert!(100 * reached.get() >= percent * runs, "{} of {runs}", reached.get());
}

#[cfg(feature = "layers")]
#[test]
fn one_layer_gives_what_from_str_gives() {
    for &format in Format::ALL {
        check_reaching(50, 3000, 16, |bytes| {
            laws::layering::one_layer_is_from_str(format, &token_soup(format, bytes))
        });
    }
}

#[cfg(feature = "layers")]
#[test]
fn layers_merge_as_the_model_does() {
    check_reaching(50, 3000, 600, laws::layering::a_split_value_loads_whole);
    check_reaching(50, 2000, 600, laws::layering::a_later_typed_value_wins_and_maps_merge);
}

#[cfg(feature = "layers")]
#[test]
fn any_variables_and_overrides_load_or_are_named_in_the_error() {
    const PIECES: [&str; 24] = [
        "\n_C__1__",
        "\n_I__G__",
        "\n_F__",
        "\n_",
        "\nc[0].",
        "\ni.G.",
        "\nf.",
        "\ne.",
        "\n",
        "a",
        "a",
        "a",
        "b",
        "e",
        "D",
        "r",
        ".",
        "__",
        "[0]",
        "=",
        "=2",
        "=x",
        "=[1]",
        "={\"a\": 1}",
    ];
    check_reaching(10, 5000, 8, |bytes| {
        let pieces = bytes.iter().map(|&byte| PIECES[usize::from(byte) % PIECES.len()]);
        let text = format!("{{}}\n{}", String::from_iter(pieces));
        laws::layering::any_layers_load_or_name_the_culprit(Format::Json, text.as_bytes())
    });
}

#[test]
fn any_value_round_trips_typed_or_not_and_across_formats() {
    OF_VALUES.iter().for_each(|law| in_every_format(Format::ALL, 800, 400, law));
}

#[test]
fn a_writer_gets_the_text_of_to_vec() {
    check(4, 600, writing::a_writer_gets_the_same_text);
}

#[test]
fn a_stream_cut_anywhere_gives_the_same_items_at_once() {
    for law in OF_STREAMS {
        in_every_format(&STREAMED, 1500, 12, |format, bytes| {
            law(format, &token_soup(format, bytes))
        });
    }
}

#[test]
fn edits_agree_with_value_and_keep_comments() {
    in_every_format(Format::ALL, 120, 600, editing::edits_agree_with_value);
}

#[test]
fn edits_of_any_text_are_right_or_rejected() {
    in_every_format(Format::ALL, 6000, 50, |format, bytes| {
        let (text, choices) = bytes.split_at(bytes.len() / 6);
        editing::edits_of_any_text_are_safe(format, choices, &token_soup(format, text));
    });
}

#[test]
fn edits_by_text_show_or_are_rejected() {
    for law in &OF_EDITED_TEXT[2..] {
        in_every_format(Format::ALL, 3000, 14, |format, bytes| {
            let (word, text) = bytes.split_at(bytes.len() / 5);
            law(format, &[token_soup(format, word), token_soup(format, text)].join(&b'\n'));
        });
    }
}

#[test]
fn update_gives_the_new_value() {
    in_every_format(Format::ALL, 15, 600, editing::update_gives_the_new_value);
}

#[test]
fn a_batch_is_its_edits_one_by_one() {
    in_every_format(Format::ALL, 120, 600, editing::a_batch_is_its_edits);
}

/// Checks a law that may not reach its assertion, and that it does in at least half of the runs.
/// `rejections` is how many of a hundred may be rejected.
fn counted(
    name: &str,
    runs: usize,
    rejections: RangeInclusive<usize>,
    law: fn(Format, &[u8]) -> Verdict,
) {
    for &format in Format::ALL {
        let verdicts = RefCell::new(Vec::new());
        check(runs, 1000, |bytes| {
            let verdict = law(format, bytes);
            verdicts.borrow_mut().push(verdict);
        });
        let verdicts = verdicts.into_inner();
        let count = |wanted| verdicts.iter().filter(|&&verdict| verdict == wanted).count();
        let [held, rejected] = [Verdict::Held, Verdict::Refused].map(count);
        // Directly to standard error, which the test harness does not capture.
        let report = format!(
            "{name}, {format}: {held} accepted and {rejected} rejected of {}\n",
            verdicts.len()
        );
        std::io::stderr().write_all(report.as_bytes()).unwrap();
        let [held, rejected] = [held, rejected].map(|count| 100 * count / verdicts.len());
        assert!(
            held >= 50 && rejections.contains(&rejected),
            "{format}: {held}% held, {rejected}% rejected"
        );
    }
}

#[test]
fn hidden_data_stays_with_its_item_or_the_update_fails() {
    counted("hidden data", 600, 5..=30, identity::hidden_data_stays_with_its_item);
}

#[test]
fn many_edits_give_what_each_gives_alone() {
    counted("series", 12, 0..=0, laws::repeated::a_series_of_edits_is_each_edit_alone);
}

#[test]
fn items_keep_their_unknown_keys_and_comments() {
    counted("comments", 300, 1..=25, keeping::items_keep_what_is_theirs);
}

#[test]
fn what_is_not_asked_to_change_keeps_its_kind_and_its_bytes() {
    counted("kinds", 200, 0..=0, keeping::the_rest_stays_as_it_is);
}

#[test]
fn the_tree_prints_back_any_bytes() {
    in_every_format(Format::ALL, 500, 12, keeping::tree_prints_back);
    in_every_format(Format::ALL, 5000, 12, |format, bytes| {
        keeping::tree_prints_back(format, &token_soup(format, bytes))
    });
}

#[test]
fn comments_stay_comments_across_formats() {
    in_every_format(Format::ALL, 6000, 10, |format, bytes| {
        converting::comments_cross_formats(format, &token_soup(format, bytes))
    });
}

/// The files in each folder inside `folder`, with their paths.
fn inputs(folder: &str) -> Vec<(String, Vec<u8>)> {
    let entries =
        |folder| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let paths =
        entries(std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)).flat_map(entries);
    paths.map(|path| (path.display().to_string(), std::fs::read(path).unwrap())).collect()
}

/// Every starting input and every finding of the fuzzers, through every law and every target.
#[test]
fn kept_inputs_keep_every_law() {
    let of_text = OF_TEXT.map(|(law, _)| law);
    let others: [Law; 2] =
        [converting::comments_cross_formats, |_, text| reading::json_reads_alike_everywhere(text)];
    let laws = [&of_text[..], &OF_EDITED_TEXT, &others].concat();
    let targets = [
        |bytes: &[u8]| targets::text(Format::Json, bytes),
        targets::values,
        targets::streams,
        targets::edits,
        targets::convert,
        #[cfg(feature = "aero")]
        targets::aero,
        #[cfg(feature = "arbitrary-1")]
        targets::typed,
        #[cfg(feature = "layers")]
        targets::layers,
    ];
    let inputs = inputs("tests/seeds");
    assert!(!inputs.is_empty());
    for (path, bytes) in inputs {
        println!("{path}");
        targets.iter().for_each(|target| target(&bytes));
        for &format in Format::ALL {
            let of_streams = OF_STREAMS.iter().filter(|_| STREAMED.contains(&format));
            laws.iter().chain(of_streams).chain(&OF_EDITS).for_each(|law| law(format, &bytes));
        }
    }
}
