//! Laws of reading any text.

use notations::{Document, Error, Format, ReadOptions, Spanned, Style, Value, WriteOptions};
use serde::Deserialize;
use serde::de::IgnoredAny;

use super::compare::{assert_exact, assert_same_in, numerically_same};
use super::generate::{Typed, pick};

#[track_caller]
pub(super) fn assert_placed(error: &Error, bytes: &[u8]) {
    let (span, report) = (error.span(), format!("{error:#}"));
    assert!(span.is_some_and(|span| span.start <= span.end && span.end <= bytes.len()), "{report}");
    assert!(error.line().is_some() && error.column().is_some(), "{report}");
    assert!(!report.contains(|c: char| c.is_control() && c != '\n'), "{report:?}");
}

/// Evaluates `$body` with `$module` standing for the module of `$format`.
macro_rules! in_module {
    ($format:expr, $module:ident => $body:expr) => {
        in_module!($format, $module => $body; Edn edn, Djed djed, Djon djon, Jigson jigson, Jevko jevko, Json json)
    };
    ($format:expr, $module:ident => $body:expr; $($variant:ident $name:ident),*) => {
        match $format {
            $(Format::$variant => {
                use notations::$name as $module;
                $body
            })*
            _ => unreachable!("a format is missing here"),
        }
    };
}

/// Reads through the format's own `Deserializer`, which has its fast paths inlined.
pub(super) fn by_deserializer<'de, T: Deserialize<'de>>(
    format: Format,
    bytes: &'de [u8],
) -> notations::Result<T> {
    in_module!(format, module => {
        let mut deserializer = module::Deserializer::with_options(bytes, &brisk());
        T::deserialize(&mut deserializer).and_then(|value| deserializer.end().map(|()| value))
    })
}

/// A low limit on expansion keeps each run quick, and diagnosis has a law of its own.
pub(super) fn brisk() -> ReadOptions {
    ReadOptions::new().max_expansion(1 << 14).diagnose(false)
}

pub fn text_reads_or_fails_in_place(format: Format, bytes: &[u8]) {
    match brisk().from_slice::<Value>(format, bytes) {
        Ok(_) => drop(
            brisk().from_slice::<IgnoredAny>(format, bytes).expect("what is read can be skipped"),
        ),
        Err(error) => assert_placed(&error, bytes),
    }
}

pub fn a_type_reads_or_fails_in_place(format: Format, bytes: &[u8]) {
    if let Err(error) = brisk().from_slice::<Typed>(format, bytes) {
        assert_placed(&error, bytes);
    }
}

pub fn the_default_reads_what_strict_does(format: Format, bytes: &[u8]) {
    if let Ok(strict) = brisk().strict(true).from_slice::<Value>(format, bytes) {
        assert_exact(&brisk().from_slice(format, bytes).unwrap(), &strict, bytes);
    }
    if format == Format::Jevko {
        jevko_tree_prints_back(bytes);
    }
}

pub fn entry_points_agree(format: Format, bytes: &[u8]) {
    match (brisk().from_slice::<Spanned<Value>>(format, bytes), by_deserializer(format, bytes)) {
        (Ok(spanned), Ok(value)) => {
            assert_exact(&spanned, &value, bytes);
            assert!(spanned.span().is_some_and(|span| span.end <= bytes.len()));
        }
        results => assert!(matches!(results, (Err(_), Err(_))), "{results:?}"),
    }
}

pub fn what_is_read_is_written_back(format: Format, bytes: &[u8]) {
    if let Ok(value) = brisk().from_slice(format, bytes) {
        is_written_back(format, &value, &layout(format, bytes));
    }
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

/// The layout that an input chooses.
pub(super) fn layout(format: Format, bytes: &[u8]) -> WriteOptions {
    pick(&layouts(format), bytes, "layout").clone()
}

pub(super) fn is_written_back(format: Format, value: &Value, options: &WriteOptions) {
    let is_unwritable =
        format == Format::Jevko && value.as_str().is_some_and(|text| text.starts_with('\u{FEFF}'));
    match options.to_vec(format, value) {
        Ok(text) => {
            let read = ReadOptions::new().from_slice(format, &text);
            let read = read.unwrap_or_else(|error| panic!("{error:#}\nin {}", text.escape_ascii()));
            assert_same_in(format, &read, value, &text);
        }
        Err(error) => assert!(is_unwritable, "{error}"),
    }
}

pub fn a_document_keeps_its_text_and_fmt_its_value(format: Format, bytes: &[u8]) {
    let Ok(value) = &brisk().from_slice(format, bytes) else { return };
    let mut document = Document::from_slice(format, bytes).unwrap();
    assert_eq!(document.to_vec(), bytes);
    if let Err(error) = document.reformat() {
        // Without its blank lines, Djed can have more lone carriage returns than line feeds.
        let has_lone_cr = bytes.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n');
        let is_expected =
            format == Format::Djed && has_lone_cr && error.message().contains("carriage return");
        assert!(is_expected, "{error} in {}", bytes.escape_ascii());
        return assert_eq!(document.to_vec(), bytes);
    }
    let tidy = document.to_vec();
    assert_exact(&document.get("").unwrap(), value, &tidy);
    let ink = |text: &[u8]| {
        text.iter().copied().filter(|byte| !b" \t\r\n".contains(byte)).collect::<Vec<_>>()
    };
    assert_eq!(ink(&tidy), ink(bytes));
    document.reformat().unwrap();
    assert!(document.to_vec() == tidy, "{document:?} was {}", tidy.escape_ascii());
}

/// Like `value`, with the keys of each map in the order that serde_json has them.
fn sorted(value: &Value) -> Value {
    notations::json::from_str(
        &WriteOptions::new().sort_keys(true).to_string(Format::Json, value).unwrap(),
    )
    .unwrap()
}

pub fn json_reads_alike_everywhere(bytes: &[u8]) {
    let ours = brisk().from_slice::<Value>(Format::Json, bytes);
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
