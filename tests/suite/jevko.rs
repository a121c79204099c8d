use std::collections::BTreeMap;

use notations::Format::Jevko;
use notations::jevko::{self, Subjevko, Tree};
use notations::{ErrorKind, ReadOptions, Value, value};
use serde::{Deserialize, Serialize};

use crate::{assert_reads, assert_rejects, error_of};

/// The ABNF: what follows the longest Jevko that `text` starts with.
fn after_jevko(text: &[u8]) -> Option<&[u8]> {
    match text {
        [b'`', b'`' | b'[' | b']', rest @ ..] => after_jevko(rest),
        [b'[', rest @ ..] => after_jevko(after_jevko(rest)?.strip_prefix(b"]")?),
        [] | [b']' | b'`', ..] => Some(text),
        [_, rest @ ..] => after_jevko(rest),
    }
}

#[test]
fn strict_is_the_standard_grammar_on_every_short_string() {
    let strict = ReadOptions::new().strict(true);
    for (length, number) in
        (0..=8).flat_map(|length| (0..5usize.pow(length)).map(move |number| (length, number)))
    {
        let text: String = (0..length)
            .map(|place| ['[', ']', '`', '\'', 'a'][number / 5usize.pow(place) % 5])
            .collect();
        let printed = Tree::parse_with(&text, &strict).ok().map(|tree| tree.to_string());
        assert_eq!(
            printed.as_ref(),
            (after_jevko(text.as_bytes()) == Some(&[])).then_some(&text),
            "for {text}"
        );
    }
}

#[test]
fn data_is_read_as_easy_jevko() {
    assert_reads(
        Jevko,
        &[
            ("451\n", r#""451\n""#),
            ("\u{A0}a b\n[ x ]c[[1][]]\n", r#"{"a b" " x " "c" ["1" ""]}"#),
            ("[`[``]", r#"["[`"]"#),
            ("[```'a'`]'```][`/t/]/t/]", r#"["a'`]" "]"]"#),
        ],
    );
    assert_rejects(
        Jevko,
        &[
            ("a[1][2]", "no key"),
            ("[1]x", "`jevko::Tree`"),
            ("a[]a[]", "duplicate"),
            ("a`b", "written as two"),
        ],
    );
}

#[test]
fn text_means_what_the_type_asks() {
    #[derive(Serialize, Deserialize, PartialEq, Debug)]
    enum Mode {
        Fast,
    }
    let read: (u8, bool, f32, Mode, Mode, Vec<u8>) =
        jevko::from_str("[ +7 ][true\n][-inf][ Fast ][Fast []][ ]").unwrap();
    assert_eq!(read, (7, true, f32::NEG_INFINITY, Mode::Fast, Mode::Fast, vec![]));
    assert_eq!(
        jevko::to_string(&(None::<u8>, Some(()), Some(""), Some([0u8; 0]))).unwrap(),
        "[][ ][[]][ ]"
    );
    assert_eq!(error_of::<f32>(Jevko, "1e39").kind(), ErrorKind::InvalidValue);
}

#[test]
fn untyped_scalars_are_inferred_only_on_request() {
    let inferred: Value =
        ReadOptions::new().infer_scalars(true).from_str(Jevko, "[1][ 1][true][-2.5][01]").unwrap();
    assert_eq!(inferred, value!([1, " 1", true, -2.5, "01"]));
    #[derive(Deserialize)]
    struct Flat {
        #[serde(flatten)]
        _rest: BTreeMap<String, u8>,
    }
    assert!(error_of::<Flat>(Jevko, "a [1]").hint().unwrap().contains("infer_scalars"));
}

#[test]
fn what_cannot_round_trip_is_a_writer_error() {
    #[derive(Serialize)]
    enum Odd {
        #[serde(rename = " a")]
        Padded,
    }
    let results = [
        jevko::to_string(&Some(None::<u8>)),
        jevko::to_string(&BTreeMap::from([("", 1)])),
        jevko::to_string(&BTreeMap::from([("a\u{FEFF}", 1)])),
        jevko::to_string(&Odd::Padded),
        jevko::to_string("\u{FEFF}a"),
    ];
    assert!(results.into_iter().all(|result| result.unwrap_err().kind() == ErrorKind::Unsupported));
}

#[test]
fn a_tree_keeps_its_byte_order_mark_and_can_be_built() {
    assert_eq!("\u{FEFF}a[b]".parse::<Tree>().unwrap().to_string(), "\u{FEFF}a[b]");
    let tree = Tree::new([Subjevko::new("\u{FEFF}`", Tree::from_suffix("]"))], " ");
    assert_eq!(tree.to_string().parse::<Tree>().unwrap().subjevkos, tree.subjevkos);
}
