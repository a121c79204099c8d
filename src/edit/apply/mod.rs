//! Applies a [`Patch`] to the text of a document.
//!
//! The work is done in rounds. Each round parses the text, makes the changes of one [`Phase`]
//! throughout it, and removes them from the patch. Changes of one phase cannot conflict, so many
//! changes need few rounds. A phase is repeated until it has nothing left to do. For example,
//! `[1 2 3]` becomes `[3 9 4]` like this:
//!
//! ```text
//! Change   [1 9 3]
//! Move     [1 3 9]
//! Add      [1 3 9 4]
//! Remove   [3 9 4]
//! ```
//!
//! The result is accepted only if it has the expected [digest](super::digest).

mod entries;
mod items;

use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::context::{EditContext, TextEdit};
use super::digest::DigestScope;
use super::insert::NewEntry;
use super::patch::{EntryEdit, NewValue, Patch};
use super::path::{ResolvedStep, follow};
use super::{Document, edit_error};
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{self, ValidateSeed};
use crate::syntax::{EntryView, Parent, ValueForm, ValueView};
use crate::text::order::sort_by;
use crate::{Format, ReadOptions, Value};

/// The kind of change that a round makes. The phases run in this order.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// Rewrites references, splices and the like on the way to a change, so that they can be
    /// edited. The value stays the same.
    Unfold,
    Change,
    Move,
    Add,
    Remove,
}

/// The state that is kept from one round to the next.
struct RoundState<'a> {
    document: &'a Document,
    /// The document's value, which is read only if something must be written out or overridden.
    raw_value: OnceCell<Value>,
    /// Whether this is the second attempt, which overrides a value instead of editing it in place
    /// wherever the edit might have no effect, as before a merge.
    overrides: bool,
    /// Whether such a value was seen, so that a second attempt may succeed.
    could_override: bool,
    has_references: bool,
}

/// The entries that a round removes from and adds to one collection.
struct EntryChanges {
    parent: Rc<Parent>,
    removals: Vec<usize>,
    additions: BTreeMap<usize, Vec<NewEntry>>,
}

struct Round<'r, 's, 'a> {
    context: &'r EditContext<'s>,
    state: &'r mut RoundState<'a>,
    phase: Phase,
    /// The path to the current value. It is valid only in the unfold phase.
    path: Vec<ResolvedStep>,
    widths: Option<Vec<(usize, usize)>>,
    text_edits: Vec<TextEdit>,
    entry_changes: BTreeMap<usize, EntryChanges>,
}

/// Returns the number of items that an entry expands to. `widths` has the offset and the item count
/// of each splice.
pub(super) fn width_of(entry: &EntryView, widths: &[(usize, usize)]) -> usize {
    let position = widths.binary_search_by_key(&entry.value.span.start, |&(start, _)| start);
    if entry.value.form == ValueForm::Splice {
        position.map_or(0, |position| widths[position].1)
    } else {
        1
    }
}

impl Document {
    /// Applies `patch`. Returns an error and changes nothing if the new text would not hold the
    /// intended value.
    pub(super) fn apply(&mut self, patch: &Patch) -> Result<()> {
        if patch.count() > 0 {
            self.set_text(self.patched(patch)?);
            self.options.several_roots &= !matches!(patch, Patch::Replace(_));
            self.has_no_value = self.options.several_roots && self.context()?.has_no_value();
        }
        Ok(())
    }

    fn patched(&self, patch: &Patch) -> Result<Vec<u8>> {
        let mut state = RoundState {
            document: self,
            raw_value: OnceCell::new(),
            overrides: false,
            could_override: false,
            has_references: false,
        };
        let first = self.checked_text(&mut state, patch);
        if first.is_ok() || !state.could_override {
            return first;
        }
        state.overrides = true;
        self.checked_text(&mut state, patch).or(first)
    }

    fn checked_text(&self, state: &mut RoundState<'_>, patch: &Patch) -> Result<Vec<u8>> {
        let mut options = self.plain_options();
        let text = state.run_rounds(self.format, &self.text, &options, &mut patch.clone());
        let text =
            text.map_err(
                |error| if error.line().is_some() { read_back_error(&error) } else { error },
            )?;
        options.several_roots &= !matches!(patch, Patch::Replace(_));
        let scope = match state.has_references {
            false => DigestScope::All,
            true if patch.count() == 1 => DigestScope::Around,
            true => DigestScope::Changes,
        };
        let actual = runtime::read(self.format, &text, &options, ValidateSeed::default())
            .and_then(|()| self.actual_digest(&text, &options, patch, scope));
        match actual.map_err(|error| read_back_error(&error))?
            == self.expected_digest(patch, scope)?
        {
            true => Ok(text),
            false if state.could_override && !state.overrides => Err(reference_error()),
            false => Err(edit_error("the text would not hold the intended value")),
        }
    }

    /// Replaces the text with `text`, or returns an error if that holds a different value.
    pub(super) fn keep_if_same(&mut self, text: Vec<u8>) -> Result<()> {
        let digest =
            |text| self.actual_digest(text, &self.plain_options(), &Patch::Keep, DigestScope::All);
        let is_same = match self.has_no_value {
            true => crate::syntax::Tree::of(self.editing(), &text, &self.options).has_no_value(),
            false if text == self.text => true,
            false => {
                digest(&self.text)? == digest(&text).map_err(|error| read_back_error(&error))?
            }
        };
        if !is_same {
            return Err(edit_error("the text would not hold the same value"));
        }
        self.set_text(text);
        Ok(())
    }
}

fn reference_error() -> Error {
    edit_error("a merge, a reference or a computed key gives this member")
}

fn read_back_error(error: &Error) -> Error {
    match error.kind() {
        ErrorKind::Reference => edit_error(&format!(
            "a reference still needs what would not be there: {}",
            error.message()
        )),
        _ => edit_error(&format!("the text would not read back: {}", error.message())),
    }
}

impl RoundState<'_> {
    /// Returns `text` with `patch` applied. The changes are removed from `patch` as they are made.
    fn run_rounds(
        &mut self,
        format: Format,
        text: &[u8],
        options: &ReadOptions,
        patch: &mut Patch,
    ) -> Result<Vec<u8>> {
        let mut phases =
            &[Phase::Unfold, Phase::Change, Phase::Move, Phase::Add, Phase::Remove][..];
        let mut edited = None::<Vec<u8>>;
        while patch.count() > 0 {
            let mut context = EditContext::new(format, edited.as_deref().unwrap_or(text), options)?;
            context.is_root_new = self.document.is_root_new;
            self.has_references |= context.has_references();
            let text_edits = loop {
                let Some((&phase, later)) = phases.split_first() else { break None };
                let (path, text_edits, entry_changes) = Default::default();
                let text_edits = Round {
                    context: &context,
                    state: self,
                    phase,
                    path,
                    widths: None,
                    text_edits,
                    entry_changes,
                }
                .run(patch)?;
                if !text_edits.is_empty() {
                    break Some(text_edits);
                }
                phases = later;
            };
            let Some(text_edits) = text_edits else { break };
            let next = context.with_edits(text_edits);
            drop(context);
            edited = Some(next);
        }
        Ok(edited.unwrap_or_else(|| text.into()))
    }
}

impl Round<'_, '_, '_> {
    fn run(mut self, patch: &mut Patch) -> Result<Vec<TextEdit>> {
        let (context, root) = (self.context, self.context.root());
        match patch {
            Patch::Replace(new) => {
                self.text_edits.push(context.replace_root(new)?);
                *patch = Patch::Keep;
            }
            _ => self.inside(&root, patch)?,
        }
        let root = context.parent(&root);
        for EntryChanges { parent, mut removals, additions } in self.entry_changes.into_values() {
            sort_by(&mut removals, Ord::cmp);
            self.text_edits.extend(context.remove(&parent, &removals));
            for (index, additions) in additions {
                self.text_edits.extend(context.insert(&root, &parent, index, &additions)?);
            }
        }
        Ok(self.text_edits)
    }

    /// Applies `patch` to the entries or items of `node`.
    fn inside(&mut self, node: &ValueView, patch: &mut Patch) -> Result<()> {
        match (node.form, &mut *patch) {
            (_, Patch::Keep | Patch::Replace(_)) => Ok(()),
            (ValueForm::Literal, _) => self.literal(node, patch),
            (ValueForm::Reference, Patch::Map(_)) => self.unfold(node, false),
            (ValueForm::Reference, Patch::Seq(_)) => self.unfold(node, true),
            (ValueForm::NamedItem, Patch::Map(entries))
                if entries.iter().any(|(_, edit)| !matches!(edit, EntryEdit::Change(_))) =>
            {
                self.unfold(node, false)
            }
            (_, Patch::Map(entries)) => self.written_map(node, entries),
            (_, Patch::Seq(items)) => self.items(node, items),
        }
    }

    /// Wraps `node` in a map, or in a sequence if `as_sequence` is set.
    fn unfold(&mut self, node: &ValueView, as_sequence: bool) -> Result<()> {
        let ([open, close], span) =
            (self.context.editing.unfolded[usize::from(as_sequence)], node.span.clone());
        self.text_edits.push((
            span.clone(),
            [open.as_bytes(), &self.context.text[span], close.as_bytes()].concat(),
        ));
        Ok(())
    }

    /// Edits an embedded literal in its own format, or else rewrites it in the document's format.
    fn literal(&mut self, node: &ValueView, patch: &mut Patch) -> Result<()> {
        let embeds = self
            .context
            .editing
            .embeds
            .and_then(|(name, text_of)| Some((Format::from_name(name)?, text_of)));
        self.state.could_override = true;
        match embeds {
            Some((format, text_of)) if !self.state.overrides => {
                let text = text_of(&self.context.text[node.span.clone()]);
                let span = node.span.start + text.start..node.span.start + text.end;
                let text = self.state.run_rounds(
                    format,
                    &self.context.text[span.clone()],
                    self.context.options,
                    patch,
                )?;
                self.text_edits.push((span, text));
                *patch = Patch::Keep;
                Ok(())
            }
            _ => self.make_whole(patch),
        }
    }

    /// Returns the value at the current path.
    fn value_here(&self) -> Result<&Value> {
        debug_assert!(self.phase == Phase::Unfold);
        if self.state.raw_value.get().is_none() {
            let _ = self.state.raw_value.set(self.state.document.raw_value(&[])?);
        }
        self.state
            .raw_value
            .get()
            .and_then(|raw_value| follow(raw_value, &self.path))
            .ok_or_else(reference_error)
    }

    /// Converts `patch` to one that replaces the whole value at the current path.
    fn make_whole(&mut self, patch: &mut Patch) -> Result<()> {
        *patch = Patch::Replace(NewValue::of(patch.applied_to(self.value_here()?)));
        Ok(())
    }

    fn replace(&mut self, parent: &Parent, entry: &EntryView, new: &NewValue) -> Result<()> {
        self.state.has_references |= new.has_references;
        self.context.replace(parent, entry, new).map(|edit| self.text_edits.push(edit))
    }

    fn entry_changes(&mut self, parent: &Rc<Parent>) -> &mut EntryChanges {
        let new = || EntryChanges {
            parent: parent.clone(),
            removals: Vec::new(),
            additions: BTreeMap::new(),
        };
        self.entry_changes.entry(parent.node.id).or_insert_with(new)
    }

    /// Schedules an insertion before the entry at `index`. Returns `false` if it must wait for the
    /// next round: an empty collection takes only one entry, whose layout the others then copy.
    fn add(
        &mut self,
        parent: &Rc<Parent>,
        index: usize,
        addition: impl FnOnce() -> NewEntry,
    ) -> bool {
        let additions = self.entry_changes(parent).additions.entry(index).or_default();
        let has_room = parent.len() > 0 || additions.is_empty();
        additions.extend(has_room.then(addition));
        has_room
    }
}
