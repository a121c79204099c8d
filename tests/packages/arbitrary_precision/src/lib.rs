//! With these features serde_json passes numbers and raw text under private names.
#![cfg(test)]

use notations::{ErrorKind, Format, Value, WriteOptions, edn, json, to_value};

const JSON: &str = r#"[1.5,7,-0.0,1e300,100000000000000000001,0.1234567890123456789012]"#;
const EDN: &str = "[1.5 7 -0.0 1e300 100000000000000000001N 0.1234567890123456789012M]";

#[test]
fn a_number_is_written_as_a_number_with_all_its_digits() {
    let theirs: serde_json::Value = serde_json::from_str(JSON).unwrap();
    assert_eq!(edn::to_string(&theirs).unwrap(), EDN);
    assert_eq!(json::to_string(&theirs).unwrap(), JSON);
    assert_eq!(to_value(&theirs).unwrap().to_string(), EDN);
    for &format in Format::ALL {
        let text = WriteOptions::new().pretty(true).to_string(format, &theirs).unwrap();
        assert!(text.contains("1.5") && !text.contains("serde_json"), "{text}");
    }
}

#[test]
fn a_number_is_read_as_a_number() {
    assert_eq!(serde_json::from_str::<Value>(JSON).unwrap().to_string(), EDN);
}

#[test]
fn the_private_name_is_only_a_key_in_our_own_formats() {
    let text = r#"{"$serde_json::private::Number":"1.5"}"#;
    assert_eq!(json::to_string(&json::from_str::<Value>(text).unwrap()).unwrap(), text);
}

#[test]
fn raw_json_is_rejected() {
    let raw = serde_json::value::RawValue::from_string("[1]".into()).unwrap();
    for &format in Format::ALL {
        let error = WriteOptions::new().to_string(format, &raw).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Unsupported);
    }
}
