//! Moves an entry to another path, keeping its source text and its comments.

use alloc::string::String;
use alloc::vec::Vec;

use super::batch::PutMode;
use super::context::EditContext;
use super::find::Detail;
use super::patch::NewValue;
use super::path::{ResolvedStep, Segment, dotted_name, path_error, to_segments, walk, with_path};
use super::{Document, edit_error};
use crate::Value;
#[cfg(doc)]
use crate::error::ErrorKind;
use crate::error::Result;
use crate::syntax::{Family, Parent};
use crate::value::{Map, TypeInfo};

impl Document {
    /// Moves the entry or item at `from` to the path `to`, keeping its spelling, tags and comments.
    ///
    /// Missing keys on the way to `to` are created. Both paths refer to the document as it is
    /// before the move.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:port 0x50 :server {:host \"h\"}}")?;
    /// document.move_entry("port", "server.port")?;
    /// assert_eq!(document.to_string(), "{:server {:host \"h\" :port 0x50}}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The document is unchanged if an error is returned. The error's kind is:
    ///
    /// - [`ErrorKind::Path`] if a path is malformed, `from` does not exist or is the root, or `to`
    ///   already exists or cannot be created.
    /// - [`ErrorKind::Edit`] if a reference needs the entry where it is, or a reference inside the
    ///   entry would mean something else at `to`.
    #[inline]
    pub fn move_entry(&mut self, from: &str, to: &str) -> Result<()> {
        let mut moved = self.clone();
        let result = self.segments(from).and_then(|from| moved.move_to(&from, &self.segments(to)?));
        result.map_err(|error| self.present(error))?;
        self.set_text(moved.text);
        Ok(())
    }

    #[inline]
    fn move_to(&mut self, from: &[Segment], to: &[Segment]) -> Result<()> {
        let source = self.locate(from, Detail::Digest)?;
        let resolved = source.resolved_path();
        let Some((last, parent)) = resolved.split_last() else {
            return Err(path_error("the root cannot be moved"));
        };
        let to = &with_key(to, last);
        let target = self.find(to, Detail::Position)?;
        if target.consumed == to.len() {
            return Err(with_path(path_error("there is a value here already"), to));
        }
        self.check_aero_references(&resolved)
            .map_err(|error| self.error_at_resolved(&resolved, error))?;
        let from = to_segments(&resolved);
        if let (ResolvedStep::Key(_), [Segment::Name(key)], true) =
            (last, &to[target.consumed..], target.resolved_path() == parent)
        {
            return self.batch(false, &mut |batch| batch.rename_at(from.clone(), key));
        }

        let (text, line_starts) = self.source_text_at(&resolved, true)?;
        let comment = self.with_entry(&from, |context, entry| {
            entry.and_then(|(parent, index)| context.outer_comments(parent, *index))
        })?;
        let mut literal = self.parse_literal(&text)?;
        // Restore the whitespace that `parse_literal` trims. In Djed and Jevko it is the layout of
        // the entries between the brackets.
        (literal.literal, literal.line_starts) = (Some(text), line_starts);
        self.comment_at(&from, None)?;
        // An entry can move one level down, into a new map that replaces it.
        let is_inward = target.resolved_path().starts_with(&resolved);
        if is_inward && target.route.len() > resolved.len() {
            return Err(with_path(path_error("a value cannot be moved into itself"), to));
        } else if is_inward {
            self.put_new(PutMode::Set, &from, &NewValue::of(Map::new().into()))?;
        }
        // A naked string needs quotes if something follows on its line, so fall back to serializing
        // it.
        self.put_new(PutMode::Insert, to, &literal).or_else(|error| {
            match literal.value.is_string() {
                true => self.put_new(PutMode::Insert, to, &NewValue::of(literal.value.clone())),
                false => Err(error),
            }
        })?;
        if self.locate(to, Detail::Digest)?.digest != source.digest {
            return Err(with_path(
                edit_error("a reference in the value would mean something else there"),
                to,
            ));
        }
        if comment.is_some() {
            self.comment_at(to, comment.as_deref())?;
        }
        if is_inward {
            Ok(())
        } else {
            self.batch(false, &mut |batch| batch.remove_at(from.clone()))
        }
    }

    #[inline]
    fn put_new(&mut self, mode: PutMode, segments: &[Segment], new: &NewValue) -> Result<()> {
        let mut make = |_: &Self, _: &_, _: &[_]| Ok((new.clone().into(), TypeInfo::default()));
        self.batch(false, &mut |batch| batch.put(mode, segments.into(), &mut make))
    }

    /// Returns an error if one of Aero's `#ref` tags points at the path `resolved`, or at something
    /// inside it.
    #[inline]
    fn check_aero_references(&self, resolved: &[ResolvedStep]) -> Result<()> {
        if !self.has_kinds() || memchr::memmem::find(&self.text, b"ref").is_none() {
            return Ok(());
        }
        let is_step = |(step, part): (&ResolvedStep, &Value)| match step {
            ResolvedStep::Key(key) => key == part,
            ResolvedStep::Index(index) => part.as_u64() == Some(*index as u64),
        };
        let mut is_needed = false;
        walk(&self.unevaluated()?, &mut |value| {
            if let Value::Tagged(tagged) = value
                && let ("ref", Some(steps)) = (&*tagged.tag, tagged.value.as_seq())
            {
                is_needed |=
                    steps.len() >= resolved.len() && resolved.iter().zip(steps).all(is_step);
            }
        });
        let error = || {
            edit_error("a `#ref` leads to this value")
                .with_hint("change the `#ref` to the new path first, with `set_literal`")
        };
        if is_needed { Err(error()) } else { Ok(()) }
    }
}

/// If the last segments of `path` spell the moved key, joins them into one segment. A symbol, such
/// as a library's name, stays a symbol.
#[inline]
fn with_key(path: &[Segment], key: &ResolvedStep) -> Vec<Segment> {
    let ResolvedStep::Key(key) = key else { return path.into() };
    let spells_key = |&start: &usize| {
        let joined = path[start].name().and_then(|first| dotted_name(first, &path[start + 1..]));
        joined.is_some_and(|joined| key.as_str() == Some(&joined))
    };
    let Some((start, name)) = (0..path.len()).find(spells_key).zip(key.as_str()) else {
        return path.into();
    };
    let last = if matches!(key, Value::Symbol(_)) {
        Segment::Key(key.clone())
    } else {
        Segment::Name(name.into())
    };
    [&path[..start], &[last]].concat()
}

impl EditContext<'_> {
    /// Returns the comments of an entry that are not inside its value.
    #[inline]
    fn outer_comments(&self, parent: &Parent, index: usize) -> Option<String> {
        let (value, extent) = (self.entry(parent, index).value, self.extent(parent, index).span);
        let value = if self.family() == Family::Bracketed { value.inner } else { value.span };
        let extras =
            self.extras_in(extent.start..value.start).chain(self.extras_in(value.end..extent.end));
        let lines = self.comment_lines(extras.filter(|extra| extra.kind.is_comment()));
        (!lines.is_empty()).then(|| lines.join("\n"))
    }
}
