//! Laws of reading any text.

use notations::{
    Document, Error, ErrorKind, Format, ReadOptions, Spanned, Style, Value, WriteOptions,
};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::compare::{assert_exact, assert_same_in, numerically_same};
use super::generate::Typed;

#[track_caller]
pub(super) fn assert_placed(error: &Error, bytes: &[u8]) {
    let (span, report) = (error.span(), format!("{error:#}"));
    assert!(span.is_some_and(|span| span.start <= span.end && span.end <= bytes.len()), "{report}");
    assert!(error.line().is_some() && error.column().is_some(), "{report}");
    assert!(!report.contains(|c: char| c.is_control() && c != '\n'), "{report:?}");
}

fn by_deserializer(format: Format, bytes: &[u8]) -> notations::Result<Value> {
    macro_rules! by {
        ($module:ident) => {{
            let mut deserializer = notations::$module::Deserializer::from_slice(bytes);
            Value::deserialize(&mut deserializer)
                .and_then(|value| deserializer.end().map(|()| value))
        }};
    }
    match format {
        Format::Edn => by!(edn),
        Format::Djed => by!(djed),
        Format::Djon => by!(djon),
        Format::Jigson => by!(jigson),
        Format::Jevko => by!(jevko),
        _ => by!(json),
    }
}

pub fn text_reads_or_fails_in_place(format: Format, bytes: &[u8]) {
    // A lower limit on expansion keeps each run quick.
    let options = ReadOptions::new().max_expansion(1 << 16);
    let result = options.from_slice::<Value>(format, bytes);
    if let Ok(strict) = options.clone().strict(true).from_slice::<Value>(format, bytes) {
        assert_exact(result.as_ref().expect("the default reads what strict does"), &strict, bytes);
    }
    if let Err(error) = options.from_slice::<Typed>(format, bytes) {
        assert_placed(&error, bytes);
    }
    if format == Format::Jevko {
        jevko_tree_prints_back(bytes);
    }
    let value = match result {
        Ok(value) => value,
        Err(error) => {
            assert_placed(&error, bytes);
            return assert!(
                error.kind() == ErrorKind::Limit || by_deserializer(format, bytes).is_err()
            );
        }
    };
    options.from_slice::<IgnoredAny>(format, bytes).expect("what can be read can be skipped");
    assert_exact(&by_deserializer(format, bytes).unwrap(), &value, bytes);
    let spanned = options.from_slice::<Spanned<Value>>(format, bytes).unwrap();
    assert!(spanned.span().is_some_and(|span| span.end <= bytes.len()) && *spanned == value);
    is_written_back(format, &value);
    document_keeps(format, bytes, &value);
}

fn jevko_tree_prints_back(bytes: &[u8]) {
    let Ok(text) = str::from_utf8(bytes) else { return };
    if let Ok(tree) = notations::jevko::Tree::parse_with(text, &ReadOptions::new().strict(true)) {
        assert_eq!(tree.to_string(), text);
    }
}

pub(super) fn layouts(format: Format) -> Vec<WriteOptions> {
    let (compact, pretty) = (WriteOptions::new(), WriteOptions::new().pretty(true));
    let more = match format {
        Format::Jigson => [Style::Light, Style::Treble, Style::Single]
            .map(|style| pretty.clone().style(style))
            .into(),
        Format::Djon => vec![pretty.clone().strict(true)],
        _ => Vec::new(),
    };
    let cramped = pretty.clone().indent(0).width(10);
    [compact, pretty].into_iter().chain(more).chain([cramped]).collect()
}

pub(super) fn is_written_back(format: Format, value: &Value) {
    for options in layouts(format) {
        let is_unwritable = format == Format::Jevko
            && value.as_str().is_some_and(|text| text.starts_with('\u{FEFF}'));
        match options.to_vec(format, value) {
            Ok(text) => {
                let read = ReadOptions::new().from_slice(format, &text);
                assert_same_in(
                    format,
                    &read.unwrap_or_else(|error| panic!("{error:#}\nin {}", text.escape_ascii())),
                    value,
                    &text,
                );
            }
            Err(error) => assert!(is_unwritable, "{error}"),
        }
    }
}

fn document_keeps(format: Format, bytes: &[u8], value: &Value) {
    let mut document = Document::from_slice(format, bytes).unwrap();
    assert_eq!(document.to_vec(), bytes);
    document.reformat().unwrap_or_else(|error| panic!("{error} in {}", bytes.escape_ascii()));
    let tidy = document.to_vec();
    assert_exact(&document.get("").unwrap(), value, &tidy);
    let ink = |text: &[u8]| {
        text.iter().copied().filter(|byte| !b" \t\r\n".contains(byte)).collect::<Vec<_>>()
    };
    assert_eq!(ink(&tidy), ink(bytes));
    document.reformat().unwrap();
    assert_eq!(document.to_vec().escape_ascii().to_string(), tidy.escape_ascii().to_string());
}

/// Like `value`, with the keys of each map in the order that serde_json has them.
fn sorted(value: &Value) -> Value {
    notations::json::from_str(
        &WriteOptions::new().sort_keys(true).to_string(Format::Json, value).unwrap(),
    )
    .unwrap()
}

pub fn json_reads_alike_everywhere(bytes: &[u8]) {
    let ours = notations::json::from_slice::<Value>(bytes);
    let theirs = match serde_json::from_slice::<Value>(bytes) {
        Ok(value) => value,
        // Ours takes a byte-order mark, one more level, and integers past the range of a float.
        Err(error)
            if ["recursion", "out of range"]
                .iter()
                .any(|word| error.to_string().contains(word)) =>
        {
            return;
        }
        Err(error) => {
            return assert!(
                ours.is_err() || bytes.starts_with(b"\xEF"),
                "serde_json says: {error}"
            );
        }
    };
    let ours = ours.unwrap();
    assert!(numerically_same(&sorted(&ours), &sorted(&theirs)), "{ours} is not {theirs}");
    let fence = b"'".repeat(bytes.len());
    let literal = [b"[json]", &fence[..], b"`", bytes, b"`", &fence].concat();
    for (format, text) in [(Format::Djon, bytes), (Format::Jigson, bytes), (Format::Djed, &literal)]
    {
        let read = ReadOptions::new().from_slice::<Value>(format, text).unwrap();
        assert!(numerically_same(&read, &ours), "{format} reads {read}, not {ours}");
    }
    // The dotted key makes JIGSon use its index.
    let indexed: Value =
        notations::jigson::from_slice(&[b"dotted.key 1 value ", bytes].concat()).unwrap();
    assert_exact(&indexed["value"], &notations::jigson::from_slice(bytes).unwrap(), bytes);
}
