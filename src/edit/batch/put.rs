//! Implements `set`, `insert` and `append`: finds where the value goes, and creates the missing
//! collections around it.

use alloc::borrow::Cow;
use alloc::boxed::Box;
use alloc::vec::Vec;

use super::Batch;
use crate::Value;
use crate::edit::Document;
use crate::edit::find::{Detail, PathLookup};
use crate::edit::kinds::{MAX_TEMPLATES, Template};
use crate::edit::patch::{Action, NewValue};
use crate::edit::path::{
    ResolvedStep, Segment, descend, dotted_name, follow, is_collection, path_error, untagged,
    with_path,
};
use crate::edit::snapshot::TypedValue;
use crate::edit::window::WindowNeeds;
use crate::error::{Error, ErrorKind, Result, quote};
use crate::ser::CollectionOrigin;
use crate::value::{Map, TypeInfo};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::edit) enum PutMode {
    Set,
    Insert,
    Append,
}

impl PutMode {
    pub(in crate::edit) fn window_needs(self) -> WindowNeeds<'static> {
        if self == Self::Append { WindowNeeds::End } else { WindowNeeds::Entry }
    }
}

/// A value to write, and what is known of its type.
pub(super) type PreparedValue = (Box<NewValue>, TypeInfo);

/// Produces the value of an edit, from the last existing value on the path and the segments that
/// remain after it.
type MakeValue<'a> = &'a mut dyn FnMut(&Document, &PathLookup, &[Segment]) -> Result<PreparedValue>;

impl Batch<'_> {
    pub(in crate::edit) fn put(
        &mut self,
        mode: PutMode,
        mut segments: Vec<Segment>,
        make: MakeValue<'_>,
    ) -> Result<()> {
        let takes_item = segments
            .first()
            .map_or(mode == PutMode::Append, |first| matches!(first, Segment::Index(_)));
        if self.document.has_no_value
            && self.patch.is_keep()
            && !(takes_item && self.document.options.several_roots)
        {
            self.document.add_empty_root(!takes_item);
            self.pending_value = None;
        }
        let mut found = self.find(
            &segments,
            if mode == PutMode::Set { Detail::Digest } else { Detail::Position },
        )?;
        let is_there = found.consumed == segments.len();
        match (mode, found.route.last()) {
            (PutMode::Append, _) if !is_there => return self.locate(&segments).map(drop),
            (PutMode::Append, _) => {
                let length = found.length.ok_or_else(|| {
                    let hint = found
                        .branching_tag()
                        .map(|_| "name one of the tag's branches at the end of the path");
                    with_path(
                        hint.into_iter().fold(
                            path_error("only a sequence can be appended to"),
                            Error::with_hint,
                        ),
                        &segments,
                    )
                })?;
                segments.push(Segment::Index(length));
            }
            (PutMode::Insert, Some(&(ResolvedStep::Index(_), length))) if is_there => {
                found.route.pop();
                (found.consumed, found.length) = (found.consumed - 1, Some(length));
                (found.children, found.tags) = (core::mem::take(&mut found.siblings), Vec::new());
            }
            (PutMode::Insert, _) if is_there => {
                return Err(with_path(
                    path_error("there is a value here already; `set` replaces it"),
                    &segments,
                ));
            }
            _ => {}
        }
        if found.is_qualified {
            join_qualified(&mut segments, found.consumed);
        }
        let (mut new, info) = make(self.document, &found, &segments[found.consumed..])
            .map_err(|error| with_path(error, &segments))?;
        if found.consumed < segments.len() {
            return self.add(segments, found, new, info);
        }
        self.match_keys(&mut new, &info, &found, true);
        // Skip a value that is unchanged. With references, earlier edits may have made the pending
        // value stale.
        let is_known = self.patch.is_keep() || !self.document.editing().has_references;
        if is_known
            && new.literal.is_none()
            && found.digest == Some(self.document.digest_of(&new.value)?)
        {
            return Ok(());
        }
        self.push(segments, &found.route, Action::Replace(new))
    }

    /// Adds `new` at a path that continues past `found`, wrapping it in a collection for each
    /// missing segment.
    fn add(
        &mut self,
        segments: Vec<Segment>,
        mut found: PathLookup,
        mut new: Box<NewValue>,
        mut info: TypeInfo,
    ) -> Result<()> {
        let (first, further) = (&segments[found.consumed], &segments[found.consumed + 1..]);
        let integer = Value::from(0);
        let step = match found.length.and_then(|length| first.index(length)) {
            Some(index) => ResolvedStep::Index(index),
            None if found.takes_keys()
                && (found.length.is_none()
                    || matches!(first, Segment::Name(_) | Segment::Key(_))) =>
            {
                self.check_new_branch(&found, &segments)?;
                let is_integer = found.has_integer_keys
                    && first.text().is_some_and(|text| text.parse::<i64>().is_ok());
                ResolvedStep::Key(self.document.key_for(
                    first,
                    if is_integer { Some(&integer) } else { found.neighbour.as_ref() },
                )?)
            }
            None => return Err(found.not_found_error(&segments)),
        };
        // Symbol keys suit a map of names, such as libraries, but not the maps inside it.
        let neighbour = found.neighbour.as_ref().filter(|key| !matches!(key, Value::Symbol(_)));
        // Write the enclosing collections around a placeholder first, and then replace that with
        // the literal.
        let literal = (!further.is_empty() && new.literal.is_some())
            .then(|| core::mem::replace(&mut new, NewValue::of(0.into())));
        for (depth, segment) in further.iter().enumerate().rev() {
            new.value = match segment {
                Segment::Index(0) => vec![new.value.take()].into(),
                Segment::Index(_) | Segment::Back(_) => {
                    let empty = PathLookup {
                        consumed: found.consumed + 1 + depth,
                        length: Some(0),
                        ..PathLookup::default()
                    };
                    return Err(empty.not_found_error(&segments));
                }
                _ => {
                    Map::from_iter([(self.document.key_for(segment, neighbour)?, new.value.take())])
                        .into()
                }
            };
            let origin = if matches!(segment, Segment::Key(_)) {
                CollectionOrigin::Value
            } else {
                CollectionOrigin::Unknown
            };
            info = TypeInfo { origin, children: vec![info] };
        }
        self.match_keys(&mut new, &info, &found, false);
        found.route.push((step, found.length.unwrap_or(0)));
        let (mut route, mut inner) = (found.route.clone(), &new.value);
        // By the time the literal is written, the sequence has its new item.
        route.last_mut().into_iter().for_each(|(_, length)| *length += 1);
        for segment in further.chunks(1) {
            let Some((step, _, child)) = descend(inner, segment, self.document.has_kinds()) else {
                break;
            };
            route.push((step, 1));
            inner = child;
        }
        self.push(segments.clone(), &found.route, Action::Insert(new))?;
        literal.map_or(Ok(()), |literal| self.push(segments, &route, Action::Replace(literal)))
    }

    /// Converts the keys in `new` to the kind of the keys in the map that it replaces, or in its
    /// siblings.
    fn match_keys(&self, new: &mut NewValue, info: &TypeInfo, found: &PathLookup, replaces: bool) {
        if !self.document.has_kinds() || new.literal.is_some() || !is_collection(&new.value) {
            return;
        }
        let old = replaces.then(|| self.value_of(found)).flatten();
        let parsed: Vec<Value>;
        let siblings = match &self.pending_value {
            Some(root) => {
                let resolved = found.resolved_path();
                let parent = resolved
                    .len()
                    .checked_sub(usize::from(replaces))
                    .and_then(|end| follow(root, &resolved[..end]));
                parent.map(|parent| Template::of(parent).children()).unwrap_or_default()
            }
            None => {
                let spans = if replaces { &found.siblings } else { &found.children };
                parsed = spans
                    .iter()
                    .take(MAX_TEMPLATES)
                    .filter_map(|span| self.document.value_in(span))
                    .collect();
                parsed.iter().map(Template::of).collect()
            }
        };
        let old = old.as_deref().map(Template::of);
        new.value = self.document.match_kinds(
            TypedValue { value: &new.value, info },
            old.as_slice(),
            &siblings,
        );
    }

    fn value_of(&self, found: &PathLookup) -> Option<Cow<'_, Value>> {
        match &self.pending_value {
            Some(root) => follow(root, &found.resolved_path()).map(Cow::Borrowed),
            None => self.document.value_in(&found.span).map(Cow::Owned),
        }
    }

    /// Returns an error if a new key would become a branch of a tag such as `#profile`, although an
    /// existing branch contains that key. The caller then meant the key inside a branch.
    fn check_new_branch(&self, found: &PathLookup, segments: &[Segment]) -> Result<()> {
        let Some((tag, value)) =
            found.branching_tag().and_then(|tag| Some(tag).zip(self.value_of(found)))
        else {
            return Ok(());
        };
        let branches = untagged(&value).as_map().into_iter().flatten();
        if !branches
            .clone()
            .any(|(_, branch)| descend(branch, &segments[found.consumed..], true).is_some())
        {
            return Ok(());
        }
        let names =
            Vec::from_iter(branches.map(|(key, _)| format!("`{}`", quote(&format!("{key}")))));
        let message =
            format!("this would add a branch to `#{tag}`, whose branches are {}", names.join(", "));
        let error = Error::new(ErrorKind::Path, message)
            .with_hint("name one of the branches in the path, before this key");
        Err(with_path(error, &segments[..=found.consumed]))
    }
}

/// Joins the names from `start` up to the first that contains a `/` into one segment, as in
/// `org.clojure/clojure`.
fn join_qualified(segments: &mut Vec<Segment>, start: usize) {
    let mut names = segments[start..].iter().map_while(Segment::name);
    if let Some(end) = names.position(|name| name.contains('/')).map(|count| start + count)
        && let Some(first) = segments[start].name()
        && let Some(joined) = dotted_name(first, &segments[start + 1..=end])
    {
        segments.splice(start..=end, [Segment::Name(joined)]);
    }
}
