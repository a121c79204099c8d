//! The edits of a `Document`, each checked by reading its result.

use alloc::string::String;
use alloc::vec::Vec;

use serde_core::Serialize;

use super::change::{Action, Change, Route};
use super::dialect::Family;
use super::outline::Node;
use super::path::{Place, Segment, at, follow, items, not_found, under, untagged};
use super::sheet::Sheet;
use super::{Document, KeyStyle, refusal};
use crate::error::{Error, ErrorKind, Result};
use crate::text::name::Rules;
use crate::value::{Keyword, Map, Symbol};
use crate::{Keys, Value, WriteOptions};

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
        self.edit(|document| {
            document.put(&document.segments(path)?, value, KeyStyle::Fields, false)
        })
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
        self.edit(|document| document.put(&document.segments(path)?, value, KeyStyle::Fields, true))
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
        self.edit(|document| {
            let (mut segments, model) = (document.segments(path)?, document.model()?);
            let (_, sequence) = document.locate(&model, &segments)?;
            let length = items(sequence)
                .map(|items| items.len())
                .or(document.is_blank(sequence).then_some(0));
            let misfit = || {
                under(Error::new(ErrorKind::Path, "only a sequence can be appended to"), &segments)
            };
            segments.push(Segment::Index(length.ok_or_else(misfit)?));
            document.put(&segments, value, KeyStyle::Fields, true)
        })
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
        self.edit(|document| document.remove_at(&document.segments(path)?))
    }

    /// The comment on an entry, without its markers: the lines directly above the entry, and then
    /// what follows it on its line.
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
        let comment = self.with_entry(path, |sheet, parent, index| sheet.comment(parent, index));
        comment.map(Option::flatten).map_err(|error| self.named(error))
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
        self.edit(|document| {
            if comment.is_some() && !document.dialect().has_comments {
                return Err(Error::unsupported("this format has no comments"));
            }
            let text = document.with_entry(path, |sheet, parent, index| {
                sheet.set_comment(parent, index, comment)
            })?;
            document.keep_if_same(
                text.ok_or_else(|| refusal("the path leads to no entry that is written there"))?,
            )
        })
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
    /// If the result would not hold the same value, which leaves the document unchanged.
    pub fn reformat(&mut self) -> Result<()> {
        // In Jevko that is not data, all whitespace is content.
        if self.dialect().is_untyped && self.model().is_err() {
            return Ok(());
        }
        self.edit(|document| document.keep_if_same(document.sheet()?.tidy()))
    }

    /// Like [`Self::set`], but all keys inside `value` take the style of the document's.
    #[cfg(feature = "cli")]
    pub(crate) fn set_in_style(&mut self, path: &str, value: &Value) -> Result<()> {
        self.edit(|document| {
            document.put(&document.segments(path)?, value, KeyStyle::Document, false)
        })
    }

    fn edit(&mut self, edit: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        edit(self).map_err(|error| self.named(error))
    }

    fn keep_if_same(&mut self, text: Vec<u8>) -> Result<()> {
        if self.read_model(&text).ok() != Some(self.model()?) {
            return Err(refusal("the text would not hold the same value"));
        }
        self.text = text;
        Ok(())
    }

    /// Calls `visit` with the entry that is written for `path`, if there is one.
    fn with_entry<T>(
        &self,
        path: &str,
        visit: impl FnOnce(&Sheet<'_>, &Node, usize) -> T,
    ) -> Result<Option<T>> {
        let (places, sheet) =
            (self.locate(&self.model()?, &self.segments(path)?)?.0, self.sheet()?);
        let hits = Route::of(&sheet.root, &places).hits;
        let hit = hits.iter().rfind(|(.., goes_on)| !goes_on).or(hits.first());
        Ok(hit.map(|&(parent, index, _)| visit(&sheet, parent, index)))
    }

    pub(super) fn takes_blank_as_collection(&self) -> bool {
        self.dialect().family == Family::Bracketed
    }

    fn is_blank(&self, value: &Value) -> bool {
        self.takes_blank_as_collection()
            && value.as_str().is_some_and(|text| text.trim().is_empty())
    }

    /// What `value` reads as once it is written in this format.
    pub(super) fn normal_form<T: Serialize + ?Sized>(
        &self,
        value: &T,
        string_fields: bool,
    ) -> Result<Value> {
        let mut options = WriteOptions::new().max_depth(self.options.max_depth);
        options.string_fields = string_fields;
        self.options
            .without_handlers()
            .one_root()
            .from_slice(self.format, &options.to_vec(self.format, value)?)
    }

    /// The key that `segment` becomes beside `model`, a key of the document.
    fn key_for(&self, segment: &Segment, model: Option<&Value>) -> Result<Value> {
        let rules = if self.options.strict { Rules::Both } else { Rules::Either };
        match (segment, model) {
            _ if !self.has_kinds() => segment
                .text()
                .map(Value::from)
                .ok_or_else(|| Error::unsupported("only text can be a key in this format")),
            (Segment::Key(key), _) => Ok(key.clone()),
            (Segment::Index(index), _) => Ok((*index).into()),
            (Segment::Name(name), Some(Value::Symbol(_))) if rules.symbol(name) => {
                Symbol::new(name).map(Value::from)
            }
            (Segment::Name(name), Some(Value::Keyword(_) | Value::Symbol(_)) | None)
                if rules.keyword(name) =>
            {
                Keyword::new(name).map(Value::from)
            }
            (Segment::Name(name), _) => Ok(name.as_str().into()),
        }
    }

    /// Sets or inserts the value at a path.
    pub(super) fn put<T: Serialize + ?Sized>(
        &mut self,
        segments: &[Segment],
        value: &T,
        style: KeyStyle,
        inserts: bool,
    ) -> Result<()> {
        let model = self.model()?;
        let (mut places, mut parent) = follow(&model, segments, self.has_kinds());
        if inserts && places.len() == segments.len() {
            let Some(Place::Index(_)) = places.pop() else {
                return Err(under(
                    Error::new(ErrorKind::Path, "there is a value here already; `set` replaces it"),
                    segments,
                ));
            };
            parent = at(&model, &places).unwrap_or(parent);
        }
        let text_key = |depth| {
            untagged(at(&model, &places[..depth])?)
                .as_map()?
                .keys()
                .filter(|key| key.key_text().is_some())
                .last()
        };
        let neighbour = (0..=places.len()).rev().find_map(text_key);
        let among_strings = matches!(neighbour, Some(Value::String(_)));
        let mut value = self
            .normal_form(value, among_strings && style == KeyStyle::Fields)
            .map_err(|error| under(error, segments))?;
        if self.has_kinds()
            && (style == KeyStyle::Document || style == KeyStyle::Neighbours && among_strings)
        {
            let keys = if among_strings { Keys::Strings } else { Keys::Keywords };
            let text = WriteOptions::new().keys(keys).to_vec(self.format, &value)?;
            value = crate::ReadOptions::new().from_slice(self.format, &text)?;
        }
        let Some((first, further)) = segments[places.len()..].split_first() else {
            let is_same = format!("{parent:?}") == format!("{value:?}");
            return if is_same {
                Ok(())
            } else {
                self.change(&model, &places, Action::Replace(&value))
                    .map_err(|error| under(error, segments))
            };
        };
        let length = items(parent).map(|items| items.len()).or(self.is_blank(parent).then_some(0));
        let place = match first {
            &Segment::Index(index)
                if length.is_some_and(|length| index == length || inserts && index < length) =>
            {
                Place::Index(index)
            }
            Segment::Index(_) if length.is_some() => {
                return Err(not_found(segments, places.len(), parent));
            }
            _ if untagged(parent).as_map().is_some() || self.is_blank(parent) => {
                Place::Key(self.key_for(first, neighbour)?)
            }
            _ => return Err(not_found(segments, places.len(), parent)),
        };
        // Symbols are for a map of names, such as libraries, and not for the maps inside it.
        let neighbour = neighbour.filter(|key| !matches!(key, Value::Symbol(_)));
        for (depth, segment) in further.iter().enumerate().rev() {
            value = match segment {
                Segment::Index(0) => vec![value].into(),
                Segment::Index(_) => {
                    return Err(not_found(
                        segments,
                        places.len() + 1 + depth,
                        &Value::Vector(Vec::new()),
                    ));
                }
                _ => Map::from_iter([(self.key_for(segment, neighbour)?, value)]).into(),
            };
        }
        places.push(place);
        self.change(&model, &places, Action::Insert(&value)).map_err(|error| under(error, segments))
    }

    pub(super) fn remove_at(&mut self, segments: &[Segment]) -> Result<()> {
        let model = self.model()?;
        match self.locate(&model, segments)?.0 {
            places if places.is_empty() => {
                Err(Error::new(ErrorKind::Path, "the root cannot be removed"))
            }
            places => {
                self.change(&model, &places, Action::Remove).map_err(|error| under(error, segments))
            }
        }
    }

    /// Takes the first draft that reads as it should.
    fn change(&mut self, before: &Value, path: &[Place], action: Action<'_>) -> Result<()> {
        let (mut after, sheet) = (before.clone(), self.sheet()?);
        action.apply(&mut after, path, sheet.dialect.is_untyped);
        let change = Change { path, action, before, after: &after };
        let (has_references, mut first_error) = (sheet.has_references(), None);
        let drafts = sheet
            .drafts(change)
            .map_err(|error| if error.line().is_some() { unreadable(&error) } else { error })?;
        let draft = drafts.into_iter().find(|draft| match self.read_model(draft) {
            Ok(actual) => actual == after || has_references && change.shows_in(&actual),
            Err(error) => {
                first_error.get_or_insert(error);
                false
            }
        });
        self.text = draft.ok_or_else(|| match (first_error, action) {
            (Some(error), _) => unreadable(&error),
            (None, Action::Remove) if has_references => {
                refusal("a merge, a reference or a computed key gives this member")
            }
            (None, _) => refusal("the text would not hold the intended value"),
        })?;
        Ok(())
    }
}

fn unreadable(error: &Error) -> Error {
    match error.kind() {
        ErrorKind::Reference => {
            refusal(&format!("a reference still needs what would be gone: {}", error.message()))
        }
        _ => refusal(&format!("the text would not read back: {}", error.message())),
    }
}

impl Change<'_> {
    /// Whether `actual` has the change, whatever else it has changed by way of references.
    fn shows_in(&self, actual: &Value) -> bool {
        let parent = &self.path[..self.path.len().saturating_sub(1)];
        let size = |root| {
            at(root, parent)
                .map(|parent| parent.as_map().map(Map::len).or(parent.as_seq().map(<[_]>::len)))
        };
        let is_shifted =
            matches!((self.action, self.path.last()), (Action::Remove, Some(Place::Index(_))));
        size(actual) == size(self.after)
            && (is_shifted || at(actual, self.path) == at(self.after, self.path))
    }
}
