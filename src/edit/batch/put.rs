//! Setting, inserting and appending: where the value goes, and the maps that it needs around it.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;

use super::Batch;
use crate::Value;
use crate::edit::Document;
use crate::edit::find::{Detail, Found};
use crate::edit::kinds::{MOST_MODELS, Model};
use crate::edit::patch::{Action, New};
use crate::edit::path::{Place, Segment, follow, is_collection, step, under, untagged};
use crate::edit::snapshot::Typed;
use crate::edit::window::Reach;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::ser::Origin;
use crate::value::{Map, TypeInfo};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::edit) enum Verb {
    Set,
    Insert,
    Append,
}

impl Verb {
    pub(in crate::edit) fn reach(self) -> Reach<'static> {
        if self == Self::Append { Reach::End } else { Reach::Entry }
    }
}

/// A value to write, and what is known of its type.
pub(super) type Prepared = (Box<New>, TypeInfo);

/// Returns the value of an edit. It receives the last value that the path reaches, and the steps after that.
type Make<'a> = &'a mut dyn FnMut(&Document, &Found, &[Segment]) -> Result<Prepared>;

impl Batch<'_> {
    pub(in crate::edit) fn put(
        &mut self,
        verb: Verb,
        mut segments: Vec<Segment>,
        make: Make<'_>,
    ) -> Result<()> {
        let takes_item = segments
            .first()
            .map_or(verb == Verb::Append, |first| matches!(first, Segment::Index(_)));
        if self.document.is_vacant
            && self.patch.is_keep()
            && !(takes_item && self.document.options.several_roots)
        {
            self.document.give_root(!takes_item);
            self.model = None;
        }
        let mut found =
            self.find(&segments, if verb == Verb::Set { Detail::Digest } else { Detail::Place })?;
        let (is_there, misfit) =
            (found.taken == segments.len(), |message| Error::new(ErrorKind::Path, message));
        match (verb, found.route.last()) {
            (Verb::Append, _) if !is_there => return self.locate(&segments).map(drop),
            (Verb::Append, _) => {
                let length = found.length.ok_or_else(|| {
                    let hint = found
                        .branching_tag()
                        .map(|_| "name one of the tag's branches at the end of the path");
                    under(
                        hint.into_iter()
                            .fold(misfit("only a sequence can be appended to"), Error::with_hint),
                        &segments,
                    )
                })?;
                segments.push(Segment::Index(length));
            }
            (Verb::Insert, Some(&(Place::Index(_), length))) if is_there => {
                found.route.pop();
                (found.taken, found.length) = (found.taken - 1, Some(length));
                (found.children, found.tags) = (core::mem::take(&mut found.siblings), Vec::new());
            }
            (Verb::Insert, _) if is_there => {
                return Err(under(
                    misfit("there is a value here already; `set` replaces it"),
                    &segments,
                ));
            }
            _ => {}
        }
        if found.is_qualified {
            join_qualified(&mut segments, found.taken);
        }
        let (mut new, info) = make(self.document, &found, &segments[found.taken..])
            .map_err(|error| under(error, &segments))?;
        if found.taken < segments.len() {
            return self.add(segments, found, new, info);
        }
        self.match_keys(&mut new, &info, &found, true);
        // With references, what the model says may be out of date.
        let is_known = self.patch.is_keep() || !self.document.editing().has_references;
        if is_known
            && new.literal.is_none()
            && found.digest == Some(self.document.digest_of(&new.value)?)
        {
            return Ok(());
        }
        self.push(segments, &found.route, Action::Replace(new))
    }

    /// Adds `new` at a path that goes on past `found`.
    fn add(
        &mut self,
        segments: Vec<Segment>,
        mut found: Found,
        mut new: Box<New>,
        mut info: TypeInfo,
    ) -> Result<()> {
        let (first, further) = (&segments[found.taken], &segments[found.taken + 1..]);
        let integer = Value::from(0);
        let place = match found.length.and_then(|length| first.index(length)) {
            Some(index) => Place::Index(index),
            None if found.takes_keys()
                && (found.length.is_none()
                    || matches!(first, Segment::Name(_) | Segment::Key(_))) =>
            {
                self.check_new_branch(&found, &segments)?;
                let is_integer = found.has_integer_keys
                    && first.text().is_some_and(|text| text.parse::<i64>().is_ok());
                Place::Key(self.document.key_for(
                    first,
                    if is_integer { Some(&integer) } else { found.neighbour.as_ref() },
                )?)
            }
            None => return Err(found.dead_end(&segments)),
        };
        // Symbols are for a map of names, such as libraries, and not for the maps inside it.
        let neighbour = found.neighbour.as_ref().filter(|key| !matches!(key, Value::Symbol(_)));
        // A literal takes the place of a stand-in, once the maps around it are written.
        let literal = (!further.is_empty() && new.literal.is_some())
            .then(|| core::mem::replace(&mut new, New::of(0.into())));
        for (depth, segment) in further.iter().enumerate().rev() {
            new.value = match segment {
                Segment::Index(0) => vec![new.value.take()].into(),
                Segment::Index(_) | Segment::Back(_) => {
                    let empty = Found {
                        taken: found.taken + 1 + depth,
                        length: Some(0),
                        ..Found::default()
                    };
                    return Err(empty.dead_end(&segments));
                }
                _ => {
                    Map::from_iter([(self.document.key_for(segment, neighbour)?, new.value.take())])
                        .into()
                }
            };
            let origin =
                if matches!(segment, Segment::Key(_)) { Origin::Value } else { Origin::Unknown };
            info = TypeInfo { origin, children: vec![info] };
        }
        self.match_keys(&mut new, &info, &found, false);
        found.route.push((place, found.length.unwrap_or(0)));
        let (mut route, mut inner) = (found.route.clone(), &new.value);
        // By the time that a literal is written, the sequence has its new item.
        route.last_mut().into_iter().for_each(|(_, length)| *length += 1);
        for segment in further.chunks(1) {
            let Some((place, _, child)) = step(inner, segment, self.document.has_kinds()) else {
                break;
            };
            route.push((place, 1));
            inner = child;
        }
        self.push(segments.clone(), &found.route, Action::Insert(new))?;
        literal.map_or(Ok(()), |literal| self.push(segments, &route, Action::Replace(literal)))
    }

    /// Gives the keys in `new` the kind of those in the map that it replaces, or in its siblings.
    fn match_keys(&self, new: &mut New, info: &TypeInfo, found: &Found, replaces: bool) {
        if !self.document.has_kinds() || new.literal.is_some() || !is_collection(&new.value) {
            return;
        }
        let old = replaces.then(|| self.value_of(found)).flatten();
        let parsed: Vec<Value>;
        let siblings = match &self.model {
            Some(model) => {
                let places = found.places();
                let parent = places
                    .len()
                    .checked_sub(usize::from(replaces))
                    .and_then(|end| follow(model, &places[..end]));
                parent.map(|parent| Model::of(parent).children()).unwrap_or_default()
            }
            None => {
                let spans = if replaces { &found.siblings } else { &found.children };
                parsed = spans
                    .iter()
                    .take(MOST_MODELS)
                    .filter_map(|span| self.document.value_in(span))
                    .collect();
                parsed.iter().map(Model::of).collect()
            }
        };
        let old = old.as_deref().map(Model::of);
        new.value =
            self.document.like(Typed { value: &new.value, info }, old.as_slice(), &siblings);
    }

    fn value_of(&self, found: &Found) -> Option<Cow<'_, Value>> {
        match &self.model {
            Some(model) => follow(model, &found.places()).map(Cow::Borrowed),
            None => self.document.value_in(&found.span).map(Cow::Owned),
        }
    }

    /// A new key directly inside `#profile` is a branch. If the branches have that key, the caller meant theirs.
    fn check_new_branch(&self, found: &Found, segments: &[Segment]) -> Result<()> {
        let Some((tag, value)) =
            found.branching_tag().and_then(|tag| Some(tag).zip(self.value_of(found)))
        else {
            return Ok(());
        };
        let branches = untagged(&value).as_map().into_iter().flatten();
        if !branches
            .clone()
            .any(|(_, branch)| step(branch, &segments[found.taken..], true).is_some())
        {
            return Ok(());
        }
        let names =
            Vec::from_iter(branches.map(|(key, _)| format!("`{}`", quote(&format!("{key}")))));
        let message =
            format!("this would add a branch to `#{tag}`, whose branches are {}", names.join(", "));
        let error = Error::new(ErrorKind::Path, message)
            .with_hint("name one of the branches in the path, before this key");
        Err(under(error, &segments[..=found.taken]))
    }
}

/// Joins the names from `start` up to one that has a `/`, as in `org.clojure/clojure`.
fn join_qualified(segments: &mut Vec<Segment>, start: usize) {
    let mut joined = String::new();
    for end in start..segments.len() {
        let Segment::Name(name) = &segments[end] else { return };
        joined.push_str(name);
        if name.contains('/') {
            segments.splice(start..=end, [Segment::Name(joined)]);
            return;
        }
        joined.push('.');
    }
}
