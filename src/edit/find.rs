//! Follows a path through a document, and describes the value it reaches and that value's
//! neighbours.
//!
//! The search reads the text directly and skips what is off the path, so it needs little memory.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::Document;
use super::digest::{self, read_key};
use super::kinds::{MAX_TEMPLATES, atom_of};
use super::path::{self, ResolvedStep, Segment, candidates, untagged, with_path};
use crate::de::{Frame, Grammar, GrammarExt, KeyToken, Requested, Token, walk};
use crate::error::suggest::{aero_hint, nearest};
use crate::error::{Error, ErrorKind, Result};
use crate::text::kind::{Atom, Shape};
use crate::text::name::is_aero_tag;
use crate::value::Set;
use crate::{Value, runtime};

/// What to find out about the last value that a path reaches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Detail {
    /// Only its position.
    Position,
    /// Its position after Aero's tags have been evaluated.
    Evaluated,
    /// All its keys.
    Keys,
    /// Its first keys, to suggest one for a typo.
    Suggestion,
    /// Its digest.
    Digest,
}

impl Detail {
    fn max_keys(self) -> usize {
        match self {
            Self::Keys => usize::MAX,
            Self::Suggestion | Self::Evaluated => 4096,
            Self::Position | Self::Digest => 0,
        }
    }
}

/// The kind of a value, as far as an edit depends on it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum ValueCategory {
    Atom(Atom),
    /// Blank text in Djed or Jevko, which can become a collection.
    Blank,
    Shape(Shape),
    #[default]
    Other,
}

/// The result of following a path: a description of the last value that it reaches.
#[derive(Default)]
pub(super) struct PathLookup {
    /// The steps that lead to the value. An index is paired with the length of its sequence.
    pub(super) route: Vec<(ResolvedStep, usize)>,
    /// How many segments of the path those steps consumed. If that is not all, the path does not
    /// exist.
    pub(super) consumed: usize,
    pub(super) category: ValueCategory,
    /// The number of its items, if items can be added to it.
    pub(super) length: Option<usize>,
    /// The kind of its last item, or the kind that all its entries share.
    pub(super) child_category: ValueCategory,
    /// Its last text key, or else that of the nearest enclosing map. A new key copies its kind.
    pub(super) neighbour: Option<Value>,
    pub(super) has_integer_keys: bool,
    pub(super) keys: Set,
    pub(super) digest: Option<u64>,
    /// An unevaluated Aero tag on the path, for the hint of an error.
    pub(super) aero_tag: Option<String>,
    /// Its own tags, outermost first.
    pub(super) tags: Vec<String>,
    /// Whether at least half of its keys contain a `/`.
    pub(super) is_qualified: bool,
    /// Its span, if the text is edn.
    pub(super) span: Range<usize>,
    /// The spans of the last few collections inside it.
    pub(super) children: VecDeque<Range<usize>>,
    /// The spans of the last few collections inside its parent.
    pub(super) siblings: VecDeque<Range<usize>>,
}

/// The size in bytes above which a collection is not parsed just to find the kind of its keys.
const MAX_SIBLING: usize = 256 << 10;

/// Records the span of `child` if it is a collection.
fn note_child(children: &mut VecDeque<Range<usize>>, child: &PathLookup) {
    if matches!(child.category, ValueCategory::Shape(_)) && child.span.len() <= MAX_SIBLING {
        children.truncate(MAX_TEMPLATES - 1);
        children.push_front(child.span.clone());
    }
}

fn is_qualified(key: &Value) -> bool {
    key.key_text().is_some_and(|text| text.contains('/'))
}

impl PathLookup {
    pub(super) fn resolved_path(&self) -> Vec<ResolvedStep> {
        self.route.iter().map(|(step, _)| step.clone()).collect()
    }

    pub(super) fn takes_keys(&self) -> bool {
        matches!(self.category, ValueCategory::Blank | ValueCategory::Shape(Shape::Map))
    }

    /// Returns its innermost tag if that is an Aero tag whose keys select a branch.
    pub(super) fn branching_tag(&self) -> Option<&str> {
        self.tags
            .last()
            .map(String::as_str)
            .filter(|tag| matches!(*tag, "profile" | "user" | "hostname"))
    }

    /// Prepends `step` to the route, which makes the result relative to the enclosing collection.
    fn in_parent(
        mut self,
        step: ResolvedStep,
        length: usize,
        consumed: usize,
        siblings: VecDeque<Range<usize>>,
    ) -> Self {
        if self.route.is_empty() {
            self.siblings = siblings;
        }
        self.route.insert(0, (step, length));
        self.consumed += consumed;
        self
    }

    /// Returns the key that `segment` may be a typo for.
    pub(super) fn nearest_key(&self, segment: &Segment) -> Option<String> {
        nearest(&segment.text()?, self.keys.iter().filter_map(Value::as_str)).map(Into::into)
    }

    /// Returns the error for a path whose `segments` continue past this value.
    pub(super) fn not_found_error(&self, segments: &[Segment]) -> Error {
        let (missing, error) = (&segments[self.consumed], |message: &str| {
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
        with_path(hint.into_iter().fold(error, Error::with_hint), &segments[..=self.consumed])
    }
}

impl Document {
    /// Follows `segments` as far as they exist in the document.
    pub(super) fn find(&self, segments: &[Segment], detail: Detail) -> Result<PathLookup> {
        let (mut found, search) = (PathLookup::default(), PathSearch { document: self, detail });
        if self.has_no_value && !self.options.several_roots {
            return Ok(PathLookup { category: ValueCategory::Blank, length: Some(0), ..found });
        }
        let options =
            if detail == Detail::Evaluated { self.options.clone() } else { self.plain_options() };
        runtime::walk(self.format, &self.text, &options, &mut |grammar| {
            search.value(grammar, Some(segments)).map(|value| found = value)
        })?;
        Ok(found)
    }

    /// Follows `segments`, and returns an error unless the whole path exists.
    pub(super) fn locate(&self, segments: &[Segment], detail: Detail) -> Result<PathLookup> {
        match self.find(segments, detail)? {
            found if found.consumed == segments.len() => Ok(found),
            found if detail == Detail::Evaluated => Err(found.not_found_error(segments)),
            _ => Err(self.find(segments, Detail::Suggestion)?.not_found_error(segments)),
        }
    }

    /// Like [`Self::find`], but searches `value` instead of the text.
    pub(super) fn find_in(
        &self,
        mut value: &Value,
        segments: &[Segment],
        detail: Detail,
    ) -> PathLookup {
        let mut found = PathLookup::default();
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
            let Some((step, consumed, child)) =
                path::descend(value, &segments[found.consumed..], self.has_kinds())
            else {
                found.keys.extend(keys().take(detail.max_keys()).cloned());
                found.is_qualified = 2 * keys().take(64).filter(|key| is_qualified(key)).count()
                    >= keys().take(64).count().max(1);
                break;
            };
            found.route.push((step, found.length.unwrap_or(0)));
            (found.consumed, value) = (found.consumed + consumed, child);
        }
        let tagged =
            core::iter::successors(path::as_tagged(value), |tagged| path::as_tagged(&tagged.value));
        found.tags = tagged.map(|tagged| tagged.tag.clone()).collect();
        found.category = match untagged(value) {
            Value::Map(_) => ValueCategory::Shape(Shape::Map),
            Value::String(text) if self.is_blank(text) => ValueCategory::Blank,
            other => atom_of(other).map_or(ValueCategory::Other, ValueCategory::Atom),
        };
        found.length = found.length.or((found.category == ValueCategory::Blank).then_some(0));
        if detail == Detail::Digest && found.consumed == segments.len() {
            found.digest = self.digest_of(value).ok();
        }
        found
    }

    /// Returns `true` if the string `text` can also be read as an empty collection.
    pub(super) fn is_blank(&self, text: &str) -> bool {
        self.format.info().capabilities.bracketed && text.trim().is_empty()
    }
}

struct PathSearch<'a> {
    document: &'a Document,
    detail: Detail,
}

impl PathSearch<'_> {
    /// Reads the next value. `segments` is the rest of the path, or `None` for a value that is off
    /// the path, of which only the kind and the span are needed.
    fn value(
        &self,
        grammar: &mut dyn Grammar<'_>,
        segments: Option<&[Segment]>,
    ) -> Result<PathLookup> {
        let (mark, is_goal) = (grammar.mark(), segments.is_some_and(<[_]>::is_empty));
        // Do not evaluate a tag that is off the path, because its handler may fail.
        if self.detail == Detail::Evaluated && segments.is_none_or(<[_]>::is_empty) {
            return walk::skip(grammar).map(|()| PathLookup::default());
        }
        let digest = (is_goal && self.detail == Detail::Digest)
            .then(|| grammar.revisit(mark, |grammar| digest::digest_next(self.document, grammar)))
            .transpose()?;
        let of_category = |category| PathLookup { category, ..PathLookup::default() };
        let mut found = match (grammar.next(Requested::Any)?, segments) {
            (Token::Open(Shape::Map, frame), Some(segments)) => {
                self.entries(grammar, frame, segments)?
            }
            (Token::Open(shape, frame), Some(segments)) => {
                self.items(grammar, (shape, frame), segments)?
            }
            (token @ Token::Open(shape, _), None) => walk::inside(grammar, token, mark, walk::skip)
                .map(|()| of_category(ValueCategory::Shape(shape)))?,
            (Token::Tag(tag), _) => {
                let tag = String::from(grammar.cursor().str(tag));
                let mut found =
                    grammar.nested(mark.offset(), |grammar| self.value(grammar, segments))?;
                let is_aero = is_aero_tag(&tag);
                if matches!(found.category, ValueCategory::Atom(_))
                    && found.consumed == 0
                    && (is_aero || !is_goal)
                {
                    found.category = ValueCategory::Other;
                }
                let is_unevaluated = is_aero && !self.document.options.has_aero();
                found.aero_tag = is_unevaluated.then(|| tag.clone()).or(found.aero_tag);
                found.tags.splice(..0, (found.consumed == 0).then_some(tag));
                found
            }
            (Token::Atom(Atom::String, text), _)
                if self.document.is_blank(grammar.cursor().str(text)) =>
            {
                PathLookup { length: Some(0), ..of_category(ValueCategory::Blank) }
            }
            (Token::Atom(atom, _), _) => of_category(ValueCategory::Atom(atom)),
            _ => PathLookup::default(),
        };
        if found.consumed == 0 {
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
    ) -> Result<PathLookup> {
        // An index from the end can be resolved only once the length is known, so keep that many
        // items.
        let (mut length, mut child_category, mut latest) =
            (0, ValueCategory::Other, VecDeque::new());
        let mut children = VecDeque::new();
        let kept = if let Some(&Segment::Back(back)) = segments.first() { back } else { 1 };
        walk::each_item(grammar, frame, &mut |grammar| {
            let may_be_meant = match segments.first() {
                Some(&Segment::Index(index)) => index == length,
                first => matches!(first, Some(Segment::Back(_))),
            };
            let item = self.value(grammar, may_be_meant.then(|| &segments[1..]))?;
            (length, child_category) = (length + 1, item.category);
            note_child(&mut children, &item);
            latest.extend(may_be_meant.then_some(item));
            latest.drain(..latest.len().saturating_sub(kept));
            Ok(())
        })?;
        let index = segments.first().and_then(|segment| segment.index(length));
        Ok(match index.zip(latest.pop_front()) {
            Some((index, item)) => item.in_parent(ResolvedStep::Index(index), length, 1, children),
            None => PathLookup {
                category: ValueCategory::Shape(shape),
                length: Some(length),
                child_category,
                children,
                ..PathLookup::default()
            },
        })
    }

    fn entries(
        &self,
        grammar: &mut dyn Grammar<'_>,
        frame: Frame,
        segments: &[Segment],
    ) -> Result<PathLookup> {
        let candidates = candidates(segments, self.document.has_kinds());
        let mut map =
            PathLookup { category: ValueCategory::Shape(Shape::Map), ..PathLookup::default() };
        let (mut best, mut best_rank, mut common, mut qualified) = (None, usize::MAX, None, 0i64);
        walk::each_entry(grammar, frame, &mut |grammar, frame, key, _| {
            let written = if let KeyToken::Text { span, .. } = &key {
                grammar.cursor().bytes.get(span.clone())
            } else {
                None
            };
            let key = read_key(self.document, grammar, frame, key)?;
            // In a namespaced map, `:host` is written without its namespace. Match that spelling
            // too, but rank it below every exact key.
            let by_spelling = || {
                let is_name = matches!(
                    (segments.first(), &key),
                    (Some(Segment::Name(_)), Value::Keyword(_) | Value::Symbol(_))
                );
                let written = written
                    .filter(|_| is_name)
                    .map(|written| written.strip_prefix(b":").unwrap_or(written))?;
                candidates
                    .iter()
                    .position(|(wanted, _)| wanted.as_str().map(str::as_bytes) == Some(written))
                    .map(|rank| rank + candidates.len())
            };
            // If a key is repeated, the last entry wins.
            let rank = candidates
                .iter()
                .position(|(wanted, _)| *wanted == key)
                .or_else(by_spelling)
                .filter(|&rank| rank <= best_rank);
            let consumed = rank.map(|rank| candidates[rank % candidates.len()].1);
            let value = self.value(grammar, consumed.map(|consumed| &segments[consumed..]))?;
            note_child(&mut map.children, &value);
            qualified += if is_qualified(&key) { 1 } else { -1 };
            common = Some(if common.is_none_or(|category| category == value.category) {
                value.category
            } else {
                ValueCategory::Other
            });
            if let Some((rank, consumed)) = rank.zip(consumed) {
                (best, best_rank) = (Some((value, key.clone(), consumed)), rank);
            }
            map.keys.extend((map.keys.len() < self.detail.max_keys()).then(|| key.clone()));
            map.has_integer_keys = key.as_i64().is_some();
            if key.key_text().is_some() {
                map.neighbour = Some(key);
            }
            Ok(())
        })?;
        Ok(match best {
            Some((found, key, consumed)) => {
                PathLookup { neighbour: found.neighbour.or(map.neighbour), ..found }.in_parent(
                    ResolvedStep::Key(key),
                    0,
                    consumed,
                    map.children,
                )
            }
            None => PathLookup {
                child_category: common.unwrap_or_default(),
                is_qualified: common.is_some() && qualified >= 0,
                ..map
            },
        })
    }
}
