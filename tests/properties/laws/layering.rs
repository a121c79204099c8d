//! Laws of layered configuration, against a simple merge of `Value`s.

use std::fmt::Debug;

use arbitrary::{Result, Unstructured};
use notations::ErrorKind::{Encoding, UnexpectedEnd};
use notations::layers::Layers;
use notations::value::Map;
use notations::{Format, Value, WriteOptions};
use serde::de::DeserializeOwned;

use super::compare::assert_exact;
use super::fast_paths::Settings;
use super::generate::{Kinds, Typed, value};
use super::reading::brisk;

/// The model: maps merge by key, and anything else replaces.
fn merge(earlier: Value, later: Value) -> Value {
    match (earlier, later) {
        (Value::Map(mut earlier), Value::Map(later)) => {
            for (key, value) in later {
                let slot = earlier.entry(&key).or_insert(Value::Null);
                *slot = merge(slot.take(), value);
            }
            earlier.into()
        }
        (_, later) => later,
    }
}

/// Returns `true` if the text is not empty, and so has been compared.
pub fn one_layer_is_from_str(format: Format, bytes: &[u8]) -> bool {
    fn compare<T: DeserializeOwned + Debug>(format: Format, text: &str, layers: &Layers) {
        let shown = |result: notations::Result<T>| {
            let place =
                |error: notations::Error| (error.kind(), error.span(), error.path().to_owned());
            format!("{:?}", result.map_err(place))
        };
        assert_eq!(shown(layers.load()), shown(brisk().from_str(format, text)), "in {text:?}");
    }
    let Ok(text) = str::from_utf8(bytes) else { return false };
    let read = brisk().from_str::<Value>(format, text);
    // A layer of only comments has no keys, where `from_str` finds no value. If a comment has NULs,
    // that error suspects UTF-16.
    if read.as_ref().is_err_and(|error| matches!(error.kind(), UnexpectedEnd | Encoding))
        && brisk().from_str::<u8>(format, &format!("{text}\n1")).is_ok()
    {
        return false;
    }
    let layers = Layers::with_options(&brisk()).text(format, "a", text);
    compare::<Value>(format, text, &layers);
    compare::<Settings>(format, text, &layers);

    // A map goes through the merge if another one lies below it, even an empty one.
    let merged =
        Layers::with_options(&brisk()).text(Format::Json, "empty", "{}").text(format, "a", text);
    match (read, merged.load::<Value>()) {
        (Ok(read @ Value::Map(_)), Ok(merged)) => assert_exact(&merged, &read, bytes),
        (Ok(_), Ok(_)) => {}
        (Err(_), Err(error)) => assert_eq!(error.file(), Some("a".as_ref()), "{error:#}"),
        results => panic!("{results:?} in {text:?}"),
    }
    match (brisk().from_str::<Settings>(format, text), merged.load::<Settings>()) {
        (Ok(read), Ok(merged)) => assert_eq!(format!("{merged:?}"), format!("{read:?}")),
        (Err(_), Err(_)) => {}
        results => panic!("{results:?} in {text:?}"),
    }
    true
}

/// Spreads `value` over `layers`, with values that are to lose in some of the earlier ones.
fn split(
    source: &mut Unstructured<'_>,
    whole: &Value,
    kinds: Kinds,
    layers: &mut [Option<Value>],
) -> Result<()> {
    let winner = source.choose_index(layers.len())?;
    let (earlier, later) = layers.split_at_mut(winner);
    let Some(map) = whole.as_map().filter(|map| !map.is_empty()) else {
        later[0] = Some(whole.clone());
        for layer in earlier {
            let loser = value(source, kinds, 2)?;
            *layer = (!loser.is_map() || !whole.is_map()).then_some(loser);
        }
        return Ok(());
    };
    // Whatever is not a map hides all that lies below it.
    if let [lower @ .., last] = earlier {
        *last = Some("hides".into());
        lower.fill(Some(value(source, kinds, 2)?));
    }
    for (key, part) in map {
        let mut parts = vec![None; later.len()];
        split(source, part, kinds, &mut parts)?;
        for (layer, part) in later.iter_mut().zip(parts).filter(|(_, part)| part.is_some()) {
            let map = layer.get_or_insert(Map::new().into()).as_map_mut().unwrap();
            map.insert(key.clone(), part.unwrap());
        }
    }
    Ok(())
}

/// Returns `true` if two different keys anywhere in `value` would be one key across layers.
fn has_keys_spelled_alike(value: &Value) -> bool {
    value.as_map().is_some_and(|map| {
        let spell = |key: &Value| match key {
            Value::Char(c) => c.to_string(),
            _ => {
                key.as_str().map_or(key.to_string().trim_end_matches(['N', 'M']).into(), Into::into)
            }
        };
        std::collections::BTreeSet::from_iter(map.keys().map(spell)).len() < map.len()
            || map.values().any(has_keys_spelled_alike)
    })
}

/// Returns `true` if more than one layer was loaded.
pub fn a_split_value_loads_whole(bytes: &[u8]) -> bool {
    fn run(source: &mut Unstructured<'_>) -> Result<bool> {
        let kinds = *source.choose(&[Kinds::Json, Kinds::Jevko, Kinds::Edn])?;
        let whole = Value::Map(Map::from_iter([
            ("k", value(source, kinds, 4)?),
            ("l", value(source, kinds, 3)?),
        ]));
        let mut parts = vec![None; source.int_in_range(2..=5)?];
        split(source, &whole, kinds, &mut parts)?;
        let (mut layers, mut model, mut count) = (Layers::new(), Value::Null, 0);
        for part in parts.into_iter().flatten() {
            let chosen = *source.choose(Format::ALL)?;
            let write = |format| {
                let text = WriteOptions::new().to_string(format, &part).ok()?;
                let read = brisk().from_str::<Value>(format, &text).ok()?;
                (read == part && !text.trim().is_empty()).then_some((format, text))
            };
            // A format that cannot hold the part gives way to `defaults`, which holds any.
            layers = match write(chosen) {
                Some((format, text)) => layers.text(format, "part", text),
                None => layers.defaults(&part),
            };
            (model, count) = (merge(model, part), count + 1);
        }
        if has_keys_spelled_alike(&whole) {
            return Ok(false);
        }
        assert_eq!(model, whole);
        assert_eq!(layers.load::<Value>().unwrap(), whole);
        Ok(count > 1)
    }
    run(&mut Unstructured::new(bytes)).unwrap_or(false)
}

/// Returns `true` if both values could be written, and so have been merged.
pub fn a_later_typed_value_wins_and_maps_merge(bytes: &[u8]) -> bool {
    let source = &mut Unstructured::new(bytes);
    let mut layer = |layers: Layers| {
        let (format, typed): (_, Typed) =
            (*source.choose(Format::ALL).ok()?, source.arbitrary().ok()?);
        Some((
            layers.text(format, "part", WriteOptions::new().to_string(format, &typed).ok()?),
            typed,
        ))
    };
    let Some((layers, earlier)) = layer(Layers::new()) else { return false };
    let Some((layers, mut expected)) = layer(layers) else { return false };
    expected.by_text = earlier.by_text.into_iter().chain(expected.by_text).collect();
    expected.by_number = earlier.by_number.into_iter().chain(expected.by_number).collect();
    assert_eq!(layers.load::<Typed>().unwrap(), expected);
    true
}

/// Each line after the first is a variable or an override. Returns `true` if the layers loaded.
pub fn any_layers_load_or_name_the_culprit(format: Format, bytes: &[u8]) -> bool {
    let text = String::from_utf8_lossy(bytes);
    let (document, rest) = text.split_once('\n').unwrap_or((&text, ""));
    let base = r#"{:a 1 :c [{:a 2} {:e {:D {:b [1]}}}] :f {"x" 1} :i {:G {:a 1 :r {:s [1]}}}}"#;
    let layers = Layers::with_options(&brisk().on_warning(|_| {})).text(Format::Edn, "base", base);
    let mut layers = layers.text(format, "document", document);
    let settings = rest.lines().take(8).map(|line| line.split_once('=').unwrap_or((line, "1")));
    let (variables, overrides): (Vec<_>, Vec<_>) = settings.partition(|it| it.0.starts_with('_'));
    layers = layers.vars("_", variables);
    layers = overrides.iter().fold(layers, |layers, (path, text)| layers.set(path, *text));

    let results = [layers.load::<Value>().map(drop), layers.load::<Settings>().map(drop)];
    for error in results.iter().filter_map(|result| result.as_ref().err()) {
        let names = ["base:", "document:", "environment variable _", "override "];
        assert!(names.iter().any(|name| error.to_string().starts_with(name)), "{error:#}");
    }
    overrides.iter().for_each(|(path, _)| _ = layers.error_at(path, "wrong"));
    results[1].is_ok()
}
