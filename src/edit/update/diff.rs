//! Builds the patch that makes a document deserialize to a new value.

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::hidden::{Hidden, may_be_mask};
use super::secrets::Secrets;
use super::{RoundTrip, UpdateOptions};
use crate::Value;
use crate::edit::context::EditContext;
use crate::edit::kinds::Template;
use crate::edit::patch::{Action, EntryEdit, MapPatch, NewValue, Patch};
use crate::edit::path::{ResolvedStep, counterpart, is_collection, items, length, scalar_text};
use crate::edit::snapshot::{Snapshot, TypedValue};
use crate::edit::{Document, edit_error};
use crate::error::{Error, Result, quote};
use crate::ser::CollectionOrigin;
use crate::value::{Map, Tagged};

/// How much an attempt assumes about the type. The result is deserialized again, so a wrong
/// assumption only leads to the next strategy.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strategy {
    /// The fast path. It assumes that no key is an alias, and that an omitted key has no default.
    Direct,
    /// Detects aliases and defaults by deserializing trial documents.
    Probing,
    /// Like `Probing`, but keys and values keep the kinds that the type serializes them with.
    Verbatim,
}

/// One value as it is written (`raw`), as the type serialized it before (`old`), and as it should
/// be (`new`).
#[derive(Clone, Copy)]
pub(super) struct ValueStates<'v> {
    pub(super) raw: &'v Value,
    pub(super) old: TypedValue<'v>,
    pub(super) new: TypedValue<'v>,
    /// Some of the other collections at this depth.
    pub(super) siblings: &'v [Template<'v>],
}

impl<'v> ValueStates<'v> {
    pub(super) fn template(self) -> Template<'v> {
        Template { raw: self.raw, typed: self.old }
    }
}

pub(super) struct Diff<'a> {
    pub(super) document: &'a Document,
    pub(super) options: &'a UpdateOptions,
    pub(super) strategy: Strategy,
    /// Whether the program's changes are already in the text, and only their side effects are left
    /// to undo.
    pub(super) is_follow_up: bool,
    /// The path to the current value, with the length of each sequence on it.
    pub(super) route: Vec<(ResolvedStep, usize)>,
    pub(super) context: OnceCell<Option<EditContext<'a>>>,
    read: RoundTrip<'a>,
    /// Caches the result of each probe by a hash of what it tests, because a probe deserializes the
    /// whole document.
    probes: BTreeMap<u64, Option<usize>>,
    secrets: Secrets<'a>,
}

/// Returns the name and the content of a value that could be an enum variant.
#[inline]
pub(super) fn variant(value: TypedValue<'_>) -> Option<(String, TypedValue<'_>)> {
    let only = || value.entries().next().filter(|_| value.value.as_map().map(Map::len) == Some(1));
    value
        .element()
        .map(|(tag, content)| (tag.into(), content))
        .or_else(|| only().and_then(|(name, content)| Some((scalar_text(name)?, content))))
}

impl<'a> Diff<'a> {
    #[inline]
    pub(super) fn new(
        document: &'a Document,
        read: RoundTrip<'a>,
        options: &'a UpdateOptions,
        root: ValueStates<'a>,
        strategy: Strategy,
        is_follow_up: bool,
    ) -> Self {
        let (route, context, probes) = Default::default();
        let secrets = Secrets::new(document, root.raw, root.old.value);
        Self { document, options, strategy, is_follow_up, route, context, read, probes, secrets }
    }

    /// Calls `run` with `step` appended to the current path.
    #[inline]
    pub(super) fn in_child<T>(
        &mut self,
        step: (ResolvedStep, usize),
        run: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        self.route.push(step);
        let result = run(self);
        self.route.pop();
        result
    }

    #[inline]
    pub(super) fn value(&mut self, states: ValueStates<'_>) -> Result<Patch> {
        if self.document.is_same(states.old.value, states.new.value) {
            Ok(Patch::Keep)
        } else {
            self.changed(states)
        }
    }

    /// Like [`Self::value`], for a value that is known to have changed.
    #[inline]
    pub(super) fn changed(&mut self, states: ValueStates<'_>) -> Result<Patch> {
        let ValueStates { raw, old, new, .. } = states;
        // Jevko has special spellings for empty collections, so leave those to the serializer.
        let is_emptied = self.document.editing().is_untyped
            && (new.value.as_map().is_some_and(Map::is_empty) || length(new.value) == Some(0));
        match (raw, old.value, new.value) {
            (Value::Tagged(tagged), ..) if self.document.handles(&tagged.tag) => {
                self.handled_tag(tagged, states)
            }
            (Value::Tagged(tagged), ..) => self.tagged(tagged, states),
            // Only edn has tags. In the other formats a tagged value is a map of one entry.
            (Value::Map(map), Value::Tagged(_), _) | (Value::Map(map), _, Value::Tagged(_)) => {
                match (map.iter().next(), variant(old), variant(new)) {
                    (Some((key, raw)), Some((name, old)), Some((same, new)))
                        if name == same && map.len() == 1 =>
                    {
                        self.entry(key, ValueStates { raw, old, new, siblings: &[] })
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
    fn entry(&mut self, key: &Value, states: ValueStates<'_>) -> Result<Patch> {
        let mut entries = Box::<MapPatch>::default();
        *entries.edit(key) = EntryEdit::Change(
            self.in_child((ResolvedStep::Key(key.clone()), 0), |diff| diff.changed(states))?,
        );
        Ok(Patch::Map(entries))
    }

    /// Diffs a value whose tag has no handler. Such a tag either names an enum variant or is
    /// ignored by the type.
    #[inline]
    fn tagged(&mut self, tagged: &Tagged<Value>, states: ValueStates<'_>) -> Result<Patch> {
        let inner = ValueStates { raw: &tagged.value, ..states };
        let inner = match (
            variant(states.old).filter(|(name, _)| tagged.tag.ends_with(name.as_str())),
            variant(states.new),
        ) {
            (Some((name, old)), Some((same, new))) if name == same => {
                ValueStates { old, new, ..inner }
            }
            (None, _) if !matches!(states.new.value, Value::Null | Value::Tagged(_)) => inner,
            _ => return self.replace(states),
        };
        let mut patch = self.changed(inner)?;
        if let Patch::Replace(new) = &mut patch {
            new.value = Tagged::new(tagged.tag.clone(), new.value.take()).into();
        }
        Ok(patch)
    }

    /// Diffs a value that a tag handler returned. A change can be written only into a branch that
    /// is for the current profile, user or host alone.
    #[inline]
    fn handled_tag(&mut self, tagged: &Tagged<Value>, states: ValueStates<'_>) -> Result<Patch> {
        let selector = self.document.options.tags().and_then(|tags| tags.selector(&tagged.tag));
        let is_selector = |key: &Value| {
            key.as_str() == selector.as_deref()
                && if tagged.tag == "profile" { key.is_keyword() } else { key.is_string() }
        };
        // Aero selects the last key that matches, and a key may be a set.
        let selected = tagged.value.as_map().filter(|_| selector.is_some()).and_then(|branches| {
            branches.iter().rfind(|(key, _)| {
                key.as_set().map_or(is_selector(key), |set| set.iter().any(is_selector))
            })
        });
        let tag = quote(&tagged.tag);
        match (selected, &selector) {
            (Some((key, raw)), _) if is_selector(key) => self.entry(key, ValueStates { raw, ..states }),
            // The program did not change it, so keep the tag, whatever it now evaluates to.
            _ if self.is_follow_up => Ok(Patch::Keep),
            (_, Some(name)) => Err(self.reject(
                &format!("the value changed, and the branch that it comes from is shared: `#{tag}` has none for `{}` alone", quote(name)),
                "use `set` with the branch in the path, to change that branch or to add one",
            )),
            _ => Err(self.reject(
                &format!("the value changed, and writing it would delete the tag `#{tag}`"),
                "leave the value as it is, or replace the tag on purpose with `set`",
            )),
        }
    }

    /// Returns the patch that replaces the whole value, or an error if that would lose hidden data.
    #[inline]
    pub(super) fn replace(&mut self, states: ValueStates<'_>) -> Result<Patch> {
        let ValueStates { raw, old, new, .. } = states;
        // If the type serializes the same shape as the text has, the program itself removed what
        // was inside.
        let is_opaque = is_collection(raw)
            && old.origin() != CollectionOrigin::Variant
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
            None => self.new_value(new, &[states.template()], states.siblings).map(Patch::Replace),
        }
    }

    /// Prepares `value` for writing, in the kinds of `templates` and `siblings`. Returns an error
    /// if it contains a secret.
    #[inline]
    pub(super) fn new_value(
        &self,
        value: TypedValue<'_>,
        templates: &[Template<'_>],
        siblings: &[Template<'_>],
    ) -> Result<Box<NewValue>> {
        if let Some(source) = self.secrets.source_of_any(value.value) {
            return Err(self.reject(
                &format!("the new value holds text that {source}"),
                "if you mean to write that text, or a tag in its place, use `set`, `append` or `set_literal`",
            ));
        }
        let written = match self.strategy {
            Strategy::Verbatim => self.document.normal_form(value.value),
            _ => self.document.normal_form(&self.document.match_kinds(value, templates, siblings)),
        };
        written.map(NewValue::of).map_err(|error| self.locate_error(error))
    }

    #[inline]
    pub(super) fn would_lose(&self, hidden: Hidden<'_>) -> Error {
        self.reject(
            &format!("writing the new value would lose {hidden}"),
            "make this change with `set` or `remove`",
        )
    }

    #[inline]
    pub(super) fn reject(&self, reason: &str, hint: &'static str) -> Error {
        self.locate_error(edit_error(reason).with_hint(hint))
    }

    /// Adds the path and the span of the current value to `error`.
    #[inline]
    pub(super) fn locate_error(&self, error: Error) -> Error {
        self.document.error_at_resolved(&self.resolved_path(), error)
    }

    #[inline]
    pub(super) fn resolved_path(&self) -> Vec<ResolvedStep> {
        self.route.iter().map(|(step, _)| step.clone()).collect()
    }

    /// Applies `edits` to the current map in a copy of the document, and returns what the type
    /// deserializes from that.
    #[inline]
    pub(super) fn trial(&self, edits: &[(&Value, Action)]) -> Result<Snapshot> {
        let (mut document, mut patch) = (self.document.clone(), Patch::Keep);
        for (key, action) in edits {
            let route = [&self.route[..], &[(ResolvedStep::Key((*key).clone()), 0)]].concat();
            patch
                .add(&route, action.clone(), false)
                .map_err(|_| edit_error("the edits conflict"))?;
        }
        document.apply(&patch)?;
        (self.read)(&document)
    }

    /// Returns the cached result of the probe with the hash `question`, or else calls `ask` and
    /// caches that.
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
