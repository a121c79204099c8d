//! `Document::update`: the difference between two states of a type, as edits.

use serde_core::Serialize;
use serde_core::de::DeserializeOwned;

use super::diff::{Diff, Manner};
use super::notes::Notes;
use super::{Document, refusal, secrets};
use crate::error::Result;
use crate::value::Map;
use crate::{Value, to_value};

/// An edit in JIGSon can change what refers to it, which the next round then overrides.
const MOST_ROUNDS: usize = 8;

/// Reads a document as the user's type, and gives that as a `Value`.
pub(super) type Read<'a> = &'a dyn Fn(&Document) -> Result<Value>;

impl Document {
    /// Makes the document hold `value`, by changing only what differs from what it holds now.
    ///
    /// The old `T` is read with the document's options, and compared with the new. So whatever is
    /// unchanged keeps its spelling, defaults are not written out, keys that `T` does not know stay,
    /// and a tag such as `#env "SECRET"` is never replaced by what its handler returns. An item that
    /// moves takes its whole text along. See [the rules](Document#update).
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
    /// If the document does not read as `T` or cannot be made to read as `value`, or if it cannot be
    /// told which item is which and something would be lost. It is then unchanged.
    pub fn update<T: Serialize + DeserializeOwned>(&mut self, value: &T) -> Result<()> {
        let wanted = self.snapshot(value)?;
        // A field that is written but never read comes back as its default.
        let reread = T::deserialize(&wanted).and_then(|value| self.snapshot(&value)).ok();
        self.update_to(&wanted, reread.as_ref(), &|document| {
            document.snapshot(&document.read::<T>("", &document.options)?)
        })
    }

    fn snapshot<T: Serialize>(&self, value: &T) -> Result<Value> {
        let mut snapshot = to_value(value)?;
        if self.editing().is_untyped {
            mark_somes(&mut snapshot, &self.normal_form(value, false)?);
        }
        Ok(snapshot)
    }

    #[inline]
    fn update_to(&mut self, wanted: &Value, reread: Option<&Value>, read: Read<'_>) -> Result<()> {
        let mut start = self.clone();
        if start.is_vacant && (wanted.as_map().is_some() || !start.options.several_roots) {
            start.give_root(wanted.as_seq().is_none());
        }
        let old = read(&start)?;
        if super::diff::is_unchanged(&old, wanted) {
            return Ok(());
        }
        let attempt = |manner| start.updated(&old, [Some(wanted), reread], read, manner);
        let updated = attempt(Manner::Hopeful)
            .or_else(|_| attempt(Manner::Careful))
            .or_else(|error| attempt(Manner::Exact).map_err(|_| error));
        *self = updated.map_err(|error| self.named(error))?;
        Ok(())
    }

    /// The document, made to read as the first of `goals`, which may come back as the second.
    #[inline]
    fn updated(
        &self,
        old: &Value,
        goals: [Option<&Value>; 2],
        read: Read<'_>,
        manner: Manner,
    ) -> Result<Self> {
        let (mut document, mut now) = (self.clone(), None);
        let wanted = goals[0].unwrap_or(old);
        for _ in 0..MOST_ROUNDS {
            let (raw, notes) = (document.written()?, Notes::of_extras(&document.sheet()?)?);
            let pass = |concealed| {
                let mut diff = Diff::new(&document, read, manner, concealed);
                diff.root(&raw, now.as_ref().unwrap_or(old), wanted, &notes)
                    .map(|patch| (patch, diff.written, diff.dropped))
            };
            let (mut patch, mut written, mut dropped) = pass(Map::new())?;
            if secrets::leaks(&written, &dropped, &self.options) {
                (patch, written, dropped) = pass(secrets::table(&dropped))?;
            }
            if secrets::leaks(&written, &dropped, &self.options) {
                return Err(refusal("it would write out part of what a tag handler returned"));
            }
            document.apply(&patch)?;
            now = Some(
                read(&document)
                    .map_err(|error| refusal(&format!("the text would not read back: {error}")))?,
            );
            if goals.contains(&now.as_ref()) {
                return Ok(document);
            }
        }
        Err(refusal("the text would not read back as the new value"))
    }
}

/// Jevko spells `Some` of something empty in ways of its own, which `spelt` has and `value` lacks.
#[inline]
fn mark_somes(value: &mut Value, spelt: &Value) {
    match (&mut *value, spelt) {
        (Value::Map(map), Value::Map(spelt)) => map
            .iter_mut()
            .zip(spelt.values())
            .for_each(|((_, value), spelt)| mark_somes(value, spelt)),
        (Value::Vector(items) | Value::List(items), Value::Vector(spelt)) => {
            items.iter_mut().zip(spelt).for_each(|(item, spelt)| mark_somes(item, spelt));
        }
        (Value::String(_), Value::Vector(_)) => *value = spelt.clone(),
        (_, Value::String(text)) if text == " " => *value = spelt.clone(),
        _ => {}
    }
}
