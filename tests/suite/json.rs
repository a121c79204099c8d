use notations::Format::Json;
use notations::{NonFinite, WriteOptions, json};

use crate::assert_rejects;

#[test]
fn output_is_serde_jsons() {
    let value = serde_json::json!({"a": [1, -2.5, null, {}, []], "b": {"c": "\u{1}\u{8}\"é\n"}});
    assert_eq!(json::to_string(&value).unwrap(), serde_json::to_string(&value).unwrap());
    assert_eq!(
        json::to_string_pretty(&value).unwrap(),
        serde_json::to_string_pretty(&value).unwrap()
    );
}

#[test]
fn nothing_beyond_the_standard_is_read() {
    assert_rejects(
        Json,
        &[
            ("[1,]", "trailing comma"),
            ("{a:1}", "double quotes"),
            ("01", "invalid number"),
            ("\"\\ud800\"", "surrogate"),
            ("\"\t\"", "control character"),
            ("[1] // c", "has no comments"),
        ],
    );
}

#[test]
fn an_option_says_what_stands_for_infinity() {
    let write =
        |choice| WriteOptions::new().non_finite(choice).to_string(Json, &[f64::NEG_INFINITY]).ok();
    assert_eq!(json::to_string(&f64::NAN).unwrap(), "null");
    assert_eq!(
        [NonFinite::String, NonFinite::Error].map(write),
        [Some("[\"-Infinity\"]".into()), None]
    );
}

#[test]
fn an_f32_is_not_rounded_twice() {
    // As an `f64` this lies exactly between two, and would go to the even one, which is 1.
    let text = format!("{:60}", "[1.00000005960464478]");
    assert_eq!(notations::json::from_str::<[f32; 1]>(&text).unwrap(), [1.0f32.next_up()]);
}
