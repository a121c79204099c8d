//! `Document::update`: the difference between two states of a type, applied as edits.
//!
//! It compares three values. `raw` is what the text says, with no tag evaluated. `old` is what the type
//! reads from the text and serializes back, and `new` is what the program wants. Whatever is in `raw`
//! and not in `old` is hidden data.
//!
//! The functions here are `#[inline]` so that only a program that calls `update` compiles them.

mod diff;
mod entries;
mod hidden;
mod items;
mod matching;
mod origins;
mod renames;
mod secrets;

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use self::diff::{Diff, States, Strategy};
use super::snapshot::Snapshot;
use super::{Document, refusal};
use crate::Value;
use crate::error::Result;

/// An edit can change other values, such as those that refer to it in JIGSon. Each further round
/// restores them.
const MAX_ROUNDS: usize = 8;

/// Deserializes a document as the user's type, and serializes the result.
type Read<'a> = &'a dyn Fn(&Document) -> Result<Snapshot>;

/// Tells [`Document::update_with`] which item of a changed sequence is which.
///
/// ```
/// use notations::{Document, Format, edit::UpdateOptions};
///
/// #[derive(serde::Serialize, serde::Deserialize)]
/// struct Server { port: u16, host: String, tls: bool }
///
/// let text = r#"[{:port 80 :host "a" :tls false :owner "ops"}]"#;
/// let mut document = Document::from_str(Format::Edn, text)?;
/// let servers = vec![Server { port: 443, host: "a".into(), tls: true }];
///
/// // This may be another server, which must not inherit `:owner`.
/// assert!(document.update(&servers).is_err());
/// document.update_with(&servers, &UpdateOptions::new().key("host"))?;
/// assert_eq!(document.to_string(), r#"[{:port 443 :host "a" :tls true :owner "ops"}]"#);
/// # Ok::<(), notations::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct UpdateOptions {
    keys: Vec<String>,
    by_position: bool,
}

impl UpdateOptions {
    /// Returns the options that [`Document::update`] uses. See [`UpdateOptions`] for an example.
    pub fn new() -> Self {
        Self::default()
    }

    /// Identifies the items that have this field by it alone, in every sequence. `field` is the name
    /// that it serializes with. If you call this several times, an item is identified by the first of
    /// the fields that it has. See [`UpdateOptions`] for an example.
    pub fn key(mut self, field: impl Into<String>) -> Self {
        self.keys.push(field.into());
        self
    }

    /// Takes each item to be the one that had its index, unless a [`key`](Self::key) identifies it.
    /// The elements of a set have no index, so this does not apply to them.
    ///
    /// ```
    /// # use notations::{Document, Format, edit::UpdateOptions};
    /// let mut document = Document::from_str(Format::Edn, "[1 ; first\n 2]")?;
    /// document.update_with(&vec![2, 1], &UpdateOptions::new().by_position(true))?;
    /// assert_eq!(document.to_string(), "[2 ; first\n 1]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    pub fn by_position(mut self, by_position: bool) -> Self {
        self.by_position = by_position;
        self
    }
}

impl Document {
    /// Makes the document hold `value`, and changes only what differs from what it holds now.
    ///
    /// What is unchanged keeps its spelling, and defaults are not written out. What `T` does not
    /// serialize back, such as unknown keys and `#env "SECRET"`, stays with the item that holds it. See
    /// [the rules](Document#update).
    ///
    /// ```
    /// use notations::{Document, Format};
    ///
    /// #[derive(serde::Serialize, serde::Deserialize)]
    /// struct Server { port: u16, workers: u8 }
    ///
    /// let mut document = Document::from_str(Format::Edn, "{:port 0x50 :workers 2} ; per core")?;
    /// let mut server: Server = document.get("")?;
    /// server.workers = 4;
    /// document.update(&server)?;
    /// assert_eq!(document.to_string(), "{:port 0x50 :workers 4} ; per core");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the document does not deserialize as `T`, cannot be made to hold `value`, or could lose
    /// data that `T` does not serialize. The document is then unchanged.
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        self.update_with(value, &UpdateOptions::new())
    }

    /// Like [`Self::update`], with options that say which item is which. See [`UpdateOptions`] for an
    /// example.
    ///
    /// # Errors
    /// As [`Self::update`].
    pub fn update_with<T: Serialize + DeserializeOwned>(
        &mut self,
        value: &T,
        options: &UpdateOptions,
    ) -> Result<()> {
        let new = self.snapshot(value).map_err(|error| self.named(error))?;
        self.update_to(&new, options, &|document| {
            document.snapshot(&document.read::<T>("", &document.options)?)
        })
    }

    fn snapshot<T: Serialize>(&self, value: &T) -> Result<Snapshot> {
        let mut snapshot = Snapshot::of(value)?;
        if self.editing().is_untyped {
            mark_somes(&mut snapshot.value, &self.normal_form(value)?);
        }
        Ok(snapshot)
    }

    #[inline]
    fn update_to(&mut self, new: &Snapshot, options: &UpdateOptions, read: Read<'_>) -> Result<()> {
        let mut start = self.clone();
        if start.is_vacant && (new.value.as_map().is_some() || !start.options.several_roots) {
            start.give_root(new.value.as_seq().is_none());
        }
        let old = read(&start)?;
        if self.is_same(&old.value, &new.value) {
            return Ok(());
        }
        let attempt = |strategy| start.updated([&old, new], options, read, strategy);
        let updated = attempt(Strategy::Direct)
            .or_else(|_| attempt(Strategy::Probing))
            .or_else(|error| attempt(Strategy::Verbatim).map_err(|_| error));
        *self = updated.map_err(|error| self.named(error))?;
        Ok(())
    }

    /// Returns a copy of the document, which reads as `old`, that reads as `new`.
    #[inline]
    fn updated(
        &self,
        [old, new]: [&Snapshot; 2],
        options: &UpdateOptions,
        read: Read<'_>,
        strategy: Strategy,
    ) -> Result<Self> {
        let (mut document, mut read_back) = (self.clone(), None);
        for round in 0.. {
            let current = read_back.as_ref().unwrap_or(old);
            let raw = document.unevaluated()?;
            let states = States { raw: &raw, old: current.root(), new: new.root(), siblings: &[] };
            let patch =
                Diff::new(&document, read, options, states, strategy, round > 0).value(states)?;
            // The first round leaves a default that the program has removed to the second.
            let Some(places) = patch.first_change().or((round == 0).then(Vec::new)) else { break };
            if round == MAX_ROUNDS {
                let error = refusal("the text would not read back as this value")
                    .with_hint("check that the type deserializes what it serializes here, or write the value with `set`");
                return Err(self.located(&places, error));
            }
            document.apply(&patch)?;
            let snapshot = read(&document)
                .map_err(|error| refusal(&format!("the text would not read back: {error}")))?;
            if self.is_same(&snapshot.value, &new.value) {
                break;
            }
            read_back = Some(snapshot);
        }
        Ok(document)
    }

    /// Returns `true` if there is nothing to change between two values. Unlike `==`, it tells the two
    /// zeros apart, and in DJON it takes `1.0` for `1`.
    #[inline]
    fn is_same(&self, old: &Value, new: &Value) -> bool {
        match (old, new) {
            (Value::Map(old), Value::Map(new)) => {
                old.len() == new.len()
                    && old
                        .iter()
                        .all(|(key, old)| new.get(key).is_some_and(|new| self.is_same(old, new)))
            }
            (Value::Tagged(a), Value::Tagged(b)) => {
                a.tag == b.tag && self.is_same(&a.value, &b.value)
            }
            (Value::Number(a), Value::Number(b)) if a.is_float() || b.is_float() => {
                let [x, y] = [a, b].map(|number| number.to_f64());
                let is_comparable =
                    a == b || a.is_float() != b.is_float() && self.editing().has_one_number_type;
                is_comparable && (x.to_bits() == y.to_bits() || x.is_nan() && y.is_nan())
            }
            _ => match old.as_seq().zip(new.as_seq()) {
                Some((old, new)) => {
                    old.len() == new.len()
                        && old.iter().zip(new).all(|(old, new)| self.is_same(old, new))
                }
                None => old == new,
            },
        }
    }
}

/// Jevko has its own spellings for `Some` of something empty. Copies them from `spelt` into `value`.
#[inline]
fn mark_somes(value: &mut Value, spelt: &Value) {
    match (&mut *value, spelt) {
        (Value::Map(map), Value::Map(spelt)) => {
            map.values_mut().zip(spelt.values()).for_each(|(value, spelt)| mark_somes(value, spelt))
        }
        (Value::Vector(items) | Value::List(items), Value::Vector(spelt)) => {
            items.iter_mut().zip(spelt).for_each(|(item, spelt)| mark_somes(item, spelt));
        }
        (Value::String(_), Value::Vector(_)) => *value = spelt.clone(),
        (_, Value::String(text)) if text == " " => *value = spelt.clone(),
        _ => {}
    }
}
