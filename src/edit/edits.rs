//! The public methods of [`Document`] that edit values, comments and layout.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

use super::context::EditContext;
use super::find::Detail;
use super::path::Segment;
use super::{Batch, Document, edit_error};
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::{Error, Result};
use crate::runtime::{self, ValidateSeed};
use crate::syntax::{Parent, Tree};

impl Document {
    /// Sets the value at `path`, creating any missing keys on the way.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:port 80} ; plain")?;
    /// document.set("port", &443)?;
    /// document.set("tls.on", &true)?;
    /// assert_eq!(document.to_string(), "{:port 443 :tls {:on true}} ; plain");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The document is unchanged if an error is returned. The error's kind is:
    ///
    /// - [`ErrorKind::Path`] if the path is malformed, goes through a scalar, or has an index that
    ///   is out of range.
    /// - [`ErrorKind::Unsupported`] if the format cannot represent the value.
    /// - [`ErrorKind::Limit`] if the path or the value is nested more deeply than the depth limit.
    /// - [`ErrorKind::Edit`] if the edited text would not read back as the intended value.
    ///
    /// An error from `T`'s `Serialize` implementation is passed on.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.batch(false, &mut |batch| batch.set(path, value))
    }

    /// Inserts a new key into a map, or an item into a sequence before the item at that index.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Json, "[80, 8080]")?;
    /// document.insert("[1]", &443)?;
    /// assert_eq!(document.to_string(), "[80, 443, 8080]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the key already exists, and otherwise the same
    /// errors as [`Self::set`].
    pub fn insert<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.batch(false, &mut |batch| batch.insert(path, value))
    }

    /// Appends an item to the sequence at `path`.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Djed, "ports [[80]]")?;
    /// document.append("ports", &443)?;
    /// assert_eq!(document.to_string(), "ports [[80][443]]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if there is no sequence at `path`, and otherwise the
    /// same errors as [`Self::set`].
    pub fn append<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.batch(false, &mut |batch| batch.append(path, value))
    }

    /// Removes the entry or item at `path`, together with its comments.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Jigson, "# slow\nlog = true\nport = 80\n")?;
    /// document.remove("log")?;
    /// assert_eq!(document.to_string(), "port = 80\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed, does not exist, or is the
    /// root. Returns an [`ErrorKind::Edit`] error if the edited text would not read back as
    /// intended, as in JIGSon when the value is still referenced or comes from a merge.
    pub fn remove(&mut self, path: &str) -> Result<()> {
        self.batch(false, &mut |batch| batch.remove(path))
    }

    /// Sets the value at `path` to `literal`, which is text in the document's own format and is
    /// written verbatim.
    ///
    /// In Djed and Jevko, `literal` is the text between the value's brackets.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:mask 1}")?;
    /// document.set_literal("mask", "0xFF")?;
    /// assert_eq!(document.to_string(), "{:mask 0xFF}");
    /// assert!(document.set_literal("mask", "1 :admin true").is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Edit`] error if `literal` does not parse as exactly one value, and
    /// otherwise the same errors as [`Self::set`].
    pub fn set_literal(&mut self, path: &str, literal: &str) -> Result<()> {
        self.batch(false, &mut |batch| batch.set_literal(path, literal))
    }

    /// Renames the key of the entry at `path`, keeping its value and its comments.
    ///
    /// In edn, the new key has the same kind as the old one.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:db {:pool 0x10}} ; small")?;
    /// document.rename("db.pool", "pool-size")?;
    /// assert_eq!(document.to_string(), "{:db {:pool-size 0x10}} ; small");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed, does not lead to an entry of
    /// a map, or the map already has `key`. Returns an [`ErrorKind::Edit`] error if the edited text
    /// would not read back as intended, as in JIGSon when the entry comes from a merge.
    pub fn rename(&mut self, path: &str, key: &str) -> Result<()> {
        self.batch(false, &mut |batch| batch.rename(path, key))
    }

    /// Makes several edits atomically: either all of them are applied, or none.
    ///
    /// The text is written and checked once, at the end. This is faster than making each edit on
    /// its own, and the document does not have to be valid between the edits.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Jigson, "base = 2\nwait = @base\n")?;
    /// document.edit(|batch| {
    ///     batch.remove("base")?;
    ///     batch.set("wait", &60)
    /// })?;
    /// assert_eq!(document.to_string(), "wait = 60\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns the error that `edits` returns, or an [`ErrorKind::Edit`] error if the edited text
    /// would not read back as intended. In both cases the document is unchanged.
    pub fn edit(&mut self, edits: impl FnOnce(&mut Batch<'_>) -> Result<()>) -> Result<()> {
        let mut edits = Some(edits);
        self.batch(true, &mut |batch| edits.take().map_or(Ok(()), |edits| edits(batch)))
    }

    /// Returns the comment on the entry at `path` without its markers, or `None` if it has none.
    ///
    /// The comment consists of the lines directly above the entry, followed by the comment after it
    /// on its line. The comment at the empty path is the file's header.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Djon, "{\n  port = 80 // not secure\n}")?;
    /// assert_eq!(document.comment("port")?.as_deref(), Some("not secure"));
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Path`] error if the path is malformed or does not exist.
    pub fn comment(&self, path: &str) -> Result<Option<String>> {
        let comment = self.segments(path).and_then(|segments| {
            self.with_entry(&segments, |context, entry| context.comment(entry))
        });
        comment.map_err(|error| self.present(error))
    }

    /// Replaces the comment on the entry at `path`, or removes it if `comment` is `None`.
    ///
    /// The comment at the empty path is the file's header.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Djed, "port [80]\n")?;
    /// document.set_comment("port", Some("not secure"))?;
    /// assert_eq!(document.to_string(), "not secure\nport [80]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The error's kind is:
    ///
    /// - [`ErrorKind::Unsupported`] if `comment` is `Some` and the format has no comments.
    /// - [`ErrorKind::Path`] if the path is malformed or does not exist.
    /// - [`ErrorKind::Edit`] if the entry is not written at that path, as when it comes from a
    ///   JIGSon merge.
    pub fn set_comment(&mut self, path: &str, comment: Option<&str>) -> Result<()> {
        self.batch(false, &mut |batch| batch.set_comment(path, comment))
    }

    pub(super) fn comment_at(&mut self, segments: &[Segment], comment: Option<&str>) -> Result<()> {
        if comment.is_some() && !self.editing().has_comments() {
            return Err(Error::unsupported("this format has no comments"));
        }
        let text = self.with_entry(segments, |context, entry| {
            Some(context.with_edits(match entry {
                Some((parent, index)) => context.set_comment(parent, *index, comment),
                None => context.set_header(comment),
            }))
        });
        let text = text.and_then(|text| {
            text.ok_or_else(|| edit_error("the path leads to no entry that is written there"))
        });
        self.keep_if_same(text?)
    }

    /// Reformats the document, as `notations fmt` does.
    ///
    /// Only spaces, tabs and line breaks between tokens change. Line breaks and single blank lines
    /// are kept, and a second call changes nothing. See [the rules](Document#reformat).
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{ :port   80\n:debug true }")?;
    /// document.reformat()?;
    /// assert_eq!(document.to_string(), "{:port 80\n :debug true}\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Returns an [`ErrorKind::Limit`] error if the indentation would exceed the expansion limit,
    /// and an [`ErrorKind::Edit`] error if the result would not hold the same value. In both cases
    /// the document is unchanged.
    pub fn reformat(&mut self) -> Result<()> {
        // In Jevko markup, unlike Jevko data, all whitespace is content.
        let is_data = || {
            runtime::read(self.format, &self.text, &self.plain_options(), ValidateSeed::default())
                .is_ok()
        };
        if (self.editing().is_untyped || self.has_no_value) && !is_data() {
            return Ok(());
        }
        let text = self.context().and_then(|context| context.reformatted());
        text.and_then(|text| self.keep_if_same(text)).map_err(|error| self.present(error))
    }

    /// Calls `visit` with the entry that is written for `segments`, or with `None` for the root.
    /// Returns `Ok(None)` if the value exists but no entry is written for it.
    pub(super) fn with_entry<T>(
        &self,
        segments: &[Segment],
        visit: impl FnOnce(&EditContext<'_>, Option<&(Parent, usize)>) -> Option<T>,
    ) -> Result<Option<T>> {
        let (resolved, mut tree) = (
            if segments.is_empty() {
                Vec::new()
            } else {
                self.locate(segments, Detail::Position)?.resolved_path()
            },
            Tree::of(self.editing(), &self.text, &self.options),
        );
        if let Some(error) = tree.error.take().filter(|_| !self.has_no_value) {
            return Err(error.resolve(&self.text));
        }
        let context = EditContext::of(tree, self.format, &self.options);
        if resolved.is_empty() {
            return Ok(visit(&context, None));
        }
        let widths = context.splice_widths(&self.options)?;
        let entry = context.written_entry(&context.root(), &resolved, &widths);
        Ok(entry.and_then(|entry| visit(&context, Some(&entry))))
    }
}
