//! What `update` must do with hidden data, judged by a model that knows which item is which.

use arbitrary::{Result, Unstructured};
use notations::edit::UpdateOptions;
use notations::edn::Tagged;
use notations::value::Map;
use notations::{Document, ErrorKind, Format, ReadOptions, Value, to_value};
use serde::{Deserialize, Serialize};

use super::keeping::Verdict;
use super::reading::layouts;

/// The program's type.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
struct Server {
    #[serde(default, skip_serializing_if = "Option::is_none")]
    name: Option<String>,
    host: String,
    port: u32,
    zone: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    password: Option<String>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    backups: Vec<Server>,
}

/// What distinguishes the items of a trial.
#[derive(Clone, Copy, PartialEq)]
enum Identity {
    Name,
    /// The program passes `key("host")`.
    Host,
    Nothing,
}

/// The truth about an item. Its fields are numbers that no other item has had, except the zone.
#[derive(Clone)]
struct Item {
    /// The token of an item that is in the file.
    token: Option<u32>,
    name: u32,
    host: u32,
    port: u32,
    zone: u8,
    backups: Vec<Item>,
}

struct Trial<'a, 'b> {
    source: &'a mut Unstructured<'b>,
    identity: Identity,
    /// Whether a token is in a handled tag, and not in an unknown key.
    uses_tags: bool,
    numbers: u32,
    has_renamed: bool,
    has_removed: bool,
    has_added: bool,
}

impl Trial<'_, '_> {
    fn fresh(&mut self) -> u32 {
        self.numbers += 1;
        self.numbers
    }

    fn item(&mut self, is_written: bool, depth: u8) -> Result<Item> {
        let (id, zone) = (self.fresh(), self.source.int_in_range(0..=3)?);
        let count = if depth == 0 { 0 } else { self.source.int_in_range(0..=3)? };
        let backups =
            (0..count).map(|_| self.item(is_written, depth - 1)).collect::<Result<_>>()?;
        Ok(Item { token: is_written.then_some(id), name: id, host: id, port: id, zone, backups })
    }

    fn change(&mut self, items: &mut Vec<Item>) -> Result<()> {
        let at = self.source.choose_index(items.len().max(1))?;
        let other = self.source.choose_index(items.len().max(1))?;
        match self.source.int_in_range(0..=9)? {
            kind if kind == 0 || items.is_empty() => {
                items.insert(self.source.int_in_range(0..=items.len())?, self.item(false, 1)?);
                self.has_added = true;
            }
            1 => {
                items.remove(at);
                self.has_removed = true;
            }
            2 => {
                items[at] = self.item(false, 1)?;
                (self.has_added, self.has_removed) = (true, true);
            }
            3 if self.identity == Identity::Name => {
                (items[at].name, self.has_renamed) = (self.fresh(), true)
            }
            3 if self.identity == Identity::Nothing => items[at].host = self.fresh(),
            3 | 4 => items[at].port = self.fresh(),
            5 => items[at].zone = self.source.int_in_range(0..=3)?,
            6 => (items[at].port, items[other].port) = (items[other].port, items[at].port),
            7 => {
                let moved = items.remove(at);
                items.insert(other, moved);
            }
            _ => self.change(&mut items[at].backups)?,
        }
        Ok(())
    }

    fn server(&self, item: &Item) -> Server {
        Server {
            name: (self.identity == Identity::Name).then(|| format!("n{}", item.name)),
            host: format!("h{}", item.host),
            port: item.port,
            zone: format!("z{}", item.zone),
            password: item.token.filter(|_| self.uses_tags).map(|token| format!("hunter{token}")),
            backups: item.backups.iter().map(|item| self.server(item)).collect(),
        }
    }

    /// Returns the key and the value that hold an item's token in the file.
    fn token(&self, token: u32) -> (&'static str, Value) {
        match self.uses_tags {
            true => ("password", Tagged::new("secret", Value::from(token)).into()),
            false => ("token", format!("t{token}").into()),
        }
    }

    fn written(&self, item: &Item) -> Value {
        let Value::Map(mut map) = to_value(self.server(item)).unwrap() else { unreachable!() };
        let set = |map: &mut Map, (key, value)| *map.entry(key).or_insert(()) = value;
        set(&mut map, ("backups", item.backups.iter().map(|item| self.written(item)).collect()));
        set(&mut map, self.token(item.token.unwrap()));
        map.into()
    }

    #[track_caller]
    fn assert_tokens(&self, items: &[Item], written: &Value, context: &str) {
        for (index, item) in items.iter().enumerate() {
            let found = written[index].get(self.token(0).0);
            assert_eq!(found, item.token.map(|token| self.token(token).1).as_ref(), "{context}");
            self.assert_tokens(&item.backups, &written[index]["backups"], context);
        }
    }
}

/// An item that has lost all its unique fields looks like a new one to any editor.
fn is_recognisable(item: &Item) -> bool {
    item.token.is_none_or(|token| item.host == token || item.port == token)
        && item.backups.iter().all(is_recognisable)
}

/// After random changes to nested lists, each item has its own token and no new item has one, or else
/// the update returned an error and changed nothing.
pub fn hidden_data_stays_with_its_item(format: Format, bytes: &[u8]) -> Verdict {
    let run = |source: &mut Unstructured<'_>| -> Result<Verdict> {
        let identity = *source.choose(&[Identity::Name, Identity::Host, Identity::Nothing])?;
        let (layout, uses_tags) = (
            source.choose(&layouts(format))?.clone(),
            format == Format::Edn && source.arbitrary()?,
        );
        let (count, changes) = (source.int_in_range(1..=5)?, source.int_in_range(1..=4)?);
        let (numbers, has_renamed, has_removed, has_added) = Default::default();
        let mut trial =
            Trial { source, identity, uses_tags, numbers, has_renamed, has_removed, has_added };
        let mut items = (0..count).map(|_| trial.item(true, 2)).collect::<Result<Vec<_>>>()?;
        let text = layout
            .to_vec(format, &Value::from_iter(items.iter().map(|item| trial.written(item))))
            .unwrap();
        (0..changes).try_for_each(|_| trial.change(&mut items))?;
        if !items.iter().all(is_recognisable) {
            return Ok(Verdict::Idle);
        }

        let secret = |token: Value| Ok::<_, String>(format!("hunter{token}").into());
        let mut document = Document::with_options(
            format,
            &text,
            &ReadOptions::new().tag_handler("secret", secret),
        )
        .unwrap();
        let new = Vec::from_iter(items.iter().map(|item| trial.server(item)));
        let options = if identity == Identity::Host {
            UpdateOptions::new().key("host")
        } else {
            UpdateOptions::new()
        };
        let context = format!("{document:?}\nwith {new:?}");
        if let Err(error) = document.update_with(&new, &options) {
            // Removing one item and adding another can look like renaming it.
            let keeps_names = !(trial.has_renamed || trial.has_removed && trial.has_added);
            let must_succeed =
                identity == Identity::Host || identity == Identity::Name && keeps_names;
            assert!(
                !must_succeed && error.kind() == ErrorKind::Edit && error.hint().is_some(),
                "{error}\n{context}"
            );
            assert_eq!(document.to_vec(), text);
            return Ok(Verdict::Refused);
        }
        let context = format!("{context}\nbecame {document:?}");
        assert_eq!(document.get::<Vec<Server>>("").unwrap(), new, "{context}");
        assert!(!document.to_string().contains("hunter"), "{context}");
        trial.assert_tokens(
            &items,
            &ReadOptions::new().from_slice(format, &document.to_vec()).unwrap(),
            &context,
        );
        Ok(if document.to_vec() == text { Verdict::Idle } else { Verdict::Held })
    };
    run(&mut Unstructured::new(bytes)).unwrap_or(Verdict::Idle)
}
