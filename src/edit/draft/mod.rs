//! Making the text that has a patch. It goes in rounds: each makes, all over the text, the changes of
//! one kind, which cannot get in one another's way. So many changes take few rounds.

mod entries;
mod items;

use alloc::collections::BTreeMap;
use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::OnceCell;

use super::digest::Scope;
use super::insert::Addition;
use super::patch::{Edit, New, Patch};
use super::path::{Place, follow};
use super::sheet::{Sheet, Splice};
use super::{Document, refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::runtime::{self, Checked};
use crate::syntax::{Entry, Form, Node, Parent};
use crate::text::order::sort_by;
use crate::{Format, ReadOptions, Value};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Phase {
    /// What a path runs into is written so that it can be edited. The value stays the same.
    Unfold,
    Change,
    Move,
    Add,
    Remove,
}

/// What lasts from round to round.
struct Job<'a> {
    document: &'a Document,
    /// The document's value, which only overriding needs.
    model: OnceCell<Value>,
    /// Whether to override what might not take a change where it is written, and whether there was
    /// such a thing.
    overrides: bool,
    could_override: bool,
    has_references: bool,
}

/// What a round does to the entries of one collection.
struct Work {
    parent: Rc<Parent>,
    removals: Vec<usize>,
    additions: BTreeMap<usize, Vec<Addition>>,
}

struct Round<'r, 's, 'a> {
    sheet: &'r Sheet<'s>,
    job: &'r mut Job<'a>,
    phase: Phase,
    /// While unfolding, where the walk is in the document's value.
    path: Vec<Place>,
    widths: Option<Vec<(usize, usize)>>,
    splices: Vec<Splice>,
    work: BTreeMap<usize, Work>,
}

/// How many items an entry is, given where each splice starts and how many it gives.
pub(super) fn width_of(entry: &Entry, widths: &[(usize, usize)]) -> usize {
    let place = widths.binary_search_by_key(&entry.value.span.start, |&(start, _)| start);
    if entry.value.form == Form::Splice { place.map_or(0, |place| widths[place].1) } else { 1 }
}

impl Document {
    /// Applies `patch`, if the text then reads as it should.
    pub(super) fn apply(&mut self, patch: &Patch) -> Result<()> {
        if patch.count() > 0 {
            self.set_text(self.patched(patch)?);
            self.options.several_roots &= !matches!(patch, Patch::Replace(_));
            self.is_vacant = self.options.several_roots && self.sheet()?.is_vacant();
        }
        Ok(())
    }

    fn patched(&self, patch: &Patch) -> Result<Vec<u8>> {
        let mut job = Job {
            document: self,
            model: OnceCell::new(),
            overrides: false,
            could_override: false,
            has_references: false,
        };
        let first = self.checked_draft(&mut job, patch);
        if first.is_ok() || !job.could_override {
            return first;
        }
        job.overrides = true;
        self.checked_draft(&mut job, patch).or(first)
    }

    fn checked_draft(&self, job: &mut Job<'_>, patch: &Patch) -> Result<Vec<u8>> {
        let mut options = self.plain_options();
        let text = job.draft(self.format, &self.text, &options, &mut patch.clone());
        let text =
            text.map_err(|error| if error.line().is_some() { unreadable(&error) } else { error })?;
        options.several_roots &= !matches!(patch, Patch::Replace(_));
        let scope = match job.has_references {
            false => Scope::All,
            true if patch.count() == 1 => Scope::Around,
            true => Scope::Changes,
        };
        let actual = runtime::read(self.format, &text, &options, Checked::default())
            .and_then(|()| self.actual_digest(&text, &options, patch, scope));
        match actual.map_err(|error| unreadable(&error))? == self.expected_digest(patch, scope)? {
            true => Ok(text),
            false if job.could_override && !job.overrides => Err(given_by_reference()),
            false => Err(refusal("the text would not hold the intended value")),
        }
    }

    /// Takes `text`, if it holds the same value.
    pub(super) fn keep_if_same(&mut self, text: Vec<u8>) -> Result<()> {
        let digest =
            |text| self.actual_digest(text, &self.plain_options(), &Patch::Keep, Scope::All);
        let is_same = match self.is_vacant {
            true => crate::syntax::Tree::of(self.editing(), &text, &self.options).is_vacant(),
            false => text == self.text || digest(&text).ok() == Some(digest(&self.text)?),
        };
        if !is_same {
            return Err(refusal("the text would not hold the same value"));
        }
        self.set_text(text);
        Ok(())
    }
}

fn given_by_reference() -> Error {
    refusal("a merge, a reference or a computed key gives this member")
}

fn unreadable(error: &Error) -> Error {
    match error.kind() {
        ErrorKind::Reference => refusal(&format!(
            "a reference still needs what would not be there: {}",
            error.message()
        )),
        _ => refusal(&format!("the text would not read back: {}", error.message())),
    }
}

impl Job<'_> {
    /// Uses up `patch`.
    fn draft(
        &mut self,
        format: Format,
        text: &[u8],
        options: &ReadOptions,
        patch: &mut Patch,
    ) -> Result<Vec<u8>> {
        let mut phases =
            &[Phase::Unfold, Phase::Change, Phase::Move, Phase::Add, Phase::Remove][..];
        let mut draft = None::<Vec<u8>>;
        while patch.count() > 0 {
            let mut sheet = Sheet::new(format, draft.as_deref().unwrap_or(text), options)?;
            sheet.is_root_new = self.document.is_root_new;
            self.has_references |= sheet.has_references();
            let splices = loop {
                let Some((&phase, later)) = phases.split_first() else { break None };
                let (path, splices, work) = Default::default();
                let splices =
                    Round { sheet: &sheet, job: self, phase, path, widths: None, splices, work }
                        .run(patch)?;
                if !splices.is_empty() {
                    break Some(splices);
                }
                phases = later;
            };
            let Some(splices) = splices else { break };
            let next = sheet.spliced(splices);
            drop(sheet);
            draft = Some(next);
        }
        Ok(draft.unwrap_or_else(|| text.into()))
    }
}

impl Round<'_, '_, '_> {
    fn run(mut self, patch: &mut Patch) -> Result<Vec<Splice>> {
        let (sheet, root) = (self.sheet, self.sheet.root());
        match patch {
            Patch::Replace(new) => {
                self.splices.push(sheet.replace_root(new)?);
                *patch = Patch::Keep;
            }
            _ => self.inside(&root, patch)?,
        }
        let root = sheet.parent(&root);
        for Work { parent, mut removals, additions } in self.work.into_values() {
            sort_by(&mut removals, Ord::cmp);
            self.splices.extend(sheet.remove(&parent, &removals));
            for (index, additions) in additions {
                self.splices.extend(sheet.insert(&root, &parent, index, &additions)?);
            }
        }
        Ok(self.splices)
    }

    /// Does what `patch` asks of the entries or the items of `node`.
    fn inside(&mut self, node: &Node, patch: &mut Patch) -> Result<()> {
        match (node.form, &mut *patch) {
            (_, Patch::Keep | Patch::Replace(_)) => Ok(()),
            (Form::Literal, _) => self.literal(node, patch),
            (Form::Reference, Patch::Map(_)) => self.unfold(node, false),
            (Form::Reference, Patch::Seq(_)) => self.unfold(node, true),
            (Form::NamedItem, Patch::Map(entries))
                if entries.iter().any(|(_, edit)| !matches!(edit, Edit::Change(_))) =>
            {
                self.unfold(node, false)
            }
            (_, Patch::Map(entries)) => self.written_map(node, entries),
            (_, Patch::Seq(items)) => self.items(node, items),
        }
    }

    /// Writes `node` as a map, or with `as_sequence` as that.
    fn unfold(&mut self, node: &Node, as_sequence: bool) -> Result<()> {
        let ([open, close], span) =
            (self.sheet.editing.unfolded[usize::from(as_sequence)], node.span.clone());
        self.splices.push((
            span.clone(),
            [open.as_bytes(), &self.sheet.text[span], close.as_bytes()].concat(),
        ));
        Ok(())
    }

    /// A literal is edited in its own format, or else written anew in the document's.
    fn literal(&mut self, node: &Node, patch: &mut Patch) -> Result<()> {
        let embeds = self
            .sheet
            .editing
            .embeds
            .and_then(|(name, text_of)| Some((Format::from_name(name)?, text_of)));
        self.job.could_override = true;
        match embeds {
            Some((format, text_of)) if !self.job.overrides => {
                let text = text_of(&self.sheet.text[node.span.clone()]);
                let span = node.span.start + text.start..node.span.start + text.end;
                let text = self.job.draft(
                    format,
                    &self.sheet.text[span.clone()],
                    self.sheet.options,
                    patch,
                )?;
                self.splices.push((span, text));
                *patch = Patch::Keep;
                Ok(())
            }
            _ => self.make_whole(patch),
        }
    }

    /// The value that the walk is at.
    fn value_here(&self) -> Result<&Value> {
        debug_assert!(self.phase == Phase::Unfold);
        if self.job.model.get().is_none() {
            let _ = self.job.model.set(self.job.document.model(&[])?);
        }
        self.job
            .model
            .get()
            .and_then(|model| follow(model, &self.path))
            .ok_or_else(given_by_reference)
    }

    /// Makes `patch` one that replaces the whole value that the walk is at.
    fn make_whole(&mut self, patch: &mut Patch) -> Result<()> {
        *patch = Patch::Replace(New::of(patch.applied_to(self.value_here()?)));
        Ok(())
    }

    fn replace(&mut self, parent: &Parent, entry: &Entry, new: &New) -> Result<()> {
        self.job.has_references |= new.has_references;
        self.sheet.replace(parent, entry, new).map(|splice| self.splices.push(splice))
    }

    fn work(&mut self, parent: &Rc<Parent>) -> &mut Work {
        let new =
            || Work { parent: parent.clone(), removals: Vec::new(), additions: BTreeMap::new() };
        self.work.entry(parent.node.id).or_insert_with(new)
    }

    /// Adds before the entry at `index`, or tells that this must wait for the next round, in which it
    /// has a neighbour to follow.
    fn add(
        &mut self,
        parent: &Rc<Parent>,
        index: usize,
        addition: impl FnOnce() -> Addition,
    ) -> bool {
        let additions = self.work(parent).additions.entry(index).or_default();
        let has_room = parent.len() > 0 || additions.is_empty();
        additions.extend(has_room.then(addition));
        has_room
    }
}
