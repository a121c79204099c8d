//! The law of Aero's tags. The environment is made up, and text that has no path can open no file.

use notations::edn::Aero;
use notations::{Document, Format, ReadOptions, Value};

use super::compare::assert_exact;
use super::reading::{assert_placed, brisk};

/// No text that is tried is likely to spell this.
const SECRET: &str = "q7Zk9xW2pL";

/// Returns `true` if the text loaded.
pub fn tags_evaluate_or_fail_in_place(bytes: &[u8]) -> bool {
    let env = |name: &str| match name {
        "USER" => Some("kim".into()),
        _ => name.len().is_multiple_of(3).then(|| SECRET.into()),
    };
    let plain = brisk();
    let options = plain.clone().aero(Aero::new().profile("dev").env(env));
    let length = bytes.len();
    let discreet = options.clone().excerpts(false).on_warning(move |warning| {
        assert!(warning.span().unwrap().end <= length && !format!("{warning:#}").contains(SECRET));
    });
    let read = |options: &ReadOptions| options.from_slice::<Value>(Format::Edn, bytes);
    let value = match (read(&options), read(&discreet)) {
        (Ok(value), Ok(watched)) => {
            assert_exact(&watched, &value, bytes);
            value
        }
        (Err(error), Err(hidden)) => {
            assert_placed(&error, bytes);
            assert!(
                !format!("{hidden:#}").contains(SECRET) || bytes.windows(3).any(|it| it == b"Zk9")
            );
            return false;
        }
        results => panic!("the options of reporting have changed the result: {results:?}"),
    };
    if !bytes.iter().any(|byte| b"#^".contains(byte)) {
        // A text with no element is nil.
        let is_empty =
            |error: &notations::Error| error.kind() == notations::ErrorKind::UnexpectedEnd;
        let expected = read(&plain)
            .or_else(|error| if is_empty(&error) { Ok(Value::Null) } else { Err(error) });
        assert_exact(&value, &expected.unwrap(), bytes);
    }
    // An unevaluated branch may hold a repeated key, which a document rejects.
    if let Ok(mut document) = Document::with_options(Format::Edn, bytes, &options) {
        assert_exact(&document.get("").unwrap(), &value, bytes);
        if document.update(&value).is_ok() {
            assert_eq!(document.to_vec(), bytes);
        }
    }
    true
}
