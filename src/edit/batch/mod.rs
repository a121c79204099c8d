//! Gathering edits into one patch.

mod put;

use alloc::vec::Vec;

use core::fmt;

use memchr::memmem;
use serde_core::Serialize;

use self::put::Prepared;
pub(super) use self::put::Verb;
use super::find::{Detail, Found};
use super::patch::{Action, New, Patch};
use super::path::{Place, Segment, is_collection, under};
use super::snapshot::Snapshot;
use super::window::Reach;
use super::{Document, refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::Family;
use crate::value::TypeInfo;
use crate::{Value, WriteOptions};

/// Edits that are made together, by [`Document::edit`]. Each is as the document's method of that name,
/// and its path means the document as the edits before it leave it.
///
/// ```
/// let mut document = notations::Document::from_str(notations::Format::Edn, "{:a [2] :b 1 :c 1}")?;
/// document.edit(|batch| {
///     batch.insert("a[0]", &1)?;
///     batch.append("a", &3)?;
///     batch.set_literal("b", "0x1F")?;
///     batch.remove("c")?;
///     batch.rename("b", "mask")
/// })?;
/// assert_eq!(document.to_string(), "{:a [1 2 3] :mask 0x1F}");
/// # Ok::<(), notations::Error>(())
/// ```
pub struct Batch<'a> {
    pub(super) document: &'a mut Document,
    are_many: bool,
    /// The value with the edits so far. A lone edit needs none, and follows its path in the text.
    model: Option<Value>,
    /// Caches whether the text may have a namespaced map.
    has_namespaced_map: Option<bool>,
    patch: Patch,

    /// The path of the only edit so far, for an error.
    only: Option<Vec<Segment>>,
    /// Why edits that had been accepted were refused. That ends the batch, even if it is ignored.
    refusal: Option<Error>,
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").finish_non_exhaustive()
    }
}

impl Document {
    /// Runs `edits`, and keeps all of them or none.
    pub(super) fn batch(
        &mut self,
        are_many: bool,
        edits: &mut dyn FnMut(&mut Batch<'_>) -> Result<()>,
    ) -> Result<()> {
        let saved = (are_many || self.is_vacant).then(|| self.clone());
        let mut run = |document: &mut Self| {
            let mut batch = Batch {
                document,
                are_many,
                model: None,
                has_namespaced_map: None,
                patch: Patch::Keep,
                only: None,
                refusal: None,
            };
            edits(&mut batch).and_then(|()| batch.apply())
        };
        let result = run(self);
        if let (Err(_), Some(saved)) = (&result, saved) {
            *self = saved;
        }
        result.map_err(|error| self.named(error))
    }

    /// What `value` reads as once it is written in this format.
    pub(super) fn normal_form<T: Serialize + ?Sized>(&self, value: &T) -> Result<Value> {
        let options = WriteOptions::new().max_depth(self.options.max_depth);
        match self.read_written(options.to_vec(self.format, value)) {
            // Some text can stand anywhere but at the start of a document.
            Err(error) if self.editing().is_untyped => {
                let alone = self.read_written(options.to_vec(self.format, &[value]));
                alone.ok().and_then(|mut items| items.as_seq_mut()?.pop()).ok_or(error)
            }
            read => read,
        }
    }

    /// Returns `value` as it is to be written, and what edn needs to know of its type to choose its keys.
    fn prepare<T: Serialize + ?Sized>(&self, value: &T) -> Result<Prepared> {
        let written = self.normal_form(value)?;
        let snapshot = (self.has_kinds() && is_collection(&written))
            .then(|| Snapshot::of(value).ok())
            .flatten();
        Ok((New::of(written), snapshot.map(|snapshot| snapshot.info).unwrap_or_default()))
    }

    fn read_written(&self, text: Result<Vec<u8>>) -> Result<Value> {
        self.plain_options().one_root().from_slice(self.format, &text?)
    }

    /// Gives a document of comments an empty root, below them.
    pub(super) fn give_root(&mut self, is_map: bool) {
        debug_assert!(self.editing().family != Family::Bracketed, "there blank text is a value");
        let line_break =
            crate::syntax::Tree::of(self.editing(), &self.text, &self.options).line_break();
        let gap = if self.text.is_empty() || self.text.ends_with(b"\n") { &[] } else { line_break };
        self.set_text(
            [&self.text[..], gap, if is_map { b"{}" } else { b"[]" }, line_break].concat(),
        );
        (self.is_vacant, self.is_root_new, self.options.several_roots) = (false, true, false);
    }
}

impl Batch<'_> {
    /// As [`Document::set`]. See [`Document::edit`] for an example.
    ///
    /// # Errors
    /// As that, but a refusal comes from [`Document::edit`].
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.put_value(Verb::Set, path, &|document| document.prepare(value))
    }

    /// As [`Document::insert`].
    ///
    /// # Errors
    /// As that, but a refusal comes from [`Document::edit`].
    pub fn insert<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.put_value(Verb::Insert, path, &|document| document.prepare(value))
    }

    /// As [`Document::append`].
    ///
    /// # Errors
    /// As that, but a refusal comes from [`Document::edit`].
    pub fn append<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.put_value(Verb::Append, path, &|document| document.prepare(value))
    }

    /// As [`Document::set_literal`].
    ///
    /// # Errors
    /// As that.
    pub fn set_literal(&mut self, path: &str, literal: &str) -> Result<()> {
        self.put_value(Verb::Set, path, &|document| {
            Ok((document.parse_literal(literal)?, TypeInfo::default()))
        })
    }

    /// As [`Document::remove`].
    ///
    /// # Errors
    /// As that, but a refusal comes from [`Document::edit`].
    pub fn remove(&mut self, path: &str) -> Result<()> {
        self.run(path, Reach::Entry, &mut |batch, segments| batch.remove_at(segments))
    }

    pub(super) fn remove_at(&mut self, segments: Vec<Segment>) -> Result<()> {
        match self.locate(&segments)?.route {
            route if route.is_empty() => {
                Err(Error::new(ErrorKind::Path, "the root cannot be removed"))
            }
            route => self.push(segments, &route, Action::Remove),
        }
    }

    /// As [`Document::rename`]. It has the edits before it checked at once.
    ///
    /// # Errors
    /// As that.
    pub fn rename(&mut self, path: &str, key: &str) -> Result<()> {
        self.flush()?;
        self.run(path, Reach::Key(key), &mut |batch, segments| batch.rename_at(segments, key))
    }

    pub(super) fn rename_at(&mut self, segments: Vec<Segment>, key: &str) -> Result<()> {
        let route = self.locate(&segments)?.route;
        let misfit = |message| under(Error::new(ErrorKind::Path, message), &segments);
        let Some(((Place::Key(old), _), above)) = route.split_last() else {
            return Err(misfit("only a key can be renamed"));
        };
        let key = self.document.key_for(&Segment::Name(key.into()), Some(old))?;
        if key == *old {
            return Ok(());
        }
        let above = above.iter().map(|(place, _)| place.segment());
        let taken = Vec::from_iter(above.chain([Segment::Key(key.clone())]));
        if self.find(&taken, Detail::Place)?.taken == taken.len() {
            return Err(misfit("the map has a key of the new name already"));
        }
        self.patch
            .add(&route, Action::Rename(key), false)
            .map_err(|_| refusal("the key cannot be renamed"))?;
        self.only = Some(segments);
        self.flush()
    }

    /// As [`Document::set_comment`]. It has the edits before it checked at once.
    ///
    /// # Errors
    /// As that.
    pub fn set_comment(&mut self, path: &str, comment: Option<&str>) -> Result<()> {
        self.flush()?;
        self.run(path, Reach::Entry, &mut |batch, segments| {
            batch.document.comment_at(&segments, comment)
        })
    }

    fn put_value(
        &mut self,
        verb: Verb,
        path: &str,
        value: &dyn Fn(&Document) -> Result<Prepared>,
    ) -> Result<()> {
        self.run(path, verb.reach(), &mut |batch, segments| {
            batch.put(verb, segments, &mut |document, _, _| value(document))
        })
    }

    /// Makes one edit: at once in a window if that is possible, and otherwise as a part of the patch.
    pub(super) fn run(
        &mut self,
        path: &str,
        reach: Reach<'_>,
        edit: &mut dyn FnMut(&mut Batch<'_>, Vec<Segment>) -> Result<()>,
    ) -> Result<()> {
        let segments = self.document.segments(path)?;
        if self.refusal.is_some() {
            return Err(refusal("so was an earlier edit of the batch"));
        }
        let mut in_window = |window: &mut Document, segments: Vec<Segment>| {
            window.batch(false, &mut |batch| edit(batch, segments.clone()))
        };
        if self.model.is_none() && self.document.edit_in_window(&segments, reach, &mut in_window) {
            return Ok(());
        }
        edit(self, segments)
    }

    fn find(&mut self, segments: &[Segment], detail: Detail) -> Result<Found> {
        let document = &*self.document;
        if self.are_many && self.model.is_none() {
            let is_readable = !document.is_vacant || document.options.several_roots;
            self.model = Some(if is_readable { document.model(&[])? } else { Value::Null });
        }
        let Some(model) = &self.model else { return document.find(segments, detail) };
        let found = document.find_in(model, segments, detail);
        // Only the text knows how the keys of a namespaced map are spelt.
        let may_be_namespaced =
            found.taken < segments.len() && found.is_qualified && document.has_kinds();
        if !may_be_namespaced
            || !*self
                .has_namespaced_map
                .get_or_insert_with(|| memmem::find(&document.text, b"#:").is_some())
        {
            return Ok(found);
        }
        self.apply()?;
        self.document.find(segments, detail)
    }

    fn locate(&mut self, segments: &[Segment]) -> Result<Found> {
        match self.find(segments, Detail::Place)? {
            found if found.taken == segments.len() => Ok(found),
            _ => Err(self.find(segments, Detail::Suggestion)?.dead_end(segments)),
        }
    }

    fn push(
        &mut self,
        segments: Vec<Segment>,
        route: &[(Place, usize)],
        action: Action,
    ) -> Result<()> {
        let (is_untyped, is_first) = (self.document.editing().is_untyped, self.patch.is_keep());
        let for_model = self.model.is_some().then(|| action.clone());
        if let Err(action) = self.patch.add(route, action, is_untyped) {
            // The text must have the edits so far. A lone edit is undone if the rest of it fails.
            let saved = self.document.clone();
            self.flush()?;
            self.patch
                .add(route, action, is_untyped)
                .map_err(|_| refusal("the path leads to nothing that can be edited"))?;
            self.only = Some(segments);
            return self.flush().inspect_err(|_| *self.document = saved);
        }
        if let (Some(model), Some(action)) = (&mut self.model, for_model) {
            action.apply_to_model(model, route, is_untyped);
        }
        self.only = is_first.then_some(segments);
        Ok(())
    }

    fn apply(&mut self) -> Result<()> {
        let (only, patch) =
            (self.only.take().unwrap_or_default(), core::mem::take(&mut self.patch));
        if self.refusal.is_none() {
            self.refusal = self.document.apply(&patch).err().map(|error| under(error, &only));
        }
        self.refusal.as_ref().map_or(Ok(()), |error| Err(error.duplicate()))
    }

    /// Applies the edits so far. The next edit that needs the model reads it again.
    fn flush(&mut self) -> Result<()> {
        self.model = None;
        self.apply()
    }
}
