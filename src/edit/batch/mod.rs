//! Collects edits into one patch, and applies it. A single edit is a batch of one.

mod put;

use alloc::vec::Vec;

use core::fmt;

use memchr::memmem;
use serde_core::Serialize;

use self::put::PreparedValue;
pub(super) use self::put::PutMode;
use super::find::{Detail, PathLookup};
use super::patch::{Action, NewValue, Patch};
use super::path::{ResolvedStep, Segment, is_collection, path_error, with_path};
use super::snapshot::Snapshot;
use super::window::WindowNeeds;
use super::{Document, edit_error};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Error, Result};
use crate::syntax::Family;
use crate::value::TypeInfo;
use crate::{Value, WriteOptions};

/// A group of edits that [`Document::edit`] applies atomically.
///
/// Each method works like the [`Document`] method of the same name. Its path refers to the document
/// as the earlier edits in the batch leave it.
///
/// Most edits are checked against the text only when the batch ends, so an [`ErrorKind::Edit`]
/// error usually comes from [`Document::edit`] and not from the method that caused it. Once the
/// text has been rejected, every later edit in the batch fails too.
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
    is_multi_edit: bool,
    /// The document's value with the edits so far applied. A single edit does not need it, and
    /// follows its path in the text.
    pending_value: Option<Value>,
    /// Caches whether the text may contain a namespaced map.
    has_namespaced_map: Option<bool>,
    patch: Patch,

    /// The path of the edit, if there has been only one so far. It is added to an error.
    only_path: Option<Vec<Segment>>,
    /// The error from applying earlier edits. It fails the whole batch, even if the caller ignores
    /// it.
    failure: Option<Error>,
}

impl fmt::Debug for Batch<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Batch").finish_non_exhaustive()
    }
}

impl Document {
    /// Runs `edits`, and applies either all of them or none.
    pub(super) fn batch(
        &mut self,
        is_multi_edit: bool,
        edits: &mut dyn FnMut(&mut Batch<'_>) -> Result<()>,
    ) -> Result<()> {
        let saved = (is_multi_edit || self.has_no_value).then(|| self.clone());
        let mut run = |document: &mut Self| {
            let mut batch = Batch {
                document,
                is_multi_edit,
                pending_value: None,
                has_namespaced_map: None,
                patch: Patch::Keep,
                only_path: None,
                failure: None,
            };
            edits(&mut batch).and_then(|()| batch.apply())
        };
        let result = run(self);
        if let (Err(_), Some(saved)) = (&result, saved) {
            *self = saved;
        }
        result.map_err(|error| self.present(error))
    }

    /// Returns what `value` reads back as after it is serialized in this format.
    pub(super) fn normal_form<T: Serialize + ?Sized>(&self, value: &T) -> Result<Value> {
        let options = WriteOptions::new().max_depth(self.options.max_depth);
        match self.read_written(options.to_vec(self.format, value)) {
            // Some Jevko text is valid anywhere except at the start of a document, so try it as an
            // item.
            Err(error) if self.editing().is_untyped => {
                let alone = self.read_written(options.to_vec(self.format, &[value]));
                alone.ok().and_then(|mut items| items.as_seq_mut()?.pop()).ok_or(error)
            }
            read => read,
        }
    }

    /// Returns `value` as it will be written, and the type information that edn needs to choose the
    /// kinds of its keys.
    fn prepare<T: Serialize + ?Sized>(&self, value: &T) -> Result<PreparedValue> {
        let written = self.normal_form(value)?;
        let snapshot = (self.has_kinds() && is_collection(&written))
            .then(|| Snapshot::of(value).ok())
            .flatten();
        Ok((NewValue::of(written), snapshot.map(|snapshot| snapshot.info).unwrap_or_default()))
    }

    fn read_written(&self, text: Result<Vec<u8>>) -> Result<Value> {
        self.plain_options().one_root().from_slice(self.format, &text?)
    }

    /// Adds an empty root to a document that has no value, below its comments.
    pub(super) fn add_empty_root(&mut self, is_map: bool) {
        debug_assert!(self.editing().family != Family::Bracketed, "there blank text is a value");
        let line_break =
            crate::syntax::Tree::of(self.editing(), &self.text, &self.options).line_break();
        let gap = if self.text.is_empty() || self.text.ends_with(b"\n") { &[] } else { line_break };
        self.set_text(
            [&self.text[..], gap, if is_map { b"{}" } else { b"[]" }, line_break].concat(),
        );
        (self.has_no_value, self.is_root_new, self.options.several_roots) = (false, true, false);
    }
}

impl Batch<'_> {
    /// Sets the value at `path`, like [`Document::set`].
    ///
    /// # Errors
    ///
    /// Returns an error if the path is malformed or cannot be created, or if the value cannot be
    /// serialized in this format. An [`ErrorKind::Edit`] error may be deferred to
    /// [`Document::edit`].
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.put_value(PutMode::Set, path, &|document| document.prepare(value))
    }

    /// Inserts a new key or item at `path`, like [`Document::insert`].
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the key already exists, and otherwise the same
    /// errors as [`Self::set`].
    pub fn insert<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.put_value(PutMode::Insert, path, &|document| document.prepare(value))
    }

    /// Appends an item to the sequence at `path`, like [`Document::append`].
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if there is no sequence at `path`, and otherwise the
    /// same errors as [`Self::set`].
    pub fn append<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.put_value(PutMode::Append, path, &|document| document.prepare(value))
    }

    /// Sets the value at `path` to text that is written verbatim, like [`Document::set_literal`].
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Edit`] error if `literal` does not parse as exactly one value, and
    /// otherwise the same errors as [`Self::set`].
    pub fn set_literal(&mut self, path: &str, literal: &str) -> Result<()> {
        self.put_value(PutMode::Set, path, &|document| {
            Ok((document.parse_literal(literal)?, TypeInfo::default()))
        })
    }

    /// Removes the entry or item at `path`, like [`Document::remove`].
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed, does not exist, or is the
    /// root. An [`ErrorKind::Edit`] error may be deferred to [`Document::edit`].
    pub fn remove(&mut self, path: &str) -> Result<()> {
        self.run(path, WindowNeeds::Entry, &mut |batch, segments| batch.remove_at(segments))
    }

    pub(super) fn remove_at(&mut self, segments: Vec<Segment>) -> Result<()> {
        match self.locate(&segments)?.route {
            route if route.is_empty() => Err(path_error("the root cannot be removed")),
            route => self.push(segments, &route, Action::Remove),
        }
    }

    /// Renames the key of the entry at `path`, like [`Document::rename`].
    ///
    /// The earlier edits in the batch are written and checked first, so the document must be valid
    /// at this point.
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Edit`] error if the earlier edits are rejected, and otherwise the
    /// same errors as [`Document::rename`].
    pub fn rename(&mut self, path: &str, key: &str) -> Result<()> {
        self.flush()?;
        self.run(path, WindowNeeds::Key(key), &mut |batch, segments| batch.rename_at(segments, key))
    }

    pub(super) fn rename_at(&mut self, segments: Vec<Segment>, key: &str) -> Result<()> {
        let route = self.locate(&segments)?.route;
        let error = |message| with_path(path_error(message), &segments);
        let Some(((ResolvedStep::Key(old), _), above)) = route.split_last() else {
            return Err(error("only a key can be renamed"));
        };
        let key = self.document.key_for(&Segment::Name(key.into()), Some(old))?;
        if key == *old {
            return Ok(());
        }
        let above = above.iter().map(|(step, _)| step.segment());
        let new_path = Vec::from_iter(above.chain([Segment::Key(key.clone())]));
        if self.find(&new_path, Detail::Position)?.consumed == new_path.len() {
            return Err(error("the map has a key of the new name already"));
        }
        self.patch
            .add(&route, Action::Rename(key), false)
            .map_err(|_| edit_error("the key cannot be renamed"))?;
        self.only_path = Some(segments);
        self.flush()
    }

    /// Replaces or removes the comment on the entry at `path`, like [`Document::set_comment`].
    ///
    /// The earlier edits in the batch are written and checked first, so the document must be valid
    /// at this point.
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Edit`] error if the earlier edits are rejected, and otherwise the
    /// same errors as [`Document::set_comment`].
    pub fn set_comment(&mut self, path: &str, comment: Option<&str>) -> Result<()> {
        self.flush()?;
        self.run(path, WindowNeeds::Entry, &mut |batch, segments| {
            batch.document.comment_at(&segments, comment)
        })
    }

    fn put_value(
        &mut self,
        mode: PutMode,
        path: &str,
        value: &dyn Fn(&Document) -> Result<PreparedValue>,
    ) -> Result<()> {
        self.run(path, mode.window_needs(), &mut |batch, segments| {
            batch.put(mode, segments, &mut |document, _, _| value(document))
        })
    }

    /// Makes one edit: immediately in a window if possible, and otherwise by adding it to the
    /// patch.
    pub(super) fn run(
        &mut self,
        path: &str,
        needs: WindowNeeds<'_>,
        edit: &mut dyn FnMut(&mut Batch<'_>, Vec<Segment>) -> Result<()>,
    ) -> Result<()> {
        let segments = self.document.segments(path)?;
        if self.failure.is_some() {
            return Err(edit_error("so was an earlier edit of the batch"));
        }
        let mut in_window = |window: &mut Document, segments: Vec<Segment>| {
            window.batch(false, &mut |batch| edit(batch, segments.clone()))
        };
        if self.pending_value.is_none()
            && self.document.edit_in_window(&segments, needs, &mut in_window)
        {
            return Ok(());
        }
        edit(self, segments)
    }

    fn find(&mut self, segments: &[Segment], detail: Detail) -> Result<PathLookup> {
        let document = &*self.document;
        if self.is_multi_edit && self.pending_value.is_none() {
            let is_readable = !document.has_no_value || document.options.several_roots;
            self.pending_value =
                Some(if is_readable { document.raw_value(&[])? } else { Value::Null });
        }
        let Some(root) = &self.pending_value else { return document.find(segments, detail) };
        let found = document.find_in(root, segments, detail);
        // Only the text shows how the keys of a namespaced map are written, so search it if there
        // may be one.
        let may_be_namespaced =
            found.consumed < segments.len() && found.is_qualified && document.has_kinds();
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

    fn locate(&mut self, segments: &[Segment]) -> Result<PathLookup> {
        match self.find(segments, Detail::Position)? {
            found if found.consumed == segments.len() => Ok(found),
            _ => Err(self.find(segments, Detail::Suggestion)?.not_found_error(segments)),
        }
    }

    /// Adds an action to the patch and applies it to the pending value.
    fn push(
        &mut self,
        segments: Vec<Segment>,
        route: &[(ResolvedStep, usize)],
        action: Action,
    ) -> Result<()> {
        let (is_untyped, is_first) = (self.document.editing().is_untyped, self.patch.is_keep());
        let for_pending = self.pending_value.is_some().then(|| action.clone());
        if let Err(action) = self.patch.add(route, action, is_untyped) {
            // The edits so far must be applied to the text first. Restore the document if the rest
            // fails, so that a single edit stays atomic.
            let saved = self.document.clone();
            self.flush()?;
            self.patch
                .add(route, action, is_untyped)
                .map_err(|_| edit_error("the path leads to nothing that can be edited"))?;
            self.only_path = Some(segments);
            return self.flush().inspect_err(|_| *self.document = saved);
        }
        if let (Some(root), Some(action)) = (&mut self.pending_value, for_pending) {
            action.apply_unordered(root, route, is_untyped);
        }
        self.only_path = is_first.then_some(segments);
        Ok(())
    }

    fn apply(&mut self) -> Result<()> {
        let (only_path, patch) =
            (self.only_path.take().unwrap_or_default(), core::mem::take(&mut self.patch));
        if self.failure.is_none() {
            self.failure =
                self.document.apply(&patch).err().map(|error| with_path(error, &only_path));
        }
        self.failure.as_ref().map_or(Ok(()), |error| Err(error.duplicate()))
    }

    /// Applies the edits so far. The next edit that needs the pending value reads it again.
    fn flush(&mut self) -> Result<()> {
        self.pending_value = None;
        self.apply()
    }
}
