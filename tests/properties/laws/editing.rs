//! Laws of the editor.

use std::collections::BTreeMap;

use arbitrary::{Result, Unstructured};
use notations::{Document, Format, ReadOptions, Value, WriteOptions};

use super::generate::{self, Kinds, Text, Typed, pick};
use super::reading::{brisk, layouts};

/// The most edits that a document is given.
const EDITS: u8 = 12;

/// Keys and indices, as `Value` is indexed by them.
type Path = Vec<Result<Value, usize>>;

fn spell(format: Format, path: &Path) -> String {
    let step = |step: &Result<Value, usize>| match step {
        Ok(key) if format == Format::Edn && key.as_u64().is_some() => format!("[ {key}]"),
        Ok(key) if format == Format::Edn => format!("[{key}]"),
        Ok(key) => format!(".{}", notations::json::to_string(key).unwrap()),
        Err(index) => format!("[{index}]"),
    };
    path.iter().map(step).collect()
}

/// The path of every value inside `value`, but for those in sets and tags.
fn paths(value: &Value, prefix: &Path, all: &mut Vec<Path>) {
    let children: Vec<_> = match value.as_map() {
        Some(map) => map.iter().map(|(key, child)| (Ok(key.clone()), child)).collect(),
        None => value
            .as_seq()
            .into_iter()
            .flatten()
            .enumerate()
            .map(|(index, item)| (Err(index), item))
            .collect(),
    };
    for (step, child) in children {
        let path = [&prefix[..], &[step]].concat();
        all.push(path.clone());
        paths(child, &path, all);
    }
}

fn at<'a>(value: &'a mut Value, path: &[Result<Value, usize>]) -> &'a mut Value {
    path.iter().fold(value, |value, step| match step {
        Ok(key) => &mut value[key],
        Err(index) => &mut value[*index],
    })
}

/// A document, the value that it should hold, and the comments that its entries should have.
struct Twin {
    document: Document,
    model: Value,
    comments: Vec<(Path, String)>,
    /// The edits of its value so far.
    log: Vec<Edit>,
}

enum Edit {
    Set(String, Value),
    Insert(String, Value),
    Remove(String),
}

impl Twin {
    /// Makes one random edit to both. Returns the document's error, if it makes one.
    fn edit(&mut self, source: &mut Unstructured<'_>) -> Result<notations::Result<()>> {
        let (format, mut all) = (self.document.format(), vec![Path::new()]);
        paths(&self.model, &Path::new(), &mut all);
        let (mut path, kinds) = (source.choose(&all)?.clone(), Kinds::of(format));
        let new = generate::value(source, kinds, 2)?;
        let Ok(text) = WriteOptions::new().to_vec(format, &new) else { return Ok(Ok(())) };
        let (new, target) = (
            ReadOptions::new().from_slice::<Value>(format, &text).unwrap(),
            at(&mut self.model, &path),
        );
        Ok(match (source.int_in_range(0..=4)?, target) {
            (0..=1, Value::Map(map)) => {
                let key = generate::key(source, kinds)?;
                map.insert(key.clone(), new.clone());
                path.push(Ok(key));
                self.forget(&path, false);
                self.make(Edit::Set(spell(format, &path), new))
            }
            (0..=1, Value::Vector(items) | Value::List(items)) => {
                let index = source.int_in_range(0..=items.len())?;
                items.insert(index, new.clone());
                self.shift(&path, index, 1);
                path.push(Err(index));
                self.make(Edit::Insert(spell(format, &path), new))
            }
            (0 | 2, target) => {
                *target = new.clone();
                self.forget(&path, false);
                self.make(Edit::Set(spell(format, &path), new))
            }
            _ if path.is_empty() => Ok(()),
            (3, _) => self.remove(&path),
            _ if matches!(format, Format::Json | Format::Jevko) => Ok(()),
            _ => {
                // The bracket keeps it from reading as a switched-off entry, which a removal leaves.
                let comment =
                    format!(") <{}>", source.arbitrary::<Text>()?.0.replace(['\r', '\n'], "|"));
                let result = self.document.set_comment(&spell(format, &path), Some(&comment));
                self.comments.retain(|(other, _)| *other != path);
                self.comments.push((path, comment));
                result
            }
        })
    }

    fn remove(&mut self, path: &Path) -> notations::Result<()> {
        let (format, (last, parent)) = (self.document.format(), path.split_last().unwrap());
        self.forget(path, true);
        let collection = at(&mut self.model, parent);
        let is_empty = match last {
            Ok(key) => {
                collection.as_map_mut().map(|map| map.remove(key).is_some() && map.is_empty())
            }
            Err(index) => {
                collection.as_seq_mut().map(|items| (items.remove(*index), items.is_empty()).1)
            }
        };
        if format == Format::Jevko && is_empty == Some(true) {
            *collection = "".into();
        }
        if let Err(index) = last {
            self.shift(&parent.to_vec(), *index, -1);
        }
        self.make(Edit::Remove(spell(format, path)))
    }

    fn make(&mut self, edit: Edit) -> notations::Result<()> {
        self.log.push(edit);
        match &self.log[self.log.len() - 1] {
            Edit::Set(path, value) => self.document.set(path, value),
            Edit::Insert(path, value) => self.document.insert(path, value),
            Edit::Remove(path) => self.document.remove(path),
        }
    }

    /// Drops the comments inside the value at `path`, and perhaps its own.
    fn forget(&mut self, path: &Path, own_too: bool) {
        self.comments.retain(|(other, _)| !other.starts_with(path) || !own_too && other == path);
    }

    fn shift(&mut self, sequence: &Path, from: usize, by: isize) {
        for (path, _) in self.comments.iter_mut().filter(|(path, _)| path.starts_with(sequence)) {
            if let Some(Err(index)) = path
                .get_mut(sequence.len())
                .filter(|step| matches!(step, Err(index) if *index >= from))
            {
                *index = index.wrapping_add_signed(by);
            }
        }
    }
}

pub fn edits_agree_with_value(format: Format, bytes: &[u8]) {
    let run = |source: &mut Unstructured<'_>| -> Result<()> {
        // In JIGSon's single style an object is dotted keys, and has no entry of its own.
        let layouts = layouts(format);
        let layout = source.choose(&layouts[..layouts.len().min(4)])?;
        let Ok(text) = layout.to_vec(format, &generate::value(source, Kinds::of(format), 3)?)
        else {
            return Ok(());
        };
        let document = Document::from_slice(format, &text).unwrap();
        let mut twin = Twin {
            model: document.get("").unwrap(),
            document,
            comments: Vec::new(),
            log: Vec::new(),
        };
        for _ in 0..source.int_in_range(1..=EDITS)? {
            let before = twin.document.clone();
            twin.edit(source)?.unwrap_or_else(|error| panic!("{error}\nin {before:?}"));
            let Twin { document, model, comments, .. } = &twin;
            assert_eq!(
                &document.get::<Value>("").unwrap(),
                model,
                "{before:?} became {document:?}"
            );
            for (path, comment) in comments {
                let found = document.comment(&spell(format, path)).unwrap();
                assert_eq!(found.as_ref(), Some(comment), "{before:?} became {document:?}");
            }
        }
        Ok(())
    };
    // The only error is that the bytes have run out.
    run(&mut Unstructured::new(bytes)).unwrap_or_default();
}

/// Edits that are made together give the value that they give one by one.
pub fn a_batch_is_its_edits(format: Format, bytes: &[u8]) {
    let source = &mut Unstructured::new(bytes);
    let layout = source.choose(&layouts(format)).cloned().unwrap();
    let value = generate::value(source, Kinds::of(format), 3).unwrap_or_default();
    let Ok(text) = layout.to_vec(format, &value) else { return };
    let mut document = Document::from_slice(format, &text).unwrap();
    let (model, comments, log) = (document.get("").unwrap(), Vec::new(), Vec::new());
    let mut twin = Twin { document: document.clone(), model, comments, log };
    for _ in 0..source.int_in_range(2..=EDITS).unwrap_or(EDITS) {
        let count = twin.log.len();
        if !matches!(twin.edit(source), Ok(Ok(()))) {
            twin.log.truncate(count);
            break;
        }
    }
    let result = document.edit(|batch| {
        twin.log.iter().try_for_each(|edit| match edit {
            Edit::Set(path, value) => batch.set(path, value),
            Edit::Insert(path, value) => batch.insert(path, value),
            Edit::Remove(path) => batch.remove(path),
        })
    });
    result.unwrap_or_else(|error| panic!("{error}\nin {document:?}\nfor {:?}", twin.document));
    assert_eq!(document.get::<Value>("").unwrap(), twin.document.get::<Value>("").unwrap());
}

fn rotate(value: &mut Value, turn: usize) {
    if let Some(items) = value.as_seq_mut().filter(|items| !items.is_empty()) {
        let turn = turn % items.len();
        items.rotate_left(turn);
        items.iter_mut().for_each(|item| rotate(item, turn + 1));
    }
    value
        .as_map_mut()
        .into_iter()
        .flat_map(|map| map.values_mut())
        .for_each(|value| rotate(value, turn));
}

/// An update that turns every sequence gives that value or changes nothing, and loses no word.
fn moves_lose_nothing(mut document: Document, turn: usize) {
    let (before, mut value) = (document.to_vec(), document.get::<Value>("").unwrap());
    rotate(&mut value, turn);
    if document.update(&value).is_err() {
        return assert_eq!(document.to_vec(), before);
    }
    assert_eq!(document.get::<Value>("").unwrap(), value, "from {}", before.escape_ascii());
    let ink = |text: &[u8]| text.iter().filter(|byte| byte.is_ascii_alphanumeric()).count();
    let is_rewritten = before.contains(&b'@') || before.contains(&b'`') || before.contains(&b'\\');
    assert!(
        is_rewritten || ink(&document.to_vec()) == ink(&before) || has_nested_items(&value),
        "{} became {document:?}",
        before.escape_ascii()
    );
}

/// Whether a sequence inside has collections, of which one that changes may be a new one.
fn has_nested_items(value: &Value) -> bool {
    let is_collection = |item: &Value| item.as_seq().is_some() || item.as_map().is_some();
    value.as_seq().into_iter().flatten().any(is_collection)
        || value.as_map().into_iter().flat_map(|map| map.values()).any(has_nested_items)
}

/// On text in any style an edit may be rejected, but then it changes nothing.
pub fn edits_of_any_text_are_safe(format: Format, choices: &[u8], text: &[u8]) {
    let options = brisk().max_expansion(1 << 12);
    let Ok(document) = Document::with_options(format, text, &options) else { return };
    let Ok(model) = document.get("") else { return };
    let (mut twin, source) = (
        Twin { document, model, comments: Vec::new(), log: Vec::new() },
        &mut Unstructured::new(choices),
    );
    let has_references = format == Format::Jigson && text.contains(&b'@');
    let count = *pick(&[0, 1, 1, 2, 4], choices, "edits");
    if count == 0 {
        return moves_lose_nothing(twin.document, choices.first().map_or(0, |&turn| turn.into()));
    }
    for _ in 0..count {
        let before = twin.document.to_vec();
        let Ok(Ok(())) = twin.edit(source) else {
            return assert_eq!(twin.document.to_vec(), before);
        };
        let actual = twin.document.get("").unwrap();
        assert!(
            actual == twin.model || has_references,
            "{} became {:?}",
            before.escape_ascii(),
            twin.document
        );
        twin.model = actual;
    }
}

pub fn update_gives_the_new_value(format: Format, bytes: &[u8]) {
    let Ok((old, new, pretty)) = Unstructured::new(bytes).arbitrary::<(Typed, Typed, bool)>()
    else {
        return;
    };
    let options = WriteOptions::new().pretty(pretty);
    let (Ok(text), Ok(_)) =
        (options.to_vec(format, &BTreeMap::from([("it", &old)])), options.to_vec(format, &new))
    else {
        return;
    };
    let (mut document, new) =
        (Document::from_slice(format, &text).unwrap(), BTreeMap::from([("it".to_owned(), new)]));
    if let Err(error) = document.update(&new) {
        // Only a string such as `***` is rejected, since the type has no hidden data.
        let values = format!("{new:?}").to_lowercase();
        let has_mask = ["***", "•", "redacted"].iter().any(|mask| values.contains(mask));
        return assert!(
            has_mask && error.message().contains("a mask"),
            "{error}\nin {document:?}\nfor {new:?}"
        );
    }
    assert_eq!(document.get::<BTreeMap<String, Typed>>("").unwrap(), new, "in {document:?}");
}
