//! Moving an entry to another path, with its spelling and its comments.

use alloc::string::String;
use alloc::vec::Vec;

use super::batch::Verb;
use super::find::Detail;
use super::patch::New;
use super::path::{Place, Segment, under, walk};
use super::sheet::Sheet;
use super::{Document, refusal};
use crate::Value;
use crate::error::{Error, ErrorKind, Result};
use crate::syntax::{Family, Parent};
use crate::value::{Map, TypeInfo};

impl Document {
    /// Moves the entry or item at `from` to the path `to`, with its spelling, tags and comments. Keys on
    /// the way to `to` that are missing are added. Both paths mean the document as it is before the move.
    ///
    /// ```
    /// # use notations::{Document, Format};
    /// let mut document = Document::from_str(Format::Edn, "{:port 0x50 :server {:host \"h\"}}")?;
    /// document.move_entry("port", "server.port")?;
    /// assert_eq!(document.to_string(), "{:server {:host \"h\" :port 0x50}}");
    /// # Ok::<(), notations::Error>(())
    /// ```
    /// # Errors
    /// If `from` leads to nothing, `to` exists, or a reference needs the entry where it is. The document
    /// is then unchanged.
    #[inline]
    pub fn move_entry(&mut self, from: &str, to: &str) -> Result<()> {
        let mut moved = self.clone();
        let result = self.segments(from).and_then(|from| moved.move_to(&from, &self.segments(to)?));
        result.map_err(|error| self.named(error))?;
        self.set_text(moved.text);
        Ok(())
    }

    #[inline]
    fn move_to(&mut self, from: &[Segment], to: &[Segment]) -> Result<()> {
        let source = self.locate(from, Detail::Digest)?;
        let (places, misfit) = (source.places(), |message| Error::new(ErrorKind::Path, message));
        let Some((last, parent)) = places.split_last() else {
            return Err(misfit("the root cannot be moved"));
        };
        let to = &with_key(to, last);
        let target = self.find(to, Detail::Place)?;
        if target.taken == to.len() {
            return Err(under(misfit("there is a value here already"), to));
        }
        self.check_aero_references(&places).map_err(|error| self.located(&places, error))?;
        let from = Vec::from_iter(places.iter().map(Place::segment));
        if let (Place::Key(_), [Segment::Name(key)], true) =
            (last, &to[target.taken..], target.places() == parent)
        {
            return self.batch(false, &mut |batch| batch.rename_at(from.clone(), key));
        }

        let (text, line_starts) = self.spelling_at(&places, true)?;
        let comment = self.with_entry(&from, |sheet, entry| {
            entry.and_then(|(parent, index)| sheet.outer_comments(parent, *index))
        })?;
        let mut literal = self.parse_literal(&text)?;
        // Between brackets the white space around the entries is layout, which `parse_literal` trims.
        (literal.literal, literal.line_starts) = (Some(text), line_starts);
        self.comment_at(&from, None)?;
        // An entry can move one level down, into a new map that takes its place.
        let is_inward = target.places().starts_with(&places);
        if is_inward && target.route.len() > places.len() {
            return Err(under(misfit("a value cannot be moved into itself"), to));
        } else if is_inward {
            self.put_new(Verb::Set, &from, &New::of(Map::new().into()))?;
        }
        // A naked string needs quotes where more follows on its line.
        self.put_new(Verb::Insert, to, &literal).or_else(|error| {
            match literal.value.is_string() {
                true => self.put_new(Verb::Insert, to, &New::of(literal.value.clone())),
                false => Err(error),
            }
        })?;
        if self.locate(to, Detail::Digest)?.digest != source.digest {
            return Err(under(
                refusal("a reference in the value would mean something else there"),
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
    fn put_new(&mut self, verb: Verb, segments: &[Segment], new: &New) -> Result<()> {
        let mut make = |_: &Self, _: &_, _: &[_]| Ok((new.clone().into(), TypeInfo::default()));
        self.batch(false, &mut |batch| batch.put(verb, segments.into(), &mut make))
    }

    /// Fails if one of Aero's `#ref` tags leads to `places`, or through them.
    #[inline]
    fn check_aero_references(&self, places: &[Place]) -> Result<()> {
        if !self.has_kinds() || memchr::memmem::find(&self.text, b"ref").is_none() {
            return Ok(());
        }
        let is_step = |(place, step): (&Place, &Value)| match place {
            Place::Key(key) => key == step,
            Place::Index(index) => step.as_u64() == Some(*index as u64),
        };
        let mut is_needed = false;
        walk(&self.unevaluated()?, &mut |value| {
            if let Value::Tagged(tagged) = value
                && let ("ref", Some(steps)) = (&*tagged.tag, tagged.value.as_seq())
            {
                is_needed |= steps.len() >= places.len() && places.iter().zip(steps).all(is_step);
            }
        });
        let error = || {
            refusal("a `#ref` leads to this value")
                .with_hint("change the `#ref` to the new path first, with `set_literal`")
        };
        if is_needed { Err(error()) } else { Ok(()) }
    }
}

/// If `path` ends in the name of the moved key, makes that one step. A symbol, such as a library's name,
/// stays a symbol.
#[inline]
fn with_key(path: &[Segment], key: &Place) -> Vec<Segment> {
    let Place::Key(key) = key else { return path.into() };
    let name = |segment: &Segment| {
        if let Segment::Name(name) = segment { Some(name.clone()) } else { None }
    };
    let spells_key = |&start: &usize| {
        let names: Option<Vec<_>> = path[start..].iter().map(name).collect();
        names.is_some_and(|names| key.as_str() == Some(&names.join(".")))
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

impl Sheet<'_> {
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
