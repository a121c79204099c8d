use std::collections::BTreeMap;

use notations::Format::Djon;
use notations::{ErrorKind, Value, WriteOptions, djon, value};
use serde_bytes::{ByteBuf, Bytes};

use crate::{assert_reads, assert_rejects, error_of};

#[test]
fn the_relaxed_syntax_is_read() {
    assert_reads(
        Djon,
        &[
            ("{a=1 'b':2, `c`=3, /* d */ e = NULL // f\n}", r#"{"a" 1 "b" 2 "c" 3 "e" nil}"#),
            ("[\n 250ml \n tRUE\n a, b // c\n True\n]", r#"["250ml" "tRUE" "a, b // c" true]"#),
            ("[+1 .5 5. -0x10 010 1e3 -0 9e999]", "[1 0.5 5 -16 10 1000 -0.0 ##Inf]"),
            (r#""\u41-\q\ud83c\udf75""#, "\"A-q🍵\""),
            ("[`\na\\n` `'`b`c`'` ``]", r#"["a\\n" "b`c" ""]"#),
            ("{z=1 m=2 z=3}", r#"{"z" 3 "m" 2}"#),
        ],
    );
    assert_eq!(
        djon::from_str::<(u16, u8, u128)>("[8080.0 0x10 1e30]").unwrap(),
        (8080, 16, 10u128.pow(30))
    );
}

#[test]
fn faults_are_named() {
    assert_rejects(
        Djon,
        &[
            (
                "{mode: [fast]}",
                "1:9: mode: this naked string runs to the end of its line, and takes the `]` with it; quote it",
            ),
            ("{\n at = 12:30\n}", "text goes in double quotes"),
            ("{first name = 1}", "`=` or `:`"),
            ("[1,,2]", "expected a value"),
            ("// a\r1\r", "carriage return"),
            ("1 /* open", "unclosed comment"),
            ("\0[\0]", "UTF-16"),
        ],
    );
    assert_eq!(
        error_of::<BTreeMap<String, Vec<bool>>>(Djon, "{mode: [fast]}").kind(),
        ErrorKind::Syntax
    );
}

#[test]
fn strings_are_bytes() {
    let text = b"`\xFF\0`";
    assert_eq!(djon::from_slice::<&[u8]>(text).unwrap().as_ptr(), text[1..].as_ptr());
    assert_eq!(djon::from_slice::<Vec<u8>>(text).unwrap(), [255, 0]);
    assert_eq!(
        djon::from_str::<Value>(r#""\ud83d""#).unwrap(),
        Value::Bytes(vec![0xED, 0xA0, 0xBD])
    );
    assert!(djon::from_slice::<String>(text).unwrap_err().message().contains("not UTF-8"));
    assert!(
        djon::from_str::<Vec<u16>>("80-90").is_err() && djon::from_str::<Vec<u16>>("''").is_err()
    );
}

#[test]
fn bytes_are_written_raw_in_the_shortest_quote() {
    let cases: [(&[u8], &[u8]); 5] = [
        (b"\xFF", b"`\xFF`"),
        (b"\n", b"`\n\n`"),
        (b"\"", b"`'`\"`'`"),
        (b"`'`", b"`\"``'``\"`"),
        (b"`'` `\"", b"`''``'` `\"`''`"),
    ];
    for (bytes, text) in cases {
        assert_eq!(djon::to_vec(Bytes::new(bytes)).unwrap(), text);
        assert_eq!(djon::from_slice::<ByteBuf>(text).unwrap(), bytes);
    }
    assert_eq!(djon::to_string(Bytes::new(b"\xFFa")).unwrap(), "[255,97]");
}

#[test]
fn numbers_are_laid_out_as_the_specification_prefers() {
    let floats =
        [1.0, -0.0, 1e7, 1e8, 1.5e30, 1.25e16, 1.5e-8, 1.5e-9, 1.5e-12, f64::INFINITY, f64::NAN];
    let text = "[1,-0,10000000,1e8,15e29,125e14,0.000000015,0.15e-8,0.15e-11,9e999,null]";
    assert_eq!(djon::to_string(&floats).unwrap(), text);
    assert_eq!(
        djon::to_string(&(1e-5f32, 1e13f32, 12_345_678_901_234.5)).unwrap(),
        "[0.00001,1e13,12345678901234.5]"
    );
}

#[test]
fn only_pretty_output_that_is_not_strict_has_naked_strings() {
    let value = value!({"a": "plain text", "b c": ["tRue", "one\ntwo"], "d": [1, 2], "e": {}});
    let pretty = "{\n  a = plain text\n  \"b c\" = [\n    \"tRue\"\n    `\none\ntwo`\n  ]\n  d = [ 1 2 ]\n  e = {}\n}";
    assert_eq!(djon::to_string_pretty(&value).unwrap(), pretty);
    let strict = WriteOptions::new().pretty(true).strict(true).to_string(Djon, &value).unwrap();
    assert_eq!(strict, pretty.replace("plain text", "\"plain text\""));
    assert_eq!(
        djon::to_string(&value).unwrap(),
        r#"{a="plain text","b c"=["tRue","one\ntwo"],d=[1,2],e={}}"#
    );
}

#[test]
fn the_last_of_thousands_of_repeats_wins() {
    for distinct in [3, 700, 1500] {
        let entries: String = (0..6000).map(|i| format!("k{}={i} ", i % distinct)).collect();
        let read: serde_json::Map<_, _> =
            notations::djon::from_str(&format!("{{{entries}}}")).unwrap();
        let last = (0..6000).map(|i| (format!("k{}", i % distinct), serde_json::json!(i)));
        assert_eq!(read, serde_json::Map::from_iter(last));
    }
}

#[test]
fn carriage_returns_that_end_no_line_are_named() {
    let error = super::error_of::<notations::Value>(notations::Format::Djon, "{\r  a = x\r}\r");
    assert!(error.message().contains("carriage return"), "{error:#}");
}
