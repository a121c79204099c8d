//! Reading an example as the data that its type received.
//!
//! Text alone does not say that: Djed's `2024` may be a string or a number, and JSON's key `"80"` may be an
//! integer. So such a value is first kept with all its readings, and loading it shows which one is taken.

use std::boxed::Box;
use std::collections::BTreeMap;
use std::string::String;
use std::vec::Vec;

use serde_core::de::DeserializeOwned;

use super::data::{Data, DataEntries};
use super::probe;
use crate::de::{Frame, Grammar, GrammarExt, KeyToken, Token, walk};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::options::ReadOptions;
use crate::runtime;
use crate::text::kind::{Atom, Marker, Shape};
use crate::text::number::{self, Num};

pub(super) fn read<T: DeserializeOwned>(format: Format, text: &str) -> Result<Data> {
    // Jevko needs its scalars inferred under `flatten`, unless only strings are there.
    let loads = |options: ReadOptions| options.from_str::<T>(format, text).map(|_| options);
    let options =
        loads(ReadOptions::new()).or_else(|_| loads(ReadOptions::new().infer_scalars(true)))?;
    let mut example = Data::Unit;
    runtime::walk(format, text.as_bytes(), &options, &mut |grammar| {
        ExampleReader { ambiguous: 0 }.value(grammar).map(|data| example = data)
    })?;
    let log = probe::run(probe::load::<T>, example.clone());
    match log.result {
        None => Ok(settle(example, &log.readings.into_iter().collect())),
        Some(rejection) => Err(Error::unsupported(format!(
            "the example loads, but samples cannot be made from it: {rejection}"
        ))),
    }
}

/// Replaces each ambiguous value by the reading that was taken, or else by its first.
fn settle(data: Data, taken: &BTreeMap<usize, usize>) -> Data {
    match data {
        Data::Ambiguous(id, mut readings) => {
            settle(readings.swap_remove(taken.get(&id).copied().unwrap_or(0)), taken)
        }
        Data::Seq(items) => Data::Seq(items.into_iter().map(|item| settle(item, taken)).collect()),
        Data::Map(entries) => Data::Map(
            entries
                .into_iter()
                .map(|(key, value)| (settle(key, taken), settle(value, taken)))
                .collect(),
        ),
        Data::Marked(marker, inner) => Data::Marked(marker, Box::new(settle(*inner, taken))),
        data => data,
    }
}

struct ExampleReader {
    /// How many ambiguous values there have been.
    ambiguous: usize,
}

impl ExampleReader {
    fn one_of(&mut self, readings: Vec<Data>) -> Data {
        self.ambiguous += 1;
        Data::Ambiguous(self.ambiguous, readings)
    }

    fn value<'de>(&mut self, grammar: &mut dyn Grammar<'de>) -> Result<Data> {
        let (mark, mut readings) = (grammar.mark(), Vec::new());
        walk::each_reading(grammar, &mut |grammar, token| readings.extend(scalar(grammar, token)));
        let data = match walk::next_or_text(grammar)? {
            Token::Open(Shape::Map, frame) => Data::Map(self.entries(grammar, frame)?),
            Token::Open(_, frame) => {
                let mut items = Vec::new();
                walk::each_item(grammar, frame, &mut |grammar| {
                    self.value(grammar).map(|item| items.push(item))
                })?;
                Data::Seq(items)
            }
            Token::Tag(tag) => {
                let tag = Data::Text(String::from(grammar.cursor().str(tag)).into());
                let element = grammar.nested(mark.offset(), |grammar| self.value(grammar))?;
                Data::Marked(Marker::Tagged, Box::new(Data::entry(tag, element)))
            }
            // An exact number is also text, to a type that asks for that.
            Token::Atom(atom, text) if atom.is_number() => {
                readings.push(Data::Text(String::from(grammar.cursor().str(text)).into()));
                scalar(grammar, Token::Atom(atom, text)).unwrap_or(Data::Unit)
            }
            token => scalar(grammar, token).unwrap_or(Data::Unit),
        };
        Ok(if readings.is_empty() { data } else { self.one_of([vec![data], readings].concat()) })
    }

    fn entries<'de>(
        &mut self,
        grammar: &mut dyn Grammar<'de>,
        frame: Frame,
    ) -> Result<DataEntries> {
        let (mut entries, mut names) = (Vec::new(), Vec::new());
        walk::each_entry(grammar, frame, &mut |grammar, frame, key, _| {
            let (name, key) = match key {
                KeyToken::Text { atom, text, .. } => {
                    let name = String::from(grammar.cursor().str(text));
                    let parsed = [
                        name.parse().ok().map(Data::Integer),
                        name.parse().ok().map(Data::Bool),
                        name.parse().ok().map(Data::Float),
                    ];
                    let readings = [scalar(grammar, Token::Atom(atom, text))]
                        .into_iter()
                        .chain(parsed)
                        .flatten();
                    (Some((atom, name)), self.one_of(readings.collect()))
                }
                KeyToken::Value => (
                    None,
                    self.value(grammar).and_then(|key| grammar.after_key(frame).map(|()| key))?,
                ),
            };
            // The example has loaded, so of two equal keys the last wins.
            let entry = (key, self.value(grammar)?);
            match names.iter().position(|other| name.is_some() && *other == name) {
                Some(index) => entries[index] = entry,
                None => {
                    names.push(name);
                    entries.push(entry);
                }
            }
            Ok(())
        })?;
        Ok(entries)
    }
}

/// Converts a scalar or an empty collection.
fn scalar<'de>(grammar: &mut dyn Grammar<'de>, token: Token<'de>) -> Option<Data> {
    let number = |number| match number {
        Num::U64(value) => Data::Integer(value.into()),
        Num::I64(value) => Data::Integer(value.into()),
        Num::I128(value) => Data::Integer(value),
        Num::U128(value) => value.try_into().map_or(Data::U128Max, Data::Integer),
        Num::F64(value) => Data::Float(value),
    };
    Some(match token {
        Token::Null => Data::Unit,
        Token::Bool(value) => Data::Bool(value),
        Token::Number(value) => number(value),
        Token::Atom(atom, text) => match (atom, String::from(grammar.cursor().str(text))) {
            (Atom::String | Atom::Char, text) => Data::Text(text.into()),
            (Atom::Keyword, name) => Data::Name(name.into()),
            (_, text) if atom.is_number() => number(
                Num::parse_integer(&text).or(number::approximate(&text, false).map(Num::F64))?,
            ),
            (_, text) => Data::Marked(Marker::Atom(atom), Box::new(Data::Text(text.into()))),
        },
        Token::Bytes(bytes) => Data::Bytes(bytes.into_owned().into()),
        Token::Open(Shape::Map, Frame { closed: true, .. }) => Data::Map(Vec::new()),
        Token::Open(_, Frame { closed: true, .. }) => Data::Seq(Vec::new()),
        Token::Open(..) | Token::Tag(_) => return None,
    })
}
