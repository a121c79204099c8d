//! Builds the patch that makes a document read as a new value.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::hidden::{Hidden, may_be_mask};
use super::secrets::Secrets;
use super::{Read, UpdateOptions};
use crate::Value;
use crate::edit::kinds::Model;
use crate::edit::patch::{Action, Edit, Entries, New, Patch};
use crate::edit::path::{Place, counterpart, is_collection, items, length, spelling};
use crate::edit::sheet::Sheet;
use crate::edit::snapshot::{Snapshot, Typed};
use crate::edit::{Document, refusal};
use crate::error::{Error, Result, quote};
use crate::ser::Origin;
use crate::value::{Map, Tagged};

/// How much an attempt assumes about the type. The result is read back, so a wrong assumption only
/// leads to the next strategy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// The fast path. It assumes that no key is an alias, and that a key which is left out has no default.
    Direct,
    /// Finds those things out by deserializing trial documents.
    Probing,
    /// Like `Probing`, but keys and values keep the kinds that the type serializes them with.
    Verbatim,
}

/// One value in its three states.
#[derive(Clone, Copy)]
pub(super) struct States<'v> {
    pub(super) raw: &'v Value,
    pub(super) old: Typed<'v>,
    pub(super) new: Typed<'v>,
    /// Some of the other collections at this depth.
    pub(super) siblings: &'v [Model<'v>],
}

impl<'v> States<'v> {
    pub(super) fn model(self) -> Model<'v> {
        Model { raw: self.raw, typed: self.old }
    }
}

pub(super) struct Diff<'a> {
    pub(super) document: &'a Document,
    pub(super) options: &'a UpdateOptions,
    pub(super) strategy: Strategy,
    /// Whether the program's changes are in the text already, and only their side effects are left.
    pub(super) is_follow_up: bool,
    /// The path to the current value, with the length of each sequence on it.
    pub(super) route: Vec<(Place, usize)>,
    pub(super) sheet: OnceCell<Option<Sheet<'a>>>,
    read: Read<'a>,
    /// Caches the result of each probe by a hash of its question, since a probe reads the whole document.
    probes: BTreeMap<u64, Option<usize>>,
    secrets: Secrets<'a>,
}

/// Returns the name and the content of a value that could be an enum variant.
#[inline]
pub(super) fn variant(value: Typed<'_>) -> Option<(String, Typed<'_>)> {
    let only = || value.entries().next().filter(|_| value.value.as_map().map(Map::len) == Some(1));
    value
        .element()
        .map(|(tag, content)| (tag.into(), content))
        .or_else(|| only().and_then(|(name, content)| Some((spelling(name)?, content))))
}

impl<'a> Diff<'a> {
    #[inline]
    pub(super) fn new(
        document: &'a Document,
        read: Read<'a>,
        options: &'a UpdateOptions,
        root: States<'a>,
        strategy: Strategy,
        is_follow_up: bool,
    ) -> Self {
        let (route, sheet, probes) = Default::default();
        let secrets = Secrets::new(document, root.raw, root.old.value);
        Self { document, options, strategy, is_follow_up, route, sheet, read, probes, secrets }
    }

    #[inline]
    pub(super) fn under<T>(
        &mut self,
        place: (Place, usize),
        run: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.route.push(place);
        let result = run(self);
        self.route.pop();
        result
    }

    #[inline]
    pub(super) fn value(&mut self, states: States<'_>) -> Result<Patch> {
        if self.document.is_same(states.old.value, states.new.value) {
            Ok(Patch::Keep)
        } else {
            self.changed(states)
        }
    }

    /// Like [`Self::value`], for a value that is known to have changed.
    #[inline]
    pub(super) fn changed(&mut self, states: States<'_>) -> Result<Patch> {
        let States { raw, old, new, .. } = states;
        // Jevko has its own spellings for empty collections, which the serializer knows.
        let is_emptied = self.document.editing().is_untyped
            && (new.value.as_map().is_some_and(Map::is_empty) || length(new.value) == Some(0));
        match (raw, old.value, new.value) {
            (Value::Tagged(tagged), ..) if self.document.handles(&tagged.tag) => {
                self.handled(tagged, states)
            }
            (Value::Tagged(tagged), ..) => self.tagged(tagged, states),
            // Only edn has tags. In the other formats a tagged value is a map of one entry.
            (Value::Map(map), Value::Tagged(_), _) | (Value::Map(map), _, Value::Tagged(_)) => {
                match (map.iter().next(), variant(old), variant(new)) {
                    (Some((key, raw)), Some((name, old)), Some((same, new)))
                        if name == same && map.len() == 1 =>
                    {
                        self.entry(key, States { raw, old, new, siblings: &[] })
                    }
                    _ => self.replace(states),
                }
            }
            (Value::Map(map), Value::Map(known), Value::Map(_))
                if !is_emptied || map.keys().any(|key| counterpart(known, key).is_none()) =>
            {
                self.entries(map, states)
            }
            (Value::String(blank), Value::Map(_), Value::Map(_))
                if self.document.is_blank(blank) =>
            {
                self.entries(&Map::new(), states)
            }
            _ => match (items(raw), old.items(), new.items()) {
                (Some(raw), Some(old), Some(new)) if !is_emptied => {
                    self.items(&raw, &old, &new, states)
                }
                _ => self.replace(states),
            },
        }
    }

    /// Returns the patch of a map in which only the value of `key` changes.
    #[inline]
    fn entry(&mut self, key: &Value, states: States<'_>) -> Result<Patch> {
        let mut entries = Box::<Entries>::default();
        *entries.edit(key) =
            Edit::Change(self.under((Place::Key(key.clone()), 0), |diff| diff.changed(states))?);
        Ok(Patch::Map(entries))
    }

    /// A tag without a handler names a variant, or else the type ignores it.
    #[inline]
    fn tagged(&mut self, tagged: &Tagged<Value>, states: States<'_>) -> Result<Patch> {
        let inner = States { raw: &tagged.value, ..states };
        let inner = match (
            variant(states.old).filter(|(name, _)| tagged.tag.ends_with(name.as_str())),
            variant(states.new),
        ) {
            (Some((name, old)), Some((same, new))) if name == same => States { old, new, ..inner },
            (None, _) if !matches!(states.new.value, Value::Null | Value::Tagged(_)) => inner,
            _ => return self.replace(states),
        };
        let mut patch = self.changed(inner)?;
        if let Patch::Replace(new) = &mut patch {
            new.value = Tagged::new(tagged.tag.clone(), new.value.take()).into();
        }
        Ok(patch)
    }

    /// A change to what a tag handler returned can only go into a branch that is for this profile, user
    /// or host alone.
    #[inline]
    fn handled(&mut self, tagged: &Tagged<Value>, states: States<'_>) -> Result<Patch> {
        let selector = self.document.options.tags().and_then(|tags| tags.selector(&tagged.tag));
        let is_selector = |key: &Value| {
            key.as_str() == selector.as_deref()
                && if tagged.tag == "profile" { key.is_keyword() } else { key.is_string() }
        };
        // The last key that fits is selected, and it may be a set.
        let selected = tagged.value.as_map().filter(|_| selector.is_some()).and_then(|branches| {
            branches.iter().rfind(|(key, _)| {
                key.as_set().map_or(is_selector(key), |set| set.iter().any(is_selector))
            })
        });
        let tag = quote(&tagged.tag);
        match (selected, &selector) {
            (Some((key, raw)), _) if is_selector(key) => self.entry(key, States { raw, ..states }),
            // The program did not change it, so it stays, whatever it now evaluates to.
            _ if self.is_follow_up => Ok(Patch::Keep),
            (_, Some(name)) => Err(self.refuse(
                &format!("the value changed, and the branch that it comes from is shared: `#{tag}` has none for `{}` alone", quote(name)),
                "use `set` with the branch in the path, to change that branch or to add one",
            )),
            _ => Err(self.refuse(
                &format!("the value changed, and writing it would delete the tag `#{tag}`"),
                "leave the value as it is, or replace the tag on purpose with `set`",
            )),
        }
    }

    /// Writes the new value over the old one.
    #[inline]
    pub(super) fn replace(&mut self, states: States<'_>) -> Result<Patch> {
        let States { raw, old, new, .. } = states;
        // If the type's view has the shape of the text, the program itself removed what was inside.
        let is_opaque = is_collection(raw)
            && old.origin() != Origin::Variant
            && old.element().is_none()
            && (!is_collection(old.value) || length(raw).is_some() != length(old.value).is_some());
        let hidden = match new.value {
            Value::Null => None,
            _ if is_opaque || may_be_mask(old.value) && may_be_mask(new.value) => {
                self.document.hidden(raw, old)
            }
            _ => None,
        };
        match hidden {
            Some(hidden) => Err(self.would_lose(hidden)),
            None => self.fresh(new, &[states.model()], states.siblings).map(Patch::Replace),
        }
    }

    /// Returns `value` as it is to be written over or beside `models`.
    #[inline]
    pub(super) fn fresh(
        &self,
        value: Typed<'_>,
        models: &[Model<'_>],
        siblings: &[Model<'_>],
    ) -> Result<Box<New>> {
        if let Some(source) = self.secrets.source_of_any(value.value) {
            return Err(self.refuse(
                &format!("the new value holds text that {source}"),
                "if you mean to write that text, or a tag in its place, use `set`, `append` or `set_literal`",
            ));
        }
        let written = match self.strategy {
            Strategy::Verbatim => self.document.normal_form(value.value),
            _ => self.document.normal_form(&self.document.like(value, models, siblings)),
        };
        written.map(New::of).map_err(|error| self.here(error))
    }

    #[inline]
    pub(super) fn would_lose(&self, hidden: Hidden<'_>) -> Error {
        self.refuse(
            &format!("writing the new value would lose {hidden}"),
            "make this change with `set` or `remove`",
        )
    }

    #[inline]
    pub(super) fn refuse(&self, reason: &str, hint: &'static str) -> Error {
        self.here(refusal(reason).with_hint(hint))
    }

    /// Gives an error the path and the place of the current value.
    #[inline]
    pub(super) fn here(&self, error: Error) -> Error {
        self.document.located(&self.places(), error)
    }

    #[inline]
    pub(super) fn places(&self) -> Vec<Place> {
        self.route.iter().map(|(place, _)| place.clone()).collect()
    }

    /// Returns what the type reads from the document after these edits to the current map.
    #[inline]
    pub(super) fn trial(&self, edits: &[(&Value, Action)]) -> Result<Snapshot> {
        let (mut document, mut patch) = (self.document.clone(), Patch::Keep);
        for (key, action) in edits {
            let route = [&self.route[..], &[(Place::Key((*key).clone()), 0)]].concat();
            patch.add(&route, action.clone(), false).map_err(|_| refusal("the edits conflict"))?;
        }
        document.apply(&patch)?;
        (self.read)(&document)
    }

    /// Returns the cached answer to a question about the type, or calls `ask`.
    #[inline]
    pub(super) fn probe(
        &mut self,
        question: u64,
        ask: &dyn Fn(&Self) -> Option<usize>,
    ) -> Option<usize> {
        let answer = self.probes.get(&question).copied().unwrap_or_else(|| ask(self));
        self.probes.insert(question, answer);
        answer
    }
}
