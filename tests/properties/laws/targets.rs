//! What each fuzz target does with its input, which chooses one law. The tests run the kept inputs
//! through all of them.

use notations::Format;

use super::generate::pick;
use super::{
    converting, diagnosing, editing, fast_paths, identity, keeping, reading, streaming, tools,
    writing,
};

pub type Law = fn(Format, &[u8]);

pub const STREAMED: [Format; 4] = [Format::Edn, Format::Djed, Format::Jevko, Format::Json];

/// The laws of any text, each with its share of the runs. Those that cost most have least.
pub const OF_TEXT: [(Law, usize); 10] = [
    (reading::text_reads_or_fails_in_place, 16),
    (|format, text| _ = fast_paths::fast_paths_change_nothing(format, text), 10),
    (reading::a_type_reads_or_fails_in_place, 6),
    (reading::the_default_reads_what_strict_does, 8),
    (reading::entry_points_agree, 6),
    (reading::what_is_read_is_written_back, 8),
    (reading::a_document_keeps_its_text_and_fmt_its_value, 4),
    (diagnosing::warnings_lie_in_place_and_change_nothing, 4),
    (diagnosing::a_diagnosis_stays_in_place_with_or_without_excerpts, 1),
    (diagnosing::check_gives_errors_in_order_and_in_place, 1),
];

pub const OF_STREAMS: [Law; 4] = [
    streaming::a_converted_stream_has_the_same_items,
    streaming::a_stream_cut_anywhere_gives_the_same_items,
    streaming::a_stream_gives_the_items_of_the_whole_text,
    streaming::no_item_waits,
];

/// The laws that make a value of their bytes.
pub const OF_VALUES: [Law; 5] = [
    writing::values_round_trip,
    writing::typed_values_round_trip,
    writing::json_crosses_formats,
    writing::values_survive_sorting_and_copying,
    writing::options_and_writers_keep_the_value,
];

/// The laws that make a document and its edits of their bytes.
pub const OF_EDITS: [Law; 6] = [
    editing::edits_agree_with_value,
    editing::update_gives_the_new_value,
    |format, bytes| _ = keeping::items_keep_what_is_theirs(format, bytes),
    |format, bytes| _ = keeping::the_rest_stays_as_it_is(format, bytes),
    editing::a_batch_is_its_edits,
    |format, bytes| _ = identity::hidden_data_stays_with_its_item(format, bytes),
];

/// The laws of editing any text, which chooses its own edits from its end.
pub const OF_EDITED_TEXT: [Law; 5] = [
    keeping::tree_prints_back,
    |format, text| {
        editing::edits_of_any_text_are_safe(
            format,
            &Vec::from_iter(text.iter().rev().copied()),
            text,
        )
    },
    tools::an_edit_by_text_shows_or_is_rejected,
    |format, text| tools::an_edit_by_text_shows_or_is_rejected(format, &[b"a\n", text].concat()),
    tools::handled_tags_stay_in_the_text,
];

fn nth<T: Copy>(options: &[T], choice: u8) -> T {
    options[usize::from(choice) % options.len()]
}

/// All of the text chooses the law, so that a seed needs no prefix and the shares hold.
pub fn text(format: Format, text: &[u8]) {
    const TICKETS: [usize; 64] = {
        let (mut tickets, mut law, mut end, mut at) = ([0; 64], 0, 0, 0);
        while at < tickets.len() {
            if at == end + OF_TEXT[law].1 {
                (law, end) = (law + 1, at);
            }
            (tickets[at], at) = (law, at + 1);
        }
        tickets
    };
    if format == Format::Json && *pick(&[true, false, false, false], text, "superset") {
        return reading::json_reads_alike_everywhere(text);
    }
    OF_TEXT[*pick(&TICKETS, text, "law")].0(format, text);
}

/// The last byte chooses the format of the rest, and so mostly stays when the rest changes.
fn text_of_any(formats: &[Format], laws: &[Law], bytes: &[u8]) {
    if let Some((&format, text)) = bytes.split_last() {
        pick(laws, text, "law")(nth(formats, format), text);
    }
}

/// The first two bytes choose the law and the format.
fn choices(laws: &[Law], bytes: &[u8]) {
    if let [law, format, rest @ ..] = bytes {
        nth(laws, *law)(nth(Format::ALL, *format), rest);
    }
}

#[cfg(feature = "aero")]
pub fn aero(bytes: &[u8]) {
    super::aero::tags_evaluate_or_fail_in_place(bytes);
}

#[cfg(feature = "arbitrary-1")]
pub fn typed(bytes: &[u8]) {
    if let [format, rest @ ..] = bytes {
        fast_paths::fast_paths_change_no_sample(nth(Format::ALL, *format), rest);
    }
}

#[cfg(feature = "layers")]
pub fn layers(bytes: &[u8]) {
    use super::layering;
    const LAWS: [Law; 4] = [
        |format, text| _ = layering::one_layer_is_from_str(format, text),
        |format, text| _ = layering::any_layers_load_or_name_the_culprit(format, text),
        |_, bytes| _ = layering::a_split_value_loads_whole(bytes),
        |_, bytes| _ = layering::a_later_typed_value_wins_and_maps_merge(bytes),
    ];
    text_of_any(Format::ALL, &LAWS, bytes);
}

pub fn values(bytes: &[u8]) {
    choices(&OF_VALUES, bytes);
}

pub fn streams(bytes: &[u8]) {
    text_of_any(&STREAMED, &OF_STREAMS, bytes);
}

pub fn edits(bytes: &[u8]) {
    match bytes.first().is_some_and(|&law| usize::from(law) < OF_EDITS.len()) {
        true => choices(&OF_EDITS, bytes),
        false => text_of_any(Format::ALL, &OF_EDITED_TEXT, bytes),
    }
}

pub fn convert(bytes: &[u8]) {
    text_of_any(Format::ALL, &[converting::comments_cross_formats], bytes);
}
