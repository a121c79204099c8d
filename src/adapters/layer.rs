//! Converting one configuration file to the data model that figment and config share, in which keys
//! are strings and there are no tags.

use std::collections::BTreeSet;
use std::string::{String, ToString};
use std::vec::Vec;

use crate::error::path::KeyStep;
use crate::text::number::exact_float;
use crate::value::{Map, Number};
use crate::{Error, ErrorKind, Format, ReadOptions, Result, Value, runtime};

/// How deeply [`Target::poison`] nests its arrays. Neither crate has a value that fails when it is
/// used, but no ordinary type matches arrays this deep.
const POISON_DEPTH: usize = 8;

/// Parses the contents of a file as a map. A file with only comments is an empty map.
pub(super) fn read(format: Format, bytes: &[u8], options: &ReadOptions) -> Result<Map> {
    if bytes.len() > options.max_input {
        return Err(Error::too_large("the input", options.max_input));
    }
    let text = options.decode(bytes)?.1;
    if runtime::has_no_value(format, &text, options) {
        return Ok(Map::new());
    }
    let options = &options.clone().keeping_digits();
    // If the value is not a map, parse it again as `Map`. That accepts blank text in Djed and
    // Jevko, and returns a type mismatch with a span for anything else.
    match options.from_slice(format, &text) {
        Ok(Value::Map(map)) => Ok(map),
        Ok(_) => options.without_warnings().from_slice(format, &text),
        Err(error) => Err(error),
    }
}

/// A builder of the values of figment or config.
pub(super) trait Target {
    type Value;

    /// Converts any value that is not a collection, a binary string or a tagged element.
    fn scalar(&self, value: Value) -> Self::Value;

    fn array(&self, items: Vec<Self::Value>) -> Self::Value;

    fn table(&self, entries: Vec<(String, Self::Value)>) -> Self::Value;

    /// Returns the replacement for an element whose tag has no handler, or `None` to convert it to
    /// a table of one entry.
    fn unhandled(&mut self, path: &[String], tag: &str) -> Option<Self::Value>;

    /// Returns a value that contains `message`, and that only an untyped value can be deserialized
    /// from.
    fn poison(&self, message: &str) -> Self::Value {
        (0..POISON_DEPTH).fold(self.scalar(message.into()), |inner, _| self.array(vec![inner]))
    }
}

/// Returns the message for a tag that has no handler. The name is part of the file's text.
pub(super) fn unhandled_tag_message(tag: &str, excerpts: bool) -> String {
    if excerpts {
        format!("the tag `#{tag}` has no handler")
    } else {
        "a tag has no handler".into()
    }
}

/// Returns the digits of a number that a float would round.
pub(super) fn unrounded(number: &Number) -> Option<String> {
    number.digits().filter(|digits| exact_float(digits).is_none()).map(Into::into)
}

/// Converts the entries of the map at `path`. Fails if two keys become the same string.
pub(super) fn entries<T: Target>(
    target: &mut T,
    map: Map,
    path: &mut Vec<String>,
) -> Result<Vec<(String, T::Value)>> {
    let (mut names, mut entries) = (BTreeSet::new(), Vec::new());
    for (key, value) in map {
        let name = match &key {
            Value::Char(c) => (*c).into(),
            Value::Number(number) => number.digits().map_or_else(|| number.to_string(), Into::into),
            _ => key.as_str().map_or_else(|| key.to_string(), String::from),
        };
        if !names.insert(name.clone()) {
            return Err(Error::new(ErrorKind::Duplicate, format!("duplicate key `{name}`")));
        }
        let value = convert_child(target, value, path, name.clone());
        entries.push((name.clone(), value.map_err(|error| error.under(&KeyStep::Key(name)))?));
    }
    Ok(entries)
}

fn convert_child<T: Target>(
    target: &mut T,
    value: Value,
    path: &mut Vec<String>,
    segment: String,
) -> Result<T::Value> {
    path.push(segment);
    let value = convert(target, value, path);
    path.pop();
    value
}

fn convert<T: Target>(target: &mut T, value: Value, path: &mut Vec<String>) -> Result<T::Value> {
    let items: Vec<Value> = match value {
        Value::Bytes(bytes) => bytes.into_iter().map(Value::from).collect(),
        Value::Vector(items) | Value::List(items) => items,
        Value::Set(set) => set.into_iter().collect(),
        Value::Map(map) => return entries(target, map, path).map(|entries| target.table(entries)),
        Value::Tagged(tagged) => {
            return match target.unhandled(path, &tagged.tag) {
                Some(poison) => Ok(poison),
                None => convert(target, Map::from_iter([(tagged.tag, tagged.value)]).into(), path),
            };
        }
        scalar => return Ok(target.scalar(scalar)),
    };
    let items = items.into_iter().enumerate().map(|(index, item)| {
        convert_child(target, item, path, index.to_string())
            .map_err(|error| error.under(&KeyStep::Index(index)))
    });
    items.collect::<Result<_>>().map(|items| target.array(items))
}
