use std::collections::BTreeMap;
use std::io::{self, Read};

use notations::Format::{Djed, Djon, Edn, Jevko, Json};
use notations::{ErrorKind, Format, ReadOptions, Spanned, Value, WriteOptions};

fn items<T: serde::de::DeserializeOwned>(format: Format, bytes: &[u8]) -> Vec<Result<T, String>> {
    ReadOptions::new()
        .stream(format, bytes)
        .map(|item| item.map_err(|error| error.to_string()))
        .collect()
}

#[test]
fn appended_items_stream_back() {
    for (format, pretty) in
        [Edn, Djed, Jevko, Json].into_iter().flat_map(|format| [(format, false), (format, true)])
    {
        let (options, mut items_log, mut entries_log) =
            (WriteOptions::new().pretty(pretty), Vec::new(), Vec::new());
        for (key, item) in [("a", vec![1, 2]), ("b", vec![])] {
            options.append(format, &mut items_log, &item).unwrap();
            options.append_entry(format, &mut entries_log, key, &item).unwrap();
        }
        assert_eq!(items::<Vec<u8>>(format, &items_log), [Ok(vec![1, 2]), Ok(vec![])]);
        assert_eq!(
            items::<BTreeMap<char, Vec<u8>>>(format, &entries_log)[1],
            Ok(BTreeMap::from([('b', vec![])]))
        );
    }
    assert_eq!(items::<(String, u8)>(Djed, b";a [0] note\nb [1]"), [Ok(("b".into(), 1))]);
    assert!(
        WriteOptions::new().append(Djon, Vec::new(), &1).is_err()
            && items::<u8>(Djon, b"1")[0].is_err()
    );
}

#[test]
fn an_item_does_not_wait_for_more_input() {
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            panic!("a pipe would block here")
        }
    }
    for (format, text) in [
        (Edn, "#_ 1 #a/b [\"]\" \\]]"),
        (Edn, "1\n"),
        (Djed, ";[0] a [`]`]"),
        (Jevko, "[`]]"),
        (Json, "{}"),
        (Json, "\"a\""),
    ] {
        let mut stream =
            ReadOptions::new().stream::<_, Value>(format, text.as_bytes().chain(Stalled));
        assert!(stream.next().unwrap().is_ok(), "{text}");
    }
}

#[test]
fn positions_count_from_the_start_of_the_stream() {
    let text = format!("{}  7 [8", "\"é\"\n".repeat(50_000));
    let read = items::<Spanned<Value>>(Edn, text.as_bytes());
    let seven = read[50_000].as_ref().unwrap();
    assert_eq!(
        (seven.line(), seven.column(), seven.span()),
        (Some(50_001), Some(3), Some(250_002..250_003))
    );
    assert_eq!(
        read[50_001..],
        [Err("50001:7: the input ends inside an unclosed `[` (opened at 50001:5)".into())]
    );
}

#[test]
fn a_fault_comes_after_the_whole_items_before_it() {
    let cases: [(Format, &[u8], &str); 7] = [
        (Json, b"1\n{\"a\":", "unclosed"),
        (Djed, b"[1] [2", "unclosed"),
        (Djed, b"[1] a\rb]\n\n", "carriage return"),
        (Djed, b"[1]\n\na\rb]\r\r", "has no `[`"),
        (Jevko, b"[1] a [2]", "has a key"),
        (Edn, b"1 \"\xFF\"", "not UTF-8"),
        (Json, b"1 2true", "line break"),
    ];
    for (format, bytes, words) in cases {
        assert!(
            matches!(&items::<u8>(format, bytes)[..], [Ok(1), Err(error)] if error.contains(words)),
            "{words}"
        );
    }
}

#[test]
fn the_last_key_wins_in_an_item_of_json_lines() {
    assert_eq!(
        items::<BTreeMap<char, u8>>(Json, br#"{"a":"x","a":1} {}"#),
        [Ok(BTreeMap::from([('a', 1)])), Ok(BTreeMap::new())]
    );
}

#[test]
fn utf16_with_a_mark_is_decoded() {
    let bytes = crate::files::utf16("\u{FEFF}\"😀\" \"b\"", u16::to_be_bytes);
    assert_eq!(items::<String>(Edn, &bytes), [Ok("😀".into()), Ok("b".into())]);
}

#[test]
fn the_input_limit_counts_one_item() {
    let options = ReadOptions::new().max_input(5);
    assert_eq!(
        options.stream::<_, u32>(Edn, "12345 ".repeat(1000).as_bytes()).flatten().count(),
        1000
    );
    let mut endless = options.stream::<_, Value>(Edn, b"\"".chain(io::repeat(b'a')));
    assert_eq!(endless.next().unwrap().unwrap_err().kind(), ErrorKind::Limit);
    assert!(endless.next().is_none());
}
