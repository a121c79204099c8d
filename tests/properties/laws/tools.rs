//! Laws of the edits that take text: paths, literals, words, names and comments.

use notations::{Argument, Document, Format, Value};

use super::compare::assert_exact;
use super::generate::pick;
use super::reading::brisk;

/// The paths of `value` and of what is inside it, as a person would write them.
fn paths(value: &Value, path: String, all: &mut Vec<String>) {
    for (key, inner) in value.as_map().into_iter().flat_map(|map| map.iter()) {
        key.as_str().into_iter().for_each(|key| paths(inner, format!("{path}.{key}"), all));
    }
    for (index, inner) in value.as_seq().into_iter().flatten().enumerate() {
        paths(inner, format!("{path}[{index}]"), all);
    }
    all.push(path);
}

/// The first line of the input is the argument of one edit of the rest. The edit is rejected and changes
/// nothing, or else leaves a document in which it shows.
pub fn an_edit_by_text_shows_or_is_rejected(format: Format, bytes: &[u8]) {
    let Some(at) = bytes.iter().position(|&byte| byte == b'\n') else { return };
    let (Ok(word), text) = (str::from_utf8(&bytes[..at]), &bytes[at + 1..]) else { return };
    let Ok(mut document) = Document::with_options(format, text, &brisk()) else { return };
    let (value, mut all) = (document.get::<Value>("").unwrap_or_default(), Vec::new());
    paths(&value, String::new(), &mut all);
    let path = pick(&all, bytes, "path");
    let (before, length) = (document.to_vec(), document.len(path).ok());
    let argument = *pick(&[Argument::Word(word), Argument::Literal(word)], bytes, "argument");
    let holds = match pick(&[0, 1, 2, 3, 4, 5, 6, 7, 8], bytes, "edit") {
        0 => document.set_argument(path, argument).map(|_| document.contains(path).unwrap()),
        1 => document
            .set_argument(path, Argument::String(word))
            .map(|_| document.get::<String>(path).is_ok_and(|text| text == word)),
        2 => document
            .append_argument(path, argument)
            .map(|_| length.is_none_or(|length| document.len(path).ok() > Some(length))),
        3 => document
            .set(word, "new")
            .map(|()| document.get::<String>(word).is_ok_and(|text| text == "new")),
        4 => document.rename(path, word).map(|()| document.get::<Value>("").is_ok()),
        5 => document.remove(word).map(|()| document.to_vec() != before),
        6 => document.set_comment(path, Some(word).filter(|word| !word.is_empty())).map(|()| {
            assert_exact(&document.get("").unwrap_or_default(), &value, text);
            document.comment(path).is_ok()
        }),
        7 => document
            .edit(|batch| batch.set_literal(path, word).and_then(|()| batch.set(word, &1)))
            .map(|()| document.contains(word).unwrap()),
        _ => {
            let is_there = document.contains(word).unwrap_or(false);
            assert!(is_there || document.keys(word).is_err() || value.is_null());
            return assert!(
                is_there
                    || value.get_path(word).is_none()
                    || value.is_null()
                    || format != Format::Edn
            );
        }
    };
    match holds {
        Ok(holds) => {
            // A document that was only a comment may have lost that.
            let after = document.to_vec();
            let reads = after.trim_ascii().is_empty()
                || Document::with_options(format, after, &brisk()).is_ok();
            assert!(
                holds && reads,
                "{word:?} at {path:?} made {document:?} of {}",
                text.escape_ascii()
            );
        }
        Err(_) => assert_eq!(document.to_vec(), before),
    }
}

/// What a handler returns stands for its tag, and saving that value leaves the tag.
pub fn handled_tags_stay_in_the_text(_: Format, text: &[u8]) {
    let options = brisk().tag_handler("a", |element: Value| {
        Ok::<_, String>(notations::value!({:a: [element, "made"]}))
    });
    let options = options.tag_handler("b", |element: Value| {
        element.as_str().map(|text| format!("{text}!").into()).ok_or("no text")
    });
    let Ok(mut value) = options.from_slice::<Value>(Format::Edn, text) else { return };
    let Ok(mut document) = Document::with_options(Format::Edn, text, &options) else { return };
    assert_exact(&document.get("").unwrap(), &value, text);
    document.update(&value).unwrap();
    assert_eq!(document.to_vec(), text);
    if let Some(items) = value.as_seq_mut() {
        items.reverse();
        if document.update(&value).is_ok() {
            assert_eq!(document.get::<Value>("").unwrap(), value, "from {}", text.escape_ascii());
        }
    }
}
