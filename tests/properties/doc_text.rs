//! Doc text is only ever a comment, whatever it holds.

use std::borrow::Cow;
use std::cell::RefCell;

use notations::{Document, Format, ReadOptions, Style, Value, WriteOptions};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;

const PIECES: [&str; 48] = [
    "word",
    "word",
    " ",
    " ",
    "\n",
    "\n",
    "\n\n",
    "    ",
    "\t",
    "\r",
    "\r\n",
    "\u{2028}",
    "\u{85}",
    "\u{C}",
    "\u{FEFF}",
    "\u{A0}",
    "\u{200B}",
    "\0",
    "[",
    "]",
    "{",
    "}",
    "`",
    "```",
    "'",
    "\"",
    "\\",
    "*/",
    "/*",
    "#_",
    "#",
    ";",
    "//",
    "$",
    "- ",
    "1. ",
    "|",
    "<<<<<<< ",
    ">>>>>>>",
    "=======",
    "json",
    "map",
    "key [value]",
    "=",
    "!",
    "“é”",
    "世界",
    "averyveryveryveryveryveryveryveryveryveryveryveryveryveryveryveryveryveryverylongword",
];

thread_local!(static DOCS: RefCell<[String; 3]> = RefCell::default());

#[derive(Serialize)]
struct Config {
    first: Option<u8>,
    inner: Vec<Config>,
    last: Option<String>,
}

impl JsonSchema for Config {
    fn schema_name() -> Cow<'static, str> {
        "Config".into()
    }

    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        let [root, one, other] = DOCS.with_borrow(Clone::clone);
        json_schema!({
            "description": root,
            "type": "object",
            "required": ["inner"],
            "properties": {
                "first": {"description": one, "oneOf": [{"const": "a", "description": other}, {"const": one}]},
                "inner": {"description": other, "type": "array", "items": {"$ref": "#"}},
                "last": {"description": root, "type": "string", "examples": [other]},
            },
        })
    }
}

#[test]
fn doc_text_changes_no_value_draws_no_warning_and_needs_no_formatting() {
    let styles = [Style::Slip, Style::Light, Style::Treble, Style::Single];
    let formats = [Format::Edn, Format::Djed, Format::Djon].map(|format| (format, Style::Slip));
    let layouts =
        Vec::from_iter(formats.into_iter().chain(styles.map(|style| (Format::Jigson, style))));
    super::check(600, 30, |bytes| {
        let choice = bytes.iter().fold(0u8, |sum, byte| sum.wrapping_add(*byte));
        let mut parts = bytes.chunks(bytes.len() / 3 + 1);
        let text = |part: &[u8]| {
            part.iter().map(|&byte| PIECES[usize::from(byte) % PIECES.len()]).collect()
        };
        DOCS.set([(); 3].map(|()| parts.next().map_or(String::new(), text)));
        let config = |inner, bits: u8| Config {
            first: (bits & 1 == 1).then_some(1),
            inner,
            last: (bits & 2 == 2).then(|| "x".into()),
        };
        let config = config(vec![config(Vec::new(), choice >> 2)], choice);
        for &(format, style) in &layouts {
            let plain = WriteOptions::new()
                .pretty(true)
                .skip_none(true)
                .style(style)
                .width(30 + usize::from(choice) / 4);
            let text = plain.clone().doc_comments::<Config>().to_string(format, &config).unwrap();
            let text = format!("{}\n", text.trim_end_matches('\n'));
            let options = ReadOptions::new().on_warning(|warning| panic!("{warning:#}"));
            let read = |text: &str| options.from_str::<Value>(format, text).unwrap();
            assert_eq!(read(&text), read(&plain.to_string(format, &config).unwrap()), "{text}");
            let mut document = Document::from_str(format, &text).unwrap();
            document.reformat().unwrap();
            assert_eq!(document.to_string(), text);
        }
    });
}
