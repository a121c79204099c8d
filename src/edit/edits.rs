//! The edits of a `Document`, and its comments.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

use super::find::Detail;
use super::path::Segment;
use super::sheet::Sheet;
use super::{Batch, Document, refusal};
use crate::error::{Error, Result};
use crate::runtime::{self, Checked};
use crate::syntax::{Kind, Parent, Tree};

impl Document {
    /// Sets the value at `path`, adding the keys that are missing.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:port 80} ; plain")?;
    /// document.set("port", &443)?;
    /// document.set("tls.on", &true)?;
    /// assert_eq!(document.to_string(), "{:port 443 :tls {:on true}} ; plain");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path is malformed or goes through a scalar or a missing item, the format cannot hold
    /// the value, or the edit is refused.
    pub fn set<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.batch(false, &mut |batch| batch.set(path, value))
    }

    /// Adds a key that is not there yet, or an item before the one that is at that index.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Json, "[80, 8080]")?;
    /// document.insert("[1]", &443)?;
    /// assert_eq!(document.to_string(), "[80, 443, 8080]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::set`], and if the key is there.
    pub fn insert<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.batch(false, &mut |batch| batch.insert(path, value))
    }

    /// Adds an item at the end of the sequence at `path`.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Djed, "ports [[80]]")?;
    /// document.append("ports", &443)?;
    /// assert_eq!(document.to_string(), "ports [[80][443]]");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::set`], and if there is no sequence there.
    pub fn append<T: Serialize + ?Sized>(&mut self, path: &str, value: &T) -> Result<()> {
        self.batch(false, &mut |batch| batch.append(path, value))
    }

    /// Removes an entry or an item, with its own comments.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Jigson, "# slow\nlog = true\nport = 80\n")?;
    /// document.remove("log")?;
    /// assert_eq!(document.to_string(), "port = 80\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path is malformed or leads to nothing, or the edit is refused, as it is in JIGSon for
    /// what is still referenced or came by a merge.
    pub fn remove(&mut self, path: &str) -> Result<()> {
        self.batch(false, &mut |batch| batch.remove(path))
    }

    /// Sets the value at `path` to one in the document's own format, which is kept as it is spelt.
    /// In Djed and Jevko that is what stands between its brackets.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:mask 1}")?;
    /// document.set_literal("mask", "0xFF")?;
    /// assert_eq!(document.to_string(), "{:mask 0xFF}");
    /// assert!(document.set_literal("mask", "1 :admin true").is_err());
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// As [`Self::set`], and if `literal` is not exactly one value.
    pub fn set_literal(&mut self, path: &str, literal: &str) -> Result<()> {
        self.batch(false, &mut |batch| batch.set_literal(path, literal))
    }

    /// Gives the entry at `path` another key, of the same kind. Its value and its comments stay.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:db {:pool 0x10}} ; small")?;
    /// document.rename("db.pool", "pool-size")?;
    /// assert_eq!(document.to_string(), "{:db {:pool-size 0x10}} ; small");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path does not lead to an entry, its map has the new key already, or the edit is refused.
    pub fn rename(&mut self, path: &str, key: &str) -> Result<()> {
        self.batch(false, &mut |batch| batch.rename(path, key))
    }

    /// Makes several edits, all or none. The text is written and checked once, at the end, so it is
    /// quicker than making each alone, and need not be valid between them.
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
    /// # Errors
    /// If `edits` fails, or its edits are refused. The document is then unchanged.
    pub fn edit(&mut self, edits: impl FnOnce(&mut Batch<'_>) -> Result<()>) -> Result<()> {
        let mut edits = Some(edits);
        self.batch(true, &mut |batch| edits.take().map_or(Ok(()), |edits| edits(batch)))
    }

    /// The comment on an entry, without its markers: the lines directly above the entry, and then
    /// what follows it on its line. The comment at the empty path is the file's header.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let document = Document::from_str(Format::Djon, "{\n  port = 80 // not secure\n}")?;
    /// assert_eq!(document.comment("port")?.as_deref(), Some("not secure"));
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the path is malformed or leads to nothing.
    pub fn comment(&self, path: &str) -> Result<Option<String>> {
        let comment = self
            .segments(path)
            .and_then(|segments| self.with_entry(&segments, |sheet, entry| sheet.comment(entry)));
        comment.map_err(|error| self.named(error))
    }

    /// Replaces the comment on an entry, or with `None` removes it.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Djed, "port [80]\n")?;
    /// document.set_comment("port", Some("not secure"))?;
    /// assert_eq!(document.to_string(), "not secure\nport [80]\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the format has no comments, or the path does not lead to an entry that is written there.
    pub fn set_comment(&mut self, path: &str, comment: Option<&str>) -> Result<()> {
        self.batch(false, &mut |batch| batch.set_comment(path, comment))
    }

    pub(super) fn comment_at(&mut self, segments: &[Segment], comment: Option<&str>) -> Result<()> {
        if comment.is_some() && !self.editing().has_comments() {
            return Err(Error::unsupported("this format has no comments"));
        }
        let text = self.with_entry(segments, |sheet, entry| {
            Some(sheet.spliced(match entry {
                Some((parent, index)) => sheet.set_comment(parent, *index, comment),
                None => sheet.set_header(comment),
            }))
        });
        let text = text.and_then(|text| {
            text.ok_or_else(|| refusal("the path leads to no entry that is written there"))
        });
        self.keep_if_same(text?)
    }

    /// Lays the document out, changing only spaces, tabs and line breaks between tokens. It keeps
    /// the line breaks and single blank lines, and a second call changes nothing.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{ :port   80\n:debug true }")?;
    /// document.reformat()?;
    /// assert_eq!(document.to_string(), "{:port 80\n :debug true}\n");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If the result would pass the expansion limit or not hold the same value, which leaves the
    /// document unchanged.
    pub fn reformat(&mut self) -> Result<()> {
        // In Jevko that is not data, all whitespace is content.
        let is_data = || {
            runtime::read(self.format, &self.text, &self.plain_options(), Checked::default())
                .is_ok()
        };
        if (self.editing().is_untyped || self.is_vacant) && !is_data() {
            return Ok(());
        }
        let text = self.sheet().and_then(|sheet| sheet.tidy());
        text.and_then(|text| self.keep_if_same(text)).map_err(|error| self.named(error))
    }

    /// Calls `visit` with the entry that is written for `segments`, if there is one, or with none for the
    /// root.
    pub(super) fn with_entry<T>(
        &self,
        segments: &[Segment],
        visit: impl FnOnce(&Sheet<'_>, Option<&(Parent, usize)>) -> Option<T>,
    ) -> Result<Option<T>> {
        let (places, mut tree) = (
            if segments.is_empty() {
                Vec::new()
            } else {
                self.locate(segments, Detail::Place)?.places()
            },
            Tree::of(self.editing(), &self.text, &self.options),
        );
        if let Some(error) = tree.error.take().filter(|_| !self.is_vacant) {
            return Err(error.resolve(&self.text));
        }
        let sheet = Sheet::of(tree, self.format, &self.options);
        if places.is_empty() {
            return Ok(visit(&sheet, None));
        }
        let widths = sheet
            .has(Kind::Splice)
            .then(|| (self.editing().splice_widths)(&self.text, &self.options));
        let entry =
            sheet.written_entry(&sheet.root(), &places, &widths.transpose()?.unwrap_or_default());
        Ok(entry.and_then(|entry| visit(&sheet, Some(&entry))))
    }
}
