//! Implements `Document::update`, which applies the difference between two values of a type as
//! edits.
//!
//! It compares three values:
//!
//! - `raw` is what the text says, with no tag evaluated.
//! - `old` is what the type deserializes from the text and serializes back.
//! - `new` is what the program wants.
//!
//! Only what differs between `old` and `new` is written. Whatever is in `raw` and not in `old` is
//! [hidden data](hidden), which must be preserved.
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

use self::diff::{Diff, Strategy, ValueStates};
use super::snapshot::Snapshot;
use super::{Document, edit_error};
use crate::Value;
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::Result;

/// The maximum number of rounds. An edit can change other values, such as those that refer to it in
/// JIGSon, and each further round restores them.
const MAX_ROUNDS: usize = 8;

/// Deserializes a document as the user's type, and serializes the result.
type RoundTrip<'a> = &'a dyn Fn(&Document) -> Result<Snapshot>;

/// Options for how [`Document::update_with`] matches the items of a changed sequence to the old
/// items.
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
    /// Creates the default options, which [`Document::update`] uses.
    ///
    /// See [`UpdateOptions`] for an example.
    pub fn new() -> Self {
        Self::default()
    }

    /// Identifies items by the value of `field` alone, in every sequence whose items have that
    /// field.
    ///
    /// `field` is the serialized name of the field. If you call this several times, an item is
    /// identified by the first of the fields that it has. See [`UpdateOptions`] for an example.
    pub fn key(mut self, field: impl Into<String>) -> Self {
        self.keys.push(field.into());
        self
    }

    /// Sets whether to match each item to the old item at the same index. The default is `false`.
    ///
    /// A [`key`](Self::key) takes precedence. This does not apply to sets, whose elements have no
    /// index.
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
    /// Updates the document to hold `value`, changing only what differs from its current value.
    ///
    /// Unchanged values keep their spelling, and defaults are not written out. Data that `T` does
    /// not serialize back, such as unknown keys and `#env "SECRET"`, stays with the item that holds
    /// it. See [the rules](Document#update).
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
    ///
    /// # Errors
    ///
    /// The document is unchanged if an error is returned, which happens if:
    ///
    /// - The document does not deserialize as `T`, or `value` cannot be serialized in this format.
    /// - The update could lose data that `T` does not serialize, or would write a secret into the
    ///   text. The error's kind is [`ErrorKind::Edit`].
    /// - The edited text would not deserialize to `value`. The error's kind is [`ErrorKind::Edit`].
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        self.update_with(value, &UpdateOptions::new())
    }

    /// Like [`Self::update`], but with options for matching the items of changed sequences.
    ///
    /// See [`UpdateOptions`] for an example.
    ///
    /// # Errors
    ///
    /// Returns the same errors as [`Self::update`].
    pub fn update_with<T: Serialize + DeserializeOwned>(
        &mut self,
        value: &T,
        options: &UpdateOptions,
    ) -> Result<()> {
        let new = self.snapshot(value).map_err(|error| self.present(error))?;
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
    fn update_to(
        &mut self,
        new: &Snapshot,
        options: &UpdateOptions,
        read: RoundTrip<'_>,
    ) -> Result<()> {
        let mut start = self.clone();
        if start.has_no_value && (new.value.as_map().is_some() || !start.options.several_roots) {
            start.add_empty_root(new.value.as_seq().is_none());
        }
        let old = read(&start)?;
        if self.is_same(&old.value, &new.value) {
            return Ok(());
        }
        let attempt = |strategy| start.updated([&old, new], options, read, strategy);
        let updated = attempt(Strategy::Direct)
            .or_else(|_| attempt(Strategy::Probing))
            .or_else(|error| attempt(Strategy::Verbatim).map_err(|_| error));
        *self = updated.map_err(|error| self.present(error))?;
        Ok(())
    }

    /// Returns a copy of the document that deserializes to `new`. The document itself deserializes
    /// to `old`.
    #[inline]
    fn updated(
        &self,
        [old, new]: [&Snapshot; 2],
        options: &UpdateOptions,
        read: RoundTrip<'_>,
        strategy: Strategy,
    ) -> Result<Self> {
        let (mut document, mut read_back) = (self.clone(), None);
        for round in 0.. {
            let current = read_back.as_ref().unwrap_or(old);
            let raw = document.unevaluated()?;
            let states =
                ValueStates { raw: &raw, old: current.root(), new: new.root(), siblings: &[] };
            let patch =
                Diff::new(&document, read, options, states, strategy, round > 0).value(states)?;
            // Continue after the first round even if its patch is empty: a default that the program
            // removed is handled in the second.
            let Some(resolved) = patch.first_change().or((round == 0).then(Vec::new)) else {
                break;
            };
            if round == MAX_ROUNDS {
                let error = edit_error("the text would not read back as this value")
                    .with_hint("check that the type deserializes what it serializes here, or write the value with `set`");
                return Err(self.error_at_resolved(&resolved, error));
            }
            document.apply(&patch)?;
            let snapshot = read(&document)
                .map_err(|error| edit_error(&format!("the text would not read back: {error}")))?;
            if self.is_same(&snapshot.value, &new.value) {
                break;
            }
            read_back = Some(snapshot);
        }
        Ok(document)
    }

    /// Returns `true` if there is nothing to change between two values. Unlike `==`, this
    /// distinguishes `0.0` from `-0.0`, and in DJON it treats `1.0` and `1` as equal.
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

/// Copies Jevko's special spellings for `Some` of an empty value from `written` into `value`.
#[inline]
fn mark_somes(value: &mut Value, written: &Value) {
    match (&mut *value, written) {
        (Value::Map(map), Value::Map(written)) => map
            .values_mut()
            .zip(written.values())
            .for_each(|(value, written)| mark_somes(value, written)),
        (Value::Vector(items) | Value::List(items), Value::Vector(written)) => {
            items.iter_mut().zip(written).for_each(|(item, written)| mark_somes(item, written));
        }
        (Value::String(_), Value::Vector(_)) => *value = written.clone(),
        (_, Value::String(text)) if text == " " => *value = written.clone(),
        _ => {}
    }
}
