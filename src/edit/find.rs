//! Where a path leads, and what stands there and around it. This reads the text and keeps little.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Document;
use super::digest::{self, read_key};
use super::kinds::{MOST_MODELS, atom_of};
use super::path::{self, Place, Segment, candidates, under, untagged};
use crate::de::{Frame, Grammar, Key, Moves, Token, Want, walk};
use crate::error::suggest::{aero_hint, nearest};
use crate::error::{Error, ErrorKind, Result};
use crate::text::kind::{Atom, Shape};
use crate::text::name::is_aero_tag;
use crate::value::Set;
use crate::{Value, runtime};

/// How much is wanted of the last value that a path reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    Place,
    /// The place in the value that Aero's tags come to.
    Evaluated,
    Keys,
    /// The first keys, to suggest one.
    Suggestion,

    Digest,
}

impl Detail {
    fn max_keys(self) -> usize {
        match self {
            Self::Keys => usize::MAX,
            Self::Suggestion | Self::Evaluated => 4096,
            Self::Place | Self::Digest => 0,
        }
    }
}

/// The kind of a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Look {
    Atom(Atom),
    /// Blank text, where that can become a collection.
    Blank,
    Shape(Shape),
    #[default]
    Other,
}

/// The last value that a path reaches.
#[derive(Default)]
pub(super) struct Found {
    /// The way there, with the length of each sequence on it.
    pub(super) route: Vec<(Place, usize)>,
    /// How many segments that is.
    pub(super) taken: usize,
    pub(super) look: Look,
    /// If it can take items, how many it has.
    pub(super) length: Option<usize>,
    /// The look of its last item, or the one that all its entries have.
    pub(super) inner: Look,
    /// Its last key of text, or else that of the nearest map around it.
    pub(super) neighbour: Option<Value>,
    pub(super) has_integer_keys: bool,
    pub(super) keys: Set,
    pub(super) digest: Option<u64>,
    /// A tag of Aero's that the way leads through.
    pub(super) aero_tag: Option<String>,
    /// Its own tags, the outermost first.
    pub(super) tags: Vec<String>,
    /// Whether at least half of its keys have a `/`.
    pub(super) is_qualified: bool,
    /// Where it is in an edn text, and where the last few collections in it and beside it are.
    pub(super) span: Range<usize>,
    pub(super) children: VecDeque<Range<usize>>,
    pub(super) siblings: VecDeque<Range<usize>>,
}

/// A larger collection is not parsed just to see the kind of its keys.
const MAX_SIBLING: usize = 256 << 10;

/// Remembers where `child` is, if it is a collection.
fn note_child(children: &mut VecDeque<Range<usize>>, child: &Found) {
    if matches!(child.look, Look::Shape(_)) && child.span.len() <= MAX_SIBLING {
        children.truncate(MOST_MODELS - 1);
        children.push_front(child.span.clone());
    }
}

fn is_qualified(key: &Value) -> bool {
    key.key_text().is_some_and(|text| text.contains('/'))
}

impl Found {
    pub(super) fn places(&self) -> Vec<Place> {
        self.route.iter().map(|(place, _)| place.clone()).collect()
    }

    pub(super) fn takes_keys(&self) -> bool {
        matches!(self.look, Look::Blank | Look::Shape(Shape::Map))
    }

    /// Returns its tag if that is one whose keys are Aero's branches.
    pub(super) fn branching_tag(&self) -> Option<&str> {
        self.tags
            .last()
            .map(String::as_str)
            .filter(|tag| matches!(*tag, "profile" | "user" | "hostname"))
    }

    /// As seen from the collection that holds it at `place`.
    fn under(
        mut self,
        place: Place,
        length: usize,
        taken: usize,
        siblings: VecDeque<Range<usize>>,
    ) -> Self {
        if self.route.is_empty() {
            self.siblings = siblings;
        }
        self.route.insert(0, (place, length));
        self.taken += taken;
        self
    }

    /// The key that may have been meant by `segment`.
    pub(super) fn nearest_key(&self, segment: &Segment) -> Option<String> {
        nearest(&segment.text()?, self.keys.iter().filter_map(Value::as_str)).map(Into::into)
    }

    /// The error for `segments`, which go on past this.
    pub(super) fn dead_end(&self, segments: &[Segment]) -> Error {
        let (missing, error) = (&segments[self.taken], |message: &str| {
            Error::new(ErrorKind::Path, String::from(message))
        });
        let error = match (self.length, missing) {
            (Some(length), Segment::Index(_) | Segment::Back(_)) => {
                error(&format!("there is no such item: the sequence has {length}"))
            }
            _ if self.takes_keys() => match self.nearest_key(missing) {
                Some(meant) => {
                    error("there is no such key").with_hint(format!("did you mean `{meant}`?"))
                }
                None => error("there is no such key"),
            },
            (Some(_), _) => error("a sequence has no keys").with_hint("an item is spelt `[0]`"),
            (None, _) => error("the path goes on past a value that is not a map or a sequence"),
        };
        let hint = self.aero_tag.as_deref().filter(|_| error.hint().is_none()).map(aero_hint);
        under(hint.into_iter().fold(error, Error::with_hint), &segments[..=self.taken])
    }
}

impl Document {
    /// Follows `segments` as far as they lead.
    pub(super) fn find(&self, segments: &[Segment], detail: Detail) -> Result<Found> {
        let (mut found, search) = (Found::default(), Search { document: self, detail });
        if self.is_vacant && !self.options.several_roots {
            return Ok(Found { look: Look::Blank, length: Some(0), ..found });
        }
        let options =
            if detail == Detail::Evaluated { self.options.clone() } else { self.plain_options() };
        runtime::walk(self.format, &self.text, &options, &mut |grammar| {
            search.value(grammar, Some(segments)).map(|value| found = value)
        })?;
        Ok(found)
    }

    /// Follows `segments`, which must lead somewhere.
    pub(super) fn locate(&self, segments: &[Segment], detail: Detail) -> Result<Found> {
        match self.find(segments, detail)? {
            found if found.taken == segments.len() => Ok(found),
            found if detail == Detail::Evaluated => Err(found.dead_end(segments)),
            _ => Err(self.find(segments, Detail::Suggestion)?.dead_end(segments)),
        }
    }

    /// As [`Self::find`], in a value that stands for the document.
    pub(super) fn find_in(&self, mut value: &Value, segments: &[Segment], detail: Detail) -> Found {
        let mut found = Found::default();
        loop {
            let keys = || {
                untagged(value)
                    .as_map()
                    .into_iter()
                    .flat_map(|map| map.iter().rev())
                    .map(|(key, _)| key)
            };
            found.has_integer_keys = keys().next().is_some_and(|key| key.as_i64().is_some());
            let neighbour = keys().take(64).find(|key| key.key_text().is_some());
            found.neighbour = neighbour.cloned().or(found.neighbour);
            found.length = path::length(value);
            let Some((place, taken, child)) =
                path::step(value, &segments[found.taken..], self.has_kinds())
            else {
                found.keys.extend(keys().take(detail.max_keys()).cloned());
                found.is_qualified = 2 * keys().take(64).filter(|key| is_qualified(key)).count()
                    >= keys().take(64).count().max(1);
                break;
            };
            found.route.push((place, found.length.unwrap_or(0)));
            (found.taken, value) = (found.taken + taken, child);
        }
        let tagged =
            core::iter::successors(path::as_tagged(value), |tagged| path::as_tagged(&tagged.value));
        found.tags = tagged.map(|tagged| tagged.tag.clone()).collect();
        found.look = match untagged(value) {
            Value::Map(_) => Look::Shape(Shape::Map),
            Value::String(text) if self.is_blank(text) => Look::Blank,
            other => atom_of(other).map_or(Look::Other, Look::Atom),
        };
        found.length = found.length.or((found.look == Look::Blank).then_some(0));
        if detail == Detail::Digest && found.taken == segments.len() {
            found.digest = self.digest_of(value).ok();
        }
        found
    }

    pub(super) fn is_blank(&self, text: &str) -> bool {
        self.format.facts().traits.bracketed && text.trim().is_empty()
    }
}

struct Search<'a> {
    document: &'a Document,
    detail: Detail,
}

impl Search<'_> {
    /// Reads a value. Of one that is off the path, which has no `segments`, it gives only the look.
    fn value(&self, grammar: &mut dyn Grammar<'_>, segments: Option<&[Segment]>) -> Result<Found> {
        let (mark, is_goal) = (grammar.mark(), segments.is_some_and(<[_]>::is_empty));
        // A tag off the path may fail, and must not be evaluated.
        if self.detail == Detail::Evaluated && segments.is_none_or(<[_]>::is_empty) {
            return walk::skip(grammar).map(|()| Found::default());
        }
        let digest = (is_goal && self.detail == Detail::Digest)
            .then(|| grammar.revisit(mark, |grammar| digest::whole(self.document, grammar)))
            .transpose()?;
        let of_look = |look| Found { look, ..Found::default() };
        let mut found = match (grammar.next(Want::Any)?, segments) {
            (Token::Open(Shape::Map, frame), Some(segments)) => {
                self.entries(grammar, frame, segments)?
            }
            (Token::Open(shape, frame), Some(segments)) => {
                self.items(grammar, (shape, frame), segments)?
            }
            (token @ Token::Open(shape, _), None) => walk::inside(grammar, token, mark, walk::skip)
                .map(|()| of_look(Look::Shape(shape)))?,
            (Token::Tag(tag), _) => {
                let tag = String::from(grammar.cursor().str(tag));
                let mut found =
                    grammar.nested(mark.offset(), |grammar| self.value(grammar, segments))?;
                let is_aero = is_aero_tag(&tag);
                if matches!(found.look, Look::Atom(_)) && found.taken == 0 && (is_aero || !is_goal)
                {
                    found.look = Look::Other;
                }
                let is_unevaluated = is_aero && !self.document.options.has_aero();
                found.aero_tag = is_unevaluated.then(|| tag.clone()).or(found.aero_tag);
                found.tags.splice(..0, (found.taken == 0).then_some(tag));
                found
            }
            (Token::Atom(Atom::String, text), _)
                if self.document.is_blank(grammar.cursor().str(text)) =>
            {
                Found { length: Some(0), ..of_look(Look::Blank) }
            }
            (Token::Atom(atom, _), _) => of_look(Look::Atom(atom)),
            _ => Found::default(),
        };
        if found.taken == 0 {
            (found.digest, found.span) =
                (digest.or(found.digest), mark.offset()..grammar.cursor().pos);
        }
        Ok(found)
    }

    fn items(
        &self,
        grammar: &mut dyn Grammar<'_>,
        (shape, frame): (Shape, Frame),
        segments: &[Segment],
    ) -> Result<Found> {
        // Which item is so many from the end is known only at the end.
        let (mut length, mut inner, mut latest) = (0, Look::Other, VecDeque::new());
        let mut children = VecDeque::new();
        let kept = if let Some(&Segment::Back(back)) = segments.first() { back } else { 1 };
        walk::each_item(grammar, frame, &mut |grammar| {
            let may_be_meant = match segments.first() {
                Some(&Segment::Index(index)) => index == length,
                first => matches!(first, Some(Segment::Back(_))),
            };
            let item = self.value(grammar, may_be_meant.then(|| &segments[1..]))?;
            (length, inner) = (length + 1, item.look);
            note_child(&mut children, &item);
            latest.extend(may_be_meant.then_some(item));
            latest.drain(..latest.len().saturating_sub(kept));
            Ok(())
        })?;
        let index = segments.first().and_then(|segment| segment.index(length));
        Ok(match index.zip(latest.pop_front()) {
            Some((index, item)) => item.under(Place::Index(index), length, 1, children),
            None => Found {
                look: Look::Shape(shape),
                length: Some(length),
                inner,
                children,
                ..Found::default()
            },
        })
    }

    fn entries(
        &self,
        grammar: &mut dyn Grammar<'_>,
        frame: Frame,
        segments: &[Segment],
    ) -> Result<Found> {
        let candidates = candidates(segments, self.document.has_kinds());
        let mut map = Found { look: Look::Shape(Shape::Map), ..Found::default() };
        let (mut best, mut best_rank, mut common, mut qualified) = (None, usize::MAX, None, 0i64);
        walk::each_entry(grammar, frame, &mut |grammar, frame, key, _| {
            let spelt = if let Key::Text { span, .. } = &key {
                grammar.cursor().bytes.get(span.clone())
            } else {
                None
            };
            let key = read_key(self.document, grammar, frame, key)?;
            // In a namespaced map, `:host` is spelt without its namespace. Any exact key comes first.
            let by_spelling = || {
                let is_name = matches!(
                    (segments.first(), &key),
                    (Some(Segment::Name(_)), Value::Keyword(_) | Value::Symbol(_))
                );
                let spelt = spelt
                    .filter(|_| is_name)
                    .map(|spelt| spelt.strip_prefix(b":").unwrap_or(spelt))?;
                candidates
                    .iter()
                    .position(|(wanted, _)| wanted.as_str().map(str::as_bytes) == Some(spelt))
                    .map(|rank| rank + candidates.len())
            };
            // Of two equal keys the last wins.
            let rank = candidates
                .iter()
                .position(|(wanted, _)| *wanted == key)
                .or_else(by_spelling)
                .filter(|&rank| rank <= best_rank);
            let taken = rank.map(|rank| candidates[rank % candidates.len()].1);
            let value = self.value(grammar, taken.map(|taken| &segments[taken..]))?;
            note_child(&mut map.children, &value);
            qualified += if is_qualified(&key) { 1 } else { -1 };
            common = Some(if common.is_none_or(|look| look == value.look) {
                value.look
            } else {
                Look::Other
            });
            if let Some((rank, taken)) = rank.zip(taken) {
                (best, best_rank) = (Some((value, key.clone(), taken)), rank);
            }
            map.keys.extend((map.keys.len() < self.detail.max_keys()).then(|| key.clone()));
            map.has_integer_keys = key.as_i64().is_some();
            if key.key_text().is_some() {
                map.neighbour = Some(key);
            }
            Ok(())
        })?;
        Ok(match best {
            Some((found, key, taken)) => {
                Found { neighbour: found.neighbour.or(map.neighbour), ..found }.under(
                    Place::Key(key),
                    0,
                    taken,
                    map.children,
                )
            }
            None => Found {
                inner: common.unwrap_or_default(),
                is_qualified: common.is_some() && qualified >= 0,
                ..map
            },
        })
    }
}
