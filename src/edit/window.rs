//! The fast path for many edits to a large document.
//!
//! An edit parses its document several times. So once a document has been edited a few times, each
//! further edit is made and checked in a *window*: a copy of the text without the entries that are
//! far from the path. A cached [`Outline`] records where the entries are. If a window is not
//! enough, or the edit fails in it, the edit falls back to the whole text.
//!
//! For an edit to item 500 of 1,000, the window holds items 0 to 1, 498 to 502 and 992 to 999. The
//! edit is made to item 4 of the window, and the piece that changed is copied back into the
//! document.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ops::Range;

use super::Document;
use super::context::EditContext;
use super::path::{Segment, candidates};
use crate::error::Result;
use crate::syntax::{Family, Parent, ValueForm, ValueView, is_blank};
use crate::text::kind::Shape;
use crate::value::hash_of;

/// The size in bytes below which a document is always edited without a window.
const MIN_DOCUMENT: usize = 8 << 10;
/// The size in bytes below which a collection is copied into a window whole.
const MIN_COLLECTION: usize = 512;
/// The number of entries that a window keeps on each side of the path. New text copies their
/// layout.
const MARGIN: usize = 2;
/// The number of entries that a window keeps at the end of a collection on the path, where new keys
/// go.
const TAIL: usize = 8;

/// What an edit needs to see in its window.
#[derive(Clone, Copy)]
pub(super) enum WindowNeeds<'a> {
    /// Only the entry at the path.
    Entry,
    /// The end of the sequence at the path.
    End,
    /// The entry at the path, and whether its map has this other key.
    Key(&'a str),
}

/// The cached outline of a document. A clone starts empty, so that cloning a document stays cheap.
#[derive(Default)]
pub(super) struct OutlineCache {
    outline: Option<Outline>,
    /// The number of edits made without a window since an outline was last built.
    whole_edits: u8,
}

impl Clone for OutlineCache {
    fn clone(&self) -> Self {
        Self::default()
    }
}

impl OutlineCache {
    pub(super) fn invalidate(&mut self) {
        (self.outline, self.whole_edits) = (None, self.whole_edits.saturating_add(1));
    }
}

/// The positions of the entries of a large collection. Offsets are relative to the start of the
/// entry that holds the collection.
struct Outline {
    entries: Vec<OutlineEntry>,
    end: usize,
    /// `None` if an edit depends on all the entries, as in a set or a namespaced map.
    shape: Option<Shape>,
}

struct OutlineEntry {
    start: usize,
    key_hash: u64,
    inner: Option<Box<Outline>>,
}

impl Outline {
    fn of(context: &EditContext<'_>, node: &ValueView, base: usize) -> Option<Self> {
        let (ValueForm::Collection(shape) | ValueForm::Bare(shape)) = node.form else {
            return None;
        };
        let parent = (node.has_entries && node.span.len() >= MIN_COLLECTION)
            .then(|| context.parent(node))?;
        let is_namespaced = context
            .token_before(node.inner.start)
            .is_some_and(|opener| context.spelling(opener).starts_with(b"#:"));
        let entries = (0..parent.len())
            .map(|index| OutlineEntry::of(context, &parent, index, base))
            .collect();
        Some(Self {
            entries,
            end: node.inner.end - base,
            shape: (shape != Shape::Set && !is_namespaced).then_some(shape),
        })
    }

    /// Returns the indices of the entries that the start of `segments` may mean, each with the
    /// number of segments it consumes.
    fn find(&self, segments: &[Segment], has_kinds: bool) -> Vec<(usize, usize)> {
        let keys = Vec::from_iter(
            candidates(segments, has_kinds).iter().map(|(key, consumed)| (hash_of(key), *consumed)),
        );
        let consumed = |entry: &OutlineEntry| {
            keys.iter().find(|(hash, _)| *hash == entry.key_hash).map(|(_, consumed)| *consumed)
        };
        self.entries
            .iter()
            .enumerate()
            .filter_map(|(index, entry)| Some((index, consumed(entry)?)))
            .collect()
    }

    /// Adds to `cuts` the spans of this collection that the window omits. The entry at each level
    /// of `route` is kept, the last one whole, and its index in the window is recorded in the
    /// level.
    fn cut(&self, base: usize, route: &mut [RouteLevel], cuts: &mut Vec<Range<usize>>) {
        let (length, target) = (self.entries.len(), route.first().map(|level| level.index));
        let [head, tail] = if target.is_some() { [MARGIN, TAIL] } else { [1, 2] };
        let tail = length.saturating_sub(tail)..length;
        let near = target
            .map_or(0..0, |index| index.saturating_sub(MARGIN)..tail.start.min(index + MARGIN + 1));
        let (mut next, mut kept) = (0, 0);
        for index in (0..head.min(length)).chain(near).chain(tail) {
            if index < next {
                continue;
            }
            let entry = &self.entries[index];
            if index > next {
                cuts.push(base + self.entries[next].start..base + entry.start);
            }
            match (&entry.inner, route.split_first_mut()) {
                (inner, Some((level, rest))) if level.index == index => {
                    level.in_window = kept;
                    if let (Some(inner), [_, ..]) = (inner, &*rest) {
                        inner.cut(base + entry.start, rest, cuts);
                    }
                }
                (Some(inner), _) => inner.cut(base + entry.start, &mut [], cuts),
                (None, _) => {}
            }
            (next, kept) = (index + 1, kept + 1);
        }
        if let Some(level) = route.first_mut() {
            level.kept = kept;
            level.in_window = if level.index == length { kept } else { level.in_window };
        }
    }
}

impl OutlineEntry {
    fn of(context: &EditContext<'_>, parent: &Parent, index: usize, base: usize) -> Self {
        let entry = context.entry(parent, index);
        // With parts cut out, two elements of a set could become equal.
        let may_cut = parent.node.shape() != Some(Shape::Set);
        let inner = may_cut.then(|| Outline::of(context, &entry.value, entry.span.start)).flatten();
        Self {
            start: entry.span.start - base,
            key_hash: context.key(&entry, 0).map_or(0, hash_of),
            inner: inner.map(Box::new),
        }
    }
}

/// A step of the path through an outlined collection.
#[derive(Default)]
struct RouteLevel {
    /// The index of the entry. For a new entry it is the length of the collection.
    index: usize,
    /// The index of the entry in the window.
    in_window: usize,
    /// The number of entries of this collection that the window has.
    kept: usize,
    /// The offset of the entry that holds the collection.
    base: usize,
    /// If the collection is a sequence, the position in the path of the segment with the index.
    segment: Option<usize>,
}

type EditFn<'a> = &'a mut dyn FnMut(&mut Document, Vec<Segment>) -> Result<()>;

impl Document {
    /// Tries to make an edit in a window. Returns `false` if it must be made in the whole text
    /// instead.
    pub(super) fn edit_in_window(
        &mut self,
        segments: &[Segment],
        needs: WindowNeeds<'_>,
        edit: EditFn<'_>,
    ) -> bool {
        if self.cache.whole_edits >= 2 && self.text.len() >= MIN_DOCUMENT {
            let context = self
                .context()
                .ok()
                .filter(|context| !self.has_no_value && !context.has_references());
            self.cache = OutlineCache {
                outline: context.and_then(|context| Outline::of(&context, &context.root(), 0)),
                whole_edits: 0,
            };
        }
        let Some(mut outline) = self.cache.outline.take() else { return false };
        let is_done = self.try_window(&mut outline, segments, needs, edit).is_some();
        self.cache.outline = Some(outline);
        is_done
    }

    /// Follows `segments` through the outlined collections. Returns the levels and the offset of
    /// the last entry, or `None` if a window cannot be used.
    fn route(
        &self,
        mut outline: &Outline,
        segments: &[Segment],
        needs: WindowNeeds<'_>,
    ) -> Option<(Vec<RouteLevel>, usize)> {
        let (mut route, mut base, mut done) = (Vec::new(), 0, 0);
        loop {
            let (rest, length, is_map) =
                (&segments[done..], outline.entries.len(), outline.shape? == Shape::Map);
            let (index, consumed) = match rest.first() {
                None => matches!(needs, WindowNeeds::End).then_some((length, 0))?,
                Some(segment) if !is_map => (segment.index(length)?, 1),
                Some(_) => match outline.find(rest, self.has_kinds())[..] {
                    [] => (length, 1),
                    [only] => only,
                    _ => return None,
                },
            };
            route.push(RouteLevel {
                index,
                base,
                segment: (!is_map && consumed > 0).then_some(done),
                ..RouteLevel::default()
            });
            done += consumed;
            let Some(entry) = outline.entries.get(index) else {
                return Some((route, base + outline.end));
            };
            base += entry.start;
            match (&entry.inner, needs) {
                (Some(inner), _) if done < segments.len() || matches!(needs, WindowNeeds::End) => {
                    outline = inner
                }
                (_, WindowNeeds::Key(key)) if done == segments.len() => {
                    return outline
                        .find(&[Segment::Name(key.into())], self.has_kinds())
                        .is_empty()
                        .then_some((route, base));
                }
                _ => return Some((route, base)),
            }
        }
    }

    /// Builds a window and edits it, then copies the change back and updates `outline`. Returns
    /// `None` to fall back.
    fn try_window(
        &mut self,
        outline: &mut Outline,
        segments: &[Segment],
        needs: WindowNeeds<'_>,
        edit: EditFn<'_>,
    ) -> Option<()> {
        let (mut route, target) = self.route(outline, segments, needs)?;
        let mut cuts = Vec::new();
        outline.cut(0, &mut route, &mut cuts);
        let starts = [0].into_iter().chain(cuts.iter().map(|cut| cut.end));
        let pieces = Vec::from_iter(
            starts
                .zip(cuts.iter().map(|cut| cut.start).chain([self.text.len()]))
                .map(|(start, end)| start..end),
        );
        let join = |pieces: &[Range<usize>]| {
            Vec::from_iter(pieces.iter().map(|piece| &self.text[piece.clone()])).concat()
        };
        let own = pieces.iter().rposition(|piece| piece.start <= target)?;
        let (before, after, span) =
            (join(&pieces[..own]), join(&pieces[own + 1..]), pieces[own].clone());

        let (mut window, mut segments) = (self.with_text(join(&pieces)), segments.to_vec());
        for level in &route {
            level.segment.into_iter().for_each(|at| segments[at] = Segment::Index(level.in_window));
        }
        let old_starts = window.neighbour_starts(&route)?;
        edit(&mut window, segments).ok()?;

        // The edit must have changed only the piece that holds its entry.
        let replacement = window.text.strip_prefix(&before[..])?.strip_suffix(&after[..])?;
        let growth = replacement.len().wrapping_sub(span.len());
        if writes_indentation(&self.text[span.clone()], replacement)
            && self.shifts_lines(&cuts[..own], route.last()?.base)
        {
            return None;
        }
        let context = window.context().ok().filter(|context| !context.has_references())?;
        // Fall back if the collection is now empty, because it may then read as another shape.
        let (parent, level) =
            (context.follow(&route).filter(|parent| parent.len() > 0)?, route.last()?);
        let replaced = usize::from(level.in_window < level.kept);
        let fresh =
            level.in_window..(level.in_window + replaced + parent.len()).checked_sub(level.kept)?;
        let start_of =
            |index: usize| (index < parent.len()).then(|| context.entry_span(&parent, index).start);
        let new_starts = [
            start_of(fresh.start.wrapping_sub(1)),
            start_of(fresh.end).map(|start| start.wrapping_sub(growth)),
        ];
        if new_starts != old_starts
            || self.text.len().wrapping_add(growth) > self.options.max_input.min(u32::MAX as usize)
        {
            return None;
        }

        let mut entries =
            Vec::from_iter(fresh.map(|index| OutlineEntry::of(&context, &parent, index, 0)));
        let mut outline = outline;
        for (depth, level) in (1..).zip(&route) {
            outline.end = outline.end.wrapping_add(growth);
            outline
                .entries
                .iter_mut()
                .skip(level.index + 1)
                .for_each(|entry| entry.start = entry.start.wrapping_add(growth));
            if depth == route.len() {
                entries.iter_mut().for_each(|entry| {
                    entry.start = entry.start + span.start - before.len() - level.base
                });
                outline.entries.splice(level.index..level.index + replaced, entries);
                break;
            }
            outline = outline.entries[level.index].inner.as_mut()?;
        }
        self.text.splice(span, replacement.iter().copied());
        Some(())
    }

    /// Returns `true` if a cut changes the indentation that a new line at or after `start` would
    /// get.
    fn shifts_lines(&self, cuts: &[Range<usize>], start: usize) -> bool {
        let indentation = |at: usize| {
            let line =
                &self.text[memchr::memrchr(b'\n', &self.text[..at]).map_or(0, |feed| feed + 1)..at];
            let rest = line.trim_ascii_start().len();
            if self.editing().family == Family::Aligned { line.len() } else { line.len() - rest }
        };
        let reaches = |cut: &&Range<usize>| {
            cut.end > start || memchr::memchr(b'\n', &self.text[cut.end..start]).is_none()
        };
        cuts.iter().filter(reaches).any(|cut| indentation(cut.start) != indentation(cut.end))
    }

    /// Returns the offsets of the entries before and after the target, in a window that has not
    /// been edited yet.
    fn neighbour_starts(&self, route: &[RouteLevel]) -> Option<[Option<usize>; 2]> {
        let (context, level) = (self.context().ok()?, route.last()?);
        let parent = context.follow(route).filter(|parent| parent.len() == level.kept)?;
        let start_of =
            |index: usize| (index < parent.len()).then(|| context.entry_span(&parent, index).start);
        Some([start_of(level.in_window.wrapping_sub(1)), start_of(level.in_window + 1)])
    }
}

/// Returns `true` if the part of `new` that differs from `old` contains a line break or
/// indentation.
fn writes_indentation(old: &[u8], new: &[u8]) -> bool {
    let same = old.iter().zip(new).take_while(|(old, new)| old == new).count();
    let same_end = old[same..]
        .iter()
        .rev()
        .zip(new[same..].iter().rev())
        .take_while(|(old, new)| old == new)
        .count();
    let is_in_indentation = new[..same].iter().rfind(|&&byte| !is_blank(byte)) == Some(&b'\n')
        && [old, new].iter().any(|text| text.get(same).is_some_and(|&byte| is_blank(byte)));
    is_in_indentation || new[same..new.len() - same_end].contains(&b'\n')
}

impl EditContext<'_> {
    /// Returns the last collection of `route` in a window.
    fn follow(&self, route: &[RouteLevel]) -> Option<Parent> {
        route.split_last()?.1.iter().try_fold(self.parent(&self.root()), |parent, level| {
            (level.in_window < parent.len())
                .then(|| self.parent(&self.entry(&parent, level.in_window).value))
        })
    }
}
