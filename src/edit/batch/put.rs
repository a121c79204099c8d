//! Setting, inserting and appending: where the value goes, and the maps that it needs around it.

use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Batch;
use crate::Value;
use crate::edit::Document;
use crate::edit::find::{Detail, Found};
use crate::edit::patch::{Action, New};
use crate::edit::path::{Place, Segment, under};
use crate::error::{Error, ErrorKind, Result};
use crate::value::Map;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::edit) enum Verb {
    Set,
    Insert,
    Append,
}

/// Makes the value of an edit, given where it goes and whether there is one there.
type Make<'a> = &'a mut dyn FnMut(&Document, &Found, bool) -> Result<Box<New>>;

impl Batch<'_> {
    pub(super) fn put_value(
        &mut self,
        verb: Verb,
        path: &str,
        value: &dyn Fn(&Document, bool) -> Result<Value>,
    ) -> Result<()> {
        // Among strings, a struct's fields are strings.
        self.put(verb, path, &mut |document, found, _| {
            value(document, found.neighbour.as_ref().is_some_and(Value::is_string)).map(New::of)
        })
    }

    pub(in crate::edit) fn put(&mut self, verb: Verb, path: &str, make: Make<'_>) -> Result<()> {
        let mut segments = self.document.segments(path)?;
        let takes_item = segments
            .first()
            .map_or(verb == Verb::Append, |first| matches!(first, Segment::Index(_)));
        if self.document.is_vacant
            && self.patch.is_keep()
            && !(takes_item && self.document.options.several_roots)
        {
            self.document.give_root(!takes_item);
            self.read_model()?;
        }
        let mut found =
            self.find(&segments, if verb == Verb::Set { Detail::Digest } else { Detail::Place })?;
        let (is_there, misfit) =
            (found.taken == segments.len(), |message| Error::new(ErrorKind::Path, message));
        match (verb, found.route.last()) {
            (Verb::Append, _) if !is_there => return self.locate(&segments).map(drop),
            (Verb::Append, _) => {
                let length = found.length.ok_or_else(|| {
                    under(misfit("only a sequence can be appended to"), &segments)
                })?;
                segments.push(Segment::Index(length));
            }
            (Verb::Insert, Some(&(Place::Index(_), length))) if is_there => {
                found.route.pop();
                (found.taken, found.length) = (found.taken - 1, Some(length));
            }
            (Verb::Insert, _) if is_there => {
                return Err(under(
                    misfit("there is a value here already; `set` replaces it"),
                    &segments,
                ));
            }
            _ => {}
        }
        let mut new = make(self.document, &found, found.taken == segments.len())
            .map_err(|error| under(error, &segments))?;
        let Some((first, further)) = segments[found.taken..].split_first() else {
            // With references, what the model says may be out of date.
            let is_known = self.patch.is_keep() || !self.document.editing().has_references;
            if is_known
                && new.literal.is_none()
                && found.digest == Some(self.document.digest_of(&new.value)?)
            {
                return Ok(());
            }
            return self.push(segments, &found.route, Action::Replace(new));
        };
        let integer = Value::from(0);
        let place = match found.length.and_then(|length| first.index(length)) {
            Some(index) => Place::Index(index),
            None if found.takes_keys()
                && (found.length.is_none()
                    || matches!(first, Segment::Name(_) | Segment::Key(_))) =>
            {
                let is_integer = found.has_integer_keys
                    && first.text().is_some_and(|text| text.parse::<i64>().is_ok());
                Place::Key(self.document.key_for(
                    first,
                    if is_integer { Some(&integer) } else { found.neighbour.as_ref() },
                )?)
            }
            None => return Err(found.dead_end(&segments)),
        };
        found.route.push((place, found.length.unwrap_or(0)));
        // Symbols are for a map of names, such as libraries, and not for the maps inside it.
        let neighbour = found.neighbour.filter(|key| !matches!(key, Value::Symbol(_)));
        // A literal takes the place of a stand-in, once the maps around it are written.
        let literal = (!further.is_empty() && new.literal.is_some())
            .then(|| core::mem::replace(&mut new, New::of(0.into())));
        let mut inner = Vec::new();
        for (depth, segment) in further.iter().enumerate().rev() {
            let place = match segment {
                Segment::Index(0) => Place::Index(0),
                Segment::Index(_) | Segment::Back(_) => {
                    return Err(Found {
                        taken: found.taken + 1 + depth,
                        length: Some(0),
                        ..Found::default()
                    }
                    .dead_end(&segments));
                }
                _ => Place::Key(self.document.key_for(segment, neighbour.as_ref())?),
            };
            new.value = match &place {
                Place::Key(key) => Map::from_iter([(key.clone(), new.value.take())]).into(),
                Place::Index(_) => vec![new.value.take()].into(),
            };
            inner.insert(0, (place, 1));
        }
        self.push(segments.clone(), &found.route, Action::Insert(new))?;
        literal.map_or(Ok(()), |literal| {
            self.push(segments, &[found.route, inner].concat(), Action::Replace(literal))
        })
    }
}
